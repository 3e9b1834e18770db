//! How a budget is spent: the temperature, the number of plans and regions, and when to recombine.
//!
//! Most of it follows from one figure, the ants that each stop will get.

use super::ground::Ground;

/// The stops of a region, where a plan has many more: so few that its routes stay in the cache.
const REGION_STOPS: usize = 3000;
/// The fewest and most ants in a stint: enough to pay for loading it, and few enough for progress to show.
const STINT_ANTS: (f64, f64) = (300.0, 100_000.0);
/// Every plan cools in at least so many stints.
const LEAST_ROUNDS: f64 = 50.0;
/// With fewer ants a stop or more stops than this, recombining takes more than it gives.
const RECOMBINING_ANTS: f64 = 200.0;
const RECOMBINING_STOPS: usize = 5000;

pub(super) struct Course {
    /// The share of the budget that was spent before.
    began: f64,
    stops: usize,
    ants: f64,
    hottest: f64,
    coldest: f64,
    most_plans: f64,
    /// The progress at which the plans are cold, and grafting starts.
    cooled: f64,
    recombines: bool,
}

impl Course {
    pub fn new(ground: &Ground, began: f64, ants: f64, mean_leg: f64) -> Self {
        let stops = ground.tasks.all().len();
        let ants_a_stop = ants / stops as f64;
        let heat = if ground.stack.order_matters() { tune!(HOT_ORDERED, 3.0) } else { tune!(HOT, 1.2) };
        let hottest =
            heat * mean_leg * (ants_a_stop / tune!(HOT_ANTS, 300.0)).clamp(1e-3, 1.0).powf(tune!(HOT_POWER, 0.6));
        let most_plans = (ants_a_stop / tune!(PLAN_ANTS, 1500.0)).min(tune!(PLANS, 16.0));
        let grafts = most_plans >= 2.5 && !ground.has_fixed_stops() && stops <= REGION_STOPS;
        Self {
            began,
            stops,
            ants,
            hottest,
            coldest: (tune!(COLD, 0.03) * mean_leg).min(hottest / 4.0),
            most_plans: if grafts { most_plans } else { 1.0 },
            cooled: if grafts { tune!(GRAFT_FROM, 0.45) } else { 1.0 },
            recombines: !ground.stack.has_plan_rules() && ants_a_stop > RECOMBINING_ANTS && stops <= RECOMBINING_STOPS,
        }
    }

    /// From 0 to 1. Like all that follows, it takes the share of the whole budget that is spent.
    fn progress(&self, spent: f64) -> f64 {
        (spent - self.began) / (1.0 - self.began)
    }

    /// It falls slowly at first, while routes take their shape, and quickly once they have.
    pub fn temperature(&self, spent: f64) -> f64 {
        let cooling = (self.progress(spent) / self.cooled).clamp(0.0, 1.0);
        self.hottest * (self.coldest / self.hottest).powf(cooling.powf(tune!(SHAPE, 2.0)))
    }

    pub fn grafts(&self, spent: f64) -> bool {
        self.progress(spent) > self.cooled
    }

    /// The worst are dropped one by one through the second half.
    pub fn plans(&self, spent: f64) -> usize {
        let kept = self.most_plans * (2.0 * (1.0 - self.progress(spent))).min(1.0);
        kept.round().max(self.most_plans.min(2.0)) as usize
    }

    /// How many regions each of so many plans should be cut into.
    pub fn regions(&self, threads: usize, plans: usize) -> usize {
        (threads / plans).max(self.stops / REGION_STOPS / threads * threads)
    }

    /// The ants of one stint.
    pub fn stint(&self, plans: usize, regions: usize) -> f64 {
        let ants = (tune!(STINT, 10.0) * (self.stops / regions) as f64).clamp(STINT_ANTS.0, STINT_ANTS.1);
        ants.min((self.ants / (plans * regions) as f64 / LEAST_ROUNDS).max(16.0))
    }

    /// Whether the plans' routes are good enough by now to be kept for recombining.
    pub fn archives(&self, spent: f64) -> bool {
        self.recombines && self.progress(spent) > tune!(SP_COLLECT, 0.5) * self.cooled
    }

    /// How many times routes should have been recombined by now.
    pub fn recombinations(&self, spent: f64) -> usize {
        let count = tune!(SP_COUNT, 3.0);
        let first = self.cooled.min(tune!(SP_FROM, 0.75));
        (((self.progress(spent) - first) / (0.97 - first) * (count - 1.0)).floor() + 1.0).clamp(0.0, count) as usize
    }

    /// The entries of the matrix that one recombination may look at. An ant takes as long as some thousands.
    pub fn recombination_work(&self) -> i64 {
        (self.ants * tune!(SP_WORK, 40.0)) as i64
    }
}
