//! `raskroy inspect`: what a drawing holds.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use serde_json::{Value, json};

use super::{Context, Outcome, path_argument, print};
use crate::Result;
use crate::import::{Drawing, DrawingOptions, Reading, json::typed};
use crate::model::Part;
use crate::text::{Language, tr};

const ROLES: [&str; 3] = ["cut", "mark", "ignore"];

pub(super) fn command(language: Language) -> Command {
    let flag = |name: &'static str, help: String| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help);
    let layers =
        |role: &'static str, help| Arg::new(role).long(role).value_name("LAYER").action(ArgAction::Append).help(help);
    Command::new("inspect")
        .about(tr!(language, "inspect-about"))
        .arg(path_argument("drawing", "FILE.dxf").required(true))
        .arg(flag("json", tr!(language, "inspect-json")))
        .arg(Arg::new("units").long("units").value_name("mm|cm|m|inch").help(tr!(language, "inspect-units")))
        .arg(
            Arg::new("tolerance")
                .long("tolerance")
                .value_name("MM")
                .value_parser(value_parser!(f64))
                .help(tr!(language, "inspect-tolerance")),
        )
        .arg(layers("cut", tr!(language, "inspect-cut")))
        .arg(layers("mark", tr!(language, "inspect-mark")))
        .arg(layers("ignore", tr!(language, "inspect-ignore")))
        .arg(flag("discard-frame", tr!(language, "remedy-discard-frame")))
        .arg(flag("mark-open-lines", tr!(language, "remedy-mark-open-lines")))
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let path: PathBuf = matches.get_one("drawing").cloned().unwrap_or_default();
    let options = options(matches)?;
    let reading = Drawing::open(&path)?.read_strictly(&options).map_err(|error| error.in_file(&path))?;
    let parts = reading.to_parts(&path.file_stem().unwrap_or_default().to_string_lossy());
    let describe = if matches.get_flag("json") { as_json } else { as_text };
    print(&describe(&reading, &parts, context.language))?;
    Ok(Outcome::Done)
}

fn options(matches: &ArgMatches) -> Result<DrawingOptions> {
    let mut options = DrawingOptions {
        units: typed(json!(matches.get_one::<String>("units")), "--units")?,
        discard_frame: matches.get_flag("discard-frame"),
        mark_open_lines: matches.get_flag("mark-open-lines"),
        ..DrawingOptions::default()
    };
    options.tolerance = matches.get_one("tolerance").copied().unwrap_or(options.tolerance);
    for role in ROLES {
        for layer in matches.get_many::<String>(role).into_iter().flatten() {
            options.layers.insert(layer.clone(), typed(role.into(), "")?);
        }
    }
    Ok(options)
}

fn as_json(reading: &Reading, parts: &[Part], language: Language) -> String {
    let parts = parts.iter().map(|part| json!({"id": part.id, "contours": part.shape, "marks": part.marks}));
    let layers =
        reading.layers.iter().map(|layer| json!({"name": layer.name, "role": layer.role, "curves": layer.curves}));
    let faults = reading.faults.iter();
    json!({
        "parts": parts.collect::<Value>(),
        "warnings": faults.clone().map(|fault| fault.message.to_text(language)).collect::<Value>(),
        "faults": faults.map(|fault| json!({"kind": fault.message.key(), "at": fault.at})).collect::<Value>(),
        "units": reading.units,
        "layers": layers.collect::<Value>(),
    })
    .to_string()
}

fn as_text(reading: &Reading, parts: &[Part], language: Language) -> String {
    let mut lines = vec![tr!(language, "inspect-summary", count = parts.len(), units = reading.units.label())];
    for (number, part) in parts.iter().enumerate() {
        let (shape, size) = (&part.shape, part.shape.bounds().size());
        lines.push(tr!(
            language,
            "inspect-part",
            number = number + 1,
            length = language.number(size.x, 2),
            width = language.number(size.y, 2),
            holes = shape.holes().len(),
            marks = part.marks.len(),
            area = language.number(shape.area(), 1),
            cut = language.number(shape.perimeter(), 1),
        ));
    }
    lines.extend(reading.layers.iter().map(|layer| {
        tr!(language, "inspect-layer", layer = &layer.name, role = layer.role.label(), count = layer.curves)
    }));
    lines.extend(reading.faults.iter().map(|fault| tr!(language, "inspect-warning", text = fault.message.clone())));
    lines.join("\n")
}
