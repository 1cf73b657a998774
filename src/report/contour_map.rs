//! The cutting map of true shapes: a page for each layout, and a summary where there is more to tell.

use std::collections::BTreeMap;

use super::layout_picture::Layers;
use super::pdf::{Cell, Column, Document, Table};
use super::picture::{Ink, Picture};
use super::{SheetTag, figures, layout_picture, release};
use crate::geometry::{Bounds, Vector};
use crate::model::{Job, Layout, Plan, Totals};
use crate::post::Post;
use crate::text::{Audience, Language, Severity, Subject, Warning, machine_name, tr};
use crate::{Result, costing};

/// The sheet is printed at no less than this share of its greatest size to keep its table of parts on the same page.
const LEAST_PICTURE: f64 = 0.88;
/// With a smaller share of position numbers legible, the sheet is also printed in enlarged pieces.
const LEGIBLE_ENOUGH: f64 = 0.8;

pub(super) fn write(plan: &Plan, post: Option<&Post>, tags: &[SheetTag], language: Language) -> Result<Vec<u8>> {
    let document = Document::new(format!("{} {}", tr!(language, "map-title"), plan.job.name), language, true);
    let mut document = if plan.job.map.a3 { document.on_a3() } else { document };
    for number in 0..plan.layouts.len() {
        sheet_pages(&mut document, plan, number, post, tags.get(number), language);
    }
    if plan.layouts.len() != 1 || plan.layouts[0].repeat > 1 || !plan.unplaced.is_empty() {
        summary(&mut document, plan, post, language);
    }
    document.finish()
}

pub(super) fn sheet_pages(
    document: &mut Document,
    plan: &Plan,
    number: usize,
    post: Option<&Post>,
    tag: Option<&SheetTag>,
    language: Language,
) {
    let job = &plan.job;
    let layout = &plan.layouts[number];
    let heading = tr!(language, "map-heading", number = number + 1, count = plan.layouts.len());
    document.page(&heading);
    document.signatures(&[
        tr!(language, "paper-made-by"),
        tr!(language, "paper-checked-by"),
        tr!(language, "map-cut-by"),
    ]);
    if let Some(tag) = tag {
        tag.print(document, language);
    }
    let totals = costing::sheet_totals(job, layout, post);
    document.title_block(&[title_fields(job, Some(layout), language), brief_figures(&totals, language)].concat());
    if let Some(cutting) = &job.cutting {
        let process = (tr!(language, "column-process"), figures::process(cutting.process, language));
        let control = (tr!(language, "map-control"), post.map_or(cutting.post.as_str(), Post::title).to_owned());
        document.title_block(&[vec![process], figures::mode(cutting, language), vec![control]].concat());
    }
    if job.map.costs {
        document.title_block(&[figures::work(&totals, language), figures::costs(job, &totals, language)].concat());
    }
    let picture = sheet_picture(job, layout, post, language);
    let parts = parts_table(job, layout, release::is_shared(plan), language);
    let notes = operators_warnings(plan, number, language);
    let of_notes: f64 = notes.iter().map(|note| document.paragraph_height(note)).sum();
    let greatest = document.picture_height(&picture).min(document.room());
    // The warnings stay on the sheet's page before the table does.
    let heights = [document.room() - of_notes - document.table_height(&parts), document.room() - of_notes];
    let height =
        heights.into_iter().find(|height| *height >= LEAST_PICTURE * greatest).unwrap_or(LEAST_PICTURE * greatest);
    let legible = document.picture(&picture, height);
    notes.iter().for_each(|note| document.paragraph(note));
    document.table(&parts);
    if legible.parts < LEGIBLE_ENOUGH {
        enlarge(document, &picture, &heading, language);
    }
    let contours = layout.route.as_ref().map_or(0, |route| route.numbered_strokes().count());
    if legible.pierces.len() < contours && post.is_none_or(|post| !post.writes_drawings()) {
        super::contour_numbers::page(document, job, layout, &heading, language);
    }
}

/// The numbers of the contours are always there, for a restart.
fn sheet_picture(job: &Job, layout: &Layout, post: Option<&Post>, language: Language) -> Picture {
    let route = job.map.route;
    let layers = Layers { order: true, directions: route, idle_moves: route, zones: route, weak_ends: route };
    let mut picture = layers.sift(layout_picture::with_route(job, layout));
    layout_picture::add_remnants(&mut picture, job, layout, language);
    if let Some(frame) = post.and_then(|post| post.frame(layout)) {
        layout_picture::add_axes(&mut picture, &frame);
    }
    picture
}

fn brief_figures(totals: &Totals, language: Language) -> Vec<(String, String)> {
    let kim = (tr!(language, "figure-kim"), figures::percent(totals.kim, language));
    let time = totals.minutes.map(|minutes| (tr!(language, "figure-time"), figures::duration(minutes, language)));
    [kim].into_iter().chain(time).collect()
}

