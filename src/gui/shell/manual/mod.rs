//! The manual in the window: the guide in the user's language, the glossary and the reference.

mod markup;
mod pages;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use egui::{CentralPanel, ColorImage, Panel, ScrollArea, TextureHandle, TextureOptions, Ui, vec2};
use egui_commonmark::{CommonMarkCache, CommonMarkViewer};

use self::markup::Section;
use self::pages::Page;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::text::{Language, tr};

/// A page, opened at a heading.
struct Opened {
    page: Page,
    sections: Vec<Section>,
    /// The number of a section, until it has been scrolled to.
    wanted: Option<usize>,
    cache: CommonMarkCache,
    pictures: HashMap<String, Option<TextureHandle>>,
}

/// `topic` is a place in the English guide, such as `blanking.md#coils`.
pub(super) fn open(session: &mut Session, topic: &str) {
    let language = session.language;
    let Some(mut opened) = Opened::in_guide(topic, language) else { return };
    session.dialog(tr!(language, "menu-manual"), 1100.0, move |ui, _| {
        let mut next = None;
        ui.allocate_ui(vec2(ui.available_width(), ui.ctx().content_rect().height() - 160.0), |ui| {
            Panel::left("pages").frame(egui::Frame::NONE).resizable(false).exact_size(250.0).show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    next = contents(ui, opened.page, language).map(|page| Opened::new(page, 0));
                });
            });
            CentralPanel::default_margins().show(ui, |ui| {
                if let Some(link) = opened.show(ui) {
                    next = Opened::linked(opened.page, &link);
                }
            });
        });
        if let Some(next) = next {
            opened = next;
        }
        !widgets::foot(ui, |ui| ui.add(widgets::primary(ui, &tr!(language, "window-close"))).clicked())
    });
}

/// Returns the page that is clicked.
fn contents(ui: &mut Ui, current: Page, language: Language) -> Option<Page> {
    let mut clicked = None;
    let mut list = |ui: &mut Ui, pages: &[Page]| {
        for &page in pages {
            if ui.add(egui::Button::selectable(page.path == current.path, page.title()).truncate()).clicked() {
                clicked = Some(page);
            }
        }
    };
    list(ui, pages::guide(language));
    list(ui, pages::GLOSSARY);
    if language == Language::Ukrainian {
        ui.collapsing(Language::Russian.native_name(), |ui| list(ui, pages::RUSSIAN));
    }
    ui.collapsing(tr!(language, "manual-reference"), |ui| list(ui, pages::REFERENCE));
    clicked
}

impl Opened {
    fn new(page: Page, section: usize) -> Self {
        let mut cache = CommonMarkCache::default();
        for link in markup::links(page.text) {
            cache.add_link_hook(link);
        }
        Self { page, sections: markup::sections(page.text), wanted: Some(section), cache, pictures: HashMap::new() }
    }

    /// `None` for a link that leads to no place in the manual.
    fn linked(from: Page, link: &str) -> Option<Self> {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let page = from.linked(file)?;
        let sections = markup::sections(page.text);
        let section = sections.iter().position(|section| anchor.is_empty() || section.anchor == anchor)?;
        Some(Self::new(page, section))
    }

    /// The guides have the same pages and headings in the same order.
    fn in_guide(topic: &str, language: Language) -> Option<Self> {
        let english = Self::linked(pages::ENGLISH[0], topic)?;
        let number = pages::ENGLISH.iter().position(|page| page.path == english.page.path)?;
        Some(Self::new(pages::guide(language)[number], english.wanted?))
    }

    /// Returns the link that is clicked.
    fn show(&mut self, ui: &mut Ui) -> Option<String> {
        let mut followed = None;
        ScrollArea::vertical().id_salt(self.page.path).auto_shrink(false).animated(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 14.0);
            // The viewer sets strong text in this colour, and in no other font.
            ui.visuals_mut().widgets.active.fg_stroke.color = Palette::of(ui.ctx()).good;
            let mut prose = |ui: &mut Ui, id: (usize, bool), text: &str| {
                ui.push_id(id, |ui| CommonMarkViewer::new().show(ui, &mut self.cache, text));
                if let Some((link, _)) = self.cache.link_hooks().iter().find(|(_, is_clicked)| **is_clicked) {
                    followed = Some(link.clone());
                }
                ui.add_space(10.0);
            };
            for (number, section) in self.sections.iter().enumerate() {
                // A dialog's first pass only measures it.
                if self.wanted == Some(number) && !ui.is_sizing_pass() {
                    self.wanted = None;
                    ui.scroll_to_cursor(Some(egui::Align::TOP));
                }
                prose(ui, (number, false), &section.text);
                if let Some((file, after)) = &section.picture {
                    let loaded = self.pictures.entry(file.clone()).or_insert_with(|| texture(ui, self.page, file));
                    if let Some(texture) = loaded {
                        let size = texture.size_vec2() * (ui.available_width() / texture.size_vec2().x).min(1.0);
                        let frame = egui::Frame::NONE.stroke(ui.visuals().window_stroke);
                        frame.show(ui, |ui| ui.image((texture.id(), size - vec2(2.0, 2.0))));
                    }
                    prose(ui, (number, true), after);
                }
            }
        });
        followed
    }
}

fn texture(ui: &Ui, page: Page, file: &str) -> Option<TextureHandle> {
    let picture = eframe::icon_data::from_png_bytes(page.picture(file)?).ok()?;
    Some(ui.ctx().load_texture(file, ColorImage::from(picture), TextureOptions::LINEAR))
}
