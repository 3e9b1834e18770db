//! VROOM's JSON requests, with VROOM's meaning. Seconds and metres throughout.

mod attributes;
mod places;
mod request;
mod tasks;
mod vehicles;

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use super::text::{Text, quoted};
use super::travel::Profiles;
use super::{Input, Options, json};
use crate::error::{Error, Result};
use crate::plan::{Plan, Route};
use crate::problem::{Clock, Problem, Scope, StopId, VehicleId};
use attributes::{Attributes, refusal};
use places::Places;
use request::Request;
use tasks::{TaskReader, Tasks};

/// The error is a message that lacks only the file's name.
type Checked<T> = std::result::Result<T, String>;

fn fault(path: impl Display, cause: impl Display) -> String {
    format!("`{path}`: {cause}")
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Input> {
    let in_file = |cause: String| Error::Input(format!("{}: {cause}", text.name));
    if options.vehicles.is_some() || options.matrix.is_some() {
        return Err(in_file("--vehicles and --matrix go with tables; a request has `vehicles` and `matrices`".into()));
    }
    json::check_size(text, json::Holding::Problem)?;
    convert(json::parse(text)?, &text.name, options).map_err(in_file)
}

fn convert(mut request: Request, file: &str, options: &Options) -> Checked<Input> {
    if let Some(durations) = request.matrix.take() {
        if !request.matrices.is_empty() {
            return Err(fault("matrix", "it is the old form of `matrices`, and cannot stand beside it"));
        }
        request.matrices.entry("car".into()).or_default().durations = Some(durations);
    }
    let first_vehicle = request.vehicles.first().ok_or_else(|| fault("vehicles", "expected at least one"))?;
    let dimensions = first_vehicle.capacity.len();
    let name = Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into();
    let mut problem = Problem { name, clock: Clock::Seconds, distance_unit: "m", ..Problem::default() };
    let [mut of_problem, mut of_stops, mut of_vehicles] =
        [Scope::Problem, Scope::Stop, Scope::Vehicle].map(|scope| Attributes::new(scope, file));
    of_problem.others("", 0, &request.others)?;

    let mut places = Places::new(!request.matrices.is_empty());
    vehicles::add(&mut problem, &mut places, &request.vehicles)?;
    let reader = TaskReader {
        problem: &mut problem,
        places: &mut places,
        attributes: &mut of_stops,
        dimensions,
        tasks: Tasks::new(),
    };
    let tasks = reader.read(&request)?;

    let used = request.vehicles.iter().map(vehicles::profile_of);
    let networks = places.networks(used, &request.matrices, options.travel, &mut problem.notes)?;
    let mut profiles = Profiles::default();
    for (row, (given, vehicle)) in request.vehicles.iter().zip(&mut problem.vehicles).enumerate() {
        let network = &networks[vehicles::profile_of(given)];
        (vehicle.profile, vehicle.rate) = vehicles::price(&format!("vehicles[{row}]"), given, network, &mut profiles)?;
        vehicles::add_attributes(&mut of_vehicles, row, given, network, dimensions)?;
    }
    problem.profiles = profiles.list;
    problem.attributes = [of_problem, of_stops, of_vehicles].into_iter().flat_map(Attributes::finish).collect();
    problem.map = places.map();

    let problem = problem.renumbered();
    let initial = Some(first_plan(&request, &tasks, &problem)?).filter(|plan| !plan.routes.is_empty());
    Ok(Input { problem, initial, warnings: Vec::new() })
}

/// The vehicles' `steps`. `tasks` has the stops' numbers from before the problem was renumbered.
fn first_plan(request: &Request, tasks: &Tasks, problem: &Problem) -> Checked<Plan> {
    let mut renumbered = vec![StopId(0); problem.stops.len()];
    (0..).zip(&problem.stops).for_each(|(new, stop)| renumbered[stop.number as usize] = StopId(new));
    let (mut plan, mut planned) = (Plan::default(), HashSet::new());
    for (index, vehicle) in (0..).zip(&request.vehicles) {
        let mut stops = Vec::new();
        for (position, step) in vehicle.steps.iter().enumerate() {
            let path = format!("vehicles[{index}].steps[{position}]");
            if let Some(key) = step.others.keys().next() {
                return Err(refusal(&path, key));
            }
            let kind = match ["job", "pickup", "delivery"].into_iter().find(|&kind| kind == step.kind) {
                Some(kind) => kind,
                None if ["start", "break", "end"].contains(&step.kind.as_str()) => continue,
                None => return Err(fault(path, format!("{} is no type of step", quoted(&step.kind)))),
            };
            let stop = step.id.and_then(|id| tasks.get(&(kind, id)));
            let stop = stop.ok_or_else(|| fault(&path, format!("expected the `id` of a {kind}")))?;
            if !planned.insert(stop) {
                return Err(fault(path, format!("an earlier step has this {kind}")));
            }
            stops.push(renumbered[stop.index()]);
        }
        plan.routes.extend((!stops.is_empty()).then_some(Route { vehicle: VehicleId(index), stops }));
    }
    Ok(plan)
}
