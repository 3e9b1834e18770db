//! One ant: it reworks one neighbourhood of a plan.

mod adopt;
mod combine;
mod cross;
mod graft;
mod lift;
mod nearby;
mod place;
mod put_back;

use smallvec::SmallVec;

pub(super) use self::adopt::Guide;
use self::nearby::Nearby;
pub(super) use self::place::Scope;
use super::ground::Ground;
use super::trails::Trails;
use super::working::{RouteId, Working};
use crate::colony::score::Score;
use crate::colony::{Objective, rng::Rng};
use crate::problem::{StopId, TaskId};
use crate::stack::{Factors, NO_PRICES, Prices, Span, SuccessRate};

/// The share of ants that start at a task in the unassigned, while the goal is to empty it.
const SERVING_FROM_POOL: f64 = 0.3;
/// The chance of passing over a start whose trails are wholly settled.
const SETTLED_PASSED_OVER: f64 = 0.9;
/// The share of places that are skipped.
const BLINK_RATE: f64 = 0.01;

/// What the ants of a stint are after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// A plan that ranks better.
    Improve,
    /// Emptying the unassigned, with at most so many routes, even by way of plans that leave more out.
    Serve { most_routes: usize },
}

/// The state that one thread's ants use in turn.
pub(super) struct Ant<'s> {
    pub ground: &'s Ground<'s>,
    pub plan: Working<'s>,
    pub rng: Rng,
    pub goal: Goal,
    /// The cost of a typical leg between stops.
    pub mean_leg: f64,
    /// The tasks that it has lifted or drawn from the unassigned, and has yet to put back.
    pub hand: Vec<TaskId>,
    /// By task.
    pub in_hand: Vec<bool>,
    /// Entries of paths at which it has joined stretches, and so lifts strings.
    pub junctions: SmallVec<[(RouteId, usize); 4]>,
    /// The chance of overlooking a place.
    pub blink_rate: f64,
    /// The stops at which ants start; all, if it is empty.
    pub focus: Vec<StopId>,
    pub keeps_ties: bool,
    pub prices: Prices,
    pub factors: Option<Factors<'s>>,
    pub nearby: Nearby,
    pub spans: Vec<Span>,
    pub crossings: cross::Record,
    /// Whether an ant gets anywhere with a route that a validator refuses after the lifting.
    pub doubted: SuccessRate,
    pub buffers: place::Buffers,
}

impl<'s> Ant<'s> {
    pub fn new(ground: &'s Ground<'s>) -> Self {
        Self {
            ground,
            plan: Working::new(ground),
            rng: Rng::new(0),
            goal: Goal::Improve,
            mean_leg: 1.0,
            hand: Vec::new(),
            in_hand: vec![false; ground.tasks.all().len()],
            junctions: SmallVec::new(),
            // A tiny problem has so few places that greed alone would miss plans.
            blink_rate: BLINK_RATE.max(1.0 / ground.stack.problem().stops.len() as f64).min(0.15),
            focus: Vec::new(),
            keeps_ties: true,
            prices: NO_PRICES,
            factors: Factors::new(ground.stack),
            nearby: Nearby::new(ground),
            spans: Vec::new(),
            crossings: cross::Record::default(),
            doubted: SuccessRate::default(),
            buffers: place::Buffers::default(),
        }
    }

    /// Changes the plan, or leaves it as it was.
    pub fn run(&mut self, trails: &Trails, temperature: f64) {
        let allowance = self.draw_allowance(temperature);
        let start = self.choose_start(trails);
        self.follow_trail(trails, start);
        let is_whole = self.lift_strings(start) && self.put_back(allowance);
        self.offer(is_whole, allowance);
    }

    /// How much more the result may cost. It is drawn first, so that the ant can give up once it is spent.
    fn draw_allowance(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.rng.unit()).ln()
    }

    /// A stop, more likely where the trails through it are weak or it is left out.
    pub fn choose_start(&mut self, trails: &Trails) -> StopId {
        let from_pool = match self.goal {
            Goal::Serve { .. } => SERVING_FROM_POOL,
            Goal::Improve if self.plan.score.is_wanting() => 0.1,
            Goal::Improve => 0.0,
        };
        if !self.plan.unassigned.tasks.is_empty() && self.rng.chance(from_pool) {
            return self.ground.tasks.first_stop(self.rng.pick(&self.plan.unassigned.tasks));
        }
        loop {
            let stop = self.rng.pick(if self.focus.is_empty() { &self.plan.stops } else { &self.focus });
            let passed_over = SETTLED_PASSED_OVER * self.ground.alpha.min(1.0) * f64::from(trails.settled(stop));
            if !self.rng.chance(passed_over) {
                return stop;
            }
        }
    }

    /// The colony keeps the result or takes it back.
    pub fn offer(&mut self, is_whole: bool, allowance: f64) -> bool {
        let score = (is_whole && self.plan.is_allowed()).then(|| self.plan.rescore());
        let score = score.filter(|score| self.is_acceptable(score, allowance));
        self.crossings.close(score.is_some());
        match score {
            Some(score) => self.plan.commit(score),
            None => self.plan.undo(),
        }
        if self.plan.score.beats(&self.plan.best_score, self.ground.objective) {
            self.plan.note_best();
        }
        self.hand.drain(..).for_each(|task| self.in_hand[task.index()] = false);
        self.junctions.clear();
        score.is_some()
    }

    fn is_acceptable(&self, new: &Score, allowance: f64) -> bool {
        let old = &self.plan.score;
        let rank = match self.goal {
            Goal::Improve => new.rank(old, self.ground.objective),
            Goal::Serve { .. } if new.flaw != old.flaw || new.rank(old, Objective::Cost).is_lt() => {
                new.rank(old, Objective::Cost)
            }
            Goal::Serve { .. } => self.urgency(&self.plan.dropped).cmp(&self.urgency(&self.plan.drawn)),
        };
        rank.is_lt() || rank.is_eq() && new.cost <= old.cost + allowance
    }

    /// How much it matters to serve these: the longer a task has waited, the more.
    pub fn urgency(&self, tasks: &[TaskId]) -> i64 {
        let urgency = |&task: &TaskId| {
            let loss = Score::of_left_out(&self.ground.tasks, task);
            (loss.missing + loss.priority).saturating_mul(1 + self.plan.unassigned.waited(task))
        };
        tasks.iter().map(urgency).fold(0, i64::saturating_add)
    }

    /// Whether one more route could be part of a plan that is kept.
    #[inline]
    pub fn may_open_route(&self) -> bool {
        match self.goal {
            Goal::Serve { most_routes } => self.plan.count() < most_routes,
            Goal::Improve => self.ground.objective == Objective::Cost || self.plan.score.is_wanting(),
        }
    }
}
