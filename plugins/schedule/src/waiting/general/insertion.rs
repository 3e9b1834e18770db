//! What one more stop costs the whole plan. Working the plan out again takes long, so most places are priced by
//! following the stop's delay through the routes' earliest times, as if no break or queue would change.

use myrmex_plugin_api::*;

use super::member::{Member, Timed};
use super::{General, solve};
use crate::relaxation::Relaxed;
use crate::waiting::pricing::keep_cheapest;
use crate::waiting::{Outcome, Position, Scene};

/// The most places of one run for which the plan is worked out.
const EXACT_PLACES: usize = 3;
/// A plan with no more entries than this is worked out for every place that might move another route.
const SMALL_PLAN: usize = 40;
/// A delay is followed through this many lags.
const MAX_LAGS: u32 = 3;

/// What a place seems to cost.
struct Estimate<'a> {
    scene: Scene<'a>,
    plan: &'a General,
    cost: f64,
    /// Whether it seems to leave the starts of all lagged stops and all queues as they are.
    is_local: bool,
    /// Whether a missed window is left to the exact answer, since a queue may serve the vehicle sooner then.
    has_hope: bool,
}

impl General {
    pub(in crate::waiting) fn price_places(&mut self, scene: Scene, places: &PlanPlaces, costs: &mut [f64]) {
        let is_small = self.members.iter().flatten().map(|member| member.path().len()).sum::<usize>() <= SMALL_PLAN;
        let has_partner =
            scene.waiting.links.edges[places.stop()].iter().any(|edge| scene.positions[edge.other].is_some());
        // Without a bound the stop has no place yet, and a wrong guess might leave it out.
        let is_thorough = is_small || places.bound() == f64::INFINITY;
        let has_guesses = self.gone.is_none() && self.guesses.len() == self.members.len();
        if !has_guesses && self.settle(scene).fault.is_some() {
            return costs.fill(f64::INFINITY);
        }
        let estimate = |plan: &Self, index| Estimate::of(scene, plan, places, index, is_thorough).cost;
        let exact = |plan: &mut Self, index, _| {
            let Estimate { cost, is_local, .. } = Estimate::of(scene, plan, places, index, is_thorough);
            if is_local || !(is_thorough || has_partner || places.slot().is_none()) {
                return cost;
            }
            match (plan.settle(scene), plan.outcome_with(scene, places, index)) {
                (Outcome { fault: Some(_), .. }, _) | (_, Outcome { fault: Some(_), .. }) => f64::INFINITY,
                (before, after) => scene.waiting.cost_of(after) - scene.waiting.cost_of(before),
            }
        };
        keep_cheapest(self, costs, places.bound(), EXACT_PLACES, &mut Vec::new(), estimate, exact);
    }

    fn outcome_with(&self, scene: Scene, places: &PlanPlaces, index: usize) -> Outcome {
        let (place, stop) = (places.first() + index, places.stop());
        let mut longer = RouteBuf::default();
        longer.assign(places.route());
        longer.insert(place, stop, places.legs(index));
        let member = Member::new(scene.waiting, &longer.as_route(scene.problem));
        let slot = places.slot().map_or(self.members.len(), Slot::index);
        let mut members: Vec<_> = self.members.iter().map(Option::as_ref).chain([None]).collect();
        members[slot] = Some(&member);
        let (slot, new_entry) = (slot as u32, place as u32 + 1);
        let position = |other: StopId| match scene.positions[other] {
            _ if other == stop => Some(Position { slot, entry: new_entry }),
            Some(position) if position.slot == slot && position.entry >= new_entry => {
                Some(Position { slot, entry: position.entry + 1 })
            }
            position => position,
        };
        solve(scene, members, &position).outcome
    }
}

impl<'a> Estimate<'a> {
    fn of(scene: Scene<'a>, plan: &'a General, places: &PlanPlaces, index: usize, is_thorough: bool) -> Self {
        let (links, model) = (&scene.waiting.links, scene.waiting.model());
        let has_hope = is_thorough && !model.time_rules.resources().is_empty();
        let mut estimate = Self { scene, plan, cost: 0.0, is_local: false, has_hope };
        let Some((slot, (member, earliest))) = places.slot().and_then(|slot| Some((slot.0, estimate.route(slot.0)?)))
        else {
            return estimate;
        };
        let (place, stop, (leg_in, leg_out)) = (places.first() + index, places.stop(), places.legs(index));
        let (relaxed, path) = (Relaxed::new(model, places.route().vehicle()), member.path());
        let arrival = earliest.times[place].departure + relaxed.travel(path[place], leg_in, stop);
        let holds = links.edges[stop].iter().filter_map(|edge| Some(estimate.start_of(edge.other)?.1 + edge.lag));
        let start = holds.fold(larger(arrival, model.visits[stop].relaxed.open), larger);
        // Breaks and slow legs may make the route later than it seems, which matters where it has waited for another.
        let is_steady =
            relaxed.driver.breaks.is_empty() && relaxed.driver.rest.is_none() && !model.time_rules.times_legs();
        estimate.is_local = is_steady || earliest.holds.iter().all(|hold| hold.open == 0.0);
        estimate.delay_stop(stop, f64::NEG_INFINITY, start, 0);

        let arrival = start + relaxed.entry(stop, false).work + relaxed.travel(stop, leg_out, path[place + 1]);
        estimate.delay_route(Position { slot, entry: place as u32 + 1 }, arrival, 0);
        estimate
    }

    fn route(&self, slot: u32) -> Option<(&'a Member, &'a Timed)> {
        self.plan.members[slot as usize].as_ref().zip(self.plan.guesses.get(slot as usize)?.as_deref())
    }

    fn start_of(&self, stop: StopId) -> Option<(Position, f64)> {
        let position = self.scene.positions[stop]?;
        Some((position, self.route(position.slot)?.1.times[position.entry as usize].start))
    }

    /// The vehicle is not ready at that entry until this time, for which it has followed so many lags.
    fn delay_route(&mut self, Position { slot, entry }: Position, ready: f64, lags: u32) {
        let Some((member, earliest)) = self.route(slot) else { return };
        let times = &earliest.times[entry as usize..];
        let mut delay = ready - times[0].arrival;
        for (times, &stop) in times.iter().zip(&member.path()[entry as usize..]) {
            delay -= times.start - times.arrival;
            if delay <= 0.0 {
                return;
            }
            self.delay_stop(stop, times.start, times.start + delay, lags);
        }
        let limits = &self.scene.waiting.model().drivers[member.vehicle(self.scene.problem)].limits;
        if times[times.len() - 1].start + delay > limits.lenient_last_end {
            self.add(f64::INFINITY);
        } else if lags > 0 {
            // The rule of a single route charges for the new stop's own route.
            self.add(limits.wages.rate * delay);
        }
    }

    fn delay_stop(&mut self, stop: StopId, before: f64, after: f64, lags: u32) {
        let (links, visit) = (&self.scene.waiting.links, &self.scene.waiting.model().visits[stop]);
        if after > visit.lenient_close {
            self.add((after - larger(before, visit.lenient_close)) * visit.late_cost);
        }
        self.is_local &= links.resources[stop].is_empty();
        for edge in &links.edges[stop] {
            let Some((position, start)) = self.start_of(edge.other) else { continue };
            self.is_local = false;
            if lags < MAX_LAGS && exceeds(after + edge.lead, start) {
                self.delay_route(position, after + edge.lead, lags + 1);
            }
        }
    }

    fn add(&mut self, cost: f64) {
        if cost.is_finite() || !self.has_hope {
            self.cost += cost;
        } else {
            self.is_local = false;
        }
    }
}
