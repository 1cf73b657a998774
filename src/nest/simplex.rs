//! A small revised simplex for column generation: least cost subject to `row · x ≥ demand` and `x ≥ 0`.
//!
//! Columns arrive one by one, demands change, and each solve resumes from the last basis, which interior-point crates
//! cannot do. An upper limit is a row with its signs turned.

use std::ops::Range;

use super::simd::vectorised;

const EPSILON: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-7;
/// Less than this in the inverse is rounding. Dropping it keeps the inverse sparse.
const NOISE: f64 = 1e-13;
/// Pivots for each row, and at least, between two rebuilds of the basis inverse, which drifts.
const REFACTOR_AFTER: [usize; 2] = [5, 400];
/// What a column that may no longer be used costs until it has left the basis.
const RETIRED: f64 = 1e3;
/// Milliseconds for an entry of the inverse that a pivot changes, and for an entry of a column that it prices.
const EFFORT: [f64; 2] = [3e-7, 2e-6];

#[derive(Clone)]
struct Column {
    cost: f64,
    entries: Range<usize>,
}

#[derive(Clone)]
pub(crate) struct CoveringLp {
    demands: Vec<f64>,
    /// For each row a surplus column, then for each row a shortage column, then the caller's.
    columns: Vec<Column>,
    /// Of all columns: a row and its value.
    entries: Vec<(usize, f64)>,
    basis: Vec<usize>,
    /// Row after row.
    inverse: Vec<f64>,
    values: Vec<f64>,
    pivots: usize,
    milliseconds: f64,
}

impl CoveringLp {
    /// Each row is its demand and the cost of a unit left short, so there is always a solution.
    pub fn new(rows: &[(f64, f64)]) -> Self {
        let mut lp = Self {
            demands: rows.iter().enumerate().map(|(row, &(demand, _))| nudged(row, demand)).collect(),
            columns: Vec::new(),
            entries: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
            values: Vec::new(),
            pivots: 0,
            milliseconds: 0.0,
        };
        (0..rows.len()).for_each(|row| lp.add_column(0.0, [(row, -1.0)]));
        rows.iter().enumerate().for_each(|(row, &(_, cost))| lp.add_column(cost, [(row, 1.0)]));
        lp.reset_basis();
        lp
    }

    /// Columns are numbered from 0 in the order added.
    pub fn add_column(&mut self, cost: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.columns.push(Column { cost, entries: start..self.entries.len() });
    }

    /// Keeps a column out of later solutions.
    pub fn retire(&mut self, column: usize) {
        let number = 2 * self.rows() + column;
        self.columns[number].cost = RETIRED;
        if !self.basis.contains(&number) {
            self.columns[number].entries = 0..0;
        }
    }

    pub fn set_demand(&mut self, row: usize, demand: f64) {
        let change = nudged(row, demand) - self.demands[row];
        self.demands[row] += change;
        if change != 0.0 {
            let column = self.inverse[row..].iter().step_by(self.demands.len());
            self.values.iter_mut().zip(column).for_each(|(value, entry)| *value += change * entry);
        }
    }

    /// Pivots to the optimum over the columns so far, or until it is told to halt. Returns its effort in milliseconds.
    pub fn solve(&mut self, must_halt: impl Fn() -> bool) -> f64 {
        let mut reduced = self.reduced_costs();
        if !self.regain_feasibility(&mut reduced, &must_halt) {
            self.reset_basis();
            reduced = self.reduced_costs();
        }
        // Devex: a saving counts against an estimate of the length of its edge.
        let mut weights = vec![1.0; reduced.len()];
        for _ in (0..self.most_pivots()).take_while(|_| !must_halt()) {
            let saving = reduced.iter().zip(&weights).enumerate().filter(|(_, (cost, _))| **cost < -EPSILON);
            let steepest = saving.map(|(column, (cost, weight))| (cost * cost / weight, column));
            let Some((_, entering)) = steepest.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let direction = self.direction(entering);
            let ratios = (0..direction.len())
                .filter(|&row| direction[row] > LEAST_PIVOT)
                .map(|row| (self.values[row].max(0.0) / direction[row], row));
            let Some((_, leaving)) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.pivot(entering, leaving, &direction);
            let (saving, length): (f64, f64) = (reduced[entering], weights[entering]);
            for ((cost, weight), share) in reduced.iter_mut().zip(&mut weights).zip(self.tableau_row(leaving)) {
                *cost -= saving * share;
                *weight = weight.max(share * share * length);
            }
            if length > 1e8 {
                weights.fill(1.0);
            }
            self.count_pivot(&mut reduced);
        }
        std::mem::take(&mut self.milliseconds)
    }

