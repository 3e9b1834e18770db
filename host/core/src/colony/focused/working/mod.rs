//! The plan that one thread's ants work on.
//!
//! Each route has an id that lasts while it is in the plan, and lies in a slot of the [`Store`]. An ant never changes
//! a slot that it has found in the plan: it gives the route a new one, and a journal remembers the old. So both
//! keeping and undoing an ant's changes are only a matter of releasing slots.
//!
//! An *entry* is an index into a route's path, in which the vehicle's start is 0. A *place* is the leg after an entry.

mod best;
mod changes;
mod invariants;
mod locate;
mod penalties;
mod plan_rules;
mod unassigned;

use self::best::Best;
use self::invariants::Recount;
pub(super) use self::locate::{Location, Position};
pub(super) use self::penalties::Limits;
use self::penalties::Prices;
use self::plan_rules::PlanRules;
use self::unassigned::Unassigned;
use super::context::Context;
use crate::colony::score::{Score, Solution};
use crate::plan::Route;
use crate::problem::{StopId, TaskId, VehicleId};
use crate::stack::{Slot, Span, Store, StoredRoute};

/// An index into [`WorkingPlan::routes`].
pub(super) type RouteId = usize;

/// A dummy route that never has a slot. Stops that are not served point to it, so that the hottest loops can look a
/// stop's route up without a test.
pub(super) const NO_ROUTE: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct RouteState {
    /// The places where a stop may be inserted. Its slot is the route's, and [`Slot::NONE`] while the id is vacant.
    pub open_places: Span,
    /// The route has stops and open places, and the running ant has not touched it.
    pub is_untouched_and_open: bool,
    is_touched: bool,
}

/// An entry of the journal.
#[derive(Clone, Copy)]
struct Touched {
    route: RouteId,
    /// It is [`Slot::NONE`] for a route that the ant has opened.
    old_slot: Slot,
}

pub(super) struct WorkingPlan<'s> {
    context: &'s Context<'s>,
    /// Callers may evaluate and draft routes in it, but must leave the plan's own slots alone.
    pub store: Store<'s>,
    routes: Vec<RouteState>,
    vacant_ids: Vec<RouteId>,
    /// By slot: the route that last lay in it.
    owners: Vec<u32>,
    /// By slot: a hash of the route that was last accepted in it.
    fingerprints: Vec<u64>,
    /// By stop, as of the last ant that was accepted.
    locations: Vec<Location>,
    /// The stops of the plan's tasks, served or not.
    stops: Vec<StopId>,
    /// As of the last ant that was accepted.
    unassigned: Unassigned,
    /// The number of unused vehicles of each kind.
    spare: Vec<u32>,
    /// As of the last ant that was accepted.
    score: Score,
    plan_rules: PlanRules<'s>,
    journal: Vec<Touched>,
    /// The unassigned tasks that the running ant is trying to insert.
    drawn: Vec<TaskId>,
    /// The tasks that the running ant has found no place for.
    dropped: Vec<TaskId>,
    prices: Prices,
    best: Best,
    recount: Recount,
}

impl<'s> WorkingPlan<'s> {
    pub fn new(context: &'s Context<'s>) -> Self {
        Self {
            context,
            store: Store::new(context.stack),
            routes: Vec::new(),
            vacant_ids: Vec::new(),
            owners: Vec::new(),
            fingerprints: Vec::new(),
            locations: vec![Location::NOT_SERVED; context.stack.problem().stops.len()],
            stops: Vec::new(),
            unassigned: Unassigned::new(context.tasks.all().len()),
            spare: Vec::new(),
            score: Score::default(),
            plan_rules: PlanRules::new(context.stack),
            journal: Vec::new(),
            drawn: Vec::new(),
            dropped: Vec::new(),
            prices: Prices::default(),
            best: Best::default(),
            recount: Recount::default(),
        }
    }

    /// Takes up a plan or a region whose routes these limits allow. `spare` counts the unused vehicles of each kind.
    pub fn load(&mut self, plan: &Solution, spare: &[u32], limits: Limits, mean_leg: f64) {
        let context = self.context;
        self.clear();
        self.set_limits(limits, mean_leg);
        // The plan is built as if one ant opened all its routes, each of which takes a spare vehicle.
        self.spare.extend(spare);
        for route in &plan.routes {
            self.spare[context.stack.fleet.kind_of(route.vehicle)] += 1;
        }
        self.recount.start(&self.spare);
        for route in &plan.routes {
            let slot = self.store.add(route.vehicle, &route.stops);
            self.recall_prices(slot);
            self.open(slot);
            if context.has_independent_stops {
                self.stops.extend(&route.stops);
            } else {
                self.stops.extend(context.tasks_served(&route.stops).flat_map(|task| context.tasks.stops(task)));
            }
        }
        self.dropped.extend(&plan.unassigned);
        self.stops.extend(plan.unassigned.iter().flat_map(|&task| context.tasks.stops(task)));
        let score = self.rescore();
        self.commit(score);
        self.save_best();
        self.price_new_routes();
    }

