//! The roads of each profile between a request's places: from its matrices, from a road server, or else estimated.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::lenient::Object;
use super::places::Places;
use super::request::{Entry, Matrices, Request, Rows};
use super::{Checked, Warnings, fault, vehicles};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::formats::travel::{Estimate, Roads, scaled};
use crate::formats::{Options, limits};
use crate::problem::{Matrix, Metric, NO_ROAD, PlaceId, Problem, Rounding};
use crate::roads::{Fetcher, Routing, Sites};

/// What a profile's matrices give, in metres and seconds.
pub(super) struct Network {
    pub roads: Roads,
    pub costs: Option<Arc<Metric>>,
    /// The distances are all 0, for want of both a matrix and coordinates.
    pub lacks_distances: bool,
}

/// The indices at which a matrix charges for going from one stop to another that is also there.
pub(super) fn indices_with_inner_travel(request: &Request) -> HashSet<u32> {
    let mut indices = HashSet::new();
    for (_, rows) in request.matrices.values().flat_map(|matrices| matrices.given()) {
        let diagonal = rows.iter().enumerate().filter_map(|(index, row)| Some((index as u32, row.get(index)?)));
        indices.extend(diagonal.filter(|(_, entry)| is_inner_travel(**entry)).map(|(index, _)| index));
    }
    indices
}

/// Whether an entry of the diagonal counts. No road is needed to stay in a place.
fn is_inner_travel(entry: Entry) -> bool {
    entry != Entry(0) && entry != Entry::NO_ROAD
}

/// Asks the road servers, if there are any, about the profiles that have no durations in the request.
pub(super) fn fetch(
    request: &Request,
    places: &Places,
    problem: &mut Problem,
    file: &str,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Routing> {
    let profiles = || request.vehicles.iter().map(|vehicle| vehicles::profile_of(vehicle));
    let lacks_durations = |profile: &&str| request.matrices.get(*profile).is_none_or(|it| it.durations.is_none());
    // At VROOM's door, a server also gives the distances that are needed beside the request's own durations.
    let door = options.vroom_door.as_ref().filter(|_| request.has_all_coordinates());
    let without_distances = door.map(|door| door.profiles_without_distances(request));
    let lacks_distances = |profile: &&str| {
        without_distances.as_ref().is_some_and(|without| !without.contains(profile))
            && request.matrices.get(*profile).is_none_or(|it| it.distances.is_none())
    };
    let needs_roads = |profile: &&str| lacks_durations(profile) || lacks_distances(profile);
    let mut routing = Routing::default();
    if let Some(first) = profiles().find(needs_roads).filter(|_| options.routers.is_set() && !options.is_dry_run) {
        let map = places.map().filter(|map| map.geographic).ok_or_else(|| {
            let cause = "has no `durations`, and a road server needs the longitude and latitude of every place";
            Error::Input(format!("{file}: `matrices`: the profile {} {cause}", quoted(first)))
        })?;
        let name = |place: usize| {
            let key = places.iter().nth(place).map_or("", |place| &place.key);
            let mut here = problem.stops.iter().filter(|stop| stop.place == Some(PlaceId(place as u32)));
            let [lon, lat] = map.points[place];
            match here.next().filter(|_| key.ends_with("location")) {
                Some(stop) => format!("stop {} (`{key}`, [{lon},{lat}])", quoted(&stop.id)),
                None => format!("`{key}` ([{lon},{lat}])"),
            }
        };
        let sites = Sites { file, points: &map.points, name: &name };
        // VROOM rounds each leg to whole metres and seconds.
        let fetcher = Fetcher { options, sites, units: [f64::round; 2], notes: &mut problem.notes, warnings };
        routing = fetcher.fetch(profiles().filter(needs_roads))?;
    }
    routing.profiles = profiles().map(String::from).collect();
    routing.indices = places.is_indexed().then(|| places.iter().map(|place| place.index).collect());
    Ok(routing)
}

pub(super) struct NetworkReader<'a> {
    pub places: &'a Places,
    pub matrices: &'a BTreeMap<String, Object<Matrices>>,
    /// What road servers gave, by profile.
    pub fetched: &'a BTreeMap<String, Roads>,
    pub travel: Estimate,
    /// The profiles whose distances are not to be estimated.
    pub without_distances: &'a BTreeSet<&'a str>,
    /// Says what was estimated.
    pub notes: &'a mut Vec<String>,
    pub warnings: &'a mut Warnings,
}

