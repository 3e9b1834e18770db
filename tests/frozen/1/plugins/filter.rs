//! At most 30 of `demand` a route.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": ["filter"]}"#;

static TABLE: FilterTable = FilterTable {
    whole: ValidatorTable { slow: 0, judge, explain },
    flags: 0,
    open,
    close,
    update,
    screen,
    places,
    trials,
};

/// The host, and each slot's load.
type Memory = (Opaque, Vec<f64>);

unsafe fn load<'a>(this: Opaque, stops: impl IntoIterator<Item = &'a StopId>) -> f64 {
    let attributes = common::problem(this).attributes.get();
    let demand = attributes.iter().find(|it| it.name.get() == "demand" && it.scope == Scope::STOP).unwrap();
    let (numbers, ends) = (demand.numbers.get(), demand.number_ends.get());
    let row = |row: usize| &numbers[row.checked_sub(1).map_or(0, |before| ends[before]) as usize..ends[row] as usize];
    stops.into_iter().flat_map(|stop| row(stop.index())).sum()
}

fn verdict(load: f64) -> Verdict {
    if load <= 30.0 {
        Verdict::ALLOWED
    } else {
        Verdict { over: load - 30.0, ..Verdict::REFUSED }
    }
}

unsafe extern "C" fn judge(this: Opaque, route: &Route) -> Verdict {
    verdict(load(this, route.path.get()))
}

unsafe extern "C" fn explain(this: Opaque, route: &Route, reason: Sink) -> Verdict {
    reason.write("carries over 30");
    judge(this, route)
}

extern "C" fn open(this: Opaque) -> Opaque {
    Box::into_raw(Box::<Memory>::new((this, Vec::new()))).cast()
}

unsafe extern "C" fn close(memory: Opaque) {
    drop(Box::from_raw(memory.cast::<Memory>()))
}

unsafe extern "C" fn update(memory: Opaque, change: &Change) -> Verdict {
    let (this, loads) = &mut *memory.cast::<Memory>();
    loads.resize(loads.len().max(change.slot.index() + 1), 0.0);
    loads[change.slot.index()] = load(*this, change.route.path.get());
    verdict(loads[change.slot.index()])
}

unsafe extern "C" fn screen(_: Opaque, _: StopId, _: Prices, spans: SliceMut<Span>) -> usize {
    spans.get().len()
}

unsafe extern "C" fn places(memory: Opaque, places: &Places, costs: SliceMut<f64>) {
    let (this, loads) = &*memory.cast::<Memory>();
    let price = places.prices.of(verdict(loads[places.slot.index()] + load(*this, [&places.stop])));
    costs.get().iter_mut().for_each(|cost| *cost += price);
}

unsafe extern "C" fn trials(memory: Opaque, trials: &Trials, verdicts: SliceMut<Verdict>) {
    let head = trials.head.route.path.get().iter().take(trials.head.len as usize);
    let ends = head.chain(trials.tail.route.path.get().iter().rev().take(trials.tail.len as usize));
    for (middle, answer) in trials.middles.get().iter().zip(verdicts.get()) {
        let steps = &trials.steps.get()[middle.from as usize..middle.to as usize];
        *answer = verdict(load((*memory.cast::<Memory>()).0, ends.clone().chain(steps.iter().map(|step| &step.stop))));
    }
}
