//! The lines that a plan's routes follow on the roads.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Routers;
use super::remote::Remote;
use crate::error::Result;
use crate::formats::Options;
use crate::plan::{Report, RouteReport};
use crate::problem::{Problem, StopId};

/// Longitudes and latitudes.
type Line = Vec<[f64; 2]>;

/// How a plan's legs are drawn.
#[derive(Clone, Debug)]
pub enum Shapes {
    /// No roads were asked for.
    Straight,
    /// The server failed, so the legs are straight and the drawing must say so.
    Missing,
    /// For each route, the line from each visit to the next. It is empty for a leg that goes nowhere.
    Roads(Vec<Vec<Line>>),
}

impl Shapes {
    /// The lines of a route's legs, if they were fetched.
    pub fn of_route(&self, route: usize) -> Option<&[Line]> {
        match self {
            Self::Roads(routes) => routes.get(route).map(Vec::as_slice),
            _ => None,
        }
    }

    /// What a drawing says if its roads are missing.
    pub fn note(&self) -> Option<&'static str> {
        matches!(self, Self::Missing)
            .then_some("the routes are drawn as straight lines: their roads could not be fetched")
    }
}

/// Knows which server to ask about each vehicle's route.
#[derive(Debug)]
pub struct Atlas {
    routers: Routers,
    /// By vehicle.
    profiles: Vec<String>,
}

impl Atlas {
    pub fn new(options: &Options, profiles: Vec<String>) -> Self {
        Self { routers: options.routers.clone(), profiles }
    }

    /// Asks the servers. Without a router, or without latitudes and longitudes, the legs are straight.
    pub fn shapes(&self, problem: &Problem, report: &Report, interrupt: &Arc<AtomicBool>) -> Result<Shapes> {
        let map = problem.map.as_ref().filter(|map| map.geographic);
        let Some(map) = map.filter(|_| self.routers.is_set() && !self.profiles.is_empty()) else {
            return Ok(Shapes::Straight);
        };
        let point = |stop: StopId| problem.stop(stop).place.map(|place| map.points[place.0 as usize]);
        let points = |route: &RouteReport| route.visits.iter().filter_map(|visit| point(visit.stop)).collect();
        let mut by_profile: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, route) in report.routes.iter().enumerate() {
            by_profile.entry(&self.profiles[route.vehicle.index()]).or_default().push(index);
        }
        let mut shapes = vec![Vec::new(); report.routes.len()];
        for (profile, indices) in by_profile {
            let routes: Vec<Line> = indices.iter().map(|&index| points(&report.routes[index])).collect();
            let lines = Remote::new(&self.routers, profile, interrupt)?.lines(&routes)?;
            for (index, lines) in indices.into_iter().zip(lines) {
                let mut lines = lines.into_iter();
                // The leg from an open start, or to an open end, was not asked for.
                let legs = report.routes[index].visits.windows(2);
                let legs = legs.map(|leg| point(leg[0].stop).and(point(leg[1].stop)).and_then(|_| lines.next()));
                shapes[index] = legs.map(Option::unwrap_or_default).collect();
            }
        }
        Ok(Shapes::Roads(shapes))
    }
}
