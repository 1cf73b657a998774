//! The product as its users meet it.

mod files;
mod order;
mod plates;
mod run;
mod shop;
mod structure;
#[cfg(feature = "window")]
mod window;
