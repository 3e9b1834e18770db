//! The best timetable of a route: which shift, which window at each stop, and where each break falls.
//!
//! It walks the route, and keeps every way of getting to a stop that no other way beats.

use myrmex_plugin_api::*;

use crate::model::{Driver, Model, Rest};
use crate::timing::{Timing, Window};

/// One way of getting through the route up to an entry of its path.
#[derive(Clone, Copy)]
pub struct Way {
    pub timing: Timing,
    /// The window in which this entry is served.
    pub window: Window,
    /// How many of the listed breaks have been taken.
    pub taken: usize,
    /// The driving since the last rest.
    pub driven: f64,
    /// Whether it rests on getting here, before it has to.
    pub rests_early: bool,
    shift_end: f64,
    late_cost: f64,
    /// Its way to the entry before.
    parent: usize,
}

/// Why no way gets past an entry.
#[derive(Clone, Copy)]
enum Obstacle {
    Window { earliest: f64 },
    Break { index: usize },
}

struct Search<'a> {
    model: &'a Model,
    route: &'a Route<'a>,
    driver: &'a Driver,
    ways: Vec<Way>,
    /// Where the ways to the current entry start.
    current: usize,
    /// The current entry, its setup and service, and its release time.
    index: usize,
    work: f64,
    release: f64,
    obstacle: Obstacle,
}

pub fn judge(model: &Model, route: &Route) -> Verdict {
    let search = Search::run(model, route);
    search.best().map_or_else(|| search.refusal(), |way| search.verdict(way))
}

/// The best way at each entry of the path, unless a window or a break must be missed.
pub fn best_ways(model: &Model, route: &Route) -> Option<Vec<Way>> {
    let search = Search::run(model, route);
    let back = std::iter::successors(Some(search.best()?), |way| search.ways.get(way.parent));
    let mut ways: Vec<_> = back.copied().collect();
    ways.reverse();
    Some(ways)
}

/// How many rests fall due on a leg, and the driving since the last one at its end.
pub fn rests_due(rest: Rest, driven: f64, travel: f64) -> (f64, f64) {
    let count = larger(((driven + travel) / lenient(rest.after)).ceil() - 1.0, 0.0);
    (count, driven + travel - count * rest.after)
}

impl<'a> Search<'a> {
    fn run(model: &'a Model, route: &'a Route<'a>) -> Self {
        let (driver, len) = (&model.drivers[route.vehicle()], route.path().len());
        let (ways, obstacle) = (Vec::with_capacity(len), Obstacle::Break { index: 0 });
        let mut search = Self { model, route, driver, ways, current: 0, index: 0, work: 0.0, release: 0.0, obstacle };
        search.enter(0);
        for &shift in &driver.shifts {
            search.serve(Way {
                timing: Timing::of(Window { close: f64::INFINITY, ..shift }, 0.0),
                window: shift,
                taken: 0,
                driven: 0.0,
                rests_early: false,
                shift_end: shift.close,
                late_cost: 0.0,
                parent: usize::MAX,
            });
        }
        while search.index + 1 < len && search.current < search.ways.len() {
            let (parents, leg) = (search.current..search.ways.len(), route.leg(search.index));
            search.enter(search.index + 1);
            for parent in parents {
                search.drive(Way { parent, rests_early: false, ..search.ways[parent] }, leg.duration * driver.pace);
            }
        }
        search
    }

    fn enter(&mut self, index: usize) {
        (self.index, self.current) = (index, self.ways.len());
        (self.work, self.release) = (self.model.work(self.route, index), self.model.release(self.route, index));
        self.obstacle = Obstacle::Window { earliest: f64::INFINITY };
    }

    /// A rest is put off until it is due, unless waiting for a window could hide some of it.
    fn drive(&mut self, way: Way, travel: f64) {
        let Some(rest) = self.driver.rest else { return self.take_breaks(way, travel) };
        let (count, driven) = rests_due(rest, way.driven, travel);
        let travel = travel + count * rest.length;
        self.take_breaks(Way { driven, ..way }, travel);
        let windows = &self.model.visits[self.route.path()[self.index]].windows;
        let pending = self.driver.breaks[way.taken..].iter().map(|pause| &pause.windows);
        let opens = pending.chain([windows]).map(|windows| windows[windows.len() - 1].open);
        if driven > 0.0 && way.timing.finish + travel < opens.fold(self.release, larger) {
            self.take_breaks(Way { driven: 0.0, rests_early: true, ..way }, travel + rest.length);
        }
    }

