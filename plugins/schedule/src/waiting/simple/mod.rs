//! The earliest starts of a plan with lags, on a day where times only add up: one window a stop, and no breaks.
//!
//! The starts are longest paths in a graph of the routes' legs and the lags. An insertion only raises them, so it is
//! followed from the new stop on. After any other change, the routes that were waiting for it are timed again.

mod insertion;

use std::collections::VecDeque;

use myrmex_plugin_api::*;

use super::links::Links;
use super::{Fault, Outcome, Position, Scene, Waiting};
use crate::model::{Driver, Model};
use crate::timing::{Timing, Window};

/// A chain of waits is searched for a circle whenever it has grown by this many lags.
const LAGS_PER_SEARCH: u32 = 6;

/// The start of a stop that has none yet. Unlike minus infinity, it can be compared with room for rounding errors.
const UNTIMED: f64 = -1e300;

/// An entry of a route.
#[derive(Clone, Copy)]
struct Node {
    stop: StopId,
    is_lagged: bool,
    start: f64,
    /// The service here and the travel to the next entry.
    until_next: f64,
    work: f64,
    window: Window,
    /// It is infinite where the window is hard.
    late_cost: f64,
}

#[derive(Default)]
struct Member {
    nodes: Vec<Node>,
    vehicle: VehicleId,
    is_present: bool,
    /// Whether it is in [`Simple::changed`].
    is_changed: bool,
    /// Whether its starts may be too late, and must be worked out from its beginning.
    is_stale: bool,
    outcome: Outcome,
    /// The part of its outcome's cost that is wages.
    added_wages: f64,
}

/// A start that is to be raised.
#[derive(Clone, Copy)]
struct Push {
    position: Position,
    time: f64,
    /// The last lagged stop of the chain of waits that leads to it, and how many lags that chain has.
    source: Option<StopId>,
    lags: u32,
}

pub struct Simple {
    /// By slot.
    members: Vec<Member>,
    /// The slots whose outcome is out of date.
    changed: Vec<usize>,
    /// The entries that have been inserted since the plan was settled.
    inserted: Vec<Position>,
    /// The lagged stops whose starts have been forgotten, so that those who waited for them may start earlier.
    forgotten: Vec<StopId>,
    /// By lagged stop: the one that it waits for, directly or by way of its route.
    sources: PerStop<Option<StopId>>,
    outcome: Outcome,
    // The rest are buffers.
    pushes: VecDeque<Push>,
    old_starts: Vec<(Position, f64)>,
    estimates: Vec<(f64, usize)>,
}

impl Node {
    /// The stop before any route has given it a time.
    #[inline]
    fn new(waiting: &Waiting, stop: StopId, travel_on: f64) -> Self {
        let visit = &waiting.model().visits[stop];
        Self {
            stop,
            is_lagged: waiting.links.is_lagged(stop),
            start: UNTIMED,
            until_next: visit.service + travel_on,
            work: visit.service,
            window: visit.first_window,
            late_cost: visit.late_cost,
        }
    }

    /// By how long a service that starts then is late.
    #[inline(always)]
    fn lateness_at(&self, start: f64) -> f64 {
        if exceeds(start, self.window.close) { start - self.window.close } else { 0.0 }
    }

    /// What that costs. It is infinite if a hard window is missed.
    #[inline(always)]
    fn cost_at(&self, start: f64) -> f64 {
        if exceeds(start, self.window.close) { (start - self.window.close) * self.late_cost } else { 0.0 }
    }
}

