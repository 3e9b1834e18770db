//! The timetables of a route: which shift, which window at each stop, and where each break falls.
//!
//! This is a labelling algorithm, as for the shortest path problem with resource constraints (Irnich and
//! Desaulniers, 2005), on a path that is already fixed. A label is one partial timetable. The labels of each entry of
//! the path are extended to the next in every possible way, and those that another label dominates are discarded.
//!
//! A *break* is listed for the vehicle, with its own windows. A *rest* falls due after a certain time of driving.

use std::ops::Range;

use myrmex_plugin_api::*;

use crate::model::{Driver, Model, Visit};
use crate::timing::{Timing, Window};

/// A partial timetable, from the start of the route up to one entry of its path.
#[derive(Clone, Copy)]
pub struct Label {
    pub timing: Timing,
    /// The cost of all late service so far.
    pub late_cost: f64,
    /// The driving time since the last rest.
    pub driven: f64,
    /// The end of the shift in which the route started.
    pub shift_end: f64,
    /// By how much it has missed hard windows and breaks, which it may only for [`Purpose::LateTimetable`].
    pub missed_by: f32,
    /// The index of the label that this one extends. At the start of the route it means nothing.
    pub parent: u32,
    /// The index of the window in which this entry is served.
    pub window: u32,
    /// How many of the listed breaks have been taken, or are excused because the route started after they opened.
    pub breaks_taken: u8,
    pub missed_breaks: u8,
    /// Whether the driver rests on arriving at this entry, before a rest is due.
    pub rests_early: bool,
}

/// What a labelling is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Only the least cost is wanted.
    Cost,
    /// A cheapest timetable is to be shown. Among equals it is always the same one, whatever saves time in the search.
    Timetable,
    /// No timetable keeps every window, and the one that misses them by least is wanted.
    LateTimetable,
}

/// An entry of a path, with the leg that leads to it.
pub struct Entry<'a> {
    pub visit: &'a Visit,
    /// The driving time to it. At a route's start, it is the driving since the last rest.
    pub travel: f64,
    /// The time spent there.
    pub work: f64,
    /// Service starts no earlier than this: the release time of the trip that starts there, the end of a wait for
    /// another route, or 0.
    pub release: f64,
    /// Service starts no later than this, for the sake of another route. It is mostly infinite, and only a labelling
    /// that is not for [`Purpose::Cost`] heeds it.
    pub deadline: f64,
    pub is_end: bool,
    /// Bit `i` is set if the vehicle carries too much on the leg to take its break `i` there.
    pub overloaded_breaks: u128,
}

/// Extends labels for one vehicle. All labels lie in one list, entry after entry.
pub struct Labelling<'a> {
    driver: &'a Driver,
    purpose: Purpose,
    /// Whether a shorter route is a better one.
    minds_duration: bool,
    labels: &'a mut Vec<Label>,
    /// The index at which the labels of the current entry start.
    current: usize,
    /// Labels with a larger [surplus](Label::surplus) are dropped. That saves time, but may lose the best timetable.
    max_surplus: f64,
    /// The least surplus of a label that has been dropped.
    least_dropped: f64,
}

impl Label {
    /// What it has cost in lateness and in wages for waiting. No label that extends it has less.
    #[inline(always)]
    pub fn surplus(&self, driver: &Driver) -> f64 {
        self.late_cost + driver.limits.wages.rate * (self.timing.duration() - self.timing.busy)
    }

    #[inline(always)]
    fn dominates(&self, other: &Self, minds_duration: bool) -> bool {
        let (a, b) = (self, other);
        (a.breaks_taken == b.breaks_taken) & (a.timing.finish <= b.timing.finish) & (a.late_cost <= b.late_cost)
            && (!minds_duration || a.timing.latest >= b.timing.latest && a.timing.busy <= b.timing.busy)
            && a.driven <= b.driven
            && a.shift_end >= b.shift_end
            && a.missed_by <= b.missed_by
    }
}

impl<'a> Labelling<'a> {
    /// Carries on from an entry whose labels are those from the index `current` on.
    #[inline]
    pub fn resume(driver: &'a Driver, purpose: Purpose, labels: &'a mut Vec<Label>, current: usize) -> Self {
        let shows_shortest = purpose == Purpose::LateTimetable;
        Self {
            driver,
            purpose,
            minds_duration: driver.limits.is_timed || shows_shortest,
            labels,
            current,
            max_surplus: f64::INFINITY,
            least_dropped: f64::INFINITY,
        }
    }

