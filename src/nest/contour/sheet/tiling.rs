//! Starts a sheet with like parts in a lattice. A search that moves one part at a time would never find such order.

use super::fill::top_up;
use super::lattices;
use super::placer::Placer;
use super::separate::{Outcome, Separator};
use super::{Sheet, are_apart};
use crate::control::Meter;
use crate::geometry::{Bounds, Point, Vector};
use crate::nest::blocks::Tiler;
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::lattice::Lattice;
use crate::nest::contour::problem::Problem;

/// The most that a lattice stands over the sheet's edges, as a share of the part's size.
const OVERHANG: f64 = 0.15;

/// Fewer like parts than this make no lattice.
pub(crate) const LEAST_COUNT: u32 = 4;
/// Nor does a part with less than this share of the order's area, which bounds the time spent on finding lattices.
const LEAST_SHARE: f64 = 0.12;
/// Places tried for a lattice on the sheet.
const SHIFTS: usize = 24;
/// What trying them is charged.
const SHIFTING_MILLISECONDS: f64 = 0.02;
/// A lattice is taken to need this many times its items' area.
const LOOSENESS: f64 = 1.2;
/// So many of the fullest lattices are laid out whole.
const FINALISTS: usize = 4;
/// Sweeps without progress before a lattice that overhangs is given up.
const CROWDING_PATIENCE: usize = 25;

/// The parts that there is enough of for a lattice.
pub(crate) fn abundant(problem: &Problem, counts: &[u32]) -> Vec<usize> {
    let least_area = LEAST_SHARE * problem.area_of(counts);
    let is_much = |&item_id: &usize| {
        counts[item_id] >= LEAST_COUNT && problem.items[item_id].area * f64::from(counts[item_id]) > least_area
    };
    (0..counts.len()).filter(is_much).collect()
}

/// Adds `item_ids` in turn: each into the gaps that the earlier have left, and then in a lattice if it is abundant.
/// `None` if there is no such part, or no time.
pub(crate) fn of_order<'a>(
    placer: &mut Placer<'a>,
    mut sheet: Sheet<'a>,
    item_ids: &[usize],
    allowed: &[u32],
    meter: &mut Meter,
) -> Option<Sheet<'a>> {
    let abundant = abundant(placer.problem, allowed);
    let walls = sheet.walls;
    if !sheet.free().is_empty() || abundant.is_empty() {
        return None;
    }
    for &item_id in item_ids {
        if abundant.contains(&item_id) && !meter.is_over() {
            sheet.walls.max.x = sheet.reach();
            placer.load(sheet);
            top_up(placer, &[item_id], allowed, meter, Meter::is_over);
            let gapless = placer.sheet.clone();
            let left = allowed[item_id] - placer.sheet.counts(allowed.len())[item_id];
            sheet = of_part(placer, Sheet { walls, ..gapless }, item_id, left, meter);
        }
        placer.load(sheet);
        top_up(placer, &[item_id], allowed, meter, Meter::is_over);
        sheet = placer.sheet.clone();
    }
    (!meter.is_over()).then_some(sheet)
}

/// Adds up to `count` of a part right of the sheet's free items, in the lattice that holds most in the least length.
pub(crate) fn of_part<'a>(
    placer: &mut Placer<'a>,
    sheet: Sheet<'a>,
    item_id: usize,
    count: u32,
    meter: &mut Meter,
) -> Sheet<'a> {
    let problem = placer.problem;
    let mut room = sheet.walls;
    if !sheet.free().is_empty() {
        let error = sheet.free().iter().map(|placed| placed.collider.error).fold(0.0, f64::max)
            + problem.items[item_id].collider(false).error;
        room.min.x = sheet.reach() + problem.job.gap() + 2.0 * error;
    }
    let item = &problem.items[item_id];
    if count < LEAST_COUNT || !problem.fits(item_id, room) || room.size().x * room.size().y < 4.0 * item.area {
        return sheet;
    }
    let exact = Tiler::new(&problem.job.parts[item_id], problem.job.gap(), problem.job.gap()).map(|tiler| {
        tiler.tile_count(room, count as usize).iter().map(|placement| problem.place_as(item_id, placement)).collect()
    });
    let mut ways: Vec<Vec<PlacedItem>> = exact.into_iter().collect();
    // Lattices are compared on about the length that they will take.
    let needed = LOOSENESS * item.area * f64::from(count) / room.size().y + 2.0 * item.collider(false).radius;
    let stretch = |length: f64| Bounds { max: Point::new(room.max.x.min(room.min.x + length), room.max.y), ..room };
    let mut fits: Vec<Tiling> = lattices::of(problem, item_id, meter)
        .iter()
        .map(|lattice| Tiling::fullest(placer, item_id, lattice, stretch(needed)))
        .collect();
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.count));
    meter.charge(SHIFTING_MILLISECONDS * fits.len() as f64);
    ways.extend(fits.iter().take(FINALISTS).map(|fit| fit.placed_items(stretch(2.0 * needed))));
    let tiled = ways.into_iter().map(|mut placed_items| {
        placed_items.retain(|placed| sheet.placed_items[..sheet.fixed].iter().all(|other| are_apart(placed, other)));
        placed_items.sort_by_cached_key(|placed| (1e3 * placed.bounds().max.x) as i64);
        placed_items.truncate(count as usize);
        Sheet { placed_items: [&sheet.placed_items[..], &placed_items].concat(), ..sheet.clone() }
    });
    let better =
        |a: &Sheet, b: &Sheet| a.placed_items.len().cmp(&b.placed_items.len()).then(b.reach().total_cmp(&a.reach()));
    tiled.max_by(better).unwrap_or(sheet)
}

