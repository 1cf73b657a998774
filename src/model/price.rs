//! What metal costs. The estimate charges these prices, and the solvers choose stock by them.

use super::{Job, Stock};

/// A remnant is worth this share of as much new metal: some of it will be scrap, and some is never used. Assumed.
pub(crate) const REMNANT_WORTH: f64 = 0.5;
/// To fetch a sheet, a bar or a remnant and to lay it on the machine costs this share of a new one. Assumed.
pub(crate) const HANDLING_SHARE: f64 = 0.04;

/// Parts are expected to cover this share of a sheet, until they are nested.
pub(crate) const USUAL_KIM: f64 = 0.7;

/// How a solver weighs one item of stock against the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tariff {
    /// Its price for a given area, over the mean of the new stock. 1 where prices cannot be compared.
    pub dearness: f64,
    /// A remnant whose price cannot be set against new metal is used up first.
    pub goes_first: bool,
}

impl Stock {
    /// `None` for an open strip. A bar's area is its length.
    pub(crate) fn area(&self) -> Option<f64> {
        self.shape.as_ref().map(|shape| shape.area()).or(self.length.map(|length| length * self.width.unwrap_or(1.0)))
    }

    /// Its own price for each mm². An open strip has no area to share a price over.
    fn own_rate(&self) -> Option<f64> {
        Some(self.price? / self.area()?)
    }
}

impl Job {
    /// The price of `area` mm² of this stock: that share of its own price, or else by `kg`, the mass of that area.
    pub(crate) fn price_of(&self, stock: &Stock, area: f64, kg: Option<f64>) -> Option<f64> {
        let own = stock.price.zip(stock.area()).map(|(price, whole)| price * (area / whole));
        own.or_else(|| Some(kg? * stock.price_per_kg.or(self.material.price_per_kg)?))
    }

    /// The mm² of metal that cost as much as a mm of cut. Without both prices, the cut counts for a web of the spacing.
    pub(crate) fn cut_in_metal(&self) -> f64 {
        let of_metal = self.stock.iter().find_map(|stock| self.price_of(stock, 1.0, self.mass(1.0)));
        let of_cut = self.cutting.as_ref().and_then(|cutting| cutting.costs).map(|costs| costs.cut_per_m / 1000.0);
        of_cut.zip(of_metal.filter(|price| *price > 0.0)).map_or(self.gap().max(1.0), |(cut, metal)| cut / metal)
    }

    /// One for each item of stock.
    pub(crate) fn tariffs(&self) -> Vec<Tariff> {
        let rate = |stock: &Stock| self.price_of(stock, 1.0, self.mass(1.0));
        let mean = |rates: Vec<f64>| Some(rates.iter().sum::<f64>() / rates.len() as f64).filter(|mean| *mean > 0.0);
        let has_prices = self.stock.iter().any(|stock| stock.own_rate().is_some());
        let new_rates: Option<Vec<f64>> = self.stock.iter().filter(|stock| !stock.is_remnant()).map(rate).collect();
        let of_new = new_rates.filter(|_| has_prices).and_then(mean);
        let of_remnants =
            mean(self.stock.iter().filter(|stock| stock.is_remnant()).filter_map(Stock::own_rate).collect());
        let over = |rate: Option<f64>, mean: Option<f64>| rate.zip(mean).map_or(1.0, |(rate, mean)| rate / mean);
        let tariff = |stock: &Stock| {
            let competes = !stock.is_remnant() || stock.own_rate().and(of_new).is_some();
            Tariff {
                dearness: if competes { over(rate(stock), of_new) } else { over(stock.own_rate(), of_remnants) },
                goes_first: !competes,
            }
        };
        self.stock.iter().map(tariff).collect()
    }
}
