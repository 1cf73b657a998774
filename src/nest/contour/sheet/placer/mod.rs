//! Finds a place for one item: the raster names a few likely spots, and each is refined on the true outlines.

mod least_overlap;
mod substitute;
mod swap;

use fastrand::Rng;
pub(crate) use substitute::Bid;

use super::refine::{Candidate, Surroundings};
use super::{Sheet, are_apart};
use crate::geometry::{Bounds, Vector};
use crate::nest::contour::collision::boxes::Boxes;
use crate::nest::contour::collision::effort;
use crate::nest::contour::collision::placed_item::PlacedItem;
use crate::nest::contour::collision::raster::{Raster, Spot, Weight};
use crate::nest::contour::problem::Problem;

/// On a sheet of more cells than this, one move looks at a band of it. It is high, because a move that sees the
/// whole sheet finds better places than one that looks nearby.
const SCANNED_CELLS: usize = 24_000;
/// A refinement moves an item by at most a cell and this share of its size.
const REFINING_RANGE: f64 = 0.3;
/// The share of the orientations tried that are squared.
const SQUARED_SHARE: f64 = 0.5;
/// An item of more cells than this is tried at more orientations for a free place.
const LARGE_CELLS: f64 = 300.0;
const LARGE_ORIENTATIONS: usize = 20;
const SMALL_ORIENTATIONS: usize = 8;
/// The highest score of a spot, in that of an item that only touches its neighbours, and how many such are tried: from
/// a spot so tight that it may not do, to one so loose that it will.
const TIGHTNESSES: [(f64, usize); 4] = [(1.2, 1), (0.5, 2), (0.15, 4), (0.0, 4)];
/// Free places rank by their column, plus this share of the item's length.
const LENGTH_WEIGHT: f64 = 0.7;
/// The sheet's whole width counts for this share of a column, to break ties.
const HEIGHT_WEIGHT: f64 = 0.1;

/// An orientation that fits the walls, and how far the item can then move within them.
#[derive(Clone, Copy)]
struct Fit {
    orientation: usize,
    play: Vector,
}

/// A place that the raster shows as free, or nearly.
struct Opening<'a> {
    /// The lowest is tried first.
    rank: f64,
    column: usize,
    placed: PlacedItem<'a>,
}

/// A sheet with what is needed to search it.
pub(crate) struct Placer<'a> {
    pub problem: &'a Problem<'a>,
    pub sheet: Sheet<'a>,
    pub random: Rng,
    /// In nanoseconds, roughly, since last taken.
    pub effort: usize,
    boxes: Boxes,
    raster: Raster<'a>,
    /// For each item, what the best place elsewhere has cost of late.
    elsewhere: Vec<f64>,
    spots: Vec<Spot>,
    /// The squared orientations and the others, while some are drawn from them.
    undrawn: [Vec<usize>; 2],
}

impl<'a> Placer<'a> {
    pub fn new(problem: &'a Problem<'a>, seed: u64) -> Self {
        let sheet = Sheet { container: 0, walls: Bounds::EMPTY, placed_items: Vec::new(), fixed: 0 };
        let raster = Raster::new(problem.cell, problem.border);
        Self {
            problem,
            sheet,
            random: Rng::with_seed(seed),
            effort: 0,
            boxes: Boxes::default(),
            raster,
            elsewhere: vec![0.0; problem.items.len()],
            spots: Vec::new(),
            undrawn: Default::default(),
        }
    }

    pub fn load(&mut self, sheet: Sheet<'a>) {
        self.boxes.clear();
        sheet.placed_items.iter().enumerate().for_each(|(number, placed)| self.boxes.set(number, placed.halo_bounds()));
        self.effort += self.raster.redraw(sheet.walls, &sheet.placed_items);
        self.sheet = sheet;
    }

    /// Milliseconds of work since the last call.
    pub fn take_effort(&mut self) -> f64 {
        effort::milliseconds(std::mem::take(&mut self.effort))
    }

    pub fn add(&mut self, placed: PlacedItem<'a>) {
        self.sheet.placed_items.push(placed);
        self.put(self.sheet.placed_items.len() - 1, placed);
    }

    /// The last item takes its number.
    pub fn remove(&mut self, number: usize) {
        let mut sheet = self.sheet.clone();
        sheet.placed_items.swap_remove(number);
        self.load(sheet);
    }

    pub fn put(&mut self, number: usize, placed: PlacedItem<'a>) {
        self.put_on_trial(number, placed);
        self.effort += self.raster.draw(number, &placed);
    }

