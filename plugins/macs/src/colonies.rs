//! The two colonies, and the best plan that they share.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use myrmex_plugin_api::*;

use crate::Macs;
use crate::ant::{Nest, Tour};

/// Fewer stops left out, then fewer vehicles, then less cost.
fn is_better(a: &Tour, b: &Tour) -> bool {
    (a.left_out.len(), a.routes.len(), a.cost) < (b.left_out.len(), b.routes.len(), b.cost)
}

pub fn search(macs: &Macs, arena: &Arena) {
    let (settings, fleet) = (&macs.settings, arena.kinds()[0].count.unwrap_or(u32::MAX) as usize);
    let mut best = nearest_neighbour(macs, arena, fleet);
    arena.submit(&best.routes);
    let (initial, mut seeds) =
        (arena.initial(), (0..).map(|index: u64| arena.seed().wrapping_mul(1 << 20).wrapping_add(index)));
    if let Some(rank) = arena.submit(&initial).filter(|rank| rank.left_out == 0) {
        let initial = Tour { routes: initial, left_out: Vec::new(), cost: rank.cost };
        best = if is_better(&initial, &best) { initial } else { best };
    }
    let tau0 = settings.tau0.unwrap_or(1.0 / (arena.problem().stops().len() as f64 * best.cost.max(1e-9)));
    let (mut iterations, mut ants) = (0, 0);

    // Both colonies start anew whenever a vehicle is saved.
    while arena.progress(iterations, ants) < 1.0 {
        let (vehicles, was_complete) = (best.routes.len(), best.left_out.is_empty());
        let fewer = if was_complete { vehicles.saturating_sub(1) } else { fleet };
        let mut nest = || Nest::new(macs, arena, seeds.next().unwrap_or(0), tau0);
        let mut saver = Saver { nest: nest(), vehicles: fewer, fullest: nearest_neighbour(macs, arena, fewer) };
        let mut shortener = nest();
        shortener.is_restless = !was_complete;
        while (best.routes.len(), best.left_out.is_empty()) == (vehicles, was_complete)
            && arena.progress(iterations, ants) < 1.0
        {
            let (is_over, is_shortened) = (|| arena.progress(iterations, ants) >= 1.0, AtomicBool::new(false));
            let is_parallel = arena.threads() > 1 && !settings.in_turn;
            let mut save = || {
                let mut rounds = 1;
                // Against the clock, it fills the time that the slower colony takes.
                while !saver.iterate(&best, &is_over)
                    && is_parallel
                    && !arena.must_repeat()
                    && !is_shortened.load(Relaxed)
                    && !is_over()
                {
                    rounds += 1;
                }
                rounds
            };
            let mut shorten = || {
                let winner = shorten(&mut shortener, if was_complete { vehicles } else { fleet }, &best, &is_over);
                is_shortened.store(true, Relaxed);
                winner
            };
            let (rounds, winner) = if is_parallel {
                std::thread::scope(|scope| {
                    let (saving, winner) = (scope.spawn(save), shorten());
                    (saving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), winner)
                })
            } else {
                (save(), shorten())
            };
            for tour in winner.iter().chain([&saver.fullest]) {
                if let Some(rank) = is_better(tour, &best).then(|| arena.submit(&tour.routes)).flatten() {
                    best = Tour { cost: rank.cost, ..tour.clone() };
                }
            }
            (iterations, ants) = (iterations + 1, ants + (rounds + 1) * settings.ants as u64);
        }
    }
}

/// The plan of an ant that always takes the most attractive stop.
fn nearest_neighbour(macs: &Macs, arena: &Arena, vehicles: usize) -> Tour {
    let mut nest = Nest::new(macs, arena, 0, 1.0);
    (nest.settings.q0, nest.settings.returns_on_refusal) = (1.0, false);
    nest.ant(vehicles, false, &|| !arena.must_repeat() && arena.progress(0, 0) >= 1.0)
}

/// One iteration of ACS-TIME. Returns its best plan, with the cost that the whole stack gives it.
fn shorten(nest: &mut Nest, vehicles: usize, best: &Tour, is_over: &dyn Fn() -> bool) -> Option<Tour> {
    let tours = (0..nest.settings.ants).map(|_| nest.ant(vehicles, true, is_over));
    let winner = tours.reduce(|winner, tour| if is_better(&tour, &winner) { tour } else { winner });
    let winner = winner.and_then(|tour| nest.judged(tour));
    let deposits = |winner: &&Tour| nest.settings.iteration_best_deposits || is_better(winner, best);
    let depositor = winner.as_ref().filter(deposits).unwrap_or(best);
    nest.deposit(depositor);
    winner
}

/// ACS-VEI: it seeks a plan that serves every stop with one vehicle fewer.
struct Saver<'a> {
    nest: Nest<'a>,
    vehicles: usize,
    /// The plan that has served the most stops.
    fullest: Tour,
}

impl Saver<'_> {
    /// One iteration. True if it serves every stop.
    fn iterate(&mut self, best: &Tour, is_over: &dyn Fn() -> bool) -> bool {
        let mut winner: Option<Tour> = None;
        for _ in 0..self.nest.settings.ants {
            let tour = self.nest.ant(self.vehicles, false, is_over);
            tour.left_out.iter().for_each(|&stop| self.nest.absences[stop] += 1.0);
            winner = winner.filter(|winner| winner.left_out.len() <= tour.left_out.len()).or(Some(tour));
        }
        let Some(winner) = winner else { return false };
        if winner.left_out.len() < self.fullest.left_out.len()
            && let Some(fullest) = self.nest.judged(winner.clone())
        {
            self.nest.absences = self.nest.absences.iter().map(|_| 0.0).collect();
            self.fullest = fullest;
        }
        self.nest.deposit(if self.nest.settings.iteration_best_deposits { &winner } else { &self.fullest });
        self.nest.deposit(best);
        self.fullest.left_out.is_empty()
    }
}
