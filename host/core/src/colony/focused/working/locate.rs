//! Where a stop is. The plan records that when an ant is accepted; while an ant moves stops about, it must search.

use super::{NO_ROUTE, RouteId, WorkingPlan};
use crate::problem::{StopId, TaskId};

/// An entry of a route's path.
#[derive(Clone, Copy)]
pub struct Position {
    pub route: RouteId,
    pub entry: usize,
}

impl Position {
    /// Another entry of the same route.
    #[inline]
    pub fn at(self, entry: usize) -> Self {
        Self { entry, ..self }
    }
}

/// A stop's recorded position, in half the memory.
#[derive(Clone, Copy)]
pub struct Location {
    /// It is [`NO_ROUTE`] if no route of this plan or region serves the stop.
    pub route: u32,
    pub entry: u32,
}

impl Location {
    pub const NOT_SERVED: Self = Self { route: NO_ROUTE, entry: 0 };

    #[inline]
    fn position(self) -> Position {
        Position { route: self.route as usize, entry: self.entry as usize }
    }
}

impl WorkingPlan<'_> {
    /// By stop, as of the last ant that was accepted.
    #[inline]
    pub fn locations(&self) -> &[Location] {
        &self.locations
    }

    /// Where the stop was before the running ant.
    #[inline]
    pub fn recorded_position(&self, stop: StopId) -> Option<Position> {
        self.was_served(stop).then(|| self.locations[stop.index()].position())
    }

    /// Whether the stop was on a route before the running ant.
    #[inline]
    pub fn was_served(&self, stop: StopId) -> bool {
        self.locations[stop.index()].route != NO_ROUTE
    }

    /// Where the stop was before the running ant, unless it is fixed.
    #[inline]
    pub fn movable_position(&self, stop: StopId) -> Option<Position> {
        self.recorded_position(stop).filter(|position| position.entry >= self.first_movable(position.route))
    }

    /// Where the stop is, if its route has open places and the running ant has not touched it.
    #[inline]
    pub fn untouched_position(&self, stop: StopId) -> Option<Position> {
        let position = self.locations[stop.index()].position();
        self.routes[position.route].is_untouched_and_open.then_some(position)
    }

    /// Where the stop is now.
    #[inline]
    pub fn locate(&self, stop: StopId) -> Option<Position> {
        let is_still_there = |position: &Position| self.path(position.route).get(position.entry) == Some(&stop);
        let search = |route| Some(Position { route, entry: self.path(route).iter().position(|&other| other == stop)? });
        self.recorded_position(stop).filter(is_still_there).or_else(|| self.touched().find_map(search))
    }

    /// Where some stop of the task is now.
    pub fn locate_task(&self, task: TaskId) -> Option<Position> {
        self.context.tasks.stops(task).find_map(|stop| self.locate(stop))
    }

    /// Like [`WorkingPlan::locate`], for a stop that was served before the running ant. It looks around the stop's
    /// old entry first, which is quick on a long route.
    pub fn locate_near(&self, stop: StopId) -> Option<Position> {
        /// More stops than an ant usually removes from one route.
        const DRIFT: usize = 32;
        let old = self.recorded_position(stop)?;
        if self.routes[old.route].is_touched {
            let path = self.path(old.route);
            let from = old.entry.saturating_sub(DRIFT).min(path.len());
            if let Some(offset) = path[from..].iter().take(2 * DRIFT).position(|&other| other == stop) {
                return Some(old.at(from + offset));
            }
        }
        self.locate(stop)
    }
}
