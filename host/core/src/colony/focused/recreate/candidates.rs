//! The places that are tried for a stop. They are gathered as spans: runs of consecutive places of one route.

use smallvec::SmallVec;

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::focused::working::{Location, NO_ROUTE, RouteId, RouteState, WorkingPlan};
use crate::colony::focused::workspace::Workspace;
use crate::problem::StopId;
use crate::stack::Span;

const LIST_LENGTH: usize = DEFAULTS.candidates.routes;
/// Room for every neighbour of a stop. It is a power of two, so that an index modulo it needs no bounds check.
const FOUND: usize = DEFAULTS.neighbours.max.next_power_of_two();
/// How many stops' lists are cached. It is more than a region has stops.
const CACHED_LISTS: usize = 8192;

#[derive(Clone, Copy)]
struct NearbyRoute {
    route: u32,
    /// The cost of the leg to the nearest neighbour on this route or on any later one of the list.
    distance: f32,
}

/// Ends a list. It is within no reach, not even an infinite one, so the loop over a list needs no second test.
const END_OF_LIST: NearbyRoute = NearbyRoute { route: NO_ROUTE, distance: f32::NAN };

/// The routes that hold a stop's neighbours, nearest first.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct List {
    stop: StopId,
    uses_left: u32,
    generation: u32,
    routes: [NearbyRoute; LIST_LENGTH],
}

/// A cache of the routes near each stop.
pub struct NearbyRoutes {
    /// By stop, modulo the length.
    lists: Vec<List>,
    /// Lists of another generation are out of date.
    generation: u32,
    /// By route: the number of the last scan that met it.
    last_scan: Vec<u32>,
    scans: u32,
}

impl NearbyRoutes {
    pub fn new(context: &Context) -> Self {
        let list = List { stop: StopId::NONE, uses_left: 0, generation: 0, routes: [END_OF_LIST; LIST_LENGTH] };
        let size = context.stack.problem().stops.len().next_power_of_two().min(CACHED_LISTS);
        Self { lists: vec![list; size], generation: 0, last_scan: Vec::new(), scans: 0 }
    }

    pub fn forget(&mut self) {
        self.generation = self.generation.wrapping_add(1);
    }

    /// Fills `spans` with the untouched routes that hold a neighbour of the stop, nearest first, as far out as one
    /// might still add less than the bound.
    #[inline]
    pub fn gather(&mut self, workspace: &Workspace, stop: StopId, bound: f64, spans: &mut Vec<Span>) {
        let tuned = &PARAMETERS.candidates;
        let index = stop.index() & (self.lists.len() - 1);
        let list = &self.lists[index];
        if list.stop != stop || list.uses_left == 0 || list.generation != self.generation {
            self.renew(workspace, stop, index);
        }
        let list = &mut self.lists[index];
        list.uses_left -= 1;
        let reach = (tuned.reach_of_bound * bound + tuned.reach_in_legs * workspace.mean_leg) as f32;
        let most_places = gather_within(workspace.plan.routes(), &list.routes, reach, spans);
        if most_places > tuned.long_route {
            narrow_long_routes(workspace, stop, spans);
        }
    }

    fn renew(&mut self, Workspace { context, plan, plugin_rate, .. }: &Workspace, stop: StopId, index: usize) {
        self.scans = self.scans.wrapping_add(1);
        self.last_scan.resize(plan.routes().len(), 0);
        self.last_scan[NO_ROUTE as usize] = self.scans;
        let mut found = [StopId::NONE; FOUND];
        let neighbours = context.neighbours.of(stop);
        let count = first_on_each_route(neighbours, plan.locations(), &mut self.last_scan, self.scans, &mut found);

        let travel = context.stack.graph().travel(context.stack.fleet.kinds[0].vehicle);
        let list = &mut self.lists[index];
        // Hints rank neighbours too, so a later one may be nearer. The list must rise for a reach to cut it off.
        let mut distance = f32::INFINITY;
        for (index, &neighbour) in found[..count].iter().enumerate().rev() {
            distance = distance.min(((context.least_rate + plugin_rate) * travel.cost(stop, neighbour)) as f32);
            list.routes[index] = NearbyRoute { route: plan.locations()[neighbour.index()].route, distance };
        }
        list.routes[count] = END_OF_LIST;
        list.stop = stop;
        list.uses_left = PARAMETERS.candidates.list_uses;
        list.generation = self.generation;
    }
}

