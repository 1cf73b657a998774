//! Nesting part of a plan again: what stays becomes pinned parts on stock of its own.

use crate::model::{Job, Layout, Placement, Plan, Quantity, Stock};
use crate::text::msg;
use crate::{Error, Result};

/// What automatic nesting may move.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scope {
    /// Every part that is not pinned.
    All,
    /// Only the parts that are not placed yet.
    Rest,
    /// The parts of the layout with this index that are not pinned, within that sheet.
    Sheet(usize),
    /// These placements of one layout, within that sheet.
    Selection { layout: usize, placements: Vec<usize> },
}

/// A job for the solver, and the way back from its layouts to the plan's.
pub(super) struct Task<'p> {
    pub job: Job,
    plan: &'p Plan,
    /// Each sheet that keeps some parts: the id of its stock in `job`, its layout's index, and what stays.
    kept: Vec<(String, usize, Vec<Placement>)>,
    /// The layouts that the solver does not see.
    untouched: Vec<usize>,
    /// The layout that is nested within itself.
    only: Option<usize>,
}

impl<'p> Task<'p> {
    pub fn new(plan: &'p Plan, scope: &Scope) -> Result<Self> {
        let only = match scope {
            Scope::Sheet(layout) | Scope::Selection { layout, .. } => Some(*layout),
            Scope::All | Scope::Rest => None,
        };
        if let Some(missing) = only.filter(|&layout| layout >= plan.layouts.len()) {
            return Err(Error::input(msg!("plan-no-such-sheet", sheet = missing + 1)));
        }
        let mut task = Self { job: plan.job.clone(), plan, kept: Vec::new(), untouched: Vec::new(), only };
        if !plan.layouts.is_empty() {
            task.job.stock.iter_mut().for_each(|stock| stock.placed.clear());
        }
        for (number, layout) in plan.layouts.iter().enumerate() {
            let stays = |(index, placement): &(usize, &Placement)| match scope {
                Scope::Rest => true,
                Scope::Selection { placements, .. } => placement.pinned || !placements.contains(index),
                _ => placement.pinned,
            };
            let staying: Vec<Placement> =
                layout.placements.iter().enumerate().filter(stays).map(|(_, placement)| placement.clone()).collect();
            if only.map_or(*scope == Scope::Rest && layout.repeat > 1, |only| only != number) {
                task.leave_alone(number);
            } else if only.is_some() || !staying.is_empty() {
                task.keep(number, staying);
            }
        }
        if let Some(layout) = only.map(|only| &plan.layouts[only]) {
            task.job.stock.drain(..plan.job.stock.len());
            task.job.parts.iter_mut().for_each(|part| part.quantity = Quantity::Count(0));
            for number in layout.part_numbers(&plan.job) {
                task.job.parts[number].quantity = Quantity::Count(task.job.parts[number].quantity.required() + 1);
            }
        }
        Ok(task)
    }

    fn take_stock(&mut self, id: &str, sheets: u32) {
        let own = self.job.stock.iter_mut().filter(|stock| stock.id == id);
        own.for_each(|stock| stock.count = stock.count.map(|count| count.saturating_sub(sheets)));
    }

    fn leave_alone(&mut self, number: usize) {
        let layout = &self.plan.layouts[number];
        self.untouched.push(number);
        self.take_stock(&layout.stock, layout.repeat);
        for part in layout.part_numbers(&self.plan.job) {
            if let Quantity::Count(count) = &mut self.job.parts[part].quantity {
                *count = count.saturating_sub(layout.repeat);
            }
        }
    }

    fn keep(&mut self, number: usize, staying: Vec<Placement>) {
        let original = &self.plan.layouts[number].stock;
        let id = format!("{original}\0{number}");
        self.take_stock(original, 1);
        let stock = self.plan.job.stock_item(original).cloned().unwrap_or_default();
        self.job.stock.push(Stock { id: id.clone(), count: Some(1), placed: staying.clone(), ..stock });
        self.kept.push((id, number, staying));
    }

    /// The plan's layouts, given the solver's.
    pub fn merge(&self, layouts: Vec<Layout>) -> Vec<Layout> {
        let mut numbered: Vec<(usize, Layout)> =
            self.untouched.iter().map(|&number| (number, self.plan.layouts[number].clone())).collect();
        for mut layout in layouts {
            let Some((_, number, staying)) = self.kept.iter().find(|kept| kept.0 == layout.stock) else {
                numbered.push((usize::MAX, layout));
                continue;
            };
            let original = &self.plan.layouts[*number];
            layout.placements.splice(..staying.len(), staying.iter().cloned());
            layout.stock.clone_from(&original.stock);
            layout.crop = original.crop;
            layout.repeat = if self.only.is_some() { original.repeat } else { 1 };
            let unchanged = layout.placements == original.placements && layout.repeat == original.repeat;
            numbered.push((*number, if unchanged { original.clone() } else { layout }));
        }
        // A sheet nested within itself must not lose a part.
        if let Some(only) = self.only {
            let whole = self.plan.layouts[only].placements.len();
            if !numbered.iter().any(|(number, layout)| *number == only && layout.placements.len() == whole) {
                return self.plan.layouts.clone();
            }
        }
        numbered.sort_by_key(|entry| entry.0);
        numbered.into_iter().map(|entry| entry.1).collect()
    }
}
