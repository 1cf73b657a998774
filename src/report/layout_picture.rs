//! The picture of a sheet of true shapes, and of its route.

use super::picture::{Figure, Form, Ink, Label, Picture};
use crate::geometry::{Bounds, Contour, Edge, Point, Pose, Shape, Vector};
use crate::model::{Job, KeepOut, Layout, Part, Placement, Remnant, Role, Route, Stroke, Tool};
use crate::post::Frame;
use crate::remnant;
use crate::text::Language;

/// One part in its own coordinates, to show in a list or a table. `number` is its index in the job.
pub(crate) fn part(part: &Part, number: usize) -> Picture {
    let mut picture = Picture { bounds: part.shape.bounds(), ..Picture::default() };
    add_part(&mut picture, part, number, Pose::IDENTITY);
    for hole in part.drilled_holes() {
        picture.add(Ink::Drill, Form::Spot(part.shape.contours()[hole].bounds().centre()));
    }
    picture
}

/// The sheet and its parts with their position numbers.
pub(crate) fn nest(job: &Job, layout: &Layout) -> Picture {
    let mut picture = Picture::default();
    picture.area(Ink::Stock, layout.sheet(job));
    add_keep_outs(&mut picture, layout.keep_outs(job));
    add_placements(&mut picture, job, &layout.placements);
    picture
}

/// Each with a line round the room that it keeps.
pub(crate) fn add_keep_outs(picture: &mut Picture, zones: &[KeepOut]) {
    for zone in zones {
        picture.area(Ink::KeepOut, Shape::new(Contour::rectangle(zone.body()), []));
        if zone.room > 0.0 {
            picture.add(Ink::Note, Form::Line(Contour::rectangle(zone.bounds()).to_curve()));
        }
    }
}

/// What a picture of a route may show beside its cuts, leads and pierces.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Layers {
    pub order: bool,
    pub directions: bool,
    pub idle_moves: bool,
    pub zones: bool,
    pub weak_ends: bool,
}

impl Layers {
    /// Takes those that are off out of a picture.
    pub fn sift(self, mut picture: Picture) -> Picture {
        let is_shown = |ink: Ink| match ink {
            Ink::Direction => self.directions,
            Ink::Idle => self.idle_moves,
            Ink::Zone => self.zones,
            Ink::Warning => self.weak_ends,
            _ => true,
        };
        picture.figures.retain(|figure| is_shown(figure.ink));
        picture.labels.retain(|label| is_shown(label.ink) && (self.order || label.ink != Ink::Pierce));
        picture
    }
}

/// The nest with the route, if there is one.
pub(crate) fn with_route(job: &Job, layout: &Layout) -> Picture {
    let mut picture = nest(job, layout);
    if let Some(route) = &layout.route {
        add_route(&mut picture, job, layout, route);
    }
    picture
}

/// Adds the usable remnants with their sizes, under everything but the sheet.
pub(crate) fn add_remnants(picture: &mut Picture, job: &Job, layout: &Layout, language: Language) {
    for Remnant { shape, .. } in remnant::of(job, layout).into_owned() {
        let ((at, room), size) = (shape.inner_point(), shape.bounds().size());
        let text = super::figures::size(Vector::new(size.x.floor(), size.y.floor()), language);
        picture.labels.push(Label { ink: Ink::Remnant, text, at, room: room / 2.0, extent: room / 2.0 });
        add_sides(picture, shape.outline(), layout.length.hypot(layout.width) / 90.0, language);
        picture.figures.insert(
            picture.figures.len().min(1),
            Figure { ink: Ink::Remnant, form: Form::Area(shape, Pose::IDENTITY) },
        );
    }
}

/// The lengths of the sides of a stepped remnant, each `inset` within it.
fn add_sides(picture: &mut Picture, outline: &Contour, inset: f64, language: Language) {
    let is_upright = |side: &Edge| side.is_line() && (side.chord().x * side.chord().y).abs() < 1e-3 * side.length();
    for side in outline.edges().filter(|side| outline.vertices().len() > 4 && is_upright(side)) {
        let (inwards, text) = (side.chord().unit().left(), language.number(side.length(), 0));
        // Text lies level, and is wider than it is high.
        let at = side.middle() + Vector::new(1.9 * inwards.x, inwards.y) * inset;
        picture.labels.push(Label { ink: Ink::Remnant, text, at, room: 1.5 * inset, extent: side.length() });
    }
}

/// Draws the machine's zero and axes just outside the sheet's corner.
pub(super) fn add_axes(picture: &mut Picture, frame: &Frame) {
    let unit = picture.bounds.size().x.max(1.9 * picture.bounds.size().y) / 100.0;
    let outwards = frame.zero - picture.bounds.centre();
    let outwards = Vector::new(outwards.x.signum(), outwards.y.signum());
    let corner = frame.zero + outwards * unit;
    let mut names = vec![("0", corner + outwards * (0.7 * unit))];
    for (name, along) in [("X", frame.x), ("Y", frame.y)] {
        let tip = corner + along * (6.0 * unit);
        picture.line(Ink::Note, &[Edge::line(corner, tip)]);
        picture.add(Ink::Direction, Form::Arrow { at: tip, along, room: f64::MAX });
        let aside = outwards - along * outwards.dot(along);
        names.push((name, tip + along * (1.6 * unit) + aside * (0.3 * unit)));
    }
    picture.line(Ink::Note, &[Edge::line(corner, frame.zero)]);
    for (name, at) in names {
        picture.bounds = picture.bounds.union(Bounds::around([at]).grown(0.5 * unit));
        let label = Label { ink: Ink::Note, text: name.to_owned(), at, room: 0.8 * unit, extent: f64::MAX };
        picture.labels.insert(0, label);
    }
}

