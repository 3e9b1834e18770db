//! Building a small problem.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::rc::Rc;

use myrmex_abi::Scope;
use serde_json::{Map, Value};

use super::rng::Rng;
use super::stand_in::{Entry, View};
use super::{Cell, Rig, invent};
use crate::{Leg, Plugin, Result};

/// A small problem, and the settings to start a plugin with. Ids are written as numbers or as text.
///
/// It begins with the depot `0` at the origin. Unless vehicles are added, there is one, `1`, as
/// often as needed. A leg's distance and duration are the length of the straight line. A place's number is that of
/// the first depot or stop there, counting the depots and then the stops from 0.
#[derive(Clone)]
#[must_use]
pub struct Sample {
    pub(super) depots: Vec<Site>,
    pub(super) stops: Vec<Site>,
    /// Those of more than one stop.
    pub(super) jobs: Vec<Vec<String>>,
    vehicles: Vec<Truck>,
    pub(super) legs: HashMap<(String, String), Leg>,
    /// By scope and name, then by id.
    pub(super) attributes: BTreeMap<(u32, String), HashMap<String, Cell>>,
    published: Vec<(String, Vec<f64>)>,
    settings: Map<String, Value>,
    others: Vec<Entry>,
    invention: Option<u64>,
    /// The ids of the stops that plugins have named as stations.
    pub(super) stations: Vec<String>,
    pub(super) minute: f64,
}

#[derive(Clone)]
pub(super) struct Site {
    pub id: String,
    pub at: [f64; 2],
}

#[derive(Clone)]
pub(super) struct Truck {
    pub id: String,
    pub count: u32,
    pub start: String,
    pub end: String,
    pub reloads: Vec<String>,
}

impl Truck {
    fn new(id: impl Display, count: u32) -> Self {
        Self { id: id.to_string(), count, start: "0".into(), end: "0".into(), reloads: Vec::new() }
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self::new()
    }
}

impl Sample {
    /// A problem without stops.
    pub fn new() -> Self {
        Self {
            depots: vec![Site { id: "0".into(), at: [0.0; 2] }],
            stops: Vec::new(),
            jobs: Vec::new(),
            vehicles: Vec::new(),
            legs: HashMap::new(),
            attributes: BTreeMap::new(),
            published: Vec::new(),
            settings: Map::new(),
            others: Vec::new(),
            invention: None,
            stations: Vec::new(),
            minute: 1.0,
        }
    }

    /// The stops `1`, `2`, ... in a row, each as far from the depot as its id says.
    pub fn line(stops: usize) -> Self {
        (1..=stops).fold(Self::new(), |sample, id| sample.stop(id, [id as f64, 0.0]))
    }

    /// The stops `1`, `2`, ... at random, up to 20 from the depot along each axis.
    pub fn scattered(stops: usize, seed: u64) -> Self {
        let mut rng = Rng(seed);
        (1..=stops).fold(Self::new(), |sample, id| sample.stop(id, [(); 2].map(|()| rng.between(0, 40) - 20.0)))
    }

    /// Adds a stop. Stops with the same coordinates share a place.
    pub fn stop(mut self, id: impl Display, at: [f64; 2]) -> Self {
        self.stops.push(Site { id: id.to_string(), at });
        self
    }

    /// Adds a depot.
    pub fn depot(mut self, id: impl Display, at: [f64; 2]) -> Self {
        self.depots.push(Site { id: id.to_string(), at });
        self
    }

    /// Makes one job of these stops, such as a pickup and its delivery.
    pub fn job(mut self, stops: impl IntoIterator<Item: Display>) -> Self {
        self.jobs.push(stops.into_iter().map(|id| id.to_string()).collect());
        self
    }

    /// Adds one vehicle that starts and ends at the depot `0`.
    pub fn vehicle(mut self, id: impl Display) -> Self {
        self.vehicles.push(Truck::new(id, 1));
        self
    }

    /// Gives the last vehicle another start and end.
    pub fn between(mut self, start: impl Display, end: impl Display) -> Self {
        let vehicle = self.last_vehicle();
        (vehicle.start, vehicle.end) = (start.to_string(), end.to_string());
        self
    }

    /// Lets the last vehicle reload at a depot.
    pub fn reloading_at(mut self, depot: impl Display) -> Self {
        self.last_vehicle().reloads.push(depot.to_string());
        self
    }

    /// Sets the distance and duration of one leg, in that direction only.
    pub fn leg(mut self, from: impl Display, to: impl Display, distance: f64, duration: f64) -> Self {
        self.legs.insert((from.to_string(), to.to_string()), Leg { distance, duration });
        self
    }

