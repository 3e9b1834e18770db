//! The filter of a [`RelaxedSummary`], which allows a route that exceeds the limit and puts a price on the excess.

use myrmex_abi::{Span, Status};

use super::{Engine, Places};
use crate::{Leg, RelaxedSummary, StopId, Summary, VehicleId, Verdict};

/// What `relaxed-filter/1` asks beyond `filter/1`.
pub(crate) trait RelaxedEngine: Engine {
    fn usual_excess(&self) -> f64;

    fn screen_at(&self, known: &Self::Known, stop: StopId, price: f64, max_penalty: f64, span: &mut Span) -> bool;

    fn places_at(&self, known: &Self::Known, places: &Places, price: f64, costs: &mut [f64]);
}

/// The rule as a summary that allows a route with an excess.
pub(crate) struct Lenient<R>(pub R);

impl<R: RelaxedSummary> Summary for Lenient<R> {
    type Stretch = R::Stretch;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> Self::Stretch {
        self.0.of_stop(vehicle, stop)
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, first: &Self::Stretch, leg: Leg, second: &Self::Stretch) -> Self::Stretch {
        self.0.join(vehicle, first, leg, second)
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Self::Stretch) -> Verdict {
        let mut verdict = self.0.allowed(vehicle, route);
        let raw = &mut verdict.raw;
        // No price makes up for an infinite excess, as on a vehicle that is the wrong one altogether.
        let is_priced = (raw.over > 0.0) & (raw.over < f64::INFINITY) & (raw.status == Status::REFUSED);
        raw.status = if is_priced { Status::ALLOWED } else { raw.status };
        verdict
    }
}
