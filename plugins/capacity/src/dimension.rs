//! One measure of the goods, such as weight or volume.

use std::iter::repeat_n;
use std::mem::replace;

use myrmex_plugin_api::*;

use crate::label::Label;

/// What a stop does to the load.
#[derive(Clone, Copy, Default)]
pub struct Goods {
    pub demand: f64,
    pub pickup: f64,
    /// Stays on board through a reload.
    pub change: f64,
}

impl Goods {
    pub fn net(self) -> f64 {
        self.pickup + self.change - self.demand
    }

    pub fn size(self) -> f64 {
        self.demand.max(self.pickup) + self.change.abs()
    }
}

pub struct Dimension {
    pub goods: PerStop<Goods>,
    pub capacity: PerVehicle<f64>,
    label: Label,
}

impl Dimension {
    /// At least one.
    pub fn read_all(setup: &Setup) -> Result<Vec<Self>> {
        let problem = setup.problem();
        let capacity = setup.vehicles("capacity");
        let [demand, pickup, change] = ["demand", "pickup", "load_change"].map(|name| setup.stops(name));

        let capacities = problem.vehicles().map(|vehicle| capacity.list(vehicle));
        let goods = problem.job_stops().flat_map(|stop| [&demand, &pickup, &change].map(|column| column.list(stop)));
        let count = capacities.chain(goods).flatten().map(<[f64]>::len).find(|&len| len > 0).unwrap_or(1);

        let units = setup.vehicles("dimension_units");
        let units = problem.vehicles().next().map(|vehicle| units.text(vehicle)).unwrap_or_default();

        let read = |index| {
            let goods_at = |stop| {
                for column in [&demand, &pickup, &change] {
                    if component(column, stop, index, count)?.is_some_and(f64::is_infinite) {
                        return Err(column.error(stop, "expected a finite number"));
                    }
                }
                Ok(Goods {
                    demand: amount(&demand, stop, index, count)?.unwrap_or(0.0),
                    pickup: amount(&pickup, stop, index, count)?.unwrap_or(0.0),
                    change: component(&change, stop, index, count)?.unwrap_or(0.0),
                })
            };
            let goods = |stop| if problem.is_depot(stop) { Ok(Goods::default()) } else { goods_at(stop) };
            let limit = |vehicle| Ok(amount(&capacity, vehicle, index, count)?.unwrap_or(f64::INFINITY));
            let dimension = Self {
                goods: problem.stops().map(goods).collect::<Result<_>>()?,
                capacity: problem.vehicles().map(limit).collect::<Result<_>>()?,
                label: Label::new(&units, index, count),
            };
            problem.jobs().try_for_each(|job| dimension.check_balance(job, &change))?;
            Ok(dimension)
        };
        (0..count).map(read).collect()
    }

    pub fn restricts(&self) -> bool {
        self.capacity.iter().any(|limit| limit.is_finite()) && self.goods.iter().any(|goods| goods.size() > 0.0)
    }

    pub fn only_delivers(&self) -> bool {
        self.goods.iter().all(|goods| goods.pickup == 0.0 && goods.change == 0.0)
    }

    /// How many of the largest vehicles it takes to hold the required jobs' demands, or their pickups, if none reloads.
    pub fn least_vehicles(&self, problem: &Problem) -> u32 {
        let required = || problem.jobs().filter(|job| job.prize.is_none() && job.group.is_none());
        let total = |amount: fn(Goods) -> f64| -> f64 {
            required().flat_map(|job| job.stops).map(|&stop| amount(self.goods[stop])).sum()
        };
        let (load, jobs) = (total(|goods| goods.demand).max(total(|goods| goods.pickup)), required().count());
        let mut vehicles = Vec::from_iter(problem.vehicles());
        vehicles.sort_by(|&a, &b| self.capacity[b].total_cmp(&self.capacity[a]));
        let count = |vehicle| problem.vehicle(vehicle).count.map_or(jobs, |count| count as usize);
        let capacities = vehicles.into_iter().flat_map(|vehicle| repeat_n(self.capacity[vehicle], count(vehicle)));
        let room_before = capacities.scan(0.0, |room, capacity| Some(replace(room, *room + capacity)));
        room_before.take(jobs).take_while(|&room| exceeds(load, room)).count() as u32
    }

