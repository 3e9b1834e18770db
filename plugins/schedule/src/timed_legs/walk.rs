//! Extends the pieces of a route's head from one entry of its path to the next.

use std::cell::RefCell;
use std::mem::swap;

use myrmex_plugin_api::*;

use super::envelope;
use super::piece::{Piece, State};
use crate::labelling::{Entry, Purpose};
use crate::model::{Break, Driver, Model, Rest};
use crate::timing::Window;

/// A plugin whose arrival changes its slope more often than this within one range of starts has failed.
const MAX_PIECES: usize = 1 << 20;

/// One step of the timetables of a piece, with the states after it.
pub struct Step {
    pub kind: StepKind,
    /// Its `step` is the step before.
    pub piece: Piece,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StepKind {
    Start,
    Break,
    Rest,
    Drive,
    /// The leg could not be driven, and a late timetable has given it its usual duration.
    Stranded,
    Serve,
}

#[derive(Default)]
pub struct Buffers {
    /// The pieces of the current entry.
    pub pieces: Vec<Piece>,
    spare: Vec<Piece>,
    /// Every step that any piece has taken. It stays empty if only the cost is wanted.
    pub trace: Vec<Step>,
}

pub struct Walk<'a> {
    model: &'a Model,
    driver: &'a Driver,
    purpose: Purpose,
    pub buffers: &'a mut Buffers,
}

/// A leg, with the last answer about it. That often holds for the next piece too.
struct Road<'a> {
    rules: &'a TimeRules,
    leg: &'a TimedLeg,
    departure: f64,
    arrival: Arrival,
}

impl Road<'_> {
    #[inline(always)]
    fn ask(&mut self, departure: f64) {
        self.departure = departure;
        self.arrival = self.rules.arrival(self.leg, departure);
    }

    /// Hands on the piece in parts, each with a function from its departures to its arrivals. A part that cannot be
    /// driven arrives at infinity.
    #[inline(always)]
    fn drive(&mut self, mut piece: Piece, mut then: impl FnMut(Piece, Arrival, f64)) {
        // A vehicle that is late for a ferry only by a rounding error catches it.
        let departure = piece.first.clock - piece.first.noise();
        if !(self.departure..=self.arrival.until).contains(&departure) {
            self.ask(departure);
        }
        for _ in 0..MAX_PIECES {
            let (now, later) = piece.split_at(self.arrival.until);
            if let Some(now) = now {
                then(now, self.arrival, self.departure);
            }
            piece = if let Some(later) = later { later } else { return };
            let just_after = larger(self.arrival.until, self.departure) + 2.0 * piece.first.noise() + f64::EPSILON;
            self.ask(larger(piece.first.clock - piece.first.noise(), just_after));
        }
        fail("was given a leg's arrival in over a million pieces: a plugin's `until` hardly moves on");
    }
}

impl<'a> Walk<'a> {
    /// Lends a walk without pieces. Its buffers are kept for the thread's next one.
    #[inline]
    pub fn with<T>(model: &Model, driver: &Driver, purpose: Purpose, work: impl FnOnce(&mut Walk) -> T) -> T {
        thread_local! {
            static BUFFERS: RefCell<Buffers> = RefCell::default();
        }
        BUFFERS.with_borrow_mut(|buffers| {
            buffers.pieces.clear();
            buffers.trace.clear();
            work(&mut Walk { model, driver, purpose, buffers })
        })
    }

    #[inline]
    pub fn pieces(&self) -> &[Piece] {
        &self.buffers.pieces
    }

    /// Makes the pieces of a route's start. If `may_start_later` is false, each starts as early as it can.
    pub fn start(&mut self, entry: &Entry, may_start_later: bool) {
        let driver = self.driver;
        let driving =
            driver.under_way.as_ref().filter(|_| driver.max_driving.is_finite()).map_or(0.0, |it| it.driving());
        let starting =
            |start| State { late_cost: driver.cost_so_far(), driven: entry.travel, driving, ..State::starting(start) };
        self.buffers.pieces.clear();
        for &shift in &driver.shifts {
            for (excused, opens) in driver.starts(shift) {
                let closes = smaller(shift.close, larger(self.model.horizon, entry.release));
                let [first, last] = [opens, if may_start_later { larger(opens, closes) } else { opens }].map(starting);
                let piece =
                    Piece { first, last, shift_end: shift.close, missed_by: 0.0, step: 0, breaks_taken: excused };
                let piece = self.note(StepKind::Start, piece);
                self.buffers.pieces.push(piece);
            }
        }
        self.serve(entry);
        self.prune();
    }

