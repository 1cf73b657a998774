//! What a plan costs, item by item. The planner, the window, the documents and the shop all read this.

use crate::model::{Job, Layout, Totals};

/// One line of an estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Item {
    Known(f64),
    /// A price, or the route that it would be charged on, is missing.
    Unknown,
    /// The job has no such work.
    Absent,
}

impl Item {
    pub fn known(self) -> Option<f64> {
        match self {
            Self::Known(amount) => Some(amount),
            Self::Unknown | Self::Absent => None,
        }
    }
}

/// Items added up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sum {
    Whole(f64),
    /// Of the items that are known; others are not.
    AtLeast(f64),
    Unknown,
}

impl Sum {
    fn of(items: &[Item]) -> Self {
        match items.iter().filter_map(|item| item.known()).reduce(|sum, amount| sum + amount) {
            Some(known) if items.contains(&Item::Unknown) => Self::AtLeast(known),
            Some(all) => Self::Whole(all),
            None => Self::Unknown,
        }
    }

    pub fn whole(self) -> Option<f64> {
        match self {
            Self::Whole(amount) => Some(amount),
            Self::AtLeast(_) | Self::Unknown => None,
        }
    }

    pub fn known(self) -> Option<f64> {
        match self {
            Self::Whole(amount) | Self::AtLeast(amount) => Some(amount),
            Self::Unknown => None,
        }
    }
}

/// The price of stock taken, and the share of it that goes back as remnants.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MetalCost {
    pub taken: f64,
    pub returned: f64,
}

impl MetalCost {
    /// Of one sheet of a layout, which weighs `kg` and gives back this share of itself. `None` if it has no price.
    pub fn of_sheet(job: &Job, layout: &Layout, kg: Option<f64>, returned_share: f64) -> Option<Self> {
        let taken = job.price_of(job.stock_item(&layout.stock)?, layout.sheet(job).area(), kg)?;
        Some(Self { taken, returned: taken * returned_share })
    }

    /// A sum is known only if all in it is.
    pub fn add(sum: Option<Self>, each: Option<Self>, times: f64) -> Option<Self> {
        let (sum, each) = sum.zip(each)?;
        Some(Self { taken: sum.taken + times * each.taken, returned: sum.returned + times * each.returned })
    }

    pub fn net(self) -> f64 {
        self.taken - self.returned
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub metal_taken: Item,
    pub remnants_returned: Item,
    pub cutting: Item,
    pub pierces: Item,
    pub idle: Item,
}

impl Estimate {
    pub fn of(job: &Job, totals: &Totals) -> Self {
        let item = |amount: Option<f64>| amount.map_or(Item::Unknown, Item::Known);
        let work = |amount: Option<f64>| if job.cutting.is_some() { item(amount) } else { Item::Absent };
        Self {
            metal_taken: item(totals.metal_cost),
            remnants_returned: item(totals.remnants_value),
            cutting: if job.rates.hour_cost.is_some() { item(totals.cut_cost) } else { work(totals.cut_cost) },
            pierces: work(totals.pierce_cost),
            idle: work(totals.idle_cost),
        }
    }

    /// The same with the metal as the store has weighed it.
    pub fn with_metal(self, metal: Option<MetalCost>) -> Self {
        Self {
            metal_taken: metal.map_or(Item::Unknown, |metal| Item::Known(metal.taken)),
            remnants_returned: metal.map_or(Item::Unknown, |metal| Item::Known(metal.returned)),
            ..self
        }
    }

    /// With all stock taken at its full price.
    pub fn gross(&self) -> Sum {
        Sum::of(&[self.metal_taken, self.cutting, self.pierces, self.idle])
    }

    /// Less the remnants returned. This is what the planner minimises.
    pub fn net(&self) -> Sum {
        let consumed = self.metal_taken.known().zip(self.remnants_returned.known());
        let consumed = consumed.map_or(Item::Unknown, |(taken, returned)| Item::Known(taken - returned));
        Sum::of(&[consumed, self.cutting, self.pierces, self.idle])
    }
}
