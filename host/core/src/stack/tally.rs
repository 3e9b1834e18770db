//! The rules of a whole plan, kept up to date from the routes that come and go.

use myrmex_abi::{Slot, Verdict};

use super::{Evaluation, RouteData, Stack, Values, calls::PlanRule};

pub struct Tally<'s> {
    stack: &'s Stack,
    rules: Vec<PlanRule<'s>>,
    values: Values,
}

impl<'s> Tally<'s> {
    /// The tally of a plan without routes.
    pub fn new(stack: &'s Stack) -> Self {
        let rules = stack.plan_validators.iter().map(|&role| PlanRule::open(stack, role)).collect();
        Self { stack, rules, values: Values::default() }
    }

    /// Whether the stack has any rule of a whole plan.
    #[inline]
    pub fn is_needed(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Adds a route, which must have stops. The slot may be any small number, and names the route until it is removed.
    pub fn add(&mut self, slot: Slot, route: &RouteData) {
        if self.is_needed() {
            let values = self.values.read(self.stack, route);
            self.rules.iter_mut().for_each(|rule| rule.add(slot, route, values));
        }
    }

    pub fn remove(&mut self, slot: Slot) {
        self.rules.iter_mut().for_each(|rule| rule.remove(slot));
    }

    /// All verdicts together. A refusal counts as incomplete, since a change to any route may mend it.
    pub fn evaluation(&mut self) -> Evaluation {
        let mut evaluation = Evaluation::default();
        for rule in &mut self.rules {
            let verdict = rule.judge();
            evaluation.add_filter(Verdict { status: verdict.status.min(myrmex_abi::Status::INCOMPLETE), ..verdict });
        }
        evaluation
    }

    /// For each rule, its plugin's position on the stack, its verdict and its reason.
    pub(crate) fn explain(&mut self) -> Vec<(usize, Verdict, String)> {
        let explain = |rule: &mut PlanRule| {
            let (verdict, reason) = rule.explain();
            (rule.role.plugin, verdict, reason)
        };
        self.rules.iter_mut().map(explain).collect()
    }
}
