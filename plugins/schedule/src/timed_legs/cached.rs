//! The timetable as an incremental rule, on a day with timed legs.
//!
//! A route's cache has the pieces of every head, and for every tail its end as a function of the time at which it is
//! begun. An insertion then costs one step along the route and one composition (Visser and Spliet, 2020). A head that
//! still has a break to take walks on until it has taken it.
//!
//! A long route without windows has very many pieces, most of them for starts that could never finish in time. So where
//! there are many, the cache keeps only those that its own route can use, and notes from where on it knows nothing.

use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use super::envelope::merge;
use super::piece::{Piece, State};
use super::walk::Walk;
use super::whole::{self, best};
use crate::bounds::{Head, Tail};
use crate::labelling::Purpose;
use crate::model::Model;
use crate::relaxation::{Relaxation, Relaxed, shortfall};
use crate::timing::Timing;
use crate::whole::Day;
use crate::whole_routes::judge_from_start;

/// A head or a tail with more pieces than this is cut down to those that its route can use.
const MANY_PIECES: usize = 8;
/// The cut leaves room for a short cut that saves this many of the route's mean legs.
const SPARE_LEGS: f64 = 2.0;

pub struct TimedLegs(pub Arc<Model>);

#[derive(Default)]
pub struct Cache {
    relaxation: Relaxation,
    /// By entry.
    heads: Vec<KnownHead>,
    head_pieces: Vec<Piece>,
    /// From the route's end backwards. There are none if tails are of no use to the vehicle.
    tails: Vec<KnownTail>,
    tail_pieces: Vec<Piece>,
    /// See [`Incremental::usual_shortfall`].
    shortfall: f64,
}

/// A route up to the departure from some entry.
#[derive(Clone, Copy)]
struct KnownHead {
    /// Where its pieces end. They begin where those of the entry before end.
    pieces_end: u32,
    /// Pieces whose clock is past this may be missing.
    known_until: f64,
    /// No piece is better in any respect. The breaks that are still to be taken are not in it.
    timing: Timing,
    late_cost: f64,
    /// The least duration, with the breaks that are still to be taken.
    with_all_breaks: f64,
    /// The time spent at its stops.
    work: f64,
}

/// A route from the departure from some entry on, without breaks. The start of each piece is that departure.
#[derive(Clone, Copy)]
struct KnownTail {
    pieces_end: u32,
    /// Nothing is known of departures before this.
    known_from: f64,
    /// No departure that is known does better in any respect.
    timing: Timing,
    late_cost: f64,
    work: f64,
}

impl Cache {
    #[inline]
    fn head_pieces(&self, entry: usize) -> &[Piece] {
        let from = entry.checked_sub(1).map_or(0, |before| self.heads[before].pieces_end);
        &self.head_pieces[from as usize..self.heads[entry].pieces_end as usize]
    }

    /// The tail that has so many entries after its first, and its pieces.
    #[inline]
    fn tail(&self, entries_left: usize) -> Option<(&KnownTail, &[Piece])> {
        let tail = self.tails.get(entries_left)?;
        let from = entries_left.checked_sub(1).map_or(0, |shorter| self.tails[shorter].pieces_end);
        Some((tail, &self.tail_pieces[from as usize..tail.pieces_end as usize]))
    }

    /// A departure from the entry that is later than this cannot finish the route.
    #[inline]
    fn latest_departure(&self, relaxed: Relaxed, entry: usize) -> f64 {
        let Some(&travel) = self.relaxation.legs.get(entry) else { return f64::INFINITY };
        relaxed.latest_departure(travel, self.relaxation.tail_from(entry + 1))
    }

    /// Keeps the heads and tails that the change has left alone, as far as they know all that the new route needs.
    fn keep_ends(&mut self, relaxed: Relaxed, change: &RouteChange<Self>) {
        change.keep_head(&mut self.heads, |source| &source.heads);
        let is_enough = |&entry: &usize| self.heads[entry].known_until >= self.latest_departure(relaxed, entry);
        self.heads.truncate((0..self.heads.len()).take_while(is_enough).count());
        let known = &change.source.unwrap_or(self).tails;
        let earliest = self.relaxation.heads.iter().rev().map(|head| head.timing.finish);
        let kept =
            known.iter().zip(earliest).take(change.tail).take_while(|(tail, time)| tail.known_from <= *time).count();
        let head_pieces = self.heads.last().map_or(0, |head| head.pieces_end as usize);
        let tail_pieces = known[..kept].last().map_or(0, |tail| tail.pieces_end as usize);
        if let Some(source) = change.source {
            source.tails[..kept].clone_into(&mut self.tails);
            source.head_pieces[..head_pieces].clone_into(&mut self.head_pieces);
            source.tail_pieces[..tail_pieces].clone_into(&mut self.tail_pieces);
        }
        self.tails.truncate(kept);
        self.head_pieces.truncate(head_pieces);
        self.tail_pieces.truncate(tail_pieces);
    }

