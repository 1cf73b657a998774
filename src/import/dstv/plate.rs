//! The blocks of a plate as curves.

use std::f64::consts::FRAC_PI_2;

use super::lines::{Block, Figure, Line, Row};
use crate::Result;
use crate::geometry::{Contour, Edge, Point, Vector};
use crate::import::sketch::{Label, Pen, Sketch, Warning};
use crate::model::{Bend, Inscription};
use crate::text::{Message, msg};

/// Figures have two decimals, so a chord this near to its diameter is one, mm.
const ROUNDING: f64 = 0.021;
/// Half the size of the cross that marks a centre, mm.
const CROSS: f64 = 3.0;
/// Of a stamp that states none, mm.
const STAMP_HEIGHT: f64 = 10.0;
pub(super) const MOST_FIGURES: usize = 16;

struct Plate<'a> {
    sketch: &'a mut Sketch,
    thickness: f64,
    /// The two faces that look through the thickness.
    flat_faces: [char; 2],
    /// Of the last line of this block.
    face: char,
    /// The one face that is marked.
    front: Option<char>,
}

pub(super) fn draw(blocks: &[Block], thickness: f64, sketch: &mut Sketch) -> Result<()> {
    let outlines = blocks.iter().filter(|block| block.kind == "AK").filter_map(|block| block.lines.first());
    let outlined: Vec<bool> = outlines.map(|line| line.text.starts_with(['o', 'u'])).collect();
    let lies_on_top = !outlined.is_empty() && outlined.iter().all(|on_top| *on_top);
    let flat_faces = if lies_on_top { ['o', 'u'] } else { ['v', 'h'] };
    let mut plate =
        Plate { sketch, thickness, flat_faces, face: flat_faces[0], front: marked_face(blocks, flat_faces) };
    if plate.front == Some(flat_faces[1]) {
        plate.sketch.warnings.push(Warning::Lost(msg!("dstv-marks-from-back")));
    }
    for block in blocks {
        plate.face = flat_faces[0];
        match block.kind {
            "AK" | "IK" => plate.contour(&block.lines)?,
            "BO" => plate.rows(&block.lines, 3, MOST_FIGURES)?.iter().for_each(|row| plate.hole(row)),
            "SI" | "PU" | "KO" if plate.is_on_back(block) => {
                plate.sketch.warnings.push(Warning::Lost(msg!("dstv-on-back", line = block.lines[0].number)));
            }
            "SI" => plate.rows(&block.lines, 4, 4)?.iter().for_each(|row| plate.stamp(row)),
            "PU" | "KO" => plate.marks(&block.lines)?,
            "KA" => plate.rows(&block.lines, 4, MOST_FIGURES)?.iter().for_each(|row| plate.bend(row)),
            // Tolerances, and notes of the order.
            "TO" | "IN" => {}
            other => plate.sketch.warnings.push(Warning::Lost(msg!("dstv-unread-block", block = other))),
        }
    }
    Ok(())
}

/// The front, unless only the back has marks.
fn marked_face(blocks: &[Block], flat_faces: [char; 2]) -> Option<char> {
    let marks = || blocks.iter().filter(|block| matches!(block.kind, "SI" | "PU" | "KO"));
    flat_faces.into_iter().find(|face| marks().any(|block| face_of(block, flat_faces) == *face))
}

fn face_of(block: &Block, [front, back]: [char; 2]) -> char {
    if block.lines.first().is_some_and(|line| line.text.starts_with(back)) { back } else { front }
}

fn point(row: &Row, place: usize) -> Point {
    Point::new(row.figure(place).value, row.figure(place + 1).value)
}

