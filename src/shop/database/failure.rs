//! The database's failures in the user's words. They stay out of the public error type.

use std::path::Path;

use rusqlite::ErrorCode;

use super::server_errors::{self, is_lost, is_of_class};
use crate::Error;
use crate::error::Trouble;
use crate::text::{Message, msg};

pub(in crate::shop) type Outcome<T> = Result<T, Failure>;

#[derive(Debug)]
pub(in crate::shop) enum Failure {
    Refused(Error),
    /// It holds what this program would not have written.
    Damaged(String),
    Sqlite(rusqlite::Error),
    Server(postgres::Error),
    /// No connection was made; with no error, in time.
    Unreachable(Option<postgres::Error>),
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

impl From<postgres::Error> for Failure {
    fn from(error: postgres::Error) -> Self {
        Self::Server(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl Failure {
    pub fn is_constraint(&self) -> bool {
        match self {
            Self::Sqlite(error) => error.sqlite_error_code() == Some(ErrorCode::ConstraintViolation),
            Self::Server(error) => is_of_class(error, &["23"]),
            Self::Refused(_) | Self::Damaged(_) | Self::Unreachable(_) => false,
        }
    }

    pub fn is_lost_connection(&self) -> bool {
        matches!(self, Self::Server(error) if is_lost(error))
    }

    pub fn into_error(self, database: Option<&Path>) -> Error {
        let error = match self {
            Self::Refused(error) => return error,
            Self::Damaged(detail) => unusable(msg!("shop-damaged", detail = detail)),
            Self::Sqlite(failed) => of_file(&failed),
            Self::Server(failed) => server_errors::of_statement(&failed),
            Self::Unreachable(None) => Error::system(msg!("shop-server-silent")),
            Self::Unreachable(Some(failed)) => server_errors::of_connecting(&failed),
        };
        match database {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

pub(in crate::shop) fn unusable(cause: Message) -> Error {
    Error::input(cause).because_of(Trouble::UnusableDatabase)
}

fn of_file(failed: &rusqlite::Error) -> Error {
    let unwritable = |cause| Error::system(msg!("file-unwritable", cause = cause));
    match failed.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Error::system(msg!("shop-busy")),
        Some(ErrorCode::NotADatabase) => unusable(msg!("shop-foreign")),
        Some(ErrorCode::DiskFull) => unwritable(msg!("io-full")),
        Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => unwritable(msg!("io-denied")),
        Some(ErrorCode::CannotOpen | ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => {
            Error::system(msg!("file-unreadable", cause = failed.to_string()))
        }
        _ => unusable(msg!("shop-damaged", detail = failed.to_string())),
    }
}

pub(in crate::shop) fn require(holds: bool, cause: impl FnOnce() -> Message) -> Outcome<()> {
    if holds { Ok(()) } else { Err(cause().into()) }
}
