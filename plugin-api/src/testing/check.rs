//! Searching for a route on which a plugin misbehaves, and making it as small as it gets.

use myrmex_abi::Status;

use super::probe::{Flaw, Probe, Statuses, without};
use super::rig::Roles;
use super::rng::Rng;
use super::{Checkup, Fault, Finding, Rig};
use crate::{StopId, VehicleId};

/// How many jobs each walk tries to add to its route. Short walks are cheap; the long ones reach
/// the limits of rules that allow long routes.
const WALKS: [(usize, usize); 3] = [(30, 4), (20, 15), (2, 60)];
/// A walk goes on from one refused route in so many: those get asked about too.
const STUBBORNNESS: usize = 8;
/// Where there are stations, one step of a walk in so many adds one, also if the route has it already.
const STATION_ODDS: usize = 4;

impl Rig {
    /// Asks every role about some hundreds of routes, which grow at random along the edge of what
    /// is allowed. Each fast answer is compared with the whole-route function. A filter is also asked about
    /// routes that have only part of a job, as it is in a search, and it may refuse those. A timed leg is tried for
    /// many departures, and a plan publisher with the same routes in other slots and in another order.
    pub fn check(&mut self) -> Checkup {
        let has_rules = !self.roles.rules.is_empty() || !self.roles.plan_rules.is_empty();
        let Roles { leg_times, stop_times, holds, .. } = &self.roles;
        let has_time_rules = !leg_times.is_empty() || !stop_times.is_empty() || !holds.is_empty();
        let mut checkup = Checkup { refused: has_rules.then_some(0), has_time_rules, ..Checkup::default() };
        let failure = self.roles.session.failure().map(|message| Flaw(Fault::Fails, message));
        if let Some(Flaw(fault, detail)) = failure.or_else(|| self.invalid_list().map(|it| Flaw(Fault::Invalid, it))) {
            checkup.findings.push(Finding { fault, vehicle: String::new(), route: Vec::new(), detail });
            return checkup;
        }
        let (mut rng, vehicles) = (Rng(1), self.problem().vehicles().len());
        for tries in WALKS.into_iter().flat_map(|(walks, tries)| std::iter::repeat_n(tries, walks)) {
            let (vehicle, mut route) = (VehicleId(rng.roll(vehicles.max(1)) as u32), Vec::new());
            for _ in 0..tries {
                let Some(longer) = grown(self, vehicle, &route, &mut rng) else { continue };
                checkup.routes += 1;
                match Probe::new(self, &mut checkup.timings).run(vehicle, &longer) {
                    Ok(Statuses { as_route, as_plan }) => {
                        checkup.allowed += usize::from(as_route == Status::ALLOWED);
                        if let Some(refused) = &mut checkup.refused {
                            *refused += usize::from(as_route.max(as_plan) != Status::ALLOWED);
                        }
                        if as_route != Status::REFUSED || rng.roll(STUBBORNNESS) == 0 {
                            route = longer;
                        }
                    }
                    Err(flaw) if checkup.findings.iter().any(|known| known.fault == flaw.0) => {}
                    Err(flaw) => checkup.findings.push(self.smallest(vehicle, longer, flaw)),
                }
                if checkup.findings.iter().any(|finding| finding.fault == Fault::Fails) {
                    self.restart();
                    return checkup;
                }
            }
        }
        checkup
    }

    /// Runs [`Rig::check`], and panics with its findings if there are any.
    #[track_caller]
    pub fn assert_sound(&mut self) {
        let findings: Vec<_> = self.check().findings.iter().map(Finding::to_string).collect();
        assert!(findings.is_empty(), "{}", findings.join("\n"));
    }

    fn smallest(&mut self, vehicle: VehicleId, mut route: Vec<StopId>, mut flaw: Flaw) -> Finding {
        let mut index = 0;
        while index < route.len() {
            if self.roles.session.failure().is_some() {
                self.restart();
            }
            let shorter = without(self.problem(), &route, index);
            let serves = shorter.iter().any(|&stop| !self.problem().is_depot(stop));
            match serves.then(|| Probe::new(self, &mut Vec::new()).run(vehicle, &shorter)) {
                Some(Err(same)) if same.0 == flaw.0 => (route, flaw, index) = (shorter, same, 0),
                _ => index += 1,
            }
        }
        let problem = self.problem();
        let route = route.iter().map(|&stop| problem.stop_id(stop).to_owned()).collect();
        Finding { fault: flaw.0, vehicle: problem.vehicle(vehicle).id.to_owned(), route, detail: flaw.1 }
    }
}

/// The route with one more job, station or reload, unless the pick is one that cannot be added.
fn grown(rig: &Rig, vehicle: VehicleId, route: &[StopId], rng: &mut Rng) -> Option<Vec<StopId>> {
    let (problem, stations) = (rig.problem(), &rig.roles.all_stations);
    let (depots, mut longer) = (problem.depots().len(), route.to_vec());
    if problem.stops().len() == depots || problem.vehicles().len() == 0 {
        return None;
    }
    if !stations.is_empty() && rng.roll(STATION_ODDS) == 0 {
        let station = stations[rng.roll(stations.len())];
        longer.insert(rng.roll(route.len() + 1), station);
        return rig.may_be_station(station).then_some(longer);
    }
    let reloads = problem.vehicle(vehicle).reloads;
    if !reloads.is_empty() && route.len() > 1 && rng.roll(4) == 0 {
        longer.insert(1 + rng.roll(route.len() - 1), reloads[rng.roll(reloads.len())]);
        return (!longer.windows(2).any(|pair| pair.iter().all(|&stop| problem.is_depot(stop)))).then_some(longer);
    }
    let job = problem.job_of(StopId((depots + rng.roll(problem.stops().len() - depots)) as u32))?;
    let mut earliest = 0;
    for &stop in job.stops {
        let place = earliest + rng.roll(longer.len() + 1 - earliest);
        longer.insert(place, stop);
        earliest = place + 1;
    }
    (!route.contains(&job.stops[0])).then_some(longer)
}
