//! Quotes: prices from a quick nest, their documents, and the orders that they become. They touch no stock.

mod making;
mod ordering;
mod papers;
mod stored;