impl NetworkReader<'_> {
    /// The network of each of these profiles.
    pub fn read<'p>(mut self, profiles: impl Iterator<Item = &'p str>) -> Checked<HashMap<&'p str, Network>> {
        let map = self.places.map().filter(|map| map.geographic);
        let estimate = map.map(|map| self.travel.kilometres(&map, Rounding::Exact));
        let mut networks = HashMap::new();
        for profile in profiles {
            if !networks.contains_key(profile) {
                let estimate = estimate.as_ref().filter(|_| !self.without_distances.contains(profile));
                networks.insert(profile, self.network(profile, estimate)?);
            }
        }
        let mut seen = HashSet::new();
        self.notes.retain(|note| seen.insert(note.clone()));
        Ok(networks)
    }

    /// `estimate` has the kilometres between the places and a note on them, if all places have coordinates.
    fn network(&mut self, profile: &str, estimate: Option<&(Arc<Metric>, String)>) -> Checked<Network> {
        let [durations, distances, costs] = self.metrics(profile)?;
        if let Some(Roads { distance, duration }) = self.fetched.get(profile).cloned() {
            // A part that adds nothing still passes on its missing roads.
            let with_gaps = |own| Arc::new(Metric::Blend(vec![(1.0, own), (0.0, duration.clone())], Rounding::Exact));
            let [durations, distances, costs] = [durations, distances, costs].map(|own| own.map(with_gaps));
            let roads = Roads { distance: distances.unwrap_or(distance), duration: durations.unwrap_or(duration) };
            return Ok(Network { roads, costs, lacks_distances: false });
        }
        let duration = match (durations, estimate) {
            (Some(duration), _) => duration,
            (None, Some((kilometres, note))) if distances.is_none() => {
                let (speed, speed_note) = self.travel.speed_of_profile(profile);
                self.notes.extend([note.clone(), speed_note]);
                if self.places.is_indexed() {
                    let path = format!("matrices.{}.durations", profile.escape_debug());
                    self.warnings.add(&path, "it is missing, so such a profile's travel is estimated from coordinates");
                }
                scaled(kilometres, 3600.0 / speed, Rounding::Nearest)
            }
            _ => {
                let cause = format!("the profile {} has no `durations`; add them, or use another", quoted(profile));
                return Err(fault("matrices", cause));
            }
        };
        let lacks_distances = distances.is_none() && estimate.is_none();
        let distance = match (distances, estimate) {
            (Some(distance), _) => distance,
            (None, Some((kilometres, note))) => {
                self.notes.push(note.clone());
                let mut parts = vec![(1000.0, kilometres.clone())];
                // A part that adds nothing still passes on its missing roads.
                parts.extend(duration.has_gaps().then(|| (0.0, duration.clone())));
                Arc::new(Metric::Blend(parts, Rounding::Nearest))
            }
            (None, None) => scaled(&duration, 0.0, Rounding::Exact),
        };
        Ok(Network { roads: Roads { distance, duration }, costs, lacks_distances })
    }

    /// A profile's durations, distances and costs between the places in use. A road that one lacks, all lack.
    fn metrics(&self, profile: &str) -> Checked<[Option<Arc<Metric>>; 3]> {
        let Some(matrices) = self.matrices.get(profile) else { return Ok([None, None, None]) };
        let given: Vec<_> = matrices.given().collect();
        for (name, rows) in &given {
            self.check(&format!("matrices.{}.{name}", profile.escape_debug()), rows)?;
        }
        let indices: Vec<usize> = self.places.iter().map(|place| place.index).collect();
        let leg = |rows: &Rows, from: usize, to: usize| {
            if from == to && !is_inner_travel(rows[from][to]) {
                0.0
            } else if from != to && given.iter().any(|(_, rows)| rows[from][to] == Entry::NO_ROAD) {
                NO_ROAD
            } else {
                f64::from(rows[from][to].0)
            }
        };
        let metric = |rows: &Rows| {
            let mut values = Vec::with_capacity(indices.len() * indices.len());
            for &from in &indices {
                values.extend(indices.iter().map(|&to| leg(rows, from, to)));
            }
            Arc::new(Metric::Matrix(Matrix { size: indices.len(), values }))
        };
        Ok([&matrices.durations, &matrices.distances, &matrices.costs].map(|rows| rows.as_ref().map(metric)))
    }

    /// Refuses a matrix that is not square, or that does not cover the places in use.
    fn check(&self, path: &str, rows: &Rows) -> Checked<()> {
        let size = rows.len();
        if let Some(row) = rows.iter().position(|row| row.len() != size) {
            return Err(fault(format!("{path}[{row}]"), format!("expected {size} numbers, found {}", rows[row].len())));
        }
        for place in self.places.iter() {
            let index = place.index;
            if index >= size {
                return Err(fault(path, format!("it has {size} rows, too few for the index {index}")));
            }
            if place.is_shared && is_inner_travel(rows[index][index]) {
                let found = rows[index][index].0;
                let cause =
                    format!("expected 0 from a place to itself, since a task there has a `setup`, found {found}");
                return Err(fault(format!("{path}[{index}][{index}]"), cause));
            }
        }
        if self.places.iter().len() > limits::MATRIX_SIZE {
            let most = limits::MATRIX_SIZE;
            return Err(fault(
                path,
                format!("expected 0 from each place to itself, since there are over {most} stops"),
            ));
        }
        Ok(())
    }
}
