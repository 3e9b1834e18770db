//! An ant that builds a whole plan, one stop at a time.

use std::collections::HashSet;

use super::construction_graph::ConstructionGraph;
use super::open_stops::OpenStops;
use super::settings::OnRefusal;
use crate::colony::rng::Rng;
use crate::plan::Route;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Evaluation, Factors, Piece, Slot, Store};

/// Lets a trial route pass however many validators refuse it.
const ANY_REFUSALS: u32 = u32::MAX;
/// The probability, at each stop of an allowed route, that an ant which may return early does so.
const EARLY_RETURN_PROBABILITY: f64 = 0.25;

/// The route store and the buffers that the ants of one thread share.
pub(super) struct Workspace<'s> {
    store: Store<'s>,
    factors: Option<Factors<'s>>,
    candidates: Vec<StopId>,
    /// The logarithm of each candidate's weight.
    keys: Vec<f64>,
    evaluations: Vec<Evaluation>,
}

impl<'s> Workspace<'s> {
    pub fn new(graph: &ConstructionGraph<'s>) -> Self {
        Self {
            store: Store::new(graph.stack),
            factors: Factors::new(graph.stack),
            candidates: Vec::new(),
            keys: Vec::new(),
            evaluations: Vec::new(),
        }
    }
}

pub(super) struct Ant {
    rng: Rng,
    pub routes: Vec<Route>,
    /// Whether the ant may end a route that still has room. Under a rule such as "at least 8 stops", full routes
    /// could leave too few stops for the last one.
    pub may_return_early: bool,
    /// The route under construction.
    slot: Option<Slot>,
    /// The stops that may come next: the first of each job that waits, and the next of each that is begun.
    open: OpenStops,
    /// For each kind of vehicle, how many are unused. It drops to 0 once the kind can serve no open stop.
    spare: Vec<u32>,
    /// The stops with which a vehicle has failed to start a route.
    false_starts: HashSet<(VehicleId, StopId)>,
}

impl Ant {
    pub fn new(graph: &ConstructionGraph, rng: Rng) -> Self {
        let problem = graph.stack.problem();
        let mut ant = Self {
            rng,
            routes: Vec::new(),
            may_return_early: false,
            slot: None,
            open: OpenStops::new(problem.stops.len()),
            spare: graph.stack.fleet.kinds.iter().map(|kind| kind.count).collect(),
            false_starts: HashSet::new(),
        };
        problem.jobs.iter().for_each(|job| ant.open.insert(job.stops[0]));
        if graph.is_tour {
            ant.open.insert(StopId(0));
            let city = ant.rng.pick(ant.open.as_slice());
            ant.open.remove(city);
            ant.routes.push(Route { vehicle: VehicleId(0), stops: vec![city] });
        }
        ant
    }

    /// Takes one edge and returns it, or returns `None` if the plan is finished.
    pub fn step(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace) -> Option<(StopId, StopId)> {
        if graph.is_tour {
            return self.step_on_tour(graph, workspace);
        }
        let slot = match self.slot {
            Some(slot) => slot,
            None => self.start_route(graph, workspace)?,
        };
        let route = &workspace.store[slot].data;
        let place = route.path.len() - 2;
        let (here, end) = (route.path[place], route.path[place + 1]);
        let reloads = &graph.stack.problem().vehicle(route.vehicle).reloads;
        let may_return = self.may_return_early && place > 0 && workspace.store[slot].evaluation.is_allowed();
        let returns_early = may_return && self.rng.chance(EARLY_RETURN_PROBABILITY);
        let chosen = if returns_early { None } else { self.choose(graph, workspace, slot) };
        let next = if let Some(stop) = chosen {
            self.visit(graph, stop);
            stop
        } else if !reloads.is_empty() && !self.open.is_empty() && !graph.stack.problem().is_depot(here) {
            self.rng.pick(reloads)
        } else {
            self.finish_route(graph, workspace, slot);
            return Some((here, end));
        };
        workspace.store.insert(slot, place, next, None);
        Some((here, next))
    }

    /// Finishes the plan at once, because the run is over. A tour takes the remaining cities in any order.
    pub fn give_up(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace) {
        match self.slot {
            Some(slot) => self.finish_route(graph, workspace, slot),
            None if graph.is_tour && self.spare[0] > 0 => {
                self.open.drain_into(&mut self.routes[0].stops);
                self.step_on_tour(graph, workspace);
            }
            None => {}
        }
    }

