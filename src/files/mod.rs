//! Reading and writing whole files, so that a failure names the file and never leaves half of one.

mod encoding;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub(crate) use self::encoding::decode;
use crate::text::{Message, msg};
use crate::{Error, Result, limits};

/// Where the user's database, posts and settings are kept.
pub(crate) fn data_folder() -> Option<PathBuf> {
    directories::ProjectDirs::from("", "", "raskroy").map(|folders| folders.data_dir().to_owned())
}

/// The bytes of a file that the user named. A missing, empty or oversized one is bad input.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, limits::FILE_BYTES)
}

pub(crate) fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>> {
    let bad = |cause| Err(Error::input(cause).in_file(path));
    let too_large = || bad(msg!("file-too-large", megabytes = most >> 20));
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return bad(msg!("file-is-folder")),
        Ok(found) if !found.is_file() => return bad(msg!("file-not-regular")),
        Ok(found) if found.len() > most => return too_large(),
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            return bad(msg!("file-missing"));
        }
        _ => {}
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::system(msg!("file-unreadable", cause = describe(&error))).in_file(path))?;
    match bytes.len() as u64 {
        0 => bad(msg!("file-empty")),
        size if size > most => too_large(),
        _ => Ok(bytes),
    }
}

/// Replaces or creates a file in one step: after a kill or a full disk the old one is still whole.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, |draft| draft.write_all(bytes).map_err(|error| write_error(path, &error)))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An empty file in the same folder, which is deleted unless it is kept.
pub(crate) fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".raskroy").make_in(folder_of(path), |draft| File::create_new(draft))
}

/// As [`write`], for contents that `fill` puts into an empty file.
pub(crate) fn replace(path: &Path, fill: impl FnOnce(&mut NamedTempFile) -> Result<()>) -> Result<()> {
    if cfg!(windows) && path.file_name().is_some_and(|name| is_reserved(&name.to_string_lossy())) {
        return Err(Error::input(msg!("file-name-reserved")).in_file(path));
    }
    let mut draft = draft_beside(path).map_err(|error| write_error(path, &error))?;
    fill(&mut draft)?;
    let attempt = || -> io::Result<()> {
        draft.as_file().sync_all()?;
        // `persist` would fail on a long path in Windows.
        let mut draft = draft.into_temp_path();
        fs::rename(&draft, path)?;
        draft.disable_cleanup(true);
        Ok(())
    };
    attempt().map_err(|error| write_error(path, &error))
}

/// Whether an existing file lies on another computer, as far as the system tells.
pub(crate) fn is_on_network(path: &Path) -> bool {
    let Ok(path) = fs::canonicalize(path) else { return false };
    // Windows resolves a mapped drive to its share.
    path.to_string_lossy().starts_with(r"\\?\UNC\")
        || fs::read_to_string("/proc/mounts").is_ok_and(|mounts| is_mounted_from_network(&path, &mounts))
}

fn is_mounted_from_network(path: &Path, mounts: &str) -> bool {
    const REMOTE: [&str; 7] = ["nfs", "cifs", "smb", "9p", "fuse.sshfs", "fuse.gvfsd", "ceph"];
    let mount = |line: &str| {
        let mut fields = line.split(' ').skip(1);
        let (folder, kind) = (fields.next()?.replace(r"\040", " "), fields.next()?);
        path.starts_with(&folder).then(|| (folder.len(), REMOTE.iter().any(|remote| kind.starts_with(remote))))
    };
    mounts.lines().filter_map(mount).max_by_key(|(depth, _)| *depth).is_some_and(|(_, is_remote)| is_remote)
}

/// In lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A user's text, such as an order's name, made fit to name a file on any system.
pub(crate) fn safe_name(text: &str) -> String {
    let safe = text.replace(|letter: char| letter.is_control() || "/\\:*?\"<>|".contains(letter), "_");
    let (stem, extension) = safe.rsplit_once('.').unwrap_or((&safe, ""));
    let stem: String = stem.trim_matches([' ', '.']).chars().take(100).collect();
    let stem = if stem.is_empty() { "raskroy" } else { &stem };
    let guard = if is_reserved(stem) { "_" } else { "" };
    format!("{guard}{stem}.{extension}").trim_end_matches('.').to_owned()
}

/// Whether Windows takes a file of this name for a device, as it does `AUX` and `com1.pdf`.
pub(crate) fn is_reserved(name: &str) -> bool {
    let word = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let port = word.strip_suffix(|last: char| last.is_ascii_digit() || "¹²³".contains(last));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&word.as_str()) || matches!(port, Some("COM" | "LPT"))
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| write_error(path, &error))
}

pub(crate) fn write_error(path: &Path, error: &io::Error) -> Error {
    Error::system(msg!("file-unwritable", cause = describe(error))).in_file(path)
}

fn describe(error: &io::Error) -> Message {
    match error.kind() {
        io::ErrorKind::PermissionDenied => msg!("io-denied"),
        io::ErrorKind::ReadOnlyFilesystem => msg!("io-read-only"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => msg!("io-full"),
        io::ErrorKind::NotFound => msg!("io-no-folder"),
        _ => msg!("verbatim", text = error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_mount_tells_a_network_drive() {
        let mounts = "/dev/a / ext4 rw\n//nas/cam /mnt/the\\040shop cifs rw\n/dev/b /mnt/the\\040shop/own ext4 rw";
        let paths = ["/mnt/the shop/shop.db", "/mnt/the shop/own/shop.db", "/home/shop.db"];
        assert_eq!(paths.map(|path| is_mounted_from_network(Path::new(path), mounts)), [true, false, false]);
    }

    #[test]
    fn any_text_makes_a_name_for_a_file() {
        assert_eq!(safe_name("../Рама 17/2: \"б\".pdf"), "_Рама 17_2_ _б_.pdf");
        assert_eq!(safe_name(".pdf"), "raskroy.pdf");
        let names = ["AUX.pdf", "com1 .v2.json", "Nul", "COM10.pdf", "console.pdf"];
        assert_eq!(names.map(safe_name), ["_AUX.pdf", "_com1 .v2.json", "_Nul", "COM10.pdf", "console.pdf"]);
    }

    #[test]
    fn a_failed_write_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let taken = folder.path().join("plan.json");
        fs::create_dir(&taken).unwrap();
        assert_eq!(write(&taken, b"new").unwrap_err().kind(), crate::ErrorKind::System);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
