//! The best timetable of a route: which shift, which window at each stop, and where each break falls.
//!
//! This is a labelling algorithm, as for the shortest path problem with resource constraints (Irnich and
//! Desaulniers, 2005), on a path that is already fixed. A label is one partial timetable. The labels of each entry of
//! the path are extended to the next in every possible way, and those that another label dominates are discarded.
//!
//! A *break* is listed for the vehicle, with its own windows. A *rest* falls due after a certain time of driving.

use myrmex_plugin_api::*;

use crate::model::{Driver, Model, Rest};
use crate::timing::{Timing, Window};

/// A partial timetable, from the start of the route up to one entry of its path.
#[derive(Clone, Copy)]
pub struct Label {
    pub timing: Timing,
    /// The window in which this entry is served.
    pub window: Window,
    /// How many of the listed breaks have been taken.
    pub breaks_taken: usize,
    /// The driving time since the last rest.
    pub driven: f64,
    /// Whether the driver rests on arriving at this entry, before a rest is due.
    pub rests_early: bool,
    /// The end of the shift in which the route started.
    shift_end: f64,
    /// By how much it has missed hard windows and breaks, which it may only for [`Purpose::LateTimetable`].
    missed_by: f64,
    missed_breaks: u32,
    /// The cost of all late service so far.
    late_cost: f64,
    /// The index of the label that this one extends, or `None` at the start of the route.
    parent: Option<u32>,
}

/// What a labelling is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// Only the least cost is wanted.
    Cost,
    /// The timetable is shown, so of two that cost the same, the one that waits less is wanted.
    Timetable,
    /// No timetable keeps every window, and the one that misses them by least is wanted.
    LateTimetable,
}

struct Labelling<'a> {
    model: &'a Model,
    route: &'a Route<'a>,
    driver: &'a Driver,
    /// The labels of all entries so far, in the order of the path.
    labels: Vec<Label>,
    /// The index in `labels` at which those of the current entry start.
    current: usize,
    /// The current entry of the path.
    index: usize,
    /// Its setup and service time.
    work: f64,
    /// The release time of the trip that starts there, or 0.
    release: f64,
    purpose: Purpose,
}

/// A route that is late is refused, but still has the cost of the timetable that is least late.
pub fn judge(model: &Model, route: &Route) -> Verdict {
    let labelling = Labelling::run(model, route, Purpose::Cost);
    if let Some(label) = labelling.best() {
        return labelling.verdict(label);
    }
    let late = Labelling::run(model, route, Purpose::LateTimetable);
    let Some(label) = late.best() else { return Verdict::refused(|| "has no timetable".into()) };
    Verdict::refused(|| late.describe_lateness()).over_by(label.missed_by).and(late.verdict(label))
}

/// The best timetable, or else the one that is least late, as one label for each entry of the path.
pub fn best_labels(model: &Model, route: &Route) -> Option<Vec<Label>> {
    let best_for = |purpose| Labelling::run(model, route, purpose).best_labels();
    best_for(Purpose::Timetable).or_else(|| best_for(Purpose::LateTimetable))
}

/// Returns how many rests fall due on a leg, and the driving time since the last rest at the end of the leg.
pub fn rests_due(rest: Rest, driven: f64, travel: f64) -> (f64, f64) {
    let count = larger(((driven + travel) / lenient(rest.after)).ceil() - 1.0, 0.0);
    (count, driven + travel - count * rest.after)
}

impl<'a> Labelling<'a> {
    fn run(model: &'a Model, route: &'a Route<'a>, purpose: Purpose) -> Self {
        let driver = &model.drivers[route.vehicle()];
        let len = route.path().len();
        let mut labelling = Self {
            model,
            route,
            driver,
            labels: Vec::with_capacity(len),
            current: 0,
            index: 0,
            work: 0.0,
            release: 0.0,
            purpose,
        };
        labelling.enter(0);
        for &shift in &driver.shifts {
            labelling.serve(Label {
                timing: Timing::of(Window { close: f64::INFINITY, ..shift }, 0.0),
                window: shift,
                breaks_taken: 0,
                driven: 0.0,
                rests_early: false,
                shift_end: shift.close,
                missed_by: 0.0,
                missed_breaks: 0,
                late_cost: 0.0,
                parent: None,
            });
        }
        while labelling.index + 1 < len && labelling.current < labelling.labels.len() {
            let parents = labelling.current..labelling.labels.len();
            let travel = route.leg(labelling.index).duration * driver.pace;
            labelling.enter(labelling.index + 1);
            for parent in parents {
                let label = Label { parent: Some(parent as u32), rests_early: false, ..labelling.labels[parent] };
                labelling.extend(label, travel);
            }
        }
        labelling
    }

