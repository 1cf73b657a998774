//! What a plate's parts must keep off beside its walls: the metal that a remnant lacks, clamps and defects.

use crate::geometry::{Bounds, Contour, Shape, polygon};
use crate::model::{Job, Stock};

/// How closely polygons follow the arcs of a remnant, and what is added to every distance for that, mm.
const TOLERANCE: f64 = 0.02;

pub(super) struct Surroundings {
    /// A frame round the plate, and islands in it. What is kept off lies left of travel, which is all that a collider
    /// asks.
    pub shape: Shape,
    /// That parts keep from it.
    pub distance: f64,
}

impl Surroundings {
    /// `None` for a rectangle with nothing on it. `extent` is the box of the stock.
    pub fn of(job: &Job, stock: &Stock, extent: Bounds) -> Option<Self> {
        let frame = extent.grown(0.05 * extent.size().length());
        let framing = |contours: Vec<Contour>| {
            Shape::from_oriented([Contour::rectangle(frame)].into_iter().chain(contours.iter().map(Contour::reversed)))
        };
        match &stock.shape {
            None if stock.zones.is_empty() => return None,
            Some(shape) if stock.is_even() => {
                return Some(Self { shape: framing(shape.contours().to_vec()), distance: job.margin });
            }
            _ => {}
        }
        // There is one distance for all, so whatever needs more is made larger by the rest.
        let margins = stock.margins.or(job.margin);
        let distance = margins.least().min(job.gap());
        let mut barred = Vec::new();
        for zone in &stock.zones {
            barred.push(zone.bounds().grown(job.gap() - distance + TOLERANCE).corners().to_vec());
        }
        for edge in stock.shape.iter().flat_map(Shape::edges) {
            let rest = margins.facing(edge.direction_at(0.5).left()) - distance + 2.0 * TOLERANCE;
            barred.extend(polygon::swept(&[edge.flatten(TOLERANCE).chain([edge.end]).collect()], rest));
        }
        // The walls keep the margins of a rectangle.
        let beyond_walls = vec![extent.grown(0.04 * extent.size().length()).corners().to_vec()];
        let metal = stock.shape.as_ref().map_or(beyond_walls, |shape| polygon::flatten(shape, TOLERANCE));
        let free = polygon::difference(&metal, &barred).into_iter().map(Contour::polygon).collect();
        Some(Self { shape: framing(free), distance })
    }
}
