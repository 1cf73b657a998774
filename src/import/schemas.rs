//! Holds the published JSON Schemas to the model: each must name exactly the fields and choices that the reader takes.

use std::collections::BTreeSet;

use serde::de::{DeserializeOwned, Error as _, Visitor, value};
use serde_json::Value;

use super::part_source::SHAPE_FIELDS;
use super::{CurveRole, DrawingOptions, LayerRole, Units};
use crate::model::*;

/// Learns a type's fields or choices from the first thing that serde asks of it.
struct Probe<'a>(&'a mut &'static [&'static str]);

impl<'de> serde::Deserializer<'de> for Probe<'_> {
    type Error = value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(value::Error::custom("only the names are wanted"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        *self.0 = names;
        self.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        self.deserialize_struct(name, names, visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct newtype_struct
        seq tuple tuple_struct map identifier ignored_any
    }
}

fn names<T: DeserializeOwned>() -> Vec<&'static str> {
    let mut names: &[&str] = &[];
    assert!(T::deserialize(Probe(&mut names)).is_err());
    names.to_vec()
}

fn assert_names(schema: &Value, wanted: &[&str], place: &str) {
    let fields = schema["properties"].as_object().into_iter().flat_map(|fields| fields.keys().map(String::as_str));
    let choices = schema["enum"].as_array().into_iter().flatten().filter_map(Value::as_str);
    assert_eq!(fields.chain(choices).collect::<BTreeSet<_>>(), wanted.iter().copied().collect(), "{place} is stale");
}

#[test]
fn the_published_schemas_name_what_the_reader_takes() {
    macro_rules! of_each {
        ($($type:ident)*) => { [$((stringify!($type), names::<$type>())),*] };
    }
    let known = of_each!(
        Bevel BridgeRow ContourEdit ContourRef Costs CurveRole Cut CutChart Cutting Die DieKind Direction Inscription Kind LayerRole Layout
        LeadShape MachineRules Material MaterialGroup Merit Move Part Placement Process Proof Remnant RemnantMark Remnants Role Route Rules Sawing Scheme
        Shearing Slitting Stock Strip Stroke Tab Tabs Technology ToleranceRow Tool Torches Totals Units WeakEnd Zone
        Cooling HeatFigures Thermal
    );
    let results = ["layouts", "unplaced", "reasons", "warnings", "totals", "variants"];
    let sources = [&SHAPE_FIELDS[..], &names::<DrawingOptions>(), &["pick"]].concat();
    for (text, of_file, of_part) in [
        (include_str!("../../docs/schemas/job.schema.json"), &[][..], &sources[..]),
        (include_str!("../../docs/schemas/plan.schema.json"), &results[..], &[][..]),
    ] {
        let schema: Value = serde_json::from_str(text).unwrap();
        assert_names(&schema, &[&names::<Job>()[..], of_file, &["format", "$schema"]].concat(), "the top level");
        for (name, fields) in known.iter().filter(|(name, _)| schema["$defs"].get(name).is_some()) {
            assert_names(
                &schema["$defs"][name],
                &[&fields[..], if *name == "Part" { of_part } else { &[] }].concat(),
                name,
            );
        }
    }
}
