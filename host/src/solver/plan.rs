//! A plan as a program that uses the library sees it: by the input's ids.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::Setup;
use crate::config::Config;
use crate::error::{Error, Result, did_you_mean};
use crate::formats::memory::Date;
use crate::plan::{self, Report, RouteReport, Visit};
use crate::problem::{Clock, Problem};
use crate::roads::{Atlas, Shapes};
use crate::stack;
use crate::writers::{Format, Sample, Solved, Staged, Tiles, editable};

/// A plan that every plugin on the stack has judged.
#[derive(Clone)]
pub struct Plan {
    problem: Arc<Problem>,
    report: Report,
    history: Vec<Sample>,
    tiles: Tiles,
    warnings: Vec<String>,
    atlas: Arc<Atlas>,
    /// They are kept once they have been fetched.
    shapes: OnceLock<Shapes>,
}

/// One vehicle's part of a [`Plan`].
#[derive(Clone, Copy)]
pub struct Route<'a>(&'a Plan, &'a RouteReport);

/// A stop on a [`Route`].
#[derive(Clone, Copy)]
pub struct Stop<'a>(&'a Plan, &'a Visit);

/// Something timed between two stops of a [`Route`], such as a break.
#[derive(Clone, Copy)]
pub struct Event<'a>(&'a stack::Event);

/// A stop that a [`Plan`] does not serve.
#[derive(Clone, Copy)]
pub struct LeftOut<'a>(&'a Plan, &'a plan::LeftOut);

impl Plan {
    pub(super) fn new(
        setup: &Setup,
        config: &Config,
        report: Report,
        history: Vec<Sample>,
        warnings: Vec<String>,
    ) -> Self {
        Self {
            problem: setup.problem.clone(),
            report,
            history,
            tiles: config.tiles.clone(),
            warnings,
            atlas: setup.atlas.clone(),
            shapes: OnceLock::new(),
        }
    }

    /// Travel, vehicles, the prizes that are missed, and the plugins' costs.
    pub fn cost(&self) -> f64 {
        self.report.cost
    }

    /// The cost by its source: `travel`, then those of `vehicles`, `prizes` and the plugins that cost anything.
    pub fn costs(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.report.costs.iter().map(|(source, cost)| (source.as_str(), *cost))
    }

    /// The names that [`Stop::value`] knows.
    pub fn value_names(&self) -> &[String] {
        &self.report.value_names
    }

    /// The day from whose midnight the times count minutes, if the problem is a table with dates.
    pub fn first_day(&self) -> Option<Date> {
        let Clock::Minutes(Some(day)) = self.problem.clock else { return None };
        Some(Date { year: day.year(), month: day.month() as u8, day: day.day() as u8 })
    }

    /// How many ants the search for it ran. It is 0 for a plan that was checked, or taken from a running search.
    pub fn ants(&self) -> u64 {
        self.history.last().map_or(0, |sample| sample.ants)
    }

    /// No required stop is left out and no rule is broken.
    pub fn is_complete_and_allowed(&self) -> bool {
        self.report.is_complete_and_allowed()
    }

    /// The routes that have stops, in the order of their vehicles.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Route<'_>> {
        self.report.routes.iter().map(|route| Route(self, route))
    }

    /// In the input's order.
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = LeftOut<'_>> {
        self.report.left_out.iter().map(|stop| LeftOut(self, stop))
    }

    /// Every broken rule, in words.
    pub fn faults(&self) -> &[String] {
        &self.report.faults
    }

    /// What the program would have warned of, such as a column that no plugin reads.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Fetches the lines that the routes follow on the roads, and keeps them. Without a router it does nothing.
    ///
    /// [`Plan::write`] and [`Plan::save`] do this for the formats that show roads. If the server fails, they draw
    /// straight lines and say so in the drawing, so call this first to learn the cause.
    pub fn fetch_shapes(&self) -> Result<()> {
        if self.shapes.get().is_none() {
            let shapes = self.atlas.shapes(&self.problem, &self.report, &Arc::default())?;
            self.shapes.get_or_init(|| shapes);
        }
        Ok(())
    }

    /// The formats that [`Plan::write`] knows. Each name is also the extension that [`Plan::save`] knows it by.
    pub fn formats() -> impl Iterator<Item = &'static str> {
        Format::names()
    }

    /// Writes the plan in a format that `--format` names, such as `json`.
    pub fn write(&self, format: &str, mut out: impl Write) -> Result<()> {
        let unknown =
            || Error::Input(format!("there is no format `{format}`{}", did_you_mean(format, Format::names())));
        let format = Format::named(format).ok_or_else(unknown)?;
        format.check(&self.problem)?;
        format
            .write(self.solved_for(format), &mut out)
            .map_err(|cause| Error::Failure(format!("cannot write the plan: {cause}")))
    }

    /// What the planner's page draws and edits, as JSON. Its keys may change with any version. Without `with_roads`,
    /// no road server is asked for the routes' shapes.
    #[doc(hidden)]
    pub fn page_data(&self, with_roads: bool) -> String {
        editable(if with_roads { self.solved_for(Format::Html) } else { self.solved() }).to_string()
    }

    /// Writes a file in the format of its extension. If that fails, an earlier file stays whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Format::of_path(path.as_ref())?;
        format.check(&self.problem)?;
        Staged::write(path.as_ref(), |out| format.write(self.solved_for(format), out))?.commit()
    }

    /// With the shapes that have been fetched, if any. It asks no server.
    pub(crate) fn solved(&self) -> Solved<'_> {
        let shapes = self.shapes.get().unwrap_or(&Shapes::Straight);
        Solved { problem: &self.problem, report: &self.report, history: &self.history, tiles: &self.tiles, shapes }
    }

    fn solved_for(&self, format: Format) -> Solved<'_> {
        if format.shows_roads() && self.fetch_shapes().is_err() {
            return Solved { shapes: &Shapes::Missing, ..self.solved() };
        }
        self.solved()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routes = self.routes().map(|route| (route.vehicle(), Vec::from_iter(route.stops().map(Stop::id))));
        f.debug_struct("Plan")
            .field("cost", &self.cost())
            .field("routes", &Vec::from_iter(routes))
            .finish_non_exhaustive()
    }
}

