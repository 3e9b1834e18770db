//! The arena's functions for the run as a whole, and for pheromone.

use std::sync::atomic::Ordering::Relaxed;

use myrmex_abi::{Arena, Kind, Opaque, PlanRoute, Rank, Slice, SliceMut};

use super::{Host, bench, checks};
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
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run.
    let host = unsafe { &*host.cast::<Host>() };
    host.guard(1.0, || {
        let reported = host.ants.fetch_max(ants, Relaxed);
        if ants > reported {
            let score = host.incumbent().best.score;
            host.budget.report(iterations, ants, &score, || host.incumbent().best.routes.clone());
        }
        Ok(host.budget.spent(iterations))
    })
}

unsafe extern "C" fn submit(host: Opaque, routes: Slice<PlanRoute>, rank: &mut Rank) -> bool {
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run.
    let host = unsafe { &*host.cast::<Host>() };
    // SAFETY: the colony keeps the routes and their stops alive for this call.
    let routes: Vec<_> = unsafe {
        routes.get().iter().map(|route| Route { vehicle: route.vehicle, stops: route.stops.get().to_vec() }).collect()
    };
    let plan = host.guard(None, || {
        for route in &routes {
            checks::vehicle(host.stack.problem(), route.vehicle)?;
            checks::stops(host.stack.problem(), &route.stops)?;
        }
        Ok(host.submit(routes))
    });
    let score = plan.map(|plan| plan.score).filter(|score| score.violation == 0.0);
    let Some(Score { cost, priority, missing, vehicles, .. }) = score else { return false };
    *rank = Rank { cost, priority_missed: priority as u64, left_out: missing as u32, vehicles: vehicles as u32 };
    true
}

unsafe extern "C" fn neighbours(host: Opaque, stop: StopId) -> Slice<StopId> {
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run.
    let host = unsafe { &*host.cast::<Host>() };
    let problem = host.stack.problem();
    Slice::new(host.guard(&[][..], || {
        checks::stop(problem, stop)?;
        Ok(if problem.is_depot(stop) { &[] } else { host.neighbours.of(stop) })
    }))
}

unsafe extern "C" fn cost(host: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> f64 {
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run.
    let host = unsafe { &*host.cast::<Host>() };
    let problem = host.stack.problem();
    host.guard(0.0, || {
        checks::vehicle(problem, vehicle)?;
        checks::stop(problem, from.max(to))?;
        Ok(problem.vehicle(vehicle).rate * host.stack.graph().travel(vehicle).cost(from, to))
    })
}

/// What a colony's `matrix` points to.
struct Matrix<'a> {
    host: &'a Host<'a>,
    pheromone: Pheromone,
}

unsafe extern "C" fn open_matrix(host: Opaque, level: f64) -> Opaque {
    // SAFETY: `host` is the arena's `Host`, which outlives the colony's run and so every use of the matrix.
    let host = unsafe { &*host.cast::<Host>() };
    let pheromone = Pheromone::new(host.stack.problem().stops.len(), level);
    Box::into_raw(Box::new(Matrix { host, pheromone })).cast()
}

unsafe extern "C" fn close_matrix(matrix: Opaque) {
    // SAFETY: `matrix` is the box that `open_matrix` made, and this is the last call with it.
    drop(unsafe { Box::from_raw(matrix.cast::<Matrix>()) });
}

unsafe extern "C" fn read_trails(matrix: Opaque, from: StopId, to: Slice<StopId>, trails: SliceMut<f64>) {
    // SAFETY: `matrix` came from `open_matrix` and is still open.
    let Matrix { host, pheromone } = unsafe { &*matrix.cast::<Matrix>() };
    // SAFETY: the colony lends both slices for this call, and `trails` to nothing else.
    let (to, trails) = unsafe { (to.get(), trails.get()) };
    host.guard((), || {
        checks::stop(host.stack.problem(), from)?;
        checks::batch(host.stack.problem(), to, trails)?;
        for (&to, trail) in to.iter().zip(trails) {
            *trail = pheromone.get(from, to);
        }
        Ok(())
    });
}

unsafe extern "C" fn blend_trail(matrix: Opaque, from: StopId, to: StopId, share: f64, target: f64) {
    // SAFETY: `matrix` came from `open_matrix` and is still open, and one thread uses it at a time.
    let Matrix { host, pheromone } = unsafe { &mut *matrix.cast::<Matrix>() };
    host.guard((), || {
        checks::stop(host.stack.problem(), from.max(to))?;
        pheromone.blend(from, to, share, target);
        Ok(())
    });
}
