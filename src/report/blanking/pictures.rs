//! Bars, coils, sheared sheets and stamping strips as pictures.

use crate::geometry::{Bounds, Contour, Edge, Point, Shape, Vector};
use crate::kinds::{linear, stamping};
use crate::model::{Cut, Job, Layout, Strip};
use crate::remnant;
use crate::report::picture::{Form, Ink, Label, Picture};
use crate::report::{figures, layout_picture};
use crate::text::Language;

/// A bar, or a coil's cross-section, is drawn this many times longer than high.
pub(crate) const SLENDERNESS: f64 = 26.0;

pub(crate) fn layout(job: &Job, layout: &Layout, language: Language) -> Picture {
    match &layout.strip {
        _ if job.kind.lies_in_a_row() => row(job, layout, language),
        Some(strip) if job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_none()) => {
            self::strip(job, strip, language)
        }
        _ => sheet(job, layout, language),
    }
}

fn rectangle(bounds: Bounds) -> Shape {
    Shape::new(Contour::rectangle(bounds), [])
}

/// From where to where each placement runs along a bar or across a coil.
pub(crate) fn spans(job: &Job, layout: &Layout) -> Vec<(f64, f64)> {
    let parts = layout.part_numbers(job).into_iter().map(|number| &job.parts[number]).zip(&layout.placements);
    parts
        .map(
            |(part, at)| {
                if job.kind.cuts_strips() {
                    (at.y, at.y + part.width())
                } else {
                    (at.x, at.x + linear::sawn(job, part))
                }
            },
        )
        .collect()
}

fn row(job: &Job, layout: &Layout, language: Language) -> Picture {
    let (mut picture, is_coil) = (Picture::default(), job.kind.cuts_strips());
    let length = if is_coil { layout.width } else { layout.length };
    let height = length / SLENDERNESS;
    let band = |from: f64, to: f64| rectangle(Bounds::around([Point::new(from, 0.0), Point::new(to, height)]));
    let name = |picture: &mut Picture, ink, text: String, (from, to): (f64, f64)| {
        let at = Point::new(from.midpoint(to), height / 2.0);
        picture.labels.push(Label { ink, text, at, room: ((to - from) / 2.2).min(height), extent: to - from });
    };
    picture.area(Ink::Stock, band(0.0, length));
    let spans = spans(job, layout);
    for ((part, placement), &(from, to)) in layout.part_numbers(job).into_iter().zip(&layout.placements).zip(&spans) {
        let [near, far] = linear::lying(linear::setbacks(job, part), placement);
        let corners = [
            (from + (-near).max(0.0), 0.0),
            (to - (-far).max(0.0), 0.0),
            (to - far.max(0.0), height),
            (from + near.max(0.0), height),
        ];
        picture.area(Ink::Part(part), Shape::new(Contour::polygon(corners.map(|(x, y)| Point::new(x, y))), []));
        let size =
            if to - from > 1.8 * height { format!(": {}", language.number(to - from, 1)) } else { String::new() };
        name(&mut picture, Ink::Part(part), format!("{}{size}", part + 1), (from, to));
    }
    let end = spans.iter().map(|(_, to)| to + job.kerf).fold(0.0, f64::max);
    if !remnant::of(job, layout).is_empty() {
        picture.area(Ink::Remnant, band(end, length));
    }
    if length - end > 1.5 * height {
        name(&mut picture, Ink::Note, language.number(length - end, 1), (end, length));
    }
    picture
}

/// A bar with each slanting cut drawn over it at its true swing, which the bar's own proportions would hide.
pub(super) fn with_swings(job: &Job, layout: &Layout, language: Language) -> Picture {
    let mut picture = row(job, layout, language);
    let height = layout.length / SLENDERNESS;
    for cut in linear::cuts(job, layout).iter().filter(|cut| cut.swing != 0.0) {
        let middle = Point::new(cut.at, 1.45 * height);
        let half = Vector::at_angle((90.0 - cut.swing).to_radians()) * (0.35 * height);
        picture.line(Ink::Note, &[Edge::line(middle - half, middle + half)]);
        let at = Point::new(cut.at, 2.15 * height);
        let text = format!("{}°", language.number(cut.swing.abs(), 1));
        picture.labels.push(Label { ink: Ink::Note, text, at, room: 0.4 * height, extent: f64::MAX });
        picture.bounds = picture.bounds.union(Bounds::around([at]).grown(0.45 * height));
    }
    picture
}

