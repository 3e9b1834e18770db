//! Every call to a role's table, made safe. Each answer is checked before the search sees it.

use myrmex_abi::{
    self as abi, FactorTable, FilterTable, Opaque, PlanPublisherTable, PlanValidatorTable, PublisherTable,
    ValidatorTable,
};
use myrmex_abi::{Prices, Sink, Slice, SliceMut, Slot, Span, ValueId, Verdict};
use myrmex_plugin_api::boundary::precision::unambiguous;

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
    /// A verdict that the search can do arithmetic with.
    #[inline]
    fn checked(&self, plugin: usize, verdict: Verdict) -> Verdict {
        self.count_refusals(plugin, || usize::from(verdict.status == abi::Status::REFUSED));
        if verdict.cost.is_finite() && verdict.over >= 0.0 { verdict } else { self.repair_verdict(plugin, verdict) }
    }

    /// Fails the plugin for a NaN or a cost of minus infinity. An infinite cost is a refusal, and a negative `over` is
    /// 0.
    #[cold]
    fn repair_verdict(&self, plugin: usize, verdict: Verdict) -> Verdict {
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

    /// The events that `ask` has the plugin put in the sink, once they are checked.
    fn collect_events(&self, plugin: usize, route: &RouteData, ask: impl FnOnce(abi::EventSink)) -> Vec<Event> {
        unsafe extern "C" fn push(target: Opaque, event: &abi::Event) {
            let abi::Event { name, index, after, start, end } = *event;
            // SAFETY: `target` is `events`, and the name is valid for this call.
            let (events, name) = unsafe { (&mut *target.cast::<Vec<Event>>(), name.get().to_owned()) };
            events.push(Event { name, index, after: after as usize, start, end });
        }
        let mut events = Vec::<Event>::new();
        ask(abi::EventSink { target: (&raw mut events).cast(), push });
        let legs = route.path.len() - 1;
        for Event { name, after, start, end, .. } in &events {
            self.check_numbers(plugin, &[*start, *end]);
            if *after >= legs {
                self.fail(plugin, &format!("put the event `{name}` on leg {after}, which does not exist"));
                return Vec::new();
            }
        }
        events
    }

    /// The keys that the plugins give to order insertions by. Each list has one key for each stop.
    pub(crate) fn orders(&self) -> Vec<Vec<f64>> {
        let mut orders = Vec::new();
        for hints in &self.hints {
            for index in 0.. {
                let mut keys = vec![0.0; self.problem().stops.len()];
                // SAFETY: the stack keeps the plugin running, and the keys outlive the call.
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
            // SAFETY: the stack keeps the plugin running, and all three slices outlive the call.
            unsafe {
                (hints.table.remoteness)(hints.this, stop, Slice::new(others), Slice::new(legs), SliceMut::new(sums))
            };
            self.check_numbers(hints.plugin, sums);
        }
    }

    /// The sets of stops that the plugins want on one route. Depots and stations are dropped, since no job has one.
    pub(crate) fn ties(&self) -> Vec<Vec<StopId>> {
        let problem = self.problem();
        let mut ties = Vec::new();
        for hints in &self.hints {
            for index in 0.. {
                // SAFETY: the stack keeps the plugin running, and a tie is valid until the plugin is stopped.
                let tie = unsafe { (hints.table.tie)(hints.this, index).get() };
                if tie.is_empty() {
                    break;
                }
                if let Some(unknown) = tie.iter().find(|stop| stop.index() >= problem.stops.len()) {
                    self.fail(hints.plugin, &format!("tied stop {}, which does not exist", unknown.0));
                    break;
                }
                ties.push(tie.iter().copied().filter(|&stop| !problem.is_waypoint(stop)).collect());
            }
        }
        ties
    }
}

impl Role<ValidatorTable> {
    #[inline]
    pub(crate) fn judge(&self, stack: &Stack, route: &RouteData, values: &[f64]) -> Verdict {
        // SAFETY: the stack keeps the plugin running, and the route and its values outlive the call.
        let verdict = stack.timed(self.plugin, || unsafe { (self.table.judge)(self.this, &route.raw(values)) });
        stack.checked(self.plugin, verdict)
    }

    pub(crate) fn explain(&self, stack: &Stack, route: &RouteData, values: &[f64]) -> (Verdict, String) {
        // SAFETY: the stack keeps the plugin running, and the route, its values and the sink outlive the call.
        let explain = |sink| unsafe { (self.table.explain)(self.this, &route.raw(values), sink) };
        let (verdict, reason) = unambiguous(|| Sink::collect(explain));
        (stack.checked(self.plugin, verdict), reason)
    }
}

impl Role<abi::CostBoundTable> {
    #[inline]
    pub(super) fn least_costs(&self, stack: &Stack, detours: &abi::Detours, costs: &mut [f64]) {
        // SAFETY: the stack keeps the plugin running, and the costs and all that `detours` points to outlive the call.
        stack.timed(self.plugin, || unsafe { (self.table.least_costs)(self.this, detours, SliceMut::new(costs)) });
        stack.check_numbers(self.plugin, costs);
    }
}

impl Role<PublisherTable> {
    pub(super) fn names(&self) -> Vec<String> {
        // SAFETY: the plugin is running, and its names are valid until it is stopped.
        unsafe { (self.table.names)(self.this).get().iter().map(|name| name.get().to_owned()).collect() }
    }

    pub(super) fn publish(&self, stack: &Stack, route: &RouteData, values: &[f64], own: &mut [f64]) {
        // SAFETY: the stack keeps the plugin running, and the route and both slices outlive the call.
        stack.timed(self.plugin, || unsafe { (self.table.publish)(self.this, &route.raw(values), SliceMut::new(own)) });
        stack.check_numbers(self.plugin, own);
    }

    pub(super) fn events(&self, stack: &Stack, route: &RouteData, values: &[f64]) -> Vec<Event> {
        // SAFETY: the stack keeps the plugin running, and the route, its values and the sink outlive the call.
        stack.collect_events(self.plugin, route, |sink| unsafe {
            (self.table.events)(self.this, &route.raw(values), sink)
        })
    }
}

impl Role<FactorTable> {
    pub(super) fn exponent(&self, stack: &Stack) -> f64 {
        // SAFETY: the stack keeps the plugin running, so `this` is valid.
        let exponent = unsafe { (self.table.exponent)(self.this) };
        stack.check_numbers(self.plugin, &[exponent]);
        exponent
    }

    pub(super) fn weigh<P: FnMut(StopId, ValueId) -> f64>(
        &self,
        stack: &Stack,
        route: &RouteData,
        values: &[f64],
        candidates: &[StopId],
        mut peek: P,
        factors: &mut [f64],
    ) {
        unsafe extern "C" fn call<P: FnMut(StopId, ValueId) -> f64>(host: Opaque, stop: StopId, value: ValueId) -> f64 {
            // SAFETY: `host` is `peek`, and the plugin calls only during `weigh`, on this thread.
            (unsafe { &mut *host.cast::<P>() })(stop, value)
        }
        let choice = abi::Choice {
            route: route.raw(values),
            candidates: Slice::new(candidates),
            host: (&raw mut peek).cast(),
            peek: call::<P>,
        };
        // SAFETY: the stack keeps the plugin running, and all that `choice` points to outlives the call.
        stack.timed(self.plugin, || unsafe { (self.table.weigh)(self.this, &choice, SliceMut::new(factors)) });
        stack.check_numbers(self.plugin, factors);
    }
}

/// A filter with its memory of one store's routes.
pub(super) struct Filter<'s> {
    stack: &'s Stack,
    role: Role<FilterTable>,
    memory: Opaque,
    /// A copy of the spans that `screen` was given, to check its answer against. A linked filter needs none: its
    /// spans are written by the plugin API, which can only narrow them.
    offered: Option<Vec<Span>>,
    relaxed: Option<Relaxation>,
}