    /// Makes the labels of a route's start.
    pub fn start(driver: &'a Driver, purpose: Purpose, labels: &'a mut Vec<Label>, start: &Entry) -> Self {
        labels.clear();
        let mut labelling = Self::resume(driver, purpose, labels, 0);
        for &shift in &driver.shifts {
            for (excused, opens) in driver.starts(shift) {
                let label = Label {
                    timing: Timing::of(Window { open: opens, close: f64::INFINITY }, 0.0),
                    late_cost: driver.cost_so_far(),
                    driven: start.travel,
                    shift_end: shift.close,
                    missed_by: 0.0,
                    parent: 0,
                    window: 0,
                    breaks_taken: excused,
                    missed_breaks: 0,
                    rests_early: false,
                };
                labelling.serve(label, start);
            }
        }
        labelling
    }

    /// Drops labels with a larger surplus from now on. `least_dropped` is that of the labelling so far.
    #[inline]
    pub fn limit_surplus(&mut self, max_surplus: f64, least_dropped: f64) {
        self.max_surplus = max_surplus;
        self.least_dropped = least_dropped;
    }

    #[inline]
    pub fn least_dropped(&self) -> f64 {
        self.least_dropped
    }

    /// The labels of the current entry. There are none if the route cannot get there in time.
    #[inline]
    pub fn current(&self) -> &[Label] {
        &self.labels[self.current..]
    }

    /// The number of labels of all entries so far.
    #[inline]
    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// Moves on to the next entry, from those labels of the current one that are `promising`.
    #[inline(always)]
    pub fn advance(&mut self, entry: &Entry, mut promising: impl FnMut(&Label) -> bool) {
        let parents = self.current..self.labels.len();
        self.current = parents.end;
        for parent in parents {
            let label = &self.labels[parent];
            if !promising(label) {
                continue;
            }
            match self.only_extension(label, entry) {
                Some(extended) => self.add(extended, entry),
                None => self.extend(Label { parent: parent as u32, rests_early: false, ..*label }, entry),
            }
        }
    }

    /// Moves on through those entries of a route, for as long as each has just one label. `keep` is told of each such
    /// label. Returns the index of the first entry that is left for [`Labelling::advance`].
    #[inline(always)]
    pub fn advance_alone(
        &mut self,
        model: &Model,
        route: &Route,
        entries: Range<usize>,
        mut keep: impl FnMut(&Label, &Entry),
    ) -> usize {
        let (&[mut label], false) = (self.current(), model.has_releases) else { return entries.start };
        let pending_break = self.driver.breaks.get(usize::from(label.breaks_taken));
        let break_closes = pending_break.map_or(f64::INFINITY, |pause| pause.hull.close);
        for index in entries.clone() {
            let entry = model.entry_of(self.driver, route, index);
            match self.only_extension(&label, &entry) {
                Some(next) if next.timing.finish <= break_closes && next.surplus(self.driver) <= self.max_surplus => {
                    label = next;
                }
                _ => return index,
            }
            self.current += 1;
            self.labels.push(label);
            keep(&label, &entry);
        }
        entries.end
    }

    /// The usual case, in which the label has just one extension: no break or rest comes into
    /// question on the leg, and there is no choice of window. The result cannot be traced back.
    #[inline(always)]
    fn only_extension(&self, label: &Label, entry: &Entry) -> Option<Label> {
        let visit = entry.visit;
        let arrived = label.timing.after(entry.travel);
        let earliest = larger(arrived.finish, entry.release);
        let mut driven = 0.0;
        if let Some(rest) = self.driver.rest {
            driven = label.driven + entry.travel;
            if driven > rest.after || arrived.finish < larger(visit.last_open, entry.release) {
                return None;
            }
        }
        let window = match *visit.hot_windows() {
            [only] => only,
            [first, _] if earliest <= first.close => {
                // A later window is a real choice only if it lets the route start later.
                (!self.minds_duration || arrived.latest + arrived.busy <= first.close).then_some(first)?
            }
            [first, second] if earliest >= second.open || !visit.is_soft() && exceeds(earliest, first.close) => second,
            _ => return None,
        };
        let mut late_cost = label.late_cost;
        if earliest > window.close {
            (visit.is_soft() && exceeds(earliest, window.close)).then_some(())?;
            late_cost += (earliest - window.close) * visit.late_cost;
        }
        let has_break = usize::from(label.breaks_taken) < self.driver.breaks.len();
        if self.purpose != Purpose::Cost || has_break && !self.may_put_off_break(label.breaks_taken, arrived, entry) {
            return None;
        }
        let window = Window { open: larger(window.open, entry.release), close: larger(window.close, earliest) };
        Some(Label { timing: arrived.then(Timing::of(window, entry.work)), driven, late_cost, ..*label })
    }

