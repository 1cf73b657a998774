//! What a through cut makes of a sheet solid: its outline seen through the thickness, and what the cut cannot make.

use super::Refusal;
use super::faces::{Faces, Feature, Machining, enclosed};
use super::flange::Flange;
use super::skin::{Crease, Skin};
use crate::geometry::{Bounds, BoxIndex, COINCIDENT, Edge, Point};
use crate::model::Bend;

/// A solid that has its whole thickness over less than this share of its blank is no plate with pockets.
const LEAST_FLAT: f64 = 0.4;
/// A face's area is rough, but at least this share of it is there.
const ROUGHNESS: f64 = 0.9;

pub(super) struct Blank {
    pub thickness: f64,
    /// Of the outline and the holes, in no order, each with the metal on its left.
    pub edges: Vec<Edge>,
    pub bend_lines: Vec<(Edge, Bend)>,
    /// Round what is made later.
    pub marks: Vec<Edge>,
    pub k_factors: Vec<f64>,
    pub features: Vec<Feature>,
}

impl Blank {
    pub fn of(skin: &Skin) -> Result<Self, Refusal> {
        let mut faces = Faces::sort(skin);
        let later = faces.take_later_work()?;
        let blank = Self {
            thickness: skin.thickness,
            edges: [faces.outline()?, ends_of_creases(skin), later.pilot_holes].concat(),
            marks: later.marks,
            bend_lines: bend_lines(skin),
            k_factors: skin.bends().map(|bend| bend.k_factor).collect(),
            features: faces.features().into_iter().chain(later.features).collect(),
        };
        // A stud or a nut is no sheet with something formed on it.
        let is_mostly_formed = 2.0 * later.height > blank.mean_width();
        if is_mostly_formed || (blank.bend_lines.is_empty() && !blank.covers(skin)) {
            return Err(Refusal::NoSheet);
        }
        let flat_area = |is_counted: &dyn Fn(usize) -> bool| -> f64 {
            (0..skin.solid.faces.len()).filter(|face| is_counted(*face)).map(|face| skin.solid.faces[face].area).sum()
        };
        let front = flat_area(&|face| faces.is_front(face));
        let back = flat_area(&|face| faces.is_back(face));
        let whole = if blank.bend_lines.is_empty() { blank.area() } else { front.max(back) };
        // A back that is larger than the blank reaches out from under an overhang.
        let is_sheet = front + back - whole >= LEAST_FLAT * whole && back * ROUGHNESS <= whole;
        if is_sheet { Ok(blank) } else { Err(Refusal::NoSheet) }
    }

    /// Whether no piece of a flat solid is left out. A rounded rim may bulge past the blank.
    fn covers(&self, skin: &Skin) -> bool {
        let bounds = self.bounds().grown(self.thickness / 2.0 + skin.slack());
        skin.solid.edges.iter().flat_map(|edge| &edge.samples).all(|at| bounds.contains(skin.flanges[0].flat(*at)))
    }

    pub fn has(&self, kind: Machining) -> bool {
        self.features.iter().any(|feature| feature.kind == kind)
    }

    pub fn area(&self) -> f64 {
        enclosed(&self.edges)
    }

    pub fn bounds(&self) -> Bounds {
        self.edges.iter().map(Edge::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The width of a strip with the same area and length of cut.
    pub fn mean_width(&self) -> f64 {
        2.0 * self.area() / self.edges.iter().map(Edge::length).sum::<f64>()
    }

    /// A place where two flanges would lie on each other.
    pub fn overlap(&self) -> Option<Point> {
        const TOUCH: f64 = 0.05;
        let index = BoxIndex::new(self.edges.iter().map(Edge::bounds));
        let is_inner = |edge: &Edge, at: Point| at.distance(edge.start).min(at.distance(edge.end)) > TOUCH;
        self.edges.iter().enumerate().find_map(|(number, edge)| {
            let mut others =
                index.meeting(edge.bounds()).filter(|other| *other > number).map(|other| &self.edges[other]);
            others.find_map(|other| edge.crossings(other).find(|at| is_inner(edge, *at) && is_inner(other, *at)))
        })
    }
}

fn ends_of_creases(skin: &Skin) -> Vec<Edge> {
    let ends = |crease: &Crease| {
        let at = |x, y| skin.flanges[crease.flange].placing.apply(Point::new(x, y));
        let size = crease.size;
        [Edge::line(at(size.x, 0.0), at(size.x, size.y)), Edge::line(at(0.0, size.y), at(0.0, 0.0))]
    };
    skin.creases.iter().filter(|crease| crease.size.y > COINCIDENT).flat_map(ends).collect()
}

/// Along the middle of each bend.
fn bend_lines(skin: &Skin) -> Vec<(Edge, Bend)> {
    let mut extents = vec![Bounds::EMPTY; skin.flanges.len()];
    for (face, flange) in skin.flange_of.iter().enumerate().filter_map(|(face, flange)| Some((face, (*flange)?))) {
        let unrolled = skin.solid.points_of(face).map(|at| skin.flanges[flange].unrolled(at));
        extents[flange] = extents[flange].union(Bounds::around(unrolled));
    }
    for crease in &skin.creases {
        extents[crease.flange] = Bounds { min: Point::ORIGIN, max: crease.size.to_point() };
    }
    let line = |(flange, extent): (&Flange, Bounds)| {
        let bend = flange.bend?;
        let [start, end] = [extent.min.x, extent.max.x].map(|x| flange.placing.apply(Point::new(x, extent.centre().y)));
        // The skin is the face that is seen, so a flange rises where that face is the inner one.
        let rises = bend.radius < 0.0;
        let degrees = ((extent.size().y / bend.neutral_radius).to_degrees() * 100.0).round() / 100.0;
        let radius = if rises { -bend.radius } else { bend.radius - skin.thickness };
        let angle = if degrees.is_finite() { degrees } else { 0.0 } * if rises { 1.0 } else { -1.0 };
        let radius = Some((radius * 1e3).round().abs() / 1e3);
        Some((Edge::line(start, end), Bend { at: start.lerp(end, 0.5), angle, radius }))
    };
    skin.flanges.iter().zip(extents).filter_map(line).collect()
}
