//! Changes that a technologist makes to a plan by hand.

pub(crate) mod amount;
pub(crate) mod arrange;
pub(crate) mod blanking;
pub(crate) mod carry;
mod contact;
pub(crate) mod findings;
pub(crate) mod join;
mod kerf;
pub(crate) mod layouts;
pub(crate) mod order;
pub(crate) mod part;
pub(crate) mod repeat;
pub(crate) mod revision;
pub(crate) mod route;
pub(crate) mod shapes;
pub(crate) mod sheet;
pub(crate) mod snap;
pub(crate) mod space;
#[cfg(test)]
mod tests;

pub(crate) use kerf::spread::spread;
pub(crate) use order::settle;
