//! A stop needs skills that its vehicle has, and a vehicle may list the stops that it serves.

#![forbid(unsafe_code)]

use std::collections::HashMap;
use std::sync::OnceLock;

use myrmex_plugin_api::*;

pub struct Skills {
    names: Vec<String>,
    needs: PerStop<Vec<usize>>,
    has: PerVehicle<Bits>,
    /// `None` for a vehicle that may go anywhere.
    listed: PerVehicle<Option<Bits>>,
    /// Whether any vehicle suits the stop. It is worked out only for the stops that a reason is sought for.
    is_suited: PerStop<OnceLock<bool>>,
}

impl Plugin for Skills {
    const ABOUT: About = About::new("skills", env!("CARGO_PKG_VERSION"), "Sends only vehicles that suit a stop")
        .roles(&[Role::Filter])
        .attributes(&[
            ("skills", "Words or numbers: those that a stop needs, or that a vehicle has"),
            ("allowed_stops", "Of a vehicle: the ids of the only stops that it may serve"),
        ])
        .triggers(&["skills", "allowed_stops"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let (needs, has, lists) = (setup.stops("skills"), setup.vehicles("skills"), setup.vehicles("allowed_stops"));
        let (mut names, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |word: String| {
            *numbers.entry(word.to_lowercase()).or_insert_with(|| {
                names.push(word);
                names.len() - 1
            })
        };
        let needs = problem.per_job_stop(|stop| needs.words(stop).into_iter().map(&mut number).collect());
        let has = problem.vehicles().map(|vehicle| has.words(vehicle).into_iter().map(&mut number).collect()).collect();
        let open_to_all: Vec<_> =
            problem.stops().filter(|&it| problem.is_depot(it) || problem.is_station(it)).collect();
        let list = |vehicle| {
            let stops = setup.stops_listed(&lists, vehicle)?;
            Ok(lists.has(vehicle).then(|| open_to_all.iter().copied().chain(stops).map(StopId::index).collect()))
        };
        let listed = problem.vehicles().map(list).collect::<Result<_>>()?;
        let is_suited = problem.per_job_stop(|_| OnceLock::new());
        setup.add_summary(Skills { names, needs, has, listed, is_suited });
        Ok(())
    }
}

impl Skills {
    #[inline]
    fn lacks(&self, vehicle: VehicleId, stop: StopId) -> impl Iterator<Item = usize> {
        self.needs[stop].iter().copied().filter(move |&skill| !self.has[vehicle].contains(skill))
    }

    /// While some vehicle suits the stop, one that does not is the wrong one altogether, however little it lacks.
    /// Otherwise the one that lacks least comes closest.
    fn verdict_at(&self, route: &Route, stop: StopId) -> Verdict {
        let missing = self.of_stop(route.vehicle(), stop);
        let verdict = Verdict::at_most(missing.into(), 0.0, || self.reason(route, stop));
        let some_vehicle_suits = || route.problem().vehicles().any(|vehicle| self.of_stop(vehicle, stop) == 0);
        if missing > 0 && *self.is_suited[stop].get_or_init(some_vehicle_suits) {
            verdict.over_by(f64::INFINITY)
        } else {
            verdict
        }
    }

    fn reason(&self, route: &Route, stop: StopId) -> String {
        let id = route.problem().stop_id(stop);
        let is_in_fleet = |skill| self.has.iter().any(|skills| skills.contains(skill));
        // A skill that no vehicle has is the one to name, since no other vehicle would do either.
        let Some(skill) = self.lacks(route.vehicle(), stop).min_by_key(|&skill| is_in_fleet(skill)) else {
            return format!("stop {id} is not among the vehicle's allowed stops");
        };
        let who = if is_in_fleet(skill) { "the vehicle lacks" } else { "no vehicle has" };
        format!("stop {id} needs the skill `{}`, which {who}", self.names[skill])
    }
}

impl Summary for Skills {
    /// How many skills and permissions are missing.
    type Stretch = u32;

    #[inline]
    fn of_stop(&self, vehicle: VehicleId, stop: StopId) -> u32 {
        let unlisted = self.listed[vehicle].as_ref().is_some_and(|stops| !stops.contains(stop.index()));
        self.lacks(vehicle, stop).count() as u32 + u32::from(unlisted)
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &u32, _: Leg, second: &u32) -> u32 {
        first + second
    }

    #[inline]
    fn allowed(&self, _: VehicleId, &missing: &u32) -> Verdict {
        Verdict::at_most(missing.into(), 0.0, String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        Verdict::all(route.stops().map(|stop| self.verdict_at(route, stop)))
    }

    fn order_free(&self) -> bool {
        true
    }
}

export!(Skills);
