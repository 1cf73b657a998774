//! The technological information card of a plan, and the process route cards of parts.

use crate::setup::post_of;
use crate::shop::database::Connection;

use super::{Field, filled, heat, sketch, table};
use crate::costing;
use crate::model::{Plan, Totals};
use crate::report::figures;
use crate::report::pdf::{Cell, Column as PaperColumn, Document, Table};
use crate::shop::Grid;
use crate::shop::database::failure::Outcome;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, column};
use crate::shop::orders::batches::material_name;
use crate::shop::paperwork::norms::Norm;
use crate::shop::paperwork::{route, statements};
use crate::text::{Language, machine_name, msg, tr};

pub(super) fn information(document: &mut Document, about: &[Field], plan: &Plan, language: Language) {
    let job = &plan.job;
    let number = |value: f64| language.number(value, 2);
    document.page(tr!(language, "paper-card"));
    document.title_block(&[about, &[(tr!(language, "column-material"), material_name(&job.material))]].concat());
    document.heading(&tr!(language, "paper-modes"));
    let mut modes = Vec::new();
    if let Some(cutting) = &job.cutting {
        document.title_block(&filled([
            (
                tr!(language, "column-machine"),
                machine_name(cutting.machine.as_deref().unwrap_or_default()).to_text(language),
            ),
            (tr!(language, "column-process"), figures::process(cutting.process, language)),
            (tr!(language, "column-post"), cutting.post.clone()),
        ]));
        modes.extend(figures::mode(cutting, language));
        modes.extend(cutting.chart.map(|chart| (tr!(language, "column-rapid"), number(chart.rapid))));
        modes.extend([
            (tr!(language, "column-lead-in"), number(cutting.lead_in)),
            (tr!(language, "column-lead-out"), number(cutting.lead_out)),
        ]);
    }
    modes
        .extend(job.machine.iter().map(|name| (tr!(language, "column-machine"), machine_name(name).to_text(language))));
    modes.extend([
        (tr!(language, "column-kerf"), number(job.kerf)),
        (tr!(language, "column-spacing"), number(job.spacing)),
        (tr!(language, "column-margin"), number(job.margin)),
    ]);
    document.title_block(&modes);
    for grid in [programs(plan, language), statements::sheet_balance(plan)] {
        document.heading(&grid.title.to_text(language));
        document.table(&table(&grid, language));
    }
    document.heading(&tr!(language, "shop-total"));
    document.title_block(
        &[figures::work(&plan.totals, language), figures::costs(&plan.job, &plan.totals, language)].concat(),
    );
    heat::section(document, plan, language);
    signatures(document, language);
}

/// The figures are those of one sheet.
fn programs(plan: &Plan, language: Language) -> Grid {
    const COLUMNS: [Column; 10] = [
        column!("layout", "column-layout", Count),
        column!("program", "map-program", Text),
        column!("size", "column-dimensions", Text),
        column!("sheets", "column-sheets", Count),
        column!("parts", "column-parts", Count),
        column!("cut_m", "figure-cut", Number(2)),
        column!("idle_m", "figure-idle", Number(2)),
        column!("pierces", "figure-pierces", Count),
        column!("idle_minutes", "column-idle-minutes", Number(1)),
        column!("minutes", "column-minutes", Number(1)),
    ];
    let post = post_of(&plan.job);
    let rows = plan.layouts.iter().enumerate().map(|(number, layout)| {
        let Totals { parts, cut_m, idle_m, pierces, idle_minutes, minutes, .. } =
            costing::sheet_totals(&plan.job, layout, post.as_ref());
        let size = sketch::size(&layout.sheet(&plan.job), &plan.job.material, language);
        let routed = |figure: f64| layout.route.is_some().then_some(figure);
        cells![
            number + 1,
            layout.program.clone(),
            size,
            layout.repeat,
            parts,
            routed(cut_m),
            routed(idle_m),
            routed(pierces as f64),
            idle_minutes,
            minutes
        ]
    });
    Grid::statement(msg!("paper-programs"), &COLUMNS, rows)
}

pub(super) fn routes(
    database: &Connection,
    document: &mut Document,
    about: &[Field],
    parts: &[Norm],
    language: Language,
) -> Outcome<()> {
    for part in parts {
        document.page(format!("{} {}", tr!(language, "paper-route"), part.designation));
        document.title_block(about);
        document.title_block(&sketch::title_fields(part, language));
        if let Some(cutting) = part.cutting {
            let mass = |kg| figures::mass(kg, language);
            document.title_block(&filled([
                (tr!(language, "column-blank-mass"), mass(cutting.blank)),
                (tr!(language, "column-norm"), mass(cutting.gross)),
                (tr!(language, "column-net-norm"), mass(cutting.net)),
                (
                    tr!(language, "column-overall-kim"),
                    part.finished.map(|kg| figures::percent(kg / cutting.net, language)).unwrap_or_default(),
                ),
                (
                    tr!(language, "column-cost-each"),
                    part.cost().map(|cost| figures::money(cost, language)).unwrap_or_default(),
                ),
            ]));
        }
        if let Some(drawn) = &part.drawn {
            document.picture(&sketch::picture(drawn, &part.material, language), 115.0);
        }
        document.table(&table(&route::of(database, part)?, language));
        signatures(document, language);
    }
    Ok(())
}

fn signatures(document: &mut Document, language: Language) {
    let titles = [tr!(language, "paper-made-by"), tr!(language, "paper-checked-by"), tr!(language, "column-time")];
    let mut table = Table::new(titles.into_iter().map(|title| PaperColumn::text(title, 1.0)).collect());
    table.row([(); 3].map(|()| Cell::Sketch(Default::default(), 8.0)));
    document.paragraph("");
    document.table(&table);
}
