//! A route with each leg at its least duration, and without the time that other plugins add at stops.
//!
//! No timetable is earlier or cheaper than the relaxation's, so it rules out most places in constant time, whatever the
//! other plugins' time rules are.

use std::ops::Range;

use myrmex_plugin_api::*;

use crate::bounds::{Head, Tail};
use crate::labelling::Entry;
use crate::model::{Driver, Model};
use crate::replan::UnderWay;
use crate::timing::{Timing, Window};

/// A road that is closed for good takes this long, since infinity times a wage of 0 is no number.
const LONGEST_LEG: f64 = 1e100;

#[derive(Default)]
pub struct Relaxation {
    /// By entry, up to the departure from it.
    pub heads: Vec<Head>,
    /// From the arrival at each entry. They run from the route's end backwards.
    tails: Vec<Tail>,
    /// The least duration of each leg.
    pub legs: Vec<f64>,
}

/// One vehicle's view of the relaxation.
#[derive(Clone, Copy)]
pub struct Relaxed<'a> {
    pub model: &'a Model,
    pub driver: &'a Driver,
    vehicle: VehicleId,
}

impl<'a> Relaxed<'a> {
    #[inline]
    pub fn new(model: &'a Model, vehicle: VehicleId) -> Self {
        Self { model, driver: &model.drivers[vehicle], vehicle }
    }

    #[inline(always)]
    pub fn timed_leg(self, from: StopId, leg: Leg, to: StopId) -> TimedLeg {
        TimedLeg { vehicle: self.vehicle, from, to, distance: leg.distance, duration: leg.duration * self.driver.pace }
    }

    #[inline(always)]
    pub fn travel(self, from: StopId, leg: Leg, to: StopId) -> f64 {
        smaller(self.model.time_rules.least_duration(&self.timed_leg(from, leg, to)), LONGEST_LEG)
    }

    /// The stop, with no more work than it takes after any other.
    #[inline(always)]
    pub fn entry(self, stop: StopId, is_end: bool) -> Entry<'a> {
        let model = self.model;
        let visit = &model.visits[stop];
        if visit.part_of.is_some() {
            // A part may be served together with the one before, and then it takes no time and is never late.
            return model.entry_at(if visit.is_soft() { &model.continuation } else { visit }, 0.0);
        }
        let entry = model.entry(self.driver, stop, 0.0, stop, is_end);
        let has_setup = !model.has_uniform_work && !visit.shares_place && !visit.is_depot;
        Entry { work: entry.work + if has_setup { visit.times_for(self.driver).1 } else { 0.0 }, ..entry }
    }

    /// The least that a route costs which reaches the tail after so much travel from the head. It is infinite if the
    /// route is refused.
    #[inline(always)]
    pub fn least_cost(self, head: &Head, travel: f64, tail: &Tail) -> f64 {
        let limits = &self.driver.limits;
        let pauses = self.driver.least_pauses(0, head.driving + travel + tail.driving);
        let least =
            tail.least_cost(limits, head.timing.after(travel), head.late_cost, pauses, self.model.least_late_cost);
        least + limits.service_cost * (head.work() + tail.work())
    }

    /// A vehicle that leaves later than this for the tail, which is so much travel away, is refused.
    #[inline(always)]
    pub fn latest_departure(self, travel: f64, tail: &Tail) -> f64 {
        smaller(tail.timing.latest, self.driver.limits.lenient_last_end - tail.timing.busy) - travel
    }

    /// The splice's tail with its middle before it, and the travel to that from the splice's head.
    #[inline(always)]
    pub fn rest_of<C>(self, splice: &Splice<C>, of_tail: &Relaxation) -> (f64, Tail) {
        let mut tail = *of_tail.tail_from(splice.tail.entry);
        let (mut next, mut leg) = (splice.tail.route.path()[splice.tail.entry], splice.exit);
        for step in splice.middle.iter().rev() {
            let travel = self.travel(step.stop, leg, next);
            tail = tail.preceded_by(&self.entry(step.stop, false), travel, self.model.least_late_cost);
            next = step.stop;
            leg = step.leg;
        }
        (self.travel(splice.head.route.path()[splice.head.entry], leg, next), tail)
    }
}

/// How far the bound on a route, which `least` gives, falls short of its cost. A short route has so few places that all
/// are worth judging.
#[inline]
pub fn shortfall(route: &Route, verdict: Verdict, least: impl FnOnce() -> f64) -> f64 {
    const SHORT_ROUTE: usize = 8;
    let is_worth_it = route.path().len() > SHORT_ROUTE && verdict.is_allowed() && verdict.cost() > 0.0;
    if is_worth_it { larger(verdict.cost() - least(), 0.0) } else { 0.0 }
}

