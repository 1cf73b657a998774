//! The maps for saws, slitters, shears and dies.

mod drawing_faults;
pub(crate) mod facts;
pub(crate) mod pictures;
#[cfg(test)]
mod tests;

use facts::Facts;

use super::pdf::{Cell, Column, Document, Table};
use super::{SheetTag, figures, release};
use crate::Result;
use crate::kinds::linear::{self, SawCut};
use crate::kinds::stamping::used_lanes;
use crate::model::{Job, Kind, Layout, Plan, Sawing, Strip};
use crate::text::{Language, machine_name, tr};

/// The room that a pattern's heading, picture and first rows need, mm of paper.
const PATTERN_ROOM: f64 = 60.0;
/// A row lists this many positions of cuts before it skips to the last.
const MOST_MARKS: usize = 8;

pub(super) fn write(plan: &Plan, tags: &[SheetTag], language: Language) -> Result<Vec<u8>> {
    let job = &plan.job;
    let title = tr!(language, "map-title");
    let landscape = has_page_a_sheet(job.kind);
    let mut document = Document::new(format!("{title} {}", job.name), language, landscape);
    document.page(&title);
    document.title_block(&settings(job, language));
    let totals = facts::of_plan(plan, language);
    let rows = totals.len().div_ceil(if landscape { 12 } else { 7 });
    totals.chunks(totals.len().div_ceil(rows)).for_each(|row| document.title_block(row));
    parts(&mut document, plan, language);
    for number in 0..plan.layouts.len() {
        sheet(&mut document, plan, number, tags.get(number), language);
    }
    document.finish()
}

fn has_page_a_sheet(kind: Kind) -> bool {
    match kind {
        Kind::Contour | Kind::Guillotine => true,
        Kind::Linear | Kind::Coil | Kind::Stamping => false,
    }
}

/// Some of the layouts, under the job's settings.
pub(super) fn add_sheets(
    document: &mut Document,
    plan: &Plan,
    layouts: &[usize],
    tags: &[SheetTag],
    language: Language,
) {
    if !has_page_a_sheet(plan.job.kind) {
        document.page(tr!(language, "map-title"));
        document.title_block(&settings(&plan.job, language));
    }
    for &number in layouts {
        sheet(document, plan, number, tags.get(number), language);
    }
}

fn sheet(document: &mut Document, plan: &Plan, number: usize, tag: Option<&SheetTag>, language: Language) {
    let job = &plan.job;
    let layout = &plan.layouts[number];
    let heading = facts::heading(job, number, layout, language);
    let tag = |document: &mut Document| tag.into_iter().for_each(|tag| tag.print(document, language));
    if has_page_a_sheet(job.kind) {
        let cuts = cuts(job, layout, language);
        document.page(format!("{} · {heading}", job.name));
        tag(document);
        let height = (document.room() - document.table_height(&cuts)).max(105.0);
        document.picture(&pictures::layout(job, layout, language), height);
        document.table(&cuts);
        return;
    }
    if document.room() < PATTERN_ROOM {
        document.page(tr!(language, "map-title"));
    }
    match &layout.strip {
        Some(strip) if number == 0 || !layout.alternatives.is_empty() => {
            let part = strip.pattern.first().map_or("", |first| &first.part);
            document.heading(&tr!(language, "stamping-strip-of", part = part));
            tag(document);
            stamping(document, job, layout, strip, language);
        }
        Some(strip) => {
            document.heading(&heading);
            tag(document);
            stamped_sheet(document, job, layout, strip, language);
        }
        None => {
            document.heading(&heading);
            tag(document);
            pattern(document, job, layout, language);
            document.table(&stops(job, layout, release::is_shared(plan), language));
        }
    }
}

/// The picture of a bar or a coil, and how the bars are bundled.
fn pattern(document: &mut Document, job: &Job, layout: &Layout, language: Language) {
    if !job.kind.cuts_bars() {
        document.picture(&pictures::layout(job, layout, language), 12.0);
        return;
    }
    let picture = pictures::with_swings(job, layout, language);
    document.picture(&picture, document.picture_height(&picture).max(12.0));
    let size = linear::bundle(job, layout);
    if size > 1 {
        let full = layout.repeat / size;
        document.paragraph(&tr!(language, "bars-bundles", size = size, full = full, rest = layout.repeat % size));
    }
}

