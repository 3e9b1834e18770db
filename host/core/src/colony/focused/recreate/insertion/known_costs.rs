//! What earlier searches have shown about inserting a task on a route.
//!
//! Most ants leave the plan as it was, so a task meets the same routes again and again. A route on which it was too
//! dear before need not be searched again, unless the ant can pay more now.

use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::DEFAULTS;
use crate::colony::focused::working::WorkingPlan;
use crate::problem::TaskId;
use crate::stack::{Slot, Span};

const ENTRIES: usize = DEFAULTS.candidates.known_costs;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Tells the task and the route from others that have the same index.
    check: u32,
    /// No place on the route adds less than this.
    least_cost: f32,
}

/// A route that is being searched.
#[derive(Clone, Copy)]
struct Pending {
    slot: Slot,
    key: u64,
}

/// A hash table in which a new entry takes the place of the old.
pub struct KnownCosts {
    entries: Vec<Entry>,
    pending: Vec<Pending>,
}

impl KnownCosts {
    /// Looking a route up pays only for jobs of several stops, whose search is slow. It is right only where the cost of
    /// a place depends on nothing but its route, and the filters' screen has the last word on a route.
    pub fn if_useful(context: &Context) -> Option<Self> {
        let is_slow = !context.tasks.are_single_stops();
        let is_right = !context.stack.has_plan_rules() && !context.has_stations && !context.has_reloads;
        (is_slow && is_right).then(|| Self { entries: vec![Entry::default(); ENTRIES], pending: Vec::new() })
    }

    /// Drops the spans on which the task is known to add as much as the bound. The ant must not have touched them.
    #[inline]
    pub fn drop_dear(&mut self, plan: &WorkingPlan, task: TaskId, bound: f64, spans: &mut Vec<Span>) {
        let of_task = (u64::from(task.0) + 1).wrapping_mul(0xD6E8_FEB8_6659_FD93) ^ plan.epoch();
        self.pending.resize(spans.len(), Pending { slot: Slot::NONE, key: 0 });
        let mut kept = 0;
        for index in 0..spans.len() {
            let span = spans[index];
            let key = (plan.fingerprint(span.slot) ^ of_task).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let entry = self.entries[index_of(key)];
            // Written either way: a branch here could not be predicted.
            spans[kept] = span;
            self.pending[kept] = Pending { slot: span.slot, key };
            kept += usize::from((entry.check != check_of(key)) | (f64::from(entry.least_cost) < bound));
        }
        spans.truncate(kept);
        self.pending.truncate(kept);
    }

    /// Ends the search of the spans that were kept. It has found nothing under `least_cost` on those that have passed
    /// the filters' screen, which are in the same order.
    #[inline]
    pub fn record(&mut self, screened: &[Span], least_cost: f64) {
        let mut passed = 0;
        for &Pending { slot, key } in &self.pending {
            let has_passed = screened.get(passed).is_some_and(|span| span.slot == slot);
            passed += usize::from(has_passed);
            let least_cost = if has_passed { least_cost as f32 } else { f32::INFINITY };
            self.entries[index_of(key)] = Entry { check: check_of(key), least_cost };
        }
    }
}

#[inline]
fn index_of(key: u64) -> usize {
    (key >> (64 - ENTRIES.ilog2())) as usize
}

#[inline]
fn check_of(key: u64) -> u32 {
    (key >> 12) as u32
}
