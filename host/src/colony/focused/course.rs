//! How a budget is spent: the temperature, the number of plans and regions, and when to recombine.
//!
//! Most of it follows from one figure, the ants that each stop will get.

use super::ground::Ground;
use crate::colony::Objective;

/// The stops of a region, where a plan has many more: so few that its routes stay in the cache.
const REGION_STOPS: usize = 3000;
/// The fewest and most ants in a stint: enough to pay for loading it, and few enough for progress to show.
const STINT_ANTS: (f64, f64) = (300.0, 100_000.0);
/// Every plan cools in at least so many stints,
const LEAST_ROUNDS: f64 = 50.0;
/// or in so many, where more would leave a stop under one ant a stint.
const HURRIED_ROUNDS: f64 = 12.0;
/// With fewer ants a stop or more stops than this, recombining takes more than it gives.
const RECOMBINING_ANTS: f64 = 200.0;
const RECOMBINING_STOPS: usize = 5000;
/// The first temperature in mean legs, where a rule cares about order: its moves are coarser.
const HOTTEST_ORDERED: f64 = 2.2;
/// And where none does.
const HOTTEST: f64 = 1.2;
/// How many times hotter it is where no vehicle is to spare, and so few moves are small.
const TIGHT_FLEET: f64 = 2.5;
/// With fewer ants a stop than this, there is no time to cool from so hot.
const FULL_HEAT_ANTS: f64 = 100.0;
/// The first temperature then falls with this power of the ants.
const HEAT_POWER: f64 = 0.6;
/// The ants a stop that pay for one more plan: so many for each stop of the problem, within limits.
const ANTS_A_PLAN: (f64, f64, f64) = (5.0, 500.0, 1500.0);
/// More than these are too slow to agree.
const MOST_PLANS: f64 = 16.0;
/// The last temperature, in mean legs.
const COLDEST: f64 = 0.03;
/// The progress by which several plans are cold.
const GRAFTING_FROM: f64 = 0.45;
/// Cooling follows this power of the progress.
const COOLING_POWER: f64 = 2.0;
/// A stint changes a plan enough for its routes to be worth keeping.
const STINT_ANTS_A_STOP: f64 = 10.0;
/// The share of the cooling from which routes are kept. Hotter ones only slow the recombining down.
const ARCHIVING_FROM: f64 = 0.55;
/// How often routes are recombined; the last time is just before the end.
const RECOMBINATIONS: f64 = 4.0;
/// The progress by which that starts.
const RECOMBINING_FROM: f64 = 0.6;
/// It takes about a hundredth of the run each time.
const WORK_AN_ANT: f64 = 25.0;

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
        let heat = if ground.may_depend_on_order { HOTTEST_ORDERED } else { HOTTEST };
        let heat = if ground.objective == Objective::Vehicles { TIGHT_FLEET * heat } else { heat };
        let hottest = heat * mean_leg * (ants_a_stop / FULL_HEAT_ANTS).clamp(1e-3, 1.0).powf(HEAT_POWER);
        let most_plans =
            (ants_a_stop / (ANTS_A_PLAN.0 * stops as f64).clamp(ANTS_A_PLAN.1, ANTS_A_PLAN.2)).min(MOST_PLANS);
        let grafts = most_plans >= 2.5 && !ground.has_fixed_stops() && stops <= REGION_STOPS;
        Self {
            began,
            stops,
            ants,
            hottest,
            coldest: (COLDEST * mean_leg).min(hottest / 4.0),
            most_plans: if grafts { most_plans } else { 1.0 },
            cooled: if grafts { GRAFTING_FROM } else { 1.0 },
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
        self.hottest * (self.coldest / self.hottest).powf(cooling.powf(COOLING_POWER))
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
        let ants = (STINT_ANTS_A_STOP * (self.stops / regions) as f64).clamp(STINT_ANTS.0, STINT_ANTS.1);
        let each = self.ants / (plans * regions) as f64;
        let rounds = (each / (self.stops / regions) as f64).clamp(HURRIED_ROUNDS, LEAST_ROUNDS);
        ants.min((each / rounds).max(16.0))
    }

    /// Whether the plans' routes are good enough by now to be kept for recombining.
    pub fn archives(&self, spent: f64) -> bool {
        self.recombines && self.progress(spent) > ARCHIVING_FROM * self.cooled
    }

    /// How many times routes should have been recombined by now.
    pub fn recombinations(&self, spent: f64) -> usize {
        let count = RECOMBINATIONS;
        let first = self.cooled.min(RECOMBINING_FROM);
        (((self.progress(spent) - first) / (0.97 - first) * (count - 1.0)).floor() + 1.0).clamp(0.0, count) as usize
    }

    /// The entries of the matrix that one recombination may look at. An ant takes as long as some thousands.
    pub fn recombination_work(&self) -> i64 {
        (self.ants * WORK_AN_ANT) as i64
    }
}
