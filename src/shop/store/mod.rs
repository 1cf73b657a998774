//! The metal on hand: its lots, their ledger, and where the metal of a plan goes.

pub(super) mod balance;
pub(super) mod corrections;
pub(super) mod stock;