fn settings(job: &Job, language: Language) -> Facts {
    let number = |caption: String, value: f64| (value > 0.0).then(|| (caption, language.number(value, 2)));
    let sawn = job.kind.cuts_bars();
    let stamped = job.kind.uses_die();
    let fields = [
        Some((tr!(language, "map-order"), job.name.clone())),
        Some((tr!(language, "map-grade"), job.material.grade.clone())),
        job.machine_name().map(|name| (tr!(language, "map-machine"), machine_name(name).to_text(language))),
        job.material.section.clone().map(|section| (tr!(language, "blanking-section"), section)),
        number(tr!(language, "map-thickness"), job.material.thickness).filter(|_| !sawn),
        number(Job::KERF.field.title().to_text(language), job.kerf).filter(|_| !stamped),
        number(Job::TRIM.title().to_text(language), job.margin).filter(|_| !stamped),
        number(Sawing::CLAMP.field.title().to_text(language), job.sawing.clamp).filter(|_| sawn),
        number(Sawing::ALLOWANCE.field.title().to_text(language), job.sawing.allowance).filter(|_| sawn),
    ];
    fields.into_iter().flatten().collect()
}

/// The order, with each part's norm: its mass over the net KIM.
fn parts(document: &mut Document, plan: &Plan, language: Language) {
    let (job, kim) = (&plan.job, plan.totals.net_kim.unwrap_or(plan.totals.kim));
    let mut table = Table::new(vec![
        Column::number(tr!(language, "map-position"), 8.0),
        Column::text(tr!(language, "map-part"), 44.0),
        Column::number(tr!(language, "map-size"), 24.0),
        Column::number(tr!(language, "map-ordered"), 20.0),
        Column::number(tr!(language, "map-placed"), if job.kind.cuts_strips() { 48.0 } else { 20.0 }),
        Column::number(tr!(language, "order-mass"), 18.0),
        Column::number(tr!(language, "blanking-norm"), 18.0),
    ]);
    for (number, (part, (ordered, made, area))) in job.parts.iter().zip(facts::amounts(plan, language)).enumerate() {
        let mass = |area: f64| {
            job.mass(area).filter(|kg| kg.is_finite()).map_or("—".to_owned(), |kg| figures::mass(kg, language))
        };
        let cells =
            [part.id.clone(), facts::part_size(job, part, language), ordered, made, mass(area), mass(area / kim)];
        table.row([Cell::Bold((number + 1).to_string())].into_iter().chain(cells.map(Cell::Text)));
    }
    document.table(&table);
    release::orders_table(document, plan, language);
    super::contour_map::unplaced(document, plan, language);
    drawing_faults::list(document, plan, language);
}

/// Runs of like pieces in the order cut: the stop or the spacer, and where each cut falls from the bar's end or the
/// coil's edge.
fn stops(job: &Job, layout: &Layout, names_orders: bool, language: Language) -> Table {
    let is_coil = job.kind.cuts_strips();
    let columns = [
        Column::number(tr!(language, "map-position"), 10.0),
        Column::text(tr!(language, "map-part"), 34.0),
        Column::number(if is_coil { tr!(language, "setup-width") } else { tr!(language, "bars-stop") }, 17.0),
        Column::number(tr!(language, "map-quantity"), 14.0),
    ];
    let ends = (!is_coil).then(|| Column::text(tr!(language, "bars-ends"), 24.0));
    let order = names_orders.then(|| Column::text(tr!(language, "map-order"), 18.0));
    let cuts =
        Column::text(if is_coil { tr!(language, "coil-knives-at") } else { tr!(language, "bars-cuts-at") }, 72.0);
    let mut table = Table::new(columns.into_iter().chain(ends).chain([cuts]).chain(order).collect());
    let parts = layout.part_numbers(job);
    let spans = pictures::spans(job, layout);
    let swings: Vec<String> = linear::ends(job, layout).iter().map(|ends| swings(ends, language)).collect();
    let mut pieces: Vec<usize> = (0..parts.len()).collect();
    pieces.sort_by(|a, b| spans[*a].0.total_cmp(&spans[*b].0));
    let kind_of = |piece: usize| (parts[piece], layout.placements[piece].order.as_deref(), &swings[piece]);
    for run in pieces.chunk_by(|a, b| kind_of(*a) == kind_of(*b)) {
        let (number, order, swings) = kind_of(run[0]);
        let part = &job.parts[number];
        let (from, to) = spans[run[0]];
        let mut marks: Vec<String> = run.iter().map(|piece| language.number(spans[*piece].1, 1)).collect();
        if marks.len() > MOST_MARKS {
            marks.splice(MOST_MARKS - 2..marks.len() - 1, ["…".to_owned()]);
        }
        let [position, stop] = [(number + 1).to_string(), language.number(to - from, 2)].map(Cell::Bold);
        let mut cells = vec![position, part.id.as_str().into(), stop, run.len().to_string().into()];
        cells.extend((!is_coil).then(|| swings.as_str().into()));
        cells.push(marks.join(";  ").into());
        cells.extend(names_orders.then(|| Cell::Bold(release::order_name(job, part, order, language))));
        table.row(cells);
    }
    table
}

