//! Replanning: turns an earlier plan, and the time at which it is taken up again, into attributes.
//!
//! Each vehicle that had a route gets a row of its own, so that rules can tell it from the others of its id. One that
//! has left gets its past, and one that is gone is added again, for the record.

mod fleet;
mod goods;
mod history;
mod moment;

use std::collections::{BTreeMap, BTreeSet};

pub use fleet::Fleet;
pub use goods::Carrier;
use history::{Facts, History};
pub(super) use moment::moment;

use super::WrittenPlan;
use super::plan::{EarlierRoute, EarlierVisit};
use crate::error::{Error, Result};
use crate::problem::{Attribute, Problem, Scope, Stop, StopId, VehicleId};

/// The attribute that a plugin lists if it compares plans with an earlier one. At a stop, its text is the route's name.
pub const EARLIER_ROUTE: &str = "earlier_route";
pub const EARLIER_START: &str = "earlier_start";
/// The column that says when a stop was really done, and other names for it.
pub const DONE_AT: [&str; 5] = ["done_at", "completed_at", "delivered_at", "finished_at", "completion_time"];

/// What the rest of a run needs to know of the problem that has been prepared.
pub struct Replan {
    pub fleet: Fleet,
    /// The vehicles that are on their way to the stop that the earlier plan has next.
    pub on_a_leg: BTreeSet<VehicleId>,
    pub warnings: Vec<String>,
}

/// `stranded` has the numbers of the deliveries whose goods have been picked up, and which must be given up.
pub fn prepare(
    problem: &mut Problem,
    earlier: Option<&WrittenPlan>,
    now: Option<&str>,
    stranded: &BTreeSet<u32>,
) -> Result<Replan> {
    let file = earlier.map_or("", WrittenPlan::file);
    if let Some(earlier) = earlier.filter(|_| now.is_some()) {
        earlier.fault_in_times().map_or(Ok(()), Err)?;
        make_way_for_gone_vehicles(problem, &earlier.earlier_routes(problem));
    }
    let mut routes = earlier.map_or(Vec::new(), |earlier| earlier.earlier_routes(problem));
    if now.is_none() {
        routes.retain(|route| !fleet::is_gone(problem, route));
    }
    let (fleet, vehicles) = Fleet::split(problem, &routes);
    let mut replan = Replan { fleet, on_a_leg: BTreeSet::new(), warnings: Vec::new() };
    let mut marks = Marks::default();
    if earlier.is_some() {
        marks.0.entry((EARLIER_ROUTE, true)).or_default();
    }
    for (route, &vehicle) in routes.iter().zip(&vehicles) {
        mark_earlier(problem, route, vehicle, &replan.fleet.name(problem, vehicle), &mut marks);
    }
    let Some(text) = now else { return marks.into_attributes(problem, file).map(|()| replan) };
    let now = moment::now(problem, text, &routes)?;
    let mut facts = Facts::of(problem)?;
    replan.warnings.extend(facts.done_at.iter().find(|&(_, &done)| done > now).map(|(&stop, &done)| {
        let (id, done) = (&problem.stop(stop).id, problem.clock.show(done));
        format!("stop {id} is said to be done at {done}, which is later than now: its vehicle is busy until then")
    }));
    let is_found = |visit: &EarlierVisit| visit.stops.iter().any(|&stop| !problem.is_depot(stop));
    if !routes.is_empty() && !routes.iter().flat_map(|route| &route.visits).any(is_found) {
        let advice = "a replan needs the finished stops too, under the ids that they had";
        return Err(Error::Input(format!("{file}: the problem has none of the plan's stops: {advice}")));
    }
    let mut pasts = Vec::new();
    for (route, &vehicle) in routes.iter().zip(&vehicles) {
        let is_gone = problem.vehicle(vehicle).past.is_gone;
        let history = History::of(route, now, &facts, is_gone).ok_or_else(|| {
            let advice = "use a .json or a .csv plan of a problem that has times";
            Error::Input(format!("{file}: the plan does not say when its stops are served: {advice}"))
        })?;
        pasts.push((vehicle, history));
    }
    for (vehicle, history) in &pasts {
        for (stop, _) in &history.visits {
            facts.done_at.remove(stop);
        }
        replan.on_a_leg.extend(history.next.map(|_| *vehicle));
        mark_past(problem, *vehicle, history, &mut marks);
        if problem.vehicle(*vehicle).past.is_gone {
            let name = replan.fleet.name(problem, *vehicle);
            problem.notes.push(format!("vehicle {name} is gone: it keeps only the stops that it has finished"));
        }
    }
    let left_on_board = earlier.map_or(Vec::new(), |earlier| earlier.left_on_board(problem));
    goods::mark(problem, &pasts, (&replan.fleet, &left_on_board), stranded, &facts.done_at, &mut marks);
    marks.into_attributes(problem, file)?;
    note_time(problem, now, earlier.is_some())?;
    Ok(replan)
}

/// Says that no stop had a route. A plugin that compares plans can then start before an earlier plan has been read.
pub fn add_no_earlier_routes(problem: &mut Problem) {
    let mut routes = Attribute::new(Scope::Stop, EARLIER_ROUTE, "").into_descriptive();
    problem.stops.iter().for_each(|_| routes.push(&[], "", 0));
    problem.attributes.push(routes);
}

