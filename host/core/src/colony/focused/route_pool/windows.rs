//! Set partitioning for more rows than branch and bound can take at once. A *window* is a few of the chosen columns:
//! they are freed and their rows are covered anew, while the other chosen columns stay.

use rayon::prelude::*;

use super::duals::duals;
use super::partition::{BranchAndBound, Matrix};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::rng::Rng;
use crate::colony::score::rounding_error;

/// The work that it takes to set a window up, in matrix entries for each column of the core.
const SET_UP_WORK: i64 = 8;

/// A solution of the set-partitioning problem.
#[derive(Clone)]
pub struct Choice {
    pub columns: Vec<u32>,
    /// By row: how many more columns could draw on it. That is 0 for a row that must be covered exactly once.
    pub unused: Vec<u32>,
}

impl Choice {
    /// By row: how many columns could draw on it if these chosen ones were freed.
    fn demand_without(&self, matrix: &Matrix, freed: &[u32]) -> Vec<u32> {
        let mut demand = self.unused.clone();
        for &row in freed.iter().flat_map(|&column| matrix.rows(column)) {
            demand[row as usize] += 1;
        }
        demand
    }
}

/// The cheapest columns that any thread finds, each starting from `known` with its own generator and so much work.
pub fn improve(
    matrix: &Matrix,
    known: Choice,
    work: i64,
    rngs: Vec<Rng>,
    is_over: &(impl Fn() -> bool + Sync),
) -> Option<Vec<u32>> {
    let core = Core::new(matrix, &known, is_over);
    let improve = |mut rng: Rng| core.improve(known.clone(), work, &mut rng, is_over).columns;
    let found: Vec<_> = rngs.into_par_iter().map(improve).collect();
    found.into_iter().min_by(|a, b| matrix.cost(a).total_cmp(&matrix.cost(b)))
}

/// The columns that are most likely to be in a good solution, which are those with the lowest reduced costs.
struct Core<'a> {
    matrix: &'a Matrix,
    duals: Vec<f64>,
    /// The most promising first.
    columns: Vec<u32>,
    /// By exact row: the core's columns that cover it, in the same order.
    covering: Vec<Vec<u32>>,
}

impl<'a> Core<'a> {
    fn new(matrix: &'a Matrix, known: &Choice, is_over: &impl Fn() -> bool) -> Self {
        let demand = known.demand_without(matrix, &known.columns);
        let usable: Vec<_> = (0..matrix.columns()).filter(|&column| matrix.fits(column, &demand)).collect();
        let duals = duals(matrix, &usable, &demand, matrix.cost(&known.columns), is_over);
        let size = PARAMETERS.route_pool.core_per_task * matrix.exact_rows;
        let mut columns = Vec::new();
        let mut covering = vec![Vec::new(); matrix.exact_rows];
        for (rank, (_, column)) in matrix.by_reduced_cost(usable.into_iter(), &duals).into_iter().enumerate() {
            if rank < size || known.columns.contains(&column) {
                columns.push(column);
                for row in matrix.exact_rows_of(column) {
                    covering[row].push(column);
                }
            }
        }
        Self { matrix, duals, columns, covering }
    }

    fn improve(&self, mut choice: Choice, mut work: i64, rng: &mut Rng, is_over: &impl Fn() -> bool) -> Choice {
        let tuned = &PARAMETERS.partitioning;
        let work_per_window = work / tuned.min_windows;
        let mut size = tuned.first_window;
        while work > 0 && !is_over() {
            let window = self.draw_window(&choice.columns, size, rng);
            let work_left = self.solve_window(&mut choice, &window, work_per_window);
            work -= work_per_window - work_left + SET_UP_WORK * self.columns.len() as i64;
            // A window that is solved with work to spare is optimal, so the next is larger by about a quarter.
            if work_left <= 0 {
                size = (size * 3 / 4).max(tuned.min_window);
            } else if window.len() < choice.columns.len() {
                size += 1 + size / 4;
            } else {
                break;
            }
        }
        choice
    }

    /// Replaces the window's columns if it finds cheaper ones, and returns how much of the work is left.
    fn solve_window(&self, choice: &mut Choice, window: &[u32], work: i64) -> i64 {
        let matrix = self.matrix;
        let demand = choice.demand_without(matrix, window);
        let candidates = self.columns.iter().copied().filter(|&column| matrix.fits(column, &demand)).collect();
        let cost = matrix.cost(window);
        let mut search = BranchAndBound::new(matrix, demand.clone(), work);
        if let Some(cheaper) = search.solve(candidates, &self.duals, cost - rounding_error(cost)) {
            choice.unused = demand;
            for &row in cheaper.iter().flat_map(|&column| matrix.rows(column)) {
                choice.unused[row as usize] -= 1;
            }
            choice.columns.retain(|column| !window.contains(column));
            choice.columns.extend(cheaper);
        }
        search.work_left()
    }

    /// About `size` chosen columns. From a random one, the window spreads to those that a promising column overlaps
    /// too.
    fn draw_window(&self, chosen: &[u32], size: usize, rng: &mut Rng) -> Vec<u32> {
        let matrix = self.matrix;
        if size >= chosen.len() {
            return chosen.to_vec();
        }
        let mut chosen_for = vec![0; matrix.exact_rows];
        for &column in chosen {
            for row in matrix.exact_rows_of(column) {
                chosen_for[row] = column;
            }
        }
        let mut window = vec![rng.pick(chosen)];
        for _ in 0..PARAMETERS.partitioning.draws_per_route * size {
            let rows: Vec<_> = matrix.exact_rows_of(rng.pick(&window)).collect();
            let covering = &self.covering[rng.pick(&rows)];
            // The cube of a uniform number favours the most promising.
            let Some(&column) = covering.get((rng.unit().powi(3) * covering.len() as f64) as usize) else { continue };
            for row in matrix.exact_rows_of(column) {
                if !window.contains(&chosen_for[row]) {
                    window.push(chosen_for[row]);
                }
            }
            if window.len() >= size {
                break;
            }
        }
        window
    }
}
