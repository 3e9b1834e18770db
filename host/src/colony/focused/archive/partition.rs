//! Set partitioning: the cheapest columns that cover each row once, by branch and bound on
//! Lagrangian bounds. It knows nothing of routes.

/// Steps towards a better bound at the root of a search, and at each later node.
const ROOT_STEPS: usize = 60;
const NODE_STEPS: usize = 16;

/// Rows `0..exact` must be covered once. Each later one is a supply, which a column may draw one from.
#[derive(Default)]
pub struct Matrix {
    pub exact: usize,
    pub costs: Vec<f64>,
    ends: Vec<u32>,
    rows: Vec<u32>,
}

impl Matrix {
    pub fn push(&mut self, cost: f64, rows: impl Iterator<Item = u32>) {
        self.rows.extend(rows);
        self.ends.push(self.rows.len() as u32);
        self.costs.push(cost);
    }

    #[inline]
    pub fn rows(&self, column: u32) -> &[u32] {
        let from = if column == 0 { 0 } else { self.ends[column as usize - 1] };
        &self.rows[from as usize..self.ends[column as usize] as usize]
    }

    #[inline]
    pub fn reduced_cost(&self, column: u32, duals: &[f64]) -> f64 {
        self.costs[column as usize] - self.rows(column).iter().map(|&row| duals[row as usize]).sum::<f64>()
    }
}

pub struct Solver<'a> {
    matrix: &'a Matrix,
    /// By row: how often it is still to be covered, or may be.
    pub wanted: Vec<u32>,
    /// The entries of the matrix that may still be looked at.
    pub work: i64,
    chosen: Vec<u32>,
    best: Option<Vec<u32>>,
    /// What a solution must cost less than.
    ceiling: f64,
}

impl<'a> Solver<'a> {
    pub fn new(matrix: &'a Matrix, wanted: Vec<u32>, work: i64) -> Self {
        Self { matrix, wanted, work, chosen: Vec::new(), best: None, ceiling: 0.0 }
    }

    /// The cheapest choice among these columns that it finds for less than the ceiling.
    pub fn solve(&mut self, columns: Vec<u32>, duals: &[f64], ceiling: f64) -> Option<Vec<u32>> {
        self.ceiling = ceiling;
        let rows: Vec<_> = (0..self.wanted.len() as u32).filter(|&row| self.wanted[row as usize] > 0).collect();
        self.branch(columns, &rows, duals.to_vec(), 0.0);
        self.best.take()
    }

    /// Barahona and Anbil's volume algorithm: moves the duals uphill along an average of
    /// subgradients, and returns the bound that they give.
    fn ascend(&mut self, columns: &[u32], rows: &[u32], duals: &mut [f64], target: f64, steps: usize) -> f64 {
        const FRESH: f64 = 0.15;
        let matrix = self.matrix;
        let (mut tried, mut slope, mut direction) = (duals.to_vec(), vec![0.0; duals.len()], vec![0.0; duals.len()]);
        let (mut bound, mut stride, mut failures) = (f64::NEG_INFINITY, 0.1_f64, 0);
        let entries: usize = columns.iter().map(|&column| 2 + matrix.rows(column).len()).sum();
        for step in 0..steps {
            self.work -= (entries + 4 * rows.len()) as i64;
            let mut value = 0.0;
            for row in rows.iter().map(|&row| row as usize) {
                slope[row] = f64::from(self.wanted[row]);
                value += slope[row] * tried[row];
            }
            for &column in columns {
                let reduced = matrix.reduced_cost(column, &tried);
                if reduced < 0.0 {
                    value += reduced;
                    matrix.rows(column).iter().for_each(|&row| slope[row as usize] -= 1.0);
                }
            }
            if value > bound {
                rows.iter().for_each(|&row| duals[row as usize] = tried[row as usize]);
                (bound, stride, failures) = (value, (stride * 1.2).min(2.0), 0);
            } else if failures == 5 {
                (stride, failures) = (stride * 0.66, 0);
            } else {
                failures += 1;
            }
            let (mut along, mut apart) = (0.0, 0.0);
            for row in rows.iter().map(|&row| row as usize) {
                if row >= matrix.exact && duals[row] == 0.0 {
                    slope[row] = slope[row].min(0.0);
                }
                along += direction[row] * (direction[row] - slope[row]);
                apart += (direction[row] - slope[row]).powi(2);
            }
            // The share of the new subgradient that makes the average shortest, within limits.
            let fresh = if step == 0 { 1.0 } else { (along / apart.max(1e-12)).clamp(FRESH / 8.0, FRESH * 3.0) };
            let mut norm = 0.0;
            for row in rows.iter().map(|&row| row as usize) {
                direction[row] += fresh * (slope[row] - direction[row]);
                norm += direction[row] * direction[row];
            }
            if bound >= target || norm < 1e-9 {
                break;
            }
            for row in rows.iter().map(|&row| row as usize) {
                let moved = duals[row] + stride * (target - bound) / norm * direction[row];
                tried[row] = if row < matrix.exact { moved } else { moved.min(0.0) };
            }
        }
        bound
    }

