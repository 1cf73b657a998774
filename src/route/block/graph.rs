//! The cuts of a block as a plane graph, whose faces are parts, pockets of scrap, and the sheet round them.

use std::collections::HashMap;

use super::SHARED;
use crate::geometry::{Bounds, BoxIndex, Edge, Point, Vector};
use crate::model::ContourRef;
use crate::route::leads::fit;
use crate::route::site::Site;
use crate::route::task::Task;

/// A corner that turns by more than this has a tip longer than half the kerf, radians.
const LONG_TIP: f64 = 1.6;

pub(super) struct Junction {
    pub at: Point,
    /// Anticlockwise.
    pub exits: Vec<Exit>,
    pub lead: Option<Lead>,
    /// The junctions whose leads run into this one's, and so would close a ring with it.
    pub rivals: Vec<usize>,
}

/// From a junction into scrap, where there is room to pierce.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub edge: Edge,
    /// Of the job's lead-in.
    pub share: f64,
    /// The sheet round the block, or a pocket within it.
    pub face: usize,
}

/// A cut, taken from its start or, if `backwards`, from its end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Exit {
    pub cut: usize,
    pub backwards: bool,
}

impl Exit {
    pub fn opposite(self) -> Self {
        Self { backwards: !self.backwards, ..self }
    }
}

pub(super) struct Cut {
    pub edge: Edge,
    pub length: f64,
    pub ends: [usize; 2],
    /// The direction of travel on leaving each end.
    pub headings: [Vector; 2],
    /// To the left and to the right.
    pub faces: [usize; 2],
    /// Whether an edge of a part lies along it, to the left and to the right. Beyond a sharp corner none does.
    pub edged: [bool; 2],
}

#[derive(Default)]
pub(super) struct Face {
    pub cuts: Vec<usize>,
    pub part: Option<ContourRef>,
    pub centre: Point,
}

pub(super) struct Graph {
    pub junctions: Vec<Junction>,
    pub cuts: Vec<Cut>,
    pub faces: Vec<Face>,
    /// The face that is the rest of the sheet.
    pub outside: usize,
}

impl Graph {
    pub fn new(site: &Site, members: &[&Task]) -> Self {
        let paths = members.iter().filter_map(|task| Some((task.contours[0], &task.circuit()?.contour)));
        let edges: Vec<(ContourRef, Edge)> = paths
            .flat_map(|(part, path)| mitred(site, path.edges().collect()).into_iter().map(move |edge| (part, edge)))
            .collect();
        let mut graph = Self { junctions: Vec::new(), cuts: Vec::new(), faces: Vec::new(), outside: 0 };
        let mut known = HashMap::new();
        let mut sides = Vec::new();
        for (part, edge) in split_at_contacts(&edges) {
            let ends = [edge.start, edge.end].map(|point| graph.junction_at(point, &mut known));
            if ends[0] != ends[1] {
                sides.push((graph.exit_along(edge, ends), part));
            }
        }
        graph.trace_faces();
        for (exit, part) in sides {
            let face = graph.left_of(exit);
            graph.faces[face].part = Some(part);
            let middle = graph.edge(exit).middle();
            let mut near = site.obstacles(Bounds::around([middle]).grown(site.radius + SHARED));
            graph.cuts[exit.cut].edged[usize::from(exit.backwards)] = near.any(|obstacle| {
                obstacle.owner == part && obstacle.edge.distance_to_point(middle) < site.radius + SHARED
            });
        }
        graph.find_leads(site);
        graph.find_rivals(site);
        graph
    }

    pub fn edge(&self, exit: Exit) -> Edge {
        if exit.backwards { self.cuts[exit.cut].edge.reversed() } else { self.cuts[exit.cut].edge }
    }

    pub fn left_of(&self, exit: Exit) -> usize {
        self.cuts[exit.cut].faces[usize::from(exit.backwards)]
    }

    pub fn near_end(&self, exit: Exit) -> usize {
        self.cuts[exit.cut].ends[usize::from(exit.backwards)]
    }

    pub fn far_end(&self, exit: Exit) -> usize {
        self.cuts[exit.cut].ends[usize::from(!exit.backwards)]
    }

    fn junction_at(&mut self, point: Point, known: &mut HashMap<[i64; 2], Vec<usize>>) -> usize {
        let cell = |point: Point| [point.x, point.y].map(|value| value.floor() as i64);
        let reach = Bounds::around([point]).grown(SHARED);
        let [left, low] = cell(reach.min);
        let [right, high] = cell(reach.max);
        let mut near = (left..=right)
            .flat_map(|x| (low..=high).map(move |y| [x, y]))
            .filter_map(|cell| known.get(&cell))
            .flatten();
        near.find(|&&junction| self.junctions[junction].at.distance(point) < SHARED).copied().unwrap_or_else(|| {
            known.entry(cell(point)).or_default().push(self.junctions.len());
            self.junctions.push(Junction { at: point, exits: Vec::new(), lead: None, rivals: Vec::new() });
            self.junctions.len() - 1
        })
    }

