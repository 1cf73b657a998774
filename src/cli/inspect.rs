//! `raskroy inspect`: what a drawing holds.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use serde_json::{Value, json};

use super::run::shop_for_reference;
use super::{Context, Outcome, numbers, path_argument, print};
use crate::Result;
use crate::import::particulars::Particulars;
use crate::import::{Drawing, DrawingOptions, KFactors, Reading, clues};
use crate::json::typed;
use crate::model::{Bend, Part};
use crate::number::Unit;
use crate::shop::Shop;
use crate::text::{Language, Message, msg, tr};

const ROLES: [&str; 3] = ["cut", "mark", "ignore"];

pub(super) fn command(language: Language) -> Command {
    let flag = |name: &'static str, help: String| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help);
    let layers =
        |role: &'static str, help| Arg::new(role).long(role).value_name("LAYER").action(ArgAction::Append).help(help);
    let figure = |name: &'static str, value_name: &'static str, help: String| {
        let unit = Unit::named(value_name).unwrap_or(Unit::Bare);
        Arg::new(name).long(name).value_name(value_name).value_parser(numbers::any(unit)).help(help)
    };
    Command::new("inspect")
        .about(tr!(language, "inspect-about"))
        .arg(path_argument("drawing", "FILE").required(true))
        .arg(flag("json", tr!(language, "inspect-json")))
        .arg(Arg::new("units").long("units").value_name("mm|cm|m|inch|foot").help(tr!(language, "inspect-units")))
        .arg(figure("tolerance", "MM", tr!(language, "inspect-tolerance")))
        .arg(figure("scale", "N", tr!(language, "inspect-scale")))
        .arg(figure("longest-side", "MM", tr!(language, "inspect-longest-side")))
        .arg(figure("program-kerf", "MM", tr!(language, "inspect-program-kerf")))
        .arg(figure("k-factor", "K", tr!(language, "inspect-k-factor")))
        .arg(layers("cut", tr!(language, "inspect-cut")))
        .arg(layers("mark", tr!(language, "inspect-mark")))
        .arg(layers("ignore", tr!(language, "inspect-ignore")))
        .arg(flag("join-overlaps", tr!(language, "remedy-join-overlaps")))
        .arg(flag("discard-frame", tr!(language, "remedy-discard-frame")))
        .arg(flag("mark-open-lines", tr!(language, "remedy-mark-open-lines")))
}

pub(super) fn execute(matches: &ArgMatches, context: &Context) -> Result<Outcome> {
    let path: PathBuf = matches.get_one("drawing").cloned().unwrap_or_default();
    let options = options(matches)?;
    // Looking at a drawing makes no database.
    let has_shop = context.database.is_some() || Shop::has_default();
    let k_factors =
        if has_shop { shop_for_reference(context)?.reading_tables()?.k_factors } else { KFactors::default() };
    let drawing = Drawing::open(&path)?.bent_by(&k_factors);
    let mut reading = drawing.read_strictly(&options).map_err(|error| error.in_file(&path))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let parts = reading.to_parts(&stem);
    let of_name = clues::of_name(&stem);
    for part in &mut reading.parts {
        part.particulars = part.particulars.clone().in_file_named(&of_name);
    }
    let describe = if matches.get_flag("json") { as_json } else { as_text };
    print(&describe(&reading, &parts, context.language))?;
    Ok(Outcome::Done)
}

fn options(matches: &ArgMatches) -> Result<DrawingOptions> {
    let mut options = DrawingOptions {
        units: typed(json!(matches.get_one::<String>("units")), "--units")?,
        join_overlaps: matches.get_flag("join-overlaps"),
        discard_frame: matches.get_flag("discard-frame"),
        mark_open_lines: matches.get_flag("mark-open-lines"),
        scale: matches.get_one("scale").copied(),
        longest_side: matches.get_one("longest-side").copied(),
        program_kerf: matches.get_one("program-kerf").copied(),
        k_factor: matches.get_one("k-factor").copied(),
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
    let parts = parts.iter().zip(&reading.parts).map(|(part, drawn)| part_as_json(part, &drawn.particulars));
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

fn part_as_json(part: &Part, Particulars { thickness, quantity, grade, section, .. }: &Particulars) -> Value {
    let mut fields = json!({"id": part.id, "contours": part.shape, "marks": part.marks});
    let facts = [
        thickness.as_ref().map(|fact| ("thickness", json!(fact.value), fact.source)),
        quantity.as_ref().map(|fact| ("quantity", json!(fact.value), fact.source)),
        grade.as_ref().map(|fact| ("grade", json!(fact.value), fact.source)),
    ];
    for (name, value, source) in facts.into_iter().flatten() {
        fields[name] = value;
        fields["sources"][name] = json!(source);
    }
    if let Some(section) = section {
        fields["section"] = json!(section);
        fields["length"] = json!(part.length());
    }
    if !part.bends.is_empty() {
        fields["bends"] = json!(part.bends);
    }
    if !part.texts.is_empty() {
        fields["texts"] = json!(part.texts);
    }
    fields
}

/// The part's name and what is known of it, on a line of its own. There is none where nothing is known.
fn particulars_as_text(part: &Part, known: &Particulars, language: Language) -> Option<String> {
    let facts = [
        known.section.as_ref().map(|section| msg!("inspect-section", value = section)),
        known
            .thickness
            .as_ref()
            .map(|fact| msg!("inspect-thickness", value = fact.value, source = fact.source.label())),
        known.quantity.as_ref().map(|fact| msg!("inspect-quantity", value = fact.value, source = fact.source.label())),
        known.grade.as_ref().map(|fact| msg!("inspect-grade", value = &fact.value, source = fact.source.label())),
    ];
    Some(format!("  {}: {}", part.id, Message::list(facts.into_iter().flatten())?.to_text(language)))
}

fn as_text(reading: &Reading, parts: &[Part], language: Language) -> String {
    let mut lines = vec![tr!(language, "inspect-summary", count = parts.len(), units = reading.units.label())];
    for (number, part) in parts.iter().enumerate() {
        let shape = &part.shape;
        let size = part.shape.bounds().size();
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
        lines.extend(particulars_as_text(part, &reading.parts[number].particulars, language));
        if !part.bends.is_empty() {
            let signs: Vec<String> = part.bends.iter().map(Bend::sign).collect();
            lines.push(format!("  {}", tr!(language, "inspect-bends", bends = signs.join(", "))));
        }
    }
    lines.extend(reading.layers.iter().map(|layer| {
        tr!(language, "inspect-layer", layer = &layer.name, role = layer.role.label(), count = layer.curves)
    }));
    lines.extend(reading.faults.iter().map(|fault| tr!(language, "inspect-warning", text = fault.message.clone())));
    lines.join("\n")
}
