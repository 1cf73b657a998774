//! The product as its users meet it.

#[cfg(feature = "window")]
mod window;
