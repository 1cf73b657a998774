//! Norms, statements and documents. They read the other folders and change nothing.

pub(super) mod documents;
mod export;
pub(super) mod norms;
mod route;
mod statements;
