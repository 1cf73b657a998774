//! Ways to add a blank: by its diameter, or as a table of points.

use egui::{Sense, Ui, vec2};

use crate::geometry::Shape;
use crate::gui::common::typing::typed;
use crate::gui::{Session, canvas, widgets};
use crate::import::point_table;
use crate::model::{Part, Quantity};
use crate::report::layout_picture;
use crate::text::{Language, msg, tr};

pub(super) fn add(session: &mut Session, parts: Vec<Part>) {
    if !parts.is_empty() {
        session.edit(msg!("change-add-parts"), |plan| plan.job.add_parts(parts));
    }
}

pub(super) fn buttons(ui: &mut Ui, session: &mut Session) {
    let language = session.language;
    session.hint = tr!(language, "stamping-add-advice");
    if ui.button(tr!(language, "stamping-disc")).clicked() {
        let mut diameter = 75.0;
        session.dialog(tr!(language, "stamping-disc"), 340.0, move |ui, session| {
            widgets::number_field(
                ui,
                &tr!(language, "stamping-diameter"),
                &mut diameter,
                1.0..=1e4,
                &tr!(language, "unit-mm"),
            );
            finish(
                ui,
                session,
                Some(Part::new(format!("Ø{}", language.number(diameter, 2)), Shape::disc(diameter), Quantity::Fill)),
            )
        });
    }
    if ui.button(tr!(language, "stamping-points")).clicked() {
        let mut text = String::new();
        session.dialog(tr!(language, "stamping-points"), 520.0, move |ui, session| {
            ui.label(tr!(language, "stamping-points-advice"));
            ui.weak(tr!(language, "points-unknown-advice"));
            let shape = typed(ui, &mut text, |text| point_table::shape(&point_table::parse(text)?));
            let part = shape.map(|shape| Part::new(tr!(language, "stamping-blank"), shape, Quantity::Fill));
            let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 140.0), Sense::hover());
            if let Some(part) = &part {
                canvas::thumbnail(ui, &layout_picture::part(part, 0).into(), rect);
            }
            if let Some(part) = part.as_ref().filter(|_| text.contains('?')) {
                ui.weak(found_points(part, language));
            }
            finish(ui, session, part)
        });
    }
}

/// The corners of a blank, to hold against its drawing.
fn found_points(part: &Part, language: Language) -> String {
    const MOST: usize = 24;
    let corners = part.shape.outline().vertices().iter().take(MOST).map(|corner| corner.point);
    let named = corners.map(|at| format!("({}; {})", language.number(at.x, 3), language.number(at.y, 3)));
    named.collect::<Vec<_>>().join("  ")
}

/// Returns whether the dialog stays open.
fn finish(ui: &mut Ui, session: &mut Session, part: Option<Part>) -> bool {
    let answer = widgets::accept_or_cancel(ui, &tr!(session.language, "setup-add-stock"), part.is_some());
    if answer == Some(true)
        && let Some(part) = part
    {
        add(session, vec![part]);
    }
    answer.is_none()
}
