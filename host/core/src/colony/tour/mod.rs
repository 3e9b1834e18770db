//! The `focused` colony on a plain symmetric travelling salesman problem, where only the length matters.
//!
//! While the budget is large enough for a population of tours, it runs the genetic algorithm of Nagata and Kobayashi
//! (2013) with edge assembly crossover (EAX). The rest of the budget goes to iterated local search on the best tour,
//! with double-bridge kicks (Martin, Otto and Felten, 1991). Each offspring and each kick counts as one ant.

mod candidates;
mod eax;
mod greedy;
mod local_search;
mod parameters;
mod trails;
mod two_level;

use rayon::prelude::*;

use self::candidates::{CandidateGraph, City, DEPOT, Tour, edges};
use self::eax::{Eax, Individual, Offspring};
use self::local_search::{Cuts, LocalSearch};
use self::parameters::PARAMETERS;
use self::trails::Trails;
use super::{Budget, Outcome, Run, rng::Rng, score::Score};
use crate::plan::{Plan, Route};
use crate::problem::{StopId, VehicleId};
use crate::stack::Stack;

/// Whether the problem is one closed tour on which every stop is required and every order is allowed.
pub(super) fn suits(stack: &Stack, run: &Run) -> bool {
    let problem = stack.problem();
    problem.is_one_tour()
        && problem.jobs.len() >= PARAMETERS.min_stops
        && stack.graph().travel(VehicleId(0)).symmetric
        && !stack.has_rules()
        && !run.has_fixed_stops()
}

pub(super) fn solve(stack: &Stack, run: &Run, uses_trails: bool, budget: &Budget) -> Outcome {
    let mut graph = CandidateGraph::new(stack);
    let mut rng = Rng::new(run.seed);
    let greedy = greedy::order(&graph, 0.0, &mut rng);
    // Holding a whole tour makes the graph connected, which EAX needs to merge subtours.
    edges(&greedy).for_each(|(a, b)| graph.add(a, b));
    let best = Tour::new(&graph, greedy);
    let threads = run.threads.max(1);
    let mut search = TourSearch { stack, graph: &graph, budget, rng, threads, uses_trails, best, ants: 0 };

    if let Some(route) = run.initial.as_ref().and_then(|plan| plan.routes.first()) {
        search.consider(search.completed(route));
    }
    search.improve_first_tour();
    while let Some(size) = search.affordable_population() {
        search.evolve(size);
    }
    search.iterate_kicks();

    Outcome { plan: Plan { routes: vec![route_of(&search.best.order)] }, ants: search.ants }
}

/// The tour's cities from the depot on, without the depot.
fn route_of(order: &[u32]) -> Route {
    let (before, from_depot) = order.split_at(order.iter().position(|&city| city == DEPOT).unwrap_or(0));
    Route { vehicle: VehicleId(0), stops: from_depot[1..].iter().chain(before).map(|&city| StopId(city)).collect() }
}

struct TourSearch<'a> {
    stack: &'a Stack,
    graph: &'a CandidateGraph<'a>,
    budget: &'a Budget<'a>,
    rng: Rng,
    threads: usize,
    uses_trails: bool,
    best: Tour,
    ants: u64,
}

/// What one thread did in a batch of kicks.
struct KickBatch {
    /// The kicks that shortened the thread's tour.
    improving: Vec<Cuts>,
    kicks: u64,
}

