//! Grafting: copy routes from another plan, anneal around them for a moment, and keep the result if it is better.

use super::Ant;
use super::adopt::Guide;
use crate::colony::focused::pace::Pace;
use crate::colony::focused::regions;
use crate::colony::focused::trails::Trails;
use crate::colony::score::Solution;

/// Starts that are tried, to find one where the guide differs.
const TRIES: usize = 8;
/// The first temperature after a copy, in mean legs.
const HEAT: f64 = 0.25;
/// About so many stops are shaken where there is nothing to copy.
const SHAKEN: usize = 80;
/// The first temperature there.
const SHAKING_HEAT: f64 = 1.0;
/// The ants for each stop of the routes that changed.
const ANTS_A_STOP: f64 = 25.0;
/// The last temperature.
const COLD: f64 = 0.04;

impl Ant<'_> {
    /// Grafts until so many ants have run, and returns the best plan, and each graft's own.
    pub fn graft_all(
        &mut self,
        plan: &Solution,
        guide: &Guide,
        trails: &Trails,
        pace: &mut Pace,
        is_enough: &dyn Fn(u64) -> bool,
    ) -> (Solution, Vec<Solution>) {
        let (mut best, mut seen) = (plan.clone(), Vec::new());
        loop {
            let ants = pace.ants;
            self.graft(guide, trails, pace);
            seen.push(self.plan.snapshot());
            // A plan that becomes its guide adds nothing to the colony.
            let is_new = (self.plan.best_score.cost - guide.cost).abs() > 1e-9 * guide.cost.abs();
            if is_new && self.plan.best_score.beats(&best.score, self.ground.objective) {
                best = self.plan.best_snapshot();
            }
            if pace.ants == ants || is_enough(pace.ants) {
                return (best, seen);
            }
            self.plan.load(&best, &regions::spare(self.ground, &best));
            self.nearby.forget();
        }
    }

    fn graft(&mut self, guide: &Guide, trails: &Trails, pace: &mut Pace) {
        let mut heat = HEAT;
        if !(0..TRIES).any(|_| self.copy_routes(guide, trails)) {
            // With nothing to copy, the neighbourhood is shaken by heat alone.
            let (start, size) = (self.rng.pick(&self.plan.stops), SHAKEN / 4 + self.rng.below(SHAKEN));
            let near = self.ground.neighbours.of(start).iter().take(size);
            self.focus.extend(near.chain([&start]));
            heat = SHAKING_HEAT;
        }
        let ants = (ANTS_A_STOP * self.focus.len() as f64).ceil();
        let mut temperature = heat * self.mean_leg;
        let cooling = (COLD / heat).powf(1.0 / ants);
        for _ in 0..ants as usize {
            if !pace.admits() {
                break;
            }
            self.run(trails, temperature);
            temperature *= cooling;
        }
        self.focus.clear();
    }

    /// Keeps the copy whatever it costs, and makes the routes that it changed the focus of the next ants.
    fn copy_routes(&mut self, guide: &Guide, trails: &Trails) -> bool {
        let start = self.choose_start(trails);
        let is_whole = self.adopt(guide, start) && self.put_back(f64::INFINITY);
        let touched = self.plan.journal.iter().flat_map(|&(route, _)| self.plan.path(route));
        let focus = touched.copied().filter(|&stop| !self.ground.is_depot(stop)).collect();
        let is_kept = self.offer(is_whole, f64::INFINITY);
        if is_kept {
            self.focus = focus;
        }
        // A copy of no route would leave the stint without an ant, and a budget of ants unspent for ever.
        !self.focus.is_empty()
    }
}
