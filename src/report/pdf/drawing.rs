//! Pictures on the page.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::font::Face;
use super::{Document, MARGIN, SMALL};
use crate::geometry::{Bounds, Edge, Point, Pose, Shape, Vector};
use crate::report::picture::{Figure, Form, Ink, Picture, arrowhead, shape_identity};
use crate::text::tr;

/// Paths are written in whole steps of this many mm, which keeps them short.
const STEP: f64 = 0.01;
const LEAST_LABEL: f64 = 1.9;
const ARROW: f64 = 1.7;
/// The height of the line of scale and legend under a picture.
const CAPTION: f64 = 6.0;

/// Which of a picture's labels were large enough to print, and had room.
pub(crate) struct Legibility {
    /// The share of its parts' labels.
    pub parts: f64,
    /// The texts of its pierces' labels.
    pub pierces: HashSet<String>,
}

impl Document {
    /// The whole picture at a round scale, with that scale and a legend, in at most `height`.
    pub fn picture(&mut self, picture: &Picture, height: f64) -> Legibility {
        self.picture_view(picture, picture.bounds, height)
    }

    /// The same for the piece of the picture that lies in `view`.
    pub fn picture_view(&mut self, picture: &Picture, view: Bounds, height: f64) -> Legibility {
        if view.is_empty() || view.size().length() == 0.0 {
            return Legibility { parts: 1.0, pierces: HashSet::new() };
        }
        let reduction = round_up((view.size().x / self.width()).max(view.size().y / (height - CAPTION).max(10.0)));
        let size = view.size() / reduction;
        let top = self.reserve(size.y + CAPTION);
        let left = MARGIN + (self.width() - size.x) / 2.0;
        let legible = self.draw(picture, view, [left, top], 1.0 / reduction);
        self.caption(picture, reduction, top + size.y + 3.8);
        legible
    }

    /// What [`picture`](Self::picture) takes when only the page's width limits it.
    pub fn picture_height(&self, picture: &Picture) -> f64 {
        let size = picture.bounds.size();
        size.y / round_up(size.x / self.width()) + CAPTION + 1e-6
    }

    /// The picture fitted into a box, at no stated scale.
    pub(super) fn sketch(&mut self, picture: &Picture, [left, top]: [f64; 2], [width, height]: [f64; 2]) {
        let size = picture.bounds.size();
        let scale = (width / size.x).min(height / size.y);
        if scale.is_finite() && scale > 0.0 {
            let corner = [left + (width - size.x * scale) / 2.0, top + (height - size.y * scale) / 2.0];
            self.draw(picture, picture.bounds, corner, scale);
        }
    }

    fn draw(&mut self, picture: &Picture, view: Bounds, [left, top]: [f64; 2], scale: f64) -> Legibility {
        let size = view.size() * scale;
        // Thousands of parts at the usual weight of line would print as a black patch.
        let area_each = picture.bounds.size().x * picture.bounds.size().y * scale * scale
            / picture.figures.iter().filter(|figure| is_part(figure.ink)).count().max(1) as f64;
        let weight = if picture.figures.len() < 50 { 1.0 } else { (area_each.sqrt() / 9.0).clamp(0.4, 1.0) };
        let mut plotter = Plotter::new(view, scale, weight);
        for figure in &picture.figures {
            plotter.figure(figure);
        }
        let bleed = if view == picture.bounds { 1.5 } else { 0.0 };
        let clip = [left - bleed, top - bleed, size.x + 2.0 * bleed, size.y + 2.0 * bleed];
        let bottom = top + size.y;
        let _ = writeln!(
            self.current().graphics,
            "q {:.2} {:.2} {:.2} {:.2} re W n {STEP} 0 0 -{STEP} {left:.2} {bottom:.2} cm\n{}Q",
            clip[0],
            clip[1],
            clip[2],
            clip[3],
            plotter.operators
        );
        let labels = picture.legible_labels(view, scale, LEAST_LABEL, 4.2);
        for (label, middle, size) in &labels {
            let face =
                if label.ink == Ink::Zone || (is_part(label.ink) && *size > 2.4) { Face::Bold } else { Face::Regular };
            let middle = (*middle - view.min) * scale;
            let width = face.width(&label.text, *size);
            let at = [left + middle.x - width / 2.0, bottom - middle.y + 0.36 * size];
            if label.ink.has_plate() {
                self.frame(
                    [at[0] - 0.12 * size, at[1] - 0.9 * size],
                    [width + 0.24 * size, 1.1 * size],
                    0.1,
                    Some(1.0),
                );
            }
            self.text(label.text.clone(), at, *size, face);
        }
        let wanted = picture.labels.iter().filter(|label| is_part(label.ink) && view.contains(label.at)).count();
        let printed = || labels.iter().map(|(label, ..)| *label);
        let parts = printed().filter(|label| is_part(label.ink)).count();
        Legibility {
            parts: if wanted == 0 { 1.0 } else { parts as f64 / wanted as f64 },
            pierces: printed().filter(|label| label.ink == Ink::Pierce).map(|label| label.text.clone()).collect(),
        }
    }

