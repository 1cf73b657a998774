use std::f64::consts::{FRAC_PI_4, PI};

use super::affine::Affine;
use super::spline::Spline;
use crate::geometry::{Bounds, Edge, Point, Vector};

/// A stretch of a figure, kept exact until the units are known.
#[derive(Clone, Debug)]
pub(in crate::import) enum Piece {
    Edge(Edge),
    /// The image of the unit circle, from the angle `from` through `sweep`.
    Ellipse {
        axes: Affine,
        from: f64,
        sweep: f64,
    },
    Spline(Box<Spline>),
}

impl Piece {
    pub fn mapped(&self, map: &Affine) -> Self {
        match self {
            Self::Edge(edge) => match edge.arc().filter(|_| !map.keeps_circles()) {
                Some(arc) => {
                    let x = edge.start - arc.centre;
                    let axes = map.after(&Affine { x, y: x.left(), origin: arc.centre });
                    Self::Ellipse { axes, from: 0.0, sweep: edge.sweep() }
                }
                None => {
                    Self::Edge(Edge::new(map.apply(edge.start), map.apply(edge.end), edge.bulge * map.handedness()))
                }
            },
            Self::Ellipse { axes, from, sweep } => Self::Ellipse { axes: map.after(axes), from: *from, sweep: *sweep },
            Self::Spline(spline) => Self::Spline(Box::new(spline.mapped(map))),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.mapped(&Affine::scale(factor, factor))
    }

    /// How many points define it.
    pub fn weight(&self) -> usize {
        if let Self::Spline(spline) = self { spline.controls().len() } else { 1 }
    }

    /// Points that show how far it goes.
    fn landmarks(&self) -> Vec<Point> {
        match self {
            Self::Edge(edge) => vec![edge.start, edge.end, edge.middle()],
            Self::Ellipse { axes, from, sweep } => {
                [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| on_ellipse(axes, from + sweep * share)).into()
            }
            Self::Spline(spline) => spline.controls().to_vec(),
        }
    }

    /// Roughly: a curve may reach a little past them, or stay within.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Edge(edge) => edge.bounds(),
            _ => Bounds::around(self.landmarks()),
        }
    }

    /// The greatest coordinate that it may reach; infinite if its numbers have overflowed.
    pub fn reach(&self) -> f64 {
        let points = self.landmarks();
        if points.iter().any(|point| !(point.x + point.y).is_finite()) {
            return f64::INFINITY;
        }
        let Bounds { min, max } = Bounds::around(points);
        [min.x, min.y, max.x, max.y].into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    /// The piece as lines and arcs of at most a half circle, if that is what it is.
    pub fn exact_edges(&self) -> Option<Vec<Edge>> {
        match self {
            Self::Edge(edge) if edge.bulge.abs() > 1.0 => Some(vec![edge.between(0.0, 0.5), edge.between(0.5, 1.0)]),
            Self::Edge(edge) => Some(vec![*edge]),
            Self::Ellipse { axes, from, sweep } if axes.keeps_circles() => {
                let count = if sweep.abs() > PI + 1e-9 { 2 } else { 1 };
                let step = sweep / f64::from(count);
                let at = |index: i32| on_ellipse(axes, from + step * f64::from(index));
                let bulge = (step / 4.0).tan() * axes.handedness();
                Some((0..count).map(|index| Edge::new(at(index), at(index + 1), bulge)).collect())
            }
            _ => None,
        }
    }

    /// Rising values of the parameter between which the piece is smooth, from its start to its end.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Edge(_) => vec![0.0, 1.0],
            Self::Ellipse { sweep, .. } => {
                let count = (sweep.abs() / FRAC_PI_4).ceil().max(1.0) as u32;
                (0..=count).map(|step| f64::from(step) / f64::from(count)).collect()
            }
            Self::Spline(spline) => spline.breaks(),
        }
    }

    pub fn point_at(&self, parameter: f64) -> Point {
        match self {
            Self::Edge(edge) => edge.point_at(parameter),
            Self::Ellipse { axes, from, sweep } => on_ellipse(axes, from + sweep * parameter),
            Self::Spline(spline) => spline.point_at(parameter),
        }
    }
}

fn on_ellipse(axes: &Affine, angle: f64) -> Point {
    axes.apply(Vector::at_angle(angle).to_point())
}