impl Plate<'_> {
    fn warn(&mut self, row: &Row, message: Message) {
        self.sketch.warnings.push(Warning::LostAt(point(row, 0), message));
    }

    fn is_on_back(&self, block: &Block) -> bool {
        let [front, back] = self.flat_faces;
        self.front == Some(front) && face_of(block, self.flat_faces) == back
    }

    /// Those on the flat faces. Work on the plate's edge is named.
    fn rows<'t>(&mut self, lines: &[Line<'t>], least: usize, most: usize) -> Result<Vec<Row<'t>>> {
        let mut rows = Vec::new();
        let mut on_edge = None;
        for line in lines {
            let row = line.row(least, most)?;
            self.face = row.face.unwrap_or(self.face);
            if self.flat_faces.contains(&self.face) { rows.push(row) } else { on_edge = on_edge.or(Some(line.number)) }
        }
        self.sketch.warnings.extend(on_edge.map(|line| Warning::Lost(msg!("dstv-on-edge", line = line))));
        Ok(rows)
    }

    fn contour(&mut self, lines: &[Line]) -> Result<()> {
        let mut corners: Vec<Row> = Vec::new();
        for row in self.rows(lines, 2, MOST_FIGURES)? {
            if [3, 5].iter().any(|place| row.figure(*place).value != 0.0) {
                self.warn(&row, msg!("dstv-bevel"));
            }
            // A notch's line names its corner. The way round it is in the lines before and after, if anywhere.
            if !matches!(row.figure(1).letter, Some('w' | 't')) {
                corners.push(row);
            } else if corners.last().is_none_or(|last| last.figure(2).value == 0.0) {
                if row.figure(2).value != 0.0 {
                    self.warn(&row, msg!("dstv-notch", radius = row.figure(2).value.abs()));
                }
                corners.push(Row { figures: row.figures[..2].to_vec(), ..row });
            }
        }
        let closing = corners.last().zip(corners.first());
        let pairs = corners.windows(2).map(|pair| (&pair[0], &pair[1])).chain(closing);
        let edges = pairs.filter_map(|(from, to)| edge(from, to));
        self.sketch.draw_edges(&Pen::plain(), edges);
        Ok(())
    }

    /// Lines of powder or of punch marks. A lone point is a centre.
    fn marks(&mut self, lines: &[Line]) -> Result<()> {
        match &self.rows(lines, 2, MOST_FIGURES)?[..] {
            [only] => self.cross(point(only, 0)),
            rows => {
                self.sketch.draw_edges(&Pen::marking(), rows.windows(2).filter_map(|pair| edge(&pair[0], &pair[1])))
            }
        }
        Ok(())
    }

    fn bend(&mut self, row: &Row) {
        let line = Edge::line(point(row, 0), point(row, 2));
        self.sketch.draw_edges(&Pen::bending(), [line]);
        let angle = row.figure(4).value;
        if angle != 0.0 && angle.abs() <= 360.0 {
            let radius = Some(row.figure(5).value).filter(|radius| *radius > 0.0);
            self.sketch.bends.push(Bend { at: line.middle(), angle, radius });
        }
    }

    fn cross(&mut self, centre: Point) {
        for arm in [Vector::new(CROSS, 0.0), Vector::new(0.0, CROSS)] {
            self.sketch.draw_edges(&Pen::marking(), [Edge::line(centre - arm, centre + arm)]);
        }
    }

    fn hole(&mut self, row: &Row) {
        let centre = point(row, 0);
        let diameter = row.figure(2).value;
        let kind = row.figure(1).letter;
        // The depth may be left out before the letter of a slot.
        let slot = [2, 3].into_iter().find(|place| row.figure(*place).letter == Some('l')).map(|place| place + 1);
        let depth = if slot == Some(3) { 0.0 } else { row.figure(3).value };
        let [length, width, angle] =
            [0, 1, 2].map(|place| slot.map_or(Figure::default(), |first| row.figure(first + place)).value);
        let is_window = length != 0.0 && width != 0.0;
        if (diameter <= 0.0 && !is_window) || kind == Some('m') {
            self.cross(centre);
        } else if matches!(kind, Some('g' | 'l')) {
            self.warn(row, msg!("dstv-thread", diameter = diameter));
            self.cross(centre);
        } else if depth > 0.0 && (depth < self.thickness || kind == Some('s')) {
            self.warn(row, msg!("dstv-blind", diameter = diameter, depth = depth));
        } else {
            self.sketch.draw_edges(
                &Pen::plain(),
                opening(centre, diameter.max(0.0) / 2.0, Vector::new(length, width), angle.to_radians()),
            );
        }
    }

    fn stamp(&mut self, row: &Row) {
        let height = Some(row.figure(3).value).filter(|height| *height > 0.0).unwrap_or(STAMP_HEIGHT);
        let text = Inscription {
            text: row.text.into(),
            at: point(row, 0),
            anchor: [0.0; 2],
            height,
            angle: row.figure(2).value,
        };
        if !row.text.is_empty() {
            self.sketch.labels.push(Label { pen: Pen::marking(), text });
        }
    }
}

/// The radius of a line belongs to the edge that leaves its point, and is positive anticlockwise.
fn edge(from: &Row, to: &Row) -> Option<Edge> {
    let start = point(from, 0);
    let end = point(to, 0);
    let radius = from.figure(2).value;
    let chord = Some(start.distance(end)).filter(|chord| *chord > 0.0)?;
    let half_sweep =
        if 2.0 * radius.abs() - chord <= ROUNDING { FRAC_PI_2 } else { (chord / 2.0 / radius.abs()).asin() };
    Some(Edge::new(start, end, if radius == 0.0 { 0.0 } else { (half_sweep / 2.0).tan().copysign(radius) }))
}

/// A circle drawn out by `stretch` from its first centre, and turned about that.
fn opening(first: Point, radius: f64, stretch: Vector, turn: f64) -> Vec<Edge> {
    let middle = first + (stretch * 0.5).turned(turn);
    let size = Vector::new(stretch.x.abs() + 2.0 * radius, stretch.y.abs() + 2.0 * radius);
    let pose = crate::geometry::Pose::new(middle.to_vector(), turn.to_degrees(), false);
    Contour::rounded_rectangle(Point::ORIGIN, size, radius).posed(&pose).edges().collect()
}
