//! The panel right of the nest: the selection or else the sheet, and then the conflicts.

use egui::{Button, Key, RichText, Ui, vec2};

use super::cropping;
use super::shared_edges::SharedEdges;
use super::tools::Tool;
use crate::edit::arrange;
use crate::gui::contour::commands::{ARROWS, Command};
use crate::gui::contour::desk::Desk;
use crate::gui::contour::panels::{Strip, obstacles, totals};
use crate::gui::contour::view::{Board, Focus};
use crate::gui::{Session, widgets};
use crate::limits;
use crate::report::figures;
use crate::text::{msg, tr};

const TURNS: [(Command, &str); 4] =
    [(Command::TurnLeft, "↺"), (Command::TurnRight, "↻"), (Command::SquareUp, "∟"), (Command::Mirror, "⇄")];

pub(super) fn show(
    ui: &mut Ui,
    session: &mut Session,
    desk: &mut Desk,
    tool: &mut Tool,
    shared_edges: &mut SharedEdges,
) {
    let Some(board) = desk.focus.board(session) else {
        return obstacles::shortfall(ui, session, &mut desk.focus, &mut desk.commands);
    };
    if session.solver.is_some() {
        ui.disable();
    }
    match tool {
        Tool::Array(array) => {
            if array.form(ui, session, &mut desk.focus) {
                *tool = Tool::Select;
            }
            return;
        }
        Tool::Crop(_) => cropping::form(ui, session, &board),
        _ if desk.focus.selection().is_empty() => {
            sheet_properties(ui, session, &mut desk.strip, &board);
            shared_edges.facts(ui, session, &board);
        }
        _ => {
            selection_facts(ui, &board, desk.focus.selection());
            position_form(ui, session, &mut desk.focus, &board);
            selection_actions(ui, session, desk, &board);
        }
    }
    ui.add_space(6.0);
    obstacles::conflicts(ui, session, &mut desk.focus, &desk.checks);
    obstacles::shortfall(ui, session, &mut desk.focus, &mut desk.commands);
}

fn sheet_properties(ui: &mut Ui, session: &mut Session, strip: &mut Strip, board: &Board) {
    let language = session.language;
    let layout = board.layout();
    widgets::section(ui, &tr!(language, "sheet-title", number = board.number + 1, count = board.plan.layouts.len()));
    widgets::fact(ui, &tr!(language, "map-size"), &figures::size(board.sheet.metal.bounds().size(), language));
    let mut repeat = layout.repeat;
    widgets::number_field(ui, &tr!(language, "sheet-repeat"), &mut repeat, 1..=limits::PIECES as u32, "")
        .on_hover_text(tr!(language, "sheet-repeat-hint"));
    if repeat != layout.repeat {
        session.edit(msg!("sheet-repeat"), |plan| plan.layouts[board.number].repeat = repeat);
    }
    totals::show(ui, &board.plan.job, &strip.totals(session, &board.plan, board.number));
}

fn selection_facts(ui: &mut Ui, board: &Board, selection: &[usize]) {
    let language = widgets::language(ui);
    let placements = &board.layout().placements;
    let first = &placements[selection[0]];
    let is_block = first.block.is_some() && selection.iter().all(|index| placements[*index].block == first.block);
    let title = match selection.len() {
        1 => first.part.clone(),
        count if is_block => tr!(language, "selection-block", count = count),
        count => tr!(language, "selection-several", count = count),
    };
    widgets::section(ui, &title);
    widgets::fact(ui, &tr!(language, "map-size"), &figures::size(board.sheet.bounds_of(selection).size(), language));
    let area = selection.iter().map(|index| board.sheet.shapes[*index].area()).sum();
    if let Some(kg) = board.plan.job.material.mass(area) {
        widgets::fact(ui, &tr!(language, "order-mass"), &figures::mass(kg, language));
    }
    if let [one, other] = *selection
        && let Some((from, to)) = board.sheet.gap_between(one, other)
    {
        widgets::fact(ui, &tr!(language, "selection-gap"), &language.number(from.distance(to), 2));
    }
}

/// The corner of the selection and the angle of its first part, to be typed exactly.
fn position_form(ui: &mut Ui, session: &mut Session, focus: &mut Focus, board: &Board) {
    let language = session.language;
    let bounds = board.sheet.bounds_of(focus.selection());
    let old_angle = board.layout().placements[focus.selection()[0]].angle;
    let reach = -limits::COORDINATE / 2.0..=limits::COORDINATE / 2.0;
    let mm = tr!(language, "unit-mm");
    let mut corner = bounds.min;
    let mut angle = old_angle;
    widgets::number_field(ui, &tr!(language, "selection-x"), &mut corner.x, reach.clone(), &mm);
    widgets::number_field(ui, &tr!(language, "selection-y"), &mut corner.y, reach, &mm);
    widgets::number_field(ui, &tr!(language, "selection-angle"), &mut angle, -360.0..=360.0, "°");
    if corner != bounds.min || angle != old_angle {
        let name = if angle == old_angle { msg!("change-move") } else { msg!("change-turn") };
        focus.rearrange(session, name, |_, layout, chosen| {
            arrange::turn_and_shift(layout, chosen, bounds.centre(), angle - old_angle, corner - bounds.min);
            Ok(())
        });
    }
}

fn selection_actions(ui: &mut Ui, session: &mut Session, desk: &mut Desk, board: &Board) {
    let Desk { commands, focus, .. } = desk;
    let language = session.language;
    widgets::number_field(ui, &tr!(language, "selection-turn-step"), &mut commands.turn_step, 0.1..=180.0, "°");
    widgets::field(ui, &tr!(language, "selection-turn"), |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        for (command, symbol) in TURNS {
            commands.button(ui, session, focus, command, symbol_face(symbol));
        }
    });
    widgets::field(ui, &tr!(language, "command-bump"), |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        for arrow in ARROWS {
            let symbol = match arrow {
                Key::ArrowLeft => "⇤",
                Key::ArrowRight => "⇥",
                Key::ArrowUp => "↥",
                _ => "↧",
            };
            commands.button(ui, session, focus, Command::Bump(arrow), symbol_face(symbol));
        }
    });
    let mut is_pinned = arrange::are_pinned(board.layout(), focus.selection());
    let tick = ui.checkbox(&mut is_pinned, tr!(language, "selection-pinned"));
    if tick.on_hover_text(tr!(language, "selection-pinned-hint")).changed() {
        commands.run(Command::Pin, session, focus);
    }
    ui.add_space(2.0);
    for command in [Command::BreakUp, Command::StripAlong, Command::StripAcross, Command::Array, Command::Delete] {
        if command != Command::BreakUp || commands.can(command, session, focus) {
            let face = Button::new(command.name().to_text(language)).min_size(vec2(ui.available_width(), 24.0));
            commands.button(ui, session, focus, command, face);
        }
    }
}

fn symbol_face(symbol: &str) -> Button<'_> {
    Button::new(RichText::new(symbol).size(15.0)).min_size(vec2(30.5, 26.0))
}
