//! The form for how the machine cuts: every field of [`Cutting`].

use egui::Ui;

use crate::gui::base::figures;
use crate::gui::common::setup;
use crate::gui::{Session, widgets};
use crate::model::{Costs, CutChart, Cutting, Described, Figure, LeadShape, Leads, Process, Rules, Tabs, Torches};
use crate::operations::SMALL_HOLE_FEED;
use crate::text::{Language, Message, msg, tr};

/// A special cut that is off while its one length is 0.
struct SpecialCut {
    name: Message,
    hint: Message,
    length: Figure<Cutting>,
    usual: f64,
}

/// A shorter length would switch its cut off while it is being dragged, mm.
const LEAST_LENGTH: f64 = 0.1;

/// Shows the form for the document's job, if it is to be cut, and applies any change.
pub(in crate::gui::contour) fn show(ui: &mut Ui, session: &mut Session) {
    let plan = session.plan();
    let language = session.language;
    let Some(mut cutting) = plan.job.cutting.clone() else { return };
    widgets::folding(ui, &tr!(language, "cutting-leads"), false, |ui| leads(ui, &mut cutting, language));
    if cutting.process != Process::Waterjet {
        widgets::folding(ui, &tr!(language, "heat-settings"), false, |ui| heat(ui, &mut cutting, language));
    }
    let marked = switched_on(&cutting, &[Cutting::MARKING, Cutting::MARKING_TEXT], language);
    widgets::folding_with_summary(ui, &tr!(language, "cutting-holes"), &marked, |ui| {
        let holes = [Cutting::LEAST_HOLE, Cutting::SMALL_HOLE, Cutting::MARKING, Cutting::MARKING_TEXT];
        figures::rows(ui, &mut cutting, &holes);
    });
    widgets::folding(ui, &tr!(language, "rules-title"), false, |ui| super::rules::of_order(ui, session, &mut cutting));
    let specials = special_cuts_on(&cutting, language);
    widgets::folding_with_summary(ui, &tr!(language, "cutting-special"), &specials, |ui| special(ui, &mut cutting));
    widgets::folding(ui, &tr!(language, "cutting-rates"), false, |ui| rates(ui, &mut cutting));
    if plan.job.cutting.as_ref() != Some(&cutting) {
        setup::edit(session, msg!("change-cutting"), |job| job.cutting = Some(cutting));
    }
}

fn switched_on(cutting: &Cutting, switches: &[Figure<Cutting>], language: Language) -> Vec<String> {
    let on = switches.iter().filter(|switch| (switch.get)(cutting).is_some_and(|value| value > 0.0));
    on.map(|switch| switch.field.caption().to_text(language)).collect()
}

fn special_cuts_on(cutting: &Cutting, language: Language) -> Vec<String> {
    let cuts = [
        (cutting.tabs.is_some(), msg!("cutting-tabs")),
        (cutting.chain > 0.0, msg!("cutting-chain")),
        (cutting.bridge > 0.0, msg!("cutting-bridge")),
        (cutting.edge_start > 0.0, msg!("cutting-edge")),
        (cutting.corner_loop > 0.0, msg!("cutting-loop")),
        (cutting.skeleton > 0.0, msg!("cutting-skeleton")),
        (cutting.torches.is_some(), msg!("cutting-torches")),
    ];
    let on = cuts.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| name.to_text(language));
    on.chain(switched_on(cutting, &[Cutting::SNAKE, Cutting::CROP], language)).collect()
}

fn leads(ui: &mut Ui, cutting: &mut Cutting, language: Language) {
    figures::rows(ui, cutting, &[Cutting::LEAD_IN, Cutting::LEAD_OUT]);
    let usual = Leads { lead_in: cutting.lead_in, lead_out: cutting.lead_out };
    ticked_group(ui, msg!("cutting-hole-leads"), msg!("cutting-hole-leads-hint"), &mut cutting.hole_leads, usual);
    let shapes = [
        (LeadShape::Arc, tr!(language, "cutting-lead-arc")),
        (LeadShape::Straight, tr!(language, "cutting-lead-straight")),
    ];
    widgets::choice_field(ui, &tr!(language, "cutting-lead-shape"), &mut cutting.lead_shape, &shapes);
    let mut rules = cutting.effective_rules();
    let choices =
        [(Rules::Thermal, tr!(language, "cutting-thermal")), (Rules::Shortest, tr!(language, "cutting-shortest"))];
    widgets::choice_field(ui, &tr!(language, "cutting-rules"), &mut rules, &choices)
        .on_hover_text(tr!(language, "cutting-rules-hint"));
    if rules != cutting.effective_rules() {
        cutting.rules = Some(rules);
    }
    figures::row(ui, cutting, &Cutting::MULTI_CONTOUR);
}

