//! Changes to the registers: by hand, from the user's tables, and from the data that ships with the program.

pub(super) mod edit;
pub(super) mod exchange;
pub(super) mod parts;
mod rules;
pub(super) mod shipped;
