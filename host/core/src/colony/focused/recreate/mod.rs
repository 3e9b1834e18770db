//! The recreate: greedy insertion with blinks (Christiaens and Vanden Berghe, 2020). The removed tasks are inserted
//! one by one, each where it adds least, except that the best place is now and then overlooked.

mod allowance;
mod candidates;
mod charges;
mod insertion;
mod joint;
mod new_route;
mod order;
mod partners;
mod stations;
mod ties;
mod vehicle;

use self::allowance::Allowance;
use self::charges::Charges;
use self::insertion::{Inserter, Scope};
use super::context::Context;
use super::parameters::PARAMETERS;
use super::ruin;
use super::workspace::{Goal, Workspace};
use crate::colony::Objective;
use crate::colony::score::Score;
use crate::problem::{Job, TaskId};
use crate::stack::{Prices, SuccessRate};

pub(super) struct Recreate {
    inserter: Inserter,
    /// Whether this ant inserts tied tasks together.
    keeps_ties: bool,
    /// How often a route that a validator refuses after the ruin is allowed again after the recreate.
    repairs: SuccessRate,
    joint_allowance: Option<Allowance>,
    /// A buffer for the stops that are inserted jointly.
    joint_job: Job,
}

impl Recreate {
    pub fn new(context: &Context) -> Self {
        Self {
            inserter: Inserter::new(context),
            keeps_ties: true,
            repairs: SuccessRate::default(),
            joint_allowance: joint::allowance(context),
            joint_job: Job::required(&[]),
        }
    }

    /// Must be called when the routes have got other ids.
    pub fn forget_routes(&mut self) {
        self.inserter.forget_routes();
    }

    /// Inserts the removed tasks, and leaves those that fit nowhere unassigned. Returns false if the ant gives up,
    /// because the result is sure to rank worse or to cost over `threshold` more than the current plan.
    pub fn insert_all(&mut self, workspace: &mut Workspace, threshold: f64, starts_jointly: bool) -> bool {
        let (context, plan) = (workspace.context, &workspace.plan);
        let needs_repair = plan.touched().any(|route| plan.stored(route).evaluation.validator_refusals > 0);
        if needs_repair && !self.repairs.worth_trying() {
            return false;
        }
        self.inserter.set_prices(draw_prices(workspace));
        if context.has_stations && !self.inserter.mend_stations(workspace) {
            return false;
        }
        self.keeps_ties =
            !context.has_ties() || !workspace.rng.chance(self.inserter.boldly(PARAMETERS.recreate.ignore_ties));
        order::draw(workspace);
        if starts_jointly {
            self.insert_jointly(workspace);
        } else if new_route::is_drawn(workspace) {
            self.open_route(workspace);
        }
        let mut is_finished = self.insert_in_order(workspace, threshold);
        if is_finished && context.has_stations {
            is_finished = self.inserter.mend_stations(workspace);
            self.inserter.relocate_stations(workspace);
        }
        if is_finished && context.has_mixed_fleet() {
            vehicle::choose_cheapest(workspace);
        }
        if needs_repair {
            self.repairs.record(is_finished && workspace.plan.is_allowed());
        }
        is_finished
    }

    /// Inserts one unassigned task with its tie, as the first plan is built.
    pub fn insert_unassigned(&mut self, workspace: &mut Workspace, task: TaskId, on_new_route: bool) {
        // Routes grow quickly now, so a list of nearby routes is out of date at once.
        self.forget_routes();
        workspace.draw_unassigned(task);
        if on_new_route {
            self.open_route(workspace);
        }
        while let Some(task) = workspace.removed.pop() {
            let max_cost = workspace.context.tradable_prize(task).unwrap_or(f64::INFINITY);
            self.insert_or_drop(workspace, task, max_cost);
        }
        if workspace.context.has_stations {
            self.inserter.mend_stations(workspace);
        }
    }

    /// Serves an unassigned task whatever that costs, if need be in the place of others, which may then become
    /// unassigned. Returns whether it could.
    pub fn force(&mut self, workspace: &mut Workspace, task: TaskId) -> bool {
        workspace.plan.draw(task);
        let is_served = self.inserter.insert(workspace, task, f64::INFINITY, Scope::Nearby).is_some()
            || self.inserter.insert_by_ejection(workspace, task);
        while let Some(ejected) = workspace.removed.pop() {
            self.insert_or_drop(workspace, ejected, f64::INFINITY);
        }
        is_served
    }

