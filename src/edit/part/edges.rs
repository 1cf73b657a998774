//! An allowance on edges, and fillets and chamfers on corners.

use std::collections::BTreeSet;

use super::set_contour;
use crate::geometry::{COINCIDENT, Contour, Edge, Point};
use crate::model::Part;
use crate::text::{Message, msg};

/// Edges that turn by less than this meet with no corner, radians.
const SMOOTH: f64 = 0.01;
/// Edges are prolonged to meet only within so many allowances of their old corner. Farther off, a step joins them.
const REACH: f64 = 10.0;

/// An edge of a part, or the corner that it starts at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Element {
    pub contour: usize,
    pub index: usize,
}

impl Element {
    pub fn all(part: &Part) -> impl Iterator<Item = Self> {
        let contours = part.shape.contours().iter().enumerate();
        contours.flat_map(|(contour, ring)| (0..ring.vertices().len()).map(move |index| Self { contour, index }))
    }

    pub fn edge(self, part: &Part) -> Edge {
        part.shape.contours()[self.contour].edge(self.index)
    }

    pub fn is_corner(self, part: &Part) -> bool {
        let ring = &part.shape.contours()[self.contour];
        let count = ring.vertices().len();
        ring.edge((self.index + count - 1) % count).turn_to(&ring.edge(self.index)).abs() > SMOOTH
    }