/// What a filter has only in its relaxed form.
struct Relaxation {
    table: abi::RelaxedFilterTable,
    /// Its index in [`Stack::relaxed`].
    rule: usize,
    /// By slot: what a unit of the route's excess costs.
    prices: Vec<f64>,
}

// SAFETY: the ABI lets a memory move between threads, and every call takes it mutably.
unsafe impl Send for Filter<'_> {}

impl<'s> Filter<'s> {
    pub fn open(stack: &'s Stack, role: Role<FilterTable>) -> Self {
        let offered = (!stack.plugins[role.plugin].is_linked).then(Vec::new);
        // SAFETY: the filter borrows the stack, so the plugin runs until the memory is closed.
        Self { stack, role, offered, relaxed: None, memory: unsafe { (role.table.open)(role.this) } }
    }

    /// It must be given a price for each slot before it is asked about that slot.
    pub fn open_relaxed(stack: &'s Stack, rule: usize) -> Self {
        let Role { table, this, plugin } = stack.relaxed[rule].role;
        let mut filter = Self::open(stack, Role { table: table.filter, this, plugin });
        filter.relaxed = Some(Relaxation { table, rule, prices: Vec::new() });
        filter
    }

    /// Its index in [`Stack::relaxed`], if it is in its relaxed form.
    #[inline]
    pub fn relaxed_rule(&self) -> Option<usize> {
        self.relaxed.as_ref().map(|relaxed| relaxed.rule)
    }