    fn branch(&mut self, mut columns: Vec<u32>, rows: &[u32], mut duals: Vec<f64>, paid: f64) {
        let matrix = self.matrix;
        let Some((mut row, count)) = self.scarcest(&columns, rows) else {
            if paid < self.ceiling {
                (self.best, self.ceiling) = (Some(self.chosen.clone()), paid - 1e-9 * paid.abs());
            }
            return;
        };
        let mut bound = f64::NEG_INFINITY;
        if count > 1 {
            let steps = if self.chosen.is_empty() { ROOT_STEPS } else { NODE_STEPS };
            bound = paid + self.ascend(&columns, rows, &mut duals, self.ceiling - paid, steps);
            columns.retain(|&column| bound + matrix.reduced_cost(column, &duals).max(0.0) < self.ceiling);
            row = self.scarcest(&columns, rows).map_or(row, |(row, _)| row);
        }
        let covering = columns.iter().filter(|&&column| matrix.rows(column).contains(&row));
        let mut options: Vec<_> = covering.map(|&column| (matrix.reduced_cost(column, &duals), column)).collect();
        options.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (reduced, column) in options {
            if self.work < 0 || bound + reduced.max(0.0) >= self.ceiling {
                break;
            }
            matrix.rows(column).iter().for_each(|&row| self.wanted[row as usize] -= 1);
            self.chosen.push(column);
            let is_open = |row: &u32| self.wanted[*row as usize] > 0;
            let rest = columns.iter().copied().filter(|&other| matrix.rows(other).iter().all(is_open)).collect();
            let open: Vec<_> = rows.iter().copied().filter(is_open).collect();
            self.branch(rest, &open, duals.clone(), paid + matrix.costs[column as usize]);
            self.chosen.pop();
            matrix.rows(column).iter().for_each(|&row| self.wanted[row as usize] += 1);
        }
    }

    /// The row still to be covered that has the fewest columns, and their number.
    fn scarcest(&mut self, columns: &[u32], rows: &[u32]) -> Option<(u32, u32)> {
        let mut counts = vec![0_u32; self.wanted.len()];
        self.work -= counts.len() as i64 + 200;
        for &column in columns {
            self.work -= 4 * self.matrix.rows(column).len() as i64;
            self.matrix.rows(column).iter().for_each(|&row| counts[row as usize] += 1);
        }
        let exact = rows.iter().filter(|&&row| (row as usize) < self.matrix.exact);
        exact.map(|&row| (row, counts[row as usize])).min_by_key(|&(_, count)| count)
    }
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
            let mut matrix = Matrix { exact: ROWS as usize, ..Matrix::default() };
            let masks: Vec<u32> =
                (0..COLUMNS).map(|_| (0..2).fold(0, |mask, _| mask | 1 << rng.below(ROWS as usize))).collect();
            for mask in &masks {
                matrix.push(1.0 + rng.below(20) as f64, (0..ROWS).filter(|row| mask >> row & 1 == 1).chain([ROWS]));
            }
            let cost = |columns: &[u32]| columns.iter().map(|&column| matrix.costs[column as usize]).sum::<f64>();
            let choices = (0_u32..1 << COLUMNS).filter(|choice| choice.count_ones() <= 4);
            let choices =
                choices.map(|choice| (0..COLUMNS).filter(|column| choice >> column & 1 == 1).collect::<Vec<_>>());
            let covers = |columns: &Vec<u32>| {
                (0..ROWS).all(|row| columns.iter().filter(|&&it| masks[it as usize] >> row & 1 == 1).count() == 1)
            };
            let expected = choices.filter(covers).map(|columns| cost(&columns)).min_by(f64::total_cmp);
            let wanted = [vec![1; ROWS as usize], vec![4]].concat();
            let found = Solver::new(&matrix, wanted, i64::MAX).solve((0..COLUMNS).collect(), &[0.0; 8], 100.0);
            assert_eq!(found.map(|columns| cost(&columns)), expected);
            solvable += u32::from(expected.is_some());
        }
        assert!(solvable > 10);
    }
}
