//! Reads the plugin's attributes and settings, and checks them.

use std::collections::HashMap;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::{Break, Driver, Limits, Model, Rest, Visit, Wages};
use crate::replan::{self, Surroundings};
use crate::timing::Window;

/// The most breaks of one vehicle. The work of finding a timetable grows with the square of their number.
const MAX_BREAKS: usize = 100;

const MINUTES_A_DAY: f64 = 24.0 * 60.0;

pub fn model(setup: &Setup) -> Result<Model> {
    let margin = setup.amount("margin")?.unwrap_or(0.0);
    let (problem, time_rules, pasts) = (setup.problem(), setup.time_rules(), setup.pasts()?);
    let mut drivers = drivers(setup)?;
    let least_factor = drivers.iter().map(|driver| driver.service_factor).fold(1.0, smaller);
    let starts = replan::starts(&pasts);
    let visits = visits(setup, margin, least_factor, &replan::windows_from_lags(time_rules.lags(), &starts))?;
    let (now, day) =
        (setup.vehicles("replan_time"), Surroundings { problem, visits: &visits, times_legs: time_rules.times_legs() });
    for vehicle in problem.vehicles() {
        if let Some(now) = now.number(vehicle)? {
            drivers[vehicle].resume(now, pasts[vehicle].clone(), vehicle, &day);
        }
    }

    let least_late_cost = visits.iter().map(|visit| visit.late_cost).fold(f64::INFINITY, smaller);
    let has_soft_windows = least_late_cost.is_finite();
    let dimensions = drivers.iter().flat_map(|driver| &driver.breaks).map(|pause| pause.max_load.len()).max();
    let load = |number| setup.published(&if number == 1 { "load".into() } else { format!("load_{number}") });
    let has_setup = |it: &Visit| it.setup > 0.0 || it.setup_by_type.iter().any(|&(_, time)| time > 0.0);
    let has_releases = visits.iter().any(|visit| visit.release > 0.0);
    let has_ride_limits = visits.iter().any(|visit| visit.ride.is_some());
    let has_one_time = |it: &Visit| it.service_by_type.is_empty() && !(it.is_depot && it.service > 0.0);
    let has_uniform_work = !visits.iter().any(has_setup)
        && visits.iter().all(has_one_time)
        && drivers.iter().all(|driver| driver.service_factor == 1.0);
    let has_parts = visits.iter().any(|visit| visit.part_of.is_some());
    let is_resumed = drivers.iter().any(|driver| driver.under_way.is_some() || driver.breaks_done > 0);
    let has_timed_drivers = drivers.iter().any(|driver| driver.limits.is_timed);
    let do_vehicles_wait = !time_rules.lags().is_empty() || !time_rules.resources().is_empty();
    let model = Model {
        has_one_timetable: false,
        time_rules: Arc::new(time_rules),
        has_parts,
        is_resumed,
        begun: starts.into_keys().collect(),
        continuation: Visit::instant(),
        has_timed_drivers,
        unhurried: drivers.iter().filter(|_| do_vehicles_wait).map(Driver::unhurried).collect(),
        horizon: horizon(&visits, &drivers, MINUTES_A_DAY * setup.problem().minute()),
        places: setup.problem().stops().map(|stop| setup.problem().place(stop)).collect(),
        has_uniform_work,
        usual_surplus: if has_soft_windows { usual_surplus(&visits) } else { f64::INFINITY },
        margin,
        loads: (1..=dimensions.unwrap_or(0)).map(load).collect(),
        has_releases,
        has_ride_limits,
        least_late_cost: if has_soft_windows { least_late_cost } else { 0.0 },
        visits,
        drivers,
    };
    Ok(model.classified())
}

/// A day after the last window opens. It is later if a window closes later, but not by so much that a close which
/// stands for "never" would count.
fn horizon(visits: &PerStop<Visit>, drivers: &PerVehicle<Driver>, day: f64) -> f64 {
    const MOST_DAYS: f64 = 31.0;
    let of_driver = |driver: &Driver| {
        Vec::from_iter(driver.breaks.iter().flat_map(|it| &it.windows).chain(&driver.shifts).copied())
    };
    let windows =
        || visits.iter().flat_map(|visit| visit.windows.iter().copied()).chain(drivers.iter().flat_map(of_driver));
    let last_open =
        windows().map(|window| window.open).chain(visits.iter().map(|visit| visit.release)).fold(0.0, larger);
    let closes = windows().map(|window| window.close).filter(|&close| close < last_open + MOST_DAYS * day);
    closes.fold(last_open + day, larger)
}