/// Fills `spans` with the routes that the ant has touched.
#[inline]
pub fn gather_touched(workspace: &Workspace, stop: StopId, spans: &mut Vec<Span>) {
    spans.clear();
    let mut most_places = 0;
    for route in workspace.plan.touched() {
        let span = workspace.plan.open_places(route);
        most_places = most_places.max(span.to);
        if span.from < span.to {
            spans.push(span);
        }
    }
    if most_places > PARAMETERS.candidates.long_route {
        narrow_long_routes(workspace, stop, spans);
    }
}

/// Fills `spans` with every route, less the touched ones whose places have all been tried, which are the short ones.
pub fn gather_all(plan: &WorkingPlan, spans: &mut Vec<Span>) {
    let is_long_and_open = |span: Span| span.to > PARAMETERS.candidates.long_route.max(span.from);
    let untried =
        plan.routes().iter().filter(|route| route.is_untouched_and_open || is_long_and_open(route.open_places));
    spans.clear();
    spans.extend(untried.map(|route| route.open_places));
}

/// Adds the empty route of a spare vehicle of this kind, unless the way to the job's first stop and home from its
/// last costs as much as the bound.
#[inline]
pub fn add_empty(
    workspace: &mut Workspace,
    kind: usize,
    [first, last]: [StopId; 2],
    bound: f64,
    spans: &mut Vec<Span>,
) {
    let Workspace { context, plan, .. } = workspace;
    if plan.has_spare(kind) {
        let slot = plan.store.empty(context.stack.fleet.kinds[kind].vehicle);
        let route = &plan.store[slot].data;
        let legs = route.travel.cost(route.path[0], first) + route.travel.cost(last, route.path[1]);
        if route.fixed_cost + route.rate * legs < bound {
            spans.push(plan.store.span(slot));
        }
    }
}

/// Keeps of each long route only the places beside the stop's nearest neighbours, and those at its two ends.
#[inline(never)]
fn narrow_long_routes(Workspace { context, plan, removed, .. }: &Workspace, stop: StopId, spans: &mut Vec<Span>) {
    const NEIGHBOURS: usize = DEFAULTS.candidates.long_route_neighbours;
    let served = context.neighbours.of(stop).iter().filter(|&&other| !removed.contains(context.tasks.of(other)));
    let positions = served.filter_map(|&other| plan.locate_near(other)).take(NEIGHBOURS);
    let mut anchors: SmallVec<[(RouteId, u32); NEIGHBOURS]> =
        positions.map(|position| (position.route, position.entry as u32)).collect();
    anchors.sort_unstable();
    for index in 0..spans.len() {
        let whole = spans[index];
        if whole.to <= PARAMETERS.candidates.long_route {
            continue;
        }
        let entries = anchors.iter().filter(|&&(route, _)| plan.slot(route) == whole.slot).map(|&(_, entry)| entry);
        spans[index].to = whole.from + 1;
        let mut latest = index;
        for entry in entries.chain([whole.to]).filter(|&entry| entry > whole.from) {
            let beside = Span { from: entry - 1, to: (entry + 1).min(whole.to), ..whole };
            if beside.from <= spans[latest].to + PARAMETERS.candidates.merged_gap {
                spans[latest].to = beside.to;
            } else {
                latest = spans.len();
                spans.push(beside);
            }
        }
    }
}

/// Fills `spans` with the listed routes that are untouched and within reach. Returns the most places that one has.
#[inline(never)]
fn gather_within(routes: &[RouteState], list: &[NearbyRoute; LIST_LENGTH], reach: f32, spans: &mut Vec<Span>) -> u32 {
    spans.clear();
    spans.reserve(list.len());
    let unused = spans.spare_capacity_mut();
    let mut count = 0;
    let mut most_places = 0;
    for nearby in list.iter().take_while(|nearby| nearby.distance <= reach) {
        // The span is always written, and only counted if it is wanted. A branch here could not be predicted.
        let route = &routes[nearby.route as usize];
        unused[count].write(route.open_places);
        count += usize::from(route.is_untouched_and_open);
        most_places = most_places.max(route.open_places.to);
    }
    // SAFETY: `count` only ever passes an element that the loop has just written, within the reserved capacity.
    unsafe { spans.set_len(count) };
    most_places
}

/// Fills `found` with the first of the neighbours on each route, and returns how many of them a list has room for.
#[inline(never)]
fn first_on_each_route(
    neighbours: &[StopId],
    locations: &[Location],
    last_scan: &mut [u32],
    scan: u32,
    found: &mut [StopId; FOUND],
) -> usize {
    let mut count = 0;
    for &neighbour in neighbours {
        let last_scan = &mut last_scan[locations[neighbour.index()].route as usize];
        found[count % FOUND] = neighbour;
        count += usize::from(*last_scan != scan);
        *last_scan = scan;
    }
    count.min(LIST_LENGTH - 1)
}
