//! The JSON Schemas of the job and the plan, made from the model so that they cannot fall behind it.

use std::path::Path;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::DrawingOptions;
use crate::model::{FORMAT, Job, Plan};

fn derived<T: JsonSchema>() -> Value {
    SchemaSettings::draft2020_12().into_generator().into_root_schema_for::<T>().to_value()
}

fn extend(object: &mut Value, more: &Value) {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
}

/// Adds what the reader handles by itself, and so the derived schema does not know.
fn of_file<T: JsonSchema>(title: &str) -> Value {
    let mut schema = derived::<T>();
    schema["title"] = title.into();
    let format = json!({"type": "integer", "minimum": 1, "maximum": FORMAT});
    extend(&mut schema["properties"], &json!({"format": format, "$schema": {"type": "string"}}));
    schema["$defs"]["Quantity"] = json!({"anyOf": [{"type": "integer", "minimum": 0}, {"const": "fill"}]});
    schema["$defs"]["Vertex"] = json!({"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 3});
    schema
}

/// A job may give a part's shape in several ways; a plan only by its contours.
fn job() -> Value {
    let (mut schema, drawing) = (of_file::<Job>("Raskroy job"), derived::<DrawingOptions>());
    let size = json!({"type": "number", "exclusiveMinimum": 0});
    let sources = json!({
        "dxf": {"type": "string", "description": "A drawing, relative to the job file."},
        "rect": {"type": "array", "items": size, "minItems": 2, "maxItems": 2},
        "circle": size,
        "length": size,
        "width": size,
        "points": {"type": "array", "items": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 5}},
    });
    extend(&mut schema["$defs"], &drawing["$defs"]);
    let part = &mut schema["$defs"]["Part"];
    let pick = json!({"pick": {"type": "array", "items": {"type": "integer", "minimum": 0}}});
    [&sources, &drawing["properties"], &pick].into_iter().for_each(|more| extend(&mut part["properties"], more));
    part["required"] = json!(["id"]);
    part["oneOf"] = super::part_source::SHAPE_FIELDS.iter().map(|field| json!({"required": [field]})).collect();
    schema
}

fn plan() -> Value {
    let mut schema = of_file::<Plan>("Raskroy plan");
    schema["required"] = json!(["parts", "stock", "layouts"]);
    schema
}

#[test]
fn the_published_schemas_are_those_of_the_model() {
    for (name, schema) in [("job", job()), ("plan", plan())] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/schemas/{name}.schema.json"));
        if std::env::var_os("RASKROY_REBUILD").is_some() {
            std::fs::write(&path, format!("{schema:#}\n")).unwrap();
        }
        let published: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(published == schema, "the {name} schema is stale: run RASKROY_REBUILD=1 cargo test --lib schemas");
    }
}
