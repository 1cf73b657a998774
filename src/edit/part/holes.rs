//! Adding, resizing, moving and removing holes. They are given by the numbers of their contours, from 1.

use std::collections::BTreeSet;

use super::set_contour;
use crate::geometry::{Contour, Point, Pose, Shape, Vector};
use crate::limits;
use crate::model::{ContourEdit, Part};
use crate::text::{Message, msg};

/// A round hole, a slot, or a rectangle that may have round corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Opening {
    pub length: f64,
    pub width: f64,
    pub corner_radius: f64,
    /// Of its length, degrees.
    pub angle: f64,
}

impl Opening {
    pub fn round(diameter: f64) -> Self {
        Self { length: diameter, width: diameter, corner_radius: diameter / 2.0, angle: 0.0 }
    }

    /// `None` for a hole of any other shape.
    pub fn of(hole: &Contour) -> Option<Self> {
        let tidy = |figure: f64| (figure * 1e6).round() / 1e6;
        if let Some(circle) = hole.as_circle() {
            return Some(Self::round(tidy(2.0 * circle.radius)));
        }
        let angle = tidy(hole.longest_line()?.chord().angle().to_degrees()).rem_euclid(180.0);
        let size = hole.posed(&Pose::new(Vector::ZERO, -angle, false)).bounds().size();
        let corner_radius = tidy(hole.edges().find_map(|edge| edge.arc()).map_or(0.0, |arc| arc.radius));
        let opening = Self { length: tidy(size.x), width: tidy(size.y), corner_radius, angle };
        let made = opening.contour(middle(hole));
        let lies_on = |point: Point| made.distance_to_point(point) < 0.02;
        hole.edges().all(|edge| lies_on(edge.start) && lies_on(edge.middle())).then_some(opening)
    }

    pub fn is_round(&self) -> bool {
        self.length == self.width && self.has_round_ends()
    }

    pub fn has_round_ends(&self) -> bool {
        2.0 * self.corner_radius >= self.length.min(self.width) - 1e-3
    }

    pub fn contour(&self, centre: Point) -> Contour {
        if self.is_round() {
            return Contour::circle(centre, self.length / 2.0);
        }
        let radius = self.corner_radius.min(self.length.min(self.width) / 2.0);
        let level = Contour::rounded_rectangle(Point::ORIGIN, Vector::new(self.length, self.width), radius);
        level.posed(&Pose::new(centre.to_vector(), self.angle, false))
    }
}

/// How a hole is repeated. It is itself the first of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pattern {
    Grid { columns: u32, rows: u32, pitch: Vector },
    Circle { count: u32, centre: Point },
}

impl Pattern {
    /// What takes the first to each of the others.
    pub fn poses(&self) -> Vec<Pose> {
        match *self {
            Self::Grid { columns, rows, pitch } => {
                let shift = |at: u32| Vector::new(pitch.x * f64::from(at % columns), pitch.y * f64::from(at / columns));
                (1..columns * rows).map(|at| Pose::shift(shift(at))).collect()
            }
            Self::Circle { count, centre } => {
                let about = |degrees: f64| {
                    Pose::new(centre.to_vector() - centre.to_vector().turned(degrees.to_radians()), degrees, false)
                };
                (1..count).map(|step| about(360.0 * f64::from(step) / f64::from(count))).collect()
            }
        }
    }
}

pub(crate) fn middle(hole: &Contour) -> Point {
    hole.bounds().centre()
}

/// The holes of the same shape and size as this one, however they are turned.
pub(crate) fn alike(part: &Part, hole: usize) -> BTreeSet<usize> {
    let contours = part.shape.contours();
    let own = &contours[hole];
    let is_alike = |other: &Contour| {
        (other.length() - own.length()).abs() < 0.05 && (other.area() - own.area()).abs() < 0.01 * own.length()
    };
    (1..contours.len()).filter(|other| is_alike(&contours[*other])).collect()
}

/// Returns the number of the new hole.
pub(crate) fn add(part: &mut Part, hole: Contour) -> usize {
    part.shape = Shape::new(part.shape.outline().clone(), part.shape.holes().iter().cloned().chain([hole]));
    part.shape.holes().len()
}