    /// A step on a plain tour. The ant starts at a random city, so the finished tour is rotated to start at the
    /// depot.
    fn step_on_tour(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace) -> Option<(StopId, StopId)> {
        let here = *self.routes[0].stops.last().filter(|_| self.spare[0] > 0)?;
        if self.open.is_empty() {
            let stops = &mut self.routes[0].stops;
            let first = stops[0];
            let depot = stops.iter().position(|stop| stop.0 == 0)?;
            stops.rotate_left(depot + 1);
            stops.pop();
            self.spare[0] = 0;
            return Some((here, first));
        }
        self.gather_candidates(graph, here, &mut workspace.candidates);
        if workspace.candidates.is_empty() {
            self.open.as_slice().clone_into(&mut workspace.candidates);
        }
        graph.weigh(VehicleId(0), here, &workspace.candidates, &mut workspace.keys);
        let next = workspace.candidates[self.draw(graph, &workspace.keys)];
        self.open.remove(next);
        self.routes[0].stops.push(next);
        Some((here, next))
    }

    fn start_route(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace) -> Option<Slot> {
        let kinds: Vec<_> = (0..self.spare.len()).filter(|&kind| self.spare[kind] > 0).collect();
        if kinds.is_empty() || self.open.is_empty() {
            return None;
        }
        let vehicle = graph.stack.fleet.kinds[self.rng.pick(&kinds)].vehicle;
        self.slot = Some(workspace.store.add(vehicle, &[]));
        self.slot
    }

    /// Chooses the next stop from the candidate list or, if none of those is allowed, from all open stops.
    fn choose(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace, slot: Slot) -> Option<StopId> {
        let route = &workspace.store[slot].data;
        let vehicle = route.vehicle;
        let end = route.path.len() - 1;
        let here = route.path[end - 1];
        let is_new = route.is_empty();
        let returns_on_refusal = graph.settings.on_refusal == OnRefusal::Return && !is_new;
        // A validator may refuse a route only because it is still too short. So the first stop may bring any number
        // of refusals, and a later stop may bring no more than the route has.
        let tolerated = if is_new { ANY_REFUSALS } else { workspace.store[slot].evaluation.validator_refusals };
        for uses_candidate_list in [true, false] {
            if uses_candidate_list {
                self.gather_candidates(graph, here, &mut workspace.candidates);
                if workspace.candidates.is_empty() {
                    continue;
                }
            } else {
                self.open.as_slice().clone_into(&mut workspace.candidates);
            }
            if is_new && !self.false_starts.is_empty() {
                workspace.candidates.retain(|&stop| !self.false_starts.contains(&(vehicle, stop)));
            }
            if !returns_on_refusal {
                workspace.store.next(slot, &workspace.candidates, &mut workspace.evaluations);
                let mut evaluations = workspace.evaluations.iter();
                workspace.candidates.retain(|_| evaluations.next().is_some_and(|evaluation| !evaluation.is_refused()));
            }
            graph.weigh(vehicle, here, &workspace.candidates, &mut workspace.keys);
            if let Some(factors) = &mut workspace.factors {
                factors.add_logarithms(&workspace.store[slot].data, &workspace.candidates, &mut workspace.keys);
            }
            // Validators can be slow, so they are asked only about the stop that is drawn.
            while !workspace.candidates.is_empty() {
                let drawn = self.draw(graph, &workspace.keys);
                let stop = workspace.candidates.swap_remove(drawn);
                let evaluation =
                    workspace.store.trial(vehicle, &[Piece::Forward(slot, 1..end), Piece::Stop(stop)], tolerated);
                if !evaluation.is_refused() && evaluation.validator_refusals <= tolerated {
                    return Some(stop);
                } else if returns_on_refusal {
                    return None;
                }
                workspace.keys.swap_remove(drawn);
            }
        }
        self.choose_by_whole_job(graph, workspace, slot)
    }

    /// An open stop that the stack allows together with the rest of its job, though it is refused without it.
    fn choose_by_whole_job(&self, graph: &ConstructionGraph, workspace: &mut Workspace, slot: Slot) -> Option<StopId> {
        let route = &workspace.store[slot].data;
        let (vehicle, end) = (route.vehicle, route.path.len() - 1);
        for &stop in self.open.as_slice() {
            let job = &graph.tasks.job_of(stop).stops;
            if job.last() == Some(&stop) || end == 1 && self.false_starts.contains(&(vehicle, stop)) {
                continue;
            }
            let rest = job.iter().skip_while(|&&other| other != stop).map(|&other| Piece::Stop(other));
            let pieces: Vec<_> = [Piece::Forward(slot, 1..end)].into_iter().chain(rest).collect();
            if workspace.store.trial(vehicle, &pieces, 0).is_allowed() {
                return Some(stop);
            }
        }
        None
    }