    /// Extends a label along the leg. Rests are put off until they are due. If the vehicle might have to wait anyway,
    /// a second label spends that wait on an early rest.
    #[inline(never)]
    fn extend(&mut self, label: Label, entry: &Entry) {
        let Some(rest) = self.driver.rest else { return self.drive(label, entry.travel, entry) };
        let (count, driven) = rest.due(label.driven + entry.travel);
        let travel = entry.travel + count * rest.length;
        self.drive(Label { driven, ..label }, travel, entry);
        let pending = self.driver.breaks[label.breaks_taken.into()..].iter().map(|pause| pause.last_open());
        let waits_until = pending.fold(larger(entry.release, entry.visit.last_open), larger);
        if driven > 0.0 && label.timing.finish + travel < waits_until {
            self.drive(Label { driven: 0.0, rests_early: true, ..label }, travel + rest.length, entry);
        }
    }

    /// Serves the entry after so much travel, both with and without the next break on the way.
    #[inline(always)]
    fn drive(&mut self, label: Label, travel: f64, entry: &Entry) {
        let arrived = Label { timing: label.timing.after(travel), ..label };
        if usize::from(label.breaks_taken) < self.driver.breaks.len()
            && !self.may_put_off_break(label.breaks_taken, arrived.timing, entry)
        {
            self.take_break(arrived, label.timing, travel, entry);
        }
        self.serve(arrived, entry);
    }

    /// Whether the entry is done before the next break opens, however late the route starts. Taking that break before
    /// the entry then gains nothing over taking it on the next leg.
    #[inline(always)]
    fn may_put_off_break(&self, next_break: u8, arrived: Timing, entry: &Entry) -> bool {
        let Timing { busy, finish, latest } = arrived;
        let latest_arrival = if self.minds_duration { larger(finish, latest + busy) } else { finish };
        let latest_start = larger(latest_arrival, larger(entry.visit.last_open, entry.release));
        // Being late after the break would free the route's start from the entry's close, and might shorten the route.
        let may_gain_by_lateness =
            self.minds_duration && entry.visit.is_soft() && latest_arrival > entry.visit.lenient_close;
        self.purpose == Purpose::Cost
            && self.driver.may_put_off_breaks
            && !may_gain_by_lateness
            && !entry.is_end
            && latest_start + entry.work <= self.driver.breaks[usize::from(next_break)].hull.open
    }

    /// Takes the next break on this leg, in each of its windows, and perhaps further breaks. Then it serves the entry.
    ///
    /// `label` is timed up to the arrival, and `free` up to the end of the last service or break. A break starts as
    /// soon as its window allows, and the vehicle drives on until then.
    fn take_break(&mut self, mut label: Label, free: Timing, travel: f64, entry: &Entry) {
        let Some(pause) = self.driver.breaks.get(usize::from(label.breaks_taken)) else { return };
        let is_overloaded = entry.overloaded_breaks >> label.breaks_taken & 1 == 1;
        let mut missed_window = None;
        if self.purpose == Purpose::LateTimetable {
            let lateness = if exceeds(free.finish, pause.hull.close) { free.finish - pause.hull.close } else { 0.0 };
            missed_window = (lateness > 0.0).then(|| Window { open: pause.last_open(), close: free.finish });
            label.missed_by += lateness as f32 + f32::from(is_overloaded);
            label.missed_breaks += u8::from(lateness > 0.0 || is_overloaded);
        } else if is_overloaded {
            return;
        }
        // Wherever on the leg a long break falls, no more than the leg is driven after it.
        if self.driver.rest.is_some_and(|rest| pause.length >= rest.length) {
            label.driven = smaller(label.driven, travel);
        }
        label.breaks_taken += 1;
        let open_windows = pause.windows.iter().copied().filter(|window| !exceeds(free.finish, window.close));
        for window in open_windows.chain(missed_window) {
            let free = free.then(Timing::of(window, pause.length));
            let arrival = label.timing.then(Timing::of(Window { close: f64::INFINITY, ..window }, pause.length));
            let rested = Label { timing: Timing { latest: free.latest, ..arrival }, ..label };
            if self.is_affordable(&rested) {
                self.take_break(rested, free, travel, entry);
                self.serve(rested, entry);
            }
            // A later window can help only by allowing a later start, which matters only for the duration.
            if !self.minds_duration {
                break;
            }
        }
    }

