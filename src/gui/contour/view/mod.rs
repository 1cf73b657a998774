//! What is in view and what is chosen, with the pictures made for it.

mod board;
mod focus;
mod rows;
mod thumbnails;

pub(super) use board::Board;
pub(super) use focus::{Focus, Step, Visit};
pub(super) use rows::{Rows, SortBy};
pub(super) use thumbnails::Thumbnails;
