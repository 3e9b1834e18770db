//! The timetable of a plan with lags and resources, under all of a route's own rules.
//!
//! It is worked out from nothing after each change, so that it depends on the routes alone. That is quick because each
//! route remembers its timetables, and most are asked for the same waits as before.

mod insertion;
mod member;
mod queues;

use std::sync::Arc;

use myrmex_plugin_api::*;

use self::member::{Aim, Member, Timed};
use super::{Fault, Outcome, Position, Scene, Waiting};
use crate::timing::Window;

/// A chain of more waits than this, each caused by the one before, is taken for a circle.
const MAX_ROUNDS: usize = 64;

#[derive(Default)]
pub struct General {
    /// By slot.
    members: Vec<Option<Member>>,
    /// The last route that has left, with its slot. It often comes straight back.
    gone: Option<(usize, Member)>,
    /// It is `None` while it is out of date.
    solution: Option<Solution>,
    /// By slot: about the earliest timetable. A route that has only gained stops since the plan was worked out keeps
    /// the waits that it had then. The list is empty after any other change, and after a fault.
    guesses: Vec<Option<Arc<Timed>>>,
}

/// The timetables of all routes, by slot.
struct Solution {
    /// Every stop is as early as the lags and the queues allow.
    earliest: Vec<Option<Arc<Timed>>>,
    /// Each route has its best timetable around those starts. It is empty in a deadlock.
    cheapest: Vec<Option<Arc<Timed>>>,
    outcome: Outcome,
}

/// A plan that is being worked out.
struct Solver<'a> {
    waiting: &'a Waiting,
    problem: &'a Problem,
    /// By slot.
    members: Vec<Option<&'a Member>>,
    /// Where each lagged stop is.
    position: &'a dyn Fn(StopId) -> Option<Position>,
    /// By slot: the timetable so far.
    timed: Vec<Option<Arc<Timed>>>,
}

impl General {
    pub fn add(&mut self, waiting: &Waiting, slot: usize, route: &Route) {
        if self.members.len() <= slot {
            self.members.resize_with(slot + 1, || None);
        }
        self.solution = None;
        let earlier = self
            .gone
            .take()
            .filter(|(old_slot, old)| *old_slot == slot && old.vehicle(route.problem()) == route.vehicle());
        let (member, guess) = match earlier {
            Some((_, same)) if same.path() == route.path() => (same, self.guesses.get(slot).cloned().flatten()),
            earlier => {
                let member = Member::new(waiting, route);
                let shorter = earlier.filter(|(_, old)| old.path().len() < route.path().len());
                let holds = shorter
                    .and_then(|(_, old)| member.holds_from(waiting, &old, &self.guesses.get(slot)?.as_ref()?.holds));
                let guess = holds.map(|holds| member.timed(waiting, route.problem(), Aim::Earliest, &holds));
                (member, guess.filter(|guess| guess.is_allowed))
            }
        };
        self.members[slot] = Some(member);
        match guess {
            Some(guess) => self.guesses[slot] = Some(guess),
            None => self.guesses.clear(),
        }
    }

    pub fn remove(&mut self, slot: usize) {
        if self.gone.is_some() {
            self.guesses.clear();
        }
        self.gone = self.members[slot].take().map(|member| (slot, member));
        self.solution = None;
    }

    pub fn settle(&mut self, scene: Scene) -> Outcome {
        if let Some(solution) = &self.solution {
            return solution.outcome;
        }
        let members = self.members.iter().map(Option::as_ref).collect();
        let solution = self.solution.insert(solve(scene, members, &|stop| scene.positions[stop]));
        self.gone = None;
        self.guesses =
            if solution.outcome.fault.is_none() { std::mem::take(&mut solution.earliest) } else { Vec::new() };
        solution.outcome
    }

    /// Writes when each of the route's entries may start, and returns its cost. The plan must be settled.
    pub fn holds_of(&self, slot: usize, holds: &mut [Window]) -> f64 {
        let timed = self.solution.as_ref().and_then(|solution| solution.cheapest.get(slot)?.as_ref());
        let Some((member, timed)) = self.members[slot].as_ref().zip(timed) else { return 0.0 };
        member.points.iter().zip(&timed.holds).for_each(|(&entry, &hold)| holds[entry] = hold);
        timed.cost
    }
}