    /// The dual method, for after a change of demands. False if it fails.
    fn regain_feasibility(&mut self, reduced: &mut Vec<f64>, must_halt: impl Fn() -> bool) -> bool {
        for _ in (0..self.most_pivots()).take_while(|_| !must_halt()) {
            let lowest = self.values.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
            let Some((leaving, _)) = lowest.filter(|(_, value)| **value < -1e-6) else { return true };
            let shares: Vec<f64> = self.tableau_row(leaving).collect();
            // The margin breaks the many ties in favour of the largest pivot.
            let ratios = (0..shares.len())
                .filter(|&column| shares[column] < -LEAST_PIVOT)
                .map(|column| ((reduced[column].max(0.0) + 1e-7) / -shares[column], column));
            let Some((_, entering)) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
            let step = reduced[entering] / shares[entering];
            reduced.iter_mut().zip(shares).for_each(|(cost, share)| *cost -= step * share);
            self.pivot(entering, leaving, &self.direction(entering));
            self.count_pivot(reduced);
        }
        false
    }

    /// What one more unit of each row's demand would cost.
    pub fn duals(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.rows()];
        for (row, &column) in self.basis.iter().enumerate() {
            add_multiple(&mut duals, self.columns[column].cost, self.inverse_row(row));
        }
        duals
    }

    /// The caller's columns in use, each with its amount.
    pub fn solution(&self) -> Vec<(usize, f64)> {
        let own = 2 * self.rows();
        let used = self.basis.iter().zip(&self.values).filter(|&(&column, &value)| column >= own && value > 1e-6);
        used.map(|(&column, &value)| (column - own, value)).collect()
    }

    fn rows(&self) -> usize {
        self.demands.len()
    }

    fn most_pivots(&self) -> usize {
        1000 + 50 * self.rows()
    }

    fn inverse_row(&self, row: usize) -> &[f64] {
        &self.inverse[row * self.rows()..][..self.rows()]
    }

    fn product(&self, column: &Column, with: &[f64]) -> f64 {
        self.entries[column.entries.clone()].iter().map(|&(row, value)| with[row] * value).sum()
    }

    fn reduced_costs(&mut self) -> Vec<f64> {
        self.milliseconds += EFFORT[0] * self.inverse.len() as f64 + EFFORT[1] * self.entries.len() as f64;
        let duals = self.duals();
        self.columns.iter().map(|column| column.cost - self.product(column, &duals)).collect()
    }

    /// How much of one basic column each column stands for.
    fn tableau_row(&self, row: usize) -> impl Iterator<Item = f64> {
        let inverse = self.inverse_row(row);
        self.columns.iter().map(move |column| self.product(column, inverse))
    }

    fn direction(&self, column: usize) -> Vec<f64> {
        (0..self.rows()).map(|row| self.product(&self.columns[column], self.inverse_row(row))).collect()
    }

    fn reset_basis(&mut self) {
        let rows = self.rows();
        self.basis = (0..rows).map(|row| if self.demands[row] > 0.0 { rows + row } else { row }).collect();
        self.inverse = vec![0.0; rows * rows];
        (0..rows).for_each(|row| self.inverse[row * rows + row] = self.entries[self.basis[row]].1);
        self.values = self.demands.iter().map(|demand| demand.abs()).collect();
    }

    fn pivot(&mut self, entering: usize, leaving: usize, direction: &[f64]) {
        let rows = self.rows();
        let scaled = |entry: &f64| if entry.abs() > NOISE { entry / direction[leaving] } else { 0.0 };
        let pivot_row: Vec<f64> = self.inverse_row(leaving).iter().map(scaled).collect();
        let filled: Vec<usize> = (0..rows).filter(|&at| pivot_row[at] != 0.0).collect();
        let amount = self.values[leaving] / direction[leaving];
        for (row, &factor) in direction.iter().enumerate().filter(|(_, factor)| factor.abs() > NOISE) {
            let entries = &mut self.inverse[row * rows..][..rows];
            if filled.len() < rows / 6 {
                filled.iter().for_each(|&at| entries[at] -= factor * pivot_row[at]);
            } else {
                add_multiple(entries, -factor, &pivot_row);
            }
            self.values[row] -= factor * amount;
            self.milliseconds += EFFORT[0] * rows.min(6 * filled.len()) as f64;
        }
        self.inverse[leaving * rows..][..rows].copy_from_slice(&pivot_row);
        self.values[leaving] = amount;
        self.basis[leaving] = entering;
    }

    fn count_pivot(&mut self, reduced: &mut Vec<f64>) {
        self.milliseconds += EFFORT[1] * self.entries.len() as f64;
        self.pivots += 1;
        if self.pivots.is_multiple_of((REFACTOR_AFTER[0] * self.rows()).max(REFACTOR_AFTER[1])) {
            self.refactor();
            *reduced = self.reduced_costs();
        }
    }

    fn refactor(&mut self) {
        let mut wanted = self.basis.clone();
        wanted.sort_by_key(|&column| self.columns[column].entries.len());
        self.reset_basis();
        let mut settled: Vec<bool> = self.basis.iter().map(|column| wanted.contains(column)).collect();
        for column in wanted {
            if self.basis.contains(&column) {
                continue;
            }
            let direction = self.direction(column);
            let open = (0..direction.len()).filter(|&row| !settled[row] && direction[row].abs() > EPSILON);
            let Some(row) = open.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs())) else {
                return self.reset_basis();
            };
            self.pivot(column, row, &direction);
            settled[row] = true;
        }
    }
}

