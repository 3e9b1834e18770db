//! At most four stops a route, as a filter and as its relaxed form.

mod common;

use std::sync::Once;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        FilterTable::NAME => Extension::new(&STRICT, this),
        RelaxedFilterTable::NAME => Extension::new(&RELAXED, this),
        _ => Extension::NONE,
    }
}

static STRICT: FilterTable = FilterTable {
    whole: ValidatorTable { slow: 0, judge, explain },
    flags: FilterTable::ORDER_FREE,
    open,
    close,
    update: update::<false>,
    screen,
    places,
    trials: trials::<false>,
};

static RELAXED: RelaxedFilterTable = RelaxedFilterTable {
    strict,
    usual_excess,
    open,
    close,
    update: update::<true>,
    screen: screen_relaxed,
    places: places_relaxed,
    trials: trials::<true>,
};

/// Four stops, the start and the end.
const MOST_ENTRIES: usize = 6;

static WAS_ASKED: Once = Once::new();

/// How many entries each slot's path has.
type Memory = Vec<usize>;

fn verdict<const IS_RELAXED: bool>(entries: usize) -> Verdict {
    let over = entries.saturating_sub(MOST_ENTRIES) as f64;
    Verdict { over, ..if IS_RELAXED || over == 0.0 { Verdict::ALLOWED } else { Verdict::REFUSED } }
}

unsafe extern "C" fn judge(_: Opaque, route: &Route) -> Verdict {
    verdict::<false>(route.path.get().len())
}

unsafe extern "C" fn explain(this: Opaque, route: &Route, reason: Sink) -> Verdict {
    reason.write("has over four stops");
    judge(this, route)
}

extern "C" fn strict(this: Opaque) -> Opaque {
    this
}

extern "C" fn usual_excess(_: Opaque) -> f64 {
    1.0
}

extern "C" fn open(_: Opaque) -> Opaque {
    Box::into_raw(Box::<Memory>::default()).cast()
}

unsafe extern "C" fn close(memory: Opaque) {
    drop(Box::from_raw(memory.cast::<Memory>()))
}

unsafe extern "C" fn update<const IS_RELAXED: bool>(memory: Opaque, change: &Change) -> Verdict {
    let (entries, slot) = (&mut *memory.cast::<Memory>(), change.slot.index());
    entries.resize(entries.len().max(slot + 1), 0);
    entries[slot] = change.route.path.get().len();
    verdict::<IS_RELAXED>(entries[slot])
}

/// Keeps the spans that `price` gives a cost for. It is asked with the slot, and the entries that the path would have.
unsafe fn keep(memory: Opaque, spans: SliceMut<Span>, price: impl Fn(usize, usize) -> Option<f64>) -> usize {
    let (entries, spans, mut kept) = (&*memory.cast::<Memory>(), spans.get(), 0);
    for index in 0..spans.len() {
        let span = spans[index];
        if let Some(cost) = price(span.slot.index(), entries[span.slot.index()] + 1) {
            spans[kept] = Span { cost: span.cost + cost, ..span };
            kept += 1;
        }
    }
    kept
}

unsafe extern "C" fn screen(memory: Opaque, _: StopId, _: Prices, spans: SliceMut<Span>) -> usize {
    keep(memory, spans, |_, entries| (entries <= MOST_ENTRIES).then_some(0.0))
}

unsafe extern "C" fn screen_relaxed(
    memory: Opaque,
    _: StopId,
    prices: Slice<f64>,
    max_penalty: f64,
    spans: SliceMut<Span>,
) -> usize {
    WAS_ASKED.call_once(|| eprintln!("the relaxed form was asked"));
    keep(memory, spans, |slot, entries| {
        let (price, excess) = (prices.get()[slot], verdict::<true>(entries).excess());
        (excess == 0.0 || price <= max_penalty).then_some(price * excess)
    })
}

extern "C" fn places(_: Opaque, _: &Places, _: SliceMut<f64>) {}

extern "C" fn places_relaxed(_: Opaque, _: &Places, _: f64, _: SliceMut<f64>) {}

unsafe extern "C" fn trials<const IS_RELAXED: bool>(_: Opaque, trials: &Trials, verdicts: SliceMut<Verdict>) {
    for (middle, answer) in trials.middles.get().iter().zip(verdicts.get()) {
        *answer = verdict::<IS_RELAXED>((trials.head.len + middle.to - middle.from + trials.tail.len) as usize);
    }
}
