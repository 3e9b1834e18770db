//! Fetches the roads of each profile for a reader, and names the stops that the server had trouble with.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Mode;
use super::remote::{Remote, Table};
use crate::error::{Error, Result};
use crate::formats::{Options, limits, quoted};
use crate::problem::{Matrix, Metric, NO_ROAD};

/// A drive or a yard is rarely longer than this many metres.
const FAR_FROM_ROAD: f64 = 500.0;

/// This many stops are named for each kind of trouble, and the rest are counted.
const MOST_NAMED: usize = 10;

/// The legs of one network of roads.
#[derive(Clone, Debug)]
pub struct Roads {
    pub distance: Arc<Metric>,
    pub duration: Arc<Metric>,
}

/// What a reader did about roads.
#[derive(Clone, Debug, Default)]
pub struct Routing {
    /// The profile of each vehicle. It is empty if the problem's travel cannot be by road.
    pub profiles: Vec<String>,
    /// What came from a server, by profile, in the problem's units.
    pub fetched: BTreeMap<String, Roads>,
    /// The time that this took.
    pub waited: Duration,
    /// The input itself says which vehicle has which profile.
    pub names_profiles: bool,
    /// For a request that has matrices of its own, each place's index in them.
    pub indices: Option<Vec<usize>>,
}

/// Hears of the profile that is being fetched, how many of its legs are done, and how many there are.
#[derive(Clone)]
pub struct Listener(pub Arc<Report>);

type Report = dyn Fn(&str, usize, usize) + Send + Sync;

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

/// The places of a problem.
pub struct Sites<'a> {
    pub file: &'a str,
    /// Longitudes and latitudes.
    pub points: &'a [[f64; 2]],
    /// What a message calls the stop at a place.
    pub name: &'a dyn Fn(usize) -> String,
}

pub struct Fetcher<'a> {
    pub options: &'a Options,
    pub sites: Sites<'a>,
    /// Turn metres, and seconds, into the problem's units.
    pub units: [fn(f64) -> f64; 2],
    pub notes: &'a mut Vec<String>,
    pub warnings: &'a mut Vec<String>,
}

