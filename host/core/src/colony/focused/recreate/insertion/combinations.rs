//! The cheapest places for a job of several stops, such as a pickup and its delivery.
//!
//! The filters say where each stop might go alone. The combinations of those places are then put to the whole stack,
//! in the order of the travel that they add. What a filter says of part of a job may be wrong for the whole job, so a
//! [second look](super::second_look) goes without it.

use super::{Cheapest, Inserter, Look, NewStops, Placement, pieces_with};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::workspace::Workspace;
use crate::problem::{Job, NO_ROAD, StopId};
use crate::stack::{FilterSet, PartPlace, Slot, Span, Store};

pub struct Combination {
    /// What it adds to the route's travel cost.
    pub travel: f64,
    pub stops: NewStops,
}

/// The ways to put some stops on one route.
#[derive(Default)]
pub struct Combinations {
    pub all: Vec<Combination>,
    /// A running count of the work, in the unit of [`Thorough`](crate::colony::focused::parameters::Thorough).
    pub work: i64,
    // The rest are buffers.
    longer: Vec<Combination>,
    places: Vec<PartPlace>,
    spans: Vec<Span>,
}

impl Combinations {
    /// The part of the span in which the filters might allow the stop without the rest of its job.
    pub fn screen(&mut self, store: &mut Store, stop: StopId, span: Span, doubted: FilterSet) -> Option<Span> {
        self.spans.clear();
        self.spans.push(span);
        store.screen_part(stop, doubted, &mut self.spans);
        self.spans.first().copied()
    }

    /// Lists the ways to insert the job with its first stop in the span, for less than `max_travel`.
    fn list(&mut self, store: &mut Store, job: &Job, first_span: Span, max_travel: f64, look: Look) {
        self.all.clear();
        self.all.push(Combination { travel: store[first_span.slot].data.opening_cost(), stops: NewStops::new() });
        self.extend(store, job, 0, first_span, max_travel, look);
        for (rank, &stop) in job.stops.iter().enumerate().skip(1) {
            let last_places = self.all.iter().filter_map(|so_far| so_far.stops.last()).map(|&(place, _)| place);
            let Some(earliest) = last_places.min() else { return };
            let rest = Span { from: earliest, ..store.span(first_span.slot) };
            match self.screen(store, stop, rest, look.doubted()) {
                Some(span) => self.extend(store, job, rank, span, max_travel, look),
                None => self.all.clear(),
            }
        }
    }

    /// Lists the ways to insert all the job's stops side by side.
    fn list_adjacent(&mut self, store: &Store, job: &Job, span: Span, max_travel: f64) {
        let route = &store[span.slot].data;
        let cost = |from, to| route.travel.cost(from, to);
        let [first, last] = job.ends();
        let within_job: f64 = job.stops.windows(2).map(|pair| cost(pair[0], pair[1])).sum();
        self.all.clear();
        for place in span.from as usize..span.to as usize {
            let legs = cost(route.path[place], first) + within_job + cost(last, route.path[place + 1]);
            let travel = route.opening_cost() + route.ranking_rate() * (legs - route.leg_costs()[place]);
            if travel < max_travel {
                self.all
                    .push(Combination { travel, stops: job.stops.iter().map(|&stop| (place as u32, stop)).collect() });
            }
        }
        self.work += i64::from(span.to - span.from);
    }

