//! The parallel savings algorithm of Clarke and Wright (1964). Every stop starts on a route of its own, and routes are
//! merged end to end, the largest saving first, wherever the stack allows it.

use rayon::prelude::*;

use super::clock::Clock;
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::plan::Route;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Piece, Slot, Store};

/// How many savings are gone through between two looks at the clock, unless a validator is slow.
const SAVINGS_PER_LOOK: usize = 16;

/// What it saves to drive from one stop to the other, and not home from the first and out to the second.
struct Saving {
    amount: f32,
    from: StopId,
    to: StopId,
}

/// Whether all vehicles are alike, and all stops independent and required.
pub fn suit(context: &Context) -> bool {
    let tasks = &context.tasks;
    let has_free_routes = !context.has_mixed_fleet() && !context.stack.has_plan_publishers();
    context.has_independent_stops && has_free_routes && tasks.all().all(|task| tasks[task].prize.is_none())
}

/// The routes are allowed, but there may be more of them than vehicles. Stops that were never merged are left out.
///
/// If the time runs out, only the routes that are full are kept, since the others are still far too short.
pub fn routes(context: &Context, clock: &Clock) -> Vec<Route> {
    let vehicle = context.stack.fleet.kinds[0].vehicle;
    let mut merger = Merger::new(context, vehicle);
    for (index, saving) in sorted_savings(context, vehicle).into_iter().enumerate() {
        if index % SAVINGS_PER_LOOK == 0 || merger.store.has_slow_validators() {
            if clock.is_cut_short() {
                break;
            }
            if clock.must_hurry() {
                return merger.allowed_routes(|slot| merger.is_full[slot.index()]);
            }
        }
        merger.try_merge(saving.from, saving.to);
    }
    merger.allowed_routes(|_| true)
}

/// The saving of the leg from i to j is c(i,0) + c(0,j) - λ c(i,j) + μ |c(i,0) - c(0,j)|, where 0 is the depot. The two
/// weights are those of Paessens (1988). Clarke and Wright have λ = 1 and μ = 0.
fn sorted_savings(context: &Context, vehicle: VehicleId) -> Vec<Saving> {
    let (problem, tuned) = (context.stack.problem(), &PARAMETERS.construction);
    let travel = context.stack.graph().travel(vehicle);
    let (start, end) = (problem.vehicle(vehicle).start, problem.vehicle(vehicle).end);
    let is_weighted = problem.stops.len() >= tuned.weighted_savings_from && !context.may_depend_on_order;
    let (lambda, mu) = if is_weighted { (tuned.leg_weight, tuned.radial_weight) } else { (1.0, 0.0) };

    let partners = |stop: StopId| context.neighbours.of(stop).iter().copied().take(tuned.savings_neighbours);
    // With symmetric travel one saving stands for both directions, and the lower stop lists it.
    let is_listed_in_reverse =
        |from: StopId, to: StopId| travel.symmetric && to < from && partners(to).any(|partner| partner == from);
    let saving = |from: StopId, to: StopId| {
        let (home, out) = (travel.cost(from, end), travel.cost(start, to));
        let amount = home + out - lambda * travel.cost(from, to) + mu * (home - out).abs();
        Saving { amount: amount as f32, from, to }
    };
    let savings_from = |from: StopId| {
        partners(from).filter(move |&to| !is_listed_in_reverse(from, to)).map(move |to| saving(from, to))
    };
    let stops = (problem.depots() as u32..problem.stops.len() as u32).into_par_iter().map(StopId);
    let mut savings: Vec<_> = stops.flat_map_iter(savings_from).collect();
    savings.par_sort_unstable_by(|a, b| b.amount.total_cmp(&a.amount).then((a.from, a.to).cmp(&(b.from, b.to))));
    savings
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// It has not been merged yet.
    Alone,
    /// It is the first or the last stop of this route.
    EndOf(Slot),
    /// It has a stop on either side, and can take part in no further merge.
    Interior,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

struct Merger<'s> {
    store: Store<'s>,
    vehicle: VehicleId,
    is_symmetric: bool,
    /// By stop.
    states: Vec<State>,
    /// By slot: whether the route has been refused a merge with a route no longer than itself.
    is_full: Vec<bool>,
}

