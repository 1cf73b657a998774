//! The selected plan of the archive: its layouts and figures, and what can still be done with it.

use std::rc::Rc;
use std::sync::Arc;

use egui::{CentralPanel, Panel, Sense, Ui, vec2};

use super::store::{self, About, Store};
use super::{booking, table};
use crate::Result;
use crate::gui::canvas::{self, Canvas, Scene};
use crate::gui::task::Cached;
use crate::gui::{Session, theme, widgets};
use crate::model::Plan;
use crate::report::{blanking, layout_picture};
use crate::shop::register::PlanState;
use crate::shop::{Grid, Subject};
use crate::text::tr;

#[derive(Default)]
pub(super) struct Details {
    tab: usize,
    layout: usize,
    plan: Cached<(String, PlanState), Result<Arc<Plan>>>,
    picture: Cached<(String, usize), (Scene, Canvas)>,
    thumbnails: Cached<String, Vec<Cached<(), Scene>>>,
    statement: Cached<(String, usize), Result<Grid>>,
}

impl Details {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, store: &Rc<Store>, number: &str, state: PlanState) {
        let language = session.language;
        let plan = self.plan.get((number.to_owned(), state), || store.shop.plan(number).map(Arc::new));
        let Some(plan) = store::shown(ui, plan).cloned() else { return };
        ui.horizontal_wrapped(|ui| {
            if ui.add(widgets::primary(ui, &tr!(language, "store-open-plan"))).clicked() {
                session.open_plan((*plan).clone());
            }
            if state != PlanState::Accepted && ui.button(tr!(language, "store-accept")).clicked() {
                booking::ask_to_accept(session, plan.clone());
            }
            let undo = if state == PlanState::Accepted {
                tr!(language, "store-reverse")
            } else {
                tr!(language, "store-release")
            };
            if matches!(state, PlanState::Accepted | PlanState::Reserved) && ui.button(&undo).clicked() {
                let (store, number) = (store.clone(), number.to_owned());
                session.confirm(tr!(language, "store-reverse-question", plan = &number), undo, move |session| {
                    session.checked(store.shop.reverse(&number));
                });
            }
            About::Plan(plan.clone()).documents_menu(ui, session);
            ui.separator();
            ui.label(theme::bold(number));
            table::tabs(
                ui,
                &mut self.tab,
                &[tr!(language, "store-layouts"), tr!(language, "shop-sheet-balance"), tr!(language, "store-norms")],
            );
        });
        if self.tab == 0 {
            return self.layouts(ui, number, &plan);
        }
        let grid = self.statement.get((number.to_owned(), self.tab), || {
            if self.tab == 1 { store.shop.sheet_balance(&plan) } else { store.shop.norms(Subject::Plan(&plan)) }
                .map(Grid::trimmed)
        });
        table::exportable(ui, session, grid);
    }

    fn layouts(&mut self, ui: &mut Ui, number: &str, plan: &Plan) {
        const THUMBNAIL: egui::Vec2 = vec2(130.0, 66.0);
        let count = plan.layouts.len();
        let language = widgets::language(ui);
        let picture = |layout: usize| {
            if !plan.job.kind.is_routed() {
                return Scene::from(blanking::pictures::layout(&plan.job, &plan.layouts[layout], language));
            }
            let mut picture = layout_picture::nest(&plan.job, &plan.layouts[layout]);
            layout_picture::add_remnants(&mut picture, &plan.job, &plan.layouts[layout], language);
            Scene::from(picture)
        };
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
