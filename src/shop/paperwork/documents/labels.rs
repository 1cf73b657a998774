//! Labels to cut out: one for each bundle of a part's pieces, one for each remnant.

use std::collections::{BTreeMap, BTreeSet};

use super::booked::Booked;
use super::sketch;
use crate::model::Plan;
use crate::report::figures;
use crate::report::pdf::{Cell, Column, Document, Table};
use crate::report::picture::Picture;
use crate::shop::archive::plans::ArchivedPlan;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::{Connection, params, query};
use crate::shop::orders::batches::material_name;
use crate::shop::orders::queue::SheetCode;
use crate::shop::paperwork::norms::{self, Norm, Subject};
use crate::shop::store::stock::Lot;
use crate::shop::{Query, Register};
use crate::text::{Language, msg, tr};

/// A lot of more pieces gets this many labels.
const MOST_COPIES: i64 = 50;

struct Labels(Table);

impl Labels {
    fn new(language: Language) -> Self {
        let columns = [(String::new(), 22.0), (tr!(language, "column-designation"), 37.0), (String::new(), 35.0)];
        Self(Table::new(columns.into_iter().map(|(title, share)| Column::text(title, share)).collect()).across(2))
    }

    fn add(&mut self, picture: Picture, name: &str, code: Option<String>, lines: &[String]) {
        let lines: Vec<&str> = lines.iter().map(String::as_str).filter(|line| !line.is_empty()).collect();
        let name = match code {
            Some(code) => Cell::Coded { name: name.to_owned(), code },
            None => Cell::Bold(name.to_owned()),
        };
        self.0.row([Cell::Sketch(picture, 28.0), name, Cell::Text(lines.join("\n"))]);
    }

    /// `whose` is the line that names the order.
    fn add_part(&mut self, part: &Norm, pieces: i64, whose: String, origin: Origin, language: Language) {
        let drawn = part.drawn.as_ref();
        let lines = [
            part.item.as_ref().map(|item| item.name.clone()).unwrap_or_default(),
            material_name(&part.material),
            drawn.map(|drawn| sketch::size(&drawn.shape, &part.material, language)).unwrap_or_default(),
            tr!(language, "paper-pieces", count = pieces),
            whose,
            captioned(tr!(language, "column-heat"), origin.heat),
            captioned(tr!(language, "column-plan"), origin.plan),
        ];
        let picture = drawn.map(|drawn| sketch::plain(drawn, &part.material)).unwrap_or_default();
        self.add(picture, &part.designation, origin.code.map(SheetCode::digits), &lines);
    }
}

/// Of pieces that a booked plan cuts.
#[derive(Default)]
struct Origin<'a> {
    heat: &'a str,
    plan: &'a str,
    code: Option<SheetCode>,
}

fn captioned(caption: String, value: &str) -> String {
    if value.is_empty() { String::new() } else { format!("{caption}: {value}") }
}

fn of_order(order: &str, language: Language) -> String {
    if order.is_empty() { String::new() } else { tr!(language, "paper-of-order", order = order) }
}

pub(super) fn of_parts(
    database: &Connection,
    document: &mut Document,
    subject: Subject,
    parts: &[Norm],
    language: Language,
) -> Outcome<()> {
    let mut labels = Labels::new(language);
    match subject {
        Subject::Item(_) => {
            for part in parts {
                labels.add_part(part, part.quantity, String::new(), Origin::default(), language);
            }
        }
        Subject::Orders(numbers) => {
            for number in numbers {
                for part in norms::norms(database, Subject::Orders(std::slice::from_ref(number)))? {
                    labels.add_part(&part, part.quantity, of_order(number, language), Origin::default(), language);
                }
            }
        }
        Subject::Plan(plan) => add_bundles(&mut labels, plan, Booked::of(database, plan)?.as_ref(), parts, language),
    }
    document.table(&labels.0);
    Ok(())
}

/// The pieces of one part for one order, and of one heat.
#[derive(Default)]
struct Bundle {
    pieces: i64,
    layouts: BTreeSet<usize>,
}