    fn caption(&mut self, picture: &Picture, reduction: f64, baseline: f64) {
        let language = self.language;
        let [paper, metal] = [(1.0 / reduction).max(1.0), reduction.max(1.0)].map(|side| language.number(side, 1));
        let scale = tr!(language, "report-scale", ratio = format!("{paper}:{metal}"));
        let mut left = MARGIN + Face::Bold.width(&scale, SMALL) + 5.0;
        self.text(scale, [MARGIN, baseline], SMALL, Face::Bold);
        let legend = [
            (Ink::Pierce, tr!(language, "legend-pierce")),
            (Ink::Idle, tr!(language, "legend-idle")),
            (Ink::Drill, tr!(language, "legend-drill")),
            (Ink::Tab, tr!(language, "legend-tab")),
            (Ink::Mark, tr!(language, "legend-mark")),
            (Ink::Bevel, tr!(language, "legend-bevel")),
            (Ink::Crop, tr!(language, "legend-crop")),
            (Ink::Remnant, tr!(language, "legend-remnant")),
            (Ink::KeepOut, tr!(language, "legend-keep-out")),
            (Ink::Zone, tr!(language, "legend-zone")),
            (Ink::Warning, tr!(language, "legend-weak-end")),
        ];
        for (ink, name) in legend {
            let Some(figure) = picture.figures.iter().find(|figure| figure.ink == ink) else { continue };
            let mut sample =
                Picture { bounds: Bounds::around([Point::ORIGIN, Point::new(7.0, 2.0)]), ..Picture::default() };
            match figure.form {
                Form::Spot(_) => sample.add(ink, Form::Spot(Point::new(6.0, 1.0))),
                _ if ink == Ink::KeepOut => sample.area(ink, Shape::rectangle(7.0, 2.0)),
                _ => sample.line(ink, &[Edge::line(Point::new(0.0, 1.0), Point::new(7.0, 1.0))]),
            }
            self.draw(&sample, sample.bounds, [left, baseline - 1.8], 1.0);
            let width = Face::Regular.width(&name, SMALL);
            self.text(name, [left + 8.2, baseline], SMALL, Face::Regular);
            left += width + 11.0;
        }
    }
}

fn is_part(ink: Ink) -> bool {
    matches!(ink, Ink::Part(_))
}

/// The next reduction that can be read off with a ruler.
fn round_up(reduction: f64) -> f64 {
    match reduction {
        ..0.5 => 1.0 / (1.0 / reduction).floor().min(10.0),
        ..20.0 => (reduction * 2.0).ceil().max(2.0) / 2.0,
        _ => reduction.ceil(),
    }
}

/// Turns figures into path operators, in steps from the view's lower left corner.
struct Plotter {
    operators: String,
    view: Bounds,
    /// Steps to a mm of metal.
    steps: f64,
    weight: f64,
    ink: Option<Ink>,
    /// The path of each shape in its own coordinates, and how far it reaches from their origin.
    shapes: HashMap<usize, (String, Bounds)>,
}

impl Plotter {
    fn new(view: Bounds, scale: f64, weight: f64) -> Self {
        Self { operators: String::new(), view, steps: scale / STEP, weight, ink: None, shapes: HashMap::new() }
    }

    fn figure(&mut self, figure: &Figure) {
        match &figure.form {
            Form::Area(shape, pose) => self.area(figure.ink, shape, pose),
            Form::Line(curve) if figure.ink != Ink::Cut && curve.edges().any(|edge| edge.bounds().meets(self.view)) => {
                self.take_pen(figure.ink);
                trace(&mut self.operators, curve.edges(), self.view.min, self.steps);
                self.operators += "S\n";
            }
            Form::Spot(at) if figure.ink == Ink::Pierce && self.view.contains(*at) => {
                self.take_pen(Ink::Pierce);
                let dot = Edge::line(*at, *at);
                trace(&mut self.operators, [dot].into_iter(), self.view.min, self.steps);
                self.operators += "S\n";
            }
            Form::Spot(at) => self.polygon(figure.ink, &figure.ink.symbol(*at, self.on_metal(figure.ink.pen().spot))),
            Form::Arrow { at, along, room } if *room * self.steps * STEP > 3.0 * ARROW => {
                self.polygon(figure.ink, &arrowhead(*at, *along, self.on_metal(ARROW)));
            }
            _ => {}
        }
    }

