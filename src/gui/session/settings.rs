//! What the window remembers from one run to the next.

use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use crate::model::Job;
use crate::text::Language;
use crate::{Result, files};

const RECENT_FILES: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::gui) struct Settings {
    /// `None` follows the system.
    pub language: Option<Language>,
    /// `None` follows the system.
    pub dark: Option<bool>,
    pub zoom: f32,
    /// What a solver may take.
    pub seconds: u32,
    pub own_file_dialog: bool,
    /// Where the last file was chosen.
    pub folder: Option<PathBuf>,
    /// The same for programs, maps and other output.
    pub output_folder: Option<PathBuf>,
    pub recent: Vec<PathBuf>,
    /// The material, sheets and machine of the last order nested, without its parts: the next one starts from them.
    pub last_setup: Option<Job>,
    /// `None` is the user's own database.
    pub shop: Option<ShopPlace>,
    pub usb: UsbChoice,
}

/// How programs were last saved to a drive. At most one of the places is set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::gui) struct UsbChoice {
    pub drive: Option<PathBuf>,
    pub folder: Option<PathBuf>,
    pub with_map: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::gui) enum ShopPlace {
    File(PathBuf),
    Server(ServerAddress),
}

/// It has no password, since it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::gui) struct ServerAddress {
    pub host: String,
    pub port: u16,
    pub database: String,
    pub user: String,
    /// If the server's certificate is to be checked: the file of the root certificate, or nothing for the system's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub root_certificate: Option<String>,
}

impl ServerAddress {
    /// Not if a field is empty, or a whole address, perhaps with a password, has been pasted into one.
    pub fn is_sound(&self) -> bool {
        let is_name = |name: &String| !name.trim().is_empty() && !name.contains(['/', '=']);
        [&self.host, &self.database, &self.user].into_iter().all(is_name)
            && !self.host.contains('@')
            && !self.user.contains(':')
    }
}

impl ShopPlace {
    /// As `--db` takes it.
    pub fn address(&self, password: &str) -> PathBuf {
        let ServerAddress { host, port, database, user, root_certificate } = match self {
            Self::File(file) => return file.clone(),
            Self::Server(server) => server,
        };
        let escaped = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
        let secret = if password.is_empty() { String::new() } else { format!(":{}", escaped(password)) };
        let [user, host, database] = [user, host, database].map(|name| escaped(name.trim()));
        let tls = match root_certificate.as_deref().map(|file| file.trim().trim_matches('"')) {
            None => String::new(),
            Some("") => "?sslrootcert=system&sslmode=verify-full".to_owned(),
            Some(file) => format!("?sslrootcert={}&sslmode=verify-full", escaped(file)),
        };
        format!("postgres://{user}{secret}@{host}:{port}/{database}{tls}").into()
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            language: None,
            dark: None,
            zoom: 1.0,
            seconds: 10,
            own_file_dialog: false,
            folder: None,
            output_folder: None,
            recent: Vec::new(),
            last_setup: None,
            shop: None,
            usb: UsbChoice::default(),
        }
    }
}

impl Settings {
    /// A missing or damaged file gives the defaults.
    pub(in crate::gui) fn load(file: &Path) -> Self {
        let read: Self =
            files::read(file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        Self { zoom: read.zoom.clamp(0.5, 3.0), seconds: read.seconds.max(1), ..read }
    }

    pub(in crate::gui) fn store(&self, file: &Path) -> Result<()> {
        file.parent().map_or(Ok(()), files::create_folder)?;
        // Only a path that is not Unicode can fail to serialise; the old settings then stay.
        serde_json::to_vec_pretty(self).map_or(Ok(()), |bytes| files::write(file, &bytes))
    }

    pub(in crate::gui) fn apply(&self, context: &egui::Context) {
        context.options_mut(|options| options.fallback_theme = egui::Theme::Light);
        context.set_theme(
            self.dark.map_or(egui::ThemePreference::System, |dark| egui::Theme::from_dark_mode(dark).into()),
        );
        context.set_zoom_factor(self.zoom);
    }

    pub(in crate::gui) fn remember(&mut self, file: &Path) {
        let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        self.recent.retain(|known| *known != file);
        self.recent.insert(0, file);
        self.recent.truncate(RECENT_FILES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Settings that fail to read give way to the defaults without a word, so only a test would notice.
    #[test]
    fn stored_settings_open_whole() {
        let settings =
            Settings::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-4/settings.json"));
        assert_eq!((settings.language, settings.recent.len()), (Some(Language::Ukrainian), 2));
        assert_eq!(settings.usb, UsbChoice { drive: None, folder: Some("programs".into()), with_map: true });
        assert_eq!(settings.shop.unwrap().address(""), Path::new("postgres://technologist@localhost:5432/shop"));
        let cutting = settings.last_setup.unwrap().cutting.unwrap();
        assert_eq!(cutting.technology.unwrap().current, Some(105.0));
    }

    #[test]
    fn a_stored_server_keeps_its_root_certificate() {
        let settings =
            Settings::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-8/settings.json"));
        let address = settings.shop.unwrap().address("").display().to_string();
        assert!(address.ends_with("/shop?sslrootcert=C%3A%5Ccerts%5Croot%2Ecrt&sslmode=verify-full"), "{address}");
        assert!(settings.last_setup.unwrap().looked_up.is_some());
    }
}
