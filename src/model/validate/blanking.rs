//! The checks of what saws, slitters and shears add to a job, and of the stock that each kind of cutting takes.

use super::figures;
use crate::model::{Job, Part, Stock, StockForm};
use crate::text::{Message, msg};
use crate::{Error, Result};

impl Job {
    /// Not part of validation, as the shop database may yet supply the density.
    pub(crate) fn require_mass_of_strips(&self) -> Result<()> {
        let unknown = |part: &Part| part.kg.is_some() && !self.ordered_length(part).is_some_and(|length| length < 1e12);
        self.parts
            .iter()
            .position(unknown)
            .map_or(Ok(()), |number| refuse(msg!("coil-needs-density"), format!("parts[{number}].kg")))
    }
}

fn refuse(cause: Message, field: String) -> Result<()> {
    Err(Error::input(cause).at_field(field))
}

pub(super) fn validate(job: &Job) -> Result<()> {
    figures([&job.rates], "rates")?;
    figures([&job.sawing], "sawing")?;
    figures([&job.slitting], "slitting")?;
    figures([&job.shearing], "shearing")?;
    for (number, part) in job.parts.iter().enumerate() {
        let field = |name: &str| format!("parts[{number}].{name}");
        if !job.kind.cuts_strips() && part.metres.or(part.kg).is_some() || part.metres.and(part.kg).is_some() {
            return refuse(msg!("coil-one-amount"), field(if part.kg.is_some() { "kg" } else { "metres" }));
        }
    }
    for (number, stock) in job.stock.iter().enumerate() {
        let field = format!("stock[{number}]");
        if let Some(cause) = unfit_stock(job.kind.stock_form(), stock) {
            return refuse(cause, field);
        }
    }
    Ok(())
}

/// Why stock is not of the form that is cut. Flat stock of any form is checked with its outline.
fn unfit_stock(form: StockForm, stock: &Stock) -> Option<Message> {
    if form != StockForm::AnyFlat && !stock.placed.is_empty() {
        return Some(msg!("stock-no-pinning"));
    }
    let has_length = stock.length.is_some();
    let has_width = stock.width.is_some();
    let is_shaped = stock.shape.is_some();
    match form {
        StockForm::AnyFlat => None,
        StockForm::Bar => (!has_length || has_width || is_shaped).then(|| msg!("stock-needs-length")),
        StockForm::Sheet | StockForm::Coil => {
            (!has_length || !has_width || is_shaped).then(|| msg!("stock-needs-rectangle"))
        }
        StockForm::SheetOrFeed => (!has_width || is_shaped).then(|| msg!("stock-needs-width")),
    }
}

/// What a job being filled in may still lack, and a job to be planned may not.
pub(super) fn validate_complete(job: &Job) -> Result<()> {
    for (number, part) in job.parts.iter().enumerate() {
        let field = |name: &str| format!("parts[{number}].{name}");
        let setbacks = job.setbacks(part);
        if job.kind.cuts_bars() && part.is_mitred() && job.sawing.depth == 0.0 {
            return refuse(msg!("bars-need-depth"), field("mitres"));
        }
        if (setbacks[0] + setbacks[1]).abs().max(setbacks[0].abs()).max(setbacks[1].abs()) > part.length() + 1e-6 {
            return refuse(msg!("bars-mitres-cross"), field("mitres"));
        }
    }
    Ok(())
}
