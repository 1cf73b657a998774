//! Sheared sheets: parts to drag, and the cuts to step through.

use egui::{Button, CentralPanel, Key, Modifiers, Panel, PointerButton, ScrollArea, Slider, Ui};

use super::{Review, add_stock_menu, layout_controls, piece_menu, toolbar};
use crate::edit;
use crate::geometry::{Bounds, Contour, Point, Shape};
use crate::gui::canvas::{Canvas, Scene, Stage};
use crate::gui::task::Cached;
use crate::gui::theme::Palette;
use crate::gui::{Session, widgets};
use crate::model::Plan;
use crate::report::blanking::{facts, pictures};
use crate::report::figures;
use crate::text::{msg, tr};

#[derive(Default)]
pub(super) struct Shears {
    pub sheet: usize,
    canvas: Canvas,
    /// The picture, and the box of each part.
    drawn: Cached<(u64, usize), (Scene, Vec<Bounds>)>,
    /// The cut in view, from 1; 0 for none.
    cut: usize,
    selected: Option<usize>,
    /// Where the drag of the selected part began.
    grip: Option<Point>,
}

impl Shears {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, review: &Review) {
        let plan = session.plan();
        let revision = session.revision();
        let language = session.language;
        session.hint = tr!(language, "shears-hint");
        self.sheet = self.sheet.min(plan.layouts.len() - 1);
        Panel::left("sheared-sheets").default_size(230.0).show(ui, |ui| self.list(ui, session, &plan, review));
        let number = self.sheet;
        let layout = &plan.layouts[self.sheet];
        self.selected.take_if(|piece| *piece >= layout.placements.len());
        toolbar(ui, |ui| {
            layout_controls(ui, session, &plan, number);
            if let Some(piece) = self.selected {
                piece_menu(ui, session, (number, piece));
            }
        });
        Panel::bottom("cuts").show(ui, |ui| self.stepper(ui, session, &plan));
        CentralPanel::no_frame().show(ui, |ui| {
            let make = || {
                (
                    pictures::layout(&plan.job, layout, language).into(),
                    layout.shapes(&plan.job).iter().map(Shape::bounds).collect(),
                )
            };
            let (scene, boxes) = self.drawn.get((revision, number), make);
            let stage = self.canvas.show(ui, scene);
            let boxes = boxes.clone();
            if let Some(cut) = self.cut.checked_sub(1).and_then(|cut| layout.cuts.get(cut)) {
                stage.painter.rect_filled(
                    stage.view.screen_rect(cut.piece()),
                    0,
                    stage.palette.accent.gamma_multiply(0.22),
                );
                stage.trace([pictures::blade(cut, plan.job.kerf)], (4.0, stage.palette.fault));
            }
            for conflict in &review.conflicts[number] {
                conflict.placements.iter().for_each(|&piece| {
                    stage.trace(Contour::rectangle(boxes[piece]).edges(), (2.5, stage.palette.fault))
                });
                stage.alert(conflict.at, stage.palette.fault);
            }
            self.drag(&stage, session, &plan, &boxes);
        });
        let pressed = |key| session.takes_keys() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        match (self.selected, [Key::R, Key::Delete].map(pressed)) {
            (Some(piece), [true, _]) => {
                _ = session.edit(msg!("change-turn"), |plan| edit::blanking::turn_piece(plan, number, piece))
            }
            (Some(piece), [_, true]) => {
                session.edit(msg!("blanking-remove-piece"), |plan| drop(plan.layouts[number].placements.remove(piece)));
                self.selected = None;
            }
            _ => {}
        }
    }

    fn list(&mut self, ui: &mut Ui, session: &mut Session, plan: &Plan, review: &Review) {
        ui.add_space(6.0);
        add_stock_menu(ui, session);
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, 24.0, plan.layouts.len(), |ui, rows| {
            for number in rows {
                let name =
                    egui::RichText::new(facts::heading(&plan.job, number, &plan.layouts[number], session.language));
                let name =
                    if review.conflicts[number].is_empty() { name } else { name.color(Palette::of(ui.ctx()).fault) };
                if ui.add(Button::selectable(number == self.sheet, name).truncate()).clicked() {
                    self.sheet = number;
                    self.cut = 0;
                    self.selected = None;
                    self.canvas.fit();
                }
            }
        });
    }

    fn stepper(&mut self, ui: &mut Ui, session: &Session, plan: &Plan) {
        let language = session.language;
        let layout = &plan.layouts[self.sheet];
        let pressed = |key| session.takes_keys() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [back, on] = [Key::ArrowLeft, Key::ArrowRight].map(pressed);
        ui.horizontal(|ui| {
            ui.set_height(34.0);
            let back = widgets::symbol_button(ui, "◂", &tr!(language, "shears-previous")).clicked() || back;
            let on = widgets::symbol_button(ui, "▸", &tr!(language, "shears-next")).clicked() || on;
            self.cut = (self.cut + usize::from(on)).saturating_sub(back.into()).min(layout.cuts.len());
            widgets::slider(ui, Slider::new(&mut self.cut, 0..=layout.cuts.len()).show_value(false))
                .accessible_name(tr!(language, "shears-cut"));
            ui.label(match self.cut.checked_sub(1) {
                None => tr!(language, "shears-count", count = layout.cuts.len()),
                Some(index) => tr!(
                    language,
                    "shears-step",
                    number = self.cut,
                    count = layout.cuts.len(),
                    handling = &facts::handling(&plan.job, layout, language)[index],
                    piece = figures::size(layout.cuts[index].piece().size(), language),
                    gauge = layout.cuts[index].gauge
                ),
            });
        });
    }

    fn drag(&mut self, stage: &Stage, session: &mut Session, plan: &Plan, boxes: &[Bounds]) {
        let number = self.sheet;
        let response = &stage.response;
        if response.clicked() || response.drag_started_by(PointerButton::Primary) {
            let pressed = response
                .ctx
                .input(|input| input.pointer.press_origin())
                .map(|at| stage.view.sheet(at))
                .or(stage.pointer());
            self.selected = pressed.and_then(|at| boxes.iter().rposition(|bounds| bounds.contains(at)));
            self.grip = if response.clicked() { None } else { pressed };
        }
        let Some(piece) = self.selected else { return };
        let moved = self.grip.zip(stage.pointer()).map(|(grip, at)| {
            edit::blanking::snapped(&plan.job, &plan.layouts[number], piece, at - grip, 1.5 * stage.reach())
        });
        stage.trace(
            Contour::rectangle(boxes[piece].moved(moved.unwrap_or_default())).edges(),
            (3.0, stage.palette.accent),
        );
        if let Some(shift) = moved
            && response.drag_stopped()
        {
            self.grip = None;
            session.edit(msg!("change-move"), |plan| {
                let placement = &mut plan.layouts[number].placements[piece];
                placement.x += shift.x;
                placement.y += shift.y;
            });
        }
    }
}
