//! Rectangles for the shears, where every cut runs from edge to edge.

mod bulk;
mod goals;
mod mix;
mod order;
mod packing;
mod pricing;
mod relaxation;
mod runs;
mod search;
mod succession;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::HashMap;

use order::{Item, Order, Source};
use packing::Packing;
use runs::{PARTS_TO_SEARCH, Runs};
use tree::{CutTree, Limits, Size, area};

use super::{Report, Solved, supply};
use crate::Control;
use crate::control::Meter;
use crate::geometry::{Bounds, Point, Pose, Vector, polygon};
use crate::kinds::guillotine::{self, Group};
use crate::model::{Job, Layout, Part, Placement, Quantity};

/// Deeper trees gain nothing, and no operator would follow them.
const MOST_STAGES: u32 = 8;
/// The share of the time for repeated patterns, where the quantities are large.
const BULK_SHARE: f64 = 0.8;
/// The relaxation needs so many parts of a kind on average. With more kinds than the first figure it needs
/// `MANY_OF_A_KIND`, and with more than the second it is too slow.
const LEAST_OF_A_KIND: u64 = 3;
const MOST_KINDS: [u64; 2] = [100, 300];
const MANY_OF_A_KIND: u64 = 25;
/// From so many parts on, laying out sheet after sheet beats the search.
const MANY_PARTS: u64 = 600;

/// A way for a part to lie, and the rectangle that then encloses it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Orientation {
    pub angle: f64,
    pub bounds: Bounds,
}

/// The allowed angles whose rectangles are least: for a part that turns freely, its least rectangle both ways round.
pub(crate) fn lies(part: &Part) -> Vec<Orientation> {
    let lie = |angle: f64| Orientation {
        angle,
        bounds: part.shape.outline().posed(&Pose::new(Vector::ZERO, angle, false)).bounds(),
    };
    let angles = part.angles.clone().unwrap_or_else(|| {
        let hull = polygon::convex_hull(&part.shape.outline().flatten(0.05));
        let enclosing = |angle: f64| {
            let turn = Vector::at_angle(angle.to_radians());
            let size = Bounds::around(hull.iter().map(|corner| corner.to_vector().turned_by(turn).to_point())).size();
            size.x * size.y
        };
        let sides =
            (0..hull.len()).map(|corner| -(hull[(corner + 1) % hull.len()] - hull[corner]).angle().to_degrees());
        let best = sides.map(|angle| (enclosing(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0));
        let angle =
            best.filter(|(least, _)| *least < 0.998 * enclosing(0.0)).map_or(0.0, |(_, angle)| angle.rem_euclid(90.0));
        vec![angle, angle + 90.0]
    });
    let mut kept: Vec<Orientation> = Vec::new();
    let covers = |big: &Orientation, small: &Orientation| {
        big.bounds.size().x > small.bounds.size().x - 1e-7 && big.bounds.size().y > small.bounds.size().y - 1e-7
    };
    for new in angles.into_iter().map(lie) {
        if !kept.iter().any(|old| covers(&new, old)) {
            kept.retain(|old| !covers(old, &new));
            kept.push(new);
        }
    }
    kept
}

/// For each part, whether the shears can cut it from some sheet.
pub(crate) fn fitting(job: &Job) -> Vec<bool> {
    Sheared::new(job).fitting
}

pub(crate) fn solve(job: &Job, control: &Control, meter: &mut Meter, report: Report) -> Solved {
    let sheared = Sheared::new(job);
    let report_runs = |runs: &Runs| report(&|| sheared.layouts(runs));
    let mut runs = Runs::first(&sheared.order, fastrand::Rng::with_seed(control.seed()), meter);
    report_runs(&runs);
    let order = &sheared.order;
    if let Some(method) = method_for_bulk(order) {
        runs = meter.spend(meter.left() * BULK_SHARE, |meter| method(order, runs, control, meter, &report_runs));
        runs.loosen();
    }
    let with = |packing: Packing| Runs { packing, repeated: runs.repeated.clone(), rest: runs.rest.clone() };
    let on_better = |found: &Packing| report(&|| sheared.layouts(&with(found.clone())));
    let layouts = sheared.layouts(&with(goals::improve(&runs.rest, runs.packing.clone(), control, meter, &on_better)));
    let (shortage, cost, _) = supply::standing(job, &layouts);
    let costs = sheared.order.sources.iter().map(|source| source.cost);
    Solved {
        layouts,
        merit: (shortage == 0.0 && sheared.order.bound() > 0.0)
            .then(|| supply::merit(cost, sheared.order.bound(), costs)),
    }
}

type Method = fn(&Order, Runs, &Control, &mut Meter, &dyn Fn(&Runs)) -> Runs;

/// `None` where the search does better by itself.
fn method_for_bulk(order: &Order) -> Option<Method> {
    let (kinds, parts) = (order.items.len() as u64, order.part_count());
    let least_of_a_kind = if kinds > MOST_KINDS[0] { MANY_OF_A_KIND } else { LEAST_OF_A_KIND };
    if parts > PARTS_TO_SEARCH && kinds <= MOST_KINDS[1] && parts >= least_of_a_kind * kinds {
        Some(bulk::improve)
    } else {
        (parts > MANY_PARTS).then_some(succession::improve)
    }
}

/// A job as an order, item for part.
struct Sheared<'a> {
    job: &'a Job,
    order: Order,
    lies: Vec<Vec<Orientation>>,
    fitting: Vec<bool>,
}

