//! Whether the part that a plan cuts is still the one in the archive. The archive keeps no old drawings; plans do.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde::Deserialize;

use crate::shop::database::Connection;

use crate::geometry::{Bounds, BoxIndex, Edge, Point, Pose, Shape, Vector};
use crate::model::{Job, Kind, Material, Measure, Part};
use crate::shop::archive::items::Item;
use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{self, Register, parse};
use crate::shop::reference::materials;

/// Contours this near are the same, mm.
const SAME: f64 = 0.05;

/// What the archive holds under the designation of a job's part.
pub(in crate::shop) enum Standing {
    Unknown,
    Current(Item),
    /// Of another shape or material than the job's.
    Superseded(Item),
}

impl Standing {
    pub fn of(database: &Connection, job: &Job, part: &Part) -> Outcome<Self> {
        let Some(id) = parse::named(database, Register::Items, &part.id)? else { return Ok(Self::Unknown) };
        let item = Item::load(database, id)?;
        Ok(if is_current(database, &item, job, part)? { Self::Current(item) } else { Self::Superseded(item) })
    }
}

fn is_current(database: &Connection, item: &Item, job: &Job, part: &Part) -> Outcome<bool> {
    let own = &item.material;
    let same_size = match (&own.section, &job.material.section) {
        (Some(own), Some(given)) => materials::section(database, given)?.is_some_and(|section| section.name == *own),
        _ => (own.thickness - job.material.thickness).abs() < 1e-3,
    };
    let same_grade = materials::grade(database, &job.material.grade)?.is_some_and(|grade| grade.name == own.grade);
    let same_blank = |blank: Part| match job.kind.measure() {
        // A slit strip is ordered by its width, and is as long as the coil.
        Measure::Width => (blank.shape.bounds().size().y - part.shape.bounds().size().y).abs() <= SAME,
        Measure::Outline | Measure::Length => is_congruent(&blank, &part.shape),
    };
    Ok(same_size && same_grade && item.blank().is_none_or(same_blank))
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
        if let Standing::Superseded(_) = Standing::of(database, job, part)? {
            parts.push(part.id.clone());
        }
    }
    Ok(parts)
}

/// The jobs of archived plans, each read once.
#[derive(Default)]
pub(in crate::shop) struct PastJobs(HashMap<i64, Job>);

impl PastJobs {
    /// The plan's job and its part of this name, if the archive's item has changed since.
    pub fn superseded_part(
        &mut self,
        database: &Connection,
        plan: i64,
        name: &str,
        item: &Item,
    ) -> Outcome<Option<(&Job, &Part)>> {
        let job = match self.0.entry(plan) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unread) => unread.insert(job_of(database, plan)?),
        };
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
    let text: String = database.one("SELECT json FROM plan_files WHERE plan = ?", [plan])?;
    let Fields { kind, material, parts, orders } = serde_json::from_str(&text)?;
    Ok(Job { kind, material: material.unwrap_or_default(), parts, orders, ..Job::default() })
}

/// Marks the parts of an archived plan that the archive has changed, and returns its job without stock.
pub(in crate::shop) fn review(database: &Connection, plan: i64) -> Outcome<Job> {
    let job = job_of(database, plan)?;
    mark(database, plan, &job).map(|()| job)
}

/// The parts of a job that is for no order are its own, unless they once were the archive's.
pub(in crate::shop) fn mark(database: &Connection, plan: i64, job: &Job) -> Outcome<()> {
    let rows = "SELECT part, item, quantity > cut, superseded FROM plan_parts WHERE plan = ? ORDER BY part";
    let mut outdated = Vec::new();
    for (name, linked, is_uncut, was_superseded) in database.all::<(String, Option<i64>, bool, bool)>(rows, [plan])? {
        let standing = job.part(&name).map_or(Ok(Standing::Unknown), |part| Standing::of(database, job, part))?;
        let (item, is_superseded) = match standing {
            Standing::Current(item) => (Some(item.id), false),
            Standing::Superseded(_) => (linked, linked.is_some() || !job.orders.is_empty()),
            Standing::Unknown => (linked, false),
        };
        if (item, is_superseded) != (linked, was_superseded) {
            let set = "UPDATE plan_parts SET item = ?, superseded = ? WHERE plan = ? AND part = ?";
            database.execute(set, (item, is_superseded, plan, &name))?;
        }
        outdated.extend((is_superseded && is_uncut).then_some(name));
    }
    database.execute("UPDATE plans SET outdated = nullif(?, '') WHERE id = ?", (outdated.join(", "), plan))?;
    register::index(database, Register::Plans, plan)
}
