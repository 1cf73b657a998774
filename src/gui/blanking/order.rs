//! The table of parts, to type or paste into.

use egui::{Align, CentralPanel, Layout, TextEdit, Ui};
use egui_extras::{Column, TableBuilder};

use super::{blanks, toolbar};
use crate::edit::amount::OrderUnit;
use crate::edit::{self, order};
use crate::geometry::Shape;
use crate::gui::common::drawings::drawing_buttons;
use crate::gui::common::typing;
use crate::gui::{Session, shop, widgets};
use crate::model::{Kind, Measure, Part, Quantity};
use crate::text::{Language, msg, tr};

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Length,
    Width,
    Quantity,
    Unit,
    Mitre(usize),
    Turns,
    Mirror,
    Priority,
}

fn fields(kind: Kind) -> &'static [Field] {
    use Field::*;
    match kind {
        Kind::Linear => &[Length, Quantity, Unit, Mitre(0), Mitre(1), Turns, Mirror, Priority],
        Kind::Coil => &[Width, Quantity, Unit, Priority],
        Kind::Stamping => &[Length, Width, Quantity, Unit, Turns, Mirror],
        Kind::Contour | Kind::Guillotine => &[Length, Width, Quantity, Unit, Turns, Priority],
    }
}

fn title(field: Field, language: Language) -> String {
    match field {
        Field::Length => tr!(language, "setup-length"),
        Field::Width => tr!(language, "setup-width"),
        Field::Quantity => tr!(language, "order-quantity"),
        Field::Unit => tr!(language, "blanking-unit"),
        Field::Mitre(end) => tr!(language, "bars-mitre", end = end + 1),
        Field::Turns => tr!(language, "order-angles"),
        Field::Mirror => tr!(language, "order-mirror"),
        Field::Priority => tr!(language, "order-priority"),
    }
}

pub(super) fn show(ui: &mut Ui, session: &mut Session) {
    let plan = session.plan();
    let language = session.language;
    let kind = plan.job.kind;
    toolbar(ui, |ui| sources(ui, session, kind));
    if !kind.uses_die() {
        session.hint = paste_advice(kind, language);
        if let Some(text) = typing::pasted(ui)
            && session.takes_keys()
        {
            paste(session, kind, &text);
        }
    }
    CentralPanel::default().show(ui, |ui| {
        if plan.job.parts.is_empty() {
            return widgets::empty_state(ui, &tr!(language, "order-empty"), &session.hint, |_| {});
        }
        let table = TableBuilder::new(ui)
            .striped(true)
            .cell_layout(Layout::left_to_right(Align::Center))
            .column(Column::exact(30.0));
        let table = table
            .column(Column::remainder().at_least(90.0).clip(true))
            .columns(Column::exact(78.0), fields(kind).len())
            .column(Column::exact(24.0));
        let table = table.header(24.0, |mut header| {
            let titles = [tr!(language, "map-position"), tr!(language, "map-part")].into_iter();
            for title in titles.chain(fields(kind).iter().map(|field| title(*field, language))) {
                header.col(|ui| drop(ui.add(egui::Label::new(egui::RichText::new(title).weak().small()).truncate())));
            }
        });
        table.body(|body| {
            body.rows(28.0, plan.job.parts.len(), |mut row| {
                let number = row.index();
                let mut part = plan.job.parts[row.index()].clone();
                row.col(|ui| drop(ui.label((number + 1).to_string())));
                row.col(|ui| {
                    if let Some(name) = widgets::committed_text(ui, &tr!(language, "map-part"), &part.id, |text| {
                        TextEdit::singleline(text).desired_width(f32::INFINITY)
                    }) {
                        session.edit(msg!("change-part"), |plan| order::rename_part(plan, number, &name));
                    }
                });
                for field in fields(kind).iter() {
                    row.col(|ui| cell(ui, *field, &mut part, kind, language));
                }
                if part != plan.job.parts[number] {
                    // The first mitre needs the depth of the section.
                    let data =
                        if part.is_mitred() && plan.job.sawing.depth == 0.0 { session.reference_data() } else { None };
                    session.edit(msg!("change-part"), |plan| {
                        plan.job.parts[number] = Part { id: plan.job.parts[number].id.clone(), ..part };
                        if let Some(data) = data {
                            data.take_section(&mut plan.job);
                        }
                    });
                }
                row.col(|ui| {
                    if widgets::symbol_button(ui, "×", &tr!(language, "order-remove")).clicked() {
                        session.edit(msg!("order-remove"), |plan| order::remove_part(plan, number));
                    }
                });
            });
        });
    });
}

