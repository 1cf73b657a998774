//! The geometry of one entity, in the coordinates of the block that holds it.

use std::f64::consts::TAU;

use super::affine::Affine;
use super::piece::Piece;
use super::record::Record;
use super::spline::Spline;
use crate::Result;
use crate::geometry::{Curve, Edge, Point, Vector, Vertex};
use crate::text::msg;

const CLOSED: i64 = 1;
const POLYLINE_3D: i64 = 8;
const POLYLINE_MESH: i64 = 16 | 64;
const VERTEX_OF_SPLINE_FRAME: i64 = 16;

pub(super) enum Body {
    Curve(Vec<Piece>),
    Insert(Box<Insert>),
    /// Text or a dimension.
    Note,
    /// May hold a contour, in a form that is not read.
    Unread(String),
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
pub(super) fn body(record: &Record, vertices: &[Record]) -> Result<Option<Body>> {
    let in_plane = |pieces: Vec<Piece>, elevation_code| -> Result<Body> {
        let plane = plane(record, elevation_code)?;
        Ok(Body::Curve(pieces.iter().map(|piece| piece.mapped(&plane)).collect()))
    };
    Ok(Some(match record.kind.as_str() {
        "LINE" => Body::Curve(vec![Piece::Edge(Edge::line(record.point(10)?, record.point(11)?))]),
        "CIRCLE" => in_plane(vec![circle(record, 0.0, TAU)?], 30)?,
        "ARC" => in_plane(vec![circle(record, record.number(50)?.to_radians(), record.number(51)?.to_radians())?], 30)?,
        "ELLIPSE" => Body::Curve(vec![ellipse(record)?]),
        "LWPOLYLINE" => in_plane(polyline(record, light_vertices(record)?)?, 38)?,
        "POLYLINE" if record.integer(70)? & POLYLINE_MESH != 0 => Body::Unread("POLYFACE".to_owned()),
        "POLYLINE" if record.integer(70)? & POLYLINE_3D != 0 => {
            Body::Curve(polyline(record, heavy_vertices(vertices)?)?)
        }
        "POLYLINE" => in_plane(polyline(record, heavy_vertices(vertices)?)?, 30)?,
        "SPLINE" => Body::Curve(spline(record)?),
        "INSERT" => Body::Insert(Box::new(insert(record)?)),
        "TEXT" | "MTEXT" | "ATTDEF" | "ATTRIB" | "DIMENSION" => Body::Note,
        "REGION" | "3DSOLID" | "BODY" | "SURFACE" | "PLANESURFACE" | "3DFACE" | "MESH" | "MLINE" | "HELIX"
        | "ACAD_PROXY_ENTITY" => Body::Unread(record.kind.clone()),
        _ => return Ok(None),
    }))
}

/// Whether the entity is not parallel to the XY plane, so that the view from above shortens it.
pub(super) fn is_tilted(record: &Record) -> Result<bool> {
    if record.kind == "LINE" {
        let rise = (record.number_or(31, 0.0)? - record.number_or(30, 0.0)?).abs();
        return Ok(rise > 1e-3 && rise > 0.01 * record.point(10)?.distance(record.point(11)?));
    }
    Ok(normal(record)?[2].abs() < 0.9999)
}

fn normal(record: &Record) -> Result<[f64; 3]> {
    let normal = [record.number_or(210, 0.0)?, record.number_or(220, 0.0)?, record.number_or(230, 1.0)?];
    let length = normal.iter().map(|value| value * value).sum::<f64>().sqrt();
    Ok(if length.is_normal() { normal.map(|value| value / length) } else { [0.0, 0.0, 1.0] })
}

fn plane(record: &Record, elevation_code: i32) -> Result<Affine> {
    Ok(Affine::of_plane(normal(record)?, record.number_or(elevation_code, 0.0)?))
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
fn ellipse(record: &Record) -> Result<Piece> {
    let (major, rise, [x, y, z]) = (record.point(11)?.to_vector(), record.number_or(31, 0.0)?, normal(record)?);
    let minor = Vector::new(y * rise - z * major.y, z * major.x - x * rise) * record.number(40)?;
    let (from, to) = (record.number_or(41, 0.0)?, record.number_or(42, TAU)?);
    let sweep = if from == to { TAU } else { sweep(from, to) };
    Ok(Piece::Ellipse { axes: Affine { x: major, y: minor, origin: record.point(10)? }, from, sweep })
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

fn heavy_vertices(records: &[Record]) -> Result<Vec<Vertex>> {
    let mut vertices = Vec::with_capacity(records.len());
    for record in records {
        if record.integer(70)? & VERTEX_OF_SPLINE_FRAME == 0 {
            vertices.push(Vertex { point: record.point(10)?, bulge: record.number_or(42, 0.0)? });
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

fn spline(record: &Record) -> Result<Vec<Piece>> {
    let (controls, fits) = (record.points(10)?, record.points(11)?);
    let given = if controls.is_empty() { &fits } else { &controls };
    if given.windows(2).all(|pair| pair[0] == pair[1]) {
        return Ok(Vec::new());
    }
    let tangent = |code| -> Result<Option<Vector>> {
        Ok(Some(record.point_or_origin(code)?).filter(|point| *point != Point::ORIGIN).map(Point::to_vector))
    };
    let degree = record.number_or(71, 3.0)? as usize;
    let spline = match Spline::new(degree, controls, record.numbers(41)?, record.numbers(40)?) {
        None => Spline::through(fits, [tangent(12)?, tangent(13)?], record.integer(70)? & CLOSED != 0),
        by_controls => by_controls,
    };
    Ok(vec![Piece::Spline(Box::new(spline.ok_or_else(|| record.place.error(msg!("dxf-bad-spline")))?))])
}

fn insert(record: &Record) -> Result<Insert> {
    let turn = Affine::turn(record.number_or(50, 0.0)?.to_radians());
    let count = |code| -> Result<u64> { Ok(record.integer(code)?.max(1).unsigned_abs()) };
    Ok(Insert {
        block: record.bytes(2).to_vec(),
        placing: plane(record, 30)?.after(&Affine { origin: record.point_or_origin(10)?, ..turn }),
        scale: Affine::scale(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?),
        columns: count(70)?,
        rows: count(71)?,
        pitch: Vector::new(record.number_or(44, 0.0)?, record.number_or(45, 0.0)?),
    })
}
