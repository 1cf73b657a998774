//! The usable remnants of a layout: pieces worth keeping, parted from the skeleton by a few straight cuts.

mod crop;
mod free;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::geometry::{Bounds, Contour, Curve, Point, Shape, polygon};
use crate::model::{CropLines, Job, KeepOut, Layout, Remnant};

/// How closely a remnant follows the arcs of the stock that it is cut from, mm.
const ARC_TOLERANCE: f64 = 0.02;
/// A crop line has at most this many steps, and a sheet is searched this many times.
const MOST_STEPS: usize = 3;
/// Between the kerf of a crop line and a clamp or a defect, mm.
const CLEAR_OF_ZONE: f64 = 1.0;

/// The remnants of a layout: those stored with it, or if it has changed since, those that [`decide`] would store.
pub(crate) fn of<'l>(job: &Job, layout: &'l Layout) -> Cow<'l, [Remnant]> {
    layout.decided_remnants(job).map_or_else(|| find(job, layout).into(), Cow::Borrowed)
}

/// Stores its remnants with a layout, unless it has them. Crop lines, the map, the estimate and the ledger all read these.
pub(crate) fn decide(job: &Job, layout: &mut Layout) {
    if layout.decided_remnants(job).is_none() {
        layout.store_remnants(job, find(job, layout));
    }
}

/// The remnants of one sheet, the largest first. Each holds an upright rectangle of the least size, either way round.
///
/// They keep clear of the parts by the reach of the leads, so they are the same before and after routing.
/// The layout must belong to the job, as [`Plan::validate`](crate::model::Plan::validate) checks.
fn find(job: &Job, layout: &Layout) -> Vec<Remnant> {
    let least = job.least_remnant_size();
    if !job.kind.is_routed() {
        let remnant = |piece| Remnant { shape: Shape::new(Contour::rectangle(piece), []), crop: Vec::new() };
        return crate::kinds::offcuts(job, layout, least).into_iter().map(remnant).collect();
    }
    // A clamp comes off the remnant, so it matters only where a crop line would run through it.
    let mut clamps: Vec<Bounds> = layout.keep_outs(job).iter().filter(|zone| zone.clamp).map(KeepOut::bounds).collect();
    let mut in_the_way = Vec::new();
    loop {
        let Some(mut search) = Search::new(job, layout) else { return Vec::new() };
        search.taken.extend(&in_the_way);
        if !search.part_along(layout.crop) {
            (0..MOST_STEPS).all(|_| search.part_off_the_best());
        }
        let cuts: Vec<_> = search.remnants.iter().flat_map(|remnant| &remnant.crop).flat_map(Curve::edges).collect();
        let is_cut = |clamp: &mut Bounds| cuts.iter().any(|edge| edge.enters(clamp.grown(job.kerf / 2.0)));
        let crossed: Vec<Bounds> = clamps.extract_if(.., is_cut).collect();
        if crossed.is_empty() {
            return search.remnants;
        }
        in_the_way.extend(crossed.into_iter().map(|clamp| whole(clamp.grown(job.kerf + CLEAR_OF_ZONE))));
    }
}

/// What these lines would part from a sheet of true shapes: nothing, if they leave no usable piece clear of its parts.
pub(crate) fn beyond(job: &Job, layout: &Layout, lines: CropLines) -> Vec<Remnant> {
    let Some(mut search) = Search::new(job, layout) else { return Vec::new() };
    search.part_along(lines);
    search.remnants
}

struct Search {
    sheet: Shape,
    metal: Vec<polygon::Ring>,
    least: [f64; 2],
    kerf: f64,
    /// By parts, and by the remnants found.
    taken: Vec<Bounds>,
    /// By those remnants alone.
    parted: Vec<Bounds>,
    remnants: Vec<Remnant>,
}

impl Search {
    /// `None` for a sheet that is not cut.
    fn new(job: &Job, layout: &Layout) -> Option<Self> {
        let sheet = Some(layout.sheet(job)).filter(|sheet| !layout.placements.is_empty() && sheet.area() > 0.0)?;
        let parts = layout.part_numbers(job).into_iter().zip(layout.shapes(job));
        let room = |part: usize| job.remnant_clearance() + job.bevel_room(&job.parts[part]);
        let defects = layout.keep_outs(job).iter().filter(|zone| !zone.clamp);
        let defects = defects.map(|defect| defect.bounds().grown(job.kerf + CLEAR_OF_ZONE));
        Some(Self {
            metal: polygon::flatten(&sheet, ARC_TOLERANCE),
            sheet,
            least: job.least_remnant_size(),
            kerf: job.kerf,
            taken: parts.map(|(part, shape)| shape.bounds().grown(room(part))).chain(defects).map(whole).collect(),
            parted: Vec::new(),
            remnants: Vec::new(),
        })
    }

