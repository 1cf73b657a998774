//! Saving programs to a removable drive: all of them, checked, or none.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sysinfo::Disks;

use super::{Program, names};
use crate::text::{Message, msg};
use crate::{Error, Result, files};

/// A place to save to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Drive {
    pub label: String,
    pub path: PathBuf,
    /// `None` for a folder that the user chose.
    pub free_bytes: Option<u64>,
}

/// The removable drives that are plugged in now.
pub fn drives() -> Vec<Drive> {
    let Ok(disks) = Disks::new_with_refreshed_list() else { return Vec::new() };
    let describe = |disk: &sysinfo::Disk| {
        // Windows gives the label as the name; elsewhere the name is a device, and the label ends the mount point.
        let label = if cfg!(windows) { Some(disk.name()) } else { disk.mount_point().file_name() };
        Drive {
            label: label.unwrap_or_default().to_string_lossy().into_owned(),
            path: disk.mount_point().to_owned(),
            free_bytes: Some(disk.available_space()),
        }
    };
    disks.iter().filter(|disk| disk.is_removable()).map(describe).collect()
}

/// The order's cutting map, named to go beside its programs.
pub fn map_file(order: &str, pdf: Vec<u8>) -> Program {
    Program::new(format!("{}.pdf", names::plain(&format!("map {order}"), 28)), pdf)
}

