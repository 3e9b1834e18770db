//! The best start of a whole route, the verdict on it, and its times.

use myrmex_plugin_api::*;

use super::piece::{Piece, State};
use super::walk::{Step, StepKind, Walk};
use crate::driving;
use crate::labelling::Purpose;
use crate::model::Driver;
use crate::timetable::{Times, Timetable};
use crate::whole::{self, Day, End};

/// Two starts whose costs differ by less than this share are equally good.
const COST_NOISE: f64 = 1e-10;

/// One start's state at the end of a route.
#[derive(Clone, Copy)]
pub struct Best {
    state: State,
    piece: Piece,
}

impl Best {
    pub fn end(&self, work: f64) -> End {
        let State { clock, late_cost, driving, .. } = self.state;
        let Piece { shift_end, missed_by, .. } = self.piece;
        End { time: clock, duration: self.state.duration(), shift_end, late_cost, work, driving, missed_by }
    }
}

/// The start that is least over the vehicle's limits, then the cheapest, then the shortest, then the earliest. The cost
/// is convex within a piece, so the best start is where a piece ends, meets a limit, or begins to pay overtime.
#[inline]
pub fn best(driver: &Driver, pieces: &[Piece]) -> Option<Best> {
    let limits = &driver.limits;
    let mut best: Option<(Best, [f64; 5])> = None;
    let mut consider = |state: State, piece: &Piece| {
        let over = |value: f64, limit: f64| if value > limit + state.noise() { value - limit } else { 0.0 };
        let duration = state.duration();
        let over = over(state.clock, piece.shift_end)
            + over(duration, limits.max_duration)
            + over(state.driving, driver.max_driving);
        let rank = [piece.missed_by.into(), over, state.late_cost + limits.wages.of(duration), duration, state.start];
        let differs = |&(own, other): &(f64, f64)| (own - other).abs() > COST_NOISE * own.abs() + state.noise();
        let is_better =
            |known: [f64; 5]| rank.into_iter().zip(known).find(differs).is_some_and(|(own, other)| own < other);
        if best.as_ref().is_none_or(|&(_, known)| is_better(known)) {
            best = Some((Best { state, piece: *piece }, rank));
        }
    };
    for piece in pieces {
        let allowed = piece.split_at(piece.shift_end).0;
        let allowed = allowed.and_then(|part| part.split(State::duration, limits.max_duration).0);
        let allowed = allowed.and_then(|part| part.split(|state| state.driving, driver.max_driving).0);
        let part = allowed.as_ref().unwrap_or(piece);
        consider(part.first, piece);
        consider(part.last, piece);
        if limits.wages.overtime_rate > 0.0
            && let (Some(regular), Some(_)) = part.split(State::duration, limits.wages.overtime_after)
        {
            consider(regular.first, piece);
            consider(regular.last, piece);
        }
    }
    best.map(|(best, _)| best)
}

/// The verdict on a route that ends so, with the limit on its driving.
#[inline]
pub fn verdict(problem: &Problem, driver: &Driver, end: &End) -> Verdict {
    let is_within = end.driving <= driver.max_driving + (lenient(end.time) - end.time);
    let driving = Verdict::require(is_within, || driving::describe(driver, end.driving));
    whole::verdict(problem, driver, end).and(driving.over_by(end.driving - driver.max_driving))
}

/// Walks the whole route, and returns its best start and the time spent at its stops.
fn walk_route(day: &Day, walk: &mut Walk, may_start_later: bool) -> Option<(Best, f64)> {
    let start = day.entry(0);
    walk.start(&start, may_start_later);
    let mut work = 0.0;
    for index in 1..day.route.path().len() {
        let entry = day.entry(index);
        work += entry.work;
        walk.advance(&day.timed_leg(index - 1), &entry);
    }
    let first = if day.starts_early { first_to_end(walk.pieces()) } else { None };
    Some((best(day.driver, first.map_or(walk.pieces(), std::slice::from_ref))?, work))
}

/// The piece that ends first, of those that miss nothing and end within their shift.
fn first_to_end(pieces: &[Piece]) -> Option<&Piece> {
    let on_time = pieces.iter().filter(|piece| piece.missed_by == 0.0 && !exceeds(piece.first.clock, piece.shift_end));
    on_time.min_by(|a, b| a.first.clock.total_cmp(&b.first.clock))
}

/// The end of the route's best timetable, if it has one that keeps every window.
pub fn end_of(day: &Day) -> Option<End> {
    let found =
        Walk::with(day.model, day.driver, Purpose::Cost, |walk| walk_route(day, walk, day.driver.minds_start()));
    found.map(|(best, work)| best.end(work))
}

