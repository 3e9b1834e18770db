//! What one more stop costs the whole plan. Places are ranked by the route's earliest times, and the plan is worked out
//! again only for the few best, and only if the stop would make another route wait.

use myrmex_plugin_api::*;

use super::member::{Member, Timed};
use super::{General, Solution, solve};
use crate::waiting::pricing::keep_cheapest;
use crate::waiting::{Outcome, Position, Scene};

/// The most places of one run for which the plan is worked out.
const EXACT_PLACES: usize = 3;

/// What a place seems to cost.
struct Estimate {
    cost: f64,
    /// Whether it seems to leave the starts of all lagged stops and all queues as they are.
    is_local: bool,
}

impl General {
    /// The plan must be settled, and have no fault.
    pub(in crate::waiting) fn price_places(
        &self,
        scene: Scene,
        before: Outcome,
        places: &PlanPlaces,
        costs: &mut [f64],
    ) {
        let Some(solution) = &self.solution else { return };
        let known = places
            .slot()
            .and_then(|slot| self.members[slot.index()].as_ref().zip(solution.earliest[slot.index()].as_deref()));
        let estimate = |index| match known {
            Some((member, earliest)) => estimate(scene, solution, member, earliest, places, index),
            None => Estimate { cost: 0.0, is_local: false },
        };
        let exact = |(): &mut (), index, _| match estimate(index) {
            Estimate { cost, is_local: true } => cost,
            _ => match self.outcome_with(scene, places, index) {
                Outcome { fault: Some(_), .. } => f64::INFINITY,
                after => scene.waiting.cost_of(after) - scene.waiting.cost_of(before),
            },
        };
        keep_cheapest(
            &mut (),
            costs,
            places.bound(),
            EXACT_PLACES,
            &mut Vec::new(),
            |(), index| estimate(index).cost,
            exact,
        );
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

/// Follows the stop's delay along its route until waits have absorbed it, with each leg at its least duration.
fn estimate(
    scene: Scene,
    solution: &Solution,
    member: &Member,
    earliest: &Timed,
    places: &PlanPlaces,
    index: usize,
) -> Estimate {
    let (waiting, model, path) = (scene.waiting, scene.waiting.model(), member.path());
    let (place, stop, (leg_in, leg_out)) = (places.first() + index, places.stop(), places.legs(index));
    let relaxed = crate::relaxation::Relaxed::new(model, places.route().vehicle());
    let late_cost = |stop: StopId, start: f64| match (&model.visits[stop], start - model.visits[stop].lenient_close) {
        (visit, lateness) if lateness > 0.0 => lateness * visit.late_cost,
        _ => 0.0,
    };
    let start_of = |other: StopId| {
        let Position { slot, entry } = scene.positions[other]?;
        Some(solution.earliest[slot as usize].as_ref()?.times[entry as usize].start)
    };
    let edges = || waiting.links.edges[stop].iter().filter_map(|edge| Some((edge, start_of(edge.other)?)));
    let ready = larger(
        earliest.times[place].departure + relaxed.travel(path[place], leg_in, stop),
        model.visits[stop].relaxed.open,
    );
    let start = edges().map(|(edge, other)| other + edge.lag).fold(ready, larger);
    let mut cost = late_cost(stop, start);
    for (edge, other) in edges().filter(|&(edge, other)| start + edge.lead > other) {
        cost += late_cost(edge.other, start + edge.lead) - late_cost(edge.other, other);
    }
    let mut is_local = edges().next().is_none() && waiting.links.resources[stop].is_empty();

    let arrival = start + relaxed.entry(stop, false).work + relaxed.travel(stop, leg_out, path[place + 1]);
    let mut delay = arrival - earliest.times[place + 1].arrival;
    for (times, &later) in earliest.times.iter().zip(path).skip(place + 1) {
        delay -= times.start - times.arrival;
        if delay <= 0.0 {
            break;
        }
        // A queue may serve the vehicle sooner once it has less time to spare, so a missed window is not yet a refusal.
        let added = late_cost(later, times.start + delay) - late_cost(later, times.start);
        let is_in_queue = !model.time_rules.resources().is_empty() && !added.is_finite();
        cost += if is_in_queue { 0.0 } else { added };
        is_local &= !is_in_queue && !waiting.links.is_lagged(later) && waiting.links.resources[later].is_empty();
    }
    let ends_late = earliest.times[path.len() - 1].start + larger(delay, 0.0) > relaxed.driver.limits.lenient_last_end;
    // Breaks and slow legs may make the route later than it seems, which matters where it has waited for another.
    let has_waited = earliest.holds.iter().any(|hold| hold.open > 0.0);
    let may_be_later = has_waited
        && !(relaxed.driver.breaks.is_empty() && relaxed.driver.rest.is_none() && !model.time_rules.times_legs());
    Estimate { cost, is_local: is_local && !ends_late && !may_be_later }
}
