//! Putting a backup, or another shop, in a shop's place.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::backups::Backups;
use super::{copying, side_files};
use crate::error::Trouble;
use crate::shop::database::failure::Outcome;
use crate::shop::database::format::{self, SCHEMA};
use crate::shop::database::{Connection, Place, Value, params, register};
use crate::shop::store::stock::now;
use crate::shop::{Register, Shop};
use crate::text::msg;
use crate::{Error, Result, files};

/// One time that the shop's contents were replaced.
#[derive(Deserialize, PartialEq)]
struct Restore {
    time: String,
    source: String,
    kept: Option<String>,
    who: Option<String>,
}

impl Restore {
    fn now(database: &Connection, source: &Path, kept: &Path) -> Self {
        let kept = Some(kept.display().to_string()).filter(|kept| !kept.is_empty());
        Self { time: now(), source: source.display().to_string(), kept, who: database.user() }
    }

    fn all(database: &Connection) -> Outcome<Vec<Self>> {
        database.all("SELECT time, source, kept, who FROM restores ORDER BY id", params![])
    }

    fn record(&self, database: &Connection) -> Outcome<()> {
        let row = params![time = self.time, source = self.source, kept = self.kept, who = self.who];
        register::index(database, Register::Restores, database.insert("restores", row)?)
    }
}

impl Backups<'_> {
    /// Puts a backup in the shop's place, and returns where what was there is kept. The backup is not changed.
    pub fn restore(database: Option<&Path>, backup: &Path) -> Result<Option<PathBuf>> {
        let name = Shop::path_or_default(database)?;
        let place = Place::named(&name)?;
        let scratch = tempfile::tempdir().map_err(|error| files::write_error(&std::env::temp_dir(), &error))?;
        let source = open_copy(backup, &scratch.path().join("backup.db"))?;
        let opened = Shop::open(&name).and_then(|shop| shop.check().map(|()| shop));
        match (opened, place.file()) {
            (Ok(shop), _) => replace(&shop, &source, Some(backup)),
            (Err(error), Some(file)) if error.is(Trouble::UnusableDatabase) => {
                replace_damaged(file, &source, backup).map(Some)
            }
            (Err(error), _) => Err(error),
        }
    }

    /// Copies the whole shop to a file or a server. One that has records of its own is refused, unless it is to be
    /// replaced. Returns where what was there is kept.
    pub fn copy_to(&self, database: &Path, replaces: bool) -> Result<Option<PathBuf>> {
        self.shop.check()?;
        let place = Place::named(database)?;
        let refusal = |cause| Err(Error::input(cause).in_file(&place.shown()));
        if self.shop.place.as_ref().is_some_and(|own| own.is_same(&place)) {
            return refusal(msg!("shop-copy-to-itself"));
        }
        let target = Shop::open(database)?;
        if !has_own_records(&target)? {
            return replace(&target, self.shop, None);
        }
        if !replaces {
            return refusal(msg!("shop-copy-not-empty"));
        }
        replace(&target, self.shop, Some(&self.shop.place().unwrap_or_default()))
    }
}

/// Whether anything in it differs from a new shop: an order as much as a machine, a chart or a price.
fn has_own_records(shop: &Shop) -> Result<bool> {
    let new = Shop::in_memory()?;
    shop.read(|database| {
        // Which reference rows have been offered is the program's own note.
        for table in format::tables(&SCHEMA)?.iter().filter(|table| *table != "offered") {
            let shipped = first_rows(&new.connection, table, i64::MAX)?;
            if first_rows(database, table, shipped.len() as i64 + 1)? != shipped {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

fn first_rows(database: &Connection, table: &str, most: i64) -> Outcome<Vec<Vec<Value>>> {
    let rows = database.rows(&format!("SELECT * FROM {table} ORDER BY 1 LIMIT :most"), params![most])?;
    Ok(rows.into_iter().map(|row| row.values).collect())
}

/// In one transaction. With `recorded_as`, the shop notes under that name what it was replaced by.
fn replace(shop: &Shop, source: &Shop, recorded_as: Option<&Path>) -> Result<Option<PathBuf>> {
    // What was said of the shop as it was opened no longer matters.
    shop.take_notices();
    let kept = if shop.is_new.get() { None } else { Some(shop.backups().before_replacing()?) };
    shop.write(|database| {
        // The record of earlier restores outlives this one.
        let mut restores = Restore::all(database)?;
        restores.extend(recorded_as.map(|name| Restore::now(database, name, &kept.clone().unwrap_or_default())));
        copying::take_all(shop, source)?;
        let known = Restore::all(database)?;
        restores.iter().filter(|restore| !known.contains(restore)).try_for_each(|restore| restore.record(database))
    })?;
    Ok(kept)
}

/// The damaged file stays under its name until one rename puts the whole new one there.
fn replace_damaged(file: &Path, source: &Shop, backup: &Path) -> Result<PathBuf> {
    let aside = side_files::copy_aside(file)?;
    source.write(|database| Restore::now(database, backup, &aside).record(database))?;
    side_files::remove_journals(file)?;
    source.backups().write_to(file)?;
    Ok(aside)
}

/// Opening may upgrade a file, so it is a copy that is opened.
fn open_copy(backup: &Path, copy: &Path) -> Result<Shop> {
    let unreadable = |error: std::io::Error| Error::input(msg!("file-unreadable", cause = error.to_string()));
    let attempt = || {
        if !fs::metadata(backup).map_err(unreadable)?.is_file() || fs::copy(backup, copy).map_err(unreadable)? == 0 {
            return Err(Error::input(msg!("shop-foreign")));
        }
        // A copy has the permissions of its original, which may come from a disc.
        let writable = tempfile::tempfile().and_then(|own| own.metadata()).map(|own| own.permissions());
        writable.and_then(|permissions| fs::set_permissions(copy, permissions)).map_err(unreadable)?;
        if side_files::journal_of(backup).exists() {
            fs::copy(side_files::journal_of(backup), side_files::journal_of(copy)).map_err(unreadable)?;
        }
        Shop::open(copy).and_then(|shop| shop.check().map(|()| shop))
    };
    attempt().map_err(|error| error.without_file().in_file(backup))
}