    /// The length on the metal that prints as this many mm, at the picture's weight of line.
    fn on_metal(&self, mm: f64) -> f64 {
        mm * self.weight / STEP / self.steps
    }

    fn area(&mut self, ink: Ink, shape: &Shape, pose: &Pose) {
        self.take_pen(ink);
        let (path, bounds) = self.shapes.entry(shape_identity(shape)).or_insert_with(|| {
            let mut path = String::new();
            let bounds = shape.bounds();
            for contour in shape.contours() {
                trace(&mut path, contour.edges(), bounds.centre(), self.steps);
                path += "h ";
            }
            (path, bounds)
        });
        let centre = pose.apply(bounds.centre());
        if self.view.grown(bounds.size().length() / 2.0).contains(centre) {
            // The images of the two axes are the columns of the matrix that turns and mirrors the shape.
            let [x, y] = [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)].map(|axis| pose.direct(axis));
            let [a, b, c, d] = [x.x, x.y, y.x, y.y].map(|value| (value * 1e5).round() / 1e5);
            let at = (centre - self.view.min) * self.steps;
            let _ = writeln!(
                self.operators,
                "q {a} {b} {c} {d} {} {} cm {path}B* Q",
                at.x.round() as i64,
                at.y.round() as i64
            );
        }
    }

    fn polygon(&mut self, ink: Ink, corners: &[Point]) {
        if Bounds::around(corners.iter().copied()).meets(self.view) {
            self.take_pen(ink);
            let sides = corners.windows(2).map(|pair| Edge::line(pair[0], pair[1]));
            trace(&mut self.operators, sides, self.view.min, self.steps);
            self.operators += "b\n";
        }
    }

    fn take_pen(&mut self, ink: Ink) {
        let ink = if let Ink::Part(_) = ink { Ink::Part(0) } else { ink };
        if self.ink.replace(ink) != Some(ink) {
            let pen = ink.pen();
            let steps = |mm: f64| (mm / STEP).round() as i64;
            let weight = if matches!(ink, Ink::Stock | Ink::Zone | Ink::Crop) { 1.0 } else { self.weight };
            // A pierce is a line of no length with round ends.
            let (width, cap) = if ink == Ink::Pierce { (2.0 * pen.spot, 1) } else { (pen.width, 0) };
            let dashes: Vec<String> = pen.dashes.iter().map(|dash| steps(*dash).to_string()).collect();
            let width = steps(width * weight);
            let dashes = dashes.join(" ");
            let _ = writeln!(self.operators, "{width} w {cap} J {} G {} g [{dashes}] 0 d", pen.grey, pen.fill);
        }
    }
}

/// Arcs become cubic curves of at most a quarter turn.
fn trace(path: &mut String, edges: impl Iterator<Item = Edge>, origin: Point, steps: f64) {
    let mut put = |points: &[Point], operator: &str| {
        for at in points.iter().map(|point| (*point - origin) * steps) {
            let _ = write!(path, "{} {} ", at.x.round() as i64, at.y.round() as i64);
        }
        *path += operator;
    };
    for (number, edge) in edges.enumerate() {
        if number == 0 {
            put(&[edge.start], "m ");
        }
        let is_flat = edge.sagitta() * steps <= 1.0;
        let Some(arc) = (if is_flat { None } else { edge.arc() }) else {
            put(&[edge.end], "l ");
            continue;
        };
        // The bulge of a quarter turn is tan(22.5°), which is 0.414.
        let pieces: &[(f64, f64)] = if edge.bulge.abs() > 0.42 { &[(0.0, 0.5), (0.5, 1.0)] } else { &[(0.0, 1.0)] };
        for piece in pieces.iter().map(|(from, to)| edge.between(*from, *to)) {
            // A cubic follows an arc when its handles run along the tangents for 4/3 · tan(turn / 4) radii.
            let handle = |end: Point| (end - arc.centre).left() * (4.0 / 3.0 * piece.bulge);
            put(&[piece.start + handle(piece.start), piece.end - handle(piece.end), piece.end], "c ");
        }
    }
}
