//! Where some parts may go on a sheet while the others stay. The geometry is exact, arcs included.

use std::cell::OnceCell;

use super::contact::{self, Contact, SLACK};
use crate::geometry::{Bounds, BoxIndex, Contour, Edge, Point, Pose, Shape, Vector};
use crate::limits;
use crate::model::{EdgeMargins, Job, Layout, Margins, Placement};
use crate::text::{Message, msg};

/// Edges that touch have no direction between them, so even at no spacing parts keep this far apart, mm.
const LEAST_GAP: f64 = 1e-4;

/// A part as it lies, a zone, or the sheet.
struct Body {
    /// What it means to run into it.
    clash: Clash,
    shape: Shape,
    pose: Pose,
    /// What its bevels add to every distance.
    room: f64,
    /// Holds the part, perhaps loosely.
    bounds: Bounds,
    edges: OnceCell<Vec<(Edge, Bounds)>>,
}

impl Body {
    fn all<'a>(job: &Job, placements: impl IntoIterator<Item = &'a Placement>) -> Vec<Self> {
        let numbers = job.part_numbers();
        let mut boxes = vec![None; job.parts.len()];
        let body = |placement: &Placement| {
            let part = *numbers.get(placement.part.as_str())?;
            let pose = placement.pose();
            let shape = job.parts[part].cut_shape();
            let corners = boxes[part].get_or_insert_with(|| shape.bounds()).corners();
            let bounds = Bounds::around(corners.map(|corner| pose.apply(corner)));
            let room = job.bevel_room(&job.parts[part]);
            Some(Self { clash: Clash::Part(part), shape, pose, room, bounds, edges: OnceCell::new() })
        };
        placements.into_iter().filter_map(body).collect()
    }

    fn fixed(shape: Shape, clash: Clash) -> Self {
        Self { clash, bounds: shape.bounds(), shape, pose: Pose::IDENTITY, room: 0.0, edges: OnceCell::new() }
    }

    fn edges(&self) -> &[(Edge, Bounds)] {
        self.edges.get_or_init(|| {
            self.shape.edges().map(|edge| edge.posed(&self.pose)).map(|edge| (edge, edge.bounds())).collect()
        })
    }

    fn corner(&self) -> Point {
        self.pose.apply(self.shape.outline().edge(0).start)
    }

    fn contains(&self, point: Point) -> bool {
        self.bounds.contains(point) && self.shape.contains(self.pose.undo(point))
    }
}

/// Parts that move as one. Their place is given as a shift from where they lay when the group was made.
pub(crate) struct Group {
    bodies: Vec<Body>,
    body_index: BoxIndex,
    /// Each with its part's room for bevels.
    edges: Vec<(Edge, f64)>,
    edge_index: BoxIndex,
    room: f64,
    pub bounds: Bounds,
}

impl Group {
    pub fn new<'a>(job: &Job, placements: impl IntoIterator<Item = &'a Placement>) -> Self {
        let bodies = Body::all(job, placements);
        let boxes = || bodies.iter().flat_map(Body::edges).map(|(_, bounds)| *bounds);
        Self {
            body_index: BoxIndex::new(bodies.iter().map(|body| body.bounds)),
            edges: bodies.iter().flat_map(|body| body.edges().iter().map(|(edge, _)| (*edge, body.room))).collect(),
            edge_index: BoxIndex::new(boxes()),
            room: bodies.iter().map(|body| body.room).fold(0.0, f64::max),
            bounds: boxes().fold(Bounds::EMPTY, Bounds::union),
            bodies,
        }
    }
}

/// Why a group may not lie somewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clash {
    Edge,
    Zone,
    /// With a part of this index in the job.
    Part(usize),
}

impl Clash {
    pub fn reason(self, job: &Job) -> Message {
        match self {
            Self::Edge => msg!("edit-near-edge"),
            Self::Zone => msg!("edit-near-zone"),
            Self::Part(part) => msg!("edit-near-part", part = &job.parts[part].id, gap = job.gap()),
        }
    }
}

/// A sheet with the parts that stay.
pub(crate) struct Space {
    sheet: Body,
    bodies: Vec<Body>,
    index: BoxIndex,
    gap: f64,
    margins: Margins,
}

impl Space {
    /// The layout without the placements at the sorted indices `moving`.
    pub fn around(job: &Job, layout: &Layout, moving: &[usize]) -> Self {
        let is_open = job.stock_item(&layout.stock).is_some_and(|stock| stock.is_strip());
        let sheet = if is_open { Shape::rectangle(limits::COORDINATE / 2.0, layout.width) } else { layout.sheet(job) };
        let staying = layout.placements.iter().enumerate().filter(|(index, _)| moving.binary_search(index).is_err());
        let mut bodies = Body::all(job, staying.map(|(_, placement)| placement));
        let zones = layout.keep_outs(job).iter().map(|zone| Shape::new(Contour::rectangle(zone.bounds()), []));
        bodies.extend(zones.map(|zone| Body::fixed(zone, Clash::Zone)));
        Self::new(job, sheet, layout.margins(job), bodies)
    }

