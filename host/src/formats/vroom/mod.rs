//! VROOM's JSON requests, with VROOM's meaning. Seconds and metres throughout.

mod attributes;
mod door;
pub(super) mod given;
mod lenient;
mod networks;
mod places;
mod request;
mod steps;
mod tasks;
mod unknown;
mod vehicle_types;
mod vehicles;
mod vocabulary;
mod windows;

use std::fmt::Display;
use std::path::Path;

use super::text::Text;
use super::travel::Profiles;
use super::{Document, Input, Options, json};
use crate::error::{Error, Result};
use crate::problem::{Clock, Problem, Scope};
use attributes::Attributes;
pub use door::{VroomDoor, is_plain_vroom_tour};
use given::GivenPlan;
use lenient::Object;
use networks::NetworkReader;
use places::Places;
use request::Request;
use tasks::{TaskReader, Tasks};
pub use unknown::UnknownKeys;
use vehicle_types::VehicleTypes;
use vocabulary::Level;

/// The error is a message that lacks only the file's name.
type Checked<T> = std::result::Result<T, String>;

/// Why a request could not be converted.
enum Refusal {
    /// A message that lacks only the file's name.
    Request(String),
    Roads(Error),
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self::Request(cause)
    }
}

fn fault(path: impl Display, cause: impl Display) -> String {
    format!("`{path}`: {cause}")
}

