//! A server's refusals in the user's words.
//!
//! They are worded from the error's code. Before a login the server writes in its own language and code page, and such
//! text cannot be read.

use std::error::Error as _;
use std::io;

use postgres::error::SqlState;
use rustls::CertificateError;

use crate::Error;
use crate::error::Trouble;
use crate::text::{Message, msg};

pub(super) fn is_of_class(error: &postgres::Error, classes: &[&str]) -> bool {
    error.code().is_some_and(|state| classes.iter().any(|class| state.code().starts_with(class)))
}

pub(super) fn is_lost(error: &postgres::Error) -> bool {
    error.is_closed() || io_error(error).is_some() || is_of_class(error, &["08", "57P", "25P03"])
}

/// The client tells the kind of its own errors only by their text.
pub(super) fn is_of_tls(error: &postgres::Error) -> bool {
    error.to_string().contains("TLS")
}

fn io_error(error: &postgres::Error) -> Option<&io::Error> {
    error.source()?.downcast_ref()
}

/// What the client or the system says, as opposed to the server.
fn own_detail(error: &postgres::Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}

pub(super) fn of_statement(failed: &postgres::Error) -> Error {
    if is_lost(failed) {
        return Error::system(msg!("shop-lost"));
    }
    Error::system(match failed.code() {
        Some(&SqlState::LOCK_NOT_AVAILABLE) => msg!("shop-busy"),
        Some(&SqlState::INSUFFICIENT_PRIVILEGE) => msg!("shop-no-right"),
        Some(&SqlState::READ_ONLY_SQL_TRANSACTION) => msg!("shop-server-read-only"),
        Some(&SqlState::DISK_FULL) => msg!("shop-server-full"),
        Some(&SqlState::DUPLICATE_TABLE) => msg!("shop-schema-in-use"),
        Some(state) => msg!("shop-server-refused", detail = state.code()),
        None => msg!("shop-server-refused", detail = own_detail(failed)),
    })
}

pub(super) fn of_connecting(failed: &postgres::Error) -> Error {
    let login_refused = |cause| Error::system(cause).because_of(Trouble::LoginRefused);
    match failed.code() {
        Some(&SqlState::INVALID_PASSWORD) => login_refused(msg!("shop-login-refused")),
        Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION) => login_refused(msg!("shop-login-not-admitted")),
        Some(&SqlState::INVALID_CATALOG_NAME) => Error::input(msg!("shop-no-database")),
        Some(&SqlState::INSUFFICIENT_PRIVILEGE) => Error::system(msg!("shop-no-right")),
        Some(&SqlState::TOO_MANY_CONNECTIONS) => Error::system(msg!("shop-server-crowded")),
        Some(&SqlState::CANNOT_CONNECT_NOW) => Error::system(msg!("shop-server-starting")),
        Some(state) => Error::system(msg!("shop-server-refused", detail = state.code())),
        None if own_detail(failed) == "password missing" => login_refused(msg!("shop-login-refused")),
        None if is_of_tls(failed) => Error::system(of_tls(failed)),
        None if io_error(failed).is_some_and(|error| error.kind() == io::ErrorKind::ConnectionRefused) => {
            Error::system(msg!("shop-port-closed"))
        }
        None => Error::system(msg!("shop-no-server", detail = own_detail(failed))),
    }
}

pub(super) fn of_tls(failed: &postgres::Error) -> Message {
    let Some(handshake) = io_error(failed) else { return msg!("shop-tls-not-offered") };
    let Some(rustls::Error::InvalidCertificate(fault)) = handshake.get_ref().and_then(|inner| inner.downcast_ref())
    else {
        return msg!("shop-tls-failed", detail = handshake.to_string());
    };
    match fault {
        CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. } => msg!("shop-tls-name"),
        CertificateError::Expired
        | CertificateError::ExpiredContext { .. }
        | CertificateError::NotValidYet
        | CertificateError::NotValidYetContext { .. } => msg!("shop-tls-dates"),
        _ => msg!("shop-tls-untrusted"),
    }
}
