//! What a sheet is filled for.

/// What may go on the sheet, and what each item is worth.
#[derive(Clone, Copy)]
pub(crate) struct FillGoal<'w> {
    /// The most of each item on the sheet, counting those already there.
    pub allowed: &'w [u32],
    pub values: &'w [f64],
    pub exchange: Exchange<'w>,
}

/// Which items that are on the sheet already may be taken off for better ones.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exchange<'w> {
    None,
    Any,
    /// Those beyond so many of each item.
    Beyond(&'w [u32]),
}

impl Exchange<'_> {
    /// How many may go of an item of which the sheet has so many.
    pub(super) fn loose(self, item_id: usize, count: u32) -> u32 {
        match self {
            Self::None => 0,
            Self::Any => count,
            Self::Beyond(least) => count.saturating_sub(least[item_id]),
        }
    }
}