/// Each kind of warning once, with the first place that it applies to and the number of further ones.
#[derive(Default)]
struct Warnings(Vec<(String, &'static str, usize)>);

impl Warnings {
    fn add(&mut self, path: &str, cause: &'static str) {
        match self.0.iter_mut().find(|(_, known, _)| *known == cause) {
            Some((.., more)) => *more += 1,
            None => self.0.push((path.into(), cause, 0)),
        }
    }

    fn finish(self, file: &str) -> Vec<String> {
        let message = |(path, cause, more)| match more {
            0 => format!("{file}: `{path}`: {cause}"),
            _ => format!("{file}: `{path}` and {more} more: {cause}"),
        };
        self.0.into_iter().map(message).collect()
    }
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Input> {
    read_request(text, options).map(|(input, _)| input)
}

/// The problem, and the routes of its `steps` for plan mode.
pub fn read_given_plan(document: &Document, options: &Options) -> Result<(Input, GivenPlan)> {
    let text = Text::read(document)?;
    let (input, request) = read_request(&text, options)?;
    let plan =
        given::read(&request, &input.problem).map_err(|cause| Error::Input(format!("{}: {cause}", text.name)))?;
    Ok((input, plan))
}

fn read_request(text: &Text, options: &Options) -> Result<(Input, Request)> {
    let in_file = |cause: String| Error::Input(format!("{}: {cause}", text.name));
    if !text.is_json() {
        return Err(in_file("expected a VROOM request, which is a JSON object with `vehicles`".into()));
    }
    options.refuse_table_settings(&text.name)?;
    if options.vehicles.is_some() || options.matrix.is_some() {
        return Err(in_file("--vehicles and --matrix go with tables; a request has `vehicles` and `matrices`".into()));
    }
    json::check_size(text, json::Holding::Problem)?;
    let mut request: Object<Request> = json::parse(text)?;
    options.limits.check_size(&text.name, request.tasks().count(), request.vehicles.len())?;
    if let Some(door) = &options.vroom_door {
        door.admit(&mut request).map_err(in_file)?;
    }
    let input = convert(&mut request, &text.name, options).map_err(|refusal| match refusal {
        Refusal::Request(cause) => in_file(cause),
        Refusal::Roads(error) => error,
    })?;
    Ok((input, request.known))
}

/// Makes the old key `matrix` the durations of `car`, and gives that profile to the vehicles whose own has no other way
/// to its durations. The client of openrouteservice sends such requests.
fn adopt_old_matrix(request: &mut Request, options: &Options, warnings: &mut Warnings) {
    let Some(durations) = request.matrix.take() else { return };
    if !request.matrices.is_empty() {
        return warnings.add("matrix", "this old key has no effect beside `matrices`, as in VROOM");
    }
    request.matrices.entry("car".into()).or_default().known.durations = Some(durations);
    let has_coordinates = request.has_all_coordinates();
    for Object { known: vehicle, .. } in &mut request.vehicles {
        // At VROOM's door, the request's own matrix is better than an estimate.
        let has_source = options.vroom_door.is_none() || options.routers.serves(vehicles::profile_of(vehicle));
        if !(has_coordinates && has_source) {
            vehicle.profile = None;
        }
    }
}

fn convert(request: &mut Object<Request>, file: &str, options: &Options) -> std::result::Result<Input, Refusal> {
    let Object { known: request, others } = request;
    let mut warnings = Warnings::default();
    adopt_old_matrix(request, options, &mut warnings);
    let (request, door) = (&*request, options.vroom_door.as_ref());
    let first_vehicle = request.vehicles.first().ok_or_else(|| fault("vehicles", "expected at least one"))?;
    let dimensions = first_vehicle.capacity.len();
    let name = Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into();
    let mut problem = Problem { name, clock: Clock::Seconds, distance_unit: "m", ..Problem::default() };
    let [mut of_problem, mut of_stops, mut of_vehicles] =
        [Scope::Problem, Scope::Stop, Scope::Vehicle].map(|scope| Attributes::new(scope, file));

    let mut unknown = UnknownKeys::new(file);
    unknown.add_as_attributes(Level::Request, "", others, &mut of_problem, 0)?;
    vehicles::add_unknown(&mut unknown, &mut of_vehicles, &request.vehicles, door.is_none())?;
    for (profile, matrices) in &request.matrices {
        unknown.add(Level::Matrices, &format!("matrices.{}", profile.escape_debug()), &matrices.others)?;
    }

    let mut places = Places::new(request, door.is_some());
    let copies = vehicles::copies(&request.vehicles);
    vehicles::add(&mut problem, &mut places, &request.vehicles, &copies)?;
    let types = VehicleTypes::new(request);
    let reader = TaskReader {
        problem: &mut problem,
        places: &mut places,
        attributes: &mut of_stops,
        unknown: &mut unknown,
        warnings: &mut warnings,
        types: &types,
        dimensions,
        tasks: Tasks::new(),
    };
    let tasks = reader.read(request)?;

    let mut of_roads = Vec::new();
    let routing =
        networks::fetch(request, &places, &mut problem, file, options, &mut of_roads).map_err(Refusal::Roads)?;
    if door.is_some() {
        // At VROOM's door the notes are only about what was estimated.
        problem.notes.clear();
    }
    let reader = NetworkReader {
        fetched: &routing.fetched,
        places: &places,
        matrices: &request.matrices,
        travel: options.travel,
        without_distances: &door.map(|door| door.profiles_without_distances(request)).unwrap_or_default(),
        notes: &mut problem.notes,
        warnings: &mut warnings,
    };
    let networks = reader.read(request.vehicles.iter().map(|vehicle| vehicles::profile_of(vehicle)))?;
    let mut profiles = Profiles::default();
    for (row, (given, vehicle)) in request.vehicles.iter().zip(&mut problem.vehicles).enumerate() {
        let network = &networks[vehicles::profile_of(given)];
        (vehicle.profile, vehicle.rate) =
            vehicles::price(&format!("vehicles[{row}]"), given, network, &mut profiles, &mut warnings)?;
        vehicles::add_attributes(&mut of_vehicles, row, given, copies[row], network, dimensions, &mut warnings)?;
        of_vehicles.numbers("type_number", row, types.number_of(given));
    }
    problem.profiles = profiles.list;
    problem.attributes = [of_problem, of_stops, of_vehicles].into_iter().flat_map(Attributes::finish).collect();
    problem.map = places.map();

    let problem = problem.renumbered();
    // At VROOM's door, a key that no plugin reads is never a mistake.
    let unknown = if door.is_some() { UnknownKeys::default() } else { unknown };
    let initial = Some(steps::first_plan(request, &tasks, &problem)?).filter(|plan| !plan.routes.is_empty());
    let warnings = [warnings.finish(file), of_roads].concat();
    Ok(Input { problem, initial, warnings, unknown_keys: unknown, routing, draft: None })
}
