//! A plan's figures in words, the same on the map and in the window. Each is a caption and a value.

use crate::costing::{Estimate, Item, Sum};
use crate::geometry::Vector;
use crate::model::{Cutting, HeatFigures, Job, Process, Totals};
use crate::text::{Language, tr};

pub(crate) fn percent(share: f64, language: Language) -> String {
    format!("{} %", language.fixed(100.0 * share, 1))
}

pub(crate) fn size(size: Vector, language: Language) -> String {
    format!("{} × {}", language.number(size.x, 1), language.number(size.y, 1))
}

pub(crate) fn mass(kg: f64, language: Language) -> String {
    language.fixed(
        kg,
        if kg < 1.0 {
            3
        } else if kg < 100.0 {
            2
        } else {
            1
        },
    )
}

/// With thousands set apart.
pub(crate) fn money(amount: f64, language: Language) -> String {
    grouped(amount, if amount.abs() < 1000.0 { 2 } else { 0 }, language)
}

/// The same to a hundredth, as it is to be paid.
pub(crate) fn price(amount: f64, language: Language) -> String {
    grouped(amount, 2, language)
}

fn grouped(amount: f64, decimals: usize, language: Language) -> String {
    let mut digits = language.fixed(amount, decimals);
    let whole = digits.find([',', '.']).unwrap_or(digits.len());
    let first = digits.find(|letter: char| letter.is_ascii_digit()).unwrap_or(0) + 1;
    for gap in (first..whole.saturating_sub(2)).rev().step_by(3) {
        digits.insert(gap, '\u{a0}');
    }
    digits
}

pub(crate) fn duration(minutes: f64, language: Language) -> String {
    let whole = minutes.round() as u64;
    match whole {
        ..60 => tr!(language, "figure-minutes", minutes = language.number(minutes, 1)),
        _ => tr!(language, "figure-hours", hours = whole / 60, minutes = whole % 60),
    }
}

pub(crate) fn process(process: Process, language: Language) -> String {
    match process {
        Process::Laser => tr!(language, "figure-laser"),
        Process::Plasma => tr!(language, "figure-plasma"),
        Process::Oxyfuel => tr!(language, "figure-oxyfuel"),
        Process::Waterjet => tr!(language, "figure-waterjet"),
    }
}

pub(crate) fn preheat(kelvins: f64, language: Language) -> String {
    tr!(language, "heat-kelvins", rise = language.fixed(kelvins, 0))
}

pub(crate) fn shrinkage(mm: f64, language: Language) -> String {
    format!("{} {}", language.fixed(mm, 2), tr!(language, "unit-mm"))
}

/// A sheet's heat. With the figures from `before` cooling, each has those too, and the time is among them.
pub(crate) fn heat(now: &HeatFigures, before: Option<&HeatFigures>, language: Language) -> Vec<(String, String)> {
    let line = |caption: String, unit: fn(f64, Language) -> String, figure: fn(&HeatFigures) -> f64| {
        let values: Vec<String> =
            before.into_iter().chain([now]).map(|figures| unit(figure(figures), language)).collect();
        (caption, values.join(" → "))
    };
    let mut lines = vec![
        line(tr!(language, "heat-mean"), preheat, |figures| figures.preheat),
        line(tr!(language, "heat-hottest"), preheat, |figures| figures.hottest_tenth),
        line(tr!(language, "heat-most-shrinkage"), shrinkage, |figures| figures.shrinkage),
    ];
    if let Some(before) = before {
        let added = (now.minutes - before.minutes).max(0.0);
        let spent = format!("{} ({})", duration(added, language), percent(added / before.minutes, language));
        lines.push((tr!(language, "heat-time-spent"), spent));
    }
    lines
}

/// Those of the values that are known, each with its caption.
fn known<const COUNT: usize>(fields: [(String, Option<String>); COUNT]) -> Vec<(String, String)> {
    fields.into_iter().filter_map(|(caption, value)| Some((caption, value?))).collect()
}

/// What the operator sets, as far as the cut chart gives it.
pub(crate) fn mode(cutting: &Cutting, language: Language) -> Vec<(String, String)> {
    let (chart, row) = (cutting.chart, cutting.technology.clone().unwrap_or_default());
    let number = |value: Option<f64>| value.map(|value| language.number(value, 2));
    let text = |text: String| Some(text).filter(|text| !text.is_empty());
    known([
        (tr!(language, "column-current"), number(row.current)),
        (tr!(language, "column-power"), number(row.power)),
        (tr!(language, "column-nozzle"), text(row.nozzle)),
        (tr!(language, "column-gas"), text(if row.gas == "air" { tr!(language, "figure-air") } else { row.gas })),
        (tr!(language, "column-feed"), number(chart.map(|chart| chart.feed))),
        (tr!(language, "column-pierce-time"), number(chart.map(|chart| chart.pierce_seconds))),
        (tr!(language, "column-pierce-height"), number(row.pierce_height)),
        (tr!(language, "column-cut-height"), number(row.cut_height)),
        (tr!(language, "column-voltage"), number(row.voltage)),
    ])
}

