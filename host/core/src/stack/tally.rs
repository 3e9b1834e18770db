//! The rules of a whole plan, kept up to date from the routes that come and go.

use myrmex_abi::{Places, Slot, Status, Verdict};

use super::{Evaluation, Event, RouteData, Stack, Values, calls::PlanRule};

pub struct Tally<'s> {
    stack: &'s Stack,
    /// Those of the plan's publishers come first.
    rules: Vec<PlanRule<'s>>,
    values: Values,
    /// By slot. It is empty unless some rule [reads values of the whole plan](Stack::reads_plan_values).
    kept: Vec<Option<KeptRoute<'s>>>,
}

/// A route whose published values may change when another route does, so that the rules must see it again.
struct KeptRoute<'s> {
    data: RouteData<'s>,
    /// The values that the rules have last seen.
    values: Vec<f64>,
    /// What the validators charge for the route by itself, which is already in the route's own cost.
    cost_alone: f64,
    /// What they say of it with those values.
    evaluation: Evaluation,
}

impl<'s> Tally<'s> {
    /// The tally of a plan without routes.
    pub fn new(stack: &'s Stack) -> Self {
        let publishers = stack.plan_publishers.iter().map(|&role| PlanRule::of_publisher(stack, role));
        let others = stack.plan_validators.iter().map(|&role| PlanRule::open(stack, role));
        Self { stack, rules: publishers.chain(others).collect(), values: Values::default(), kept: Vec::new() }
    }

    /// Whether the stack has any rule of a whole plan.
    #[inline]
    pub fn is_needed(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Adds a route, which must have stops. The slot may be any small number, and names the route until it is removed.
    pub fn add(&mut self, slot: Slot, route: &RouteData<'s>) {
        if !self.is_needed() {
            return;
        }
        let values = self.values.read(self.stack, route);
        self.rules.iter_mut().for_each(|rule| rule.add(slot, route, values));
        if self.stack.reads_plan_values() {
            if self.kept.len() <= slot.index() {
                self.kept.resize_with(slot.index() + 1, || None);
            }
            let evaluation = validate(self.stack, route, values);
            let (data, values) = (route.clone(), values.to_vec());
            self.kept[slot.index()] = Some(KeptRoute { data, values, cost_alone: evaluation.cost, evaluation });
        }
    }

    pub fn remove(&mut self, slot: Slot) {
        self.rules.iter_mut().for_each(|rule| rule.remove(slot));
        if let Some(kept) = self.kept.get_mut(slot.index()) {
            *kept = None;
        }
    }

    /// All verdicts together. A refusal counts as incomplete, since a change to any route may mend it.
    ///
    /// It includes what the validators of routes say differently now that they see the values of the whole plan.
    pub fn evaluation(&mut self) -> Evaluation {
        self.review_routes();
        let mut evaluation = judge(&mut self.rules, Status::INCOMPLETE);
        for KeptRoute { cost_alone, evaluation: now, .. } in self.kept.iter().flatten() {
            evaluation.cost += now.cost - cost_alone;
            evaluation.incomplete += now.incomplete + f64::from(now.validator_refusals);
        }
        evaluation
    }

    /// The verdicts of the plan's publishers alone. Here a refusal stays one.
    pub fn publishers_evaluation(&mut self) -> Evaluation {
        judge(&mut self.rules[..self.stack.plan_publishers.len()], Status::REFUSED)
    }

    /// Adds what the plan's publishers would charge for each place.
    pub fn price_places(&mut self, places: &Places, costs: &mut [f64]) {
        self.rules[..self.stack.plan_publishers.len()].iter_mut().for_each(|rule| rule.places(places, costs));
    }

    /// All published values of a route, its events, and its share of what the plan's publishers charge. Without a slot,
    /// the route is not in the tally, and is taken by itself.
    pub fn published(&mut self, slot: Option<Slot>, route: &RouteData) -> (Vec<f64>, Vec<Event>, f64) {
        let in_plan = &mut self.rules[..slot.map_or(0, |_| self.stack.plan_publishers.len())];
        let slot = slot.unwrap_or(Slot::NONE);
        let (values, cost) = self.values.in_plan(self.stack, route, slot, in_plan);
        (values.to_vec(), self.stack.events(route, values, slot, in_plan), cost)
    }

    /// For each rule, its plugin's position on the stack, its verdict and its reason.
    pub(crate) fn explain(&mut self) -> Vec<(usize, Verdict, String)> {
        self.review_routes();
        let explain = |rule: &mut PlanRule| {
            let (verdict, reason) = rule.explain();
            (rule.role.plugin, verdict, reason)
        };
        self.rules.iter_mut().map(explain).collect()
    }

    /// Shows the rules each route whose values have changed.
    fn review_routes(&mut self) {
        let (publishers, others) = self.rules.split_at_mut(self.stack.plan_publishers.len());
        for (slot, kept) in (0..).map(Slot).zip(&mut self.kept) {
            let Some(kept) = kept else { continue };
            let (values, _) = self.values.in_plan(self.stack, &kept.data, slot, publishers);
            if values != kept.values {
                values.clone_into(&mut kept.values);
                kept.evaluation = validate(self.stack, &kept.data, values);
                for rule in others.iter_mut() {
                    rule.remove(slot);
                    rule.add(slot, &kept.data, values);
                }
            }
        }
    }
}

/// No verdict counts as worse than `worst`.
fn judge(rules: &mut [PlanRule], worst: Status) -> Evaluation {
    let mut evaluation = Evaluation::default();
    for rule in rules {
        let verdict = rule.judge();
        evaluation.add_filter(Verdict { status: verdict.status.min(worst), ..verdict });
    }
    evaluation
}

fn validate(stack: &Stack, route: &RouteData, values: &[f64]) -> Evaluation {
    let mut evaluation = Evaluation::default();
    stack.validators.iter().for_each(|role| evaluation.add_validator(role.judge(stack, route, values)));
    evaluation
}
