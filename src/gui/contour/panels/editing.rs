//! Opening the editor on a part of the order.

use crate::edit::revision;
use crate::gui::Session;
use crate::gui::common::part_editor;
use crate::text::msg;

pub(in crate::gui::contour) fn edit_part(session: &mut Session, number: usize) {
    part_editor::open(session, session.plan(), number, move |session, part| {
        session.edit(msg!("editor-change"), |plan| revision::change_part(plan, number, part));
    });
}
