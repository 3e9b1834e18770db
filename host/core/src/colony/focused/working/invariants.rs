//! In debug builds, a recount of all that the plan keeps up to date step by step.
//!
//! It asks no plugin about a route and draws no random number, so a debug build finds the same plans as any other.

use super::{RouteId, WorkingPlan};
use crate::colony::score::Score;

/// A recount takes as long as one ant for about this many stops. Spacing recounts so keeps their share of the time
/// the same for any problem, and a tiny problem is recounted after every ant.
const STOPS_PER_ANT: usize = 16;
/// The share of the largest cost so far by which the running sum of costs may have drifted.
const MAX_DRIFT: f64 = 1e-7;

#[derive(Default)]
pub struct Recount {
    ants_to_skip: usize,
    largest_cost: f64,
    /// By kind: the vehicles that the plan or region has, used or spare.
    vehicles: Vec<u32>,
}

impl Recount {
    pub fn start(&mut self, vehicles: &[u32]) {
        self.ants_to_skip = 0;
        self.largest_cost = 1.0;
        self.vehicles.clear();
        self.vehicles.extend(vehicles);
    }
}

impl WorkingPlan<'_> {
    /// To be called between two ants. It does nothing in a release build.
    #[inline]
    pub fn check_invariants(&mut self) {
        if !cfg!(debug_assertions) {
            return;
        }
        self.recount.largest_cost = self.recount.largest_cost.max(self.score.cost.abs());
        if self.recount.ants_to_skip > 0 {
            self.recount.ants_to_skip -= 1;
            return;
        }
        self.recount.ants_to_skip = self.stops.len() / STOPS_PER_ANT;
        // The answers of a plugin that has failed mean nothing, and the run is about to end.
        if self.context.stack.failure().is_ok() {
            self.check_slots();
            self.check_vehicles();
            self.check_positions();
            self.check_score();
        }
    }

    fn check_slots(&self) {
        assert!(self.journal.is_empty() && self.drawn.is_empty() && self.dropped.is_empty(), "an ant is not finished");
        assert_eq!(self.used().count(), self.route_count(), "a route id is both used and vacant, or neither");
        assert_eq!(self.store.slots_in_use(), self.route_count(), "a slot has leaked, or was released twice");
        for route in self.used() {
            assert_eq!(self.owner(self.slot(route)), Some(route), "a slot has another owner");
            assert!(self.store.is_in_use(self.slot(route)), "route {route} lies in a released slot");
            assert!(self.stored(route).is_evaluated, "route {route} is a draft");
            assert!(!self.stored(route).data.is_empty(), "route {route} is empty");
            assert!(!self.routes[route].is_touched, "route {route} counts as touched");
            assert_eq!(self.open_places(route).to as usize, self.end(route), "route {route} has other places");
        }
    }

    fn check_vehicles(&self) {
        let fleet = &self.context.stack.fleet;
        for (kind, (&all, &spare)) in self.recount.vehicles.iter().zip(&self.spare).enumerate() {
            let used = self.used().filter(|&route| fleet.kind_of(self.vehicle(route)) == kind).count();
            assert_eq!(all.checked_sub(used as u32), Some(spare), "the spare vehicles of kind {kind} are miscounted");
        }
    }

    /// Every task is either unassigned or served by exactly one job, whole and in order on one route.
    fn check_positions(&self) {
        let tasks = &self.context.tasks;
        for route in self.used() {
            for (entry, &stop) in
                self.path(route).iter().enumerate().filter(|(_, stop)| !self.context.is_waypoint(**stop))
            {
                let recorded = self.recorded_position(stop).map(|position| (position.route, position.entry));
                assert_eq!(recorded, Some((route, entry)), "{stop:?} is recorded elsewhere");
            }
        }
        for &stop in &self.stops {
            let task = tasks.of(stop);
            let served_jobs = tasks.jobs(task).filter(|job| self.was_served(job.stops[0])).count();
            assert_eq!(served_jobs + usize::from(self.unassigned.contains(task)), 1, "{task:?} is lost or doubled");
            let position = self.recorded_position(stop);
            let first = self.recorded_position(tasks.job_of(stop).stops[0]);
            assert_eq!(position.map(|it| it.route), first.map(|it| it.route), "the job of {stop:?} is torn");
            if let Some(position) = position {
                assert_eq!(self.path(position.route).get(position.entry), Some(&stop), "{stop:?} is not on its route");
                let entries = tasks.job_of(stop).stops.iter().map(|stop| self.locations[stop.index()].entry);
                assert!(entries.is_sorted(), "the job of {stop:?} is out of order");
            }
        }
    }

    fn check_score(&self) {
        let mut recounted = Score { vehicles: self.route_count() as i64, ..Score::default() };
        recounted.in_excess = self.in_excess().count() as i64;
        recounted.cost = self.used().map(|route| self.recount_cost(route)).sum();
        recounted.add_left_out(&self.context.tasks, self.unassigned.tasks());
        recounted.cost += self.plan_rule_cost();
        let counts = |score: &Score| (score.priority, score.missing, score.vehicles, score.in_excess);
        assert_eq!(counts(&self.score), counts(&recounted), "the score's counts have slipped");
        let drift = (self.score.cost - recounted.cost).abs();
        assert!(
            drift <= MAX_DRIFT * self.recount.largest_cost || !recounted.cost.is_finite(),
            "the score's cost is {}, but the routes and prizes add up to {}",
            self.score.cost,
            recounted.cost
        );
    }

    /// The route's travel from the graph, and not from the legs that the route has cached.
    fn recount_cost(&self, route: RouteId) -> f64 {
        let (stack, stored) = (self.context.stack, self.stored(route));
        let (vehicle, travel) =
            (stack.problem().vehicle(self.vehicle(route)), stack.graph().travel(self.vehicle(route)));
        let legs: f64 = self.path(route).windows(2).map(|leg| travel.cost(leg[0], leg[1])).sum();
        vehicle.fixed_cost + vehicle.rate * legs + stored.evaluation.cost
    }
}