/// The wages that a route's waits add. Its lagged stops keep their starts, and no stop becomes later than it is.
#[inline]
fn added_wages(driver: &Driver, nodes: impl Iterator<Item = Node>) -> f64 {
    let start = Timing::of(Window { open: driver.shifts[0].open, close: f64::INFINITY }, 0.0);
    let (mut held, mut alone) = (start, start);
    for Node { is_lagged, start, until_next, window, late_cost, .. } in nodes {
        let kept = if is_lagged {
            Window { open: start, close: start }
        } else {
            Window { close: larger(window.close, start), ..window }
        };
        held = held.then(Timing::of(kept, until_next));
        let close = if late_cost.is_finite() { f64::INFINITY } else { window.close };
        alone = alone.then(Timing::of(Window { close, ..window }, until_next));
    }
    let limits = &driver.limits;
    larger(limits.wages.of(held.duration()) - limits.wages.of(alone.duration()), 0.0)
}

impl Simple {
    pub fn suits(model: &Model) -> bool {
        let rules = &model.time_rules;
        let is_simple_driver = |it: &Driver| {
            // A longest duration makes a route's start wait for its end, and delays here only run forwards.
            let is_unlimited = it.limits.max_duration == f64::INFINITY && it.limits.service_cost == 0.0;
            is_unlimited && it.shifts.len() == 1 && it.breaks.is_empty() && it.rest.is_none()
        };
        let has_one_window = model.visits.iter().all(|visit| matches!(visit.windows[..], [it] if it.open <= it.close));
        let has_only_lags = rules.resources().is_empty() && !rules.times_legs() && !model.has_added_work();
        has_only_lags
            && has_one_window
            && model.has_uniform_work
            && !model.has_releases
            && !model.is_resumed
            && model.drivers.iter().all(is_simple_driver)
    }

    pub fn new(links: &Links) -> Self {
        Self {
            members: Vec::new(),
            changed: Vec::new(),
            inserted: Vec::new(),
            forgotten: Vec::new(),
            sources: links.edges.iter().map(|_| None).collect(),
            outcome: Outcome::default(),
            pushes: VecDeque::new(),
            old_starts: Vec::new(),
            estimates: Vec::new(),
        }
    }

    pub fn remove(&mut self, slot: usize) {
        self.members[slot].is_present = false;
        self.mark_changed(slot);
    }

    pub fn add(&mut self, waiting: &Waiting, slot: usize, route: &Route) {
        if self.members.len() <= slot {
            self.members.resize_with(slot + 1, Member::default);
        }
        self.mark_changed(slot);
        let (path, pace) = (route.path(), waiting.model().drivers[route.vehicle()].pace);
        let node = |entry: usize| {
            Node::new(waiting, path[entry], if entry + 1 < path.len() { route.leg(entry).duration * pace } else { 0.0 })
        };
        let member = &mut self.members[slot];
        member.is_present = true;
        let is_known = !member.is_stale && member.vehicle == route.vehicle() && !member.nodes.is_empty();
        let same = member.nodes.iter().zip(path).take_while(|(node, stop)| node.stop == **stop).count();
        if is_known && same == path.len() && same == member.nodes.len() {
            return;
        }
        let has_one_more = is_known
            && path.len() == member.nodes.len() + 1
            && (1..member.nodes.len()).contains(&same)
            && member.nodes[same..].iter().map(|node| &node.stop).eq(&path[same + 1..])
            && !self.inserted.iter().any(|position| position.slot as usize == slot);
        if has_one_more {
            let (before, new) = (node(same - 1), node(same));
            // A short cut would let the later stops start earlier.
            if before.until_next + new.until_next >= member.nodes[same - 1].until_next {
                member.nodes[same - 1].until_next = before.until_next;
                member.nodes.insert(same, new);
                return self.inserted.push(Position { slot: slot as u32, entry: same as u32 });
            }
        }
        self.forget(slot);
        let member = &mut self.members[slot];
        member.vehicle = route.vehicle();
        member.nodes.clear();
        member.nodes.extend((0..path.len()).map(node));
    }

    /// Pins the route's lagged stops to their starts, and returns its cost.
    pub fn holds_of(&self, slot: usize, holds: &mut [Window]) -> f64 {
        let member = &self.members[slot];
        for (hold, node) in holds.iter_mut().zip(&member.nodes).filter(|(_, node)| node.is_lagged) {
            *hold = Window { open: node.start, close: node.start };
        }
        member.outcome.cost
    }

