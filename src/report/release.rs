//! What the shop adds to the map of a plan that it has booked, and the orders that the pieces are for.

use super::pdf::{Cell, Column, Document, Table};
use crate::model::{Job, Part, Plan};
use crate::text::{Language, tr};

/// Where one layout stands in the shop, in words.
#[derive(Clone, Debug, Default)]
pub(crate) struct SheetTag {
    /// The plan's number in the archive.
    pub plan: String,
    /// The digits of its bar code.
    pub code: String,
    pub due: String,
    /// Each of these has an entry for every lot that its sheets come from.
    pub lots: Vec<String>,
    pub heats: Vec<String>,
    pub locations: Vec<String>,
}

impl SheetTag {
    pub(super) fn print(&self, document: &mut Document, language: Language) {
        let listed = |entries: &[String]| {
            let shown: Vec<&str> = entries.iter().map(|entry| if entry.is_empty() { "—" } else { entry }).collect();
            shown.join("; ")
        };
        let fields = [
            (tr!(language, "column-plan"), self.plan.clone()),
            (tr!(language, "column-lot"), listed(&self.lots)),
            (tr!(language, "column-heat"), listed(&self.heats)),
            (tr!(language, "column-location"), listed(&self.locations)),
            (tr!(language, "column-due"), listed(std::slice::from_ref(&self.due))),
        ];
        document.title_block_with_code(&fields, &self.code);
    }
}

/// Whether the pieces are for different orders, or some for none.
pub(super) fn is_shared(plan: &Plan) -> bool {
    let mut owners = plan.layouts.iter().flat_map(|layout| &layout.placements).map(|piece| &piece.order);
    owners.next().is_some_and(|first| owners.any(|other| other != first))
}

pub(super) fn order_name(job: &Job, part: &Part, order: Option<&str>, language: Language) -> String {
    Some(job.order_of(part, order)).filter(|name| !name.is_empty()).unwrap_or_else(|| tr!(language, "map-spare"))
}

/// How many pieces of each part go to each order, where there are several.
pub(super) fn orders_table(document: &mut Document, plan: &Plan, language: Language) {
    if !is_shared(plan) {
        return;
    }
    let columns = vec![
        Column::text(tr!(language, "map-order"), 24.0),
        Column::number(tr!(language, "map-position"), 10.0),
        Column::text(tr!(language, "map-part"), 44.0),
        Column::number(tr!(language, "map-quantity"), 14.0),
    ];
    let mut table = Table::new(columns).across(2);
    let mut rows: Vec<_> = plan.pieces_by_order().into_iter().collect();
    rows.sort_by_key(|((_, order), _)| (order.is_none(), *order));
    for ((number, order), count) in rows {
        let part = &plan.job.parts[number];
        let rest = [(number + 1).to_string(), part.id.clone(), count.to_string()].map(Cell::Text);
        table.row([Cell::Bold(order_name(&plan.job, part, order, language))].into_iter().chain(rest));
    }
    document.heading(&tr!(language, "map-by-order"));
    document.table(&table);
}