    /// The relaxation's head, with the best case of the pieces in place of its own times.
    #[inline]
    fn tight_head(&self, entry: usize) -> Head {
        let KnownHead { timing, late_cost, .. } = self.heads[entry];
        Head { timing, late_cost, ..self.relaxation.heads[entry] }
    }

    /// The time that a cut leaves to spare.
    fn margin(&self) -> f64 {
        SPARE_LEGS * self.relaxation.heads[self.relaxation.legs.len()].driving / self.relaxation.legs.len() as f64
    }

    fn extend_heads(&mut self, relaxed: Relaxed, route: &Route, walk: &mut Walk) {
        let Relaxed { model, driver, .. } = relaxed;
        let path = route.path();
        if self.heads.is_empty() {
            walk.start(&model.start_entry(path[0], 0.0), driver.minds_start());
            self.push_head(relaxed, walk.pieces(), f64::INFINITY, 0.0);
        } else {
            walk.buffers.pieces.extend_from_slice(self.head_pieces(self.heads.len() - 1));
        }
        for index in self.heads.len()..path.len() {
            let (entry, before) = (model.entry_of(driver, route, index), self.heads[index - 1]);
            walk.advance(&relaxed.timed_leg(path[index - 1], route.leg(index - 1), path[index]), &entry);
            let unknown_from = before.known_until + self.relaxation.legs[index - 1];
            let mut known_until =
                if unknown_from >= entry.visit.relaxed.close { f64::INFINITY } else { unknown_from + entry.work };
            if walk.pieces().len() > MANY_PIECES {
                known_until = smaller(known_until, self.latest_departure(relaxed, index) + self.margin());
                walk.cut_at(known_until);
            }
            self.push_head(relaxed, walk.pieces(), known_until, before.work + entry.work);
        }
    }

    #[inline]
    fn push_head(&mut self, relaxed: Relaxed, pieces: &[Piece], known_until: f64, work: f64) {
        self.head_pieces.extend_from_slice(pieces);
        let (timing, late_cost) = best_case(pieces);
        let with_breaks = |piece: &Piece| piece.best_case().busy + relaxed.driver.least_pauses(piece.breaks_taken, 0.0);
        let with_all_breaks = match relaxed.driver.breaks[..] {
            [] => timing.busy,
            _ => pieces.iter().map(with_breaks).fold(f64::INFINITY, smaller),
        };
        let pieces_end = self.head_pieces.len() as u32;
        self.heads.push(KnownHead { pieces_end, known_until, timing, late_cost, with_all_breaks, work });
    }

    /// Works backwards from the last tail that is known. It stops at one that has a choice of windows, or no deadline.
    fn extend_tails(&mut self, relaxed: Relaxed, route: &Route, walk: &mut Walk) {
        let Relaxed { model, driver, .. } = relaxed;
        let path = route.path();
        if self.tails.is_empty() {
            let timing = Timing { busy: 0.0, finish: 0.0, latest: f64::INFINITY };
            self.tails.push(KnownTail { pieces_end: 0, known_from: 0.0, timing, late_cost: 0.0, work: 0.0 });
        }
        for index in (1..path.len() - self.tails.len()).rev() {
            let entry = model.entry_of(driver, route, index + 1);
            let latest = self.latest_departure(relaxed, index);
            if exceeds(latest, lenient(lenient(model.horizon)))
                || entry.visit.is_soft() && !entry.visit.has_one_window()
            {
                return;
            }
            let Some((&next, next_pieces)) = self.tail(self.tails.len() - 1) else { return };
            let own = &model.visits[path[index]];
            let earliest = larger(driver.shifts[0].open, own.relaxed.open + own.least_work);
            let cut = self.relaxation.heads[index].timing.finish - self.margin();
            let mut known_from = if next_pieces.len() > MANY_PIECES && cut > earliest { cut } else { 0.0 };

            let [first, last] = [larger(earliest, known_from), latest].map(State::starting);
            let breaks_taken = driver.breaks.len() as u8;
            walk.buffers.pieces.clear();
            walk.buffers.pieces.extend((first.start <= lenient(latest)).then_some(Piece {
                first,
                last: if latest < first.start { first } else { last },
                shift_end: f64::INFINITY,
                missed_by: 0.0,
                step: 0,
                breaks_taken,
            }));
            walk.drive_and_serve(&relaxed.timed_leg(path[index], route.leg(index), path[index + 1]), &entry);
            if walk.pieces().first().is_some_and(|piece| piece.first.clock < next.known_from) {
                walk.each(|walk, piece| walk.buffers.pieces.extend(piece.split_at(next.known_from).1));
                known_from = walk.pieces().first().map_or(f64::INFINITY, |piece| piece.first.start);
            }
            if self.tails.len() > 1 {
                follow(walk, next_pieces);
            }
            walk.buffers
                .pieces
                .dedup_by(|later, earlier| later.first.clock == later.last.clock && merge(earlier, later));
            self.tail_pieces.extend_from_slice(walk.pieces());
            let (timing, late_cost) = best_case(walk.pieces());
            let pieces_end = self.tail_pieces.len() as u32;
            self.tails.push(KnownTail { pieces_end, known_from, timing, late_cost, work: next.work + entry.work });
        }
    }
}

