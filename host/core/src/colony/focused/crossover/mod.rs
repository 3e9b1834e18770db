//! Crossover between the colony's plans.
//!
//! A plan takes a few routes or a chain of edges from a donor, and ants then [educate](education) the offspring. It
//! replaces the plan if it is better, and has not come too near to another plan that is better still. That least
//! distance falls to 0 by the end of the run, as in Segura, Coello Coello, Segredo and Aguirre (2016), so that the
//! population converges neither sooner nor later.

mod assembly;
mod edges;
mod education;
mod exchange;

use self::edges::Edges;
use self::education::Lessons;
use super::ant::Ant;
use super::context::Context;
use super::parameters::PARAMETERS;
use super::quota::Quota;
use super::regions;
use super::trails::Trails;
use super::workspace::Goal;
use crate::colony::score::Solution;

/// A plan of the population, as crossover reads it.
#[derive(Clone)]
pub(super) struct Parent {
    plan: Solution,
    edges: Edges,
    /// By stop, an index into the plan's routes.
    route_of: Vec<Option<u32>>,
}

impl Parent {
    pub fn new(context: &Context, plan: Solution) -> Self {
        let mut route_of = vec![None; context.stack.problem().stops.len()];
        for (index, route) in (0..).zip(&plan.routes) {
            for stop in &route.stops {
                route_of[stop.index()] = Some(index);
            }
        }
        Self { edges: Edges::new(context, plan.routes.iter().map(|route| &route.stops[..])), plan, route_of }
    }

    /// At how many stops the two plans differ.
    pub fn distance(&self, other: &Self) -> usize {
        self.edges.differences(&other.edges).count()
    }
}

/// The plans that one of them is crossed with.
pub(super) struct Mating<'a> {
    pub population: &'a [Parent],
    /// The index of that one.
    pub own: usize,
    /// How near an offspring may come to a plan that it does not beat.
    pub min_distance: usize,
}

impl Mating<'_> {
    fn others(&self) -> impl Iterator<Item = &Parent> {
        self.population[..self.own].iter().chain(&self.population[self.own + 1..])
    }

    /// Whether the offspring would cost the population more of its diversity than its parent does.
    fn is_crowded_by(&self, context: &Context, offspring: &Parent, parent: &Parent) -> bool {
        let is_too_near = |other: &Parent| {
            let distance = offspring.distance(other);
            distance < self.min_distance.max(1) && distance < parent.distance(other)
        };
        self.others().filter(|other| !offspring.plan.score.beats(&other.plan.score, context.objective)).any(is_too_near)
    }
}

/// Crosses the mating's own plan, which the ant has loaded, with one donor after another until the batch has had
/// enough ants. Returns the plan that it has become, and the offspring whose routes are worth collecting.
pub(super) fn cross_repeatedly(
    ant: &mut Ant,
    mating: &Mating,
    trails: &Trails,
    quota: &mut Quota,
    has_had_enough: &dyn Fn(u64) -> bool,
) -> (Solution, Vec<Solution>) {
    let (context, limits) = (ant.workspace().context, ant.plan().limits());
    let mut parent = mating.population[mating.own].clone();
    let mut collected = Vec::new();
    // Each offspring counts as an ant, so that a budget of ants comes to an end even if none is worth educating.
    while quota.take_one() {
        let drawn = ant.workspace().rng.below(mating.population.len() - 1);
        let Some(donor) = mating.others().nth(drawn) else { break };
        let mut lessons = Lessons { trails, quota: &mut *quota };
        if parent.distance(donor) == 0 {
            lessons.reheat(ant);
        } else if cross(ant, &parent, donor) {
            lessons.educate(ant, &parent, donor);
        }
        let loss = ant.plan().score().cost_above(&parent.plan.score);
        if loss != 0.0 && loss < PARAMETERS.crossover.max_collected_loss * ant.workspace().mean_leg {
            collected.push(ant.plan().solution());
        }
        if ant.plan().best_score().is_new_best(&parent.plan.score, context.objective) {
            let offspring = Parent::new(context, ant.plan().best_solution());
            if !mating.is_crowded_by(context, &offspring, &parent) {
                parent = offspring;
            }
        }
        if has_had_enough(quota.used()) {
            break;
        }
        ant.load(&parent.plan, &regions::spare_vehicles(context, &parent.plan), Goal::Improve, limits);
    }
    (parent.plan, collected)
}

/// Makes one offspring of two plans that differ. Returns false if it has found none that is worth educating.
fn cross(ant: &mut Ant, parent: &Parent, donor: &Parent) -> bool {
    let (tuned, workspace) = (&PARAMETERS.crossover, ant.workspace());
    let differences: Vec<_> = parent.edges.differences(&donor.edges).collect();
    let serve_all = parent.plan.unassigned.is_empty() && donor.plan.unassigned.is_empty();
    let takes_edges = workspace.context.has_independent_stops && serve_all && workspace.rng.chance(tuned.edge_assembly);
    let max_loss = tuned.max_loss * workspace.mean_leg;
    (0..tuned.tries).any(|_| {
        ant.run_with(max_loss, |workspace| {
            let start = workspace.rng.pick(&differences);
            if takes_edges {
                assembly::take_edges(workspace, &parent.edges, &donor.edges, start)
            } else {
                exchange::copy_routes(workspace, donor, start)
            }
        })
    })
}