impl<'s> Merger<'s> {
    fn new(context: &Context<'s>, vehicle: VehicleId) -> Self {
        let stack = context.stack;
        let states = vec![State::Alone; stack.problem().stops.len()];
        Self {
            store: Store::new(stack),
            vehicle,
            is_symmetric: stack.graph().travel(vehicle).symmetric,
            states,
            is_full: Vec::new(),
        }
    }

    fn try_merge(&mut self, from: StopId, to: StopId) {
        let (of_from, of_to) = (self.states[from.index()], self.states[to.index()]);
        let is_same_route = of_from == of_to && of_from != State::Alone;
        if of_from == State::Interior || of_to == State::Interior || is_same_route {
            return;
        }
        let is_merged = self.try_join(from, to) || self.is_symmetric && self.try_join(to, from);
        if !is_merged {
            let slot_of = |state| if let State::EndOf(slot) = state { Some(slot) } else { None };
            let slots = [of_from, of_to].into_iter().filter_map(slot_of);
            if let Some(longer) = slots.max_by_key(|&slot| self.store[slot].data.path.len()) {
                self.is_full[longer.index()] = true;
            }
        }
    }

    /// Joins the two stops' routes so that `to` follows `from`, if the stack permits that. Returns whether it did.
    fn try_join(&mut self, from: StopId, to: StopId) -> bool {
        let (Some(head), Some(tail)) = (self.route_with(from, End::Last), self.route_with(to, End::First)) else {
            return false;
        };
        let pieces = [head, tail];
        let evaluation = self.store.trial(self.vehicle, &pieces, 0);
        // An incomplete route may be completed by a later merge, but it is not worth giving up two allowed ones.
        let is_only_incomplete = !evaluation.is_refused() && evaluation.validator_refusals == 0;
        let loses_two_routes = self.has_allowed_route(from) && self.has_allowed_route(to);
        if !evaluation.is_allowed() && (!is_only_incomplete || loses_two_routes) {
            return false;
        }
        let merged = self.store.derive(self.vehicle, &pieces);
        self.is_full.resize(self.is_full.len().max(merged.index() + 1), false);
        self.is_full[merged.index()] = false;
        for stop in [from, to] {
            if let State::EndOf(slot) = self.states[stop.index()] {
                self.store.release(slot);
            }
            self.states[stop.index()] = State::Interior;
        }
        let stops = self.store[merged].data.stops();
        for end in [stops[0], stops[stops.len() - 1]] {
            self.states[end.index()] = State::EndOf(merged);
        }
        true
    }

    /// The stop's route with the stop at this end. Only with symmetric travel is a route reversed for that.
    fn route_with(&self, stop: StopId, end: End) -> Option<Piece> {
        let State::EndOf(slot) = self.states[stop.index()] else { return Some(Piece::Stop(stop)) };
        let stops = self.store[slot].data.stops();
        let present_end = if stops[0] == stop { End::First } else { End::Last };
        let entries = 1..stops.len() + 1;
        if present_end == end {
            Some(Piece::Forward(slot, entries))
        } else {
            self.is_symmetric.then_some(Piece::Reversed(slot, entries))
        }
    }

    fn has_allowed_route(&self, stop: StopId) -> bool {
        matches!(self.states[stop.index()], State::EndOf(slot) if self.store[slot].evaluation.is_allowed())
    }

    fn allowed_routes(&self, is_wanted: impl Fn(Slot) -> bool) -> Vec<Route> {
        let mut routes = Vec::new();
        for (stop, &state) in (0..).map(StopId).zip(&self.states) {
            let State::EndOf(slot) = state else { continue };
            let stops = self.store[slot].data.stops();
            // A route has two ends, and is listed at its first.
            if stops[0] == stop && self.has_allowed_route(stop) && is_wanted(slot) {
                routes.push(Route { vehicle: self.vehicle, stops: stops.to_vec() });
            }
        }
        routes
    }
}