fn heat(ui: &mut Ui, cutting: &mut Cutting, language: Language) {
    ui.add_enabled_ui(cutting.effective_rules() == Rules::Thermal, |ui| {
        figures::row(ui, cutting, &Cutting::COOLING).on_disabled_hover_text(tr!(language, "heat-cooling-needs-rules"));
    });
    figures::row(ui, cutting, &Cutting::SHRINKAGE_TOLERANCE);
}

/// A tick that brings in a value, starting from `usual`, with the rows that `rows` shows of it.
fn ticked<T>(
    ui: &mut Ui,
    name: Message,
    hint: Message,
    value: &mut Option<T>,
    usual: T,
    rows: impl FnOnce(&mut Ui, &mut T),
) {
    let language = widgets::language(ui);
    let name = name.to_text(language);
    let mut is_wanted = value.is_some();
    if ui.checkbox(&mut is_wanted, &name).on_hover_text(hint.to_text(language)).changed() {
        *value = is_wanted.then_some(usual);
    }
    if let Some(value) = value {
        ui.indent(name, |ui| rows(ui, value));
    }
}

fn ticked_group<T: Described>(ui: &mut Ui, name: Message, hint: Message, group: &mut Option<T>, usual: T) {
    ticked(ui, name, hint, group, usual, figures::all);
}

impl SpecialCut {
    fn show(self, ui: &mut Ui, cutting: &mut Cutting) {
        let mut length = (self.length.get)(cutting).filter(|length| *length > 0.0);
        let field = self.length.field.at_least(LEAST_LENGTH);
        ticked(ui, self.name, self.hint, &mut length, self.usual, |ui, length| _ = figures::value(ui, field, length));
        (self.length.set)(cutting, length);
    }
}

fn special(ui: &mut Ui, cutting: &mut Cutting) {
    let tabs = Tabs { width: 2.0, count: 1, ..Tabs::default() };
    ticked_group(ui, msg!("cutting-tabs"), msg!("cutting-tabs-hint"), &mut cutting.tabs, tabs);
    SpecialCut { name: msg!("cutting-chain"), hint: msg!("cutting-chain-hint"), length: Cutting::CHAIN, usual: 60.0 }
        .show(ui, cutting);
    figures::row(ui, cutting, &Cutting::SNAKE);
    SpecialCut { name: msg!("cutting-bridge"), hint: msg!("cutting-bridge-hint"), length: Cutting::BRIDGE, usual: 3.0 }
        .show(ui, cutting);
    SpecialCut {
        name: msg!("cutting-edge"),
        hint: msg!("cutting-edge-hint"),
        length: Cutting::EDGE_START,
        usual: 30.0,
    }
    .show(ui, cutting);
    SpecialCut {
        name: msg!("cutting-loop"),
        hint: msg!("cutting-loop-hint"),
        length: Cutting::CORNER_LOOP,
        usual: 4.0,
    }
    .show(ui, cutting);
    figures::row(ui, cutting, &Cutting::CROP);
    let hint = msg!("cutting-skeleton-hint");
    SpecialCut { name: msg!("cutting-skeleton"), hint, length: Cutting::SKELETON, usual: 1000.0 }.show(ui, cutting);
    let torches = Torches { count: 2, pitch: 600.0 };
    ticked_group(ui, msg!("cutting-torches"), msg!("cutting-torches-hint"), &mut cutting.torches, torches);
}

fn rates(ui: &mut Ui, cutting: &mut Cutting) {
    let usual = CutChart { feed: 1000.0, rapid: 6000.0, pierce_seconds: 1.0, small_hole_feed: None };
    ticked(ui, msg!("cutting-chart"), msg!("cutting-chart-hint"), &mut cutting.chart, usual, |ui, chart| {
        figures::rows(ui, chart, &[CutChart::FEED, CutChart::RAPID, CutChart::PIERCE_SECONDS]);
        figures::row_or(ui, chart, &CutChart::SMALL_HOLE_FEED, &format!("{} %", 100.0 * SMALL_HOLE_FEED));
    });
    ticked_group(ui, msg!("cutting-costs"), msg!("cutting-costs-hint"), &mut cutting.costs, Costs::default());
}
