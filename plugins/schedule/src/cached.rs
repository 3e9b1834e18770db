//! The timetable as an incremental rule, for days that a summary of constant size cannot judge.
//!
//! A route's cache has the labels of every head and a relaxation of every tail. So an insertion has a lower bound in
//! constant time. Its exact cost takes a walk from the insertion on, which drops a label as soon as its bound shows
//! that it cannot win (Vidal, Crainic, Gendreau and Prins, "Timing problems and algorithms", 2015).

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::bounds::{Head, Tail};
use crate::labelling::{Entry, Label, Labelling, Purpose};
use crate::model::{Driver, Model};
use crate::whole::{self, Day, LABELS};

pub struct Timetables(pub Arc<Model>);

#[derive(Default)]
pub struct Cache {
    /// The labels of every entry, in the order of the path.
    labels: Vec<Label>,
    /// By entry: where its labels end.
    label_ends: Vec<u32>,
    /// By entry.
    heads: Vec<Head>,
    /// From the route's end backwards, so that a change further up the route moves nothing.
    tails: Vec<Tail>,
}

impl Cache {
    #[inline]
    fn labels_of(&self, entry: usize) -> Range<usize> {
        let start = entry.checked_sub(1).map_or(0, |before| self.label_ends[before]);
        start as usize..self.label_ends[entry] as usize
    }

    #[inline]
    fn tail_from(&self, entry: usize) -> &Tail {
        &self.tails[self.tails.len() - 1 - entry]
    }

    /// Keeps what is known of so many first and last entries: of the source, if there is one.
    #[inline]
    fn keep(&mut self, source: Option<&Self>, head: usize, tail: usize) {
        let labels = head.checked_sub(1).map_or(0, |last| source.unwrap_or(self).label_ends[last] as usize);
        keep_first(&mut self.labels, source.map(|it| &it.labels[..]), labels);
        keep_first(&mut self.label_ends, source.map(|it| &it.label_ends[..]), head);
        keep_first(&mut self.heads, source.map(|it| &it.heads[..]), head);
        keep_first(&mut self.tails, source.map(|it| &it.tails[..]), tail);
    }
}

#[inline]
fn keep_first<T: Copy>(kept: &mut Vec<T>, source: Option<&[T]>, count: usize) {
    match source {
        Some(source) => {
            kept.clear();
            kept.extend_from_slice(&source[..count]);
        }
        None => kept.truncate(count),
    }
}

impl Timetables {
    /// An entry of a route, other than its start.
    #[inline(always)]
    fn entry(&self, driver: &Driver, route: &Route, index: usize) -> Entry<'_> {
        let path = route.path();
        self.0.entry(driver, path[index - 1], route.leg(index - 1).duration, path[index], index + 1 == path.len())
    }

    fn extend_heads(&self, cache: &mut Cache, route: &Route) {
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if cache.heads.is_empty() {
            let release = if model.has_releases { model.release(route.path()) } else { 0.0 };
            let entry = model.start_entry(route.path()[0], release);
            let labelling = Labelling::start(driver, Purpose::Cost, &mut cache.labels, &entry);
            cache.heads.push(Head::of(labelling.current(), 0.0, 0.0));
            cache.label_ends.push(labelling.count() as u32);
        }
        let done = cache.heads.len();
        let (current, mut head) = (cache.labels_of(done - 1).start, cache.heads[done - 1]);
        let mut labelling = Labelling::resume(driver, Purpose::Cost, &mut cache.labels, current);
        for index in done..route.path().len() {
            let mut entry = self.entry(driver, route, index);
            if model.has_releases {
                entry.release = model.release(&route.path()[index..]);
            }
            labelling.advance(&entry, |_| true);
            head = Head::of(
                labelling.current(),
                head.driving + entry.travel,
                head.timing.busy + entry.travel + entry.work,
            );
            cache.heads.push(head);
            cache.label_ends.push(labelling.count() as u32);
        }
    }

    /// Nothing comes before the start, so its tail is never used, and only holds its place.
    fn extend_tails(&self, cache: &mut Cache, route: &Route) {
        let driver = &self.0.drivers[route.vehicle()];
        let first_known = route.path().len() - cache.tails.len();
        let mut tail = cache.tails.last().copied().unwrap_or(Tail::NOTHING);
        let mut travel = if cache.tails.is_empty() { 0.0 } else { route.leg(first_known - 1).duration * driver.pace };
        cache.tails.extend((1..first_known).rev().map(|index| {
            let entry = self.entry(driver, route, index);
            tail = tail.preceded_by(&entry, travel, self.0.least_late_cost);
            travel = entry.travel;
            tail
        }));
        cache.tails.push(Tail::NOTHING);
    }

    /// The first entry of the splice's tail and the relaxation from there on, when it follows that stop.
    #[inline(always)]
    fn join_tail(&self, driver: &Driver, before: StopId, splice: &Splice<Cache>) -> (Entry<'_>, Tail) {
        let SpliceEnd { route, cache, entry: index, .. } = splice.tail;
        let is_end = index + 1 == route.path().len();
        let entry = self.0.entry(driver, before, splice.exit.duration, route.path()[index], is_end);
        let mut tail = *cache.tail_from(index);
        // Another stop before it may bring or save a setup.
        if entry.work != tail.first_work {
            let travel = route.leg(index).duration * driver.pace;
            tail = cache.tail_from(index + 1).preceded_by(&entry, travel, self.0.least_late_cost);
        }
        (entry, tail)
    }

    /// A release time delays the stops before it on its trip, so the labels of a cached head may not hold.
    #[cold]
    fn judge_from_start(&self, driver: &Driver, splice: &Splice<Cache>) -> Verdict {
        thread_local! {
            static SPLICED: RefCell<(Vec<StopId>, Vec<f64>)> = const { RefCell::new((Vec::new(), Vec::new())) };
        }
        let Splice { head, middle, exit, tail, .. } = splice;
        SPLICED.with_borrow_mut(|(path, legs)| {
            path.clear();
            path.extend(&head.route.path()[..=head.entry]);
            path.extend(middle.iter().map(|step| step.stop));
            path.extend(&tail.route.path()[tail.entry..]);
            legs.clear();
            legs.extend((0..head.entry).map(|index| head.route.leg(index).duration));
            legs.extend(middle.iter().map(|step| step.leg.duration).chain([exit.duration]));
            legs.extend((tail.entry..tail.route.path().len() - 1).map(|index| tail.route.leg(index).duration));
            let day = Day { model: &self.0, driver, path, leg: &|index| legs[index], loaded: None };
            match LABELS.with_borrow_mut(|labels| day.label(Purpose::Cost, labels)) {
                Some((end, work)) => whole::verdict(head.route.problem(), driver, &end, work),
                None => Verdict::refused(String::new),
            }
        })
    }
}

