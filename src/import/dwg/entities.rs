//! Each entity under its DXF type and group codes.

use acadrust::EntityType;
use acadrust::entities::{AttributeEntity, Dimension, EntityCommon, Insert, Spline};
use acadrust::types::Vector3;

use super::transcript::{Transcript, colour_number};
use crate::import::dxf::{ALIGNED, POLYLINE_3D, POLYLINE_MESH, ROTATED};

pub(super) fn write(entity: &EntityType, out: &mut Transcript) {
    let common = entity.common();
    match entity {
        EntityType::Line(line) => _ = begin(out, "LINE", common).point(10, line.start).point(11, line.end),
        EntityType::Circle(circle) => {
            begin(out, "CIRCLE", common).point(10, circle.center).real(40, circle.radius).point(210, circle.normal);
        }
        EntityType::Arc(arc) => {
            begin(out, "ARC", common).point(10, arc.center).real(40, arc.radius).point(210, arc.normal);
            out.real(50, arc.start_angle.to_degrees()).real(51, arc.end_angle.to_degrees());
        }
        EntityType::Ellipse(ellipse) => {
            begin(out, "ELLIPSE", common)
                .point(10, ellipse.center)
                .point(11, ellipse.major_axis)
                .point(210, ellipse.normal);
            out.real(40, ellipse.minor_axis_ratio).real(41, ellipse.start_parameter).real(42, ellipse.end_parameter);
        }
        EntityType::LwPolyline(line) => {
            begin(out, "LWPOLYLINE", common).whole(70, line.is_closed).real(38, line.elevation).point(210, line.normal);
            for vertex in &line.vertices {
                out.real(10, vertex.location.x).real(20, vertex.location.y).real(42, vertex.bulge);
            }
        }
        EntityType::Polyline2D(line) => {
            begin(out, "POLYLINE", common)
                .whole(70, line.flags.is_closed())
                .real(30, line.elevation)
                .point(210, line.normal);
            for own in &line.vertices {
                vertex(out, own.location, own.flags.bits().into()).real(42, own.bulge);
            }
        }
        EntityType::Polyline(line) => {
            begin(out, "POLYLINE", common).whole(70, POLYLINE_3D | i64::from(line.flags.is_closed()));
            for own in &line.vertices {
                vertex(out, own.location, own.flags.bits().into());
            }
        }
        EntityType::Polyline3D(line) => {
            begin(out, "POLYLINE", common).whole(70, POLYLINE_3D | i64::from(line.flags.closed));
            for own in &line.vertices {
                vertex(out, own.position, own.flags.into());
            }
        }
        EntityType::PolyfaceMesh(_) | EntityType::PolygonMesh(_) => {
            _ = begin(out, "POLYLINE", common).whole(70, POLYLINE_MESH)
        }
        EntityType::Spline(own) => spline(own, out),
        EntityType::Insert(own) => insert(own, out),
        EntityType::Solid(solid) => {
            begin(out, "SOLID", common).point(10, solid.first_corner).point(11, solid.second_corner);
            out.point(12, solid.third_corner).point(13, solid.fourth_corner).point(210, solid.normal);
        }
        EntityType::Text(text) => {
            begin(out, "TEXT", common).text(1, &text.value).real(40, text.height).real(50, text.rotation.to_degrees());
            out.point(10, text.insertion_point).point(11, text.alignment_point.unwrap_or(text.insertion_point));
            out.whole(72, text.horizontal_alignment as i16)
                .whole(73, text.vertical_alignment as i16)
                .point(210, text.normal);
        }
        EntityType::MText(text) => {
            begin(out, "MTEXT", common).text(1, &text.value).point(10, text.insertion_point).real(40, text.height);
            out.whole(71, text.attachment_point as i16).real(50, text.rotation.to_degrees());
        }
        EntityType::AttributeEntity(own) => attribute(own, out),
        EntityType::Dimension(own) => dimension(own, begin(out, "DIMENSION", common)),
        EntityType::Surface(_) => _ = begin(out, "SURFACE", common),
        EntityType::Unknown(_) => _ = begin(out, "ACAD_PROXY_ENTITY", common),
        EntityType::Block(_) | EntityType::BlockEnd(_) => {}
        // The type alone tells whether it may hold a contour.
        other => _ = begin(out, other.as_entity().entity_type(), common),
    }
}

fn begin<'a>(out: &'a mut Transcript, kind: &str, common: &EntityCommon) -> &'a mut Transcript {
    out.text(0, kind).text(8, &common.layer).text(6, &common.linetype);
    out.whole(62, colour_number(common.color)).whole(60, common.invisible)
}

fn vertex(out: &mut Transcript, at: Vector3, flags: i64) -> &mut Transcript {
    out.text(0, "VERTEX").point(10, at).whole(70, flags)
}

fn spline(spline: &Spline, out: &mut Transcript) {
    begin(out, "SPLINE", &spline.common).whole(70, spline.flags.closed).whole(71, spline.degree);
    out.point(12, spline.begin_tangent).point(13, spline.end_tangent);
    for knot in &spline.knots {
        out.real(40, *knot);
    }
    for weight in &spline.weights {
        out.real(41, *weight);
    }
    for point in &spline.control_points {
        out.point(10, *point);
    }
    for point in &spline.fit_points {
        out.point(11, *point);
    }
}

fn insert(insert: &Insert, out: &mut Transcript) {
    begin(out, "INSERT", &insert.common)
        .text(2, &insert.block_name)
        .point(10, insert.insert_point)
        .point(210, insert.normal);
    out.real(41, insert.x_scale()).real(42, insert.y_scale()).real(50, insert.rotation.to_degrees());
    out.whole(70, insert.column_count)
        .whole(71, insert.row_count)
        .real(44, insert.column_spacing)
        .real(45, insert.row_spacing);
    for own in &insert.attributes {
        attribute(own, out);
    }
}

fn dimension(dimension: &Dimension, out: &mut Transcript) {
    match dimension {
        Dimension::Linear(own) => {
            out.whole(70, ROTATED).text(2, &own.base.block_name).real(50, own.rotation.to_degrees());
            out.point(13, own.first_point).point(14, own.second_point);
        }
        Dimension::Aligned(own) => {
            out.whole(70, ALIGNED).text(2, &own.base.block_name).point(13, own.first_point).point(14, own.second_point);
        }
        _ => {}
    }
}

fn attribute(text: &AttributeEntity, out: &mut Transcript) {
    begin(out, "ATTRIB", &text.common).text(1, &text.value).real(40, text.height).real(50, text.rotation.to_degrees());
    out.point(10, text.insertion_point).point(11, text.alignment_point).point(210, text.normal);
    out.whole(72, text.horizontal_alignment as i16)
        .whole(74, text.vertical_alignment as i16)
        .whole(70, text.flags.invisible);
}
