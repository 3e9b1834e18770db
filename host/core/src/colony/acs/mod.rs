//! Dorigo and Gambardella's Ant Colony System (1997): each ant builds a whole plan.

mod ant;
mod construction_graph;
mod open_stops;
mod settings;

use rayon::prelude::*;

use self::ant::{Ant, Workspace};
use self::construction_graph::{ConstructionGraph, MIN_COST};
use self::settings::Deposit;
pub(super) use self::settings::Settings;
use super::focused::{Clock, Descent, with_descent};
use super::score::Solution;
use super::{Budget, Objective, Outcome, Run, referee::Referee, rng::Rng};
use crate::error::Result;
use crate::plan::Plan;
use crate::problem::Tasks;
use crate::stack::Stack;

/// The default of one ant for each stop ends here, so that an iteration on a large problem stays short.
const MAX_DEFAULT_ANTS: usize = 100;
/// How many of an iteration's best plans get the local search, unless there are more threads.
const MIN_IMPROVED_PLANS: usize = 4;
/// With fewer stops than this, a step of all ants is too short to share among threads.
const MIN_PARALLEL_STOPS: usize = 500;

pub(super) fn solve(stack: &Stack, run: &Run, settings: &Settings, budget: &Budget) -> Result<Outcome> {
    run.refuse_fixed_stops()?;
    let tasks = Tasks::new(stack.problem());
    let graph = ConstructionGraph::new(stack, &tasks, settings);
    let threads = if stack.problem().stops.len() < MIN_PARALLEL_STOPS { 1 } else { run.threads.max(1) };
    let workspaces = (0..threads).map(|_| Workspace::new(&graph)).collect();
    let referee = Referee::new(stack, &tasks);
    let rng = Rng::new(run.seed);
    let mut colony =
        Colony { graph, workspaces, referee, rng, budget, objective: run.objective, iterations: 0, ants: 0 };
    let improved = if settings.local_search { MIN_IMPROVED_PLANS.max(run.threads) } else { 0 };
    with_descent(stack, run, budget, improved, |descent| colony.search(run, descent))
}

struct Colony<'s> {
    graph: ConstructionGraph<'s>,
    workspaces: Vec<Workspace<'s>>,
    referee: Referee<'s>,
    rng: Rng,
    budget: &'s Budget<'s>,
    objective: Objective,
    iterations: u64,
    ants: u64,
}

impl Colony<'_> {
    fn search(&mut self, run: &Run, descent: &mut Descent) -> Result<Outcome> {
        let nodes = self.graph.stack.problem().stops.len();
        let settings = self.graph.settings.clone();
        let mut best = self.nearest_neighbour(descent);
        self.graph.reset_trails(settings.tau0.unwrap_or(1.0 / (nodes as f64 * best.score.cost.max(MIN_COST))));
        if let Some(initial) = &run.initial {
            let initial = self.referee.score(descent.salvage(initial)?.routes);
            best = initial.filter(|initial| !best.score.beats(&initial.score, self.objective)).unwrap_or(best);
        }
        while self.budget.spent(self.iterations) < 1.0 {
            let ants = settings.ants.map_or(nodes.min(MAX_DEFAULT_ANTS), |ants| ants as usize);
            let (budget, iterations) = (self.budget, self.iterations);
            let mut plans = self.build(ants, best.score.leaves_out_wanted(), &|| budget.spent(iterations) >= 1.0);
            descent.improve(&mut plans, self.iterations);
            self.iterations += 1;
            let Some(winner) = plans.iter().min_by(|a, b| a.score.compare(&b.score, self.objective)) else { continue };
            if winner.score.beats(&best.score, self.objective) {
                best = winner.clone();
            }
            let depositor = if settings.deposit == Deposit::BestSoFar { &best } else { winner };
            // A plan that a rule of the whole plan refuses lays no pheromone.
            if depositor.score.violation == 0.0 {
                self.graph.global_update(&depositor.routes, depositor.score.cost);
            }
            self.budget.report(self.iterations, self.ants, &best.score, || best.routes.clone());
        }
        Ok(Outcome { plan: Plan { routes: best.routes }, ants: self.ants })
    }

    /// The plan of one ant that always takes the most attractive stop, while all trails are still equal. If the time
    /// runs out, the plan is finished in a quicker way.
    fn nearest_neighbour(&mut self, descent: &Descent) -> Solution {
        let clock = Clock::start(self.budget);
        let greedy =
            Settings { q0: 1.0, xi: 0.0, on_refusal: settings::OnRefusal::Filter, ..self.graph.settings.clone() };
        let settings = std::mem::replace(&mut self.graph.settings, greedy);
        let plan = self.build(1, false, &|| clock.must_hurry()).pop().or_else(|| self.referee.score(Vec::new()));
        self.graph.settings = settings;
        let plan = plan.unwrap_or_default();
        if clock.must_hurry() && !plan.unassigned.is_empty() { descent.complete(plan.routes, &clock) } else { plan }
    }

    /// Lets `count` ants build a plan each, and returns the plans, the best first.
    ///
    /// The ants advance in lockstep and their local updates are applied in ant order, so the result does not depend
    /// on the number of threads. With `some_return_early`, every other ant may end a route that still has room.
    fn build(&mut self, count: usize, some_return_early: bool, is_late: &dyn Fn() -> bool) -> Vec<Solution> {
        let mut ants: Vec<_> = (0..count).map(|_| Ant::new(&self.graph, self.rng.fork())).collect();
        ants.iter_mut().step_by(2).for_each(|ant| ant.may_return_early = some_return_early);
        let share = count.div_ceil(self.workspaces.len());
        let mut edges = vec![None; count];
        loop {
            let graph = &self.graph;
            let is_over = self.budget.is_cut_short() || is_late();
            let advance = |((ants, edges), workspace): ((&mut [Ant], &mut [Option<_>]), &mut Workspace)| {
                for (ant, edge) in ants.iter_mut().zip(edges) {
                    if is_over {
                        ant.give_up(graph, workspace);
                        *edge = None;
                    } else {
                        *edge = ant.step(graph, workspace);
                    }
                }
            };
            match &mut self.workspaces[..] {
                [workspace] => advance(((&mut ants, &mut edges), workspace)),
                workspaces => {
                    ants.par_chunks_mut(share).zip(edges.par_chunks_mut(share)).zip(workspaces).for_each(advance)
                }
            }
            if edges.iter().all(Option::is_none) {
                break;
            }
            edges.iter().flatten().for_each(|&(from, to)| self.graph.local_update(from, to));
        }
        self.ants += count as u64;
        let mut plans: Vec<_> = ants.into_iter().filter_map(|ant| self.referee.score(ant.routes)).collect();
        plans.sort_by(|a, b| a.score.compare(&b.score, self.objective));
        plans
    }
}
