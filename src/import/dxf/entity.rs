//! The geometry of one entity, in the coordinates of the block that holds it.

use std::f64::consts::TAU;

use encoding_rs::Encoding;

use super::record::Record;
use super::text;
use super::view::{self, Spatial, UP, View};
use crate::Result;
use crate::geometry::{Curve, Edge, Point, Vector, Vertex};
use crate::import::sketch::{Affine, Piece, Spline};
use crate::model::Inscription;
use crate::text::msg;

const CLOSED: i64 = 1;
const INVISIBLE_ATTRIBUTE: i64 = 1;
pub(in crate::import) const POLYLINE_3D: i64 = 8;
pub(in crate::import) const POLYLINE_MESH: i64 = 16 | 64;
const VERTEX_OF_SPLINE_FRAME: i64 = 16;
const DIMENSION_TYPE: i64 = 7;
pub(in crate::import) const ROTATED: i64 = 0;
pub(in crate::import) const ALIGNED: i64 = 1;

pub(super) enum Body {
    Curve(Vec<Piece>),
    Insert(Box<Insert>),
    Text(Inscription),
    Dimension(Box<Dimension>),
    /// A dimension that is not linear, the template of an attribute, or a text that is hidden or damaged.
    Note,
    /// The corners of a filled triangle or quadrangle, which is how the arrows of dimensions are drawn.
    Solid(Vec<Point>),
    /// May hold a contour, in a form that is not read.
    Unread(String),
}

impl Body {
    /// Whether it gives curves.
    pub fn is_drawn(&self) -> bool {
        matches!(self, Self::Curve(_) | Self::Insert(_))
    }
}

/// A linear dimension.
pub(super) struct Dimension {
    /// The first lies on what is measured, and the second the measured length from it.
    pub ends: [Point; 2],
    /// That holds its picture, with the figure as it is shown.
    pub block: Vec<u8>,
}

pub(super) struct Insert {
    /// As written in the file.
    pub block: Vec<u8>,
    /// To the owner's coordinates from those of the array, whose rows run along x.
    pub placing: Affine,
    pub scale: Affine,
    pub columns: u64,
    pub rows: u64,
    pub pitch: Vector,
}

/// `None` for what is never cut: hatches, points, viewports and the like. `vertices` follow a `POLYLINE`.
pub(super) fn body(
    record: &Record,
    vertices: &[Record],
    view: &View,
    encoding: &'static Encoding,
) -> Result<Option<Body>> {
    let in_plane = |pieces: Vec<Piece>, elevation_code| -> Result<Body> {
        let plane = plane(record, elevation_code, view)?;
        Ok(Body::Curve(pieces.iter().map(|piece| piece.mapped(&plane)).collect()))
    };
    Ok(Some(match record.kind.as_str() {
        "LINE" => {
            Body::Curve(vec![Piece::Edge(Edge::line(view.point(record.spatial(10)?), view.point(record.spatial(11)?)))])
        }
        "CIRCLE" => in_plane(vec![circle(record, 0.0, TAU)?], 30)?,
        "ARC" => in_plane(vec![circle(record, record.number(50)?.to_radians(), record.number(51)?.to_radians())?], 30)?,
        "ELLIPSE" => Body::Curve(vec![ellipse(record, view)?]),
        "LWPOLYLINE" => in_plane(polyline(record, light_vertices(record)?)?, 38)?,
        "POLYLINE" if record.integer(70)? & POLYLINE_MESH != 0 => Body::Unread("POLYFACE".to_owned()),
        "POLYLINE" if record.integer(70)? & POLYLINE_3D != 0 => {
            Body::Curve(polyline(record, heavy_vertices(vertices, view)?)?)
        }
        "POLYLINE" => in_plane(polyline(record, heavy_vertices(vertices, &View::FROM_ABOVE)?)?, 30)?,
        "SPLINE" => Body::Curve(spline(record, view)?),
        "INSERT" if is_hatch(record) => return Ok(None),
        "INSERT" => Body::Insert(Box::new(insert(record, view)?)),
        "SOLID" => {
            let plane = plane(record, 30, view).unwrap_or(Affine::IDENTITY);
            Body::Solid((10..=13).filter_map(|code| record.point(code).ok()).map(|at| plane.apply(at)).collect())
        }
        "ATTRIB" if record.integer(70).is_ok_and(|flags| flags & INVISIBLE_ATTRIBUTE != 0) => Body::Note,
        "TEXT" | "ATTRIB" => plane(record, 30, view)
            .and_then(|plane| text::single_line(record, &plane, encoding))
            .map_or(Body::Note, Body::Text),
        "MTEXT" => text::paragraphs(record, view, encoding).map_or(Body::Note, Body::Text),
        "DIMENSION" => dimension(record, view).ok().flatten().map_or(Body::Note, |own| Body::Dimension(Box::new(own))),
        "ATTDEF" => Body::Note,
        "REGION" | "3DSOLID" | "BODY" | "SURFACE" | "PLANESURFACE" | "3DFACE" | "MESH" | "MLINE" | "HELIX"
        | "ACAD_PROXY_ENTITY" => Body::Unread(record.kind.clone()),
        _ => return Ok(None),
    }))
}

