//! Commands given by the keyboard.

use egui::{Event, Key, KeyboardShortcut, Modifiers, Ui};

use super::Commands;
use super::command::Command::{self, *};
use super::command::{ARROWS, direction};
use crate::edit::arrange;
use crate::gui::Session;
use crate::gui::contour::view::Focus;
use crate::text::msg;

/// A shortcut also matches with Shift held, so those that name Shift come first.
const KEYED: [Command; 14] = [
    TurnRight,
    TurnLeft,
    NestAll,
    NestRest,
    Fit,
    ZoomIn,
    ZoomOut,
    PreviousSheet,
    NextSheet,
    SelectAll,
    Duplicate,
    Delete,
    Mirror,
    Pin,
];

/// How far an arrow key moves the selection, mm.
const NUDGES: [(Modifiers, f64); 2] = [(Modifiers::COMMAND, 10.0), (Modifiers::NONE, 1.0)];

impl Commands {
    pub fn listen(&mut self, ui: &Ui, session: &mut Session, focus: &mut Focus) {
        // Away from the nest, the keys of Select all belong to the table of parts.
        let selects = self.can(SelectAll, session, focus);
        let keyed =
            ARROWS.map(Bump).into_iter().chain(KEYED).filter(|command| selects || !matches!(command, SelectAll));
        let mut asked: Vec<Command> =
            keyed.filter(|command| command.shortcut().is_some_and(|keys| take_press(ui, keys))).collect();
        ui.input(|input| asked.extend(input.events.iter().filter_map(command_of)));
        for command in asked {
            self.run(command, session, focus);
        }
        for arrow in ARROWS {
            for (modifiers, length) in NUDGES {
                if self.can(Bump(arrow), session, focus) && take_press(ui, KeyboardShortcut::new(modifiers, arrow)) {
                    focus.rearrange(session, msg!("change-move"), |job, layout, chosen| {
                        arrange::nudge(job, layout, chosen, direction(arrow) * length);
                        Ok(())
                    });
                }
            }
        }
    }
}

fn take_press(ui: &Ui, keys: KeyboardShortcut) -> bool {
    ui.input_mut(|input| input.consume_shortcut(&keys))
}

/// The system turns the keys of its clipboard into events of their own.
fn command_of(event: &Event) -> Option<Command> {
    match event {
        Event::Cut => Some(Cut),
        Event::Copy => Some(Copy),
        Event::Paste(_) => Some(Paste),
        Event::Key { key: Key::Equals, pressed: true, modifiers, .. } if modifiers.is_none() => Some(ZoomIn),
        _ => None,
    }
}
