//! Where a shop is kept.

use std::fmt;
use std::path::{Path, PathBuf};

use super::connection::{Address, looks_like_address};
use crate::Result;

#[derive(Clone)]
pub(in crate::shop) enum Place {
    File(PathBuf),
    Server(Box<Address>),
}

impl Place {
    /// From what the user wrote. Windows' `set` leaves its quotes round a variable's value, so they are taken off.
    pub fn named(name: &Path) -> Result<Self> {
        let Some(text) = name.to_str() else { return Ok(Self::File(name.to_owned())) };
        let bare = text.trim_matches(|letter: char| letter.is_whitespace() || "\"'«»“”".contains(letter));
        if looks_like_address(bare) {
            let address = Address::parse(bare).map_err(|failure| failure.into_error(None))?;
            return Ok(Self::Server(Box::new(address)));
        }
        let unquoted = text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Ok(Self::File(unquoted.unwrap_or(text).into()))
    }

    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::File(file) => Some(file),
            Self::Server(_) => None,
        }
    }

    /// For messages.
    pub fn shown(&self) -> PathBuf {
        match self {
            Self::File(file) => file.clone(),
            Self::Server(address) => address.to_string().into(),
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let whole = |file: &PathBuf| std::fs::canonicalize(file).unwrap_or_else(|_| file.clone());
        match (self, other) {
            (Self::File(one), Self::File(other)) => whole(one) == whole(other),
            (Self::Server(one), Self::Server(other)) => one.identity() == other.identity(),
            _ => false,
        }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown().fmt(formatter)
    }
}
