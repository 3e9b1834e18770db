//! Set partitioning: the cheapest columns that cover each row once, by branch and bound on Lagrangian bounds.
//! It knows nothing of routes.

use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::score::rounding_error;

/// Columns, each with a cost and the rows that it covers.
pub struct Matrix {
    /// The rows below this number must be covered exactly once. Each later one only limits how many columns may use it.
    pub exact_rows: usize,
    costs: Vec<f64>,
    /// By column: where its rows start in `rows`. One more entry marks the end of the last.
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Matrix {
    pub fn new(exact_rows: usize) -> Self {
        Self { exact_rows, costs: Vec::new(), starts: vec![0], rows: Vec::new() }
    }

    pub fn push(&mut self, cost: f64, rows: impl Iterator<Item = u32>) {
        self.rows.extend(rows);
        self.starts.push(self.rows.len() as u32);
        self.costs.push(cost);
    }

    pub fn columns(&self) -> u32 {
        self.costs.len() as u32
    }

    #[inline]
    pub fn rows(&self, column: u32) -> &[u32] {
        &self.rows[self.starts[column as usize] as usize..self.starts[column as usize + 1] as usize]
    }

    pub fn exact_rows_of(&self, column: u32) -> impl Iterator<Item = usize> {
        self.rows(column).iter().map(|&row| row as usize).filter(|&row| row < self.exact_rows)
    }

    pub fn cost(&self, columns: &[u32]) -> f64 {
        columns.iter().map(|&column| self.costs[column as usize]).sum()
    }

    /// Whether every row of the column still has demand.
    #[inline]
    pub fn fits(&self, column: u32, demand: &[u32]) -> bool {
        self.rows(column).iter().all(|&row| demand[row as usize] > 0)
    }

    #[inline]
    pub fn reduced_cost(&self, column: u32, duals: &[f64]) -> f64 {
        self.costs[column as usize] - self.rows(column).iter().map(|&row| duals[row as usize]).sum::<f64>()
    }

    /// The columns, each after its reduced cost, with the lowest first.
    pub fn by_reduced_cost(&self, columns: impl Iterator<Item = u32>, duals: &[f64]) -> Vec<(f64, u32)> {
        let mut priced: Vec<_> = columns.map(|column| (self.reduced_cost(column, duals), column)).collect();
        priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        priced
    }
}

pub struct BranchAndBound<'a> {
    matrix: &'a Matrix,
    /// By row: how often it is still to be covered, or may be.
    demand: Vec<u32>,
    /// Work is counted in entries of the matrix and not in time, so that a run can be repeated. The small constants in
    /// the counts stand for the overhead of a column, a row or a call.
    work_left: i64,
    chosen: Vec<u32>,
    best: Option<Vec<u32>>,
    /// Only a solution that costs less than this is of use.
    upper_bound: f64,
}

impl<'a> BranchAndBound<'a> {
    pub fn new(matrix: &'a Matrix, demand: Vec<u32>, work: i64) -> Self {
        Self { matrix, demand, work_left: work, chosen: Vec::new(), best: None, upper_bound: 0.0 }
    }

    /// The cheapest solution among these columns that it finds for less than the upper bound.
    pub fn solve(&mut self, columns: Vec<u32>, duals: &[f64], upper_bound: f64) -> Option<Vec<u32>> {
        self.upper_bound = upper_bound;
        let rows: Vec<_> = (0..self.demand.len() as u32).filter(|&row| self.demand[row as usize] > 0).collect();
        self.branch(columns, &rows, duals.to_vec(), 0.0);
        self.best.take()
    }

    /// If some is left after [`BranchAndBound::solve`], the search was complete.
    pub fn work_left(&self) -> i64 {
        self.work_left
    }

