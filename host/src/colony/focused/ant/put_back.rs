//! Putting the tasks in hand back, one by one, each where it is cheapest.

use super::place::Scope;
use super::{Ant, Goal};
use crate::colony::Objective;
use crate::colony::focused::working::RouteId;
use crate::colony::score::Score;
use crate::problem::TaskId;
use crate::stack::{NO_PRICES, Piece};

/// The share of ants that open a route for their first task, whatever that costs.
const FOUNDERS: f64 = 0.01;
/// And the share of those with tasks from the unassigned.
const POOL_FOUNDERS: f64 = 0.1;

/// The share of ants that place tied tasks one by one. A tie may hold a task that is better left
/// out, or served by an alternative that is not tied.
const UNTIED: f64 = 0.1;
/// The shares of ants that put back the farthest from the depot first,
const FARTHEST_FIRST: f64 = 0.3;
/// the nearest first,
const NEAREST_FIRST: f64 = 0.05;
/// and by a hint's key. The others go at random.
const HINTED: f64 = 0.25;
/// The most that an ant loses on an optional task, in prizes.
const DARING: f64 = 3.0;
/// How often an ant may make room for a task that fits nowhere,
const MOST_EJECTIONS: usize = 4;
/// while it is so many mean legs under its threshold,
const EJECTING_SLACK: f64 = 0.4;
/// and has at most so many others in hand.
const EJECTING_HAND: usize = 4;