    fn insert_in_order(&mut self, workspace: &mut Workspace, threshold: f64) -> bool {
        let context = workspace.context;
        // Serving the tasks that were unassigned gains this much, which the ant may spend.
        let mut gain = Score::default();
        gain.add_left_out(&context.tasks, workspace.plan.drawn());
        let gained_urgency = workspace.plan.urgency(workspace.plan.drawn());
        let cost_limit = cost_limit(workspace, &gain, threshold);
        let prize_factor = draw_prize_factor(workspace);

        let charges = self.inserter.charges();
        let mut charges_to_come = if charges.exist() { expected_charges(workspace, charges) } else { 0.0 };
        // Asking the plan's publishers after each insertion might have them work the whole plan out again.
        let has_publishers = context.stack.has_plan_publishers();
        let mut in_plan = if has_publishers { workspace.plan.publishers_cost() } else { 0.0 };
        let mut loss = Score::default();
        let mut ejections_left = PARAMETERS.ejection.max_per_ant;
        while let Some(task) = workspace.removed.pop() {
            if charges_to_come > 0.0 {
                charges_to_come = (charges_to_come - self.inserter.charges().usual(task)).max(0.0);
            }
            let slack = cost_limit - loss.cost - workspace.plan.added_cost() - charges_to_come - in_plan;
            // Under a slow validator, one ant may take long enough to overrun the time.
            if slack < 0.0 || workspace.plan.store.has_slow_validators() && context.is_past_deadline() {
                return false;
            }
            let worth = match context.tradable_prize(task) {
                Some(prize) => prize * prize_factor,
                None if workspace.goal.trades() => {
                    workspace.absence_price(&[task]) + context.tasks[task].prize.unwrap_or(0.0)
                }
                None => f64::INFINITY,
            };
            let dropped_before = workspace.plan.dropped().len();
            if self.insert_or_drop(workspace, task, worth.min(slack)) {
                if has_publishers && self.inserter.cost_in_plan.is_finite() {
                    in_plan += self.inserter.cost_in_plan;
                }
                continue;
            }
            if ejections_left > 0 && worth >= slack && may_eject(workspace, task, slack) {
                ejections_left -= 1;
                if ruin::eject_near(workspace, task) {
                    workspace.plan.undrop_last();
                    workspace.removed.push(task);
                    continue;
                }
            }
            let plan = &workspace.plan;
            let dropped = &plan.dropped()[dropped_before..];
            loss.add_left_out(&context.tasks, dropped);
            if workspace.goal.trades() {
                loss.add_cost(workspace.absence_price(dropped));
                continue;
            }
            let ranks_worse = plan.score().violation == 0.0 && loss.rank(&gain, Objective::Cost).is_gt();
            if ranks_worse && (workspace.goal == Goal::Improve || plan.urgency(plan.dropped()) > gained_urgency) {
                return false;
            }
        }
        true
    }

    /// Inserts a task that has just been taken from the removed ones, if that adds less than `max_cost`. Otherwise
    /// the task becomes unassigned, and this returns false.
    #[inline]
    fn insert_or_drop(&mut self, workspace: &mut Workspace, task: TaskId, max_cost: f64) -> bool {
        let is_inserted = if self.is_tied(workspace.context, task) {
            self.insert_tie(workspace, task, Scope::NearbyUnfinished).is_some()
        } else {
            let is_inserted = self.inserter.insert(workspace, task, max_cost, Scope::Nearby).is_some();
            if !is_inserted {
                workspace.plan.drop_task(task);
            }
            is_inserted
        };
        match (workspace.context.has_partners(), is_inserted) {
            (true, true) => partners::insert_next(workspace, task),
            (true, false) => partners::drop_all(workspace, task),
            (false, _) => {}
        }
        is_inserted
    }

    #[inline]
    fn is_tied(&self, context: &Context, task: TaskId) -> bool {
        self.keeps_ties && !context.tie(task).is_empty()
    }
}

/// What the plugins are likely to charge for the removed tasks. It is no more than the ruin has refunded, since a stop
/// that was served during a wait may be so again.
fn expected_charges(Workspace { context, plan, removed, .. }: &Workspace, charges: &Charges) -> f64 {
    let required = removed.tasks().iter().filter(|&&task| context.tasks[task].prize.is_none());
    let usual: f64 = required.map(|&task| charges.usual(task)).sum();
    let [.., added_by_plugins] = plan.added_costs();
    (PARAMETERS.charges.expected_share * usual).min(plan.added_penalty() - added_by_plugins).max(0.0)
}

/// What this ant pays for an incomplete route. No one price suits every rule, so each ant draws its own.
#[inline]
fn draw_prices(workspace: &mut Workspace) -> Prices {
    let tuned = &PARAMETERS.recreate;
    let doubling = f64::from(1 << workspace.rng.below(tuned.incomplete_price_steps));
    let least = if workspace.context.has_stations { PARAMETERS.stations.price } else { tuned.min_incomplete_price };
    Prices { incomplete: workspace.mean_leg * doubling * least }
}

/// How many times its prize this ant pays to serve an optional task.
#[inline]
fn draw_prize_factor(Workspace { rng, .. }: &mut Workspace) -> f64 {
    let tuned = &PARAMETERS.recreate;
    if rng.chance(tuned.strict_prizes) { 1.0 } else { 1.0 + tuned.max_prize_loss * rng.unit() }
}

/// How much the ant may add to the cost of the routes before it gives up. Inserting a stop mostly adds cost, so an ant
/// that has passed its threshold is lost, unless the result may win on something that ranks before the cost.
#[inline]
fn cost_limit(workspace: &mut Workspace, gain: &Score, threshold: f64) -> f64 {
    let gained = gain.cost + workspace.absence_price(workspace.plan.drawn());
    let (tuned, Workspace { context, plan, rng, goal, .. }) = (&PARAMETERS.recreate, workspace);
    let may_save_vehicle = context.objective == Objective::Vehicles
        && plan.score().in_excess == 0
        && plan.touched().any(|route| plan.stored(route).data.is_empty());
    let may_rank_better =
        gain.leaves_out_wanted() && !goal.trades() || plan.score().violation > 0.0 || may_save_vehicle;
    let patience = if context.has_unequal_costs { tuned.patience_with_mixed_fleet } else { tuned.patience };
    if may_rank_better || rng.chance(patience) { f64::INFINITY } else { threshold + gained + plan.plan_rule_cost() }
}

#[inline]
fn may_eject(workspace: &Workspace, task: TaskId, slack: f64) -> bool {
    let tuned = &PARAMETERS.ejection;
    workspace.context.tie(task).is_empty()
        && workspace.context.partners(task).is_empty()
        && slack > tuned.min_slack * workspace.mean_leg
        && workspace.removed.len() <= tuned.max_removed
}