fn solve(scene: Scene, members: Vec<Option<&Member>>, position: &dyn Fn(StopId) -> Option<Position>) -> Solution {
    let Scene { waiting, problem, .. } = scene;
    let mut free = Vec::new();
    let mut unheld = |member: &Member| {
        free.resize(member.points.len(), Window::ALWAYS);
        member.timed(waiting, problem, Aim::Earliest, &free)
    };
    let timed = members.iter().map(|member| member.map(&mut unheld)).collect();
    let mut solver = Solver { waiting, problem, members, position, timed };
    let deadlock = solver.raise_starts();
    let earliest = solver.timed.clone();
    if let Some(stop) = deadlock {
        return Solution {
            earliest,
            cheapest: Vec::new(),
            outcome: Outcome { fault: Some(Fault::Deadlock(stop)), ..Outcome::default() },
        };
    }
    solver.pin_starts();
    solver.postpone_visits();
    let of_route = |(slot, timed): (u32, &Option<Arc<Timed>>)| {
        let &Timed { cost, worst_lateness, is_allowed, .. } = timed.as_deref()?;
        Some(Outcome { cost, worst_lateness, fault: (!is_allowed).then_some(Fault::Late(slot)) })
    };
    let outcome = (0..).zip(&solver.timed).filter_map(of_route).fold(Outcome::default(), Outcome::and);
    Solution { earliest, cheapest: solver.timed, outcome }
}

impl<'a> Solver<'a> {
    /// The routes with their slots and their timetables so far.
    fn routes(&self) -> impl Iterator<Item = (usize, &'a Member, &Timed)> {
        let routes = self.members.iter().zip(&self.timed).enumerate();
        routes.filter_map(|(slot, (member, timed))| Some((slot, (*member)?, timed.as_deref()?)))
    }

    #[inline]
    fn route(&self, slot: usize) -> (&'a Member, &Timed) {
        self.members[slot].zip(self.timed[slot].as_deref()).expect("a slot that holds a route")
    }

    fn retime(&mut self, slot: usize, aim: Aim, holds: &[Window]) {
        self.timed[slot] = Some(self.route(slot).0.timed(self.waiting, self.problem, aim, holds));
    }

    /// Holds starts back until the lags and the queues are content, or until some route is late. Returns a stop that
    /// they would hold back for ever.
    fn raise_starts(&mut self) -> Option<StopId> {
        let mut raised = None;
        for _ in 0..MAX_ROUNDS {
            if self.routes().any(|(.., timed)| !timed.is_allowed) {
                return None;
            }
            raised = self.follow_lags();
            if raised.is_none() {
                raised = Some(self.serve_queues()?);
            }
        }
        raised
    }

    /// Holds each lagged stop back for the present starts of the others, and returns one that it has held back. All
    /// routes change at once, so that their order does not matter.
    fn follow_lags(&mut self) -> Option<StopId> {
        let mut raised = None;
        let mut changes = Vec::new();
        for (slot, member, timed) in self.routes() {
            let mut holds = Vec::new();
            for (point, &entry) in member.points.iter().enumerate() {
                let stop = member.path()[entry];
                let hold = self.hold_on(stop);
                if timed.times.get(entry).is_some_and(|times| exceeds(hold, times.start)) {
                    if holds.is_empty() {
                        holds.clone_from(&timed.holds);
                    }
                    holds[point].open = hold;
                    raised = raised.max(Some(stop));
                }
            }
            changes.extend((!holds.is_empty()).then_some((slot, holds)));
        }
        changes.into_iter().for_each(|(slot, holds)| self.retime(slot, Aim::Earliest, &holds));
        raised
    }

    fn hold_on(&self, stop: StopId) -> f64 {
        let start_of = |Position { slot, entry }| Some(self.route(slot as usize).1.times.get(entry as usize)?.start);
        let holds = self.waiting.links.edges[stop]
            .iter()
            .filter_map(|edge| Some(start_of((self.position)(edge.other)?)? + edge.lag));
        holds.fold(f64::NEG_INFINITY, larger)
    }

    /// Gives each route its best timetable in which all its points keep their starts.
    fn pin_starts(&mut self) {
        let mut holds = Vec::new();
        for slot in 0..self.members.len() {
            if self.members[slot].is_some() {
                let (member, timed) = self.route(slot);
                let start = |&entry: &usize| timed.times.get(entry).map_or(0.0, |times| times.start);
                holds.clear();
                holds.extend(member.points.iter().map(start).map(|start| Window { open: start, close: start }));
                self.retime(slot, Aim::Cheapest, &holds);
            }
        }
    }
}