fn add_bundles(labels: &mut Labels, plan: &Plan, booked: Option<&Booked>, parts: &[Norm], language: Language) {
    let job = &plan.job;
    let mut bundles: BTreeMap<_, Bundle> = BTreeMap::new();
    for (layout, sheets, heat) in sheets_by_heat(plan, booked) {
        for ((part, order), pieces) in plan.layouts[layout].pieces_by_order(job) {
            let bundle = bundles.entry((order.is_none(), order, part, heat.clone())).or_default();
            bundle.pieces += pieces as i64 * sheets;
            bundle.layouts.insert(layout + 1);
        }
    }
    let norms: BTreeMap<&str, &Norm> = parts.iter().map(|norm| (norm.designation.as_str(), norm)).collect();
    for ((_, order, part, heat), Bundle { pieces, layouts }) in bundles {
        let part = &job.parts[part];
        let Some(norm) = norms.get(part.id.as_str()) else { continue };
        let is_spare = order.is_none() && !part.orders.is_empty();
        let whose =
            if is_spare { tr!(language, "paper-spare") } else { of_order(&job.order_of(part, order), language) };
        let layout = layouts.first().copied().filter(|_| layouts.len() == 1).unwrap_or(0);
        let origin = booked.map_or_else(Origin::default, |Booked { archived, .. }| Origin {
            heat: &heat,
            plan: &archived.number,
            code: Some(SheetCode { plan: archived.id, layout }),
        });
        labels.add_part(norm, pieces, whose, origin, language);
    }
}

/// Each layout with a count of its sheets and their heat. Pitches of coils have the heats of all the plan's coils.
fn sheets_by_heat(plan: &Plan, booked: Option<&Booked>) -> Vec<(usize, i64, String)> {
    let runs = booked.map_or(&[][..], |booked| &booked.runs);
    if !runs.is_empty() && runs.iter().all(|run| run.blanks.is_none()) {
        return runs
            .iter()
            .map(|run| (run.layout, run.waiting + run.cut, run.lot.heat.clone().unwrap_or_default()))
            .collect();
    }
    let heats: BTreeSet<&str> = runs.iter().filter_map(|run| run.lot.heat.as_deref()).collect();
    let heats = Vec::from_iter(heats).join(", ");
    plan.layouts.iter().enumerate().map(|(number, layout)| (number, layout.repeat.into(), heats.clone())).collect()
}

pub(super) fn of_plan(database: &Connection, document: &mut Document, plan: &Plan, language: Language) -> Outcome<()> {
    let archived = ArchivedPlan::of(database, plan)?.filter(|archived| archived.state.is_begun());
    let lots = "SELECT number FROM stock WHERE plan = :plan AND on_hand > 0 ORDER BY id";
    let numbers: Vec<String> = database.all(lots, params![plan = archived.map(|archived| archived.id)])?;
    require(!numbers.is_empty(), || msg!("paper-no-remnants"))?;
    of_lots(database, document, &numbers, language)
}

pub(super) fn of_lots(
    database: &Connection,
    document: &mut Document,
    numbers: &[impl AsRef<str>],
    language: Language,
) -> Outcome<()> {
    let mut labels = Labels::new(language);
    for number in numbers {
        let lot = Lot::named(database, number.as_ref())?;
        let row = query::list(database, Register::Stock, &Query::default().filter("number", &lot.number))?;
        let text = |key| row.cell(0, key).as_str().unwrap_or_default().to_owned();
        let thickness =
            row.cell(0, "thickness").as_f64().map(|thickness| format!("s{}", language.number(thickness, 2)));
        let marked = "SELECT max(note) FROM ledger WHERE stock = :lot AND entry = 'remnant' AND note != ''";
        let marked: Option<String> = database.one(marked, params![lot = lot.id])?;
        let lines = [
            marked.map(|name| tr!(language, "paper-marked", name = name)).unwrap_or_default(),
            format!("{}{} {}", text("grade"), text("variety"), thickness.unwrap_or_else(|| text("section"))),
            lot.width.map_or(language.number(lot.length, 1), |_| figures::size(lot.size(), language)),
            tr!(language, "paper-kg", mass = figures::mass(lot.grams as f64 / 1000.0, language)),
            captioned(tr!(language, "column-heat"), &text("heat")),
            captioned(tr!(language, "column-certificate"), &text("certificate")),
            captioned(tr!(language, "column-owner"), &text("owner")),
            captioned(tr!(language, "column-parent-sheet"), &text("parent")),
            captioned(tr!(language, "column-plan"), &text("plan")),
        ];
        let picture = lot.picture().unwrap_or_default();
        for _ in 0..row.cell(0, "on_hand").as_i64().unwrap_or(1).clamp(1, MOST_COPIES) {
            labels.add(picture.clone(), &lot.number, lot.number.is_ascii().then(|| lot.number.clone()), &lines);
        }
    }
    document.table(&labels.0);
    Ok(())
}
