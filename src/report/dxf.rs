//! A picture as DXF R12, which every CAD and CAM program reads.

use std::collections::BTreeMap;

use dxf::entities::{Circle, Entity, EntityType, ModelPoint, Polyline, Text, Vertex};
use dxf::enums::{AcadVersion, HorizontalTextJustification, VerticalTextJustification};
use dxf::tables::Layer;
use dxf::{Color, Drawing};

use super::picture::{Form, Ink, Picture};
use crate::geometry::{self, Contour, Point};
use crate::text::msg;
use crate::{Error, Result};

pub(super) fn write(picture: &Picture) -> Result<Vec<u8>> {
    let mut drawing = Drawing::new();
    drawing.header.version = AcadVersion::R12;
    drawing.header.minimum_drawing_extents = point(picture.bounds.min);
    drawing.header.maximum_drawing_extents = point(picture.bounds.max);
    let mut entities = Vec::new();
    for figure in &picture.figures {
        let (layer, colour) = (figure.ink.layer(), colour(figure.ink));
        match &figure.form {
            Form::Area(shape, pose) => {
                for (number, contour) in shape.contours().iter().enumerate() {
                    let is_hole = number > 0 && matches!(figure.ink, Ink::Part(_));
                    entities.push((
                        if is_hole { "HOLES" } else { layer },
                        colour,
                        closed(&mut drawing, &contour.posed(pose)),
                    ));
                }
            }
            Form::Line(curve) => entities.push((layer, colour, polyline(&mut drawing, &curve.0, false))),
            Form::Spot(at) => entities.push((layer, colour, EntityType::ModelPoint(ModelPoint::new(point(*at))))),
            Form::Arrow { .. } => {}
        }
    }
    for label in picture.labels.iter().filter(|label| label.room > 0.0) {
        let text = Text {
            location: point(label.at),
            second_alignment_point: point(label.at),
            horizontal_text_justification: HorizontalTextJustification::Center,
            vertical_text_justification: VerticalTextJustification::Middle,
            text_height: label.room.clamp(1.0, 40.0),
            value: label.text.clone(),
            ..Text::default()
        };
        entities.push(("TEXT", 8, EntityType::Text(text)));
    }
    for (name, colour) in entities.iter().map(|(name, colour, _)| (*name, *colour)).collect::<BTreeMap<_, _>>() {
        drawing.add_layer(Layer { name: name.to_owned(), color: Color::from_index(colour), ..Layer::default() });
    }
    for (layer, _, specific) in entities {
        let mut entity = Entity::new(specific);
        layer.clone_into(&mut entity.common.layer);
        drawing.add_entity(entity);
    }
    let mut bytes = Vec::new();
    drawing.save(&mut bytes).map_err(|error| Error::system(msg!("verbatim", text = error.to_string())))?;
    Ok(bytes)
}

fn closed(drawing: &mut Drawing, contour: &Contour) -> EntityType {
    match (contour.vertices(), contour.edge(0).arc()) {
        ([one, other], Some(arc)) if (one.bulge * other.bulge - 1.0).abs() < 1e-9 => {
            EntityType::Circle(Circle::new(point(arc.centre), arc.radius))
        }
        (vertices, _) => polyline(drawing, vertices, true),
    }
}

fn polyline(drawing: &mut Drawing, vertices: &[geometry::Vertex], is_closed: bool) -> EntityType {
    let mut polyline = Polyline::default();
    polyline.set_is_closed(is_closed);
    for vertex in vertices {
        polyline.add_vertex(drawing, Vertex { bulge: vertex.bulge, ..Vertex::new(point(vertex.point)) });
    }
    EntityType::Polyline(polyline)
}

fn point(at: Point) -> dxf::Point {
    dxf::Point::new(at.x, at.y, 0.0)
}

/// An index into the standard palette.
fn colour(ink: Ink) -> u8 {
    match ink {
        Ink::Part(_) => 7,
        Ink::Mark | Ink::Marked | Ink::Bevel | Ink::Drill => 2,
        Ink::Cut | Ink::Lead | Ink::Crop => 4,
        Ink::Pierce | Ink::Tab | Ink::Warning => 1,
        _ => 8,
    }
}
