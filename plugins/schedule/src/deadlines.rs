//! Several windows, setups and breaks in constant time, for days on which only being in time matters.
//!
//! If waiting is free and no window is soft, being earlier is never worse. So a head of a route comes down to its
//! earliest departure, and a tail to the latest departure that still gets through it (Savelsbergh, 1992). With breaks
//! there is one such time for each number of breaks that have been taken.

use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::labelling::Entry;
use crate::model::{Break, Driver, Model};
use crate::timing::Window;
use crate::whole::Day;

/// `STATES` is more than any vehicle's number of breaks.
pub struct Deadlines<const STATES: usize>(pub Arc<Model>);

/// A time for each number of breaks that have been taken.
type Times<const STATES: usize> = [f64; STATES];

#[derive(Default)]
pub struct Cache<const STATES: usize> {
    /// By entry, the earliest departure from it. It is infinite where the entry cannot be served.
    earliest: Vec<Times<STATES>>,
    /// From the route's end backwards, the latest departure from each entry. It is minus infinity where the rest of
    /// the route cannot be driven.
    latest: Vec<Times<STATES>>,
}

impl<const STATES: usize> Cache<STATES> {
    #[inline(always)]
    fn latest_from(&self, entry: usize) -> &Times<STATES> {
        &self.latest[self.latest.len() - 1 - entry]
    }
}

/// The earliest start in these windows for someone who is ready at that time, or infinity if they have all closed.
#[inline(always)]
fn earliest_start(windows: &[Window], ready: f64) -> f64 {
    let open = windows.iter().find(|window| !exceeds(ready, window.close));
    open.map_or(f64::INFINITY, |window| larger(ready, window.open))
}

/// The latest time at which to be ready, in order to start in these windows by the deadline.
#[inline(always)]
fn latest_ready(windows: &[Window], deadline: f64) -> f64 {
    let open = windows.iter().rfind(|window| window.open <= deadline);
    open.map_or(f64::NEG_INFINITY, |window| smaller(deadline, lenient(window.close)))
}

/// The earliest departures from an entry, given those from the one before.
#[inline(always)]
fn forward<const STATES: usize>(breaks: &[Break], before: &Times<STATES>, entry: &Entry) -> Times<STATES> {
    let mut arrivals = before.map(|departure| departure + entry.travel);
    for (taken, &departure) in before[..STATES - 1].iter().enumerate() {
        // A break starts as soon as its window allows, and the vehicle drives on until then.
        let mut free = departure;
        let mut arrival = free + entry.travel;
        for (more, pause) in (taken + 1..STATES).zip(breaks.iter().skip(taken)) {
            let start = earliest_start(&pause.windows, free);
            free = start + pause.length;
            arrival = larger(arrival, start) + pause.length;
            arrivals[more] = smaller(arrivals[more], arrival);
        }
    }
    arrivals.map(|arrival| earliest_start(entry.visit.hot_windows(), arrival) + entry.work)
}

/// The latest departures from the entry before, given those from this one.
#[inline(always)]
fn backward<const STATES: usize>(breaks: &[Break], after: &Times<STATES>, entry: &Entry) -> Times<STATES> {
    let arrivals = after.map(|departure| latest_ready(entry.visit.hot_windows(), departure - entry.work));
    let mut departures = arrivals.map(|arrival| arrival - entry.travel);
    for (taken, &latest) in (1..=breaks.len()).zip(&arrivals[1..]) {
        let mut free = latest;
        let mut arrival = latest;
        for fewer in (0..taken).rev() {
            let pause = &breaks[fewer];
            free = latest_ready(&pause.windows, free - pause.length);
            arrival -= pause.length;
            departures[fewer] = larger(departures[fewer], smaller(free, arrival - entry.travel));
        }
    }
    departures
}

#[inline(always)]
fn meets<const STATES: usize>(earliest: &Times<STATES>, latest: &Times<STATES>) -> bool {
    earliest.iter().zip(latest).fold(false, |meets, (earliest, latest)| meets | (earliest <= latest))
}

