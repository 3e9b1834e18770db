//! Puts depots first, and stops that lie close together next to each other in memory.

use super::{Problem, Scope, StopId};

impl Problem {
    /// The problem in the order that everything downstream relies on: depots first, then each
    /// job's stops in a row, jobs along a Hilbert curve.
    pub fn renumbered(mut self) -> Self {
        let keys = self.curve_keys();
        self.jobs.sort_by_cached_key(|job| keys[job.stops[0].index()]);
        let mut in_job = vec![false; self.stops.len()];
        let served = || self.jobs.iter().flat_map(|job| &job.stops).map(|stop| stop.index());
        served().for_each(|stop| in_job[stop] = true);
        let order: Vec<usize> = (0..in_job.len()).filter(|&stop| !in_job[stop]).chain(served()).collect();

        let mut new_id = vec![StopId(0); order.len()];
        for (new, &old) in order.iter().enumerate() {
            new_id[old] = StopId(new as u32);
        }
        let of_jobs = self.jobs.iter_mut().flat_map(|job| &mut job.stops);
        let of_vehicles = self
            .vehicles
            .iter_mut()
            .flat_map(|it| [&mut it.start, &mut it.end].into_iter().chain(&mut it.reloads).chain(&mut it.past.stops));
        for stop in of_jobs.chain(of_vehicles) {
            *stop = new_id[stop.index()];
        }
        self.stops = order.iter().map(|&old| self.stops[old].clone()).collect();
        for attribute in self.attributes.iter_mut().filter(|attribute| attribute.scope == Scope::Stop) {
            *attribute = attribute.reordered(order.iter().copied());
        }
        self
    }

    /// The problem in which these stops, which are sorted and are each a job of their own, are stations.
    pub(crate) fn with_stations(mut self, stations: &[StopId]) -> Self {
        self.jobs.retain(|job| stations.binary_search(&job.stops[0]).is_err());
        self.stations = stations.len();
        self.renumbered()
    }

    /// Each stop's position along the Hilbert curve. Without coordinates all are 0, which keeps the input's order.
    fn curve_keys(&self) -> Vec<u32> {
        let Some(points) = self.profiles.first().and_then(|profile| profile.cost.points()) else {
            return vec![0; self.stops.len()];
        };
        let along = |axis: usize| points.coordinates.iter().map(move |point| point[axis]);
        let low = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
        let side = (0..2).flat_map(|axis| along(axis).map(move |value| value - low[axis])).fold(0.0, f64::max);
        let key = |point: [f64; 3]| {
            let [x, y] = [0, 1].map(|axis| ((point[axis] - low[axis]) / side * f64::from(u16::MAX)) as u16);
            fast_hilbert::xy2h(x, y, 16)
        };
        self.stops.iter().map(|stop| stop.place.map_or(0, |place| key(points.coordinates[place.0 as usize]))).collect()
    }
}
