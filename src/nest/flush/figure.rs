//! What the search moves: a part with whatever lies in its holes, in each of the ways that it may be turned.

use std::ops::Range;

use super::{TOUCH, cover};
use crate::geometry::polygon::{self, Ring};
use crate::geometry::{Bounds, Edge, Point, Pose, Vector};
use crate::model::{Job, Part, Placement};

/// A part that may lie at any angle is laid along the sheet by edges of so many directions.
const MOST_DIRECTIONS: usize = 3;

pub(super) struct Figure {
    /// In the figure's own drawing. The first holds the others in its holes.
    members: Vec<Placement>,
    pieces: Vec<Ring>,
    faces: Vec<Edge>,
    room: f64,
    /// Within its outline.
    pub metal: f64,
    /// With half the spacing round it.
    pub area: f64,
    /// The ways that the search tries. None, if the figure stays where it is.
    pub ways: Range<usize>,
}

/// A figure at one angle.
pub(super) struct Way {
    pub figure: usize,
    angle: f64,
    mirror: bool,
    pub pieces: Vec<Ring>,
    pub faces: Vec<Face>,
    /// Beyond the spacing, as for a bevel.
    pub room: f64,
    /// With that room.
    pub bounds: Bounds,
    /// The length of its straight sides that lie on the left, lower, right and upper side of the bounds.
    pub flats: [f64; 4],
}

/// An edge that may be shared.
pub(super) struct Face {
    pub edge: Edge,
    pub normal: Vector,
}

#[derive(Default)]
pub(super) struct Figures {
    pub figures: Vec<Figure>,
    pub ways: Vec<Way>,
}

impl Figures {
    /// Each member comes with its part. Returns the figure's number.
    pub fn add_parts(&mut self, job: &Job, members: &[(&Part, Placement)], may_move: bool) -> usize {
        let (host, at) = &members[0];
        let outline = host.shape.outline().posed(&at.pose()).oriented(true);
        let faces = if may_move { cover::faces(job, host) } else { Vec::new() };
        let figure = self.add(Figure {
            members: members.iter().map(|(_, placement)| placement.clone()).collect(),
            pieces: cover::of_outline(&outline),
            faces: faces.iter().map(|face| posed(face, &at.pose())).collect(),
            room: job.bevel_room(host),
            metal: outline.area(),
            area: outline.area() + outline.length() * job.gap() / 2.0,
            ways: 0..0,
        });
        if may_move {
            let mirrors: &[bool] = if host.mirror && members.len() == 1 { &[false, true] } else { &[false] };
            self.add_ways(figure, members, mirrors);
        }
        figure
    }

    /// Something that parts keep clear of, by `room` more than the spacing. Returns its one way.
    pub fn add_obstacle(&mut self, rings: &[Ring], room: f64) -> usize {
        let pieces = cover::of_region(rings);
        let figure = self.add(Figure {
            members: Vec::new(),
            pieces,
            faces: Vec::new(),
            room,
            metal: 0.0,
            area: 0.0,
            ways: 0..0,
        });
        self.way(figure, 0.0, false)
    }

    fn add(&mut self, figure: Figure) -> usize {
        self.figures.push(figure);
        self.figures.len() - 1
    }

    fn add_ways(&mut self, figure: usize, members: &[(&Part, Placement)], mirrors: &[bool]) {
        let first = self.ways.len();
        for &mirror in mirrors {
            let listed = members.iter().find_map(|(part, at)| Some((part.angles.as_ref()?, at.angle)));
            let turns = match listed {
                Some((angles, own)) => angles.iter().map(|angle| angle - own).collect(),
                None => self.figures[figure].turns_along_sheet(mirror),
            };
            for turn in turns {
                let way = self.turned(figure, turn, mirror);
                let is_allowed = members.iter().all(|(part, at)| part.allows_angle(at.angle + turn));
                if is_allowed && !self.ways[first..].iter().any(|known| known.looks_like(&way)) {
                    self.ways.push(way);
                }
            }
        }
        self.figures[figure].ways = first..self.ways.len();
    }