    /// Brings all starts up to date.
    pub fn settle(&mut self, scene: Scene) -> Outcome {
        if self.changed.is_empty() {
            return self.outcome;
        }
        self.forget_stale_starts(scene);
        self.pushes.clear();
        for index in 0..self.changed.len() {
            let slot = self.changed[index];
            if self.members[slot].is_stale && self.members[slot].is_present {
                self.time_from_start(scene, slot);
            }
        }
        while let Some(position) = self.inserted.pop() {
            if !self.members[position.slot as usize].is_stale {
                self.push_inserted(scene, position);
            }
        }
        let deadlock = self.propagate(scene);
        while let Some(slot) = self.changed.pop() {
            self.members[slot].sum_up(scene, slot);
        }
        self.outcome = match deadlock {
            Some(stop) => Outcome { fault: Some(Fault::Deadlock(stop)), ..Outcome::default() },
            None => self.members.iter().fold(Outcome::default(), |sum, member| sum.and(member.outcome)),
        };
        self.outcome
    }

    #[inline]
    fn mark_changed(&mut self, slot: usize) {
        if !std::mem::replace(&mut self.members[slot].is_changed, true) {
            self.changed.push(slot);
        }
    }

    fn forget(&mut self, slot: usize) {
        self.mark_changed(slot);
        let member = &mut self.members[slot];
        member.is_stale = true;
        for node in &mut member.nodes {
            node.start = UNTIMED;
            if node.is_lagged {
                self.forgotten.push(node.stop);
            }
        }
    }

    /// Forgets the starts of the routes that have left, and of all that wait for a forgotten start.
    fn forget_stale_starts(&mut self, scene: Scene) {
        let was_in_deadlock = matches!(self.outcome.fault, Some(Fault::Deadlock(_)));
        for slot in 0..if was_in_deadlock { self.members.len() } else { 0 } {
            self.forget(slot);
        }
        for index in 0..self.changed.len() {
            let slot = self.changed[index];
            if !self.members[slot].is_present {
                self.forget(slot);
                self.members[slot].nodes.clear();
            }
        }
        while let Some(stop) = self.forgotten.pop() {
            // A stop that has been on another route and come back has kept its start, and so still has its source.
            if scene.positions[stop].is_none_or(|position| self.members[position.slot as usize].is_stale) {
                self.sources[stop] = None;
            }
            for edge in &scene.waiting.links.edges[stop] {
                if let Some(Position { slot, .. }) = scene.positions[edge.other]
                    && self.sources[edge.other] == Some(stop)
                    && !self.members[slot as usize].is_stale
                {
                    self.forget(slot as usize);
                }
            }
        }
    }

    #[inline(always)]
    fn node(&self, Position { slot, entry }: Position) -> &Node {
        &self.members[slot as usize].nodes[entry as usize]
    }

    /// The latest time until which a lag holds the stop back, with the stop that does so.
    #[inline]
    fn hold_on(&self, scene: Scene, stop: StopId) -> (f64, Option<StopId>) {
        let mut hold = (f64::NEG_INFINITY, None);
        for edge in &scene.waiting.links.edges[stop] {
            if let Some(time) = scene.positions[edge.other].map(|position| self.node(position).start + edge.lag)
                && time > hold.0
            {
                hold = (time, Some(edge.other));
            }
        }
        hold
    }

    fn time_from_start(&mut self, scene: Scene, slot: usize) {
        let mut ready = scene.waiting.model().drivers[self.members[slot].vehicle].shifts[0].open;
        let mut source = None;
        for entry in 0..self.members[slot].nodes.len() {
            let Node { stop, is_lagged, window, until_next, .. } = self.members[slot].nodes[entry];
            if window.open >= ready {
                ready = window.open;
                source = None;
            }
            if is_lagged {
                let (hold, holder) = self.hold_on(scene, stop);
                if exceeds(hold, ready) {
                    ready = hold;
                    source = holder;
                }
                self.sources[stop] = source.replace(stop);
                self.push_partners(scene, stop, ready, 0);
            }
            self.members[slot].nodes[entry].start = ready;
            ready += until_next;
        }
    }

