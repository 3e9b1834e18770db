//! The calls to a filter, in its strict form or its relaxed one.

use myrmex_abi::{self as abi, FilterTable, Opaque, Prices, RelaxedFilterTable, Slice, SliceMut, Slot, Span, Verdict};

use crate::problem::StopId;
use crate::stack::{Role, Stack};

/// A filter with its memory of one store's routes.
pub(in crate::stack) struct Filter<'s> {
    stack: &'s Stack,
    plugin: usize,
    memory: Opaque,
    // These three are the same in both tables, so calling them takes no look at the form.
    close: unsafe extern "C" fn(Opaque),
    update: unsafe extern "C" fn(Opaque, &abi::Change) -> Verdict,
    trials: unsafe extern "C" fn(Opaque, &abi::Trials, SliceMut<Verdict>),
    form: Form,
    /// A copy of the spans that `screen` was given, to check its answer against. A linked filter needs none: its
    /// spans are written by the plugin API, which can only narrow them.
    offered: Option<Vec<Span>>,
}

enum Form {
    Strict(FilterTable),
    Relaxed {
        table: RelaxedFilterTable,
        /// Its index in [`Stack::relaxed`].
        rule: usize,
        /// By slot: what a unit of the route's excess costs. The store has the same prices route by route, but `screen`
        /// needs one rule's side by side, and gathering them for each call would slow every insertion.
        prices: Vec<f64>,
    },
}

// SAFETY: the ABI lets a memory move between threads, and every call takes it mutably.
unsafe impl Send for Filter<'_> {}

impl<'s> Filter<'s> {
    pub fn open(stack: &'s Stack, Role { table, this, plugin }: Role<FilterTable>) -> Self {
        // SAFETY: the filter borrows the stack, so the plugin runs until the memory is closed.
        Self::new(stack, plugin, unsafe { (table.open)(this) }, Form::Strict(table))
    }

    /// It must be given a price for each slot before it is asked about that slot.
    pub fn open_relaxed(stack: &'s Stack, rule: usize) -> Self {
        let Role { table, this, plugin } = stack.relaxed[rule].role;
        // SAFETY: the filter borrows the stack, so the plugin runs until the memory is closed.
        Self::new(stack, plugin, unsafe { (table.open)(this) }, Form::Relaxed { table, rule, prices: Vec::new() })
    }

    fn new(stack: &'s Stack, plugin: usize, memory: Opaque, form: Form) -> Self {
        let (Form::Strict(FilterTable { close, update, trials, .. })
        | Form::Relaxed { table: RelaxedFilterTable { close, update, trials, .. }, .. }) = form;
        let offered = (!stack.plugins[plugin].is_linked).then(Vec::new);
        Self { stack, plugin, memory, close, update, trials, form, offered }
    }

    /// Its index in [`Stack::relaxed`], if it is in its relaxed form.
    #[inline]
    pub fn relaxed_rule(&self) -> Option<usize> {
        if let Form::Relaxed { rule, .. } = self.form { Some(rule) } else { None }
    }

    #[inline]
    pub fn set_price(&mut self, slot: Slot, price: f64) {
        if let Form::Relaxed { prices, .. } = &mut self.form {
            if prices.len() <= slot.index() {
                prices.resize(slot.index() + 1, price);
            }
            prices[slot.index()] = price;
        }
    }

    #[inline]
    pub fn update(&mut self, change: &abi::Change) -> Verdict {
        // SAFETY: the memory is open and borrowed mutably, and the change's route outlives the call.
        let update = || unsafe { (self.update)(self.memory, change) };
        self.stack.checked(self.plugin, self.stack.timed(self.plugin, update))
    }

    #[inline]
    pub fn screen(&mut self, stop: StopId, prices: Prices, max_penalty: f64, spans: &mut Vec<Span>) {
        if let Some(offered) = &mut self.offered {
            offered.clone_from(spans);
        }
        // SAFETY: the memory is open and borrowed mutably, and the spans outlive the call.
        let kept = self.stack.timed(self.plugin, || unsafe {
            match &self.form {
                Form::Relaxed { table, prices, .. } => {
                    (table.screen)(self.memory, stop, Slice::new(prices), max_penalty, SliceMut::new(spans))
                }
                Form::Strict(table) => (table.screen)(self.memory, stop, prices, SliceMut::new(spans)),
            }
        });
        self.stack.count_refusals(self.plugin, || spans.len().saturating_sub(kept));
        spans.truncate(kept);
        if self.offered.as_ref().is_some_and(|offered| kept > offered.len() || !is_narrowing(offered, spans)) {
            self.stack.fail(self.plugin, "kept a route or a place that it was not asked about");
            spans.clear();
        }
    }

    #[inline]
    pub fn places(&mut self, places: &abi::Places, costs: &mut [f64]) {
        let refused = |costs: &[f64]| costs.iter().filter(|cost| cost.is_infinite()).count();
        let before = self.stack.profile.as_ref().map_or(0, |_| refused(costs));
        // SAFETY: the memory is open and borrowed mutably, and all the slices outlive the call.
        self.stack.timed(self.plugin, || unsafe {
            match &self.form {
                Form::Relaxed { table, prices, .. } => {
                    (table.places)(self.memory, places, prices[places.slot.index()], SliceMut::new(costs))
                }
                Form::Strict(table) => (table.places)(self.memory, places, SliceMut::new(costs)),
            }
        });
        self.stack.count_refusals(self.plugin, || refused(costs).saturating_sub(before));
    }

    #[inline]
    pub fn trials(&mut self, trials: &abi::Trials, verdicts: &mut [Verdict]) {
        verdicts.fill(Verdict::REFUSED);
        // SAFETY: the memory is open and borrowed mutably, and all the slices outlive the call.
        self.stack.timed(self.plugin, || unsafe { (self.trials)(self.memory, trials, SliceMut::new(verdicts)) });
        verdicts.iter_mut().for_each(|verdict| *verdict = self.stack.checked(self.plugin, *verdict));
        if let Form::Relaxed { prices, .. } = &self.form {
            let price = prices[trials.head.slot.index()];
            verdicts.iter_mut().for_each(|verdict| verdict.cost += price * verdict.excess());
        }
    }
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
        unsafe { (self.close)(self.memory) }
    }
}