    /// The exit along `edge`, which is a new cut unless a neighbour has the same one.
    fn exit_along(&mut self, edge: Edge, ends: [usize; 2]) -> Exit {
        let same = |exit: &&Exit| {
            self.far_end(**exit) == ends[1] && self.edge(**exit).middle().distance(edge.middle()) < 2.0 * SHARED
        };
        self.junctions[ends[0]].exits.iter().find(same).copied().unwrap_or_else(|| {
            let edge = Edge::new(self.junctions[ends[0]].at, self.junctions[ends[1]].at, edge.bulge);
            let cut = self.cuts.len();
            self.cuts.push(Cut {
                edge,
                length: edge.length(),
                ends,
                headings: [edge.direction_at(0.0), -edge.direction_at(1.0)],
                faces: [usize::MAX; 2],
                edged: [false; 2],
            });
            self.junctions[ends[1]].exits.push(Exit { cut, backwards: true });
            self.junctions[ends[0]].exits.push(Exit { cut, backwards: false });
            Exit { cut, backwards: false }
        })
    }

    fn trace_faces(&mut self) {
        for number in 0..self.junctions.len() {
            let mut exits = std::mem::take(&mut self.junctions[number].exits);
            // Cuts that leave in one direction are told apart a little way out, by how they curve.
            let reach = exits.iter().map(|exit| self.cuts[exit.cut].length).fold(f64::INFINITY, f64::min);
            let bearing = |exit: &Exit| {
                let cut = &self.cuts[exit.cut];
                let side = if exit.backwards { -1.0 } else { 1.0 };
                cut.headings[usize::from(exit.backwards)]
                    .turned(side * cut.edge.sweep() * reach / cut.length / 2.0)
                    .angle()
            };
            exits.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
            self.junctions[number].exits = exits;
        }
        let mut most_negative = 0.0;
        for first in (0..self.cuts.len()).flat_map(|cut| [false, true].map(|backwards| Exit { cut, backwards })) {
            let mut exit = first;
            let mut face = Face::default();
            let mut border = Vec::new();
            while self.left_of(exit) == usize::MAX {
                self.cuts[exit.cut].faces[usize::from(exit.backwards)] = self.faces.len();
                face.cuts.push(exit.cut);
                let edge = self.edge(exit);
                border.extend([edge.start, edge.middle()]);
                let exits = &self.junctions[self.far_end(exit)].exits;
                let back = exits.iter().position(|other| other.cut == exit.cut).unwrap_or(0);
                exit = exits[(back + exits.len() - 1) % exits.len()];
            }
            if !border.is_empty() {
                let area = crate::geometry::polygon::signed_area(&border);
                if area < most_negative {
                    most_negative = area;
                    self.outside = self.faces.len();
                }
                self.faces.push(Face { centre: Bounds::around(border).centre(), ..face });
            }
        }
    }

    fn find_leads(&mut self, site: &Site) {
        for number in 0..self.junctions.len() {
            let junction = &self.junctions[number];
            let faces = || junction.exits.iter().map(|exit| self.left_of(*exit)).enumerate();
            let outer = faces().filter(|(_, face)| *face == self.outside);
            let is_in_trouble =
                site.terms.trouble.iter().any(|at| at.distance(junction.at) < site.cutting.lead_in + site.job.kerf);
            let pockets = faces().filter(|(_, face)| self.faces[*face].part.is_none() && !is_in_trouble);
            let mut leads = outer.take(1).chain(pockets).filter_map(|(exit, _)| self.lead(site, junction, exit));
            // A pocket is no place for a short lead, nor for a pierce on the contour itself.
            let is_roomy = |lead: &Lead| lead.share == 1.0 && site.cutting.lead_in > 0.0;
            self.junctions[number].lead = leads.find(|lead| lead.face == self.outside || is_roomy(lead));
        }
    }

    fn find_rivals(&mut self, site: &Site) {
        let numbered = self.junctions.iter().enumerate();
        let leads: Vec<(usize, Edge)> = numbered.filter_map(|(number, own)| Some((number, own.lead?.edge))).collect();
        let index = BoxIndex::new(leads.iter().map(|(_, edge)| edge.bounds()));
        let reach = site.web_clearance();
        for (number, edge) in leads.iter().filter(|(_, edge)| edge.length() > 0.0) {
            let near = index.meeting(edge.bounds().grown(reach)).map(|near| &leads[near]);
            let rivals = near.filter(|(other, its)| other != number && its.distance(edge) < reach);
            self.junctions[*number].rivals = rivals.map(|(other, _)| *other).collect();
        }
    }

