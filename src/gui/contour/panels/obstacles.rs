//! Banners for what keeps a plan from being cut as ordered.

use egui::{Button, Ui};

use crate::edit::sheet::with_blocks;
use crate::edit::{self, order};
use crate::gui::contour::checks::Checks;
use crate::gui::contour::commands::{Command, Commands};
use crate::gui::contour::view::{Focus, Step};
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::text::{msg, tr};

/// More are only counted.
const MOST_LISTED: usize = 4;

/// Shows whatever keeps the plan from being routed and output. Returns whether there is anything.
pub(in crate::gui::contour) fn show(ui: &mut Ui, session: &mut Session, focus: &mut Focus, checks: &Checks) -> bool {
    conflicts(ui, session, focus, checks);
    let Some(failure) = checks.failure(session) else { return checks.count() > 0 };
    let text = widgets::sentence(&failure.to_text(session.language));
    widgets::banner(ui, Palette::of(ui.ctx()).fault, |ui| ui.label(text));
    true
}

/// The conflicts of all sheets, this one's first. A click shows the place.
pub(in crate::gui::contour) fn conflicts(ui: &mut Ui, session: &mut Session, focus: &mut Focus, checks: &Checks) {
    let language = session.language;
    let plan = session.plan();
    let colour = Palette::of(ui.ctx()).fault;
    let others = (0..plan.layouts.len()).filter(|sheet| *sheet != focus.sheet());
    let sheets = [focus.sheet()].into_iter().chain(others);
    let all = sheets.flat_map(|sheet| checks.conflicts(session, sheet).iter().map(move |conflict| (sheet, conflict)));
    let listed: Vec<_> = all.take(MOST_LISTED).collect();
    if listed.is_empty() {
        return;
    }
    widgets::banner(ui, colour, |ui| {
        ui.label(theme::bold(tr!(language, "conflict-count", count = checks.count())).color(colour));
        spread_button(ui, session, focus);
        for (sheet, conflict) in listed {
            let text = tr!(language, "conflict-entry", sheet = sheet + 1, reason = conflict.reason.clone());
            if ui.add(Button::new(text).frame(false).wrap()).on_hover_text(tr!(language, "conflict-show")).clicked() {
                focus.go_to(Step::Nest, session);
                focus.show_sheet(sheet);
                focus.fit_to_plan(session);
                focus.select(with_blocks(&plan.layouts[sheet], conflict.placements.last().copied()));
                focus.canvas.look_at(conflict.at, plan.layouts[sheet].width / 5.0);
            }
        }
    });
}

/// For the place where the spacing, the margin and the machine are changed.
pub(in crate::gui::contour) fn offer_spreading(ui: &mut Ui, session: &mut Session, focus: &mut Focus, checks: &Checks) {
    if checks.count() > 0 {
        widgets::banner(ui, Palette::of(ui.ctx()).warning, |ui| {
            ui.label(tr!(session.language, "spread-offer", count = checks.count()));
            spread_button(ui, session, focus);
        });
    }
}

fn spread_button(ui: &mut Ui, session: &mut Session, focus: &mut Focus) {
    let language = session.language;
    if ui.button(tr!(language, "spread-command")).on_hover_text(tr!(language, "spread-hint")).clicked() {
        session.solve(msg!("spread-command"), |before, control, _| {
            let mut plan = before.clone();
            edit::spread(&mut plan, control);
            edit::settle(before, &mut plan);
            Ok(plan)
        });
        focus.go_to(Step::Nest, session);
    }
}

/// Parts placed beyond the order, and those that the last nest found no place for.
pub(in crate::gui::contour) fn shortfall(
    ui: &mut Ui,
    session: &mut Session,
    focus: &mut Focus,
    commands: &mut Commands,
) {
    let language = session.language;
    let plan = session.plan();
    let palette = Palette::of(ui.ctx());
    let extra: Vec<&str> = order::placed_beyond_order(&plan).map(|part| part.id.as_str()).take(MOST_LISTED).collect();
    if !extra.is_empty() {
        widgets::banner(ui, palette.fault, |ui| {
            ui.label(tr!(language, "nest-too-many", parts = extra.join(", ")));
            if ui.button(tr!(language, "nest-order-as-placed")).clicked() {
                session.edit(msg!("nest-order-as-placed"), order::order_as_placed);
            }
        });
    }
    if plan.unplaced.is_empty() || (plan.layouts.is_empty() && plan.reasons.is_empty()) {
        return;
    }
    widgets::banner(ui, palette.warning, |ui| {
        let count: u64 = plan.unplaced.values().copied().map(u64::from).sum();
        ui.label(theme::bold(tr!(language, "nest-unplaced", count = count)));
        let reasons = plan.reasons.iter().filter(|(part, _)| plan.unplaced.contains_key(*part));
        for (part, reason) in reasons.take(MOST_LISTED) {
            ui.label(format!("{part}: {}", reason.to_text(language)));
        }
        let face = Button::new(Command::NestRest.name().to_text(language));
        commands.button(ui, session, focus, Command::NestRest, face);
    });
}
