//! Each route costs 100, publishes how many `routes` the plan has, and starts with a briefing.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        PublisherTable::NAME => {
            Extension::new(&PublisherTable { names, publish: publish_alone, events: no_events }, this)
        }
        PlanPublisherTable::NAME => Extension::new(&TABLE, this),
        _ => Extension::NONE,
    }
}

static TABLE: PlanPublisherTable = PlanPublisherTable {
    rule: PlanValidatorTable { open, close, add, remove, judge, explain },
    publish,
    events,
    places,
};

const ROUTE_COST: f64 = 100.0;

extern "C" fn names(_: Opaque) -> Slice<Text> {
    leaked(vec![Text::new("routes")])
}

unsafe extern "C" fn publish_alone(_: Opaque, _: &Route, values: SliceMut<f64>) {
    values.get().fill(1.0)
}

/// A tally is the number of routes.
extern "C" fn open(_: Opaque) -> Opaque {
    Box::into_raw(Box::new(0.0_f64)).cast()
}

unsafe extern "C" fn close(tally: Opaque) {
    drop(Box::from_raw(tally.cast::<f64>()))
}

unsafe extern "C" fn add(tally: Opaque, _: Slot, _: &Route) {
    *tally.cast::<f64>() += 1.0
}

unsafe extern "C" fn remove(tally: Opaque, _: Slot) {
    *tally.cast::<f64>() -= 1.0
}

unsafe extern "C" fn judge(tally: Opaque) -> Verdict {
    Verdict { cost: ROUTE_COST * *tally.cast::<f64>(), ..Verdict::ALLOWED }
}

unsafe extern "C" fn explain(tally: Opaque, _: Sink) -> Verdict {
    judge(tally)
}

unsafe extern "C" fn publish(tally: Opaque, _: Slot, values: SliceMut<f64>) -> f64 {
    values.get().fill(*tally.cast::<f64>());
    ROUTE_COST
}

unsafe extern "C" fn events(_: Opaque, _: Slot, sink: EventSink) {
    (sink.push)(sink.target, &Event { name: Text::new("briefing"), index: 0, after: 0, start: 2.0, end: 3.0 })
}

unsafe extern "C" fn places(_: Opaque, places: &Places, costs: SliceMut<f64>) {
    if places.slot == Slot::NONE {
        costs.get().iter_mut().for_each(|cost| *cost += ROUTE_COST);
    }
}
