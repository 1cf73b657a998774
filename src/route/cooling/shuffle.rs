//! A change of order: two runs of visits trade places across those between them. Either run may be empty.

use std::ops::Range;

#[derive(Clone)]
pub(super) struct Run {
    /// In the old order.
    pub places: Range<usize>,
    pub is_reversed: bool,
}

#[derive(Clone)]
pub(super) struct Shuffle {
    pub early: Run,
    pub late: Run,
}

impl Run {
    pub fn empty_at(place: usize) -> Self {
        Self { places: place..place, is_reversed: false }
    }

    /// The old place of the visit that comes `index`th in it now.
    #[inline]
    pub fn nth(&self, index: usize) -> usize {
        if self.is_reversed { self.places.end - 1 - index } else { self.places.start + index }
    }

    #[inline]
    fn index_of(&self, place: usize) -> usize {
        self.nth(place - self.places.start) - self.places.start
    }
}

impl Shuffle {
    /// All places that change.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.early.places.start..self.late.places.end
    }

    #[inline]
    pub fn between(&self) -> Range<usize> {
        self.early.places.end..self.late.places.start
    }

    /// The old places of both runs, in their new order.
    pub fn moved(&self) -> impl Iterator<Item = usize> + '_ {
        [&self.late, &self.early].into_iter().flat_map(|run| (0..run.places.len()).map(|index| run.nth(index)))
    }

    /// The old places that the tool comes to from a moved visit, or that are moved.
    pub fn old_joints(&self) -> impl Iterator<Item = usize> + use<> {
        self.joints(self.between())
    }

    /// The same as new places.
    pub fn new_joints(&self) -> impl Iterator<Item = usize> + use<> {
        let span = self.span();
        self.joints(span.start + self.late.places.len()..span.end - self.early.places.len())
    }

    fn joints(&self, between: Range<usize>) -> impl Iterator<Item = usize> + use<> {
        let span = self.span();
        (span.start..=between.start).chain(between.end.max(between.start + 1)..=span.end)
    }

    #[inline]
    pub fn is_moved(&self, old: usize) -> bool {
        self.early.places.contains(&old) | self.late.places.contains(&old)
    }

    #[inline]
    pub fn new_place(&self, old: usize) -> usize {
        let Self { early, late } = self;
        if !self.span().contains(&old) {
            old
        } else if old < early.places.end {
            late.places.end - early.places.len() + early.index_of(old)
        } else if old < late.places.start {
            old + late.places.len() - early.places.len()
        } else {
            early.places.start + late.index_of(old)
        }
    }

    #[inline]
    pub fn old_place(&self, new: usize) -> usize {
        let Self { early, late } = self;
        if !self.span().contains(&new) {
            new
        } else if new < early.places.start + late.places.len() {
            late.nth(new - early.places.start)
        } else if new < late.places.end - early.places.len() {
            new + early.places.len() - late.places.len()
        } else {
            early.nth(new + early.places.len() - late.places.end)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_trade_places_and_the_two_mappings_undo_each_other() {
        let early = Run { places: 1..4, is_reversed: true };
        let swap = Shuffle { early: early.clone(), late: Run { places: 6..8, is_reversed: false } };
        let postponement = Shuffle { early, late: Run::empty_at(6) };
        for (shuffle, order) in [(swap, [0, 6, 7, 4, 5, 3, 2, 1, 8]), (postponement, [0, 4, 5, 3, 2, 1, 6, 7, 8])] {
            assert_eq!(std::array::from_fn(|new| shuffle.old_place(new)), order);
            assert!(order.into_iter().enumerate().all(|(new, old)| shuffle.new_place(old) == new));
        }
    }
}
