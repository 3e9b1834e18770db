//! Where a request's tasks and vehicles are.

use std::collections::{HashMap, HashSet};

use super::networks::indices_with_inner_travel;
use super::request::{Location, Request};
use super::{Checked, fault};
use crate::problem::{Map, PlaceId};

/// The places in use, in the order in which they came up.
pub(super) struct Places {
    /// The request has matrices, so an index tells places apart, and not the coordinates.
    indexed: bool,
    known: HashMap<[u64; 2], PlaceId>,
    /// Travel within a place is always free, so at these indices, where it is not, each task gets a place of its own.
    unshared: HashSet<u32>,
    list: Vec<Place>,
}

pub(super) struct Place {
    pub index: usize,
    /// The path of the key that first named it.
    pub key: Box<str>,
    location: Option<[f64; 2]>,
    /// A task shares it with another stop, so the matrices' diagonal would count.
    pub is_shared: bool,
}

impl Places {
    /// With `repeats_setups`, a diagonal that is not 0 counts even for tasks with a setup, which is then never spared.
    pub fn new(request: &Request, repeats_setups: bool) -> Self {
        let indexed = request.has_matrices();
        let mut unshared = indices_with_inner_travel(request);
        // A setup is spared only after a stop at the same place, so a task that has one must keep sharing.
        for index in
            request.tasks().filter(|task| task.has_setup() && !repeats_setups).filter_map(|it| it.location_index)
        {
            unshared.remove(&index);
        }
        Self { indexed, known: HashMap::new(), unshared, list: Vec::new() }
    }

    pub fn is_indexed(&self) -> bool {
        self.indexed
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Place> {
        self.list.iter()
    }

    /// `key` is the path of `location`, `start` or `end`. Vehicles' places are added first.
    pub fn add(&mut self, key: &str, location: Option<Location>, index: Option<u32>) -> Checked<PlaceId> {
        let mut location = location.map(|location| location.items);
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
        let is_task = key.ends_with("location");
        let mut place = *self.known.entry(identity).or_insert(next);
        if is_task && place != next && index.is_some_and(|index| self.unshared.contains(&index)) {
            location = location.or(self.list[place.0 as usize].location);
            place = next;
        }
        match self.list.get_mut(place.0 as usize) {
            Some(known) => {
                known.location = known.location.or(location);
                known.is_shared |= is_task;
            }
            None => self.list.push(Place {
                index: index.unwrap_or(0) as usize,
                key: key.into(),
                location,
                is_shared: false,
            }),
        }
        Ok(place)
    }

    /// The map, if every place has coordinates.
    pub fn map(&self) -> Option<Map> {
        let points: Vec<_> = self.list.iter().map(|place| place.location).collect::<Option<_>>()?;
        Some(Map { geographic: points.iter().all(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0), points })
    }
}
