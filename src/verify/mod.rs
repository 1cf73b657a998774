//! Checks plans and programs on exact geometry. Nothing here is shared with the solvers, so a fault in one of them
//! cannot hide itself.

mod blanking;
mod cuts;
mod hold;
mod layout;
mod loose;
mod machine;
mod marks;
mod stamping;
#[cfg(test)]
mod tests;

pub(crate) use machine::{Breach, Rule};
pub(crate) use marks::marks;

use crate::geometry::{Bounds, BoxIndex, Edge, EdgeIndex, Point, Shape};
use crate::model::{Job, Kind, Layout, Plan, Quantity, Remnant, Route, StockForm, Tool};
use crate::operations::Run;
use crate::text::{Message, msg};
use crate::{Error, Result};

/// How far a route that is not yet rounded may stray from the exact offset, mm.
const ROUTE_TOLERANCE: f64 = 0.02;

/// Something that would spoil the sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The placements at fault.
    pub placements: Vec<usize>,
    pub at: Point,
    pub reason: Message,
}

impl Conflict {
    /// As an error in the plan's layout of this index.
    pub(crate) fn into_error(self, layout: usize) -> Error {
        let place = self.place(layout);
        Error::input(self.reason).at(place)
    }

    pub(crate) fn place(&self, layout: usize) -> Message {
        // Adding 0 turns -0 into 0.
        msg!("place-on-sheet", sheet = layout + 1, x = self.at.x.round() + 0.0, y = self.at.y.round() + 0.0)
    }
}

/// What is wrong with where the parts lie: gaps, margins, angles and mirroring.
/// The layout must belong to the job, as [`Plan::validate`] checks.
pub fn conflicts(job: &Job, layout: &Layout) -> Vec<Conflict> {
    match job.kind {
        Kind::Contour => layout::conflicts(job, layout),
        Kind::Linear => blanking::bar(job, layout),
        Kind::Coil => blanking::coil(job, layout),
        Kind::Guillotine => blanking::shears(job, layout),
        Kind::Stamping => stamping::conflicts(job, layout),
    }
}

/// Checks quantities, stock, every layout, and every route that there is.
pub fn plan(plan: &Plan) -> Result<()> {
    layouts(plan)?;
    for (number, layout) in plan.layouts.iter().enumerate() {
        let remnants = layout.decided_remnants(&plan.job).unwrap_or_default();
        own_route(&plan.job, layout, remnants).map_err(|conflict| conflict.into_error(number))?;
    }
    Ok(())
}

/// The same, routes aside.
pub(crate) fn layouts(plan: &Plan) -> Result<()> {
    quantities(plan)?;
    (0..plan.layouts.len()).try_for_each(|number| sheet(plan, number))
}

/// What concerns the plan as a whole: that it is well formed, and takes no more parts and stock than there are.
pub(crate) fn quantities(plan: &Plan) -> Result<()> {
    plan.validate()?;
    for (part, placed) in plan.job.parts.iter().zip(plan.placed_counts()) {
        let overrun = if plan.job.kind.cuts_strips() { plan.job.slitting.overrun } else { 0.0 };
        let counted = part.quantity != Quantity::Fill && plan.job.ordered_length(part).is_none();
        if counted && f64::from(placed) > f64::from(part.quantity.required()) * (1.0 + overrun) + 1e-6 {
            return Err(Error::input(msg!(
                "verify-too-many",
                part = &part.id,
                placed = placed,
                ordered = part.quantity.required()
            )));
        }
    }
    for stock in &plan.job.stock {
        let own = plan.layouts.iter().filter(|layout| layout.stock == stock.id);
        // A layout of a stamping coil is one pitch of one strip, and a slit coil may be stopped before its end.
        let fed_by_pitch = plan.job.kind.stock_form() == StockForm::SheetOrFeed && stock.length.is_none();
        let may_be_less = [plan.job.kind.stock_form() == StockForm::Coil, fed_by_pitch];
        let taken: u64 = own.clone().map(|layout| u64::from(layout.repeat)).sum();
        if let Some(count) = stock.count.filter(|&count| taken > u64::from(count) && !fed_by_pitch) {
            return Err(Error::input(msg!("verify-stock-short", stock = &stock.id, taken = taken, count = count)));
        }
        let differs = |size: f64, given: Option<f64>, side: usize| {
            given.is_some_and(|given| size > given + 2e-6 || size < given - 1e-6 && !may_be_less[side])
        };
        if own
            .into_iter()
            .any(|layout| differs(layout.length, stock.length, 0) || differs(layout.width, stock.width, 1))
        {
            return Err(Error::input(msg!("verify-stock-size", stock = &stock.id)));
        }
    }
    Ok(())
}

