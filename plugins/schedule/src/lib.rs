//! When things happen: time windows, service, shifts, release times, breaks and wages.
//!
//! The module `labelling` extends timetables along a route under all these rules, and `whole` gives the final verdict
//! with it. The search asks a faster form that agrees with that verdict. If each stop has one hard window and there are
//! no setups or breaks, that is `summary`. If it only matters to be in time, it is `deadlines`. Both take constant
//! time. Every other day goes to `cached`.
//!
//! Other plugins may add time rules. Where they time legs, `timed_legs` takes the place of all that. Where they add
//! time at stops, and in a `replan`, the search asks `whole_routes`. Where they make vehicles wait for each other,
//! `waiting` times the plan.

#![forbid(unsafe_code)]

mod bounds;
mod cached;
mod deadlines;
mod driving;
mod hints;
mod labelling;
mod model;
mod read;
mod relaxation;
mod releases;
mod replan;
mod summary;
mod time_warp;
mod timed_legs;
mod timetable;
mod timing;
mod waiting;
mod whole;
mod whole_routes;
mod worst_lateness;

use std::sync::Arc;

use cached::Timetables;
use deadlines::Deadlines;
use driving::Driving;
use model::Model;
use myrmex_plugin_api::*;
use releases::Releases;
use summary::Windows;
use time_warp::TimeWarp;
use timed_legs::TimedLegs;
use timetable::Timetable;
use waiting::Waiting;
use whole::Day;
use whole_routes::WholeRoutes;
use worst_lateness::WorstLateness;

pub struct Schedule(Arc<Model>);

impl Plugin for Schedule {
    const ABOUT: About = About::new("schedule", env!("CARGO_PKG_VERSION"), "Keeps time windows, shifts and breaks")
        .roles(&[Role::Filter, Role::Validator])
        .settings(&[
            Setting::new("margin", "0", "The time to keep in hand before any stop's window closes"),
            Setting::new(
                "worst_late_cost",
                "0",
                "The cost of each unit of the plan's longest lateness at a soft window",
            ),
        ])
        .attributes(&[
            ("time_window", "Open and close, once or more: of a stop's service, a depot's hours or a vehicle's shift"),
            ("service_time", "Of a stop: how long it takes"),
            ("setup_time", "Of a stop: spent before service, unless the stop before is at the same place"),
            ("release_time", "Of a stop: its trip leaves the depot no earlier"),
            ("late_cost", "Of a stop: it may be served late, at this cost for each unit of time"),
            ("max_duration", "Of a vehicle: the longest time from its start to its end"),
            ("max_driving_time", "Of a vehicle: the longest time that it drives"),
            ("duration_cost", "Of a vehicle: the cost of each unit of time from its start to its end"),
            ("speed", "Of a vehicle: divides its travel times"),
            ("breaks", "Of a vehicle: for each break its length, its number of windows, and their opens and closes"),
            ("break_after", "Of a vehicle: the longest time that it drives without a break"),
            ("break_duration", "Of a vehicle: the length of the break that `break_after` asks for"),
            ("break_optional", "Of a vehicle: 1 if a route takes only the breaks whose windows it spans"),
            ("break_max_load", "Of a vehicle: for each break a number of dimensions, and the most load in each"),
            ("overtime_after", "Of a vehicle: the duration from which `overtime_cost` is paid"),
            ("overtime_cost", "Of a vehicle: the surcharge on each unit of time past `overtime_after`"),
            ("reload_time", "Of a depot: spent at each reload there"),
            ("service_factor", "Of a vehicle: multiplies its service times"),
            ("service_cost", "Of a vehicle: the cost of each unit of time that it spends at stops"),
            ("type_number", "Of a vehicle: its type, as a number from 1"),
            ("service_time_by_type", "Of a stop: pairs of a `type_number` and that type's service time"),
            ("replan_time", "Of the problem: nothing starts before it but the vehicles' past, as `replan` has it"),
            ("part_of", "Of a stop: a number that it shares with the other parts of a stop that is split"),
            ("setup_time_by_type", "Of a stop: pairs of a `type_number` and that type's setup time"),
        ])
        .triggers(&[
            "time_window",
            "service_time",
            "setup_time",
            "release_time",
            "late_cost",
            "max_duration",
            "max_driving_time",
            "duration_cost",
            "speed",
            "breaks",
            "break_after",
            "break_duration",
            "break_optional",
            "break_max_load",
            "overtime_after",
            "overtime_cost",
            "reload_time",
            "service_factor",
            "service_cost",
            "service_time_by_type",
            "setup_time_by_type",
            "replan_time",
        ])
        .publishes(&["arrival", "start", "departure"])
        .keeps_time();

