//! The published JSON Schemas, derived from the model. A test holds the files to it, and writes them anew with
//! `RASKROY_REBUILD=1 cargo test --lib schemas`.

use std::collections::BTreeMap;
use std::path::Path;

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::DrawingOptions;
use super::part_source::SHAPE_FIELDS;
use crate::model::*;
use crate::split::Split;
use crate::text::{Language, Message};

/// The described figures of each struct, by the name of its schema.
fn fields() -> Vec<(&'static str, Vec<Field>)> {
    macro_rules! of_each {
        ($($owner:ident)*) => {
            vec![$((stringify!($owner), $owner::FIGURES.iter().map(|figure| figure.field).collect())),*]
        };
    }
    of_each!(
        Job Material Thermal Part Bevel Stock ContourEdit Cutting Table Costs CutChart Tabs Torches Technology MachineRules Timing
        Leads Marking EdgeMargins KeepOut Seaming Rates Sawing Slitting Shearing Die BridgeRow ToleranceRow
    )
}

/// A job's file, with `results` added for a plan's.
fn schema(title: &str, results: impl FnOnce(&mut schemars::SchemaGenerator) -> Value) -> Value {
    let mut generator = SchemaSettings::draft2020_12().for_deserialize().into_generator();
    let results = results(&mut generator);
    let mut schema = generator.into_root_schema_for::<Job>().to_value();
    schema["title"] = title.into();
    extend(&mut schema["properties"], json!({"$schema": {"type": "string"}, "format": {"const": FORMAT}}));
    extend(&mut schema["properties"], results);
    // These are read by code of their own, which the derived schemas do not see.
    schema["$defs"]["Quantity"] = json!({"anyOf": [{"type": "integer", "minimum": 0}, {"const": "fill"}]});
    extend(&mut schema["$defs"]["Vertex"], json!({"minItems": 2, "maxItems": 3}));
    extend(&mut schema["$defs"]["Shape"], json!({"minItems": 1}));
    for (name, fields) in fields() {
        // A plan has no figures of a split.
        let owner = if name == "Job" { Some(&mut schema) } else { schema["$defs"].get_mut(name) };
        let Some(owner) = owner else { continue };
        for field in fields.iter().filter(|field| !field.is_switch) {
            let least = if field.is_off_at_zero { 0.0 } else { field.least };
            extend(&mut owner["properties"][field.key], json!({"minimum": least, "maximum": field.most}));
        }
    }
    schema
}

fn extend(object: &mut Value, more: Value) {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
}

/// In a job a part may give its shape in any of several ways, and say how its drawing is to be read.
fn job_schema() -> Value {
    let mut of_drawing = Value::Null;
    let mut split = Value::Null;
    let mut schema = schema("Raskroy job", |generator| {
        of_drawing = <DrawingOptions as schemars::JsonSchema>::json_schema(generator).to_value();
        split = generator.subschema_for::<Split>().to_value();
        json!({"kits": {"description": "Every quantity is multiplied by it.", "type": "integer", "minimum": 1}})
    });
    let size = json!({"type": "number", "minimum": Field::size().least, "maximum": Field::size().most});
    let shapes = json!({
        "drawing": {"description": "A drawing of any format, relative to the job file.", "type": "string"},
        "dxf": {"description": "The same as `drawing`.", "type": "string"},
        "rect": {"type": "array", "items": size, "minItems": 2, "maxItems": 2},
        "circle": size,
        "length": size,
        "width": size,
        "points": {"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"]}, "minItems": 2, "maxItems": 8}},
        "split": split,
        "pick": {"type": "array", "items": {"type": "integer", "minimum": 1}},
    });
    let part = &mut schema["$defs"]["Part"];
    extend(&mut part["properties"], shapes);
    extend(&mut part["properties"], of_drawing["properties"].take());
    assert!(SHAPE_FIELDS.iter().all(|name| part["properties"].get(name).is_some()));
    part["required"] = json!(["id"]);
    part["oneOf"] = SHAPE_FIELDS.iter().map(|name| json!({"required": [name]})).collect();
    schema
}

fn plan_schema() -> Value {
    let mut schema = schema("Raskroy plan", |generator| {
        json!({
            "layouts": generator.subschema_for::<Vec<Layout>>(),
            "unplaced": generator.subschema_for::<BTreeMap<String, u32>>(),
            "reasons": generator.subschema_for::<BTreeMap<String, Message>>(),
            "warnings": generator.subschema_for::<Vec<Message>>(),
            "totals": generator.subschema_for::<Totals>(),
            "variants": {
                "description": "Other nests that the window keeps for comparison, each a whole plan, by its number.",
                "type": "object",
                "additionalProperties": {"$ref": "#"},
            },
        })
    });
    schema["description"] = "A job with its layouts. It is complete in itself.".into();
    schema["required"] = json!(["parts", "stock", "layouts"]);
    schema
}

#[test]
fn the_published_schemas_are_those_of_the_model() {
    for (name, schema) in [("job", job_schema()), ("plan", plan_schema())] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/schemas/{name}.schema.json"));
        if std::env::var_os("RASKROY_REBUILD").is_some() {
            std::fs::write(&path, format!("{schema:#}\n")).unwrap();
        }
        let published: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(published == schema, "{name} is stale: run RASKROY_REBUILD=1 cargo test --lib schemas");
    }
}

#[test]
fn the_plans_schema_names_every_field_that_a_plan_writes() {
    let mut plan = Plan::default();
    plan.reasons.insert("pad".to_owned(), Message::new("unplaced-no-stock"));
    plan.warnings.push(Message::new("route-not-saved"));
    let written: BTreeMap<String, Value> = serde_json::from_str(&plan.to_json()).unwrap();
    let schema = plan_schema();
    assert!(written.keys().all(|key| schema["properties"].get(key).is_some()), "{written:?}");
}

#[test]
fn every_caption_and_hint_of_a_field_is_in_the_catalogue() {
    for field in fields().into_iter().flat_map(|(_, fields)| fields) {
        for words in [field.caption()].into_iter().chain(field.hint()) {
            assert_ne!(words.to_text(Language::English), words.key(), "{}", field.key);
        }
    }
}
