//! Regular arrangements of like parts: grids, strips of parts turned about in turn, and rows of discs.
//! One kerf apart they are blocks with shared cuts; at the spacing they are lattices for the search to start from.

mod composite;
mod discs;
mod rows;
#[cfg(test)]
mod tests;

pub(crate) use composite::Blocked;
use rows::Row;

use crate::geometry::{Bounds, Point, Vector};
use crate::model::{Part, Placement};

/// The most parts laid out as one arrangement.
const MOST: usize = 50_000;

/// The ways in which one part can be repeated.
pub(crate) struct Tiler<'p> {
    part: &'p Part,
    /// From part to part within the arrangement.
    gap: f64,
    figure: Figure,
}

enum Figure {
    Disc { centre: Point, diameter: f64, web: f64 },
    Rows(Vec<Row>),
}

impl<'p> Tiler<'p> {
    /// Parts that touch along an edge or at a point are `gap` apart, and others `spacing`.
    /// `None` if the part has no edge to share.
    pub fn new(part: &'p Part, gap: f64, spacing: f64) -> Option<Self> {
        let figure = match discs::recognise(part.shape.outline()) {
            // Cuts that come near without touching must leave metal between them.
            Some((centre, diameter)) => {
                Figure::Disc { centre, diameter, web: if gap < spacing { gap + 0.2 } else { 0.0 } }
            }
            None => Figure::Rows(Some(rows::of(part, gap, spacing)).filter(|rows| !rows.is_empty())?),
        };
        let is_barred = gap < spacing && (part.cut_alone || !part.unshared_edges.is_empty());
        (part.bevels.is_empty() && !is_barred).then_some(Self { part, gap, figure })
    }

    /// Whether the figure leaves no room for a search to do better with this part alone.
    pub fn is_dense(&self) -> bool {
        match &self.figure {
            Figure::Disc { .. } => true,
            Figure::Rows(rows) => rows.iter().any(|row| row.density(self.part.shape.outline().area(), self.gap) > 0.97),
        }
    }

    /// As many as fit in `room`, from left to right.
    pub fn tile(&self, room: Bounds) -> Vec<Placement> {
        let size = room.size();
        if size.x * size.y > MOST as f64 * self.part.shape.outline().area() {
            let length = MOST as f64 * 0.99 * self.part.shape.outline().area() / size.y;
            return self.tile(Bounds { max: Point::new(room.min.x + length, room.max.y), ..room });
        }
        let poses: Vec<(Vector, f64)> = match &self.figure {
            Figure::Disc { centre, diameter, web } => {
                let angle = self.part.angles.as_ref().map_or(0.0, |angles| angles[0]);
                let origin = centre.to_vector().turned(angle.to_radians());
                discs::tile(*diameter, self.gap, *web, size).into_iter().map(|at| (at - origin, angle)).collect()
            }
            Figure::Rows(rows) => rows::tile(rows, size),
        };
        let placements = poses
            .into_iter()
            .map(|(at, angle)| Placement::new(&self.part.id, room.min.x + at.x, room.min.y + at.y, angle));
        let centre = self.part.shape.bounds().centre();
        let mut placed: Vec<(Point, Placement)> =
            placements.map(|placement| (placement.pose().apply(centre), placement)).collect();
        placed.sort_by(|a, b| a.0.x.round().total_cmp(&b.0.x.round()).then(a.0.y.total_cmp(&b.0.y)));
        placed.into_iter().map(|entry| entry.1).collect()
    }

    /// `count` parts in the shortest stretch of `room` that holds them, or as many as fit in all of it.
    pub fn tile_count(&self, room: Bounds, count: usize) -> Vec<Placement> {
        let up_to = |length: f64| self.tile(Bounds { max: Point::new(room.min.x + length, room.max.y), ..room });
        let (mut short, mut long) = (0.0, self.part.shape.bounds().size().length().min(room.size().x));
        let mut best = up_to(long);
        while best.len() < count && long < room.size().x {
            (short, long) = (long, (2.0 * long).min(room.size().x));
            best = up_to(long);
        }
        while best.len() >= count && long - short > 0.002 * long {
            match up_to(short.midpoint(long)) {
                tiled if tiled.len() >= count => (best, long) = (tiled, short.midpoint(long)),
                _ => short = short.midpoint(long),
            }
        }
        best.truncate(count);
        best
    }
}
