//! The form for the rules of one contour.

use egui::Ui;

use crate::gui::base::figures;
use crate::gui::widgets;
use crate::model::{ContourEdit, Figure};
use crate::text::tr;

/// The lengths that a contour has if none is set for it.
#[derive(Clone, Copy, Default)]
pub(in crate::gui) struct Usual {
    pub lead_in: f64,
    pub lead_out: f64,
    pub overcut: f64,
}

pub(in crate::gui) fn show(ui: &mut Ui, edit: &mut ContourEdit, usual: Usual) {
    let language = widgets::language(ui);
    length(ui, edit, &ContourEdit::LEAD_IN, usual.lead_in);
    length(ui, edit, &ContourEdit::LEAD_OUT, usual.lead_out);
    if edit.contour > 0 {
        length(ui, edit, &ContourEdit::OVERCUT, usual.overcut);
        yes_or_no(ui, &tr!(language, "rules-slow"), &mut edit.slow);
        yes_or_no(ui, &tr!(language, "rules-drill"), &mut edit.drill);
    }
    yes_or_no(ui, &tr!(language, "rules-joint"), &mut edit.joint);
}

/// Shows what the rules have made of it until the user types another.
fn length(ui: &mut Ui, edit: &mut ContourEdit, figure: &Figure<ContourEdit>, usual: f64) {
    let shown = (figure.get)(edit).unwrap_or((10.0 * usual).round() / 10.0);
    let mut typed = shown;
    figures::value(ui, figure.field, &mut typed);
    if typed != shown {
        (figure.set)(edit, Some(typed));
    }
}

fn yes_or_no(ui: &mut Ui, label: &str, fixed: &mut Option<bool>) {
    let language = widgets::language(ui);
    let choices = [
        (None, tr!(language, "route-automatic")),
        (Some(true), tr!(language, "rules-yes")),
        (Some(false), tr!(language, "rules-no")),
    ];
    widgets::choice_field(ui, label, fixed, &choices);
}