impl Fetcher<'_> {
    /// Fetches the roads of these profiles, which may repeat. Nothing is asked unless every one has a server.
    pub fn fetch<'p>(mut self, profiles: impl IntoIterator<Item = &'p str>) -> Result<Routing> {
        let Sites { file, points, .. } = self.sites;
        if points.len() > limits::MATRIX_SIZE {
            let (most, found) = (limits::MATRIX_SIZE, points.len());
            return Err(Error::Input(format!("{file}: travel by road is limited to {most} stops, found {found}")));
        }
        let started = Instant::now();
        let remotes = self.remotes(profiles)?;
        let mut fetched: BTreeMap<String, Roads> = BTreeMap::new();
        for (index, (profile, remote)) in remotes.iter().enumerate() {
            let earlier = &remotes[..index];
            if let Some((first, _)) = earlier.iter().find(|(_, other)| other.shares_one_profile_with(remote)) {
                self.remark_on_shared_server(first, profile);
            }
            let roads = match earlier.iter().find(|(_, other)| other.answers_as(remote)) {
                Some((first, _)) => fetched[*first].clone(),
                None => self.roads(profile, remote)?,
            };
            fetched.insert((*profile).into(), roads);
        }
        Ok(Routing { fetched, waited: started.elapsed(), ..Routing::default() })
    }

    fn remotes<'p>(&self, profiles: impl IntoIterator<Item = &'p str>) -> Result<Vec<(&'p str, Remote)>> {
        let mut remotes: Vec<(&str, Remote)> = Vec::new();
        for profile in profiles {
            if remotes.iter().any(|(known, _)| *known == profile) {
                continue;
            }
            let in_file = |cause: &dyn fmt::Display| Error::Input(format!("{}: {cause}", self.sites.file));
            if remotes.len() == limits::ROAD_PROFILES {
                return Err(in_file(&format!("travel by road is limited to {} profiles", limits::ROAD_PROFILES)));
            }
            let remote = Remote::new(&self.options.routers, profile, &self.options.interrupt);
            remotes.push((profile, remote.map_err(|cause| in_file(&cause))?));
        }
        Ok(remotes)
    }

    /// It is worth a warning if the names say that the vehicles move in different ways.
    fn remark_on_shared_server(&mut self, first: &str, second: &str) {
        let remarks = if Mode::of(first) == Mode::of(second) { &mut *self.notes } else { &mut *self.warnings };
        remarks.push(format!(
            "the profiles {} and {} travel alike, since they ask the same OSRM server and it has only one profile",
            quoted(first),
            quoted(second)
        ));
    }

    fn roads(&mut self, profile: &str, remote: &Remote) -> Result<Roads> {
        let listener = self.options.road_listener.as_ref();
        let table = remote.table(&self.sites, &|done, all| listener.iter().for_each(|it| it.0(profile, done, all)))?;
        self.doubt_snapping(&table, profile);
        self.judge_gaps(&table, profile, remote)?;
        self.notes.push(format!("distances and times are by road, from {}", remote.source()));
        let size = self.sites.points.len();
        let metric = |mut values: Vec<f64>, convert: fn(f64) -> f64| {
            values.iter_mut().for_each(|leg| *leg = if leg.is_finite() { convert(*leg) } else { NO_ROAD });
            Arc::new(Metric::Matrix(Matrix { size, values }))
        };
        Ok(Roads { distance: metric(table.metres, self.units[0]), duration: metric(table.seconds, self.units[1]) })
    }

    fn doubt_snapping(&mut self, table: &Table, profile: &str) {
        let Sites { file, name, .. } = self.sites;
        let far: Vec<_> = (0..table.snapped.len()).filter(|&place| table.snapped[place] > FAR_FROM_ROAD).collect();
        self.warn_of(&far, |place| {
            let (stop, kilometres, profile) = (name(place), table.snapped[place] / 1000.0, quoted(profile));
            format!("{file}: {stop} was moved {kilometres:.1} km to reach a road for {profile}; check its coordinates")
        });
    }

    /// Blames the legs without a road on the stops that are cut off from most others.
    fn judge_gaps(&mut self, table: &Table, profile: &str, remote: &Remote) -> Result<()> {
        let Some(first_gap) = table.seconds.iter().position(|leg| leg.is_infinite()) else { return Ok(()) };
        let (Sites { file, name, .. }, size) = (&self.sites, self.sites.points.len());
        let is_gap = |from: usize, to: usize| table.seconds[from * size + to].is_infinite();
        let is_most = |gaps: usize| 2 * gaps >= size;
        let ways = |place: usize| {
            let has_no_way_in = is_most((0..size).filter(|&other| is_gap(other, place)).count());
            let has_no_way_out = is_most((0..size).filter(|&other| is_gap(place, other)).count());
            match (has_no_way_in, has_no_way_out) {
                (true, true) => Some("to or from"),
                (true, false) => Some("to"),
                (false, true) => Some("from"),
                (false, false) => None,
            }
        };
        let mut cut_off: Vec<_> = (0..size).filter(|&place| ways(place).is_some()).collect();
        if cut_off.len() == size {
            // No part of the map has most of the stops. The first is commonly the depot, so the rest are judged by it.
            cut_off.retain(|&place| is_gap(0, place) || is_gap(place, 0));
        }
        let finds_none = format!("{} finds no road for {}", remote.name(), quoted(profile));
        let message = |place: usize| {
            format!("{file}: {} is unreachable: {finds_none} {} it", name(place), ways(place).unwrap_or_default())
        };
        let first = match cut_off.first() {
            Some(&place) => message(place),
            None => format!("{file}: {finds_none} from {} to {}", name(first_gap / size), name(first_gap % size)),
        };
        // In VROOM, a leg without a road ends the run.
        if self.options.vroom_door.is_some() {
            return Err(Error::NoRoad(first));
        }
        let messages = if cut_off.is_empty() { vec![first] } else { counted(&cut_off, message) };
        self.warnings.extend(messages);
        Ok(())
    }

    fn warn_of(&mut self, places: &[usize], message: impl Fn(usize) -> String) {
        self.warnings.extend(counted(places, message));
    }
}

/// The messages for the first few places, of which the last counts the rest.
fn counted(places: &[usize], message: impl Fn(usize) -> String) -> Vec<String> {
    let mut messages: Vec<_> = places.iter().copied().take(MOST_NAMED).map(message).collect();
    if let (more @ 1.., Some(last)) = (places.len().saturating_sub(MOST_NAMED), messages.last_mut()) {
        last.push_str(&format!(" (and {more} more like it)"));
    }
    messages
}