    #[inline]
    pub fn set_price(&mut self, slot: Slot, price: f64) {
        if let Some(Relaxation { prices, .. }) = &mut self.relaxed {
            if prices.len() <= slot.index() {
                prices.resize(slot.index() + 1, price);
            }
            prices[slot.index()] = price;
        }
    }

    #[inline]
    pub fn update(&mut self, change: &abi::Change) -> Verdict {
        // SAFETY: the memory is open and borrowed mutably, and the change's route outlives the call.
        let update = || unsafe { (self.role.table.update)(self.memory, change) };
        self.stack.checked(self.role.plugin, self.stack.timed(self.role.plugin, update))
    }

    #[inline]
    pub fn screen(&mut self, stop: StopId, prices: Prices, max_penalty: f64, spans: &mut Vec<Span>) {
        if let Some(offered) = &mut self.offered {
            offered.clone_from(spans);
        }
        // SAFETY: the memory is open and borrowed mutably, and the spans outlive the call.
        let kept = self.stack.timed(self.role.plugin, || unsafe {
            match &self.relaxed {
                Some(Relaxation { table, prices, .. }) => {
                    (table.screen)(self.memory, stop, Slice::new(prices), max_penalty, SliceMut::new(spans))
                }
                None => (self.role.table.screen)(self.memory, stop, prices, SliceMut::new(spans)),
            }
        });
        self.stack.count_refusals(self.role.plugin, || spans.len().saturating_sub(kept));
        spans.truncate(kept);
        if self.offered.as_ref().is_some_and(|offered| kept > offered.len() || !is_narrowing(offered, spans)) {
            self.stack.fail(self.role.plugin, "kept a route or a place that it was not asked about");
            spans.clear();
        }
    }

    #[inline]
    pub fn places(&mut self, places: &abi::Places, costs: &mut [f64]) {
        let refused = |costs: &[f64]| costs.iter().filter(|cost| cost.is_infinite()).count();
        let before = self.stack.profile.as_ref().map_or(0, |_| refused(costs));
        // SAFETY: the memory is open and borrowed mutably, and all the slices outlive the call.
        self.stack.timed(self.role.plugin, || unsafe {
            match &self.relaxed {
                Some(Relaxation { table, prices, .. }) => {
                    (table.places)(self.memory, places, prices[places.slot.index()], SliceMut::new(costs))
                }
                None => (self.role.table.places)(self.memory, places, SliceMut::new(costs)),
            }
        });
        self.stack.count_refusals(self.role.plugin, || refused(costs).saturating_sub(before));
    }

    #[inline]
    pub fn trials(&mut self, trials: &abi::Trials, verdicts: &mut [Verdict]) {
        verdicts.fill(Verdict::REFUSED);
        // SAFETY: the memory is open and borrowed mutably, and all the slices outlive the call.
        self.stack.timed(self.role.plugin, || unsafe {
            (self.role.table.trials)(self.memory, trials, SliceMut::new(verdicts))
        });
        verdicts.iter_mut().for_each(|verdict| *verdict = self.stack.checked(self.role.plugin, *verdict));
        if let Some(relaxed) = &self.relaxed {
            let price = relaxed.prices[trials.head.slot.index()];
            verdicts.iter_mut().for_each(|verdict| verdict.cost += price * excess(*verdict));
        }
    }
}

