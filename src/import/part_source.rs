//! The ways in which a job gives a part's shape, each turned into contours.

use std::path::Path;

use serde_json::{Map, Value};

use super::json;
use crate::geometry::Shape;
use crate::model::Part;
use crate::model::validate::size;
use crate::text::{Message, msg};
use crate::{Error, Result};

const SHAPE_FIELDS: [&str; 4] = ["dxf", "rect", "circle", "contours"];

/// The parts that one entry of a job's `parts` stands for: several, where it names a drawing that holds several.
pub(super) fn resolve(
    mut fields: Map<String, Value>,
    path: &str,
    _folder: &Path,
    _warnings: &mut Vec<Message>,
) -> Result<Vec<Part>> {
    let given: Vec<&str> = SHAPE_FIELDS.into_iter().filter(|name| fields.contains_key(*name)).collect();
    let [source] = given[..] else {
        let misspelt = fields
            .keys()
            .map(|name| json::unknown_field(name, &SHAPE_FIELDS))
            .find(|hint| hint.key() == "json-misspelt-field");
        let cause = misspelt
            .filter(|_| given.is_empty())
            .unwrap_or_else(|| msg!("part-needs-one-shape", fields = SHAPE_FIELDS.join(", ")));
        return Err(Error::input(cause).at_field(path));
    };
    let (value, field) = (fields.shift_remove(source).unwrap_or_default(), format!("{path}.{source}"));
    let shape = match source {
        "rect" => {
            let [length, width] = json::typed(value, &field)?;
            size(length, &field).and(size(width, &field))?;
            Shape::rectangle(length, width)
        }
        "circle" => {
            let diameter = json::typed(value, &field)?;
            size(diameter, &field)?;
            Shape::disc(diameter)
        }
        _ => json::typed(value, &field)?,
    };
    Ok(vec![with_shape(fields, shape, path)?])
}

/// The part that has this shape and the entry's other fields.
fn with_shape(mut fields: Map<String, Value>, shape: Shape, path: &str) -> Result<Part> {
    fields.insert("contours".to_owned(), serde_json::json!([[]]));
    Ok(Part { shape, ..json::typed(Value::Object(fields), path)? })
}
