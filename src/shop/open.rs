//! Creating, recognising, checking and upgrading the database file.

use std::cell::Cell;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, MAIN_DB, OpenFlags};
use rusqlite_migration::{M, Migrations};

use crate::shop::Shop;
use crate::shop::database::failure::{Failure, Outcome};
use crate::shop::database::fold;
use crate::shop::editing::shipped;
use crate::text::msg;
use crate::{Error, Result, files};

/// One step for each format. A step that has been released is never changed.
pub(super) const SCHEMA: [&str; 3] = [
    include_str!("../../assets/schema/1.sql"),
    include_str!("../../assets/schema/2.sql"),
    include_str!("../../assets/schema/3.sql"),
];
/// As the schema sets it.
const APPLICATION_ID: i64 = 1_381_191_257;
/// A new shop: the schema and the reference data.
pub(super) const MATERIALS: &[u8] = include_bytes!("../../materials.db");
/// A larger file is checked before the first change rather than on opening, which must be quick.
const CHECKED_AT_ONCE: u64 = 8 << 20;
const PATIENCE: Duration = Duration::from_secs(20);

impl Shop {
    /// The file that `RASKROY_DB` names, or `shop.db` in the user's data folder.
    pub(crate) fn default_path() -> Option<PathBuf> {
        let usual = || crate::files::data_folder().map(|folder| folder.join("shop.db"));
        std::env::var_os("RASKROY_DB").map(PathBuf::from).or_else(usual)
    }

    /// Opens the database at `path`, or else the user's own.
    pub fn open_or_default(path: Option<&Path>) -> Result<Self> {
        let path = path.map(Path::to_owned).or_else(Self::default_path);
        Self::open(&path.ok_or_else(|| Error::system(msg!("shop-no-folder")))?)
    }

    /// Creates the database if there is none. One from an older version is backed up beside itself and upgraded;
    /// a newer, foreign or damaged one is refused untouched.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, &SCHEMA)
    }

    /// A new shop with the reference data, which is never saved.
    pub fn in_memory() -> Result<Self> {
        let connection = Connection::open_in_memory().map_err(|error| Failure::from(error).into_error(None))?;
        Self { connection, path: None, checked: Cell::new(true) }.prepared(&SCHEMA)
    }

    pub(super) fn open_with(path: &Path, schema: &[&str]) -> Result<Self> {
        match std::fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(Error::input(msg!("file-is-folder")).in_file(path)),
            Ok(found) if !found.is_file() => return Err(Error::input(msg!("file-not-regular")).in_file(path)),
            Ok(_) => {}
            Err(_) => create(path)?,
        }
        // SQLite would take a relative name such as ":memory:" or "file:x" for something other than a file.
        let plain = Path::new(".").join(path);
        let connection =
            Connection::open_with_flags(plain, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX)
                .map_err(|error| Failure::from(error).into_error(Some(path)))?;
        let shop = Self { connection, path: Some(path.to_owned()), checked: Cell::new(false) };
        shop.prepared(schema).map_err(|error| error.in_file(path))
    }

    fn prepared(self, schema: &[&str]) -> Result<Self> {
        self.attempt(|| configure(&self.connection))?;
        let format = self.attempt(|| self.format(schema.len()))?;
        let mut shop = self;
        if format < schema.len() {
            shop.attempt(|| shop.back_up(format))?;
            let migrated = Migrations::from_iter(schema.iter().map(|step| M::up(step))).to_latest(&mut shop.connection);
            // Another program may have done the same a moment earlier.
            if let (Err(error), true) = (migrated, shop.attempt(|| shop.format(schema.len()))? < schema.len()) {
                return Err(match error {
                    rusqlite_migration::Error::RusqliteError { err, .. } => Failure::from(err).into_error(shop.path()),
                    other => Error::input(msg!("shop-damaged", detail = other.to_string())),
                });
            }
        }
        if shop.read(shipped::is_behind)? {
            shop.write(shipped::offer)?;
        }
        Ok(shop)
    }

    /// 0 for an empty file.
    fn format(&self, known: usize) -> Outcome<usize> {
        let facts = "SELECT application_id, user_version, page_count * page_size, (SELECT count(*) FROM sqlite_schema)
                     FROM pragma_application_id, pragma_user_version, pragma_page_count, pragma_page_size";
        let (application, format, bytes, tables): (i64, i64, i64, i64) =
            self.connection.query_row(facts, [], |row| row.try_into())?;
        if (application, format, tables) != (0, 0, 0) && (application != APPLICATION_ID || format < 1) {
            return Err(msg!("shop-foreign").into());
        }
        if format > known as i64 {
            return Err(msg!("job-newer-format", found = format, known = known).into());
        }
        if bytes.unsigned_abs() <= CHECKED_AT_ONCE {
            self.check()?;
        }
        Ok(format as usize)
    }

    pub(super) fn check(&self) -> Outcome<()> {
        if !self.checked.get() {
            let verdict: String = self.connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
            if verdict != "ok" {
                let damaged = Error::input(msg!("shop-damaged", detail = verdict.lines().last().unwrap_or_default()));
                return Err(damaged.in_file(self.path().unwrap_or(Path::new(""))).into());
            }
        }
        self.checked.set(true);
        Ok(())
    }

    fn back_up(&self, format: usize) -> Outcome<()> {
        let Some(path) = self.path().filter(|_| format > 0) else { return Ok(()) };
        self.check()?;
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".format-{format}.bak"));
        Ok(self.connection.backup(MAIN_DB, Path::new(&name), None::<fn(_)>)?)
    }
}

/// The file appears whole or not at all, and never in place of one that another program has just made.
fn create(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    files::create_folder(folder)?;
    let attempt = || -> std::io::Result<()> {
        let mut draft =
            tempfile::Builder::new().prefix(".raskroy").make_in(folder, |draft| std::fs::File::create_new(draft))?;
        draft.write_all(MATERIALS)?;
        draft.as_file().sync_all()?;
        match draft.persist_noclobber(path) {
            Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error),
            _ => Ok(()),
        }
    };
    attempt().map_err(|error| files::write_error(path, &error))
}

fn configure(connection: &Connection) -> Outcome<()> {
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(128);
    connection.execute_batch("PRAGMA foreign_keys = ON; PRAGMA cache_size = -65536; PRAGMA temp_store = MEMORY")?;
    // SQLite's own functions know the case of Latin letters only. The schema uses none of these, so any tool opens it.
    let functions = [("fold", fold::fold as fn(&str) -> String), ("lower_case", str::to_lowercase)];
    for (name, function) in functions {
        connection.create_scalar_function(
            name,
            1,
            FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC,
            move |call| Ok(function(call.get_raw(0).as_str().unwrap_or_default())),
        )?;
    }
    Ok(())
}
