//! Changes to several parts at once.

use std::collections::BTreeSet;

use egui::Ui;

use super::table::angle_choices;
use crate::edit::order;
use crate::gui::{Session, widgets};
use crate::limits;
use crate::model::{Part, Quantity};
use crate::number::{self, Unit};
use crate::report::figures;
use crate::text::{msg, tr};

/// Under the table, while several rows are chosen. A field in which the parts differ shows a dash.
pub(super) fn show(ui: &mut Ui, session: &mut Session, chosen: &BTreeSet<usize>) {
    let plan = session.plan();
    let language = session.language;
    let parts: Vec<&Part> = chosen.iter().map(|number| &plan.job.parts[*number]).collect();
    let pieces: u64 = parts.iter().map(|part| u64::from(part.quantity.required())).sum();
    let area = parts.iter().map(|part| part.shape.area() * f64::from(part.quantity.required())).sum();
    let mass = plan.job.material.mass(area).map_or("—".to_owned(), |kg| figures::mass(kg, language));
    ui.take_available_height();
    widgets::section(ui, &tr!(language, "bulk-title", count = parts.len(), pieces = pieces, mass = mass));
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(340.0);
            fields(ui, session, chosen, &parts);
        });
        ui.add_space(20.0);
        ui.vertical(|ui| {
            if ui.add(widgets::plain(&tr!(language, "kits-of-chosen"))).clicked() {
                ask_for_kits(session, chosen.clone());
            }
            if ui.add(widgets::plain(&tr!(language, "bulk-remove"))).clicked() {
                session.edit(msg!("order-remove"), |plan| order::remove_parts(plan, chosen));
            }
        });
    });
}

fn fields(ui: &mut Ui, session: &mut Session, chosen: &BTreeSet<usize>, parts: &[&Part]) {
    let language = session.language;
    let count = common(parts, |part| i64::from(part.quantity.required()));
    if let Some(count) = number_field(ui, &tr!(language, "order-quantity"), count, 0, limits::PIECES as i64) {
        change(session, chosen, |part| part.quantity = Quantity::Count(count as u32));
    }
    let before = common(parts, |part| part.angles.clone());
    let usual = angle_choices(language, before.as_ref().and_then(Option::as_ref));
    let choices: Vec<_> = usual.into_iter().map(|(angles, name)| (Some(angles), name)).collect();
    let mut angles = before.clone();
    widgets::choice_field(ui, &tr!(language, "order-angles"), &mut angles, &choices);
    if let Some(angles) = angles.filter(|angles| Some(angles) != before.as_ref()) {
        change(session, chosen, |part| part.angles.clone_from(&angles));
    }
    if let Some(priority) =
        number_field(ui, &tr!(language, "order-priority"), common(parts, |part| part.priority.into()), -99, 99)
    {
        change(session, chosen, |part| part.priority = priority as i32);
    }
    let before = common(parts, |part| part.mirror);
    let mut mirror = before.unwrap_or_default();
    if ui
        .add(egui::Checkbox::new(&mut mirror, tr!(language, "order-mirror-hint")).indeterminate(before.is_none()))
        .changed()
    {
        change(session, chosen, |part| part.mirror = mirror);
    }
}

/// What all the parts have, if they agree.
fn common<T: PartialEq>(parts: &[&Part], of: impl Fn(&Part) -> T) -> Option<T> {
    let first = of(parts.first()?);
    parts.iter().all(|part| of(part) == first).then_some(first)
}

/// Returns what the user has typed. It is text, so that a slip of the mouse cannot change every part.
fn number_field(ui: &mut Ui, label: &str, common: Option<i64>, least: i64, most: i64) -> Option<i64> {
    let shown = common.map(|value| value.to_string()).unwrap_or_default();
    let typed = widgets::field(ui, label, |ui| {
        widgets::committed_text(ui, label, &shown, |text| egui::TextEdit::singleline(text).hint_text("—"))
    });
    let value = number::read(&typed?, Unit::Bare).ok()?;
    (value.fract() == 0.0 && (least..=most).contains(&(value as i64))).then_some(value as i64)
}

fn change(session: &mut Session, chosen: &BTreeSet<usize>, change: impl Fn(&mut Part)) {
    if let Some(Err(reason)) = session.edit(msg!("change-part"), |plan| order::change_parts(plan, chosen, change)) {
        session.refuse(&reason);
    }
}

/// Multiplies the quantities of these parts.
pub(super) fn ask_for_kits(session: &mut Session, parts: BTreeSet<usize>) {
    let language = session.language;
    let plan = session.plan();
    let pieces: u64 = parts.iter().map(|part| u64::from(plan.job.parts[*part].quantity.required())).sum();
    let mut kits = 2_u32;
    session.dialog(tr!(language, "kits-title"), 420.0, move |ui, session| {
        widgets::number_field(ui, &tr!(language, "kits-count"), &mut kits, 1..=10_000, "");
        ui.label(tr!(language, "kits-outcome", before = pieces, after = pieces * u64::from(kits)));
        let answer = widgets::accept_or_cancel(ui, &tr!(language, "kits-apply"), true);
        if answer == Some(true) {
            change(session, &parts, |part| part.multiply(kits));
        }
        answer.is_none()
    });
}
