//! Hands out the resources. Finding the best order is a hard problem of its own, so this is list scheduling: a unit
//! that is free goes to the waiting vehicle that has least time to spare. Visits then move later where that saves a
//! wait.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use myrmex_plugin_api::*;

use super::Solver;
use super::member::{Aim, Member};
use crate::timing::Window;

/// A visit in a queue. Ties go by the route's path, which does not depend on its slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn<'a> {
    time: Time,
    path: &'a [StopId],
    slot: usize,
    point: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Time(f64);

impl Eq for Time {}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<'a> Solver<'a> {
    /// Makes vehicles wait until no resource has too many visits at once. Returns a stop that it has held back.
    pub(super) fn serve_queues(&mut self) -> Option<StopId> {
        let resources = 0..self.waiting.model().time_rules.resources().len();
        resources.fold(None, |held, resource| held.max(self.serve_queue(resource)))
    }

    fn serve_queue(&mut self, resource: usize) -> Option<StopId> {
        let capacity = self.waiting.model().time_rules.resources()[resource].capacity as usize;
        let first_turns = self.routes().filter_map(|(slot, ..)| self.next_turn(resource, slot, 0));
        let mut coming: BinaryHeap<_> = first_turns.map(Reverse).collect();
        let mut waiting = BinaryHeap::new();
        let mut free_at: BinaryHeap<_> = std::iter::repeat_n(Reverse(Time(0.0)), capacity.min(coming.len())).collect();
        let (mut now, mut held) = (0.0, None);
        while let Some(&Reverse(Time(is_free))) = free_at.peek() {
            now = larger(now, is_free);
            if waiting.is_empty() {
                let Some(Reverse(next)) = coming.peek() else { break };
                now = larger(now, next.time.0);
            }
            while let Some(&Reverse(turn)) = coming.peek().filter(|next| !exceeds(next.0.time.0, now)) {
                coming.pop();
                let (member, timed) = self.route(turn.slot);
                let slack =
                    timed.slack_at(self.waiting, member, member.vehicle(self.problem), member.points[turn.point]);
                waiting.push(Reverse(Turn { time: Time(turn.time.0 + slack), ..turn }));
            }
            let Some(Reverse(Turn { slot, point, path, .. })) = waiting.pop() else { break };
            let (member, timed) = self.route(slot);
            let entry = member.points[point];
            if exceeds(now, timed.times[entry].start) {
                let mut holds = timed.holds.clone();
                holds[point].open = now;
                self.retime(slot, Aim::Earliest, &holds);
                held = held.max(Some(path[entry]));
            }
            // A window or a break may keep the vehicle from starting now, and then it queues again.
            let Some(&times) = self.route(slot).1.times.get(entry) else { continue };
            let has_started = !exceeds(times.start, now);
            if has_started {
                free_at.pop();
                free_at.push(Reverse(Time(times.departure)));
            }
            coming.extend(self.next_turn(resource, slot, point + usize::from(has_started)).map(Reverse));
        }
        held
    }