    /// Adds the job's stop of that rank to each combination, at each later place of the span that is not refused.
    fn extend(&mut self, store: &mut Store, job: &Job, rank: usize, span: Span, max_travel: f64, look: Look) {
        let (stop, is_last) = (job.stops[rank], rank + 1 == job.stops.len());
        // A reload among jointly inserted stops stays between its two, so that it never lies beside another depot.
        let follows_directly =
            look == Look::Joint && rank > 0 && [stop, job.stops[rank - 1]].iter().any(|&it| store.is_depot(it));
        self.places.clear();
        // By the triangle inequality, on which a first look relies, a job's detour is no less than any one stop's.
        let max_detour = if look == Look::First { max_travel } else { f64::INFINITY };
        self.places.extend(store.places_for_part(stop, look.doubted(), &span, max_detour));
        self.work += i64::from(span.to - span.from) + (self.places.len() * self.all.len()) as i64;
        let route = &store[span.slot].data;
        let cost = |from, to| route.travel.cost(from, to);
        self.longer.clear();
        for &PartPlace { place, leg_in, leg_out } in &self.places {
            let next = route.path[place + 1];
            let detour_after =
                |previous| route.ranking_rate() * (cost(previous, stop) + leg_out - cost(previous, next));
            let detour_alone = route.ranking_rate() * (leg_in + leg_out - route.leg_costs()[place]);
            // The job's next stop may replace the leg that leaves this one with a shorter way.
            let may_shrink = !is_last && (look != Look::First || leg_out == NO_ROAD);
            for so_far in &self.all {
                let detour = match so_far.stops.last() {
                    Some(&(last_place, _)) if last_place as usize > place => continue,
                    Some(&(last_place, last_stop)) if last_place as usize == place => detour_after(last_stop),
                    _ if follows_directly => continue,
                    _ => detour_alone,
                };
                let travel = so_far.travel + detour;
                if travel < max_travel || may_shrink {
                    let mut stops = NewStops::from_slice(&so_far.stops);
                    stops.push((place as u32, stop));
                    self.longer.push(Combination { travel, stops });
                }
            }
        }
        let keeps_many = is_last && matches!(look, Look::Second(_));
        let kept =
            if keeps_many { PARAMETERS.thorough.max_combinations } else { PARAMETERS.recreate.kept_combinations };
        if self.longer.len() > kept {
            self.longer.select_nth_unstable_by(kept, |a, b| a.travel.total_cmp(&b.travel));
            self.longer.truncate(kept);
        }
        std::mem::swap(&mut self.all, &mut self.longer);
    }

    /// Takes the combination with the least travel. `is_sorted` says that it is the last.
    fn take_shortest(&mut self, is_sorted: bool) -> Option<Combination> {
        if is_sorted {
            return self.all.pop();
        }
        let shortest = (0..self.all.len()).min_by(|&a, &b| self.all[a].travel.total_cmp(&self.all[b].travel))?;
        Some(self.all.swap_remove(shortest))
    }
}

/// What a combination is likely to cost. The only sure bound is that the plugins might refund all they charge for the
/// route, and under wages that rules nothing out.
struct Guess {
    /// Multiplies the travel, for what the plugins charge for it.
    factor: f64,
    /// What they charge whatever the travel is.
    charge: f64,
}

impl Guess {
    fn cost(&self, travel: f64) -> f64 {
        self.factor * travel + self.charge
    }

    fn learn(&mut self, travel: f64, cost: f64) {
        if cost.is_finite() {
            self.charge = self.charge.max(PARAMETERS.recreate.learnt_share * (cost - self.factor * travel));
        }
    }
}

impl Inserter {
    /// It leaves in `spans` those that have passed the screens.
    pub(super) fn search_combinations(&mut self, workspace: &mut Workspace, job: &Job, cheapest: &mut Cheapest) {
        let look = cheapest.look;
        workspace.plan.store.screen_part(job.stops[0], look.doubted(), &mut self.spans);
        let mut kept = 0;
        for index in 0..self.spans.len() {
            let (span, store) = (self.spans[index], &mut workspace.plan.store);
            // Screening is far cheaper than pricing, so a route that has no place for the last stop is dropped first.
            if let [_, .., last] = job.stops[..]
                && look == Look::First
            {
                let rest = Span { from: span.from, ..store.span(span.slot) };
                if self.combinations.screen(store, last, rest, FilterSet::NONE).is_none() {
                    continue;
                }
            }
            self.spans[kept] = span;
            kept += 1;
            let max_travel = self.max_travel(store, span.slot, cheapest);
            if look == Look::Joint && span.to > PARAMETERS.thorough.joint_apart_places {
                self.combinations.list_adjacent(store, job, span, max_travel);
            } else {
                self.combinations.list(store, job, span, max_travel, look);
            }
            self.try_combinations(workspace, span.slot, look.tries(PARAMETERS.recreate.tried_combinations), cheapest);
        }
        self.spans.truncate(kept);
    }