impl Incremental for Timetables {
    type Cache = Cache;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge(route.problem()))
    }

    fn update(&self, cache: &mut Cache, change: &RouteChange<Cache>) -> Verdict {
        let route = change.route;
        let head = if self.0.has_releases { 0 } else { change.head };
        // The first entry of the tail has a new stop before it, which may change its setup.
        cache.keep(change.source, head, change.tail.saturating_sub(1));
        self.extend_heads(cache, route);
        self.extend_tails(cache, route);
        let (driver, end) = (&self.0.drivers[route.vehicle()], route.path().len() - 1);
        match whole::best(driver, &cache.labels[cache.labels_of(end)]) {
            Some(label) => whole::verdict(route.problem(), driver, label, cache.heads[end].work()),
            None => Verdict::refused(String::new),
        }
    }

    #[inline(always)]
    fn least_cost(&self, splice: &Splice<Cache>) -> f64 {
        let SpliceEnd { route, cache, entry: last, .. } = splice.head;
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if model.has_releases {
            return 0.0;
        }
        let mut head = cache.heads[last];
        let mut before = route.path()[last];
        for step in splice.middle {
            head = head.then(&model.entry(driver, before, step.leg.duration, step.stop, false));
            before = step.stop;
        }
        let (entry, tail) = self.join_tail(driver, before, splice);
        let pauses = driver.least_pauses(0, head.driving + entry.travel + tail.driving);
        let arrived = head.timing.after(entry.travel);
        let cost = tail.least_cost(driver, arrived, head.late_cost, pauses, model.least_late_cost);
        cost + driver.service_cost * (head.work() + tail.work())
    }

    fn judge_splice(&self, splice: &Splice<Cache>, limit: f64) -> Verdict {
        let SpliceEnd { route, cache, entry: last, .. } = splice.head;
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if model.has_releases {
            return self.judge_from_start(driver, splice);
        }
        LABELS.with_borrow_mut(|labels| {
            labels.clear();
            labels.extend_from_slice(&cache.labels[cache.labels_of(last)]);
            let mut labelling = Labelling::resume(driver, Purpose::Cost, labels, 0);
            let mut work = cache.heads[last].work();
            let mut before = route.path()[last];
            for step in splice.middle {
                let entry = model.entry(driver, before, step.leg.duration, step.stop, false);
                labelling.advance(&entry, |_| true);
                work += entry.work;
                before = step.stop;
            }
            let (mut entry, first_tail) = self.join_tail(driver, before, splice);
            work += first_tail.work();
            let limit = limit - driver.service_cost * work;
            let mut tail = &first_tail;
            for next in splice.tail.entry + 1.. {
                labelling.advance(&entry, |label| {
                    let pauses = driver.least_pauses(label.breaks_taken, label.driven + entry.travel + tail.driving);
                    let arrived = label.timing.after(entry.travel);
                    tail.least_cost(driver, arrived, label.late_cost, pauses, model.least_late_cost) < limit
                });
                if entry.is_end || labelling.current().is_empty() {
                    break;
                }
                entry = self.entry(driver, splice.tail.route, next);
                tail = splice.tail.cache.tail_from(next);
            }
            match whole::best(driver, labelling.current()) {
                Some(label) => whole::verdict(route.problem(), driver, label, work),
                None => Verdict::refused(String::new),
            }
        })
    }

    #[inline]
    fn narrow(&self, cache: &Cache, stop: StopId, places: Range<usize>) -> Range<usize> {
        let visit = &self.0.visits[stop];
        let in_time = cache.heads[places.clone()].partition_point(|head| head.timing.finish <= visit.relaxed.close);
        let end = places.start + in_time;
        // Tails lie backwards, and a stop that is too late for one is too late for every longer one.
        let last = cache.tails.len() - 1;
        let tails = &cache.tails[last - end..last - places.start];
        let earliest_end = visit.relaxed.open + visit.least_work - self.0.longest_setup;
        end - tails.partition_point(|tail| earliest_end <= tail.timing.latest)..end
    }
}