    /// Drives the leg and serves the entry, with breaks and rests in every way that might be the best.
    #[inline]
    pub fn advance(&mut self, leg: &TimedLeg, entry: &Entry) {
        if self.advance_alone(leg, entry) {
            return;
        }
        self.drive_and_serve(leg, entry);
        self.prune();
    }

    /// The usual case of a single start: one timetable, with no choice to make. Returns whether it was.
    #[inline(always)]
    fn advance_alone(&mut self, leg: &TimedLeg, entry: &Entry) -> bool {
        let driver = self.driver;
        let ([piece], &[Window { open, close }]) = (&mut self.buffers.pieces[..], entry.visit.hot_windows()) else {
            return false;
        };
        if self.purpose != Purpose::Cost
            || !piece.is_point()
            || driver.counts_driving()
            || entry.deadline < f64::INFINITY
        {
            return false;
        }
        let departure = piece.first.clock - piece.first.noise();
        let Arrival { time, slope, until } = self.model.time_rules.arrival(leg, departure);
        let ready = larger(larger(time + slope * (piece.first.clock - departure), piece.first.clock), entry.release);
        let clock = larger(ready, open) + entry.work;
        let may_pause = |pause: &Break| !driver.may_put_off_breaks || entry.is_end || clock > pause.hull.open;
        if piece.first.clock > until
            || ready > close
            || ready == f64::INFINITY
            || driver.breaks.get(usize::from(piece.breaks_taken)).is_some_and(may_pause)
        {
            return false;
        }
        piece.first.clock = clock;
        piece.last.clock = clock;
        true
    }

    /// The same, but it drops no start for being worse than a later one.
    #[inline]
    pub fn drive_and_serve(&mut self, leg: &TimedLeg, entry: &Entry) {
        let (driver, rules) = (self.driver, &*self.model.time_rules);
        let unknown = Arrival { time: 0.0, slope: 0.0, until: f64::NEG_INFINITY };
        let road = &mut Road { rules, leg, departure: 0.0, arrival: unknown };
        if !driver.breaks.is_empty() {
            self.take_breaks(entry, |clock| rules.arrival(leg, clock).time);
        }
        match driver.rest {
            None => self.each(|walk, piece| walk.drive(road, piece, |walk, arrived| walk.buffers.pieces.push(arrived))),
            Some(rest) => self.each(|walk, piece| walk.drive_with_rests(road, piece, rest, entry)),
        }
        if !driver.breaks.is_empty() {
            let opens = larger(entry.visit.last_open, entry.release);
            self.take_breaks(
                entry,
                |clock| if entry.is_end { f64::INFINITY } else { larger(clock, opens) + entry.work },
            );
        }
        self.serve(entry);
    }

    /// Drops the starts whose clock is past this time.
    #[inline]
    pub fn cut_at(&mut self, time: f64) {
        self.buffers.pieces.retain_mut(|piece| piece.split_at(time).0.map(|early| *piece = early).is_some());
    }

    /// Replaces the pieces with those that `extend` pushes for each.
    #[inline(always)]
    pub fn each(&mut self, mut extend: impl FnMut(&mut Self, Piece)) {
        swap(&mut self.buffers.pieces, &mut self.buffers.spare);
        self.buffers.pieces.clear();
        for index in 0..self.buffers.spare.len() {
            extend(self, self.buffers.spare[index]);
        }
    }

    #[inline]
    fn prune(&mut self) {
        envelope::prune(&mut self.buffers.pieces, &mut self.buffers.spare, self.purpose == Purpose::Cost);
    }

    /// Adds the piece's last step to the trace.
    #[inline(always)]
    fn note(&mut self, kind: StepKind, piece: Piece) -> Piece {
        if self.purpose == Purpose::Cost {
            return piece;
        }
        self.buffers.trace.push(Step { kind, piece });
        Piece { step: self.buffers.trace.len() as u32 - 1, ..piece }
    }