    fn push_inserted(&mut self, scene: Scene, position: Position) {
        let (node, before) = (*self.node(position), self.node(Position { entry: position.entry - 1, ..position }));
        let ready = larger(before.start + before.until_next, node.window.open);
        let (hold, holder) = self.hold_on(scene, node.stop);
        let (time, source) = if exceeds(hold, ready) { (hold, holder) } else { (ready, None) };
        self.pushes.push_back(Push { position, time, source, lags: 0 });
    }

    /// Notes the stops that must wait if this one starts then. One that has no start yet will look for itself.
    #[inline]
    fn push_partners(&mut self, scene: Scene, stop: StopId, start: f64, lags: u32) {
        for edge in &scene.waiting.links.edges[stop] {
            if let Some(position) = scene.positions[edge.other]
                && exceeds(start + edge.lead, self.node(position).start)
                && !(self.members[position.slot as usize].is_stale && self.node(position).start == UNTIMED)
            {
                self.pushes.push_back(Push { position, time: start + edge.lead, source: Some(stop), lags: lags + 1 });
            }
        }
    }

    /// Raises starts until every lag holds. Returns a stop whose start would rise for ever, if there is one.
    fn propagate(&mut self, scene: Scene) -> Option<StopId> {
        while let Some(Push { position: Position { slot, entry }, mut time, mut source, lags }) =
            self.pushes.pop_front()
        {
            for entry in entry as usize..self.members[slot as usize].nodes.len() {
                let node = &mut self.members[slot as usize].nodes[entry];
                if time <= node.start || node.is_lagged && !exceeds(time, node.start) {
                    break;
                }
                node.start = time;
                let Node { stop, is_lagged, until_next, .. } = *node;
                self.mark_changed(slot as usize);
                if is_lagged {
                    self.sources[stop] = source.replace(stop);
                    if lags > 0 && lags.is_multiple_of(LAGS_PER_SEARCH) && self.waits_in_circle(scene, stop, lags) {
                        return Some(stop);
                    }
                    self.push_partners(scene, stop, time, lags);
                }
                time += until_next;
            }
        }
        None
    }

    /// A chain of waits that has more lags than there are, or that never reaches its beginning, has met a stop twice.
    fn waits_in_circle(&self, scene: Scene, stop: StopId, lags: u32) -> bool {
        let most = 2 * scene.waiting.model().time_rules.lags().len();
        let mut chain = std::iter::successors(self.sources[stop], |&other| self.sources[other]);
        lags as usize > most || chain.by_ref().take(most).any(|other| other == stop) || chain.next().is_some()
    }
}

impl Member {
    fn sum_up(&mut self, scene: Scene, slot: usize) {
        self.is_changed = false;
        self.is_stale = false;
        self.outcome = Outcome::default();
        let Some(end) = self.nodes.last() else { return };
        let driver = &scene.waiting.model().drivers[self.vehicle];
        let mut is_late = exceeds(end.start, driver.shifts[0].close);
        for node in self.nodes.iter().filter(|node| exceeds(node.start, node.window.close)) {
            if node.late_cost.is_finite() {
                self.outcome.cost += node.cost_at(node.start);
                self.outcome.worst_lateness = larger(self.outcome.worst_lateness, node.lateness_at(node.start));
            } else {
                is_late = true;
            }
        }
        self.added_wages = if driver.limits.is_timed { added_wages(driver, self.nodes.iter().copied()) } else { 0.0 };
        if is_late {
            self.outcome.fault = Some(Fault::Late(slot as u32));
        } else {
            self.outcome.cost += self.added_wages;
        }
    }
}
