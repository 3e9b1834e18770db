//! An ant that copies a route or two from another of the colony's plans, and repairs the rest.

use smallvec::SmallVec;

use super::Ant;
use crate::colony::focused::ground::Ground;
use crate::colony::focused::working::RouteId;
use crate::colony::score::Solution;
use crate::plan::Route;
use crate::problem::StopId;

/// More routes than this leave too much to repair.
const MOST_COPIED: usize = 4;

/// Another plan's routes.
pub struct Guide {
    routes: Vec<Route>,
    pub cost: f64,
    /// By stop.
    route_of: Vec<Option<u32>>,
}

impl Guide {
    pub fn new(ground: &Ground, plan: &Solution) -> Self {
        let routes = plan.routes.clone();
        let mut route_of = vec![None; ground.stack.problem().stops.len()];
        for (index, route) in (0..).zip(&routes) {
            route.stops.iter().for_each(|stop| route_of[stop.index()] = Some(index));
        }
        Self { routes, cost: plan.score.cost, route_of }
    }
}

impl Ant<'_> {
    /// Copies the guide's routes at the start. The tasks that they push aside are left in hand.
    pub fn adopt(&mut self, guide: &Guide, start: StopId) -> bool {
        let ground = self.ground;
        let mut copied = SmallVec::<[u32; 4]>::new();
        let wanted = 1 + self.rng.below(MOST_COPIED);
        for route in [start].iter().chain(ground.neighbours.of(start)).filter_map(|stop| guide.route_of[stop.index()]) {
            if copied.len() == wanted {
                break;
            }
            copied.extend((!copied.contains(&route)).then_some(route));
        }
        let copied = || copied.iter().map(|&route| &guide.routes[route as usize]);
        let tasks_of = |route: &Route| -> SmallVec<[_; 32]> {
            route.stops.iter().filter(|&&stop| !ground.is_depot(stop)).map(|&stop| ground.tasks.of(stop)).collect()
        };

        // Each takes the place of the route that has most of its tasks.
        let mut replaced = SmallVec::<[RouteId; 4]>::new();
        for route in copied() {
            let served =
                |&task| ground.tasks.stops(task).map(|stop| self.plan.spots[stop.index()].route as usize).max();
            let mut owners: SmallVec<[_; 32]> =
                tasks_of(route).iter().filter_map(served).filter(|&owner| owner > 0).collect();
            owners.sort_unstable();
            let shares = || owners.chunk_by(|a, b| a == b);
            let Some(most) = shares().filter(|share| !replaced.contains(&share[0])).max_by_key(|share| share.len())
            else {
                return false;
            };
            if replaced.is_empty() && most.len() == route.stops.len() && most.len() + 2 == self.plan.path(most[0]).len()
            {
                return false;
            }
            replaced.push(most[0]);
            shares().for_each(|share| _ = self.plan.touch(self.plan.slot(share[0])));
        }
        copied().flat_map(tasks_of).for_each(|task| self.hold(task));
        let adopted = self.hand.len();
        for &route in &replaced {
            for entry in 1..self.plan.path(route).len() - 1 {
                let stop = self.plan.path(route)[entry];
                if !ground.is_depot(stop) {
                    self.hold(ground.tasks.of(stop));
                }
            }
        }
        self.sweep();
        self.hand.drain(..adopted).for_each(|task| self.in_hand[task.index()] = false);
        for (route, own) in copied().zip(replaced) {
            if route.vehicle != self.plan.vehicle(own)
                && self.plan.spare[ground.stack.fleet.kind_of(route.vehicle)] == 0
            {
                return false;
            }
            let slot = self.plan.store.add(route.vehicle, &route.stops);
            self.plan.replace(own, slot);
        }
        !self.plan.is_refused()
    }
}
