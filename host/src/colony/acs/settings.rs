//! The config's `[acs]`.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::colony) struct Settings {
    /// By default one a node, at most 100.
    pub(super) ants: Option<u32>,
    pub(super) alpha: f64,
    pub(super) beta: f64,
    pub(super) rho: f64,
    pub(super) xi: f64,
    pub(super) q0: f64,
    /// By default 1 / (nodes × the cost of the nearest-neighbour plan).
    pub(super) tau0: Option<f64>,
    /// 0 for all.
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
    /// It draws among all, and goes home if its draw is refused.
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
    pub(super) fn check(&self) -> Result<()> {
        /// A power past this makes every choice the best one already.
        const POWER: f64 = 1e6;
        let ranges = [
            ("ants", self.ants.map_or(1.0, f64::from), 1.0, 10_000.0),
            ("alpha", self.alpha, 0.0, POWER),
            ("beta", self.beta, 0.0, POWER),
            ("rho", self.rho, 0.0, 1.0),
            ("xi", self.xi, 0.0, 1.0),
            ("q0", self.q0, 0.0, 1.0),
            ("tau0", self.tau0.unwrap_or(1.0), 1e-300, 1e300),
        ];
        match ranges.into_iter().find(|(_, value, least, most)| !(*least..=*most).contains(value)) {
            Some((key, value, least, most)) => {
                Err(Error::Input(format!("`acs.{key}`: expected {least:?} to {most:?}, found {value}")))
            }
            None => Ok(()),
        }
    }
}
