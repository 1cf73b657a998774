//! The product as its users meet it.

mod files;
mod run;
mod shop;
#[cfg(feature = "window")]
mod window;
