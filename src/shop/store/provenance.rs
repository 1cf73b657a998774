//! Where a lot's metal comes from: its heat, certificate, price and owner, which its remnants inherit.

use crate::shop::database::failure::Outcome;
use crate::shop::database::register::{self, Register, parse};
use crate::shop::database::{Connection, params};
use crate::shop::reference::materials;
use crate::text::fold;

/// However its name is spaced, quoted or cased.
pub(in crate::shop) fn is_same_firm(one: &str, other: &str) -> bool {
    fold::letters(one) == fold::letters(other)
}

/// The customer of all these orders, if they have the same one.
pub(in crate::shop) fn only_customer(database: &Connection, orders: &[String]) -> Outcome<Option<String>> {
    let mut only: Option<String> = None;
    for number in orders {
        let order = parse::named(database, Register::Orders, number)?;
        let customer: Option<Option<String>> =
            database.first("SELECT customer FROM orders WHERE id = :order", params![order])?;
        match customer.flatten() {
            Some(name) if only.as_ref().is_none_or(|known| is_same_firm(known, &name)) => only = Some(name),
            _ => return Ok(None),
        }
    }
    Ok(only)
}

/// Gives a remnant what it lacks from its parent.
pub(super) fn inherit(database: &Connection, lot: i64) -> Outcome<()> {
    let fill = "UPDATE stock AS t SET (heat, certificate, price, owner) = (
                    SELECT coalesce(t.heat, p.heat), coalesce(t.certificate, p.certificate), coalesce(t.price, p.price),
                           coalesce(t.owner, p.owner) FROM stock p WHERE p.id = t.parent)
                WHERE id = :lot";
    database.execute(fill, params![lot])?;
    register::index(database, Register::Stock, lot)
}

/// After an edit of a lot. A certificate that comes late reaches the remnants that have been made meanwhile.
pub(super) fn settle(database: &Connection, lot: i64) -> Outcome<()> {
    let owner: Option<String> = database.one("SELECT owner FROM stock WHERE id = :lot", params![lot])?;
    // Accounts name the shop itself as the owner of its own metal.
    if let Some(owner) = owner
        && is_same_firm(&owner, &materials::settings(database)?.company)
    {
        database.execute("UPDATE stock SET owner = NULL WHERE id = :lot", params![lot])?;
    }
    let mut parents = vec![lot];
    while let Some(parent) = parents.pop() {
        for remnant in database.all("SELECT id FROM stock WHERE parent = :parent", params![parent])? {
            inherit(database, remnant)?;
            parents.push(remnant);
        }
    }
    Ok(())
}
