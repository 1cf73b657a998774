//! The embedded Fluent files, one for each area of the product in each language.

use std::sync::OnceLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};

use super::Language;

macro_rules! area {
    ($name:literal) => {
        [
            include_str!(concat!("../../assets/lang/en/", $name, ".ftl")),
            include_str!(concat!("../../assets/lang/ru/", $name, ".ftl")),
            include_str!(concat!("../../assets/lang/uk/", $name, ".ftl")),
        ]
    };
}

const AREAS: &[[&str; 3]] = &[
    area!("blanking"),
    area!("cli"),
    area!("common"),
    area!("editing"),
    area!("formats"),
    area!("heat"),
    area!("import"),
    area!("intake"),
    area!("planner"),
    area!("post"),
    area!("registers"),
    area!("report"),
    area!("shop"),
    area!("store"),
    area!("week"),
    area!("window"),
];

fn bundle(language: Language) -> &'static FluentBundle<FluentResource> {
    static BUNDLES: [OnceLock<FluentBundle<FluentResource>>; 3] = [const { OnceLock::new() }; 3];
    BUNDLES[language as usize].get_or_init(|| {
        let mut bundle = FluentBundle::new_concurrent(language.code().parse().into_iter().collect());
        // Isolation marks show as boxes in the window and in consoles.
        bundle.set_use_isolating(false);
        for area in AREAS {
            let source = area[language as usize].to_owned();
            bundle.add_resource_overriding(FluentResource::try_new(source).unwrap_or_else(|(partial, _)| partial));
        }
        bundle
    })
}

/// A key that this version does not know, as in a file from another version, stands for itself.
pub(super) fn format(language: Language, key: &str, arguments: &FluentArgs) -> String {
    let bundle = bundle(language);
    match bundle.get_message(key).and_then(|message| message.value()) {
        Some(pattern) => bundle.format_pattern(pattern, Some(arguments), &mut Vec::new()).into_owned(),
        None => key.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};
    use std::path::Path;

    use super::*;

    fn word(text: &str) -> &str {
        text.split(|c: char| !(c.is_ascii_alphanumeric() || c == '-' || c == '_')).next().unwrap()
    }

    /// Every key of a language, with the arguments that its text uses.
    fn entries(language: Language) -> BTreeMap<&'static str, BTreeSet<&'static str>> {
        let mut entries = BTreeMap::new();
        for area in AREAS {
            let source = area[language as usize];
            assert!(FluentResource::try_new(source.to_owned()).is_ok(), "bad syntax in {}", &source[..40]);
            let mut key = "";
            for line in source.lines() {
                if line.starts_with(|c: char| c.is_ascii_lowercase()) {
                    key = word(line);
                    assert!(entries.insert(key, BTreeSet::new()).is_none(), "{key} is defined twice");
                }
                entries.get_mut(key).unwrap().extend(line.split("{ $").skip(1).map(word));
            }
        }
        entries
    }

    fn sources(folder: &Path) -> String {
        let read = |path: &Path| if path.is_dir() { sources(path) } else { std::fs::read_to_string(path).unwrap() };
        let code = folder.read_dir().unwrap().map(|entry| read(&entry.unwrap().path())).collect::<String>();
        code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn all_languages_have_the_same_keys_and_arguments() {
        let english = entries(Language::English);
        for language in [Language::Russian, Language::Ukrainian] {
            let other = entries(language);
            let differing: Vec<_> =
                english.keys().chain(other.keys()).filter(|key| english.get(*key) != other.get(*key)).collect();
            assert!(differing.is_empty(), "{language:?} differs in {differing:?}");
        }
    }

    #[test]
    fn the_code_and_the_catalogue_use_the_same_keys() {
        let code = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        let english = entries(Language::English);
        let calls = [concat!("msg", "!("), concat!("tr", "!(")].into_iter().flat_map(|call| code.match_indices(call));
        let missing: BTreeSet<_> = calls
            .filter(|(at, _)| !code[..*at].ends_with(|c: char| c.is_alphanumeric() || c == '_'))
            .map(|(at, call)| &code[at + call.len()..])
            .filter_map(|rest| rest.split_once('"').filter(|(before, _)| !before.contains('$')))
            .map(|(_, key)| word(key))
            .filter(|key| !english.contains_key(key))
            .collect();
        assert!(missing.is_empty(), "no text for {missing:?}");
        let unused: Vec<_> = english.keys().filter(|key| !code.contains(&format!("\"{key}\""))).collect();
        assert!(unused.is_empty(), "never shown: {unused:?}");
    }
}
