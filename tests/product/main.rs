//! The product as its users meet it.

mod run;
mod shop;
#[cfg(feature = "window")]
mod window;
