use std::fs;
use std::path::{Path, PathBuf};

use super::*;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn every_page_is_built_in() {
    for (folder, built_in) in
        [("guide/en", pages::ENGLISH), ("guide/ru", pages::RUSSIAN), ("reference", pages::REFERENCE)]
    {
        assert_eq!(in_project("docs").join(folder).read_dir().unwrap().count(), built_in.len(), "{folder}");
    }
}

#[test]
fn every_link_has_its_place() {
    let readme = Page { path: "README.md", text: include_str!("../../../../README.md") };
    for page in pages::all().chain([readme]) {
        for link in markup::links(page.text).filter(|link| !link.starts_with("http")) {
            let link = link.trim_start_matches("docs/");
            let is_found = Opened::linked(page, link).is_some()
                || page.picture(link).is_some()
                || link.ends_with(".json") && in_project("docs").join(page.path_of(link)).exists();
            assert!(is_found, "{}: {link}", page.path);
        }
    }
}

/// The kind of each line that is not plain text: a heading's level, a step's number, a table's row, a picture's file.
fn skeleton(page: Page) -> Vec<String> {
    let kind = |line: &str| match line.split(' ').next()? {
        "|" => Some("|".to_owned()),
        mark if mark.starts_with('#') || mark.len() == 2 && mark.ends_with('.') => Some(mark.to_owned()),
        mark if mark.starts_with("![") => line.rsplit('/').next().map(str::to_owned),
        _ => None,
    };
    page.text.lines().filter_map(kind).collect()
}

#[test]
fn the_two_guides_have_the_same_pages_headings_steps_and_pictures() {
    assert_eq!(pages::ENGLISH.len(), pages::RUSSIAN.len());
    for (english, russian) in pages::ENGLISH.iter().zip(pages::RUSSIAN) {
        assert_eq!(english.path.replace("/en/", "/ru/"), russian.path);
        assert_eq!(skeleton(*english), skeleton(*russian), "{}", russian.path);
    }
}

#[test]
fn every_bold_name_in_a_guide_is_a_text_of_the_window() {
    let bare = |text: &str| text.trim_end_matches(['…', '▾', ' ']).replace('’', "'");
    let mut unknown = Vec::new();
    for language in [Language::English, Language::Russian] {
        let files = in_project("assets/lang").join(language.code()).read_dir().unwrap();
        let catalogue: String = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        let texts: Vec<String> = catalogue.lines().filter_map(|line| Some(bare(line.split_once(" = ")?.1))).collect();
        for page in pages::guide(language) {
            let text = page.text.replace('\n', " ");
            let names = text.split("**").skip(1).step_by(2).flat_map(|bold| bold.split(" → "));
            unknown.extend(names.map(bare).filter(|name| !texts.contains(name)));
        }
    }
    assert!(unknown.is_empty(), "{unknown:?}");
}

#[test]
fn a_topic_opens_at_the_same_place_in_the_windows_language() {
    let opened = Opened::in_guide("blanking.md#shears", Language::Russian).unwrap();
    assert_eq!(opened.sections[opened.wanted.unwrap()].anchor, "гильотина");
    assert_eq!(Opened::in_guide("nest.md", Language::Ukrainian).unwrap().page.path, "guide/en/nest.md");
}
