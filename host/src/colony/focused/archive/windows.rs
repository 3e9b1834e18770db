//! Set partitioning for more rows than branch and bound can take at once.

use super::partition::{Matrix, Solver};
use crate::colony::rng::Rng;

/// No window takes more than one part in so many of the work.
const LEAST_WINDOWS: i64 = 12;

/// By row: the supply, and what these columns would give back.
pub fn wanted(matrix: &Matrix, supply: &[u32], columns: &[u32]) -> Vec<u32> {
    let mut wanted = supply.to_vec();
    columns.iter().flat_map(|&column| matrix.rows(column)).for_each(|&row| wanted[row as usize] += 1);
    wanted
}

/// Solves the problem a window at a time: a few chosen columns are freed, the others stay.
pub struct Windows<'a> {
    pub matrix: &'a Matrix,
    /// The most promising first.
    pub core: &'a [u32],
    pub duals: &'a [f64],
    /// By row: what the chosen columns leave.
    pub supply: Vec<u32>,
    pub chosen: Vec<u32>,
}

impl Windows<'_> {
    pub fn improve(&mut self, mut work: i64, rng: &mut Rng, is_over: &impl Fn() -> bool) {
        let (matrix, allowance) = (self.matrix, work / LEAST_WINDOWS);
        let mut covering = vec![Vec::new(); matrix.exact];
        for &column in self.core {
            self.exact_rows(column).for_each(|row| covering[row].push(column));
        }
        let mut size = 12;
        while work > 0 && !is_over() {
            let freed = self.window(&covering, size, rng);
            let mut solver = Solver::new(matrix, wanted(matrix, &self.supply, &freed), allowance);
            let fits = |&column: &u32| matrix.rows(column).iter().all(|&row| solver.wanted[row as usize] > 0);
            let columns = self.core.iter().copied().filter(fits).collect();
            let cost: f64 = freed.iter().map(|&column| matrix.costs[column as usize]).sum();
            if let Some(better) = solver.solve(columns, self.duals, cost - 1e-9 * cost.abs()) {
                self.supply.clone_from(&solver.wanted);
                better.iter().flat_map(|&column| matrix.rows(column)).for_each(|&row| self.supply[row as usize] -= 1);
                self.chosen.retain(|column| !freed.contains(column));
                self.chosen.extend(better);
            }
            work -= allowance - solver.work + 8 * self.core.len() as i64;
            match solver.work > 0 {
                true if freed.len() >= self.chosen.len() => break,
                true => size += 1 + size / 4,
                false => size = (size * 3 / 4).max(3),
            }
        }
    }

    /// Chosen columns that promising ones overlap, spreading out from one at random.
    fn window(&self, covering: &[Vec<u32>], size: usize, rng: &mut Rng) -> Vec<u32> {
        if size >= self.chosen.len() {
            return self.chosen.clone();
        }
        let mut owner = vec![0; self.matrix.exact];
        self.chosen.iter().for_each(|&column| self.exact_rows(column).for_each(|row| owner[row] = column));
        let mut freed = vec![rng.pick(&self.chosen)];
        for _ in 0..40 * size {
            let rows: Vec<_> = self.exact_rows(rng.pick(&freed)).collect();
            let options = &covering[rng.pick(&rows)];
            let Some(&column) = options.get((rng.unit().powi(3) * options.len() as f64) as usize) else { continue };
            for row in self.exact_rows(column) {
                if !freed.contains(&owner[row]) {
                    freed.push(owner[row]);
                }
            }
            if freed.len() >= size {
                break;
            }
        }
        freed
    }

    fn exact_rows(&self, column: u32) -> impl Iterator<Item = usize> {
        self.matrix.rows(column).iter().map(|&row| row as usize).filter(|&row| row < self.matrix.exact)
    }
}
