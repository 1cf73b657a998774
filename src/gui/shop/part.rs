//! Opening the editor on a part of the archive.

use std::sync::Arc;

use crate::gui::Session;
use crate::gui::common::part_editor;
use crate::model::{Job, Plan};

/// An item that has no flat shape to edit is left to `otherwise`.
pub(super) fn edit(session: &mut Session, designation: String, otherwise: impl FnOnce(&mut Session) + 'static) {
    session.in_shop(
        move |shop| shop.archive().item(&designation),
        |session, item| {
            let Some(part) = item.drawn.filter(|_| !item.cutting.lies_in_a_row()) else { return otherwise(session) };
            let job = Job { parts: vec![part], material: item.material, ..Job::default() };
            part_editor::open(session, Arc::new(Plan::new(job)), 0, |session, part| {
                session.in_shop(move |shop| shop.registers().change_part(&part), |_, ()| {});
            });
        },
    );
}
