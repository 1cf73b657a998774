//! The prices of a quote, from the costs of its lines.

use crate::shop::database::failure::Outcome;
use crate::shop::database::register::parse;
use crate::shop::database::{Cells, Connection};
use crate::text::{Message, msg};

/// No more fit across a page.
const MOST_QUANTITIES: usize = 8;

pub(in crate::shop) struct Costs {
    /// Of one piece. `None` while the metal or the cutting has no price.
    each: Option<f64>,
    /// Of the line, whatever its quantity.
    setup: f64,
}

impl Costs {
    /// Of a row of `quote_lines`.
    pub fn of(line: &Cells) -> Outcome<Self> {
        let cost = |key| line.named::<Option<f64>>(key);
        let later = cost("later_cost")?.unwrap_or(0.0);
        let each = cost("metal_cost")?.zip(cost("cutting_cost")?).map(|(metal, cutting)| metal + cutting + later);
        Ok(Self { each, setup: cost("setup_cost")?.unwrap_or(0.0) })
    }

    /// Of one piece of so many, before tax.
    pub fn price(&self, quantity: i64, markup: f64) -> Option<f64> {
        Some(to_cents((self.each? + self.setup / quantity as f64) * (1.0 + markup / 100.0)))
    }
}

pub(in crate::shop) fn to_cents(amount: f64) -> f64 {
    (amount * 100.0).round() / 100.0
}

pub(in crate::shop) fn tax_on(amount: f64, percent: f64) -> f64 {
    to_cents(amount * percent / 100.0)
}

/// Such as `1, 10, 100`.
pub(in crate::shop) fn other_quantities(text: &str) -> Result<Vec<i64>, Message> {
    let counts = text.split([' ', ',', ';']).filter(|count| !count.is_empty()).map(parse::count);
    let counts = counts.collect::<Result<Vec<_>, _>>()?;
    if counts.len() > MOST_QUANTITIES {
        Err(msg!("quote-too-many-quantities", most = MOST_QUANTITIES))
    } else {
        Ok(counts)
    }
}

/// A quote with a line that has no price has no total: a part of it is never given as the whole.
pub(in crate::shop) fn reprice(database: &Connection, quote: i64) -> Outcome<()> {
    let (markup, tax, quantities): (f64, f64, Option<String>) =
        database.one("SELECT markup, tax, quantities FROM quotes WHERE id = ?", [quote])?;
    other_quantities(&quantities.unwrap_or_default())?;
    let lines = "SELECT id, quantity, metal_cost, cutting_cost, later_cost, setup_cost FROM quote_lines WHERE quote = ? ORDER BY id";
    let mut sums = Some((0.0, 0.0));
    for line in database.rows(lines, [quote])? {
        let quantity: i64 = line.named("quantity")?;
        let price = Costs::of(&line)?.price(quantity, markup);
        let amount = price.map(|price| to_cents(price * quantity as f64));
        let set = "UPDATE quote_lines SET price = ?, amount = ? WHERE id = ?";
        database.execute(set, (price, amount, line.named::<i64>("id")?))?;
        sums = sums
            .zip(amount)
            .map(|((sum, taxes), amount)| (to_cents(sum + amount), to_cents(taxes + tax_on(amount, tax))));
    }
    let (amount, taxes) = sums.unzip();
    database.execute("UPDATE quotes SET amount = ?, tax_amount = ? WHERE id = ?", (amount, taxes, quote)).map(drop)
}
