//! The timetable as an incremental rule, for days that a summary of constant size cannot judge.
//!
//! A route's cache has the labels of every head and a relaxation of every tail. So an insertion has a lower bound in
//! constant time. Its exact cost takes a walk from the insertion on, which drops a label as soon as its bound shows
//! that it cannot win (Vidal, Crainic, Gendreau and Prins, "Timing problems and algorithms", 2015).
//!
//! With soft windows few labels are impossible, and they would pile up. So the cache drops those that have already cost
//! much in lateness and waiting. If one of them might have been the best after all, the labelling is done again with
//! it.

use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::bounds::{Head, Tail};
use crate::labelling::{Entry, Label, Labelling, Purpose};
use crate::model::{Driver, Model};
use crate::timing::Timing;
use crate::whole::{self, Day, End, LABELS};
use crate::whole_routes::judge_from_start;

/// Two ways of working out a surplus differ by less than this share of the route's cost.
const COST_NOISE: f64 = 1e-6;

/// Which labels a walk looks at.
#[derive(Clone, Copy)]
struct Reach {
    /// The entry of the head whose cached labels it starts with.
    from: usize,
    max_surplus: f64,
}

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

    /// Keeps what is known of the route's two ends that the change has left alone.
    #[inline]
    fn keep_ends(&mut self, change: &RouteChange<Self>) {
        change.keep_head(&mut self.heads, |source| &source.heads);
        change.keep_head(&mut self.label_ends, |source| &source.label_ends);
        change.keep_tail(&mut self.tails, |source| &source.tails);
        // The first entry of the tail has a new stop before it, which may change its setup.
        self.tails.pop();
        let labels = self.label_ends.last().map_or(0, |&end| end as usize);
        match change.source {
            Some(source) => source.labels[..labels].clone_into(&mut self.labels),
            None => self.labels.truncate(labels),
        }
    }

    fn forget_heads(&mut self) {
        self.heads.clear();
        self.label_ends.clear();
    }
}

/// No timetable with a larger surplus than this can have a better verdict.
#[inline]
fn surplus_of(verdict: Verdict, cost_without_surplus: f64) -> f64 {
    if verdict.is_allowed() { verdict.cost() - cost_without_surplus } else { f64::INFINITY }
}