    /// Fills `candidates` with the open stops on the candidate list of `here`. A depot has no such list.
    fn gather_candidates(&self, graph: &ConstructionGraph, here: StopId, candidates: &mut Vec<StopId>) {
        let neighbours = graph.neighbours.as_ref().filter(|_| !graph.stack.problem().is_depot(here));
        candidates.clear();
        candidates.extend(neighbours.iter().flat_map(|lists| lists.of(here)).filter(|&&stop| self.open.contains(stop)));
        // The depot is on no candidate list, but a tour has to visit it like any other city.
        if graph.is_tour && !candidates.is_empty() && self.open.contains(StopId(0)) {
            candidates.push(StopId(0));
        }
    }

    /// The pseudo-random proportional rule (Dorigo and Gambardella, 1997, equations 3 and 1). With probability q0 it
    /// takes the best candidate, and otherwise it draws one in proportion to its weight. `keys` are the logarithms of
    /// the weights, and the result is an index into them.
    fn draw(&mut self, graph: &ConstructionGraph, keys: &[f64]) -> usize {
        let best = (1..keys.len()).fold(0, |best, index| if keys[index] > keys[best] { index } else { best });
        if self.rng.chance(graph.settings.q0) {
            return best;
        }
        let weight = |key: &f64| (key - keys[best]).exp();
        let mut left = self.rng.unit() * keys.iter().map(weight).sum::<f64>();
        for (index, key) in keys.iter().enumerate() {
            left -= weight(key);
            if left < 0.0 {
                return index;
            }
        }
        best
    }

    /// Closes the stop and its alternatives, and opens the next stop of its job.
    fn visit(&mut self, graph: &ConstructionGraph, stop: StopId) {
        let tasks = graph.tasks;
        tasks.stops(tasks.of(stop)).for_each(|other| self.open.remove(other));
        if let Some(&next) = tasks.job_of(stop).stops.iter().skip_while(|&&other| other != stop).nth(1) {
            self.open.insert(next);
        }
    }

    /// Cuts the route back until it is allowed and has only whole jobs. The jobs that are removed become open again.
    fn finish_route(&mut self, graph: &ConstructionGraph, workspace: &mut Workspace, slot: Slot) {
        let tasks = graph.tasks;
        let problem = graph.stack.problem();
        let vehicle = workspace.store[slot].data.vehicle;
        let mut stops = workspace.store[slot].data.stops().to_vec();
        let first = stops.first().copied();
        while let Some(removed) = self.stop_to_remove(graph, workspace, vehicle, &stops) {
            let task = tasks.of(removed);
            stops.retain(|&stop| problem.is_depot(stop) || tasks.of(stop) != task);
            tasks.stops(task).for_each(|stop| self.open.remove(stop));
            tasks.jobs(task).for_each(|job| self.open.insert(job.stops[0]));
        }
        // A reload at the end of a route serves nothing.
        while stops.last().is_some_and(|&stop| problem.is_depot(stop)) {
            stops.pop();
        }
        workspace.store.release(slot);
        self.slot = None;
        let spare = &mut self.spare[graph.stack.fleet.kind_of(vehicle)];
        match first {
            None => *spare = 0,
            Some(first) if stops.is_empty() => _ = self.false_starts.insert((vehicle, first)),
            Some(_) => {
                *spare -= 1;
                self.routes.push(Route { vehicle, stops });
            }
        }
    }

    /// A stop of an unfinished job if there is one, and otherwise the last stop if the route is not allowed.
    fn stop_to_remove(
        &self,
        graph: &ConstructionGraph,
        workspace: &mut Workspace,
        vehicle: VehicleId,
        stops: &[StopId],
    ) -> Option<StopId> {
        let problem = graph.stack.problem();
        let is_unfinished = |stop| graph.tasks.job_of(stop).stops.iter().any(|&other| self.open.contains(other));
        if let Some(&stop) = stops.iter().find(|&&stop| !problem.is_depot(stop) && is_unfinished(stop)) {
            return Some(stop);
        }
        let last = stops.iter().rposition(|&stop| !problem.is_depot(stop))?;
        let pieces: Vec<_> = stops[..=last].iter().map(|&stop| Piece::Stop(stop)).collect();
        let is_allowed = workspace.store.trial(vehicle, &pieces, 0).is_allowed();
        (!is_allowed).then_some(stops[last])
    }
}
