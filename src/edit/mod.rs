//! Changes that a technologist makes to a plan by hand.

mod order;

pub(crate) use order::settle;
