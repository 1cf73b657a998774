//! Real orders are mostly rectangles, and a search that moves boxes in exact arithmetic is far quicker on those than
//! one by overlap. The shears' solver shares the boxes out among the sheets.

use super::draft::Draft;
use crate::control::{Control, Meter};
use crate::geometry::Contour;
use crate::model::{Job, Kind, Layout, Quantity, Shearing};
use crate::nest::contour::collision::item::Item;
use crate::nest::contour::problem::Problem;
use crate::nest::contour::sheet::Sheet;
use crate::nest::guillotine;

/// Where parts fill less than this share of their boxes, true shapes surely win.
const LEAST_FILL: f64 = 0.8;
/// As a share of the metal.
const LARGE_HOLES: f64 = 0.1;

/// From 0 where boxes are of no use to 1 for rectangles alone.
pub(super) fn promise(problem: &Problem, counts: &[u32]) -> f64 {
    let gap = problem.job.gap();
    let boxed = problem.items.iter().zip(counts).map(|(item, &count)| {
        let sizes = item.orientations[..item.squared].iter().map(|way| way.bounds.size());
        sizes.map(|size| (size.x + gap) * (size.y + gap)).fold(f64::INFINITY, f64::min) * f64::from(count)
    });
    let holes = |item: &Item| item.shape.holes().iter().map(Contour::area).sum::<f64>();
    let in_holes: f64 = problem.items.iter().zip(counts).map(|(item, &count)| holes(item) * f64::from(count)).sum();
    // Holes count as filled, unless they are so large that much of the order may go into them.
    let metal = problem.area_of(counts);
    let fill = (metal + in_holes.min(LARGE_HOLES * metal)) / boxed.sum::<f64>().max(1e-9);
    ((fill - LEAST_FILL) / (1.0 - LEAST_FILL)).clamp(0.0, 1.0).powi(2)
}

/// Adds the sheets that the shears would cut for the rest of the order. They know plain sheets only.
pub(super) fn add_sheared<'a>(draft: &mut Draft<'a>, control: &Control, meter: &mut Meter) {
    let problem = draft.problem;
    let is_usable = |&number: &usize| {
        let container = &problem.containers[number];
        container.is_plain_sheet() && container.stock.is_even() && draft.supply[number] > 0
    };
    let containers: Vec<usize> = (0..draft.supply.len()).filter(is_usable).collect();
    let mut job = Job {
        kind: Kind::Guillotine,
        kerf: problem.job.gap(),
        shearing: Shearing::default(),
        cutting: None,
        ..problem.job.clone()
    };
    job.stock = containers.iter().map(|&number| problem.containers[number].stock.clone()).collect();
    for (stock, &number) in job.stock.iter_mut().zip(&containers) {
        stock.count = stock.count.and(Some(draft.supply[number]));
        stock.placed.clear();
    }
    for ((part, item), &count) in job.parts.iter_mut().zip(&problem.items).zip(&draft.demand) {
        // The shears keep no room for bevels.
        part.quantity = Quantity::Count(if item.room > 0.0 { 0 } else { count });
    }
    let numbers = job.part_numbers();
    for Layout { stock, repeat, placements, .. } in guillotine::solve(&job, control, meter, &|_| {}).layouts {
        let Some(&container) = containers.iter().find(|&&number| problem.containers[number].stock.id == stock) else {
            continue;
        };
        let mut sheet = Sheet::empty(problem, container);
        sheet.placed_items.extend(placements.iter().map(|at| problem.place_as(numbers[at.part.as_str()], at)));
        draft.take(sheet, repeat);
    }
}