/// KIM, masses, lengths and time.
pub(crate) fn work(totals: &Totals, language: Language) -> Vec<(String, String)> {
    let routed = |value: String| (totals.cut_m > 0.0).then_some(value);
    let idle_share = totals.idle_minutes.zip(totals.minutes.filter(|all| *all > 0.0)).map(|(idle, all)| idle / all);
    known([
        (tr!(language, "figure-kim"), Some(percent(totals.kim, language))),
        (tr!(language, "column-net-kim"), totals.net_kim.map(|kim| percent(kim, language))),
        (tr!(language, "figure-parts"), Some(totals.parts.to_string())),
        (tr!(language, "figure-parts-mass"), totals.parts_kg.map(|kg| mass(kg, language))),
        (tr!(language, "figure-stock-mass"), totals.stock_kg.map(|kg| mass(kg, language))),
        (tr!(language, "figure-remnants-mass"), totals.remnants_kg.filter(|kg| *kg > 0.0).map(|kg| mass(kg, language))),
        (tr!(language, "figure-cut"), routed(language.fixed(totals.cut_m, 2))),
        (tr!(language, "figure-idle"), routed(language.fixed(totals.idle_m, 2))),
        (tr!(language, "figure-pierces"), routed(totals.pierces.to_string())),
        (tr!(language, "figure-time"), totals.minutes.filter(|all| *all > 0.0).map(|all| duration(all, language))),
        (tr!(language, "figure-idle-share"), idle_share.map(|share| percent(share, language))),
    ])
}

/// `None` if nothing of it is known.
pub(crate) fn sum(sum: Sum, language: Language) -> Option<String> {
    match sum {
        Sum::Whole(amount) => Some(money(amount, language)),
        Sum::AtLeast(amount) => Some(format!("≥ {}", money(amount, language))),
        Sum::Unknown => None,
    }
}

/// The estimate's items, its gross and net sums, and the saving over cutting each contour on its own. Where only some
/// items are known, the others are named as unknown and there is no sum.
pub(crate) fn costs(job: &Job, totals: &Totals, language: Language) -> Vec<(String, String)> {
    let estimate = Estimate::of(job, totals);
    if estimate.gross() == Sum::Unknown {
        return Vec::new();
    }
    let priced = |amount: Option<f64>| amount.filter(|amount| *amount > 0.0).map(|amount| money(amount, language));
    let named =
        |item: Item| if item == Item::Unknown { Some(tr!(language, "figure-unknown")) } else { priced(item.known()) };
    let saving = totals
        .one_by_one_cost
        .zip(totals.cutting_cost)
        .filter(|(alone, cost)| *cost > 0.0 && alone - cost > 0.001 * alone);
    let saving = saving
        .map(|(alone, cost)| format!("{} ({})", money(alone - cost, language), percent(1.0 - cost / alone, language)));
    known([
        (tr!(language, "figure-metal-cost"), named(estimate.metal_taken)),
        (tr!(language, "figure-remnants-value"), priced(estimate.remnants_returned.known())),
        (tr!(language, "figure-cut-cost"), named(estimate.cutting)),
        (tr!(language, "figure-idle-cost"), priced(estimate.idle.known())),
        (tr!(language, "figure-pierce-cost"), priced(estimate.pierces.known())),
        (tr!(language, "figure-gross-cost"), priced(estimate.gross().whole())),
        (tr!(language, "figure-net-cost"), priced(estimate.net().whole())),
        (tr!(language, "figure-saving"), saving),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_of_the_cost_is_never_given_as_the_whole() {
        let job = Job { cutting: Some(Cutting::default()), ..Job::default() };
        let lines = |metal: Option<f64>, cut_cost: Option<f64>| {
            let free = cut_cost.and(Some(0.0));
            let totals = Totals { cut_cost, idle_cost: free, pierce_cost: free, ..Totals::default() };
            let totals = Totals { metal_cost: metal, remnants_value: metal.map(|cost| cost / 7.0), ..totals };
            let rows = costs(&job, &totals, Language::English);
            rows.iter().map(|(caption, value)| format!("{caption}: {value}")).collect::<Vec<_>>()
        };
        assert_eq!(lines(Some(70.0), None), ["Metal cost: 70.00", "Remnants back: 10.00", "Cutting cost: not known"]);
        assert_eq!(lines(None, Some(5.0)), ["Metal cost: not known", "Cutting cost: 5.00"]);
        assert_eq!(lines(Some(70.0), Some(5.0))[3..], ["Gross cost: 75.00", "Net cost: 65.00"]);
    }
}
