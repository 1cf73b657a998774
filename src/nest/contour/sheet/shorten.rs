//! Packs the items of a sheet into an ever shorter stretch of it.
//!
//! All take part from the start: packing the large ones first gives no denser nests, and nor does searching a stretch
//! of the sheet at a time.

use super::Sheet;
use super::descent::Strain;
use super::pool::WorkerPool;
use super::relax::{Persistence, relax};
use super::separate::{Outcome, Separator, Strained};
use crate::control::Meter;
use crate::geometry::Vector;
use crate::nest::contour::collision::placed_item::PlacedItem;

/// The share of the length taken off at a time. It is halved by each attempt that fails or takes over `EASY` sweeps.
const FIRST_CUT: f64 = 0.04;
const EASY: usize = 60;
/// An attempt is given up after so many sweeps without progress, times the root of all that there is time for: more time
/// buys both longer attempts and more of them.
const PATIENCE: f64 = 2.0;
const PATIENCE_LIMITS: [f64; 2] = [25.0, 500.0];
/// For this share of the time a failed attempt is disturbed and tried again; then only the best is squeezed.
/// Annealing over the failed attempts gains nothing.
const EXPLORING: f64 = 0.85;
/// Once attempts fail, the share taken off early in the search. As much as 1.2 % loses.
const EARLY_CUT: f64 = 0.005;
/// The share taken off at its end.
const LATE_CUT: f64 = 0.001;
/// Threads compare results this often, in milliseconds: at first, and once gains are rare. Each time one waits for the
/// other.
const ROUNDS: [f64; 2] = [40.0, 160.0];
/// For this share of the time each thread keeps to its own nest, unless there are so many items that speed counts for
/// more than a choice of starts. Racing more starts than there are threads loses.
const APART: f64 = 0.4;
const MOST_ITEMS_APART: usize = 110;
/// The share of failed attempts that are tried again undisturbed.
const CALM: f64 = 0.2;
/// Sweeps of an attempt before its first relaxation.
const WARM_UP: usize = 12;
/// A sheet within this of its lower bound is as short as can be, mm.
const AT_FLOOR: f64 = 1e-3;
/// An attempt outlives another thread's gain if it aims at least this share of the length beyond it.
const LEAST_LEAD: f64 = 2e-4;
/// A failed attempt is tried again if it lacks less than this many times the length that it took off.
const WORTH_RETRYING: f64 = 5.0;
/// The most that one attempt takes off, in skins.
const LONGEST_CUT: f64 = 180.0;
/// In settling, the wall gives way by this share of the length that is lacking, at most `SETTLING_STEPS` times.
const GIVE: f64 = 0.7;
const SETTLING_STEPS: usize = 12;
const SETTLING: Persistence = Persistence { stall: 0.98, iterations: 1500 };
/// Pairs drawn in search of two different parts to swap.
const SWAP_DRAWS: usize = 8;

/// One thread's state between rounds.
#[derive(Clone)]
struct Shortening<'a> {
    best: Sheet<'a>,
    /// The right wall of the separation under way.
    aim: Option<f64>,
    /// The share of the length that the next attempt takes off, while attempts succeed easily.
    boldness: f64,
    failures: usize,
    /// The separator's count of sweeps when the attempt began.
    begun: usize,
}

/// Returns the shortest sound sheet found, and reports each on the way.
pub(crate) fn shorten<'a>(
    pool: &mut WorkerPool<'a>,
    mut sheet: Sheet<'a>,
    meter: &mut Meter,
    mut on_better: impl FnMut(&Sheet<'a>),
) -> Sheet<'a> {
    sheet.walls.max.x = sheet.reach();
    let floor = least_reach(pool, &sheet);
    let started = meter.spent();
    let swept_before = pool.workers[0].sweeps;
    // A few parts have few arrangements: a long run of failures then shows that there is nothing more to find.
    let endurance = 20 + sheet.free().len().pow(3);
    let mut searches =
        vec![Shortening { best: sheet.clone(), aim: None, boldness: FIRST_CUT, failures: 0, begun: 0 }; pool.size()];
    while !meter.is_over()
        && sheet.walls.max.x > floor + AT_FLOOR
        && searches.iter().any(|search| search.failures < endurance)
    {
        let progress = meter.progress();
        let round =
            ((meter.spent() - started) / 10.0).clamp(ROUNDS[0], ROUNDS[1]).max(sheet.placed_items.len() as f64 / 4.0);
        let swept = (pool.workers[0].sweeps - swept_before) as f64;
        let expected = swept * (1.0 + meter.left() / (meter.spent() - started).max(1.0));
        let patience = (PATIENCE * expected.sqrt()).clamp(PATIENCE_LIMITS[0], PATIENCE_LIMITS[1]) as usize;
        pool.work(&mut searches, meter, round, |separator, search, meter| {
            search.advance(separator, floor, progress, patience, meter)
        });
        let shortest =
            searches.iter().map(|search| &search.best).min_by(|a, b| a.walls.max.x.total_cmp(&b.walls.max.x));
        if let Some(shortest) = shortest.filter(|shortest| shortest.walls.max.x < sheet.walls.max.x) {
            debug_assert_eq!(shortest.placed_items.len(), sheet.placed_items.len(), "shortening loses no item");
            sheet = shortest.clone();
            on_better(&sheet);
        }
        let is_apart = progress < APART && sheet.free().len() <= MOST_ITEMS_APART;
        for search in searches.iter_mut().filter(|search| !is_apart && search.best.walls.max.x > sheet.walls.max.x) {
            search.best = sheet.clone();
            search.aim = search.aim.filter(|aim| *aim < sheet.walls.max.x - LEAST_LEAD * sheet.walls.size().x);
        }
    }
    sheet
}

