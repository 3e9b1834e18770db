//! Every call to a role's table, made safe. Each answer is checked before the search sees it.

mod filter;
mod plan_rule;

use myrmex_abi::{self as abi, FactorTable, PublisherTable, ValidatorTable};
use myrmex_abi::{Opaque, Sink, Slice, SliceMut, ValueId, Verdict};
use myrmex_plugin_api::boundary::precision::unambiguous;

pub(super) use self::{filter::Filter, plan_rule::PlanRule};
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

impl Role<abi::FleetBoundTable> {
    pub(super) fn least_vehicles(&self) -> usize {
        // SAFETY: the plugin is running, so `this` is valid.
        unsafe { (self.table.least_vehicles)(self.this) as usize }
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
