//! An ant that builds a whole plan, one stop at a time.

use std::collections::HashSet;

use super::field::Field;
use super::settings::OnRefusal;
use crate::colony::rng::Rng;
use crate::plan::Route;
use crate::problem::{StopId, VehicleId};
use crate::stack::{Evaluation, Factors, Piece, Slot, Store};

const CLOSED: u32 = u32::MAX;
/// The chance that a restless ant ends an allowed route, at each stop.
const HOMING: f64 = 0.25;

/// What the ants of one thread share.
pub(super) struct Bench<'s> {
    store: Store<'s>,
    factors: Option<Factors<'s>>,
    candidates: Vec<StopId>,
    keys: Vec<f64>,
    evaluations: Vec<Evaluation>,
}

impl<'s> Bench<'s> {
    pub fn new(field: &Field<'s>) -> Self {
        let (store, factors) = (Store::new(field.stack), Factors::new(field.stack));
        Self { store, factors, candidates: Vec::new(), keys: Vec::new(), evaluations: Vec::new() }
    }
}

pub(super) struct Ant {
    rng: Rng,
    pub routes: Vec<Route>,
    /// It may go home early, which leaves enough stops for a last route under a rule such as "at least 8 stops".
    pub is_restless: bool,
    /// The route that it is on.
    slot: Option<Slot>,
    /// The stops that may come next: the first of each job that waits, and the next of each that is begun.
    open: Vec<StopId>,
    /// By stop: its index in `open`.
    index: Vec<u32>,
    /// Unused vehicles that might still serve a stop, by kind.
    spare: Vec<u32>,
    /// The stops with which a vehicle has failed to start a route.
    false_starts: HashSet<(VehicleId, StopId)>,
}

impl Ant {
    pub fn new(field: &Field, rng: Rng) -> Self {
        let (problem, kinds) = (field.stack.problem(), &field.stack.fleet.kinds);
        let (index, spare) = (vec![CLOSED; problem.stops.len()], kinds.iter().map(|kind| kind.count).collect());
        let mut ant = Self {
            rng,
            routes: Vec::new(),
            is_restless: false,
            slot: None,
            open: Vec::new(),
            index,
            spare,
            false_starts: HashSet::new(),
        };
        problem.jobs.iter().for_each(|job| ant.offer(job.stops[0]));
        if field.is_tour {
            ant.offer(StopId(0));
            let city = ant.rng.pick(&ant.open);
            ant.withdraw(city);
            ant.routes.push(Route { vehicle: VehicleId(0), stops: vec![city] });
        }
        ant
    }

    /// Takes one edge, and returns it. `None` once the plan is finished.
    pub fn step(&mut self, field: &Field, bench: &mut Bench) -> Option<(StopId, StopId)> {
        if field.is_tour {
            return self.step_on_tour(field, bench);
        }
        let slot = match self.slot {
            Some(slot) => slot,
            None => self.start_route(field, bench)?,
        };
        let data = &bench.store[slot].data;
        let (place, vehicle) = (data.path.len() - 2, data.vehicle);
        let (here, end) = (data.path[place], data.path[place + 1]);
        let reloads = &field.stack.problem().vehicle(vehicle).reloads;
        let goes_home =
            self.is_restless && place > 0 && bench.store[slot].evaluation.is_allowed() && self.rng.chance(HOMING);
        let next =
            (!goes_home).then(|| self.choose(field, bench, slot)).flatten().inspect(|&stop| self.visit(field, stop));
        let reload = || {
            let may_reload = !reloads.is_empty() && !self.open.is_empty() && !field.stack.problem().is_depot(here);
            may_reload.then(|| self.rng.pick(reloads))
        };
        let Some(next) = next.or_else(reload) else {
            self.finish_route(field, bench, slot);
            return Some((here, end));
        };
        bench.store.insert(slot, place, next, None);
        Some((here, next))
    }

    /// Ends the route that it is on, when the run is over.
    pub fn give_up(&mut self, field: &Field, bench: &mut Bench) {
        match self.slot {
            Some(slot) => self.finish_route(field, bench, slot),
            None if field.is_tour && self.spare[0] > 0 => {
                self.routes[0].stops.append(&mut self.open);
                self.step_on_tour(field, bench);
            }
            None => {}
        }
    }

    fn step_on_tour(&mut self, field: &Field, bench: &mut Bench) -> Option<(StopId, StopId)> {
        let here = *self.routes[0].stops.last().filter(|_| self.spare[0] > 0)?;
        if self.open.is_empty() {
            let stops = &mut self.routes[0].stops;
            let (first, depot) = (stops[0], stops.iter().position(|stop| stop.0 == 0)?);
            stops.rotate_left(depot + 1);
            stops.pop();
            self.spare[0] = 0;
            return Some((here, first));
        }
        if !self.gather_near(field, here, &mut bench.candidates) {
            bench.candidates.clone_from(&self.open);
        }
        field.weigh(VehicleId(0), here, &bench.candidates, &mut bench.keys);
        let next = bench.candidates[self.draw(field, &bench.keys)];
        self.withdraw(next);
        self.routes[0].stops.push(next);
        Some((here, next))
    }

    fn start_route(&mut self, field: &Field, bench: &mut Bench) -> Option<Slot> {
        let kinds: Vec<_> = (0..self.spare.len()).filter(|&kind| self.spare[kind] > 0).collect();
        if kinds.is_empty() || self.open.is_empty() {
            return None;
        }
        Some(*self.slot.insert(bench.store.add(field.stack.fleet.kinds[self.rng.pick(&kinds)].vehicle, &[])))
    }

