//! The cooling schedule: the temperature, the number of plans and regions, and when routes are recombined.
//!
//! Most of it follows from one figure, the number of ants that each task will get. *Progress* runs from 0 where the
//! annealing begins to 1 at the end of the budget.

use super::context::Context;
use super::parameters::PARAMETERS;

pub(super) struct CoolingSchedule {
    /// The share of the budget that was spent before the annealing.
    spent_before: f64,
    tasks: usize,
    /// An estimate of the ants that will run.
    ants: f64,
    first_temperature: f64,
    last_temperature: f64,
    first_population: f64,
    /// The progress at which the last temperature is reached. Crossover takes over from there.
    cooled_at: f64,
    recombines: bool,
    progress: f64,
    /// The progress before its last step.
    last_progress: f64,
}

impl CoolingSchedule {
    /// `start` is the first temperature in mean legs, where there is time to cool from it.
    pub fn new(context: &Context, routes: usize, spent_before: f64, ants: f64, mean_leg: f64, start: f64) -> Self {
        let tasks = context.tasks.all().len();
        let ants_per_stop = ants / tasks as f64;
        let first_temperature = start * mean_leg * affordable_heat(ants_per_stop);
        let population = affordable_population(context, routes, ants_per_stop);
        let (annealing, route_pool) = (&PARAMETERS.annealing, &PARAMETERS.route_pool);
        let end = if context.may_depend_on_order { annealing.end_if_ordered } else { annealing.end };
        Self {
            spent_before,
            tasks,
            ants,
            first_temperature,
            last_temperature: (end * mean_leg).min(first_temperature / annealing.min_fall),
            first_population: population.unwrap_or(1.0),
            cooled_at: population.map_or(1.0, crossover_from),
            // Set partitioning adds up the costs of routes, which a rule of the whole plan would make wrong.
            recombines: !context.stack.has_plan_rules()
                && ants_per_stop > route_pool.min_ants_per_stop
                && tasks <= route_pool.max_tasks,
            progress: 0.0,
            last_progress: 0.0,
        }
    }

    /// Moves on to the moment at which this share of the whole budget is spent.
    pub fn advance(&mut self, spent: f64) {
        self.last_progress = self.progress;
        self.progress = self.progress_at(spent);
    }

    /// The temperature when this share of the whole budget is spent. It changes within a batch too.
    pub fn temperature(&self, spent: f64) -> f64 {
        self.temperature_at(self.progress_at(spent))
    }

    fn temperature_at(&self, progress: f64) -> f64 {
        let cooled = (progress / self.cooled_at).clamp(0.0, 1.0);
        let whole_fall = self.last_temperature / self.first_temperature;
        self.first_temperature * whole_fall.powf(cooled.powf(PARAMETERS.annealing.power))
    }

    pub fn is_crossing_over(&self) -> bool {
        self.progress > self.cooled_at
    }

    /// The share of the time for crossover that is left. It is more than 1 while the plans are cooling.
    pub fn crossover_left(&self) -> f64 {
        if self.cooled_at < 1.0 { (1.0 - self.progress) / (1.0 - self.cooled_at) } else { f64::INFINITY }
    }

    pub fn affords_relaxing(&self) -> bool {
        self.ants / self.tasks as f64 >= PARAMETERS.penalties.min_ants_per_stop
    }

    /// Crossover needs complete plans, so a population that is to be crossed does not trade.
    pub fn affords_trading(&self) -> bool {
        self.cooled_at == 1.0 && self.ants / self.tasks as f64 >= PARAMETERS.trading.min_ants_per_stop
    }

    pub fn gives_up_trading(&self) -> bool {
        self.progress > PARAMETERS.trading.given_up_at
    }

    /// The share of the stops that should be unassigned while the ants trade, or `None` once it is time to serve all.
    pub fn share_unassigned(&self) -> Option<f64> {
        let tuned = &PARAMETERS.trading;
        let passed = (self.progress / tuned.falls_until).min(1.0);
        let whole_fall = (tuned.last_stops / self.tasks as f64 / tuned.first_share).min(1.0);
        (self.progress < tuned.until).then(|| tuned.first_share * whole_fall.powf(passed * passed))
    }

    /// The share of so many routes that should exceed each relaxed limit, or `None` once the limits are strict. It
    /// falls as the temperature does.
    pub fn share_in_excess(&self, routes: usize) -> Option<f64> {
        let tuned = &PARAMETERS.penalties;
        let passed = self.progress / self.strict_from();
        let whole_fall = (tuned.last_routes / routes as f64 / tuned.first_share).min(1.0);
        (passed < 1.0).then(|| tuned.first_share * whole_fall.powf(passed.powf(tuned.power)))
    }

