//! Stations: adding those that a route needs, and dropping or moving those that it has.
//!
//! As in Keskin and Çatay's search for electric vehicles (2016), stations are inserted greedily, where they add least.
//! The search does not know what a station is for. It only sees a *shortage*, which is how incomplete the route is by
//! the rules of the plugin that named the stations.

use smallvec::SmallVec;

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::{DEFAULTS, PARAMETERS};
use crate::colony::focused::working::RouteId;
use crate::colony::focused::workspace::Workspace;
use crate::colony::score::rounding_error;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Piece, Prices, Slot, Store, StoredRoute};

/// Beside those with the least detour, a leg's stations are the nearest to either end and the most central.
const STATIONS_PER_LEG: usize = DEFAULTS.stations.least_detours + 3;

/// The stations that are worth trying on one leg, each with its detour.
#[derive(Clone, Default)]
struct LegStations {
    /// The profile and the leg's two ends.
    leg: Option<(usize, StopId, StopId)>,
    stations: SmallVec<[(StopId, f32); STATIONS_PER_LEG]>,
}

#[derive(Clone, Copy)]
struct Candidate {
    place: usize,
    station: StopId,
    /// What it adds to the route's travel cost. Among those that mend only a part, it is that for each unit mended.
    cost: f64,
}

pub struct Stations {
    /// By a hash of the leg. It is empty if the problem has no stations.
    by_leg: Vec<LegStations>,
    // The rest are buffers.
    candidates: Vec<Candidate>,
    partial: Vec<Candidate>,
}

/// All that a route costs, with the price of being incomplete.
pub fn price_of(route: &StoredRoute, prices: Prices) -> f64 {
    let [travel, vehicle, _] = route.costs();
    travel + vehicle + route.evaluation.price(prices)
}

impl Stations {
    pub fn new(context: &Context) -> Self {
        let stops = context.stack.problem().stops.len();
        let legs = (stops * PARAMETERS.stations.legs_per_stop).next_power_of_two().min(PARAMETERS.stations.max_legs);
        let by_leg = vec![LegStations::default(); if context.has_stations { legs } else { 0 }];
        Self { by_leg, candidates: Vec::new(), partial: Vec::new() }
    }

    /// Gives each touched route the stations that it needs, and no others. Returns false if one cannot be mended.
    pub fn mend_touched(&mut self, workspace: &mut Workspace, prices: Prices) -> bool {
        for index in 0..workspace.plan.touched_count() {
            let route = workspace.plan.touched_route(index);
            let Workspace { context, plan, .. } = workspace;
            if plan.stored(route).evaluation.incomplete > 0.0 {
                let mended = plan.store.copy(plan.slot(route));
                let first_place = plan.open_places(route).from as usize;
                let is_mended = self.mend(context, &mut plan.store, mended, first_place, prices, f64::INFINITY);
                plan.replace(route, mended);
                if !is_mended {
                    return false;
                }
            }
            drop_unneeded(workspace, route, prices);
        }
        true
    }

    /// Takes each station off each touched route in turn, and keeps what mends the route if that costs less.
    pub fn relocate_touched(&mut self, Workspace { context, plan, .. }: &mut Workspace, prices: Prices) {
        for index in 0..plan.touched_count() {
            let route = plan.touched_route(index);
            let mut entry = plan.first_movable(route);
            while entry < plan.end(route) {
                if context.is_station(plan.path(route)[entry]) {
                    let price = price_of(plan.stored(route), prices);
                    let other = plan.store.derive(plan.vehicle(route), &without(&plan.store, plan.slot(route), entry));
                    let first_place = plan.open_places(route).from as usize;
                    if self.mend(context, &mut plan.store, other, first_place, prices, price - rounding_error(price)) {
                        plan.replace(route, other);
                    } else {
                        plan.store.release(other);
                    }
                }
                entry += 1;
            }
        }
    }

    /// Inserts stations in a route that is not in the plan, from that place on, until it has no shortage. Returns
    /// whether that has succeeded, for a price of the whole route that is under `max_price`.
    pub fn mend(
        &mut self,
        context: &Context,
        store: &mut Store,
        slot: Slot,
        first_place: usize,
        prices: Prices,
        max_price: f64,
    ) -> bool {
        let vehicle = store[slot].data.vehicle;
        for _ in 0..PARAMETERS.stations.max_added {
            let shortage = store.shortage(vehicle, &[Piece::Forward(slot, 1..store[slot].data.path.len() - 1)]);
            if shortage == 0.0 {
                return price_of(&store[slot], prices) < max_price;
            }
            self.list_candidates(context, &store[slot], first_place, max_price);
            let Some(Candidate { place, station, .. }) = self.choose(store, slot, shortage, prices, max_price) else {
                return false;
            };
            store.insert(slot, place, station, None);
        }
        false
    }

    /// Lists the stations that could be inserted without the travel reaching `max_price`, the cheapest first.
    fn list_candidates(&mut self, context: &Context, route: &StoredRoute, first_place: usize, max_price: f64) {
        let max_cost = max_price - route.cost();
        self.candidates.clear();
        for (place, leg) in route.data.path.windows(2).enumerate().skip(first_place) {
            for &(station, detour) in stations_on(&mut self.by_leg, context, route.data.vehicle, leg[0], leg[1]) {
                let cost = route.data.rate * f64::from(detour);
                if cost < max_cost {
                    // Where travel is free, as it is to a vehicle that is paid by the hour, the detour still ranks
                    // them.
                    self.candidates.push(Candidate { place, station, cost: detour.into() });
                }
            }
        }
        self.candidates.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
    }