/// What the operator has to know of one layout, the gravest first. That it has no program is among it.
fn operators_warnings(plan: &Plan, number: usize, language: Language) -> Vec<String> {
    let is_of_sheet = |warning: &Warning| match &warning.subject {
        Subject::Order => true,
        Subject::Part(id) => plan.layouts[number].placements.iter().any(|placement| placement.part == *id),
        Subject::Sheets(sheets) => sheets.contains(&(number + 1)),
        Subject::Folder => false,
    };
    let is_for_operator =
        |warning: &Warning| warning.audience == Audience::Operator || warning.severity == Severity::Stop;
    let mut warnings: Vec<Warning> = plan.stored_warnings().filter(is_for_operator).filter(is_of_sheet).collect();
    warnings.sort_by_key(|warning| warning.severity);
    warnings.into_iter().map(|warning| tr!(language, "map-warning", text = warning.message)).collect()
}

fn title_fields(job: &Job, layout: Option<&Layout>, language: Language) -> Vec<(String, String)> {
    let mut fields = vec![
        (tr!(language, "map-order"), job.name.clone()),
        (tr!(language, "map-grade"), job.material.grade.clone()),
        (tr!(language, "map-thickness"), language.number(job.material.thickness, 2)),
    ];
    if let Some(layout) = layout {
        fields.push(stock_field(job, layout, language));
        fields.push((tr!(language, "map-repeat"), layout.repeat.to_string()));
        fields.extend(layout.program.clone().map(|program| (tr!(language, "map-program"), program)));
    }
    fields.extend(job.machine_name().map(|name| (tr!(language, "map-machine"), machine_name(name).to_text(language))));
    let gaps = [job.kerf, job.spacing, job.margin].map(|length| language.number(length, 2));
    fields.push((tr!(language, "map-gaps"), gaps.join(" / ")));
    fields
}

fn stock_field(job: &Job, layout: &Layout, language: Language) -> (String, String) {
    let size = figures::size(layout.sheet(job).bounds().size(), language);
    match job.stock_item(&layout.stock).filter(|stock| stock.is_remnant()) {
        Some(remnant) => (tr!(language, "map-remnant"), format!("{size} ({})", remnant.id)),
        None => (tr!(language, "map-sheet"), size),
    }
}

/// A row for each part and order.
fn parts_table(job: &Job, layout: &Layout, names_orders: bool, language: Language) -> Table {
    let numbers = layout.part_numbers(job);
    let mut drilled: BTreeMap<(usize, Option<&str>), u64> = BTreeMap::new();
    for hole in layout.route.iter().flat_map(|route| &route.drilled) {
        let order = layout.placements[hole.placement].order.as_deref();
        *drilled.entry((numbers[hole.placement], order)).or_default() += 1;
    }
    let mut columns = vec![
        Column::number(tr!(language, "map-position"), 10.5),
        Column::text(tr!(language, "map-part"), 50.0),
        Column::text(tr!(language, "map-size"), 25.0),
        Column::number(tr!(language, "map-quantity"), 15.0),
        Column::number(tr!(language, "map-mass-each"), 18.0),
        Column::number(tr!(language, "map-mass-all"), 18.0),
    ];
    columns.extend(names_orders.then(|| Column::text(tr!(language, "map-order"), 22.0)));
    let mut table = Table::new(columns).across(2);
    for ((number, order), count) in layout.pieces_by_order(job) {
        let part = &job.parts[number];
        let mass = |count: u64| job.material.mass(part.shape.area() * count as f64);
        let mass = |count| mass(count).map_or("—".to_owned(), |kg| figures::mass(kg, language));
        let name = match drilled.get(&(number, order)) {
            Some(holes) => tr!(language, "map-to-drill", part = &part.id, count = holes.div_ceil(count)),
            None => part.id.clone(),
        };
        let rest = [name, figures::size(part.shape.bounds().size(), language), count.to_string(), mass(1), mass(count)];
        let order = names_orders.then(|| Cell::Bold(release::order_name(job, part, order, language)));
        table.row([Cell::Bold((number + 1).to_string())].into_iter().chain(rest.map(Cell::Text)).chain(order));
    }
    table
}

