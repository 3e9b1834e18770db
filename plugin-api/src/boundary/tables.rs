//! The tables of the roles that need no [`Engine`](crate::engine::Engine).

use myrmex_abi::{self as abi, EventSink, Opaque, Sink, Slice, SliceMut, Slot, Text};

use super::{hosted::Hosted, link::Link, narrow, precision};
use crate::{Choice, Factor, Hints, Leg, PerStop, PlanValidator, Published, Publisher, StopId, Validator, Verdict};

/// # Safety
/// The sink must be valid.
pub(super) unsafe fn explain(link: &Link, sink: Sink, judge: impl Fn() -> Verdict) -> abi::Verdict {
    link.guard(abi::Verdict::REFUSED, || {
        let (verdict, reason) = precision::unambiguous(|| {
            let (verdict, reason) = Verdict::explained(&judge);
            (verdict.raw, reason)
        });
        // SAFETY: the caller promises that the sink is valid.
        unsafe { sink.write(&reason) };
        verdict
    })
}

pub(super) const fn validator_table<V: Validator>() -> abi::ValidatorTable {
    unsafe extern "C" fn judge<V: Validator>(this: Opaque, route: &abi::Route) -> abi::Verdict {
        // SAFETY: `this` came with this table, and the route is valid for this call.
        unsafe {
            let (rule, link) = Hosted::<V>::get(this);
            link.guard(abi::Verdict::REFUSED, || rule.judge(&link.route(route)).raw)
        }
    }
    unsafe extern "C" fn explained<V: Validator>(this: Opaque, route: &abi::Route, sink: Sink) -> abi::Verdict {
        // SAFETY: `this` came with this table, and the rest is valid for this call.
        unsafe {
            let (rule, link) = Hosted::<V>::get(this);
            explain(link, sink, || rule.judge(&link.route(route)))
        }
    }
    abi::ValidatorTable { slow: V::SLOW as u32, judge: judge::<V>, explain: explained::<V> }
}

struct Tally<'a, P: PlanValidator> {
    rule: &'a P,
    link: &'a Link,
    /// `None` only if making it panicked.
    tally: Option<P::Tally>,
    /// By slot.
    parts: Vec<Option<P::Part>>,
}

impl<P: PlanValidator> Tally<'_, P> {
    fn verdict(&self) -> Verdict {
        self.tally.as_ref().map_or(Verdict::ALLOWED, |tally| self.rule.judge(tally))
    }
}

pub(super) const fn plan_validator_table<P: PlanValidator>() -> abi::PlanValidatorTable {
    unsafe extern "C" fn open<P: PlanValidator>(this: Opaque) -> Opaque {
        // SAFETY: `this` came with this table, and tallies are closed before the plugin is stopped.
        let (rule, link) = unsafe { Hosted::<P>::get(this) };
        let tally = link.guard(None, || Some(P::Tally::default()));
        Box::into_raw(Box::new(Tally { rule, link, tally, parts: Vec::new() })).cast()
    }
    unsafe extern "C" fn close<P: PlanValidator>(tally: Opaque) {
        // SAFETY: the tally came from `open`, and this is the last call with it.
        let tally = unsafe { Box::from_raw(tally.cast::<Tally<P>>()) };
        tally.link.guard((), || drop(tally));
    }
    unsafe extern "C" fn add<P: PlanValidator>(tally: Opaque, slot: Slot, route: &abi::Route) {
        // SAFETY: the tally came from `open`, and one thread uses it at a time.
        let Tally { rule, link, tally: Some(tally), parts } = (unsafe { &mut *tally.cast::<Tally<P>>() }) else {
            return;
        };
        link.guard((), || {
            if slot.index() >= parts.len() {
                parts.resize_with(slot.index() + 1, || None);
            }
            // SAFETY: the route is valid for this call.
            rule.add(tally, parts[slot.index()].insert(rule.part(&unsafe { link.route(route) })));
        });
    }
    unsafe extern "C" fn remove<P: PlanValidator>(tally: Opaque, slot: Slot) {
        // SAFETY: the tally came from `open`, and one thread uses it at a time.
        let Tally { rule, link, tally: Some(tally), parts } = (unsafe { &mut *tally.cast::<Tally<P>>() }) else {
            return;
        };
        link.guard((), || rule.remove(tally, &parts[slot.index()].take().expect("a route that was added")));
    }
    unsafe extern "C" fn judge<P: PlanValidator>(tally: Opaque) -> abi::Verdict {
        // SAFETY: the tally came from `open`.
        let tally = unsafe { &*tally.cast::<Tally<P>>() };
        tally.link.guard(abi::Verdict::REFUSED, || tally.verdict().raw)
    }
    unsafe extern "C" fn explained<P: PlanValidator>(tally: Opaque, sink: Sink) -> abi::Verdict {
        // SAFETY: the tally came from `open`, and the sink is valid for this call.
        unsafe {
            let tally = &*tally.cast::<Tally<P>>();
            explain(tally.link, sink, || tally.verdict())
        }
    }
    abi::PlanValidatorTable {
        open: open::<P>,
        close: close::<P>,
        add: add::<P>,
        remove: remove::<P>,
        judge: judge::<P>,
        explain: explained::<P>,
    }
}

