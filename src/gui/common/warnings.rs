//! All that there is to say of the plan: one line with counts, which opens a list grouped by subject.

use std::rc::Rc;

use egui::{Button, Color32, Panel, Popup, PopupCloseBehavior, RectAlign, RichText, Ui};

use crate::gui::session::Latest;
use crate::gui::task::Cached;
use crate::gui::theme::{self, Palette};
use crate::gui::{Session, widgets};
use crate::model::Job;
use crate::planner;
use crate::text::{Language, Origin, Severity, Subject, Warning, msg, tr};

/// More are listed once these have been accepted.
const MOST_LISTED: usize = 200;
const LIST_WIDTH: f32 = 760.0;

#[derive(Default)]
pub(in crate::gui) struct WarningLine {
    /// With the revision that they are of. They stand while the next are looked for.
    found: (u64, Vec<Warning>),
    search: Latest<u64, Vec<Warning>>,
    /// By the revisions of the warnings and of the plan.
    open: Cached<[u64; 2], Rc<[Warning]>>,
}

impl WarningLine {
    /// The line is always there, so nothing moves when a warning comes. While the plan `is_changing` none are looked for.
    /// Returns the one whose place the user has asked to see.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, is_changing: bool) -> Option<Warning> {
        let plan = session.plan();
        let revision = session.revision();
        if self.found.0 != revision && !is_changing {
            let plan = plan.clone();
            if let Some(found) = self.search.poll(session, revision, || move || Ok(planner::review(&plan))) {
                self.found = (revision, session.checked(found).unwrap_or_default());
            }
        }
        let open = self.open.get([self.found.0, revision], || unaccepted(&plan.job, &self.found.1)).clone();
        let accepted = self.found.1.len() - open.len();
        let frame = egui::Frame::new().fill(Palette::of(ui.ctx()).bar).inner_margin(egui::Margin::symmetric(6, 1));
        let panel = Panel::bottom("warnings").frame(frame).resizable(false).exact_size(27.0).show(ui, |ui| {
            let button = ui.add_enabled(
                !self.found.1.is_empty(),
                Button::new(line(ui, &open)).frame_when_inactive(false).truncate(),
            );
            let popup = Popup::from_toggle_button_response(&button).align(RectAlign::TOP_START).width(LIST_WIDTH);
            let shown = popup
                .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
                .show(|ui| list(ui, session, &open, accepted));
            shown.and_then(|shown| shown.inner)
        });
        panel.inner
    }
}

/// The gravest first.
fn unaccepted(job: &Job, warnings: &[Warning]) -> Rc<[Warning]> {
    let mut open: Vec<Warning> = warnings.iter().filter(|warning| !job.has_accepted(warning)).cloned().collect();
    open.sort_by_key(|warning| warning.severity);
    open.into()
}

fn sign(severity: Severity, palette: &Palette) -> (&'static str, Color32) {
    match severity {
        Severity::Stop => ("✕", palette.fault),
        Severity::Decision => ("⚠", palette.warning),
        Severity::Note => ("•", palette.weak),
    }
}

/// The counts, and then the words of the gravest.
fn line(ui: &Ui, warnings: &[Warning]) -> egui::text::LayoutJob {
    let language = widgets::language(ui);
    let palette = Palette::of(ui.ctx());
    let mut line = egui::text::LayoutJob::default();
    for alike in warnings.chunk_by(|one, next| one.severity == next.severity) {
        let count = alike.len();
        let words = match alike[0].severity {
            Severity::Stop => tr!(language, "warnings-stops", count = count),
            Severity::Decision => tr!(language, "warnings-decisions", count = count),
            Severity::Note => tr!(language, "warnings-notes", count = count),
        };
        let (symbol, colour) = sign(alike[0].severity, palette);
        line.append(&format!("{symbol} {words}    "), 0.0, egui::TextFormat::simple(theme::bold_font(13.0), colour));
    }
    let first = warnings.first().map_or(msg!("warnings-none"), |warning| warning.message.clone());
    let plain = egui::TextFormat::simple(egui::FontId::proportional(13.0), palette.weak);
    line.append(&widgets::sentence(&first.to_text(language)), 0.0, plain);
    line
}