    /// These parts on a sheet with no edge in reach.
    pub(super) fn unbounded(job: &Job, placements: &[Placement]) -> Self {
        let sheet = Shape::new(Contour::rectangle(Bounds::around([Point::ORIGIN]).grown(1e9)), []);
        Self::new(job, sheet, EdgeMargins::default().or(job.margin), Body::all(job, placements))
    }

    fn new(job: &Job, sheet: Shape, margins: Margins, bodies: Vec<Body>) -> Self {
        Self {
            sheet: Body::fixed(sheet, Clash::Edge),
            index: BoxIndex::new(bodies.iter().map(|body| body.bounds.grown(body.room))),
            bodies,
            gap: job.gap().max(LEAST_GAP),
            margins,
        }
    }

    /// That parts keep from an edge of this body.
    fn distance_from(&self, body: &Body, edge: &Edge) -> f64 {
        match body.clash {
            Clash::Edge => self.margins.facing(edge.direction_at(0.5).left()).max(LEAST_GAP),
            Clash::Zone | Clash::Part(_) => self.gap + body.room,
        }
    }

    /// The pairs of a moving and a fixed edge that may meet between two shifts, each with the distance to keep.
    /// The fixed edge is moved back by `from`, which is the same as moving the group.
    fn pairs<'a>(
        &'a self,
        group: &'a Group,
        from: Vector,
        to: Vector,
    ) -> impl Iterator<Item = (Edge, Edge, f64, Clash)> + 'a {
        let swept = group.bounds.moved(from).union(group.bounds.moved(to)).grown(group.room);
        let parts = self.index.meeting(swept.grown(self.gap)).map(|index| &self.bodies[index]);
        [&self.sheet].into_iter().chain(parts).flat_map(move |body| {
            let reach = swept.grown(self.margins.most().max(self.gap + body.room));
            body.edges().iter().filter(move |(_, bounds)| bounds.meets(reach)).flat_map(move |(edge, bounds)| {
                let distance = self.distance_from(body, edge);
                let fixed = Edge::new(edge.start - from, edge.end - from, edge.bulge);
                let reach = bounds.moved(-from).union(bounds.moved(-to)).grown(distance + group.room);
                let near = group.edge_index.meeting(reach).map(|index| group.edges[index]);
                near.map(move |(moving, room)| (moving, fixed, distance + room, body.clash))
            })
        })
    }

    pub fn clash(&self, group: &Group, shift: Vector) -> Option<Clash> {
        let holders = group.bodies.iter().map(|body| body.corner() + shift).find_map(|corner| {
            let holder =
                self.index.meeting(Bounds::around([corner])).find(|index| self.bodies[*index].contains(corner));
            holder.map(|index| self.bodies[index].clash).or((!self.sheet.contains(corner)).then_some(Clash::Edge))
        });
        let covers = |point: Point| {
            group
                .body_index
                .meeting(Bounds::around([point - shift]))
                .any(|index| group.bodies[index].contains(point - shift))
        };
        let too_near =
            |(moving, fixed, distance, _): &(Edge, Edge, f64, Clash)| moving.distance(fixed) < distance - 4.0 * SLACK;
        holders
            .or_else(|| self.pairs(group, shift, shift).find(too_near).map(|(.., clash)| clash))
            .or_else(|| {
                let mut near = self.index.meeting(group.bounds.moved(shift)).map(|index| &self.bodies[index]);
                near.find(|body| covers(body.corner())).map(|body| body.clash)
            })
            .or_else(|| self.sheet.shape.holes().iter().any(|hole| covers(hole.edge(0).start)).then_some(Clash::Edge))
    }

    /// Goes from a clear shift by at most `step`. Returns where it gets to and, if stopped, the way off the obstacle.
    pub fn travel(&self, group: &Group, from: Vector, step: Vector) -> (Vector, Option<Vector>) {
        let along = step.unit();
        let length = step.length();
        // In stages, since the box around a long slanting move would hold half the sheet.
        let mut done = 0.0;
        let mut stage = group.bounds.size().length().max(1.0);
        while done < length {
            let start = from + along * done;
            let limit = stage.min(length - done);
            let mut best: Option<Contact> = None;
            for (moving, fixed, distance, _) in self.pairs(group, start, start + along * limit) {
                best =
                    contact::first(&moving, along, best.map_or(limit, |best| best.travel), &fixed, distance).or(best);
            }
            if let Some(contact) = best {
                return (start + along * contact.travel, Some(contact.away));
            }
            done += limit;
            stage *= 1.3;
        }
        (from + step, None)
    }

    /// Goes from a clear shift as near to `target` as it can, sliding along whatever is in the way.
    pub fn slide(&self, group: &Group, from: Vector, target: Vector) -> Vector {
        let (mut at, mut blocked) = self.travel(group, from, target - from);
        // A large group takes fewer turns, to keep up with the mouse.
        for _ in 0..(1500 / group.edges.len().max(1)).clamp(1, 16) {
            let Some(away) = blocked else { break };
            let wish = target - at;
            let left = |at: Vector| (target - at).length();
            let sideways = wish - away * wish.dot(away);
            // A tangent runs into a hollow arc at once, so failing that try chords, and shorter steps.
            let better =
                [(0.0, 1.0), (0.15, 1.0), (0.0, 0.3), (0.6, 0.5), (0.03, 0.1)].into_iter().find_map(|(lift, share)| {
                    let (aside, _) = self.travel(group, at, (sideways + away * (lift * sideways.length())) * share);
                    Some(self.travel(group, aside, target - aside))
                        .filter(|(reached, _)| left(*reached) < left(at) - 1e-5)
                });
            let Some(better) = better else { break };
            (at, blocked) = better;
        }
        at
    }

    /// A clear shift close to `target`, found among samples up to `reach` away.
    pub fn nearest_clear(&self, group: &Group, target: Vector, reach: f64) -> Option<Vector> {
        let rings = [2e-4 / reach, 0.02, 0.08, 0.18, 0.32, 0.5, 0.72, 1.0].into_iter();
        let around = rings.flat_map(|ring| {
            (0..16).map(move |step| Vector::at_angle(f64::from(step) * std::f64::consts::TAU / 16.0) * (ring * reach))
        });
        let samples = [Vector::ZERO].into_iter().chain(around).take((200_000 / group.edges.len().max(1)).max(1));
        let clear = samples.map(|aside| target + aside).find(|shift| self.clash(group, *shift).is_none())?;
        Some(self.slide(group, clear, target))
    }

    /// Where a dragged group goes when the mouse asks for `target`. `last` is where it lay clear a moment ago.
    /// It holds to its neighbours within its own size of the mouse; farther off it follows the mouse into conflict.
    pub fn follow(&self, group: &Group, last: Option<Vector>, target: Vector) -> (Vector, Option<Clash>) {
        let Some(clash) = self.clash(group, target) else { return (target, None) };
        let size = group.bounds.size().length() + self.gap + self.margins.most();
        let left = |at: &Vector| (target - *at).length();
        let slid = last.filter(|last| left(last) < 3.0 * size).map(|last| self.slide(group, last, target));
        let jumped = || self.nearest_clear(group, target, slid.map_or(0.6 * size, |slid| 0.6 * left(&slid).min(size)));
        let found = slid.filter(|slid| left(slid) < 0.35 * size).or_else(jumped).or(slid);
        found.filter(|found| left(found) < size).map_or((target, Some(clash)), |found| (found, None))
    }

    /// A clear shift near the sheet's zero end, if a coarse scan finds any.
    pub fn first_clear(&self, group: &Group) -> Option<Vector> {
        let room = self.margins.within(self.sheet.bounds).grown(-group.room - LEAST_GAP);
        let size = group.bounds.size();
        let used = self
            .bodies
            .iter()
            .map(|body| body.bounds.max.x + body.room + self.gap + group.room)
            .fold(room.min.x, f64::max);
        let free = Vector::new((room.max.x - size.x).min(used) - room.min.x, room.size().y - size.y);
        let steps = |free: f64, size: f64, most: f64| (4.0 * free / size).ceil().clamp(1.0, most) as u32;
        let columns = steps(free.x, size.x, 160.0);
        let rows = steps(free.y, size.y, 60.0);
        let grid = (0..=columns).flat_map(|column| {
            (0..=rows).map(move |row| (f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows)))
        });
        let mut shifts = grid.map(|(x, y)| room.min - group.bounds.min + Vector::new(x * free.x, y * free.y));
        let clear = shifts.find(|shift| self.clash(group, *shift).is_none())?;
        let pushes = [Vector::new(-size.x, 0.0), Vector::new(0.0, -size.y), Vector::new(-size.x, 0.0)];
        Some(pushes.into_iter().fold(clear, |at, push| self.travel(group, at, push).0))
    }
}
