//! `raskroy shop`: the shop database, for people and for the plant's systems.

mod arguments;

use std::path::{Path, PathBuf};

pub(super) use arguments::command;
use clap::ArgMatches;
use serde_json::{Value, json};

use super::{Context, Outcome, print, say};
use crate::model::Plan;
use crate::shop::{Batch, Grid, Import, ImportKind, Movement, Paper, Query, Record, Register, Shop, Shortage, Subject};
use crate::text::{Language, msg, tr};
use crate::{Error, Result, files, import};

/// One subcommand being carried out.
struct Call<'a> {
    shop: Shop,
    matches: &'a ArgMatches,
    language: Language,
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(Outcome::Done) };
    let call = Call { shop: Shop::open_or_default(context.database.as_deref())?, matches, language: context.language };
    let (shop, language) = (&call.shop, context.language);
    match name {
        "list" => call.show(shop.list(call.register(), &call.query()?)?),
        "set" => call.done(json!({"id": shop.put(call.register(), &call.record()?)?})),
        "delete" => {
            let id = shop.find(call.register(), &call.record()?)?.ok_or_else(|| Error::input(msg!("shop-no-row")))?;
            shop.delete(call.register(), id).and_then(|()| call.done(json!({"id": id})))
        }
        "import" => call.import(),
        "keep-parts" => {
            let job = import::read_plan(&call.path("file"))?.job;
            shop.archive_parts(&job).and_then(|()| call.done(json!({"parts": job.parts.len()})))
        }
        "tree" => call.show(shop.structure(call.text("item"))?),
        "route" => call.show(shop.route(call.text("item"))?),
        "move" => call.move_stock(),
        "batches" => call.show(Batch::grid(&shop.batches(&call.texts("order"))?)),
        "jobs" => call.jobs(),
        "reserve" | "accept" => {
            let shortage = if matches.get_flag("receive") { Shortage::Receive } else { Shortage::Refuse };
            let book = if name == "accept" { Shop::accept } else { Shop::reserve };
            let booking = book(shop, &call.plan()?, shortage)?;
            let lines = booking.summary().into_iter().map(|line| line.to_text(language));
            call.answer(json!(booking), &[booking.plan.clone()].into_iter().chain(lines).collect::<Vec<_>>().join("\n"))
        }
        "reverse" => shop.reverse(call.text("plan")).and_then(|()| call.done(json!({"plan": call.text("plan")}))),
        "save" => shop.save_plan(&call.plan()?).and_then(|number| call.answer(json!({"plan": number}), &number)),
        "extract" => call.write(shop.plan(call.text("plan"))?.to_json().as_bytes()),
        "norms" => call.show(call.on_subject(|subject| shop.norms(subject))?),
        "balance" => call.show(shop.sheet_balance(&call.plan()?)?),
        "buy" => call.show(shop.purchase(&call.texts("order"))?),
        "history" => call.show(shop.kim_history(matches.get_flag("daily"))?),
        "labels" => call.write(&shop.stock_labels(&call.texts("lot"), language)?),
        _ => {
            let paper = Paper::ALL.iter().find(|paper| paper.name() == call.text("paper")).unwrap_or(&Paper::Norms);
            call.write(&call.on_subject(|subject| shop.document(*paper, subject, language))?)
        }
    }?;
    Ok(Outcome::Done)
}

fn register_named(name: &str) -> Option<Register> {
    Register::ALL.iter().copied().find(|register| register.name() == name)
}

