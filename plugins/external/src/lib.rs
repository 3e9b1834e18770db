//! A rule in a program of any language: one JSON line a route, and one in reply.

#![forbid(unsafe_code)]

mod program;

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use myrmex_plugin_api::*;
use program::Program;
use serde_json::{Map, Value, json};

pub struct External {
    command: Vec<String>,
    timeout: Duration,
    stops: PerStop<Value>,
    vehicles: PerVehicle<Value>,
    /// The copies of the program that no thread is asking.
    idle: Mutex<Vec<Program>>,
    failure: FailureReporter,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Reply {
    allowed: bool,
    #[serde(default)]
    incomplete: bool,
    cost: Option<f64>,
    reason: Option<String>,
}

impl Plugin for External {
    const ABOUT: About = About::new("external", env!("CARGO_PKG_VERSION"), "Asks a program about each route")
        .roles(&[Role::Validator])
        .reaches_outside()
        .settings(&[
            Setting::optional("command", "The program and its arguments, as a list; no shell is involved"),
            Setting::new("attributes", "[]", "The attributes of stops and vehicles to send"),
            Setting::new("timeout", "10", "The seconds that one reply may take"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let command: Vec<String> = setup.setting("command")?;
        let names: Vec<String> = setup.setting("attributes")?;
        let timeout = Duration::try_from_secs_f64(setup.setting("timeout")?).ok().filter(|timeout| !timeout.is_zero());
        let timeout = timeout.ok_or_else(|| setup.bad_setting("timeout", "expected more than 0 seconds"))?;
        let (of_stops, of_vehicles): (Vec<_>, Vec<_>) =
            names.iter().map(|name| (setup.stops(name), setup.vehicles(name))).unzip();
        if let Some(index) = (0..names.len()).find(|&index| !of_stops[index].exists() && !of_vehicles[index].exists()) {
            return Err(setup.bad_setting("attributes", format!("the problem has no attribute `{}`", names[index])));
        }
        let first = Program::start(&command).map_err(|cause| setup.bad_setting("command", cause))?;
        // The program sees ids, and may tell any two vehicles apart by them.
        problem.vehicles().for_each(|vehicle| setup.single_out(vehicle));
        let stops = problem.stops().map(|stop| object(problem.stop_id(stop), &names, &of_stops, stop)).collect();
        let vehicles = problem.vehicles().map(|it| object(problem.vehicle(it).id, &names, &of_vehicles, it)).collect();
        let failure = setup.failure_reporter();
        setup.add_validator(External { command, timeout, stops, vehicles, idle: Mutex::new(vec![first]), failure });
        Ok(())
    }
}

fn object<K: Key>(id: &str, names: &[String], columns: &[Column<K>], key: K) -> Value {
    let value = |column: &Column<K>| match column.list(key) {
        Ok([number]) => json!(number),
        Ok(numbers) => json!(numbers),
        Err(_) => json!(column.text(key)),
    };
    let given = names.iter().zip(columns).filter(|(_, column)| column.has(key));
    given
        .map(|(name, column)| (name.clone(), value(column)))
        .chain([("id".into(), json!(id))])
        .collect::<Map<_, _>>()
        .into()
}

impl External {
    /// The program's reply about a route, or why there is none. A copy of the program that fails is ended.
    fn ask(&self, route: &Route) -> std::result::Result<Reply, String> {
        let stops: Vec<_> = route.stops().map(|stop| &self.stops[stop]).collect();
        let path: Vec<_> = route.path().iter().map(|&stop| route.problem().stop_id(stop)).collect();
        let question =
            json!({"vehicle": self.vehicles[route.vehicle()], "stops": stops, "path": path, "length": route.length()});
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut program = waiting.map_or_else(|| Program::start(&self.command), Ok)?;
        let name = &self.command[0];
        let line = program.ask(question.to_string(), self.timeout).map_err(|cause| format!("`{name}` {cause}"))?;
        let reply = serde_json::from_str(&line).map_err(|cause| {
            let shown: String = line.trim_end().chars().take(200).collect();
            format!("`{name}` answered {shown:?}, not an object such as {{\"allowed\": true}}: {cause}")
        })?;
        idle().push(program);
        Ok(reply)
    }
}

impl Validator for External {
    const SLOW: bool = true;

    fn judge(&self, route: &Route) -> Verdict {
        let reply = match self.ask(route) {
            Ok(reply) => reply,
            Err(cause) => {
                self.failure.fail(&cause);
                return Verdict::refused(|| cause);
            }
        };
        let verdict =
            Verdict::require(reply.allowed, || reply.reason.unwrap_or_default()).plus(reply.cost.unwrap_or(0.0));
        if reply.incomplete { verdict.mendable() } else { verdict }
    }
}

export!(External);
