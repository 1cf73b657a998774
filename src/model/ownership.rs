//! Which of the shop's orders each piece of a plan is for.

use std::collections::{BTreeMap, HashMap};

use super::{Job, Layout, Part, Placement, Plan};

/// Pieces of one part that are still to be dealt out, the earliest due first. Those of no order are spare.
type Hand = Vec<(Option<String>, u64)>;

/// Counts of pieces, by the index of their part and their order.
pub(crate) type PiecesByOrder<'a> = BTreeMap<(usize, Option<&'a str>), u64>;

impl Job {
    /// The order that a piece's label and marking name. It is empty for a spare piece.
    pub(crate) fn order_of(&self, part: &Part, piece: Option<&str>) -> String {
        match piece {
            Some(order) => order.to_owned(),
            None if part.orders.is_empty() => self.order_title(),
            None => String::new(),
        }
    }
}

impl Layout {
    /// On one sheet.
    pub(crate) fn pieces_by_order(&self, job: &Job) -> PiecesByOrder<'_> {
        let mut counts = PiecesByOrder::new();
        for (part, placement) in self.part_numbers(job).into_iter().zip(&self.placements) {
            *counts.entry((part, placement.order.as_deref())).or_default() += 1;
        }
        counts
    }
}

impl Plan {
    /// With every repeat counted.
    pub(crate) fn pieces_by_order(&self) -> PiecesByOrder<'_> {
        let mut counts = PiecesByOrder::new();
        for layout in &self.layouts {
            for (key, count) in layout.pieces_by_order(&self.job) {
                *counts.entry(key).or_default() += count * u64::from(layout.repeat);
            }
        }
        counts
    }

    /// Gives each piece its order, unless they have them already. A layout is divided where its repeats cannot all be
    /// for the same orders.
    pub(crate) fn deal_pieces(&mut self) {
        if self.job.parts.iter().all(|part| part.orders.is_empty()) {
            return;
        }
        let mut hands: Vec<Hand> = self.job.parts.iter().zip(self.placed_counts()).map(hand_of).collect();
        if self.is_dealt_as(&hands) {
            return;
        }
        let mut dealt = Vec::new();
        for mut layout in std::mem::take(&mut self.layouts) {
            let parts = layout.part_numbers(&self.job);
            let mut left = layout.repeat;
            loop {
                let mut sheets = Layout { repeat: most_alike(&parts, &hands, left), ..layout.clone() };
                deal(&self.job, &mut sheets, &parts, &mut hands);
                left -= sheets.repeat;
                dealt.push(sheets);
                if left == 0 {
                    break;
                }
                layout.alternatives.clear();
                layout.program = None;
            }
        }
        self.layouts = dealt;
        self.drop_misnumbered_routes();
    }

    fn is_dealt_as(&self, hands: &[Hand]) -> bool {
        let mut due = PiecesByOrder::new();
        for (part, hand) in hands.iter().enumerate() {
            for (order, count) in hand.iter().filter(|(_, count)| *count > 0) {
                *due.entry((part, order.as_deref())).or_default() += count;
            }
        }
        due == self.pieces_by_order()
    }
}

/// Where too few are placed, the latest orders go short.
fn hand_of((part, placed): (&Part, u32)) -> Hand {
    let mut left = u64::from(placed);
    let mut hand = Hand::new();
    for share in &part.orders {
        let count = left.min(share.quantity.into());
        left -= count;
        hand.push((Some(share.order.clone()), count));
    }
    hand.push((None, left));
    hand
}

/// The most sheets, up to `repeat`, on which each place can be for one order throughout.
fn most_alike(parts: &[usize], hands: &[Hand], repeat: u32) -> u32 {
    let mut places: HashMap<usize, u64> = HashMap::new();
    for part in parts {
        *places.entry(*part).or_default() += 1;
    }
    let serves = |sheets: u32| {
        let filled = |hand: &Hand| hand.iter().map(|(_, count)| count / u64::from(sheets)).sum::<u64>();
        places.iter().all(|(part, places)| filled(&hands[*part]) >= *places)
    };
    let mut least = repeat.min(1);
    let mut most = repeat;
    while least < most {
        let middle = most - (most - least) / 2;
        if serves(middle) { least = middle } else { most = middle - 1 }
    }
    least
}

fn deal(job: &Job, layout: &mut Layout, parts: &[usize], hands: &mut [Hand]) {
    let sheets = u64::from(layout.repeat);
    for (Placement { order, .. }, part) in layout.placements.iter_mut().zip(parts) {
        let Some((owner, count)) = hands[*part].iter_mut().find(|(_, count)| *count >= sheets) else { continue };
        *count -= sheets;
        let is_marked = job.cutting.as_ref().is_some_and(|cutting| cutting.marks_text_on(&job.parts[*part]));
        if is_marked && order != owner {
            layout.route = None;
        }
        order.clone_from(owner);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{OrderShare, Quantity};

    /// Each layout holds so many pieces and has so many repeats.
    fn dealt(shares: &[(&str, u32)], layouts: &[(usize, u32)]) -> Plan {
        let orders = shares.iter().map(|(order, quantity)| OrderShare {
            order: (*order).into(),
            quantity: *quantity,
            ..OrderShare::default()
        });
        let part = Part { orders: orders.collect(), ..Part::bar("pin", 10.0, Quantity::Fill) };
        let layout = |(pieces, repeat): &(usize, u32)| Layout {
            repeat: *repeat,
            placements: vec![Placement::new("pin", 0.0, 0.0, 0.0); *pieces],
            ..Layout::new("bar", 100.0, 1.0)
        };
        let job = Job { parts: vec![part], ..Job::default() };
        let mut plan = Plan { layouts: layouts.iter().map(layout).collect(), ..Plan::new(job) };
        plan.deal_pieces();
        plan
    }

    #[test]
    fn a_layout_is_divided_only_where_its_repeats_differ() {
        let repeats = |plan: &Plan| plan.layouts.iter().map(|layout| layout.repeat).collect::<Vec<_>>();
        assert_eq!(repeats(&dealt(&[("7", 10), ("8", 5)], &[(3, 5)])), [5]);
        let mut plan = dealt(&[("7", 9), ("8", 5)], &[(3, 5)]);
        assert_eq!(repeats(&plan), [4, 1]);
        assert_eq!(plan.pieces_by_order(), [((0, None), 1), ((0, Some("7")), 9), ((0, Some("8")), 5)].into());
        let before = plan.clone();
        plan.deal_pieces();
        assert_eq!(plan, before);
    }

    #[test]
    fn the_latest_order_goes_short() {
        let plan = dealt(&[("7", 4), ("8", 5)], &[(2, 3)]);
        assert_eq!(plan.pieces_by_order(), [((0, Some("7")), 4), ((0, Some("8")), 2)].into());
    }
}
