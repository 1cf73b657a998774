//! The form for a machine's rules in the order.

use egui::Ui;

use crate::gui::Session;
use crate::gui::base::figures;
use crate::model::{Cutting, MachineRules, Technology};
use crate::text::{msg, tr};

/// `cutting` is the form's copy of the document's.
pub(super) fn of_order(ui: &mut Ui, session: &mut Session, cutting: &mut Cutting) {
    let language = session.language;
    let mut are_on = cutting.machine_rules.is_some_and(|rules| rules != MachineRules::default());
    if ui.checkbox(&mut are_on, tr!(language, "rules-on")).on_hover_text(tr!(language, "rules-on-hint")).changed()
        && let Some(data) = session.reference_data()
    {
        session.edit(msg!("change-cutting"), |plan| data.switch_rules(&mut plan.job, are_on));
    }
    if are_on && let Some(rules) = &mut cutting.machine_rules {
        figures::all(ui, rules);
    }
    if let Some(row) = &mut cutting.technology {
        figures::row(ui, row, &Technology::PIERCE_LIMIT);
    }
}
