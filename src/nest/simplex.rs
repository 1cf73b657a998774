//! A small revised simplex for column generation: least cost subject to `row · x ≥ demand` and `x ≥ 0`.
//!
//! Columns arrive one by one and each solve resumes from the last basis, which interior-point crates cannot do.
//! An upper limit is a row with its signs turned.

const EPSILON: f64 = 1e-9;
/// Pivots between two rebuilds of the basis inverse, which drifts.
const REFACTOR_AFTER: usize = 400;

struct Column {
    cost: f64,
    entries: Vec<(usize, f64)>,
}

pub(crate) struct CoveringLp {
    demands: Vec<f64>,
    /// For each row a surplus column, then for each row a shortage column, then the caller's.
    columns: Vec<Column>,
    basis: Vec<usize>,
    /// Row by row.
    inverse: Vec<Vec<f64>>,
    values: Vec<f64>,
    pivots: usize,
}

impl CoveringLp {
    /// Each row is its demand and the cost of a unit left short, so there is always a solution.
    pub fn new(rows: &[(f64, f64)]) -> Self {
        let surplus = (0..rows.len()).map(|row| Column { cost: 0.0, entries: vec![(row, -1.0)] });
        let shortage = rows.iter().enumerate().map(|(row, &(_, cost))| Column { cost, entries: vec![(row, 1.0)] });
        // Demands are nudged apart so that ties in the ratio test cannot make the method cycle.
        let nudge = |row: usize| 1e-8 * (1.0 + (row as f64 * 0.618_034).fract());
        let mut lp = Self {
            demands: rows.iter().enumerate().map(|(row, &(demand, _))| demand - nudge(row)).collect(),
            columns: surplus.chain(shortage).collect(),
            basis: Vec::new(),
            inverse: Vec::new(),
            values: Vec::new(),
            pivots: 0,
        };
        lp.reset_basis();
        lp
    }

    /// Columns are numbered from 0 in the order added.
    pub fn add_column(&mut self, cost: f64, entries: Vec<(usize, f64)>) {
        self.columns.push(Column { cost, entries });
    }

    /// Pivots to the optimum over the columns so far.
    pub fn solve(&mut self) {
        let mut duals = self.duals();
        for _ in 0..1000 + 50 * self.demands.len() {
            let reduced = |column: &Column| {
                column.cost - column.entries.iter().map(|&(row, value)| duals[row] * value).sum::<f64>()
            };
            let priced = self.columns.iter().map(reduced).enumerate();
            let Some((entering, saving)) = priced.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 < -EPSILON)
            else {
                return;
            };
            let direction = self.direction(entering);
            let ratios = (0..direction.len())
                .filter(|&row| direction[row] > 1e-7)
                .map(|row| (self.values[row].max(0.0) / direction[row], row));
            let Some((_, leaving)) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            self.pivot(entering, leaving, &direction);
            duals.iter_mut().zip(&self.inverse[leaving]).for_each(|(dual, entry)| *dual += saving * entry);
            self.pivots += 1;
            if self.pivots.is_multiple_of(REFACTOR_AFTER) {
                self.refactor();
                duals = self.duals();
            }
        }
    }

    /// What one more unit of each row's demand would cost.
    pub fn duals(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.demands.len()];
        for (&column, row) in self.basis.iter().zip(&self.inverse) {
            let cost = self.columns[column].cost;
            duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += cost * entry);
        }
        duals
    }

    /// The caller's columns in use, each with its amount.
    pub fn solution(&self) -> Vec<(usize, f64)> {
        let own = 2 * self.demands.len();
        let used = self.basis.iter().zip(&self.values).filter(|&(&column, &value)| column >= own && value > 1e-6);
        used.map(|(&column, &value)| (column - own, value)).collect()
    }

    fn reset_basis(&mut self) {
        let rows = self.demands.len();
        self.basis = (0..rows).map(|row| if self.demands[row] > 0.0 { rows + row } else { row }).collect();
        self.inverse = vec![vec![0.0; rows]; rows];
        for row in 0..rows {
            self.inverse[row][row] = self.columns[self.basis[row]].entries[0].1;
        }
        self.values = self.demands.iter().map(|demand| demand.abs()).collect();
    }

    fn direction(&self, column: usize) -> Vec<f64> {
        let entries = &self.columns[column].entries;
        self.inverse.iter().map(|row| entries.iter().map(|&(at, value)| row[at] * value).sum()).collect()
    }

    fn pivot(&mut self, entering: usize, leaving: usize, direction: &[f64]) {
        let pivot_row: Vec<f64> = self.inverse[leaving].iter().map(|entry| entry / direction[leaving]).collect();
        let amount = self.values[leaving] / direction[leaving];
        for (row, &factor) in direction.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            self.inverse[row].iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
            self.values[row] -= factor * amount;
        }
        self.inverse[leaving] = pivot_row;
        self.values[leaving] = amount;
        self.basis[leaving] = entering;
    }

    fn refactor(&mut self) {
        let wanted = self.basis.clone();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_programmes_end_primal_and_dual_feasible_with_no_gap() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let demands: Vec<f64> = (0..12).map(|_| f64::from(random.u32(0..40))).collect();
            let mut lp = CoveringLp::new(&demands.iter().map(|&demand| (demand, 100.0)).collect::<Vec<_>>());
            let columns: Vec<Vec<f64>> =
                (0..80).map(|_| (0..12).map(|_| f64::from(random.u32(0..4))).collect()).collect();
            for column in &columns {
                lp.add_column(1.0, column.iter().copied().enumerate().collect());
                lp.solve();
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
        lp.add_column(1.0, vec![(0, 1.0), (1, -1.0)]);
        lp.add_column(2.0, vec![(0, 1.0)]);
        lp.solve();
        let mut amounts: Vec<_> = lp.solution().iter().map(|&(column, amount)| (column, amount.round())).collect();
        amounts.sort_by_key(|used| used.0);
        assert_eq!(amounts, [(0, 3.0), (1, 7.0)]);
    }
}
