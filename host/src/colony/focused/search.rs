//! The colony's loop: serve all that can be served, save vehicles if asked, and anneal the cost.

use super::adopt::Guide;
use super::ant::Goal;
use super::archive::Archive;
use super::crew::{Crew, Stint};
use super::ground::Ground;
use super::regions;
use super::score::{Score, Snapshot};
use crate::problem::Job;
use crate::stack::Piece;
use super::trails::Trails;
use crate::colony::{Budget, Objective};

/// The share of the budget by which serving, and then saving vehicles, must be over.
const SERVING_ENDS: f64 = 0.3;
const SAVING_ENDS: f64 = 0.6;
/// The stops of a region, where a plan has many more: so few that its routes stay in the cache.
const REGION_STOPS: usize = 3000;
/// The most ants in a stint, which keeps the reports of progress coming.
const LONGEST_STINT: f64 = 100_000.0;

pub(super) struct Search<'s> {
    ground: &'s Ground<'s>,
    budget: &'s Budget<'s>,
    pub crew: Crew<'s>,
    pub best: Snapshot,
    trails: Trails,
    /// Only where routes are independent, and the budget lets the colony see many.
    archive: Option<Archive<'s>>,
    grafts: bool,
stops: usize, mean_leg: f64,
}

impl<'s> Search<'s> {
    pub fn new(ground: &'s Ground<'s>, budget: &'s Budget<'s>, mut crew: Crew<'s>, first: Snapshot) -> Self {
        let mut trails = Trails::new(ground);
        trails.lay(ground, [&first].into_iter(), 1.0);
        let (mean_leg, stops) = (mean_leg(ground, &first), ground.stack.problem().stops.len());
        crew.ants.iter_mut().for_each(|ant| ant.mean_leg = mean_leg);
        let search = Self { ground, budget, crew, best: first, trails, archive: None, grafts: false, stops, mean_leg };
        search.report();
        search
    }

    pub fn serve_all(&mut self) {
        let (stack, tasks) = (self.ground.stack, &self.ground.tasks);
        let store = &mut self.crew.ants[0].plan.store;
        let fits_alone = |job: &Job| {
            let pieces: Vec<_> = job.stops.iter().map(|&stop| Piece::Stop(stop)).collect();
            stack.fleet.kinds.iter().any(|kind| !store.trial(kind.vehicle, &pieces, 0).is_refused())
        };
        let wanted = self.best.pool.iter().filter(|&&task| Score::of_left_out(tasks, task).is_wanting());
        // What fits no vehicle alone is seldom served at all, and is not worth a share of the budget.
        if wanted.flat_map(|&task| tasks.jobs(task)).any(fits_alone) {
            self.serve(self.best.clone(), usize::MAX, SERVING_ENDS);
        }
    }

    /// Empties the shortest route into the pool, again and again, while the others can take its stops.
    pub fn save_vehicles(&mut self) {
        let ground = self.ground;
        while ground.objective == Objective::Vehicles && !self.best.score.is_wanting() && self.best.routes.len() > 1 {
            let mut plan = self.best.clone();
            let free = (0..plan.routes.len()).filter(|&route| ground.fixed(&plan.routes[route].stops) == 0);
            let Some(shortest) = free.min_by_key(|&route| plan.routes[route].stops.len()) else { break };
            let emptied = plan.routes.swap_remove(shortest).stops.into_iter().filter(|&stop| !ground.is_depot(stop));
            plan.pool.extend(emptied.map(|stop| ground.tasks.of(stop)));
            plan.pool.sort_unstable();
            plan.pool.dedup();
            let most_routes = plan.routes.len();
            self.serve(plan, most_routes, SAVING_ENDS);
            if self.best.routes.len() > most_routes {
                break;
            }
        }
    }

    /// Every thread tries on its own to empty the plan's pool, until one has or the share of the budget is spent.
    fn serve(&mut self, plan: Snapshot, most_routes: usize, until: f64) {
        let temperature = tune!(SERVE_HEAT, 1.0) * self.mean_leg;
        self.crew.ants.iter_mut().for_each(|ant| ant.plan.pool.forget_waits());
        let mut plans = vec![plan; self.crew.ants.len()];
        while self.crew.spent() < until {
            let stint = |plan: Snapshot| Stint {
                spare: regions::spare(self.ground, &plan),
                plan,
                goal: Goal::Serve { most_routes },
                guide: None, grafts: false,
            };
            let stints: Vec<_> = plans.drain(..).map(stint).collect();
            let ants = (self.crew.ants_left() / 100.0).clamp(16.0, 5000.0_f64.max(self.stops as f64));
            for worked in self.crew.work(&stints, ants as u64, &self.trails, &|_| temperature) {
                self.consider(worked.best);
                plans.push(worked.last);
            }
            self.report();
            if plans.iter().any(|plan| !plan.score.is_wanting()) {
                break;
            }
        }
    }

