//! The plan at rest: as it is, and as it was at its best.

use super::Working;
use crate::colony::score::Solution;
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
                noted.vehicle = self.store[slot].data.vehicle;
                noted.stops.extend(self.store[slot].data.stops());
            }
        }
    }

    pub fn snapshot(&self) -> Solution {
        let route = |route| Route { vehicle: self.vehicle(route), stops: self.stored(route).data.stops().to_vec() };
        Solution {
            routes: self.used().map(route).collect(),
            unassigned: self.unassigned.tasks.clone(),
            score: self.score,
        }
    }

    pub fn best_snapshot(&self) -> Solution {
        let routes: Vec<_> = self.best.iter().filter(|route| !route.stops.is_empty()).cloned().collect();
        let mut unassigned = Vec::new();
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
            unassigned = tasks(&mut self.stops.iter());
            unassigned.retain(|task| served.binary_search(task).is_err());
        }
        Solution { routes, unassigned, score: self.best_score }
    }
}
