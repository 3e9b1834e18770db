//! The cheapest places for a job of several stops, such as a pickup and its delivery.
//!
//! The filters say where each stop might go alone. The combinations of those places are then put to the whole stack,
//! in the order of the travel that they add.

use super::{Cheapest, Inserter, NewStops, Placement, pieces_with};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::Workspace;
use crate::problem::{Job, StopId};
use crate::stack::{NO_PRICES, Query, Slot, Span, Store};

pub struct Combination {
    /// What it adds to the route's travel cost.
    pub travel: f64,
    pub stops: NewStops,
}

/// The ways to put some stops on one route. The other fields are buffers.
#[derive(Default)]
pub struct Combinations {
    pub all: Vec<Combination>,
    longer: Vec<Combination>,
    places: Vec<usize>,
    spans: Vec<Span>,
}

impl Combinations {
    /// The part of the span in which the filters might allow the stop without the rest of its job.
    pub fn screen(&mut self, store: &mut Store, stop: StopId, span: Span) -> Option<Span> {
        self.spans.clear();
        self.spans.push(span);
        store.screen(&alone(stop), &mut self.spans);
        self.spans.first().copied()
    }

    /// Lists the ways to insert the job with its first stop in the span, for less than `max_travel`.
    fn list(&mut self, store: &mut Store, job: &Job, first_span: Span, max_travel: f64) {
        self.all.clear();
        self.all.push(Combination { travel: store[first_span.slot].data.opening_cost(), stops: NewStops::new() });
        self.extend(store, job.stops[0], first_span, max_travel);
        for &stop in &job.stops[1..] {
            let last_places = self.all.iter().filter_map(|so_far| so_far.stops.last()).map(|&(place, _)| place);
            let Some(earliest) = last_places.min() else { return };
            let rest = Span { from: earliest as u32, ..store.span(first_span.slot) };
            match self.screen(store, stop, rest) {
                Some(span) => self.extend(store, stop, span, max_travel),
                None => self.all.clear(),
            }
        }
    }

    /// Adds the stop to each combination, at each later place of the span that no filter refuses.
    fn extend(&mut self, store: &mut Store, stop: StopId, span: Span, max_travel: f64) {
        let costs = (span.from as usize..).zip(store.places(&alone(stop), &span));
        self.places.clear();
        self.places.extend(costs.filter(|(_, cost)| cost.is_finite()).map(|(place, _)| place));
        let route = &store[span.slot].data;
        let cost = |from, to| route.travel.cost(from, to);
        self.longer.clear();
        for &place in &self.places {
            let next = route.path[place + 1];
            let detour_after = |previous| route.rate * (cost(previous, stop) + cost(stop, next) - cost(previous, next));
            let detour_alone = detour_after(route.path[place]);
            for so_far in &self.all {
                let detour = match so_far.stops.last() {
                    Some(&(last_place, _)) if last_place > place => continue,
                    Some(&(last_place, last_stop)) if last_place == place => detour_after(last_stop),
                    _ => detour_alone,
                };
                let travel = so_far.travel + detour;
                if travel < max_travel {
                    let stops = so_far.stops.iter().copied().chain([(place, stop)]).collect();
                    self.longer.push(Combination { travel, stops });
                }
            }
        }
        let kept = PARAMETERS.recreate.kept_combinations;
        if self.longer.len() > kept {
            self.longer.select_nth_unstable_by(kept, |a, b| a.travel.total_cmp(&b.travel));
            self.longer.truncate(kept);
        }
        std::mem::swap(&mut self.all, &mut self.longer);
    }

    fn take_shortest(&mut self) -> Option<Combination> {
        let shortest = (0..self.all.len()).min_by(|&a, &b| self.all[a].travel.total_cmp(&self.all[b].travel))?;
        Some(self.all.swap_remove(shortest))
    }
}

impl Inserter {
    pub(super) fn search_combinations(&mut self, workspace: &mut Workspace, job: &Job, cheapest: &mut Cheapest) {
        workspace.plan.store.screen(&alone(job.stops[0]), &mut self.spans);
        for index in 0..self.spans.len() {
            let (span, store) = (self.spans[index], &mut workspace.plan.store);
            let max_travel = self.max_travel(store, span.slot, cheapest);
            self.combinations.list(store, job, span, max_travel);
            self.try_combinations(workspace, span.slot, PARAMETERS.recreate.tried_combinations, cheapest);
        }
    }

    /// The added travel from which a placement on this route cannot be the cheapest, even if the plugins then charge
    /// nothing for the route.
    pub(super) fn max_travel(&self, store: &Store, slot: Slot, cheapest: &Cheapest) -> f64 {
        cheapest.bound + store[slot].evaluation.price(self.prices)
    }

    /// Asks the stack about up to `tries` combinations, shortest first, until no other could be cheaper.
    pub(super) fn try_combinations(
        &mut self,
        workspace: &mut Workspace,
        slot: Slot,
        tries: usize,
        best: &mut Cheapest,
    ) {
        let Workspace { plan, rng, .. } = workspace;
        let (vehicle, before) = (plan.store[slot].data.vehicle, plan.store[slot].evaluation);
        let price_before = before.price(self.prices);
        let tolerated = if best.allows_unfinished { u32::MAX } else { before.validator_refusals };
        for _ in 0..tries {
            let Some(Combination { travel, stops }) = self.combinations.take_shortest() else { break };
            if travel - price_before >= best.bound {
                break;
            }
            if rng.chance(self.blink_rate) {
                continue;
            }
            let after = plan.store.trial(vehicle, &pieces_with(plan, slot, &stops), tolerated);
            let cost = travel + after.price(self.prices) - price_before;
            if after.validator_refusals <= tolerated && cost < best.bound {
                best.improve(Placement { slot, stops, judged: None }, cost);
            }
        }
    }
}

/// The question where a stop might go without the rest of its job.
fn alone(stop: StopId) -> Query<'static> {
    Query { stop, prices: NO_PRICES, bound: f64::INFINITY, skipped: &[], allows_unfinished: true }
}
