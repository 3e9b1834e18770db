//! Route-exchange crossover between the colony's plans, in the manner of Nagata and Kobayashi's SREX (2010).
//!
//! A plan takes a few routes from a donor, the changed routes are annealed for a moment, and the offspring replaces
//! the plan if it is better.

mod exchange;

pub(super) use self::exchange::Donor;
use super::ant::Ant;
use super::parameters::PARAMETERS;
use super::quota::Quota;
use super::regions;
use super::trails::Trails;
use super::workspace::{Goal, Workspace};
use crate::colony::score::{Solution, rounding_error};
use crate::problem::StopId;

/// Crosses the plan, which the ant has loaded, with the donor until the batch has had enough ants. Returns the best
/// plan, and every offspring.
pub(super) fn cross_repeatedly(
    ant: &mut Ant,
    plan: &Solution,
    donor: &Donor,
    trails: &Trails,
    quota: &mut Quota,
    has_had_enough: &dyn Fn(u64) -> bool,
) -> (Solution, Vec<Solution>) {
    let context = ant.workspace().context;
    let mut best = plan.clone();
    let mut offspring = Vec::new();
    loop {
        let ants_before = quota.used();
        cross(ant, donor, trails, quota);
        offspring.push(ant.plan().solution());
        // A plan that has become its donor would only cost the population its diversity.
        let score = ant.plan().best_score();
        let differs_from_donor = score.cost_above(donor.score()).abs() > rounding_error(score.cost);
        if differs_from_donor && score.beats(&best.score, context.objective) {
            best = ant.plan().best_solution();
        }
        if quota.used() == ants_before || has_had_enough(quota.used()) {
            return (best, offspring);
        }
        ant.load(&best, &regions::spare_vehicles(context, &best), Goal::Improve);
    }
}

/// Makes one offspring. It always has stops to anneal, so that it uses up ants and a budget of ants comes to an end.
fn cross(ant: &mut Ant, donor: &Donor, trails: &Trails, quota: &mut Quota) {
    let tuned = &PARAMETERS.crossover;
    for _ in 0..tuned.tries {
        let start = ant.choose_start(trails, &[]);
        let changed = ant.run_with(|workspace| exchange::copy_routes(workspace, donor, start));
        if !changed.is_empty() {
            return anneal_around(ant, &changed, tuned.start, trails, quota);
        }
    }
    let neighbourhood = draw_neighbourhood(ant.workspace());
    anneal_around(ant, &neighbourhood, tuned.reheated_start, trails, quota);
}

fn draw_neighbourhood(Workspace { context, plan, rng, .. }: &mut Workspace) -> Vec<StopId> {
    let usual_size = PARAMETERS.crossover.reheated_stops;
    let centre = rng.pick(plan.stops());
    let size = usual_size / 4 + rng.below(usual_size);
    context.neighbours.of(centre).iter().take(size).copied().chain([centre]).collect()
}

/// A short annealing in which all ants start at these stops. The first temperature is in mean legs.
fn anneal_around(ant: &mut Ant, stops: &[StopId], first_temperature: f64, trails: &Trails, quota: &mut Quota) {
    let tuned = &PARAMETERS.crossover;
    let ants = (tuned.ants_per_stop * stops.len() as f64).ceil();
    let cooling = (tuned.end / first_temperature).powf(1.0 / ants);
    let mut temperature = first_temperature * ant.workspace().mean_leg;
    for _ in 0..ants as usize {
        if !quota.take_one() {
            break;
        }
        ant.run(trails, temperature, stops);
        temperature *= cooling;
    }
}
