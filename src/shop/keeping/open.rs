//! Creating, recognising, checking and upgrading the database.

use std::cell::Cell;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::backups::Daily;
use super::side_files;
use super::upgrade::{self, known_format};
use crate::shop::Shop;
use crate::shop::database::failure::{Failure, Outcome};
use crate::shop::database::format::SCHEMA;
use crate::shop::database::{Access, Connection, Place, params};
use crate::shop::editing::shipped;
use crate::text::msg;
use crate::{Error, Result, files};

/// A new shop: the schema and the reference data.
pub(in crate::shop) const MATERIALS: &[u8] = include_bytes!("../../../materials.db");
/// A larger file is checked before the first change rather than on opening, which must be quick.
const CHECKED_AT_ONCE: i64 = 8 << 20;

fn usual_path() -> Option<PathBuf> {
    files::data_folder().map(|folder| folder.join("shop.db"))
}

impl Shop {
    /// What `RASKROY_DB` names, or `shop.db` in the user's data folder.
    fn default_path() -> Option<PathBuf> {
        std::env::var_os("RASKROY_DB").filter(|name| !name.is_empty()).map(PathBuf::from).or_else(usual_path)
    }

    /// Whether there is a shop to open with none named.
    pub(crate) fn has_default() -> bool {
        let is_missing = |place: Place| place.file().is_some_and(|file| !file.exists());
        Self::default_path().is_some_and(|name| !Place::named(&name).is_ok_and(is_missing))
    }

    pub(crate) fn path_or_default(path: Option<&Path>) -> Result<PathBuf> {
        path.map(Path::to_owned).or_else(Self::default_path).ok_or_else(|| Error::system(msg!("shop-no-folder")))
    }

    /// Opens the database at `path`, or else the user's own.
    pub fn open_or_default(path: Option<&Path>) -> Result<Self> {
        Self::open(&Self::path_or_default(path)?)
    }

    /// `path` is a file, or a server's `postgres://` address. Creates the shop if there is none. One from an older
    /// version is backed up and upgraded; a newer, foreign or damaged one is refused untouched.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, &SCHEMA)
    }

    /// A new shop with the reference data, which is never saved.
    pub fn in_memory() -> Result<Self> {
        Self::connected(Connection::to_file(None), None)?.prepared(&SCHEMA)
    }

    pub(super) fn connected(connection: Outcome<Connection>, place: Option<Place>) -> Result<Self> {
        let shown = place.as_ref().map(Place::shown);
        let connection = connection.map_err(|failure| failure.into_error(shown.as_deref()))?;
        Ok(Self {
            checked: Cell::new(place.is_none() || connection.file().is_none()),
            connection,
            place,
            format: SCHEMA.len(),
            is_new: Cell::new(false),
            daily_backup: Cell::new(Daily::Off),
            own_changes: Cell::new(0),
        })
    }

    pub(in crate::shop) fn open_with(name: &Path, schema: &[&str]) -> Result<Self> {
        let place = Place::named(name)?;
        let shop = match &place {
            Place::File(file) => Self::in_file(file),
            Place::Server(address) => Self::connected(Connection::to_server(address), Some(place.clone())),
        };
        shop.and_then(|shop| shop.prepared(schema)).map_err(|error| error.in_file(&place.shown()))
    }

    fn in_file(path: &Path) -> Result<Self> {
        let is_new = match std::fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(Error::input(msg!("file-is-folder")).in_file(path)),
            Ok(found) if !found.is_file() => return Err(Error::input(msg!("file-not-regular")).in_file(path)),
            Ok(_) => false,
            Err(_) => create(path)?,
        };
        let shop = Self::connected(Connection::to_file(Some(path)), Some(Place::File(path.to_owned())))?;
        if is_new {
            shop.say_it_is_new();
        }
        if files::is_on_network(path) {
            shop.connection.notify(msg!("shop-on-network", file = path.display().to_string()));
        }
        Ok(shop)
    }

    /// A name that is mistyped would otherwise look like a shop that has lost everything.
    fn say_it_is_new(&self) {
        self.is_new.set(true);
        if let Some(place) = self.place().filter(|place| Some(place) != usual_path().as_ref()) {
            self.connection.notify(msg!("shop-made", place = place.display().to_string()));
        }
    }

    fn prepared(mut self, schema: &[&str]) -> Result<Self> {
        self.format = self.attempt(|| known_format(&self.connection, schema))?;
        let bytes = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        if !self.checked.get() && self.attempt(|| self.connection.one::<i64>(bytes, params![]))? <= CHECKED_AT_ONCE {
            self.check()?;
        }
        if self.format < schema.len() {
            if self.format > 0 {
                self.backups().before_upgrade()?;
            }
            self.attempt(|| self.upgrade(schema))?;
            self.format = schema.len();
        }
        if self.read(shipped::is_behind)? {
            self.write(shipped::offer)?;
        }
        Ok(self)
    }

    fn upgrade(&self, schema: &[&str]) -> Outcome<()> {
        let database = &self.connection;
        let transaction = database.begin(Access::Write)?;
        // Another program may have done the same a moment earlier.
        let found = known_format(database, schema)?;
        upgrade::from(database, found, schema)?;
        if found == 0 {
            self.say_it_is_new();
        }
        transaction.commit()
    }

    pub(in crate::shop) fn check(&self) -> Result<()> {
        if !self.checked.get() {
            self.attempt(|| match self.connection.one::<String>("PRAGMA quick_check(1)", params![])? {
                verdict if verdict == "ok" => Ok(()),
                verdict => Err(Failure::Damaged(verdict.lines().last().unwrap_or_default().to_owned())),
            })?;
        }
        self.checked.set(true);
        Ok(())
    }
}

/// The file appears whole or not at all, and never in place of one that another program has just made. Returns whether
/// this one has made it.
fn create(path: &Path) -> Result<bool> {
    files::create_folder(files::folder_of(path))?;
    if side_files::journal_of(path).exists() && !path.exists() {
        side_files::copy_aside(path)?;
        side_files::remove_journals(path)?;
    }
    let attempt = || -> std::io::Result<bool> {
        let mut draft = files::draft_beside(path)?;
        draft.write_all(MATERIALS)?;
        draft.as_file().sync_all()?;
        match draft.persist_noclobber(path) {
            Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error),
            made => Ok(made.is_ok()),
        }
    };
    attempt().map_err(|error| files::write_error(path, &error))
}
