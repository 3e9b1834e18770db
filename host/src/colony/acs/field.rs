//! What ants see when they choose: pheromone and nearness, as logarithms, so that no power overflows.

use super::Settings;
use crate::colony::{neighbours::Neighbours, pheromone::Pheromone};
use crate::plan::Route;
use crate::problem::{StopId, Tasks, VehicleId};
use crate::stack::Stack;

/// What a leg of no length counts as.
const SHORTEST: f64 = 1e-9;
/// Up to so many stops, nearness is kept in a table.
const TABLE_STOPS: usize = 1100;

pub(super) struct Field<'s> {
    pub stack: &'s Stack,
    pub tasks: &'s Tasks<'s>,
    pub settings: Settings,
    pub neighbours: Option<Neighbours>,
    /// One closed tour with no rule, on which the depot is a city like any other.
    pub is_tour: bool,
    tau0: f64,
    trails: Pheromone,
    /// alpha × ln of each trail.
    logarithms: Pheromone,
    /// beta × ln(1 / cost), where all vehicles agree on it.
    nearness: Vec<f32>,
}

impl<'s> Field<'s> {
    pub fn new(stack: &'s Stack, tasks: &'s Tasks<'s>, settings: &Settings) -> Self {
        let (problem, stops) = (stack.problem(), stack.problem().stops.len());
        let mut field = Self {
            stack,
            tasks,
            settings: settings.clone(),
            neighbours: (settings.candidates > 0).then(|| Neighbours::new(stack, settings.candidates)),
            is_tour: problem.is_one_tour() && !stack.has_rules(),
            tau0: 1.0,
            trails: Pheromone::new(stops, 1.0),
            logarithms: Pheromone::new(stops, 0.0),
            nearness: Vec::new(),
        };
        if stops <= TABLE_STOPS && problem.profiles.len() == 1 {
            let pairs = (0..stops * stops).map(|index| [index / stops, index % stops].map(|stop| StopId(stop as u32)));
            field.nearness = pairs.map(|[from, to]| field.nearness(VehicleId(0), from, to) as f32).collect();
        }
        field
    }

    /// Sets every trail to tau0.
    pub fn level(&mut self, tau0: f64) {
        let stops = self.stack.problem().stops.len();
        self.tau0 = tau0;
        self.trails = Pheromone::new(stops, tau0);
        self.logarithms = Pheromone::new(stops, self.settings.alpha * tau0.ln());
    }

    /// Fills `keys` with the logarithm of tau^alpha × eta^beta for each candidate.
    #[inline]
    pub fn weigh(&self, vehicle: VehicleId, from: StopId, candidates: &[StopId], keys: &mut Vec<f64>) {
        let stops = self.stack.problem().stops.len();
        keys.clear();
        match self.nearness.get(from.index() * stops..(from.index() + 1) * stops) {
            Some(row) => {
                keys.extend(candidates.iter().map(|&to| self.logarithms.get(from, to) + f64::from(row[to.index()])))
            }
            None => keys
                .extend(candidates.iter().map(|&to| self.logarithms.get(from, to) + self.nearness(vehicle, from, to))),
        }
    }

    /// The local update, on an edge that an ant has just taken.
    pub fn wear(&mut self, from: StopId, to: StopId) {
        self.blend(from, to, self.settings.xi, self.tau0);
    }

    /// The global update, on a plan's edges.
    pub fn deposit(&mut self, routes: &[Route], cost: f64) {
        for route in routes {
            let vehicle = self.stack.problem().vehicle(route.vehicle);
            let path = [&[vehicle.start], &route.stops[..], &[vehicle.end]].concat();
            path.windows(2).for_each(|leg| self.blend(leg[0], leg[1], self.settings.rho, 1.0 / cost.max(SHORTEST)));
        }
    }

    fn nearness(&self, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
        -self.settings.beta * self.stack.graph().travel(vehicle).cost(from, to).max(SHORTEST).ln()
    }

    fn blend(&mut self, from: StopId, to: StopId, share: f64, target: f64) {
        let trail = self.trails.blend(from, to, share, target);
        let logarithm = self.settings.alpha * trail.max(f64::MIN_POSITIVE).ln();
        self.logarithms.set(from, to, logarithm);
        if self.stack.graph().travel(VehicleId(0)).symmetric && !self.stack.may_depend_on_order() {
            self.trails.set(to, from, trail);
            self.logarithms.set(to, from, logarithm);
        }
    }
}
