//! How far along a sheet no room was found for items of some size.
//!
//! Among hundreds of different parts, most of the search for free places would go on gaps that a part of about the same
//! size has just been tried in.

use crate::nest::contour::collision::item::Item;

/// With fewer items than this, each is tried everywhere.
const MANY_ITEMS: usize = 50;
/// An item is about as hard to place as another if it has this share of its length, width and area.
const ALIKE: f64 = 0.85;

struct Frontier {
    measures: [f64; 3],
    column: usize,
}

pub(super) struct Frontiers {
    known: Vec<Frontier>,
    is_shared: bool,
}

impl Frontiers {
    pub fn new(item_count: usize) -> Self {
        Self { known: Vec::new(), is_shared: item_count >= MANY_ITEMS }
    }

    /// The column of the raster at which to go on looking for a place for the item.
    pub fn of(&mut self, item: &Item) -> &mut usize {
        let size = item.orientations[0].bounds.size();
        let measures = [size.x.max(size.y), size.x.min(size.y), item.area];
        let is_alike = |known: &Frontier| measures.iter().zip(known.measures).all(|(own, its)| *own >= ALIKE * its);
        let alike = (0..self.known.len()).filter(|&number| self.is_shared && is_alike(&self.known[number]));
        let number = alike.max_by_key(|&number| self.known[number].column).unwrap_or_else(|| {
            self.known.push(Frontier { measures, column: 0 });
            self.known.len() - 1
        });
        &mut self.known[number].column
    }
}
