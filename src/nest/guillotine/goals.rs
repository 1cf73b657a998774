//! Sets the search its goals in turn: less stock, then a shorter last sheet, then free metal in large pieces.

use fastrand::Rng;

use super::order::Order;
use super::packing::Packing;
use super::search::Search;
use super::tree::area;
use crate::Control;
use crate::control::{Meter, Threads};

/// Threads compare their results this often, ms.
const ROUND: f64 = 50.0;
/// The share of the budget, and the most ms for each part, that go to gathering the free metal into large remnants.
const GATHER_SHARE: f64 = 0.07;
const GATHER_PER_PART: f64 = 4.0;
/// The share of the rest that is kept for shortening, if the free metal of all sheets is this share of the largest.
const SHORTEN_SHARE: f64 = 0.3;
const LEAST_FREE: f64 = 0.2;
/// The first and the least share of a sheet's length that is taken off at a time.
const CUTS: [f64; 2] = [0.08, 0.002];
/// A cut is halved after this many ms without success, times the square of the number of parts, within `CUT_PATIENCE`.
const PATIENCE_A_CUT: f64 = 0.03;
const CUT_PATIENCE: [f64; 2] = [2.0, 400.0];
/// On an order of so few parts, so many ms without success have shown all there is.
const FEW_PARTS: u64 = 12;
const PATIENCE: f64 = 2_000.0;
/// With several sizes of sheet, another mix of them is tried after this share of the time.
const MIX_SHARE: f64 = 0.25;

struct Team<'a> {
    order: &'a Order,
    searches: Vec<Search<'a>>,
    threads: Threads,
    best: Packing,
    on_better: &'a dyn Fn(&Packing),
}

pub(super) fn improve(
    order: &Order,
    best: Packing,
    control: &Control,
    meter: &mut Meter,
    on_better: &dyn Fn(&Packing),
) -> Packing {
    if order.part_count() == 0 {
        return best;
    }
    let mut seeds = Rng::with_seed(control.seed());
    let searches =
        (0..control.threads()).map(|_| Search::new(order, best.clone(), seeds.fork()).within(meter.left())).collect();
    let mut team = Team { order, searches, threads: Threads::new(control.threads()), best, on_better };
    let gathering = (meter.left() * GATHER_SHARE).min(20.0 + GATHER_PER_PART * order.part_count() as f64);
    meter.spend(meter.left() - gathering, |meter| {
        team.complete(meter);
        team.save_stock(meter.left() * SHORTEN_SHARE, meter);
        if team.has_much_free() {
            team.shorten(meter);
        }
        team.save_stock(0.0, meter);
    });
    meter.spend(gathering, |meter| team.gather(meter));
    team.best
}

