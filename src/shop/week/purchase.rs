//! The metal to buy for a proposal: whole sheets and bars, as its nests take them.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::proposal::Proposal;
use crate::model::Plan;
use crate::remnant;
use crate::shop::Grid;
use crate::shop::database::grid::cells;
use crate::shop::database::register::{Column, column};
use crate::shop::orders::batches::material_name;
use crate::text::msg;

const MATERIAL: Column = column!("material", "column-material", Text);
const SIZE: Column = column!("size", "column-dimensions", Text);
const COUNT: Column = column!("count", "column-quantity", Count);
const BUY: Column = column!("buy_kg", "column-to-buy", Number(1));
const COST: Column = column!("cost", "column-cost", Money);
const DAY: Column = column!("day", "column-needed-on", Date);

/// Sheets or bars of one size that are needed on one day.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Article {
    /// The last day there is, where the orders name none.
    day: Date,
    material: String,
    size: String,
}

#[derive(Clone, Copy)]
struct Amount {
    count: u64,
    kg: f64,
    cost: Option<f64>,
}

impl Amount {
    const NONE: Self = Self { count: 0, kg: 0.0, cost: Some(0.0) };

    fn plus(self, other: &Self) -> Self {
        let cost = self.cost.zip(other.cost).map(|(one, other)| one + other);
        Self { count: self.count + other.count, kg: self.kg + other.kg, cost }
    }
}

impl Article {
    fn day(&self) -> Option<String> {
        (self.day != Date::MAX).then(|| self.day.to_string())
    }
}

impl Proposal {
    /// A row for each day, material and size.
    pub fn purchase_by_day(&self) -> Grid {
        let row = |(article, amount): (&Article, &Amount)| {
            cells![
                article.day(),
                article.material.as_str(),
                article.size.as_str(),
                amount.count,
                amount.kg,
                amount.cost
            ]
        };
        Grid::statement(
            msg!("shop-purchase"),
            &[DAY, MATERIAL, SIZE, COUNT, BUY, COST],
            self.articles().iter().map(row),
        )
        .summed(&["count", "buy_kg", "cost"], &[])
    }

    /// A row for each material: the metal needed, free in the store and to buy, and the day when that is first needed.
    pub(in crate::shop) fn purchase(&self) -> Grid {
        const COLUMNS: [Column; 9] = [
            MATERIAL,
            column!("blanks_kg", "column-all-blanks", Number(1)),
            column!("needed_kg", "column-needed", Number(1)),
            column!("free_kg", "column-free", Number(1)),
            BUY,
            COST,
            COUNT,
            SIZE,
            DAY,
        ];
        let articles = self.articles();
        let row = |(material, free_kg): (&String, &f64)| {
            let plans = self.plans.iter().map(|proposed| &*proposed.plan);
            let plans: Vec<&Plan> = plans.filter(|plan| material_name(&plan.job.material) == *material).collect();
            let blanks: f64 = plans.iter().filter_map(|plan| plan.totals.parts_kg).sum();
            let needed: f64 = plans.iter().copied().map(net_kg).sum();
            let own: Vec<_> = articles.iter().filter(|(article, _)| article.material == *material).collect();
            let all = own.iter().fold(Amount::NONE, |sum, (_, amount)| sum.plus(amount));
            let day = own.first().and_then(|(article, _)| article.day());
            let count = (all.count > 0).then_some(all.count);
            cells![material.as_str(), blanks, needed, *free_kg, all.kg, all.cost, count, sizes(&own), day]
        };
        Grid::statement(msg!("shop-purchase"), &COLUMNS, self.free_kg.iter().map(row))
            .summed(&["blanks_kg", "needed_kg", "buy_kg", "cost"], &[])
    }

    fn articles(&self) -> BTreeMap<Article, Amount> {
        let mut articles = BTreeMap::new();
        for proposed in &self.plans {
            let job = &proposed.plan.job;
            for layout in proposed.plan.layouts.iter().filter(|layout| proposed.is_to_buy(layout)) {
                let article = Article {
                    day: layout.due(job).unwrap_or(Date::MAX),
                    material: material_name(&job.material),
                    size: layout.stock.replace('×', " × "),
                };
                let kg = job.mass(layout.sheet(job).area() * f64::from(layout.repeat));
                let cost = kg.zip(job.material.price_per_kg).map(|(kg, price)| kg * price);
                let sum = articles.entry(article).or_insert(Amount::NONE);
                *sum = sum.plus(&Amount { count: layout.repeat.into(), kg: kg.unwrap_or(0.0), cost });
            }
        }
        articles
    }
}

/// Without the remnants that go back.
fn net_kg(plan: &Plan) -> f64 {
    let job = &plan.job;
    let mut area = 0.0;
    for layout in &plan.layouts {
        let returned: f64 = remnant::of(job, layout).iter().map(|remnant| remnant.shape.area()).sum();
        area += f64::from(layout.repeat) * (layout.sheet(job).area() - returned);
    }
    job.mass(area).unwrap_or(0.0)
}

/// With their counts where there are several.
fn sizes(articles: &[(&Article, &Amount)]) -> Option<String> {
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    for (article, amount) in articles {
        *counts.entry(&article.size).or_default() += amount.count;
    }
    let named =
        |(size, count): (&&str, &u64)| if counts.len() > 1 { format!("{size} ({count})") } else { (*size).to_owned() };
    Some(counts.iter().map(named).collect::<Vec<_>>().join("; ")).filter(|sizes| !sizes.is_empty())
}
