//! `filter/1` for an [`Engine`].

use myrmex_abi::{self as abi, FilterTable, Opaque, Prices, SliceMut, Slot, Span, StopId};

use super::{hosted::Hosted, link::Link, tables::validator_table};
use crate::engine::{Change, Engine, Part, Places};
use crate::{Route, Validator, Verdict};

pub(super) const fn filter_table<E: Engine>(flags: u32) -> FilterTable {
    FilterTable {
        whole: validator_table::<Whole<E>>(),
        flags,
        open: open::<E>,
        close: close::<E>,
        update: update::<E>,
        screen: screen::<E>,
        places: places::<E>,
        trials: trials::<E>,
    }
}

/// An engine's whole-route function.
#[repr(transparent)]
struct Whole<E>(E);

impl<E: Engine> Validator for Whole<E> {
    fn judge(&self, route: &Route) -> Verdict {
        self.0.judge(route)
    }
}

pub(super) struct Memory<'a, E: Engine> {
    pub engine: &'a E,
    pub link: &'a Link,
    /// By slot.
    pub known: Vec<E::Known>,
}

impl<'a, E: Engine> Memory<'a, E> {
    /// An empty memory, which [`close`] frees.
    pub fn open(engine: &'a E, link: &'a Link) -> Opaque {
        Box::into_raw(Box::new(Self { engine, link, known: Vec::new() })).cast()
    }
}

unsafe extern "C" fn open<E: Engine>(this: Opaque) -> Opaque {
    // SAFETY: `this` came with this table, and memories are closed before the plugin is stopped.
    let (engine, link) = unsafe { Hosted::<E>::get(this) };
    Memory::open(engine, link)
}

pub(super) unsafe extern "C" fn close<E: Engine>(memory: Opaque) {
    // SAFETY: the memory came from `open`, and this is the last call with it.
    let memory = unsafe { Box::from_raw(memory.cast::<Memory<E>>()) };
    memory.link.guard((), || drop(memory));
}

pub(super) unsafe extern "C" fn update<E: Engine>(memory: Opaque, change: &abi::Change) -> abi::Verdict {
    // SAFETY: the memory came from `open`, and one thread uses it at a time.
    let Memory { engine, link, known } = unsafe { &mut *memory.cast::<Memory<E>>() };
    // SAFETY: the route is valid for this call.
    let route = unsafe { link.route(&change.route) };
    link.guard(abi::Verdict::REFUSED, || {
        let (slot, source) = (change.slot, change.source);
        if slot.index() >= known.len() {
            known.resize_with(slot.index() + 1, Default::default);
        }
        let (target, source) = if source == slot || source == Slot::NONE {
            (&mut known[slot.index()], None)
        } else {
            let [target, source] = known.get_disjoint_mut([slot.index(), source.index()]).expect("a known source");
            (target, Some(&*source))
        };
        engine.update(target, source, &Change { head: change.head as usize, tail: change.tail as usize, route }).raw
    })
}

unsafe extern "C" fn screen<E: Engine>(memory: Opaque, stop: StopId, prices: Prices, spans: SliceMut<Span>) -> usize {
    // SAFETY: the memory came from `open`, and the spans are valid for this call.
    let (Memory { engine, link, known }, spans) = unsafe { (&*memory.cast::<Memory<E>>(), spans.get()) };
    let screen = move |engine: &E, known: &E::Known, span: &mut Span| engine.screen(known, stop, prices, span);
    link.guard(0, || keep_screened(*engine, known, spans, screen))
}

/// A function of its own, so that the compiler knows that writing spans changes nothing else.
#[inline(never)]
pub(super) fn keep_screened<E: Engine>(
    engine: &E,
    known: &[E::Known],
    spans: &mut [Span],
    screen: impl Fn(&E, &E::Known, &mut Span) -> bool,
) -> usize {
    let mut kept = 0;
    for index in 0..spans.len() {
        let mut span = spans[index];
        let keep = screen(engine, &known[span.slot.index()], &mut span);
        // Written either way: a branch here could not be predicted.
        spans[kept] = span;
        kept += usize::from(keep);
    }
    kept
}

unsafe extern "C" fn places<E: Engine>(memory: Opaque, asked: &abi::Places, costs: SliceMut<f64>) {
    // SAFETY: the memory came from `open`, and the costs are valid for this call.
    let (Memory { engine, link, known }, costs) = unsafe { (&*memory.cast::<Memory<E>>(), costs.get()) };
    // SAFETY: the slices are valid for this call.
    let places = unsafe { borrow_places(link, asked) };
    link.guard((), || engine.places(&known[asked.slot.index()], &places, costs));
}

/// # Safety
/// All that `asked` points to must be valid for `'a`.
#[inline(always)]
pub(super) unsafe fn borrow_places<'a>(link: &'a Link, asked: &abi::Places) -> Places<'a> {
    // SAFETY: the caller promises that the slices are valid for `'a`.
    unsafe {
        Places {
            stop: asked.stop,
            from: asked.from as usize,
            only_best: asked.only_best != 0,
            bound: asked.bound,
            prices: asked.prices,
            route: link.route(&asked.route),
            legs_in: [asked.distances_in.get(), asked.durations_in.get()],
            legs_out: [asked.distances_out.get(), asked.durations_out.get()],
        }
    }
}

pub(super) unsafe extern "C" fn trials<E: Engine>(
    memory: Opaque,
    trials: &abi::Trials,
    verdicts: SliceMut<abi::Verdict>,
) {
    // SAFETY: the memory came from `open`.
    let Memory { engine, link, known } = unsafe { &*memory.cast::<Memory<E>>() };
    // SAFETY: the slices are valid for this call.
    let (middles, steps, verdicts) = unsafe { (trials.middles.get(), trials.steps.get(), verdicts.get()) };
    link.guard((), || {
        let part = |part: &abi::Part| {
            // SAFETY: the route is valid for this call.
            let route = unsafe { link.route(&part.route) };
            Part { slot: part.slot, known: &known[part.slot.index()], len: part.len as usize, route }
        };
        let (head, tail) = (part(&trials.head), part(&trials.tail));
        for (middle, verdict) in middles.iter().zip(verdicts) {
            *verdict = engine.trial(&head, &steps[middle.from as usize..middle.to as usize], middle.exit, &tail).raw;
        }
    });
}