/// That the layout of this index fits the table and has no conflict. The plan must have passed [`quantities`].
pub(crate) fn sheet(plan: &Plan, number: usize) -> Result<()> {
    let layout = &plan.layouts[number];
    if !layout.placements.is_empty()
        && let Some(misfit) = plan.job.table().misfit(layout.sheet(&plan.job).bounds().max)
    {
        return Err(Error::input(msg!("table-sheet", sheet = number + 1, misfit = misfit)));
    }
    match conflicts(&plan.job, layout).into_iter().next() {
        None => Ok(()),
        Some(conflict) if plan.job.kind.lies_in_a_row() => {
            Err(Error::input(conflict.reason).at(msg!("place-pattern", number = number + 1)))
        }
        Some(conflict) => Err(conflict.into_error(number)),
    }
}

/// A sheet being cut, as a route plans it or as a control reads it from the programs.
#[derive(Clone, Copy)]
pub(crate) struct Replay<'a> {
    /// The path of the whole sheet.
    pub path: &'a Route,
    /// The events that make it; for a restart, those of its last strokes.
    pub run: &'a Run,
    /// How far a post may have moved the path, mm.
    pub rounding: f64,
}

/// Everything that a layout's own route must pass, if it has one. See [`replay`].
pub(crate) fn own_route(job: &Job, layout: &Layout, kept: &[Remnant]) -> Result<Vec<Breach>, Conflict> {
    let Some(route) = &layout.route else { return Ok(Vec::new()) };
    replay(job, layout, kept, Replay { path: route, run: &Run::of_strokes(job, &route.strokes), rounding: 0.0 })
}

/// Cuts the sheet on a model of the machine. What would spoil it is an error. What somebody must know of, and may
/// accept, is returned. Holes left for drilling and tabs are those of the layout's own route.
pub(crate) fn replay(job: &Job, layout: &Layout, kept: &[Remnant], replay: Replay) -> Result<Vec<Breach>, Conflict> {
    let swept = sweep(job, layout, replay.path, replay.rounding)?;
    marks(job, layout, kept, replay.path, replay.rounding)?;
    kept.iter().try_for_each(|remnant| swept.kerfs.spare(&remnant.shape))?;
    let breaches = machine::watch(&swept, replay)?;
    if layout.route.as_ref().is_some_and(|route| !route.suits_settings_of(job)) {
        let at = replay.path.strokes.first().map_or(Point::ORIGIN, |first| first.start);
        return Err(Conflict { placements: Vec::new(), at, reason: msg!("route-other-settings") });
    }
    Ok(breaches)
}

/// A path that frees every part whole and to size, and cuts none from loose metal.
struct Swept<'a> {
    parts: Parts<'a>,
    kerfs: cuts::Kerfs,
    finished: cuts::Finished,
    rings: loose::Rings,
}

fn sweep<'a>(job: &'a Job, layout: &'a Layout, path: &Route, rounding: f64) -> Result<Swept<'a>, Conflict> {
    let parts = Parts::new(job, layout);
    let kerfs = cuts::Kerfs::new(path, job.kerf / 2.0, ROUTE_TOLERANCE + rounding);
    kerfs.stay_in_scrap(&parts)?;
    spots(&parts, path)?;
    let finished = kerfs.finish_times(&parts)?;
    let rings = loose::check(&parts, &kerfs, &finished.parts, loose::NO_WEB)?;
    Ok(Swept { parts, kerfs, finished, rings })
}

/// The path alone, with no machine.
#[cfg(test)]
pub(crate) fn route(job: &Job, layout: &Layout, path: &Route, rounding: f64) -> Result<(), Conflict> {
    sweep(job, layout, path, rounding).map(drop)
}

/// A spot must lie where the drill will take the metal away.
fn spots(parts: &Parts, cuts: &Route) -> Result<(), Conflict> {
    for spot in cuts.strokes.iter().filter(|stroke| stroke.tool == Tool::Spot) {
        if let Some(placement) = parts.holding(spot.start, ROUTE_TOLERANCE).next() {
            let reason = msg!("cut-into-part", part = parts.id(placement));
            return Err(Conflict { placements: vec![placement], at: spot.start, reason });
        }
    }
    Ok(())
}

