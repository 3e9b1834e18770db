//! Local search by CROSS-exchange (Taillard, Badeau, Gendreau, Guertin and Potvin, 1997): two routes swap segments.
//!
//! With an empty segment the move is Or-opt, which is also tried within one route. With both tails it is 2-opt*.

use myrmex_plugin_api::*;

/// How many of a stop's nearest neighbours are tried as its successor.
const NEIGHBOURS: usize = 12;
/// The longest segment that is moved, apart from a route's whole tail.
const MAX_SEGMENT: usize = 3;
/// Trying one stop is quick, so the clock is read only about once for this many.
const STOPS_PER_CLOCK_CHECK: usize = 64;

/// Where a stop is: the index of its route, and its index in that route's path.
#[derive(Clone, Copy, Default)]
struct Position {
    route: usize,
    entry: usize,
}

/// Makes the first improving exchange that it finds, again and again. A stop is tried anew when its route changes.
pub fn local_search(arena: &Arena, bench: &mut Bench, slots: &mut [Slot], is_over: &dyn Fn() -> bool) {
    let problem = arena.problem();
    let mut positions: PerStop<Position> = problem.stops().map(|_| Position::default()).collect();
    let mut paths = vec![Vec::new(); slots.len()];
    let mut changed_routes: Vec<_> = (0..slots.len()).collect();
    let mut active = Vec::new();
    let mut is_active: PerStop<bool> = problem.stops().map(|_| false).collect();
    loop {
        for route in changed_routes.drain(..) {
            paths[route] = bench.route(slots[route]).path.to_vec();
            for (entry, &stop) in paths[route].iter().enumerate().filter(|&(_, &stop)| !problem.is_depot(stop)) {
                positions[stop] = Position { route, entry };
                if !is_active[stop] {
                    is_active[stop] = true;
                    active.push(stop);
                }
            }
        }
        let Some(stop) = active.pop() else { return };
        if active.len().is_multiple_of(STOPS_PER_CLOCK_CHECK) && is_over() {
            return;
        }
        is_active[stop] = false;
        let mut cross = CrossExchange { arena, bench, slots, paths: &paths, vehicle: arena.kinds()[0].vehicle };
        for &other in arena.neighbours(stop).iter().take(NEIGHBOURS) {
            if cross.try_link(positions[stop], positions[other]) {
                changed_routes.extend([positions[stop].route, positions[other].route]);
                break;
            }
        }
    }
}

/// The lengths to try for a segment that can have `least` to `most` stops: the short ones, and the whole tail.
fn segment_lengths(least: usize, most: usize) -> impl Iterator<Item = usize> {
    (least..=most.min(MAX_SEGMENT)).chain((most > MAX_SEGMENT).then_some(most))
}

struct CrossExchange<'a, 'b> {
    arena: &'a Arena<'a>,
    bench: &'a mut Bench<'b>,
    slots: &'a mut [Slot],
    paths: &'a [Vec<StopId>],
    vehicle: VehicleId,
}

impl CrossExchange<'_, '_> {
    /// Makes the first improving exchange that puts the stop at `to` directly after the one at `from`, and returns
    /// whether there was one. The route of `from` receives the segment `taken`, and gives up the segment `given`.
    fn try_link(&mut self, from: Position, to: Position) -> bool {
        let Position { route: a, entry: i } = from;
        let Position { route: b, entry: j } = to;
        let (ours, theirs) = (&self.paths[a], &self.paths[b]);
        let (end_a, end_b) = (ours.len() - 1, theirs.len() - 1);
        let Self { arena, vehicle, .. } = *self;
        let cost = |from, to| arena.cost(vehicle, from, to);
        // `opened` is the part of the change in travel cost that does not depend on the segments' lengths.
        let opened = cost(ours[i], theirs[j]) - cost(ours[i], ours[i + 1]) - cost(theirs[j - 1], theirs[j]);
        for taken in segment_lengths(1, end_b - j).map(|len| j..j + len) {
            if a == b && (j - 1..taken.end).contains(&i) {
                continue;
            }
            let (last, after) = (theirs[taken.end - 1], theirs[taken.end]);
            for given in segment_lengths(0, if a == b { 0 } else { end_a - i - 1 }).map(|len| i + 1..i + 1 + len) {
                let closed = match (ours[given.start], ours[given.end - 1]) {
                    _ if given.is_empty() => cost(theirs[j - 1], after),
                    (first, end) => cost(theirs[j - 1], first) + cost(end, after) - cost(end, ours[given.end]),
                };
                if opened + closed + cost(last, ours[given.end]) - cost(last, after) >= 0.0 {
                    continue;
                }
                let of_a = |entries| Piece::of(self.slots[a], entries);
                let of_b = |entries| Piece::of(self.slots[b], entries);
                let is_made = if a != b {
                    let first = [of_a(1..i + 1), of_b(taken.clone()), of_a(given.end..end_a)];
                    self.exchange(&[(a, &first), (b, &[of_b(1..j), of_a(given), of_b(taken.end..end_b)])])
                } else if j < i {
                    self.exchange(&[(a, &[1..j, taken.end..i + 1, taken.clone(), i + 1..end_a].map(of_a))])
                } else {
                    self.exchange(&[(a, &[1..i + 1, taken.clone(), i + 1..j, taken.end..end_a].map(of_a))])
                };
                if is_made {
                    return true;
                }
            }
        }
        false
    }

    /// Replaces the routes if the stack allows the new ones, and they are still cheaper with the plugins' costs.
    /// Returns whether it did.
    fn exchange(&mut self, routes: &[(usize, &[Piece])]) -> bool {
        if !routes.iter().all(|(_, pieces)| self.bench.allows(self.vehicle, pieces)) {
            return false;
        }
        let mut built: Vec<_> =
            routes.iter().map(|&(route, pieces)| (route, self.bench.build(self.vehicle, pieces))).collect();
        let cost = |slot| self.bench.route(slot).cost;
        let (old, new) = built
            .iter()
            .fold((0.0, 0.0), |(old, new), &(route, slot)| (old + cost(self.slots[route]), new + cost(slot)));
        let is_cheaper = exceeds(old, new);
        for (route, slot) in &mut built {
            if is_cheaper {
                std::mem::swap(&mut self.slots[*route], slot);
            }
            self.bench.release(*slot);
        }
        is_cheaper
    }
}
