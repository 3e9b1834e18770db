//! The places that an ant tries for a stop: those on the routes that hold its neighbours.

use super::ant::Ant;
use super::ground::Ground;
use super::working::{NOWHERE, RouteId};
use crate::problem::StopId;
use crate::stack::Span;

/// The most routes that are tried for a stop, beside those that the ant has touched.
const ROUTES: usize = 29;
/// How many stops' routes are remembered. A region has about as many stops.
const REMEMBERED: usize = 8192;
/// On a route with more places than this, only those beside the stop's nearest neighbours are tried.
const LONG_ROUTE: u32 = 160;
const LONG_ROUTE_NEIGHBOURS: usize = 10;

/// A stop's nearby routes. They change slowly, so a list serves several times.
#[derive(Clone, Copy)]
struct List {
    stop: StopId,
    uses_left: u16,
    len: u16,
    generation: u32,
    routes: [u32; ROUTES],
}

pub(super) struct Nearby {
    lists: Vec<List>,
    generation: u32,
    /// By route: the last search for routes that found it.
    seen: Vec<u32>,
    searches: u32,
}

impl Nearby {
    pub fn new(ground: &Ground) -> Self {
        let list = List { stop: StopId::NONE, uses_left: 0, len: 0, generation: 0, routes: [NOWHERE; ROUTES] };
        let size = ground.stack.problem().stops.len().next_power_of_two().min(REMEMBERED);
        Self { lists: vec![list; size], generation: 0, seen: Vec::new(), searches: 0 }
    }

    /// The routes have other ids now.
    pub fn forget(&mut self) {
        self.generation = self.generation.wrapping_add(1);
    }
}

impl Ant<'_> {
    /// Fills `spans` with the touched routes, and then the others that hold a neighbour, nearest first.
    #[inline]
    pub fn gather_nearby(&mut self, stop: StopId) {
        let index = stop.index() & (self.nearby.lists.len() - 1);
        let list = &self.nearby.lists[index];
        if list.stop != stop || list.uses_left == 0 || list.generation != self.nearby.generation {
            self.search_routes(stop, index);
        }
        let (list, routes) = (&mut self.nearby.lists[index], &self.plan.routes);
        list.uses_left -= 1;
        self.spans.clear();
        self.spans
            .extend(self.plan.journal.iter().map(|&(route, _)| routes[route].span).filter(|span| span.from < span.to));
        let mut len = self.spans.len();
        self.spans.resize(len + usize::from(list.len), Span::default());
        let mut longest = self.spans.iter().map(|span| span.to).max().unwrap_or(0);
        for &route in &list.routes[..usize::from(list.len)] {
            let entry = &routes[route as usize];
            self.spans[len] = entry.span;
            len += usize::from(entry.is_at_rest);
            longest = longest.max(entry.span.to);
        }
        self.spans.truncate(len);
        if longest > LONG_ROUTE {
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
        let list = &mut lists[index];
        let mut len = 0;
        let most = tune!(NEAR_ROUTES, 29.0) as usize;
        for neighbour in self.ground.neighbours.of(stop) {
            let route = self.plan.spots[neighbour.index()].route;
            list.routes[len] = route;
            len += usize::from(std::mem::replace(&mut seen[route as usize], *searches) != *searches);
            if len == most {
                break;
            }
        }
        (list.stop, list.uses_left, list.len, list.generation) =
            (stop, tune!(USES, 8.0) as u16, len as u16, *generation);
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