    #[inline(always)]
    fn drive(&mut self, road: &mut Road, piece: Piece, mut then: impl FnMut(&mut Self, Piece)) {
        let counts_rests = f64::from(self.driver.rest.is_some());
        let counts_driving = f64::from(self.driver.max_driving.is_finite());
        let usual = road.leg.duration;
        road.drive(piece, |mut part, Arrival { mut time, mut slope, .. }, departure| {
            let mut kind = StepKind::Drive;
            if time == f64::INFINITY {
                if self.purpose != Purpose::LateTimetable {
                    return;
                }
                kind = StepKind::Stranded;
                part.missed_by += 1.0;
                time = departure + usual;
                slope = 1.0;
            }
            let arrived = part.map(|state| {
                let arrival = larger(time + slope * (state.clock - departure), state.clock);
                state.driven += counts_rests * (arrival - state.clock);
                state.driving += counts_driving * (arrival - state.clock);
                state.clock = arrival;
            });
            let arrived = self.note(kind, arrived);
            then(self, arrived);
        });
    }

    /// A driver rests before a leg on which a rest would fall due. If that still leaves the leg too long, rests are
    /// added to its time. A driver who will have to wait may also rest on arriving, and one who waits for the leg
    /// itself, as for a ferry, before leaving.
    fn drive_with_rests(&mut self, road: &mut Road, piece: Piece, rest: Rest, entry: &Entry) {
        let rested = |piece: Piece| {
            piece.map(|state| {
                state.clock += rest.length;
                state.driven = 0.0;
            })
        };
        let first_arrived = self.buffers.pieces.len();
        let is_fresh = piece.first.driven == 0.0 && piece.last.driven == 0.0;
        let mut resting_first = Vec::new();
        self.drive(road, piece, |walk, arrived| match arrived.split(|state| state.driven, rest.after) {
            _ if is_fresh => walk.add_rests_of_long_leg(arrived, rest),
            (within, over) => {
                walk.buffers.pieces.extend(within);
                resting_first.extend(over.map(|over| piece.between(over.first.start, over.last.start)));
            }
        });
        road.drive(piece, |part, Arrival { time, slope, until }, _| {
            if slope == 0.0 && time < f64::INFINITY {
                resting_first.extend(part.split_at(until - rest.length).0);
            }
        });
        for piece in resting_first {
            let piece = self.note(StepKind::Rest, rested(piece));
            self.drive(road, piece, |walk, arrived| walk.add_rests_of_long_leg(arrived, rest));
        }
        let pending = self.driver.breaks[piece.breaks_taken.into()..].iter().map(|pause| pause.last_open());
        let waits_until = pending.fold(larger(entry.release, entry.visit.last_open), larger);
        for index in first_arrived..self.buffers.pieces.len() {
            let arrived = self.buffers.pieces[index];
            if let (Some(early), _) = arrived.split_at(waits_until)
                && early.first.clock < waits_until
                && early.first.driven + early.last.driven > 0.0
            {
                let early = self.note(StepKind::Rest, rested(early));
                self.buffers.pieces.push(early);
            }
        }
    }

    /// The piece has arrived without a rest, after a leg that it began rested.
    fn add_rests_of_long_leg(&mut self, arrived: Piece, rest: Rest) {
        let (count, _) = rest.due(smaller(arrived.first.driven, arrived.last.driven));
        let (within, over) = arrived.split(|state| state.driven, (count + 1.0) * rest.after);
        let Some(within) = within else { return };
        let with_rests = within.map(|state| {
            state.clock += count * rest.length;
            state.driven -= count * rest.after;
        });
        let with_rests = if count > 0.0 { self.note(StepKind::Rest, with_rests) } else { with_rests };
        self.buffers.pieces.push(with_rests);
        if let Some(over) = over {
            // The part begins where a rest has only just not fallen due, so it is moved past that point.
            let least = (count + 1.0) * rest.after;
            let past = lenient(lenient(least)) + 2.0 * over.last.noise();
            self.add_rests_of_long_leg(over.map(|state| state.driven = larger(state.driven, past)), rest);
        }
    }

