//! A job in the search's terms.

use std::sync::OnceLock;

use super::collision::item::{Allowances, Item};
use super::collision::mask::Mask;
use super::collision::placed_item::{PlacedItem, TOUCH};
use super::lattice::Lattice;
use super::surroundings::Surroundings;
use crate::geometry::{Bounds, Point, Shape, Vector};
use crate::model::{Job, Placement, Quantity, Stock, Tariff};

/// Raster cells across a part of the mean size. A finer raster gives no denser nests.
const CELLS_ACROSS: f64 = 11.0;
/// A remnant counts for this share of new metal, so that it goes first.
const REMNANT_PRICE: f64 = 0.3;
/// The same of a sheet with pinned parts, which is cut in any case.
const PINNED_PRICE: f64 = 0.01;
/// A filler counts as this many parts in the mean size.
const FILLERS_ASSUMED: f64 = 10.0;
/// [`Scale::pad`], as a share of the mean size.
const PAD: f64 = 1e-4;
/// [`Scale::skin`], likewise.
const SKIN: f64 = 0.005;
/// A raster is made coarser until it has no more cells than this.
const MOST_CELLS: f64 = 1e6;
/// The same across the stock, or along a part.
const MOST_CELLS_A_SIDE: f64 = 2000.0;

/// Sheets that are all alike to the search.
pub(crate) struct Container<'a> {
    pub stock: &'a Stock,
    pub tariff: Tariff,
    /// Pinned parts: the container is then a single sheet, and is cut whatever else goes on it.
    pub pins: &'a [Placement],
    /// A strip's right wall is wherever the search puts it.
    pub walls: Bounds,
    /// The metal round a remnant that is not there, and the plate's zones.
    pub surroundings: Option<Item>,
    pub count: u32,
    /// The area open to free parts, in the measure of [`Item::area`].
    pub capacity: f64,
    pub cost: f64,
}

impl Container<'_> {
    /// A rectangle with nothing on it.
    pub fn is_plain_sheet(&self) -> bool {
        self.pins.is_empty() && self.surroundings.is_none() && !self.stock.is_strip()
    }

    pub fn far_corner(&self) -> Point {
        extent(self.stock).max
    }
}

/// Lengths that the relaxation works to.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// Items are pushed this much farther apart than they must be, so that they get clear in finite time.
    pub pad: f64,
    /// Probes this near to touching are watched, until items have moved as far.
    pub skin: f64,
}

pub(crate) struct Problem<'a> {
    pub job: &'a Job,
    /// One for each of the job's parts.
    pub items: Vec<Item>,
    /// For each item its densest periodic packings, found when first needed.
    pub lattices: Vec<OnceLock<Vec<Lattice>>>,
    pub containers: Vec<Container<'a>>,
    /// How many of each part are left to place; none of a filler.
    pub demand: Vec<u32>,
    pub scale: Scale,
    /// The side of a raster cell.
    pub cell: f64,
    /// Raster cells outside the walls, for the halos.
    pub border: usize,
}

