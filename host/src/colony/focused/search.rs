//! The colony's loop: serve all that can be served, save vehicles if asked, and anneal the cost.

use super::ant::{Goal, Guide};
use super::archive::Archive;
use super::course::Course;
use super::crew::{Crew, Stint};
use super::ground::Ground;
use super::regions;
use super::trails::Trails;
use crate::colony::score::{Score, Solution};
use crate::colony::{Budget, Objective};
use crate::problem::Job;
use crate::stack::Piece;

/// The share of the budget by which serving must be over, and that share once it has nearly succeeded.
const SERVING_ENDS: (f64, f64) = (0.3, 0.75);
/// The share by which saving vehicles must be over.
const SAVING_ENDS: f64 = 0.45;
/// Saving a vehicle is given up after this share of the budget, unless it has nearly succeeded.
const SAVING_TRIAL: f64 = 0.1;
/// An attempt has nearly succeeded if at some time it lacked only so many stops.
const NEARLY: i64 = 2;
/// The share of a trail that is replaced for each ant a stop.
const EVAPORATION: f64 = 0.02;
/// The temperature while the unassigned is being emptied, in mean legs.
const SERVING_HEAT: f64 = 1.0;

#[derive(Clone, Copy)]
enum Work {
    /// In so many regions a plan.
    Anneal(usize),
    Graft,
}

pub(super) struct Search<'s> {
    ground: &'s Ground<'s>,
    budget: &'s Budget<'s>,
    pub crew: Crew<'s>,
    pub best: Solution,
    trails: Trails,
    /// Only where routes are independent, and the budget lets the colony see many.
    archive: Option<Archive<'s>>,
    stops: usize,
    mean_leg: f64,
}

impl<'s> Search<'s> {
    pub fn new(ground: &'s Ground<'s>, budget: &'s Budget<'s>, mut crew: Crew<'s>, first: Solution) -> Self {
        let mut trails = Trails::new(ground.stack.problem().stops.len());
        trails.lay(ground, std::slice::from_ref(&first), 1.0);
        let (mean_leg, stops) = (mean_leg(ground, &first), ground.stack.problem().stops.len());
        crew.ants.iter_mut().for_each(|ant| ant.mean_leg = mean_leg);
        let search = Self { ground, budget, crew, best: first, trails, archive: None, stops, mean_leg };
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
        let wanted = self.best.unassigned.iter().filter(|&&task| Score::of_left_out(tasks, task).is_wanting());
        // What fits no vehicle alone is seldom served at all, and is not worth a share of the budget.
        if wanted.flat_map(|&task| tasks.jobs(task)).any(fits_alone) {
            self.serve(self.best.clone(), usize::MAX, SERVING_ENDS);
        }
    }

    /// Empties the shortest route into the unassigned, again and again, while the others can take its stops.
    pub fn save_vehicles(&mut self) {
        let ground = self.ground;
        while ground.objective == Objective::Vehicles && !self.best.score.is_wanting() && self.best.routes.len() > 1 {
            let mut plan = self.best.clone();
            let free = (0..plan.routes.len()).filter(|&route| ground.fixed(&plan.routes[route].stops) == 0);
            let Some(shortest) = free.min_by_key(|&route| plan.routes[route].stops.len()) else { break };
            let emptied = plan.routes.swap_remove(shortest).stops.into_iter().filter(|&stop| !ground.is_depot(stop));
            plan.unassigned.extend(emptied.map(|stop| ground.tasks.of(stop)));
            plan.unassigned.sort_unstable();
            plan.unassigned.dedup();
            let most_routes = plan.routes.len();
            let trial_ends = (self.crew.spent() + SAVING_TRIAL).min(SAVING_ENDS);
            self.serve(plan, most_routes, (trial_ends, SAVING_ENDS));
            if self.best.routes.len() > most_routes {
                break;
            }
        }
    }

    /// Every thread tries on its own to empty the plan's unassigned, until one has or a share of the budget is spent.
    /// The second of the `ends` holds once it has nearly succeeded.
    fn serve(&mut self, plan: Solution, most_routes: usize, ends: (f64, f64)) {
        let temperature = SERVING_HEAT * self.mean_leg;
        self.crew.ants.iter_mut().for_each(|ant| ant.plan.unassigned.forget_waits());
        let mut plans = vec![plan; self.crew.ants.len()];
        let mut fewest_missing = i64::MAX;
        while self.crew.spent() < if fewest_missing <= NEARLY { ends.1 } else { ends.0 } {
            let stint = |plan: Solution| Stint {
                spare: regions::spare(self.ground, &plan),
                plan,
                goal: Goal::Serve { most_routes },
                guide: None,
            };
            let stints: Vec<_> = plans.drain(..).map(stint).collect();
            let ants = (self.crew.ants_left() / 100.0).clamp(16.0, 5000.0_f64.max(self.stops as f64));
            for worked in self.crew.work(&stints, ants as u64, &self.trails, &|_| temperature) {
                fewest_missing = fewest_missing.min(worked.best.score.missing);
                self.consider(worked.best);
                plans.push(worked.last);
            }
            self.report();
            if plans.iter().any(|plan| !plan.score.is_wanting()) {
                break;
            }
        }
    }