    fn part_along(&mut self, lines: CropLines) -> bool {
        self.part_off(stepped(&self.metal, free::beside(self.sheet.bounds(), &self.taken, lines), self.least))
    }

    fn part_off_the_best(&mut self) -> bool {
        let (sheet, least) = (self.sheet.bounds(), self.least);
        let choices = free::SIDES.map(|side| stepped(&self.metal, free::rectangles(sheet, &self.taken, side), least));
        let best = choices.into_iter().max_by(|a, b| worth(a, least).total_cmp(&worth(b, least)));
        best.is_some_and(|best| self.part_off(best))
    }

    /// False if the choice holds nothing.
    fn part_off(&mut self, Choice { rectangles, pieces }: Choice) -> bool {
        if pieces.is_empty() {
            return false;
        }
        let mut found: Vec<Remnant> = pieces.into_iter().map(|shape| Remnant { shape, crop: Vec::new() }).collect();
        for line in crop::lines(&rectangles, self.kerf, &self.sheet, &self.parted) {
            let Some(middle) = line.edges().next().map(|edge| edge.middle()) else { continue };
            let away = |remnant: &Remnant| remnant.shape.outline().distance_to_point(middle);
            if let Some(nearest) = found.iter_mut().min_by(|a, b| away(a).total_cmp(&away(b))) {
                nearest.crop.push(line);
            }
        }
        self.remnants.append(&mut found);
        let with_kerf = rectangles.iter().map(|rectangle| rectangle.grown(self.kerf));
        self.parted.extend(with_kerf.clone());
        self.taken.extend(with_kerf);
        true
    }
}

/// Out to whole millimetres, so that a remnant has sizes that a tape can check.
fn whole(bounds: Bounds) -> Bounds {
    let Bounds { min, max } = bounds.grown(-1e-6);
    Bounds { min: Point::new(min.x.floor(), min.y.floor()), max: Point::new(max.x.ceil(), max.y.ceil()) }
}

#[derive(Default)]
struct Choice {
    rectangles: Vec<Bounds>,
    /// The usable pieces of metal within them.
    pieces: Vec<Shape>,
}

/// Each step of the crop line must pay for itself with half the least usable area.
fn worth(choice: &Choice, [length, width]: [f64; 2]) -> f64 {
    let steps = choice.rectangles.len().saturating_sub(1) as f64;
    choice.pieces.iter().map(Shape::area).sum::<f64>() - steps * length * width / 2.0
}

/// Joins free rectangles one by one, each time the one that adds most.
fn stepped(metal: &[polygon::Ring], mut rectangles: Vec<Bounds>, least: [f64; 2]) -> Choice {
    const MOST_TRIED: usize = 24;
    rectangles.retain(|rectangle| free::fits(least, rectangle.size()));
    rectangles.sort_by(|a, b| (b.size().x * b.size().y).total_cmp(&(a.size().x * a.size().y)));
    rectangles.truncate(MOST_TRIED);
    let mut best = Choice::default();
    for _ in 0..MOST_STEPS {
        let with = |added: &Bounds| {
            let rectangles = [&best.rectangles[..], &[*added]].concat();
            let rings: Vec<_> =
                rectangles.iter().map(|rectangle| Contour::rectangle(*rectangle).flatten(1.0)).collect();
            let mut pieces = polygon::to_shapes(polygon::difference(metal, &polygon::difference(metal, &rings)));
            pieces.retain(|piece| free::holds(piece, least));
            Choice { rectangles, pieces: pieces.iter().map(crop::without_flat_corners).collect() }
        };
        match rectangles.iter().map(with).max_by(|a, b| worth(a, least).total_cmp(&worth(b, least))) {
            Some(better) if worth(&better, least) > worth(&best, least) + 1.0 => best = better,
            _ => break,
        }
    }
    best
}
