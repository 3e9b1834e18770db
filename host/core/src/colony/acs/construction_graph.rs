//! The graph on which ants build plans, with a pheromone trail tau and a heuristic value eta on each edge.
//!
//! Weights are handled as logarithms, so that no choice of `alpha` and `beta` overflows. Equation numbers are those
//! of Dorigo and Gambardella (1997).

use super::Settings;
use crate::colony::{neighbours::Neighbours, pheromone::Pheromone};
use crate::plan::Route;
use crate::problem::{StopId, Tasks, VehicleId};
use crate::stack::Stack;

/// A cost is raised to at least this before it is inverted, so that a cost of 0 gives a finite value.
pub(super) const MIN_COST: f64 = 1e-9;
/// Up to this many stops the heuristic values are kept in a table, which then takes under 5 MB.
const MAX_TABLE_STOPS: usize = 1100;

pub(super) struct ConstructionGraph<'s> {
    pub stack: &'s Stack,
    pub tasks: &'s Tasks<'s>,
    pub settings: Settings,
    /// The candidate lists, or `None` if the settings turn them off.
    pub neighbours: Option<Neighbours>,
    /// Whether the problem is one closed tour with no rule, on which the depot is a city like any other.
    pub is_tour: bool,
    tau0: f64,
    trails: Pheromone,
    /// alpha × ln(tau) for each edge, cached because it is read far more often than it changes.
    log_trails: Pheromone,
    /// beta × ln(eta) for each edge, where eta = 1 / cost. It is empty if the problem is too large for a table, or if
    /// the cost depends on the vehicle.
    heuristic: Vec<f32>,
}

impl<'s> ConstructionGraph<'s> {
    pub fn new(stack: &'s Stack, tasks: &'s Tasks<'s>, settings: &Settings) -> Self {
        let problem = stack.problem();
        let stops = problem.stops.len();
        let mut graph = Self {
            stack,
            tasks,
            settings: settings.clone(),
            neighbours: (settings.candidates > 0).then(|| Neighbours::new(stack, settings.candidates)),
            is_tour: problem.is_one_tour() && !stack.has_rules(),
            tau0: 1.0,
            trails: Pheromone::new(stops, 1.0),
            log_trails: Pheromone::new(stops, 0.0),
            heuristic: Vec::new(),
        };
        if stops <= MAX_TABLE_STOPS && problem.profiles.len() == 1 {
            let pairs = (0..stops * stops).map(|index| [index / stops, index % stops].map(|stop| StopId(stop as u32)));
            graph.heuristic = pairs.map(|[from, to]| graph.heuristic(VehicleId(0), from, to) as f32).collect();
        }
        graph
    }

    /// Sets every trail to tau0.
    pub fn reset_trails(&mut self, tau0: f64) {
        let stops = self.stack.problem().stops.len();
        self.tau0 = tau0;
        self.trails = Pheromone::new(stops, tau0);
        self.log_trails = Pheromone::new(stops, self.settings.alpha * tau0.ln());
    }

    /// Fills `keys` with the logarithm of tau^alpha × eta^beta for each candidate.
    #[inline]
    pub fn weigh(&self, vehicle: VehicleId, from: StopId, candidates: &[StopId], keys: &mut Vec<f64>) {
        let stops = self.stack.problem().stops.len();
        keys.clear();
        match self.heuristic.get(from.index() * stops..(from.index() + 1) * stops) {
            Some(row) => {
                keys.extend(candidates.iter().map(|&to| self.log_trails.get(from, to) + f64::from(row[to.index()])))
            }
            None => keys
                .extend(candidates.iter().map(|&to| self.log_trails.get(from, to) + self.heuristic(vehicle, from, to))),
        }
    }

    /// The local update (equation 5) of an edge that an ant has just taken: tau ← (1 - xi) × tau + xi × tau0.
    pub fn local_update(&mut self, from: StopId, to: StopId) {
        self.blend(from, to, self.settings.xi, self.tau0);
    }

    /// The global update (equation 4) of a plan's edges: tau ← (1 - rho) × tau + rho / cost.
    pub fn global_update(&mut self, routes: &[Route], cost: f64) {
        for route in routes {
            let vehicle = self.stack.problem().vehicle(route.vehicle);
            let path = [&[vehicle.start], &route.stops[..], &[vehicle.end]].concat();
            path.windows(2).for_each(|leg| self.blend(leg[0], leg[1], self.settings.rho, 1.0 / cost.max(MIN_COST)));
        }
    }

    fn heuristic(&self, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
        -self.settings.beta * self.stack.graph().travel(vehicle).cost(from, to).max(MIN_COST).ln()
    }

    /// Moves a trail towards `target`. The opposite edge follows, unless travel or a rule tells the two apart.
    fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) {
        let trail = self.trails.blend(from, to, share, target);
        let logarithm = self.settings.alpha * trail.max(f64::MIN_POSITIVE).ln();
        self.log_trails.set(from, to, logarithm);
        if self.stack.graph().travel(VehicleId(0)).symmetric && !self.stack.may_depend_on_order() {
            self.trails.set(to, from, trail);
            self.log_trails.set(to, from, logarithm);
        }
    }
}
