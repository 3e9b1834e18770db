//! Finds a whole route's best start without walking all of them.
//!
//! A route with wide windows has hundreds of pieces, but most have lost more time in traffic than the best start does
//! in all. So the walk drops each piece whose lower bound is over a limit. The limit begins just over the bound on the
//! whole route, and rises until a start gets through.

use std::cell::RefCell;

use myrmex_plugin_api::*;

use super::piece::Piece;
use super::walk::Walk;
use super::whole::{Best, best, verdict};
use crate::model::Wages;
use crate::timing::{Timing, Window};
use crate::whole::Day;

/// The first limit is this share over the route's lower bound.
const FIRST_MARGIN: f64 = 0.01;
/// Each further margin is this many times the one before.
const GROWTH: f64 = 3.0;
/// After so many limits, the walk does without one.
const MAX_LIMITS: usize = 5;

/// The rest of a route after a departure from one of its entries, with each leg at its least duration.
#[derive(Clone, Copy)]
struct Rest {
    timing: Timing,
    driving: f64,
}

/// Walks the whole route, and returns its best start and the time spent at its stops. If that start costs `limit` or
/// more in wages and lateness, it may return none.
pub fn best_start(day: &Day, walk: &mut Walk, limit: f64) -> Option<(Best, f64)> {
    thread_local! {
        static RESTS: RefCell<Vec<Rest>> = const { RefCell::new(Vec::new()) };
    }
    // A route that is late from its earliest start is late from any, and that takes little to find out.
    if !day.driver.counts_driving() && day.holds.is_empty() {
        let earliest = earliest_start(day, walk)?;
        let end = earliest.0.end(earliest.1);
        if day.driver.shifts.len() == 1 && exceeds(end.time, end.shift_end) {
            return Some(earliest);
        }
    }
    let limits = &day.driver.limits;
    let is_paid = limits.wages.rate > 0.0 || limits.wages.overtime_rate > 0.0;
    // Where neither time nor lateness costs anything, the shortest day is the best.
    let is_free = !is_paid && !day.route.path().iter().any(|&stop| day.model.visits[stop].is_soft());
    let wages = if is_free { Wages { rate: 1.0, ..limits.wages } } else { limits.wages };
    RESTS.with_borrow_mut(|rests| {
        let whole = fill_rests(day, rests);
        let least =
            wages.of(larger(whole.timing.duration(), whole.timing.busy + day.driver.least_pauses(0, whole.driving)));
        let limit = if is_free { f64::INFINITY } else { limit };
        let mut margin = FIRST_MARGIN * least;
        for _ in 0..if least > 0.0 && whole.timing.latest > f64::NEG_INFINITY { MAX_LIMITS } else { 0 } {
            let most = smaller(least + margin, limit);
            let (found, has_dropped) = walk_within(day, walk, rests, &wages, most);
            let is_the_best = |(best, work): &(Best, f64)| {
                let end = best.end(*work);
                verdict(day.route.problem(), day.driver, &end).is_allowed()
                    && end.late_cost + wages.of(end.duration) <= most
            };
            if !has_dropped || most == limit || found.as_ref().is_some_and(is_the_best) {
                return found;
            }
            margin *= GROWTH;
        }
        walk_within(day, walk, rests, &wages, limit).0
    })
}

/// Walks the route from the earliest start of each shift.
pub fn earliest_start(day: &Day, walk: &mut Walk) -> Option<(Best, f64)> {
    walk_route(day, walk, false, |_, _| {})
}

/// Also returns whether the limit has made it drop a piece.
fn walk_within(day: &Day, walk: &mut Walk, rests: &[Rest], wages: &Wages, limit: f64) -> (Option<(Best, f64)>, bool) {
    let mut has_dropped = false;
    let found = walk_route(day, walk, true, |walk, index| {
        let rest = &rests[rests.len() - 1 - index];
        walk.cut_at(rest.timing.latest);
        let is_promising = |piece: &Piece| {
            let whole = piece.best_case().then(rest.timing);
            let duration =
                larger(whole.duration(), whole.busy + day.driver.least_pauses(piece.breaks_taken, rest.driving));
            piece.first.late_cost + wages.of(duration - piece.last.noise()) <= limit
        };
        let before = walk.pieces().len();
        walk.buffers.pieces.retain(is_promising);
        has_dropped |= walk.pieces().len() < before;
    });
    (found, has_dropped)
}

/// `thin_out` is called after each entry but the end, with its index.
#[inline]
fn walk_route(
    day: &Day,
    walk: &mut Walk,
    may_start_later: bool,
    mut thin_out: impl FnMut(&mut Walk, usize),
) -> Option<(Best, f64)> {
    walk.buffers.trace.clear();
    walk.start(&day.entry(0), may_start_later);
    let mut work = 0.0;
    for index in 1..day.route.path().len() {
        thin_out(walk, index - 1);
        walk.pieces().first()?;
        let entry = day.entry(index);
        work += entry.work;
        if day.is_history(index) {
            walk.serve(&entry);
        } else {
            walk.advance(&day.timed_leg(index - 1), &entry);
        }
    }
    let first = if day.starts_early { first_to_end(walk.pieces()) } else { None };
    Some((best(day.driver, first.map_or(walk.pieces(), std::slice::from_ref))?, work))
}

/// The piece that ends first, of those that miss nothing and end within their shift.
fn first_to_end(pieces: &[Piece]) -> Option<&Piece> {
    let on_time = pieces.iter().filter(|piece| piece.missed_by == 0.0 && !exceeds(piece.first.clock, piece.shift_end));
    on_time.min_by(|a, b| a.first.clock.total_cmp(&b.first.clock))
}

/// Lists the rest after each entry, from the end backwards, and returns the whole route. A shift's end is not in them,
/// since a route that ends too late must still be told by how much.
fn fill_rests(day: &Day, rests: &mut Vec<Rest>) -> Rest {
    let mut rest = Rest { timing: Timing { busy: 0.0, finish: 0.0, latest: f64::INFINITY }, driving: 0.0 };
    rests.clear();
    for index in (0..day.route.path().len()).rev() {
        rests.push(rest);
        let entry = day.entry(index);
        let Window { open, close } = entry.visit.relaxed;
        let window = Window { open: larger(open, entry.release), close: smaller(close, lenient(entry.deadline)) };
        let travel = index.checked_sub(1).map_or(0.0, |before| day.least_travel(before));
        let timing = Timing::of(Window::ALWAYS, travel).then(Timing::of(window, entry.work).join(0.0, rest.timing));
        rest = Rest { timing, driving: rest.driving + travel };
    }
    rest
}
