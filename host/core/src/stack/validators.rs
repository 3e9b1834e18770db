//! Asking the validators about whole routes during the search, with a cache for those that are slow.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use myrmex_abi::{Status, Verdict};

use super::{Evaluation, RouteData, Stack, Values};
use crate::problem::StopId;

/// A call that takes longer than this costs more than looking its verdict up.
const SLOW_CALL: Duration = Duration::from_micros(2);
/// A validator's first calls are timed. If most of this many are slow, its verdicts are cached from then on.
const TIMED_CALLS: u32 = 256;
/// A validator's cache is emptied when its routes hold more stops than this, which bounds its memory.
const MOST_CACHED_STOPS: usize = 1 << 20;

/// As the number of refusals to tolerate, this has every validator asked.
pub(super) const ANY_REFUSALS: u32 = u32::MAX;

/// One validator's verdicts, and the timings that decide whether to keep them.
#[derive(Default)]
struct VerdictCache {
    timed_calls: u32,
    slow_calls: u32,
    /// The key is the number of the route's vehicle, followed by its stops.
    verdicts: HashMap<Box<[StopId]>, Verdict>,
    cached_stops: usize,
}

/// The stack's validators, as one thread asks them.
pub(super) struct Validators<'s> {
    stack: &'s Stack,
    pub values: Values,
    /// One for each of the stack's validators.
    caches: Vec<VerdictCache>,
    key: Vec<StopId>,
}

impl<'s> Validators<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let caches = stack.validators.iter().map(|role| VerdictCache::new(role.table.slow != 0)).collect();
        Self { stack, values: Values::default(), caches, key: Vec::new() }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.caches.is_empty()
    }

    /// Whether most of the timed calls of some validator have been slow.
    #[inline]
    pub fn may_be_slow(&self) -> bool {
        self.caches.iter().any(|cache| cache.slow_calls > cache.timed_calls / 2)
    }

    /// Adds up the validators' verdicts. It stops asking once more than `tolerated` of them have refused.
    pub fn evaluate(&mut self, route: &RouteData, tolerated: u32) -> Evaluation {
        let mut evaluation = Evaluation::default();
        let values = self.values.read(self.stack, route);
        for (role, cache) in self.stack.validators.iter().zip(&mut self.caches) {
            let ask = || role.judge(self.stack, route, values);
            let verdict = if cache.timed_calls < TIMED_CALLS {
                cache.time(ask)
            } else if cache.slow_calls > TIMED_CALLS / 2 {
                self.key.clear();
                self.key.push(StopId(route.vehicle.0));
                self.key.extend_from_slice(route.stops());
                cache.get_or_ask(&self.key, ask)
            } else {
                ask()
            };
            evaluation.add_validator(verdict);
            if verdict.status == Status::REFUSED && evaluation.validator_refusals > tolerated {
                break;
            }
        }
        evaluation
    }
}

impl VerdictCache {
    /// A validator that declares itself slow is cached from its first call, without being timed.
    fn new(is_declared_slow: bool) -> Self {
        let calls = if is_declared_slow { TIMED_CALLS } else { 0 };
        Self { timed_calls: calls, slow_calls: calls, ..Self::default() }
    }

    fn time(&mut self, ask: impl FnOnce() -> Verdict) -> Verdict {
        let started = Instant::now();
        let verdict = ask();
        self.timed_calls += 1;
        self.slow_calls += u32::from(started.elapsed() > SLOW_CALL);
        verdict
    }

    fn get_or_ask(&mut self, key: &[StopId], ask: impl FnOnce() -> Verdict) -> Verdict {
        if let Some(&verdict) = self.verdicts.get(key) {
            return verdict;
        }
        self.cached_stops += key.len();
        if self.cached_stops > MOST_CACHED_STOPS {
            self.verdicts.clear();
            self.cached_stops = key.len();
        }
        let verdict = ask();
        self.verdicts.insert(key.into(), verdict);
        verdict
    }
}