/// The mean cost of being late at a soft window by a part of the day.
fn usual_surplus(visits: &PerStop<Visit>) -> f64 {
    /// Less makes the walks relabel their heads too often, and more keeps too many labels.
    const PART_OF_DAY: f64 = 0.25;
    let closes = || visits.iter().map(|visit| visit.lenient_close).filter(|close| close.is_finite());
    let opens = visits.iter().map(|visit| visit.relaxed.open).filter(|&open| open > 0.0);
    let day = closes().fold(0.0, larger) - opens.chain(closes()).fold(f64::INFINITY, smaller);
    let rates = || visits.iter().filter(|visit| visit.is_soft()).map(|visit| visit.late_cost);
    PART_OF_DAY * larger(day, 0.0) * rates().sum::<f64>() / rates().count() as f64
}

/// `least_factor` is the lowest of the vehicles' service factors, and no more than 1. `bounds` are hard windows that
/// some stops have on top of their own.
fn visits(setup: &Setup, margin: f64, least_factor: f64, bounds: &HashMap<StopId, Window>) -> Result<PerStop<Visit>> {
    let problem = setup.problem();
    let amounts = |name, default| setup.stops(name).amounts_or(default);
    let hours = setup.stops("time_window");
    let service_time = amounts("service_time", 0.0)?;
    let reload_time = amounts("reload_time", 0.0)?;
    let setup_time = amounts("setup_time", 0.0)?;
    let release_time = amounts("release_time", 0.0)?;
    let late_cost = amounts("late_cost", f64::INFINITY)?;
    let max_ride_time = amounts("max_ride_time", f64::INFINITY)?;
    let [typed_service, typed_setup] = ["service_time_by_type", "setup_time_by_type"].map(|name| setup.stops(name));
    let part_of = setup.stops("part_of");
    // A user's own column of that name makes no parts, since parts also share their id.
    let whole_of = |stop| match *setup.stops_named(problem.stop_id(stop)) {
        [first, _, ..] if !problem.is_depot(stop) => Some(first),
        _ => None,
    };
    let mut stops_by_place = HashMap::new();
    // Only setups depend on it.
    let has_setups = setup.stops("setup_time").exists() || typed_setup.exists();
    for stop in problem.stops().filter(|_| has_setups) {
        *stops_by_place.entry(problem.place(stop)).or_insert(0_u32) += 1;
    }
    let visit = |stop| {
        let is_depot = problem.is_depot(stop);
        let unless_depot = |time: f64| if is_depot { 0.0 } else { time };
        let mut windows = windows(hours.list(stop)?).map_err(|cause| hours.error(stop, cause))?;
        windows.iter_mut().for_each(|window| window.close -= unless_depot(margin));
        let mut late_cost = late_cost[stop];
        if let Some(&bound) = bounds.get(&stop) {
            if std::mem::replace(&mut late_cost, f64::INFINITY).is_finite() {
                windows = vec![Window { close: f64::INFINITY, ..windows[0] }];
            }
            windows = windows.iter().map(|window| window.overlap(bound)).filter(|it| it.open <= it.close).collect();
            // A window that closed at the day's start is one that nobody can keep.
            windows.extend(windows.is_empty().then_some(Window { open: 0.0, close: 0.0 }));
        }
        let hull = Window::hull(&windows);
        let service = if is_depot { reload_time[stop] } else { service_time[stop] };
        let service_by_type = times_by_type(&typed_service, stop)?;
        let least_service = service_by_type.iter().map(|it| it.1).fold(service, smaller);
        let is_soft = late_cost.is_finite();
        Ok(Visit {
            relaxed: Window { open: hull.open, close: if is_soft { f64::INFINITY } else { lenient(hull.close) } },
            first_window: windows[0],
            last_open: windows[windows.len() - 1].open,
            lenient_close: lenient(hull.close),
            windows,
            late_cost,
            service,
            setup: unless_depot(setup_time[stop]),
            least_work: least_service * least_factor,
            is_depot,
            shares_place: stops_by_place.get(&problem.place(stop)).is_some_and(|&stops| stops > 1),
            release: unless_depot(release_time[stop]),
            part_of: part_of.has(stop).then(|| whole_of(stop)).flatten(),
            ride: ride(problem, &max_ride_time, stop),
            service_by_type,
            setup_by_type: times_by_type(&typed_setup, stop)?,
        })
    };
    problem.stops().map(visit).collect()
}

