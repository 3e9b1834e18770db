//! The calls to a rule of the whole plan.

use myrmex_abi::{self as abi, Opaque, PlanPublisherTable, PlanValidatorTable, Sink, SliceMut, Slot, Verdict};
use myrmex_plugin_api::boundary::precision::unambiguous;

use crate::stack::{Event, Role, RouteData, Stack};

/// A rule of the whole plan, with its tally of one plan.
pub(in crate::stack) struct PlanRule<'s> {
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
