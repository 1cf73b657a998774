//! The manual's pages and pictures, built into the program under their paths in `docs`.

use crate::text::Language;

#[derive(Clone, Copy)]
pub(super) struct Page {
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! pages {
    ($folder:literal: $($name:literal)*) => {
        &[$(Page {
            path: concat!($folder, $name, ".md"),
            text: include_str!(concat!("../../../../docs/", $folder, $name, ".md")),
        }),*]
    };
}

macro_rules! guide {
    ($folder:literal) => {
        pages!($folder: "start" "order" "parts" "nest" "route" "output" "machines" "blanking" "shop" "week" "floor" "quotes" "backups")
    };
}

macro_rules! pictures {
    ($($name:literal)*) => {
        &[$(
            (concat!("images/en/", $name, ".png"), include_bytes!(concat!("../../../../docs/images/en/", $name, ".png"))),
            (concat!("images/ru/", $name, ".png"), include_bytes!(concat!("../../../../docs/images/ru/", $name, ".png"))),
        )*]
    };
}

/// Each in the order of reading.
pub(super) const ENGLISH: &[Page] = guide!("guide/en/");
pub(super) const RUSSIAN: &[Page] = guide!("guide/ru/");
pub(super) const GLOSSARY: &[Page] = pages!("": "glossary");
pub(super) const REFERENCE: &[Page] = pages!("reference/":
    "README" "files" "formats" "drawings" "orders" "parts" "nesting" "routes" "posts" "verification" "bars" "coils" "shears"
    "stamping" "shop" "week" "queue" "metal" "quotes" "norms" "tables" "reference-data" "shop-commands" "database" "install"
    "limits" "library" "performance" "architecture"
);

const PICTURES: &[(&str, &[u8])] =
    pictures!("order" "parts" "nest" "route" "output" "map" "machines" "bars" "stock" "week" "queue");

/// There is no guide in Ukrainian.
pub(super) fn guide(language: Language) -> &'static [Page] {
    if language == Language::Russian { RUSSIAN } else { ENGLISH }
}

pub(super) fn all() -> impl Iterator<Item = Page> {
    [ENGLISH, RUSSIAN, GLOSSARY, REFERENCE].into_iter().flatten().copied()
}

impl Page {
    pub fn title(self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// The page that a link on this one leads to; `None` if it leads out of the manual.
    pub fn linked(self, file: &str) -> Option<Self> {
        let path = self.path_of(file);
        all().find(|page| page.path == path)
    }

    /// The bytes of a PNG file that this page shows.
    pub fn picture(self, file: &str) -> Option<&'static [u8]> {
        let path = self.path_of(file);
        PICTURES.iter().find(|(own, _)| *own == path).map(|(_, bytes)| *bytes)
    }

    /// No file means this page.
    pub fn path_of(self, file: &str) -> String {
        if file.is_empty() {
            return self.path.to_owned();
        }
        let mut steps: Vec<&str> = self.path.split('/').collect();
        steps.pop();
        for step in file.split('/') {
            if step == ".." {
                steps.pop();
            } else {
                steps.push(step);
            }
        }
        steps.join("/")
    }
}
