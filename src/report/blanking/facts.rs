//! The figures of these plans in words, the same on the map and in the window.

use crate::geometry::Bounds;
use crate::kinds::coil;
use crate::model::{DieKind, Direction, Job, Kind, Layout, Measure, Part, Plan, Scheme, Strip};
use crate::nest::stamping;
use crate::report::figures;
use crate::text::{Language, tr};

/// Captions and values.
pub(crate) type Facts = Vec<(String, String)>;

pub(crate) fn stock_caption(kind: Kind, language: Language) -> String {
    match kind {
        Kind::Linear => tr!(language, "blanking-bars"),
        Kind::Coil => tr!(language, "blanking-coils"),
        Kind::Contour | Kind::Guillotine | Kind::Stamping => tr!(language, "map-repeat"),
    }
}

pub(crate) fn of_plan(plan: &Plan, language: Language) -> Facts {
    let by_pitch = |layout: &Layout| plan.job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_none());
    let fed: f64 = plan
        .layouts
        .iter()
        .filter(|layout| by_pitch(layout))
        .map(|layout| layout.length * f64::from(layout.repeat))
        .sum();
    let mut facts = vec![match fed > 0.0 {
        true => (tr!(language, "stamping-fed"), language.number(fed / 1e3, 2)),
        false => (stock_caption(plan.job.kind, language), plan.totals.stock.to_string()),
    }];
    facts.extend(
        (!plan.job.kind.uses_die()).then(|| (tr!(language, "blanking-patterns"), plan.layouts.len().to_string())),
    );
    facts.extend(figures::work(&plan.totals, language));
    facts.extend(figures::costs(&plan.job, &plan.totals, language));
    if let Some(merit) = plan.totals.merit {
        facts.extend(merit.least_stock.map(|least| (tr!(language, "blanking-bound"), least.to_string())));
        facts.push(match merit.optimal {
            true => (tr!(language, "blanking-verdict"), tr!(language, "blanking-optimal")),
            false => (tr!(language, "blanking-above-bound"), figures::percent(merit.gap, language)),
        });
        facts.extend(merit.baseline_stock.map(|bars| (tr!(language, "blanking-baseline"), bars.to_string())));
        facts.extend(merit.saving.map(|share| (tr!(language, "blanking-saving"), figures::percent(share, language))));
    }
    facts
}

/// Names a layout: its number, stock and repeats.
pub(crate) fn heading(job: &Job, number: usize, layout: &Layout, language: Language) -> String {
    let size = match job.kind.measure() {
        Measure::Length => language.number(layout.length, 1),
        Measure::Width => {
            tr!(language, "blanking-coil-run", width = layout.width, metres = (layout.length / 100.0).round() / 10.0)
        }
        Measure::Outline => format!("{} × {}", language.number(layout.length, 1), language.number(layout.width, 1)),
    };
    let remnant = job.stock_item(&layout.stock).filter(|stock| stock.is_remnant());
    let size = remnant.map_or(size.clone(), |stock| tr!(language, "blanking-of-remnant", size = size, id = &stock.id));
    tr!(language, "blanking-layout", number = number + 1, size = size, repeat = layout.repeat)
}

pub(crate) fn part_size(job: &Job, part: &Part, language: Language) -> String {
    match job.kind.measure() {
        Measure::Length => language.number(part.length(), 2),
        Measure::Width => language.number(part.width(), 2),
        Measure::Outline => figures::size(part.shape.bounds().size(), language),
    }
}

/// For each part: what is ordered and made, with its unit, and the area of one piece or, of a strip, of all made.
pub(crate) fn amounts(plan: &Plan, language: Language) -> Vec<(String, String, f64)> {
    let job = &plan.job;
    let dash = |amount: f64, text: String| if amount == 0.0 { "—".to_owned() } else { text };
    if !job.kind.cuts_strips() {
        let amount = |(part, placed): (&Part, u32)| {
            (
                dash(part.quantity.required().into(), part.quantity.required().to_string()),
                placed.to_string(),
                job.net_area(part),
            )
        };
        return job.parts.iter().zip(plan.placed_counts()).map(amount).collect();
    }
    let mut lengths = vec![0.0; job.parts.len()];
    for layout in &plan.layouts {
        layout.part_numbers(job).into_iter().for_each(|part| lengths[part] += layout.length * f64::from(layout.repeat));
    }
    let amount = |((part, tally), length): ((&Part, coil::Tally), f64)| {
        let shown = |amount: f64| match job.mass(amount * part.width()).filter(|_| part.kg.is_some()) {
            Some(kg) => tr!(language, "blanking-kg", kg = kg.round()),
            None if tally.by_length => tr!(language, "blanking-metres", metres = (amount / 100.0).round() / 10.0),
            None => language.number(amount, 0),
        };
        let made = match tally.surplus() {
            0.0 => shown(tally.made),
            surplus => tr!(language, "blanking-with-surplus", made = shown(tally.allowed), surplus = shown(surplus)),
        };
        (
            dash(tally.ordered, shown(tally.ordered)),
            made,
            (length - if tally.by_length { tally.surplus() } else { 0.0 }) * part.width(),
        )
    };
    job.parts.iter().zip(coil::tallies(job, &plan.layouts)).zip(lengths).map(amount).collect()
}

pub(crate) fn scheme(scheme: Scheme, language: Language) -> String {
    match scheme {
        Scheme::Single => tr!(language, "scheme-single"),
        Scheme::Double => tr!(language, "scheme-double"),
        Scheme::OpposedSingle => tr!(language, "scheme-opposed-single"),
        Scheme::OpposedDouble => tr!(language, "scheme-opposed-double"),
        Scheme::MirroredSingle => tr!(language, "scheme-mirrored-single"),
        Scheme::MirroredDouble => tr!(language, "scheme-mirrored-double"),
        Scheme::Parallel => tr!(language, "scheme-parallel"),
        Scheme::Staggered => tr!(language, "scheme-staggered"),
        Scheme::Oblique => tr!(language, "scheme-oblique"),
    }
}