    fn minds_duration(&self) -> bool {
        self.purpose != Purpose::Cost || self.driver.is_timed()
    }

    /// Makes an entry of the path the current one.
    fn enter(&mut self, index: usize) {
        self.index = index;
        self.current = self.labels.len();
        self.work = self.model.work(self.route, index);
        self.release = self.model.release(self.route, index);
    }

    /// Extends a label along the leg to the current entry. Rests are put off until they are due. If the vehicle might
    /// have to wait anyway, a second label spends that wait on an early rest.
    fn extend(&mut self, label: Label, travel: f64) {
        let Some(rest) = self.driver.rest else { return self.take_breaks(label, travel) };
        let (count, driven) = rests_due(rest, label.driven, travel);
        let travel = travel + count * rest.length;
        self.take_breaks(Label { driven, ..label }, travel);
        let windows = &self.model.visits[self.route.path()[self.index]].windows;
        let pending = self.driver.breaks[label.breaks_taken..].iter().map(|pause| &pause.windows);
        let opens = pending.chain([windows]).map(|windows| windows[windows.len() - 1].open);
        if driven > 0.0 && label.timing.finish + travel < opens.fold(self.release, larger) {
            self.take_breaks(Label { driven: 0.0, rests_early: true, ..label }, travel + rest.length);
        }
    }

    fn take_breaks(&mut self, label: Label, travel: f64) {
        self.branch_on_break(Label { timing: label.timing.after(travel), ..label }, label.timing, travel);
    }

    /// Serves the current entry both with and without taking the next break on this leg first.
    ///
    /// `label` is timed up to the arrival, and `free` up to the end of the last service or break. A break starts as
    /// soon as its window allows, and the vehicle drives on until then.
    fn branch_on_break(&mut self, label: Label, free: Timing, travel: f64) {
        if let Some(pause) = self.driver.breaks.get(label.breaks_taken) {
            // Wherever on the leg a long break falls, no more than the leg is driven after it.
            let counts_as_rest = self.driver.rest.is_some_and(|rest| pause.length >= rest.length);
            let driven = if counts_as_rest { smaller(label.driven, travel) } else { label.driven };
            let last = pause.windows[pause.windows.len() - 1];
            let is_missed = self.purpose == Purpose::LateTimetable && exceeds(free.finish, last.close);
            let missed = is_missed.then_some(Window { close: free.finish, ..last });
            let missed_by = label.missed_by + if is_missed { free.finish - last.close } else { 0.0 };
            let label = Label { missed_by, missed_breaks: label.missed_breaks + u32::from(is_missed), ..label };
            for window in
                pause.windows.iter().copied().filter(|window| !exceeds(free.finish, window.close)).chain(missed)
            {
                let free = free.then(Timing::of(window, pause.length));
                let arrival = label.timing.then(Timing::of(Window { close: f64::INFINITY, ..window }, pause.length));
                let timing = Timing { latest: free.latest, ..arrival };
                self.branch_on_break(
                    Label { timing, breaks_taken: label.breaks_taken + 1, driven, ..label },
                    free,
                    travel,
                );
                // A later window can help only by allowing a later start, which matters only for the duration.
                if !self.minds_duration() {
                    break;
                }
            }
        }
        self.serve(label);
    }

    /// Adds a label for each window of the current entry in which it can be served.
    fn serve(&mut self, label: Label) {
        let visit = &self.model.visits[self.route.path()[self.index]];
        let earliest = larger(label.timing.finish, self.release);
        for window in &visit.windows {
            let mut label = label;
            if exceeds(earliest, window.close) {
                if visit.is_soft() {
                    label.late_cost += (earliest - window.close) * visit.late_cost;
                } else if self.purpose == Purpose::LateTimetable {
                    label.missed_by += earliest - window.close;
                } else {
                    continue;
                }
            }
            // At a late stop the window closes at `earliest`. Otherwise a later start of the route could add lateness
            // that `late_cost` does not count.
            let window = Window { open: larger(window.open, self.release), close: larger(window.close, earliest) };
            self.add_label(Label { timing: label.timing.then(Timing::of(window, self.work)), window, ..label });
        }
    }

