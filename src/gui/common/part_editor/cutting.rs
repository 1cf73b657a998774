//! The tab for how a part's contours are cut, on every piece of it.

use egui::{Button, Rect, Ui, Vec2};

use super::edges::nearest;
use crate::edit::part::edges::Element;
use crate::edit::part::holes;
use crate::edit::route::toggle_point;
use crate::gui::canvas::Stage;
use crate::gui::common::contour_rules::{self, Usual};
use crate::gui::widgets;
use crate::model::{ContourEdit, Job, Leads, Part};
use crate::text::tr;

/// What a click on a contour does.
#[derive(Clone, Copy, Default, PartialEq)]
enum Click {
    #[default]
    Choose,
    Pierce,
    Tab,
}

#[derive(Default)]
pub(super) struct Cuts {
    pub contour: usize,
    click: Click,
}

impl Cuts {
    pub fn form(&mut self, ui: &mut Ui, part: &mut Part, job: &Job) {
        let language = widgets::language(ui);
        ui.weak(tr!(language, "editor-cutting-advice"));
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut self.click, Click::Choose, tr!(language, "tool-select"));
            ui.selectable_value(&mut self.click, Click::Pierce, tr!(language, "route-mode-pierce"));
            ui.selectable_value(&mut self.click, Click::Tab, tr!(language, "route-mode-tab"));
        });
        let contour = self.contour;
        let title = match contour {
            0 => tr!(language, "route-outline", part = &part.id),
            _ => tr!(language, "route-hole", part = &part.id, number = contour),
        };
        widgets::section(ui, &title);
        let blank = ContourEdit::blank(contour);
        let mut edit = ContourEdit::find(&part.edits, contour).unwrap_or(&blank).clone();
        contour_rules::show(ui, &mut edit, usual(job, contour));
        let alike = if contour > 0 { holes::alike(part, contour) } else { [0].into() };
        if alike.len() > 1
            && widgets::wide(ui, true, Button::new(tr!(language, "editor-rules-to-alike", count = alike.len())))
                .clicked()
        {
            for hole in alike {
                ContourEdit::change(&mut part.edits, hole, |own| {
                    *own = ContourEdit { contour: hole, start: own.start, tabs: own.tabs.take(), ..edit.clone() };
                });
            }
        }
        if widgets::wide(ui, edit != blank, Button::new(tr!(language, "route-reset-contour"))).clicked() {
            edit = blank;
        }
        ContourEdit::change(&mut part.edits, contour, |own| *own = edit);
    }

    pub fn point(&mut self, stage: &Stage, part: &mut Part) {
        self.draw(stage, part);
        let Some(pointer) = stage.pointer() else { return };
        let edges = Element::all(part).filter(|element| self.click != Click::Tab || element.contour == 0);
        let Some(hovered) = nearest(edges, stage, |element| element.edge(part).distance_to_point(pointer)) else {
            return;
        };
        stage.trace(part.shape.contours()[hovered.contour].edges(), (2.0, stage.palette.accent));
        if !stage.response.clicked() {
            return;
        }
        self.contour = hovered.contour;
        let at = hovered.edge(part).nearest(pointer);
        ContourEdit::change(&mut part.edits, hovered.contour, |edit| match self.click {
            Click::Choose => {}
            Click::Pierce => edit.start = Some(at),
            Click::Tab => toggle_point(edit.tabs.get_or_insert_default(), at, stage.reach()),
        });
    }

    fn draw(&self, stage: &Stage, part: &Part) {
        for edit in &part.edits {
            stage.trace(part.shape.contours()[edit.contour].edges(), (2.0, stage.palette.good));
        }
        stage.trace(part.shape.contours()[self.contour].edges(), (3.0, stage.palette.accent));
        for edit in &part.edits {
            if let Some(start) = edit.start {
                stage.painter.circle_filled(stage.view.screen(start), 6.0, stage.palette.good);
            }
            for tab in edit.tabs.iter().flatten() {
                stage.painter.rect_filled(
                    Rect::from_center_size(stage.view.screen(*tab), Vec2::splat(11.0)),
                    0,
                    stage.palette.good,
                );
            }
        }
    }
}

fn usual(job: &Job, contour: usize) -> Usual {
    let Some(cutting) = &job.cutting else { return Usual::default() };
    let of_outlines = Leads { lead_in: cutting.lead_in, lead_out: cutting.lead_out };
    let Leads { lead_in, lead_out } = cutting.hole_leads.filter(|_| contour > 0).unwrap_or(of_outlines);
    Usual { lead_in, lead_out, overcut: 0.0 }
}