    pub fn solution(&self) -> Solution {
        let route = |route| Route { vehicle: self.vehicle(route), stops: self.stored(route).data.stops().to_vec() };
        let routes = self.used().map(route).collect();
        Solution { routes, unassigned: self.unassigned.tasks().to_vec(), score: self.score }
    }

    #[inline]
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// The stops of the plan's tasks, served or not.
    #[inline]
    pub fn stops(&self) -> &[StopId] {
        &self.stops
    }

    /// By [`RouteId`], with the dummy route and the vacant ids.
    #[inline]
    pub fn routes(&self) -> &[RouteState] {
        &self.routes
    }

    /// The routes in use, with those that the running ant has opened or emptied.
    pub fn used(&self) -> impl Iterator<Item = RouteId> {
        (0..self.routes.len()).filter(|&route| self.slot(route) != Slot::NONE)
    }

    /// The routes that exceed a relaxed limit.
    pub fn in_excess(&self) -> impl Iterator<Item = RouteId> {
        self.used().filter(|&route| self.stored(route).is_in_excess())
    }

    /// How many routes [`WorkingPlan::used`] gives.
    #[inline]
    pub fn route_count(&self) -> usize {
        self.routes.len() - 1 - self.vacant_ids.len()
    }

    #[inline]
    pub fn has_spare(&self, kind: usize) -> bool {
        self.spare[kind] > 0
    }

    #[inline]
    pub fn open_places(&self, route: RouteId) -> Span {
        self.routes[route].open_places
    }

    #[inline]
    pub fn slot(&self, route: RouteId) -> Slot {
        self.routes[route].open_places.slot
    }

    #[inline]
    pub fn stored(&self, route: RouteId) -> &StoredRoute<'s> {
        &self.store[self.slot(route)]
    }

    /// The route's stops, with the vehicle's start and end.
    #[inline]
    pub fn path(&self, route: RouteId) -> &[StopId] {
        &self.stored(route).data.path
    }

    /// The entry of the vehicle's end.
    #[inline]
    pub fn end(&self, route: RouteId) -> usize {
        self.path(route).len() - 1
    }

    #[inline]
    pub fn vehicle(&self, route: RouteId) -> VehicleId {
        self.stored(route).data.vehicle
    }

    /// The first entry that is not fixed. For a route that is fixed as a whole, it lies past the end.
    #[inline]
    pub fn first_movable(&self, route: RouteId) -> usize {
        self.open_places(route).from as usize + 1
    }

    /// The first place that is open in the route of this slot, which may be a spare vehicle's empty one.
    pub fn first_open_place(&self, slot: Slot) -> usize {
        self.owner(slot).map_or(0, |route| self.open_places(route).from as usize)
    }

    #[inline]
    pub fn has_fixed_stops(&self, route: RouteId) -> bool {
        self.first_movable(route) > 1
    }

    /// A hash of the vehicle and the stops of a route that the running ant has not touched.
    #[inline]
    pub fn fingerprint(&self, slot: Slot) -> u64 {
        self.fingerprints[slot.index()]
    }

    fn clear(&mut self) {
        for state in self.routes.drain(..) {
            if state.open_places.slot != Slot::NONE {
                self.store.release(state.open_places.slot);
            }
        }
        for stop in self.stops.drain(..) {
            self.locations[stop.index()] = Location::NOT_SERVED;
        }
        self.vacant_ids.clear();
        self.unassigned.clear();
        self.spare.clear();
        self.plan_rules.clear();
        self.best.clear();
        self.score = Score::default();
        let dummy = self.new_id();
        debug_assert_eq!(dummy, NO_ROUTE as RouteId);
    }

    fn new_id(&mut self) -> RouteId {
        let open_places = Span { slot: Slot::NONE, ..Span::default() };
        self.routes.push(RouteState { open_places, is_untouched_and_open: false, is_touched: false });
        self.plan_rules.add_route_id();
        self.best.add_route_id();
        self.routes.len() - 1
    }

    /// The route that lies in this slot now.
    #[inline]
    fn owner(&self, slot: Slot) -> Option<RouteId> {
        let route = *self.owners.get(slot.index())? as usize;
        (self.routes.get(route)?.open_places.slot == slot).then_some(route)
    }
}
