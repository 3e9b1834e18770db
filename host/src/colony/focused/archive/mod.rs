//! The allowed routes that the colony has seen, and the best plan that can be made of them.

mod duals;
mod partition;
mod windows;

use std::collections::HashMap;

use rayon::prelude::*;

use self::duals::duals;
use self::partition::Matrix;
use self::windows::{Windows, wanted};
use super::ground::Ground;
use super::regions;
use crate::colony::score::Solution;
use crate::colony::{Objective, rng::Rng};
use crate::plan::Route;
use crate::problem::TaskId;
use crate::stack::Store;

/// The stops that the routes may hold in all, before the older half is forgotten.
const MOST_STOPS: usize = 400_000;

/// Promising columns for each task.
const CORE: usize = 15;

struct Entry {
    route: Route,
    cost: f64,
    key: u64,
    last_seen: u32,
}

pub(super) struct Archive<'s> {
    ground: &'s Ground<'s>,
    store: Store<'s>,
    /// The cheapest route for each vehicle and set of tasks.
    entries: Vec<Entry>,
    by_key: HashMap<u64, usize>,
    stops: usize,
    now: u32,
}

/// What the columns of a matrix stand for, in their order.
struct Columns {
    matrix: Matrix,
    /// Indices into the entries.
    routes: Vec<usize>,
    left_out: Vec<TaskId>,
}

impl<'s> Archive<'s> {
    pub fn new(ground: &'s Ground<'s>) -> Self {
        Self { ground, store: Store::new(ground.stack), entries: Vec::new(), by_key: HashMap::new(), stops: 0, now: 0 }
    }