    /// Into the face to the left of the exit with this index, which fills the angle up to the next exit.
    fn lead(&self, site: &Site, Junction { at, exits, .. }: &Junction, index: usize) -> Option<Lead> {
        let face = self.left_of(exits[index]);
        if site.cutting.lead_in == 0.0 {
            return Some(Lead { edge: Edge::line(*at, *at), share: 1.0, face });
        }
        let heading = |exit: Exit| self.cuts[exit.cut].headings[usize::from(exit.backwards)];
        let first = heading(exits[index]);
        let opening = first.angle_to(heading(exits[(index + 1) % exits.len()])).rem_euclid(std::f64::consts::TAU);
        let ways = [0.5, 0.35, 0.65].map(|share| first.turned(share * opening));
        let vicinity = site.vicinity(Bounds::around([*at]).grown(site.cutting.lead_in), |_| true);
        let (edge, share) = fit(site, &vicinity, site.cutting.lead_in, true, |length| {
            ways.map(|way| Edge::line(*at, *at + way * length))
        })?;
        Some(Lead { edge, share, face })
    }
}

/// The path with its rounded corners made sharp, so that the cuts of neighbours meet in one point.
fn mitred(site: &Site, mut edges: Vec<Edge>) -> Vec<Edge> {
    let count = edges.len();
    let mut corners: Vec<Option<Vec<Edge>>> = vec![None; count];
    for index in 0..count {
        let before = (index + count - 1) % count;
        let after = (index + 1) % count;
        let is_corner =
            edges[index].bulge > 0.0 && edges[index].arc().is_some_and(|arc| (arc.radius - site.radius).abs() < 1e-4);
        if is_corner && edges[before].is_line() && edges[after].is_line() && edges[index].sweep() < 3.05 {
            let tip =
                edges[index].start + edges[before].chord().unit() * (site.radius * (edges[index].sweep() / 2.0).tan());
            let sides = [Edge::line(edges[index].start, tip), Edge::line(tip, edges[index].end)];
            // A sharp tip reaches farther than the arc did, perhaps into a neighbour.
            let near = site.obstacles(Bounds::around([tip, edges[index].start, edges[index].end]).grown(site.radius));
            if near
                .into_iter()
                .all(|obstacle| sides.iter().all(|side| side.distance(&obstacle.edge) > site.radius - SHARED))
                && sides.iter().all(|side| site.spares_remnants(side))
            {
                // Along a long tip only the neighbour has an edge, so plasma must take that stretch its way.
                if site.must_reverse() && edges[index].sweep() > LONG_TIP {
                    corners[index] = Some(sides.to_vec());
                } else {
                    edges[before].end = tip;
                    edges[after].start = tip;
                    corners[index] = Some(Vec::new());
                }
            }
        }
    }
    edges.into_iter().zip(corners).flat_map(|(edge, corner)| corner.unwrap_or_else(|| vec![edge])).collect()
}

/// Splits edges wherever one of another part ends on them or touches them. Arcs are also halved, for a place to pierce.
fn split_at_contacts(edges: &[(ContourRef, Edge)]) -> Vec<(ContourRef, Edge)> {
    let boxes: Vec<Bounds> = edges.iter().map(|(_, edge)| edge.bounds()).collect();
    let index = BoxIndex::new(boxes.iter().copied());
    let mut shares = vec![vec![0.0, 1.0]; edges.len()];
    for (number, (part, edge)) in edges.iter().enumerate() {
        for other in index.meeting(boxes[number].grown(SHARED)).filter(|&other| edges[other].0 < *part) {
            let its = &edges[other].1;
            let on_both =
                |point: &Point| edge.distance_to_point(*point) < SHARED && its.distance_to_point(*point) < SHARED;
            let mut contacts: Vec<Point> =
                [edge.start, edge.end, its.start, its.end].into_iter().filter(on_both).collect();
            if contacts.is_empty() {
                contacts.extend(touch_point(edge, its).filter(on_both));
            }
            for point in contacts {
                shares[number].push(edge.share_of(point));
                shares[other].push(its.share_of(point));
            }
        }
    }
    let mut pieces = Vec::new();
    for ((part, edge), mut shares) in edges.iter().zip(shares) {
        shares.sort_by(f64::total_cmp);
        for pair in shares.windows(2).filter(|pair| pair[1] > pair[0]) {
            let piece = edge.between(pair[0], pair[1]);
            let halves = if piece.bulge.abs() > 0.3 {
                vec![piece.between(0.0, 0.5), piece.between(0.5, 1.0)]
            } else {
                vec![piece]
            };
            pieces.extend(halves.into_iter().map(|half| (*part, half)));
        }
    }
    pieces
}

/// Where two edges would touch away from their ends. Rounding can make them cross twice, a little to each side of it.
fn touch_point(one: &Edge, other: &Edge) -> Option<Point> {
    let (arc, rest) = one.arc().map(|arc| (arc, other)).or(other.arc().map(|arc| (arc, one)))?;
    Some(rest.nearest(arc.centre))
}
