//! The nest as a DXF for a laser that makes its own program: nominal closed contours and marks, and nothing else.
//!
//! It is written here as R12 text and read back by the `dxf` crate, which shares nothing with the writer.

use std::fmt::Write;

use dxf::entities::EntityType;

use super::{Program, Reading, Step};
use crate::geometry::{Contour, Curve, Edge, Point, Vertex};
use crate::model::{ContourRef, Job, Layout, Move, Role, Route, Stroke, Tool};
use crate::text::{Message, msg};
use crate::{Error, Result};

const CUT_LAYER: &str = "CUT";
const MARK_LAYER: &str = "MARK";
/// How far what is read back may lie from what was meant, mm.
const TOLERANCE: f64 = 1e-3;

/// The marks, then each part's holes and its outline. Holes left for drilling are not among them.
fn figures(job: &Job, layout: &Layout) -> Vec<Figure> {
    let strokes = layout.route.iter().flat_map(|route| &route.strokes);
    let marks = strokes.filter(|stroke| stroke.tool == Tool::Marker && !stroke.moves.is_empty());
    let mut figures: Vec<Figure> = marks.map(|stroke| Figure::Mark(stroke.to_curve())).collect();
    let drilled: std::collections::HashSet<&ContourRef> =
        layout.route.iter().flat_map(|route| &route.drilled).collect();
    for (placement, own) in layout.placements.iter().enumerate() {
        let contours = job.part(&own.part).into_iter().flat_map(|part| part.shape.contours().iter().enumerate().rev());
        let cut = contours.filter(|&(contour, _)| !drilled.contains(&ContourRef { placement, contour }));
        figures.extend(cut.map(|(_, contour)| Figure::Cut(contour.posed(&own.pose()))));
    }
    figures
}

enum Figure {
    Cut(Contour),
    Mark(Curve),
}

impl Figure {
    fn tool(&self) -> Tool {
        match self {
            Self::Cut(_) => Tool::Cutter,
            Self::Mark(_) => Tool::Marker,
        }
    }

    fn edges(&self) -> Vec<Edge> {
        match self {
            Self::Cut(contour) => contour.edges().collect(),
            Self::Mark(curve) => curve.edges().collect(),
        }
    }

    /// Whether it is the same line. A circle may be read from another point, and the other way round.
    fn is_like(&self, other: &Self) -> bool {
        let own = self.edges();
        let others = other.edges();
        let lies_on = |index: usize, point: Point| {
            let mut candidates = [&others[index]].into_iter().chain(&others);
            candidates.any(|edge| edge.distance_to_point(point) < TOLERANCE)
        };
        self.tool() == other.tool()
            && own.len() == others.len()
            && own.iter().enumerate().all(|(index, edge)| lies_on(index, edge.start) && lies_on(index, edge.middle()))
    }
}

pub(super) fn write(job: &Job, layout: &Layout) -> Vec<u8> {
    // `$INSUNITS` 4 is millimetres.
    let mut text = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n".to_owned();
    text += "0\nSECTION\n2\nTABLES\n0\nTABLE\n2\nLTYPE\n70\n1\n";
    text += "0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid\n72\n65\n73\n0\n40\n0.0\n0\nENDTAB\n0\nTABLE\n2\nLAYER\n70\n2\n";
    for (layer, colour) in [(CUT_LAYER, 7), (MARK_LAYER, 2)] {
        // Writing to a string cannot fail.
        let _ = write!(text, "0\nLAYER\n2\n{layer}\n70\n0\n62\n{colour}\n6\nCONTINUOUS\n");
    }
    text += "0\nENDTAB\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n";
    for figure in figures(job, layout) {
        match &figure {
            Figure::Mark(curve) => polyline(&mut text, MARK_LAYER, &curve.0, false),
            Figure::Cut(contour) => match (contour.vertices(), contour.edge(0).arc()) {
                ([one, other], Some(arc)) if (one.bulge * other.bulge - 1.0).abs() < 1e-9 => {
                    let Point { x, y } = arc.centre;
                    let _ = write!(text, "0\nCIRCLE\n8\n{CUT_LAYER}\n10\n{x:.6}\n20\n{y:.6}\n40\n{:.6}\n", arc.radius);
                }
                (vertices, _) => polyline(&mut text, CUT_LAYER, vertices, true),
            },
        }
    }
    (text + "0\nENDSEC\n0\nEOF\n").replace('\n', "\r\n").into_bytes()
}