    pub fn add(&mut self, plan: &Solution) {
        self.now += 1;
        if self.stops > MOST_STOPS {
            self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.last_seen));
            self.entries.truncate(self.entries.len() / 2);
            self.by_key = self.entries.iter().enumerate().map(|(index, entry)| (entry.key, index)).collect();
            self.stops = self.entries.iter().map(|entry| entry.route.stops.len()).sum();
        }
        for route in &plan.routes {
            let key = self.key(route);
            let known = self.by_key.get(&key).map(|&index| &mut self.entries[index]);
            let known = known.map(|entry| (entry.last_seen = self.now, entry).1);
            if known.as_ref().is_some_and(|entry| entry.route == *route) {
                continue;
            }
            let slot = self.store.add(route.vehicle, &route.stops);
            let (evaluation, cost) = (self.store[slot].evaluation, self.store[slot].cost());
            self.store.release(slot);
            match known {
                _ if !evaluation.is_allowed() => {}
                Some(entry) if cost < entry.cost => (entry.route, entry.cost) = (route.clone(), cost),
                Some(_) => {}
                None => {
                    self.stops += route.stops.len();
                    self.by_key.insert(key, self.entries.len());
                    self.entries.push(Entry { route: route.clone(), cost, key, last_seen: self.now });
                }
            }
        }
    }

    /// A cheaper plan that ranks no worse, if one is found with so much work on each thread.
    pub fn recombine(
        &mut self,
        plan: &Solution,
        work: i64,
        rng: Vec<Rng>,
        is_over: &(impl Fn() -> bool + Sync),
    ) -> Option<Solution> {
        self.add(plan);
        let (ground, Columns { matrix, routes, left_out }) = (self.ground, self.columns(plan));
        let mut column_of = HashMap::new();
        column_of.extend(routes.iter().zip(0..).map(|(&entry, column)| (self.entries[entry].key, column)));
        let mut chosen =
            plan.routes.iter().map(|route| column_of.get(&self.key(route)).copied()).collect::<Option<Vec<u32>>>()?;
        let pooled = plan.unassigned.iter().filter_map(|task| left_out.binary_search(task).ok());
        chosen.extend(pooled.map(|index| (routes.len() + index) as u32));

        let mut supply = vec![0; matrix.exact];
        supply.extend(regions::spare(ground, plan).iter().map(|&spare| spare.min(matrix.exact as u32)));
        supply.push(if ground.objective == Objective::Vehicles { 0 } else { matrix.exact as u32 });
        let cost = |columns: &[u32]| columns.iter().map(|&column| matrix.costs[column as usize]).sum::<f64>();
        let wanted = wanted(&matrix, &supply, &chosen);
        let is_open = |&column: &u32| matrix.rows(column).iter().all(|&row| wanted[row as usize] > 0);
        let mut core: Vec<_> = (0..matrix.costs.len() as u32).filter(is_open).collect();
        let duals = &duals(&matrix, &core, &wanted, cost(&chosen), is_over);
        let mut priced: Vec<_> = core.drain(..).map(|column| (matrix.reduced_cost(column, duals), column)).collect();
        priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let most = CORE * matrix.exact;
        core.extend(
            (0..)
                .zip(priced)
                .filter(|(rank, (_, column))| *rank < most || chosen.contains(column))
                .map(|(_, (_, column))| column),
        );

        let improve = |mut rng: Rng| {
            let mut windows =
                Windows { matrix: &matrix, core: &core, duals, supply: supply.clone(), chosen: chosen.clone() };
            windows.improve(work, &mut rng, is_over);
            windows.chosen
        };
        let found: Vec<_> = rng.into_par_iter().map(improve).collect();
        let best = found.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))?;

        let mut better = Solution { score: plan.score, ..Solution::default() };
        better.unassigned.extend(plan.unassigned.iter().filter(|task| left_out.binary_search(task).is_err()));
        for column in best.iter().map(|&column| column as usize) {
            match routes.get(column) {
                Some(&entry) => better.routes.push(self.entries[entry].route.clone()),
                None => better.unassigned.push(left_out[column - routes.len()]),
            }
        }
        let prizes: f64 = better.unassigned.iter().filter_map(|&task| ground.tasks[task].prize).sum();
        let driven: f64 = best
            .iter()
            .filter(|&&column| (column as usize) < routes.len())
            .map(|&column| matrix.costs[column as usize])
            .sum();
        (better.score.cost, better.score.vehicles) = (driven + prizes, better.routes.len() as i64);
        better.score.beats(&plan.score, ground.objective).then_some(better)
    }

    /// The routes that keep to the tasks which the plan serves or may trade for a prize, and one
    /// column for leaving each of the latter out. After the tasks' rows come one for each kind of
    /// vehicle and one for all.
    fn columns(&self, plan: &Solution) -> Columns {
        let (tasks, fleet) = (&self.ground.tasks, &self.ground.stack.fleet);
        let mut is_fixed = vec![false; tasks.all().len()];
        for route in &plan.routes {
            self.tasks(route).take(self.ground.fixed(&route.stops)).for_each(|task| is_fixed[task.index()] = true);
        }
        let is_traded =
            |task: TaskId| tasks[task].prize.is_some() && tasks[task].priority == 0 && !is_fixed[task.index()];
        let mut is_barred = vec![false; tasks.all().len()];
        plan.unassigned.iter().for_each(|&task| is_barred[task.index()] = !is_traded(task));

        let mut matrix = Matrix::default();
        matrix.exact = is_barred.len();
        let is_usable = |&entry: &usize| self.tasks(&self.entries[entry].route).all(|task| !is_barred[task.index()]);
        let routes: Vec<_> = (0..self.entries.len()).filter(is_usable).collect();
        for entry in routes.iter().map(|&entry| &self.entries[entry]) {
            let supplies =
                [fleet.kind_of(entry.route.vehicle), fleet.kinds.len()].map(|kind| (is_barred.len() + kind) as u32);
            matrix.push(entry.cost, self.tasks(&entry.route).map(|task| task.0).chain(supplies));
        }
        let left_out: Vec<_> = tasks.all().filter(|&task| is_traded(task)).collect();
        left_out.iter().for_each(|&task| matrix.push(tasks[task].prize.unwrap_or(0.0), [task.0].into_iter()));
        Columns { matrix, routes, left_out }
    }

    fn tasks(&self, route: &Route) -> impl Iterator<Item = TaskId> {
        let ground = self.ground;
        let firsts = route
            .stops
            .iter()
            .filter(move |&&stop| !ground.is_depot(stop) && ground.tasks.job_of(stop).stops[0] == stop);
        firsts.map(|&stop| ground.tasks.of(stop))
    }

    /// The same for routes of one vehicle that serve the same tasks.
    fn key(&self, route: &Route) -> u64 {
        let mixed = |number: u64| {
            let spread = (number + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(27).wrapping_mul(spread | 1)
        };
        self.tasks(route)
            .fold(mixed(u64::from(route.vehicle.0) + (1 << 32)), |key, task| key.wrapping_add(mixed(task.0.into())))
    }
}
