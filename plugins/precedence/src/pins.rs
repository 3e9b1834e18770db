//! Stops that only one vehicle may serve.

use std::collections::HashMap;

use myrmex_plugin_api::*;

use crate::ties::Ties;
use crate::wishes::Wishes;

/// Each stop's vehicle, and the stop that it has the pin from: itself, or one that it must travel with.
///
/// A vehicle goes by the first row that has its id, which the second table gives.
pub struct Pins(PerStop<Option<(VehicleId, StopId)>>, PerVehicle<VehicleId>);

impl Pins {
    pub fn new(setup: &Setup, wishes: &Wishes, ties: &Ties) -> Result<Self> {
        let problem = setup.problem();
        let mut pins: PerStop<Option<(VehicleId, StopId)>> = problem.stops().map(|_| None).collect();
        for &(stop, vehicle, origin) in &wishes.pins {
            match pins[stop] {
                Some((other, source)) if other != vehicle => {
                    let [a, b] = [source, stop].map(|stop| problem.stop_id(stop));
                    let [v, w] = [other, vehicle].map(|vehicle| problem.vehicle(vehicle).id);
                    let who = if source == stop {
                        format!("stop {a} is")
                    } else {
                        format!("stops {a} and {b} share a route, but are")
                    };
                    return Err(origin.error(setup, "pin", format!("{who} pinned to both `{v}` and `{w}`")));
                }
                Some(_) => {}
                None => {
                    let company = ties.set_of(stop).or(problem.job_of(stop).map(|job| job.stops));
                    company.into_iter().flatten().for_each(|&other| pins[other] = Some((vehicle, stop)));
                }
            }
            pins[stop] = Some((vehicle, stop));
        }
        let mut firsts = HashMap::new();
        Ok(Self(pins, problem.vehicles().map(|it| *firsts.entry(problem.vehicle(it).id).or_insert(it)).collect()))
    }
}

impl Summary for Pins {
    /// Whether a stop is on the wrong vehicle.
    type Stretch = bool;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> bool {
        self.0[stop].is_some_and(|(own, _)| own != self.1[vehicle])
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &bool, _: Leg, second: &bool) -> bool {
        first | second
    }

    #[inline]
    fn allowed(&self, _: VehicleId, astray: &bool) -> Verdict {
        Verdict::require(!astray, String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let problem = route.problem();
        let astray = route.stops().find(|&stop| self.of_stop(route.vehicle(), stop));
        let Some((stop, (vehicle, source))) = astray.and_then(|stop| Some((stop, self.0[stop]?))) else {
            return Verdict::ALLOWED;
        };
        Verdict::refused(|| {
            let by = if source == stop {
                String::new()
            } else {
                format!(" goes with stop {}, which", problem.stop_id(source))
            };
            format!("stop {}{by} is pinned to vehicle {}", problem.stop_id(stop), problem.vehicle(vehicle).id)
        })
        // Only the vehicle that the stop is pinned to can come close to serving it.
        .over_by(f64::INFINITY)
    }

    fn order_free(&self) -> bool {
        true
    }
}