    /// What is on board when leaving each entry of the path, and on reaching its end.
    pub fn loads(&self, route: &Route) -> impl Iterator<Item = f64> {
        let (problem, path) = (route.problem(), route.path());
        let (mut to_deliver, mut collected, mut carried) = (0.0, 0.0, 0.0);
        path.iter().enumerate().map(move |(index, &stop)| {
            if problem.is_depot(stop) && index + 1 < path.len() {
                let trip = path[index + 1..].iter().take_while(|&&next| !problem.is_depot(next));
                (to_deliver, collected) = (trip.map(|&next| self.goods[next].demand).sum(), 0.0);
            }
            let goods = self.goods[stop];
            to_deliver = take(to_deliver, goods.demand);
            collected += goods.pickup;
            carried = take(carried, -goods.change);
            to_deliver + collected + carried
        })
    }

    /// The verdict on a route that has all stops of its jobs.
    pub fn judge(&self, route: &Route) -> Verdict {
        let fuller = |most: (usize, f64), next: (usize, f64)| if next.1 > most.1 { next } else { most };
        let (index, peak) = self.loads(route).enumerate().fold((0, 0.0), fuller);
        Verdict::at_most(peak, self.capacity[route.vehicle()], || self.reason(route, index, peak))
    }

    /// For a route that is fullest, and too full, on leaving that entry of its path.
    pub fn reason(&self, route: &Route, index: usize, peak: f64) -> String {
        let (problem, stop, limit) = (route.problem(), route.path()[index], self.capacity[route.vehicle()]);
        let peak = self.label.amount(peak);
        let load = match (problem.is_depot(stop), index) {
            (true, 0) => format!("demand {peak}"),
            (true, _) => {
                format!("demand {peak} from stop {} on", problem.stop_id(route.path()[index + 1]))
            }
            (false, _) => format!("load {peak} after stop {}", problem.stop_id(stop)),
        };
        let alone = route.stops().next().and_then(|first| problem.job_of(first));
        let alone = alone.is_some_and(|job| route.stops().eq(job.stops.iter().copied()));
        let largest = if alone && self.capacity.iter().all(|&other| other <= limit) { "largest " } else { "" };
        format!("{load} is over the {largest}capacity, {}{}", self.label.amount(limit), self.label.suffix)
    }

    /// A job delivers what it has picked up: no more, no less, and not before.
    fn check_balance(&self, job: Job, column: &Column<StopId>) -> Result<()> {
        let mut carried = 0.0;
        for (index, &stop) in job.stops.iter().enumerate() {
            carried = take(carried, -self.goods[stop].change);
            if carried < 0.0 || (carried > 0.0 && index + 1 == job.stops.len()) {
                let left = self.label.amount(carried);
                let cause = format!("expected a job to deliver what it picks up, found {left} left here");
                return Err(column.error(stop, cause + &self.label.suffix));
            }
        }
        Ok(())
    }
}

/// The difference, which is exactly 0 where only the error of adding up floats would be left.
fn take(load: f64, amount: f64) -> f64 {
    if exceeds(load, amount) || exceeds(amount, load) { load - amount } else { 0.0 }
}

fn component<K: Key>(column: &Column<K>, key: K, index: usize, count: usize) -> Result<Option<f64>> {
    match column.list(key)? {
        [] => Ok(None),
        numbers if numbers.len() == count => Ok(Some(numbers[index])),
        numbers => {
            Err(column.error(key, format!("expected a number for each dimension ({count}), found {}", numbers.len())))
        }
    }
}

fn amount<K: Key>(column: &Column<K>, key: K, index: usize, count: usize) -> Result<Option<f64>> {
    match component(column, key, index, count)? {
        Some(number) if number < 0.0 => Err(column.error(key, format!("expected 0 or more, found {number}"))),
        number => Ok(number),
    }
}
