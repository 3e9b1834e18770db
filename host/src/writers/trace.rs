//! The course of each search, and its CSV for plotting.

use std::time::Duration;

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
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line shows the seed and the time"))]
pub(crate) struct Record {
    pub seed: u64,
    /// The colony's own time, without reading and writing.
    pub searched: Duration,
    pub end: Sample,
    /// Its last is `end`.
    pub history: Vec<Sample>,
}

#[cfg(feature = "cli")]
pub(crate) fn write_trace(runs: &[Record], out: &mut dyn std::io::Write) -> std::io::Result<()> {
    writeln!(out, "time,ants,cost,vehicles,left_out,seed")?;
    for Record { seed, history, .. } in runs {
        for Sample { seconds, ants, cost, vehicles, left_out } in history {
            writeln!(out, "{seconds:.3},{ants},{},{vehicles},{left_out},{seed}", super::show_cost(*cost))?;
        }
    }
    Ok(())
}
