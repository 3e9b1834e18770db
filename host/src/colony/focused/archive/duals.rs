//! Prices for the rows of a set-partitioning problem, near those of its linear relaxation.
//!
//! Subgradients fail where thousands of columns are nearly the same, so this scales the rows in
//! turn, as Sinkhorn's method does, while an entropy term cools away.

use super::partition::Matrix;

const STAGES: usize = 16;
const SWEEPS: usize = 8;
/// The weight of the entropy at the first and the last stage, in mean costs of a row.
const SOFTNESS: (f64, f64) = (1.0, 0.005);
/// A column whose reduced cost is more times the softness than this has no weight to speak of.
const NEGLIGIBLE: f64 = 15.0;
const OVER_RELAXATION: f64 = 1.3;

/// `wanted` is by row, and `cost` that of a known solution.
pub fn duals(matrix: &Matrix, columns: &[u32], wanted: &[u32], cost: f64, is_over: impl Fn() -> bool) -> Vec<f64> {
    let unit = (cost / matrix.exact as f64).abs().max(1e-9);
    let mut duals: Vec<_> = (0..wanted.len()).map(|row| if row < matrix.exact { unit } else { 0.0 }).collect();
    let (mut covering, mut weights) = (vec![Vec::new(); wanted.len()], Vec::new());
    for stage in (0..STAGES).take_while(|_| !is_over()) {
        let softness = unit * SOFTNESS.0 * (SOFTNESS.1 / SOFTNESS.0).powf(stage as f64 / (STAGES - 1) as f64);
        covering.iter_mut().for_each(Vec::clear);
        weights.clear();
        for &column in columns {
            let excess = matrix.reduced_cost(column, &duals) / softness;
            if excess < NEGLIGIBLE || stage == 0 {
                matrix.rows(column).iter().for_each(|&row| covering[row as usize].push(weights.len() as u32));
                weights.push((-excess).clamp(-200.0, 200.0).exp());
            }
        }
        for sweep in 0..SWEEPS {
            // Neighbouring rows share most columns, and a prime stride keeps them apart.
            for row in (0..wanted.len()).map(|row| row * 7919 % wanted.len()).filter(|&row| wanted[row] > 0) {
                let sum: f64 = covering[row].iter().map(|&column| weights[column as usize]).sum();
                let mut step = if sum > 0.0 { (f64::from(wanted[row]) / sum).ln() } else { 1.0 };
                if step.abs() < 1.0 && sweep + 1 < SWEEPS {
                    step *= OVER_RELAXATION;
                }
                if row >= matrix.exact {
                    step = step.min(-duals[row] / softness);
                }
                duals[row] += softness * step;
                let factor = step.exp();
                covering[row].iter().for_each(|&column| weights[column as usize] *= factor);
            }
        }
    }
    duals
}
