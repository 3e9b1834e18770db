//! The best timetable of a whole route, and the verdict on it.

use std::cell::RefCell;

use myrmex_plugin_api::*;

use crate::labelling::{Entry, Label, Labelling, Purpose};
use crate::model::{Driver, Model};
use crate::timing::Window;

thread_local! {
    /// The labels of the question that this thread is answering. Keeping the list saves an allocation for each.
    pub static LABELS: RefCell<Vec<Label>> = const { RefCell::new(Vec::new()) };
}

/// A route as its timetable depends on it.
pub struct Day<'a> {
    pub model: &'a Model,
    pub driver: &'a Driver,
    pub path: &'a [StopId],
    /// The duration of the leg after each entry, at the usual speed.
    pub leg: &'a dyn Fn(usize) -> f64,
    /// The route with its published loads. Without it, a break may be taken with any load.
    pub loaded: Option<&'a Route<'a>>,
}

impl Day<'_> {
    /// Lends the day of a route whose published values are not at hand.
    pub fn of<T>(model: &Model, route: &Route, work: impl FnOnce(Day) -> T) -> T {
        let leg = &|index| route.leg(index).duration;
        work(Day { model, driver: &model.drivers[route.vehicle()], path: route.path(), leg, loaded: None })
    }

    pub fn entry(&self, index: usize) -> Entry<'_> {
        let (model, is_end) = (self.model, index + 1 == self.path.len());
        let release = model.release(&self.path[index..]);
        let Some(before) = index.checked_sub(1) else { return model.start_entry(self.path[0], release) };
        let overloaded_breaks = self.loaded.map_or(0, |route| model.overloaded_breaks(self.driver, route, before));
        let entry = model.entry(self.driver, self.path[before], (self.leg)(before), self.path[index], is_end);
        Entry { release, overloaded_breaks, ..entry }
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
        for index in 1..self.path.len() {
            let entry = self.entry(index);
            work += entry.work;
            labelling.advance(&entry, |_| true);
        }
        Some((*best(self.driver, labelling.current())?, work))
    }

    /// A route that is late is refused, but still has the cost of the timetable that is least late.
    pub fn judge(&self, problem: &Problem) -> Verdict {
        LABELS.with_borrow_mut(|labels| {
            if let Some((end, work)) = self.label(Purpose::Cost, labels) {
                return verdict(problem, self.driver, &end, work);
            }
            let Some((end, work)) = self.label(Purpose::LateTimetable, labels) else {
                return Verdict::refused(|| "has no timetable".into());
            };
            let late = Verdict::refused(|| self.describe_lateness(problem, labels, end));
            late.over_by(end.missed_by.into()).and(verdict(problem, self.driver, &end, work))
        })
    }

    /// Fills `chosen` with the best timetable, or else the one that is least late, as a label for each entry.
    pub fn choose_timetable(&self, chosen: &mut Vec<Label>) {
        LABELS.with_borrow_mut(|labels| {
            chosen.clear();
            let found = self.label(Purpose::Timetable, labels).or_else(|| self.label(Purpose::LateTimetable, labels));
            let Some((end, _)) = found else { return };
            self.trace_back(labels, end, chosen);
            if !self.driver.limits.is_timed && end.missed_by == 0.0 {
                self.choose_shortest(end, labels, chosen);
            }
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
        chosen.extend(back.take(self.path.len()));
        chosen.reverse();
    }

    /// Names every window and break that the timetable misses.
    fn describe_lateness(&self, problem: &Problem, labels: &[Label], end: Label) -> String {
        let mut chosen = Vec::new();
        self.trace_back(labels, end, &mut chosen);
        let mut faults = Vec::new();
        let mut missed_breaks = 0;
        for (index, (label, &stop)) in chosen.iter().zip(self.path).enumerate() {
            let entry = self.entry(index);
            let place = format!("{} {}", if problem.is_depot(stop) { "depot" } else { "stop" }, problem.stop_id(stop));
            if label.missed_breaks > missed_breaks {
                let number = label.breaks_taken;
                let has_limit = !self.driver.breaks[usize::from(number - 1)].max_load.is_empty();
                let limit = if has_limit { " with a load that it allows," } else { "" };
                faults.push(format!("cannot both take break {number} in its window{limit} and keep time at {place}"));
            }
            missed_breaks = label.missed_breaks;
            let Window { open, close } = entry.visit.windows[label.window as usize];
            let start = label.timing.finish - entry.work;
            if !entry.visit.is_soft() && label.missed_by > index.checked_sub(1).map_or(0.0, |it| chosen[it].missed_by) {
                let margin = if problem.is_depot(stop) { 0.0 } else { self.model.margin };
                let verb = if index == 0 || start == entry.release { "can leave" } else { "reaches" };
                let [shown_start, shown_close] = [start, close + margin].map(|time| problem.show_time(time));
                if exceeds(start, close + margin) {
                    faults.push(format!(
                        "{verb} {place} at {shown_start}, after its time window closes at {shown_close}"
                    ));
                } else if margin > 0.0 && exceeds(larger(start, open), close) {
                    let margin = rounded(margin);
                    faults.push(format!(
                        "{verb} {place} within the margin, {margin}, of its window's close at {shown_close}"
                    ));
                }
            }
        }
        faults.join("; ")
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

/// The verdict on a route that ends with this label, and spends `work` at its stops.
#[inline]
pub fn verdict(problem: &Problem, driver: &Driver, label: &Label, work: f64) -> Verdict {
    let show = |time| problem.show_time(time);
    let (end, duration, limit) = (label.timing.finish, label.timing.duration(), driver.limits.max_duration);
    let after_shift =
        || format!("ends at {}, after the vehicle's time window closes at {}", show(end), show(label.shift_end));
    let too_long = || format!("takes {}, over the longest duration, {}", rounded(duration), rounded(limit));
    Verdict::at_most(end, label.shift_end, after_shift)
        .and(Verdict::require(!exceeds(duration, limit + slack(label)), too_long).over_by(duration - limit))
        .plus(label.late_cost + driver.limits.wages.of(duration) + driver.limits.service_cost * work)
}

/// A duration is a difference of two times, so its rounding error is on the scale of those times.
#[inline]
fn slack(label: &Label) -> f64 {
    lenient(label.timing.finish) - label.timing.finish
}
