//! True-shape nesting: the least stock for the order, then the largest remnant.
//!
//! It has three floors: `collision` between two parts, the search on one `sheet`, and that over the whole `order`. The
//! upper two work on a `problem`, which is the job in their terms.

mod collision;
mod lattice;
mod order;
mod problem;
mod sheet;
mod surroundings;
#[cfg(test)]
mod tests;

pub(crate) use order::{fill_with_later, nest};
