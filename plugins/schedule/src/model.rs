//! The plugin's attributes, read from the problem and checked.

use myrmex_plugin_api::*;

use crate::timing::Window;

/// The most breaks of one vehicle. The work of finding a timetable grows with the square of their number.
const MAX_BREAKS: usize = 100;

pub struct Model {
    pub visits: PerStop<Visit>,
    pub drivers: PerVehicle<Driver>,
}

/// What serving a stop takes. At a depot only the windows count.
pub struct Visit {
    /// Like every list of windows here, it has at least one, is sorted, and has no overlaps.
    pub windows: Vec<Window>,
    pub service: f64,
    pub setup: f64,
    pub release: f64,
    /// The cost of each unit of time by which service starts late. It is infinite where the windows are hard.
    pub late_cost: f64,
}

pub struct Driver {
    /// A whole route must lie within one of these.
    pub shifts: Vec<Window>,
    /// Multiplies travel times: one over the speed.
    pub pace: f64,
    pub max_duration: f64,
    pub max_driving: f64,
    pub duration_cost: f64,
    /// The breaks that every route of the vehicle must take, in this order.
    pub breaks: Vec<Break>,
    pub rest: Option<Rest>,
}

pub struct Break {
    pub length: f64,
    pub windows: Vec<Window>,
}

/// A break of `length` that falls due after each `after` of driving time.
#[derive(Clone, Copy)]
pub struct Rest {
    pub after: f64,
    pub length: f64,
}

impl Model {
    pub fn read(setup: &Setup) -> Result<Self> {
        Ok(Self { visits: read_visits(setup)?, drivers: read_drivers(setup)? })
    }

    /// Whether a timetable can be refused or cost anything.
    pub fn restricts(&self) -> bool {
        let closes = |windows: &[Window]| Window::hull(windows).close.is_finite();
        let limited = |it: &Driver| it.is_timed() || closes(&it.shifts) || !it.breaks.is_empty();
        self.visits.iter().any(|visit| closes(&visit.windows)) || self.drivers.iter().any(limited)
    }

    pub fn has_releases(&self) -> bool {
        self.visits.iter().any(|visit| visit.release > 0.0)
    }

    /// Whether the constant-time summary gives the same verdict as the labelling.
    pub fn has_exact_summary(&self) -> bool {
        self.visits.iter().all(|it| it.windows.len() == 1 && it.setup == 0.0 && !it.is_soft())
            && self.drivers.iter().all(|it| it.shifts.len() == 1 && it.breaks.is_empty() && it.rest.is_none())
    }

    /// The setup and service time at an entry of the path. There is no setup after a stop at the same place.
    pub fn work(&self, route: &Route, index: usize) -> f64 {
        let (problem, path) = (route.problem(), route.path());
        let visit = &self.visits[path[index]];
        let sets_up = visit.setup > 0.0 && problem.place(path[index]) != problem.place(path[index - 1]);
        if sets_up { visit.setup + visit.service } else { visit.service }
    }

    /// When the goods are ready for the trip that starts at an entry of the path, or 0 if no trip starts there.
    pub fn release(&self, route: &Route, index: usize) -> f64 {
        let (problem, path) = (route.problem(), route.path());
        if !problem.is_depot(path[index]) {
            return 0.0;
        }
        let trip = path[index + 1..].iter().take_while(|&&stop| !problem.is_depot(stop));
        trip.map(|&stop| self.visits[stop].release).fold(0.0, larger)
    }
}

impl Visit {
    pub fn is_soft(&self) -> bool {
        self.late_cost.is_finite()
    }
}

impl Driver {
    /// Whether the duration of a route matters.
    pub fn is_timed(&self) -> bool {
        self.max_duration.is_finite() || self.duration_cost > 0.0
    }

    /// Whether the vehicle has no effect on the timing, so that a summary need not look it up.
    pub fn is_plain(&self) -> bool {
        !self.is_timed() && self.pace == 1.0 && Window::hull(&self.shifts) == Window::ALWAYS
    }
}

fn read_visits(setup: &Setup) -> Result<PerStop<Visit>> {
    let problem = setup.problem();
    let hours = setup.stops("time_window");
    let service = setup.stops("service_time").amounts_or(0.0)?;
    let preparation = setup.stops("setup_time").amounts_or(0.0)?;
    let release = setup.stops("release_time").amounts_or(0.0)?;
    let late_cost = setup.stops("late_cost").amounts_or(f64::INFINITY)?;
    let visit = |stop| {
        let own = |times: &PerStop<f64>| if problem.is_depot(stop) { 0.0 } else { times[stop] };
        Ok(Visit {
            windows: windows(hours.list(stop)?).map_err(|cause| hours.error(stop, cause))?,
            service: own(&service),
            setup: own(&preparation),
            release: own(&release),
            late_cost: late_cost[stop],
        })
    };
    problem.stops().map(visit).collect()
}

fn read_drivers(setup: &Setup) -> Result<PerVehicle<Driver>> {
    let [shifts, listed, speed, after, length] =
        ["time_window", "breaks", "speed", "break_after", "break_duration"].map(|name| setup.vehicles(name));
    let max_duration = setup.vehicles("max_duration").amounts_or(f64::INFINITY)?;
    let max_driving = setup.vehicles("max_driving_time").amounts_or(f64::INFINITY)?;
    let duration_cost = setup.vehicles("duration_cost").amounts_or(0.0)?;
    let driver = |vehicle| {
        let positive = |column: &Column<VehicleId>| match column.number(vehicle)? {
            Some(number) if number <= 0.0 || number.is_infinite() => {
                Err(column.error(vehicle, format!("expected a finite number over 0, found {number}")))
            }
            number => Ok(number),
        };
        let rest = match (positive(&after)?, positive(&length)?) {
            (Some(after), Some(length)) => Some(Rest { after, length }),
            (Some(_), None) => return Err(after.error(vehicle, "expected a `break_duration` with it")),
            (None, Some(_)) => return Err(length.error(vehicle, "expected a `break_after` with it")),
            (None, None) => None,
        };
        Ok(Driver {
            shifts: windows(shifts.list(vehicle)?).map_err(|cause| shifts.error(vehicle, cause))?,
            pace: positive(&speed)?.map_or(1.0, f64::recip),
            max_duration: max_duration[vehicle],
            max_driving: max_driving[vehicle],
            duration_cost: duration_cost[vehicle],
            breaks: breaks(listed.list(vehicle)?).map_err(|cause| listed.error(vehicle, cause))?,
            rest,
        })
    };
    setup.problem().vehicles().map(driver).collect()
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
        breaks.push(Break { length, windows: windows(times)? });
        numbers = rest;
    }
    Ok(breaks)
}