pub(crate) fn add_placements<'a>(
    picture: &mut Picture,
    job: &Job,
    placements: impl IntoIterator<Item = &'a Placement>,
) {
    let numbers = job.part_numbers();
    let mut anchors = vec![None; job.parts.len()];
    for placement in placements {
        let Some(&number) = numbers.get(placement.part.as_str()) else { continue };
        let (part, pose) = (&job.parts[number], placement.pose());
        add_part(picture, part, number, pose);
        let ((at, room), size) =
            *anchors[number].get_or_insert_with(|| (part.shape.inner_point(), part.shape.bounds().size()));
        let (text, extent) = ((number + 1).to_string(), size.x.max(size.y));
        picture.labels.push(Label { ink: Ink::Part(number), text, at: pose.apply(at), room, extent });
    }
}

fn add_part(picture: &mut Picture, part: &Part, number: usize, pose: Pose) {
    picture.add(Ink::Part(number), Form::Area(part.shape.clone(), pose));
    for mark in &part.marks {
        picture.add(Ink::Mark, Form::Line(mark.posed(&pose)));
    }
    picture.add_bends(part.bends.iter().map(|bend| bend.posed(&pose)), part.shape.bounds());
    for edge in part.bevels.iter().filter_map(|bevel| part.edge_near(bevel.at)) {
        picture.line(Ink::Bevel, &[edge.posed(&pose)]);
    }
}

fn add_route(picture: &mut Picture, job: &Job, layout: &Layout, route: &Route) {
    for (number, zone) in route.zones.iter().enumerate() {
        let bounds = Bounds { min: zone.min, max: zone.max };
        picture.add(Ink::Zone, Form::Line(Contour::rectangle(bounds).to_curve()));
        let room = bounds.size().x.min(bounds.size().y).min(picture.bounds.size().length() / 9.0) / 8.0;
        let at = Point::new(zone.min.x + 1.2 * room, zone.max.y - room);
        picture.labels.insert(number, Label { ink: Ink::Zone, text: roman(number + 1), at, room, extent: f64::MAX });
    }
    // The hops from one marked stroke to the next would hide the text.
    let marked = route.strokes.iter().take_while(|stroke| stroke.tool == Tool::Marker && stroke.via.is_empty()).count();
    for (_, edge) in route.idle_moves().enumerate().filter(|(number, _)| !(1..marked).contains(number)) {
        picture.line(Ink::Idle, &[edge]);
    }
    let (torches, pitch) = route.torches.map_or((1, 0.0), |torches| (torches.count, torches.pitch));
    for torch in 0..torches.min(24) {
        let pose = Pose::shift(Vector::new(0.0, f64::from(torch) * pitch));
        route.strokes.iter().for_each(|stroke| add_stroke(picture, stroke, &pose));
    }
    let parts = layout.part_numbers(job);
    for hole in &route.drilled {
        let centre = job.parts[parts[hole.placement]].shape.contours()[hole.contour].bounds().centre();
        picture.add(Ink::Drill, Form::Spot(layout.placements[hole.placement].pose().apply(centre)));
    }
    route.tabs.iter().for_each(|tab| picture.add(Ink::Tab, Form::Spot(tab.at)));
    route.weak_ends.iter().for_each(|end| picture.add(Ink::Warning, Form::Spot(end.at)));
    for (number, (_, stroke)) in route.numbered_strokes().enumerate() {
        let size = Bounds::around(stroke.edges().map(|edge| edge.end)).including(stroke.start).size();
        let extent = size.x.max(size.y);
        // Order numbers yield to position numbers, and appear only on contours drawn well above their own size.
        let (text, at) = ((number + 1).to_string(), stroke.start);
        picture.labels.push(Label { ink: Ink::Pierce, text, at, room: 0.0, extent: extent / 6.0 });
    }
}

fn add_stroke(picture: &mut Picture, stroke: &Stroke, pose: &Pose) {
    let ink = |role| match role {
        _ if stroke.tool == Tool::Marker => Ink::Marked,
        Role::Contour => Ink::Cut,
        Role::Crop | Role::Skeleton => Ink::Crop,
        _ => Ink::Lead,
    };
    let inked: Vec<_> =
        stroke.moves.iter().zip(stroke.edges()).map(|(step, edge)| (ink(step.role), edge.posed(pose))).collect();
    // The window thins a line at a sharp turn, which would rub out the middle of an N.
    let turns_back = |from: &Edge, to: &Edge| from.direction_at(1.0).dot(to.direction_at(0.0)) < 0.0;
    for run in inked.chunk_by(|a, b| a.0 == b.0 && !(a.0 == Ink::Marked && turns_back(&a.1, &b.1))) {
        let edges: Vec<Edge> = run.iter().map(|(_, edge)| *edge).collect();
        picture.line(run[0].0, &edges);
        let longest = edges.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
        if let Some(edge) = longest.filter(|_| matches!(run[0].0, Ink::Cut | Ink::Crop)) {
            let room = edges.iter().map(Edge::length).sum::<f64>() / 4.0;
            picture.add(Ink::Direction, Form::Arrow { at: edge.middle(), along: edge.direction_at(0.5), room });
        }
    }
    if stroke.tool == Tool::Cutter && !stroke.from_edge {
        picture.add(Ink::Pierce, Form::Spot(pose.apply(stroke.start)));
    }
}

/// Zones are numbered so, to tell them from parts.
fn roman(number: usize) -> String {
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    if number < 40 { "X".repeat(number / 10) + UNITS[number % 10] } else { format!("Z{number}") }
}
