//! Dual prices for the rows of a set-partitioning problem, near those of its linear relaxation.
//!
//! Subgradient methods fail where thousands of columns are nearly the same. So an entropy term with the weight ε is
//! added, under which a column is chosen by the fraction exp(-reduced cost / ε). The rows are then scaled in turn to
//! meet their demand (Sinkhorn and Knopp, 1967), while ε falls.

use super::partition::Matrix;
use crate::colony::focused::parameters::PARAMETERS;

/// A larger exponent could make the sum of a row's fractions overflow.
const MAX_EXPONENT: f64 = 200.0;
/// Rows with near numbers share most columns. Visiting the rows in steps of a prime keeps those apart.
const ROW_STRIDE: usize = 7919;

/// `demand` says by row how often it is to be covered, and `cost` is that of a known solution.
pub fn duals(matrix: &Matrix, columns: &[u32], demand: &[u32], cost: f64, is_over: impl Fn() -> bool) -> Vec<f64> {
    let tuned = &PARAMETERS.duals;
    let cost_per_row = (cost / matrix.exact_rows as f64).abs().max(1e-9);
    let mut duals = vec![cost_per_row; matrix.exact_rows];
    duals.resize(demand.len(), 0.0);
    // The fractions of the columns that count at this stage, and by row the indices of those that cover it.
    let mut fractions = Vec::new();
    let mut covering = vec![Vec::new(); demand.len()];
    for stage in (0..tuned.stages).take_while(|_| !is_over()) {
        let fall = (tuned.last_entropy / tuned.first_entropy).powf(stage as f64 / (tuned.stages - 1) as f64);
        let epsilon = cost_per_row * tuned.first_entropy * fall;
        covering.iter_mut().for_each(Vec::clear);
        fractions.clear();
        for &column in columns {
            let exponent = matrix.reduced_cost(column, &duals) / epsilon;
            if exponent < tuned.negligible || stage == 0 {
                for &row in matrix.rows(column) {
                    covering[row as usize].push(fractions.len() as u32);
                }
                fractions.push((-exponent).clamp(-MAX_EXPONENT, MAX_EXPONENT).exp());
            }
        }
        for sweep in 0..tuned.sweeps {
            for row in (0..demand.len()).map(|step| step * ROW_STRIDE % demand.len()).filter(|&row| demand[row] > 0) {
                let covered: f64 = covering[row].iter().map(|&column| fractions[column as usize]).sum();
                let mut step = if covered > 0.0 { (f64::from(demand[row]) / covered).ln() } else { 1.0 };
                if step.abs() < 1.0 && sweep + 1 < tuned.sweeps {
                    step *= tuned.over_relaxation;
                }
                // A row that only limits its columns cannot have a positive price.
                if row >= matrix.exact_rows {
                    step = step.min(-duals[row] / epsilon);
                }
                duals[row] += epsilon * step;
                let factor = step.exp();
                for &column in &covering[row] {
                    fractions[column as usize] *= factor;
                }
            }
        }
    }
    duals
}