    /// Anneals one plan or several, then grafts between them, and now and then recombines their routes.
    pub fn anneal(&mut self) {
        let (ground, threads) = (self.ground, self.crew.ants.len());
        let mut plans = vec![self.best.clone()];
        // A short, cold stint shows how many ants the budget holds.
        let ants = (self.crew.ants_left() / 200.0).clamp(1.0, 2000.0);
        self.round(&mut plans, Work::Anneal(threads.min(regions::most(ground, &self.best))), ants, &|_| 0.0);

        let course = Course::new(ground, self.crew.spent(), self.crew.ants_left(), self.mean_leg);
        let mut recombined = 0;
        while self.crew.spent() < 1.0 {
            let spent = self.crew.spent();
            if course.archives(spent) {
                self.archive.get_or_insert_with(|| Archive::new(ground));
            }
            if recombined < course.recombinations(spent) {
                recombined = course.recombinations(spent);
                self.recombine(&mut plans, course.recombination_work() / threads as i64);
            }
            let most_regions = if course.grafts(spent) { 1 } else { regions::most(ground, &plans[0]) };
            let wanted = course.plans(spent).max(threads.div_ceil(most_regions));
            plans.sort_by(|a, b| a.score.compare(&b.score, ground.objective));
            plans.resize(if wanted > threads { wanted - wanted % threads } else { wanted }, plans[0].clone());

            let regions = course.regions(threads, plans.len()).clamp(1, most_regions);
            let (work, ants) = (
                if course.grafts(spent) { Work::Graft } else { Work::Anneal(regions) },
                course.stint(plans.len(), regions),
            );
            self.round(&mut plans, work, ants, &|spent| course.temperature(spent));
        }
    }

    /// Works each region of each plan once, and lays the trails.
    fn round(&mut self, plans: &mut Vec<Solution>, work: Work, ants: f64, temperature: &(impl Fn(f64) -> f64 + Sync)) {
        let (mut stints, mut counts) = (Vec::new(), Vec::new());
        let (grafts, regions) = match work {
            Work::Anneal(regions) => (false, regions),
            Work::Graft => (true, 1),
        };
        let guide = |own: usize| {
            grafts.then(|| {
                let other = (own + 1 + self.crew.rng.below(plans.len() - 1)) % plans.len();
                Guide::new(self.ground, &plans[other])
            })
        };
        let guides: Vec<_> = (0..plans.len()).map(guide).collect();
        for (plan, mut guide) in plans.drain(..).zip(guides) {
            let parts = regions::split(self.ground, plan, regions, &mut self.crew.rng);
            counts.push(parts.len());
            stints.extend(parts.into_iter().map(|(plan, spare)| Stint {
                plan,
                spare,
                goal: Goal::Improve,
                guide: guide.take(),
            }));
        }
        let before = self.crew.done;
        let mut worked = self.crew.work(&stints, ants as u64, &self.trails, temperature).into_iter();
        for count in counts {
            let (mut last, mut best) = (Solution::default(), Solution::default());
            for region in worked.by_ref().take(count) {
                self.archive.iter_mut().for_each(|archive| region.seen.iter().for_each(|plan| archive.add(plan)));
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
        self.trails.lay(self.ground, plans, 1.0 - (-EVAPORATION * ants_a_stop).exp() as f32);
        self.report();
    }

    /// Makes the best plan of the routes seen so far, and puts it in the place of the worst.
    fn recombine(&mut self, plans: &mut [Solution], work: i64) {
        let rng = (0..self.crew.ants.len()).map(|_| self.crew.rng.fork()).collect();
        let (budget, done, objective) = (self.budget, self.crew.done, self.ground.objective);
        let is_over = || budget.spent(done) >= 1.0;
        let better = self.archive.as_mut().and_then(|archive| archive.recombine(&self.best, work, rng, &is_over));
        if let Some((better, worst)) = better.zip(plans.iter_mut().max_by(|a, b| a.score.compare(&b.score, objective)))
        {
            worst.clone_from(&better);
            self.best = better;
        }
    }

    fn consider(&mut self, plan: Solution) {
        if plan.score.beats(&self.best.score, self.ground.objective) {
            self.best = plan;
        }
    }

    fn report(&self) {
        self.budget.report(self.crew.done, self.crew.done, &self.best.score);
    }
}

/// The cost of a typical leg between two stops: the scale of all temperatures.
pub(super) fn mean_leg(ground: &Ground, plan: &Solution) -> f64 {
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