/// A sheet tiled with a part. A lattice that stands a little over the edges is tried first: its outer parts may give
/// way.
pub(crate) fn crowded<'a>(
    separator: &mut Separator<'a>,
    empty: Sheet<'a>,
    item_id: usize,
    count: u32,
    meter: &mut Meter,
) -> Sheet<'a> {
    let placer = &mut separator.placer;
    let walls = empty.walls;
    let plain = of_part(placer, empty.clone(), item_id, count, meter);
    let excess = OVERHANG * placer.random.f64() * placer.problem.items[item_id].collider(false).size;
    let wider = of_part(placer, Sheet { walls: walls.grown(excess), ..empty }, item_id, count, meter);
    if wider.placed_items.len() > plain.placed_items.len() {
        separator.begin(Sheet { walls, ..wider }, 0);
        if let Some(Outcome::Clear(fuller)) = separator.run(CROWDING_PATIENCE, meter) {
            return fuller;
        }
    }
    plain
}

/// A lattice at a place.
struct Tiling<'a> {
    /// Those of one cell, each with its bounds.
    placed_items: Vec<(PlacedItem<'a>, Bounds)>,
    steps: [Vector; 2],
    shift: Vector,
    /// How many items lie within the walls that it was fitted to.
    count: usize,
}

impl<'a> Tiling<'a> {
    /// The best of some shifts that each bring an item to the left wall and another to the lower one.
    fn fullest(placer: &mut Placer<'a>, item_id: usize, lattice: &Lattice, walls: Bounds) -> Self {
        let placed_items = lattice
            .sites
            .iter()
            .map(|site| placer.problem.place(item_id, site.orientation, site.at).turned_to(site.degrees));
        let placed_items = placed_items.map(|placed| (placed, placed.bounds())).collect();
        let mut tiling = Self { placed_items, steps: lattice.steps, shift: Vector::ZERO, count: 0 };
        let mut best_shift = Vector::ZERO;
        for _ in 0..SHIFTS {
            let [left, low] = [(); 2].map(|()| {
                let [i, j] = [(); 2].map(|()| f64::from(placer.random.i32(-3..=3)));
                tiling.placed_items[placer.random.usize(..tiling.placed_items.len())].1.min
                    + tiling.steps[0] * i
                    + tiling.steps[1] * j
            });
            tiling.shift = Vector::new(walls.min.x - left.x, walls.min.y - low.y);
            let mut count = 0;
            tiling.each_row(walls, |_, _, columns| count += columns.count());
            if count > tiling.count {
                tiling.count = count;
                best_shift = tiling.shift;
            }
        }
        Self { shift: best_shift, ..tiling }
    }

    /// Visits each row of each item of the cell: the row's start, and how many steps from it an item is within the
    /// walls.
    fn each_row(&self, walls: Bounds, mut visit: impl FnMut(&PlacedItem<'a>, Vector, std::ops::RangeInclusive<i64>)) {
        let [row, next] = self.steps;
        for (placed, bounds) in &self.placed_items {
            let slack = Vector::new(1e-6, 1e-6);
            let least = walls.min - bounds.min - self.shift - slack;
            let most = walls.max - bounds.max - self.shift + slack;
            let corners = [least, most, Vector::new(least.x, most.y), Vector::new(most.x, least.y)];
            let rows = corners.map(|corner| row.cross(corner) / row.cross(next));
            let first = rows.into_iter().fold(f64::INFINITY, f64::min);
            let last = rows.into_iter().fold(f64::NEG_INFINITY, f64::max);
            for j in first.ceil() as i64..=last.floor() as i64 {
                let start = next * j as f64;
                let mut span = [-1e9_f64, 1e9_f64];
                for (step, from, to) in
                    [(row.x, least.x - start.x, most.x - start.x), (row.y, least.y - start.y, most.y - start.y)]
                {
                    // A step of 0 gives infinities, which keep or empty the span as they should.
                    let (from, to) = if step.is_sign_negative() { (to, from) } else { (from, to) };
                    span = [span[0].max(from / step), span[1].min(to / step)];
                }
                visit(placed, self.shift + start, span[0].ceil() as i64..=span[1].floor() as i64);
            }
        }
    }

    fn placed_items(&self, walls: Bounds) -> Vec<PlacedItem<'a>> {
        let mut placed_items = Vec::new();
        self.each_row(walls, |placed, start, columns| {
            placed_items
                .extend(columns.map(|i| PlacedItem { at: placed.at + start + self.steps[0] * i as f64, ..*placed }));
        });
        placed_items
    }
}
