//! Backups, which are files wherever the shop is.

use std::fs;
use std::path::{Path, PathBuf};

use super::copying;
use super::side_files::{journal_of, stamp, with_suffix};
use crate::shop::Shop;
use crate::shop::database::failure::Failure;
use crate::shop::database::format::{self, SCHEMA};
use crate::shop::database::{Connection, Place};
use crate::text::{fold, msg};
use crate::{Error, Result, files};

/// A server's folder is named by so many letters of its address, and digits of the address's digest.
const NAME_LETTERS: usize = 60;
const DIGEST_DIGITS: usize = 12;

/// Backups of one purpose: how their names start, and how many of them are kept.
#[derive(Clone, Copy)]
struct Series {
    prefix: &'static str,
    kept: usize,
}

const DAILY: Series = Series { prefix: "daily-", kept: 7 };
const BEFORE_REPLACING: Series = Series { prefix: "replaced-", kept: 3 };
const ASKED_FOR: Series = Series { prefix: "backup-", kept: usize::MAX };

#[derive(Clone, Debug)]
pub(crate) struct Backup {
    pub file: PathBuf,
    /// Local, as `2027-01-31 08:05:00`.
    pub time: String,
}

/// Whether a shop is backed up before each day's first change.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::shop) enum Daily {
    Off,
    Due,
    DoneOn(jiff::civil::Date),
}

/// Beside a file; for a server, in the user's data folder.
fn folder(place: &Place) -> Result<PathBuf> {
    let identity = match place {
        Place::File(file) => return Ok(with_suffix(file, ".backups")),
        Place::Server(address) => address.identity(),
    };
    let letters = identity.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' });
    let readable: String = letters.take(NAME_LETTERS).collect();
    // The digest keeps `shop-1` from `shop_1`, and on Windows from `Shop_1`.
    let digest = fold::digest(&identity);
    let name = format!("{readable}-{}", &digest[digest.len() - DIGEST_DIGITS..]);
    Ok(files::data_folder().ok_or_else(|| Error::system(msg!("shop-no-folder")))?.join("backups").join(name))
}

fn files_in(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        .map(|entry| entry.path())
        .collect();
    found.retain(|file| ["db", "bak"].contains(&files::extension(file).as_str()));
    found.sort();
    found
}

impl Shop {
    /// It is then backed up before each day's first change.
    pub(crate) fn with_daily_backups(self) -> Self {
        self.daily_backup.set(Daily::Due);
        self
    }
}

/// Copies of the whole shop.
pub(crate) struct Backups<'a> {
    pub(super) shop: &'a Shop,
}

impl<'a> Backups<'a> {
    pub(in crate::shop) fn of(shop: &'a Shop) -> Self {
        Self { shop }
    }

    /// A backup that fails is told, and does not stop the work.
    pub(in crate::shop) fn once_a_day(&self) {
        let today = jiff::ZonedDateTime::now().date();
        if [Daily::Off, Daily::DoneOn(today)].contains(&self.shop.daily_backup.get()) {
            return;
        }
        self.shop.daily_backup.set(Daily::DoneOn(today));
        if let Err(error) = self.add_to(DAILY, &today.to_string()) {
            self.shop.connection.notify(msg!("shop-no-backup", cause = error.to_message()));
        }
    }

    pub(super) fn before_upgrade(&self) -> Result<()> {
        let Some(place) = &self.shop.place else { return Ok(()) };
        let name = format!("format-{}.bak", self.shop.format);
        let file = match place.file() {
            Some(file) => with_suffix(file, &format!(".{name}")),
            None => folder(place)?.join(name),
        };
        self.write_to(&file)
    }

    pub(super) fn before_replacing(&self) -> Result<PathBuf> {
        self.add_to(BEFORE_REPLACING, &stamp())
    }

    /// Into its own folder, where a backup that is asked for is never deleted. Returns the file.
    pub fn now(&self) -> Result<PathBuf> {
        self.add_to(ASKED_FOR, &stamp())
    }

    fn add_to(&self, Series { prefix, kept }: Series, name: &str) -> Result<PathBuf> {
        let folder = folder(self.shop.place.as_ref().ok_or_else(|| Error::system(msg!("shop-no-folder")))?)?;
        let file = folder.join(format!("{prefix}{name}.db"));
        if !file.exists() {
            self.write_to(&file)?;
            let others = files_in(&folder, prefix).into_iter().filter(|other| *other != file);
            for old in others.rev().skip(kept - 1) {
                // One that cannot be deleted now is tried again with the next backup.
                let _ = fs::remove_file(old);
            }
        }
        Ok(file)
    }

    /// Writes one state of the whole shop as a file, which opens as any shop does.
    pub fn write_to(&self, file: &Path) -> Result<()> {
        let place = Place::named(file)?;
        let is_itself = self.shop.place.as_ref().is_some_and(|own| own.is_same(&place));
        if place.file().is_none() || is_itself || journal_of(file).exists() {
            return Err(Error::input(msg!("shop-bad-backup-name")).in_file(&place.shown()));
        }
        self.shop.check()?;
        files::create_folder(files::folder_of(file))?;
        files::replace(file, |draft| match self.shop.connection.file() {
            Some(source) => source
                .backup(rusqlite::MAIN_DB, draft.path(), None::<fn(_)>)
                .map_err(|error| Failure::from(error).into_error(Some(file))),
            None => {
                let mut copy = Shop::connected(Connection::to_file(Some(draft.path())), Some(place))?;
                copy.attempt(|| format::advance(&copy.connection, 0, &SCHEMA[..self.shop.format]))?;
                copy.format = self.shop.format;
                copy.write(|_| copying::take_all(&copy, self.shop))
            }
        })
    }

    /// Those in the shop's own places, the newest first. The shop itself need not open.
    pub fn list(database: Option<&Path>) -> Result<Vec<Backup>> {
        let place = Place::named(&Shop::path_or_default(database)?)?;
        let mut found = files_in(&folder(&place)?, "");
        if let Some(file) = place.file()
            && let Some(name) = file.file_name()
        {
            found.extend(files_in(files::folder_of(file), &format!("{}.format-", name.to_string_lossy())));
        }
        let dated = |file: PathBuf| {
            let time = jiff::ZonedDateTime::try_from(file.metadata().ok()?.modified().ok()?).ok()?;
            Some(Backup { file, time: time.strftime("%Y-%m-%d %H:%M:%S").to_string() })
        };
        let mut backups: Vec<Backup> = found.into_iter().filter_map(dated).collect();
        backups.sort_by(|a, b| b.time.cmp(&a.time));
        Ok(backups)
    }
}