    /// The added travel from which a placement on this route cannot be the cheapest, even if the plugins then charge
    /// nothing for the route.
    pub(super) fn max_travel(&self, store: &Store, slot: Slot, cheapest: &Cheapest) -> f64 {
        cheapest.bound + store[slot].evaluation.price(self.prices)
    }

    /// There is a guess only where the plugins charge for the route and verdicts are slow.
    fn guess_for(&self, workspace: &Workspace, slot: Slot, best: &Cheapest) -> Option<Guess> {
        let route = &workspace.plan.store[slot];
        let is_long = route.data.path.len() > PARAMETERS.recreate.guess_from_entries;
        (workspace.context.stack.has_time_rules && is_long && route.evaluation.cost > 0.0).then(|| Guess {
            factor: 1.0 + workspace.plugin_rate / route.data.ranking_rate(),
            charge: best.usual_charge,
        })
    }

    /// Asks the stack about up to `tries` combinations, shortest first, until no other could be cheaper.
    pub(super) fn try_combinations(
        &mut self,
        workspace: &mut Workspace,
        slot: Slot,
        tries: usize,
        best: &mut Cheapest,
    ) {
        let (context, route) = (workspace.context, &workspace.plan.store[slot]);
        let (vehicle, before) = (route.data.vehicle, route.evaluation);
        let price_before = before.price(self.prices);
        let tolerated = if best.allows_unfinished { u32::MAX } else { before.validator_refusals };
        let is_sorted = best.look != Look::First;
        if is_sorted {
            self.combinations.all.sort_unstable_by(|a, b| b.travel.total_cmp(&a.travel));
        }
        let mut guess = self.guess_for(workspace, slot, best);
        for _ in 0..tries {
            let Workspace { plan, rng, .. } = workspace;
            let Some(Combination { travel, stops }) = self.combinations.take_shortest(is_sorted) else { break };
            if travel - price_before >= best.bound
                || guess.as_ref().is_some_and(|guess| guess.cost(travel) >= best.bound)
            {
                break;
            }
            if rng.chance(self.blink_rate) {
                continue;
            }
            self.combinations.work += PARAMETERS.thorough.trial_work;
            if context.has_stations {
                let pieces = pieces_with(plan, slot, &stops);
                if plan.store.shortage(vehicle, &pieces) > 0.0 {
                    let cost = self.try_with_stations(workspace, slot, &pieces, best);
                    guess.iter_mut().for_each(|guess| guess.learn(travel, cost));
                    continue;
                } else if stops.len() == 1 {
                    // The search for one stop has priced this place already.
                    continue;
                }
            }
            if travel + plan.store.least_validator_cost(slot, &stops) - price_before >= best.bound {
                continue;
            }
            let after = plan.store.trial(vehicle, &pieces_with(plan, slot, &stops), tolerated);
            let mut cost = travel + after.price(self.prices) - price_before;
            guess.iter_mut().for_each(|guess| guess.learn(travel, cost));
            if context.stack.has_plan_publishers() && cost < best.bound {
                let draft = plan.store.draft(vehicle, &pieces_with(plan, slot, &stops));
                cost += plan.price_in_plan(slot, draft);
                plan.store.release(draft);
            }
            if after.validator_refusals <= tolerated && cost < best.bound {
                best.improve(Placement { slot, stops, judged: None }, cost);
            }
        }
    }
}