fn polyline(text: &mut String, layer: &str, vertices: &[Vertex], is_closed: bool) {
    let _ = write!(text, "0\nPOLYLINE\n8\n{layer}\n66\n1\n10\n0.0\n20\n0.0\n70\n{}\n", u8::from(is_closed));
    for Vertex { point: Point { x, y }, bulge } in vertices {
        let _ = write!(text, "0\nVERTEX\n8\n{layer}\n10\n{x:.6}\n20\n{y:.6}\n");
        if *bulge != 0.0 {
            let _ = write!(text, "42\n{bulge:.10}\n");
        }
    }
    let _ = write!(text, "0\nSEQEND\n8\n{layer}\n");
}

/// An error unless the files hold the layout's contours and marks, and nothing more.
pub(super) fn read_back(job: &Job, layout: &Layout, files: &[Program]) -> Result<Reading> {
    let differs = || Error::input(msg!("post-drawing-differs"));
    let mut meant = figures(job, layout).into_iter();
    let mut reading = Reading::default();
    for (program, file) in files.iter().enumerate() {
        let drawing = dxf::Drawing::load(&mut &file.bytes[..]).map_err(|_| differs())?;
        let text = file.text();
        let mut lines = (1..).zip(text.lines()).filter(|(_, text)| ["CIRCLE", "POLYLINE"].contains(text));
        for entity in drawing.entities() {
            let figure = figure_of(entity).filter(|read| meant.next().is_some_and(|meant| meant.is_like(read)));
            let figure = figure.ok_or_else(differs)?;
            let line = lines.next().map_or(1, |(line, _)| line);
            let tool = figure.tool();
            let edges = figure.edges();
            let step = |&edge| Step { edge, tool: Some(tool), rapid: false, feed: None, program, line };
            reading.steps.extend(edges.iter().map(step));
            let moves = edges.iter().map(|edge| Move::along(edge, Role::Contour)).collect();
            let start = edges.first().ok_or_else(differs)?.start;
            reading.route.strokes.push(Stroke { tool, start, moves, ..Stroke::default() });
        }
    }
    if meant.next().is_some() { Err(differs()) } else { Ok(reading) }
}

fn figure_of(entity: &dxf::entities::Entity) -> Option<Figure> {
    let vertices = |line: &dxf::entities::Polyline| {
        line.vertices().map(|vertex| Vertex::new(vertex.location.x, vertex.location.y, vertex.bulge)).collect()
    };
    match (&entity.specific, entity.common.layer.as_str()) {
        (EntityType::Circle(circle), CUT_LAYER) => {
            Some(Figure::Cut(Contour::circle(Point::new(circle.center.x, circle.center.y), circle.radius)))
        }
        (EntityType::Polyline(line), CUT_LAYER) if line.is_closed() => Some(Figure::Cut(Contour::new(vertices(line)))),
        (EntityType::Polyline(line), MARK_LAYER) => Some(Figure::Mark(Curve(vertices(line)))),
        _ => None,
    }
}

/// What the machine's own program must add, and what of the route a drawing cannot hold.
pub(super) fn warnings(route: &Route) -> Vec<Message> {
    let has = |role| route.strokes.iter().flat_map(|stroke| &stroke.moves).any(|step| step.role == role);
    let omissions = [
        (!route.drilled.is_empty(), msg!("left-out-drilled")),
        (!route.tabs.is_empty(), msg!("left-out-tabs")),
        (route.strokes.iter().any(|stroke| stroke.contours.len() > 1), msg!("left-out-shared")),
        (has(Role::Crop) || has(Role::Skeleton), msg!("left-out-crop")),
    ];
    let omitted = Message::list(omissions.into_iter().filter(|(is_in_route, _)| *is_in_route).map(|(_, what)| what));
    let advice = msg!("post-warning-drawing", cut = CUT_LAYER, mark = MARK_LAYER);
    [advice].into_iter().chain(omitted.map(|what| msg!("post-warning-not-drawn", what = what))).collect()
}
