//! The lags and resources of each stop.

use myrmex_plugin_api::*;

use crate::model::Model;

pub struct Links {
    /// Each lag is here twice, once for either stop.
    pub edges: PerStop<Vec<Edge>>,
    /// Indices into the time rules' resources.
    pub resources: PerStop<Vec<usize>>,
}

/// A lag as one of its stops sees it.
#[derive(Clone, Copy)]
pub struct Edge {
    pub other: StopId,
    /// The other starts at least this long after this stop. It may be minus infinity.
    pub lead: f64,
    /// This stop starts at least this long after the other. It may be minus infinity.
    pub lag: f64,
    pub needs_both: bool,
}

impl Links {
    pub fn new(problem: &Problem, model: &Model) -> Self {
        let rules = &model.time_rules;
        let mut edges: PerStop<Vec<Edge>> = problem.stops().map(|_| Vec::new()).collect();
        // A lag to a stop of the past has become a window.
        let is_open = |lag: &&Lag| !model.begun.contains(&lag.first) && !model.begun.contains(&lag.second);
        for &Lag { first, second, least, most, needs_both, .. } in rules.lags().iter().filter(is_open) {
            edges[first].push(Edge { other: second, lead: least, lag: -most, needs_both });
            edges[second].push(Edge { other: first, lead: -most, lag: least, needs_both });
        }
        let mut resources: PerStop<Vec<usize>> = problem.stops().map(|_| Vec::new()).collect();
        for (index, resource) in rules.resources().iter().enumerate() {
            for &stop in &resource.stops {
                if !resources[stop].contains(&index) {
                    resources[stop].push(index);
                }
            }
        }
        Self { edges, resources }
    }

    #[inline]
    pub fn is_lagged(&self, stop: StopId) -> bool {
        !self.edges[stop].is_empty()
    }
}