    /// The next stop: from the candidate list, or if none of those is allowed, from all.
    fn choose(&mut self, field: &Field, bench: &mut Bench, slot: Slot) -> Option<StopId> {
        let (data, validator_refusals) = (&bench.store[slot].data, bench.store[slot].evaluation.validator_refusals);
        let (vehicle, end, is_new) = (data.vehicle, data.path.len() - 1, data.is_empty());
        let (here, returns) = (data.path[end - 1], field.settings.on_refusal == OnRefusal::Return && !is_new);
        for near in [true, false] {
            if !near {
                bench.candidates.clone_from(&self.open);
            } else if !self.gather_near(field, here, &mut bench.candidates) {
                continue;
            }
            if is_new && !self.false_starts.is_empty() {
                bench.candidates.retain(|&stop| !self.false_starts.contains(&(vehicle, stop)));
            }
            if !returns {
                bench.store.next(slot, &bench.candidates, &mut bench.evaluations);
                let mut evaluations = bench.evaluations.iter();
                bench.candidates.retain(|_| evaluations.next().is_some_and(|evaluation| !evaluation.is_refused()));
            }
            field.weigh(vehicle, here, &bench.candidates, &mut bench.keys);
            if let Some(factors) = &mut bench.factors {
                factors.add_logarithms(&bench.store[slot].data, &bench.candidates, &mut bench.keys);
            }
            // Validators see only the stop that is drawn. A new route may be one that they refuse so far.
            while !bench.candidates.is_empty() {
                let drawn = self.draw(field, &bench.keys);
                let (stop, tolerated) =
                    (bench.candidates.swap_remove(drawn), if is_new { u32::MAX } else { validator_refusals });
                let evaluation =
                    bench.store.trial(vehicle, &[Piece::Forward(slot, 1..end), Piece::Stop(stop)], tolerated);
                if !evaluation.is_refused() && evaluation.validator_refusals <= tolerated {
                    return Some(stop);
                } else if returns {
                    return None;
                }
                bench.keys.swap_remove(drawn);
            }
        }
        None
    }

    /// The open stops on the candidate list, if there are any.
    fn gather_near(&self, field: &Field, here: StopId, candidates: &mut Vec<StopId>) -> bool {
        let neighbours = field.neighbours.as_ref().filter(|_| !field.stack.problem().is_depot(here));
        candidates.clear();
        candidates.extend(
            neighbours.iter().flat_map(|lists| lists.of(here)).filter(|stop| self.index[stop.index()] != CLOSED),
        );
        if field.is_tour && !candidates.is_empty() && self.index[0] != CLOSED {
            candidates.push(StopId(0));
        }
        !candidates.is_empty()
    }

    /// The pseudo-random proportional rule, on logarithms.
    fn draw(&mut self, field: &Field, keys: &[f64]) -> usize {
        let best = (1..keys.len()).fold(0, |best, index| if keys[index] > keys[best] { index } else { best });
        if self.rng.chance(field.settings.q0) {
            return best;
        }
        let weight = |key: &f64| (key - keys[best]).exp();
        let mut left = self.rng.unit() * keys.iter().map(weight).sum::<f64>();
        keys.iter().position(|key| (left -= weight(key), left < 0.0).1).unwrap_or(best)
    }

    fn visit(&mut self, field: &Field, stop: StopId) {
        let (tasks, job) = (field.tasks, &field.tasks.job_of(stop).stops);
        tasks.stops(tasks.of(stop)).for_each(|other| self.withdraw(other));
        job.iter().skip_while(|&&other| other != stop).nth(1).into_iter().for_each(|&next| self.offer(next));
    }

    /// Keeps the longest head of the route that is allowed and has only whole jobs. The rest waits again.
    fn finish_route(&mut self, field: &Field, bench: &mut Bench, slot: Slot) {
        let (tasks, problem, vehicle) = (field.tasks, field.stack.problem(), bench.store[slot].data.vehicle);
        let mut stops = bench.store[slot].data.stops().to_vec();
        let first = stops.first().copied();
        loop {
            let served = || stops.iter().filter(|&&stop| !problem.is_depot(stop));
            let is_torn =
                |&&stop: &&StopId| tasks.job_of(stop).stops.iter().any(|other| self.index[other.index()] != CLOSED);
            let Some(&gone) = served().find(is_torn).or_else(|| {
                let end = stops.iter().rposition(|&stop| !problem.is_depot(stop))? + 1;
                let pieces: Vec<_> = stops[..end].iter().map(|&stop| Piece::Stop(stop)).collect();
                (!bench.store.trial(vehicle, &pieces, 0).is_allowed()).then(|| &stops[end - 1])
            }) else {
                break;
            };
            let task = tasks.of(gone);
            stops.retain(|&stop| problem.is_depot(stop) || tasks.of(stop) != task);
            tasks.stops(task).for_each(|stop| self.withdraw(stop));
            tasks.jobs(task).for_each(|job| self.offer(job.stops[0]));
        }
        while stops.pop_if(|stop| problem.is_depot(*stop)).is_some() {}
        bench.store.release(slot);
        self.slot = None;
        let spare = &mut self.spare[field.stack.fleet.kind_of(vehicle)];
        match first {
            None => *spare = 0,
            Some(first) if stops.is_empty() => _ = self.false_starts.insert((vehicle, first)),
            Some(_) => {
                *spare -= 1;
                self.routes.push(Route { vehicle, stops });
            }
        }
    }

    fn offer(&mut self, stop: StopId) {
        self.index[stop.index()] = self.open.len() as u32;
        self.open.push(stop);
    }

    fn withdraw(&mut self, stop: StopId) {
        let index = std::mem::replace(&mut self.index[stop.index()], CLOSED);
        if index != CLOSED {
            self.open.swap_remove(index as usize);
            self.open.get(index as usize).into_iter().for_each(|moved| self.index[moved.index()] = index);
        }
    }
}