impl Call<'_> {
    fn text(&self, id: &str) -> &str {
        self.matches.get_one::<String>(id).map_or("", String::as_str)
    }

    fn texts(&self, id: &str) -> Vec<String> {
        self.matches.get_many(id).into_iter().flatten().cloned().collect()
    }

    fn path(&self, id: &str) -> PathBuf {
        self.matches.get_one(id).cloned().unwrap_or_default()
    }

    fn register(&self) -> Register {
        register_named(self.text("register")).unwrap_or(Register::Items)
    }

    fn fields(&self) -> Result<Vec<(String, String)>> {
        let split = |field: String| match field.split_once('=') {
            Some((key, value)) => Ok((key.trim().to_owned(), value.to_owned())),
            None => Err(Error::input(msg!("cli-shop-not-a-field", text = field))),
        };
        self.texts("fields").into_iter().map(split).collect()
    }

    fn record(&self) -> Result<Record> {
        Ok(self.fields()?.into_iter().collect())
    }

    fn query(&self) -> Result<Query> {
        Ok(Query {
            for_machine: None,
            search: self.text("search").to_owned(),
            filters: self.fields()?,
            sort: self.matches.get_one("sort").cloned(),
            descending: self.matches.get_flag("descending"),
            offset: self.matches.get_one("offset").copied().unwrap_or(0),
            limit: self.matches.get_one("limit").copied(),
        })
    }

    /// From a file, or by its number from the archive.
    fn plan(&self) -> Result<Plan> {
        let path = Path::new(self.text("plan"));
        if path.exists() || path.extension().is_some() {
            import::read_plan(path)
        } else {
            self.shop.plan(self.text("plan"))
        }
    }

    fn on_subject<T>(&self, action: impl FnOnce(Subject) -> Result<T>) -> Result<T> {
        match (self.text("item"), self.text("plan")) {
            ("", "") => action(Subject::Orders(&self.texts("order"))),
            ("", _) => action(Subject::Plan(&self.plan()?)),
            (item, _) => action(Subject::Item(item)),
        }
    }

    fn answer(&self, json: Value, text: &str) -> Result<()> {
        if self.matches.get_flag("json") { print(&json.to_string()) } else { print(text) }
    }

    fn done(&self, json: Value) -> Result<()> {
        self.answer(json, &tr!(self.language, "cli-shop-done"))
    }

    fn write(&self, bytes: &[u8]) -> Result<()> {
        let path = self.path("out");
        files::write(&path, bytes)?;
        self.answer(json!({"file": path.to_string_lossy()}), &path.to_string_lossy())
    }

    fn show(&self, grid: Grid) -> Result<()> {
        match self.matches.get_one::<PathBuf>("out") {
            Some(path) => {
                self.write(&grid.to_file(&path.extension().unwrap_or_default().to_string_lossy(), self.language)?)
            }
            None if self.matches.get_flag("json") => print(&grid.to_json().to_string()),
            None => print(&aligned(grid, self.language)),
        }
    }

    fn import(&self) -> Result<()> {
        let kind = match register_named(self.text("kind")) {
            Some(Register::Orders) => ImportKind::Orders,
            Some(register) => ImportKind::Rows(register),
            None => ImportKind::BillOfMaterials,
        };
        let mut table = Import::open(&self.path("file"), kind)?;
        table.order = self.matches.get_one("order").cloned().unwrap_or(table.order);
        table.sheet = self.matches.get_one("sheet").cloned();
        table.again = self.matches.get_flag("again");
        let only_preview = self.matches.get_flag("preview");
        let preview = if only_preview { self.shop.preview(&table) } else { self.shop.import(&table) }?;
        let notes: Vec<String> = preview.notes.iter().map(|note| note.to_text(self.language)).collect();
        let faults =
            preview.faults.iter().map(|(line, cause)| json!({"line": line, "cause": cause.to_text(self.language)}));
        let mut json = preview.rows.to_json();
        (json["faults"], json["notes"]) = (faults.collect(), json!(notes));
        let text = if only_preview {
            aligned(preview.rows, self.language)
        } else {
            tr!(self.language, "shop-imported", count = preview.rows.total)
        };
        self.answer(json, &text)?;
        notes.iter().for_each(|note| say(note));
        let mut faults = preview
            .faults
            .into_iter()
            .map(|(line, cause)| Error::input(cause).at_line(line).in_file(&self.path("file")));
        let last = faults.next_back();
        faults.for_each(|fault| say(&format!("raskroy: {}", fault.to_text(self.language))));
        last.map_or(Ok(()), Err)
    }

    fn move_stock(&self) -> Result<()> {
        let movement = match self.text("movement") {
            "receipt" => Movement::Receipt,
            "reserve" => Movement::Reserve,
            "release" => Movement::Release,
            _ => Movement::WriteOff,
        };
        self.shop.move_stock(
            self.text("lot"),
            movement,
            self.matches.get_one("count").copied().unwrap_or(0),
            self.text("note"),
        )?;
        self.done(self.shop.list(Register::Stock, &Query::default().filter("number", self.text("lot")))?.to_json())
    }

    /// Writes `job-1.json` and so on, numbered as `batches` lists them.
    fn jobs(&self) -> Result<()> {
        let (batches, only) = (self.shop.batches(&self.texts("order"))?, self.matches.get_one::<usize>("batch"));
        let mut jobs = Vec::new();
        for (number, batch) in (1..).zip(&batches).filter(|(number, _)| only.is_none_or(|only| only == number)) {
            if batch.parts.is_empty() {
                say(&tr!(self.language, "shop-unready", parts = batch.unready.join(", ")));
                continue;
            }
            let machine = self.matches.get_one::<String>("machine").map(String::as_str);
            jobs.push((self.path("out").join(format!("job-{number}.json")), self.shop.job(batch, machine)?));
        }
        if jobs.is_empty() {
            return Err(Error::input(msg!("shop-nothing-to-nest")));
        }
        files::create_folder(&self.path("out"))?;
        jobs.iter().try_for_each(|(path, plan)| files::write(path, plan.to_json().as_bytes()))?;
        let warnings = jobs.iter().flat_map(|(_, plan)| &plan.warnings);
        warnings.for_each(|warning| super::destination::warn(warning, self.language));
        let json = jobs.iter().map(|(path, plan)| {
            let warnings: Value = plan.warnings.iter().map(|warning| warning.to_text(self.language)).collect();
            json!({"file": path.to_string_lossy(), "name": plan.job.name, "kind": plan.job.kind, "warnings": warnings})
        });
        let lines: Vec<String> =
            jobs.iter().map(|(path, plan)| format!("{}  {}", path.display(), plan.job.name)).collect();
        self.answer(json!({"jobs": json.collect::<Value>()}), &lines.join("\n"))
    }
}

/// A table as lines of text, numbers to the right.
fn aligned(grid: Grid, language: Language) -> String {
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