/// How far a route exceeds the limit, by the verdict of a relaxed filter.
#[inline]
pub(super) fn excess(verdict: Verdict) -> f64 {
    if verdict.status == abi::Status::ALLOWED { verdict.over } else { 0.0 }
}

/// Whether each kept span lies within one of those offered, in their order.
fn is_narrowing(offered: &[Span], kept: &[Span]) -> bool {
    let contains = |outer: &Span, inner: &Span| {
        outer.slot == inner.slot && outer.from <= inner.from && inner.from <= inner.to && inner.to <= outer.to
    };
    let mut matched = 0;
    for outer in offered {
        matched += usize::from(kept.get(matched).is_some_and(|inner| contains(outer, inner)));
    }
    matched == kept.len()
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
    /// The rest of its table, if the rule is that of a plan's publisher.
    publisher: Option<PlanPublisherTable>,
    tally: Opaque,
}

// SAFETY: the ABI lets a tally move between threads, and every call takes it mutably.
unsafe impl Send for PlanRule<'_> {}

impl<'s> PlanRule<'s> {
    pub fn open(stack: &'s Stack, role: Role<PlanValidatorTable>) -> Self {
        // SAFETY: the rule borrows the stack, so the plugin runs until the tally is closed.
        Self { stack, role, publisher: None, tally: unsafe { (role.table.open)(role.this) } }
    }

    pub fn of_publisher(stack: &'s Stack, Role { table, this, plugin }: Role<PlanPublisherTable>) -> Self {
        let mut rule = Self::open(stack, Role { table: table.rule, this, plugin });
        rule.publisher = Some(table);
        rule
    }

    /// Returns the route's share of the rule's cost.
    pub fn publish(&mut self, slot: Slot, values: &mut [f64]) -> f64 {
        let Some(table) = &self.publisher else { return 0.0 };
        // SAFETY: the tally is open and borrowed mutably, and the values outlive the call.
        let cost =
            self.stack.timed(self.role.plugin, || unsafe { (table.publish)(self.tally, slot, SliceMut::new(values)) });
        self.stack.check_numbers(self.role.plugin, values);
        self.stack.check_numbers(self.role.plugin, &[cost]);
        cost
    }

    pub fn events(&mut self, slot: Slot, route: &RouteData) -> Vec<Event> {
        let Some(table) = &self.publisher else { return Vec::new() };
        // SAFETY: the tally is open and borrowed mutably, and the sink outlives the call.
        self.stack.collect_events(self.role.plugin, route, |sink| unsafe { (table.events)(self.tally, slot, sink) })
    }

    pub fn places(&mut self, places: &abi::Places, costs: &mut [f64]) {
        let Some(table) = &self.publisher else { return };
        // SAFETY: the tally is open and borrowed mutably, and all the slices outlive the call.
        self.stack.timed(self.role.plugin, || unsafe { (table.places)(self.tally, places, SliceMut::new(costs)) });
        self.stack.check_numbers(self.role.plugin, costs);
    }

    pub fn add(&mut self, slot: Slot, route: &RouteData, values: &[f64]) {
        // SAFETY: the tally is open and borrowed mutably, and the route outlives the call.
        self.stack.timed(self.role.plugin, || unsafe { (self.role.table.add)(self.tally, slot, &route.raw(values)) })
    }

    pub fn remove(&mut self, slot: Slot) {
        // SAFETY: the tally is open and borrowed mutably.
        unsafe { (self.role.table.remove)(self.tally, slot) }
    }

    pub fn judge(&mut self) -> Verdict {
        // SAFETY: the tally is open and borrowed mutably.
        let verdict = self.stack.timed(self.role.plugin, || unsafe { (self.role.table.judge)(self.tally) });
        self.stack.checked(self.role.plugin, verdict)
    }

    pub fn explain(&mut self) -> (Verdict, String) {
        // SAFETY: the tally is open and borrowed mutably, and the sink outlives the call.
        let explain = |sink| unsafe { (self.role.table.explain)(self.tally, sink) };
        let (verdict, reason) = unambiguous(|| Sink::collect(explain));
        (self.stack.checked(self.role.plugin, verdict), reason)
    }
}

impl Drop for PlanRule<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the last call with the tally.
        unsafe { (self.role.table.close)(self.tally) }
    }
}