/// Directions that span the plane of a curve or an insert; for a line, its own.
pub(super) fn directions(record: &Record, vertices: &[Record]) -> Result<Vec<Spatial>> {
    let points = match record.kind.as_str() {
        "LINE" => vec![record.spatial(10)?, record.spatial(11)?],
        "SPLINE" => [record.spatials(10)?, record.spatials(11)?].concat(),
        "POLYLINE" if record.integer(70)? & POLYLINE_3D != 0 => {
            vertices.iter().filter_map(|vertex| vertex.spatial(10).ok()).collect()
        }
        _ => {
            let own = View::facing(normal(record)?);
            return Ok(vec![own.across, own.up]);
        }
    };
    Ok(points.iter().skip(1).map(|point| view::between(points[0], *point)).collect())
}

/// R12 has no hatch entity: it inserts a block of lines named `*X` and a number, and says so in extended data.
fn is_hatch(insert: &Record) -> bool {
    let says_so = insert.groups.iter().any(|group| group.code == 1000 && group.bytes().eq_ignore_ascii_case(b"HATCH"));
    says_so || matches!(insert.bytes(2), [b'*', b'X' | b'x', number @ ..] if number.iter().all(u8::is_ascii_digit))
}

fn normal(record: &Record) -> Result<Spatial> {
    let normal = [record.number_or(210, 0.0)?, record.number_or(220, 0.0)?, record.number_or(230, 1.0)?];
    Ok(view::unit(normal).unwrap_or(UP))
}

fn plane(record: &Record, elevation_code: i32, view: &View) -> Result<Affine> {
    Ok(view.of_plane(normal(record)?, record.number_or(elevation_code, 0.0)?))
}

/// Anticlockwise from one angle to the other. Angles a whole turn apart give a full turn, equal ones none.
fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(TAU);
    if (to - from).abs() > 1.0 && sweep.min(TAU - sweep) < 1e-5 { TAU } else { sweep }
}

fn circle(record: &Record, from: f64, to: f64) -> Result<Piece> {
    let radius = record.number(40)?.abs();
    let axes = Affine { origin: record.point(10)?, ..Affine::scale(radius, radius) };
    Ok(Piece::Ellipse { axes, from, sweep: sweep(from, to) })
}

/// Unlike a circle, an ellipse is given in world coordinates; its normal sets only the side of the minor axis.
fn ellipse(record: &Record, view: &View) -> Result<Piece> {
    let major = record.spatial(11)?;
    let minor = view.vector(view::cross(normal(record)?, major)) * record.number(40)?;
    let axes = Affine { x: view.vector(major), y: minor, origin: view.point(record.spatial(10)?) };
    let from = record.number_or(41, 0.0)?;
    let to = record.number_or(42, TAU)?;
    let sweep = if from == to { TAU } else { sweep(from, to) };
    Ok(Piece::Ellipse { axes, from, sweep })
}