/// The least duration, the earliest end and the latest start of any of the pieces, and the least cost of lateness.
#[inline]
fn best_case(pieces: &[Piece]) -> (Timing, f64) {
    let mut timing = Timing { busy: f64::MAX, finish: f64::MAX, latest: f64::MIN };
    let mut late_cost = f64::INFINITY;
    for piece in pieces {
        timing.busy = smaller(timing.busy, piece.best_case().busy);
        timing.finish = smaller(timing.finish, piece.first.clock);
        timing.latest = larger(timing.latest, lenient(piece.last.start));
        late_cost = smaller(late_cost, piece.first.late_cost);
    }
    (timing, late_cost)
}

/// Carries the walk's pieces on to the route's end, by the pieces of a tail that knows all their clocks.
#[inline]
fn follow(walk: &mut Walk, tail: &[Piece]) {
    walk.each(|walk, mut piece| {
        let first = tail.partition_point(|part| lenient(part.last.start) < piece.first.clock);
        for part in &tail[first..] {
            let (now, later) = piece.split_at(part.last.start);
            walk.buffers.pieces.extend(now.map(|now| {
                now.map(|state| {
                    let end = part.at(state.clock);
                    state.clock = end.clock;
                    state.late_cost += end.late_cost;
                })
            }));
            piece = if let Some(later) = later { later } else { return };
        }
    });
}

fn verdict(relaxed: Relaxed, route: &Route, ends: &[Piece], work: f64) -> Verdict {
    match best(relaxed.driver, ends) {
        Some(best) => whole::verdict(route.problem(), relaxed.driver, &best.end(work)),
        None => Verdict::refused(String::new),
    }
}

/// Drops the pieces that cannot finish in time or under the limit, by a tail that is so much travel away.
#[inline]
fn drop_hopeless(walk: &mut Walk, relaxed: Relaxed, travel: f64, tail: &Tail, limit: f64) {
    let Relaxed { model, driver, .. } = relaxed;
    walk.cut_at(relaxed.latest_departure(travel, tail));
    if limit < f64::INFINITY {
        walk.buffers.pieces.retain(|piece| {
            let timing = piece.best_case();
            let pauses = driver.least_pauses(piece.breaks_taken, travel + tail.driving);
            tail.least_cost(&driver.limits, timing.after(travel), piece.first.late_cost, pauses, model.least_late_cost)
                < limit
        });
    }
}