/// Both ends of a piece as it lies in the picture, such as `/ 45°   \ 30°`. Empty if both are square.
fn swings(ends: &[SawCut; 2], language: Language) -> String {
    if ends.iter().all(|end| end.swing == 0.0) {
        return String::new();
    }
    let shown = |end: SawCut| match end.swing {
        0.0 => "|".to_owned(),
        swing => format!("{}\u{a0}{}°", if swing > 0.0 { '/' } else { '\\' }, language.number(swing.abs(), 1)),
    };
    ends.map(shown).join("   ")
}

fn cuts(job: &Job, layout: &Layout, language: Language) -> Table {
    let columns = vec![
        Column::number(tr!(language, "shears-cut"), 8.0),
        Column::text(tr!(language, "shears-piece"), 26.0),
        Column::text("", 24.0),
        Column::number(tr!(language, "shears-gauge-at"), 16.0),
    ];
    let mut table = Table::new(columns).across(4);
    for ((number, cut), handling) in (1..).zip(&layout.cuts).zip(facts::handling(job, layout, language)) {
        let piece = figures::size(cut.piece().size(), language);
        table.row([
            Cell::Text(format!("({number})")),
            piece.into(),
            handling.into(),
            Cell::Bold(language.number(cut.gauge, 1)),
        ]);
    }
    table
}

fn stamped_sheet(document: &mut Document, job: &Job, layout: &Layout, strip: &Strip, language: Language) {
    document.picture(&pictures::layout(job, layout, language), 80.0);
    let count = used_lanes(job, layout).len();
    let all = (strip.strips + strip.offcut_strips) as usize;
    if (1..all).contains(&count) {
        document.paragraph(&tr!(language, "stamping-strips-needed", count = count, all = all));
    }
}

fn stamping(document: &mut Document, job: &Job, layout: &Layout, strip: &Strip, language: Language) {
    let figures = [facts::strip_row(strip, language), facts::of_blank(job, strip, &layout.alternatives, language)];
    figures.iter().flat_map(|facts| facts.chunks(6)).for_each(|row| document.title_block(row));
    document.title_block(&facts::of_die(job, strip, language));
    document.picture(&pictures::strip(job, strip, language), 62.0);
    if job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_some()) {
        stamped_sheet(document, job, layout, strip, language);
    }
    let best: Vec<&Strip> = facts::best_of_each(&layout.alternatives).collect();
    for (title, strips) in [
        (tr!(language, "stamping-best-of-each"), best),
        (tr!(language, "stamping-all"), layout.alternatives.iter().collect()),
    ] {
        let shares = [38.0, 21.0, 17.0, 13.0, 14.0, 22.0, 16.0, 18.0, 13.0, 17.0, 14.0];
        let titles = facts::strip_row(strip, language).into_iter().zip(shares).enumerate();
        let mut table = Table::new(
            titles
                .map(
                    |(at, ((title, _), share))| {
                        if at < 3 { Column::text(title, share) } else { Column::number(title, share) }
                    },
                )
                .collect(),
        );
        strips
            .iter()
            .for_each(|strip| table.row(facts::strip_row(strip, language).into_iter().map(|(_, value)| value)));
        if !strips.is_empty() {
            document.heading(&title);
            document.table(&table);
        }
    }
}
