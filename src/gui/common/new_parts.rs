//! Parts joining the order.

use crate::edit::order;
use crate::gui::Session;
use crate::gui::document::Document;
use crate::model::{Part, Plan};
use crate::text::{Message, msg};

/// Adds to the open order if it takes drawings, and otherwise starts a new one.
pub(super) fn add(session: &mut Session, parts: Vec<Part>, left_out: Vec<Message>, name: String) {
    let append = move |session: &mut Session| {
        session.screen = None;
        session.edit(msg!("change-add-parts"), |plan| {
            order::add_parts(&mut plan.job, parts);
            plan.warnings.retain(|warning| !left_out.contains(warning));
            plan.warnings.extend(left_out);
            if plan.job.name.is_empty() {
                plan.job.name = name;
            }
        });
    };
    if session.has_document && !session.plan().job.kind.lies_in_a_row() {
        return append(session);
    }
    session.after_saving(|session| {
        session.set_document(Document::new(Plan::new(super::starts::blank(session)), None));
        append(session);
    });
}