impl<'a> Route<'a> {
    /// The id of its vehicle.
    pub fn vehicle(self) -> &'a str {
        &self.0.problem.vehicle(self.1.vehicle).id
    }

    /// Which of the vehicles of that id drives it, from 1.
    pub fn copy(self) -> usize {
        self.1.copy as usize + 1
    }

    /// Its travel, its vehicle and the plugins' costs.
    pub fn cost(self) -> f64 {
        self.1.cost
    }

    /// The length of all its legs.
    pub fn distance(self) -> f64 {
        self.1.distance()
    }

    /// The time that it drives in all, in the traffic that it meets.
    pub fn driving_time(self) -> f64 {
        self.0.solved().driving_time(self.1)
    }

    /// Where it starts, unless that is open.
    pub fn start(self) -> Option<Stop<'a>> {
        self.unless_open(self.1.visits.first()?)
    }

    /// Where it ends, unless that is open.
    pub fn end(self) -> Option<Stop<'a>> {
        self.unless_open(self.1.visits.last()?)
    }

    /// Without the start and the end. A depot among them is a reload.
    pub fn stops(self) -> impl ExactSizeIterator<Item = Stop<'a>> {
        self.1.stops().iter().map(move |visit| Stop(self.0, visit))
    }

    /// What happens between its stops, in the order of time.
    pub fn events(self) -> impl ExactSizeIterator<Item = Event<'a>> {
        self.1.events.iter().map(Event)
    }

    fn unless_open(self, visit: &'a Visit) -> Option<Stop<'a>> {
        self.0.problem.stop(visit.stop).place.map(|_| Stop(self.0, visit))
    }
}

impl<'a> Stop<'a> {
    /// What the input called it.
    pub fn id(self) -> &'a str {
        &self.0.problem.stop(self.1.stop).id
    }

    /// True for a route's start and end, and for a reload.
    pub fn is_depot(self) -> bool {
        self.0.problem.is_depot(self.1.stop)
    }

    /// True for a stop that any vehicle may visit any number of times, such as a charger.
    pub fn is_station(self) -> bool {
        self.0.problem.is_station(self.1.stop)
    }

    /// The length of the leg that leads to it.
    pub fn distance(self) -> f64 {
        self.1.leg.distance
    }

    /// How much this visit serves of a splittable stop, in the first dimension in which the stop has a load.
    pub fn amount(self) -> Option<f64> {
        self.1.amount
    }

    /// A value that a plugin publishes, such as `arrival` or `load`.
    pub fn value(self, name: &str) -> Option<f64> {
        self.0.report.value_names.iter().zip(&self.1.values).find(|(known, _)| *known == name).map(|(_, &value)| value)
    }
}

impl<'a> Event<'a> {
    /// What it is, such as `break`.
    pub fn name(self) -> &'a str {
        &self.0.name
    }

    /// How many of [`Route::stops`] come before it.
    pub fn after(self) -> usize {
        self.0.after
    }

    /// When it starts.
    pub fn start(self) -> f64 {
        self.0.start
    }

    /// When it ends.
    pub fn end(self) -> f64 {
        self.0.end
    }
}

impl<'a> LeftOut<'a> {
    /// What the input called it.
    pub fn id(self) -> &'a str {
        &self.0.problem.stop(self.1.stop).id
    }

    /// False for an optional stop, whose prize is paid instead.
    pub fn is_required(self) -> bool {
        self.1.required
    }

    /// How much of a splittable stop is left out, measured as [`Stop::amount`] is.
    pub fn amount(self) -> Option<f64> {
        self.1.amount
    }

    /// Why, in words.
    pub fn reason(self) -> &'a str {
        &self.1.reason
    }
}
