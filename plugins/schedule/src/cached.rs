//! The timetable as an incremental rule, for days that a summary of constant size cannot judge.
//!
//! A route's cache has the labels of every head and a relaxation of every tail. So an insertion has a lower bound in
//! constant time. Its exact cost takes a walk from the insertion on, which drops a label as soon as its bound shows
//! that it cannot win (Vidal, Crainic, Gendreau and Prins, "Timing problems and algorithms", 2015).
//!
//! With soft windows few labels are impossible, and they would pile up. So the cache drops those that have already cost
//! much in lateness and waiting. If one of them might have been the best after all, the route is labelled again in full.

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
    /// The surplus of the route's best timetable. That of a route which is made from this one is likely to be similar.
    surplus: f64,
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

/// The result of a walk, and the whole route's time of driving and at stops.
struct Walked {
    verdict: Verdict,
    driving: f64,
    work: f64,
}

/// No timetable with a larger surplus than this can have a better verdict.
#[inline]
fn surplus_of(verdict: Verdict, cost_without_surplus: f64) -> f64 {
    if verdict.is_allowed() { verdict.cost() - cost_without_surplus } else { f64::INFINITY }
}

impl Timetables {
    /// An entry of a route, other than its start.
    #[inline(always)]
    fn entry(&self, driver: &Driver, route: &Route, index: usize) -> Entry<'_> {
        let path = route.path();
        self.0.entry(driver, path[index - 1], route.leg(index - 1).duration, path[index], index + 1 == path.len())
    }

    fn extend_heads(&self, cache: &mut Cache, route: &Route, max_surplus: f64) {
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if cache.heads.is_empty() {
            let release = if model.has_releases { model.release(route.path()) } else { 0.0 };
            let entry = model.start_entry(route.path()[0], release);
            let labelling = Labelling::start(driver, Purpose::Cost, &mut cache.labels, &entry);
            cache.heads.push(Head::of(&labelling, 0.0, 0.0));
            cache.label_ends.push(labelling.count() as u32);
        }
        let done = cache.heads.len();
        let (current, mut head) = (cache.labels_of(done - 1).start, cache.heads[done - 1]);
        let mut labelling = Labelling::resume(driver, Purpose::Cost, &mut cache.labels, current);
        labelling.limit_surplus(max_surplus, head.least_dropped);
        for index in done..route.path().len() {
            let mut entry = self.entry(driver, route, index);
            if model.has_releases {
                entry.release = model.release(&route.path()[index..]);
            }
            labelling.advance(&entry, |_| true);
            head = Head::of(
                &labelling,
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

    /// The verdict by the labels of the route's end.
    #[inline]
    fn verdict(driver: &Driver, route: &Route, ends: &[Label], work: f64) -> Verdict {
        match whole::best(driver, ends) {
            Some(label) => whole::verdict(route.problem(), driver, label, work),
            None => Verdict::refused(String::new),
        }
    }

    /// The least that a route costs with no surplus, if it has so much driving and work.
    #[inline(always)]
    fn cost_without_surplus(driver: &Driver, driving: f64, work: f64) -> f64 {
        driver.wages.of(driving + work + driver.least_pauses(0, driving)) + driver.service_cost * work
    }

    /// Walks from the splice's head to the end, with the cached labels.
    #[inline(always)]
    fn walk(&self, driver: &Driver, splice: &Splice<Cache>, limit: f64, labels: &mut Vec<Label>) -> Walked {
        let SpliceEnd { route, cache, entry: last, .. } = splice.head;
        let model = &*self.0;
        labels.clear();
        cache.labels[cache.labels_of(last)].iter().for_each(|&label| labels.push(label));
        let mut labelling = Labelling::resume(driver, Purpose::Cost, labels, 0);
        let mut work = cache.heads[last].work();
        let mut driving = cache.heads[last].driving;
        let mut before = route.path()[last];
        for step in splice.middle {
            let entry = model.entry(driver, before, step.leg.duration, step.stop, false);
            labelling.advance(&entry, |_| true);
            work += entry.work;
            driving += entry.travel;
            before = step.stop;
        }
        let (mut entry, first_tail) = self.join_tail(driver, before, splice);
        work += first_tail.work();
        driving += entry.travel + first_tail.driving;
        let walked = |ends: &[Label]| Walked { verdict: Self::verdict(driver, route, ends, work), driving, work };
        let limit = limit - driver.service_cost * work;
        let mut tail = &first_tail;
        let mut next = splice.tail.entry + 1;
        loop {
            if let [label] = labelling.current()
                && let Some(end) = tail.only_end(driver, label, entry.travel)
            {
                return walked(&[end]);
            }
            labelling.advance(
                &entry,
                #[inline(always)]
                |label| {
                    let pauses = driver.least_pauses(label.breaks_taken, label.driven + entry.travel + tail.driving);
                    let arrived = label.timing.after(entry.travel);
                    tail.least_cost(driver, arrived, label.late_cost, pauses, model.least_late_cost) < limit
                },
            );
            if entry.is_end || labelling.current().is_empty() {
                return walked(labelling.current());
            }
            // Where nothing costs anything, one label that gets to the end is enough.
            if model.usual_surplus == f64::INFINITY && !driver.is_timed {
                let (tail, travel) = (splice.tail.cache.tail_from(next), splice.tail.route.leg(next - 1).duration);
                let end =
                    labelling.current().iter().find_map(|label| tail.only_end(driver, label, travel * driver.pace));
                if let Some(end) = end.filter(|end| end.timing.finish <= end.shift_end) {
                    return walked(&[end]);
                }
            }
            entry = self.entry(driver, splice.tail.route, next);
            tail = splice.tail.cache.tail_from(next);
            next += 1;
        }
    }

    /// Labels the spliced route without its cached head, and drops only the labels with over this much surplus.
    #[cold]
    fn judge_from_start(&self, driver: &Driver, splice: &Splice<Cache>, max_surplus: f64) -> Verdict {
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
            match LABELS.with_borrow_mut(|labels| day.label_within(Purpose::Cost, max_surplus, labels)) {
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
        let (model, route) = (&*self.0, change.route);
        let (driver, end) = (&model.drivers[route.vehicle()], route.path().len() - 1);
        // A release time delays the stops before it on its trip, so the labels of the old head may not hold.
        let head = if model.has_releases { 0 } else { change.head };
        let old_surplus = if change.head == 0 { 0.0 } else { change.source.unwrap_or(cache).surplus };
        // The first entry of the tail has a new stop before it, which may change its setup.
        cache.keep(change.source, head, change.tail.saturating_sub(1));
        self.extend_tails(cache, route);
        let mut max_surplus = model.usual_surplus + old_surplus;
        loop {
            self.extend_heads(cache, route, max_surplus);
            let (whole, ends) = (cache.heads[end], &cache.labels[cache.labels_of(end)]);
            let verdict = Self::verdict(driver, route, ends, whole.work());
            let surplus = surplus_of(verdict, Self::cost_without_surplus(driver, whole.driving, whole.work()));
            if surplus <= whole.least_dropped {
                cache.surplus = if verdict.is_allowed() { surplus } else { 0.0 };
                return verdict;
            }
            max_surplus = larger(surplus + model.usual_surplus, whole.least_dropped);
            cache.keep(None, 0, end + 1);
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
        let rejoined;
        let mut tail = splice.tail.cache.tail_from(splice.tail.entry);
        if !model.has_uniform_work && model.is_same_place(before, splice.tail.route.path()[splice.tail.entry]) {
            rejoined = self.join_tail(driver, before, splice).1;
            tail = &rejoined;
        }
        let travel = splice.exit.duration * driver.pace;
        let (driving, work) = (head.driving + travel + tail.driving, head.work() + tail.work());
        let (arrived, pauses) = (head.timing.after(travel), driver.least_pauses(0, driving));
        let least = tail.least_cost(driver, arrived, head.late_cost, pauses, model.least_late_cost);
        let least = least + driver.service_cost * work;
        if head.least_dropped == f64::INFINITY {
            return least;
        }
        smaller(least, head.least_dropped + Self::cost_without_surplus(driver, driving, work))
    }

    fn judge_splice(&self, splice: &Splice<Cache>, limit: f64) -> Verdict {
        let driver = &self.0.drivers[splice.head.route.vehicle()];
        if self.0.has_releases {
            return self.judge_from_start(driver, splice, f64::INFINITY);
        }
        let Walked { verdict, driving, work } =
            LABELS.with_borrow_mut(|labels| self.walk(driver, splice, limit, labels));
        let least_dropped = splice.head.cache.heads[splice.head.entry].least_dropped;
        if least_dropped == f64::INFINITY {
            return verdict;
        }
        let without_surplus = Self::cost_without_surplus(driver, driving, work);
        let surplus = smaller(surplus_of(verdict, without_surplus), limit - without_surplus);
        if surplus <= least_dropped { verdict } else { self.judge_from_start(driver, splice, lenient(surplus)) }
    }

    #[inline]
    fn narrow(&self, cache: &Cache, stop: StopId, places: Range<usize>) -> Range<usize> {
        let visit = &self.0.visits[stop];
        if cache.heads[places.end - 1].least_dropped < f64::INFINITY {
            // A label that was dropped may have been earlier than any that is kept.
            return places;
        }
        let in_time = cache.heads[places.clone()].partition_point(|head| head.timing.finish <= visit.relaxed.close);
        let end = places.start + in_time;
        // Tails lie backwards, and a stop that is too late for one is too late for every longer one.
        let last = cache.tails.len() - 1;
        let tails = &cache.tails[last - end..last - places.start];
        let earliest_end = visit.relaxed.open + visit.least_work - self.0.longest_setup;
        end - tails.partition_point(|tail| earliest_end <= tail.timing.latest)..end
    }
}
