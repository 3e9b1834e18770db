//! The rule that stops in step are on different vehicles.

use std::collections::BTreeMap;

use myrmex_plugin_api::*;

use crate::pairs::{Pair, is_together};

const BITS: usize = u64::BITS as usize;
/// The words of the widest rule, which fill one cache line. More teams than they have bits get several rules.
const MOST_WORDS: usize = 8;

/// Stops of which a route may have only one.
type Team = Vec<StopId>;

pub fn add_rules(setup: &mut Setup, pairs: &[Pair]) -> Result<()> {
    let problem = setup.problem();
    let shares_a_job = |lag: &Lag| problem.job_of(lag.first).is_some_and(|job| job.stops.contains(&lag.second));
    if let Some(pair) = pairs.iter().find(|pair| shares_a_job(&pair.lag)) {
        return Err(pair.error(setup, "are one shipment, on one vehicle; set `plugins.sync.same_vehicle = true`"));
    }
    for teams in teams(problem, pairs).chunks(MOST_WORDS * BITS) {
        match teams.len().div_ceil(BITS) {
            1 => setup.add_summary(Apart::<1>::new(problem, teams)),
            2..=4 => setup.add_summary(Apart::<4>::new(problem, teams)),
            _ => setup.add_summary(Apart::<MOST_WORDS>::new(problem, teams)),
        }
    }
    Ok(())
}

/// A pair with a gap is a team, and so are all stops that a chain of pairs makes start together.
fn teams(problem: &Problem, pairs: &[Pair]) -> Vec<Team> {
    let (together, with_gaps): (Vec<_>, Vec<_>) = pairs.iter().map(|pair| pair.lag).partition(is_together);
    let mut leaders: PerStop<StopId> = problem.stops().collect();
    for lag in together {
        let [first, second] = [lag.first, lag.second].map(|stop| leader(&leaders, stop));
        leaders[first.max(second)] = first.min(second);
    }
    let mut chains = BTreeMap::<_, Team>::new();
    problem.job_stops().for_each(|stop| chains.entry(leader(&leaders, stop)).or_default().push(stop));
    let chains = chains.into_values().filter(|team| team.len() > 1);
    chains.chain(with_gaps.iter().map(|lag| vec![lag.first, lag.second])).collect()
}

fn leader(leaders: &PerStop<StopId>, mut stop: StopId) -> StopId {
    while leaders[stop] != stop {
        stop = leaders[stop];
    }
    stop
}

/// The rule for as many teams as `WORDS` words have bits.
struct Apart<const WORDS: usize> {
    teams: PerStop<[u64; WORDS]>,
}

#[derive(Clone, Copy)]
struct Stretch<const WORDS: usize> {
    teams: [u64; WORDS],
    /// Not 0 if two stops are of one team.
    clashes: u64,
}

impl<const WORDS: usize> Apart<WORDS> {
    fn new(problem: &Problem, teams: &[Team]) -> Self {
        let mut bits: PerStop<_> = problem.stops().map(|_| [0; WORDS]).collect();
        for (index, team) in teams.iter().enumerate() {
            team.iter().for_each(|&stop| bits[stop][index / BITS] |= 1 << (index % BITS));
        }
        Self { teams: bits }
    }
}

#[inline]
fn shared<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> u64 {
    a.iter().zip(b).fold(0, |shared, (a, b)| shared | a & b)
}

impl<const WORDS: usize> Summary for Apart<WORDS> {
    type Stretch = Stretch<WORDS>;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Self::Stretch {
        Stretch { teams: self.teams[stop], clashes: 0 }
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Self::Stretch, _: Leg, b: &Self::Stretch) -> Self::Stretch {
        Stretch {
            teams: std::array::from_fn(|word| a.teams[word] | b.teams[word]),
            clashes: a.clashes | b.clashes | shared(&a.teams, &b.teams),
        }
    }

    #[inline]
    fn allowed(&self, _: VehicleId, route: &Self::Stretch) -> Verdict {
        Verdict::require(route.clashes == 0, String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        Verdict::require(self.of_route(route).clashes == 0, || {
            let stops = || route.stops().enumerate();
            let mut pairs = stops().flat_map(|(index, a)| stops().skip(index + 1).map(move |(_, b)| [a, b]));
            let clash = pairs.find(|&[a, b]| shared(&self.teams[a], &self.teams[b]) != 0);
            let [a, b] = clash.map_or([""; 2], |stops| stops.map(|stop| route.problem().stop_id(stop)));
            format!("has both stop {a} and stop {b}, which are in step and need different vehicles")
        })
    }

    fn order_free(&self) -> bool {
        true
    }
}
