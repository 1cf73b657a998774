//! Chain cutting: the tool runs on from one outline to the next without a new pierce.

use super::legs;
use crate::geometry::{Contour, Edge};
use crate::model::{Move, Role, Stroke};
use crate::route::circuit::Circuit;
use crate::route::site::Site;
use crate::route::task::edit_of;

pub(super) fn link(site: &Site, strokes: Vec<Stroke>) -> Vec<Stroke> {
    let mut chained: Vec<Stroke> = Vec::new();
    let (mut before, mut links): (Option<Stroke>, Vec<Edge>) = (None, Vec::new());
    for stroke in strokes {
        let found = before.as_ref().and_then(|before| way_between(site, before, &stroke, &links));
        match (found, chained.last_mut()) {
            (Some((way, skipped)), Some(last)) => {
                last.moves.truncate(
                    last.moves.iter().rposition(|step| step.role != Role::LeadOut).map_or(0, |kept| kept + 1),
                );
                last.moves.extend(
                    way.iter().map(|edge| Move::along(edge, Role::Link)).chain(stroke.moves[skipped..].iter().copied()),
                );
                last.contours.extend(&stroke.contours);
                links.extend(way.last());
            }
            _ => chained.push(stroke.clone()),
        }
        before = Some(stroke);
    }
    chained
}

/// The shortest way from the end of one outline, along its kerf and across scrap, to the next; and how many of the next
/// stroke's moves it takes the place of. It crosses no earlier link, which could cut an island loose.
fn way_between(site: &Site, from: &Stroke, to: &Stroke, links: &[Edge]) -> Option<(Vec<Edge>, usize)> {
    let ([last], [next]) = (&from.contours[..], &to.contours[..]) else { return None };
    let longest = match edit_of(site, *next).and_then(|edit| edit.chained) {
        Some(chained) => {
            if chained {
                f64::INFINITY
            } else {
                0.0
            }
        }
        None => site.cutting.chain,
    };
    if longest == 0.0 || last.contour != 0 || next.contour != 0 {
        return None;
    }
    let round: Vec<Edge> =
        legs(from).into_iter().filter(|(_, step)| step.role == Role::Contour).map(|(edge, _)| edge).collect();
    if round.first()?.start.distance(round.last()?.end) > 1e-6 {
        return None;
    }
    let kerf = Circuit::new(Contour::from_edges(round));
    let lead = to.moves.first().filter(|step| step.role == Role::LeadIn).map(|step| (step.to, 1));
    let mut ways: Vec<(f64, f64, Edge, usize)> = Vec::new();
    for (goal, skipped) in [(to.start, 0)].into_iter().chain(lead) {
        let runs = (-24..24).map(|step| kerf.length() * f64::from(step) / 48.0);
        let nearest = (kerf.station_of(goal) + kerf.length() / 2.0) % kerf.length() - kerf.length() / 2.0;
        ways.extend(
            runs.chain([nearest])
                .map(|run| (run, Edge::line(kerf.point(run), goal)))
                .map(|(run, across)| (run.abs() + across.length(), run, across, skipped)),
        );
    }
    ways.retain(|way| way.0 <= longest);
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_clear = |across: &Edge| {
        let bounds = across.bounds().grown(site.web_clearance());
        site.admits(across, |at| at == *last || at == *next)
            && site.is_on_sheet(across.middle())
            && !site.shapes[last.placement].contains(across.middle())
            && links
                .iter()
                .rev()
                .skip(1)
                .all(|link| !link.bounds().meets(bounds) || link.distance(across) > site.web_clearance())
    };
    let (_, run, across, skipped) = ways.into_iter().find(|way| is_clear(&way.2))?;
    Some((kerf.stretch(0.0, run).into_iter().chain([across]).collect(), skipped))
}