    fn take_breaks(&mut self, way: Way, travel: f64) {
        self.take_more(Way { timing: way.timing.after(travel), ..way }, way.timing, travel);
    }

    /// `way` is timed to its arrival, and `free` to the end of its last service or break. A break
    /// starts as soon as its window allows, and the vehicle drives on until then.
    fn take_more(&mut self, way: Way, free: Timing, travel: f64) {
        if let Some(pause) = self.driver.breaks.get(way.taken) {
            // Wherever on the leg a long break falls, no more than the leg is driven after it.
            let restful = self.driver.rest.is_some_and(|rest| pause.length >= rest.length);
            let driven = if restful { smaller(way.driven, travel) } else { way.driven };
            for &window in pause.windows.iter().filter(|window| !exceeds(free.finish, window.close)) {
                let free = free.then(Timing::of(window, pause.length));
                let arrival = way.timing.then(Timing::of(Window { close: f64::INFINITY, ..window }, pause.length));
                let timing = Timing { latest: free.latest, ..arrival };
                self.take_more(Way { timing, taken: way.taken + 1, driven, ..way }, free, travel);
                if !self.driver.is_timed() {
                    break;
                }
            }
        }
        self.serve(way);
    }

    fn serve(&mut self, way: Way) {
        let visit = &self.model.visits[self.route.path()[self.index]];
        let earliest = larger(way.timing.finish, self.release);
        for window in &visit.windows {
            let mut late_cost = way.late_cost;
            if exceeds(earliest, window.close) {
                if !visit.is_soft() {
                    if let Obstacle::Window { earliest: known } = &mut self.obstacle {
                        *known = known.min(earliest);
                    }
                    continue;
                }
                late_cost += (earliest - window.close) * visit.late_cost;
            }
            // Leaving the start later may not make a late stop later still.
            let window = Window { open: larger(window.open, self.release), close: larger(window.close, earliest) };
            self.keep(Way { timing: way.timing.then(Timing::of(window, self.work)), window, late_cost, ..way });
        }
    }

    fn keep(&mut self, way: Way) {
        if let Some(pause) = self.driver.breaks.get(way.taken)
            && (self.index + 1 == self.route.path().len()
                || exceeds(way.timing.finish, Window::hull(&pause.windows).close))
        {
            let furthest = if let Obstacle::Break { index } = self.obstacle { index } else { 0 };
            self.obstacle = Obstacle::Break { index: way.taken.max(furthest) };
            return;
        }
        let timed = self.driver.is_timed();
        let beats = |a: &Way, b: &Way| {
            a.taken == b.taken
                && a.timing.finish <= b.timing.finish
                && a.late_cost <= b.late_cost
                && a.driven <= b.driven
                && a.shift_end >= b.shift_end
                && (!timed || (a.timing.latest >= b.timing.latest && a.timing.busy <= b.timing.busy))
        };
        if !self.ways[self.current..].iter().any(|other| beats(other, &way)) {
            self.ways.extract_if(self.current.., |other| beats(&way, other)).for_each(drop);
            self.ways.push(way);
        }
    }

    fn best(&self) -> Option<&Way> {
        let rank = |way: &Way| {
            let over = |value, limit| if exceeds(value, limit) { value - limit } else { 0.0 };
            let duration = way.timing.duration();
            let over = over(way.timing.finish, way.shift_end) + over(duration, self.driver.max_duration);
            [over, self.cost(way), duration]
        };
        self.ways[self.current..].iter().reduce(|best, way| if rank(way) < rank(best) { way } else { best })
    }

    fn cost(&self, way: &Way) -> f64 {
        way.late_cost + way.timing.duration() * self.driver.duration_cost
    }

    fn verdict(&self, way: &Way) -> Verdict {
        let show = |time| self.route.problem().show_time(time);
        let (end, duration, limit) = (way.timing.finish, way.timing.duration(), self.driver.max_duration);
        let overtime =
            || format!("ends at {}, after the vehicle's time window closes at {}", show(end), show(way.shift_end));
        let too_long = || format!("takes {}, over the longest duration, {}", rounded(duration), rounded(limit));
        // The duration is a difference of two times, and has their error.
        let slack = lenient(end) - end;
        Verdict::at_most(end, way.shift_end, overtime)
            .and(Verdict::require(!exceeds(duration, limit + slack), too_long).over_by(duration - limit))
            .plus(self.cost(way))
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