    /// Branches on the row with the fewest columns. `paid` is the cost of the columns that are chosen so far.
    fn branch(&mut self, mut columns: Vec<u32>, rows: &[u32], mut duals: Vec<f64>, paid: f64) {
        let (matrix, tuned) = (self.matrix, &PARAMETERS.partitioning);
        let Some((mut row, choices)) = self.scarcest_row(&columns, rows) else {
            if paid < self.upper_bound {
                self.best = Some(self.chosen.clone());
                self.upper_bound = paid - rounding_error(paid);
            }
            return;
        };
        let mut lower_bound = f64::NEG_INFINITY;
        if choices > 1 {
            let steps = if self.chosen.is_empty() { tuned.root_steps } else { tuned.node_steps };
            lower_bound = paid + self.raise_bound(&columns, rows, &mut duals, self.upper_bound - paid, steps);
            // Reduced-cost fixing: choosing a column raises the bound by its reduced cost.
            columns.retain(|&column| lower_bound + matrix.reduced_cost(column, &duals).max(0.0) < self.upper_bound);
            row = self.scarcest_row(&columns, rows).map_or(row, |(row, _)| row);
        }
        let covering = columns.iter().copied().filter(|&column| matrix.rows(column).contains(&row));
        for (reduced_cost, column) in matrix.by_reduced_cost(covering, &duals) {
            if self.work_left < 0 || lower_bound + reduced_cost.max(0.0) >= self.upper_bound {
                break;
            }
            matrix.rows(column).iter().for_each(|&row| self.demand[row as usize] -= 1);
            self.chosen.push(column);
            let compatible = columns.iter().copied().filter(|&other| matrix.fits(other, &self.demand)).collect();
            let open_rows: Vec<_> = rows.iter().copied().filter(|&row| self.demand[row as usize] > 0).collect();
            self.branch(compatible, &open_rows, duals.clone(), paid + matrix.costs[column as usize]);
            self.chosen.pop();
            matrix.rows(column).iter().for_each(|&row| self.demand[row as usize] += 1);
        }
    }

    /// The row still to be covered that has the fewest columns, and their number.
    fn scarcest_row(&mut self, columns: &[u32], rows: &[u32]) -> Option<(u32, u32)> {
        let mut counts = vec![0_u32; self.demand.len()];
        self.work_left -= counts.len() as i64 + 200;
        for &column in columns {
            self.work_left -= 4 * self.matrix.rows(column).len() as i64;
            self.matrix.rows(column).iter().for_each(|&row| counts[row as usize] += 1);
        }
        let exact = rows.iter().filter(|&&row| (row as usize) < self.matrix.exact_rows);
        exact.map(|&row| (row, counts[row as usize])).min_by_key(|&(_, count)| count)
    }

    /// The volume algorithm of Barahona and Anbil (2000). It moves the duals uphill along a running average of
    /// subgradients, and returns the Lagrangian bound that they then give. It stops early on reaching `target`.
    fn raise_bound(&mut self, columns: &[u32], rows: &[u32], duals: &mut [f64], target: f64, steps: usize) -> f64 {
        let (matrix, tuned) = (self.matrix, &PARAMETERS.partitioning);
        let each_row = || rows.iter().map(|&row| row as usize);
        let entries: usize = columns.iter().map(|&column| 2 + matrix.rows(column).len()).sum();
        let mut trial = duals.to_vec();
        let mut subgradient = vec![0.0; duals.len()];
        let mut direction = vec![0.0; duals.len()];
        let mut bound = f64::NEG_INFINITY;
        let mut step_length = tuned.first_step;
        let mut failures = 0;
        for step in 0..steps {
            self.work_left -= (entries + 4 * rows.len()) as i64;
            let value = self.lagrangian(columns, rows, &trial, &mut subgradient);
            if value > bound {
                each_row().for_each(|row| duals[row] = trial[row]);
                bound = value;
                step_length = (step_length * tuned.step_growth).min(tuned.max_step);
                failures = 0;
            } else if failures == tuned.stalled_steps {
                step_length *= tuned.step_decay;
                failures = 0;
            } else {
                failures += 1;
            }
            // The dual of a row that is only a limit stays at 0 or below.
            for row in each_row().filter(|&row| row >= matrix.exact_rows && duals[row] == 0.0) {
                subgradient[row] = subgradient[row].min(0.0);
            }
            let new_share = if step == 0 { 1.0 } else { shortening_share(rows, &direction, &subgradient) };
            let mut squared_norm = 0.0;
            for row in each_row() {
                direction[row] += new_share * (subgradient[row] - direction[row]);
                squared_norm += direction[row] * direction[row];
            }
            if bound >= target || squared_norm < 1e-9 {
                break;
            }
            for row in each_row() {
                let moved = duals[row] + step_length * (target - bound) / squared_norm * direction[row];
                trial[row] = if row < matrix.exact_rows { moved } else { moved.min(0.0) };
            }
        }
        bound
    }