    /// The cheapest candidate that ends the shortage or, if none would, one that mends much of it for little.
    fn choose(
        &mut self,
        store: &mut Store,
        slot: Slot,
        shortage: f64,
        prices: Prices,
        max_price: f64,
    ) -> Option<Candidate> {
        let (vehicle, rate) = (store[slot].data.vehicle, store[slot].data.rate);
        let [travel, fixed_cost, charged] = store[slot].costs();
        let (mut best, mut bound) = (None, max_price);
        let mut tries = 0;
        self.partial.clear();
        for &candidate in &self.candidates {
            let without_rules = travel + fixed_cost + rate * candidate.cost;
            // A station seldom makes the plugins charge less.
            if without_rules + charged >= bound || tries == PARAMETERS.stations.tries {
                break;
            }
            let pieces = with(store, slot, candidate);
            let left = store.shortage(vehicle, &pieces);
            if left == 0.0 {
                tries += 1;
                let price = without_rules + store.trial(vehicle, &pieces, u32::MAX).price(prices);
                if price < bound {
                    best = Some(candidate);
                    bound = price;
                    // Where the plugins charge for time, the cheapest is likely to be among the next few.
                    tries = tries.max(PARAMETERS.stations.tries - PARAMETERS.stations.further_tries);
                }
            } else if left < shortage - rounding_error(shortage) {
                self.partial.push(Candidate { cost: candidate.cost.max(0.0) / (shortage - left), ..candidate });
            }
        }
        if tries > 0 {
            return best;
        }
        self.partial.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut partial = self.partial.iter().copied().take(PARAMETERS.stations.tries);
        partial.find(|&candidate| !store.filter_trial(vehicle, &with(store, slot, candidate)).is_refused())
    }
}

/// Takes off the route each station without which it has no shortage and costs no more.
fn drop_unneeded(Workspace { context, plan, .. }: &mut Workspace, route: RouteId, prices: Prices) {
    let vehicle = plan.vehicle(route);
    for entry in (plan.first_movable(route)..plan.end(route)).rev() {
        if !context.is_station(plan.path(route)[entry]) {
            continue;
        }
        let pieces = without(&plan.store, plan.slot(route), entry);
        if plan.store.shortage(vehicle, &pieces) > 0.0 {
            continue;
        }
        let shorter = plan.store.derive(vehicle, &pieces);
        let price = price_of(plan.stored(route), prices);
        if price_of(&plan.store[shorter], prices) <= price + rounding_error(price) {
            plan.replace(route, shorter);
        } else {
            plan.store.release(shorter);
        }
    }
}

fn with(store: &Store, slot: Slot, Candidate { place, station, .. }: Candidate) -> [Piece; 3] {
    let end = store[slot].data.path.len() - 1;
    [Piece::Forward(slot, 1..place + 1), Piece::Stop(station), Piece::Forward(slot, place + 1..end)]
}

fn without(store: &Store, slot: Slot, entry: usize) -> [Piece; 2] {
    [Piece::Forward(slot, 1..entry), Piece::Forward(slot, entry + 1..store[slot].data.path.len() - 1)]
}

/// The stations to try between two stops. They are worked out when a leg is first met, or has been forgotten.
#[inline]
fn stations_on<'a>(
    by_leg: &'a mut [LegStations],
    context: &Context,
    vehicle: VehicleId,
    from: StopId,
    to: StopId,
) -> &'a [(StopId, f32)] {
    let problem = context.stack.problem();
    let leg = (problem.vehicle(vehicle).profile, from, to);
    let index = (from.index() * problem.stops.len() + to.index()).wrapping_add(leg.0 * 0x9E37) & (by_leg.len() - 1);
    if by_leg[index].leg != Some(leg) {
        by_leg[index] = LegStations { leg: Some(leg), stations: find_stations(context, vehicle, from, to) };
    }
    &by_leg[index].stations
}

#[cold]
fn find_stations(
    context: &Context,
    vehicle: VehicleId,
    from: StopId,
    to: StopId,
) -> SmallVec<[(StopId, f32); STATIONS_PER_LEG]> {
    let (problem, travel) = (context.stack.problem(), context.stack.graph().travel(vehicle));
    let stations = (problem.depots() as u32..problem.waypoints() as u32).map(StopId);
    let others = stations.filter(|&station| station != from && station != to);
    let mut all: Vec<_> =
        others.map(|station| (station, travel.cost(from, station), travel.cost(station, to))).collect();
    let by_detour: fn(f64, f64) -> f64 = |there, on| there + on;
    let keys = std::iter::repeat_n(by_detour, PARAMETERS.stations.least_detours);
    let mut chosen = SmallVec::new();
    for key in keys.chain([|there, _| there, |_, on| on, f64::max]) {
        let least = (0..all.len()).min_by(|&a, &b| key(all[a].1, all[a].2).total_cmp(&key(all[b].1, all[b].2)));
        let Some((station, there, on)) = least.map(|index| all.swap_remove(index)) else { break };
        chosen.push((station, (there + on - travel.cost(from, to)) as f32));
    }
    chosen
}
