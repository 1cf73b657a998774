//! The form for the cut of the chosen contour.

use egui::{Button, Ui};

use crate::edit::route::{self as edits, Target};
use crate::gui::common::contour_rules::{self, Usual};
use crate::gui::contour::view::Board;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::model::{ContourEdit, Layout, Role};
use crate::text::{msg, tr};

/// `routed` is the layout as it was last routed.
pub(super) fn show(ui: &mut Ui, session: &mut Session, board: &Board, routed: &Layout, target: Target) {
    let language = session.language;
    let at = target.at;
    let layout = board.layout();
    let part = &layout.placements[at.placement].part;
    let title = if at.contour == 0 {
        tr!(language, "route-outline", part = part)
    } else {
        tr!(language, "route-hole", part = part, number = at.contour)
    };
    ui.label(theme::bold(title).color(Palette::of(ui.ctx()).accent));
    if routed.route.as_ref().is_some_and(|route| route.drilled.contains(&at)) {
        ui.label(tr!(language, "route-drilled"));
    }
    if let Some(number) = edits::cut_number(routed, at) {
        widgets::fact(ui, &tr!(language, "route-place"), &number.to_string());
    }
    if edits::is_in_block(layout, at) {
        ui.weak(widgets::sentence(&tr!(language, "route-in-block")));
    } else {
        own_cut(ui, session, board, routed, target);
    }
    let is_fixed = edits::fixed(&board.plan.job, layout, at) != ContourEdit::blank(at.contour);
    if widgets::wide(ui, is_fixed, Button::new(tr!(language, "route-reset-contour"))).clicked() {
        session.edit(msg!("route-reset-contour"), |plan| edits::reset(plan, target));
    }
}

/// What can be set on a contour that has a cut of its own.
fn own_cut(ui: &mut Ui, session: &mut Session, board: &Board, routed: &Layout, target: Target) {
    let language = session.language;
    let at = target.at;
    if let Some(clockwise) = edits::is_clockwise(routed, at) {
        let way = if clockwise { tr!(language, "route-clockwise") } else { tr!(language, "route-anticlockwise") };
        widgets::fact(ui, &tr!(language, "route-mode-reverse"), &way);
    }
    let before = &edits::fixed(&board.plan.job, board.layout(), at);
    let mut chained = before.chained;
    if at.contour == 0 {
        let choices = [
            (None, tr!(language, "route-automatic")),
            (Some(true), tr!(language, "route-run-on")),
            (Some(false), tr!(language, "route-own-pierce")),
        ];
        widgets::choice_field(ui, &tr!(language, "route-chained"), &mut chained, &choices);
    }
    if chained != before.chained {
        session.edit(msg!("route-chained"), |plan| {
            edits::change(plan, target, |edit| edit.chained = chained);
        });
    }
    let mut edited = before.clone();
    widgets::folding(ui, &tr!(language, "rules-this-contour"), false, |ui| {
        let [lead_in, lead_out, overcut] =
            [Role::LeadIn, Role::LeadOut, Role::Overcut].map(|role| edits::routed_length(routed, at, role));
        contour_rules::show(ui, &mut edited, Usual { lead_in, lead_out, overcut });
    });
    if edited != *before {
        session.edit(msg!("rules-this-contour"), |plan| edits::change(plan, target, |edit| *edit = edited));
    }
    if widgets::wide(ui, true, Button::new(tr!(language, "route-reverse"))).clicked() {
        session.edit(msg!("route-reverse"), |plan| edits::reverse(plan, target));
    }
}
