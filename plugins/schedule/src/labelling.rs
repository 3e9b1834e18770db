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
    /// The cost of all late service so far.
    late_cost: f64,
    /// The index of the label that this one extends, or `None` at the start of the route.
    parent: Option<u32>,
}

/// Why no label gets past an entry, for the message of a refusal.
#[derive(Clone, Copy)]
enum Obstacle {
    /// The entry's last window closes before the earliest time at which service could start.
    Window { earliest: f64 },
    /// This break can no longer be taken in its window.
    Break { index: usize },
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
    obstacle: Obstacle,
}

pub fn judge(model: &Model, route: &Route) -> Verdict {
    let labelling = Labelling::run(model, route);
    labelling.best().map_or_else(|| labelling.refusal(), |label| labelling.verdict(label))
}

/// The best timetable, as one label for each entry of the path. It is `None` if a window or a break must be missed.
pub fn best_labels(model: &Model, route: &Route) -> Option<Vec<Label>> {
    let labelling = Labelling::run(model, route);
    let back = std::iter::successors(Some(labelling.best()?), |label| labelling.labels.get(label.parent? as usize));
    let mut labels: Vec<_> = back.copied().collect();
    labels.reverse();
    Some(labels)
}

/// Returns how many rests fall due on a leg, and the driving time since the last rest at the end of the leg.
pub fn rests_due(rest: Rest, driven: f64, travel: f64) -> (f64, f64) {
    let count = larger(((driven + travel) / lenient(rest.after)).ceil() - 1.0, 0.0);
    (count, driven + travel - count * rest.after)
}

impl<'a> Labelling<'a> {
    fn run(model: &'a Model, route: &'a Route<'a>) -> Self {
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
            obstacle: Obstacle::Break { index: 0 },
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

    /// Makes an entry of the path the current one.
    fn enter(&mut self, index: usize) {
        self.index = index;
        self.current = self.labels.len();
        self.work = self.model.work(self.route, index);
        self.release = self.model.release(self.route, index);
        self.obstacle = Obstacle::Window { earliest: f64::INFINITY };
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
            for &window in pause.windows.iter().filter(|window| !exceeds(free.finish, window.close)) {
                let free = free.then(Timing::of(window, pause.length));
                let arrival = label.timing.then(Timing::of(Window { close: f64::INFINITY, ..window }, pause.length));
                let timing = Timing { latest: free.latest, ..arrival };
                self.branch_on_break(
                    Label { timing, breaks_taken: label.breaks_taken + 1, driven, ..label },
                    free,
                    travel,
                );
                // A later window can help only by allowing a later start, which matters only for the duration.
                if !self.driver.is_timed() {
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
            let mut late_cost = label.late_cost;
            if exceeds(earliest, window.close) {
                if !visit.is_soft() {
                    if let Obstacle::Window { earliest: known } = &mut self.obstacle {
                        *known = known.min(earliest);
                    }
                    continue;
                }
                late_cost += (earliest - window.close) * visit.late_cost;
            }
            // At a late stop the window closes at `earliest`. Otherwise a later start of the route could add lateness
            // that `late_cost` does not count.
            let window = Window { open: larger(window.open, self.release), close: larger(window.close, earliest) };
            self.add_label(Label {
                timing: label.timing.then(Timing::of(window, self.work)),
                window,
                late_cost,
                ..label
            });
        }
    }

    /// Keeps a label unless it has missed its next break or is dominated, and discards the labels that it dominates.
    fn add_label(&mut self, label: Label) {
        if let Some(pause) = self.driver.breaks.get(label.breaks_taken)
            && (self.index + 1 == self.route.path().len()
                || exceeds(label.timing.finish, Window::hull(&pause.windows).close))
        {
            let furthest = if let Obstacle::Break { index } = self.obstacle { index } else { 0 };
            self.obstacle = Obstacle::Break { index: label.breaks_taken.max(furthest) };
            return;
        }
        let timed = self.driver.is_timed();
        let dominates = |a: &Label, b: &Label| {
            a.breaks_taken == b.breaks_taken
                && a.timing.finish <= b.timing.finish
                && a.late_cost <= b.late_cost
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
            [over, self.cost(label), duration]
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

    fn refusal(&self) -> Verdict {
        let (problem, stop) = (self.route.problem(), self.route.path()[self.index]);
        let place = || format!("{} {}", if problem.is_depot(stop) { "depot" } else { "stop" }, problem.stop_id(stop));
        match self.obstacle {
            Obstacle::Break { index } => Verdict::refused(|| {
                format!("cannot both take break {} in its window and keep time at {}", index + 1, place())
            }),
            Obstacle::Window { earliest } => {
                let close = Window::hull(&self.model.visits[stop].windows).close;
                let verb = if self.index == 0 || earliest == self.release { "can leave" } else { "reaches" };
                let reason = || {
                    let [earliest, close] = [earliest, close].map(|time| problem.show_time(time));
                    format!("{verb} {} at {earliest}, after its time window closes at {close}", place())
                };
                Verdict::refused(reason).over_by(earliest - close)
            }
        }
    }
}
