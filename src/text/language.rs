use serde::{Deserialize, Serialize};

/// A language of the window, the messages and the documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Language {
    #[default]
    #[serde(rename = "en")]
    English,
    #[serde(rename = "ru")]
    Russian,
    #[serde(rename = "uk")]
    Ukrainian,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::English, Self::Russian, Self::Ukrainian];

    /// The operating system's language, or English where we do not speak it.
    pub fn of_system() -> Self {
        sys_locale::get_locale().and_then(|locale| Self::from_code(&locale)).unwrap_or_default()
    }

    /// Reads `ru`, `ru-RU`, `uk_UA.UTF-8` and the like.
    pub fn from_code(code: &str) -> Option<Self> {
        let primary = code.split(['-', '_', '.']).next()?;
        Self::ALL.into_iter().find(|language| language.code().eq_ignore_ascii_case(primary))
    }

    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::Russian => "ru",
            Self::Ukrainian => "uk",
        }
    }

    /// The language's name for itself.
    pub(crate) fn native_name(self) -> &'static str {
        match self {
            Self::English => "English",
            Self::Russian => "Русский",
            Self::Ukrainian => "Українська",
        }
    }

    /// A number with exactly `decimals` places and this language's decimal mark.
    pub(crate) fn fixed(self, value: f64, decimals: usize) -> String {
        let mut digits = format!("{value:.decimals$}");
        if digits.starts_with('-') && digits.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.')) {
            digits.remove(0);
        }
        if self == Self::English { digits } else { digits.replace('.', ",") }
    }

    /// A number with at most `decimals` places.
    pub(crate) fn number(self, value: f64, decimals: usize) -> String {
        let digits = self.fixed(value, decimals);
        if decimals == 0 { digits } else { digits.trim_end_matches('0').trim_end_matches(['.', ',']).to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_language() {
        assert_eq!(Language::Russian.number(1250.50, 3), "1250,5");
        assert_eq!(Language::English.number(100.0, 2), "100");
        assert_eq!(Language::English.fixed(-0.001, 1), "0.0");
    }

    #[test]
    fn locales_are_read_by_their_first_part() {
        assert_eq!(Language::from_code("uk_UA.UTF-8"), Some(Language::Ukrainian));
        assert_eq!(Language::from_code("de-DE"), None);
    }
}
