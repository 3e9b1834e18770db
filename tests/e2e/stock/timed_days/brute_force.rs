//! The cheapest timetable of a route, by trying every start on a grid, every window, and every stop for each break.

use super::NEAR;
use super::day::Day;

/// The starts that are tried are this far apart.
const GRID: f64 = 0.25;

#[derive(Clone, Copy, Default)]
struct Moment {
    start: f64,
    clock: f64,
    late_cost: f64,
    /// The driving since the last rest.
    driven: f64,
    driving: f64,
    /// How many breaks are taken or excused.
    breaks: usize,
}

/// `pins` has the start of each entry whose start is given, and may be empty.
pub fn least_cost(day: &Day, path: &[usize], pins: &[Option<f64>]) -> Option<f64> {
    let grid = (0..=(day.shifts[day.shifts.len() - 1][1] / GRID) as usize).map(|step| step as f64 * GRID);
    let starts: Vec<_> = pins.first().copied().flatten().map_or_else(|| grid.collect(), |start| vec![start]);
    starts.into_iter().flat_map(|start| costs_from(day, path, pins, start)).reduce(f64::min)
}

fn costs_from(day: &Day, path: &[usize], pins: &[Option<f64>], start: f64) -> Vec<f64> {
    if day.stops[0].cost_at(start).is_none() || start < day.release(path, 0) {
        return Vec::new();
    }
    let most_excused = (0..day.breaks.len()).take_while(|&index| day.excuses(index, start, f64::INFINITY)).count();
    let first = Moment { start, clock: start + day.work(path, 0), ..Moment::default() };
    let mut moments: Vec<_> = (0..=most_excused).map(|breaks| Moment { breaks, ..first }).collect();
    for entry in 1..path.len() {
        let (stop, release) = (day.stop_at(path, entry), day.release(path, entry));
        let opens = stop.windows.last().map_or(release, |window| window[0].max(release));
        let pin = pins.get(entry).copied().flatten();
        take_breaks(day, &mut moments);
        moments = moments.into_iter().flat_map(|now| drive(day, path, entry - 1, now, opens)).collect();
        take_breaks(day, &mut moments);
        let serve = |now: Moment| {
            let starts = stop.starts(now.clock.max(release).max(pin.unwrap_or(0.0)));
            starts.filter(move |(start, _)| pin.is_none_or(|pin| *start <= pin + NEAR)).map(move |(start, cost)| {
                Moment { clock: start + day.work(path, entry), late_cost: now.late_cost + cost, ..now }
            })
        };
        moments = moments.into_iter().flat_map(serve).collect();
    }
    moments.retain(|end| (end.breaks..day.breaks.len()).all(|index| day.excuses(index, f64::NEG_INFINITY, end.clock)));
    moments.iter().filter_map(|end| Some(day.wages(end.start, end.clock, end.driving)? + end.late_cost)).collect()
}

/// Adds the moments after taking the next breaks.
fn take_breaks(day: &Day, moments: &mut Vec<Moment>) {
    let mut index = 0;
    while let Some(&now) = moments.get(index) {
        index += 1;
        let Some((length, windows)) = day.breaks.get(now.breaks) else { continue };
        let driven = if day.rest.is_some_and(|rest| *length >= rest.1) { 0.0 } else { now.driven };
        let take = |open: f64| Moment { clock: now.clock.max(open) + length, driven, breaks: now.breaks + 1, ..now };
        moments.extend(windows.iter().find(|window| now.clock <= window[1]).map(|window| take(window[0])));
    }
}

/// Drives the leg after the entry, with the rests that it needs. A driver who arrives before `opens` may also rest.
fn drive(day: &Day, path: &[usize], entry: usize, mut now: Moment, opens: f64) -> Vec<Moment> {
    let (after, length) = day.rest.unwrap_or((f64::INFINITY, 0.0));
    let time = |now: &Moment| day.arrival(path, entry, now.clock) - now.clock;
    let rested = |now: Moment| Moment { clock: now.clock + length, driven: 0.0, ..now };
    if now.driven > 0.0 && now.driven + time(&now) > after + 1e-9 {
        now = rested(now);
    }
    let time = time(&now);
    if time == f64::INFINITY {
        return Vec::new();
    }
    now = Moment { clock: now.clock + time, driven: now.driven + time, driving: now.driving + time, ..now };
    while now.driven > after + 1e-9 {
        now = Moment { driven: now.driven - after, ..rested(now) };
    }
    if day.rest.is_some() && now.clock < opens { vec![now, rested(now)] } else { vec![now] }
}
