//! Where a request's tasks and vehicles are, and the roads of each profile between them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::request::{Matrices, Rows};
use super::{Checked, fault};
use crate::formats::text::quoted;
use crate::formats::travel::{Estimate, Roads, scaled};
use crate::problem::{Map, Matrix, Metric, PlaceId, Rounding};

/// The places in use, in the order in which they came up.
pub(super) struct Places {
    /// The request has matrices, so an index tells places apart, and not the coordinates.
    indexed: bool,
    known: HashMap<[u64; 2], PlaceId>,
    list: Vec<Place>,
}

struct Place {
    index: usize,
    location: Option<[f64; 2]>,
    /// A task shares it with another stop, so the matrices' diagonal would count.
    is_shared: bool,
}

/// What a profile's matrices give, in metres and seconds.
pub(super) struct Network {
    pub roads: Roads,
    pub costs: Option<Arc<Metric>>,
    /// The distances are all 0, for want of both a matrix and coordinates.
    pub lacks_distances: bool,
}

impl Places {
    pub fn new(indexed: bool) -> Self {
        Self { indexed, known: HashMap::new(), list: Vec::new() }
    }

    /// `key` is the path of `location`, `start` or `end`. Vehicles' places are added first.
    pub fn add(&mut self, key: &str, location: Option<[f64; 2]>, index: Option<u32>) -> Checked<PlaceId> {
        if let Some([lon, lat]) = location.filter(|[lon, lat]| !self.indexed && (lon.abs() > 180.0 || lat.abs() > 90.0))
        {
            return Err(fault(key, format!("expected [longitude, latitude] in degrees, found [{lon}, {lat}]")));
        }
        let identity = match (self.indexed, index, location) {
            (true, Some(index), _) => [index.into(), 0],
            (true, None, _) => {
                return Err(fault(format!("{key}_index"), "it is needed, since the request has matrices"));
            }
            (false, _, Some(location)) => location.map(f64::to_bits),
            (false, _, None) => return Err(fault(key, "it is needed, since the request has no matrices")),
        };
        let next = PlaceId(self.list.len() as u32);
        let place = *self.known.entry(identity).or_insert(next);
        match self.list.get_mut(place.0 as usize) {
            Some(known) => {
                known.location = known.location.or(location);
                known.is_shared |= key.ends_with("location");
            }
            None => self.list.push(Place { index: index.unwrap_or(0) as usize, location, is_shared: false }),
        }
        Ok(place)
    }

    /// The map, if every place has coordinates.
    pub fn map(&self) -> Option<Map> {
        let points: Vec<_> = self.list.iter().map(|place| place.location).collect::<Option<_>>()?;
        Some(Map { geographic: points.iter().all(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0), points })
    }

    /// The network of each of these profiles. What no matrix gives is estimated, and `notes` says so.
    pub fn networks<'a>(
        &self,
        profiles: impl Iterator<Item = &'a str>,
        matrices: &BTreeMap<String, Matrices>,
        travel: Estimate,
        notes: &mut Vec<String>,
    ) -> Checked<HashMap<&'a str, Network>> {
        let estimate = self.map().filter(|map| map.geographic).map(|map| travel.kilometres(&map, Rounding::Exact));
        let mut estimated = |factor: f64, is_time: bool| {
            let (kilometres, note) = estimate.as_ref()?;
            let new = [Some(note.clone()), is_time.then(|| travel.speed_note())].into_iter().flatten();
            notes.extend(new.filter(|note| !notes.contains(note)).collect::<Vec<_>>());
            Some(scaled(kilometres, factor, Rounding::Nearest))
        };
        let mut networks = HashMap::new();
        for profile in profiles {
            if networks.contains_key(profile) {
                continue;
            }
            let none = Matrices::default();
            let given = matrices.get(profile).unwrap_or(&none);
            let read = |name: &str, rows: &Option<Rows>| {
                let key = format!("matrices.{}.{name}", profile.escape_debug());
                rows.as_ref().map(|rows| self.metric(&key, rows)).transpose()
            };
            let duration = match read("durations", &given.durations)? {
                None if !self.indexed => estimated(3600.0 / travel.speed, true),
                found => found,
            };
            let duration = duration
                .ok_or_else(|| fault("matrices", format!("the profile {} has no `durations`", quoted(profile))))?;
            let distance = read("distances", &given.distances)?.or_else(|| estimated(1000.0, false));
            let lacks_distances = distance.is_none();
            let distance = distance.unwrap_or_else(|| scaled(&duration, 0.0, Rounding::Exact));
            let costs = read("costs", &given.costs)?;
            networks.insert(profile, Network { roads: Roads { distance, duration }, costs, lacks_distances });
        }
        Ok(networks)
    }

    /// The rows and columns of the places in use.
    fn metric(&self, key: &str, rows: &Rows) -> Checked<Arc<Metric>> {
        let size = rows.len();
        if let Some(row) = rows.iter().position(|row| row.len() != size) {
            return Err(fault(format!("{key}[{row}]"), format!("expected {size} numbers, found {}", rows[row].len())));
        }
        for &Place { index, is_shared, .. } in &self.list {
            if index >= size {
                return Err(fault(key, format!("it has {size} rows, too few for the index {index}")));
            }
            if is_shared && rows[index][index] != 0 {
                return Err(fault(format!("{key}[{index}][{index}]"), "expected 0 from a place to itself"));
            }
        }
        let values = self.list.iter().flat_map(|from| self.list.iter().map(|to| f64::from(rows[from.index][to.index])));
        Ok(Arc::new(Metric::Matrix(Matrix { size: self.list.len(), values: values.collect() })))
    }
}
