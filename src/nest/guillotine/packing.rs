//! Parts on single sheets, as the search holds them.

use super::order::Order;
use super::tree::{CutTree, area};

#[derive(Clone, Debug)]
pub(super) struct Packing {
    pub sheets: Vec<CutTree>,
    pub left_over: Vec<u32>,
}

impl Packing {
    pub fn cost(&self, order: &Order) -> f64 {
        self.sheets.iter().filter(|sheet| sheet.is_open()).map(|sheet| order.sources[sheet.source].cost).sum()
    }

    pub fn shortage(&self, order: &Order) -> f64 {
        let items = self.left_over.iter().map(|&item| &order.items[item as usize]);
        items.map(|item| (item.area * item.urgency).round()).sum()
    }

    pub fn worth(&self) -> f64 {
        self.sheets.iter().filter(|sheet| sheet.is_open()).map(|sheet| sheet.worth).sum()
    }

    /// The number of the sheet whose free metal is worth most.
    pub fn emptiest(&self, order: &Order) -> Option<usize> {
        let value = |sheet: &CutTree| sheet.worth.sqrt() * order.sources[sheet.source].cost / area(sheet.size);
        (0..self.sheets.len()).max_by(|&a, &b| value(&self.sheets[a]).total_cmp(&value(&self.sheets[b])))
    }

    pub fn beats(&self, other: &Self, order: &Order) -> bool {
        let rank =
            |packing: &Self| (packing.shortage(order) as f32, (packing.cost(order) * 1e6).round(), -packing.worth());
        rank(self) < rank(other)
    }
}
