//! The stack's part in an ant's choice of its next stop.

use myrmex_abi::ValueId;

use super::{RouteData, Stack, Values};
use crate::problem::{StopId, VehicleId};

/// What a factor of 0 or less counts as: too small to be drawn while another is positive, and
/// still a weight when none is.
const LEAST_FACTOR: f64 = 1e-9;

pub struct Factors<'s> {
    stack: &'s Stack,
    exponents: Vec<f64>,
    factors: Vec<f64>,
    values: Values,
    /// The route with a candidate on it.
    peeked: (RouteData<'s>, Values),
}

impl<'s> Factors<'s> {
    /// `None` if the stack has no factor.
    pub fn new(stack: &'s Stack) -> Option<Self> {
        let exponents: Vec<_> = stack.factors.iter().map(|role| role.exponent(stack)).collect();
        let peeked = (RouteData::new(stack, VehicleId(0), &[]), Values::default());
        (!exponents.is_empty()).then(|| Self {
            stack,
            exponents,
            factors: Vec::new(),
            values: Values::default(),
            peeked,
        })
    }

    /// Adds, for each candidate as the data's last stop, the logarithm of the product of all
    /// factors, each to its exponent. Logarithms keep any power from overflowing.
    pub fn add_logarithms(&mut self, data: &RouteData<'s>, candidates: &[StopId], sums: &mut [f64]) {
        let (stack, (peeked, peeked_values)) = (self.stack, &mut self.peeked);
        let values = self.values.read(stack, data);
        let mut peek = |stop: StopId, value: ValueId| {
            peeked.begin(stack, data.vehicle);
            peeked.extend(data, 1..data.path.len() - 1, false);
            peeked.push(stop);
            peeked.finish();
            let index = (value.index() + 1) * peeked.path.len() - 2;
            peeked_values.read(stack, peeked).get(index).copied().unwrap_or(f64::NAN)
        };
        for (role, exponent) in stack.factors.iter().zip(&self.exponents) {
            self.factors.clear();
            self.factors.resize(candidates.len(), 1.0);
            role.weigh(stack, (data, values), candidates, &mut peek, &mut self.factors);
            for (sum, factor) in sums.iter_mut().zip(&self.factors) {
                *sum += exponent * if factor.is_nan() { 0.0 } else { factor.clamp(LEAST_FACTOR, f64::MAX).ln() };
            }
        }
    }
}