    pub fn anneal(&mut self) {
        let (ground, threads) = (self.ground, self.crew.ants.len());
        let mut plans = vec![self.best.clone()];
        // A short, cold stint shows how many ants the budget holds.
        let ants = (self.crew.ants_left() / 200.0).clamp(1.0, 2000.0);
        self.round(&mut plans, threads.min(regions::most(ground, &self.best)), ants, &|_| 0.0);

        let (began, ants_a_stop) = (self.crew.spent(), self.crew.ants_left() / self.stops as f64);
        let hottest = tune!(HOT, 1.2)
            * self.mean_leg
            * (ants_a_stop / tune!(HOT_ANTS, 1000.0)).min(1.0).powf(tune!(HOT_POWER, 0.0));
        let coldest = (tune!(COLD, 0.04) * self.mean_leg).min(hottest / 2.0);
        let progress = |spent: f64| (spent - began) / (1.0 - began);
        let most_plans = (ants_a_stop / tune!(PLAN_ANTS, 700.0)).clamp(1.0, tune!(PLANS, 12.0));
        let graft_from = if most_plans < 2.0 || ground.has_fixed_stops() || self.stops > REGION_STOPS { 1.0 } else { tune!(GRAFT_FROM, 0.4) };
        let temperature = |spent| hottest * (coldest / hottest).powf((progress(spent) / graft_from).min(1.0).powf(tune!(SHAPE, 2.0)));
        let most_plans = if graft_from == 1.0 { 1.0 } else { most_plans };
        
        let recombines =
            !ground.stack.has_plan_rules() && ants_a_stop > 200.0 && self.stops < 5000 && self.best.routes.len() > 2;
        let (mut next_recombination, step) = (tune!(SP_FROM, 0.57), tune!(SP_STEP, 0.2));
        while self.crew.spent() < 1.0 {
            let now = progress(self.crew.spent());
self.grafts = now > graft_from;
            if recombines && now > tune!(SP_COLLECT, 0.6) * graft_from {
                self.archive.get_or_insert_with(|| Archive::new(ground));
            }
            if now > next_recombination {
                next_recombination += step;
                let work = ants_a_stop * self.stops as f64 / threads as f64 * tune!(SP_WORK, 40.0);
                self.recombine(&mut plans, work as i64);
            }
            let routes = plans[0].routes.len() as f64;
            let strain = (tune!(STRAIN, 0.0) * routes * (1.0 - now / 0.9)).max(tune!(STRAIN_END, 0.5));
            self.crew
                .ants
                .iter_mut()
                .for_each(|ant| ant.strain.target = if tune!(SOFT, 0.0) > 0.0 { strain / routes } else { 0.0 });
            let most_regions = if self.grafts { 1 } else { regions::most(ground, &plans[0]) };
            let remaining = ((1.0 - now) / (1.0 - tune!(DROP_FROM, 0.5))).min(1.0).powf(tune!(DROP_POWER, 1.0));
            let wanted = ((most_plans * remaining).round().max(most_plans.min(2.0)) as usize).max(threads.div_ceil(most_regions));
            plans.sort_by(|a, b| a.score.compare(&b.score, ground.objective));
            let wanted = if wanted > threads { wanted - wanted % threads } else { wanted };
            plans.resize(wanted, plans[0].clone());
            

            let regions =
                (threads / plans.len()).max(self.stops / REGION_STOPS / threads * threads).clamp(1, most_regions);
            let stints = (plans.len() * regions) as f64;
            let ants = (tune!(STINT, 10.0) * (self.stops / regions) as f64).clamp(300.0, LONGEST_STINT);
            let ants = ants.min((ants_a_stop * self.stops as f64 / stints / 50.0).max(16.0));
            self.round(&mut plans, regions, ants, &temperature);
        }
    }

