//! Each plugin's calls, refusals and time, when the user asks for them.

use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::Stack;

pub(super) struct Profile {
    since: Instant,
    by_plugin: Vec<Counts>,
}

#[derive(Default)]
struct Counts {
    calls: AtomicU64,
    /// The routes and places that were refused. One call may refuse many.
    refusals: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Stack {
    pub fn start_profile(&mut self) {
        self.profile = Some(Profile {
            since: Instant::now(),
            by_plugin: self.plugins.iter().map(|_| Counts::default()).collect(),
        });
    }

    /// A table of the counts so far, with each plugin's share of the time of all threads. It is empty without a
    /// profile.
    pub fn profile_table(&self, threads: usize) -> String {
        let Some(profile) = &self.profile else { return String::new() };
        let all = profile.since.elapsed().as_nanos() as f64 * threads as f64;
        let mut table = format!("\n{:<20}{:>14}{:>14}{:>8}\n", "plugin", "calls", "refusals", "time");
        for (name, counts) in self.names().into_iter().zip(&profile.by_plugin) {
            let [calls, refusals, time] =
                [&counts.calls, &counts.refusals, &counts.nanoseconds].map(|count| count.load(Relaxed));
            let _ = writeln!(table, "{name:<20}{calls:>14}{refusals:>14}{:>7.1}%", 100.0 * time as f64 / all);
        }
        table
    }

    #[inline(always)]
    pub(super) fn timed<T>(&self, plugin: usize, call: impl FnOnce() -> T) -> T {
        let asked = self.profile.as_ref().map(|profile| (&profile.by_plugin[plugin], Instant::now()));
        let answer = call();
        if let Some((counts, asked)) = asked {
            counts.calls.fetch_add(1, Relaxed);
            counts.nanoseconds.fetch_add(asked.elapsed().as_nanos() as u64, Relaxed);
        }
        answer
    }

    #[inline(always)]
    pub(super) fn count_refusals(&self, plugin: usize, refusals: impl FnOnce() -> usize) {
        if let Some(profile) = &self.profile {
            profile.by_plugin[plugin].refusals.fetch_add(refusals() as u64, Relaxed);
        }
    }
}