impl TourSearch<'_> {
    fn is_over(&self) -> bool {
        self.budget.spent(self.ants) >= 1.0
    }

    /// Turns a given route into a tour. Cities that it lacks are appended in the order of the best tour.
    fn completed(&self, route: &Route) -> Tour {
        let mut is_listed = vec![false; self.graph.cities()];
        let mut order = Vec::new();
        let given = route.stops.iter().map(|stop| stop.0);
        for city in [DEPOT].into_iter().chain(given).chain(self.best.order.iter().copied()) {
            if !is_listed[city as usize] {
                is_listed[city as usize] = true;
                order.push(city);
            }
        }
        Tour::new(self.graph, order)
    }

    fn improve_first_tour(&mut self) {
        let tour = self.local_optimum(self.best.order.clone(), PARAMETERS.construction.first_depth);
        self.consider(tour);
    }

    fn local_optimum(&self, order: Vec<City>, depth: usize) -> Tour {
        let mut local_search = LocalSearch::new(self.graph, order, depth);
        local_search.optimise(|| self.is_over());
        Tour::new(self.graph, local_search.order())
    }

    /// Estimates how many generations a population takes to converge.
    fn expected_generations(&self) -> f64 {
        PARAMETERS.pacing.base_generations + self.graph.cities() as f64 / PARAMETERS.pacing.cities_per_generation
    }

    /// The size of a population that can converge in the rest of the budget, unless that is too small to be useful.
    fn affordable_population(&self) -> Option<usize> {
        let generations = self.expected_generations();
        let size = match self.budget.iterations {
            Some(all) => all.saturating_sub(self.ants) as f64 / (generations * PARAMETERS.eax.offspring as f64),
            None => {
                let pacing = &PARAMETERS.pacing;
                let seconds_each = pacing.base_seconds + pacing.seconds_per_city * self.graph.cities() as f64;
                let left = self.budget.time.unwrap_or_default().saturating_sub(self.budget.elapsed());
                left.as_secs_f64() * self.threads as f64 / (generations * seconds_each)
            }
        } as usize;
        (size >= PARAMETERS.population.min_size && !self.is_over()).then(|| size.min(PARAMETERS.population.max_size))
    }

    /// Builds a new population, and evolves it with EAX until it converges or the budget ends.
    fn evolve(&mut self, initial_size: usize) {
        let mut population = self.new_population(initial_size);
        let mut trails = Trails::new(self.graph.cities(), initial_size);
        population.iter().flat_map(|individual| edges(&individual.tour.order)).for_each(|edge| trails.update(edge, 1));

        let mut workers: Vec<_> = (0..self.threads).map(|_| (Eax::new(self.graph), self.rng.fork())).collect();
        let mut idle_generations = 0;
        let mut generations_left = self.expected_generations();
        while idle_generations < PARAMETERS.population.max_idle_generations && population.len() > 1 && !self.is_over() {
            let spent_before = self.budget.spent(self.ants);
            self.rng.shuffle(&mut population);
            let offspring = self.breed(&population, &trails, &mut workers);
            replace_parents(&mut population, &offspring, &mut trails);
            idle_generations = if offspring.iter().any(Option::is_some) { 0 } else { idle_generations + 1 };
            self.ants += (population.len() * PARAMETERS.eax.offspring) as u64;

            population.sort_by(|a, b| a.tour.length.total_cmp(&b.tour.length));
            if population[0].tour.length < self.best.length {
                self.consider(population[0].tour.clone());
            }

            generations_left = (generations_left - 1.0).max(1.0);
            let spent = self.budget.spent(self.ants);
            let needed = (spent - spent_before) * generations_left;
            for dropped in population.drain(survivors(initial_size, population.len(), spent, needed)..) {
                edges(&dropped.tour.order).for_each(|edge| trails.update(edge, -1));
            }
            self.report();
        }
    }

    /// Builds locally optimal tours from randomised greedy ones. There are fewer than `size` if the budget ends.
    fn new_population(&mut self, size: usize) -> Vec<Individual> {
        let rngs: Vec<_> = (0..size).map(|_| self.rng.fork()).collect();
        let new_individual = |mut rng: Rng| {
            if self.is_over() {
                return None;
            }
            let order = greedy::order(self.graph, PARAMETERS.construction.noise, &mut rng);
            Some(Individual::new(self.local_optimum(order, PARAMETERS.construction.individual_depth)))
        };
        rngs.into_par_iter().filter_map(new_individual).collect()
    }

    /// Crosses each individual with the next one, and returns its best offspring if that is shorter than itself.
    /// Each worker takes a fixed range of the population, so the result does not depend on the threads' timing.
    fn breed(&self, population: &[Individual], trails: &Trails, workers: &mut [(Eax, Rng)]) -> Vec<Option<Offspring>> {
        let size = population.len();
        let trails = self.uses_trails.then_some(trails);
        let breed_range = |(thread, (eax, rng)): (usize, &mut (Eax, Rng))| {
            let range = thread * size / self.threads..(thread + 1) * size / self.threads;
            let cross = |index| eax.best_offspring(&population[index], &population[(index + 1) % size], trails, rng);
            range.map(cross).collect::<Vec<_>>()
        };
        workers.par_iter_mut().enumerate().flat_map_iter(breed_range).collect()
    }

    /// Runs iterated local search until the budget ends. Each thread kicks its own part of a copy of the best tour.
    /// The copies are merged by replaying the other threads' improving kicks on the first copy.
    fn iterate_kicks(&mut self) {
        let new_worker =
            |_| (LocalSearch::new(self.graph, self.best.order.clone(), PARAMETERS.kicks.depth), self.rng.fork());
        let mut workers: Vec<_> = (0..self.threads).map(new_worker).collect();
        while !self.is_over() {
            let batches: Vec<_> = workers
                .par_iter_mut()
                .enumerate()
                .map(|(thread, (local_search, rng))| self.kick_batch(thread, local_search, rng))
                .collect();
            let ((first, _), others) = workers.split_first_mut().expect("at least one thread");
            for &cuts in batches[1..].iter().flat_map(|batch| &batch.improving) {
                if self.is_over() {
                    break;
                }
                first.kick(cuts);
            }
            let merged = Tour::new(self.graph, first.order());
            others.par_iter_mut().for_each(|(local_search, _)| local_search.load(merged.order.clone()));
            self.ants += batches.iter().map(|batch| batch.kicks).sum::<u64>();
            self.consider(merged);
        }
    }

    /// Makes one thread's kicks between two merges. They start from that thread's range of the cities.
    fn kick_batch(&self, thread: usize, local_search: &mut LocalSearch, rng: &mut Rng) -> KickBatch {
        let tuning = &PARAMETERS.kicks;
        let cities = thread * self.graph.cities() / self.threads..(thread + 1) * self.graph.cities() / self.threads;
        let mut quota = tuning.min_batch.max(cities.len() as u64 / tuning.cities_per_kick);
        if let Some(all) = self.budget.iterations {
            // Adding the thread's number makes the shares sum to exactly the ants that are left.
            quota = quota.min((all - self.ants).saturating_add(thread as u64) / self.threads as u64);
        }
        let mut batch = KickBatch { improving: Vec::new(), kicks: 0 };
        while batch.kicks < quota {
            if (batch.kicks + 1).is_multiple_of(tuning.kicks_per_clock_check) && self.is_over() {
                break;
            }
            let start = (cities.start + rng.below(cities.len())) as City;
            let cuts = local_search.draw_cuts(start, rng);
            let gain = local_search.kick(cuts);
            if gain > self.graph.tolerance {
                batch.improving.push(cuts);
            }
            batch.kicks += 1;
        }
        batch
    }

    fn consider(&mut self, tour: Tour) {
        if tour.length < self.best.length {
            self.best = tour;
        }
        self.report();
    }

    fn report(&self) {
        let vehicle = &self.stack.problem().vehicles[0];
        let cost = vehicle.fixed_cost + vehicle.rate * self.best.length;
        let score = Score { cost, vehicles: 1, ..Score::default() };
        self.budget.report(self.ants, self.ants, &score, || vec![route_of(&self.best.order)]);
    }
}