/// Demands are nudged apart so that ties in the ratio test cannot make the method cycle.
fn nudged(row: usize, demand: f64) -> f64 {
    demand - 1e-8 * (1.0 + (row as f64 * 0.618_034).fract())
}

fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    vectorised!(_ => {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += factor * term;
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_programmes_end_primal_and_dual_feasible_with_no_gap() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let mut demands: Vec<f64> = (0..12).map(|_| f64::from(random.u32(0..40))).collect();
            let mut lp = CoveringLp::new(&demands.iter().map(|&demand| (demand, 100.0)).collect::<Vec<_>>());
            let columns: Vec<Vec<f64>> =
                (0..80).map(|_| (0..12).map(|_| f64::from(random.u32(0..4))).collect()).collect();
            for column in &columns {
                lp.add_column(1.0, column.iter().copied().enumerate());
                let row = random.usize(..12);
                demands[row] = f64::from(random.u32(0..40));
                lp.set_demand(row, demands[row]);
                lp.solve(|| false);
            }
            lp.refactor();
            let (duals, solution) = (lp.duals(), lp.solution());
            let worth = |amounts: &[f64]| amounts.iter().zip(&duals).map(|(amount, dual)| amount * dual).sum::<f64>();
            assert!(columns.iter().all(|column| worth(column) < 1.0 + 1e-6));
            assert!((worth(&demands) - solution.iter().map(|used| used.1).sum::<f64>()).abs() < 1e-4);
            for (row, demand) in demands.iter().enumerate() {
                assert!(
                    solution.iter().map(|&(column, amount)| columns[column][row] * amount).sum::<f64>() > demand - 1e-4
                );
            }
        }
    }

    #[test]
    fn a_limit_row_caps_the_cheap_column() {
        let mut lp = CoveringLp::new(&[(10.0, 100.0), (-3.0, 1e6)]);
        lp.add_column(1.0, [(0, 1.0), (1, -1.0)]);
        lp.add_column(2.0, [(0, 1.0)]);
        let amounts = |lp: &mut CoveringLp| {
            lp.solve(|| false);
            let mut amounts: Vec<_> = lp.solution().iter().map(|&(column, amount)| (column, amount.round())).collect();
            amounts.sort_by_key(|used| used.0);
            amounts
        };
        assert_eq!(amounts(&mut lp), [(0, 3.0), (1, 7.0)]);
        lp.retire(0);
        assert_eq!(amounts(&mut lp), [(1, 10.0)]);
    }
}
