//! The ways in which a job gives a part's shape, each turned into contours.

use std::path::Path;

use serde_json::{Map, Value};

use super::{Drawing, DrawingOptions, json, point_table};
use crate::geometry::Shape;
use crate::model::validate::{size, within};
use crate::model::{Part, Quantity};
use crate::text::{Message, msg};
use crate::{Error, Result, limits};

pub(super) const SHAPE_FIELDS: [&str; 7] = ["dxf", "rect", "circle", "contours", "points", "length", "width"];

/// The parts that one entry of a job's `parts` stands for: several, where it names a drawing that holds several.
pub(super) fn resolve(
    mut fields: Map<String, Value>,
    path: &str,
    folder: &Path,
    warnings: &mut Vec<Message>,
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
        "dxf" => {
            let name: String = json::typed(value, &field)?;
            return from_drawing(fields, &name, path, folder, warnings);
        }
        "rect" => {
            let [length, width] = json::typed(value, &field)?;
            size(length, &field).and(size(width, &field))?;
            Shape::rectangle(length, width)
        }
        "length" | "width" => {
            let side = json::typed(value, &field)?;
            size(side, &field)?;
            if source == "length" { Part::bar("", side, Quantity::Fill) } else { Part::strip("", side, Quantity::Fill) }
                .shape
        }
        "points" => {
            point_table::shape(&json::typed::<Vec<_>>(value, &field)?).map_err(|error| error.at_field(&field))?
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

fn from_drawing(
    mut fields: Map<String, Value>,
    name: &str,
    path: &str,
    folder: &Path,
    warnings: &mut Vec<Message>,
) -> Result<Vec<Part>> {
    let given = DrawingOptions::FIELDS.into_iter().filter_map(|field| fields.shift_remove_entry(field));
    let options: DrawingOptions = json::typed(Value::Object(given.collect()), path)?;
    within(options.tolerance, 0.0, limits::JOIN_TOLERANCE, &format!("{path}.tolerance"))?;
    let pick_field = format!("{path}.pick");
    let pick: Option<Vec<usize>> = json::typed(fields.shift_remove("pick").unwrap_or_default(), &pick_field)?;
    let known: Vec<&str> = DrawingOptions::FIELDS.into_iter().chain(["pick"]).collect();
    let mut hints = fields.keys().filter(|key| key.len() > 3).map(|key| json::unknown_field(key, &known));
    let entry = with_shape(fields.clone(), Shape::disc(1.0), path).map_err(|error| {
        let misspelt = hints.find(|hint| hint.key() == "json-misspelt-field");
        misspelt.map_or(error, |hint| Error::input(hint).at_field(path))
    })?;
    // A job written on Windows opens elsewhere too.
    let file = folder.join(name.replace('\\', "/"));
    let reading = Drawing::open(&file)?.read_strictly(&options).map_err(|error| error.in_file(&file))?;
    let said = reading.warnings(name).into_iter().filter(|warning| !warnings.contains(warning));
    warnings.extend(said.collect::<Vec<_>>());
    let mut parts = reading.to_parts_of_file(&entry.id, name);
    if let Some(numbers) = pick {
        parts = picked(&parts, &numbers).map_err(|cause| Error::input(cause).at_field(pick_field))?;
    }
    if let [only] = &mut parts[..] {
        only.id.clone_from(&entry.id);
    }
    let ordered = |Part { id, shape, marks, texts, faults, .. }| Part {
        id,
        shape,
        faults,
        marks: [marks, entry.marks.clone()].concat(),
        texts: [texts, entry.texts.clone()].concat(),
        ..entry.clone()
    };
    Ok(parts.into_iter().map(ordered).collect())
}

/// The numbers count from 1, as `raskroy inspect` shows them.
fn picked(parts: &[Part], numbers: &[usize]) -> Result<Vec<Part>, Message> {
    if numbers.is_empty() {
        return Err(msg!("drawing-pick-empty"));
    }
    let part = |&number: &usize| {
        let found = parts.get(number.wrapping_sub(1)).cloned();
        found.ok_or_else(|| msg!("drawing-no-such-part", number = number, count = parts.len()))
    };
    numbers.iter().map(part).collect()
}

/// The part that has this shape and the entry's other fields.
fn with_shape(mut fields: Map<String, Value>, shape: Shape, path: &str) -> Result<Part> {
    fields.insert("contours".to_owned(), serde_json::json!([[]]));
    Ok(Part { shape, ..json::typed(Value::Object(fields), path)? })
}
