//! Lifting strings of stops from nearby routes: Christiaens and Vanden Berghe's string removal.

use std::ops::Range;

use smallvec::SmallVec;

use super::Ant;
use crate::colony::focused::working::{NOWHERE, RouteId};
use crate::problem::{StopId, TaskId};
use crate::stack::Piece;

/// In stops.
const LONGEST_STRING: f64 = 16.0;
/// The stops that an ant lifts on average.
const MEAN_LIFTED: f64 = 12.0;
/// Room for a task is made at one of so many neighbours.
const ROOM_NEIGHBOURS: usize = 10;
/// And among so many of those that are on untouched routes.
const ROOM_CHOICES: usize = 4;
/// The longest string that is lifted to make room.
const ROOM_STRING: f64 = 5.0;
/// The share of strings that spare a piece in their middle.
const SPARING: f64 = 0.5;
/// The chance that the spared piece ends, at each stop.
const SPARED_ENDS: f64 = 0.02;
/// The most tasks that an ant takes from the unassigned.
const MOST_DRAWN: usize = 16;

impl Ant<'_> {
    /// Lifts strings at the junctions and near the start, and draws the unassigned's tasks that are near.
    /// False if the stack refuses what is left.
    pub fn lift_strings(&mut self, start: StopId) -> bool {
        let mean_len = self.plan.stops.len().saturating_sub(self.plan.unassigned.tasks.len()) as f64
            / self.plan.count().max(1) as f64;
        let longest = mean_len.clamp(1.0, LONGEST_STRING);
        let most_strings = 4.0 * MEAN_LIFTED / (1.0 + longest) - 1.0;
        let mut strings = 1 + (self.rng.unit() * most_strings) as usize;

        for index in 0..self.junctions.len() {
            let (route, entry) = self.junctions[index];
            let entry = entry + self.rng.below(2);
            self.lift_string(route, entry, longest);
            if self.ground.is_simple && self.plan.stored(route).evaluation.is_refused() {
                return false;
            }
        }
        strings = strings.saturating_sub(self.junctions.len());
        // With few routes, a second string comes from a route that has lost one already.
        let is_lone = self.plan.count() < 3;
        for &stop in [start].iter().chain(self.ground.neighbours.of(start)) {
            if strings == 0 {
                break;
            }
            let spot = self.plan.spots[stop.index()];
            let entry = &self.plan.routes[spot.route as usize];
            let found = match (entry.is_at_rest, is_lone && spot.route != NOWHERE) {
                (true, _) => Some((spot.route as usize, spot.entry as usize)),
                (false, true) if self.rng.chance(0.1) => self.plan.locate(stop),
                _ => None,
            };
            if let Some((route, entry)) = found {
                self.lift_string(route, entry, longest);
                strings -= 1;
            }
        }
        if !self.ground.is_simple {
            self.lift_alternative(start);
            self.sweep();
        }
        if !self.plan.unassigned.tasks.is_empty() {
            self.draw_from_pool(start);
        }
        !self.plan.is_refused()
    }

    /// Makes room for a task that fits nowhere: lifts one more string, from an untouched route near it.
    pub fn lift_near(&mut self, task: TaskId) -> bool {
        let near = self.ground.neighbours.of(self.ground.tasks.first_stop(task)).iter().take(ROOM_NEIGHBOURS);
        let mut spots = near
            .map(|stop| self.plan.spots[stop.index()])
            .filter(|spot| self.plan.routes[spot.route as usize].is_at_rest);
        let Some(spot) =
            spots.nth(self.rng.below(ROOM_CHOICES)).filter(|spot| self.plan.first_free(spot.route as usize) == 1)
        else {
            return false;
        };
        self.lift_string(spot.route as usize, spot.entry as usize, ROOM_STRING);
        if !self.ground.is_simple {
            self.junctions.clear();
            self.sweep();
        }
        true
    }

    /// Lifts a string that holds the entry, or is as near to it as the route's fixed stops permit.
    #[inline]
    fn lift_string(&mut self, route: RouteId, entry: usize, longest: f64) {
        let (first, end) = (self.plan.first_free(route), self.plan.path(route).len() - 1);
        let free = end.saturating_sub(first);
        let len = (1 + (self.rng.unit() * longest.min(free as f64)) as usize).min(free);
        let mut spared = 0;
        if 1 < len && len < free && self.rng.chance(SPARING) {
            spared = 1;
            while len + spared < free && !self.rng.chance(SPARED_ENDS) {
                spared += 1;
            }
        }
        let width = len + spared;
        let from = (entry + 1 + self.rng.below(width)).saturating_sub(width).min(end - width).max(first.min(end));
        let gap = from + if spared > 0 { 1 + self.rng.below(len - 1) } else { len };
        self.lift(route, [from..gap, gap + spared..from + width]);
    }

    /// Lifts two runs of entries, of which the second may be empty.
    #[inline]
    pub fn lift(&mut self, route: RouteId, [first, second]: [Range<usize>; 2]) {
        let (slot, end) = (self.plan.slot(route), self.plan.path(route).len() - 1);
        let mut pieces = SmallVec::<[Piece; 8]>::new();
        pieces.push(Piece::Forward(slot, 1..first.start));
        for (run, next) in [(first, second.start), (second.clone(), end)] {
            for entry in run.clone() {
                let stop = self.plan.path(route)[entry];
                if !self.ground.is_depot(stop) {
                    self.take(self.ground.tasks.of(stop), route);
                } else if self.rng.chance(0.5) {
                    pieces.push(Piece::Stop(stop));
                }
            }
            pieces.push(Piece::Forward(slot, run.end..next));
        }
        let vehicle = self.plan.vehicle(route);
        let new = if self.ground.is_simple {
            self.plan.store.derive(vehicle, &pieces)
        } else {
            self.plan.store.draft(vehicle, &pieces)
        };
        self.plan.replace(route, new);
    }

    /// Takes a task of the route in hand, with those there that are tied to it. Unless the problem
    /// is simple, their stops stay on the route until the [sweep](Ant::sweep).
    #[inline]
    fn take(&mut self, task: TaskId, route: RouteId) {
        self.hold(task);
        for &other in self.ground.tie(task) {
            if self.ground.tasks.stops(other).any(|stop| self.plan.path(route).contains(&stop)) {
                self.hold(other);
            }
        }
    }

    /// Takes a task from the unassigned, with those there that are tied to it.
    pub fn draw(&mut self, task: TaskId) {
        for &task in [task].iter().chain(self.ground.tie(task)) {
            if self.is_waiting(task) {
                self.hold(task);
            }
        }
    }

    /// Whether it is in the unassigned, and the ant has not drawn it.
    pub fn is_waiting(&self, task: TaskId) -> bool {
        self.plan.unassigned.holds(task) && !self.plan.drawn.contains(&task)
    }

    #[inline]
    pub fn hold(&mut self, task: TaskId) {
        if !std::mem::replace(&mut self.in_hand[task.index()], true) {
            self.hand.push(task);
            if self.is_waiting(task) {
                self.plan.drawn.push(task);
            }
        }
    }

    /// An ant that starts at an alternative which is not served lifts the one that is.
    fn lift_alternative(&mut self, start: StopId) {
        let task = self.ground.tasks.of(start);
        if self.plan.spots[start.index()].route == NOWHERE && !self.plan.unassigned.holds(task) {
            let served = self.ground.tasks.stops(task).find_map(|stop| self.plan.locate(stop));
            if let Some((route, entry)) = served.filter(|&(route, entry)| entry >= self.plan.first_free(route)) {
                self.lift(route, [entry..entry + 1, entry + 1..entry + 1]);
            }
        }
    }

    /// Makes the touched routes sound: it lifts the jobs and ties that a crossing has torn apart,
    /// removes all stops of the tasks in hand, and drops reloads that have no use.
    pub fn sweep(&mut self) {
        let ground = self.ground;
        for index in 0..self.junctions.len() {
            self.take_torn(self.junctions[index].0);
        }
        if ground.has_fixed_stops() {
            self.keep_fixed_tasks();
        }
        for index in 0..self.plan.journal.len() {
            let route = self.plan.journal[index].0;
            let (slot, vehicle, path) = (self.plan.slot(route), self.plan.vehicle(route), self.plan.path(route));
            let (reloads, fixed) = (&ground.stack.problem().vehicle(vehicle).reloads, self.plan.first_free(route));
            let mut pieces = SmallVec::<[Piece; 16]>::new();
            let is_kept = |stop: StopId| !ground.is_depot(stop) && !self.in_hand[ground.tasks.of(stop).index()];
            let last = path.iter().rposition(|&stop| is_kept(stop)).unwrap_or(0).max(fixed.min(path.len() - 1) - 1);
            let (mut from, mut after_depot) = (1, true);
            for (entry, &stop) in path.iter().enumerate().take(last + 1).skip(1) {
                if entry < fixed || is_kept(stop) || !after_depot && reloads.contains(&stop) {
                    after_depot = ground.is_depot(stop);
                } else {
                    pieces.extend((from < entry).then_some(Piece::Forward(slot, from..entry)));
                    from = entry + 1;
                }
            }
            if !(self.plan.store[slot].known && from == 1 && last + 2 == path.len()) {
                pieces.push(Piece::Forward(slot, from..last + 1));
                self.plan.rebuild(route, vehicle, &pieces);
            }
        }
    }

    /// Takes in hand what is not whole and in order on the route.
    fn take_torn(&mut self, route: RouteId) {
        let (ground, tasks) = (self.ground, &self.ground.tasks);
        for entry in 1..self.plan.path(route).len() - 1 {
            let (path, stop) = (self.plan.path(route), self.plan.path(route)[entry]);
            if ground.is_depot(stop) || self.in_hand[tasks.of(stop).index()] {
                continue;
            }
            let (job, tie) = (&tasks.job_of(stop).stops, ground.tie(tasks.of(stop)));
            let rank = job.iter().position(|&other| other == stop).unwrap_or(0);
            let is_whole = (rank == 0 || path[..entry].contains(&job[rank - 1]))
                && job.get(rank + 1).is_none_or(|next| path[entry..].contains(next))
                && tie.iter().all(|&task| {
                    self.plan.unassigned.holds(task) || tasks.stops(task).any(|stop| path.contains(&stop))
                });
            if !is_whole {
                self.take(tasks.of(stop), route);
            }
        }
    }

    /// A task with a fixed stop cannot be lifted. One that lies partly beyond the fixed stops may
    /// have lost a stop by now, so the routes go back to what they were and the ant does nothing.
    fn keep_fixed_tasks(&mut self) {
        let is_held = |&(route, _): &(RouteId, _)| {
            let mut fixed = self.plan.path(route).iter().take(self.plan.first_free(route));
            fixed.any(|&stop| !self.ground.is_depot(stop) && self.in_hand[self.ground.tasks.of(stop).index()])
        };
        if self.plan.journal.iter().any(is_held) {
            self.plan.undo();
            self.hand.drain(..).for_each(|task| self.in_hand[task.index()] = false);
        }
    }

    fn draw_from_pool(&mut self, start: StopId) {
        let tasks = &self.ground.tasks;
        let most = 1 + self.rng.below(MOST_DRAWN);
        let neighbours = self.ground.neighbours.of(start);
        let reach = if self.rng.chance(0.5) { neighbours.len() } else { neighbours.len().min(2 * most) };
        for &stop in [start].iter().chain(&neighbours[..reach]) {
            if self.plan.unassigned.holds(tasks.of(stop)) && self.plan.drawn.len() < most {
                self.draw(tasks.of(stop));
            }
        }
    }
}