impl Ant<'_> {
    /// False if the ant gives up, because the colony is sure to refuse the result.
    pub fn put_back(&mut self, allowance: f64) -> bool {
        let is_doubted =
            self.plan.journal.iter().any(|&(route, _)| self.plan.stored(route).evaluation.validator_refusals > 0);
        if is_doubted && !self.doubted.worth_trying() {
            return false;
        }
        // From a price that only breaks ties to one that outweighs most detours.
        self.prices.incomplete = self.mean_leg * f64::from(1 << self.rng.below(8)) / 4.0;
        self.keeps_ties = !self.ground.has_ties() || !self.rng.chance(UNTIED);
        self.order_hand();
        let founders = if self.plan.drawn.is_empty() { FOUNDERS } else { POOL_FOUNDERS };
        if self.may_open_route() && self.rng.chance(founders) {
            self.found_route();
        }
        let is_whole = self.place_hand(allowance);
        if is_whole && self.ground.stack.fleet.kinds.len() > 1 {
            (0..self.plan.journal.len()).for_each(|index| self.cheapen_vehicle(self.plan.journal[index].0));
        }
        if is_doubted {
            self.doubted.record(is_whole && self.plan.is_allowed());
        }
        is_whole
    }

    /// The last task in hand goes first.
    fn order_hand(&mut self) {
        let (ground, draw) = (self.ground, self.rng.unit());
        let mut by = |keys: &[f32], sign: f32| sort_by_keys(&mut self.hand, |task| sign * keys[task.index()]);
        if draw < FARTHEST_FIRST {
            by(&ground.remoteness, 1.0);
        } else if draw < FARTHEST_FIRST + NEAREST_FIRST {
            by(&ground.remoteness, -1.0);
        } else if draw > 1.0 - HINTED && !ground.orders.is_empty() {
            by(&ground.orders[self.rng.below(ground.orders.len())], 1.0);
        } else {
            self.rng.shuffle(&mut self.hand);
        }
        if !self.plan.drawn.is_empty() && self.rng.chance(0.5) {
            let (unassigned, by_wait) = (&self.plan.unassigned, matches!(self.goal, Goal::Serve { .. }));
            let rank = |task: TaskId| (ground.tasks[task].priority, ground.tasks[task].prize.is_none());
            self.hand.sort_by_key(|&task| (rank(task), if by_wait { unassigned.waited(task) } else { 0 }));
        }
    }

    fn place_hand(&mut self, allowance: f64) -> bool {
        let tasks = &self.ground.tasks;
        let mut at_stake = Score::default();
        self.plan.drawn.iter().for_each(|&task| at_stake.add(1, Score::of_left_out(tasks, task)));
        let urgency = self.urgency(&self.plan.drawn);
        // A stop mostly adds cost. Where it may not, or where more than cost is at stake, the ant carries on.
        let may_rank_better = at_stake.is_wanting()
            || self.plan.score.flaw > 0.0
            || self.ground.objective == Objective::Vehicles
                && self.plan.journal.iter().any(|&(route, _)| self.plan.path(route).len() == 2);
        let is_patient =
            may_rank_better || self.rng.chance(if self.ground.stack.fleet.kinds.len() > 1 { 0.5 } else { 0.05 });
        let limit = if is_patient { f64::INFINITY } else { allowance + at_stake.cost + self.plan.tallied.cost };
        // Optional stops may pay only together, so some ants serve them at a loss.
        let daring = if self.rng.chance(0.5) { 1.0 } else { 1.0 + DARING * self.rng.unit() };

        let (mut lost, mut winds) = (Score::default(), MOST_EJECTIONS);
        while let Some(task) = self.hand.pop() {
            let room = limit - lost.cost - self.plan.added_cost();
            let worth =
                tasks[task].prize.filter(|_| tasks[task].priority == 0).map_or(f64::INFINITY, |prize| prize * daring);
            let before = self.plan.dropped.len();
            if room < 0.0 {
                self.in_hand[task.index()] = false;
                return false;
            }
            self.put(task, worth.min(room), Scope::Nearby);
            if self.plan.dropped.len() > before
                && winds > 0
                && self.ground.tie(task).is_empty()
                && worth >= room
                && room > EJECTING_SLACK * self.mean_leg
                && self.hand.len() <= EJECTING_HAND
            {
                winds -= 1;
                if self.lift_near(task) {
                    self.plan.dropped.pop();
                    self.in_hand[task.index()] = true;
                    self.hand.push(task);
                    continue;
                }
            }
            self.plan.dropped[before..].iter().for_each(|&task| lost.add(1, Score::of_left_out(tasks, task)));
            let loses_rank = self.plan.dropped.len() > before
                && self.plan.score.flaw == 0.0
                && lost.rank(&at_stake, Objective::Cost).is_gt()
                && (self.goal == Goal::Improve || self.urgency(&self.plan.dropped) > urgency);
            if loses_rank {
                return false;
            }
        }
        true
    }

    /// Places a task that has just left the hand, or drops it.
    #[inline]
    pub fn put(&mut self, task: TaskId, worth: f64, scope: Scope) {
        self.in_hand[task.index()] = false;
        if !self.ground.tie(task).is_empty() && self.keeps_ties {
            self.place_tie(task, scope);
        } else if self.place(task, worth, scope).is_none() {
            self.plan.dropped.push(task);
        }
    }

    /// Puts the task and those of its tie that are in hand on one route; or none of them.
    fn place_tie(&mut self, first: TaskId, scope: Scope) -> Option<RouteId> {
        let mut rest = smallvec::SmallVec::<[TaskId; 8]>::from(self.ground.tie(first));
        rest.retain(|task| *task != first && self.in_hand[task.index()]);
        self.rng.shuffle(&mut rest);
        self.hand.retain(|task| !rest.contains(task));
        rest.iter().for_each(|task| self.in_hand[task.index()] = false);
        let prices = std::mem::replace(&mut self.prices, NO_PRICES);
        let route = self.place(first, f64::INFINITY, scope);
        self.prices = prices;
        let route = route
            .filter(|&route| rest.iter().all(|&task| self.place(task, f64::INFINITY, Scope::Only(route)).is_some()));
        if route.is_none() {
            rest.push(first);
            let tie = &rest[..];
            tie.iter().for_each(|task| self.in_hand[task.index()] = true);
            self.junctions.clear();
            self.sweep();
            tie.iter().for_each(|task| self.in_hand[task.index()] = false);
            self.plan.dropped.extend(tie);
        }
        route
    }

    /// Opens a route for the next task in hand. While the stack does not allow that route, the
    /// nearest other tasks join it, be they in hand, in the unassigned or on other routes.
    pub fn found_route(&mut self) {
        const MOST_MISFITS: usize = 12;
        let (ground, tasks) = (self.ground, &self.ground.tasks);
        let Some(&first) = self.hand.last() else { return };
        let Some(route) = self.place_next(first, Scope::NewRoute) else { return };
        let neighbours = ground.neighbours.of(tasks.first_stop(first)).iter().map(|&stop| tasks.of(stop));
        if self.plan.stored(route).evaluation.is_allowed() {
            return;
        }
        let waiting: Vec<_> = neighbours.clone().chain(self.plan.unassigned.tasks.iter().copied().take(4096)).collect();
        let thrifty = self.rng.chance(0.5);
        let waiting = waiting.into_iter().filter(|_| thrifty).map(|task| (task, false));
        let mut misfits = 0;
        for (task, may_steal) in waiting.chain(neighbours.map(|task| (task, true))) {
            if self.plan.stored(route).evaluation.is_allowed() || misfits == MOST_MISFITS {
                break;
            }
            self.draw(task);
            if !(self.in_hand[task.index()] || may_steal && self.steal(task, route)) {
                continue;
            }
            misfits += usize::from(self.place_next(task, Scope::Founded(route)).is_none());
        }
    }

    /// Lifts the task from its route, if that is another and stays at least incomplete without it.
    fn steal(&mut self, task: TaskId, thief: RouteId) -> bool {
        let spot = self.ground.tasks.stops(task).find_map(|stop| self.plan.locate(stop));
        let Some((route, entry)) = spot.filter(|&(route, _)| route != thief && self.plan.first_free(route) == 1) else {
            return false;
        };
        self.lift(route, [entry..entry + 1, entry + 1..entry + 1]);
        if !self.ground.is_simple {
            self.junctions.clear();
            self.sweep();
        }
        true
    }

    /// Places a task that is in hand. If it does not fit, it stays in hand, unless it is tied.
    fn place_next(&mut self, task: TaskId, scope: Scope) -> Option<RouteId> {
        let is_tied = !self.ground.tie(task).is_empty() && self.keeps_ties;
        self.in_hand[task.index()] = false;
        let route = if is_tied { self.place_tie(task, scope) } else { self.place(task, f64::INFINITY, scope) };
        self.in_hand[task.index()] = route.is_none() && !is_tied;
        self.hand.retain(|task| self.in_hand[task.index()]);
        route
    }

    /// Gives the route the spare vehicle that drives it most cheaply.
    fn cheapen_vehicle(&mut self, route: RouteId) {
        let (stack, stored) = (self.ground.stack, self.plan.stored(route));
        let ([first, .., last] | [first @ last]) = *stored.data.stops() else { return };
        if self.plan.first_free(route) > 1 {
            return;
        }
        let legs = stored.data.leg_costs();
        let (inner, whole) =
            (legs[1..legs.len() - 1].iter().sum::<f64>(), [Piece::Forward(self.plan.slot(route), 1..legs.len())]);
        let (own, mut best) = (stored.data.vehicle, (stored.cost(), None));
        let reloads: smallvec::SmallVec<[_; 8]> =
            stored.data.stops().iter().copied().filter(|&stop| self.ground.is_depot(stop)).collect();
        for (index, kind) in stack.fleet.kinds.iter().enumerate() {
            let (vehicle, travel) = (stack.problem().vehicle(kind.vehicle), stack.graph().travel(kind.vehicle));
            let same_roads = vehicle.profile == stack.problem().vehicle(own).profile;
            if self.plan.spare[index] == 0 || kind.vehicle == own || !same_roads {
                continue;
            }
            let cost = vehicle.fixed_cost
                + vehicle.rate * (travel.cost(vehicle.start, first) + inner + travel.cost(last, vehicle.end));
            if cost < best.0 * (1.0 - 1e-9) && reloads.iter().all(|depot| vehicle.reloads.contains(depot)) {
                let evaluation = self.plan.store.trial(kind.vehicle, &whole, 0);
                if evaluation.is_allowed() && cost + evaluation.cost < best.0 {
                    best = (cost + evaluation.cost, Some(kind.vehicle));
                }
            }
        }
        if let Some(vehicle) = best.1 {
            self.plan.rebuild(route, vehicle, &whole);
        }
    }
}

/// A hand is so short that counting each task's rank, which needs no branch, beats sorting.
#[inline]
fn sort_by_keys(hand: &mut [TaskId], key: impl Fn(TaskId) -> f32) {
    const SHORT: usize = 32;
    if hand.len() > SHORT {
        return hand.sort_unstable_by(|&a, &b| key(a).total_cmp(&key(b)));
    }
    let (mut keys, mut tasks) = ([i32::MAX; SHORT], [TaskId(0); SHORT]);
    for (index, &task) in hand.iter().enumerate() {
        // The bits that order floats, with the index in the last five so that no two are equal.
        let bits = key(task).to_bits() as i32;
        let ordered = bits ^ (bits >> 31 & i32::MAX);
        (keys[index], tasks[index]) = (ordered & !(SHORT as i32 - 1) | index as i32, task);
    }
    for (&own, &task) in keys.iter().zip(&tasks).take(hand.len()) {
        hand[keys.iter().map(|&other| u32::from(other < own)).sum::<u32>() as usize] = task;
    }
}