impl Timetables {
    fn extend_heads(&self, cache: &mut Cache, route: &Route, max_surplus: f64) {
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if cache.heads.is_empty() {
            let entry = model.start_entry(route.path()[0], model.release(route.path()));
            let labelling = Labelling::start(driver, Purpose::Cost, &mut cache.labels, &entry);
            cache.heads.push(Head::of(&labelling, 0.0, 0.0));
            cache.label_ends.push(labelling.count() as u32);
        }
        let done = cache.heads.len();
        let (current, mut head) = (cache.labels_of(done - 1).start, cache.heads[done - 1]);
        let mut labelling = Labelling::resume(driver, Purpose::Cost, &mut cache.labels, current);
        labelling.limit_surplus(max_surplus, head.least_dropped);
        loop {
            let mut count = labelling.count() as u32;
            let entries = cache.heads.len()..route.path().len();
            let index = labelling.advance_alone(model, route, entries, |label, entry| {
                let timing = Timing { busy: head.timing.busy + entry.travel + entry.work, ..label.timing };
                head = Head { timing, late_cost: label.late_cost, driving: head.driving + entry.travel, ..head };
                count += 1;
                cache.heads.push(head);
                cache.label_ends.push(count);
            });
            if index == route.path().len() {
                return;
            }
            let release = model.release(&route.path()[index..]);
            let entry = Entry { release, ..model.entry_of(driver, route, index) };
            labelling.advance(&entry, |_| true);
            head = Head::of(&labelling, head.driving + entry.travel, head.timing.busy + entry.travel + entry.work);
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
            let entry = self.0.entry_of(driver, route, index);
            tail = tail.preceded_by(&entry, travel, self.0.least_late_cost);
            travel = entry.travel;
            tail
        }));
        cache.tails.push(Tail::NOTHING);
    }

    /// The first entry of the splice's tail, when it follows that stop.
    #[inline(always)]
    fn first_of_tail(&self, driver: &Driver, before: StopId, splice: &Splice<Cache>) -> Entry<'_> {
        let SpliceEnd { route, entry: index, .. } = splice.tail;
        self.0.entry(driver, before, splice.exit.duration, route.path()[index], index + 1 == route.path().len())
    }

    /// The route's tail from an entry, when that follows another stop than now, which may bring or save a setup.
    #[inline(never)]
    fn tail_after(&self, before: StopId, cache: &Cache, route: &Route, index: usize) -> Tail {
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        let entry = model.entry(driver, before, 0.0, route.path()[index], index + 1 == route.path().len());
        if entry.work == cache.tail_from(index).first_work {
            return *cache.tail_from(index);
        }
        let travel = route.leg(index).duration * driver.pace;
        cache.tail_from(index + 1).preceded_by(&entry, travel, model.least_late_cost)
    }

    /// The verdict by the labels of the route's end.
    #[inline]
    fn verdict(driver: &Driver, route: &Route, ends: &[Label], work: f64) -> Verdict {
        match whole::best(driver, ends) {
            Some(label) => whole::verdict(route.problem(), driver, &End::of(label, work)),
            None => Verdict::refused(String::new),
        }
    }

    /// The least that a route costs with no surplus, if it has so much driving and work.
    #[inline(always)]
    fn cost_without_surplus(driver: &Driver, driving: f64, work: f64) -> f64 {
        driver.limits.wages.of(driving + work + driver.least_pauses(0, driving)) + driver.limits.service_cost * work
    }

    #[inline(never)]
    fn relabel(&self, labelling: &mut Labelling, route: &Route, entries: Range<usize>) {
        let driver = &self.0.drivers[route.vehicle()];
        entries.for_each(|index| labelling.advance(&self.0.entry_of(driver, route, index), |_| true));
    }

    /// Walks from the cached labels of the splice's head to the end. `work` is the whole route's time at stops.
    /// Returns the verdict, and the least surplus of a label that was dropped for having too much.
    fn walk(
        &self,
        splice: &Splice<Cache>,
        first_tail: &Tail,
        work: f64,
        limit: f64,
        reach: Reach,
        labels: &mut Vec<Label>,
    ) -> (Verdict, f64) {
        let SpliceEnd { route, cache, entry: last, .. } = splice.head;
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        labels.clear();
        cache.labels[cache.labels_of(reach.from)].iter().for_each(|&label| labels.push(label));
        let mut labelling = Labelling::resume(driver, Purpose::Cost, labels, 0);
        labelling.limit_surplus(reach.max_surplus, f64::INFINITY);
        if reach.from < last {
            self.relabel(&mut labelling, route, reach.from + 1..last + 1);
        }
        let mut before = route.path()[last];
        for step in splice.middle {
            labelling.advance(&model.entry(driver, before, step.leg.duration, step.stop, false), |_| true);
            before = step.stop;
        }
        let mut entry = self.first_of_tail(driver, before, splice);
        let limit = limit - driver.limits.service_cost * work;
        let mut tail = first_tail;
        let mut next = splice.tail.entry + 1;
        loop {
            if let [label] = labelling.current()
                && let Some(end) = tail.only_end(driver, label, entry.travel)
            {
                return (Self::verdict(driver, route, &[end], work), labelling.least_dropped());
            }
            labelling.advance(
                &entry,
                #[inline(always)]
                |label| {
                    let pauses = driver.least_pauses(label.breaks_taken, label.driven + entry.travel + tail.driving);
                    let arrived = label.timing.after(entry.travel);
                    tail.least_cost(&driver.limits, arrived, label.late_cost, pauses, model.least_late_cost) < limit
                },
            );
            if entry.is_end || labelling.current().is_empty() {
                return (Self::verdict(driver, route, labelling.current(), work), labelling.least_dropped());
            }
            // Where nothing costs anything, one label that gets to the end is enough.
            if model.usual_surplus == f64::INFINITY && !driver.limits.is_timed {
                let (tail, travel) = (splice.tail.cache.tail_from(next), splice.tail.route.leg(next - 1).duration);
                let end =
                    labelling.current().iter().find_map(|label| tail.only_end(driver, label, travel * driver.pace));
                if let Some(end) = end.filter(|end| end.timing.finish <= end.shift_end) {
                    return (Self::verdict(driver, route, &[end], work), labelling.least_dropped());
                }
            }
            // The bound has little new to say until the timetable has a choice again.
            if let [label] = labelling.current()
                && !splice.tail.cache.tail_from(next).is_clear_for(driver, label)
            {
                let end = splice.tail.route.path().len() - 1;
                next = labelling.advance_alone(model, splice.tail.route, next..end, |_, _| {});
            }
            entry = self.0.entry_of(driver, splice.tail.route, next);
            tail = splice.tail.cache.tail_from(next);
            next += 1;
        }
    }
}

