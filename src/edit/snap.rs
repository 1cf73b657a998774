//! A part that is pushed against a neighbour's edge snaps to one kerf from it, where cuts may be shared.

use super::arrange::shifted;
use crate::geometry::{Bounds, Edge, Vector};
use crate::model::{Facing, Job, Layout, Placement};
use crate::verify;

/// More parts than this in the hand do not snap, to keep up with the mouse.
const MOST_CARRIED: usize = 50;
/// An edge snaps from up to this many times the spacing away.
const REACH: f64 = 1.5;
/// Only so many pairs of edges, the longest, are tried.
const MOST_FACINGS: usize = 4;

/// The shift near `clear` at which the `carried` parts share a cut, or two in a corner. `lifted` are their sorted indices
/// in the layout, if they come from it. `None` if no edge is near, or the parts would be in conflict there.
pub(crate) fn to_shared_cut(
    job: &Job,
    layout: &Layout,
    lifted: &[usize],
    carried: &[Placement],
    clear: Vector,
) -> Option<Vector> {
    if carried.len() > MOST_CARRIED || !job.cutting.as_ref()?.multi_contour {
        return None;
    }
    let moved = shifted(carried, clear);
    let reach =
        moved.iter().map(|own| bounds_of(job, own)).fold(Bounds::EMPTY, Bounds::union).grown(2.0 * REACH * job.gap());
    let staying = layout.placements.iter().enumerate().filter(|(index, _)| lifted.binary_search(index).is_err());
    let near: Vec<Placement> =
        staying.map(|own| own.1).filter(|own| bounds_of(job, own).meets(reach)).cloned().collect();
    let fixed = lines_to_share(job, &near);
    let mut facings = Vec::new();
    for own in lines_to_share(job, &moved) {
        let of_all = fixed.iter().filter_map(|its| Facing::of(&own, its));
        facings.extend(of_all.filter(|facing| facing.distance <= REACH * job.gap()));
    }
    facings.sort_by(|a, b| b.stretch.length().total_cmp(&a.stretch.length()));
    facings.truncate(MOST_FACINGS);
    let step = |facing: &Facing| facing.across * (facing.distance - job.kerf);
    let into_corner = |one: &Facing, other: &Facing| {
        let along = one.across.left();
        let rate = along.dot(other.across);
        (rate.abs() > 0.5).then(|| step(one) + along * ((step(other) - step(one)).dot(other.across) / rate))
    };
    let corners = facings.iter().skip(1).filter_map(|other| into_corner(&facings[0], other));
    let is_sound = |shift: &Vector| {
        let placements = [shifted(carried, *shift), near.clone()].concat();
        let mut trial = Layout { placements, ..Layout::new(&layout.stock, layout.length, layout.width) };
        trial.fit_strip(job);
        let conflicts = verify::conflicts(job, &trial);
        conflicts.iter().flat_map(|conflict| &conflict.placements).all(|&index| index >= carried.len())
    };
    corners.chain(facings.iter().map(step)).map(|step| clear + step).find(is_sound)
}

/// Perhaps loose.
fn bounds_of(job: &Job, placement: &Placement) -> Bounds {
    let corners = job.part(&placement.part).map(|part| part.shape.bounds().corners());
    Bounds::around(corners.into_iter().flatten().map(|corner| placement.pose().apply(corner)))
}

/// As they lie on the sheet, with the metal to their left.
fn lines_to_share(job: &Job, placements: &[Placement]) -> Vec<Edge> {
    let mut lines = Vec::new();
    for placement in placements {
        let Some(part) = job.part(&placement.part) else { continue };
        let own = part.shape.outline().edges().filter(|edge| edge.is_line() && edge.length() > job.gap());
        for line in own.filter(|line| part.may_share(line)).map(|line| line.posed(&placement.pose())) {
            lines.push(if placement.mirror { line.reversed() } else { line });
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Shape;
    use crate::model::{Cutting, Part, Quantity, Stock};

    #[test]
    fn a_plate_snaps_to_an_edge_and_into_a_corner_unless_it_is_barred() {
        let mut job = Job {
            parts: vec![Part::new("plate", Shape::rectangle(100.0, 50.0), Quantity::Count(4))],
            stock: vec![Stock::sheet("s", 1000.0, 500.0)],
            spacing: 6.0,
            kerf: 2.0,
            cutting: Some(Cutting { multi_contour: true, ..Cutting::default() }),
            ..Job::default()
        };
        let places = [(20.0, 20.0), (122.0, 20.0), (20.0, 72.0)];
        let placements = places.map(|(x, y)| Placement::new("plate", x, y, 0.0)).into();
        let layout = Layout { placements, ..Layout::new("s", 1000.0, 500.0) };
        let carried = [Placement::new("plate", 0.0, 0.0, 0.0)];
        let snapped = |job: &Job, x, y| to_shared_cut(job, &layout, &[], &carried, Vector::new(x, y));
        assert_eq!(snapped(&job, 170.0, 76.0), Some(Vector::new(170.0, 72.0)));
        assert_eq!(snapped(&job, 126.0, 77.0), Some(Vector::new(122.0, 72.0)));
        assert_eq!(snapped(&job, 170.0, 90.0), None);
        job.parts[0].cut_alone = true;
        assert_eq!(snapped(&job, 170.0, 76.0), None);
    }
}
