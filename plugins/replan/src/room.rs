//! The room that goods on board take although their stop is left out. The published loads know only of the stops on a
//! route, so without this a pickup could be given that room.

use std::collections::HashMap;

use myrmex_plugin_api::*;

pub struct Room {
    /// By dimension.
    loads: Vec<Published>,
    vehicles: PerVehicle<Option<Hold>>,
    /// The demand of each stop whose goods are on board, and nothing for the others.
    goods: PerStop<Vec<f64>>,
}

/// Both lists are by dimension.
struct Hold {
    capacity: Vec<f64>,
    on_board: Vec<f64>,
    /// The first entry of the path that is not in the past.
    first: usize,
}

impl Room {
    /// There is no such rule unless something is collected.
    pub fn new(
        setup: &Setup,
        pasts: &PerVehicle<Option<Past>>,
        on_board: &PerStop<Option<u32>>,
    ) -> Result<Option<Self>> {
        let (problem, demand, capacity) = (setup.problem(), setup.stops("demand"), setup.vehicles("capacity"));
        let collects = setup.stops("pickup").exists() || setup.stops("load_change").exists();
        if !collects || !capacity.exists() || !setup.published_names().contains(&"load") {
            return Ok(None);
        }
        let goods = |stop| Ok(if on_board[stop].is_some() { demand.list(stop)?.to_vec() } else { Vec::new() });
        let goods: PerStop<Vec<f64>> = problem.stops().map(goods).collect::<Result<_>>()?;
        let dimensions = goods.iter().map(Vec::len).max().unwrap_or(0);
        let mut totals = HashMap::new();
        for (route, loads) in on_board.iter().zip(goods.iter()) {
            let total = totals.entry(*route).or_insert_with(|| vec![0.0; dimensions]);
            total.iter_mut().zip(loads).for_each(|(total, load)| *total += load);
        }
        let hold = |vehicle| {
            let Some(past) = &pasts[vehicle] else { return Ok(None) };
            let (capacity, first) = (capacity.list(vehicle)?.to_vec(), past.path.len());
            Ok(totals.get(&Some(past.route)).map(|total| Hold { capacity, on_board: total.clone(), first }))
        };
        let load = |number| setup.published(&if number == 1 { "load".into() } else { format!("load_{number}") });
        let vehicles = problem.vehicles().map(hold).collect::<Result<_>>()?;
        Ok((dimensions > 0).then(|| Self { loads: (1..=dimensions).map(load).collect(), vehicles, goods }))
    }
}

impl Validator for Room {
    fn judge(&self, route: &Route) -> Verdict {
        let Some(hold) = &self.vehicles[route.vehicle()] else { return Verdict::ALLOWED };
        let (problem, path) = (route.problem(), route.path());
        let in_dimension = |(dimension, (&load, &capacity)): (usize, (&Published, &f64))| {
            let delivered: f64 = route.stops().filter_map(|stop| self.goods[stop].get(dimension)).sum();
            let (kept, loads) = (hold.on_board[dimension] - delivered, route.values(load));
            // At the next depot those goods are unloaded.
            let trip = (hold.first..path.len()).take_while(|&entry| !problem.is_depot(path[entry]));
            let fullest =
                trip.filter(|&entry| loads[entry] > loads[entry - 1]).map(|entry| loads[entry]).reduce(larger);
            match fullest.filter(|_| exceeds(hold.on_board[dimension], delivered)) {
                Some(fullest) => Verdict::at_most(fullest + kept, capacity, || {
                    let [total, kept, capacity] = [fullest + kept, kept, capacity].map(rounded);
                    format!("carries {total} with the {kept} on board that it does not deliver, over its {capacity}")
                }),
                None => Verdict::ALLOWED,
            }
        };
        Verdict::all(self.loads.iter().zip(&hold.capacity).enumerate().map(in_dimension))
    }
}