/// Replaces each individual by its offspring, where it has one, and keeps the trails' counts in step.
fn replace_parents(population: &mut [Individual], offspring: &[Option<Offspring>], trails: &mut Trails) {
    population.par_iter_mut().zip(offspring).for_each(|(parent, child)| {
        if let Some(child) = child {
            parent.replace_by(child);
        }
    });
    for child in offspring.iter().flatten() {
        child.removed.iter().for_each(|&edge| trails.update(edge, -1));
        child.added.iter().for_each(|&edge| trails.update(edge, 1));
    }
}

/// How many individuals go on to the next generation, so that they converge in time on a machine of any speed.
/// `spent` is the share of the budget that is used, and `needed` is the share that the remaining generations would
/// take at the pace of the last one.
fn survivors(initial_size: usize, size: usize, spent: f64, needed: f64) -> usize {
    let pacing = &PARAMETERS.pacing;
    let affordable = (pacing.later_speedup * (1.0 - spent) / needed * size as f64) as usize;
    let after_largest_drop = size - 1 - size / pacing.drop_one_in;
    let limit_near_end = (initial_size as f64 * (1.0 - spent) / (1.0 - pacing.shrink_from)) as usize;
    affordable.max(after_largest_drop).min(limit_near_end).max(PARAMETERS.population.min_size).min(size)
}

#[test]
fn a_population_that_is_behind_shrinks_long_before_the_end() {
    assert_eq!(survivors(100, 100, 0.2, 0.8), 100);
    assert_eq!(survivors(100, 100, 0.2, 3.0), 94);
    assert_eq!(survivors(100, 100, 0.999, 0.0), PARAMETERS.population.min_size);
}