    /// Keeps a label unless it has missed its next break or is dominated, and discards the labels that it dominates.
    fn add_label(&mut self, label: Label) {
        if let Some(pause) = self.driver.breaks.get(label.breaks_taken)
            && (self.index + 1 == self.route.path().len()
                || self.purpose != Purpose::LateTimetable
                    && exceeds(label.timing.finish, Window::hull(&pause.windows).close))
        {
            return;
        }
        let timed = self.minds_duration();
        let dominates = |a: &Label, b: &Label| {
            a.breaks_taken == b.breaks_taken
                && a.timing.finish <= b.timing.finish
                && a.late_cost <= b.late_cost
                && a.missed_by <= b.missed_by
                && a.driven <= b.driven
                && a.shift_end >= b.shift_end
                && (!timed || (a.timing.latest >= b.timing.latest && a.timing.busy <= b.timing.busy))
        };
        if !self.labels[self.current..].iter().any(|other| dominates(other, &label)) {
            self.labels.extract_if(self.current.., |other| dominates(&label, other)).for_each(drop);
            self.labels.push(label);
        }
    }

    /// The current entry's best label: the one least over the vehicle's limits, then the cheapest, then the shortest.
    fn best(&self) -> Option<&Label> {
        let rank = |label: &Label| {
            let over = |value, limit| if exceeds(value, limit) { value - limit } else { 0.0 };
            let duration = label.timing.duration();
            let over = over(label.timing.finish, label.shift_end) + over(duration, self.driver.max_duration);
            [label.missed_by, over, self.cost(label), duration]
        };
        self.labels[self.current..].iter().reduce(|best, label| if rank(label) < rank(best) { label } else { best })
    }

    fn cost(&self, label: &Label) -> f64 {
        label.late_cost + label.timing.duration() * self.driver.duration_cost
    }

    fn verdict(&self, label: &Label) -> Verdict {
        let show = |time| self.route.problem().show_time(time);
        let (end, duration, limit) = (label.timing.finish, label.timing.duration(), self.driver.max_duration);
        let overtime =
            || format!("ends at {}, after the vehicle's time window closes at {}", show(end), show(label.shift_end));
        let too_long = || format!("takes {}, over the longest duration, {}", rounded(duration), rounded(limit));
        // The duration is a difference of two times, so its rounding error is on the scale of those times.
        let slack = lenient(end) - end;
        Verdict::at_most(end, label.shift_end, overtime)
            .and(Verdict::require(!exceeds(duration, limit + slack), too_long).over_by(duration - limit))
            .plus(self.cost(label))
    }

    /// The best timetable, as one label for each entry of the path.
    fn best_labels(&self) -> Option<Vec<Label>> {
        let back = std::iter::successors(Some(self.best()?), |label| self.labels.get(label.parent? as usize));
        let mut labels: Vec<_> = back.copied().collect();
        labels.reverse();
        Some(labels)
    }

    /// Names every window and break that the timetable misses.
    fn describe_lateness(&self) -> String {
        let problem = self.route.problem();
        let mut faults = Vec::new();
        let mut missed_breaks = 0;
        for (index, label) in self.best_labels().unwrap_or_default().iter().enumerate() {
            let stop = self.route.path()[index];
            let place = format!("{} {}", if problem.is_depot(stop) { "depot" } else { "stop" }, problem.stop_id(stop));
            if label.missed_breaks > missed_breaks {
                faults.push(format!(
                    "cannot both take break {} in its window and keep time at {place}",
                    label.breaks_taken
                ));
            }
            missed_breaks = label.missed_breaks;
            let visit = &self.model.visits[stop];
            let (earliest, close) = (label.window.close, Window::hull(&visit.windows).close);
            if !visit.is_soft() && exceeds(earliest, close) {
                let is_leaving = index == 0 || earliest == self.model.release(self.route, index);
                let verb = if is_leaving { "can leave" } else { "reaches" };
                let [earliest, close] = [earliest, close].map(|time| problem.show_time(time));
                faults.push(format!("{verb} {place} at {earliest}, after its time window closes at {close}"));
            }
        }
        faults.join("; ")
    }
}
