//! Depots that take time to load a vehicle, and load only so many at once.

#![forbid(unsafe_code)]

use std::collections::BTreeMap;

use myrmex_plugin_api::*;

pub struct Docks {
    dock_times: PerStop<f64>,
}

impl Plugin for Docks {
    const ABOUT: About = About::new("docks", env!("CARGO_PKG_VERSION"), "Limits the vehicles that load at once")
        .roles(&[Role::Time])
        .attributes(&[
            ("dock_time", "Of a depot: the time to load, at a route's start and at each reload"),
            ("loading_docks", "Of a depot or a stop: how many vehicles it serves at once"),
        ])
        .triggers(&["loading_docks", "dock_time"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let column = setup.stops("dock_time");
        let dock_times = column.amounts_or(0.0)?;
        if let Some(stop) = setup.problem().job_stops().find(|&stop| dock_times[stop] > 0.0) {
            return Err(column.error(stop, "only a depot has one; give a stop a `service_time` instead"));
        }
        setup.add_resources(docks(setup, &dock_times)?);
        if dock_times.iter().any(|&time| time > 0.0) {
            setup.add_stop_time(Docks { dock_times });
        }
        Ok(())
    }
}

impl StopTime for Docks {
    fn times(&self, route: &Route, times: &mut [f64]) {
        for (time, &stop) in times.iter_mut().zip(route.path()) {
            *time = self.dock_times[stop];
        }
    }
}

/// Each depot has docks of its own, and other stops share theirs with those at the same place.
fn docks(setup: &Setup, dock_times: &PerStop<f64>) -> Result<Vec<Resource>> {
    let (problem, column) = (setup.problem(), setup.stops("loading_docks"));
    let mut sites = BTreeMap::new();
    for stop in problem.stops() {
        let Some(count) = column.number(stop)? else { continue };
        if count < 1.0 || count.fract() != 0.0 {
            return Err(column.error(stop, format!("expected a whole number, 1 or more, found {count}")));
        }
        if problem.is_depot(stop) && dock_times[stop] == 0.0 && !has_reload_time(setup, stop)? {
            return Err(column.error(stop, "loading takes no time here; give the depot a `dock_time` or `reload_time`"));
        }
        let site = (problem.is_depot(stop).then(|| problem.stop_id(stop)), problem.place(stop));
        let docks = sites.entry(site).or_insert_with(|| Resource::new("dock", [], count as u32));
        if docks.capacity != count as u32 {
            let (shared, other) = (docks.capacity, problem.stop_id(docks.stops[0]));
            return Err(column.error(stop, format!("expected {shared}, as for `{other}` at this place, found {count}")));
        }
        docks.stops.push(stop);
    }
    Ok(sites.into_values().collect())
}

fn has_reload_time(setup: &Setup, depot: StopId) -> Result<bool> {
    Ok(setup.stops("reload_time").number(depot)?.is_some_and(|time| time > 0.0))
}

export!(Docks);
