//! One subcommand being carried out: its arguments, and its answer in words or JSON.

use std::path::PathBuf;

use clap::ArgMatches;
use serde_json::{Value, json};

use crate::cli::print;
use crate::shop::{Booking, Grid, Query, Record, Register};
use crate::text::{Language, msg, tr};
use crate::{Error, Result, files};

pub(super) struct Call<'a> {
    pub matches: &'a ArgMatches,
    pub language: Language,
}

pub(super) fn register_named(name: &str) -> Option<Register> {
    Register::ALL.iter().copied().find(|register| register.name() == name)
}

impl Call<'_> {
    pub fn text(&self, id: &str) -> &str {
        self.matches.get_one::<String>(id).map_or("", String::as_str)
    }

    pub fn texts(&self, id: &str) -> Vec<String> {
        self.matches.get_many(id).into_iter().flatten().cloned().collect()
    }

    pub fn path(&self, id: &str) -> PathBuf {
        self.matches.get_one(id).cloned().unwrap_or_default()
    }

    pub fn register(&self) -> Register {
        register_named(self.text("register")).unwrap_or(Register::Items)
    }

    pub fn fields(&self) -> Result<Vec<(String, String)>> {
        let split = |field: String| match field.split_once('=') {
            Some((key, value)) => Ok((key.trim().to_owned(), value.to_owned())),
            None => Err(Error::input(msg!("cli-shop-not-a-field", text = field))),
        };
        self.texts("fields").into_iter().map(split).collect()
    }

    pub fn record(&self) -> Result<Record> {
        Ok(self.fields()?.into_iter().collect())
    }

    pub fn query(&self) -> Result<Query> {
        Ok(Query {
            for_machine: None,
            with_ordered: false,
            search: self.text("search").to_owned(),
            filters: self.fields()?,
            sort: self.matches.get_one("sort").cloned(),
            descending: self.matches.get_flag("descending"),
            offset: self.matches.get_one("offset").copied().unwrap_or(0),
            limit: self.matches.get_one("limit").copied(),
        })
    }

    pub fn answer(&self, json: Value, text: &str) -> Result<()> {
        if self.matches.get_flag("json") { print(&json.to_string()) } else { print(text) }
    }

    pub fn done(&self, json: Value) -> Result<()> {
        self.answer(json, &tr!(self.language, "cli-shop-done"))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let path = self.path("out");
        files::write(&path, bytes)?;
        self.answer(json!({"file": path.to_string_lossy()}), &path.to_string_lossy())
    }

    pub fn show(&self, grid: Grid) -> Result<()> {
        match self.matches.get_one::<PathBuf>("out") {
            Some(path) => {
                self.write(&grid.to_file(&path.extension().unwrap_or_default().to_string_lossy(), self.language)?)
            }
            None if self.matches.get_flag("json") => print(&grid.to_json().to_string()),
            None => print(&aligned(grid, self.language)),
        }
    }

    pub fn booked(&self, booking: &Booking) -> Result<()> {
        let lines = booking.summary().into_iter().map(|line| line.to_text(self.language));
        self.answer(json!(booking), &[booking.plan.clone()].into_iter().chain(lines).collect::<Vec<_>>().join("\n"))
    }

    pub fn optional(&self, id: &str) -> Option<&str> {
        self.matches.get_one::<String>(id).map(String::as_str)
    }
}

/// A table as lines of text, numbers to the right.
pub(super) fn aligned(grid: Grid, language: Language) -> String {
    let grid = grid.trimmed();
    let rows = grid.rows.iter().map(|row| grid.texts(row, language));
    let lines: Vec<Vec<String>> =
        [grid.titles(language)].into_iter().chain(rows).chain(grid.sum_texts(language)).collect();
    let widths: Vec<usize> = (0..grid.columns.len())
        .map(|at| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0))
        .collect();
    let padded = |line: &Vec<String>| {
        let cells = line.iter().zip(&widths).zip(&grid.columns);
        let cells = cells.map(
            |((text, width), column)| {
                if column.is_numeric() { format!("{text:>width$}") } else { format!("{text:width$}") }
            },
        );
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    lines.iter().map(padded).collect::<Vec<_>>().join("\n")
}
