//! The steps of the colony's loop, each of which works on the whole population.

use super::Colony;
use crate::colony::focused::cooling::CoolingSchedule;
use crate::colony::focused::crossover::{Mating, Parent};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::regions::{self, Region};
use crate::colony::focused::workers::{Batch, BatchResult, Method, Temperature};
use crate::colony::focused::working::Limits;
use crate::colony::score::Solution;

impl Colony<'_> {
    /// Starts with the best plan alone. A short batch at temperature 0 measures how many ants the budget holds.
    pub(super) fn start_population(&mut self) {
        let tuned = &PARAMETERS.batch;
        self.population = vec![self.best.clone()];
        if self.workers.spent() >= 1.0 {
            return;
        }
        let regions = self.workers.threads().min(regions::max_count(self.context, &self.best));
        let ants = (self.workers.ants_left() / tuned.timing_parts).clamp(1.0, tuned.max_timing);
        self.anneal(regions, ants as u64, &|_| 0.0, Limits::Strict);
        self.update_trails();
        self.report();
    }

    /// Drops the worst plans or copies the best, to get the size that the schedule asks for and work for every
    /// thread. Returns the number of regions that each plan should be cut into.
    pub(super) fn select_survivors(&mut self, schedule: &CoolingSchedule) -> usize {
        let (context, threads) = (self.context, self.workers.threads());
        let max_regions =
            if schedule.is_crossing_over() { 1 } else { regions::max_count(context, &self.population[0]) };
        let mut size = schedule.population_size().max(threads.div_ceil(max_regions));
        if size > threads {
            // With a multiple of the threads, none of them waits for the others.
            size -= size % threads;
        }
        self.population.sort_by(|a, b| a.score.compare(&b.score, context.objective));
        self.population.resize(size, self.population[0].clone());
        schedule.regions(threads, size).clamp(1, max_regions)
    }

    /// Cuts each plan into regions, runs a batch of so many ants on each, and joins them again.
    pub(super) fn anneal(&mut self, regions: usize, ants: u64, temperature: Temperature, limits: Limits) {
        let mut batches = Vec::new();
        let mut regions_by_plan = Vec::new();
        for plan in self.population.drain(..) {
            let parts = regions::split(self.context, plan, regions, self.workers.rng());
            regions_by_plan.push(parts.len());
            let method = || Method::Anneal(self.goal, temperature);
            batches.extend(parts.into_iter().map(|region| Batch { region, method: method(), limits }));
        }
        let mut results = self.workers.run(&batches, ants, &self.trails).into_iter();
        for count in regions_by_plan {
            self.add_to_population(results.by_ref().take(count));
        }
    }

    /// Crosses each plan with others, for a batch of so many ants.
    pub(super) fn cross_over(&mut self, schedule: &CoolingSchedule, ants: u64) {
        let context = self.context;
        let parents: Vec<_> = self.population.iter().map(|plan| Parent::new(context, plan.clone())).collect();
        let first_distance = *self.first_distance.get_or_insert_with(|| mean_distance(&parents));
        let min_distance = (PARAMETERS.crossover.spacing * first_distance * schedule.crossover_left()) as usize;
        let limits = if self.relaxes_offspring { Limits::ForOffspring } else { Limits::Strict };
        let batch = |(own, plan)| Batch {
            region: Region::whole(context, plan),
            method: Method::Cross(Mating { population: &parents, own, min_distance }),
            limits,
        };
        let batches: Vec<_> = self.population.drain(..).enumerate().map(batch).collect();
        for result in self.workers.run(&batches, ants, &self.trails) {
            self.add_to_population([result]);
        }
    }

    /// Makes the best plan out of the routes that have been collected. If that is a new best, it replaces the worst.
    pub(super) fn recombine_routes(&mut self, schedule: &CoolingSchedule) {
        let threads = self.workers.threads();
        let rngs = (0..threads).map(|_| self.workers.rng().fork()).collect();
        let Some(route_pool) = &mut self.route_pool else { return };
        let (budget, ants_run) = (self.budget, self.workers.ants_run());
        let is_over = || budget.spent(ants_run) >= 1.0;
        let work = schedule.recombination_work() / threads as i64;
        let Some(better) = route_pool.recombine(&self.best, work, rngs, &is_over) else { return };
        let objective = self.context.objective;
        let worst = self.population.iter_mut().max_by(|a, b| a.score.compare(&b.score, objective));
        // While the ants trade, the best plan may be far older than a plan that lacks a few tasks.
        if let Some(worst) = worst.filter(|worst| !self.goal.trades() || better.score.cost < worst.score.cost) {
            worst.clone_from(&better);
        }
        self.best = better;
    }

    /// Moves the trails towards the population's edges: the more ants the last batches had, the further.
    pub(super) fn update_trails(&mut self) {
        let ants_per_stop = self.workers.ants_of_last_run() as f64 / self.context.stack.problem().stops.len() as f64;
        let evaporated = 1.0 - (-PARAMETERS.trails.evaporation * ants_per_stop).exp() as f32;
        self.trails.update(self.context, &self.population, evaporated);
    }

    /// Joins the results for the regions of one plan, and collects their routes.
    fn add_to_population(&mut self, regions: impl IntoIterator<Item = BatchResult>) {
        let mut last = Solution::default();
        let mut best = Solution::default();
        for region in regions {
            for offspring in &region.offspring {
                self.collect_routes(offspring);
            }
            last.absorb(region.last);
            best.absorb(region.best);
        }
        self.collect_routes(&last);
        self.collect_routes(&best);
        self.keep_if_best(best);
        self.population.push(last);
    }

    fn collect_routes(&mut self, plan: &Solution) {
        if let Some(route_pool) = &mut self.route_pool {
            route_pool.add(plan);
        }
    }
}

/// The mean distance between each plan and the next.
fn mean_distance(plans: &[Parent]) -> f64 {
    let next = plans.iter().cycle().skip(1);
    plans.iter().zip(next).map(|(plan, next)| plan.distance(next)).sum::<usize>() as f64 / plans.len() as f64
}
