//! The ways in which a job gives a part's shape, each turned into contours.

use std::path::Path;

use serde_json::{Map, Value};

use super::particulars::Particulars;
use super::{Drawing, DrawingOptions, ReadingTables, point_table};
use crate::geometry::Shape;
use crate::model::validate::size;
use crate::model::{Kind, Material, Part, Quantity};
use crate::setup::{Fit, is_same_section, is_same_thickness};
use crate::text::{Message, Origin, Warning, msg};
use crate::{Error, Result, json};

pub(super) const SHAPE_FIELDS: [&str; 8] =
    ["drawing", "dxf", "rect", "circle", "contours", "points", "length", "width"];

/// What a job's drawings are read with, and held against.
pub(super) struct Sources<'a> {
    pub folder: &'a Path,
    pub tables: &'a ReadingTables,
    pub kind: Kind,
    pub material: &'a Material,
}

/// A part of a drawing, with what its file states of it.
#[derive(Clone)]
struct Found<'a> {
    part: Part,
    stated: &'a Particulars,
}

impl Sources<'_> {
    /// The parts that one entry of a job's `parts` stands for: several, where it names a drawing that holds several.
    pub fn resolve(
        &self,
        mut fields: Map<String, Value>,
        path: &str,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Part>> {
        let given: Vec<&str> = SHAPE_FIELDS.into_iter().filter(|name| fields.contains_key(*name)).collect();
        let [source] = given[..] else {
            let cause = match fields.keys().find_map(|name| json::misspelt_field(name, &SHAPE_FIELDS)) {
                Some(misspelt) if given.is_empty() => misspelt,
                _ => msg!("part-needs-one-shape", fields = SHAPE_FIELDS.join(", ")),
            };
            return Err(Error::input(cause).at_field(path));
        };
        let value = fields.shift_remove(source).unwrap_or_default();
        let field = format!("{path}.{source}");
        let shape = match source {
            "drawing" | "dxf" => {
                let name: String = json::typed(value, &field)?;
                return self.drawn(fields, &name, path, warnings);
            }
            "rect" => {
                let [length, width] = json::typed(value, &field)?;
                size(length, &field).and(size(width, &field))?;
                Shape::rectangle(length, width)
            }
            "length" | "width" => {
                let side = json::typed(value, &field)?;
                size(side, &field)?;
                if source == "length" {
                    Part::bar("", side, Quantity::Fill)
                } else {
                    Part::strip("", side, Quantity::Fill)
                }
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

    fn drawn(
        &self,
        mut fields: Map<String, Value>,
        name: &str,
        path: &str,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Part>> {
        let given = DrawingOptions::FIELDS.into_iter().filter_map(|field| fields.shift_remove_entry(field));
        let options: DrawingOptions = json::typed(Value::Object(given.collect()), path)?;
        options.validate(&format!("{path}."))?;
        let pick_field = format!("{path}.pick");
        let pick: Option<Vec<usize>> = json::typed(fields.shift_remove("pick").unwrap_or_default(), &pick_field)?;
        let known: Vec<&str> = DrawingOptions::FIELDS.into_iter().chain(["pick"]).collect();
        let entry = with_shape(fields.clone(), Shape::disc(1.0), path).map_err(|error| {
            let misspelt = fields.keys().filter(|key| key.len() > 3).find_map(|key| json::misspelt_field(key, &known));
            misspelt.map_or(error, |hint| Error::input(hint).at_field(path))
        })?;
        // A job written on Windows opens elsewhere too.
        let file = self.folder.join(name.replace('\\', "/"));
        let drawing = Drawing::open(&file)?.bent_by(&self.tables.k_factors);
        let reading = drawing.read_strictly(&options).map_err(|error| error.in_file(&file))?;
        let parts = reading.to_parts_of_file(&entry.id, name).into_iter().zip(&reading.parts);
        let mut found: Vec<Found> = parts.map(|(part, drawn)| Found { part, stated: &drawn.particulars }).collect();
        let mut said = reading.warnings(name);
        let in_file = |text: Message| msg!("drawing-warning", file = name, text = text);
        if let Some(numbers) = pick {
            found = picked(&found, &numbers).map_err(|cause| Error::input(cause).at_field(pick_field))?;
        } else if found.iter().any(|own| self.other_thickness(own).is_none()) {
            // An assembly holds plates for several jobs.
            let others = found.extract_if(.., |own| self.other_thickness(own).is_some());
            let left_out = |own: Found| {
                msg!("drawing-other-job", part = own.part.id, thickness = own.stated.thickness().unwrap_or_default())
            };
            said.extend(others.map(left_out).map(in_file));
        }
        if let [only] = &mut found[..] {
            only.part.id.clone_from(&entry.id);
        }
        let source = Some(options.source(&file));
        let mut parts = Vec::new();
        for own in found {
            let doubts = self.mismatches(&own).map_err(|cause| Error::input(cause).in_file(&file))?;
            let Found {
                part: Part { id, shape, marks, bends, texts, mut faults, quantity, mitres, section, .. },
                stated,
            } = own;
            faults.extend(doubts.into_iter().map(in_file));
            let quantity = match entry.quantity {
                _ if !fields.contains_key("quantity") => quantity,
                Quantity::Count(asked) => Quantity::Count(stated.quantity_for(asked)),
                Quantity::Fill => Quantity::Fill,
            };
            let marks = [marks, entry.marks.clone()].concat();
            let bends = [bends, entry.bends.clone()].concat();
            let texts = [texts, entry.texts.clone()].concat();
            parts.push(Part {
                id,
                quantity,
                shape,
                marks,
                bends,
                texts,
                faults,
                mitres: if fields.contains_key("mitres") { entry.mitres } else { mitres },
                section: entry.section.or(section),
                source: source.clone(),
                ..entry.clone()
            });
        }
        // The faults that parts carry come first, so that each goes with its part.
        let of_parts = parts.iter().flat_map(Part::warnings);
        let of_file = said.into_iter().map(|text| Warning::decision(Origin::Intake, text));
        warnings.extend(Warning::distinct(of_parts.chain(of_file)));
        Ok(parts)
    }

    /// The thickness that a part's file states, if that is not the job's.
    fn other_thickness(&self, found: &Found) -> Option<f64> {
        let stated = found.stated.thickness.as_ref().filter(|fact| fact.source.is_certain())?.value;
        (self.material.thickness > 0.0 && !is_same_thickness(stated, self.material.thickness)).then_some(stated)
    }

    /// Where the file and the job differ in material. A bar cannot be cut from a sheet at all.
    fn mismatches(&self, found: &Found) -> Result<Vec<Message>, Message> {
        let id = &found.part.id;
        let stated = found.stated;
        if let Some(section) = &stated.section
            && !self.kind.cuts_bars()
        {
            return Err(msg!("drawing-is-bar", part = id, section = section));
        }
        let mut doubts = Vec::new();
        if let Some(own) = self.other_thickness(found) {
            doubts.push(msg!("drawing-other-thickness", part = id, own = own, job = self.material.thickness));
        }
        let grade = &self.material.grade;
        if let Some(own) = stated.grade.as_ref().filter(|fact| fact.source.is_certain())
            && !grade.is_empty()
            && self.tables.grades.fit(&own.value, grade) != Fit::Sure
        {
            doubts.push(msg!("drawing-other-material", part = id, own = &own.value, job = grade));
        }
        if let (Some(own), Some(section)) = (&stated.section, &self.material.section)
            && !section.is_empty()
            && !is_same_section(own, section)
        {
            doubts.push(msg!("drawing-other-material", part = id, own = own, job = section));
        }
        Ok(doubts)
    }
}

/// The numbers count from 1, as `raskroy inspect` shows them.
fn picked<T: Clone>(parts: &[T], numbers: &[usize]) -> Result<Vec<T>, Message> {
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