    /// Works each region of each plan once, and lays the trails.
    fn round(
        &mut self,
        plans: &mut Vec<Snapshot>,
        regions: usize,
        ants: f64,
        temperature: &(impl Fn(f64) -> f64 + Sync),
    ) {
        let (mut stints, mut counts) = (Vec::new(), Vec::new());
        let grafts = self.grafts;
let adopts = grafts && plans.len() > 1 && !self.ground.has_fixed_stops();
        let guide = |own: usize| {
            adopts.then(|| {
                let other = (own + 1 + self.crew.dice.below(plans.len() - 1)) % plans.len();
                Guide::new(self.ground, plans[other].routes.clone())
            })
        };
        let guides: Vec<_> = (0..plans.len()).map(guide).collect();
        for (plan, mut guide) in plans.drain(..).zip(guides) {
            let parts = regions::split(self.ground, plan, regions, &mut self.crew.dice);
            counts.push(parts.len());
            stints.extend(parts.into_iter().map(|(plan, spare)| Stint {
                plan,
                spare,
                goal: Goal::Improve,
                guide: guide.take(), grafts,
            }));
        }
        let before = self.crew.done;
        let mut worked = self.crew.work(&stints, ants as u64, &self.trails, temperature).into_iter();
        for count in counts {
            let (mut last, mut best) = (Snapshot::default(), Snapshot::default());
            for region in worked.by_ref().take(count) {
                last.absorb(region.last);
                best.absorb(region.best);
            }
            if let Some(archive) = &mut self.archive {
                archive.add(&last);
                archive.add(&best);
            }
            self.consider(best);
            plans.push(last);
        }
        let ants_a_stop = (self.crew.done - before) as f64 / self.stops as f64;
        self.trails.lay(self.ground, plans.iter(), 1.0 - (-tune!(RHO, 0.01) * ants_a_stop).exp() as f32);
        self.report();
    }

    /// Makes the best plan of the routes seen so far, and puts it in the place of the worst.
    fn recombine(&mut self, plans: &mut [Snapshot], work: i64) {
        let dice = (0..self.crew.ants.len()).map(|_| self.crew.dice.fork()).collect();
        let (budget, done, objective) = (self.budget, self.crew.done, self.ground.objective);
        let is_over = || budget.spent(done) >= 1.0;
        let t = std::time::Instant::now();
        let better = self.archive.as_mut().and_then(|archive| archive.recombine(&self.best, work, dice, &is_over));
        if tune!(LOG, 0.0) > 0.0 {
            eprintln!(
                "{:.2} {} -> {:?} in {:?} price {}",
                self.crew.spent(),
                self.best.score.cost,
                better.as_ref().map(|it| it.score.cost),
                t.elapsed(),
                self.crew.ants[0].strain.price
            );
        }
        if let Some((better, worst)) = better.zip(plans.iter_mut().max_by(|a, b| a.score.compare(&b.score, objective)))
        {
            worst.clone_from(&better);
            self.best = better;
        }
    }

    fn consider(&mut self, plan: Snapshot) {
        if plan.score.beats(&self.best.score, self.ground.objective) {
            self.best = plan;
        }
    }

    fn report(&self) {
        let (ants, score) = (self.crew.done, self.best.score);
        self.budget.report(ants, ants, score.cost, score.vehicles as usize, score.missing as usize);
    }
}

/// The cost of a typical leg between two stops: the scale of all temperatures.
fn mean_leg(ground: &Ground, plan: &Snapshot) -> f64 {
    let stack = ground.stack;
    let cost = |vehicle, from, to| stack.problem().vehicle(vehicle).rate * stack.graph().travel(vehicle).cost(from, to);
    let pairs =
        plan.routes.iter().flat_map(|route| route.stops.windows(2).map(|pair| (route.vehicle, pair[0], pair[1])));
    let mut legs: Vec<f64> = pairs.map(|(vehicle, from, to)| cost(vehicle, from, to)).collect();
    if legs.len() < ground.tasks.all().len() / 10 + 1 {
        let stops = ground.tasks.all().map(|task| ground.tasks.first_stop(task));
        let near = stops.flat_map(|stop| ground.neighbours.of(stop).iter().take(3).map(move |&other| (stop, other)));
        legs = near.map(|(from, to)| cost(stack.fleet.kinds[0].vehicle, from, to)).collect();
    }
    legs.sort_unstable_by(f64::total_cmp);
    // Legs far longer than most stand for missing roads.
    let usual = legs.iter().find(|&&leg| leg > 0.0).map_or(0.0, |&least| least.max(legs[legs.len() / 4]));
    legs.retain(|&leg| leg <= 1000.0 * usual);
    if usual > 0.0 { legs.iter().sum::<f64>() / legs.len() as f64 } else { 1.0 }
}
