//! Bars for the saw: the order and turning of their pieces, and the cuts that mitred ends share.
//!
//! An end's setback is how far its upper corner lies back from the piece's extreme; negative, its lower corner.

use crate::geometry::{Bounds, Point};
use crate::model::{Job, Layout, Part, Placement};

/// The length of a bar that pieces may take.
pub(crate) fn room(job: &Job, length: f64) -> f64 {
    length - job.margin - job.margin.max(job.sawing.clamp)
}

/// The length that a piece is sawn to.
pub(crate) fn sawn(job: &Job, part: &Part) -> f64 {
    part.length() + job.sawing.allowance
}

/// Of the near and far ends, as drawn.
pub(crate) fn setbacks(job: &Job, part: usize) -> [f64; 2] {
    job.setbacks(&job.parts[part])
}

/// The same of a piece as it lies: turned end for end in the plane of the mitres, mirrored, or both.
pub(crate) fn lying([near, far]: [f64; 2], placement: &Placement) -> [f64; 2] {
    let turned = placement.angle.rem_euclid(360.0) != 0.0;
    let ends = if turned != placement.mirror { [far, near] } else { [near, far] };
    ends.map(|setback| if turned { -setback } else { setback })
}

/// A slanting kerf is wider along the bar.
fn kerf(job: &Job, setback: f64) -> f64 {
    if setback == 0.0 { job.kerf } else { job.kerf * (setback / job.sawing.depth).hypot(1.0) }
}

/// The most bar that a piece takes with its kerf, less the share `shared` of its setbacks.
pub(crate) fn stride(job: &Job, part: usize, shared: f64) -> f64 {
    let extra = |setback: f64| (kerf(job, setback) - job.kerf) * (1.0 - shared) - shared * setback.abs();
    sawn(job, &job.parts[part]) + job.kerf + setbacks(job, part).map(extra).iter().sum::<f64>()
}

/// How far two neighbours reach past one another.
fn overlap(far: f64, near: f64) -> f64 {
    if far * near < 0.0 { far.abs().min(near.abs()) } else { 0.0 }
}

/// Where the last piece ends, if there is one.
fn end(job: &Job, layout: &Layout) -> Option<f64> {
    let last = layout.placements.iter().max_by(|a, b| a.x.total_cmp(&b.x))?;
    Some(last.x + sawn(job, job.part(&last.part)?))
}

/// The bar beyond the last piece's kerf.
pub(super) fn offcut(job: &Job, layout: &Layout) -> Option<Bounds> {
    let start = end(job, layout)? + job.kerf;
    Some(Bounds { min: Point::new(start, 0.0), max: Point::new(layout.length, layout.width) })
}

/// How much more a bar could hold, with the kerf before it; negative where it holds too much.
pub(crate) fn free(job: &Job, layout: &Layout) -> f64 {
    job.margin + room(job, layout.length) - end(job, layout).unwrap_or(job.margin - job.kerf)
}

/// The ways that a part may lie, the plain one first.
pub(crate) fn poses<'a>(job: &'a Job, part: &'a Part) -> impl Iterator<Item = Placement> + 'a {
    let ways = [(0.0, false), (180.0, false), (0.0, true), (180.0, true)].into_iter();
    let allowed =
        ways.filter(|&(angle, mirror)| (angle == 0.0 || part.allows_angle(angle)) && (part.mirror || !mirror));
    let poses = allowed.map(|(angle, mirror)| Placement { mirror, ..Placement::new(&part.id, 0.0, 0.0, angle) });
    poses.filter(|pose| job.section_allows(part, pose))
}

/// Whether the saw swings as far as both ends of the part need.
pub(crate) fn can_swing(job: &Job, part: &Part) -> bool {
    job.sawing.most_mitre == 0.0 || part.mitres.iter().all(|angle| angle.abs() <= job.sawing.most_mitre + 1e-9)
}

/// One cut through a bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SawCut {
    /// Where it crosses the middle of the section.
    pub at: f64,
    /// From square, degrees. A positive one leans towards the bar's far end at the top.
    pub swing: f64,
}

