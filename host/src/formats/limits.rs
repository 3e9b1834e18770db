//! The largest input that is read. Readers check each limit before they allocate for it.

use std::time::Duration;

use crate::error::{Error, Result};

/// Bytes in one file. A buffer that doubles up to this stays under 1 GiB.
pub const FILE_BYTES: u64 = 500_000_000;

/// Bytes in one line, outside JSON: room for a route through every stop.
pub const LINE_BYTES: usize = 20_000_000;

/// Stops with depots, and also vehicles that are listed one by one.
pub const STOPS: usize = 2_000_000;

/// Routes and visits in a plan: room for a route or a reload with every stop.
pub const VISITS: usize = 2 * STOPS;

/// Rows of a matrix, which then takes 800 MB.
pub const MATRIX_SIZE: usize = 10_000;

/// Profiles that one problem asks road servers about. Each may take a table of its own.
pub const ROAD_PROFILES: usize = 32;

/// Numbers in all of `[matrices]`, which then take 800 MB. An attribute counts its numbers in 32 bits.
pub const NAMED_LEGS: usize = MATRIX_SIZE * MATRIX_SIZE;

/// Parts that one splittable stop is cut into. They all count toward [`STOPS`].
pub const PARTS: usize = 1_000;

/// Keys, sections or columns in one file.
pub const ATTRIBUTES: usize = 1_000;

/// Values in a file's sections or columns, not counting a matrix. An empty row counts as one.
pub const VALUES: usize = 30_000_000;

/// The size of any number. Beyond it, sums lose whole units.
pub const NUMBER: f64 = 1e15;

/// How far a coordinate may be from the first stop's, so that no distance is taken for a missing road.
pub const COORDINATE_SPAN: f64 = crate::problem::NO_ROAD / 10.0;

/// Bytes in a config file, which takes many times its size to parse.
pub const CONFIG_BYTES: usize = 4_000_000;

/// Levels of lists and tables in JSON or a config. The TOML parser has the same limit.
pub const NESTING: usize = 80;

/// The most that a [`Solver`](crate::Solver) takes on. Past one, it fails with [`Error::TooLarge`].
/// The default has no limit but those of the readers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The stops, without the depots.
    pub stops: Option<usize>,
    /// The vehicles that are listed. One that has a `count` is listed once.
    pub vehicles: Option<usize>,
    /// The time of all runs together. A search that names no time ends when this has passed.
    pub time: Option<Duration>,
}

impl Limits {
    /// Refuses a problem with too many stops or vehicles.
    pub(crate) fn check_size(&self, file: &str, stops: usize, vehicles: usize) -> Result<()> {
        for (what, count, limit) in [("stops", stops, self.stops), ("vehicles", vehicles, self.vehicles)] {
            if let Some(limit) = limit.filter(|&limit| count > limit) {
                return Err(Error::TooLarge(format!("{file}: too many {what}: the limit is {limit}")));
            }
        }
        Ok(())
    }

    /// Refuses settings that ask for too much time.
    pub(crate) fn check_time(&self, time: Option<Duration>, runs: u64) -> Result<()> {
        let (Some(limit), Some(time)) = (self.time, time) else { return Ok(()) };
        let (asked, limit) = (time.as_secs_f64() * runs as f64, limit.as_secs_f64());
        if asked > limit {
            return Err(Error::TooLarge(format!(
                "time: the runs ask for {asked} s in all, and the limit is {limit} s"
            )));
        }
        Ok(())
    }
}