fn light_vertices(record: &Record) -> Result<Vec<Vertex>> {
    let mut vertices: Vec<_> = record.points(10)?.into_iter().map(|point| Vertex { point, bulge: 0.0 }).collect();
    let mut passed = 0_usize;
    for group in &record.groups {
        match group.code {
            10 => passed += 1,
            42 if passed > 0 => vertices[passed - 1].bulge = group.number()?,
            _ => {}
        }
    }
    Ok(vertices)
}

fn heavy_vertices(records: &[Record], view: &View) -> Result<Vec<Vertex>> {
    let mut vertices = Vec::with_capacity(records.len());
    for record in records {
        if record.integer(70)? & VERTEX_OF_SPLINE_FRAME == 0 {
            vertices.push(Vertex { point: view.point(record.spatial(10)?), bulge: record.number_or(42, 0.0)? });
        }
    }
    Ok(vertices)
}

fn polyline(record: &Record, mut vertices: Vec<Vertex>) -> Result<Vec<Piece>> {
    if record.integer(70)? & CLOSED != 0 {
        vertices.extend(vertices.first().copied());
    }
    Ok(Curve(vertices).edges().filter(|edge| edge.start != edge.end).map(Piece::Edge).collect())
}

fn spline(record: &Record, view: &View) -> Result<Vec<Piece>> {
    let points =
        |code| -> Result<Vec<Point>> { Ok(record.spatials(code)?.into_iter().map(|at| view.point(at)).collect()) };
    let controls = points(10)?;
    let fits = points(11)?;
    let given = if controls.is_empty() { &fits } else { &controls };
    if given.windows(2).all(|pair| pair[0] == pair[1]) {
        return Ok(Vec::new());
    }
    let tangent = |code| -> Result<Option<Vector>> {
        let flat = record.point_or_origin(code)?;
        let tangent = view.vector([flat.x, flat.y, record.number_or(code + 20, 0.0)?]);
        Ok((tangent.length() > 0.0).then_some(tangent))
    };
    let degree = record.number_or(71, 3.0)? as usize;
    let spline = match Spline::new(degree, controls, record.numbers(41)?, record.numbers(40)?) {
        None => Spline::through(fits, [tangent(12)?, tangent(13)?], record.integer(70)? & CLOSED != 0),
        by_controls => by_controls,
    };
    Ok(vec![Piece::Spline(Box::new(spline.ok_or_else(|| record.place.error(msg!("dxf-bad-spline")))?))])
}

fn dimension(record: &Record, view: &View) -> Result<Option<Dimension>> {
    let first = view.point(record.spatial(13)?);
    let second = view.point(record.spatial(14)?);
    let along = match record.integer(70)? & DIMENSION_TYPE {
        ROTATED => Vector::at_angle(record.number_or(50, 0.0)?.to_radians()),
        ALIGNED => (second - first).unit(),
        _ => return Ok(None),
    };
    Ok(Some(Dimension { ends: [first, first + along * (second - first).dot(along)], block: record.bytes(2).to_vec() }))
}

fn insert(record: &Record, view: &View) -> Result<Insert> {
    let turn = Affine::turn(record.number_or(50, 0.0)?.to_radians());
    let count = |code| -> Result<u64> { Ok(record.integer(code)?.max(1).unsigned_abs()) };
    Ok(Insert {
        block: record.bytes(2).to_vec(),
        placing: plane(record, 30, view)?.after(&Affine { origin: record.point_or_origin(10)?, ..turn }),
        scale: Affine::scale(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?),
        columns: count(70)?,
        rows: count(71)?,
        pitch: Vector::new(record.number_or(44, 0.0)?, record.number_or(45, 0.0)?),
    })
}
