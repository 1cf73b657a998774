//! The faults of a plan's drawings, on its map.

use crate::model::Plan;
use crate::report::pdf::Document;
use crate::text::{Language, tr};

/// More are only counted, so that the layout keeps its page.
const MOST_LISTED: usize = 6;

pub(super) fn list(document: &mut Document, plan: &Plan, language: Language) {
    let faults = plan.drawing_faults();
    if !faults.is_empty() {
        document.heading(&tr!(language, "drawing-faults"));
    }
    faults.iter().take(MOST_LISTED).for_each(|fault| document.paragraph(&fault.message.to_text(language)));
    if faults.len() > MOST_LISTED {
        document.paragraph(&tr!(language, "drawing-more-faults", count = faults.len() - MOST_LISTED));
    }
}