/// A route that is late is refused, but still has the cost of the timetable that is least late.
pub fn judge(day: &Day) -> Verdict {
    let problem = day.route.problem();
    if let Some(end) = end_of(day) {
        return verdict(problem, day.driver, &end);
    }
    Walk::with(day.model, day.driver, Purpose::LateTimetable, |walk| {
        let Some((best, work)) = walk_route(day, walk, false) else {
            return Verdict::refused(|| "has no timetable".into());
        };
        let late = Verdict::refused(|| describe_lateness(day, &steps_of(best, &walk.buffers.trace)));
        late.over_by(best.piece.missed_by.into()).and(verdict(problem, day.driver, &best.end(work)))
    })
}

/// Fills in the times of the best timetable, or else of the one that is least late.
pub fn timetable(day: &Day, timetable: &mut Timetable, events: Option<&mut Vec<Event>>) {
    let trace = |purpose, may_start_later| {
        Walk::with(day.model, day.driver, purpose, |walk| {
            let (best, work) = walk_route(day, walk, may_start_later)?;
            Some((best.end(work), steps_of(best, &walk.buffers.trace)))
        })
    };
    let found = trace(Purpose::Timetable, !day.starts_early).or_else(|| trace(Purpose::LateTimetable, false));
    let (end, steps) = found.unzip();
    timetable.end = end;
    replay(day, &steps.unwrap_or_default(), &mut timetable.times, events);
}

/// A step as one start takes it.
struct Taken {
    kind: StepKind,
    clock: f64,
    missed_by: f32,
    breaks_taken: u8,
}

fn steps_of(best: Best, trace: &[Step]) -> Vec<Taken> {
    let before = |step: &&Step| (step.kind != StepKind::Start).then(|| &trace[step.piece.step as usize]);
    let taken = |&Step { kind, piece }: &Step| {
        let Piece { missed_by, breaks_taken, .. } = piece;
        Taken { kind, clock: piece.at(best.state.start).clock, missed_by, breaks_taken }
    };
    let mut steps: Vec<_> = std::iter::successors(trace.get(best.piece.step as usize), before).map(taken).collect();
    steps.reverse();
    steps
}

fn replay(day: &Day, steps: &[Taken], times: &mut Vec<Times>, mut events: Option<&mut Vec<Event>>) {
    let driver = day.driver;
    let (mut driving, mut rests) = (0.0, 0);
    times.clear();
    for pair in steps.windows(2) {
        let (ready, Taken { kind, clock, breaks_taken, .. }) = (pair[0].clock, &pair[1]);
        let after = times.len().saturating_sub(1);
        let mut list = |index, time| {
            events.iter_mut().for_each(|events| events.push(Event::new("break", index, after, Clone::clone(&time))))
        };
        match (kind, driver.rest) {
            (StepKind::Drive | StepKind::Stranded, _) => driving = clock - ready,
            (StepKind::Break, _) => {
                let index = usize::from(*breaks_taken) - 1;
                list(index, clock - driver.breaks[index].length..*clock);
            }
            (StepKind::Rest, Some(rest)) => {
                // The rests of a long leg were added after it, and are shown where they fall due.
                let is_in_mid_leg = pair[0].kind != StepKind::Rest && exceeds(driving, rest.after);
                let first = if is_in_mid_leg { ready - driving + rest.after } else { ready };
                for number in 0..Timetable::MAX_RESTS_LISTED.min(((clock - ready) / rest.length).round() as usize) {
                    let start = first + number as f64 * (rest.after + rest.length);
                    list(driver.breaks.len() + rests, start..start + rest.length);
                    rests += 1;
                }
            }
            (StepKind::Serve, _) => {
                let start = clock - day.entry(times.len()).work;
                let arrival = if times.is_empty() { start } else { smaller(ready, start) };
                times.push(Times { arrival, start, departure: *clock, driving });
                driving = 0.0;
            }
            (StepKind::Start | StepKind::Rest, _) => {}
        }
    }
}

/// Names every window, break and leg that the timetable misses.
fn describe_lateness(day: &Day, steps: &[Taken]) -> String {
    let (problem, path) = (day.route.problem(), day.route.path());
    let mut faults = Vec::new();
    let mut index = 0;
    for pair in steps.windows(2) {
        let Taken { kind, clock, missed_by, breaks_taken } = pair[1];
        match kind {
            _ if missed_by == pair[0].missed_by => {}
            StepKind::Break => faults.push(day.describe_missed_break(index, breaks_taken)),
            StepKind::Stranded => {
                let [from, to] = [index - 1, index].map(|entry| problem.stop_id(path[entry]));
                faults.push(format!("cannot get from {from} to {to} any more at {}", problem.show_time(pair[0].clock)));
            }
            _ => {
                let entry = day.entry(index);
                let start = clock - entry.work;
                let opened = entry.visit.windows.iter().rfind(|window| !exceeds(window.open, start));
                faults.extend(day.describe_missed_window(index, *opened.unwrap_or(&entry.visit.first_window), start));
            }
        }
        index += usize::from(kind == StepKind::Serve);
    }
    faults.join("; ")
}
