//! VROOM's JSON requests, with VROOM's meaning. Seconds and metres throughout.

mod attributes;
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
use super::{Input, Options, json};
use crate::error::{Error, Result};
use crate::problem::{Clock, Problem, Scope};
use attributes::Attributes;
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
    let in_file = |cause: String| Error::Input(format!("{}: {cause}", text.name));
    options.refuse_matrices(&text.name)?;
    if options.vehicles.is_some() || options.matrix.is_some() {
        return Err(in_file("--vehicles and --matrix go with tables; a request has `vehicles` and `matrices`".into()));
    }
    json::check_size(text, json::Holding::Problem)?;
    let request: Object<Request> = json::parse(text)?;
    options.limits.check_size(&text.name, request.tasks().count(), request.vehicles.len())?;
    convert(request, &text.name, options).map_err(|refusal| match refusal {
        Refusal::Request(cause) => in_file(cause),
        Refusal::Roads(error) => error,
    })
}

fn convert(request: Object<Request>, file: &str, options: &Options) -> std::result::Result<Input, Refusal> {
    let Object { known: mut request, others } = request;
    let mut warnings = Warnings::default();
    if let Some(durations) = request.matrix.take() {
        if request.matrices.is_empty() {
            request.matrices.entry("car".into()).or_default().known.durations = Some(durations);
        } else {
            warnings.add("matrix", "this old key has no effect beside `matrices`, as in VROOM");
        }
    }
    let first_vehicle = request.vehicles.first().ok_or_else(|| fault("vehicles", "expected at least one"))?;
    let dimensions = first_vehicle.capacity.len();
    let name = Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into();
    let mut problem = Problem { name, clock: Clock::Seconds, distance_unit: "m", ..Problem::default() };
    let [mut of_problem, mut of_stops, mut of_vehicles] =
        [Scope::Problem, Scope::Stop, Scope::Vehicle].map(|scope| Attributes::new(scope, file));

    let mut unknown = UnknownKeys::new(file);
    unknown.add_as_attributes(Level::Request, "", &others, &mut of_problem, 0)?;
    vehicles::add_unknown(&mut unknown, &mut of_vehicles, &request.vehicles)?;
    for (profile, matrices) in &request.matrices {
        unknown.add(Level::Matrices, &format!("matrices.{}", profile.escape_debug()), &matrices.others)?;
    }

    let mut places = Places::new(&request);
    let copies = vehicles::copies(&request.vehicles);
    vehicles::add(&mut problem, &mut places, &request.vehicles, &copies)?;
    let types = VehicleTypes::new(&request);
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
    let tasks = reader.read(&request)?;

    let mut of_roads = Vec::new();
    let routing =
        networks::fetch(&request, &places, &mut problem, file, options, &mut of_roads).map_err(Refusal::Roads)?;
    let reader = NetworkReader {
        fetched: &routing.fetched,
        places: &places,
        matrices: &request.matrices,
        travel: options.travel,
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
    let initial = Some(steps::first_plan(&request, &tasks, &problem)?).filter(|plan| !plan.routes.is_empty());
    Ok(Input { problem, initial, warnings: [warnings.finish(file), of_roads].concat(), unknown_keys: unknown, routing })
}
