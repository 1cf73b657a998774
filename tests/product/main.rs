//! The product as its users meet it.

mod files;
mod order;
mod run;
mod shop;
mod structure;
#[cfg(feature = "window")]
mod window;
