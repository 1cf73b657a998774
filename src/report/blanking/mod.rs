//! The maps for saws, slitters, shears and dies.

mod drawing_faults;
pub(crate) mod facts;
pub(crate) mod pictures;
#[cfg(test)]
mod tests;

use facts::Facts;

use super::figures;
use super::pdf::{Cell, Column, Document, Table};
use crate::Result;
use crate::model::Sawing;
use crate::model::{Job, Kind, Layout, Plan, Strip};
use crate::text::{Language, tr};

/// The room that a pattern's heading, picture and first rows need, mm of paper.
const PATTERN_ROOM: f64 = 42.0;
/// A row lists this many positions of cuts before it skips to the last.
const MOST_MARKS: usize = 8;

pub(super) fn write(plan: &Plan, language: Language) -> Result<Vec<u8>> {
    let (job, title) = (&plan.job, tr!(language, "map-title"));
    let landscape = match job.kind {
        Kind::Contour | Kind::Guillotine => true,
        Kind::Linear | Kind::Coil | Kind::Stamping => false,
    };
    let mut document = Document::new(format!("{title} {}", job.name), language, landscape);
    document.page(&title);
    document.title_block(&settings(job, language));
    facts::of_plan(plan, language).chunks(if landscape { 12 } else { 6 }).for_each(|row| document.title_block(row));
    parts(&mut document, plan, language);
    for (number, layout) in plan.layouts.iter().enumerate() {
        let (heading, picture) =
            (facts::heading(job, number, layout, language), pictures::layout(job, layout, language));
        match &layout.strip {
            _ if job.kind.lies_in_a_row() => {
                if document.room() < PATTERN_ROOM {
                    document.page(&title);
                }
                document.heading(&heading);
                document.picture(&picture, 12.0);
                document.table(&stops(job, layout, language));
            }
            Some(strip) if number == 0 || !layout.alternatives.is_empty() => {
                stamping(&mut document, job, layout, strip, language)
            }
            Some(_) => {
                document.heading(&heading);
                document.picture(&picture, 70.0);
            }
            None => {
                let cuts = cuts(job, layout, language);
                document.page(format!("{} · {heading}", job.name));
                document.picture(&picture, (document.room() - document.table_height(&cuts)).max(105.0));
                document.table(&cuts);
            }
        }
    }
    document.finish()
}

fn settings(job: &Job, language: Language) -> Facts {
    let number = |caption: String, value: f64| (value > 0.0).then(|| (caption, language.number(value, 2)));
    let sawn = job.kind.cuts_bars();
    let stamped = job.kind.uses_die();
    let fields = [
        Some((tr!(language, "map-order"), job.name.clone())),
        Some((tr!(language, "map-grade"), job.material.grade.clone())),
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
    super::contour_map::unplaced(document, plan, language);
    drawing_faults::list(document, plan, language);
}

/// Runs of like pieces in the order cut: the stop or the spacer, and where each cut falls from the bar's end or the
/// coil's edge.
fn stops(job: &Job, layout: &Layout, language: Language) -> Table {
    let is_coil = job.kind.cuts_strips();
    let columns = [
        Column::number(tr!(language, "map-position"), 8.0),
        Column::text(tr!(language, "map-part"), 34.0),
        Column::number(if is_coil { tr!(language, "setup-width") } else { tr!(language, "bars-stop") }, 17.0),
        Column::number(tr!(language, "map-quantity"), 12.0),
    ];
    let ends = (!is_coil).then(|| Column::text(tr!(language, "bars-ends"), 17.0));
    let cuts =
        Column::text(if is_coil { tr!(language, "coil-knives-at") } else { tr!(language, "bars-cuts-at") }, 72.0);
    let mut table = Table::new(columns.into_iter().chain(ends).chain([cuts]).collect());
    let mut pieces: Vec<(usize, (f64, f64))> =
        layout.part_numbers(job).into_iter().zip(pictures::spans(job, layout)).collect();
    pieces.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    for run in pieces.chunk_by(|a, b| a.0 == b.0) {
        let (part, (from, to)) = run[0];
        let mut marks: Vec<String> = run.iter().map(|(_, (_, to))| language.number(*to, 1)).collect();
        if marks.len() > MOST_MARKS {
            marks.splice(MOST_MARKS - 2..marks.len() - 1, ["…".to_owned()]);
        }
        let mitres = job.parts[part].mitres;
        let ends = if mitres == [0.0; 2] {
            String::new()
        } else {
            mitres.map(|angle| format!("{}°", language.number(angle, 1))).join(" / ")
        };
        let [position, stop] = [(part + 1).to_string(), language.number(to - from, 2)].map(Cell::Bold);
        let cells = [position, job.parts[part].id.as_str().into(), stop, run.len().to_string().into()];
        table.row(cells.into_iter().chain((!is_coil).then(|| ends.into())).chain([marks.join(";  ").into()]));
    }
    table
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

fn stamping(document: &mut Document, job: &Job, layout: &Layout, strip: &Strip, language: Language) {
    document.heading(&tr!(language, "stamping-strip-of", part = strip.pattern.first().map_or("", |first| &first.part)));
    let figures = [facts::strip_row(strip, language), facts::of_blank(job, strip, &layout.alternatives, language)];
    figures.iter().flat_map(|facts| facts.chunks(6)).for_each(|row| document.title_block(row));
    document.picture(&pictures::strip(job, strip, language), 62.0);
    if job.stock_item(&layout.stock).is_some_and(|stock| stock.length.is_some()) {
        document.picture(&pictures::layout(job, layout, language), 85.0);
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