    /// Gives the stops an attribute, in the order in which they were added. Depots get none.
    pub fn stops(self, name: &str, values: impl IntoIterator<Item: Into<Cell>>) -> Self {
        let ids: Vec<_> = self.stops.iter().map(|stop| stop.id.clone()).collect();
        ids.iter().zip(values).fold(self, |sample, (id, value)| sample.at(id, name, value))
    }

    /// Gives one stop or depot an attribute.
    pub fn at(self, id: impl Display, name: &str, value: impl Into<Cell>) -> Self {
        self.cell(Scope::STOP, name, id.to_string(), value.into())
    }

    /// Gives the vehicles an attribute, in the order in which they were added.
    pub fn vehicles(self, name: &str, values: impl IntoIterator<Item: Into<Cell>>) -> Self {
        let rows = self.fleet().into_iter().zip(values);
        rows.fold(self, |sample, (vehicle, value)| sample.cell(Scope::VEHICLE, name, vehicle.id, value.into()))
    }

    /// Gives the problem an attribute, which is the default for every stop and vehicle.
    pub fn everywhere(self, name: &str, value: impl Into<Cell>) -> Self {
        self.cell(Scope::PROBLEM, name, String::new(), value.into())
    }

    /// Makes up each attribute that the plugin reads and the problem lacks, in a shape that it accepts.
    pub fn invent_attributes(self, seed: u64) -> Self {
        Self { invention: Some(seed), ..self }
    }

    /// Stands in for a plugin that publishes a value: each stop has its own on every route, and a depot 0.
    pub fn published(mut self, name: &str, values: impl IntoIterator<Item: Into<f64>>) -> Self {
        self.published.push((name.to_owned(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Sets the length of a minute in the problem's unit of time, which is 1 at first.
    pub fn minute(self, minute: f64) -> Self {
        Self { minute, ..self }
    }

    /// Has another plugin at hand, for the values that it publishes, its time rules and its stations. Its rules about
    /// routes and plans are not asked.
    pub fn with<P: Plugin>(mut self) -> Self {
        self.others.push(Entry::of::<P>(Map::new()).into_peer());
        self
    }

    /// Sets a setting of the plugin that was last given to [`Sample::with`].
    ///
    /// # Panics
    /// If there is none.
    pub fn set_other(mut self, name: &str, value: impl Into<Value>) -> Self {
        let other = self.others.last_mut().expect("`with` comes before `set_other`");
        other.settings.insert(name.to_owned(), value.into());
        self
    }

    /// Sets a setting of the plugin that will be started.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.settings.insert(name.to_owned(), value.into());
        self
    }

    /// Starts the plugin. The error is the plugin's own.
    ///
    /// # Panics
    /// If the sample names a stop that it lacks.
    pub fn start<P: Plugin>(&self) -> Result<Rig> {
        self.start_entry(Entry::of::<P>(self.settings.clone()), &self.others)
    }

    #[doc(hidden)]
    pub fn start_entry(&self, plugin: Entry, others: &[Entry]) -> Result<Rig> {
        let invented = self.invention.map(|seed| invent::attributes(self, &plugin, others, seed));
        let sample = invented.as_ref().unwrap_or(self);
        let rig = sample.rig(plugin.clone(), others)?;
        // Like the host, it starts the plugins again once it knows the stations.
        match rig.valid_stations() {
            stations if stations.is_empty() => Ok(rig),
            stations => Self { stations, ..sample.clone() }.rig(plugin, others),
        }
    }

    fn rig(&self, plugin: Entry, others: &[Entry]) -> Result<Rig> {
        let in_order = |values: &[f64]| self.stop_order().map(|index| *values.get(index).unwrap_or(&0.0)).collect();
        let published = self.published.iter().map(|(name, values)| (name.clone(), in_order(values))).collect();
        Rig::new(Rc::new(View::of(self)), plugin, others, published)
    }

    /// The indices of the stops in the order in which plugins see them, which has the stations first.
    pub(super) fn stop_order(&self) -> impl Iterator<Item = usize> {
        let is_station = |&index: &usize| self.stations.contains(&self.stops[index].id);
        let (stations, others): (Vec<_>, Vec<_>) = (0..self.stops.len()).partition(is_station);
        stations.into_iter().chain(others)
    }

    pub(super) fn fleet(&self) -> Vec<Truck> {
        if self.vehicles.is_empty() { vec![Truck::new(1, u32::MAX)] } else { self.vehicles.clone() }
    }

    fn last_vehicle(&mut self) -> &mut Truck {
        self.vehicles = self.fleet();
        self.vehicles.last_mut().expect("the fleet is never empty")
    }

    fn cell(mut self, scope: Scope, name: &str, id: String, value: Cell) -> Self {
        self.attributes.entry((scope.0, name.to_owned())).or_default().insert(id, value);
        self
    }
}
