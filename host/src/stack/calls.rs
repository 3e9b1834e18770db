//! Every call to a role's table, made safe. Each answer is checked before the search sees it.
//!
//! The calls are sound because a role's plugin lives as long as the stack that they borrow, and
//! because all slices that cross are borrowed for the call.

use myrmex_abi::{self as abi, FactorTable, FilterTable, Opaque, PlanValidatorTable, PublisherTable, ValidatorTable};
use myrmex_abi::{Prices, Sink, Slice, SliceMut, Slot, Span, ValueId, Verdict};

use super::{Role, RouteData, Stack};
use crate::problem::{Leg, StopId};

/// Something timed that a plugin puts between two visits, such as a break.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: String,
    /// Which of the vehicle's events of that name this is, from 0.
    pub index: u32,
    /// The position in the route, its start included, of the visit before it.
    pub after: usize,
    pub start: f64,
    pub end: f64,
}

impl Stack {
    #[inline]
    fn checked(&self, plugin: usize, verdict: Verdict) -> Verdict {
        self.count_refusals(plugin, || usize::from(verdict.status == abi::Status::REFUSED));
        if verdict.cost.is_finite() && verdict.over >= 0.0 { verdict } else { self.odd(plugin, verdict) }
    }

    #[cold]
    fn odd(&self, plugin: usize, verdict: Verdict) -> Verdict {
        self.check_numbers(plugin, &[verdict.cost, verdict.over]);
        if verdict.cost == f64::NEG_INFINITY {
            self.plugins[plugin].fail("answered a cost of minus infinity");
        }
        if verdict.cost.is_finite() { Verdict { over: 0.0, ..verdict } } else { Verdict::REFUSED }
    }

    fn check_numbers(&self, plugin: usize, numbers: &[f64]) {
        if numbers.iter().any(|number| number.is_nan()) {
            self.plugins[plugin].fail("answered NaN");
        }
    }

    /// The keys that the plugins give to order insertions by, each by stop.
    pub(crate) fn orders(&self) -> Vec<Vec<f64>> {
        let mut orders = Vec::new();
        for hints in &self.hints {
            for index in 0.. {
                let mut keys = vec![0.0; self.problem().stops.len()];
                // SAFETY: see the module.
                if !unsafe { (hints.table.order)(hints.this, index, SliceMut::new(&mut keys)) } {
                    break;
                }
                self.check_numbers(hints.plugin, &keys);
                orders.push(keys);
            }
        }
        orders
    }

    /// Adds how much worse than their legs suggest the others are as neighbours of the stop.
    pub(crate) fn add_remoteness(&self, stop: StopId, others: &[StopId], legs: &[Leg], sums: &mut [f64]) {
        for hints in &self.hints {
            // SAFETY: see the module.
            unsafe {
                (hints.table.remoteness)(hints.this, stop, Slice::new(others), Slice::new(legs), SliceMut::new(sums))
            };
            self.check_numbers(hints.plugin, sums);
        }
    }

    /// The sets of stops that the plugins want on one route.
    pub(crate) fn ties(&self) -> Vec<Vec<StopId>> {
        let ties = self.hints.iter().flat_map(|hints| {
            // SAFETY: see the module.
            let tie = |index| unsafe { (hints.table.tie)(hints.this, index).get() };
            (0..).map(tie).take_while(|tie| !tie.is_empty())
        });
        let known = self.problem().depots()..self.problem().stops.len();
        ties.map(|tie| tie.iter().copied().filter(|stop| known.contains(&stop.index())).collect()).collect()
    }
}

impl Role<ValidatorTable> {
    #[inline]
    pub(crate) fn judge(&self, stack: &Stack, data: &RouteData, values: &[f64]) -> Verdict {
        // SAFETY: see the module.
        stack.checked(
            self.plugin,
            stack.timed(self.plugin, || unsafe { (self.table.judge)(self.this, &data.raw(values)) }),
        )
    }

    pub(crate) fn explain(&self, stack: &Stack, data: &RouteData, values: &[f64]) -> (Verdict, String) {
        // SAFETY: see the module.
        let (verdict, reason) =
            Sink::collect(|sink| unsafe { (self.table.explain)(self.this, &data.raw(values), sink) });
        (stack.checked(self.plugin, verdict), reason)
    }
}

impl Role<PublisherTable> {
    pub(super) fn names(&self) -> Vec<String> {
        // SAFETY: see the module.
        unsafe { (self.table.names)(self.this).get().iter().map(|name| name.get().to_owned()).collect() }
    }

    pub(super) fn publish(&self, stack: &Stack, data: &RouteData, values: &[f64], own: &mut [f64]) {
        // SAFETY: see the module.
        stack.timed(self.plugin, || unsafe { (self.table.publish)(self.this, &data.raw(values), SliceMut::new(own)) });
        stack.check_numbers(self.plugin, own);
    }

    pub(super) fn events(&self, data: &RouteData, values: &[f64], events: &mut Vec<Event>) {
        unsafe extern "C" fn push(target: Opaque, event: &abi::Event) {
            let abi::Event { name, index, after, start, end } = *event;
            // SAFETY: `target` is `events`, and the name is valid for this call.
            let (events, name) = unsafe { (&mut *target.cast::<Vec<Event>>(), name.get().to_owned()) };
            events.push(Event { name, index, after: after as usize, start, end });
        }
        let sink = abi::EventSink { target: std::ptr::from_mut(events).cast(), push };
        // SAFETY: see the module.
        unsafe { (self.table.events)(self.this, &data.raw(values), sink) };
    }
}

