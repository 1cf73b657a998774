//! Places parts in one pass, with no search.

use super::draft::{Draft, Repeated};
use super::rank::{compare, urgencies};
use crate::control::Meter;
use crate::nest::contour::sheet::fill::{by_size, top_up};
use crate::nest::contour::sheet::placer::Placer;
use crate::nest::contour::sheet::{Sheet, skyline, tiling};

/// How sheets are filled in one pass.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Laying {
    /// Part by part.
    Plain,
    /// From lattices, which take a while to find, wherever there are enough like parts.
    Tiled,
    /// By whichever of these does better.
    Either,
}

impl<'a> Draft<'a> {
    /// Places all the rest in one pass, large parts first. Once the meter runs out it packs bounding boxes.
    pub fn complete(&mut self, placer: &mut Placer<'a>, meter: &mut Meter) {
        self.place_rest(placer, Laying::Either, meter);
    }

    pub fn place_rest(&mut self, placer: &mut Placer<'a>, laying: Laying, meter: &mut Meter) {
        let values = urgencies(self.problem);
        while !meter.is_stopped() {
            let open = self.open_containers();
            let item_ids = by_size(placer, &self.demand);
            let mut filled: Vec<Sheet> = Vec::new();
            for &container in &open {
                let empty = self.empty_sheet(container);
                let boxed = skyline::pack(self.problem, empty.clone(), &item_ids, &self.demand);
                let tiled = (laying != Laying::Plain)
                    .then(|| tiling::of_order(placer, empty.clone(), &item_ids, &self.demand, meter))
                    .flatten();
                let wants_plain = laying != Laying::Tiled || tiled.as_ref().is_none_or(|tiled| tiled.free().is_empty());
                if wants_plain && (!meter.is_over() || boxed.free().is_empty()) {
                    placer.load(empty);
                    top_up(placer, &item_ids, &self.demand, meter, |meter| {
                        meter.is_stopped() || (meter.is_over() && !boxed.free().is_empty())
                    });
                    filled.push(skyline::pack(self.problem, placer.sheet.clone(), &item_ids, &self.demand));
                }
                filled.extend(tiled);
                filled.push(boxed);
            }
            filled.retain(|sheet| !sheet.free().is_empty());
            let merit = |sheet: &Sheet| {
                [f64::from(self.holds_all(sheet)), sheet.worth(&values) / self.cost(sheet), -sheet.reach()]
            };
            match filled.into_iter().max_by(|a, b| compare(merit(a), merit(b))) {
                Some(sheet) => self.take(sheet.clone(), self.repeats_of(&sheet)),
                None if open.is_empty() => break,
                None => open.into_iter().for_each(|container| self.set_aside(container)),
            }
        }
    }

    /// Fills the gaps of the sheets from `first` on with what is still wanted. A sheet chosen at some prices may have
    /// room for parts that were worth little then, and any part placed here is one fewer for the later sheets.
    pub fn fill_gaps(&mut self, first: usize, placer: &mut Placer<'a>, meter: &mut Meter) {
        for Repeated { sheet, repeat } in self.sheets.split_off(first) {
            let counts = sheet.counts(self.demand.len());
            let allowed: Vec<u32> =
                counts.iter().zip(&self.demand).map(|(count, wanted)| count + wanted / repeat).collect();
            let known = sheet.placed_items.len();
            placer.load(sheet);
            top_up(placer, &by_size(placer, &self.demand), &allowed, meter, Meter::is_over);
            placer.sheet.placed_items[known..].iter().for_each(|placed| self.demand[placed.item_id] -= repeat);
            self.sheets.push(Repeated { sheet: placer.sheet.clone(), repeat });
        }
        debug_assert!(self.accounts_for_every_part());
    }
}
