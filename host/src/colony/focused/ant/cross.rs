//! An ant's first move: it follows a trail to a neighbour, and makes that one the next stop.

use super::Ant;
use crate::colony::focused::trails::Trails;
use crate::colony::focused::working::{NOWHERE, RouteId};
use crate::problem::{StopId, VehicleId};
use crate::stack::Piece::{self, Forward, Reversed};

/// How many neighbours the factors are asked about.
const WEIGHED: usize = 6;
/// The share of ants that give a route another vehicle, where vehicles differ.
const REFIT: f64 = 0.08;
/// The share of crossings that split a route, where a rule cares about order: such routes merge but seldom part.
const SPLITTERS: f64 = 0.15;
/// The longest stretch that is split off from the middle of a route.
const SPLIT_STRETCH: usize = 10;
/// A kind of crossing that is kept once in so many tries is always tried.
const PROMISING: f64 = 1000.0;
/// The share of ants that cross.
const CROSSERS: f64 = 0.8;
/// The share of crossings that swap tails or reverse, and do not move a stretch.
const TAILS: f64 = 0.6;
/// How many of the nearest neighbours an ant draws from.
const REACH: f64 = 20.0;
/// The share of crossings that look for a trail first, and go by nearness only if they find none.
const FOLLOWERS: f64 = 0.8;
/// The share of stretches that are moved and not traded, where a rule cares about order and few trades are allowed.
const GIFTS: f64 = 0.7;
/// The chance that a stretch runs on for one more stop.
const RUN_ON: f64 = 0.75;

#[derive(Clone, Copy)]
enum Crossing {
    Tails,
    ReversedTails,
    Stretches,
    Reversal,
    Shift,
    Split,
}

/// How each kind of crossing has fared. Under rules that order the stops, some never survive.
#[derive(Default)]
pub struct Record {
    tried: [u32; 6],
    kept: [u32; 6],
    pending: Option<Crossing>,
}

impl Record {
    /// Notes whether the colony kept what the ant made.
    #[inline]
    pub fn close(&mut self, kept: bool) {
        const MEMORY: u32 = 1 << 14;
        if let Some(kind) = self.pending.take().map(|kind| kind as usize) {
            self.tried[kind] += 1;
            self.kept[kind] += u32::from(kept);
            if self.tried[kind] == MEMORY {
                (self.tried[kind], self.kept[kind]) = (MEMORY / 2, self.kept[kind] / 2);
            }
        }
    }

    /// The chance with which to go through with a crossing of this kind.
    #[inline]
    fn promise(&self, kind: Crossing) -> f64 {
        let rate = f64::from(self.kept[kind as usize] + 1) / f64::from(self.tried[kind as usize] + 1);
        (rate * PROMISING).max(0.1)
    }
}

/// A stop's route, and its index in that one's path.
type At = (RouteId, usize);

