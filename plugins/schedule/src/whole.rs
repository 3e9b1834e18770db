//! The best timetable of a whole route, and the verdict on it.

use std::cell::{Cell, RefCell};

use myrmex_plugin_api::*;

use crate::labelling::{Entry, Label, Labelling, Purpose};
use crate::model::{Driver, Model};
use crate::relaxation::Relaxed;
use crate::replan::Resumption;
use crate::timed_legs;
use crate::timing::{Timing, Window};

thread_local! {
    /// The labels of the question that this thread is answering. Keeping the list saves an allocation for each.
    pub static LABELS: RefCell<Vec<Label>> = const { RefCell::new(Vec::new()) };
}

/// A route as its timetable depends on it.
#[derive(Clone, Copy)]
pub struct Day<'a> {
    pub model: &'a Model,
    pub driver: &'a Driver,
    pub route: &'a Route<'a>,
    /// Whether the route has its published loads. Without them, a break may be taken with any load.
    pub is_loaded: bool,
    /// By entry: the time that other plugins add there. It is empty if none does.
    pub added: &'a [f64],
    /// By entry: when service may start, for the sake of other routes. It is empty if the route is by itself.
    pub holds: &'a [Window],
    /// Whether the timetable is the one that starts and ends first, and not the best.
    pub starts_early: bool,
    /// It is `None` unless the vehicle has left before a replan.
    pub resumption: Option<Resumption<'a>>,
}

/// What the verdict on a route goes by.
#[derive(Clone, Copy)]
pub struct End {
    pub time: f64,
    pub duration: f64,
    pub shift_end: f64,
    pub late_cost: f64,
    /// The time spent at its stops.
    pub work: f64,
    /// All driving time, where legs are timed and that has a limit. Otherwise it is 0.
    pub driving: f64,
    /// By how much it has missed hard windows and breaks.
    pub missed_by: f32,
}

impl End {
    #[inline(always)]
    pub fn of(label: &Label, work: f64) -> Self {
        let Label { timing, shift_end, late_cost, missed_by, .. } = *label;
        Self { time: timing.finish, duration: timing.duration(), shift_end, late_cost, work, driving: 0.0, missed_by }
    }
}

