//! Given pairs of stops are visited one straight after the other, in either order: TSPLIB's fixed edges.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

/// For each stop, the stops and depots that must be next to it.
struct FixedEdges(PerStop<Vec<StopId>>);

impl Plugin for FixedEdges {
    const ABOUT: About = About::new("fixed-edges", env!("CARGO_PKG_VERSION"), "Keeps given stops next to each other")
        .roles(&[Role::Validator])
        .attributes(&[("fixed_edges", "The ids of the stops that must come straight before or after this one")])
        .triggers(&["fixed_edges"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, column) = (setup.problem(), setup.stops("fixed_edges"));
        let mut partners: PerStop<Vec<StopId>> = problem.stops().map(|_| Vec::new()).collect();
        for stop in problem.stops() {
            for id in column.words(stop) {
                let other = setup.stop_named(&id).filter(|&other| other != stop);
                let other = other.ok_or_else(|| column.error(stop, format!("expected another stop, found `{id}`")))?;
                for (end, partner) in [(stop, other), (other, stop)] {
                    if problem.is_station(end) || is_in_parts(setup, end) {
                        let id = problem.stop_id(end);
                        let kind = if problem.is_station(end) { "a station" } else { "splittable" };
                        return Err(column.error(stop, format!("stop {id} is {kind}, so it cannot have a fixed edge")));
                    }
                    if !problem.is_depot(end) && !partners[end].contains(&partner) {
                        partners[end].push(partner);
                    }
                    if partners[end].len() > 2 {
                        return Err(column.error(stop, format!("stop {} has over two edges", problem.stop_id(end))));
                    }
                }
            }
        }
        setup.add_validator(FixedEdges(partners));
        Ok(())
    }
}

/// The parts of a splittable stop share its id and its place.
fn is_in_parts(setup: &Setup, stop: StopId) -> bool {
    let problem = setup.problem();
    let is_sibling = |&other: &StopId| other != stop && problem.place(other) == problem.place(stop);
    !problem.is_depot(stop)
        && setup.stops_named(problem.stop_id(stop)).iter().filter(|&&it| !problem.is_depot(it)).any(is_sibling)
}

impl Validator for FixedEdges {
    fn judge(&self, route: &Route) -> Verdict {
        let (problem, path) = (route.problem(), route.path());
        let mut verdict = Verdict::ALLOWED;
        for around in path.windows(3) {
            for partner in self.0[around[1]].iter().filter(|partner| !around.contains(partner)) {
                let [stop, other] = [around[1], *partner].map(|stop| problem.stop_id(stop));
                let apart = Verdict::refused(|| format!("does not visit stop {stop} next to stop {other}"));
                // A partner that is not on the route yet may still be put in its place.
                let may_come = !problem.is_depot(*partner) && !path.contains(partner);
                verdict = verdict.and(if may_come { apart.mendable() } else { apart }.over_by(1.0));
            }
        }
        verdict
    }
}

export!(FixedEdges);