impl<'a> Problem<'a> {
    pub fn new(job: &'a Job) -> Self {
        let numbers = job.part_numbers();
        let demand = job.parts.iter().map(|part| job.unpinned_count(part)).collect();
        let gap = job.gap();
        let areas =
            job.parts.iter().map(|part| part.shape.outline().area() + part.shape.outline().length() * gap / 2.0);
        let counts = job.parts.iter().map(|part| {
            if part.quantity == Quantity::Fill { FILLERS_ASSUMED } else { f64::from(part.quantity.required().max(1)) }
        });
        let total: f64 = areas.zip(counts.clone()).map(|(area, count)| area * count).sum();
        let count: f64 = counts.sum();
        let typical = (total / count).sqrt();
        let scale = Scale { pad: PAD * typical, skin: SKIN * typical };
        let most_room = job.parts.iter().map(|part| job.bevel_room(part)).fold(0.0, f64::max);
        let widest = job.stock.iter().map(|stock| extent(stock).size().y).fold(0.0, f64::max);
        let length =
            |stock: &Stock| if stock.is_strip() { total / extent(stock).size().y } else { extent(stock).size().x };
        let longest = job.stock.iter().map(length).fold(0.0, f64::max);
        let largest = job.parts.iter().map(|part| part.shape.bounds().size().length()).fold(0.0, f64::max);
        let cell = (typical / CELLS_ACROSS)
            .max((widest * longest / MOST_CELLS).sqrt())
            .max(widest / MOST_CELLS_A_SIDE)
            .max(largest / MOST_CELLS_A_SIDE);
        let allowances = Allowances {
            gap,
            reach: gap.max(job.margin) + 2.0 * most_room + 1.0 + (2.0 * scale.skin).max(0.6 * cell),
            least_hole: job
                .parts
                .iter()
                .map(|part| part.shape.outline().area() + part.shape.outline().length() * gap)
                .fold(f64::INFINITY, f64::min),
        };
        let sizes: Vec<Vector> = job.stock.iter().map(|stock| walls(job, stock).size()).collect();
        let items: Vec<Item> =
            job.parts.iter().map(|part| Item::new(part, job.bevel_room(part), allowances, &sizes)).collect();
        let mut containers = Vec::new();
        for (stock, tariff) in job.stock.iter().zip(job.tariffs()) {
            let clean = stock.count.map_or(u32::MAX, |count| count - u32::from(!stock.placed.is_empty()));
            for (pins, count) in [(&stock.placed[..], u32::from(!stock.placed.is_empty())), (&[], clean)] {
                let walls = walls(job, stock);
                let open = walls.grown(gap / 2.0).size();
                let area = stock.shape.as_ref().map_or(extent(stock).size().x * extent(stock).size().y, Shape::area);
                let pinned: f64 = pins.iter().map(|pin| items[numbers[pin.part.as_str()]].area).sum();
                let price = if !pins.is_empty() {
                    PINNED_PRICE
                } else if tariff.goes_first {
                    REMNANT_PRICE * tariff.dearness
                } else {
                    tariff.dearness
                };
                let surroundings = Surroundings::of(job, stock, extent(stock))
                    .map(|around| Item::obstacle(around.shape, around.distance - gap / 2.0, allowances));
                let within_outline =
                    stock.shape.as_ref().map_or(f64::INFINITY, |shape| area + shape.perimeter() * gap / 2.0);
                let capacity = (open.x.max(0.0) * open.y.max(0.0)).min(within_outline) - pinned;
                containers.extend((count > 0).then_some(Container {
                    stock,
                    tariff,
                    pins,
                    walls,
                    surroundings,
                    count,
                    capacity,
                    cost: area * price,
                }));
            }
        }
        let border = ((gap / 2.0 + most_room) / cell + 0.5) as usize;
        let lattices = vec![OnceLock::new(); items.len()];
        Self { job, items, lattices, containers, demand, scale, cell, border }
    }

    pub fn place(&self, item_id: usize, orientation: usize, at: Point) -> PlacedItem<'_> {
        PlacedItem::new(&self.items[item_id], item_id, orientation, at)
    }

    /// The item whose bounds have their low corner at `corner`.
    pub fn place_by_corner(&self, item_id: usize, orientation: usize, corner: Point) -> PlacedItem<'_> {
        self.place(item_id, orientation, corner - self.items[item_id].orientations[orientation].bounds.min.to_vector())
    }

    pub fn mask(&self, item_id: usize, orientation: usize) -> &Mask {
        self.items[item_id].orientations[orientation].mask.get_or_init(|| {
            let placed = self.place(item_id, orientation, Point::ORIGIN);
            Mask::new(placed.collider, placed.bounds(), |point| placed.locate(point), self.cell, self.border)
        })
    }

    /// How far an item at an orientation can move within the walls, if it fits them.
    pub fn play(&self, item_id: usize, orientation: usize, walls: Bounds) -> Option<Vector> {
        let play = walls.size() - self.items[item_id].orientations[orientation].bounds.size();
        (play.x.min(play.y) > -TOUCH).then(|| Vector::new(play.x.max(0.0), play.y.max(0.0)))
    }

    pub fn fits(&self, item_id: usize, walls: Bounds) -> bool {
        (0..self.items[item_id].orientations.len()).any(|orientation| self.play(item_id, orientation, walls).is_some())
    }

    pub fn area_of(&self, counts: &[u32]) -> f64 {
        self.items.iter().zip(counts).map(|(item, &count)| item.area * f64::from(count)).sum()
    }

    pub fn place_as(&self, item_id: usize, placement: &Placement) -> PlacedItem<'_> {
        let item = &self.items[item_id];
        let alike = |exactly: bool| {
            item.orientations.iter().position(|way| {
                way.mirror == placement.mirror
                    && (!exactly || way.degrees.rem_euclid(360.0) == placement.angle.rem_euclid(360.0))
            })
        };
        let placed =
            self.place(item_id, alike(true).or(alike(false)).unwrap_or(0), placement.pose().apply(item.centre));
        let placed = PlacedItem { collider: item.collider(placement.mirror), ..placed };
        if alike(true).is_some() { placed } else { placed.turned_to(placement.angle) }
    }
}

/// A strip is as long as anything may be.
fn extent(stock: &Stock) -> Bounds {
    let corner = Point::new(stock.length.unwrap_or(crate::limits::COORDINATE), stock.width.unwrap_or(0.0));
    stock.shape.as_ref().map_or(Bounds::around([Point::ORIGIN, corner]), Shape::bounds)
}

/// The box of the stock less its margins. The edges of a shaped remnant face every way, so it gets the least.
fn walls(job: &Job, stock: &Stock) -> Bounds {
    let margins = stock.margins.or(job.margin);
    if stock.shape.is_some() { extent(stock).grown(-margins.least()) } else { margins.within(extent(stock)) }
}
