//! The files that lie beside a shop's file: SQLite's journals, and what is set aside as damaged.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::{Result, files};

const JOURNALS: [&str; 3] = ["-journal", "-wal", "-shm"];

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub(super) fn journal_of(path: &Path) -> PathBuf {
    with_suffix(path, JOURNALS[0])
}

/// The present moment, for a file's name.
pub(super) fn stamp() -> String {
    jiff::ZonedDateTime::now().strftime("%Y-%m-%d-%H%M%S%3f").to_string()
}

/// Copies a file with its journals, as far as they exist. Returns the copy's name.
pub(super) fn copy_aside(path: &Path) -> Result<PathBuf> {
    let aside = with_suffix(path, &format!(".damaged-{}", stamp()));
    for suffix in [""].into_iter().chain(JOURNALS) {
        let copy = with_suffix(&aside, suffix);
        unless_missing(fs::copy(with_suffix(path, suffix), &copy).map(drop), &copy)?;
    }
    Ok(aside)
}

/// SQLite would play them into whatever file next has this name.
pub(super) fn remove_journals(path: &Path) -> Result<()> {
    JOURNALS.into_iter().try_for_each(|suffix| unless_missing(fs::remove_file(with_suffix(path, suffix)), path))
}

fn unless_missing(done: io::Result<()>, path: &Path) -> Result<()> {
    match done {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(files::write_error(path, &error)),
        _ => Ok(()),
    }
}
