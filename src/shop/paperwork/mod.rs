//! Norms, statements and documents. They read the other folders and change nothing.

pub(super) mod documents;
pub(super) mod export;
pub(super) mod norms;
mod route;
mod statements;