/// The columns of a table of strips, for one strip.
pub(crate) fn strip_row(strip: &Strip, language: Language) -> Facts {
    let direction = if strip.direction == Direction::Along {
        tr!(language, "stamping-along")
    } else {
        tr!(language, "stamping-across")
    };
    let strips = if strip.offcut_strips > 0 {
        format!("{} + {}", strip.strips, strip.offcut_strips)
    } else {
        strip.strips.to_string()
    };
    vec![
        (tr!(language, "stamping-scheme"), scheme(strip.scheme, language)),
        (tr!(language, "stamping-stock"), strip.stock.clone()),
        (tr!(language, "stamping-direction"), direction),
        (tr!(language, "stamping-rows"), strip.rows.to_string()),
        (tr!(language, "stamping-angle"), language.number(strip.angle, 2)),
        (tr!(language, "stamping-width"), language.fixed(strip.width, 2)),
        (tr!(language, "stamping-pitch"), language.fixed(strip.pitch, 2)),
        (tr!(language, "stamping-per-strip"), strip.per_strip.to_string()),
        (tr!(language, "stamping-strips"), strips),
        (tr!(language, "stamping-per-sheet"), strip.blanks.to_string()),
        (tr!(language, "figure-kim"), figures::percent(strip.kim, language)),
    ]
}

/// The first of each scheme, which in a sorted list is its best.
pub(crate) fn best_of_each(strips: &[Strip]) -> impl Iterator<Item = &Strip> {
    strips
        .iter()
        .enumerate()
        .filter(|(at, strip)| strips[..*at].iter().all(|earlier| earlier.scheme != strip.scheme))
        .map(|(_, strip)| strip)
}

pub(crate) fn die_kind(kind: DieKind, language: Language) -> String {
    match kind {
        DieKind::Guides => tr!(language, "die-guides"),
        DieKind::SidePressure => tr!(language, "die-side-pressure"),
        DieKind::OneKnife => tr!(language, "die-one-knife"),
        DieKind::TwoKnives => tr!(language, "die-two-knives"),
    }
}

/// The kind of die, and each allowance that the strip's width and pitch hold.
pub(crate) fn of_die(job: &Job, strip: &Strip, language: Language) -> Facts {
    let Some(part) = strip.pattern.first().and_then(|first| job.part(&first.part)) else { return Vec::new() };
    let blanks = strip.pattern.iter().map(|blank| part.shape.outline().posed(&blank.pose()).bounds());
    let extent = blanks.fold(Bounds::EMPTY, Bounds::union).size().y;
    let kind = job.die.as_ref().map(|die| die.kind).unwrap_or_default();
    let mut facts = vec![(tr!(language, "die-kind"), die_kind(kind, language))];
    for (field, size) in stamping::allowances_of(job, part).in_use(extent) {
        facts.push((field.title().to_text(language), language.number(size, 2)));
    }
    facts
}

/// The blank's own figures, its norm, and what a year's programme saves over the best single row.
pub(crate) fn of_blank(job: &Job, strip: &Strip, alternatives: &[Strip], language: Language) -> Facts {
    let Some(part) = strip.pattern.first().and_then(|first| job.part(&first.part)) else { return Vec::new() };
    let norm = |strip: &Strip| job.mass(part.shape.area() / strip.kim).filter(|kg| kg.is_finite() && *kg > 0.0);
    let mut facts = vec![
        (tr!(language, "stamping-area"), language.number(part.shape.area(), 1)),
        (tr!(language, "stamping-perimeter"), language.number(part.shape.perimeter(), 1)),
        (tr!(language, "stamping-edge"), language.number(strip.edge, 2)),
    ];
    facts.extend(norm(strip).map(|kg| (tr!(language, "blanking-norm"), language.number(kg, 5))));
    let yearly = job.die.as_ref().map_or(0.0, |die| f64::from(die.yearly));
    if let Some(kg) = norm(strip).filter(|_| yearly > 0.0) {
        facts.push((tr!(language, "stamping-yearly-metal"), figures::mass(kg * yearly, language)));
        if let Some(single) = alternatives.iter().find(|other| other.scheme == Scheme::Single).and_then(norm) {
            let saved = (single - kg) * yearly;
            facts.push((tr!(language, "stamping-saved-metal"), language.number(saved, 1)));
            facts.extend(
                job.material
                    .price_per_kg
                    .map(|price| (tr!(language, "stamping-saved-money"), figures::money(saved * price, language))),
            );
        }
    }
    facts
}

/// For each cut of the shears, what the operator does before it.
pub(crate) fn handling(job: &Job, layout: &Layout, language: Language) -> Vec<String> {
    let before = [None].into_iter().chain(layout.cuts.iter().map(Some));
    let step = |(cut, before): (&crate::model::Cut, Option<&crate::model::Cut>)| match before {
        Some(before) if before.halves(job.kerf).contains(&cut.piece()) && before.across != cut.across => {
            tr!(language, "shears-turn")
        }
        Some(before) if before.halves(job.kerf).contains(&cut.piece()) && before.from_far != cut.from_far => {
            tr!(language, "shears-reverse")
        }
        Some(before) if before.halves(job.kerf).contains(&cut.piece()) => tr!(language, "shears-feed"),
        _ => tr!(language, "shears-take"),
    };
    layout.cuts.iter().zip(before).map(step).collect()
}
