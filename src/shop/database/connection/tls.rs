//! Encrypting the connection to a server, with `sslmode` and `sslrootcert` as libpq means them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use postgres::config::SslMode;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::certificates::Verifier;
use crate::shop::database::failure::{Outcome, require};
use crate::text::msg;
use crate::{Error, files};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

/// Whose signature the server's certificate must bear.
#[derive(Clone, Debug, PartialEq)]
enum Root {
    System,
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Encryption {
    mode: Mode,
    /// With none, any certificate is taken.
    root: Option<Root>,
}

impl Encryption {
    pub fn new(mode: Option<&str>, root: Option<&str>) -> Outcome<Self> {
        let root = match root {
            Some("system") => Some(Root::System),
            Some(file) => Some(Root::File(file.into())),
            None => usual_root_file().map(Root::File),
        };
        let mode = match mode.map(str::to_lowercase).as_deref() {
            None if root == Some(Root::System) => Mode::VerifyFull,
            Some("disable") => Mode::Disable,
            Some("allow") => Mode::Allow,
            Some("prefer") | None => Mode::Prefer,
            Some("require") => Mode::Require,
            Some("verify-ca") => Mode::VerifyCa,
            Some("verify-full") => Mode::VerifyFull,
            Some(_) => return Err(msg!("shop-tls-mode").into()),
        };
        let root = match mode {
            Mode::VerifyFull => root.or(Some(Root::System)),
            Mode::Disable => None,
            _ => root,
        };
        // Anyone can get a certificate from a public authority, so without the server's name it proves nothing.
        let is_sound = match root {
            Some(Root::System) => mode == Mode::VerifyFull,
            Some(Root::File(_)) => true,
            None => mode != Mode::VerifyCa,
        };
        require(is_sound, || msg!("shop-tls-needs-root"))?;
        Ok(Self { mode, root })
    }

    /// How to connect, and how to try again if the server or its certificate will not have that.
    pub fn attempts(&self) -> (SslMode, Option<SslMode>) {
        match self.mode {
            Mode::Disable => (SslMode::Disable, None),
            Mode::Allow => (SslMode::Disable, Some(SslMode::Require)),
            Mode::Prefer => (SslMode::Prefer, Some(SslMode::Disable)),
            Mode::Require | Mode::VerifyCa | Mode::VerifyFull => (SslMode::Require, None),
        }
    }

    pub fn connector(&self) -> Outcome<MakeRustlsConnect> {
        let roots = match &self.root {
            Some(Root::System) => Some(rustls_native_certs::load_native_certs().certs),
            Some(Root::File(file)) => Some(certificates_in(file)?),
            None => None,
        };
        // It lacks post-quantum key exchange, which would take a far larger C library to build for Windows.
        #[allow(deprecated)]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let verifier = Verifier::new(roots, self.mode == Mode::VerifyFull, &provider);
        let config = rustls::ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .map_err(|error| Error::system(msg!("shop-tls-failed", detail = error.to_string())))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier))
            .with_no_client_auth();
        Ok(MakeRustlsConnect::new(config))
    }
}

/// Where libpq looks, if there is such a file.
fn usual_root_file() -> Option<PathBuf> {
    let folders = directories::BaseDirs::new()?;
    let folder =
        if cfg!(windows) { folders.config_dir().join("postgresql") } else { folders.home_dir().join(".postgresql") };
    Some(folder.join("root.crt")).filter(|file| file.exists())
}

/// PEM, or the one binary certificate that Windows exports.
fn certificates_in(file: &Path) -> Outcome<Vec<CertificateDer<'static>>> {
    let bytes = files::read(file)?;
    let mut found: Vec<CertificateDer> = CertificateDer::pem_slice_iter(&bytes).flatten().collect();
    if found.is_empty() {
        found.push(bytes.into());
    }
    if rustls::RootCertStore::empty().add_parsable_certificates(found.clone()).0 == 0 {
        return Err(Error::input(msg!("shop-tls-no-certificate")).in_file(file).into());
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_roots_serve_only_with_the_servers_name() {
        let checked = Encryption { mode: Mode::VerifyFull, root: Some(Root::System) };
        assert_eq!(Encryption::new(None, Some("system")).unwrap(), checked);
        for mode in ["allow", "prefer", "require", "verify-ca"] {
            assert!(Encryption::new(Some(mode), Some("system")).is_err(), "{mode}");
        }
    }

    #[test]
    fn a_root_file_that_is_missing_or_holds_no_certificate_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("root.crt");
        let refusal = || {
            let encryption = Encryption::new(Some("require"), file.to_str()).unwrap();
            encryption.connector().err().unwrap().into_error(None)
        };
        assert_eq!(refusal().cause().key(), "file-missing");
        std::fs::write(&file, "no certificate").unwrap();
        assert!(refusal().to_string().contains("root.crt") && refusal().cause().key() == "shop-tls-no-certificate");
    }
}
