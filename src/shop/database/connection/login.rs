//! Logging in to a server, with or without encryption as the address asks.

use std::sync::mpsc;

use postgres::Client;
use postgres::config::SslMode;
use postgres::error::SqlState;

use super::address::{Address, CONNECT_TIMEOUT};
use crate::shop::database::failure::{Failure, Outcome, require};
use crate::shop::database::server_errors;
use crate::text::{Message, msg};

/// The oldest PostgreSQL that the shop's tests have passed on.
const LEAST_VERSION: u32 = 12;

/// `version` is as the server states it, such as `15.4 (Debian 15.4-1)`.
pub(super) fn require_version(version: &str) -> Outcome<()> {
    let found = version.split(' ').next().unwrap_or_default();
    let major = found.split(|letter: char| !letter.is_ascii_digit()).next().and_then(|major| major.parse::<u32>().ok());
    require(major.is_none_or(|major| major >= LEAST_VERSION), || {
        msg!("shop-server-old", found = found, least = LEAST_VERSION)
    })
}

/// With the client comes a notice, if encryption was tried and given up.
pub(super) fn log_in(address: &Address) -> Outcome<(Client, Option<Message>)> {
    let (first, second) = address.encryption.attempts();
    let refusal = match attempt(address, first) {
        Ok(client) => return Ok((client, None)),
        Err(Failure::Unreachable(Some(refusal))) => refusal,
        Err(failure) => return Err(failure),
    };
    if let Some(second) = second
        && is_about_encryption(&refusal)
    {
        match attempt(address, second) {
            Ok(client) if server_errors::is_of_tls(&refusal) => {
                return Ok((client, Some(msg!("shop-tls-given-up", cause = server_errors::of_tls(&refusal)))));
            }
            Err(Failure::Unreachable(Some(again))) if is_about_encryption(&again) => {}
            other => return other.map(|client| (client, None)),
        }
    }
    Err(Failure::Unreachable(Some(refusal)))
}

/// Whether the other way might do. A server may admit a user only with TLS, or only without it.
fn is_about_encryption(refusal: &postgres::Error) -> bool {
    server_errors::is_of_tls(refusal) || refusal.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION)
}

fn attempt(address: &Address, mode: SslMode) -> Outcome<Client> {
    let connector = address.encryption.connector()?;
    let mut config = address.config.clone();
    config.ssl_mode(mode);
    let (sender, receiver) = mpsc::channel();
    // The client's own time-out ends once the port answers, and what answers may be no PostgreSQL.
    let _ = std::thread::Builder::new().spawn(move || drop(sender.send(config.connect(connector))));
    let connected = receiver.recv_timeout(CONNECT_TIMEOUT).map_err(|_| Failure::Unreachable(None))?;
    connected.map_err(|error| Failure::Unreachable(Some(error)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_server_is_refused_with_both_versions() {
        let refusal = require_version("9.6.24 (Debian 9.6.24-1)").unwrap_err().into_error(None).to_string();
        assert!(refusal.contains("9.6.24") && refusal.contains(&LEAST_VERSION.to_string()), "{refusal}");
        assert!(require_version("18beta1").is_ok());
    }
}
