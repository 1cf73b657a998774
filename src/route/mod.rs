//! The tool's path over a sheet: kerf offsets, leads, the order of cutting, and the special cuts.

mod block;
mod circuit;
mod cooling;
mod cut_settings;
mod draft;
mod edits;
mod entry;
mod former_order;
mod grip;
mod invariants;
mod leads;
mod narrows;
mod notes;
pub(crate) mod order;
mod polish;
mod rigidity;
mod site;
mod special;
mod task;
#[cfg(test)]
mod tests;
mod visits;
mod zones;

pub(crate) use cooling::{Examiner, wants_cooling};
use draft::Draft;
use rigidity::weakness;
use site::Site;
pub(crate) use site::Terms;
#[cfg(feature = "window")]
pub(crate) use special::texts_of;

use crate::control::{Control, Meter, Threads};
use crate::geometry::Point;
use crate::model::{ContourRef, Job, Layout, Route};
use crate::text::{Message, msg};

/// Where a cooler order is sought too, the share of the time that goes to the shortest.
const SHORTEST_SHARE: f64 = 0.2;

/// Routes a layout whose parts keep their gaps.
pub(crate) fn route(
    job: &Job,
    terms: Terms,
    layout: &Layout,
    examiner: &dyn Examiner,
    control: &Control,
    meter: &mut Meter,
) -> Route {
    let bank = special::torches::Bank::of(job, terms.cutting, layout);
    let site = Site::new(job, terms, layout, bank.shapes, bank.torches);
    let (tasks, drilled) = task::circuits(&site, &bank.placements);
    debug_assert!(invariants::each_contour_is_cut_or_drilled(&site, &bank.placements, &tasks, &drilled));
    debug_assert!(invariants::holes_and_outlines_alternate(&tasks));
    let tasks = block::gather(&site, tasks, meter);
    debug_assert!(invariants::each_contour_is_cut_or_drilled(&site, &bank.placements, &tasks, &drilled));
    debug_assert!(invariants::holes_and_outlines_alternate(&tasks));
    let (mut tasks, tabs) = special::splice::join_neighbours(&site, tasks);
    debug_assert!(invariants::each_contour_is_cut_or_drilled(&site, &bank.placements, &tasks, &drilled));
    debug_assert!(invariants::holes_and_outlines_alternate(&tasks));
    // Many contours get fewer candidate points each, so that the work grows about as their number.
    let most = (24_000 / tasks.len().max(1)).clamp(10, 32);
    let share = tasks.len().div_ceil(control.threads()).max(1);
    Threads::new(tasks.len().div_ceil(share))
        .run(tasks.chunks_mut(share), |tasks| tasks.iter_mut().for_each(|task| task.find_starts(&site, most)));
    debug_assert!(invariants::each_task_has_a_way(&tasks));
    let (visits, zones) = visits::visits(&site, &tasks);
    let basis = Some(job.route_basis());
    let blank = Route { torches: bank.torches, drilled, tabs, zones, basis, ..Route::default() };
    let draft = Draft { site: &site, placements: &bank.placements, visits: &visits, blank };
    if let Some(tour) = former_order::tour(&site, &tasks, &visits) {
        return Route { proof: None, ..draft.finish(tasks, &tour, meter).route };
    }
    let cools = wants_cooling(job, terms.cutting);
    let search_time = 0.9 * meter.left() - 0.02 * tasks.len() as f64;
    let mut searching = meter.slice(search_time * if cools { SHORTEST_SHARE } else { 1.0 });
    let tour = order::solve(&visits, control, control.threads(), &mut searching);
    meter.charge(searching.spent());
    if cools {
        cooling::cooled(&draft, &tasks, &tour, examiner, control, meter)
    } else {
        draft.finish(tasks, &tour, meter).route
    }
}

/// A place where the cut of a contour could start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StartOption {
    /// On the tool's path.
    pub at: Point,
    /// Why it should not, in any direction that is allowed.
    pub forbidden: Option<Message>,
}

/// Judges places all round a contour, against what the layout's route cuts before it.
pub(crate) fn start_options(job: &Job, layout: &Layout, contour: ContourRef) -> Vec<StartOption> {
    let Some(cutting) = &job.cutting else { return Vec::new() };
    let site = Site::new(job, Terms::of(cutting), layout, layout.shapes(job), None);
    let (tasks, _) = task::circuits(&site, &(0..layout.placements.len()).collect::<Vec<_>>());
    let own = tasks.iter().position(|task| task.contours[0] == contour && task.outer == (contour.contour == 0));
    let Some((own, circuit)) = own.and_then(|own| Some((own, tasks[own].circuit()?))) else { return Vec::new() };
    let cuts =
        layout.route.iter().flat_map(|route| &route.strokes).filter(|stroke| stroke.tool == crate::model::Tool::Cutter);
    let earlier: std::collections::HashSet<ContourRef> =
        cuts.flat_map(|stroke| stroke.contours.iter().copied()).take_while(|at| *at != contour).collect();
    let band = if tasks[own].outer && site.is_thermal() {
        rigidity::Survey::new(&site, &tasks).band(own, circuit)
    } else {
        Vec::new()
    };
    let vicinity = tasks[own].vicinity(&site);
    let cut_settings = tasks[own].cut_settings(&site);
    let directions: &[bool] = if site.must_reverse() { &[true] } else { &[true, false] };
    let each_way = |station: f64| directions.iter().map(move |&reversed| (station, reversed));
    let stations = leads::stations(circuit, 48);
    let shortfall =
        |(station, reversed)| leads::start_at(&site, &vicinity, circuit, cut_settings, station, reversed).shortfall;
    let least = stations.iter().flat_map(|&station| each_way(station)).map(shortfall).fold(1.0, f64::min);
    let narrows = narrows::Narrows::of(circuit, job.kerf + job.least_web());
    let fault = |(station, reversed): (f64, bool)| {
        if tasks[own].outer && narrows.hold(station) {
            return Some(msg!("start-in-narrows"));
        }
        let zone = rigidity::end_zone(&band, circuit, station, reversed);
        let no_room = (shortfall((station, reversed)) > least + 0.01).then(|| msg!("start-no-room"));
        no_room.or_else(|| weakness(zone.always, zone.given(|other| earlier.contains(&tasks[other].contours[0]))))
    };
    let judge = |station: f64| StartOption {
        at: circuit.point(station),
        forbidden: each_way(station).map(fault).reduce(|one, other| other.and(one)).flatten(),
    };
    stations.iter().copied().map(judge).collect()
}
