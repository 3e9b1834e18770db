//! Taillard's CROSS exchange: two routes trade stretches, of which one may be empty.

use myrmex_plugin_api::*;

/// How many of a stop's neighbours may become its next stop.
const NEIGHBOURS: usize = 12;
/// The longest stretch that is traded, apart from a route's whole tail.
const STRETCH: usize = 3;

/// Makes the first exchange that it finds cheaper, until there is none.
pub fn shorten(arena: &Arena, bench: &mut Bench, slots: &mut [Slot], is_over: &dyn Fn() -> bool) {
    let mut spots: PerStop<(usize, usize)> = arena.problem().stops().map(|_| (0, 0)).collect();
    let mut paths = vec![Vec::new(); slots.len()];
    let mut stale: Vec<_> = (0..slots.len()).collect();
    let mut waiting = Vec::new();
    let mut is_waiting: PerStop<bool> = arena.problem().stops().map(|_| false).collect();
    loop {
        for route in stale.drain(..) {
            paths[route] = bench.route(slots[route]).path.to_vec();
            for (entry, &stop) in paths[route].iter().enumerate().filter(|&(_, &stop)| !arena.problem().is_depot(stop))
            {
                spots[stop] = (route, entry);
                waiting.extend((!std::mem::replace(&mut is_waiting[stop], true)).then_some(stop));
            }
        }
        let Some(stop) = waiting.pop().filter(|_| waiting.len() % 64 != 0 || !is_over()) else { return };
        is_waiting[stop] = false;
        let mut search = Search { arena, bench, slots, paths: &paths, vehicle: arena.kinds()[0].vehicle };
        let mut others = arena.neighbours(stop).iter().take(NEIGHBOURS).map(|&other| spots[other]);
        if let Some((other, _)) = others.find(|&there| search.link(spots[stop], there)) {
            stale.extend([spots[stop].0, other]);
        }
    }
}

struct Search<'a, 'b> {
    arena: &'a Arena<'a>,
    bench: &'a mut Bench<'b>,
    slots: &'a mut [Slot],
    paths: &'a [Vec<StopId>],
    vehicle: VehicleId,
}

impl Search<'_, '_> {
    /// Tries the exchanges that make entry `j` of route `b` follow entry `i` of route `a`.
    fn link(&mut self, (a, i): (usize, usize), (b, j): (usize, usize)) -> bool {
        let (ours, theirs, arena, vehicle) = (&self.paths[a], &self.paths[b], self.arena, self.vehicle);
        let (cost, end_a, end_b) = (|from, to| arena.cost(vehicle, from, to), ours.len() - 1, theirs.len() - 1);
        let opened = cost(ours[i], theirs[j]) - cost(ours[i], ours[i + 1]) - cost(theirs[j - 1], theirs[j]);
        let lengths = |least, most: usize| (least..=most.min(STRETCH)).chain((most > STRETCH).then_some(most));
        for taken in lengths(1, end_b - j).map(|len| j..j + len) {
            if a == b && (j - 1..taken.end).contains(&i) {
                continue;
            }
            let (last, after) = (theirs[taken.end - 1], theirs[taken.end]);
            for given in lengths(0, if a == b { 0 } else { end_a - i - 1 }).map(|len| i + 1..i + 1 + len) {
                let closed = match (ours[given.start], ours[given.end - 1]) {
                    _ if given.is_empty() => cost(theirs[j - 1], after),
                    (first, end) => cost(theirs[j - 1], first) + cost(end, after) - cost(end, ours[given.end]),
                };
                if opened + closed + cost(last, ours[given.end]) - cost(last, after) >= 0.0 {
                    continue;
                }
                let (of_a, of_b) =
                    (|entries| Piece::of(self.slots[a], entries), |entries| Piece::of(self.slots[b], entries));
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

    /// Lays the routes anew, if the stack allows them and they are cheaper with the plugins' costs too.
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
