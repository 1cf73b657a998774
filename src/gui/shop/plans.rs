//! The selected plan of the archive: its layouts and figures, and what can still be done with it.

use std::sync::Arc;

use egui::{CentralPanel, Panel, Sense, Ui, vec2};

use super::store::{self, About};
use super::{booking, spoilage, table};
use crate::gui::canvas::{self, Canvas, Scene};
use crate::gui::session::Asked;
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::model::Plan;
use crate::report::{blanking, layout_picture};
use crate::shop::register::PlanState;
use crate::shop::{Grid, Subject};
use crate::text::{Language, tr};

#[derive(Default)]
pub(super) struct Details {
    tab: usize,
    layout: usize,
    plan: Asked<String, Arc<Plan>>,
    picture: Cached<(String, usize), (Scene, Canvas)>,
    thumbnails: Cached<String, Vec<Cached<(), Scene>>>,
    statement: Asked<(String, usize), Grid>,
}

impl Details {
    /// `outdated` names the parts that have been changed since it was made.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, number: &str, state: PlanState, outdated: Option<&str>) {
        let language = session.language;
        let plan = self.plan.get(session, number.to_owned(), |shop, number| shop.archive().plan(number).map(Arc::new));
        let Some(plan) = plan.and_then(|plan| store::shown(ui, plan)).cloned() else { return };
        if let Some(parts) = outdated {
            let text = widgets::sentence(&tr!(language, "shop-plan-outdated", plan = number, parts = parts));
            widgets::banner(ui, theme::Palette::of(ui.ctx()).fault, |ui| ui.label(text));
        }
        ui.horizontal_wrapped(|ui| {
            if ui.add(widgets::primary(ui, &tr!(language, "store-open-plan"))).clicked() {
                session.open_plan((*plan).clone());
            }
            let is_booked = state.is_waiting() || state.is_begun();
            if !is_booked && ui.button(tr!(language, "store-reserve")).clicked() {
                booking::release(session, plan.clone());
            }
            if state != PlanState::Accepted && ui.button(tr!(language, "store-accept")).clicked() {
                booking::ask_to_accept(session, plan.clone());
            }
            if state.is_begun() {
                spoilage::button(ui, session, number);
            }
            let undo = if state.is_begun() { tr!(language, "store-reverse") } else { tr!(language, "store-release") };
            if is_booked && ui.button(&undo).clicked() {
                let question = tr!(language, "store-reverse-question", plan = number);
                let number = number.to_owned();
                store::confirm(session, question, undo, move |shop| shop.reverse(&number));
            }
            About::Plan(plan.clone()).documents_menu(ui, session);
            ui.separator();
            ui.label(theme::bold(number));
            let mut names =
                vec![tr!(language, "store-layouts"), tr!(language, "shop-sheet-balance"), tr!(language, "store-norms")];
            names.extend(is_booked.then(|| tr!(language, "shop-charges")));
            self.tab = self.tab.min(names.len() - 1);
            table::tabs(ui, &mut self.tab, &names);
        });
        if self.tab == 0 {
            return self.layouts(ui, number, &plan);
        }
        let grid = self.statement.get(session, (number.to_owned(), self.tab), move |shop, (number, tab)| {
            match tab {
                1 => shop.papers().sheet_balance(&plan),
                2 => shop.papers().norms(Subject::Plan(&plan)),
                _ => shop.papers().charges(number),
            }
            .map(Grid::trimmed)
        });
        table::exportable(ui, session, grid);
    }

    fn layouts(&mut self, ui: &mut Ui, number: &str, plan: &Plan) {
        const THUMBNAIL: egui::Vec2 = vec2(130.0, 66.0);
        let count = plan.layouts.len();
        let language = widgets::language(ui);
        let picture = |layout: usize| scene(plan, layout, language);
        let thumbnails = self.thumbnails.get(number.to_owned(), || (0..count).map(|_| Cached::default()).collect());
        if count > 1 {
            Panel::left("shop-layouts").resizable(false).exact_size(THUMBNAIL.x + 30.0).show(ui, |ui| {
                egui::ScrollArea::vertical().auto_shrink(false).show_rows(ui, THUMBNAIL.y, count, |ui, in_view| {
                    for layout in in_view {
                        let (rect, response) = ui.allocate_exact_size(THUMBNAIL, Sense::click());
                        if layout == self.layout {
                            ui.painter().rect_filled(rect, 4.0, theme::Palette::of(ui.ctx()).accent_wash);
                        }
                        canvas::thumbnail(ui, thumbnails[layout].get((), || picture(layout)), rect.shrink(4.0));
                        self.layout = if response.clicked() { layout } else { self.layout };
                    }
                });
            });
        }
        let Some(layout) = count.checked_sub(1).map(|last| self.layout.min(last)) else { return };
        let (scene, canvas) = self.picture.get((number.to_owned(), layout), || (picture(layout), Canvas::default()));
        CentralPanel::no_frame().show(ui, |ui| canvas.show(ui, scene));
    }
}

pub(super) fn scene(plan: &Plan, layout: usize, language: Language) -> Scene {
    let layout = &plan.layouts[layout];
    if !plan.job.kind.is_routed() {
        return Scene::from(blanking::pictures::layout(&plan.job, layout, language));
    }
    let mut picture = layout_picture::nest(&plan.job, layout);
    layout_picture::add_remnants(&mut picture, &plan.job, layout, language);
    Scene::from(picture)
}
