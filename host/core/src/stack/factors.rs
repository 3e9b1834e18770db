//! The stack's part in an ant's choice of its next stop.

use myrmex_abi::ValueId;

use super::{RouteData, Stack, Values};
use crate::problem::{StopId, VehicleId};

/// Factors of 0 or less are raised to this. Such a candidate is then all but never drawn while another has a positive
/// factor, and can still be drawn when none has.
const LEAST_FACTOR: f64 = 1e-9;

pub struct Factors<'s> {
    stack: &'s Stack,
    exponents: Vec<f64>,
    factors: Vec<f64>,
    values: Values,
    lookahead: Lookahead<'s>,
}

/// Works out published values for a route with one more stop.
struct Lookahead<'s> {
    extended: RouteData<'s>,
    values: Values,
}

impl<'s> Factors<'s> {
    /// Returns `None` if the stack has no factor.
    pub fn new(stack: &'s Stack) -> Option<Self> {
        if stack.factors.is_empty() {
            return None;
        }
        Some(Self {
            stack,
            exponents: stack.factors.iter().map(|role| role.exponent(stack)).collect(),
            factors: Vec::new(),
            values: Values::default(),
            lookahead: Lookahead { extended: RouteData::new(stack, VehicleId(0), &[]), values: Values::default() },
        })
    }

    /// Adds `exponent * ln(factor)` of every factor to each candidate's sum, taking the candidate as the route's next
    /// stop. Working with logarithms keeps large powers from overflowing.
    pub fn add_logarithms(&mut self, route: &RouteData<'s>, candidates: &[StopId], sums: &mut [f64]) {
        let stack = self.stack;
        let values = self.values.read(stack, route);
        for (role, exponent) in stack.factors.iter().zip(&self.exponents) {
            let peek = |stop: StopId, value: ValueId| {
                self.lookahead.value_at(stack, route, stop, value).unwrap_or_else(|| {
                    stack.fail(role.plugin, "asked about a stop or a published value that does not exist");
                    f64::NAN
                })
            };
            self.factors.clear();
            self.factors.resize(candidates.len(), 1.0);
            role.weigh(stack, route, values, candidates, peek, &mut self.factors);
            for (sum, factor) in sums.iter_mut().zip(&self.factors) {
                *sum += exponent * if factor.is_nan() { 0.0 } else { factor.clamp(LEAST_FACTOR, f64::MAX).ln() };
            }
        }
    }
}

impl<'s> Lookahead<'s> {
    /// The value at `stop` if it were appended to the route, or `None` if either id does not exist.
    fn value_at(&mut self, stack: &'s Stack, route: &RouteData<'s>, stop: StopId, value: ValueId) -> Option<f64> {
        if stop.index() >= stack.problem().stops.len() {
            return None;
        }
        self.extended.begin(stack, route.vehicle);
        self.extended.extend(route, 1..route.path.len() - 1, false);
        self.extended.push(stop);
        self.extended.finish();
        let len = self.extended.path.len();
        let along_path = self.values.read(stack, &self.extended).chunks(len).nth(value.index())?;
        Some(along_path[len - 2])
    }
}