impl Day<'_> {
    /// Lends the day of a route whose published values are not at hand.
    #[inline]
    pub fn of<T>(model: &Model, route: &Route, work: impl FnOnce(Day) -> T) -> T {
        thread_local! {
            static ADDED: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
        }
        let driver = &model.drivers[route.vehicle()];
        let resumption = driver.under_way.as_ref().map(|under_way| under_way.resumption(driver, route));
        let day =
            Day { model, driver, route, is_loaded: false, added: &[], holds: &[], starts_early: false, resumption };
        if !model.time_rules.adds_stop_times() {
            return work(day);
        }
        let mut added = ADDED.take();
        model.time_rules.stop_times(route, &mut added);
        let result = work(Day { added: &added, ..day });
        ADDED.set(added);
        result
    }

    /// The same, but with the limits on the load during breaks, if the route has its published values.
    pub fn with_loads<T>(model: &Model, route: &Route, work: impl FnOnce(Day) -> T) -> T {
        Self::of(model, route, |day| work(Day { is_loaded: !model.loads.is_empty() && route.has_values(), ..day }))
    }

    #[inline]
    pub fn is_history(&self, index: usize) -> bool {
        self.resumption.is_some_and(|resumption| index <= resumption.last)
    }

    #[inline]
    pub fn entry(&self, index: usize) -> Entry<'_> {
        let (model, path) = (self.model, self.route.path());
        if let Some(entry) = self.resumption.and_then(|resumption| resumption.entry(model, index)) {
            return entry;
        }
        let release = model.release(&path[index..]);
        let mut entry = match index.checked_sub(1) {
            None => model.start_entry(path[0], release),
            Some(before) => {
                let overloaded_breaks =
                    if self.is_loaded { model.overloaded_breaks(self.driver, self.route, before) } else { 0 };
                let entry = Entry { release, overloaded_breaks, ..model.entry_of(self.driver, self.route, index) };
                let goes_on = model.has_parts
                    && entry.visit.part_of.is_some_and(|it| model.visits[path[before]].part_of == Some(it));
                if goes_on { Entry { visit: &model.continuation, work: 0.0, ..entry } } else { entry }
            }
        };
        if let Some(added) = self.added.get(index) {
            entry.work += added;
        }
        if let Some(hold) = self.holds.get(index) {
            entry.release =
                if hold.open > entry.visit.first_window.open { larger(release, hold.open) } else { release };
            entry.deadline = hold.close;
        }
        if let Some(resumption) = &self.resumption {
            entry.release = resumption.release_of(&entry);
        }
        entry
    }

    /// The leg after this entry.
    #[inline]
    pub fn timed_leg(&self, index: usize) -> TimedLeg {
        let path = self.route.path();
        Relaxed::new(self.model, self.route.vehicle()).timed_leg(path[index], self.route.leg(index), path[index + 1])
    }

    /// The least duration of the leg after this entry.
    #[inline]
    pub fn least_travel(&self, index: usize) -> f64 {
        if self.is_history(index + 1) {
            return 0.0;
        }
        let path = self.route.path();
        Relaxed::new(self.model, self.route.vehicle()).travel(path[index], self.route.leg(index), path[index + 1])
    }

    /// Labels the whole route, and returns the best label of its end, and the time spent at its stops.
    pub fn label(&self, purpose: Purpose, labels: &mut Vec<Label>) -> Option<(Label, f64)> {
        self.label_from(0.0, purpose, labels)
    }

    /// The same for a route that starts no earlier than this.
    fn label_from(&self, earliest: f64, purpose: Purpose, labels: &mut Vec<Label>) -> Option<(Label, f64)> {
        let start = self.entry(0);
        let start = Entry { release: larger(start.release, earliest), ..start };
        let mut labelling = Labelling::start(self.driver, purpose, labels, &start);
        let mut work = 0.0;
        for index in 1..self.route.path().len() {
            let entry = self.entry(index);
            work += entry.work;
            labelling.advance(&entry, |_| true);
        }
        let ends = labelling.current();
        let on_time = ends
            .iter()
            .filter(|end| self.starts_early && end.missed_by == 0.0 && !exceeds(end.timing.finish, end.shift_end));
        let first = on_time.min_by(|a, b| a.timing.finish.total_cmp(&b.timing.finish));
        Some((*first.or_else(|| best(self.driver, ends))?, work))
    }

    /// A route that is late is refused, but still has the cost of the timetable that is least late.
    pub fn judge(&self) -> Verdict {
        if self.model.time_rules.times_legs() {
            return timed_legs::judge(self);
        }
        let problem = self.route.problem();
        LABELS.with_borrow_mut(|labels| {
            if let Some((end, work)) = self.label(Purpose::Cost, labels) {
                return verdict(problem, self.driver, &End::of(&end, work));
            }
            let Some((end, work)) = self.label(Purpose::LateTimetable, labels) else {
                return Verdict::refused(|| "has no timetable".into());
            };
            let late = Verdict::refused(|| self.describe_lateness(labels, end));
            late.over_by(end.missed_by.into()).and(verdict(problem, self.driver, &End::of(&end, work)))
        })
    }

    /// The same verdict, but with neither a reason nor a cost for a route that is late. If the route costs `limit` or
    /// more, it may be refused.
    pub fn judge_quickly(&self, limit: f64) -> Verdict {
        let end = if self.model.time_rules.times_legs() {
            timed_legs::end_of(self, limit)
        } else if self.model.has_one_timetable {
            self.only_end()
        } else {
            LABELS.with_borrow_mut(|labels| self.label(Purpose::Cost, labels)).map(|(end, work)| End::of(&end, work))
        };
        end.map_or(Verdict::refused(String::new), |end| timed_legs::verdict(self.route.problem(), self.driver, &end))
    }

    /// The end of a route that has no choice of windows or breaks.
    fn only_end(&self) -> Option<End> {
        let (path, shift) = (self.route.path(), self.driver.shifts[0]);
        let mut timing = Timing::of(Window { open: shift.open, close: f64::INFINITY }, 0.0);
        let mut travel = 0.0;
        for (index, &stop) in path.iter().enumerate() {
            let visit = &self.model.visits[stop];
            timing =
                timing.join(travel, Timing::of(visit.relaxed, visit.service + self.added.get(index).unwrap_or(&0.0)));
            if timing.latest == f64::NEG_INFINITY {
                return None;
            }
            travel = if index + 1 < path.len() { self.route.leg(index).duration * self.driver.pace } else { 0.0 };
        }
        let (time, duration) = (timing.finish, timing.duration());
        Some(End { time, duration, shift_end: shift.close, late_cost: 0.0, work: 0.0, driving: 0.0, missed_by: 0.0 })
    }

    /// Fills `chosen` with the best timetable, or else the one that is least late, as a label for each entry. Returns
    /// the time spent at the stops.
    pub fn choose_timetable(&self, chosen: &mut Vec<Label>) -> f64 {
        LABELS.with_borrow_mut(|labels| {
            chosen.clear();
            let found = self.label(Purpose::Timetable, labels).or_else(|| self.label(Purpose::LateTimetable, labels));
            let Some((end, work)) = found else { return 0.0 };
            self.trace_back(labels, end, chosen);
            if !self.driver.limits.is_timed && end.missed_by == 0.0 && !self.starts_early {
                self.choose_shortest(end, labels, chosen);
            }
            work
        })
    }

    /// Where waiting is free, the labelling finds the timetable that ends first, which may wait for long. This starts
    /// just too late for that timetable, again and again, and keeps a result that is shorter and costs no more.
    fn choose_shortest(&self, mut best: Label, labels: &mut Vec<Label>, chosen: &mut Vec<Label>) {
        /// Each try passes at least one window, so few routes need more.
        const MAX_TRIES: usize = 64;
        let mut latest = best.timing.latest;
        for _ in 0..MAX_TRIES {
            if !exceeds(best.timing.finish, best.timing.best_start() + best.timing.busy) {
                return;
            }
            let too_late = latest + 16.0 * (slack(&best) + f64::EPSILON);
            let found = self.label_from(too_late, Purpose::Timetable, labels);
            let is_as_good = |other: &Label| {
                let is_in_shift = !exceeds(other.timing.finish, other.shift_end);
                is_in_shift && !exceeds(other.late_cost, best.late_cost) && other.timing.latest > latest
            };
            let Some((other, _)) = found.filter(|(other, _)| is_as_good(other)) else { return };
            latest = other.timing.latest;
            if other.timing.duration() < best.timing.duration() - 32.0 * slack(&other) {
                best = other;
                self.trace_back(labels, best, chosen);
            }
        }
    }

    fn trace_back(&self, labels: &[Label], end: Label, chosen: &mut Vec<Label>) {
        chosen.clear();
        let back = std::iter::successors(Some(end), |label| labels.get(label.parent as usize).copied());
        chosen.extend(back.take(self.route.path().len()));
        chosen.reverse();
    }

    /// Names every window and break that the timetable misses.
    fn describe_lateness(&self, labels: &[Label], end: Label) -> String {
        let mut chosen = Vec::new();
        self.trace_back(labels, end, &mut chosen);
        let mut faults = Vec::new();
        let mut missed_breaks = 0;
        for (index, label) in chosen.iter().enumerate() {
            let entry = self.entry(index);
            if label.missed_breaks > missed_breaks {
                faults.push(self.describe_missed_break(index, label.breaks_taken));
            }
            missed_breaks = label.missed_breaks;
            if !entry.visit.is_soft() && label.missed_by > index.checked_sub(1).map_or(0.0, |it| chosen[it].missed_by) {
                let window = entry.visit.windows[label.window as usize];
                faults.extend(self.describe_missed_window(index, window, label.timing.finish - entry.work));
            }
        }
        faults.join("; ")
    }

    /// What a reason calls an entry.
    pub fn name_of(&self, index: usize) -> String {
        let (problem, stop) = (self.route.problem(), self.route.path()[index]);
        format!("{} {}", if problem.is_depot(stop) { "depot" } else { "stop" }, problem.stop_id(stop))
    }

    /// The break of that number, from 1, is missed on the way to the entry.
    pub fn describe_missed_break(&self, index: usize, number: u8) -> String {
        let has_limit = !self.driver.breaks[usize::from(number - 1)].max_load.is_empty();
        let limit = if has_limit { " with a load that it allows," } else { "" };
        format!("cannot both take break {number} in its window{limit} and keep time at {}", self.name_of(index))
    }

    /// What is wrong with starting the entry then, in that window.
    pub fn describe_missed_window(&self, index: usize, Window { open, close }: Window, start: f64) -> Option<String> {
        let (problem, entry, place) = (self.route.problem(), self.entry(index), self.name_of(index));
        let margin = if entry.visit.is_depot { 0.0 } else { self.model.margin };
        let verb = match (index == 0 || start == entry.release, entry.visit.is_depot) {
            (true, true) => "can leave",
            (true, false) => "can start",
            (false, _) => "reaches",
        };
        let [shown_start, shown_close] = [start, close + margin].map(|time| problem.show_time(time));
        if exceeds(start, close + margin) {
            Some(format!("{verb} {place} at {shown_start}, after its time window closes at {shown_close}"))
        } else if margin > 0.0 && exceeds(larger(start, open), close) {
            Some(format!(
                "{verb} {place} within the margin, {}, of its window's close at {shown_close}",
                rounded(margin)
            ))
        } else {
            None
        }
    }
}

