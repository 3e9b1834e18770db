//! The route pool: the allowed routes that the colony has seen. Set partitioning makes the best plan out of them, as
//! in Rochat and Taillard (1995). It sees only each route's tasks and cost, so it works under any rule of a route.

mod duals;
mod model;
mod partition;
mod windows;

use std::cmp::Reverse;
use std::collections::HashMap;

use self::model::Model;
use super::context::Context;
use super::parameters::PARAMETERS;
use crate::colony::rng::Rng;
use crate::colony::score::Solution;
use crate::plan::Route;
use crate::stack::Store;

struct PooledRoute {
    route: Route,
    /// Its travel and the plugins' costs, without the vehicle's fixed cost.
    cost: f64,
    /// See [`key`].
    key: u64,
    /// How many plans had been added when this route was last among them.
    last_seen: u32,
}

pub(super) struct RoutePool<'s> {
    context: &'s Context<'s>,
    store: Store<'s>,
    /// The cheapest route for each vehicle and set of tasks.
    routes: Vec<PooledRoute>,
    by_key: HashMap<u64, usize>,
    /// The stops of all routes together.
    stops: usize,
    plans_added: u32,
}

impl<'s> RoutePool<'s> {
    pub fn new(context: &'s Context<'s>) -> Self {
        let store = Store::new(context.stack);
        Self { context, store, routes: Vec::new(), by_key: HashMap::new(), stops: 0, plans_added: 0 }
    }

    pub fn add(&mut self, plan: &Solution) {
        self.plans_added += 1;
        if self.stops > PARAMETERS.route_pool.max_stops {
            self.forget_older_half();
        }
        for route in &plan.routes {
            self.add_route(route);
        }
    }

    /// A better plan than this one, if it finds one. Each generator starts a thread, which may do so much work.
    pub fn recombine(
        &mut self,
        plan: &Solution,
        work: i64,
        rngs: Vec<Rng>,
        is_over: &(impl Fn() -> bool + Sync),
    ) -> Option<Solution> {
        self.add(plan);
        let pooled = plan.routes.iter().filter_map(|route| self.by_key.get(&key(self.context, route)));
        let route_costs = pooled.map(|&index| self.routes[index].cost.abs()).sum();
        let model = Model::new(self.context, &self.routes, plan, route_costs);
        let chosen = windows::improve(&model.matrix, model.choice_of(plan)?, work, rngs, is_over)?;
        let recombined = model.solution(plan, &chosen);
        recombined.score.beats(&plan.score, self.context.objective).then_some(recombined)
    }

    fn add_route(&mut self, route: &Route) {
        let key = key(self.context, route);
        let known = self.by_key.get(&key).copied();
        if let Some(index) = known {
            self.routes[index].last_seen = self.plans_added;
            if self.routes[index].route == *route {
                return;
            }
        }
        let Some(cost) = self.cost_if_allowed(route) else { return };
        let pooled = || PooledRoute { route: route.clone(), cost, key, last_seen: self.plans_added };
        match known {
            Some(index) if cost < self.routes[index].cost => self.routes[index] = pooled(),
            Some(_) => {}
            None => {
                self.stops += route.stops.len();
                self.by_key.insert(key, self.routes.len());
                self.routes.push(pooled());
            }
        }
    }

    fn cost_if_allowed(&mut self, route: &Route) -> Option<f64> {
        let slot = self.store.add(route.vehicle, &route.stops);
        let [travel, _, plugins] = self.store[slot].costs();
        let cost = self.store[slot].evaluation.is_allowed().then_some(travel + plugins);
        self.store.release(slot);
        cost
    }

    fn forget_older_half(&mut self) {
        self.routes.sort_by_key(|pooled| Reverse(pooled.last_seen));
        self.routes.truncate(self.routes.len() / 2);
        self.by_key = self.routes.iter().enumerate().map(|(index, pooled)| (pooled.key, index)).collect();
        self.stops = self.routes.iter().map(|pooled| pooled.route.stops.len()).sum();
    }
}

/// A hash of the route's vehicle and its set of tasks. It is a sum, so the order of the tasks does not count.
fn key(context: &Context, route: &Route) -> u64 {
    let hash = |number: u64| {
        let spread = (number + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(27).wrapping_mul(spread | 1)
    };
    // The offset keeps a vehicle's number apart from every task's.
    let of_vehicle = hash(u64::from(route.vehicle.0) + (1 << 32));
    context.tasks_served(&route.stops).map(|task| hash(task.0.into())).fold(of_vehicle, u64::wrapping_add)
}
