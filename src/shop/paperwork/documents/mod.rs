//! The shop's documents as PDF, made with no further typing.

mod booked;
mod cards;
mod heat;
mod labels;
pub(in crate::shop) mod packet;
pub(in crate::shop) mod sketch;

use self::booked::Booked;
use crate::model::Plan;
use crate::report::pdf::{Cell, Column, Document, Table};
use crate::setup::post_of;
use crate::shop::Grid;
use crate::shop::archive::plans::{self, ArchivedPlan};
use crate::shop::database::Connection;
use crate::shop::database::failure::{Outcome, require};
use crate::shop::orders::progress::orders_by_due;
use crate::shop::paperwork::norms::{self, Subject};
use crate::shop::paperwork::statements;
use crate::shop::reference::materials;
use crate::text::{Language, Message, msg, tr};
use crate::{Result, report};

/// A kind of document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paper {
    /// Of a plan.
    CuttingMap,
    /// Of a plan: machine, modes, lengths, times and programs.
    InformationCard,
    Sketches,
    RouteCards,
    Norms,
    PartLabels,
    /// Of an accepted plan.
    RemnantLabels,
}

impl Paper {
    pub const ALL: &[Self] = &[
        Self::CuttingMap,
        Self::InformationCard,
        Self::Sketches,
        Self::RouteCards,
        Self::Norms,
        Self::PartLabels,
        Self::RemnantLabels,
    ];

    /// On the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::CuttingMap => "map",
            Self::InformationCard => "card",
            Self::Sketches => "sketches",
            Self::RouteCards => "routes",
            Self::Norms => "norms",
            Self::PartLabels => "labels",
            Self::RemnantLabels => "remnant-labels",
        }
    }

    pub fn title(self) -> Message {
        match self {
            Self::CuttingMap => msg!("map-title"),
            Self::InformationCard => msg!("paper-card"),
            Self::Sketches => msg!("paper-sketches"),
            Self::RouteCards => msg!("paper-routes"),
            Self::Norms => msg!("shop-norms"),
            Self::PartLabels => msg!("paper-labels"),
            Self::RemnantLabels => msg!("paper-remnant-labels"),
        }
    }

    /// The others can be made for an item or for orders too.
    pub fn needs_plan(self) -> bool {
        matches!(self, Self::CuttingMap | Self::InformationCard | Self::RemnantLabels)
    }
}

/// A caption and its value in a title block.
type Field = (String, String);

/// The norms of orders end with their `purchase`.
pub(super) fn document(
    database: &Connection,
    paper: Paper,
    subject: Subject,
    purchase: Option<Grid>,
    language: Language,
) -> Outcome<Vec<u8>> {
    let landscape = matches!(paper, Paper::Norms | Paper::InformationCard);
    let mut document = Document::new(paper.title().to_text(language), language, landscape);
    let about = about(database, subject, language)?;
    match (paper, subject) {
        (Paper::CuttingMap, Subject::Plan(plan)) => return cutting_map(database, plan, language),
        (Paper::InformationCard, Subject::Plan(plan)) => {
            plan.validate()?;
            cards::information(&mut document, &about, &plans::completed(database, plan)?, language);
        }
        (Paper::RemnantLabels, Subject::Plan(plan)) => labels::of_plan(database, &mut document, plan, language)?,
        (Paper::CuttingMap | Paper::InformationCard | Paper::RemnantLabels, _) => {
            return Err(msg!("paper-needs-plan").into());
        }
        _ => {
            let parts = norms::norms(database, subject)?;
            require(!parts.is_empty(), || msg!("paper-no-parts"))?;
            match paper {
                Paper::Sketches => parts.iter().for_each(|part| sketch::page(&mut document, part, language)),
                Paper::RouteCards => cards::routes(database, &mut document, &about, &parts, language)?,
                Paper::PartLabels => labels::of_parts(database, &mut document, subject, &parts, language)?,
                _ => statement(database, &mut document, &about, subject, &parts, purchase, language)?,
            }
        }
    }
    Ok(document.finish()?)
}

fn cutting_map(database: &Connection, plan: &Plan, language: Language) -> Outcome<Vec<u8>> {
    let tags = match Booked::of(database, plan)? {
        Some(booked) => booked.tags(database, plan.layouts.len(), language)?,
        None => Vec::new(),
    };
    Ok(report::tagged_map(plan, post_of(&plan.job).as_ref(), &tags, language)?)
}

pub(super) fn stock_labels(database: &Connection, numbers: &[impl AsRef<str>], language: Language) -> Outcome<Vec<u8>> {
    let mut document = Document::new(Paper::RemnantLabels.title().to_text(language), language, false);
    labels::of_lots(database, &mut document, numbers, language)?;
    Ok(document.finish()?)
}

fn about(database: &Connection, subject: Subject, language: Language) -> Outcome<Vec<Field>> {
    let settings = materials::settings(database)?;
    let mut fields = vec![(tr!(language, "column-company"), settings.company)];
    match subject {
        Subject::Item(designation) => fields.push((tr!(language, "item-product"), designation.to_owned())),
        Subject::Orders(numbers) => {
            let numbers: Vec<String> =
                orders_by_due(database, numbers)?.into_iter().map(|order| order.number).collect();
            fields.push((tr!(language, "column-order"), numbers.join(", ")));
        }
        Subject::Plan(plan) => {
            fields.push((tr!(language, "column-order"), plan.job.name.clone()));
            fields.extend(
                ArchivedPlan::of(database, plan)?.map(|archived| (tr!(language, "column-plan"), archived.number)),
            );
        }
    }
    fields.push((tr!(language, "column-currency"), settings.currency));
    Ok(filled(fields))
}

fn filled(fields: impl IntoIterator<Item = Field>) -> Vec<Field> {
    fields.into_iter().filter(|(_, value)| !value.is_empty()).collect()
}

fn statement(
    database: &Connection,
    document: &mut Document,
    about: &[Field],
    subject: Subject,
    parts: &[norms::Norm],
    purchase: Option<Grid>,
    language: Language,
) -> Outcome<()> {
    document.page(tr!(language, "shop-norms"));
    document.title_block(about);
    // The page has no room for those that a reader can multiply out.
    document.table(&table(&statements::of_norms(parts).without("finished_kg").without("blanks_kg"), language));
    document.paragraph(&tr!(language, "paper-norms-note"));
    let more = match subject {
        Subject::Plan(plan) => Some(statements::sheet_balance(&plans::completed(database, plan)?)),
        Subject::Orders(_) | Subject::Item(_) => purchase,
    };
    if let Some(more) = more.filter(|more| !more.rows.is_empty()) {
        document.heading(&more.title.to_text(language));
        document.table(&table(&more, language));
    }
    Ok(())
}

pub(in crate::shop) fn of_grid(grid: &Grid, language: Language) -> Result<Vec<u8>> {
    let mut document = Document::new(grid.title.to_text(language), language, true);
    document.table(&table(grid, language));
    document.finish()
}

fn table(grid: &Grid, language: Language) -> Table {
    let grid = grid.clone().trimmed();
    let column = |(column, title): (&crate::shop::register::Column, String)| {
        if column.is_numeric() { Column::number(title, 1.0) } else { Column::text(title, 1.0) }
    };
    let mut table = Table::new(grid.columns.iter().zip(grid.titles(language)).map(column).collect()).fitted();
    for row in &grid.rows {
        table.row(grid.texts(row, language));
    }
    if let Some(texts) = grid.sum_texts(language) {
        table.row(texts.into_iter().map(Cell::Bold));
    }
    table
}
