//! The shipped posts, and the user's own in a folder. One of the user's hides a shipped one of the same name.

use std::path::{Path, PathBuf};

use super::Post;
use crate::text::msg;
use crate::{Error, Result, files};

const EXTENSION: &str = "toml";

macro_rules! shipped {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../assets/posts/", $name, ".toml")))),*] };
}

const SHIPPED: [(&str, &str); 14] = shipped!(
    "2r32m",
    "nce510",
    "nce510-essi",
    "zit500",
    "h22-1m",
    "cypcut",
    "pumotix",
    "linuxcnc-laser",
    "linuxcnc",
    "hypertherm",
    "grbl-plasma",
    "grbl",
    "mach3",
    "fangling"
);

/// Where posts are found by name.
#[derive(Clone, Debug)]
pub struct Library {
    folder: Option<PathBuf>,
}

impl Library {
    pub fn shipped() -> Self {
        Self { folder: None }
    }

    /// With the folder `posts` in the user's data folder, or the one that `RASKROY_POSTS` names.
    pub fn of_user() -> Self {
        let usual = || crate::files::data_folder().map(|folder| folder.join("posts"));
        Self { folder: std::env::var_os("RASKROY_POSTS").map(PathBuf::from).or_else(usual) }
    }

    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()) }
    }

    /// The shipped posts, then the user's others.
    pub fn names(&self) -> Vec<String> {
        let entries = self.folder.iter().flat_map(|folder| folder.read_dir()).flatten().flatten();
        let paths =
            entries.map(|entry| entry.path()).filter(|path| path.extension().is_some_and(|end| end == EXTENSION));
        let mut own: Vec<String> = paths.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned())).collect();
        own.retain(|name| is_name(name) && SHIPPED.iter().all(|(shipped, _)| shipped != name));
        own.sort();
        SHIPPED.iter().map(|(name, _)| (*name).to_owned()).chain(own).collect()
    }

    /// The user's file of this post, if there is one.
    pub(crate) fn file(&self, name: &str) -> Option<PathBuf> {
        self.path(name).filter(|path| path.exists())
    }

    /// The text of a post, sound or not.
    pub(crate) fn text(&self, name: &str) -> Result<String> {
        if let Some(path) = self.file(name) {
            return Ok(files::decode(&files::read(&path)?));
        }
        let shipped = SHIPPED.iter().find(|(shipped, _)| shipped.eq_ignore_ascii_case(name));
        let unknown = || Error::input(msg!("post-unknown", post = name, known = self.names().join(", ")));
        shipped.map(|(_, text)| (*text).to_owned()).ok_or_else(unknown)
    }

    pub fn find(&self, name: &str) -> Result<Post> {
        Post::parse(name, &self.text(name)?).map_err(|error| error.in_file(&self.file(name).unwrap_or_default()))
    }

    /// Keeps a post as the user's own, in place of any of the same name.
    pub(crate) fn save(&self, post: &Post) -> Result<PathBuf> {
        let path = self.path(post.name()).ok_or_else(|| Error::input(msg!("post-bad-name", post = post.name())))?;
        // A post is carried to other computers.
        if files::is_reserved(post.name()) {
            return Err(Error::input(msg!("file-name-reserved")).in_file(&path));
        }
        files::create_folder(path.parent().unwrap_or(Path::new(".")))?;
        files::write(&path, post.text().as_bytes())?;
        Ok(path)
    }

    /// Deletes the user's post, which brings back a shipped one of that name.
    pub(crate) fn remove(&self, name: &str) -> Result<()> {
        self.file(name)
            .map_or(Ok(()), |path| std::fs::remove_file(&path).map_err(|error| files::write_error(&path, &error)))
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        let folder = self.folder.as_ref()?;
        is_name(name).then(|| folder.join(format!("{name}.{EXTENSION}")))
    }
}

fn is_name(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric)
        && name.chars().count() <= 60
        && name.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c))
}