/// The best label of a route's end: the one least over the vehicle's limits, then the cheapest, then the shortest.
#[inline]
pub fn best<'a>(driver: &Driver, labels: &'a [Label]) -> Option<&'a Label> {
    let rank = |label: &Label| {
        let over = |value, limit| if exceeds(value, limit) { value - limit } else { 0.0 };
        let duration = label.timing.duration();
        let over =
            over(label.timing.finish, label.shift_end) + over(duration, driver.limits.max_duration + slack(label));
        [label.missed_by.into(), over, label.late_cost + driver.limits.wages.of(duration), duration]
    };
    labels.iter().reduce(|best, label| if rank(label) < rank(best) { label } else { best })
}

/// The verdict on a route that ends so, apart from any windows and breaks that it has missed.
#[inline]
pub fn verdict(problem: &Problem, driver: &Driver, end: &End) -> Verdict {
    let &End { time, duration, shift_end, late_cost, work, .. } = end;
    let limits = &driver.limits;
    let is_too_long = exceeds(duration, limits.max_duration + (lenient(time) - time));
    Verdict::at_most(time, shift_end, || describe_late_end(problem, end))
        .and(Verdict::require(!is_too_long, || describe_duration(driver, end)).over_by(duration - limits.max_duration))
        .plus(late_cost + limits.wages.of(duration) + limits.service_cost * work)
}

pub fn describe_late_end(problem: &Problem, end: &End) -> String {
    let [time, close] = [end.time, end.shift_end].map(|time| problem.show_time(time));
    format!("ends at {time}, after the vehicle's time window closes at {close}")
}

pub fn describe_duration(driver: &Driver, end: &End) -> String {
    format!("takes {}, over the longest duration, {}", rounded(end.duration), rounded(driver.limits.max_duration))
}

/// A duration is a difference of two times, so its rounding error is on the scale of those times.
#[inline]
fn slack(label: &Label) -> f64 {
    lenient(label.timing.finish) - label.timing.finish
}