    /// Adds the pieces that take their next breaks now. `next_chance` gives the clock at the next chance to take one,
    /// and a break that has not opened by then is put off.
    fn take_breaks(&mut self, entry: &Entry, next_chance: impl Fn(f64) -> f64) {
        let mut index = 0;
        while let Some(&piece) = self.buffers.pieces.get(index) {
            index += 1;
            let Some(pause) = self.driver.breaks.get(usize::from(piece.breaks_taken)) else { continue };
            let is_early = piece.last.clock <= pause.hull.open;
            if self.driver.may_put_off_breaks && is_early && next_chance(piece.last.clock) <= pause.hull.open {
                continue;
            }
            let is_overloaded = entry.overloaded_breaks >> piece.breaks_taken & 1 == 1;
            if is_overloaded && self.purpose != Purpose::LateTimetable {
                continue;
            }
            let is_a_rest = self.driver.rest.is_some_and(|rest| pause.length >= rest.length);
            let mut take = |part: Piece| {
                let after = part.map(|state| {
                    state.clock += pause.length;
                    state.driven = if is_a_rest { 0.0 } else { state.driven };
                });
                let missed_by = part.missed_by + f32::from(is_overloaded);
                let after =
                    self.note(StepKind::Break, Piece { breaks_taken: part.breaks_taken + 1, missed_by, ..after });
                self.buffers.pieces.push(after);
            };
            let mut remaining = Some(piece);
            for window in &pause.windows {
                let Some((in_time, late)) = remaining.map(|part| part.split_at(window.close)) else { break };
                in_time.into_iter().for_each(|part| part.wait_until(window.open, &mut take));
                remaining = late;
            }
            if let Some(late) = remaining.filter(|_| self.purpose == Purpose::LateTimetable) {
                let missed_by = late.missed_by + (late.first.clock - pause.hull.close) as f32;
                let after = late.map(|state| state.clock += pause.length);
                let after =
                    self.note(StepKind::Break, Piece { breaks_taken: late.breaks_taken + 1, missed_by, ..after });
                self.buffers.pieces.push(after);
            }
        }
    }

    #[inline(always)]
    pub fn serve(&mut self, entry: &Entry) {
        let has_break = |piece: &Piece| usize::from(piece.breaks_taken) < self.driver.breaks.len();
        let is_plain =
            self.purpose == Purpose::Cost && entry.deadline == f64::INFINITY && !self.pieces().iter().any(has_break);
        match *entry.visit.hot_windows() {
            [Window { open, close }] if is_plain && !entry.visit.is_soft() && entry.release == 0.0 => {
                self.each(|walk, piece| {
                    let (Some(in_time), _) = piece.split_at(close) else { return };
                    in_time.wait_until(open, |ready| {
                        walk.buffers.pieces.push(ready.map(|state| state.clock += entry.work))
                    });
                });
            }
            _ => {
                self.each(|walk, piece| piece.wait_until(entry.release, |ready| walk.serve_in_any_window(ready, entry)))
            }
        }
    }

    fn serve_in_any_window(&mut self, mut piece: Piece, entry: &Entry) {
        let (visit, windows) = (entry.visit, entry.visit.hot_windows());
        for (index, &Window { open, close }) in windows.iter().enumerate() {
            let (in_time, late) = piece.split_at(close);
            in_time.into_iter().for_each(|part| part.wait_until(open, |ready| self.finish_service(ready, entry)));
            piece = if let Some(late) = late { late } else { return };
            // Being late is of no use once the next window has opened.
            let next_opens = windows.get(index + 1).map_or(f64::INFINITY, |next| next.open);
            let (Some(mut late), _) = piece.split_at(next_opens) else { continue };
            if visit.is_soft() {
                late = late.map(|state| state.late_cost += larger(state.clock - close, 0.0) * visit.late_cost);
            } else if self.purpose == Purpose::LateTimetable {
                late.missed_by += (late.first.clock - close) as f32;
            } else {
                continue;
            }
            late.wait_until(open, |ready| self.finish_service(ready, entry));
        }
    }

    /// Keeps the part of a piece that starts its service by the entry's deadline, and can still take its next break.
    fn finish_service(&mut self, ready: Piece, entry: &Entry) {
        let may_miss = self.purpose == Purpose::LateTimetable;
        let ready = match ready.split_at(entry.deadline) {
            (Some(in_time), _) => in_time,
            _ if may_miss => {
                Piece { missed_by: ready.missed_by + (ready.first.clock - entry.deadline) as f32, ..ready }
            }
            _ => return,
        };
        let mut served = Some(ready.map(|state| state.clock += entry.work));
        if let Some(pause) = self.driver.breaks.get(usize::from(ready.breaks_taken)) {
            // A route that is over before an optional break closes need not take it.
            served = match (entry.is_end, may_miss) {
                (true, _) if !self.driver.has_optional_breaks => None,
                (false, true) => served,
                _ => served.and_then(|served| served.split_at(pause.hull.close).0),
            };
        }
        if let Some(served) = served {
            let served = self.note(StepKind::Serve, served);
            self.buffers.pieces.push(served);
        }
    }
}
