//! The rules that a step, a route or a plan breaks, in VROOM's words.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Cause {
    LeadTime,
    Delay,
    Load,
    MaxTasks,
    Skills,
    Precedence,
    MissingBreak,
    MaxTravelTime,
    MaxLoad,
    MaxDistance,
}

/// Each cause once, with its seconds if it is a lead time or a delay.
#[derive(Default)]
pub(super) struct Violations(BTreeMap<Cause, Option<i64>>);

impl Violations {
    /// What it breaks to begin at `time`, judged by the nearest window. Of two that are as near, the earlier counts.
    pub fn of_time(time: i64, windows: &[[i64; 2]]) -> Self {
        let misses = windows.iter().map(|&[open, close]| match time < open {
            true => (Cause::LeadTime, open - time),
            false => (Cause::Delay, (time - close).max(0)),
        });
        let miss = misses.min_by_key(|&(_, seconds)| seconds).filter(|&(_, seconds)| seconds > 0);
        Self(miss.map(|(cause, seconds)| (cause, Some(seconds))).into_iter().collect())
    }

    pub fn note(&mut self, cause: Cause, is_broken: bool) {
        if is_broken {
            self.0.insert(cause, None);
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (&cause, seconds) in &other.0 {
            let sum = self.0.entry(cause).or_default();
            *sum = seconds.map(|seconds| seconds.saturating_add(sum.unwrap_or(0)));
        }
    }

    pub fn to_json(&self) -> Value {
        let entry = |(cause, seconds): (&Cause, &Option<i64>)| match seconds {
            Some(seconds) => json!({"cause": cause, "duration": seconds}),
            None => json!({"cause": cause}),
        };
        self.0.iter().map(entry).collect()
    }
}
