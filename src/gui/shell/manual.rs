//! The manual, built into the program.

use egui::{CentralPanel, Panel, ScrollArea, Ui, vec2};
use egui_commonmark::{CommonMarkCache, CommonMarkViewer};

use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::text::{Language, tr};

macro_rules! pages {
    ($($name:literal)*) => { &[$((concat!($name, ".md"), include_str!(concat!("../../../docs/", $name, ".md")))),*] };
}

/// Each file's name and text, in the order of reading.
const PAGES: &[(&str, &str)] = pages!(
    "quick-start.ru" "parts.ru" "window" "parts" "orders" "formats" "drawings" "nesting" "routes" "posts" "verification" "bars" "coils"
    "shears" "stamping" "shop" "week" "week.ru" "queue" "metal" "floor.ru" "quotes" "tables" "reference-data" "norms" "database"
    "shop-commands" "files" "install" "limits" "library" "performance" "architecture"
);

/// The topics that have a page for those who read Russian.
const IN_RUSSIAN: [(&str, &str); 7] = [
    ("week.md", "week.ru.md"),
    ("week.md#a-folder-of-mixed-materials", "week.ru.md#папка-с-разными-материалами"),
    ("window.md", "quick-start.ru.md"),
    ("window.md#order", "quick-start.ru.md#1-заказ"),
    ("window.md#nest", "quick-start.ru.md#2-раскрой"),
    ("window.md#route", "quick-start.ru.md#3-маршрут"),
    ("window.md#output", "quick-start.ru.md#4-выпуск"),
];

/// A page, opened at a heading.
struct Opened {
    name: &'static str,
    /// Each from a heading on, with that heading's anchor.
    sections: Vec<(String, String)>,
    /// Until it has been scrolled to.
    anchor: Option<String>,
    cache: CommonMarkCache,
}

/// `topic` is a link as the manual writes them, such as `window.md#nest`.
pub(super) fn open(session: &mut Session, topic: &str) {
    let language = session.language;
    let translated = IN_RUSSIAN.iter().find(|(english, _)| *english == topic && language == Language::Russian);
    let Some(mut page) = Opened::at(translated.map_or(topic, |(_, russian)| russian), "") else { return };
    session.dialog(tr!(language, "menu-manual"), 1100.0, move |ui, _| {
        let mut followed = None;
        ui.allocate_ui(vec2(ui.available_width(), ui.ctx().content_rect().height() - 160.0), |ui| {
            Panel::left("pages").frame(egui::Frame::NONE).resizable(false).exact_size(250.0).show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| followed = contents(ui, page.name));
            });
            CentralPanel::default_margins().show(ui, |ui| followed = page.show(ui).or(followed.take()));
        });
        if let Some(next) = followed.and_then(|link| Opened::at(&link, page.name)) {
            page = next;
        }
        !widgets::foot(ui, |ui| {
            let is_closed = ui.add(widgets::primary(ui, &tr!(language, "window-close"))).clicked();
            ui.weak(tr!(language, "manual-in-english"));
            is_closed
        })
    });
}

/// Returns the page that is clicked.
fn contents(ui: &mut Ui, current: &str) -> Option<String> {
    let mut clicked = None;
    for (name, text) in PAGES {
        let title = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        if ui.add(egui::Button::selectable(*name == current, title).truncate()).clicked() {
            clicked = Some(name.to_string());
        }
    }
    clicked
}

impl Opened {
    /// `None` for a link that leads out of the manual. One with only an anchor stays on the page `from`.
    fn at(link: &str, from: &str) -> Option<Self> {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let (name, text) = PAGES.iter().find(|(name, _)| *name == if file.is_empty() { from } else { file })?;
        let mut cache = CommonMarkCache::default();
        for link in links(text) {
            cache.add_link_hook(link);
        }
        Some(Self { name, sections: sections(text), anchor: Some(anchor.to_owned()), cache })
    }