/// The middle of a cut's kerf, from edge to edge.
pub(crate) fn blade(cut: &Cut, kerf: f64) -> Edge {
    let at = cut.at + kerf / 2.0;
    let end = |corner: Point| if cut.across { Point::new(at, corner.y) } else { Point::new(corner.x, at) };
    Edge::line(end(cut.min), end(cut.max))
}

fn sheet(job: &Job, layout: &Layout, language: Language) -> Picture {
    let mut picture = layout_picture::nest(job, layout);
    for remnant in remnant::of(job, layout).into_owned() {
        let bounds = remnant.shape.bounds();
        picture.area(Ink::Remnant, remnant.shape);
        picture.label(
            Ink::Note,
            figures::size(bounds.size(), language),
            bounds.centre(),
            bounds.size().x.min(bounds.size().y) / 2.0,
        );
    }
    for lane in stamping::used_lanes(job, layout) {
        picture.add(Ink::Lead, Form::Line(Contour::rectangle(lane).to_curve()));
    }
    for (number, cut) in (1..).zip(&layout.cuts) {
        let line = blade(cut, job.kerf);
        picture.line(Ink::Crop, &[line]);
        let at = line.point_at(if cut.across { 0.25 } else { 0.75 });
        picture.labels.push(Label {
            ink: Ink::Pierce,
            text: u32::to_string(&number),
            at,
            room: 0.0,
            extent: line.length(),
        });
    }
    picture
}

/// The head of a strip, with its width and pitch.
pub(crate) fn strip(job: &Job, strip: &Strip, language: Language) -> Picture {
    let mut picture = Picture::default();
    let Some(part) = strip.pattern.first().and_then(|first| job.part(&first.part)) else { return picture };
    let blank = part.shape.posed(&strip.pattern[0].pose()).bounds();
    let length =
        (blank.max.x + 3.0 * strip.pitch + strip.edge).max(3.0 * strip.width).min(blank.max.x + 40.0 * strip.pitch);
    picture.area(Ink::Stock, Shape::rectangle(length, strip.width));
    layout_picture::add_placements(&mut picture, job, &stamping::blanks(part, strip, length));
    picture.labels.clear();
    let gap = length / 30.0;
    let mut dimension = |from: Point, to: Point, away: Vector, size: f64| {
        let (start, end) = (from + away, to + away);
        [Edge::line(from, start), Edge::line(to, end), Edge::line(start, end)]
            .iter()
            .for_each(|line| picture.line(Ink::Note, &[*line]));
        for (tip, along) in [(start, start - end), (end, end - start)] {
            picture.add(
                Ink::Direction,
                Form::Arrow { at: tip - along.unit() * (gap / 6.0), along: along.unit(), room: length },
            );
        }
        let at = start.lerp(end, 0.5) + away.unit() * if away.y == 0.0 { 1.6 * gap } else { 0.7 * gap };
        picture.labels.push(Label {
            ink: Ink::Note,
            text: language.fixed(size, 2),
            at,
            room: 0.9 * gap,
            extent: f64::MAX,
        });
        picture.bounds = picture.bounds.union(Bounds::around([at]).grown(1.5 * gap));
    };
    dimension(Point::ORIGIN, Point::new(0.0, strip.width), Vector::new(-gap, 0.0), strip.width);
    let first = blank.centre();
    dimension(
        first,
        first + Vector::new(strip.pitch, 0.0),
        Vector::new(0.0, strip.width - first.y + 0.6 * gap),
        strip.pitch,
    );
    picture
}
