//! The stops that only one vehicle may serve, because it has done so or carries their goods, and those that none may.

use std::collections::HashMap;

use myrmex_plugin_api::*;

pub struct Owners {
    claims: PerStop<Claim>,
    is_gone: PerVehicle<bool>,
    /// When service started, for the reasons.
    starts: HashMap<StopId, f64>,
}

enum Claim {
    /// A depot or a station, which every vehicle may visit.
    Shared,
    None,
    Begun(VehicleId),
    OnBoard(VehicleId),
    Refused(String),
}

impl Owners {
    pub fn new(setup: &Setup, pasts: &PerVehicle<Option<Past>>, on_board: &PerStop<Option<u32>>) -> Result<Self> {
        let (problem, refusal, gone) = (setup.problem(), setup.stops("replan_refusal"), setup.vehicles("replan_gone"));
        let under_way = || problem.vehicles().filter_map(|vehicle| Some((vehicle, pasts[vehicle].as_ref()?)));
        let by_route: HashMap<_, _> = under_way().map(|(vehicle, past)| (past.route, vehicle)).collect();
        let claim = |stop| match on_board[stop].and_then(|route| by_route.get(&route)) {
            _ if problem.is_depot(stop) || problem.is_station(stop) => Claim::Shared,
            _ if refusal.has(stop) => Claim::Refused(refusal.text(stop)),
            Some(&vehicle) => Claim::OnBoard(vehicle),
            None => Claim::None,
        };
        let (mut claims, mut starts): (PerStop<_>, _) = (problem.stops().map(claim).collect(), HashMap::new());
        for (vehicle, past) in under_way() {
            for (&stop, times) in past.path.iter().zip(&past.times) {
                if !matches!(claims[stop], Claim::Shared) {
                    claims[stop] = Claim::Begun(vehicle);
                    starts.insert(stop, times.start);
                }
            }
        }
        Ok(Self { claims, is_gone: problem.vehicles().map(|vehicle| gone.has(vehicle)).collect(), starts })
    }

    #[inline]
    fn is_astray(&self, vehicle: VehicleId, stop: StopId) -> bool {
        match self.claims[stop] {
            Claim::Shared => false,
            Claim::None => self.is_gone[vehicle],
            Claim::Begun(owner) | Claim::OnBoard(owner) => owner != vehicle,
            Claim::Refused(_) => true,
        }
    }

    fn reason(&self, problem: &Problem, stop: StopId) -> String {
        let (id, name) = (problem.stop_id(stop), |vehicle| problem.vehicle(vehicle).id);
        match &self.claims[stop] {
            Claim::Shared | Claim::None => "is gone".into(),
            &Claim::Begun(owner) => {
                let time = problem.show_time(self.starts[&stop]);
                format!("stop {id} was served at {time} on another route, by vehicle {}", name(owner))
            }
            &Claim::OnBoard(owner) => {
                format!("the goods for stop {id} are on another route, on vehicle {}", name(owner))
            }
            Claim::Refused(reason) => reason.clone(),
        }
    }
}

impl Summary for Owners {
    /// Whether a stop is on the wrong vehicle.
    type Stretch = bool;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> bool {
        self.is_astray(vehicle, stop)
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
        let Some(stop) = route.stops().find(|&stop| self.is_astray(route.vehicle(), stop)) else {
            return Verdict::ALLOWED;
        };
        // Another vehicle always comes closer than one that is the wrong one altogether.
        Verdict::refused(|| self.reason(route.problem(), stop)).over_by(f64::INFINITY)
    }

    fn order_free(&self) -> bool {
        true
    }
}