/// Returns the warning that was clicked.
fn list(ui: &mut Ui, session: &mut Session, warnings: &[Warning], accepted: usize) -> Option<Warning> {
    let language = session.language;
    let listed = &warnings[..warnings.len().min(MOST_LISTED)];
    let mut clicked = None;
    let mut to_accept: Vec<&Warning> = Vec::new();
    ui.set_width(LIST_WIDTH);
    egui::ScrollArea::vertical().max_height(430.0).min_scrolled_height(430.0).show(ui, |ui| {
        for (subject, group) in by_subject(listed) {
            widgets::section(ui, &title(subject, language));
            for warning in group {
                let [is_shown, is_accepted] = row(ui, session, warning);
                clicked = clicked.take().or(is_shown.then(|| warning.clone()));
                to_accept.extend(is_accepted.then_some(warning));
            }
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        let acceptable = || listed.iter().filter(|warning| warning.severity != Severity::Stop);
        if acceptable().next().is_some() && ui.button(tr!(language, "warnings-accept-all")).clicked() {
            to_accept.extend(acceptable());
        }
        if accepted > 0 && ui.button(tr!(language, "warnings-show-accepted", count = accepted)).clicked() {
            session.edit(msg!("warnings-accept"), |plan| plan.job.accepted.clear());
        }
        if warnings.len() > listed.len() {
            ui.weak(tr!(language, "warnings-more", count = warnings.len() - listed.len()));
        }
    });
    if !to_accept.is_empty() {
        let messages = to_accept.into_iter().map(|warning| warning.message.clone());
        session.edit(msg!("warnings-accept"), |plan| plan.job.accepted.extend(messages));
    }
    if clicked.is_some() {
        ui.close();
    }
    clicked
}

/// The subjects come in the order of their first warnings.
fn by_subject(warnings: &[Warning]) -> Vec<(&Subject, Vec<&Warning>)> {
    let mut groups: Vec<(&Subject, Vec<&Warning>)> = Vec::new();
    for warning in warnings {
        match groups.iter_mut().find(|(subject, _)| **subject == warning.subject) {
            Some((_, group)) => group.push(warning),
            None => groups.push((&warning.subject, vec![warning])),
        }
    }
    groups
}

fn title(subject: &Subject, language: Language) -> String {
    match subject {
        Subject::Order | Subject::Folder => tr!(language, "map-order"),
        Subject::Part(id) => tr!(language, "editor-title", part = id),
        Subject::Sheets(sheets) => {
            tr!(language, "plate-title", stock = sheets.iter().map(usize::to_string).collect::<Vec<_>>().join(", "))
        }
    }
}

/// Returns whether the user has asked for its place, and whether they have accepted it.
fn row(ui: &mut Ui, session: &mut Session, warning: &Warning) -> [bool; 2] {
    let language = session.language;
    let (symbol, colour) = sign(warning.severity, Palette::of(ui.ctx()));
    let text = widgets::sentence(&warning.message.to_text(language));
    let has_place = matches!(warning.subject, Subject::Part(_) | Subject::Sheets(_));
    let row = ui.horizontal_top(|ui| {
        ui.add_sized([16.0, 22.0], egui::Label::new(RichText::new(symbol).color(colour)));
        let words = ui.allocate_ui_with_layout(
            egui::vec2(LIST_WIDTH - 140.0, 22.0),
            egui::Layout::top_down(egui::Align::Min),
            |ui| {
                ui.set_width(LIST_WIDTH - 140.0);
                ui.add_space(3.0);
                let words = ui.add(egui::Label::new(text).wrap().sense(egui::Sense::click()));
                if is_of_stated_figures(warning) && ui.button(tr!(language, "setup-restore")).clicked() {
                    super::setup::restore(session);
                }
                has_place
                    && words
                        .on_hover_cursor(egui::CursorIcon::PointingHand)
                        .on_hover_text(tr!(language, "conflict-show"))
                        .clicked()
            },
        );
        let accept = Button::new(tr!(language, "warnings-accept"));
        [
            words.inner,
            warning.severity != Severity::Stop
                && ui.add(accept).on_hover_text(tr!(language, "warnings-accept-hint")).clicked(),
        ]
    });
    row.inner
}

/// The one decision that a change of material or machine leaves for the whole order.
fn is_of_stated_figures(warning: &Warning) -> bool {
    warning.origin == Origin::Setup && warning.severity == Severity::Decision && warning.subject == Subject::Order
}
