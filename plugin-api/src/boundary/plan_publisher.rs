//! `plan-publisher/1` for a [`PlanPublisher`].

use std::cell::RefCell;

use myrmex_abi::{self as abi, EventSink, Opaque, PlanPublisherTable, Sink, SliceMut, Slot};

use super::tables::{Named, explain, push_events};
use super::{filter::borrow_places, hosted::Hosted, link::Link};
use crate::{PlanPlaces, PlanPublisher, Verdict};

pub(super) const fn plan_publisher_table<P: PlanPublisher>() -> PlanPublisherTable {
    let rule = abi::PlanValidatorTable {
        open: open::<P>,
        close: close::<P>,
        add: add::<P>,
        remove: remove::<P>,
        judge: judge::<P>,
        explain: explained::<P>,
    };
    PlanPublisherTable { rule, publish: publish::<P>, events: events::<P>, places: places::<P> }
}

struct Tally<'a, P: PlanPublisher> {
    rule: &'a P,
    link: &'a Link,
    /// `None` only if making it panicked.
    plan: Option<RefCell<P::Plan>>,
}

impl<P: PlanPublisher> Tally<'_, P> {
    /// # Safety
    /// `tally` must come from `open` for this `P`, and be used by one thread at a time.
    unsafe fn get<'a>(tally: Opaque) -> &'a Self {
        // SAFETY: the caller promises that it points to an open tally of this type.
        unsafe { &*tally.cast::<Self>() }
    }

    #[inline]
    fn ask<T>(&self, fallback: T, call: impl FnOnce(&P, &mut P::Plan) -> T) -> T {
        match &self.plan {
            Some(plan) => self.link.guard(fallback, || call(self.rule, &mut plan.borrow_mut())),
            None => fallback,
        }
    }

    fn verdict(&self) -> Verdict {
        self.ask(Verdict::ALLOWED, |rule, plan| rule.judge(plan, self.link.problem()))
    }
}

unsafe extern "C" fn open<P: PlanPublisher>(this: Opaque) -> Opaque {
    // SAFETY: `this` came with this table, and tallies are closed before the plugin is stopped.
    let (Named { publisher: rule, .. }, link) = unsafe { Hosted::<Named<P>>::get(this) };
    let plan = link.guard(None, || Some(RefCell::new(rule.open())));
    Box::into_raw(Box::new(Tally { rule, link, plan })).cast()
}

unsafe extern "C" fn close<P: PlanPublisher>(tally: Opaque) {
    // SAFETY: the tally came from `open`, and this is the last call with it.
    let tally = unsafe { Box::from_raw(tally.cast::<Tally<P>>()) };
    tally.link.guard((), || drop(tally));
}

unsafe extern "C" fn add<P: PlanPublisher>(tally: Opaque, slot: Slot, route: &abi::Route) {
    // SAFETY: the tally came from `open`, and one thread uses it at a time.
    let tally = unsafe { Tally::<P>::get(tally) };
    // SAFETY: the route is valid for this call.
    tally.ask((), |rule, plan| rule.add(plan, slot, &unsafe { tally.link.route(route) }));
}

unsafe extern "C" fn remove<P: PlanPublisher>(tally: Opaque, slot: Slot) {
    // SAFETY: the tally came from `open`, and one thread uses it at a time.
    unsafe { Tally::<P>::get(tally) }.ask((), |rule, plan| rule.remove(plan, slot));
}

unsafe extern "C" fn judge<P: PlanPublisher>(tally: Opaque) -> abi::Verdict {
    // SAFETY: the tally came from `open`, and one thread uses it at a time.
    unsafe { Tally::<P>::get(tally) }.verdict().raw
}

unsafe extern "C" fn explained<P: PlanPublisher>(tally: Opaque, sink: Sink) -> abi::Verdict {
    // SAFETY: the tally came from `open`, and the sink is valid for this call.
    unsafe {
        let tally = Tally::<P>::get(tally);
        explain(tally.link, sink, || tally.verdict())
    }
}

unsafe extern "C" fn publish<P: PlanPublisher>(tally: Opaque, slot: Slot, values: SliceMut<f64>) -> f64 {
    // SAFETY: the tally came from `open`, and the values are lent to this call alone.
    let (tally, values) = unsafe { (Tally::<P>::get(tally), values.get()) };
    tally.ask(0.0, |rule, plan| rule.publish_in(plan, tally.link.problem(), slot, values))
}

unsafe extern "C" fn events<P: PlanPublisher>(tally: Opaque, slot: Slot, sink: EventSink) {
    // SAFETY: the tally came from `open`, and the sink is valid for this call.
    unsafe {
        let tally = Tally::<P>::get(tally);
        push_events(tally.ask(Vec::new(), |rule, plan| rule.events_in(plan, tally.link.problem(), slot)), sink);
    }
}

unsafe extern "C" fn places<P: PlanPublisher>(tally: Opaque, asked: &abi::Places, costs: SliceMut<f64>) {
    // SAFETY: the tally came from `open`, and the costs are lent to this call alone.
    let (tally, costs) = unsafe { (Tally::<P>::get(tally), costs.get()) };
    let slot = Some(asked.slot).filter(|&slot| slot != Slot::NONE);
    // SAFETY: the slices are valid for this call.
    let places = PlanPlaces { slot, places: unsafe { borrow_places(tally.link, asked) } };
    tally.ask((), |rule, plan| rule.price_places(plan, &places, costs));
}