    /// Leaves the raster behind, until the trial ends with a [`Self::put`].
    fn put_on_trial(&mut self, number: usize, placed: PlacedItem<'a>) {
        debug_assert!(number >= self.sheet.fixed, "a fixed item never moves");
        self.sheet.placed_items[number] = placed;
        self.boxes.set(number, placed.halo_bounds());
    }

    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.boxes.meeting(bounds)
    }

    fn refine(&mut self, placed: PlacedItem<'a>, weights: &[Weight], rival: f64) -> Candidate<'a> {
        let range = REFINING_RANGE * placed.collider.size + self.problem.cell;
        let mut surroundings =
            Surroundings { sheet: &self.sheet, boxes: &self.boxes, weights, scale: self.problem.scale, effort: 0 };
        let refined = surroundings.refine(placed, range, rival);
        self.effort += surroundings.effort;
        refined
    }

    fn place_at_spot(&self, item_id: usize, orientation: usize, spot: Spot, play: Vector) -> PlacedItem<'a> {
        let corner = self.raster.corner_of(spot);
        let last = self.sheet.walls.min + play;
        self.problem.place_by_corner(
            item_id,
            orientation,
            crate::geometry::Point::new(corner.x.min(last.x), corner.y.min(last.y)),
        )
    }

    /// Up to `most` orientations that fit the walls: mostly squared ones, and some others.
    fn orientations(&mut self, item_id: usize, most: usize) -> Vec<Fit> {
        let item = &self.problem.items[item_id];
        let [squared, others] = &mut self.undrawn;
        squared.splice(.., 0..item.squared);
        others.splice(.., item.squared..item.orientations.len());
        let mut fitting = Vec::with_capacity(most);
        let mut fill = |undrawn: &mut Vec<usize>, wanted: usize| {
            let fit = |orientation| {
                self.problem.play(item_id, orientation, self.sheet.walls).map(|play| Fit { orientation, play })
            };
            let lacking = wanted - fitting.len();
            fitting.extend(drawn(undrawn, &mut self.random).filter_map(fit).take(lacking));
        };
        fill(squared, (most as f64 * SQUARED_SHARE).ceil() as usize);
        fill(others, most);
        fill(squared, most);
        fitting
    }

    fn longest(&self, item_id: usize, orientations: &[Fit]) -> f64 {
        orientations
            .iter()
            .map(|way| self.problem.items[item_id].orientations[way.orientation].bounds.size().x)
            .fold(0.0, f64::max)
    }

    /// The leftmost place found where an item overlaps nothing. `frontier` is the column before which earlier calls
    /// found no room for it.
    pub fn free_place(&mut self, item_id: usize, frontier: &mut usize) -> Option<PlacedItem<'a>> {
        let is_large = self.problem.items[item_id].area > LARGE_CELLS * self.problem.cell.powi(2);
        let orientations = self.orientations(item_id, if is_large { LARGE_ORIENTATIONS } else { SMALL_ORIENTATIONS });
        let band = self.raster.columns_in(SCANNED_CELLS / 4);
        let longest = self.longest(item_id, &orientations);
        let last = orientations.iter().map(|way| (way.play.x / self.raster.cell) as usize + 1).max()?;
        while *frontier <= last {
            self.effort += self.raster.prepare(*frontier..*frontier + band, longest, std::iter::empty());
            let mut likely: Vec<Opening> = Vec::new();
            for &Fit { orientation, play } in &orientations {
                let mask = self.problem.mask(item_id, orientation);
                self.effort += self.raster.scan(mask, play, 1, 0, &mut self.spots);
                let length = self.problem.items[item_id].orientations[orientation].bounds.size().x / self.raster.cell;
                for (tightness, most) in TIGHTNESSES {
                    let mut next_column = 0;
                    let apart = self.spots.iter().filter(|spot| {
                        let is_new = spot.score <= tightness * mask.graze() && spot.column >= next_column;
                        if is_new {
                            next_column = spot.column + 1 + (length / 3.0) as usize;
                        }
                        is_new
                    });
                    for spot in apart.take(most).copied().collect::<Vec<_>>() {
                        let spot = self.raster.pinpoint(spot, mask, play, 0, false);
                        let placed = self.place_at_spot(item_id, orientation, spot, play);
                        let height = HEIGHT_WEIGHT * (placed.at.y - self.sheet.walls.min.y) / self.sheet.walls.size().y;
                        let rank = spot.column as f64 + LENGTH_WEIGHT * length + height;
                        likely.push(Opening { rank, column: spot.column, placed });
                    }
                }
            }
            likely.sort_by(|a, b| a.rank.total_cmp(&b.rank));
            likely.dedup_by(|a, b| a.placed.at == b.placed.at && a.placed.orientation == b.placed.orientation);
            for Opening { column, placed, .. } in likely {
                let placed = if self.is_free(&placed) { placed } else { self.refine(placed, &[], 0.0).placed };
                if self.is_free(&placed) {
                    *frontier = column.saturating_sub((longest / self.raster.cell) as usize).max(*frontier);
                    return Some(placed);
                }
            }
            *frontier += band;
        }
        None
    }

    pub fn is_free(&self, placed: &PlacedItem) -> bool {
        placed.is_within(self.sheet.walls)
            && self.near(placed.halo_bounds()).all(|other| are_apart(placed, &self.sheet.placed_items[other]))
    }
}

/// Takes numbers out of `pool` at random, as they are asked for.
fn drawn(pool: &mut Vec<usize>, random: &mut Rng) -> impl Iterator<Item = usize> {
    std::iter::from_fn(|| (!pool.is_empty()).then(|| pool.swap_remove(random.usize(..pool.len()))))
}
