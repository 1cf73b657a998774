//! The way and angle of bend lines: as the file states them, or as a note beside each says.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::geometry::{Curve, Edge, Point};
use crate::import::drawing::DrawnPart;
use crate::import::sketch::Sketch;
use crate::model::{Bend, Inscription};
use crate::number::{Notation, Unit, read_as};

/// A note stands within so many heights of its letters from its line.
const NOTE_REACH: f64 = 3.0;
/// A stated bend lies this near to its line, mm.
const ON_LINE: f64 = 0.1;
const MOST_BENDS: usize = 2000;

/// As CAD programs write on a bend line, such as "Up 90° R 2".
static NOTE: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let ways = "(up|вверх|вгору|nach oben)|down|вниз|униз|nach unten";
    Regex::new(&format!(r"^(?:{ways})\s*-?(\d+(?:[.,]\d+)?)(?:\s*°?\s*r\s*(\d*[.,]?\d+))?")).ok()
});

/// The bend that a text tells of, at the place of the text.
pub(in crate::import::drawing) fn of_note(text: &Inscription) -> Option<Bend> {
    let words = text.text.trim().to_lowercase();
    let found = NOTE.as_ref()?.captures(&words)?;
    let figure = |group| read_as(found.get(group)?.as_str(), Unit::Bare, Notation::Ungrouped).ok();
    let angle = figure(2).filter(|angle| *angle <= 360.0)?;
    Some(Bend { at: text.at, angle: if found.get(1).is_some() { angle } else { -angle }, radius: figure(3) })
}

/// Gives each bend to the part that has a line for it. `texts` are in millimetres, and `scale` brings the sketch to them.
pub(in crate::import::drawing) fn hand_out(
    parts: &mut [DrawnPart],
    sketch: &Sketch,
    texts: &[Inscription],
    scale: f64,
) {
    let in_millimetres = |bend: &Bend| Bend { at: (bend.at.to_vector() * scale).to_point(), ..*bend };
    let stated = sketch.bends.iter().map(|bend| (in_millimetres(bend), ON_LINE));
    let noted = texts.iter().take(MOST_BENDS).filter_map(|text| Some((of_note(text)?, NOTE_REACH * text.height)));
    for (bend, reach) in stated.take(MOST_BENDS).chain(noted) {
        let is_near = |part: &&mut DrawnPart| !part.marks.is_empty() && part.shape.bounds().contains(bend.at);
        for part in parts.iter_mut().filter(is_near) {
            if let Some(line) = nearest_line(&part.marks, bend.at, reach) {
                part.bends.push(Bend { at: line.nearest(bend.at), ..bend });
                break;
            }
        }
    }
}

fn nearest_line(marks: &[Curve], point: Point, reach: f64) -> Option<Edge> {
    let near =
        marks.iter().flat_map(Curve::edges).filter(|edge| edge.is_line() && edge.distance_to_point(point) <= reach);
    near.min_by(|a, b| a.distance_to_point(point).total_cmp(&b.distance_to_point(point)))
}