impl Incremental for Timetables {
    type Cache = Cache;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge())
    }

    fn update(&self, cache: &mut Cache, change: &RouteChange<Cache>) -> Verdict {
        let (model, route) = (&*self.0, change.route);
        let (driver, end) = (&model.drivers[route.vehicle()], route.path().len() - 1);
        let old_surplus = if change.head == 0 { 0.0 } else { change.source.unwrap_or(cache).surplus };
        cache.keep_ends(change);
        // A release time delays the stops before it on its trip, so the labels of the old head may not hold.
        if model.has_releases {
            cache.forget_heads();
        }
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
            cache.forget_heads();
        }
    }

    #[inline(always)]
    fn least_cost(&self, cache: &Cache, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        let visit = &model.visits[stop];
        let (service, setup) = visit.times_for(driver);
        // The copies let the compiler keep these in registers from one place to the next.
        let (limits, pace, least_rate) = (driver.limits, driver.pace, model.least_late_cost);
        let relaxed = visit.relaxed_visit();
        let may_save_setup = visit.shares_place;
        let pauses_are_fixed = driver.rest.is_none() || !driver.limits.is_timed;
        let fixed_pauses = driver.least_pauses(0, 0.0);
        let has_releases = model.has_releases;
        #[inline(always)]
        move |place, leg_in, leg_out, limit| {
            let mut work = service + setup;
            let mut tail = cache.tail_from(place + 1);
            let other_tail;
            if may_save_setup {
                work = model.entry(driver, route.path()[place], 0.0, stop, false).work;
                other_tail = self.tail_after(stop, cache, route, place + 1);
                tail = &other_tail;
            }
            let (head, travel) = (&cache.heads[place], leg_out.duration * pace);
            // Most places are ruled out by the wages for their detour, or by being late at the stop itself.
            let travel_in = leg_in.duration * pace;
            let busy = head.timing.busy + travel_in + work + travel + tail.timing.busy + fixed_pauses;
            let late_at_stop = larger(head.timing.finish + travel_in - relaxed.late_after, 0.0) * least_rate;
            let at_a_glance = limits.wages.rate * busy + smaller(late_at_stop, head.least_dropped);
            if at_a_glance >= limit && !has_releases {
                return at_a_glance;
            }
            let head = head.then(relaxed, travel_in, work);
            let driving = head.driving + travel + tail.driving;
            let pauses = if pauses_are_fixed { fixed_pauses } else { driver.least_pauses(0, driving) };
            let arrived = head.timing.after(travel);
            let mut least = tail.least_cost(&limits, arrived, head.late_cost, pauses, least_rate);
            if head.least_dropped < least {
                least = smaller(least, head.least_dropped + limits.wages.of(arrived.busy + tail.timing.busy + pauses));
            }
            // A stop that is released late makes the others on its trip later, which only the walk can tell.
            if has_releases { 0.0 } else { least + limits.service_cost * (head.work() + tail.work()) }
        }
    }

    fn judge_splice(&self, splice: &Splice<Cache>, limit: f64) -> Verdict {
        let SpliceEnd { route, cache, entry: last, .. } = splice.head;
        let (model, driver) = (&*self.0, &self.0.drivers[route.vehicle()]);
        if model.has_releases {
            return judge_from_start(model, splice, limit);
        }
        let mut head = cache.heads[last];
        let mut before = route.path()[last];
        for step in splice.middle {
            let entry = model.entry(driver, before, step.leg.duration, step.stop, false);
            head = head.then(entry.visit.relaxed_visit(), entry.travel, entry.work);
            before = step.stop;
        }
        let tail = match model.has_uniform_work {
            true => *splice.tail.cache.tail_from(splice.tail.entry),
            false => self.tail_after(before, splice.tail.cache, splice.tail.route, splice.tail.entry),
        };
        let travel = splice.exit.duration * driver.pace;
        let misses_window = head.late_cost == f64::INFINITY || head.timing.finish + travel > tail.timing.latest;
        if misses_window && head.least_dropped == f64::INFINITY {
            return Verdict::refused(String::new);
        }

        let work = head.work() + tail.work();
        let without_surplus = Self::cost_without_surplus(driver, head.driving + travel + tail.driving, work);
        let walk = |reach| LABELS.with_borrow_mut(|labels| self.walk(splice, &tail, work, limit, reach, labels));
        let most_of_use = if model.usual_surplus.is_finite() { limit - without_surplus } else { f64::INFINITY };
        let max_surplus = smaller(model.usual_surplus + cache.surplus, most_of_use);
        let (verdict, least_dropped) = walk(Reach { from: last, max_surplus });
        // A label with more surplus than this can neither beat the verdict nor stay under the limit.
        let relevant = smaller(surplus_of(verdict, without_surplus), most_of_use);
        if relevant <= smaller(head.least_dropped, least_dropped) {
            return verdict;
        }
        let from = cache.heads[..=last].partition_point(|head| relevant <= head.least_dropped) - 1;
        walk(Reach { from, max_surplus: relevant + COST_NOISE * (1.0 + without_surplus + relevant.abs()) }).0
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
        let earliest_end = visit.relaxed.open + visit.least_work;
        let start = end - tails.partition_point(|tail| earliest_end <= tail.timing.latest);
        // The stop may save the next one's setup, and so make a tail possible that was not.
        start.saturating_sub(visit.shares_place.into()).max(places.start)..end
    }
}