/// A vehicle that is gone ends where it is, and needs its depot, which the problem may now take for a stop.
fn make_way_for_gone_vehicles(problem: &mut Problem, routes: &[EarlierRoute]) {
    let gone = || routes.iter().filter(|route| fleet::is_gone(problem, route));
    if gone().next().is_none() {
        return;
    }
    let depots: BTreeSet<StopId> = gone().filter_map(|route| route.depot).collect();
    problem.jobs.retain(|job| !matches!(&job.stops[..], [only] if depots.contains(only)));
    if problem.stops.iter().all(|stop| stop.place.is_some()) {
        let number = problem.stops.iter().map(|stop| stop.number + 1).max().unwrap_or(0);
        problem.stops.push(Stop { id: String::new(), number, place: None });
    }
    *problem = std::mem::take(problem).renumbered();
}

fn mark_earlier(problem: &Problem, route: &EarlierRoute, vehicle: VehicleId, name: &str, marks: &mut Marks) {
    let number = f64::from(vehicle.0);
    marks.of_vehicle(EARLIER_ROUTE, vehicle).0.push(number);
    for visit in &route.visits {
        for &stop in visit.stops.iter().filter(|&&stop| !problem.is_depot(stop)) {
            *marks.of_stop(EARLIER_ROUTE, stop) = (vec![number], name.into());
            // The parts of a visit count as one, so only the first has a time.
            if let Some([_, start, _]) = visit.times.filter(|_| stop == visit.stops[0]) {
                marks.of_stop(EARLIER_START, stop).0 = vec![start];
            }
        }
    }
}

fn mark_past(problem: &mut Problem, id: VehicleId, history: &History, marks: &mut Marks) {
    let vehicle = &mut problem.vehicles[id.index()];
    if vehicle.past.is_gone {
        marks.of_vehicle("replan_gone", id).0.push(1.0);
    }
    let Some(leaves) = history.leaves else { return };
    vehicle.past.stops = history.visits.iter().map(|&(stop, _)| stop).collect();
    let (start, end, is_gone) = (vehicle.start, vehicle.end, vehicle.past.is_gone);
    // From an open end there is no leg to finish.
    let home = (is_gone || history.is_homeward && problem.stop(end).place.is_some()).then_some(end);
    let number = f64::from(id.0);
    let path = [start].into_iter().chain(history.visits.iter().map(|&(stop, _)| stop)).chain(home.or(history.next));
    for (position, stop) in (0..).zip(path) {
        marks.of_stop("replan_visits", stop).0.extend([number, f64::from(position)]);
    }
    let times = [leaves].into_iter().chain(history.visits.iter().map(|&(_, times)| times));
    marks.of_vehicle("replan_times", id).0 = [number].into_iter().chain(times.flatten()).chain(history.due).collect();
    let breaks = history.breaks.iter().flat_map(|pause| [pause.after as f64, pause.start, pause.end]);
    marks.of_vehicle("replan_breaks", id).0 = breaks.collect();
    // What has really happened has no earlier time to keep to.
    for (stop, _) in &history.visits {
        marks.0.entry((EARLIER_START, true)).or_default().remove(&stop.index());
    }
}

fn note_time(problem: &mut Problem, now: f64, has_earlier: bool) -> Result<()> {
    let mut time = Attribute::new(Scope::Problem, "replan_time", "now").into_binding();
    time.push(&[now], "", 0);
    let shown = problem.clock.show(now);
    problem.notes.push(match has_earlier {
        true => format!("replanned at {shown}: what had begun by then stays as it was"),
        false => format!("nothing starts before {shown}; with --initial, what has begun by then would stay"),
    });
    add(problem, time)
}

fn add(problem: &mut Problem, attribute: Attribute) -> Result<()> {
    if let Some(own) = problem.attributes.iter().find(|it| it.name == attribute.name && it.file != attribute.file) {
        return Err(Error::Input(format!("{}: a replan makes up `{}`: rename yours", own.file, own.name)));
    }
    problem.attributes.push(attribute);
    Ok(())
}

/// The attributes in the making. Each goes by its name and whether it is of the stops, and has its cells by row.
#[derive(Default)]
struct Marks(BTreeMap<(&'static str, bool), BTreeMap<usize, Mark>>);

type Mark = (Vec<f64>, String);

impl Marks {
    fn of_stop(&mut self, name: &'static str, stop: StopId) -> &mut Mark {
        self.0.entry((name, true)).or_default().entry(stop.index()).or_default()
    }

    fn of_vehicle(&mut self, name: &'static str, vehicle: VehicleId) -> &mut Mark {
        self.0.entry((name, false)).or_default().entry(vehicle.index()).or_default()
    }

    /// Those of the earlier plan only describe, and those of the past must be heeded.
    fn into_attributes(self, problem: &mut Problem, file: &str) -> Result<()> {
        for ((name, is_of_stops), cells) in self.0 {
            let (scope, rows) =
                if is_of_stops { (Scope::Stop, problem.stops.len()) } else { (Scope::Vehicle, problem.vehicles.len()) };
            let mut attribute = Attribute::new(scope, name, file);
            for row in 0..rows {
                let (numbers, text) = cells.get(&row).map_or((&[][..], ""), |(numbers, text)| (numbers, text));
                attribute.push(numbers, text, 0);
            }
            let describes = [EARLIER_ROUTE, EARLIER_START].contains(&name);
            add(problem, if describes { attribute.into_descriptive() } else { attribute.into_binding() })?;
        }
        Ok(())
    }
}