    /// Returns the link that is clicked.
    fn show(&mut self, ui: &mut Ui) -> Option<String> {
        let mut followed = None;
        ScrollArea::vertical().id_salt(self.name).auto_shrink(false).animated(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 14.0);
            // The viewer sets strong text in this colour, and in no other font.
            ui.visuals_mut().widgets.active.fg_stroke.color = Palette::of(ui.ctx()).good;
            for (number, (anchor, text)) in self.sections.iter().enumerate() {
                // A dialog's first pass only measures it.
                if self
                    .anchor
                    .take_if(|wanted| (wanted == anchor || wanted.is_empty()) && !ui.is_sizing_pass())
                    .is_some()
                {
                    ui.scroll_to_cursor(Some(egui::Align::TOP));
                }
                ui.push_id(number, |ui| CommonMarkViewer::new().show(ui, &mut self.cache, text));
                let clicked = self.cache.link_hooks().iter().find(|(_, is_clicked)| **is_clicked);
                followed = clicked.map(|(link, _)| link.clone()).or(followed.take());
                ui.add_space(10.0);
            }
        });
        followed
    }
}

fn links(text: &str) -> impl Iterator<Item = &str> {
    text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0))
}

/// Without pictures, and with each row of a table as an item of a list: the viewer does not wrap a table's cells.
/// Code is set line by line, as the button of its blocks needs a letter that our font lacks.
fn sections(text: &str) -> Vec<(String, String)> {
    let mut sections = Vec::<(String, String)>::new();
    let mut head = Vec::new();
    let mut is_code = false;
    for line in text.lines().filter(|line| !line.starts_with("![") && !line.starts_with("|-")) {
        is_code ^= line.starts_with("```");
        if line.starts_with('#') && !is_code {
            let title = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
            sections
                .push((title.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', ""), String::new()));
        }
        let Some((_, section)) = sections.last_mut() else { continue };
        match line.strip_prefix('|').and_then(|row| row.strip_suffix('|')) {
            _ if line.starts_with("```") => section.push('\n'),
            _ if is_code => *section += &format!("`{line}`  \n"),
            Some(row) if head.is_empty() => head = row.split(" | ").map(str::trim).collect(),
            Some(row) => *section += &item(&head, row),
            None => {
                head.clear();
                section.extend([line, "\n"]);
            }
        }
    }
    sections
}

fn item(head: &[&str], row: &str) -> String {
    let mut cells = row.split(" | ").map(|cell| cell.trim_matches([' ', '|'])).zip(head);
    let first = cells.next().map_or("", |(cell, _)| cell.trim_matches('*'));
    let named =
        |(cell, title): (&str, &&str)| if head.len() > 2 { format!("*{title}*: {cell}") } else { cell.to_owned() };
    let rest: Vec<String> = cells.filter(|(cell, _)| !cell.is_empty()).map(named).collect();
    format!("- **{first}**{}{}\n", if rest.is_empty() { "" } else { " — " }, rest.join("; ")).replace("\\|", "|")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_a_table_becomes_an_item_and_keeps_its_escaped_bars() {
        let page = sections("# Flags\n| flag | does |\n|---|---|\n| `--lang en\\|ru` | sets the language |\n");
        assert_eq!(page[0].1, "# Flags\n- **`--lang en|ru`** — sets the language\n");
    }

    #[test]
    fn every_page_is_built_in_and_every_link_has_its_place() {
        let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        let files = docs.read_dir().unwrap().filter(|file| file.as_ref().unwrap().path().is_file());
        assert_eq!(files.count(), PAGES.len());
        let written = PAGES.iter().flat_map(|(name, text)| links(text).map(move |link| (*name, link)));
        for (from, link) in written.chain(IN_RUSSIAN.iter().flat_map(|pair| [("", pair.0), ("", pair.1)])) {
            let has_place = |page: Opened| {
                page.sections.iter().any(|(own, _)| [Some(own.as_str()), Some("")].contains(&page.anchor.as_deref()))
            };
            let is_outside = || link.starts_with("http") || docs.join(link.split('#').next().unwrap()).exists();
            assert!(Opened::at(link, from).map_or_else(is_outside, has_place), "{from}: {link}");
        }
    }
}