impl Incremental for TimedLegs {
    type Cache = Cache;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge())
    }

    fn update(&self, cache: &mut Cache, change: &RouteChange<Cache>) -> Verdict {
        let (route, relaxed) = (change.route, Relaxed::new(&self.0, change.route.vehicle()));
        let driver = relaxed.driver;
        cache.relaxation.update(relaxed, change, |cache| &cache.relaxation);
        cache.keep_ends(relaxed, change);
        Walk::with(&self.0, driver, Purpose::Cost, |walk| {
            cache.extend_heads(relaxed, route, walk);
            // With one start a walk is as quick as a composition, and a tail does not count driving.
            if driver.limits.is_timed && !driver.counts_driving() {
                cache.extend_tails(relaxed, route, walk);
            }
        });
        let end = route.path().len() - 1;
        let verdict = verdict(relaxed, route, cache.head_pieces(end), cache.heads[end].work);
        // Bounds that can use the tails' pieces are close. For the others, a place in mid-route stands for all.
        let is_loose = cache.tails.len() < end || !driver.breaks.is_empty();
        let middle = end / 2;
        let least = || {
            let (known, tail) = (&cache.heads[middle], cache.relaxation.tail_from(middle + 1));
            let (arrived, pauses) =
                (known.timing.after(cache.relaxation.legs[middle]), known.with_all_breaks - known.timing.busy);
            let work = driver.limits.service_cost * (known.work + tail.work());
            work + tail.least_cost(&driver.limits, arrived, known.late_cost, pauses, self.0.least_late_cost)
        };
        cache.shortfall = if is_loose { shortfall(route, verdict, least) } else { 0.0 };
        verdict
    }

    #[inline]
    fn usual_shortfall(&self, cache: &Cache) -> f64 {
        cache.shortfall
    }

    #[inline(always)]
    fn least_cost(&self, cache: &Cache, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        let (relaxed, path) = (Relaxed::new(&self.0, route.vehicle()), route.path());
        let limits = &relaxed.driver.limits;
        let entry = relaxed.entry(stop, false);
        let (visit, least_rate) = (entry.visit.relaxed_visit(), self.0.least_late_cost);
        move |place, leg_in, leg_out, limit| {
            let (known, tail) = (&cache.heads[place], cache.relaxation.tail_from(place + 1));
            let travel_in = relaxed.travel(path[place], leg_in, stop);
            let travel_out = relaxed.travel(stop, leg_out, path[place + 1]);
            let latest =
                smaller(visit.window.close, relaxed.latest_departure(travel_out, tail) - entry.work) - travel_in;
            if known.known_until < latest {
                return relaxed.least_cost(
                    &cache.relaxation.heads[place].then(visit, travel_in, entry.work),
                    travel_out,
                    tail,
                );
            }
            if known.late_cost == f64::INFINITY {
                return f64::INFINITY;
            }
            let head = cache.tight_head(place).then(visit, travel_in, entry.work);
            let arrived = head.timing.after(travel_out);
            let pauses = known.with_all_breaks - known.timing.busy;
            let work = limits.service_cost * (known.work + entry.work + tail.work());
            let least = work + tail.least_cost(limits, arrived, head.late_cost, pauses, least_rate);
            let Some(known_tail) = cache.tails.get(path.len() - 2 - place).filter(|_| least < limit) else {
                return least;
            };
            let next = relaxed.entry(path[place + 1], place + 2 == path.len());
            let head = head.then(next.visit.relaxed_visit(), travel_out, next.work);
            if head.timing.finish < known_tail.known_from {
                return least;
            } else if head.timing.finish > known_tail.timing.latest {
                return f64::INFINITY;
            }
            let duration = head.timing.then(known_tail.timing).duration();
            larger(least, work + head.late_cost + known_tail.late_cost + limits.wages.of(duration))
        }
    }

    fn judge_splice(&self, splice: &Splice<Cache>, limit: f64) -> Verdict {
        let (head, tail) = (&splice.head, &splice.tail);
        let (model, relaxed) = (&*self.0, Relaxed::new(&self.0, head.route.vehicle()));
        let driver = relaxed.driver;
        let (travel, rest) = relaxed.rest_of(splice, &tail.cache.relaxation);
        if relaxed.least_cost(&head.cache.relaxation.heads[head.entry], travel, &rest) >= limit {
            return Verdict::refused(String::new);
        }
        let known = &head.cache.heads[head.entry];
        if known.known_until < relaxed.latest_departure(travel, &rest) {
            return judge_from_start(model, splice, limit);
        }
        Walk::with(model, driver, Purpose::Cost, |walk| {
            walk.buffers.pieces.extend_from_slice(head.cache.head_pieces(head.entry));
            drop_hopeless(walk, relaxed, travel, &rest, limit);
            let path = tail.route.path();
            let mut work = known.work;
            let mut before = head.route.path()[head.entry];
            let mut advance = |walk: &mut Walk, leg: Leg, stop, is_end| {
                let entry = model.entry(driver, before, leg.duration, stop, is_end);
                walk.advance(&relaxed.timed_leg(before, leg, stop), &entry);
                before = stop;
                work += entry.work;
                work
            };
            splice.middle.iter().for_each(|step| _ = advance(walk, step.leg, step.stop, false));
            let mut leg = splice.exit;
            let mut index = tail.entry;
            loop {
                let entries_left = path.len() - 1 - index;
                let work = advance(walk, leg, path[index], entries_left == 0);
                if entries_left == 0 || walk.pieces().is_empty() {
                    return verdict(relaxed, head.route, walk.pieces(), work);
                }
                if let Some((known, pieces)) = tail.cache.tail(entries_left) {
                    let is_known = |piece: &Piece| {
                        usize::from(piece.breaks_taken) == driver.breaks.len() && piece.first.clock >= known.known_from
                    };
                    if walk.pieces().iter().all(is_known) {
                        follow(walk, pieces);
                        return verdict(relaxed, head.route, walk.pieces(), work + known.work);
                    }
                }
                let relaxation = &tail.cache.relaxation;
                drop_hopeless(walk, relaxed, relaxation.legs[index], relaxation.tail_from(index + 1), limit);
                leg = tail.route.leg(index);
                index += 1;
            }
        })
    }

    #[inline]
    fn narrow(&self, cache: &Cache, stop: StopId, places: Range<usize>) -> Range<usize> {
        cache.relaxation.narrow(&self.0, stop, places)
    }
}
