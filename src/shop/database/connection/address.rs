//! The address of a server. It is shown only through its parts, so its password cannot reach a message.

use std::fmt;
use std::sync::LazyLock;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use postgres::Config;
use postgres::config::Host;
use regex_lite::Regex;

use super::tls::Encryption;
use crate::shop::database::failure::{Outcome, require};
use crate::text::msg;

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(8);
const SCHEMES: [&str; 2] = ["postgres", "postgresql"];
const USUAL_PORT: u16 = 5432;
/// libpq's options for TLS that we have no way to honour.
const UNSUPPORTED: [&str; 5] = ["sslcert", "sslkey", "sslpassword", "sslcrl", "sslcrldir"];

#[derive(Clone)]
pub(in crate::shop) struct Address {
    pub(super) config: Config,
    pub(super) encryption: Encryption,
}

/// Whether it is meant as a server's address, well or badly written. Such a text never names a file.
pub(crate) fn looks_like_address(name: &str) -> bool {
    static SIGNS: LazyLock<Option<Regex>> = LazyLock::new(|| {
        let signs = [
            // A scheme, as opposed to the letter of a drive.
            r"^[^/\\]*[a-z0-9]{2}:[/\\]",
            r"^\W*postgres\w*(:|//)",
            // A login with its password, or a host with its port.
            r"^[^/\\]{2,}:[^\\]*@",
            r"^[^/\\ ]{2,}:\d+(/|\W*$)",
            // Keywords, as libpq and ODBC write them.
            r"^\W*(host|hostaddr|server|port|dbname|database|user)\s*=",
            r"(password|pwd)\s*=",
        ];
        Regex::new(&format!("(?i){}", signs.join("|"))).ok()
    });
    SIGNS.as_ref().is_some_and(|signs| signs.is_match(name))
}

impl Address {
    /// No error repeats any of the text, since a password may be anywhere in a mistyped address.
    pub fn parse(text: &str) -> Outcome<Self> {
        let malformed = || msg!("shop-bad-address");
        let (scheme, rest) = text.split_once("://").ok_or_else(malformed)?;
        let (login, rest) = rest.split_at(rest.find('@').map_or(0, |at| at + 1));
        let user = login.split(':').next().unwrap_or_default();
        let is_login = !user.contains(['/', '?', '=']) && !login.contains("password=");
        let (place, options) = rest.split_once('?').unwrap_or((rest, ""));
        let is_place = !rest.contains('@') && !place.contains('=');
        require(SCHEMES.contains(&scheme.to_lowercase().as_str()) && is_login && is_place, malformed)?;

        let mut mode = variable("PGSSLMODE");
        let mut root = variable("PGSSLROOTCERT");
        let mut others = Vec::new();
        for option in options.split('&').filter(|option| !option.is_empty()) {
            let (name, value) = option.split_once('=').ok_or_else(malformed)?;
            let [name, value] = [name, value].map(|word| percent_decode_str(word).decode_utf8_lossy().into_owned());
            match name.to_lowercase().as_str() {
                "sslmode" => mode = Some(value),
                "ssl" if value == "true" => mode = Some("require".into()),
                "sslrootcert" => root = Some(value).filter(|file| !file.is_empty()),
                name if UNSUPPORTED.contains(&name) => return Err(msg!("shop-tls-option", option = name).into()),
                _ => others.push(option),
            }
        }
        let url = format!("postgres://{login}{place}?{}", others.join("&"));
        let mut config: Config = url.parse().map_err(|_| malformed())?;
        require(!config.get_hosts().is_empty(), malformed)?;
        complete(&mut config);
        // A socket of this computer is never encrypted.
        if config.get_hosts().iter().all(|host| !matches!(host, Host::Tcp(_))) {
            mode = Some("disable".into());
            root = None;
        }
        Ok(Self { encryption: Encryption::new(mode.as_deref(), root.as_deref())?, config })
    }

    /// `host:5432/database`: the same for every login and every spelling of the options, and for no other shop.
    pub fn identity(&self) -> String {
        let ports = self.config.get_ports();
        let mut hosts = Vec::new();
        for (number, host) in self.config.get_hosts().iter().enumerate() {
            let port = ports.get(number).or(ports.last()).unwrap_or(&USUAL_PORT);
            hosts.push(match host {
                Host::Tcp(name) if name.contains(':') => format!("[{name}]:{port}"),
                Host::Tcp(name) => format!("{}:{port}", name.to_lowercase()),
                #[cfg(unix)]
                Host::Unix(folder) => format!("{}:{port}", folder.display()),
            });
        }
        // With no name, the server takes the database that is called as the user.
        let database = self.config.get_dbname().or(self.config.get_user()).unwrap_or_default();
        format!("{}/{database}", hosts.join(","))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let login = self.config.get_user().map(|user| format!("{user}@")).unwrap_or_default();
        write!(formatter, "postgres://{login}{}", self.identity())
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn complete(config: &mut Config) {
    if config.get_password().is_none()
        && let Some(password) = variable("PGPASSWORD")
    {
        config.password(password);
    }
    if config.get_user().is_none()
        && let Some(user) = variable("PGUSER")
    {
        config.user(&user);
    }
    // A cable that is pulled out is noticed within half a minute.
    config.keepalives_idle(Duration::from_secs(10)).keepalives_interval(Duration::from_secs(2));
    config.tcp_user_timeout(Duration::from_secs(30)).connect_timeout(CONNECT_TIMEOUT);
    config.application_name("Raskroy");
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        let error = Address::parse(text).err().unwrap().into_error(None);
        assert!(!error.to_string().contains("cret"), "{error}");
        error.cause().key().to_owned()
    }

    #[test]
    fn a_mistyped_address_is_no_file_and_is_refused_without_a_word_of_it() {
        for text in [
            "postgress://a:secret@host/shop",
            "postgres:/a:secret@host",
            "postgres//a:secret@host",
            "jdbc:postgresql://host/shop",
            "RASKROY_DB=postgres://a:secret@host/shop",
            "host=h password=secret",
            "host=h dbname=shop",
            "Server=h;Pwd=secret",
            "anna:secret@host/shop",
            "server:5432/shop",
            "postgres://a:se@cret@host",
            "postgres://host:5432/shop?password=se@cret",
            "postgres://a@host/shop;password=secret",
            "postgres://a:secret/shop",
        ] {
            assert!(looks_like_address(text), "{text}");
            assert_eq!(refusal(text), "shop-bad-address", "{text}");
        }
        assert_eq!(refusal("postgres://a@host/shop?sslmode=secret"), "shop-tls-mode");
        assert_eq!(refusal("postgres://a@host/shop?sslpassword=secret"), "shop-tls-option");
    }

    #[test]
    fn the_names_of_files_are_not_taken_for_addresses() {
        for name in ["C://shop/a@b.db", r"C:\a@b.db", r"\\?\C:\shop.db", "a@b/shop.db", "shop 10:30.db", "postgres.db"]
        {
            assert!(!looks_like_address(name), "{name}");
        }
    }

    #[test]
    fn an_address_shows_its_user_and_its_database_however_they_were_written() {
        for text in [
            "postgres://ivan:s:e%40c/r?et@Host/shop",
            "POSTGRESQL://ivan@host:5432/shop?password=secret&sslmode=require",
            "postgres://host/?dbname=shop&user=ivan",
        ] {
            assert_eq!(Address::parse(text).unwrap().to_string(), "postgres://ivan@host:5432/shop");
        }
    }
}
