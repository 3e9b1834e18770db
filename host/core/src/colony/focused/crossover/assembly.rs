//! Edge assembly crossover (Nagata and Bräysy, 2009): the plan takes a chain of the donor's edges in place of its own.
//!
//! An *AB-cycle* goes by turns along an edge that only the plan has and one that only the donor has. Exchanging the two
//! kinds leaves every stop with two edges. A chain that reaches a depot ends there, and is carried on from its start in
//! the other direction.

use smallvec::SmallVec;

use super::edges::Edges;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::colony::rng::Rng;
use crate::problem::StopId;

const DEPOT: StopId = StopId::NONE;
/// Marks the side of a stop that has lost its edge and has yet to get another.
const LOOSE: StopId = StopId(u32::MAX - 1);

/// One of a stop's two sides: 0 for the edge that leads to it, and 1 for the edge that leaves it.
#[derive(Clone, Copy)]
struct End {
    stop: StopId,
    side: usize,
}

struct Assembly<'a> {
    child: Edges,
    donor: &'a Edges,
    /// The stops whose edges have changed, some more than once.
    changed: Vec<StopId>,
}

/// Applies the AB-cycle through the start, where the plan must differ from the donor, and perhaps more on the same
/// routes. The stops of subtours are left for the recreate. Returns false if the result cannot be driven.
pub fn take_edges(workspace: &mut Workspace, own: &Edges, donor: &Edges, start: StopId) -> bool {
    let mut assembly = Assembly { child: own.clone(), donor, changed: Vec::new() };
    assembly.apply_cycle(start, &mut workspace.rng);
    while workspace.rng.chance(PARAMETERS.crossover.further_cycle) {
        let Workspace { plan, rng, .. } = workspace;
        let Some(position) = plan.recorded_position(rng.pick(&assembly.changed)) else { break };
        let stops = plan.stored(position.route).data.stops();
        let mut from_any = stops.iter().cycle().skip(rng.below(stops.len())).take(stops.len());
        let Some(&start) = from_any.find(|&&stop| assembly.child.differs_at(donor, stop)) else { break };
        assembly.apply_cycle(start, rng);
    }
    assembly.rebuild_routes(workspace)
}

impl Assembly<'_> {
    fn apply_cycle(&mut self, start: StopId, rng: &mut Rng) {
        let first = End { stop: start, side: self.side_to_cut(start, rng) };
        let second = self.cut(first);
        for mut loose in [second, Some(first)] {
            while let Some(end) = loose.filter(|end| self.child.adjacent[end.stop.index()][end.side] == LOOSE) {
                loose = self.join(end, rng);
            }
        }
    }

    /// Gives the loose end an edge of the donor's. The stop at its far end gives one of its own up for that, unless it
    /// is loose itself. Returns the end that this leaves loose.
    fn join(&mut self, end: End, rng: &mut Rng) -> Option<End> {
        let other = self.stop_to_join(end, rng);
        self.child.adjacent[end.stop.index()][end.side] = other;
        if other == DEPOT {
            return None;
        }
        let sides = self.child.adjacent[other.index()];
        let side = if self.child.is_directed {
            1 - end.side
        } else {
            sides.iter().position(|&it| it == LOOSE).unwrap_or_else(|| self.side_to_cut(other, rng))
        };
        let loose = if sides[side] == LOOSE { None } else { self.cut(End { stop: other, side }) };
        self.child.adjacent[other.index()][side] = end.stop;
        loose
    }

    /// Takes the edge at this end away, and returns its other end unless that is a depot.
    fn cut(&mut self, End { stop, side }: End) -> Option<End> {
        self.changed.push(stop);
        let other = std::mem::replace(&mut self.child.adjacent[stop.index()][side], LOOSE);
        if other == DEPOT {
            return None;
        }
        self.changed.push(other);
        let sides = &mut self.child.adjacent[other.index()];
        let side = if sides[1 - side] == stop { 1 - side } else { side };
        sides[side] = LOOSE;
        Some(End { stop: other, side })
    }

    /// A side of the stop whose edge the donor lacks.
    fn side_to_cut(&self, stop: StopId, rng: &mut Rng) -> usize {
        let (own, donors) = (self.child.adjacent[stop.index()], self.donor.adjacent[stop.index()]);
        let side = rng.below(2);
        let is_shared = if self.child.is_directed { own[side] == donors[side] } else { donors.contains(&own[side]) };
        if is_shared { 1 - side } else { side }
    }

    /// One of the donor's stops next to this end that the child does not have there yet.
    fn stop_to_join(&self, End { stop, side }: End, rng: &mut Rng) -> StopId {
        let donors = self.donor.adjacent[stop.index()];
        if self.child.is_directed {
            return donors[side];
        }
        let (drawn, kept) = (rng.below(2), self.child.adjacent[stop.index()][1 - side]);
        donors[if donors[drawn] == kept { 1 - drawn } else { drawn }]
    }

    /// Replaces the routes whose edges have changed. A new route gets the vehicle that had its first stop, or another.
    fn rebuild_routes(&self, workspace: &mut Workspace) -> bool {
        let plan = &workspace.plan;
        let mut old_routes: SmallVec<[RouteId; 16]> =
            self.changed.iter().filter_map(|&stop| Some(plan.recorded_position(stop)?.route)).collect();
        old_routes.sort_unstable();
        old_routes.dedup();
        let stops: Vec<_> = old_routes.iter().flat_map(|&route| plan.stored(route).data.stops()).copied().collect();
        let mut is_traced = vec![false; self.child.adjacent.len()];
        let mut new_routes = Vec::new();
        for &stop in &stops {
            let [before, after] = self.child.adjacent[stop.index()];
            if !is_traced[stop.index()] && (before == DEPOT || after == DEPOT && !self.child.is_directed) {
                new_routes.push(self.trace(stop, &mut is_traced));
            }
        }
        let in_subtours = || stops.iter().filter(|stop| !is_traced[stop.index()]);
        if in_subtours().count() > PARAMETERS.crossover.max_subtour_stops {
            return false;
        }
        for &stop in in_subtours() {
            workspace.mark_removed(workspace.context.tasks.of(stop));
        }
        for stops in new_routes {
            let Some(former) = workspace.plan.recorded_position(stops[0]).map(|it| it.route) else { return false };
            let index = old_routes.iter().position(|&route| route == former).unwrap_or(0);
            let route = (!old_routes.is_empty()).then(|| old_routes.swap_remove(index));
            let vehicle = workspace.plan.vehicle(route.unwrap_or(former));
            let is_spare = workspace.plan.has_spare(workspace.context.stack.fleet.kind_of(vehicle));
            if route.is_none() && !(is_spare && workspace.may_open_route()) {
                return false;
            }
            let slot = workspace.plan.store.add(vehicle, &stops);
            match route {
                Some(route) => workspace.plan.replace(route, slot),
                None => _ = workspace.plan.open(slot),
            }
        }
        for route in old_routes {
            workspace.plan.rebuild(route, workspace.plan.vehicle(route), &[]);
        }
        !workspace.plan.is_refused()
    }

    /// The child's route that starts at this stop.
    fn trace(&self, first: StopId, is_traced: &mut [bool]) -> Vec<StopId> {
        let mut stops = Vec::new();
        let (mut previous, mut stop) = (DEPOT, first);
        while stop != DEPOT {
            stops.push(stop);
            is_traced[stop.index()] = true;
            let [before, after] = self.child.adjacent[stop.index()];
            let next = if before == previous { after } else { before };
            previous = stop;
            stop = next;
        }
        stops
    }
}
