//! The plan at rest: as it is, and as it was at its best.

use super::Working;
use crate::colony::score::Snapshot;
use crate::plan::Route;
use crate::problem::StopId;
use crate::stack::Slot;

impl Working<'_> {
    /// Remembers the plan as the best.
    pub fn note_best(&mut self) {
        self.best_score = self.score;
        while let Some(route) = self.changed.pop() {
            self.routes[route].is_changed = false;
            let (slot, noted) = (self.slot(route), &mut self.best[route]);
            noted.stops.clear();
            if slot != Slot::NONE {
                noted.vehicle = self.store[slot].track.vehicle;
                noted.stops.extend(self.store[slot].track.stops());
            }
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        let route = |route| Route { vehicle: self.vehicle(route), stops: self.stored(route).track.stops().to_vec() };
        Snapshot { routes: self.used().map(route).collect(), pool: self.pool.tasks.clone(), score: self.score }
    }

    pub fn best_snapshot(&self) -> Snapshot {
        let routes: Vec<_> = self.best.iter().filter(|route| !route.stops.is_empty()).cloned().collect();
        let mut pool = Vec::new();
        if routes.iter().map(|route| route.stops.len()).sum::<usize>() < self.stops.len() || !self.ground.is_simple {
            let tasks = |stops: &mut dyn Iterator<Item = &StopId>| {
                let mut tasks: Vec<_> = stops
                    .filter(|&&stop| !self.ground.is_depot(stop))
                    .map(|&stop| self.ground.tasks.of(stop))
                    .collect();
                tasks.sort_unstable();
                tasks.dedup();
                tasks
            };
            let served = tasks(&mut routes.iter().flat_map(|route| &route.stops));
            pool = tasks(&mut self.stops.iter());
            pool.retain(|task| served.binary_search(task).is_err());
        }
        Snapshot { routes, pool, score: self.best_score }
    }
}
