//! Keeps the rules of the whole plan up to date. They are told of a changed route only when they are next asked.

use super::{NO_ROUTE, RouteId, WorkingPlan};
use crate::stack::{Evaluation, Slot, Stack, Store, Tally};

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
    fn tell(&mut self, store: &Store, route: RouteId, slot: Slot) {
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

    /// What those rules would say if the route in the slot `old` were the one in `new`. For a spare vehicle's empty
    /// slot, `new` is a further route.
    pub fn ask_plan_rules_with(&mut self, old: Slot, new: Slot) -> Evaluation {
        self.ask_plan_rules();
        let route = self.owner(old).unwrap_or(NO_ROUTE as RouteId);
        self.plan_rules.tell(&self.store, route, new);
        self.plan_rules.mark_stale(route);
        self.plan_rules.tally.evaluation()
    }

    /// What they say of the plan as it is now.
    pub(super) fn ask_plan_rules(&mut self) -> Evaluation {
        while let Some(route) = self.plan_rules.stale.pop() {
            let slot = self.slot(route);
            self.plan_rules.routes[route].is_stale = false;
            self.plan_rules.tell(&self.store, route, slot);
        }
        self.plan_rules.tally.evaluation()
    }

    #[inline]
    pub(super) fn commit_plan_rules(&mut self) {
        if self.plan_rules.exist() {
            self.plan_rules.cost = self.ask_plan_rules().cost;
        }
    }
}
