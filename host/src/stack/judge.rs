//! Asking the whole-route functions during the search.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use myrmex_abi::{Status, Verdict};

use super::{Evaluation, RouteData, Stack, Values};
use crate::problem::StopId;

/// A validator whose calls take longer than this is worth a look-up.
const SLOW_CALL: Duration = Duration::from_micros(2);
/// The calls that are timed to find that out.
const TIMED_CALLS: u32 = 256;
/// The stops that one validator's remembered routes may hold, before all are forgotten.
const REMEMBERED_STOPS: usize = 1 << 20;

#[derive(Default)]
struct Memo {
    timed: u32,
    slow_calls: u32,
    /// By the route's vehicle, followed by its stops.
    verdicts: HashMap<Box<[StopId]>, Verdict>,
    stops: usize,
}

pub(super) struct Judge<'s> {
    stack: &'s Stack,
    pub values: Values,
    memos: Vec<Memo>,
    key: Vec<StopId>,
}

impl<'s> Judge<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let memo = |slow: bool| {
            if slow { Memo { timed: TIMED_CALLS, slow_calls: TIMED_CALLS, ..Memo::default() } } else { Memo::default() }
        };
        let memos = stack.validators.iter().map(|role| memo(role.table.slow != 0)).collect();
        Self { stack, values: Values::default(), memos, key: Vec::new() }
    }

    #[inline]
    pub fn is_needed(&self) -> bool {
        !self.memos.is_empty()
    }

    /// What the validators say. Those after the one that takes the validator_refusals past `tolerated` are not asked.
    pub fn judge(&mut self, data: &RouteData, tolerated: u32) -> Evaluation {
        let mut evaluation = Evaluation::default();
        let values = self.values.read(self.stack, data);
        for (role, memo) in self.stack.validators.iter().zip(&mut self.memos) {
            let ask = || role.judge(self.stack, data, values);
            let verdict = if memo.timed < TIMED_CALLS {
                let (asked, verdict) = (Instant::now(), ask());
                memo.timed += 1;
                memo.slow_calls += u32::from(asked.elapsed() > SLOW_CALL);
                verdict
            } else if memo.slow_calls > TIMED_CALLS / 2 {
                self.key.clear();
                self.key.push(StopId(data.vehicle.0));
                self.key.extend_from_slice(data.stops());
                memo.recall(&self.key, ask)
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

impl Memo {
    fn recall(&mut self, key: &[StopId], ask: impl FnOnce() -> Verdict) -> Verdict {
        if let Some(&verdict) = self.verdicts.get(key) {
            return verdict;
        }
        self.stops += key.len();
        if self.stops > REMEMBERED_STOPS {
            self.verdicts.clear();
            self.stops = key.len();
        }
        *self.verdicts.entry(key.into()).or_insert(ask())
    }
}
