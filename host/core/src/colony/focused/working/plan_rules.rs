//! Keeps the rules of the whole plan up to date. They are told of a changed route only when they are next asked.

use myrmex_abi::Places;

use super::{NO_ROUTE, RouteId, WorkingPlan};
use crate::stack::{Evaluation, Insertion, NO_PRICES, Prices, Query, Slot, Span, Stack, Store, Tally};

pub struct PlanRules<'s> {
    tally: Tally<'s>,
    /// By route id.
    routes: Vec<Told>,
    stale: Vec<RouteId>,
    /// What the rules charged for the plan when the last ant was accepted.
    cost: f64,
}

/// What the rules have been told of a route.
#[derive(Clone, Copy, Default)]
struct Told {
    is_in_tally: bool,
    is_stale: bool,
}

impl<'s> PlanRules<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        Self { tally: Tally::new(stack), routes: Vec::new(), stale: Vec::new(), cost: 0.0 }
    }

    #[inline]
    pub fn exist(&self) -> bool {
        self.tally.is_needed()
    }

    pub fn clear(&mut self) {
        for (route, told) in self.routes.drain(..).enumerate() {
            if told.is_in_tally {
                self.tally.remove(Slot(route as u32));
            }
        }
        self.stale.clear();
        self.cost = 0.0;
    }

    pub fn add_route_id(&mut self) {
        self.routes.push(Told::default());
    }

    #[inline]
    pub fn mark_stale(&mut self, route: RouteId) {
        if self.exist() && !self.routes[route].is_stale {
            self.routes[route].is_stale = true;
            self.stale.push(route);
        }
    }

    /// Tells the rules that the route is now the one in this slot.
    fn tell(&mut self, store: &Store<'s>, route: RouteId, slot: Slot) {
        let told = &mut self.routes[route];
        if told.is_in_tally {
            self.tally.remove(Slot(route as u32));
        }
        told.is_in_tally = slot != Slot::NONE && !store[slot].data.is_empty();
        if told.is_in_tally {
            self.tally.add(Slot(route as u32), &store[slot].data);
        }
    }
}

impl WorkingPlan<'_> {
    /// The part of the score's cost that the rules of the whole plan make.
    #[inline]
    pub fn plan_rule_cost(&self) -> f64 {
        self.plan_rules.cost
    }

    /// What the plan's publishers charge for the plan as it is now. An insertion's cost includes its rise in this.
    pub fn publishers_cost(&mut self) -> f64 {
        self.tell_plan_rules();
        self.plan_rules.tally.publishers_evaluation().cost
    }

    /// [`Store::cheapest`], with what each place costs the other routes.
    #[inline]
    pub fn cheapest(&mut self, query: &Query, spans: &mut Vec<Span>) -> Option<Insertion> {
        if !self.context.stack.has_plan_publishers() {
            return self.store.cheapest(query, spans);
        }
        self.tell_plan_rules();
        let Self { store, plan_rules, owners, routes, .. } = self;
        store.cheapest_in_plan(query, spans, |places, costs| {
            let owner = owners.get(places.slot.index()).map(|&route| route as RouteId);
            let is_told = |&route: &RouteId| {
                routes.get(route).is_some_and(|state| state.open_places.slot == places.slot)
                    && plan_rules.routes[route].is_in_tally
            };
            let slot = owner.filter(is_told).map_or(Slot::NONE, |route| Slot(route as u32));
            plan_rules.tally.price_places(&Places { slot, ..places }, costs);
        })
    }

    /// How much more the plan's publishers would charge if the route in the slot `old` were the one in `new`. It is
    /// infinite if they would refuse the plan.
    pub fn price_in_plan(&mut self, old: Slot, new: Slot) -> f64 {
        if !self.context.stack.has_plan_publishers() {
            return 0.0;
        }
        let before = self.publishers_cost();
        self.suppose(old, new);
        self.plan_rules.tally.publishers_evaluation().price(NO_PRICES) - before
    }

    /// The price of the plan by its other rules, if the route in the slot `old` were the one in `new`.
    pub fn ask_plan_validators_with(&mut self, old: Slot, new: Slot, prices: Prices) -> f64 {
        self.suppose(old, new);
        self.plan_rules.tally.evaluation().price(prices) - self.plan_rules.tally.publishers_evaluation().cost
    }

    /// Tells the rules, until they are next asked, that the route in the slot `old` is the one in `new`. For a spare
    /// vehicle's empty slot, `new` is a further route.
    fn suppose(&mut self, old: Slot, new: Slot) {
        self.tell_plan_rules();
        let route = self.owner(old).unwrap_or(NO_ROUTE as RouteId);
        self.plan_rules.tell(&self.store, route, new);
        self.plan_rules.mark_stale(route);
    }

    /// What they say of the plan as it is now.
    pub(super) fn ask_plan_rules(&mut self) -> Evaluation {
        self.tell_plan_rules();
        self.plan_rules.tally.evaluation()
    }

    fn tell_plan_rules(&mut self) {
        while let Some(route) = self.plan_rules.stale.pop() {
            let slot = self.slot(route);
            self.plan_rules.routes[route].is_stale = false;
            self.plan_rules.tell(&self.store, route, slot);
        }
    }

    #[inline]
    pub(super) fn commit_plan_rules(&mut self) {
        if self.plan_rules.exist() {
            self.plan_rules.cost = self.ask_plan_rules().cost;
        }
    }
}
