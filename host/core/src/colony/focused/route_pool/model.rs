//! The route pool as a set-partitioning problem, and the way back from its columns to a plan.
//!
//! There is a row for each task, then one for each kind of vehicle, and last one for all vehicles together. There is
//! a column for each usable route, and then one for leaving out each optional task.

use std::collections::HashMap;

use super::partition::Matrix;
use super::windows::Choice;
use super::{PooledRoute, key};
use crate::colony::Objective;
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::regions;
use crate::colony::score::{Score, Solution};
use crate::problem::TaskId;

pub struct Model<'a> {
    context: &'a Context<'a>,
    pub matrix: Matrix,
    /// What the first columns stand for.
    routes: Vec<&'a PooledRoute>,
    /// What the other columns stand for, in ascending order: the tasks that may be left out for their prize.
    optional: Vec<TaskId>,
}

impl<'a> Model<'a> {
    /// Only costs are compared, so every solution must serve the same required tasks and priorities as `plan`.
    ///
    /// `route_costs` is what the plan's routes cost without their vehicles. A fixed cost or a prize far above that
    /// would swamp the row prices, so it is scaled down or taken out. The caller judges the result by its true cost.
    pub(super) fn new(context: &'a Context<'a>, pool: &'a [PooledRoute], plan: &Solution, route_costs: f64) -> Self {
        let huge = PARAMETERS.route_pool.huge_cost * route_costs;
        let vehicles = &context.stack.problem().vehicles;
        let largest_fixed = vehicles.iter().map(|vehicle| vehicle.fixed_cost).fold(0.0, f64::max);
        let fixed_weight = if largest_fixed > huge && huge > 0.0 { huge / largest_fixed } else { 1.0 };
        let (tasks, fleet) = (&context.tasks, &context.stack.fleet);
        let task_rows = tasks.all().len();
        let mut is_fixed = vec![false; task_rows];
        for route in &plan.routes {
            let fixed = context.fixed(&route.stops).stops_of(&route.stops);
            for task in context.tasks_served(&route.stops).take(fixed.len()) {
                is_fixed[task.index()] = true;
            }
        }
        let is_optional =
            |task: TaskId| context.tradable_prize(task).is_some_and(|prize| prize <= huge) && !is_fixed[task.index()];
        let mut stays_out = vec![false; task_rows];
        for &task in &plan.unassigned {
            stays_out[task.index()] = !is_optional(task);
        }
        let is_usable =
            |pooled: &&PooledRoute| context.tasks_served(&pooled.route.stops).all(|task| !stays_out[task.index()]);
        let routes: Vec<_> = pool.iter().filter(is_usable).collect();
        let optional: Vec<_> = tasks.all().filter(|&task| is_optional(task)).collect();

        let mut matrix = Matrix::new(task_rows);
        for PooledRoute { route, cost, .. } in &routes {
            let vehicle_rows = [fleet.kind_of(route.vehicle), fleet.kinds.len()].map(|row| (task_rows + row) as u32);
            let cost = cost + fixed_weight * vehicles[route.vehicle.index()].fixed_cost;
            matrix.push(cost, context.tasks_served(&route.stops).map(|task| task.0).chain(vehicle_rows));
        }
        for &task in &optional {
            matrix.push(tasks[task].prize.unwrap_or(0.0), [task.0].into_iter());
        }
        Self { context, matrix, routes, optional }
    }

    /// The columns that stand for the plan, or `None` if one of its routes is not in the pool.
    pub fn choice_of(&self, plan: &Solution) -> Option<Choice> {
        let context = self.context;
        let column_of: HashMap<u64, u32> = self.routes.iter().map(|pooled| pooled.key).zip(0..).collect();
        let mut columns = Vec::new();
        for route in &plan.routes {
            columns.push(*column_of.get(&key(context, route))?);
        }
        let left_out = plan.unassigned.iter().filter_map(|task| self.optional.binary_search(task).ok());
        columns.extend(left_out.map(|index| (self.routes.len() + index) as u32));

        // No plan has more routes than tasks, so that many vehicles are as good as no limit.
        let no_limit = self.matrix.exact_rows as u32;
        let mut unused = vec![0; self.matrix.exact_rows];
        unused.extend(regions::spare_vehicles(context, plan).iter().map(|&spare| spare.min(no_limit)));
        unused.push(if context.objective == Objective::Vehicles { 0 } else { no_limit });
        Some(Choice { columns, unused })
    }

    /// The plan that the columns stand for. `old` is the plan that the model was made from.
    pub fn solution(&self, old: &Solution, columns: &[u32]) -> Solution {
        let mut new = Solution::default();
        new.unassigned.extend(old.unassigned.iter().filter(|task| self.optional.binary_search(task).is_err()));
        for column in columns.iter().map(|&column| column as usize) {
            if let Some(pooled) = self.routes.get(column) {
                new.routes.push(pooled.route.clone());
                new.score += Score { vehicles: 1, cost: pooled.cost, ..Score::default() };
                new.score.add_cost(self.context.stack.problem().vehicle(pooled.route.vehicle).fixed_cost);
            } else {
                new.unassigned.push(self.optional[column - self.routes.len()]);
            }
        }
        new.score.add_left_out(&self.context.tasks, &new.unassigned);
        new
    }
}