impl Drive {
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self { label: String::new(), path: path.into(), free_bytes: None }
    }

    /// Its label, path and free space.
    pub fn caption(&self) -> Message {
        let path = self.path.display().to_string();
        match self.free_bytes {
            Some(free) => {
                msg!("usb-drive", label = &self.label, path = path, free = (free as f64 / 1e5).round() / 10.0)
            }
            None => msg!("verbatim", text = path),
        }
    }

    /// The files there that these would replace. FAT and the controls ignore case, so this does too.
    pub fn clashes(&self, programs: &[Program]) -> Vec<String> {
        let present = self.path.read_dir().into_iter().flatten().flatten();
        let names = present.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut names: Vec<_> =
            names.filter(|name| programs.iter().any(|program| program.name.eq_ignore_ascii_case(name))).collect();
        names.sort();
        names
    }

    /// Writes each file under a temporary name, flushes it, reads it back and compares, and only then gives them all
    /// their names. After `Ok` the drive may be removed; after an error none of the new files is on it.
    pub fn save(&self, programs: &[Program], overwrite: bool) -> Result<()> {
        // A mount point may outlive its drive, and would then take the files without a word.
        if self.free_bytes.is_some() && drives().iter().all(|drive| drive.path != self.path) {
            return Err(self.gone());
        }
        self.save_by(programs, overwrite, &mut write_through)
    }

    fn gone(&self) -> Error {
        Error::system(msg!("usb-gone")).in_file(&self.path)
    }

    fn save_by(
        &self,
        programs: &[Program],
        overwrite: bool,
        write: &mut dyn FnMut(&Path, &[u8]) -> io::Result<()>,
    ) -> Result<()> {
        let clashes = self.clashes(programs);
        if !overwrite && !clashes.is_empty() {
            return Err(Error::input(msg!("usb-exists", names = clashes.join(", "))).in_file(&self.path));
        }
        if let Some(bad) = programs.iter().find(|program| !names::is_portable(&program.name)) {
            return Err(Error::input(msg!("usb-bad-name", name = &bad.name)));
        }
        let mut made = Vec::new();
        let outcome = self.put(programs, &clashes, write, &mut made);
        if outcome.is_err() {
            // What cannot be removed is on a drive that is no longer there.
            made.iter().for_each(|path| drop(fs::remove_file(path)));
        }
        outcome.map_err(|error| if self.path.is_dir() { error } else { self.gone() })
    }

    fn put(
        &self,
        programs: &[Program],
        replaced: &[String],
        write: &mut dyn FnMut(&Path, &[u8]) -> io::Result<()>,
        made: &mut Vec<PathBuf>,
    ) -> Result<()> {
        for (number, program) in programs.iter().enumerate() {
            let (draft, target) = (self.path.join(format!("~RK{number:05}.TMP")), self.path.join(&program.name));
            made.push(draft.clone());
            let read = write(&draft, &program.bytes).and_then(|()| fs::read(&draft));
            if read.map_err(|error| files::write_error(&target, &error))? != program.bytes {
                return Err(Error::system(msg!("usb-differs")).in_file(&target));
            }
        }
        for (path, program) in made.iter_mut().zip(programs) {
            let target = self.path.join(&program.name);
            let twins = replaced.iter().filter(|old| **old != program.name && old.eq_ignore_ascii_case(&program.name));
            let named = twins
                .into_iter()
                .try_for_each(|old| fs::remove_file(self.path.join(old)))
                .and_then(|()| fs::rename(&path, &target));
            named.map_err(|error| files::write_error(&target, &error))?;
            *path = target;
            // The name must reach the drive too.
            File::options()
                .write(true)
                .open(&path)
                .and_then(|file| file.sync_all())
                .map_err(|error| files::write_error(path, &error))?;
        }
        // Windows cannot open a folder to flush it, and does not cache a removable drive's.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// A draft left by a drive pulled out too soon is replaced, never written through: it might be a link.
fn write_through(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let _ = fs::remove_file(path);
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn programs() -> [Program; 2] {
        [Program::new("A-01.NC", b"first".into()), Program::new("A-02.NC", b"second".into())]
    }

    fn contents(folder: &Path) -> Vec<String> {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let mut found: Vec<_> = paths
            .map(|path| format!("{}={}", path.file_name().unwrap().display(), fs::read_to_string(&path).unwrap()))
            .collect();
        found.sort();
        found
    }

    #[test]
    fn nothing_is_replaced_without_leave() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a-02.nc"), "old").unwrap();
        let drive = Drive::folder(folder.path());
        assert_eq!(drive.save(&programs(), false).unwrap_err().cause().key(), "usb-exists");
        assert_eq!(contents(folder.path()), ["a-02.nc=old"]);
        drive.save(&programs(), true).unwrap();
        assert_eq!(contents(folder.path()), ["A-01.NC=first", "A-02.NC=second"]);
        assert_eq!(drive.save(&[Program::new("../A.NC", vec![])], true).unwrap_err().cause().key(), "usb-bad-name");
    }

    #[test]
    fn a_full_read_only_or_failing_drive_keeps_what_it_had() {
        let faults = [
            (Some(io::ErrorKind::StorageFull), "the disk is full"),
            (Some(io::ErrorKind::ReadOnlyFilesystem), "the disk is read-only"),
            (None, "differs"),
        ];
        for (fault, words) in faults {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("A-01.NC"), "old").unwrap();
            let mut faulty = |path: &Path, bytes: &[u8]| {
                write_through(path, &bytes[..5])?;
                fault.filter(|_| bytes.len() > 5).map_or(Ok(()), |kind| Err(kind.into()))
            };
            let error = Drive::folder(folder.path()).save_by(&programs(), true, &mut faulty).unwrap_err();
            assert!(error.to_string().contains("A-02.NC") && error.to_string().contains(words), "{error}");
            assert_eq!(contents(folder.path()), ["A-01.NC=old"]);
        }
    }

    #[test]
    fn a_drive_pulled_out_is_reported_as_gone() {
        let folder = tempfile::tempdir().unwrap();
        let unplugged = Drive { free_bytes: Some(1 << 20), ..Drive::folder(folder.path()) };
        assert_eq!(unplugged.save(&programs(), false).unwrap_err().cause().key(), "usb-gone");
        assert!(contents(folder.path()).is_empty());
        let mut pulled =
            |path: &Path, bytes: &[u8]| write_through(path, bytes).and_then(|()| fs::remove_dir_all(folder.path()));
        assert_eq!(
            Drive::folder(folder.path()).save_by(&programs(), false, &mut pulled).unwrap_err().cause().key(),
            "usb-gone"
        );
    }
}
