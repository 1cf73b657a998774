//! The best complete nests so far.

use super::draft::Draft;
use super::rank::compare;
use crate::model::Layout;

pub(super) struct Record<'a, 'r> {
    pub best: Draft<'a>,
    /// The one that should be best once its emptiest sheet is packed.
    pub promising: Draft<'a>,
    /// Is told of each new `best`.
    pub report: &'r (dyn Fn(Vec<Layout>) + Sync),
}

impl<'a> Record<'a, '_> {
    pub fn offer(&mut self, mut draft: Draft<'a>) {
        draft.join_alike();
        debug_assert!(draft.accounts_for_every_part());
        if compare(draft.prospect(), self.promising.prospect())
            .then_with(|| compare(draft.rank(), self.promising.rank()))
            .is_lt()
        {
            self.promising = draft.clone();
        }
        if compare(draft.rank(), self.best.rank()).is_lt() {
            (self.report)(draft.layouts());
            self.best = draft;
        }
    }
}
