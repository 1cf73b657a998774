//! What a new order starts from: the last one's settings.

use crate::gui::Session;
use crate::model::{Job, Plan};
use crate::text::Language;
use crate::{Result, setup};

/// A kind of cutting, as the start page and the New menu offer it.
pub(in crate::gui) struct Offer {
    pub name: String,
    /// One sentence on what it is for.
    pub about: String,
    pub blank: fn(&Session) -> Job,
    pub example: fn(Language) -> Result<Plan>,
}

pub(in crate::gui) fn blank(session: &Session) -> Job {
    let last = session.settings.last_setup.clone().filter(|job| Plan::new(job.clone()).validate().is_ok());
    let Some(mut last) = last else {
        return setup::first_job(session.reference().and_then(|shop| shop.reference_data().ok()).as_ref());
    };
    // Settings of an earlier version do not say what was looked up.
    if last.looked_up.is_none() {
        last.count_all_as_looked_up();
    }
    setup::as_new_order(setup::without_marking(last))
}
