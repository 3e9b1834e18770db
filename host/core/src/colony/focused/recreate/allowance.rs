//! Keeps a search that is seldom of use to a small share of the time.

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;

/// A balance of work, which the usual search adds to. It counts work and not time, so that a run can be repeated.
pub struct Allowance {
    balance: i64,
}

impl Allowance {
    pub fn new(balance: i64) -> Self {
        Self { balance }
    }

    /// One that starts with more, the smaller the problem is.
    pub fn by_size(context: &Context) -> Self {
        Self::new(PARAMETERS.thorough.first_work / context.stack.problem().stops.len() as i64)
    }

    /// Whether a search may start. It may then overdraw the balance.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.balance > 0
    }

    #[inline]
    pub fn earn(&mut self, work: i64) {
        self.balance += work;
    }

    pub fn spend(&mut self, work: i64) {
        self.balance -= work;
    }
}