impl Ant<'_> {
    pub fn follow_trail(&mut self, trails: &Trails, start: StopId) {
        let Some(here) = self.free_spot(start) else { return };
        if self.ground.stack.fleet.kinds.len() > 1 && self.rng.chance(REFIT) {
            return self.refit(start, here);
        }

        if self.ground.neighbours.count == 0 || !self.rng.chance(CROSSERS) {
            return;
        }
        let next = self.choose_neighbour(trails, start, here);
        let Some(there) = self.free_spot(next) else { return };
        // The factors judged this direction. Without them, either stop may be the one that leads.
        let (here, there) = if self.factors.is_none() && self.rng.chance(0.5) { (there, here) } else { (here, there) };
        let is_symmetric = self.plan.stored(here.0).data.travel.symmetric;
        let kind = match (here.0 == there.0, self.rng.chance(TAILS)) {
            _ if self.ground.may_depend_on_order && self.rng.chance(SPLITTERS) => Crossing::Split,
            (true, _) if here.1.abs_diff(there.1) == 1 => return,
            (true, true) => Crossing::Reversal,
            (true, false) => Crossing::Shift,
            (false, true) if is_symmetric && self.rng.chance(0.5) => Crossing::ReversedTails,
            (false, true) => Crossing::Tails,
            (false, false) => Crossing::Stretches,
        };
        if !self.rng.chance(self.crossings.promise(kind)) {
            return;
        }
        self.crossings.pending = Some(kind);
        match kind {
            Crossing::Tails => self.swap_tails(here, there),
            Crossing::ReversedTails => self.swap_reversed_tails(here, there),
            Crossing::Stretches => self.swap_stretches(here, there),
            Crossing::Reversal => self.reverse(here, there.1),
            Crossing::Shift => self.shift(here, there.1),
            Crossing::Split => self.split(here),
        }
    }

    /// Where the stop is, if it is served and may be moved.
    #[inline]
    fn free_spot(&self, stop: StopId) -> Option<At> {
        let spot = self.plan.spots[stop.index()];
        let (route, entry) = (spot.route as usize, spot.entry as usize);
        (spot.route != NOWHERE && entry >= self.plan.first_free(route)).then_some((route, entry))
    }

    /// Draws a neighbour by trail or nearness; with factors, draws several and lets those decide.
    fn choose_neighbour(&mut self, trails: &Trails, start: StopId, (route, entry): At) -> StopId {
        if self.factors.is_none() {
            return self.draw_neighbour(trails, start, (route, entry));
        }
        let candidates: [StopId; WEIGHED] = std::array::from_fn(|_| self.draw_neighbour(trails, start, (route, entry)));
        let head = self.plan.store.draft(self.plan.vehicle(route), &[Forward(self.plan.slot(route), 1..entry + 1)]);
        // Adding Gumbel noise to logarithms and taking the largest draws in proportion to the weights.
        let mut keys = candidates.map(|_| -(-self.rng.unit().ln()).ln());
        if let Some(factors) = &mut self.factors {
            factors.add_logarithms(&self.plan.store[head].data, &candidates, &mut keys);
        }
        self.plan.store.release(head);
        candidates[(1..WEIGHED).fold(0, |best, index| if keys[index] > keys[best] { index } else { best })]
    }

    #[inline]
    fn draw_neighbour(&mut self, trails: &Trails, start: StopId, (route, entry): At) -> StopId {
        const TRIES: usize = 4;
        let (path, neighbours) = (self.plan.path(route), self.ground.neighbours.of(start));
        let beside = [path[entry - 1], path[entry + 1]];
        if self.rng.chance(self.ground.alpha * FOLLOWERS)
            && let Some(end) = trails.draw(start, beside, &mut self.rng)
        {
            return end;
        }
        let reach = (neighbours.len() as f64).min(REACH);
        let mut drawn = neighbours[0];
        for _ in 0..TRIES {
            drawn = neighbours[(self.rng.unit() * self.rng.unit() * reach) as usize];
            if !beside.contains(&drawn) {
                break;
            }
        }
        drawn
    }

    /// The length of a stretch that starts at this entry and stops short of `end`.
    fn stretch(&mut self, entry: usize, end: usize) -> usize {
        let mut len = usize::from(entry < end);
        while entry + len < end && self.rng.chance(RUN_ON) {
            len += 1;
        }
        len
    }

    #[inline]
    fn end(&self, route: RouteId) -> usize {
        self.plan.path(route).len() - 1
    }

    /// Lays two routes anew. The stack is asked about them once their strings are lifted.
    #[inline]
    fn relay(&mut self, routes: [(RouteId, &[Piece]); 2]) {
        let slots = routes.map(|(route, pieces)| (route, self.plan.store.draft(self.plan.vehicle(route), pieces)));
        slots.into_iter().for_each(|(route, slot)| self.plan.replace(route, slot));
    }

    fn swap_tails(&mut self, (a, i): At, (b, j): At) {
        let (from_a, from_b) = (self.plan.slot(a), self.plan.slot(b));
        self.relay([
            (a, &[Forward(from_a, 1..i + 1), Forward(from_b, j..self.end(b))]),
            (b, &[Forward(from_b, 1..j), Forward(from_a, i + 1..self.end(a))]),
        ]);
        self.junctions.extend([(a, i), (b, j - 1)]);
    }

    fn swap_reversed_tails(&mut self, (a, i): At, (b, j): At) {
        let (from_a, from_b, end_a, end_b) = (self.plan.slot(a), self.plan.slot(b), self.end(a), self.end(b));
        if self.plan.first_free(a) + self.plan.first_free(b) > 2 {
            return;
        }
        // The two stops end the heads that are joined, or else they start the tails.
        let (i, j) = if self.rng.chance(0.5) { (i, j) } else { (i - 1, j - 1) };
        self.relay([
            (a, &[Forward(from_a, 1..i + 1), Reversed(from_b, 1..j + 1)]),
            (b, &[Reversed(from_a, i + 1..end_a), Forward(from_b, j + 1..end_b)]),
        ]);
        self.junctions.extend([(a, i), (b, end_a - i - 1)]);
    }

    fn swap_stretches(&mut self, (a, i): At, (b, j): At) {
        let (from_a, from_b, end_a, end_b) = (self.plan.slot(a), self.plan.slot(b), self.end(a), self.end(b));
        let is_gift = self.ground.may_depend_on_order && self.rng.chance(GIFTS);
        let (out, taken) = (if is_gift { 0 } else { self.stretch(i + 1, end_a) }, self.stretch(j, end_b));
        self.relay([
            (a, &[Forward(from_a, 1..i + 1), Forward(from_b, j..j + taken), Forward(from_a, i + 1 + out..end_a)]),
            (b, &[Forward(from_b, 1..j), Forward(from_a, i + 1..i + 1 + out), Forward(from_b, j + taken..end_b)]),
        ]);
        let far_b = if self.rng.chance(0.5) { j - 1 } else { j - 1 + out };
        self.junctions.extend([(a, i + taken), (b, far_b)]);
    }

    fn reverse(&mut self, (route, i): At, j: usize) {
        let (from, to) = if i < j { (i + 1, j + 1) } else { (j, i) };
        let slot = self.plan.slot(route);
        self.redraft(
            route,
            self.plan.vehicle(route),
            &[Forward(slot, 1..from), Reversed(slot, from..to), Forward(slot, to..self.end(route))],
        );
        self.junctions.push((route, if i < j { to - 1 } else { from - 1 }));
    }

    fn shift(&mut self, (route, i): At, j: usize) {
        let (slot, end) = (self.plan.slot(route), self.end(route));
        let len = self.stretch(j, if j < i { i } else { end });
        // Two stretches that lie side by side trade places.
        let (from, middle, to) = if j < i { (j, j + len, i + 1) } else { (i + 1, j, j + len) };
        let pieces = [1..from, middle..to, from..middle, to..end].map(|entries| Forward(slot, entries));
        self.redraft(route, self.plan.vehicle(route), &pieces);
        self.junctions.push((route, if j < i { to - 1 } else { from + len - 1 }));
    }

    /// Gives the route's tail, or a short stretch, to a spare vehicle of its kind.
    fn split(&mut self, (route, from): At) {
        let (slot, end, vehicle) = (self.plan.slot(route), self.end(route), self.plan.vehicle(route));
        let to = if self.rng.chance(0.5) { end } else { from + 1 + self.rng.below((end - from).min(SPLIT_STRETCH)) };
        let is_spare = self.plan.spare[self.ground.stack.fleet.kind_of(vehicle)] > 0;
        if is_spare && self.may_open_route() && (from, to) != (1, end) {
            let new = self.plan.store.draft(vehicle, &[Forward(slot, from..to)]);
            self.redraft(route, vehicle, &[Forward(slot, 1..from), Forward(slot, to..end)]);
            self.junctions.extend([(route, from - 1), (self.plan.open(new), 0)]);
        }
    }

    fn redraft(&mut self, route: RouteId, vehicle: VehicleId, pieces: &[Piece]) {
        let slot = self.plan.store.draft(vehicle, pieces);
        self.plan.replace(route, slot);
    }

    /// Gives the route a spare vehicle of another kind, or trades with a neighbour's route.
    fn refit(&mut self, start: StopId, (route, entry): At) {
        let (kinds, own) = (&self.ground.stack.fleet.kinds, self.plan.vehicle(route));
        let kind = self.rng.below(kinds.len());
        let (vehicle, whole) =
            (kinds[kind].vehicle, |ant: &Self, route| [Forward(ant.plan.slot(route), 1..ant.end(route))]);
        if vehicle == own || self.plan.first_free(route) > 1 {
            return;
        }
        if self.plan.spare[kind] == 0 || self.rng.chance(0.3) {
            let is_partner = |&(other, _): &At| self.plan.vehicle(other) == vehicle && self.plan.first_free(other) == 1;
            let near =
                self.ground.neighbours.of(start).iter().filter_map(|&other| self.free_spot(other)).find(is_partner);
            let skipped = self.rng.below(self.plan.routes.len());
            let any = || self.plan.used().skip_while(|&other| other < skipped).map(|other| (other, 1)).find(is_partner);
            let Some(partner) = near.filter(|_| skipped.is_multiple_of(2)).or_else(any) else { return };
            self.redraft(partner.0, own, &whole(self, partner.0));
            self.junctions.push(partner);
        }
        self.redraft(route, vehicle, &whole(self, route));
        self.junctions.push((route, entry));
    }
}
