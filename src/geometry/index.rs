use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Bounds;

/// Finds, among many boxes, the numbers of those that meet a given one.
#[derive(Clone, Debug)]
pub(crate) struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let entries = boxes.into_iter().enumerate().filter(|(_, bounds)| bounds.size().length().is_finite());
        Self(RTree::bulk_load(
            entries
                .map(|(number, bounds)| {
                    GeomWithData::new(Rectangle::from_corners(bounds.min.into(), bounds.max.into()), number)
                })
                .collect(),
        ))
    }

    pub fn meeting(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.0
            .locate_in_envelope_intersecting(AABB::from_corners(bounds.min.into(), bounds.max.into()))
            .map(|entry| entry.data)
    }
}