/// A limit on a job's first stop holds for the rides to its other stops.
fn ride(problem: &Problem, limits: &PerStop<f64>, stop: StopId) -> Option<(f64, Option<StopId>)> {
    let (limit, from) = match *problem.job_of(stop)?.stops {
        [_] => (limits[stop], None),
        [first, ..] if first != stop => (smaller(limits[stop], limits[first]), Some(first)),
        _ => return None,
    };
    limit.is_finite().then_some((limit, from))
}

fn times_by_type(column: &Column<StopId>, stop: StopId) -> Result<Vec<(u32, f64)>> {
    let expected = || column.error(stop, "expected pairs of a vehicle's `type_number` and a time of 0 or more");
    let (pairs, []) = column.list(stop)?.as_chunks() else { return Err(expected()) };
    let pair = |&[number, time]: &[f64; 2]| match type_number(number) {
        Some(number) if (0.0..f64::INFINITY).contains(&time) => Ok((number, time)),
        _ => Err(expected()),
    };
    pairs.iter().map(pair).collect()
}

fn type_number(number: f64) -> Option<u32> {
    (number >= 1.0 && f64::from(number as u32) == number).then_some(number as u32)
}

fn drivers(setup: &Setup) -> Result<PerVehicle<Driver>> {
    let amounts = |name, default| setup.vehicles(name).amounts_or(default);
    let [hours, listed, max_loads, optional, types] =
        ["time_window", "breaks", "break_max_load", "break_optional", "type_number"].map(|name| setup.vehicles(name));
    let [speed, break_after, break_duration, overtime_after, overtime_cost] =
        ["speed", "break_after", "break_duration", "overtime_after", "overtime_cost"].map(|name| setup.vehicles(name));
    let max_duration = amounts("max_duration", f64::INFINITY)?;
    let max_driving = amounts("max_driving_time", f64::INFINITY)?;
    let duration_cost = amounts("duration_cost", 0.0)?;
    let service_factor = amounts("service_factor", 1.0)?;
    let service_cost = amounts("service_cost", 0.0)?;
    let overtime = [amounts("overtime_after", 0.0)?, amounts("overtime_cost", 0.0)?];
    let driver = |vehicle| {
        require_both(vehicle, (&break_after, "break_after"), (&break_duration, "break_duration"))?;
        require_both(vehicle, (&overtime_after, "overtime_after"), (&overtime_cost, "overtime_cost"))?;
        let rest = positive(&break_after, vehicle)?.zip(positive(&break_duration, vehicle)?);
        let has_optional_breaks = match optional.number(vehicle)? {
            None | Some(0.0) => false,
            Some(1.0) => true,
            Some(other) => return Err(optional.error(vehicle, format!("expected 0 or 1, found {other}"))),
        };
        let mut breaks = breaks(listed.list(vehicle)?).map_err(|cause| listed.error(vehicle, cause))?;
        add_max_loads(&mut breaks, max_loads.list(vehicle)?).map_err(|cause| max_loads.error(vehicle, cause))?;
        let mut length_from_here = 0.0;
        for pause in breaks.iter_mut().rev().filter(|_| !has_optional_breaks) {
            length_from_here += pause.length;
            pause.length_from_here = length_from_here;
        }
        let whole_number = |number| type_number(number).ok_or_else(|| types.error(vehicle, "expected 1, 2 and so on"));
        let shifts = windows(hours.list(vehicle)?).map_err(|cause| hours.error(vehicle, cause))?;
        let wages = Wages {
            rate: duration_cost[vehicle],
            overtime_after: overtime[0][vehicle],
            overtime_rate: overtime[1][vehicle],
        };
        let limits = Limits {
            lenient_last_end: smaller(lenient(lenient(Window::hull(&shifts).close)), f64::MAX),
            max_duration: max_duration[vehicle],
            wages,
            is_timed: max_duration[vehicle].is_finite() || wages.rate > 0.0 || wages.overtime_rate > 0.0,
            service_cost: service_cost[vehicle],
        };
        Ok(Driver {
            limits,
            shifts,
            pace: positive(&speed, vehicle)?.map_or(1.0, f64::recip),
            max_driving: max_driving[vehicle],
            service_factor: service_factor[vehicle],
            type_number: types.number(vehicle)?.map(whole_number).transpose()?,
            may_put_off_breaks: rest.is_none() && breaks.iter().all(|pause| pause.max_load.is_empty()),
            breaks,
            has_optional_breaks,
            rest: rest.map(|(after, length)| Rest { after, length }),
            breaks_done: 0,
            under_way: None,
        })
    };
    setup.problem().vehicles().map(driver).collect()
}

