//! What the shop's other folders stand on: the description of each register, queries, and their results.

mod connection;
pub(super) mod failure;
pub(super) mod format;
pub(super) mod grid;
mod place;
pub(super) mod query;
pub(crate) mod register;
mod server_errors;

pub(crate) use connection::looks_like_address;
pub(super) use connection::{Access, Cells, Connection, Params, Value, id_list, json_column, or_default, params};
pub(super) use place::Place;
