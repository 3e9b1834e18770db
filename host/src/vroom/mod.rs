//! Answers a request as the program `vroom` does: with its defaults, its plan mode and its codes for failures.
//!
//! ```
//! use myrmex::{Document, Solver, vroom};
//!
//! let request = r#"{
//!     "vehicles": [{"id": 1, "start_index": 0}],
//!     "jobs": [{"id": 1, "location_index": 1}],
//!     "matrices": {"car": {"durations": [[0, 60], [60, 0]]}}
//! }"#;
//! let reply = vroom::reply(&mut Solver::new(Document::bytes("request", request)), &vroom::Options::default())?;
//! assert!(reply.json.contains(r#""cost":60"#));
//! # Ok::<(), myrmex::Error>(())
//! ```

mod budget;
mod geometry;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::config::Config;
use crate::error::{Error, Result};
use crate::formats::{self, VroomDoor};
use crate::roads::Atlas;
use crate::solver::{Setup, Solver};
use crate::stack::Catalog;
use crate::writers;

/// VROOM lets a place lie this many metres from a road.
const VROOM_MAX_SNAP: f64 = 35_000.0;

/// What the flags of `vroom` say about one request. Its threads and its road servers are settings of the [`Solver`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `-g`: each route gets its `geometry`, and the reply has distances.
    pub geometry: bool,
    /// `-c`: the vehicles' `steps` are timed and judged, and nothing is searched for.
    pub plan_mode: bool,
    /// `-x`: how long to search, from 0 to 5. The default is 5. The settings `time` and `iterations` replace it.
    pub exploration: Option<u8>,
    /// `-l`: the search ends when this time has passed since the call, if it has not ended before.
    pub limit: Option<Duration>,
}

/// The answer to a request that did not fail. It may leave tasks unassigned.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// VROOM's reply, on one line.
    pub json: String,
    /// What was estimated rather than taken from roads. VROOM's reply has no place for that.
    pub notes: Vec<String>,
}

/// Answers the solver's problem, which must be a VROOM request.
///
/// Keys that VROOM does not know are passed over, unless the solver's settings name a plugin that may read them. The
/// settings `vehicles`, `matrix`, `matrices`, `initial` and `fixed` are ignored. [`Limits::time`](crate::Limits::time)
/// shortens the search, and is no reason to refuse it.
pub fn reply(solver: &mut Solver, options: &Options) -> Result<Reply> {
    let started = Instant::now();
    let level = budget::Level::new(options.exploration)?;
    let catalog = solver.catalog();
    let config = config_at_door(solver, &catalog, options);
    let answer = match options.plan_mode {
        true => time_steps(solver, &config, options, started),
        false => search(solver, config, &catalog, level, options, started),
    };
    // A stop is used up by this request, whichever stage it has reached.
    solver.settings().reading.interrupt.store(false, Ordering::Relaxed);
    let Answer { mut reply, notes, loading, solving, routing } = answer?;
    let [loading, solving, routing] = [loading, solving, routing].map(|time| time.as_millis() as u64);
    reply["summary"]["computing_times"] = json!({"loading": loading, "solving": solving, "routing": routing});
    Ok(Reply { json: reply.to_string(), notes })
}

/// VROOM's `code` for a failure, which is also its exit code: 1 internal, 2 input and 3 routing. The 4 for a request
/// that is too large is that of vroom-express.
pub fn code(error: &Error) -> u8 {
    writers::vroom::code(error)
}

/// The reply to a request that failed, as JSON on one line.
pub fn failure(error: &Error) -> String {
    writers::vroom::failure(error).to_string()
}

/// A reply that lacks only its `computing_times`.
struct Answer {
    reply: Value,
    notes: Vec<String>,
    loading: Duration,
    solving: Duration,
    routing: Duration,
}

/// The solver's settings, without those that are meant for tables, and with VROOM's way of reading.
fn config_at_door(solver: &Solver, catalog: &Catalog, options: &Options) -> Config {
    let mut config = solver.settings().clone();
    config.initial = None;
    config.fixed.clear();
    config.reading.vehicles = None;
    config.reading.matrix = None;
    config.reading.matrices.clear();
    config.reading.routers.shared.max_snap.get_or_insert(VROOM_MAX_SNAP);
    let barred_keys = barred_keys(&config, catalog);
    config.reading.vroom_door = Some(VroomDoor { wants_geometry: options.geometry, barred_keys });
    config
}

/// The attributes that only plugins which the settings do not name would read, or `None` if they name no plugin.
fn barred_keys(config: &Config, catalog: &Catalog) -> Option<BTreeSet<String>> {
    let is_named = |name: &str| config.plugins.get(name).is_some_and(|choice| choice.enabled);
    let attributes = |named: bool| -> BTreeSet<String> {
        let plugins = catalog.iter().map(|found| &found.about).filter(|about| is_named(&about.name) == named);
        let listed = plugins.flat_map(|about| about.attributes.iter().map(|it| &it.name).chain(&about.triggers));
        listed.cloned().collect()
    };
    config.plugins.keys().any(|name| is_named(name)).then(|| &attributes(false) - &attributes(true))
}

fn search(
    solver: &Solver,
    mut config: Config,
    catalog: &Catalog,
    level: budget::Level,
    options: &Options,
    started: Instant,
) -> Result<Answer> {
    let mut setup = Setup::new(solver.problem(), None, &config, catalog, &mut |_| {})?;
    let loading = started.elapsed();
    // VROOM's limit includes the wait for a road server, and the solver's own does not.
    let working = loading.saturating_sub(std::mem::take(&mut setup.waited));
    let limits = [(options.limit, loading), (config.reading.limits.time, working)];
    let time_left = limits.into_iter().filter_map(|(limit, spent)| Some(limit?.saturating_sub(spent))).min();
    budget::set(&mut config, &setup.problem, level, time_left);

    let setup = Arc::new(setup);
    let plan = solver.search(&setup, &config, Instant::now(), Vec::new())?;
    let reply = writers::vroom::reply(plan.solved());
    let solving = started.elapsed() - loading;
    let mut answer = Answer { reply, notes: setup.problem.notes.clone(), loading, solving, routing: Duration::ZERO };
    if options.geometry {
        geometry::add(&mut answer, &config, &setup.atlas, &setup.problem, plan.solved().report)?;
    }
    Ok(answer)
}

fn time_steps(solver: &Solver, config: &Config, options: &Options, started: Instant) -> Result<Answer> {
    let (input, given) = formats::read_given_plan(solver.problem(), &config.reading)?;
    let loading = started.elapsed();
    let deadline = config.reading.limits.time.and_then(|limit| Instant::now().checked_add(limit));
    let is_overdue = || deadline.is_some_and(|deadline| Instant::now() > deadline);
    let must_stop = || is_overdue() || config.reading.interrupt.load(Ordering::Relaxed);
    let reply = writers::vroom::plan_mode::reply(&given, &must_stop)?;
    let solving = started.elapsed() - loading;
    let mut answer = Answer { reply, notes: input.problem.notes.clone(), loading, solving, routing: Duration::ZERO };
    if options.geometry {
        let atlas = Atlas::new(&config.reading, input.routing.profiles);
        geometry::add(&mut answer, config, &atlas, &input.problem, &geometry::outline(&given))?;
    }
    Ok(answer)
}
