//! The ants that improve an offspring before it is judged. The literature calls that its education.

use super::Parent;
use super::edges::Edges;
use crate::colony::focused::ant::Ant;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::quota::Quota;
use crate::colony::focused::trails::Trails;
use crate::colony::focused::workspace::Workspace;
use crate::colony::score::rounding_error;
use crate::problem::StopId;

pub struct Lessons<'a, 'q> {
    pub trails: &'a Trails,
    pub quota: &'a mut Quota<'q>,
}

impl Lessons<'_, '_> {
    /// Runs ants in short stages, each colder than the last. Most offspring are hopeless, so after each stage this one
    /// must be within a margin of its parent, and that margin narrows.
    pub fn educate(&mut self, ant: &mut Ant, parent: &Parent, donor: &Parent) {
        let tuned = &PARAMETERS.education;
        let (objective, mean_leg) = (ant.workspace().context.objective, ant.workspace().mean_leg);
        let mut temperature = tuned.temperature * mean_leg;
        let mut margin = tuned.margin * mean_leg;
        let mut least_loss = f64::INFINITY;
        let mut stalled = 0;
        loop {
            let focus = unsettled_stops(ant.workspace(), parent, donor);
            self.run(ant, &focus, (tuned.ants_per_stop * focus.len() as f64).ceil() as usize, |_| temperature);
            let score = ant.plan().score();
            let loss = score.cost_above(&parent.plan.score);
            stalled = if loss < least_loss - rounding_error(score.cost) { 0 } else { stalled + 1 };
            least_loss = least_loss.min(loss);
            let is_hopeless = loss > margin && score.rank(&parent.plan.score, objective).is_ge();
            let needs_repair = loss < 0.0 && score.in_excess > 0 && stalled < tuned.repair_stages;
            if is_hopeless || stalled > tuned.stalled_stages && !needs_repair {
                return;
            }
            ant.workspace().plan.raise_prices(tuned.price_rise);
            temperature *= tuned.cooling;
            margin *= tuned.narrowing;
        }
    }

    /// Anneals a neighbourhood of the plan anew, for a plan that has nothing to learn from its donor.
    pub fn reheat(&mut self, ant: &mut Ant) {
        let tuned = &PARAMETERS.reheating;
        let Workspace { context, plan, rng, mean_leg, .. } = ant.workspace();
        let centre = rng.pick(plan.stops());
        let size = tuned.stops / 4 + rng.below(tuned.stops);
        let stops: Vec<_> = context.neighbours.of(centre).iter().take(size).copied().chain([centre]).collect();
        let (ants, first) = (tuned.ants_per_stop * stops.len(), tuned.start * *mean_leg);
        self.run(ant, &stops, ants, |index| first * (tuned.end / tuned.start).powf(index as f64 / ants as f64));
    }

    fn run(&mut self, ant: &mut Ant, focus: &[StopId], ants: usize, temperature: impl Fn(usize) -> f64) {
        for index in (0..ants).take_while(|_| self.quota.take_one()) {
            ant.run(self.trails, temperature(index), focus);
        }
    }
}

/// Where ants are most likely to gain: at the stops whose edges neither parent has, since both parents are good
/// elsewhere. To those come the stops of routes in excess, and the tasks that the crossover has left unassigned.
fn unsettled_stops(Workspace { context, plan, .. }: &Workspace, parent: &Parent, donor: &Parent) -> Vec<StopId> {
    let edges = Edges::new(context, plan.used().map(|route| plan.stored(route).data.stops()));
    let changed = || edges.differences(&parent.edges);
    let mut stops: Vec<_> = changed().filter(|&stop| edges.differs_at(&donor.edges, stop)).collect();
    if stops.is_empty() {
        stops.extend(changed());
    }
    let in_excess = plan.in_excess().flat_map(|route| plan.path(route)).copied();
    stops.extend(in_excess.filter(|&stop| !context.is_waypoint(stop)));
    let dropped = plan.unassigned().tasks().iter().map(|&task| context.tasks.first_stop(task));
    stops.extend(dropped.filter(|stop| parent.route_of[stop.index()].is_some()));
    stops
}