    fn start(setup: &mut Setup) -> Result<()> {
        let model = Arc::new(read::model(setup)?);
        let rules = &model.time_rules;
        let do_vehicles_wait = !rules.lags().is_empty() || !rules.resources().is_empty();
        // Where vehicles wait for each other, lateness depends on the whole plan, and the plan's rule charges for it.
        let alone = if do_vehicles_wait { Arc::new(model.without_lateness()) } else { model.clone() };
        if model.drivers.iter().any(|driver| driver.max_driving.is_finite()) && !rules.times_legs() {
            setup.add_summary(Driving(model.clone()));
        }
        if alone.restricts() {
            add_fastest_form(setup, &alone);
        }
        if model.restricts() {
            setup.add_hints(hints::WindowHints::new(&model));
        }
        if !model.loads.is_empty() {
            setup.add_validator(LoadedBreaks(alone.clone()));
        }
        let rate = setup.amount("worst_late_cost")?.unwrap_or(0.0);
        if do_vehicles_wait {
            setup.add_plan_publisher(Waiting::new(setup.problem(), model, alone, rate));
            return Ok(());
        }
        if rate > 0.0 && model.visits.iter().any(|visit| visit.is_soft()) {
            setup.add_plan_validator(WorstLateness { schedule: Schedule(model.clone()), rate });
        }
        setup.add_publisher(Schedule(model));
        Ok(())
    }
}

fn add_fastest_form(setup: &mut Setup, model: &Arc<Model>) {
    let times_legs = model.time_rules.times_legs();
    if model.has_added_work() || model.is_resumed || times_legs && model.has_releases {
        setup.add_incremental(WholeRoutes(model.clone()));
    } else if times_legs {
        setup.add_incremental(TimedLegs(model.clone()));
    } else if !model.fits_summary() {
        let most_breaks = model.drivers.iter().map(|driver| driver.breaks.len()).max().unwrap_or(0);
        match most_breaks {
            0 if model.has_only_deadlines() => setup.add_incremental(Deadlines::<1>(model.clone())),
            1 if model.has_only_deadlines() => setup.add_incremental(Deadlines::<2>(model.clone())),
            2 | 3 if model.has_only_deadlines() => setup.add_incremental(Deadlines::<4>(model.clone())),
            _ => setup.add_incremental(Timetables(model.clone())),
        }
    } else if model.has_releases {
        setup.add_summary(Releases::new(setup.problem(), model));
    } else if model.drivers.iter().all(|driver| driver.is_plain()) {
        add_windows::<false>(setup, model);
    } else {
        add_windows::<true>(setup, model);
    }
}

fn add_windows<const DRIVERS: bool>(setup: &mut Setup, model: &Arc<Model>) {
    let windows = Windows::<DRIVERS>::new(model);
    setup.add_relaxed_summary(windows.clone(), TimeWarp::new(setup.problem(), windows, model));
}

/// What the limits on the load during breaks add to the verdict. Only a validator can read the loads.
struct LoadedBreaks(Arc<Model>);

impl Validator for LoadedBreaks {
    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| {
            let with_any_load = day.judge();
            if !with_any_load.is_allowed() {
                // The other rule refuses the route, and says why.
                return Verdict::ALLOWED;
            }
            Day { is_loaded: true, ..day }.judge().plus(-with_any_load.cost())
        })
    }
}

impl Schedule {
    fn with_timetable<T>(&self, route: &Route, read: impl FnOnce(&mut Timetable, &Day) -> T) -> T {
        Day::with_loads(&self.0, route, |day| Timetable::of(&day, |timetable| read(timetable, &day)))
    }
}

impl Publisher for Schedule {
    fn names(&self) -> Vec<String> {
        Timetable::names(&self.0)
    }

    fn publish(&self, route: &Route, values: &mut [f64]) {
        self.with_timetable(route, |timetable, day| timetable.publish(day, values));
    }

    fn events(&self, route: &Route) -> Vec<Event> {
        self.with_timetable(route, |timetable, day| timetable.events(day))
    }
}

export!(Schedule);
