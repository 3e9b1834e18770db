//! The two colonies of MACS-VRPTW. ACS-VEI seeks a plan with one vehicle fewer than the best, while ACS-TIME seeks a
//! cheaper plan with as many. Each has its own pheromone, and they share only the best plan.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use myrmex_plugin_api::*;

use crate::Macs;
use crate::ant::{AntColony, MIN_COST, Solution};

/// Whether `a` ranks above `b`: by fewer stops left out, then by fewer vehicles, then by lower cost.
fn is_better(a: &Solution, b: &Solution) -> bool {
    (a.left_out.len(), a.routes.len(), a.cost) < (b.left_out.len(), b.routes.len(), b.cost)
}

pub fn search(macs: &Macs, arena: &Arena) {
    let settings = &macs.settings;
    // An unlimited fleet never runs out, because every route takes at least one stop.
    let fleet = arena.kinds()[0].count.map_or(usize::MAX, |count| count as usize);
    let mut best = first_solution(macs, arena, fleet);
    let tau0 = settings.tau0.unwrap_or(1.0 / (arena.problem().stops().len() as f64 * best.cost.max(MIN_COST)));
    // The run's seed is shifted so that runs with consecutive seeds do not share their colonies' seeds.
    let mut seed = arena.seed().wrapping_mul(1 << 20);
    let mut iterations = 0;
    let mut ants = 0;

    // Both colonies start anew whenever the number of vehicles changes, or the best plan first serves every stop.
    while arena.progress(iterations, ants) < 1.0 {
        let vehicles = best.routes.len();
        let was_complete = best.left_out.is_empty();
        let fewer = if was_complete { vehicles.saturating_sub(1) } else { fleet };
        let mut vei = AcsVei {
            colony: AntColony::new(macs, arena, seed, tau0),
            vehicles: fewer,
            most_served: nearest_neighbour(macs, arena, fewer),
        };
        let mut time = AcsTime {
            colony: AntColony::new(macs, arena, seed.wrapping_add(1), tau0),
            vehicles: if was_complete { vehicles } else { fleet },
        };
        time.colony.may_return_early = !was_complete;
        seed = seed.wrapping_add(2);

        while best.routes.len() == vehicles
            && best.left_out.is_empty() == was_complete
            && arena.progress(iterations, ants) < 1.0
        {
            let is_over = || arena.progress(iterations, ants) >= 1.0;
            let (vei_iterations, winner) = if arena.threads() > 1 && !settings.in_turn {
                iterate_in_parallel(arena, &mut vei, &mut time, &best, &is_over)
            } else {
                vei.iterate(&best, &is_over);
                (1, time.iterate(&best, &is_over))
            };
            for solution in winner.iter().chain([&vei.most_served]) {
                if is_better(solution, &best)
                    && let Some(rank) = arena.submit(&solution.routes)
                {
                    best = Solution { cost: rank.cost, ..solution.clone() };
                }
            }
            iterations += 1;
            ants += (vei_iterations + 1) * settings.ants as u64;
        }
    }
}

/// The nearest-neighbour plan, or the user's initial plan if that serves every stop and is better.
fn first_solution(macs: &Macs, arena: &Arena, fleet: usize) -> Solution {
    let greedy = nearest_neighbour(macs, arena, fleet);
    arena.submit(&greedy.routes);
    let routes = arena.initial();
    let Some(rank) = arena.submit(&routes).filter(|rank| rank.left_out == 0) else { return greedy };
    let initial = Solution { routes, left_out: Vec::new(), cost: rank.cost };
    if is_better(&initial, &greedy) { initial } else { greedy }
}

/// Runs one iteration of ACS-TIME, and ACS-VEI on a second thread. Unless the run must be repeatable, ACS-VEI keeps
/// iterating while the slower ACS-TIME is busy. Returns the number of its iterations, and ACS-TIME's best plan.
fn iterate_in_parallel(
    arena: &Arena,
    vei: &mut AcsVei,
    time: &mut AcsTime,
    best: &Solution,
    is_over: &(dyn Fn() -> bool + Sync),
) -> (u64, Option<Solution>) {
    let time_is_done = AtomicBool::new(false);
    let run_vei = || {
        let mut iterations = 0;
        loop {
            vei.iterate(best, is_over);
            iterations += 1;
            if vei.serves_all() || arena.must_repeat() || time_is_done.load(Relaxed) || is_over() {
                return iterations;
            }
        }
    };
    std::thread::scope(|scope| {
        let vei_thread = scope.spawn(run_vei);
        let winner = time.iterate(best, is_over);
        time_is_done.store(true, Relaxed);
        (vei_thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), winner)
    })
}

/// The plan of an ant that always takes the most attractive stop.
fn nearest_neighbour(macs: &Macs, arena: &Arena, vehicles: usize) -> Solution {
    let mut colony = AntColony::new(macs, arena, 0, 1.0);
    colony.settings.q0 = 1.0;
    colony.settings.returns_on_refusal = false;
    colony.run_ant(vehicles, false, &|| !arena.must_repeat() && arena.progress(0, 0) >= 1.0)
}

/// ACS-TIME, the colony that seeks a cheaper plan with at most this many vehicles.
struct AcsTime<'a> {
    colony: AntColony<'a>,
    vehicles: usize,
}

impl AcsTime<'_> {
    /// Runs one iteration, and returns its best plan with the cost that the whole stack gives it.
    fn iterate(&mut self, best: &Solution, is_over: &dyn Fn() -> bool) -> Option<Solution> {
        let colony = &mut self.colony;
        let solutions = (0..colony.settings.ants).map(|_| colony.run_ant(self.vehicles, true, is_over));
        let winner = solutions.reduce(|winner, solution| if is_better(&solution, &winner) { solution } else { winner });
        let winner = winner.and_then(|solution| colony.submit(solution));
        let depositor = match &winner {
            Some(winner) if colony.settings.iteration_best_deposits || is_better(winner, best) => winner,
            _ => best,
        };
        colony.global_update(depositor);
        winner
    }
}

/// ACS-VEI, the colony that seeks a plan which serves every stop with at most this many vehicles.
struct AcsVei<'a> {
    colony: AntColony<'a>,
    vehicles: usize,
    /// The plan that has served the most stops.
    most_served: Solution,
}

impl AcsVei<'_> {
    fn serves_all(&self) -> bool {
        self.most_served.left_out.is_empty()
    }

    /// Runs one iteration. As in the paper, both this colony's best plan and the shared `best` lay pheromone.
    fn iterate(&mut self, best: &Solution, is_over: &dyn Fn() -> bool) {
        let mut winner: Option<Solution> = None;
        for _ in 0..self.colony.settings.ants {
            let solution = self.colony.run_ant(self.vehicles, false, is_over);
            solution.left_out.iter().for_each(|&stop| self.colony.absences[stop] += 1.0);
            winner = winner.filter(|winner| winner.left_out.len() <= solution.left_out.len()).or(Some(solution));
        }
        let Some(winner) = winner else { return };
        if winner.left_out.len() < self.most_served.left_out.len()
            && let Some(most_served) = self.colony.submit(winner.clone())
        {
            self.colony.absences = self.colony.absences.iter().map(|_| 0.0).collect();
            self.most_served = most_served;
        }
        self.colony.global_update(if self.colony.settings.iteration_best_deposits {
            &winner
        } else {
            &self.most_served
        });
        self.colony.global_update(best);
    }
}
