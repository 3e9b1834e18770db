//! Inserting a job together with a new reload, just before or just after it.

use super::combinations::Combination;
use super::{Cheapest, Inserter};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::Workspace;
use crate::problem::Job;
use crate::stack::Span;

/// What a new reload does to the route's trips.
#[derive(Clone, Copy, PartialEq)]
enum Trip {
    /// The place is beside a depot, so the job gets a trip of its own.
    OfItsOwn,
    CutInTwo,
}

impl Inserter {
    pub(super) fn search_with_reload(&mut self, workspace: &mut Workspace, job: &Job, span: Span, best: &mut Cheapest) {
        let (context, store) = (workspace.context, &mut workspace.plan.store);
        let route = &store[span.slot].data;
        if context.stack.problem().vehicle(route.vehicle).reloads.is_empty() || route.is_empty() {
            return;
        }
        let max_travel = self.max_travel(store, span.slot, best);
        let screened = self.combinations.screen(store, job.stops[0], span, best.look.doubted());

        self.list_with_reload(workspace, job, span, Trip::OfItsOwn, max_travel);
        self.try_combinations(workspace, span.slot, self.combinations.all.len(), best);
        if let Some(span) = screened {
            self.list_with_reload(workspace, job, span, Trip::CutInTwo, max_travel);
            self.try_combinations(workspace, span.slot, best.look.tries(PARAMETERS.recreate.tried_reloads), best);
        }
    }

    /// Lists the ways to put the job and a reload in the span, but none that puts two depots in a row.
    fn list_with_reload(&mut self, workspace: &Workspace, job: &Job, span: Span, trip: Trip, max_travel: f64) {
        let (context, route) = (workspace.context, &workspace.plan.store[span.slot].data);
        let reloads = &context.stack.problem().vehicle(route.vehicle).reloads;
        let cost = |from, to| route.travel.cost(from, to);
        let [first, last] = job.ends();
        let within_job: f64 = job.stops.windows(2).map(|pair| cost(pair[0], pair[1])).sum();
        self.combinations.all.clear();
        for place in span.from as usize..span.to as usize {
            let (previous, next) = (route.path[place], route.path[place + 1]);
            if (context.is_depot(previous) || context.is_depot(next)) != (trip == Trip::OfItsOwn) {
                continue;
            }
            let added = |new_legs: f64| route.ranking_rate() * (new_legs + within_job - route.leg_costs()[place]);
            let job_stops = || job.stops.iter().map(|&stop| (place as u32, stop));
            for &depot in reloads {
                let travel = added(cost(previous, depot) + cost(depot, first) + cost(last, next));
                if !context.is_depot(previous) && travel < max_travel {
                    let stops = [(place as u32, depot)].into_iter().chain(job_stops()).collect();
                    self.combinations.all.push(Combination { travel, stops });
                }
                let travel = added(cost(previous, first) + cost(last, depot) + cost(depot, next));
                if !context.is_depot(next) && travel < max_travel {
                    let stops = job_stops().chain([(place as u32, depot)]).collect();
                    self.combinations.all.push(Combination { travel, stops });
                }
            }
        }
    }
}