impl<'a> Sheared<'a> {
    fn new(job: &'a Job) -> Self {
        let (shears, kerf) = (job.shearing, job.kerf);
        let lies: Vec<Vec<Orientation>> = job.parts.iter().map(lies).collect();
        let item = |((part, lies), urgency): ((&Part, &Vec<Orientation>), f64)| {
            let sizes: Vec<Size> = lies
                .iter()
                .map(|lie| [lie.bounds.size().x, lie.bounds.size().y].map(|side| supply::size(side + kerf)))
                .collect();
            Item {
                area: sizes.iter().copied().map(area).fold(f64::MAX, f64::min),
                sizes,
                demand: part.quantity.required(),
                urgency,
            }
        };
        let items: Vec<Item> = job.parts.iter().zip(&lies).zip(supply::urgencies(job)).map(item).collect();
        let sources = job.stock.iter().zip(supply::costs(job)).map(|(stock, cost)| Source {
            size: [stock.length, stock.width].map(|side| supply::room(side.unwrap_or(0.0) - 2.0 * job.margin + kerf)),
            cost,
            count: stock.count,
        });
        let reach = |limit: f64| if limit > 0.0 { supply::room(limit + kerf) } else { u64::MAX };
        let limits = Limits {
            stages: if shears.stages == 0 { MOST_STAGES } else { shears.stages.min(MOST_STAGES) },
            blade: reach(shears.blade),
            least: if shears.least_strip > 0.0 { supply::size(shears.least_strip + kerf) } else { 0 },
            gauge: reach(shears.gauge),
            like_strips: shears.like_strips,
            trim: if job.margin > 0.0 { supply::size(2.0 * job.margin) } else { 0 },
            narrowest: items.iter().flat_map(|item| item.sizes.as_flattened()).copied().min().unwrap_or(1),
            free: shears.blade + shears.least_strip + shears.gauge == 0.0,
        };
        let mut order = Order { items, sources: sources.collect(), limits };
        let fits = |item| (0..order.sources.len()).any(|source| order.open(source, 0, item).is_some());
        let fitting: Vec<bool> = (0..job.parts.len() as u32).map(fits).collect();
        order.items.iter_mut().zip(&fitting).for_each(|(item, fits)| item.demand *= u32::from(*fits));
        Self { job, order, lies, fitting }
    }

    /// Adds the fillers, and joins sheets that hold the same parts.
    fn layouts(&self, runs: &Runs) -> Vec<Layout> {
        let (job, order) = (self.job, &self.order);
        let mut fillers: Vec<usize> =
            (0..job.parts.len()).filter(|&part| job.parts[part].quantity == Quantity::Fill).collect();
        fillers.sort_by(|a, b| order.items[*b].area.total_cmp(&order.items[*a].area));
        let to_fill =
            supply::stock_to_fill(job).and_then(|stock| job.stock.iter().position(|other| other.id == stock.id));
        let blank = to_fill.and_then(|source| fillers.iter().find_map(|&part| order.open(source, 0, part as u32)));
        let (mut layouts, mut known) = (Vec::<(f64, Layout)>::new(), HashMap::new());
        for (mut sheet, repeat) in
            runs.sheets().map(|(sheet, repeat)| (sheet.clone(), repeat)).chain(blank.map(|sheet| (sheet, 1)))
        {
            let number = *known.entry((sheet.source, sheet.counts())).or_insert(layouts.len());
            if number == layouts.len() {
                for &part in &fillers {
                    while sheet.nodes.len() < crate::limits::PIECES_ON_STOCK && order.put(&mut sheet, part as u32) {}
                }
                layouts.push((sheet.worth, Layout { repeat: 0, ..self.layout(&sheet) }));
            }
            layouts[number].1.repeat += repeat;
        }
        layouts.sort_by(|a, b| b.1.repeat.cmp(&a.1.repeat).then(a.0.total_cmp(&b.0)));
        layouts.into_iter().map(|(_, layout)| layout).collect()
    }

    fn layout(&self, sheet: &CutTree) -> Layout {
        let stock = &self.job.stock[sheet.source];
        let mut layout = Layout::new(&stock.id, stock.length.unwrap_or(0.0), stock.width.unwrap_or(0.0));
        let children = self.groups(sheet, &mut 0, 1, [0, 0], sheet.size, &mut layout.placements);
        layout.cuts = guillotine::of_groups(self.job, &layout, &children, sheet.axis == 0);
        layout
    }

    /// The nodes of one depth from `next` on, which slice the rectangle of `size` at `corner`.
    fn groups(
        &self,
        sheet: &CutTree,
        next: &mut usize,
        depth: u32,
        mut corner: Size,
        mut size: Size,
        placed: &mut Vec<Placement>,
    ) -> Vec<Group> {
        let (axis, mut groups) = ((sheet.axis + depth as usize + 1) % 2, Vec::new());
        while let Some(node) = sheet.nodes.get(*next).filter(|node| node.depth == depth) {
            *next += 1;
            size[axis] = node.extent;
            let min = Point::new(self.job.margin + corner[0] as f64 / 1e3, self.job.margin + corner[1] as f64 / 1e3);
            let bounds = Bounds {
                min,
                max: min + Vector::new(size[0] as f64 / 1e3 - self.job.kerf, size[1] as f64 / 1e3 - self.job.kerf),
            };
            let item = node.item.map(|item| item as usize);
            let lie = item.and_then(|item| {
                Some((item, self.lies[item][self.order.items[item].sizes.iter().position(|known| *known == size)?]))
            });
            if let Some((part, lie)) = lie {
                placed.push(Placement::new(
                    &self.job.parts[part].id,
                    min.x - lie.bounds.min.x,
                    min.y - lie.bounds.min.y,
                    lie.angle,
                ));
            }
            groups.push(Group { bounds, children: self.groups(sheet, next, depth + 1, corner, size, placed) });
            corner[axis] += node.extent;
        }
        groups
    }
}
