//! The arena's functions for the run as a whole, and for pheromone.
//!
//! A plugin passes back the pointers that it was given, and slices that are valid for the call.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use myrmex_abi::{Arena, Kind, Opaque, PlanRoute, Rank, Slice, SliceMut};

use super::{Host, bench};
use crate::colony::score::Score;
use crate::colony::{Objective, pheromone::Pheromone};
use crate::plan::Route;
use crate::problem::{StopId, VehicleId};

pub(super) fn arena(host: &Host, kinds: &[Kind], initial: &[PlanRoute]) -> Arena {
    Arena {
        host: std::ptr::from_ref(host).cast_mut().cast(),
        seed: host.run.seed,
        threads: host.run.threads.max(1) as u32,
        fewest_vehicles: u32::from(host.run.objective == Objective::Vehicles),
        repeats: u32::from(host.run.iterations.is_some()),
        kinds: Slice::new(kinds),
        initial: Slice::new(initial),
        progress,
        submit,
        neighbours,
        cost,
        open_matrix,
        close_matrix,
        read_trails,
        blend_trail,
        open_bench: bench::open,
        close_bench: bench::close,
        build: bench::build,
        release: bench::release,
        insert: bench::insert,
        inspect: bench::inspect,
        trial: bench::trial,
        next: bench::next,
        weigh: bench::weigh,
        cheapest: bench::cheapest,
        published: bench::published,
    }
}

unsafe extern "C" fn progress(host: Opaque, iterations: u64, ants: u64) -> f64 {
    // SAFETY: see the module.
    let host = unsafe { &*host.cast::<Host>() };
    host.guard(1.0, || {
        if host.ants.fetch_max(ants, Relaxed) < ants {
            let score = host.best.lock().unwrap_or_else(PoisonError::into_inner).1.score;
            host.budget.report(iterations, ants, &score);
        }
        host.budget.spent(iterations)
    })
}

unsafe extern "C" fn submit(host: Opaque, routes: Slice<PlanRoute>, rank: &mut Rank) -> bool {
    // SAFETY: see the module.
    let (host, routes) = unsafe {
        let routes =
            routes.get().iter().map(|route| Route { vehicle: route.vehicle, stops: route.stops.get().to_vec() });
        (&*host.cast::<Host>(), routes.collect())
    };
    let score = host.guard(None, || host.submit(routes)).map(|plan| plan.score).filter(|score| score.flaw == 0.0);
    let Some(Score { cost, priority, missing, vehicles, .. }) = score else { return false };
    *rank = Rank { cost, priority_missed: priority as u64, left_out: missing as u32, vehicles: vehicles as u32 };
    true
}

unsafe extern "C" fn neighbours(host: Opaque, stop: StopId) -> Slice<StopId> {
    // SAFETY: see the module.
    let host = unsafe { &*host.cast::<Host>() };
    Slice::new(if host.stack.problem().is_depot(stop) { &[] } else { host.guard(&[], || host.neighbours.of(stop)) })
}

unsafe extern "C" fn cost(host: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
    // SAFETY: see the module.
    let host = unsafe { &*host.cast::<Host>() };
    host.guard(0.0, || host.stack.problem().vehicle(vehicle).rate * host.stack.graph().travel(vehicle).cost(from, to))
}

type Matrix<'a> = (&'a Host<'a>, Pheromone);

unsafe extern "C" fn open_matrix(host: Opaque, level: f64) -> Opaque {
    // SAFETY: see the module.
    let host = unsafe { &*host.cast::<Host>() };
    Box::<Matrix>::into_raw(Box::new((host, Pheromone::new(host.stack.problem().stops.len(), level)))).cast()
}

unsafe extern "C" fn close_matrix(matrix: Opaque) {
    // SAFETY: see the module.
    drop(unsafe { Box::from_raw(matrix.cast::<Matrix>()) });
}

unsafe extern "C" fn read_trails(matrix: Opaque, from: StopId, to: Slice<StopId>, trails: SliceMut<f64>) {
    // SAFETY: see the module.
    let ((host, matrix), to, trails) = unsafe { (&*matrix.cast::<Matrix>(), to.get(), trails.get()) };
    host.guard((), || to.iter().zip(trails).for_each(|(&to, trail)| *trail = matrix.get(from, to)));
}

unsafe extern "C" fn blend_trail(matrix: Opaque, from: StopId, to: StopId, share: f64, target: f64) {
    // SAFETY: see the module.
    let (host, matrix) = unsafe { &mut *matrix.cast::<Matrix>() };
    host.guard(0.0, || matrix.blend(from, to, share, target));
}