/// Those of each piece's two ends, in the order of the placements.
pub(crate) fn ends(job: &Job, layout: &Layout) -> Vec<[SawCut; 2]> {
    let of_piece = |(number, placement): (usize, &Placement)| {
        let part = &job.parts[number];
        let [near, far] = lying(setbacks(job, number), placement);
        let [near_angle, far_angle] = lying(part.mitres, placement);
        [
            SawCut { at: placement.x + near.abs() / 2.0, swing: near_angle },
            SawCut { at: placement.x + sawn(job, part) - far.abs() / 2.0, swing: -far_angle },
        ]
    };
    layout.part_numbers(job).into_iter().zip(&layout.placements).map(of_piece).collect()
}

/// All cuts of a bar from its near end. Neighbours with the same slant share one, and a square end of the bar that is
/// not trimmed needs none.
pub(crate) fn cuts(job: &Job, layout: &Layout) -> Vec<SawCut> {
    let mut pieces = ends(job, layout);
    pieces.sort_by(|a, b| a[0].at.total_cmp(&b[0].at));
    let mut cuts: Vec<SawCut> = Vec::new();
    for [near, far] in pieces {
        let is_made = cuts.last().map_or(near.swing == 0.0 && job.margin == 0.0, |last| last.swing == near.swing);
        if !is_made {
            cuts.push(near);
        }
        cuts.push(far);
    }
    cuts
}

/// How many bars of a layout are sawn at once. Mitred ones are sawn singly.
pub(crate) fn bundle(job: &Job, layout: &Layout) -> u32 {
    let is_square = layout.part_numbers(job).into_iter().all(|part| !job.parts[part].is_mitred());
    if is_square { job.sawing.bundle.min(layout.repeat).max(1) } else { 1 }
}

/// Orders and turns pieces so that as many mitres as can be share a cut, and otherwise the longest come first.
pub(crate) fn arrange(job: &Job, parts: &[usize]) -> Vec<Placement> {
    let mut sorted = parts.to_vec();
    sorted.sort_unstable();
    let mut left: Vec<(usize, usize)> = sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    left.sort_by(|a, b| job.parts[b.0].length().total_cmp(&job.parts[a.0].length()));
    let mut pieces = Vec::with_capacity(parts.len());
    let mut far = 0.0;
    while left.iter().any(|&(part, _)| job.parts[part].is_mitred()) {
        let options = left
            .iter()
            .enumerate()
            .flat_map(|(index, &(part, _))| poses(job, &job.parts[part]).map(move |pose| (index, part, pose)));
        let loss = |(_, part, pose): &(usize, usize, Placement)| {
            let [near, next] = lying(setbacks(job, *part), pose);
            let lost = f64::abs(far) + near.abs() - 2.0 * overlap(far, near);
            ((lost * 1e3).round() as u64, next == 0.0)
        };
        let Some((index, part, pose)) = options.min_by_key(loss) else { break };
        far = lying(setbacks(job, part), &pose)[1];
        pieces.push((part, pose));
        left[index].1 -= 1;
        left.retain(|(_, count)| *count > 0);
    }
    let square = left.into_iter().flat_map(|(part, count)| std::iter::repeat_n(part, count));
    pieces.extend(square.map(|part| (part, Placement::new(&job.parts[part].id, 0.0, 0.0, 0.0))));
    close_up(job, pieces)
}

/// Sets pieces, each with the index of its part, end to end from the trim.
pub(crate) fn close_up(job: &Job, pieces: impl IntoIterator<Item = (usize, Placement)>) -> Vec<Placement> {
    let mut before: Option<(f64, f64)> = None;
    let place = |(part, placement): (usize, Placement)| {
        let [near, far] = lying(setbacks(job, part), &placement);
        let x =
            before.map_or(job.margin, |(end, last)| end + kerf(job, last).max(kerf(job, near)) - overlap(last, near));
        before = Some((x + sawn(job, &job.parts[part]), far));
        Placement { x, ..placement }
    };
    pieces.into_iter().map(place).collect()
}
