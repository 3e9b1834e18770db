//! How far a route is from having the stations that it needs.

use super::{Piece, Store};
use crate::problem::VehicleId;

impl Store<'_> {
    /// How incomplete the route is by the rules of the plugins that name stations. It is 0 if it needs no more, and
    /// infinite if those rules refuse it.
    pub fn shortage(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> f64 {
        let stack = self.stack;
        let mut evaluation = self.trial_without(stack.station_filters.others(), vehicle, pieces);
        for role in stack.validators.iter().filter(|role| stack.has_stations_of(role.plugin)) {
            self.assemble(vehicle, pieces);
            let verdict = role.judge(stack, &self.scratch, self.validators.values.read(stack, &self.scratch));
            evaluation.add_filter(verdict);
        }
        if evaluation.is_refused() { f64::INFINITY } else { evaluation.incomplete }
    }
}