/// Prints the stretch that holds parts on up to six pages, as few as make the position numbers legible.
fn enlarge(document: &mut Document, picture: &Picture, heading: &str, language: Language) {
    // What a page has room for under its heading, mm.
    let page = Vector::new(1.0, 0.62) * document.width();
    let parts = || picture.labels.iter().filter(|label| matches!(label.ink, Ink::Part(_)));
    let used = parts().fold(Bounds::EMPTY, |all, label| all.union(Bounds::around([label.at]).grown(label.extent)));
    let whole = picture.bounds;
    let min = Bounds::around([whole.min, used.min]).max;
    let size = Bounds::around([whole.max, used.max]).min - min;
    let scale =
        |(columns, rows): (u32, u32)| (page.x * f64::from(columns) / size.x).min(page.y * f64::from(rows) / size.y);
    let mut extents: Vec<f64> = parts().map(|label| label.extent).collect();
    extents.sort_by(f64::total_cmp);
    let small = extents.get(extents.len() / 10).copied().unwrap_or(f64::MAX);
    let grids = [(1, 1), (2, 1), (1, 2), (3, 1), (2, 2), (4, 1), (3, 2), (6, 1)];
    let largest = grids.into_iter().max_by(|a, b| scale(*a).total_cmp(&scale(*b)));
    let (columns, rows) = grids.into_iter().find(|grid| small * scale(*grid) > 4.0).or(largest).unwrap_or((1, 1));
    let piece = Vector::new(size.x / f64::from(columns), size.y / f64::from(rows));
    for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        let corner = min + Vector::new(piece.x * f64::from(column), piece.y * f64::from(row));
        let view = Bounds { min: corner, max: corner + piece };
        let span = |from: f64, to: f64| format!("{}…{}", language.number(from, 0), language.number(to, 0));
        let (x, y) = (span(view.min.x, view.max.x), span(view.min.y, view.max.y));
        document.page(tr!(language, "map-enlarged", heading = heading, x = x, y = y));
        document.picture_view(picture, view, document.room());
    }
}

fn summary(document: &mut Document, plan: &Plan, post: Option<&Post>, language: Language) {
    let job = &plan.job;
    document.page(tr!(language, "map-summary"));
    document.title_block(&title_fields(job, None, language));
    let sheets = vec![(tr!(language, "map-repeat"), plan.totals.stock.to_string())];
    let costs = if job.map.costs { figures::costs(job, &plan.totals, language) } else { Vec::new() };
    document.title_block(&[sheets, figures::work(&plan.totals, language), costs].concat());
    if !plan.layouts.is_empty() {
        document.heading(&tr!(language, "map-sheets-and-programs"));
        document.table(&sheets_table(plan, post, language));
        document.heading(&tr!(language, "map-parts"));
    }
    let columns = vec![
        Column::number(tr!(language, "map-position"), 9.0),
        Column::text("", 18.0),
        Column::text(tr!(language, "map-part"), 50.0),
        Column::number(tr!(language, "map-ordered"), 18.0),
        Column::number(tr!(language, "map-placed"), 21.0),
        Column::number(tr!(language, "map-mass-all"), 18.0),
    ];
    let mut table = Table::new(columns).across(2);
    for (number, (part, placed)) in job.parts.iter().zip(plan.placed_counts()).enumerate() {
        let mass = job.material.mass(part.shape.area() * f64::from(placed));
        let required = part.quantity.required();
        table.row([
            Cell::Bold((number + 1).to_string()),
            Cell::Sketch(layout_picture::part(part, number), 10.0),
            part.id.as_str().into(),
            if required == 0 { "—".into() } else { required.to_string().into() },
            if placed < required { Cell::Bold(placed.to_string()) } else { placed.to_string().into() },
            mass.map_or("—".to_owned(), |kg| figures::mass(kg, language)).into(),
        ]);
    }
    document.table(&table);
    release::orders_table(document, plan, language);
    unplaced(document, plan, language);
}

/// With a column for the operator to tick.
fn sheets_table(plan: &Plan, post: Option<&Post>, language: Language) -> Table {
    let mut table = Table::new(vec![
        Column::number(tr!(language, "column-layout"), 12.0),
        Column::text(tr!(language, "map-program"), 45.0),
        Column::text(tr!(language, "map-sheet"), 55.0),
        Column::number(tr!(language, "map-repeat"), 14.0),
        Column::number(tr!(language, "figure-parts"), 16.0),
        Column::number(tr!(language, "figure-kim"), 16.0),
        Column::number(tr!(language, "figure-time"), 25.0),
        Column::text(tr!(language, "map-cut-by"), 55.0),
    ]);
    for (number, layout) in (1..).zip(&plan.layouts) {
        let totals = costing::sheet_totals(&plan.job, layout, post);
        table.row([
            Cell::Bold(format!("{number}")),
            Cell::Bold(layout.program.clone().unwrap_or_else(|| "—".to_owned())),
            stock_field(&plan.job, layout, language).1.into(),
            layout.repeat.to_string().into(),
            totals.parts.to_string().into(),
            figures::percent(totals.kim, language).into(),
            totals.minutes.map_or("—".to_owned(), |minutes| figures::duration(minutes, language)).into(),
            "".into(),
        ]);
    }
    table
}

pub(super) fn unplaced(document: &mut Document, plan: &Plan, language: Language) {
    if !plan.unplaced.is_empty() {
        document.heading(&tr!(language, "map-unplaced"));
    }
    for (part, count) in &plan.unplaced {
        let reason = plan.reasons.get(part).map(|reason| format!(": {}", reason.to_text(language)));
        document.paragraph(&format!("{part} × {count}{}", reason.unwrap_or_default()));
    }
}
