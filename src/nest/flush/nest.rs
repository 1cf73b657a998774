//! The sheets of the whole order, and what they cost.

use super::Problem;
use super::sheet::Sheet;

#[derive(Clone)]
pub(super) struct Nest {
    pub sheets: Vec<Sheet>,
    /// The sheet that is paid for only as far as it is used.
    pub last: usize,
}

impl Nest {
    pub fn new(problem: &Problem, mut sheets: Vec<Sheet>) -> Self {
        sheets.retain(|sheet| sheet.reach(&problem.figures).is_some());
        let unused = |sheet: &Sheet| sheet.cost - sheet.cost_of_length * sheet.reach(&problem.figures).unwrap_or(0.0);
        let last = (0..sheets.len()).max_by(|a, b| unused(&sheets[*a]).total_cmp(&unused(&sheets[*b])));
        Self { sheets, last: last.unwrap_or(0) }
    }

    /// Metal less what is saved in cutting, in mm² of metal.
    pub fn cost(&self, problem: &Problem) -> f64 {
        let costs = self.sheets.iter().enumerate().map(|(number, sheet)| {
            let used = sheet.cost_of_length * sheet.reach(&problem.figures).unwrap_or(0.0);
            let metal = if number == self.last { used } else { sheet.cost };
            f64::from(sheet.repeat) * (metal - saved(problem, sheet))
        });
        costs.sum()
    }
}

/// In cuts and pierces.
pub(super) fn saved(problem: &Problem, sheet: &Sheet) -> f64 {
    let of_cuts: f64 = sheet.contacts.iter().map(|contact| problem.prices.of_shared(contact.shared)).sum();
    of_cuts + problem.prices.pierce * (sheet.laid.len() - sheet.blocks().count) as f64
}