/// Checks that the parts of a sound route stay held even where rounding takes the thinnest webs away.
pub(crate) fn webs(job: &Job, layout: &Layout, cuts: &Route) -> Result<(), Conflict> {
    let parts = Parts::new(job, layout);
    let kerfs = cuts::Kerfs::new(cuts, job.kerf / 2.0, ROUTE_TOLERANCE);
    loose::check(&parts, &kerfs, &kerfs.finish_times(&parts)?.parts, job.least_web()).map(drop)
}

/// Checks that `cuts` takes nothing from the metal that goes back to stock.
pub(crate) fn remnants(job: &Job, remnants: &[Remnant], cuts: &Route, rounding: f64) -> Result<(), Conflict> {
    if remnants.is_empty() {
        return Ok(());
    }
    let kerfs = cuts::Kerfs::new(cuts, job.kerf / 2.0, ROUTE_TOLERANCE + rounding);
    remnants.iter().try_for_each(|remnant| kerfs.spare(&remnant.shape))
}

/// The parts as they lie, with their edges indexed.
struct Parts<'a> {
    job: &'a Job,
    layout: &'a Layout,
    numbers: Vec<usize>,
    shapes: Vec<Shape>,
    boxes: BoxIndex,
    index: EdgeIndex,
    /// The placement of each contour of the index.
    owners: Vec<usize>,
}

impl<'a> Parts<'a> {
    fn new(job: &'a Job, layout: &'a Layout) -> Self {
        let shapes = layout.shapes(job);
        let boxes = BoxIndex::new(shapes.iter().map(Shape::bounds));
        let index = EdgeIndex::new(shapes.iter().flat_map(Shape::contours));
        let owners = shapes.iter().enumerate().flat_map(|(placement, shape)| vec![placement; shape.contours().len()]);
        Self { job, layout, numbers: layout.part_numbers(job), owners: owners.collect(), shapes, boxes, index }
    }

    fn id(&self, placement: usize) -> &str {
        &self.layout.placements[placement].part
    }

    /// Each with its placement.
    fn edges(&self) -> impl Iterator<Item = (usize, &Edge)> {
        self.index.all().map(|found| (self.owners[found.contour], found.edge))
    }

    /// Those that may come within `distance` of the bounds.
    fn edges_near(&self, bounds: Bounds, distance: f64) -> impl Iterator<Item = (usize, &Edge)> {
        self.edges_of(|_| true, bounds, distance)
    }

    /// The same of some placements alone.
    fn edges_of(
        &self,
        wanted: impl Fn(usize) -> bool,
        bounds: Bounds,
        distance: f64,
    ) -> impl Iterator<Item = (usize, &Edge)> {
        let near = self.index.near(bounds, distance, move |contour| wanted(self.owners[contour]));
        near.map(|found| (self.owners[found.contour], found.edge))
    }

    /// Whether an edge of the part comes within `distance` of the point.
    fn borders(&self, placement: usize, point: Point, distance: f64) -> bool {
        self.edges_of(|owner| owner == placement, Bounds::around([point]), distance)
            .any(|(_, edge)| edge.distance_to_point(point) < distance)
    }

    /// Whether an edge of any part does.
    fn any_borders(&self, point: Point, distance: f64) -> bool {
        self.edges_near(Bounds::around([point]), distance).any(|(_, edge)| edge.distance_to_point(point) < distance)
    }

    /// The parts in whose metal the point lies deeper than `depth`.
    fn holding(&self, point: Point, depth: f64) -> impl Iterator<Item = usize> {
        let around = self.boxes.meeting(Bounds::around([point]));
        around
            .filter(move |&placement| !self.borders(placement, point, depth) && self.shapes[placement].contains(point))
    }

    /// The ends of the edge, and a point between each two of its crossings with parts: if it enters one, one of these does.
    fn probes(&self, edge: &Edge) -> Vec<Point> {
        let crossings = self.edges_near(edge.bounds(), 0.0).flat_map(|(_, other)| edge.crossings(other));
        let mut shares: Vec<f64> = crossings.map(|at| edge.share_of(at)).chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares.windows(2).map(|pair| edge.point_at(pair[0].midpoint(pair[1]))).chain([edge.start, edge.end]).collect()
    }

    /// For each placement a point well inside its metal, and how deep.
    fn cores(&self) -> Vec<(Point, f64)> {
        let mut known = vec![None; self.job.parts.len()];
        let core = |(&number, placement): (&usize, &crate::model::Placement)| {
            let (point, depth) = *known[number].get_or_insert_with(|| self.job.parts[number].shape.inner_point());
            (placement.pose().apply(point), depth)
        };
        self.numbers.iter().zip(&self.layout.placements).map(core).collect()
    }
}
