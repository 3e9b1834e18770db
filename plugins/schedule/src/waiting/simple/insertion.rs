//! What one more stop costs the whole plan. Its delays are followed through the plan, and then taken back.

use myrmex_plugin_api::*;

use super::{Node, Push, Simple, added_wages};
use crate::waiting::pricing::keep_cheapest;
use crate::waiting::{Outcome, Position, Scene};

/// A stop in one place of a route.
#[derive(Clone, Copy)]
struct Trial {
    /// The entry that it follows.
    after: Position,
    /// The service at that entry, and the travel from there.
    until_stop: f64,
    node: Node,
}

/// What the delays so far have added to the plan.
struct Delays {
    cost: f64,
    worst_lateness: f64,
    /// The plan's worst lateness without the new stop.
    worst_before: f64,
    worst_late_cost: f64,
}

impl Delays {
    #[inline(always)]
    fn add(&mut self, node: &Node, later: f64) {
        if later > node.window.close {
            self.cost += node.cost_at(later) - node.cost_at(node.start);
            self.worst_lateness = larger(self.worst_lateness, node.lateness_at(later));
        }
    }

    #[inline(always)]
    fn total(&self) -> f64 {
        self.cost + self.worst_late_cost * (self.worst_lateness - self.worst_before)
    }
}

impl Simple {
    pub(in crate::waiting) fn price_places(&mut self, scene: Scene, places: &PlanPlaces, costs: &mut [f64]) {
        let before = self.settle(scene);
        if before.fault.is_some() {
            return costs.fill(f64::INFINITY);
        }
        let (waiting, route, stop) = (scene.waiting, places.route(), places.stop());
        let driver = &waiting.model().drivers[route.vehicle()];
        // A new route is lent a slot past all others.
        let slot = places.slot().map_or(self.members.len(), Slot::index);
        if places.slot().is_none() {
            let nodes = route.path().iter().map(|&depot| Node::new(waiting, depot, 0.0));
            let nodes = nodes.map(|node| Node { start: larger(node.window.open, driver.shifts[0].open), ..node });
            self.members.push(super::Member { nodes: nodes.collect(), vehicle: route.vehicle(), ..Default::default() });
        }
        let new = Node::new(waiting, stop, 0.0);
        let opens = larger(new.window.open, self.hold_on(scene, stop).0);
        let trial = |plan: &Self, index: usize| {
            let (leg_in, leg_out) = places.legs(index);
            let after = Position { slot: slot as u32, entry: (places.first() + index) as u32 };
            let until_stop = plan.node(after).work + leg_in.duration * driver.pace;
            let start = larger(plan.node(after).start + until_stop, opens);
            Trial {
                after,
                until_stop,
                node: Node { start, until_next: new.work + leg_out.duration * driver.pace, ..new },
            }
        };
        let own_delay = |trial: &Trial| {
            let Outcome { worst_lateness, .. } = before;
            let mut delays = Delays {
                cost: 0.0,
                worst_lateness,
                worst_before: worst_lateness,
                worst_late_cost: waiting.worst_late_cost,
            };
            delays.add(&new, trial.node.start);
            delays
        };
        // The new stop may fill a wait that is paid for.
        let refund = self.members[slot].added_wages;
        let estimate = |plan: &Self, index| {
            let trial = trial(plan, index);
            let (mut delays, next) =
                (own_delay(&trial), plan.node(Position { entry: trial.after.entry + 1, ..trial.after }));
            delays.add(next, larger(trial.node.start + trial.node.until_next, next.start));
            delays.total() - refund
        };
        let exact = |plan: &mut Self, index, limit| {
            let trial = trial(plan, index);
            let cost = plan.follow_delays(scene, &trial, own_delay(&trial), limit + refund);
            while let Some((Position { slot, entry }, start)) = plan.old_starts.pop() {
                plan.members[slot as usize].nodes[entry as usize].start = start;
            }
            cost
        };
        let mut estimates = std::mem::take(&mut self.estimates);
        keep_cheapest(self, costs, places.bound(), usize::MAX, &mut estimates, estimate, exact);
        self.estimates = estimates;
        if places.slot().is_none() {
            self.members.pop();
        }
    }

    /// Raises the starts that the trial delays, and notes the old ones. It gives up with infinity at the limit.
    #[inline]
    fn follow_delays(&mut self, scene: Scene, trial: &Trial, mut delays: Delays, limit: f64) -> f64 {
        let (model, links, new) = (scene.waiting.model(), &scene.waiting.links, &trial.node);
        let next = Position { entry: trial.after.entry + 1, ..trial.after };
        self.pushes.clear();
        self.pushes.push_back(Push { position: next, time: new.start + new.until_next, source: None, lags: 0 });
        self.push_partners(scene, new.stop, new.start, 0);
        while let Some(Push { position: Position { slot, entry }, mut time, .. }) = self.pushes.pop_front() {
            let len = self.members[slot as usize].nodes.len() as u32;
            for entry in entry..len {
                let position = Position { slot, entry };
                let node = *self.node(position);
                if !exceeds(time, node.start) {
                    break;
                }
                delays.add(&node, time);
                // A delay that comes back to the new stop would go round for ever.
                let comes_back = position == trial.after && exceeds(time + trial.until_stop, new.start)
                    || node.is_lagged
                        && new.is_lagged
                        && links.edges[node.stop]
                            .iter()
                            .any(|edge| edge.other == new.stop && exceeds(time + edge.lead, new.start));
                let is_after_shift = entry + 1 == len
                    && exceeds(time, model.drivers[self.members[slot as usize].vehicle].shifts[0].close);
                if delays.total() >= limit || comes_back || is_after_shift {
                    return f64::INFINITY;
                }
                self.old_starts.push((position, node.start));
                self.members[slot as usize].nodes[entry as usize].start = time;
                if node.is_lagged {
                    self.push_partners(scene, node.stop, time, 0);
                }
                if position == trial.after {
                    break;
                }
                time += node.until_next;
            }
        }
        delays.total() + if model.has_timed_drivers { self.more_wages(scene, trial) } else { 0.0 }
    }

    /// The rise in the wages that waits add, on the trial's route and on those that it has delayed.
    fn more_wages(&self, scene: Scene, trial: &Trial) -> f64 {
        let drivers = &scene.waiting.model().drivers;
        let own = &self.members[trial.after.slot as usize];
        let (head, tail) = own.nodes.split_at(trial.after.entry as usize);
        let middle = [Node { until_next: trial.until_stop, ..tail[0] }, trial.node];
        let nodes = head.iter().chain(&middle).chain(&tail[1..]).copied();
        let mut more = added_wages(&drivers[own.vehicle], nodes) - own.added_wages;
        for (index, &(Position { slot, .. }, _)) in self.old_starts.iter().enumerate() {
            if slot != trial.after.slot
                && self.old_starts[..index].iter().rev().all(|(earlier, _)| earlier.slot != slot)
            {
                let other = &self.members[slot as usize];
                more += added_wages(&drivers[other.vehicle], other.nodes.iter().copied()) - other.added_wages;
            }
        }
        more
    }
}