impl<const STATES: usize> Deadlines<STATES> {
    /// Whether the route can be finished from these departures from `before`, by a leg to an entry of the tail's route.
    #[inline(always)]
    fn reaches_end(
        &self,
        driver: &Driver,
        (before, departures): (StopId, &Times<STATES>),
        leg: Leg,
        (route, cache, entry): (&Route, &Cache<STATES>, usize),
    ) -> bool {
        let next = self.0.entry(driver, before, leg.duration, route.path()[entry], entry + 1 == route.path().len());
        meets(&forward(&driver.breaks, departures, &next), cache.latest_from(entry))
    }
}

impl<const STATES: usize> Incremental for Deadlines<STATES> {
    type Cache = Cache<STATES>;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge())
    }

    fn update(&self, cache: &mut Self::Cache, change: &RouteChange<Self::Cache>) -> Verdict {
        let (model, route, path) = (&*self.0, change.route, change.route.path());
        let driver = &model.drivers[route.vehicle()];
        change.keep_head(&mut cache.earliest, |source| &source.earliest);
        change.keep_tail(&mut cache.latest, |source| &source.latest);
        if cache.earliest.is_empty() {
            let mut departures = [f64::INFINITY; STATES];
            departures[0] = earliest_start(&model.visits[path[0]].windows, driver.shifts[0].open);
            cache.earliest.push(departures);
        }
        if cache.latest.is_empty() {
            let mut ends = [f64::NEG_INFINITY; STATES];
            ends[driver.breaks.len()] = smaller(lenient(driver.shifts[0].close), f64::MAX);
            cache.latest.push(ends);
        }
        let mut earliest = cache.earliest[cache.earliest.len() - 1];
        cache.earliest.extend((cache.earliest.len()..path.len()).map(|index| {
            earliest = forward(&driver.breaks, &earliest, &model.entry_of(driver, route, index));
            earliest
        }));
        let mut latest = cache.latest[cache.latest.len() - 1];
        cache.latest.extend((1..=path.len() - cache.latest.len()).rev().map(|index| {
            latest = backward(&driver.breaks, &latest, &model.entry_of(driver, route, index));
            latest
        }));
        Verdict::require(meets(&cache.earliest[path.len() - 1], &cache.latest[0]), String::new)
    }

    #[inline(always)]
    fn least_cost(&self, cache: &Self::Cache, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        let driver = &self.0.drivers[route.vehicle()];
        #[inline(always)]
        move |place, leg_in, leg_out, _| {
            let entry = self.0.entry(driver, route.path()[place], leg_in.duration, stop, false);
            let departures = forward(&driver.breaks, &cache.earliest[place], &entry);
            let fits = self.reaches_end(driver, (stop, &departures), leg_out, (route, cache, place + 1));
            if fits { 0.0 } else { f64::INFINITY }
        }
    }

    fn judge_splice(&self, Splice { head, middle, exit, tail, .. }: &Splice<Self::Cache>, _: f64) -> Verdict {
        let driver = &self.0.drivers[head.route.vehicle()];
        let mut before = head.route.path()[head.entry];
        let mut departures = head.cache.earliest[head.entry];
        for step in *middle {
            let entry = self.0.entry(driver, before, step.leg.duration, step.stop, false);
            departures = forward(&driver.breaks, &departures, &entry);
            before = step.stop;
        }
        let fits = self.reaches_end(driver, (before, &departures), *exit, (tail.route, tail.cache, tail.entry));
        Verdict::require(fits, String::new)
    }

    #[inline]
    fn narrow(&self, cache: &Self::Cache, stop: StopId, places: Range<usize>) -> Range<usize> {
        let visit = &self.0.visits[stop];
        let may_follow = |head: &Times<STATES>| head.iter().any(|&departure| departure <= visit.lenient_close);
        let end = places.start + cache.earliest[places.clone()].partition_point(may_follow);
        // Tails lie backwards, and a stop that is too late for one is too late for every longer one.
        let last = cache.latest.len() - 1;
        let earliest_end = visit.relaxed.open + visit.least_work;
        let may_precede = |tail: &Times<STATES>| tail.iter().any(|&departure| earliest_end <= departure);
        end - cache.latest[last - end..last - places.start].partition_point(may_precede)..end
    }
}
