//! SQLite's failures in the user's words. They stay out of the public error type.

use std::path::Path;

use rusqlite::ErrorCode;

use crate::Error;
use crate::text::{Message, msg};

pub(in crate::shop) type Outcome<T> = Result<T, Failure>;

#[derive(Debug)]
pub(in crate::shop) enum Failure {
    Refused(Error),
    Sqlite(rusqlite::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Message> for Failure {
    fn from(cause: Message) -> Self {
        Self::Refused(Error::input(cause))
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl Failure {
    pub fn is_constraint(&self) -> bool {
        matches!(self, Self::Sqlite(error) if error.sqlite_error_code() == Some(ErrorCode::ConstraintViolation))
    }

    pub fn into_error(self, database: Option<&Path>) -> Error {
        let failed = match self {
            Self::Refused(error) => return error,
            Self::Sqlite(failed) => failed,
        };
        let unwritable = |cause| Error::system(msg!("file-unwritable", cause = cause));
        let error = match failed.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Error::system(msg!("shop-busy")),
            Some(ErrorCode::NotADatabase) => Error::input(msg!("shop-foreign")),
            Some(ErrorCode::DiskFull) => unwritable(msg!("io-full")),
            Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => unwritable(msg!("io-denied")),
            Some(ErrorCode::CannotOpen | ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => {
                Error::system(msg!("file-unreadable", cause = failed.to_string()))
            }
            _ => Error::input(msg!("shop-damaged", detail = failed.to_string())),
        };
        match database {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

pub(in crate::shop) fn require(holds: bool, cause: impl FnOnce() -> Message) -> Outcome<()> {
    if holds { Ok(()) } else { Err(cause().into()) }
}
