//! Laying one straight edge against another: at the spacing, or one kerf away so that they share a cut.

use super::arrange::{allowed_turn, copies, next_block, replace, shifted, turned};
use super::sheet::{Pick, with_blocks};
use crate::geometry::{Edge, Vector};
use crate::model::{Job, Layout};
use crate::text::{Message, msg};
use crate::verify;

/// Where along the fixed edge the moving one is laid. The shorter lies wholly along the longer.
#[derive(Clone, Copy)]
enum Station {
    /// As near as can be to where it lies now.
    Nearest,
    /// From -1 to 1, where the edges meet at one end and at the other.
    Share(f64),
}

/// So many steps are tried from one end of a shared edge to the other.
const STEPS: u32 = 16;

/// Turns and moves the part of `moving`, with its block, until that edge faces `fixed` across `distance`.
/// Returns the parts moved.
fn face(
    job: &Job,
    layout: &mut Layout,
    moving: Pick,
    fixed: Pick,
    distance: f64,
    station: Station,
) -> Result<Vec<usize>, Message> {
    let chosen = with_blocks(layout, moving.contour.map(|contour| contour.placement));
    if chosen.is_empty() || fixed.contour.is_some_and(|contour| chosen.contains(&contour.placement)) {
        return Err(msg!("edit-same-part"));
    }
    if !(moving.edge.is_line() && fixed.edge.is_line()) {
        return Err(msg!("edit-no-straight-edge"));
    }
    let placements = copies(layout, &chosen);
    let along = fixed.edge.chord().unit();
    let degrees = moving.edge.chord().angle_to(-along).to_degrees();
    let is_wanted = |turn: &f64| ((turn - degrees + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-4;
    let degrees =
        allowed_turn(job, &placements, degrees, false).filter(is_wanted).ok_or(msg!("edit-angle-not-allowed"))?;
    let middle = moving.edge.middle();
    let play = (fixed.edge.length() - moving.edge.length()).abs() / 2.0;
    let aside = match station {
        Station::Nearest => (middle - fixed.edge.middle()).dot(along).clamp(-play, play),
        Station::Share(share) => share * play,
    };
    let shift: Vector = fixed.edge.middle() + along * aside - along.left() * distance - middle;
    replace(layout, &chosen, shifted(&turned(&placements, middle, degrees), shift));
    Ok(chosen)
}

/// Lays an edge along a neighbour's at the spacing, or along the sheet's at the margin.
pub(crate) fn align(job: &Job, layout: &mut Layout, moving: Pick, fixed: Pick) -> Result<Vec<usize>, Message> {
    let owners =
        [moving, fixed].into_iter().filter_map(|pick| job.part(&layout.placements[pick.contour?.placement].part));
    let distance = owners.map(|part| job.bevel_room(part)).sum::<f64>()
        + if fixed.contour.is_some() {
            job.gap()
        } else {
            layout.margins(job).facing(-fixed.edge.chord().unit().left())
        };
    face(job, layout, moving, fixed, distance, Station::Nearest)
}

/// Lays an edge one kerf from a neighbour's and makes one block of them. Returns the whole block.
pub(crate) fn share_cut(job: &Job, layout: &mut Layout, moving: Pick, fixed: Pick) -> Result<Vec<usize>, Message> {
    let outline_of = |pick: Pick| pick.contour.filter(|contour| contour.contour == 0).map(|contour| contour.placement);
    let (Some(one), Some(other)) = (outline_of(moving), outline_of(fixed)) else {
        return Err(msg!("edit-outlines-only"));
    };
    if [one, other]
        .iter()
        .any(|index| job.part(&layout.placements[*index].part).is_some_and(|part| !part.bevels.is_empty()))
    {
        return Err(msg!("edit-bevel-not-shared"));
    }
    for (pick, index) in [(moving, one), (fixed, other)] {
        let placement = &layout.placements[index];
        let [start, end] = [pick.edge.start, pick.edge.end].map(|point| placement.pose().undo(point));
        if job.part(&placement.part).is_some_and(|part| part.is_barred(&Edge::line(start, end))) {
            return Err(msg!("edit-barred-from-sharing", part = &placement.part));
        }
    }
    job.cutting.as_ref().ok_or(msg!("edit-needs-cutting"))?;
    let members = with_blocks(layout, [one, other]);
    let known: Vec<Vec<usize>> =
        verify::conflicts(job, layout).into_iter().map(|conflict| conflict.placements).collect();
    // The edges meet at the end nearer to the click, or at the other, unless a third part or the margin is in the way.
    let clicked = (fixed.at - fixed.edge.middle()).dot(fixed.edge.chord()).signum();
    let between = (1..STEPS).map(|step| 1.0 - 2.0 * f64::from(step) / f64::from(STEPS));
    let ends = [clicked, -clicked].map(Station::Share);
    let mut first_clash = None;
    for station in
        ends.into_iter().chain([Station::Nearest]).chain(between.map(|share| Station::Share(share * clicked)))
    {
        let mut trial = layout.clone();
        face(job, &mut trial, moving, fixed, job.kerf, station)?;
        let block = next_block(layout);
        for index in members.iter() {
            trial.placements[*index].block = Some(block);
        }
        trial.fit_strip(job);
        match verify::conflicts(job, &trial).into_iter().find(|conflict| !known.contains(&conflict.placements)) {
            Some(conflict) => _ = first_clash.get_or_insert(conflict.reason),
            None => {
                *layout = trial;
                return Ok(members);
            }
        }
    }
    Err(msg!("edit-no-room-along", cause = first_clash.unwrap_or(msg!("edit-no-room"))))
}

/// Makes separate parts of the chosen ones. They stay where they are.
pub(crate) fn break_up(layout: &mut Layout, chosen: &[usize]) {
    for index in chosen.iter() {
        layout.placements[*index].block = None;
    }
}
