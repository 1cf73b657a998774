//! Whether the part that a plan cuts is still the one in the archive. The archive keeps no old drawings; plans do.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde::Deserialize;

use crate::geometry::{Bounds, BoxIndex, Edge, Point, Pose, Shape, Vector};
use crate::model::{Job, Kind, Material, Measure, Part};
use crate::setup::Metal;
use crate::shop::archive::items::Item;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{self, Register, parse};
use crate::shop::database::{Connection, params};

/// Contours this near are the same, mm.
const SAME: f64 = 0.05;

/// What the archive holds under the designation of a job's part.
pub(in crate::shop) enum ArchiveMatch {
    Unknown,
    Current(Item),
    /// Of another shape or material than the job's.
    Superseded(Item),
}

impl ArchiveMatch {
    pub fn of(database: &Connection, job: &Job, part: &Part) -> Outcome<Self> {
        let Some(id) = parse::named(database, Register::Items, &part.id)? else { return Ok(Self::Unknown) };
        let item = Item::load(database, id)?;
        Ok(if is_current(database, &item, job, part)? { Self::Current(item) } else { Self::Superseded(item) })
    }
}

/// Whether a job's part is this item as it is finished, without the allowance of its blank.
pub(in crate::shop) fn is_finished_part(database: &Connection, item: &Item, job: &Job, part: &Part) -> Outcome<bool> {
    is_current(database, &Item { allowance: 0.0, ..item.clone() }, job, part)
}

fn is_current(database: &Connection, item: &Item, job: &Job, part: &Part) -> Outcome<bool> {
    let own = Metal::of(item.cutting, &item.material);
    let of_job = Metal::of_job(job);
    // An item that does not say what it is made of cannot be told to be the job's part.
    let is_stated = own.grade.is_some() && (own.thickness.is_some() || own.section.is_some() || own == of_job);
    let has_its_metal = is_stated && (own == of_job || own.takes(&of_job, &parse::grades(database)?));
    let same_blank = |blank: Part| match job.kind.measure() {
        // A slit strip is ordered by its width, and is as long as the coil.
        Measure::Width => (blank.shape.bounds().size().y - part.shape.bounds().size().y).abs() <= SAME,
        // A job may add the mitres that the archive does not state.
        Measure::Length => is_congruent(&blank, &part.shape) && (!blank.is_mitred() || blank.mitres == part.mitres),
        Measure::Outline => is_congruent(&blank, &part.shape),
    };
    Ok(has_its_metal && item.blank().is_none_or(same_blank))
}

/// Wherever it is drawn and whichever side is up the page, and flipped if the blank may be.
fn is_congruent(blank: &Part, shape: &Shape) -> bool {
    let mirrors = [false].into_iter().chain(blank.mirror.then_some(true));
    let mut poses = mirrors
        .flat_map(|mirror| [0.0, 90.0, 180.0, 270.0].map(|angle| Pose::new(Vector::new(0.0, 0.0), angle, mirror)));
    blank.shape == *shape
        || poses.any(|pose| {
            let turned = blank.shape.posed(&pose);
            let moved = turned.posed(&Pose::shift(shape.bounds().min - turned.bounds().min));
            lies_on(&moved, shape) && lies_on(shape, &moved)
        })
}

fn lies_on(shape: &Shape, other: &Shape) -> bool {
    let edges: Vec<Edge> = other.edges().collect();
    let index = BoxIndex::new(edges.iter().map(Edge::bounds));
    let is_near = |point: Point| {
        index.meeting(Bounds::around([point]).grown(SAME)).any(|edge| edges[edge].distance_to_point(point) <= SAME)
    };
    shape.edges().flat_map(|edge| [edge.start, edge.middle()]).all(is_near)
}

/// The designations of the parts that a job cuts otherwise than the archive now has them.
pub(in crate::shop) fn superseded(database: &Connection, job: &Job, placed: &[u32]) -> Outcome<Vec<String>> {
    let mut parts = Vec::new();
    for (part, _) in job.parts.iter().zip(placed).filter(|(_, count)| **count > 0) {
        if let ArchiveMatch::Superseded(_) = ArchiveMatch::of(database, job, part)? {
            parts.push(part.id.clone());
        }
    }
    Ok(parts)
}

/// The jobs of archived plans, each read once.
#[derive(Default)]
pub(in crate::shop) struct PastJobs(HashMap<i64, Job>);

impl PastJobs {
    pub fn job(&mut self, database: &Connection, plan: i64) -> Outcome<&Job> {
        Ok(match self.0.entry(plan) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unread) => unread.insert(job_of(database, plan)?),
        })
    }

    /// The plan's job and its part of this name, if the archive's item has changed since.
    pub fn superseded_part(
        &mut self,
        database: &Connection,
        plan: i64,
        name: &str,
        item: &Item,
    ) -> Outcome<Option<(&Job, &Part)>> {
        let job = self.job(database, plan)?;
        let Some(part) = job.part(name) else { return Ok(None) };
        Ok((!is_current(database, item, job, part)?).then_some((job, part)))
    }
}

/// Without the layouts, which are most of the file.
fn job_of(database: &Connection, plan: i64) -> Outcome<Job> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Fields {
        kind: Kind,
        material: Option<Material>,
        parts: Vec<Part>,
        orders: Vec<String>,
    }
    let text: String = database.one("SELECT json FROM plan_files WHERE plan = :plan", params![plan])?;
    let Fields { kind, material, parts, orders } = serde_json::from_str(&text)?;
    Ok(Job { kind, material: material.unwrap_or_default(), parts, orders, ..Job::default() })
}

/// Marks the parts of an archived plan that the archive has changed, and returns its job without stock.
pub(in crate::shop) fn review(database: &Connection, plan: i64) -> Outcome<Job> {
    let job = job_of(database, plan)?;
    mark(database, plan, &job)?;
    Ok(job)
}

/// The parts of a job that is for no order are its own, unless they once were the archive's.
pub(in crate::shop) fn mark(database: &Connection, plan: i64, job: &Job) -> Outcome<()> {
    #[derive(Deserialize)]
    struct Row {
        part: String,
        item: Option<i64>,
        is_uncut: bool,
        superseded: bool,
    }
    let rows =
        "SELECT part, item, quantity > cut AS is_uncut, superseded FROM plan_parts WHERE plan = :plan ORDER BY part";
    let mut outdated = Vec::new();
    for row in database.all::<Row>(rows, params![plan])? {
        let standing =
            job.part(&row.part).map_or(Ok(ArchiveMatch::Unknown), |part| ArchiveMatch::of(database, job, part))?;
        let item = match &standing {
            ArchiveMatch::Current(item) => Some(item.id),
            ArchiveMatch::Superseded(_) | ArchiveMatch::Unknown => row.item,
        };
        let superseded =
            matches!(standing, ArchiveMatch::Superseded(_)) && (row.item.is_some() || !job.orders.is_empty());
        if item != row.item || superseded != row.superseded {
            let set =
                "UPDATE plan_parts SET item = :item, superseded = :superseded WHERE plan = :plan AND part = :part";
            database.execute(set, params![item, superseded, plan, part = row.part])?;
        }
        if superseded && row.is_uncut {
            outdated.push(row.part);
        }
    }
    database.update("plans", plan, params![outdated = (!outdated.is_empty()).then(|| outdated.join(", "))])?;
    register::index(database, Register::Plans, plan)
}
