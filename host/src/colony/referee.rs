//! Scores a plan that was built elsewhere, and trusts nothing about it.

use super::score::{Score, Solution};
use crate::plan::Route;
use crate::problem::Tasks;
use crate::stack::{Slot, Stack, Store, Tally};

pub(super) struct Referee<'s> {
    stack: &'s Stack,
    tasks: &'s Tasks<'s>,
    store: Store<'s>,
}

impl<'s> Referee<'s> {
    pub fn new(stack: &'s Stack, tasks: &'s Tasks<'s>) -> Self {
        Self { stack, tasks, store: Store::new(stack) }
    }

    /// `None` if a route is not allowed, a job is torn or served twice, or there are too few vehicles.
    pub fn score(&mut self, mut routes: Vec<Route>) -> Option<Solution> {
        let (problem, fleet, tasks) = (self.stack.problem(), &self.stack.fleet, self.tasks);
        routes.retain(|route| route.stops.iter().any(|&stop| !problem.is_depot(stop)));
        let mut spare: Vec<_> = fleet.kinds.iter().map(|kind| kind.count).collect();
        // By task: the route that serves it, and the stops that it still has to visit.
        let mut served = vec![None; tasks.all().len()];
        let (mut score, mut tally) =
            (Score { vehicles: routes.len() as i64, ..Score::default() }, Tally::new(self.stack));
        for (index, route) in (0..).zip(&routes) {
            let spare = &mut spare[fleet.kind_of(route.vehicle)];
            *spare = spare.checked_sub(1)?;
            for &stop in &route.stops {
                if problem.is_depot(stop) {
                    problem.vehicle(route.vehicle).reloads.contains(&stop).then_some(())?;
                    continue;
                }
                let (owner, rest) =
                    served[tasks.of(stop).index()].get_or_insert((index, &tasks.job_of(stop).stops[..]));
                *rest = rest.strip_prefix(&[stop]).filter(|_| *owner == index)?;
            }
            let slot = self.store.add(route.vehicle, &route.stops);
            self.store.release(slot);
            self.store[slot].evaluation.is_allowed().then_some(())?;
            score.cost += self.store[slot].cost();
            tally.add(Slot(index), &self.store[slot].data);
        }
        served.iter().flatten().all(|(_, rest)| rest.is_empty()).then_some(())?;
        let unassigned: Vec<_> = tasks.all().filter(|task| served[task.index()].is_none()).collect();
        unassigned.iter().for_each(|&task| score.add(1, Score::of_left_out(tasks, task)));
        let evaluation = tally.evaluation();
        (score.flaw, score.cost) = (evaluation.incomplete, score.cost + evaluation.cost);
        Some(Solution { routes, unassigned, score })
    }
}
