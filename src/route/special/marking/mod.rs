//! Marking of lines and text. It is all done first, while the sheet is whole and flat.

mod font;
mod room;
mod text;

use std::collections::HashMap;

#[cfg(feature = "window")]
pub(crate) use self::text::texts_of;
use self::text::{PlacedText, note};
use super::lines::{along, append_nearest_first};
use crate::geometry::{BoxIndex, Contour, Edge, Point, Pose};
use crate::model::{Part, RemnantMark, Role, Route, Stroke, Tool};
use crate::route::site::Site;
use crate::text::{Warning, msg};

/// A marked line this near to an edge counts as on the metal, mm.
const ON_EDGE: f64 = 0.005;
/// Less than this is trimmed from a part's lines without a word, mm.
const PETTY_TRIM: f64 = 0.5;
/// The width of the bands in which parts are visited, in mean distances between them.
const BAND: f64 = 1.5;

/// All that is marked on the pieces of one part for one order, in its own coordinates.
#[derive(Default)]
struct Marks {
    lines: Vec<Vec<Edge>>,
    texts: Vec<PlacedText>,
}

/// Starts an empty route with the marks of `placements` and of the sheet's remnants.
pub(super) fn begin(site: &Site, placements: &[usize], route: &mut Route) {
    let kind_of = |placement: usize| (site.parts[placement], site.layout.placements[placement].order.as_deref());
    let mut of_part: HashMap<(usize, Option<&str>), Marks> = HashMap::new();
    let mut notes = Vec::new();
    let mut marked = Vec::new();
    for &placement in placements {
        let (number, order) = kind_of(placement);
        let marks = of_part
            .entry((number, order))
            .or_insert_with(|| marks_of(site, &site.job.parts[number], order, &mut notes));
        if !marks.lines.is_empty() || !marks.texts.is_empty() {
            marked.push(placement);
        }
    }
    for placement in in_bands(site, marked) {
        let pose = site.layout.placements[placement].pose();
        let marks = &of_part[&kind_of(placement)];
        let posed = marks.lines.iter().map(|line| line.iter().map(|edge| edge.posed(&pose)).collect());
        append_nearest_first(&mut route.strokes, posed.collect(), marker_stroke);
        route.strokes.extend(marks.texts.iter().flat_map(|text| text.lines(&pose)).map(|line| marker_stroke(&line)));
    }
    if site.cutting.marking_text {
        name_remnants(site, route, &mut notes);
    }
    route.warn(notes);
}

fn marks_of(site: &Site, part: &Part, order: Option<&str>, notes: &mut Vec<Warning>) -> Marks {
    let mut marks = Marks::default();
    if site.cutting.marks_lines_of(part) {
        marks.lines = lines_on_metal(part);
        let drawn: f64 = part.marks.iter().map(|mark| mark.length()).sum();
        let kept: f64 = marks.lines.iter().flatten().map(Edge::length).sum();
        if drawn - kept > PETTY_TRIM {
            notes.push(note(msg!("route-marks-trimmed", part = &part.id)).of_part(&part.id));
        }
    }
    if site.cutting.marks_text_on(part) {
        marks.texts = text::on_part(site.job, part, &site.job.order_of(part, order), site.cutting.process, notes);
    }
    marks
}

fn name_remnants(site: &Site, route: &mut Route, notes: &mut Vec<Warning>) {
    let sheet = site.terms.sheet;
    for (number, remnant) in (1..).zip(site.terms.remnants) {
        let name = format!("{}/{sheet}-{number}", site.job.order_title()).trim_start_matches('/').to_owned();
        // Several torches would repeat the name on each other's parts.
        if route.torches.is_some() {
            notes.push(note(msg!("route-remnant-unmarked", name = name)).for_operator());
        } else if let Some(text) = text::on_remnant(site, &remnant.shape, &name, notes) {
            route.strokes.extend(text.lines(&Pose::IDENTITY).map(|line| marker_stroke(&line)));
            route.remnant_marks.push(RemnantMark { name, sheet, at: text.centre() });
        }
    }
}

/// Up and down the sheet in bands.
fn in_bands(site: &Site, mut placements: Vec<usize>) -> Vec<usize> {
    let band = (site.layout.length * site.layout.width / placements.len().max(1) as f64).sqrt() * BAND;
    let key = |placement: usize| {
        let centre: Point = site.shapes[placement].bounds().centre();
        let column = (centre.x / band) as i64;
        (column, if column % 2 == 0 { centre.y } else { -centre.y })
    };
    placements.sort_by(|a, b| key(*a).partial_cmp(&key(*b)).unwrap_or(std::cmp::Ordering::Equal));
    placements
}

/// The part's bend and engraving lines, less what runs past its outline or over its holes.
fn lines_on_metal(part: &Part) -> Vec<Vec<Edge>> {
    let border: Vec<Edge> = part.shape.edges().collect();
    let index = BoxIndex::new(border.iter().map(Edge::bounds));
    let mut lines = Vec::new();
    for mark in &part.marks {
        let mut line = Vec::new();
        for edge in mark.edges().flat_map(halves) {
            let near: Vec<&Edge> = index.meeting(edge.bounds().grown(ON_EDGE)).map(|found| &border[found]).collect();
            for stretch in split(edge, &near) {
                let middle = stretch.middle();
                if part.shape.contains(middle) || near.iter().any(|other| other.distance_to_point(middle) < ON_EDGE) {
                    line.push(stretch);
                } else {
                    lines.push(std::mem::take(&mut line));
                }
            }
        }
        lines.push(line);
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// The edge in stretches that cross none of the others, but at their very ends.
fn split(edge: Edge, others: &[&Edge]) -> Vec<Edge> {
    let crossings = others.iter().flat_map(|other| edge.crossings(other));
    let inner = crossings.filter(|at| at.distance(edge.start).min(at.distance(edge.end)) > ON_EDGE);
    let mut shares: Vec<f64> = inner.map(|at| edge.share_of(at)).chain([0.0, 1.0]).collect();
    if shares.len() == 2 {
        return vec![edge];
    }
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|later, earlier| (*later - *earlier) * edge.length() < ON_EDGE);
    shares.windows(2).map(|pair| edge.between(pair[0], pair[1])).collect()
}

/// A move is at most a half circle.
fn halves(edge: Edge) -> Vec<Edge> {
    let there_and_back = Contour::from_edges([edge, Edge::line(edge.end, edge.start)]);
    there_and_back.edges().rev().skip(1).rev().collect()
}

fn marker_stroke(edges: &[Edge]) -> Stroke {
    Stroke { tool: Tool::Marker, ..along(edges, Role::Contour) }
}