impl<'a> Team<'a> {
    /// Gives each search a round, and returns what they find.
    fn round(
        &mut self,
        milliseconds: f64,
        meter: &mut Meter,
        task: impl Fn(&mut Search<'a>, &Packing, &mut Meter) -> Option<Packing> + Sync,
    ) -> Vec<Packing> {
        let (slice, best) = (meter.slice(milliseconds), &self.best);
        let results = self.threads.run(&mut self.searches, |search| {
            let mut own = slice.clone();
            (task(search, best, &mut own), own.spent())
        });
        meter.charge(results.iter().map(|(_, spent)| *spent).fold(0.01, f64::max));
        results.into_iter().filter_map(|(found, _)| found).collect()
    }

    /// Whether any is the best so far.
    fn offer(&mut self, found: impl IntoIterator<Item = Packing>) -> bool {
        let mut is_better = false;
        for packing in found {
            if packing.beats(&self.best, self.order) {
                (self.best, is_better) = (packing, true);
                (self.on_better)(&self.best);
            }
        }
        is_better
    }

    fn aim(&mut self, goal: f64) {
        self.searches.iter_mut().for_each(|search| search.aim(&self.best, goal));
    }

    fn is_exhausted(&self, idle: f64) -> bool {
        self.order.part_count() <= FEW_PARTS && idle > PATIENCE
    }

    /// Where stock is short, fits in as much as will go.
    fn complete(&mut self, meter: &mut Meter) {
        self.aim(f64::MAX);
        while !self.best.left_over.is_empty() && !meter.is_over() && !self.is_exhausted(meter.spent()) {
            let found = self.round(ROUND, meter, Search::outdo);
            self.offer(found);
        }
    }

    /// Leaves `kept` milliseconds if there is a sheet to shorten.
    fn save_stock(&mut self, kept: f64, meter: &mut Meter) {
        let (least, step) = (self.order.least_cost(), self.order.granule());
        let mut gained_at = meter.spent();
        while self.best.left_over.is_empty() && self.best.cost(self.order) > least + step / 2.0 && !meter.is_over() {
            self.aim(self.best.cost(self.order) - step / 2.0);
            let started = meter.spent();
            let next_mix = started + MIX_SHARE * (started + meter.left());
            loop {
                let found = self.round(ROUND, meter, |search, _, meter| search.fit_all(meter));
                if self.offer(found) {
                    gained_at = meter.spent();
                    break;
                } else if meter.is_over()
                    || meter.left() < kept && self.has_much_free()
                    || self.is_exhausted(meter.spent() - gained_at)
                {
                    // What did not quite fit makes a nearly empty last sheet.
                    let completed: Vec<Packing> = self.searches.iter_mut().map(Search::completed).collect();
                    self.offer(completed);
                    return;
                } else if self.searches[0].chooses_mixes() && meter.spent() > next_mix {
                    break;
                }
            }
        }
    }

    fn has_much_free(&self) -> bool {
        let areas = self.best.sheets.iter().map(|sheet| area(sheet.size));
        let parts = self.order.parts_area();
        self.best.left_over.is_empty() && areas.clone().sum::<f64>() - parts > LEAST_FREE * areas.fold(0.0, f64::max)
    }

    /// Packs the emptiest sheet ever shorter. Its parts may go to any other.
    fn shorten(&mut self, meter: &mut Meter) {
        let patience =
            (PATIENCE_A_CUT * (self.order.part_count() as f64).powi(2)).clamp(CUT_PATIENCE[0], CUT_PATIENCE[1]);
        let (mut shortest, mut share) = (self.best.clone(), CUTS[0]);
        while share >= CUTS[1]
            && !meter.is_over()
            && let Some(last) = shortest.emptiest(self.order)
        {
            let (whole, reach) = (shortest.sheets[last].size[0], shortest.sheets[last].reach());
            let length = reach.saturating_sub(1 + (share * whole as f64) as u64);
            let length = length.min(whole.saturating_sub(self.order.limits.least));
            self.searches.iter_mut().for_each(|search| search.aim_shorter(&shortest, last, length));
            let (until, mut found) = (meter.spent() + patience, Vec::new());
            while found.is_empty() && meter.spent() < until && !meter.is_over() {
                found = self.round(patience.min(ROUND), meter, |search, _, meter| search.fit_all(meter));
            }
            // Another sheet may have become the emptiest, and the search must not go round in circles.
            let rank = |packing: &Packing| {
                let reach = packing.emptiest(self.order).map(|last| packing.sheets[last].reach());
                ((packing.cost(self.order) * 1e6).round() as u64, reach)
            };
            match found.iter().min_by_key(|packing| rank(packing)).filter(|found| rank(found) < rank(&shortest)) {
                Some(shorter) => shortest = shorter.clone(),
                None => share /= 2.0,
            }
            self.offer(found);
        }
    }

    fn gather(&mut self, meter: &mut Meter) {
        let is_complete = self.best.left_over.is_empty();
        self.aim(if is_complete { self.best.cost(self.order) + self.order.granule() / 2.0 } else { f64::MAX });
        while !meter.is_over() {
            let found = self.round(ROUND, meter, Search::outdo);
            self.offer(found);
        }
    }
}