fn positive(column: &Column<VehicleId>, vehicle: VehicleId) -> Result<Option<f64>> {
    match column.number(vehicle)? {
        Some(number) if number <= 0.0 || number.is_infinite() => {
            Err(column.error(vehicle, format!("expected a finite number over 0, found {number}")))
        }
        number => Ok(number),
    }
}

/// Checks that a vehicle has both of two attributes or neither. Each comes with its name.
fn require_both(vehicle: VehicleId, a: (&Column<VehicleId>, &str), b: (&Column<VehicleId>, &str)) -> Result<()> {
    for ((given, _), (other, name)) in [(a, b), (b, a)] {
        if given.number(vehicle)?.is_some() && other.number(vehicle)?.is_none() {
            return Err(given.error(vehicle, format!("expected a value for `{name}` with it")));
        }
    }
    Ok(())
}

/// Reads, for each break in turn, a number of dimensions and then the most load in each. No numbers mean no limits.
fn add_max_loads(breaks: &mut [Break], mut numbers: &[f64]) -> Result<()> {
    if numbers.is_empty() {
        return Ok(());
    }
    let expected = || Error::new("expected for each of the `breaks` a number of dimensions, and a load for each");
    for pause in breaks {
        let [count, ref rest @ ..] = *numbers else { return Err(expected()) };
        let is_count = count >= 0.0 && count.fract() == 0.0;
        let (loads, later) = rest.split_at_checked(count as usize).filter(|_| is_count).ok_or_else(expected)?;
        pause.max_load = loads.to_vec();
        numbers = later;
    }
    if numbers.is_empty() { Ok(()) } else { Err(expected()) }
}

/// Reads pairs of an open and a close, sorts them, and merges those that overlap. No times mean always open.
fn windows(times: &[f64]) -> Result<Vec<Window>> {
    let (pairs, []) = times.as_chunks() else {
        return Err(Error::new(format!("expected an open and a close for each window, found {} times", times.len())));
    };
    let window = |&[open, close]: &[f64; 2]| {
        if close < open || open == f64::INFINITY {
            Err(Error::new(format!("the window closes at {close}, before it opens at {open}")))
        } else if let Some(time) = [open, close].into_iter().find(|time| time.is_finite() && *time < 0.0) {
            Err(Error::new(format!("expected times of 0 or more, found {time}")))
        } else {
            Ok(Window { open: open.max(0.0), close })
        }
    };
    let mut windows = pairs.iter().map(window).collect::<Result<Vec<_>>>()?;
    windows.sort_by(|a, b| a.open.total_cmp(&b.open));
    let mut merged: Vec<Window> = Vec::with_capacity(windows.len());
    for window in windows {
        match merged.last_mut() {
            Some(last) if window.open <= last.close => last.close = last.close.max(window.close),
            _ => merged.push(window),
        }
    }
    Ok(if merged.is_empty() { vec![Window::ALWAYS] } else { merged })
}

/// Reads a list of breaks. Each is a length, a number of windows, and then an open and a close for each window.
fn breaks(mut numbers: &[f64]) -> Result<Vec<Break>> {
    let mut breaks = Vec::new();
    while !numbers.is_empty() {
        if breaks.len() == MAX_BREAKS {
            return Err(Error::new(format!("expected at most {MAX_BREAKS} breaks")));
        }
        let (length, (times, rest)) = match numbers {
            &[length, count, ref rest @ ..]
                if (0.0..f64::INFINITY).contains(&length)
                    && count.fract() == 0.0
                    && (0.0..=rest.len() as f64).contains(&(2.0 * count)) =>
            {
                (length, rest.split_at(2 * count as usize))
            }
            _ => {
                let expected = "a length, a number of windows, and an open and a close for each";
                return Err(Error::new(format!("break {}: expected {expected}", breaks.len() + 1)));
            }
        };
        let windows = windows(times)?;
        breaks.push(Break {
            length,
            hull: Window::hull(&windows),
            windows,
            length_from_here: 0.0,
            max_load: Vec::new(),
        });
        numbers = rest;
    }
    Ok(breaks)
}
