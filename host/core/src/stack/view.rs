//! The problem in the ABI's terms.

use std::sync::Arc;

use myrmex_abi::{self as abi, NO_INDEX, Opaque, Sink, Slice, Text};

use crate::problem::{Attribute, Graph, Leg, Problem, Scope, StopId, VehicleId, Workload};

/// Owns all that [`View::raw`] points to.
pub(super) struct View {
    pub problem: Arc<Problem>,
    pub graph: Graph,
    stops: Vec<abi::Stop>,
    jobs: Vec<abi::Job>,
    /// What the stations' jobs point to.
    _stations: Vec<StopId>,
    vehicles: Vec<abi::Vehicle>,
    attributes: Vec<abi::Attribute>,
}

// SAFETY: the raw pointers lead into the problem, which the view keeps alive wherever it moves.
unsafe impl Send for View {}
// SAFETY: the raw pointers are only read, and the problem that they lead into never changes.
unsafe impl Sync for View {}

impl View {
    pub fn new(problem: Arc<Problem>, workload: Workload) -> Self {
        let stop = |stop: &crate::problem::Stop| abi::Stop {
            id: Text::new(&stop.id),
            place: stop.place.map_or(NO_INDEX, |place| place.0),
            job: NO_INDEX,
        };
        let mut stops: Vec<_> = problem.stops.iter().map(stop).collect();
        let mut jobs = Vec::with_capacity(problem.jobs.len());
        for (index, job) in problem.jobs.iter().enumerate() {
            job.stops.iter().for_each(|stop| stops[stop.index()].job = index as u32);
            let prize = job.prize.unwrap_or(f64::INFINITY);
            let group = job.group.unwrap_or(NO_INDEX);
            jobs.push(abi::Job { stops: Slice::new(&job.stops), prize, priority: job.priority, group });
        }
        // Released plugins know only depots and the stops of jobs, so a station is shown as a job without a prize.
        let stations: Vec<_> = (problem.depots()..problem.waypoints()).map(|stop| StopId(stop as u32)).collect();
        for station in &stations {
            stops[station.index()].job = jobs.len() as u32;
            let stops = Slice::new(std::slice::from_ref(station));
            jobs.push(abi::Job { stops, prize: 0.0, priority: 0, group: NO_INDEX });
        }
        let vehicle = |vehicle: &crate::problem::Vehicle| abi::Vehicle {
            id: Text::new(&vehicle.id),
            reloads: Slice::new(&vehicle.reloads),
            fixed_cost: vehicle.fixed_cost,
            rate: vehicle.rate,
            count: vehicle.count,
            start: vehicle.start,
            end: vehicle.end,
        };
        let vehicles = problem.vehicles.iter().map(vehicle).collect();
        let attributes = problem.attributes.iter().map(attribute).collect();
        Self { graph: Graph::new(&problem, workload), problem, stops, jobs, _stations: stations, vehicles, attributes }
    }

    /// The travel between two stops, or `None` if an id does not exist.
    #[inline]
    pub fn leg(&self, vehicle: VehicleId, from: StopId, to: StopId) -> Option<Leg> {
        let exists = vehicle.index() < self.vehicles.len() && from.max(to).index() < self.stops.len();
        exists.then(|| self.graph.travel(vehicle).leg(from, to))
    }

    /// The result is valid while the view lives and stays where it is.
    pub fn raw(&self) -> abi::Problem {
        abi::Problem {
            stops: Slice::new(&self.stops),
            depots: self.problem.depots() as u32,
            jobs: Slice::new(&self.jobs),
            vehicles: Slice::new(&self.vehicles),
            attributes: Slice::new(&self.attributes),
            host: std::ptr::from_ref(self).cast_mut().cast(),
            leg,
            show_time,
        }
    }
}

pub(super) fn scope(scope: Scope) -> abi::Scope {
    match scope {
        Scope::Stop => abi::Scope::STOP,
        Scope::Vehicle => abi::Scope::VEHICLE,
        Scope::Problem => abi::Scope::PROBLEM,
    }
}

fn attribute(attribute: &Attribute) -> abi::Attribute {
    abi::Attribute {
        name: Text::new(&attribute.name),
        scope: scope(attribute.scope),
        numbers: Slice::new(&attribute.numbers),
        number_ends: Slice::new(&attribute.number_ends),
        text: Text::new(&attribute.text),
        text_ends: Slice::new(&attribute.text_ends),
        file: Text::new(&attribute.file),
        lines: Slice::new(&attribute.lines),
    }
}

unsafe extern "C" fn leg(host: Opaque, vehicle: VehicleId, from: StopId, to: StopId) -> Leg {
    // SAFETY: `host` is the view, which outlives the plugins.
    let view = unsafe { &*host.cast::<View>() };
    // Only a checkup calls this function, and it reports a NaN. A run uses the one in `started`.
    view.leg(vehicle, from, to).unwrap_or(Leg { distance: f64::NAN, duration: f64::NAN })
}

unsafe extern "C" fn show_time(host: Opaque, time: f64, sink: Sink) {
    // SAFETY: `host` is the view, which outlives the plugins, and the sink is valid for this call.
    unsafe {
        let view = &*host.cast::<View>();
        sink.write(&view.problem.clock.show_in_reason(time));
    }
}