    /// The number of the way, which is added if the search would not try it.
    pub fn way(&mut self, figure: usize, angle: f64, mirror: bool) -> usize {
        let is_it = |way: &usize| self.ways[*way].angle == angle && self.ways[*way].mirror == mirror;
        self.figures[figure].ways.clone().find(is_it).unwrap_or_else(|| {
            self.ways.push(self.turned(figure, angle, mirror));
            self.ways.len() - 1
        })
    }

    fn turned(&self, figure: usize, angle: f64, mirror: bool) -> Way {
        let own = &self.figures[figure];
        let pose = Pose::new(Vector::ZERO, angle, mirror);
        let mut pieces: Vec<Ring> =
            own.pieces.iter().map(|piece| piece.iter().map(|corner| pose.apply(*corner)).collect()).collect();
        if mirror {
            pieces.iter_mut().for_each(|piece| piece.reverse());
        }
        let faces = own.faces.iter().map(|face| posed(face, &pose));
        let bounds = Bounds::around(pieces.iter().flatten().copied());
        let sides: Vec<Edge> = pieces.iter().flat_map(|piece| cover::sides(piece)).collect();
        let mut flats = [0.0; 4];
        let Bounds { min: low, max: high } = bounds;
        for side in sides {
            let gaps = |end: Point| [end.x - low.x, end.y - low.y, high.x - end.x, high.y - end.y];
            for (wall, flat) in flats.iter_mut().enumerate() {
                if gaps(side.start)[wall].max(gaps(side.end)[wall]) < TOUCH {
                    *flat += side.length();
                }
            }
        }
        Way {
            figure,
            angle,
            mirror,
            faces: faces.map(|edge| Face { edge, normal: cover::outward(&edge) }).collect(),
            pieces,
            room: own.room,
            bounds: bounds.grown(own.room),
            flats,
        }
    }

    pub fn of_way(&self, way: usize) -> &Figure {
        &self.figures[self.ways[way].figure]
    }

    /// The parts of a figure that lies in this way at `at`.
    pub fn placements(&self, way: usize, at: Vector) -> impl Iterator<Item = Placement> {
        let Way { angle, mirror, .. } = self.ways[way];
        let pose = Pose::new(at, angle, mirror);
        self.of_way(way).members.iter().map(move |member| {
            let Point { x, y } = pose.apply(Point::new(member.x, member.y));
            let angle = if member.pinned { member.angle } else { (member.angle + angle).rem_euclid(360.0) };
            Placement { x, y, angle, mirror: member.mirror != mirror, ..member.clone() }
        })
    }
}

impl Figure {
    pub fn may_move(&self) -> bool {
        !self.ways.is_empty()
    }

    /// The turns that lay one of its long sides along an edge of the sheet.
    fn turns_along_sheet(&self, mirror: bool) -> Vec<f64> {
        let mut hull: Vec<Edge> = cover::sides(&polygon::convex_hull(&self.pieces.concat())).collect();
        hull.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let flip = Pose::new(Vector::ZERO, 0.0, mirror);
        let mut turns: Vec<f64> = Vec::new();
        for side in self.faces.iter().chain(hull.first()) {
            let turn = (-flip.direct(side.chord()).angle().to_degrees()).rem_euclid(90.0);
            let turn = if (turn - turn.round()).abs() < 1e-6 { turn.round() % 90.0 } else { turn };
            if turns.len() < MOST_DIRECTIONS && turns.iter().all(|known| (known - turn).abs() > 1e-5) {
                turns.push(turn);
            }
        }
        turns.into_iter().flat_map(|turn| [0.0, 90.0, 180.0, 270.0].map(|quarter| turn + quarter)).collect()
    }
}

impl Way {
    /// As a rectangle does when it is turned half about.
    fn looks_like(&self, other: &Self) -> bool {
        let shift = other.bounds.min - self.bounds.min;
        let is_same = |one: Point, its: Point| (one + shift).distance(its) < TOUCH;
        let has_corner = |corner: &Point| other.pieces.iter().flatten().any(|its| is_same(*corner, *its));
        let has_face = |face: &Face| other.faces.iter().any(|its| is_same(face.edge.start, its.edge.start));
        self.pieces.iter().flatten().all(has_corner) && self.faces.iter().all(has_face)
    }
}

/// Still with the metal to its left.
fn posed(face: &Edge, pose: &Pose) -> Edge {
    if pose.is_mirrored() { face.posed(pose).reversed() } else { face.posed(pose) }
}