    /// The value of the Lagrangian relaxation at these duals, in which every column with a negative reduced cost is
    /// chosen. It also writes the subgradient: by how much each row is then short of its demand.
    fn lagrangian(&self, columns: &[u32], rows: &[u32], duals: &[f64], subgradient: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for row in rows.iter().map(|&row| row as usize) {
            subgradient[row] = f64::from(self.demand[row]);
            value += subgradient[row] * duals[row];
        }
        for &column in columns {
            let reduced_cost = self.matrix.reduced_cost(column, duals);
            if reduced_cost < 0.0 {
                value += reduced_cost;
                self.matrix.rows(column).iter().for_each(|&row| subgradient[row as usize] -= 1.0);
            }
        }
        value
    }
}

/// The share of the new subgradient that makes the average direction shortest, within limits.
fn shortening_share(rows: &[u32], direction: &[f64], subgradient: &[f64]) -> f64 {
    let mut projection = 0.0;
    let mut squared_distance = 0.0;
    for row in rows.iter().map(|&row| row as usize) {
        let difference = direction[row] - subgradient[row];
        projection += direction[row] * difference;
        squared_distance += difference.powi(2);
    }
    let tuned = &PARAMETERS.partitioning;
    (projection / squared_distance.max(1e-12)).clamp(tuned.min_new_share, tuned.max_new_share)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::colony::rng::Rng;

    #[test]
    fn it_finds_what_enumeration_finds() {
        const ROWS: u32 = 7;
        const COLUMNS: u32 = 16;
        let (mut rng, mut solvable) = (Rng::new(1), 0);
        for _ in 0..60 {
            let mut matrix = Matrix::new(ROWS as usize);
            let masks: Vec<u32> =
                (0..COLUMNS).map(|_| (0..2).fold(0, |mask, _| mask | 1 << rng.below(ROWS as usize))).collect();
            for mask in &masks {
                matrix.push(1.0 + rng.below(20) as f64, (0..ROWS).filter(|row| mask >> row & 1 == 1).chain([ROWS]));
            }
            let choices = (0_u32..1 << COLUMNS).filter(|choice| choice.count_ones() <= 4);
            let choices =
                choices.map(|choice| (0..COLUMNS).filter(|column| choice >> column & 1 == 1).collect::<Vec<_>>());
            let covers = |columns: &Vec<u32>| {
                (0..ROWS).all(|row| columns.iter().filter(|&&it| masks[it as usize] >> row & 1 == 1).count() == 1)
            };
            let expected = choices.filter(covers).map(|columns| matrix.cost(&columns)).min_by(f64::total_cmp);
            let demand = [vec![1; ROWS as usize], vec![4]].concat();
            let found = BranchAndBound::new(&matrix, demand, i64::MAX).solve((0..COLUMNS).collect(), &[0.0; 8], 100.0);
            assert_eq!(found.map(|columns| matrix.cost(&columns)), expected);
            solvable += u32::from(expected.is_some());
        }
        assert!(solvable > 10);
    }
}