fn cell(ui: &mut Ui, field: Field, part: &mut Part, kind: Kind, language: Language) {
    let name = title(field, language);
    let mut size = [part.length(), part.width()];
    let sized =
        |ui: &mut Ui, control: egui::DragValue| ui.add_sized([76.0, 24.0], control).accessible_name(&name).changed();
    match field {
        Field::Length | Field::Width => {
            let side = usize::from(field == Field::Width);
            if part.shape != Shape::rectangle(size[0], size[1]) {
                ui.label(language.number(size[side], 1));
            } else if sized(ui, widgets::number(&mut size[side], 0.1..=1e6, language)) {
                part.shape = Shape::rectangle(size[0], size[1]);
            }
        }
        Field::Quantity => match (part.metres.as_mut().or(part.kg.as_mut()), &mut part.quantity) {
            (Some(amount), _) => _ = sized(ui, widgets::number(amount, 0.1..=1e7, language)),
            (None, Quantity::Count(count)) => _ = sized(ui, widgets::number(count, 0..=1_000_000, language)),
            (None, Quantity::Fill) => {}
        },
        Field::Unit => unit(ui, &name, part, kind, language),
        Field::Mitre(end) => _ = sized(ui, widgets::number(&mut part.mitres[end], -75.0..=75.0, language).suffix("°")),
        Field::Turns => {
            let mut turns = edit::blanking::may_turn(kind, part);
            if ui.checkbox(&mut turns, "").accessible_name(&name).changed() {
                edit::blanking::set_may_turn(kind, part, turns);
            }
        }
        Field::Mirror => drop(
            ui.checkbox(&mut part.mirror, "").accessible_name(&name).on_hover_text(tr!(language, "order-mirror-hint")),
        ),
        Field::Priority => _ = sized(ui, widgets::number(&mut part.priority, -99..=99, language)),
    }
}

fn unit(ui: &mut Ui, name: &str, part: &mut Part, kind: Kind, language: Language) {
    let units = [
        (OrderUnit::Pieces, tr!(language, "blanking-unit-pieces")),
        (OrderUnit::Fill, tr!(language, "blanking-unit-fill")),
        (OrderUnit::Metres, tr!(language, "blanking-unit-metres")),
        (OrderUnit::Kg, tr!(language, "blanking-unit-kg")),
    ];
    let before = OrderUnit::of(part);
    let mut unit = before;
    ui.spacing_mut().combo_width = 76.0;
    widgets::choice(ui, name, &mut unit, &units[..if kind.cuts_strips() { 4 } else { 2 }]);
    if unit != before {
        unit.apply_to(part);
    }
}

fn sources(ui: &mut Ui, session: &mut Session, kind: Kind) {
    let language = session.language;
    if kind.uses_die() {
        blanks::buttons(ui, session);
    } else {
        if ui.button(tr!(language, "blanking-add-row")).clicked() {
            let row = format!(
                "{};{};1",
                session.plan().job.parts.len() + 1,
                if kind.lies_in_a_row() { "500" } else { "500;300" }
            );
            paste(session, kind, &row);
        }
        if ui.button(tr!(language, "paste-rows")).clicked() {
            let mut text = String::new();
            session.dialog(tr!(language, "paste-rows"), 520.0, move |ui, session| {
                ui.label(paste_advice(kind, language));
                let parts = typing::typed(ui, &mut text, |text| {
                    edit::blanking::pasted_parts(kind, text).map_err(crate::Error::input)
                });
                let answer = widgets::accept_or_cancel(ui, &tr!(language, "setup-add-stock"), parts.is_some());
                if answer == Some(true)
                    && let Some(parts) = parts
                {
                    blanks::add(session, parts);
                }
                answer.is_none()
            });
        }
    }
    if !kind.cuts_strips() {
        drawing_buttons(ui, session);
    }
    shop::order_sources(ui, session);
}

fn paste_advice(kind: Kind, language: Language) -> String {
    match kind.measure() {
        Measure::Length => tr!(language, "paste-bars"),
        Measure::Width => tr!(language, "paste-coils"),
        Measure::Outline => tr!(language, "paste-shears"),
    }
}

fn paste(session: &mut Session, kind: Kind, text: &str) {
    match edit::blanking::pasted_parts(kind, text) {
        Ok(parts) => blanks::add(session, parts),
        Err(reason) => session.refuse(&reason),
    }
}
