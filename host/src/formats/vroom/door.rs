//! How a request is read where Myrmex stands in for VROOM, so that a client's own keys change nothing.

use std::collections::BTreeSet;

use super::Checked;
use super::lenient::{Loose, Object, Others};
use super::request::Request;
use super::vehicles::profile_of;
use super::vocabulary::{Level, Verdict, judge};
use crate::formats::limits;
use crate::formats::parts::SPLITTABLE;
use crate::problem::{Problem, Scope};

/// Makes the reader take only VROOM's requests, and give them only VROOM's meaning.
#[derive(Clone, Debug)]
pub struct VroomDoor {
    /// The reply is to have geometry, and so distances, even for a profile whose matrices have none.
    pub wants_geometry: bool,
    /// The unknown keys that may not become attributes; `None` if none may.
    pub barred_keys: Option<BTreeSet<String>>,
}

impl VroomDoor {
    /// Refuses what VROOM refuses and `solve` would take, and passes over what VROOM passes over.
    pub(super) fn admit(&self, request: &mut Object<Request>) -> Checked<()> {
        if request.tasks().next().is_none() {
            return Err("expected at least one task, in `jobs` or in `shipments`".into());
        }
        if self.wants_geometry && !request.has_all_coordinates() {
            return Err("the routes' geometry needs coordinates for every task, start and end".into());
        }
        self.pass_over(request);
        Ok(())
    }

    /// Drops the keys that VROOM passes over, but for those that a plugin may have. Steps keep theirs for plan mode.
    fn pass_over(&self, request: &mut Object<Request>) {
        self.sift(Level::Request, &mut request.others);
        let request = &mut request.known;
        request.matrices.values_mut().for_each(|matrices| matrices.others.clear());
        for vehicle in &mut request.vehicles {
            self.sift(Level::Vehicle, &mut vehicle.others);
            vehicle.known.costs.others.clear();
            vehicle.known.breaks.iter_mut().for_each(|pause| pause.others.clear());
        }
        request.jobs.iter_mut().for_each(|job| self.sift(Level::Job, &mut job.others));
        for shipment in &mut request.shipments {
            shipment.others.clear();
            for Object { known: task, others } in [&mut shipment.known.pickup, &mut shipment.known.delivery] {
                self.sift(Level::ShipmentStep, others);
                task.delivery = None;
                task.amount = None;
                task.pickup = None;
                task.skills = None;
                task.priority = None;
            }
        }
    }

    fn sift(&self, level: Level, others: &mut Others) {
        let Some(barred) = &self.barred_keys else { return others.clear() };
        others.retain(|key, value| {
            let fits = match value {
                Loose::Numbers(numbers) => numbers.iter().all(|number| number.abs() <= limits::NUMBER),
                Loose::Text(_) => true,
                Loose::Empty | Loose::Other => false,
            };
            let name = key.to_lowercase();
            let is_free = name != SPLITTABLE && !barred.contains(&name);
            fits && is_free && matches!(judge(level, key), Verdict::Own | Verdict::Rule | Verdict::Suspect(_))
        });
    }

    /// The profiles that have durations and need no distances. VROOM looks for none then, and its reply has none.
    pub(super) fn profiles_without_distances<'a>(&self, request: &'a Request) -> BTreeSet<&'a str> {
        let timed = request.matrices.iter().filter(|(_, matrices)| matrices.durations.is_some());
        let mut profiles: BTreeSet<_> = timed.filter(|_| !self.wants_geometry).map(|(name, _)| &**name).collect();
        for vehicle in request.vehicles.iter().filter(|vehicle| vehicle.costs.per_km != 0) {
            profiles.remove(profile_of(vehicle));
        }
        profiles
    }
}

/// Whether a request is for one vehicle and jobs without any rule, which VROOM solves by a much quicker method.
pub fn is_plain_vroom_tour(problem: &Problem) -> bool {
    const RULES: [&str; 7] =
        ["time_window", "capacity", "skills", "breaks", "max_stops", "max_driving_time", "max_length"];
    let has = |name: &str| [Scope::Stop, Scope::Vehicle].into_iter().any(|it| problem.attribute(it, name).is_some());
    problem.vehicles.len() == 1 && problem.jobs.iter().all(|job| job.stops.len() == 1) && !RULES.into_iter().any(has)
}
