//! What an array yields from one kind of stock, sheared one way.

use super::allowances::Allowances;
use super::rows::Array;
use crate::limits;
use crate::model::Direction;

#[derive(Clone, Debug)]
pub(super) struct Target {
    pub stock: usize,
    pub direction: Direction,
    /// Along the strips; `None` for a coil.
    pub length: Option<f64>,
    pub width: f64,
    /// The stock is one strip already.
    pub ready: bool,
    pub both_ways: bool,
    pub widest: f64,
}

/// An array with the sizes of its strip.
pub(super) struct Fitted<'a> {
    pub array: &'a Array,
    pub edge: f64,
    pub play: f64,
    pub width: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Yield {
    /// Blanks from a square millimetre of stock.
    pub density: f64,
    pub blanks: u32,
    pub per_strip: u32,
    pub strips: u32,
    pub offcut_strips: u32,
    /// The row that starts first.
    pub lead: usize,
}

impl<'a> Fitted<'a> {
    pub fn new(array: &'a Array, allowances: &Allowances) -> Self {
        let extent = array.extent();
        let (edge, play) = allowances.edge_and_play(extent);
        Self { array, edge, play, width: extent + 2.0 * edge + play }
    }

    fn count(&self, length: f64, lead: usize) -> u32 {
        let slack = length - 2.0 * self.edge - self.array.size.x + 1e-6;
        self.array.lags(lead).map(|lag| ((slack - lag) / self.array.pitch + 1.0).min(1e8) as u32).sum()
    }
}

impl Target {
    /// With `slack`, as if the stock were larger by that share and yet weighed the same: what an array nearby might reach.
    pub fn yield_of(&self, strip: &Fitted, slack: f64) -> Yield {
        let (width, rows) = (self.width * (1.0 + slack) + 1e-6, strip.array.corners.len());
        if strip.width > width.min(self.widest * (1.0 + slack) + 1e-6) {
            return Yield::default();
        }
        let Some(true_length) = self.length else {
            let taken = if self.ready { self.width } else { strip.width };
            let density = rows as f64 * (1.0 + slack) / (strip.array.pitch * taken);
            return Yield { density, blanks: rows as u32, per_strip: rows as u32, strips: 1, ..Yield::default() };
        };
        let (length, most) = (true_length * (1.0 + slack), if self.ready { 1 } else { (width / strip.width) as u32 });
        let mut best = Yield::default();
        for lead in 0..rows {
            let per_strip = strip.count(length, lead);
            for strips in (if self.both_ways { most.saturating_sub(3).max(1) } else { most }..=most).rev() {
                let each = if self.both_ways { strip.count(width - f64::from(strips) * strip.width, lead) } else { 0 };
                let offcut_strips = if each > 0 { (length / strip.width) as u32 } else { 0 };
                let blanks = per_strip.saturating_mul(strips).saturating_add(each.saturating_mul(offcut_strips));
                if blanks > best.blanks && blanks as usize <= limits::PIECES_ON_STOCK {
                    best = Yield {
                        density: f64::from(blanks) / (true_length * self.width),
                        blanks,
                        per_strip,
                        strips,
                        offcut_strips,
                        lead,
                    };
                }
            }
        }
        best
    }
}
