//! The course of each search, and its CSV for plotting.

use std::io::{self, Write};
use std::time::Duration;

use super::show_cost;

/// The best plan at a moment of the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// Since the run started.
    pub seconds: f64,
    pub ants: u64,
    pub cost: f64,
    pub vehicles: usize,
    pub left_out: usize,
}

/// How one search went.
pub(crate) struct Record {
    pub seed: u64,
    /// The colony's own time, without reading and writing.
    pub searched: Duration,
    pub end: Sample,
    /// Its last is `end`.
    pub history: Vec<Sample>,
}

pub(crate) fn write_trace(runs: &[Record], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "time,ants,cost,vehicles,left_out,seed")?;
    for Record { seed, history, .. } in runs {
        for Sample { seconds, ants, cost, vehicles, left_out } in history {
            writeln!(out, "{seconds:.3},{ants},{},{vehicles},{left_out},{seed}", show_cost(*cost))?;
        }
    }
    Ok(())
}
