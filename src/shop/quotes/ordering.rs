//! A quote becomes an order.

use super::stored::{Drawn, Line, Quote};
use crate::Result;
use crate::model::{Job, free_name};
use crate::shop::archive::revision::Standing;
use crate::shop::database::Connection;
use crate::shop::database::failure::Outcome;
use crate::shop::editing::edit::{Edits, Target};
use crate::shop::editing::parts;
use crate::shop::{Record, Register, Shop};
use crate::text::msg;

impl Shop {
    /// The order has the quote's number unless it is given another. Returns that.
    pub(crate) fn order_quote(&self, number: &str, order: Option<&str>) -> Result<String> {
        self.write(|database| {
            let quote = Quote::named(database, number)?;
            if let Some(order) = &quote.order {
                return Err(msg!("quote-already-ordered", quote = &quote.number, order = order).into());
            }
            let (order, mut edits) = (order.unwrap_or(&quote.number), Edits::new(database));
            let heading =
                [("number", order), ("customer", &quote.customer), ("due", &quote.due), ("note", &quote.name)];
            let id = edits.save(Register::Orders, Target::New, &heading.into())?;
            for line in &quote.lines {
                let item = item_for(database, &mut edits, &quote, line)?;
                let line = Record::from([("order", order), ("item", &item), ("quantity", &line.quantity.to_string())]);
                edits.save(Register::OrderLines, Target::New, &line)?;
            }
            database.execute("UPDATE quotes SET \"order\" = ? WHERE id = ?", [id, quote.id])?;
            edits.finish().map(|()| order.to_owned())
        })
    }
}

/// The designation of the line's part in the archive. Another part of that name is left alone: other orders use it.
fn item_for(database: &Connection, edits: &mut Edits, quote: &Quote, line: &Line) -> Outcome<String> {
    let Drawn { kind, material, part } = &line.drawn;
    let job = Job { kind: *kind, material: material.clone(), ..Job::default() };
    let named = |name: &str| crate::model::Part { id: name.to_owned(), ..part.clone() };
    let is_other = |name: &str| matches!(Standing::of(database, &job, &named(name)), Ok(Standing::Superseded(_)));
    let mut name = line.designation.clone();
    if is_other(&name) {
        name = free_name(&format!("{name} ({})", quote.number), is_other);
        database.notify(msg!("quote-renamed", part = &line.designation, name = &name));
    }
    match Standing::of(database, &job, &named(&name))? {
        Standing::Current(item) if item.drawn.is_some() => {}
        _ => parts::keep(edits, &job, &named(&name))?,
    }
    Ok(name)
}
