//! Dorigo and Gambardella's Ant Colony System (1997): each ant builds a whole plan.

mod ant;
mod field;
mod settings;

use rayon::prelude::*;

use self::ant::{Ant, Bench};
use self::field::Field;
use self::settings::Deposit;
pub(super) use self::settings::Settings;
use super::focused::{Descent, with_descent};
use super::score::Solution;
use super::{Budget, Objective, Outcome, Run, referee::Referee, rng::Rng};
use crate::error::Result;
use crate::plan::Plan;
use crate::problem::Tasks;
use crate::stack::Stack;

const MOST_ANTS: usize = 100;
/// How many of an iteration's best plans get the local search, unless there are more threads.
const IMPROVED: usize = 4;
/// With fewer stops than this, a step of all ants is too short to share among threads.
const PARALLEL_STOPS: usize = 500;

pub(super) fn solve(stack: &Stack, run: &Run, settings: &Settings, budget: &Budget) -> Result<Outcome> {
    settings.check()?;
    run.refuse_fixed_stops()?;
    let tasks = Tasks::new(stack.problem());
    let field = Field::new(stack, &tasks, settings);
    let threads = if stack.problem().stops.len() < PARALLEL_STOPS { 1 } else { run.threads.max(1) };
    let benches = (0..threads).map(|_| Bench::new(&field)).collect();
    let (referee, rng) = (Referee::new(stack, &tasks), Rng::new(run.seed));
    let mut colony = Colony { field, benches, referee, rng, budget, objective: run.objective, iterations: 0, ants: 0 };
    let improved = if settings.local_search { IMPROVED.max(run.threads) } else { 0 };
    with_descent(stack, run, budget, improved, |descent| colony.search(run, descent))
}

struct Colony<'s> {
    field: Field<'s>,
    benches: Vec<Bench<'s>>,
    referee: Referee<'s>,
    rng: Rng,
    budget: &'s Budget<'s>,
    objective: Objective,
    iterations: u64,
    ants: u64,
}

impl Colony<'_> {
    fn search(&mut self, run: &Run, descent: &mut Descent) -> Result<Outcome> {
        let (nodes, settings) = (self.field.stack.problem().stops.len(), self.field.settings.clone());
        let mut best = self.nearest_neighbour();
        self.field.level(settings.tau0.unwrap_or(1.0 / (nodes as f64 * best.score.cost.max(1e-9))));
        if let Some(initial) = &run.initial {
            let initial = self.referee.score(descent.salvage(initial)?.routes);
            best = initial.filter(|initial| !best.score.beats(&initial.score, self.objective)).unwrap_or(best);
        }
        while self.budget.spent(self.iterations) < 1.0 {
            let mut plans = self.build(settings.ants.map_or(nodes.min(MOST_ANTS), |ants| ants as usize), Some(&best));
            descent.improve(&mut plans, self.iterations);
            self.iterations += 1;
            let Some(winner) = plans.iter().min_by(|a, b| a.score.compare(&b.score, self.objective)) else { continue };
            if winner.score.beats(&best.score, self.objective) {
                best = winner.clone();
            }
            let depositor = if settings.deposit == Deposit::BestSoFar { &best } else { winner };
            if depositor.score.flaw == 0.0 {
                self.field.deposit(&depositor.routes, depositor.score.cost);
            }
            self.budget.report(self.iterations, self.ants, &best.score);
        }
        Ok(Outcome { plan: Plan { routes: best.routes }, ants: self.ants })
    }

    /// The plan of one ant that always takes the best stop, on level trails.
    fn nearest_neighbour(&mut self) -> Solution {
        let greedy =
            Settings { q0: 1.0, xi: 0.0, on_refusal: settings::OnRefusal::Filter, ..self.field.settings.clone() };
        let settings = std::mem::replace(&mut self.field.settings, greedy);
        let plan = self.build(1, None).pop().or_else(|| self.referee.score(Vec::new()));
        self.field.settings = settings;
        plan.unwrap_or_default()
    }

    /// The ants advance in step, and their local updates follow in ant order. The best plan comes first.
    /// Until there is a `best` plan, the clock does not stop them.
    fn build(&mut self, count: usize, best: Option<&Solution>) -> Vec<Solution> {
        let mut ants: Vec<_> = (0..count).map(|_| Ant::new(&self.field, self.rng.fork())).collect();
        ants.iter_mut().step_by(2).for_each(|ant| ant.is_restless = best.is_some_and(|best| best.score.is_wanting()));
        let (share, mut edges) = (count.div_ceil(self.benches.len()), vec![None; count]);
        loop {
            let field = &self.field;
            let is_over = self.budget.is_cut_short() || best.is_some() && self.budget.spent(self.iterations) >= 1.0;
            let advance = |((ants, edges), bench): ((&mut [Ant], &mut [Option<_>]), &mut Bench)| {
                for (ant, edge) in ants.iter_mut().zip(edges) {
                    *edge = if is_over { (ant.give_up(field, bench), None).1 } else { ant.step(field, bench) };
                }
            };
            match &mut self.benches[..] {
                [bench] => advance(((&mut ants, &mut edges), bench)),
                benches => ants.par_chunks_mut(share).zip(edges.par_chunks_mut(share)).zip(benches).for_each(advance),
            }
            if edges.iter().all(Option::is_none) {
                break;
            }
            edges.iter().flatten().for_each(|&(from, to)| self.field.wear(from, to));
        }
        self.ants += count as u64;
        let mut plans: Vec<_> = ants.into_iter().filter_map(|ant| self.referee.score(ant.routes)).collect();
        plans.sort_by(|a, b| a.score.compare(&b.score, self.objective));
        plans
    }
}
