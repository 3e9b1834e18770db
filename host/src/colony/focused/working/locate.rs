//! Where a stop is while an ant moves stops about.

use super::{NOWHERE, RouteId, Working};
use crate::problem::StopId;
use crate::stack::Slot;

impl Working<'_> {
    /// The stop's route and its index in that one's path, as they are now.
    #[inline]
    pub fn locate(&self, stop: StopId) -> Option<(RouteId, usize)> {
        let (route, entry) = (self.spots[stop.index()].route as usize, self.spots[stop.index()].entry as usize);
        if route != NOWHERE as usize && self.path(route).get(entry) == Some(&stop) {
            return Some((route, entry));
        }
        let on =
            |&(route, _): &(RouteId, Slot)| Some((route, self.path(route).iter().position(|&other| other == stop)?));
        self.journal.iter().find_map(on)
    }

    /// Like [`Working::locate`], but quick on a long route, for a stop that has moved little.
    pub fn locate_near(&self, stop: StopId) -> Option<(RouteId, usize)> {
        /// More than an ant lifts from one route.
        const DRIFT: usize = 32;
        let (route, entry) = (self.spots[stop.index()].route as usize, self.spots[stop.index()].entry as usize);
        let path = (route != NOWHERE as usize).then(|| self.path(route))?;
        let from = entry.saturating_sub(DRIFT).min(path.len());
        let found = || path[from..].iter().take(2 * DRIFT).position(|&other| other == stop);
        self.routes[route]
            .is_touched
            .then(found)
            .flatten()
            .map(|offset| (route, from + offset))
            .or_else(|| self.locate(stop))
    }
}