/// Each keeps its middle. It keeps its own angle too, unless `is_turned`.
pub(crate) fn resize(part: &mut Part, holes: &BTreeSet<usize>, opening: Opening, is_turned: bool) {
    for &number in holes {
        let hole = &part.shape.contours()[number];
        let angle = Opening::of(hole).filter(|_| !is_turned).map_or(opening.angle, |own| own.angle);
        set_contour(part, number, Opening { angle, ..opening }.contour(middle(hole)));
    }
}

pub(crate) fn shift(part: &mut Part, holes: &BTreeSet<usize>, by: Vector) {
    for &number in holes {
        set_contour(part, number, part.shape.contours()[number].posed(&Pose::shift(by)));
        ContourEdit::change(&mut part.edits, number, |edit| *edit = edit.mapped(|point| point + by));
    }
}

pub(crate) fn remove(part: &mut Part, holes: &BTreeSet<usize>) {
    let kept = part.shape.contours().iter().enumerate().filter(|(number, _)| !holes.contains(number));
    part.shape = Shape::from_oriented(kept.map(|(_, contour)| contour.clone()));
    part.edits.retain(|edit| !holes.contains(&edit.contour));
    for edit in &mut part.edits {
        edit.contour -= holes.range(..edit.contour).count();
    }
}

/// The copies are cut as their originals are.
pub(crate) fn repeat(part: &mut Part, holes: &BTreeSet<usize>, pattern: Pattern) -> Result<(), Message> {
    let poses = pattern.poses();
    let mut contours = part.shape.contours().to_vec();
    let count = part.shape.vertex_count()
        + poses.len() * holes.iter().map(|hole| contours[*hole].vertices().len()).sum::<usize>();
    if count > limits::VERTICES {
        return Err(msg!("shape-too-many-vertices", count = count, most = limits::VERTICES));
    }
    for pose in &poses {
        for &hole in holes {
            let edit = ContourEdit::find(&part.edits, hole).map(|edit| edit.mapped(|point| pose.apply(point)));
            part.edits.extend(edit.map(|edit| ContourEdit { contour: contours.len(), ..edit }));
            contours.push(contours[hole].posed(pose));
        }
    }
    part.shape = Shape::from_oriented(contours);
    Ok(())
}

/// Holes that overlap become one. One that crosses the outline becomes a notch, or with `adds_metal` a lug.
pub(crate) fn join_overlaps(part: &mut Part, adds_metal: bool) -> Result<(), Message> {
    let mut outline = part.shape.outline().clone();
    let (crossing, within): (Vec<_>, Vec<_>) =
        part.shape.holes().iter().cloned().partition(|hole| hole.crosses(&outline));
    let mut holes: Vec<(Contour, ())> = within.into_iter().map(|hole| (hole, ())).collect();
    for hole in crossing {
        let rings = if adds_metal { outline.united(&hole) } else { outline.without(&hole) };
        let (outlines, closed_in): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.signed_area() > 0.0);
        [outline] = outlines.try_into().map_err(|_| msg!("editor-falls-apart"))?;
        holes.extend(closed_in.into_iter().map(|hole| (hole, ())));
    }
    // Metal that holes close in drops out with them, and so does a hole within another.
    let joined: Vec<Contour> = Contour::joined(holes).into_iter().map(|(hole, ())| hole).collect();
    let is_within_other =
        |hole: &Contour| joined.iter().any(|other| other.area() > hole.area() && other.contains(hole.edge(0).middle()));
    let mut kept: Vec<Contour> = joined.iter().filter(|hole| !is_within_other(hole)).cloned().collect();
    kept.dedup_by(|a, b| middle(a).distance(middle(b)) < 1e-6 && (a.area() - b.area()).abs() < 1e-6);
    *part = part.reshaped(Shape::new(outline, kept));
    Ok(())
}

/// Whether some hole crosses the outline.
pub(crate) fn break_outline(part: &Part) -> bool {
    part.shape.holes().iter().any(|hole| hole.crosses(part.shape.outline()))
}