    /// Whether it is time to repair a copy of a plan.
    pub fn repair_is_due(&self) -> bool {
        let intervals = PARAMETERS.penalties.trial_repairs + 1.0;
        let passed = |progress: f64| (progress / self.strict_from() * intervals).floor();
        passed(self.progress) > passed(self.last_progress) && self.progress < self.strict_from()
    }

    /// A repair takes place at the temperature at which the limits become strict.
    pub fn repair_temperature(&self) -> f64 {
        self.temperature_at(self.strict_from())
    }

    /// The ants of one batch, where a repair of so many plans has this share of the budget. Prices rise only within a
    /// batch, so it should be long.
    pub fn repair_ants(&self, share: f64, plans: usize) -> u64 {
        (share * self.ants / plans as f64).max(PARAMETERS.batch.min) as u64
    }

    /// The population shrinks evenly through the last part of the crossover, down to the two plans that crossover
    /// needs.
    pub fn population_size(&self) -> usize {
        let surviving_share = (self.crossover_left() / (1.0 - PARAMETERS.population.shrinks_from)).min(1.0);
        let least = self.first_population.min(2.0);
        (self.first_population * surviving_share).round().max(least) as usize
    }

    /// How many regions each plan should be cut into: enough to busy all threads, and to fit in the cache.
    pub fn regions(&self, threads: usize, plans: usize) -> usize {
        let for_cache = self.tasks / PARAMETERS.regions.cached_stops;
        (threads / plans).max(for_cache / threads * threads)
    }

    /// The ants of one batch, where so many plans are each cut into so many regions.
    pub fn batch_ants(&self, plans: usize, regions: usize) -> u64 {
        let tuned = &PARAMETERS.batch;
        let region_tasks = (self.tasks / regions) as f64;
        let region_ants = self.ants / (plans * regions) as f64;
        let usual = (tuned.ants_per_stop * region_tasks).clamp(tuned.usual_min, tuned.max);
        let usual = if self.is_crossing_over() { usual * tuned.crossover_share } else { usual };
        let least_rounds = (region_ants / region_tasks).clamp(tuned.rounds_when_hurried, tuned.rounds);
        usual.min((region_ants / least_rounds).max(tuned.min)) as u64
    }

    /// Whether the plans' routes are good enough by now to be kept for recombining.
    pub fn collects_routes(&self) -> bool {
        self.recombines && self.progress > PARAMETERS.route_pool.collects_from * self.cooled_at
    }

    pub fn recombination_is_due(&self) -> bool {
        self.recombinations_by(self.progress) > self.recombinations_by(self.last_progress)
    }

    /// The entries of the set-partitioning matrix that one recombination may read.
    pub fn recombination_work(&self) -> i64 {
        (self.ants * PARAMETERS.route_pool.work_per_ant) as i64
    }

    fn strict_from(&self) -> f64 {
        PARAMETERS.penalties.until * self.cooled_at
    }

    fn progress_at(&self, spent: f64) -> f64 {
        (spent - self.spent_before) / (1.0 - self.spent_before)
    }

    fn recombinations_by(&self, progress: f64) -> usize {
        let tuned = &PARAMETERS.route_pool;
        let first = self.cooled_at.min(tuned.first);
        let intervals_passed = (progress - first) / (tuned.last - first) * (tuned.recombinations - 1.0);
        (intervals_passed.floor() + 1.0).clamp(0.0, tuned.recombinations) as usize
    }
}

/// The share of the usual first temperature that there is time to cool from.
fn affordable_heat(ants_per_stop: f64) -> f64 {
    let tuned = &PARAMETERS.annealing;
    let ant_share = (ants_per_stop / tuned.full_heat_ants).clamp(tuned.min_ant_share, 1.0);
    ant_share.powf(tuned.hurried_power)
}

/// The progress at which crossover takes over in a population of this size.
fn crossover_from(plans: f64) -> f64 {
    let tuned = &PARAMETERS.crossover;
    tuned.from * (PARAMETERS.population.min_plans / plans).powf(tuned.from_power)
}

/// How many plans the budget pays for, or `None` if one plan should get it all. Crossover copies whole routes between
/// whole plans, so it suits neither fixed stops nor plans that must be cut into regions.
fn affordable_population(context: &Context, routes: usize, ants_per_stop: f64) -> Option<f64> {
    let (tuned, tasks) = (&PARAMETERS.population, context.tasks.all().len());
    let per_plan =
        (tuned.ants_per_plan * (tasks as f64 * routes as f64).sqrt()).max(tuned.min_ants_per_plan / tasks as f64);
    let plans = (ants_per_stop / per_plan).min(tuned.max_plans);
    let suits_crossover = !context.has_fixed_stops() && tasks <= PARAMETERS.regions.cached_stops;
    (plans >= tuned.min_plans && suits_crossover).then_some(plans)
}
