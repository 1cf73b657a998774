//! What the window shows until a document is open.

use egui::{Button, CentralPanel, RichText, ScrollArea, Ui, vec2};

use super::areas;
use crate::gui::common::drawings;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, Workspace, widgets};
use crate::model::Plan;
use crate::text::{Language, tr};

#[derive(Default)]
pub(super) struct StartPage {
    logo: Option<egui::TextureHandle>,
}

impl Workspace for StartPage {
    fn topic(&self, _: &Session) -> &'static str {
        "start.md"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        CentralPanel::default_margins().show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                let width = ui.available_width().min(980.0);
                ui.add_space(((ui.ctx().content_rect().height() - 640.0) / 2.5).max(8.0));
                ui.horizontal(|ui| {
                    ui.add_space((ui.available_width() - width) / 2.0);
                    ui.vertical(|ui| {
                        ui.set_width(width - 12.0);
                        self.title(ui, session);
                        ui.add_space(18.0);
                        ui.spacing_mut().item_spacing.x = 28.0;
                        ui.columns_const(|[left, right]| {
                            kinds(left, session);
                            files(right, session);
                        });
                    });
                });
            });
        });
    }
}

impl StartPage {
    fn title(&mut self, ui: &mut Ui, session: &mut Session) {
        let logo = self.logo.get_or_insert_with(|| {
            ui.ctx().load_texture("logo", egui::ColorImage::from(theme::icon()), Default::default())
        });
        ui.horizontal(|ui| {
            ui.add(egui::Image::new(&*logo).fit_to_exact_size(vec2(56.0, 56.0)).alt_text("Raskroy"));
            ui.add_space(6.0);
            ui.vertical(|ui| {
                ui.label(theme::bold("Raskroy").size(28.0));
                ui.weak(tr!(session.language, "window-tagline"));
            });
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                for language in Language::ALL.into_iter().rev() {
                    if ui.selectable_label(session.language == language, language.native_name()).clicked() {
                        session.language = language;
                        session.settings.language = Some(language);
                    }
                }
            });
        });
    }
}

fn card(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let palette = Palette::of(ui.ctx());
    egui::Frame::new()
        .fill(palette.bar)
        .stroke((1.0, palette.line))
        .corner_radius(8)
        .inner_margin(egui::Margin::symmetric(14, 10))
        .show(ui, |ui| {
            ui.take_available_width();
            ui.spacing_mut().item_spacing.x = 6.0;
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), contents);
        });
    ui.add_space(3.0);
}

fn kinds(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    for offer in areas::offers(language) {
        card(ui, |ui| {
            ui.horizontal(|ui| {
                ui.label(theme::bold(&offer.name).size(15.0));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    let mut button =
                        |text: String| ui.button(&text).accessible_name(format!("{text}: {}", offer.name)).clicked();
                    if button(tr!(language, "window-example")) {
                        session.background(move || (offer.example)(language), Session::open_plan);
                    }
                    if button(tr!(language, "window-new-order")) {
                        session.open_plan(Plan::new((offer.blank)(session)));
                    }
                });
            });
            ui.weak(&offer.about);
        });
    }
}

fn files(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    card(ui, |ui| {
        ui.label(theme::bold(tr!(language, "window-start-drawings")).size(15.0));
        ui.weak(tr!(language, "window-start-advice"));
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            drawings::drawing_buttons(ui, session);
            if ui.add(widgets::plain(&tr!(language, "menu-open"))).clicked() {
                session.choose_and_open();
            }
        });
    });
    card(ui, |ui| {
        ui.label(theme::bold(tr!(language, "week-start-title")).size(15.0));
        ui.weak(tr!(language, "week-start-advice"));
        ui.add_space(4.0);
        if ui.add(widgets::plain(&tr!(language, "week-start"))).clicked() {
            areas::open_week(session);
        }
    });
    card(ui, |ui| {
        ui.label(theme::bold(tr!(language, "window-recent")).size(15.0));
        if session.settings.recent.is_empty() {
            ui.weak(tr!(language, "window-no-recent"));
        }
        for path in session.settings.recent.clone() {
            let name = RichText::new(path.file_name().unwrap_or_default().to_string_lossy())
                .color(Palette::of(ui.ctx()).accent);
            if ui
                .add(Button::new(name).frame_when_inactive(false).truncate())
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                session.open_files(vec![path]);
            }
        }
    });
}
