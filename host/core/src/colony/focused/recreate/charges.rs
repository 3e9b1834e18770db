//! What the plugins charge for a task wherever it goes, such as the wages for its service time.
//!
//! Such a charge says nothing about a place, but it is often many times a detour. Taken for a detour, it would make far
//! routes look worth trying. It is also refunded by the ruin, so that a hopeless ant would seem to have much to spend.

use crate::colony::focused::parameters::PARAMETERS;
use crate::problem::TaskId;

pub struct Charges {
    /// By task: a running estimate of a low quantile of what its insertions have been charged.
    usual: Vec<Option<f32>>,
    /// Whether any insertion has been charged anything. Under most stacks none is, and nothing needs to be kept.
    exist: bool,
}

impl Charges {
    pub fn new(tasks: usize) -> Self {
        Self { usual: vec![None; tasks], exist: false }
    }

    #[inline]
    pub fn exist(&self) -> bool {
        self.exist
    }

    #[inline]
    pub fn usual(&self, task: TaskId) -> f64 {
        if self.exist { self.usual[task.index()].unwrap_or(0.0).into() } else { 0.0 }
    }

    /// The estimate moves by a small step towards each charge, so that one very late stop does not throw it off.
    #[inline]
    pub fn record(&mut self, task: TaskId, charge: f64, mean_leg: f64) {
        let tuned = &PARAMETERS.charges;
        self.exist |= charge != 0.0;
        if !self.exist || !charge.is_finite() {
            return;
        }
        let usual = &mut self.usual[task.index()];
        let old = usual.map_or(tuned.first_share * charge, f64::from);
        let direction = if charge > old { tuned.quantile } else { tuned.quantile - 1.0 };
        *usual = Some((old + direction * tuned.step * (old + mean_leg)).max(0.0) as f32);
    }
}
