//! The product as its users meet it.

mod run;
#[cfg(feature = "window")]
mod window;