    /// The route's first visit to the resource from that point on, with its start so far.
    fn next_turn(&self, resource: usize, slot: usize, from: usize) -> Option<Turn<'a>> {
        let (member, timed) = self.route(slot);
        let point = (from..member.points.len()).find(|&point| self.resources_at(member, point).contains(&resource))?;
        Some(Turn { time: Time(timed.times.get(member.points[point])?.start), path: member.path(), slot, point })
    }

    fn resources_at(&self, member: &Member, point: usize) -> &'a [usize] {
        &self.waiting.links.resources[member.path()[member.points[point]]]
    }

    /// The queues have made every visit as early as it can be, so a vehicle may load long before it need leave. This
    /// moves the visits of one route after another, the latest first, towards those of the route's own best timetable.
    pub(super) fn postpone_visits(&mut self) {
        if self.waiting.model().time_rules.resources().is_empty() || self.routes().any(|(.., timed)| !timed.is_allowed)
        {
            return;
        }
        let first_visit = |(slot, member, timed): (usize, &'a Member, &super::Timed)| {
            Some(Turn { time: Time(timed.times[*member.points.first()?].start), path: member.path(), slot, point: 0 })
        };
        let mut turns: Vec<_> = self.routes().filter_map(first_visit).collect();
        turns.sort_unstable();
        let mut busy = self.busy_times();
        for Turn { slot, .. } in turns.into_iter().rev() {
            self.postpone_route(slot, &mut busy);
        }
    }

    /// For each resource, when each visit starts and ends, in the order of the starts.
    fn busy_times(&self) -> Vec<Vec<[f64; 2]>> {
        let mut busy = vec![Vec::new(); self.waiting.model().time_rules.resources().len()];
        for (_, member, timed) in self.routes() {
            for (point, &entry) in member.points.iter().enumerate() {
                let times = &timed.times[entry];
                self.resources_at(member, point)
                    .iter()
                    .for_each(|&resource| busy[resource].push([times.start, times.departure]));
            }
        }
        busy.iter_mut().for_each(|visits| visits.sort_unstable_by(|a, b| a[0].total_cmp(&b[0])));
        busy
    }

    fn postpone_route(&mut self, slot: usize, busy: &mut [Vec<[f64; 2]>]) {
        let Some((member, pinned)) = self.members[slot].zip(self.timed[slot].clone()) else { return };
        // A stop that has a lag or several resources stays where it is.
        let only_resource = |point: usize| match *self.resources_at(member, point) {
            [resource] if !self.waiting.links.is_lagged(member.path()[member.points[point]]) => Some(resource),
            _ => None,
        };
        let mut holds = pinned.holds.clone();
        for (point, hold) in holds.iter_mut().enumerate() {
            hold.close = if only_resource(point).is_some() { f64::INFINITY } else { hold.close };
        }
        let wanted = member.timed(self.waiting, self.problem, Aim::Cheapest, &holds);
        let is_later = |&entry: &usize| exceeds(wanted.times[entry].start, pinned.times[entry].start);
        if !wanted.is_allowed || !member.points.iter().any(is_later) {
            return;
        }
        let move_visits = |busy: &mut [Vec<[f64; 2]>], timed: &super::Timed, is_added: bool| {
            for (point, &entry) in member.points.iter().enumerate() {
                let Some(visits) = only_resource(point).map(|resource| &mut busy[resource]) else { continue };
                let visit = [timed.times[entry].start, timed.times[entry].departure];
                let index = visits.partition_point(|other| other[0] < visit[0]);
                if is_added {
                    visits.insert(index, visit);
                } else if let Some(offset) = visits[index..].iter().position(|&other| other == visit) {
                    visits.remove(index + offset);
                }
            }
        };
        move_visits(busy, &pinned, false);
        // A visit that is free only earlier than it is wanted brings those before it forward too.
        let mut forward = 0.0;
        for (point, &entry) in member.points.iter().enumerate().rev() {
            let Some(resource) = only_resource(point) else { continue };
            let (earliest, times) = (pinned.times[entry].start, &wanted.times[entry]);
            let capacity = self.waiting.model().time_rules.resources()[resource].capacity as usize;
            let start =
                latest_room(&busy[resource], capacity, times.departure - times.start, earliest, times.start - forward);
            forward = larger(forward, times.start - start);
            holds[point] = Window { open: start, close: start };
        }
        let moved = member.timed(self.waiting, self.problem, Aim::Cheapest, &holds);
        let is_better = moved.is_allowed
            && !exceeds(moved.cost, pinned.cost)
            && !exceeds(moved.worst_lateness, pinned.worst_lateness);
        let kept = if is_better { moved } else { pinned };
        move_visits(busy, &kept, true);
        self.timed[slot] = Some(kept);
    }
}

/// The latest start up to `wanted` at which a visit of this length finds a unit free throughout, or else `earliest`.
fn latest_room(visits: &[[f64; 2]], capacity: usize, length: f64, earliest: f64, wanted: f64) -> f64 {
    let mut start = wanted;
    while start > earliest {
        // The number of visits rises only where one starts, so those moments and the start are all that need a look.
        let begun = &visits[..visits.partition_point(|other| exceeds(start + length, other[0]))];
        let overlapping = || begun.iter().filter(|other| exceeds(other[1], start));
        let is_full =
            |&moment: &f64| overlapping().filter(|it| it[0] <= moment && exceeds(it[1], moment)).count() >= capacity;
        let mut moments = overlapping().map(|other| larger(other[0], start));
        let Some(full) = moments.find(is_full) else { return start };
        // It was full from the latest start among the visits of that moment on.
        let full_since =
            overlapping().map(|other| other[0]).filter(|&other| other <= full).fold(f64::NEG_INFINITY, larger);
        start = smaller(full_since - length, start.next_down());
    }
    earliest
}
