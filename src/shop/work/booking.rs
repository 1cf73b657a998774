//! What booking a plan has done, in figures and in words.

use serde::Serialize;

use crate::text::{Message, msg};

/// What to do when the store lacks stock that a plan uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortage {
    Refuse,
    /// Enter a receipt for the missing new sheets or bars. A missing remnant is always refused.
    Receive,
}

/// What a plan takes and gives. Stock is the sum of the other three masses.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Booking {
    /// The plan's number in the archive.
    pub plan: String,
    /// The numbers of lots, each with the count of pieces taken.
    pub taken: Vec<(String, i64)>,
    /// Those of them that had to be received first.
    pub received: Vec<(String, i64)>,
    /// The lots that acceptance has made.
    pub remnants: Vec<(String, i64)>,
    /// The numbers of orders, each with the count of parts credited.
    pub credited: Vec<(String, i64)>,
    /// Parts that the archive has changed since the plan was made for its orders. They are credited to none.
    pub(crate) superseded: Vec<String>,
    pub stock_grams: i64,
    pub parts_grams: i64,
    pub remnant_grams: i64,
    pub scrap_grams: i64,
}

impl Booking {
    /// In words, a line for each thing done, after any warning.
    pub fn summary(&self) -> Vec<Message> {
        self.warning().into_iter().chain(self.entries()).collect()
    }

    pub(crate) fn warning(&self) -> Option<Message> {
        (!self.superseded.is_empty()).then(|| msg!("booking-superseded", parts = self.superseded.join(", ")))
    }

    pub(crate) fn entries(&self) -> Vec<Message> {
        let listed = |lots: &[(String, i64)]| {
            let names: Vec<String> = lots.iter().map(|(number, count)| format!("{number} × {count}")).collect();
            (!names.is_empty()).then(|| names.join(", "))
        };
        let kg = |grams: i64| grams as f64 / 1000.0;
        let masses = msg!(
            "booking-masses",
            stock = kg(self.stock_grams),
            parts = kg(self.parts_grams),
            remnants = kg(self.remnant_grams),
            scrap = kg(self.scrap_grams)
        );
        let lots = [
            listed(&self.received).map(|lots| msg!("booking-received", lots = lots)),
            listed(&self.taken).map(|lots| msg!("booking-taken", lots = lots)),
            listed(&self.remnants).map(|lots| msg!("booking-remnants", lots = lots)),
        ];
        let credited =
            self.credited.iter().map(|(order, count)| msg!("booking-credited", order = order, count = *count));
        lots.into_iter().flatten().chain(credited).chain([masses]).collect()
    }
}