    /// Adds a label for each window of the entry in which it can be served.
    #[inline(always)]
    fn serve(&mut self, label: Label, entry: &Entry) {
        let visit = entry.visit;
        let earliest = larger(label.timing.finish, entry.release);
        let windows = visit.hot_windows();
        // A window is of no use once the next one has opened.
        let past =
            windows[1..].iter().take_while(|next| self.purpose == Purpose::Cost && next.open <= earliest).count();
        for (index, window) in (past as u32..).zip(&windows[past..]) {
            let mut served = Label { window: index, ..label };
            let is_late = exceeds(earliest, window.close);
            if is_late && visit.is_soft() {
                served.late_cost += (earliest - window.close) * visit.late_cost;
            } else if is_late && self.purpose == Purpose::LateTimetable {
                served.missed_by += (earliest - window.close) as f32;
            } else if is_late {
                continue;
            }
            // At a late stop the window closes at `earliest`. Otherwise a later start of the route could add lateness
            // that `late_cost` does not count.
            let mut window = Window { open: larger(window.open, entry.release), close: larger(window.close, earliest) };
            if self.purpose != Purpose::Cost {
                let start = larger(earliest, window.open);
                if exceeds(start, entry.deadline) && self.purpose == Purpose::Timetable {
                    break;
                }
                served.missed_by += if exceeds(start, entry.deadline) { (start - entry.deadline) as f32 } else { 0.0 };
                window.close = smaller(window.close, larger(entry.deadline, start));
            }
            served.timing = label.timing.then(Timing::of(window, entry.work));
            self.add(served, entry);
            // A later window can help only by allowing a later start.
            if !is_late && (!self.minds_duration || served.timing.latest == label.timing.latest) {
                break;
            }
        }
    }

    /// Keeps a label unless it has missed its next break or is dominated, and discards the labels that it dominates.
    #[inline(always)]
    fn add(&mut self, label: Label, entry: &Entry) {
        if let Some(pause) = self.driver.breaks.get(usize::from(label.breaks_taken)) {
            // A route that is over before an optional break closes need not take it.
            let is_too_late = exceeds(label.timing.finish, pause.hull.close);
            let is_lost = match (entry.is_end, self.purpose) {
                (true, _) => is_too_late || !self.driver.has_optional_breaks,
                (false, Purpose::LateTimetable) => false,
                (false, _) => is_too_late,
            };
            if is_lost {
                return;
            }
        }
        let minds_duration = self.minds_duration;
        // A dominated label is no loss, so it must not count as dropped.
        if self.current().iter().any(|other| other.dominates(&label, minds_duration)) || !self.is_affordable(&label) {
            return;
        }
        if self.current().iter().any(|other| label.dominates(other, minds_duration)) {
            self.labels.extract_if(self.current.., |other| label.dominates(other, minds_duration)).for_each(drop);
        }
        self.labels.push(label);
    }

    /// Returns false, and takes note, if the label must be dropped for its surplus.
    #[inline(always)]
    fn is_affordable(&mut self, label: &Label) -> bool {
        let surplus = if self.max_surplus < f64::INFINITY { label.surplus(self.driver) } else { return true };
        if surplus > self.max_surplus {
            self.least_dropped = smaller(self.least_dropped, surplus);
        }
        surplus <= self.max_surplus
    }
}
