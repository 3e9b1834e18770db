//! How long to search, so as to take about as long as VROOM or less. `docs/vroom.md` has the measurements.

use std::time::Duration;

use crate::colony::cores;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::formats::is_plain_vroom_tour;
use crate::problem::Problem;

/// On one thread at level 5, VROOM takes about this many seconds for ten tasks.
const SECONDS_FOR_TEN_TASKS: f64 = 0.01;
/// On the kinds of request that it is quickest with, its time grows with at least this power of the tasks.
const GROWTH: f64 = 2.2;
/// Beyond this many tasks the budget grows only in proportion, since the work of an ant does not grow.
const MOST_TASKS_AT_FULL_GROWTH: f64 = 200.0;
/// For a plain tour VROOM has a quicker method, which takes this long times the square of the tasks at any level.
const SECONDS_FOR_A_TOUR: f64 = 0.25e-6;

/// A budget under this many seconds is counted in ants on one thread. The reply is then always the same, and a busy
/// machine does not make it worse.
const LEAST_SECONDS_BY_THE_CLOCK: f64 = 0.1;
/// An ant takes about this many seconds for each task, up to [`MOST_TASKS_OF_AN_ANT`].
const ANT_SECONDS_PER_TASK: f64 = 1.7e-6;
const MOST_TASKS_OF_AN_ANT: f64 = 40.0;
/// A search that counts ants ends after this time in any case. Only a very slow rule makes it take that long.
const LONGEST_COUNTED_SEARCH: Duration = Duration::from_secs(2);

/// A request of up to this many tasks is solved with few ants, so more time would be wasted on it.
const TINY: f64 = 10.0;
/// At any level, a search gets this many ants, and also the square of its tasks up to [`TINY`].
const LEAST_ANTS: f64 = 40.0;
/// VROOM's default. A tiny request gets the time that VROOM takes with so many threads.
const USUAL_THREADS: usize = 4;

/// What the search leaves of a limit for each stop, to audit the plan and write the reply.
const TIME_TO_FINISH_A_STOP: Duration = Duration::from_micros(10);

/// One of VROOM's exploration levels.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// VROOM's time at this level, as a share of that at the highest.
    share: f64,
    /// VROOM makes this many searches, each on one thread, so it has no use for more threads.
    searches: usize,
}

impl Level {
    const ALL: [Self; 6] = [
        Self { share: 0.06, searches: 4 },
        Self { share: 0.14, searches: 8 },
        Self { share: 0.27, searches: 12 },
        Self { share: 0.42, searches: 16 },
        Self { share: 0.7, searches: 24 },
        Self { share: 1.0, searches: 32 },
    ];

    /// The default is the highest.
    pub fn new(number: Option<u8>) -> Result<Self> {
        let number = number.map_or(Self::ALL.len() - 1, usize::from);
        let unknown = || Error::Input(format!("expected an exploration level from 0 to 5, found {number}"));
        Self::ALL.get(number).copied().ok_or_else(unknown)
    }

    /// About the least time that VROOM takes, unless the request is a plain tour.
    fn seconds(self, tasks: f64, threads: usize) -> f64 {
        let growing = tasks.min(MOST_TASKS_AT_FULL_GROWTH);
        let beyond = (tasks / MOST_TASKS_AT_FULL_GROWTH).max(1.0);
        let at_highest = SECONDS_FOR_TEN_TASKS * (growing / 10.0).powf(GROWTH) * beyond;
        at_highest * self.share / threads.min(self.searches) as f64
    }
}

/// Gives the config a budget, unless it has one of its own, and makes the search end within `time_left`.
pub(super) fn set(config: &mut Config, problem: &Problem, level: Level, time_left: Option<Duration>) {
    let to_finish = TIME_TO_FINISH_A_STOP.mul_f64(problem.stops.len() as f64);
    let mut time_left = time_left.map(|left| left - to_finish.min(left / 2));
    if config.time.is_none() && config.iterations.is_none() {
        choose(config, problem, level);
        if config.iterations.is_some() {
            time_left = Some(time_left.unwrap_or(Duration::MAX).min(LONGEST_COUNTED_SEARCH));
        }
    }
    // A search that knows its time cools down within it, where a deadline would only cut it off.
    config.time = config.time.map(|time| time.min(time_left.unwrap_or(time)));
    config.reading.limits.time = time_left;
}

fn choose(config: &mut Config, problem: &Problem, level: Level) {
    let tasks = (problem.stops.len() - problem.waypoints()) as f64;
    let seconds = if is_plain_vroom_tour(problem) {
        SECONDS_FOR_A_TOUR * tasks * tasks
    } else if tasks <= TINY {
        level.seconds(tasks, USUAL_THREADS)
    } else {
        let cores = cores();
        level.seconds(tasks, config.threads.unwrap_or(cores).min(cores))
    };
    config.runs = None;
    if seconds >= LEAST_SECONDS_BY_THE_CLOCK {
        config.time = Some(Duration::from_secs_f64(seconds));
        return;
    }
    let affordable = seconds / (ANT_SECONDS_PER_TASK * tasks.clamp(1.0, MOST_TASKS_OF_AN_ANT));
    config.iterations = Some(affordable.max(LEAST_ANTS + tasks.min(TINY).powi(2)) as u64);
    config.threads = Some(1);
}