    /// With the edges that go on along the same line or circle, as the halves of a round hole do.
    pub fn with_fellows(self, part: &Part) -> Vec<Self> {
        let own = self.edge(part);
        let ring = &part.shape.contours()[self.contour];
        let count = ring.vertices().len();
        let is_fellow = |index: &usize| {
            let edge = ring.edge(*index);
            [edge.start, edge.middle(), edge.end].iter().all(|point| own.foot(*point).distance(*point) < 1e-3)
        };
        let ahead = (0..count).map(|step| (self.index + step) % count).take_while(is_fellow);
        let behind = (1..count).map(|step| (self.index + count - step) % count).take_while(is_fellow);
        ahead.chain(behind).map(|index| Self { index, ..self }).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Treatment {
    Fillet,
    Chamfer,
}

/// Moves the edges outwards, so that the part gains metal; inwards if the allowance is negative.
pub(crate) fn add_allowance(part: &mut Part, chosen: &BTreeSet<Element>, allowance: f64) -> Result<(), Message> {
    let before = part.clone();
    change_contours(part, chosen, |edges, indices| widened(edges, indices, allowance))
        .ok_or(msg!("editor-allowance-too-large"))?;
    // A bevel stays on its edge.
    for bevel in &mut part.bevels {
        let bevelled = before.edge_near(bevel.at).filter(|edge| chosen.iter().any(|own| own.edge(&before) == *edge));
        bevel.at = bevelled.and_then(|edge| edge.beside(allowance)).map_or(bevel.at, |edge| edge.middle());
    }
    Ok(())
}

/// `size` is a fillet's radius, or how far a chamfer begins from the corner along each edge.
pub(crate) fn treat_corners(
    part: &mut Part,
    chosen: &BTreeSet<Element>,
    treatment: Treatment,
    size: f64,
) -> Result<(), Message> {
    change_contours(part, chosen, |edges, corners| {
        let inserts = (0..edges.len()).map(|index| {
            let before = &edges[(index + edges.len() - 1) % edges.len()];
            if corners.contains(&index) {
                cut_corner(before, &edges[index], treatment, size)
            } else {
                Some(stay(edges[index].start))
            }
        });
        rejoined(edges, &inserts.collect::<Option<Vec<_>>>()?)
    })
    .ok_or(msg!("editor-corner-too-large"))
}

/// Changes all the contours that have chosen elements, or none.
fn change_contours(
    part: &mut Part,
    chosen: &BTreeSet<Element>,
    change: impl Fn(&[Edge], &BTreeSet<usize>) -> Option<Contour>,
) -> Option<()> {
    let mut changed = part.clone();
    for number in chosen.iter().map(|element| element.contour).collect::<BTreeSet<_>>() {
        let old = &part.shape.contours()[number];
        let indices = chosen.iter().filter(|element| element.contour == number).map(|element| element.index).collect();
        let new = change(&old.edges().collect::<Vec<_>>(), &indices)?;
        if new.self_crossing().is_some() || new.signed_area() * old.signed_area() <= 0.0 {
            return None;
        }
        set_contour(&mut changed, number, new);
    }
    *part = changed;
    Some(())
}

/// What stands between two edges that meet at a point.
fn stay(point: Point) -> Edge {
    Edge::line(point, point)
}

/// Each edge comes after the insert of its index, and is cut or prolonged to run from that to the next.
fn rejoined(edges: &[Edge], inserts: &[Edge]) -> Option<Contour> {
    let mut all = Vec::new();
    for (index, edge) in edges.iter().enumerate() {
        all.push(inserts[index]);
        all.push(edge.with_ends(inserts[index].end, inserts[(index + 1) % edges.len()].start)?);
    }
    Some(Contour::from_edges(all))
}

fn cut_corner(before: &Edge, after: &Edge, treatment: Treatment, size: f64) -> Option<Edge> {
    if treatment == Treatment::Fillet {
        return fillet_near(before, after, size.copysign(before.turn_to(after)), after.start);
    }
    let has_room = size <= before.length().min(after.length()) + COINCIDENT;
    has_room.then(|| Edge::line(before.point_at(1.0 - size / before.length()), after.point_at(size / after.length())))
}

fn fillet_near(before: &Edge, after: &Edge, radius: f64, corner: Point) -> Option<Edge> {
    let fillets = before.fillets_to(after, radius).into_iter();
    fillets.min_by(|a, b| a.middle().distance(corner).total_cmp(&b.middle().distance(corner)))
}

fn widened(edges: &[Edge], chosen: &BTreeSet<usize>, allowance: f64) -> Option<Contour> {
    let count = edges.len();
    let before = |index: usize| (index + count - 1) % count;
    let after = |index: usize| (index + 1) % count;
    let moved =
        |index: usize| if chosen.contains(&index) { edges[index].beside(allowance) } else { Some(edges[index]) };
    let mut moved: Vec<Edge> = (0..count).map(moved).collect::<Option<_>>()?;
    // A fillet at the end of a chosen edge goes with it, and keeps its radius.
    for index in (0..count).filter(|index| !chosen.contains(index)) {
        let [from, own, to] = [before(index), index, after(index)].map(|index| edges[index]);
        let is_fillet = from.is_line() && to.is_line() && from.turn_to(&own).abs().max(own.turn_to(&to).abs()) < SMOOTH;
        if let Some(arc) = own.arc().filter(|_| is_fillet && own.bulge.abs() < 0.99)
            && (chosen.contains(&before(index)) || chosen.contains(&after(index)))
        {
            moved[index] =
                fillet_near(&moved[before(index)], &moved[after(index)], arc.radius.copysign(own.bulge), own.middle())?;
        }
    }
    let joint = |index: usize| joint(&moved[before(index)], &moved[index], edges[index].start, REACH * allowance.abs());
    rejoined(&moved, &(0..count).map(joint).collect::<Vec<_>>())
}

/// Where two edges meet once prolonged, or else the step from one to the other.
fn joint(before: &Edge, after: &Edge, corner: Point, reach: f64) -> Edge {
    let lies_on = |edge: &Edge, point: Point| edge.foot(point).distance(point) < 1e-4;
    // The end of an arc comes first, as a line that touches it is on its circle for some way.
    let [first, second] = if after.is_line() { [before.end, after.start] } else { [after.start, before.end] };
    let touching = [first, second].into_iter().find(|end| lies_on(before, *end) && lies_on(after, *end));
    let crossings = before.prolonged_crossings(after).filter(|at| at.distance(corner) <= reach);
    let meeting = touching.or(crossings.min_by(|a, b| a.distance(corner).total_cmp(&b.distance(corner))));
    meeting.map_or(Edge::line(before.end, after.start), stay)
}