impl Role<FactorTable> {
    pub(super) fn exponent(&self, stack: &Stack) -> f64 {
        // SAFETY: see the module.
        let exponent = unsafe { (self.table.exponent)(self.this) };
        stack.check_numbers(self.plugin, &[exponent]);
        exponent
    }

    pub(super) fn weigh<P: FnMut(StopId, ValueId) -> f64>(
        &self,
        stack: &Stack,
        (data, values): (&RouteData, &[f64]),
        candidates: &[StopId],
        mut peek: P,
        factors: &mut [f64],
    ) {
        unsafe extern "C" fn call<P: FnMut(StopId, ValueId) -> f64>(host: Opaque, stop: StopId, value: ValueId) -> f64 {
            // SAFETY: `host` is `peek`, and the plugin calls only during `weigh`, on this thread.
            (unsafe { &mut *host.cast::<P>() })(stop, value)
        }
        let (route, candidates) = (data.raw(values), Slice::new(candidates));
        let choice = abi::Choice { route, candidates, host: (&raw mut peek).cast(), peek: call::<P> };
        // SAFETY: see the module.
        stack.timed(self.plugin, || unsafe { (self.table.weigh)(self.this, &choice, SliceMut::new(factors)) });
        stack.check_numbers(self.plugin, factors);
    }
}

/// A filter with its memory of one store's routes.
pub(super) struct Filter<'s> {
    stack: &'s Stack,
    role: Role<FilterTable>,
    memory: Opaque,
}

// SAFETY: the ABI lets a memory move between threads, and every call takes it mutably.
unsafe impl Send for Filter<'_> {}

impl<'s> Filter<'s> {
    pub fn open(stack: &'s Stack, role: Role<FilterTable>) -> Self {
        // SAFETY: see the module.
        Self { stack, role, memory: unsafe { (role.table.open)(role.this) } }
    }

    #[inline]
    pub fn update(&mut self, change: &abi::Change) -> Verdict {
        // SAFETY: see the module.
        self.stack.checked(
            self.role.plugin,
            self.stack.timed(self.role.plugin, || unsafe { (self.role.table.update)(self.memory, change) }),
        )
    }

    #[inline]
    pub fn screen(&mut self, stop: StopId, prices: Prices, spans: &mut Vec<Span>) {
        // SAFETY: see the module.
        let kept = self.stack.timed(self.role.plugin, || unsafe {
            (self.role.table.screen)(self.memory, stop, prices, SliceMut::new(spans))
        });
        self.stack.count_refusals(self.role.plugin, || spans.len().saturating_sub(kept));
        spans.truncate(kept);
    }

    #[inline]
    pub fn places(&mut self, places: &abi::Places, costs: &mut [f64]) {
        let refused = |costs: &[f64]| costs.iter().filter(|cost| cost.is_infinite()).count();
        let before = self.stack.profile.as_ref().map_or(0, |_| refused(costs));
        // SAFETY: see the module.
        self.stack
            .timed(self.role.plugin, || unsafe { (self.role.table.places)(self.memory, places, SliceMut::new(costs)) });
        self.stack.count_refusals(self.role.plugin, || refused(costs).saturating_sub(before));
    }

    #[inline]
    pub fn trials(&mut self, trials: &abi::Trials, verdicts: &mut [Verdict]) {
        verdicts.fill(Verdict::REFUSED);
        // SAFETY: see the module.
        self.stack.timed(self.role.plugin, || unsafe {
            (self.role.table.trials)(self.memory, trials, SliceMut::new(verdicts))
        });
        verdicts.iter_mut().for_each(|verdict| *verdict = self.stack.checked(self.role.plugin, *verdict));
    }
}

impl Drop for Filter<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the last call with the memory.
        unsafe { (self.role.table.close)(self.memory) }
    }
}

/// A rule of the whole plan, with its tally of one plan.
pub(super) struct PlanRule<'s> {
    stack: &'s Stack,
    pub role: Role<PlanValidatorTable>,
    tally: Opaque,
}

// SAFETY: the ABI lets a tally move between threads, and every call takes it mutably.
unsafe impl Send for PlanRule<'_> {}

impl<'s> PlanRule<'s> {
    pub fn open(stack: &'s Stack, role: Role<PlanValidatorTable>) -> Self {
        // SAFETY: see the module.
        Self { stack, role, tally: unsafe { (role.table.open)(role.this) } }
    }

    pub fn add(&mut self, slot: Slot, data: &RouteData, values: &[f64]) {
        // SAFETY: see the module.
        self.stack.timed(self.role.plugin, || unsafe { (self.role.table.add)(self.tally, slot, &data.raw(values)) })
    }

    pub fn remove(&mut self, slot: Slot) {
        // SAFETY: see the module.
        unsafe { (self.role.table.remove)(self.tally, slot) }
    }

    pub fn judge(&mut self) -> Verdict {
        // SAFETY: see the module.
        self.stack.checked(
            self.role.plugin,
            self.stack.timed(self.role.plugin, || unsafe { (self.role.table.judge)(self.tally) }),
        )
    }

    pub fn explain(&mut self) -> (Verdict, String) {
        // SAFETY: see the module.
        let (verdict, reason) = Sink::collect(|sink| unsafe { (self.role.table.explain)(self.tally, sink) });
        (self.stack.checked(self.role.plugin, verdict), reason)
    }
}

impl Drop for PlanRule<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the last call with the tally.
        unsafe { (self.role.table.close)(self.tally) }
    }
}