/// No arrangement ends left of this: by area, by the longest item, or by the parts that are pinned.
fn least_reach(pool: &WorkerPool, sheet: &Sheet) -> f64 {
    let problem = pool.problem;
    let gap = pool.problem.job.gap();
    let shortest = |item_id: usize| {
        let fitting = problem.items[item_id]
            .orientations
            .iter()
            .map(|way| way.bounds.size())
            .filter(|size| size.y < sheet.walls.size().y + 1e-3);
        fitting.map(|size| size.x).fold(f64::INFINITY, f64::min)
    };
    let longest = sheet.free().iter().map(|placed| shortest(placed.item_id)).fold(0.0, f64::max);
    let metal: f64 = sheet.free().iter().map(|placed| problem.job.parts[placed.item_id].shape.area()).sum();
    let pinned = sheet.placed_items[..sheet.fixed]
        .iter()
        .filter(|placed| !placed.item.is_obstacle())
        .map(|placed| placed.bounds().max.x);
    pinned.fold(sheet.walls.min.x + longest.max(metal / (sheet.walls.size().y + gap) - gap), f64::max)
}

impl<'a> Shortening<'a> {
    fn advance(
        &mut self,
        separator: &mut Separator<'a>,
        floor: f64,
        progress: f64,
        patience: usize,
        meter: &mut Meter,
    ) {
        while !meter.is_over() && self.best.walls.max.x > floor + AT_FLOOR {
            if self.aim.is_none() {
                self.attempt(separator, self.best.clone(), floor, progress);
            }
            match separator.run(patience, meter) {
                None => return,
                Some(Outcome::Clear(mut sheet)) => {
                    sheet.walls.max.x = sheet.reach();
                    self.best = sheet;
                    self.aim = None;
                    self.failures = 0;
                    if separator.sweeps - self.begun > EASY {
                        self.boldness /= 2.0;
                    }
                }
                Some(Outcome::Stuck(Strained { mut sheet, strain })) => {
                    self.aim = None;
                    self.boldness /= 2.0;
                    self.failures += 1;
                    if let Some(settled) = settle(separator, sheet.clone(), strain, self.best.walls.max.x, meter) {
                        self.best = settled;
                        self.failures = 0;
                    } else if progress < EXPLORING
                        && strain.excess_length() < WORTH_RETRYING * (self.best.walls.max.x - sheet.walls.max.x)
                    {
                        if separator.placer.random.f64() > CALM {
                            disturb(separator, &mut sheet);
                        }
                        self.attempt(separator, sheet, floor, progress);
                    }
                }
            }
        }
    }

    fn attempt(&mut self, separator: &mut Separator<'a>, mut sheet: Sheet<'a>, floor: f64, progress: f64) {
        let share = self.boldness.max(EARLY_CUT * (LATE_CUT / EARLY_CUT).powf(progress * progress));
        // One cut takes off no more than a fraction of a part, however long the sheet.
        let cut = (share * self.best.walls.size().x).min(LONGEST_CUT * separator.placer.problem.scale.skin);
        let aim = (self.best.walls.max.x - cut).max(floor);
        sheet.cut_to(aim, separator.placer.random.f64());
        separator.begin(sheet, WARM_UP);
        self.begun = separator.sweeps;
        self.aim = Some(aim);
    }
}

/// Lets the right wall give way until the items are clear, if that can happen left of `rival`.
fn settle<'a>(
    separator: &Separator<'a>,
    mut sheet: Sheet<'a>,
    mut strain: Strain,
    rival: f64,
    meter: &mut Meter,
) -> Option<Sheet<'a>> {
    let scale = separator.placer.problem.scale;
    for _ in 0..SETTLING_STEPS {
        let right = sheet.walls.max.x + (GIVE * strain.excess_length()).max(scale.pad);
        if right > rival - scale.pad {
            return None;
        }
        sheet.stretch_to(right);
        strain = relax(&mut sheet, scale, SETTLING, meter);
        if strain.is_clear() {
            sheet.walls.max.x = sheet.reach();
            return sheet.is_sound().then_some(sheet);
        }
    }
    None
}

/// Swaps two large items of different parts, whatever it costs. The small ones that they hold go
/// along, which gives denser nests than leaving them.
fn disturb(separator: &mut Separator, sheet: &mut Sheet) {
    let random = &mut separator.placer.random;

    let mut large = || {
        let mut left = random.f64() * sheet.area();
        let found = sheet.free().iter().position(|placed| {
            left -= placed.item.area;
            left <= 0.0
        });
        sheet.fixed + found.unwrap_or(0)
    };
    let pairs: Vec<(usize, usize)> = (0..SWAP_DRAWS).map(|_| (large(), large())).collect();
    if let Some((one, other)) =
        pairs.into_iter().find(|&(one, other)| sheet.placed_items[one].item_id != sheet.placed_items[other].item_id)
    {
        let a = sheet.placed_items[one];
        let b = sheet.placed_items[other];
        for placed in &mut sheet.placed_items[sheet.fixed..] {
            let holds =
                |host: &PlacedItem| placed.collider.size < host.collider.size && host.bounds().contains(placed.at);
            placed.at += if holds(&a) {
                b.at - a.at
            } else if holds(&b) {
                a.at - b.at
            } else {
                Vector::ZERO
            };
        }
        sheet.placed_items[one].at = b.at;
        sheet.placed_items[other].at = a.at;
    }
}
