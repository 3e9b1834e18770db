//! The places that an ant tries for a stop: those on the routes that hold its neighbours.

use super::Ant;
use crate::colony::focused::ground::Ground;
use crate::colony::focused::working::{Entry, NOWHERE, RouteId, Spot};
use crate::problem::StopId;
use crate::stack::Span;

/// The most routes that are tried for a stop, beside those that the ant has touched.
const ROUTES: usize = 30;
/// Room for a route for every neighbour.
const FOUND: usize = 128;
/// How many stops' routes are remembered. A region has about as many stops.
const REMEMBERED: usize = 8192;
/// On a route with more places than this, only those beside the stop's nearest neighbours are tried.
const LONG_ROUTE: u32 = 160;
const LONG_ROUTE_NEIGHBOURS: usize = 10;
/// A route is tried if it has a neighbour within this share of the bound,
const REACH_BY_BOUND: f64 = 0.8;
/// plus so many mean legs.
const REACH_IN_LEGS: f64 = 1.0;
/// How often a list of routes serves.
const USES: u32 = 16;
/// No comparison with it holds.
const END: (u32, f32) = (NOWHERE, f32::NAN);

/// A stop's nearby routes. They change slowly, so a list serves several times.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct List {
    stop: StopId,
    uses_left: u32,
    generation: u32,
    /// Each with the cost of the leg to the nearest neighbour on it or a later one. The last is out of all reach.
    routes: [(u32, f32); ROUTES],
}

pub struct Nearby {
    lists: Vec<List>,
    generation: u32,
    /// By route: the last search for routes that found it.
    seen: Vec<u32>,
    searches: u32,
}

impl Nearby {
    pub fn new(ground: &Ground) -> Self {
        let list = List { stop: StopId::NONE, uses_left: 0, generation: 0, routes: [END; ROUTES] };
        let size = ground.stack.problem().stops.len().next_power_of_two().min(REMEMBERED);
        Self { lists: vec![list; size], generation: 0, seen: Vec::new(), searches: 0 }
    }

    /// The routes have other ids now.
    pub fn forget(&mut self) {
        self.generation = self.generation.wrapping_add(1);
    }
}

impl Ant<'_> {
    /// Fills `spans` with the touched routes.
    #[inline]
    pub fn gather_touched(&mut self, stop: StopId) {
        self.spans.clear();
        let mut longest = 0;
        for &(route, _) in &self.plan.journal {
            let span = self.plan.routes[route].span;
            longest = longest.max(span.to);
            if span.from < span.to {
                self.spans.push(span);
            }
        }
        if longest > LONG_ROUTE {
            self.narrow_long_routes(stop);
        }
    }

    /// Fills `spans` with the other routes that hold a neighbour, nearest first, as far out as one
    /// might add less than the bound.
    #[inline]
    pub fn gather_nearby(&mut self, stop: StopId, bound: f64) {
        let index = stop.index() & (self.nearby.lists.len() - 1);
        let list = &self.nearby.lists[index];
        if list.stop != stop || list.uses_left == 0 || list.generation != self.nearby.generation {
            self.search_routes(stop, index);
        }
        let list = &mut self.nearby.lists[index];
        list.uses_left -= 1;
        let reach = (REACH_BY_BOUND * bound + REACH_IN_LEGS * self.mean_leg) as f32;
        if at_rest(&self.plan.routes, &list.routes, reach, &mut self.spans) > LONG_ROUTE {
            self.narrow_long_routes(stop);
        }
    }

    /// Fills `spans` with every route.
    pub fn gather_all(&mut self) {
        self.spans.clear();
        self.spans.extend(self.plan.routes.iter().map(|entry| entry.span).filter(|span| span.from < span.to));
    }

    fn search_routes(&mut self, stop: StopId, index: usize) {
        let Nearby { lists, generation, seen, searches } = &mut self.nearby;
        *searches = searches.wrapping_add(1);
        seen.resize(self.plan.routes.len(), 0);
        seen[NOWHERE as usize] = *searches;
        let (list, mut found) = (&mut lists[index], [StopId::NONE; FOUND]);
        let len = distinct_routes(self.ground.neighbours.of(stop), &self.plan.spots, seen, *searches, &mut found);
        let (vehicle, mut nearest) = (self.ground.stack.fleet.kinds[0].vehicle, f32::INFINITY);
        let (travel, rate) = (self.ground.stack.graph().travel(vehicle), self.ground.least_rate);
        for (index, &neighbour) in found[..len].iter().enumerate().rev() {
            nearest = nearest.min((rate * travel.cost(stop, neighbour)) as f32);
            list.routes[index] = (self.plan.spots[neighbour.index()].route, nearest);
        }
        list.routes[len] = END;
        (list.stop, list.uses_left, list.generation) = (stop, USES, *generation);
    }

    /// Keeps of each long route the places beside the stop's neighbours, and the two at its ends.
    #[inline(never)]
    fn narrow_long_routes(&mut self, stop: StopId) {
        let mut windows = smallvec::SmallVec::<[(RouteId, u32); LONG_ROUTE_NEIGHBOURS]>::new();
        let served =
            self.ground.neighbours.of(stop).iter().filter(|&&other| !self.in_hand[self.ground.tasks.of(other).index()]);
        let found = served.filter_map(|&other| self.plan.locate_near(other));
        windows.extend(found.take(LONG_ROUTE_NEIGHBOURS).map(|(route, entry)| (route, entry as u32)));
        windows.sort_unstable();
        for index in 0..self.spans.len() {
            let whole = self.spans[index];
            if whole.to <= LONG_ROUTE {
                continue;
            }
            let own =
                windows.iter().filter(|&&(route, _)| self.plan.slot(route) == whole.slot).map(|&(_, entry)| entry);
            let mut last = index;
            self.spans[index].to = whole.from + 1;
            for entry in own.chain([whole.to]).filter(|&entry| entry > whole.from) {
                let (from, to) = (entry - 1, (entry + 1).min(whole.to));
                if from <= self.spans[last].to + 4 {
                    self.spans[last].to = to;
                } else {
                    last = self.spans.len();
                    self.spans.push(Span { from, to, ..whole });
                }
            }
        }
    }
}

/// Fills `spans` with those of these routes that are at rest and within reach, and returns the most places that one has.
#[inline(never)]
fn at_rest(entries: &[Entry], routes: &[(u32, f32); ROUTES], reach: f32, spans: &mut Vec<Span>) -> u32 {
    spans.clear();
    spans.reserve(routes.len());
    let (room, mut len, mut longest) = (spans.spare_capacity_mut(), 0, 0);
    for &(route, _) in routes.iter().take_while(|&&(_, nearest)| nearest <= reach) {
        // Written either way: a branch here could not be predicted.
        let entry = &entries[route as usize];
        room[len].write(entry.span);
        len += usize::from(entry.is_at_rest);
        longest = longest.max(entry.span.to);
    }
    // SAFETY: the first `len` have just been written.
    unsafe { spans.set_len(len) };
    longest
}

/// Finds the first of the neighbours on each route, and returns how many of those to use.
#[inline(never)]
fn distinct_routes(
    neighbours: &[StopId],
    spots: &[Spot],
    seen: &mut [u32],
    stamp: u32,
    found: &mut [StopId; FOUND],
) -> usize {
    let mut len = 0;
    for &neighbour in neighbours {
        found[len % FOUND] = neighbour;
        len += usize::from(std::mem::replace(&mut seen[spots[neighbour.index()].route as usize], stamp) != stamp);
    }
    len.min(ROUTES - 1)
}
