//! Grafting: copy routes from another plan, anneal around them for a moment, and keep the result if it is better.

use super::adopt::Guide;
use super::ant::Ant;

use super::pace::Pace;
use super::regions;
use super::score::Snapshot;
use super::trails::Trails;

/// Starts that are tried, to find one where the guide differs.
const TRIES: usize = 8;

impl Ant<'_> {
    /// Grafts until so many ants have run, and returns the best plan.
    pub fn graft_all(
        &mut self,
        plan: &Snapshot,
        guide: &Guide,
        trails: &Trails,
        pace: &mut Pace,
        is_enough: &dyn Fn(u64) -> bool,
    ) -> Snapshot {
        let mut best = plan.clone();
        loop {
            let ants = pace.ants;
            self.graft(guide, trails, pace);
            if self.plan.best_score.beats(&best.score, self.ground.objective) {
                best = self.plan.best_snapshot();
            }
            if pace.ants == ants || is_enough(pace.ants) {
                return best;
            }
            self.plan.load(&best, &regions::spare(self.ground, &best));
            self.nearby.forget();
        }
    }

    fn graft(&mut self, guide: &Guide, trails: &Trails, pace: &mut Pace) {
        let mut heat = tune!(GRAFT_HOT, 0.25);

        if !(0..TRIES).any(|_| self.copy_routes(guide, trails)) {
            // With nothing to copy, the neighbourhood is shaken by heat alone.
            let (start, size) = (self.dice.pick(&self.plan.stops), tune!(MUTATE_SIZE, 40.0) as usize);
            let near = self.ground.neighbours.of(start).iter().take(size);
            self.focus.extend(near.chain([&start]));
            heat = tune!(MUTATE_HOT, 1.0);
        }
        let ants = (tune!(GRAFT_ANTS, 25.0) * self.focus.len() as f64).ceil();
        let mut temperature = heat * self.mean_leg;
        let cooling = (tune!(GRAFT_COLD, 0.04) / heat).powf(1.0 / ants);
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
        is_kept
    }
}