impl Relaxation {
    #[inline]
    pub fn tail_from(&self, entry: usize) -> &Tail {
        &self.tails[self.tails.len() - 1 - entry]
    }

    /// `of` finds the relaxation in the cache that holds it.
    pub fn update<C>(&mut self, relaxed: Relaxed, change: &RouteChange<C>, of: fn(&C) -> &Self) {
        match &relaxed.driver.under_way {
            Some(under_way) => self.resume(relaxed, change.route, under_way),
            None => self.keep_ends(relaxed, change, of),
        }
        self.complete(relaxed, change.route.path());
    }

    /// Starts again from the vehicle's past, whose legs take no time.
    fn resume(&mut self, relaxed: Relaxed, route: &Route, under_way: &UnderWay) {
        let (path, times) = (route.path(), &under_way.past.times);
        let last = under_way.last_entry(path);
        // None of the past counts as busy, since the bounds would take all of that for driving or for work.
        let timing = Timing { busy: 0.0, finish: times[last].departure, latest: times[0].start };
        self.heads.clear();
        self.heads
            .resize(last + 1, Head { timing, late_cost: under_way.cost, driving: 0.0, least_dropped: f64::INFINITY });
        self.tails.clear();
        self.legs.clear();
        self.legs.resize(last, 0.0);
        self.legs.extend((last..path.len() - 1).map(|leg| relaxed.travel(path[leg], route.leg(leg), path[leg + 1])));
    }

    /// Keeps what is known of the route's two ends that the change has left alone, and measures the legs between.
    #[inline]
    fn keep_ends<C>(&mut self, relaxed: Relaxed, change: &RouteChange<C>, of: fn(&C) -> &Self) {
        let (route, path) = (change.route, change.route.path());
        change.keep_head(&mut self.heads, |source| &of(source).heads);
        change.keep_tail(&mut self.tails, |source| &of(source).tails);
        // The tail's first entry may have been the start of the earlier route, whose tail is only a filler.
        self.tails.pop();
        if let Some(source) = change.source {
            self.legs.clone_from(&of(source).legs);
        }
        let (kept_first, kept_last) = (change.head.saturating_sub(1), change.tail.saturating_sub(1));
        let new_legs = (kept_first..path.len() - 1 - kept_last)
            .map(|leg| relaxed.travel(path[leg], route.leg(leg), path[leg + 1]));
        self.legs.splice(kept_first..self.legs.len() - kept_last, new_legs);
    }

    #[inline]
    fn complete(&mut self, relaxed: Relaxed, path: &[StopId]) {
        if self.heads.is_empty() {
            let hours = relaxed.model.visits[path[0]].relaxed;
            let timing = Timing::of(Window { open: larger(hours.open, relaxed.driver.shifts[0].open), ..hours }, 0.0);
            self.heads.push(Head { timing, late_cost: 0.0, driving: 0.0, least_dropped: f64::INFINITY });
        }
        let entry = |index: usize| relaxed.entry(path[index], index + 1 == path.len());
        for index in self.heads.len()..path.len() {
            let entry = entry(index);
            self.heads.push(self.heads[index - 1].then(entry.visit.relaxed_visit(), self.legs[index - 1], entry.work));
        }
        let mut tail = self.tails.last().copied().unwrap_or(Tail::NOTHING);
        for index in (1..path.len() - self.tails.len()).rev() {
            let travel = self.legs.get(index).copied().unwrap_or(0.0);
            tail = tail.preceded_by(&entry(index), travel, relaxed.model.least_late_cost);
            self.tails.push(tail);
        }
        self.tails.push(Tail::NOTHING);
    }

    /// The places outside of which the stop, or one after it, is reached too late.
    #[inline]
    pub fn narrow(&self, model: &Model, stop: StopId, places: Range<usize>) -> Range<usize> {
        let visit = &model.visits[stop];
        let end =
            places.start + self.heads[places.clone()].partition_point(|head| head.timing.finish <= visit.relaxed.close);
        let last = self.tails.len() - 1;
        let earliest_end = visit.relaxed.open + if visit.part_of.is_some() { 0.0 } else { visit.least_work };
        end - self.tails[last - end..last - places.start].partition_point(|tail| earliest_end <= tail.timing.latest)
            ..end
    }
}
