use std::fmt;
use std::path::{Path, PathBuf};

use crate::text::{Language, Message, msg};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The computer's: disk, permissions.
    System,
    /// The input's: the user can mend it.
    Input,
}

/// A cause that callers act on, and not only show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// The server does not take the user's name or password.
    LoginRefused,
    /// The store lacks metal that a plan needs.
    MetalShort,
    /// The database is damaged, is no shop's, or is of a later version.
    UnusableDatabase,
}

/// A failure with its file, place and cause. `Display` gives it in English.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<Message>,
    line: Option<usize>,
    cause: Message,
    trouble: Option<Trouble>,
}

impl Error {
    pub(crate) fn input(cause: Message) -> Self {
        Self(Box::new(Details { kind: ErrorKind::Input, file: None, place: None, line: None, cause, trouble: None }))
    }

    pub(crate) fn system(cause: Message) -> Self {
        Self(Box::new(Details { kind: ErrorKind::System, file: None, place: None, line: None, cause, trouble: None }))
    }

    pub(crate) fn because_of(mut self, trouble: Trouble) -> Self {
        self.0.trouble = Some(trouble);
        self
    }

    pub(crate) fn is(&self, trouble: Trouble) -> bool {
        self.0.trouble == Some(trouble)
    }

    /// Names the file, unless a nearer one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// For a file that only its opener can name.
    pub(crate) fn without_file(mut self) -> Self {
        self.0.file = None;
        self
    }

    /// Names the place, unless a nearer one or another file is named already.
    pub(crate) fn at(mut self, place: Message) -> Self {
        if self.0.file.is_none() {
            self.0.place.get_or_insert(place);
        }
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self.at(msg!("place-line", line = line))
    }

    /// `path` is the way to a field of a JSON file, such as `parts[2].rect`.
    pub(crate) fn at_field(self, path: impl Into<String>) -> Self {
        self.at(msg!("place-field", path = path.into()))
    }

    /// The line of the user's own text, as opposed to a file's, that it names.
    #[cfg(feature = "window")]
    pub(crate) fn line(&self) -> Option<usize> {
        self.0.line.filter(|_| self.0.file.is_none())
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub fn cause(&self) -> &Message {
        &self.0.cause
    }

    /// The same text as a message, to go inside another.
    pub(crate) fn to_message(&self) -> Message {
        let file = self.0.file.iter().map(|file| msg!("verbatim", text = file.display().to_string()));
        let before = file.chain(self.0.place.clone()).rev();
        before.fold(self.0.cause.clone(), |cause, place| msg!("place-and-cause", place = place, cause = cause))
    }

    /// "file: place: cause".
    pub fn to_text(&self, language: Language) -> String {
        let file = self.0.file.iter().map(|file| file.display().to_string());
        let rest = self.0.place.iter().chain([&self.0.cause]).map(|message| message.to_text(language));
        file.chain(rest).collect::<Vec<_>>().join(": ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.to_text(Language::English))
    }
}

impl std::error::Error for Error {}
