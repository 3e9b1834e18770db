//! The config's `[acs]`.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::colony) struct Settings {
    /// The ants in an iteration. By default there is one for each stop and depot, and at most 100.
    pub(super) ants: Option<u32>,
    /// The exponent of the pheromone trail.
    pub(super) alpha: f64,
    /// The exponent of the heuristic value, 1 / cost.
    pub(super) beta: f64,
    /// The share of a trail that the global update replaces.
    pub(super) rho: f64,
    /// The share of a trail that the local update replaces.
    pub(super) xi: f64,
    /// The probability that an ant takes the most attractive stop without a draw.
    pub(super) q0: f64,
    /// The initial trail. By default it is 1 / (nodes × the cost of the nearest-neighbour plan).
    pub(super) tau0: Option<f64>,
    /// The length of the candidate lists. With 0, an ant always considers all stops.
    pub(super) candidates: usize,
    pub(super) deposit: Deposit,
    pub(super) local_search: bool,
    pub(super) on_refusal: OnRefusal,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Deposit {
    BestSoFar,
    IterationBest,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum OnRefusal {
    /// The ant draws among the stops that are allowed.
    Filter,
    /// The ant draws among all stops, and returns to the depot if the one that it draws is refused.
    Return,
}

impl Default for Settings {
    /// Dorigo and Gambardella's values.
    fn default() -> Self {
        Self {
            ants: None,
            alpha: 1.0,
            beta: 2.0,
            rho: 0.1,
            xi: 0.1,
            q0: 0.9,
            tau0: None,
            candidates: 20,
            deposit: Deposit::BestSoFar,
            local_search: true,
            on_refusal: OnRefusal::Filter,
        }
    }
}

impl Settings {
    pub(in crate::colony) fn check(&self) -> Result<()> {
        /// With this exponent an ant already takes the best stop every time, so a larger one has no use.
        const MAX_EXPONENT: f64 = 1e6;
        let ranges = [
            ("ants", self.ants.map_or(1.0, f64::from), 1.0, 10_000.0),
            ("alpha", self.alpha, 0.0, MAX_EXPONENT),
            ("beta", self.beta, 0.0, MAX_EXPONENT),
            ("rho", self.rho, 0.0, 1.0),
            ("xi", self.xi, 0.0, 1.0),
            ("q0", self.q0, 0.0, 1.0),
            ("tau0", self.tau0.unwrap_or(1.0), 1e-300, 1e300),
        ];
        match ranges.into_iter().find(|(_, value, least, most)| !(*least..=*most).contains(value)) {
            Some((key, value, least, most)) => {
                Err(Error::Input(format!("`acs.{key}`: expected {least:?} to {most:?}, found {value:?}")))
            }
            None => Ok(()),
        }
    }
}