pub(super) const fn factor_table<F: Factor>() -> abi::FactorTable {
    unsafe extern "C" fn exponent<F: Factor>(this: Opaque) -> f64 {
        // SAFETY: `this` came with this table.
        let (factor, link) = unsafe { Hosted::<F>::get(this) };
        link.guard(0.0, || factor.exponent())
    }
    unsafe extern "C" fn weigh<F: Factor>(this: Opaque, asked: &abi::Choice, factors: SliceMut<f64>) {
        // SAFETY: `this` came with this table, and the rest is valid for this call.
        let ((factor, link), candidates, factors) =
            unsafe { (Hosted::<F>::get(this), asked.candidates.get(), factors.get()) };
        let peek = |stop: StopId, value: Published| {
            assert!(stop.index() < link.problem().stops().len(), "no such stop");
            // SAFETY: the closure cannot leave this call or its thread.
            unsafe { (asked.peek)(asked.host, stop, value.0) }
        };
        // SAFETY: the route is valid for this call.
        let choice = Choice { route: unsafe { link.route(&asked.route) }, peek: &peek };
        link.guard((), || {
            for (&candidate, weight) in candidates.iter().zip(factors) {
                *weight = factor.weigh(&choice, candidate);
            }
        });
    }
    abi::FactorTable { exponent: exponent::<F>, weigh: weigh::<F> }
}

/// A publisher with the names that the host borrows.
pub(super) struct Named<P> {
    pub publisher: P,
    texts: Vec<Text>,
    _names: Vec<String>,
}

impl<P: Publisher> Named<P> {
    pub fn new(publisher: P) -> Self {
        let names = publisher.names();
        Self { publisher, texts: names.iter().map(|name| Text::new(name)).collect(), _names: names }
    }
}

pub(super) const fn publisher_table<P: Publisher>() -> abi::PublisherTable {
    unsafe extern "C" fn names<P: Publisher>(this: Opaque) -> Slice<Text> {
        // SAFETY: `this` came with this table.
        Slice::new(&unsafe { Hosted::<Named<P>>::get(this) }.0.texts)
    }
    unsafe extern "C" fn publish<P: Publisher>(this: Opaque, route: &abi::Route, values: SliceMut<f64>) {
        // SAFETY: `this` came with this table, and the rest is valid for this call.
        unsafe {
            let (named, link) = Hosted::<Named<P>>::get(this);
            link.guard((), || named.publisher.publish(&link.route(route), values.get()));
        }
    }
    unsafe extern "C" fn events<P: Publisher>(this: Opaque, route: &abi::Route, sink: EventSink) {
        // SAFETY: `this` came with this table, and the rest is valid for this call.
        unsafe {
            let (named, link) = Hosted::<Named<P>>::get(this);
            push_events(link.guard(Vec::new(), || named.publisher.events(&link.route(route))), sink);
        }
    }
    abi::PublisherTable { names: names::<P>, publish: publish::<P>, events: events::<P> }
}

/// # Safety
/// The sink must be valid.
pub(super) unsafe fn push_events(events: Vec<crate::Event>, sink: EventSink) {
    for event in events {
        let name = Text::new(&event.name);
        let [index, after] = [event.index, event.after].map(narrow);
        // SAFETY: the caller promises that the sink is valid, and the event outlives the call.
        unsafe { (sink.push)(sink.target, &abi::Event { name, index, after, start: event.start, end: event.end }) };
    }
}

/// Hints with the answers that the host asks for one by one.
pub(super) struct Advice<H> {
    hints: H,
    orders: Vec<PerStop<f64>>,
    ties: Vec<Vec<StopId>>,
}

impl<H: Hints> Advice<H> {
    pub fn new(hints: H) -> Self {
        Self { orders: hints.orders(), ties: hints.ties().into_iter().filter(|tie| !tie.is_empty()).collect(), hints }
    }
}

pub(super) const FLEET_BOUND_TABLE: abi::FleetBoundTable = {
    unsafe extern "C" fn least_vehicles(this: Opaque) -> u32 {
        // SAFETY: `this` came with this table.
        *unsafe { Hosted::<u32>::get(this) }.0
    }
    abi::FleetBoundTable { least_vehicles }
};

pub(super) const fn hints_table<H: Hints>() -> abi::HintsTable {
    unsafe extern "C" fn order<H: Hints>(this: Opaque, index: u32, keys: SliceMut<f64>) -> bool {
        // SAFETY: `this` came with this table, and the keys are valid for this call.
        let ((advice, link), keys) = unsafe { (Hosted::<Advice<H>>::get(this), keys.get()) };
        let Some(order) = advice.orders.get(index as usize) else { return false };
        let given = order.iter().count();
        if given != keys.len() {
            link.fail(&format!("an insertion order needs a key for each of {} stops, but has {given}", keys.len()));
            return false;
        }
        keys.iter_mut().zip(order.iter()).for_each(|(key, value)| *key = *value);
        true
    }
    unsafe extern "C" fn remoteness<H: Hints>(
        this: Opaque,
        stop: StopId,
        others: Slice<StopId>,
        legs: Slice<Leg>,
        remoteness: SliceMut<f64>,
    ) {
        // SAFETY: `this` came with this table, and the rest is valid for this call.
        let ((advice, link), others, legs, remoteness) =
            unsafe { (Hosted::<Advice<H>>::get(this), others.get(), legs.get(), remoteness.get()) };
        link.guard((), || {
            for ((&other, &leg), sum) in others.iter().zip(legs).zip(remoteness) {
                *sum += advice.hints.remoteness(stop, leg, other);
            }
        });
    }
    unsafe extern "C" fn tie<H: Hints>(this: Opaque, index: u32) -> Slice<StopId> {
        // SAFETY: `this` came with this table.
        Slice::new(unsafe { Hosted::<Advice<H>>::get(this) }.0.ties.get(index as usize).map_or(&[], Vec::as_slice))
    }
    abi::HintsTable { order: order::<H>, remoteness: remoteness::<H>, tie: tie::<H> }
}
