//! A safe call for each function of a role's table.

use std::rc::Rc;

use myrmex_abi::{self as abi, FactorTable, FilterTable, HintsTable, PlanValidatorTable, PublisherTable};
use myrmex_abi::{
    Opaque, Prices, RelaxedFilterTable, Sink, Slice, SliceMut, Slot, Span, ValidatorTable, ValueId, Verdict,
};

use super::Session;
use crate::Event;
use crate::{Leg, Problem, StopId, VehicleId};

/// No refusal is tolerated, and an incomplete route costs what it says.
pub(in crate::testing) const PRICES: Prices = Prices { incomplete: 0.0 };

/// A route with all that is lent to a plugin about it.
#[derive(Clone)]
pub(in crate::testing) struct Path {
    pub vehicle: VehicleId,
    /// With the start and the end.
    pub entries: Vec<StopId>,
    distances: Vec<f64>,
    durations: Vec<f64>,
    pub values: Vec<f64>,
}

impl Path {
    pub fn new(problem: &Problem, vehicle: VehicleId, stops: &[StopId]) -> Self {
        let ends = problem.vehicle(vehicle);
        let entries = [&[ends.start], stops, &[ends.end]].concat();
        let legs = entries.windows(2).map(|pair| problem.leg(vehicle, pair[0], pair[1]));
        let (distances, durations) = legs.map(|leg| (leg.distance, leg.duration)).unzip();
        Self { vehicle, entries, distances, durations, values: Vec::new() }
    }

    pub fn stops(&self) -> &[StopId] {
        &self.entries[1..self.entries.len() - 1]
    }

    pub fn leg(&self, index: usize) -> Leg {
        Leg { distance: self.distances[index], duration: self.durations[index] }
    }

    pub(super) fn raw(&self) -> abi::Route {
        abi::Route { values: Slice::new(&self.values), ..self.bare() }
    }

    /// The question about `longer`, which is this route with one more stop in that place. It points into both.
    pub(super) fn place(&self, slot: Slot, place: usize, longer: &Path, bound: f64) -> abi::Places {
        abi::Places {
            slot,
            stop: longer.entries[place + 1],
            from: place as u32,
            only_best: 0,
            bound,
            prices: PRICES,
            route: self.bare(),
            distances_in: Slice::new(&longer.distances[place..=place]),
            durations_in: Slice::new(&longer.durations[place..=place]),
            distances_out: Slice::new(&longer.distances[place + 1..=place + 1]),
            durations_out: Slice::new(&longer.durations[place + 1..=place + 1]),
        }
    }

    /// As a filter sees it.
    pub(super) fn bare(&self) -> abi::Route {
        let (distances, durations) = (Slice::new(&self.distances), Slice::new(&self.durations));
        let (vehicle, path) = (self.vehicle, Slice::new(&self.entries));
        abi::Route { vehicle, path, distances, durations, values: Slice::new(&[]) }
    }
}

/// A table of a running plugin.
pub(in crate::testing) struct Role<T> {
    pub(super) table: T,
    pub(super) this: Opaque,
    pub(super) session: Rc<Session>,
}

impl<T> Role<T> {
    /// # Safety
    /// `table` and `this` must come from a plugin of the session.
    pub(super) unsafe fn new(table: T, this: Opaque, session: Rc<Session>) -> Self {
        Self { table, this, session }
    }
}

impl Role<ValidatorTable> {
    pub fn judge(&self, path: &Path) -> Verdict {
        // SAFETY: the plugin is running, and the route outlives the call.
        unsafe { (self.table.judge)(self.this, &path.raw()) }
    }

    pub fn explain(&self, path: &Path) -> (Verdict, String) {
        // SAFETY: the plugin is running, and the rest outlives the call.
        Sink::collect(|sink| unsafe { (self.table.explain)(self.this, &path.raw(), sink) })
    }
}

impl Role<abi::CostBoundTable> {
    pub fn is_bound_of(&self, validator: &Role<ValidatorTable>) -> bool {
        self.this == validator.this
    }

    /// The bound for `longer`, which is the known route with the stops of `alone` in those places.
    pub fn least_cost(&self, known: &Path, alone: &Path, places: &[u32], longer: &Path) -> f64 {
        let more = |longer: &[f64], known: &[f64]| longer.iter().sum::<f64>() - known.iter().sum::<f64>();
        let distance = more(&longer.distances, &known.distances);
        let added = [Leg { distance, duration: more(&longer.durations, &known.durations) }];
        let detours = abi::Detours {
            route: known.raw(),
            alone: alone.raw(),
            places: Slice::new(places),
            added: Slice::new(&added),
        };
        let mut cost = [0.0];
        // SAFETY: the session keeps the plugin running, and the routes and the slices outlive the call.
        unsafe { (self.table.least_costs)(self.this, &detours, SliceMut::new(&mut cost)) };
        cost[0]
    }
}

impl Role<FilterTable> {
    pub fn is_bounding(&self) -> bool {
        self.table.flags & FilterTable::BOUNDING != 0
    }

    pub fn is_advisory(&self) -> bool {
        self.table.flags & FilterTable::ADVISORY != 0
    }

    pub fn whole(&self) -> Role<ValidatorTable> {
        Role { table: self.table.whole, this: self.this, session: self.session.clone() }
    }

    pub fn open(&self) -> Memory<'_, FilterTable> {
        let FilterTable { open, close, update, trials, .. } = self.table;
        // SAFETY: the plugin is running.
        Memory { table: &self.table, close, update, trials, memory: unsafe { open(self.this) } }
    }
}

impl Role<RelaxedFilterTable> {
    pub fn stands_for(&self, filter: &Role<FilterTable>) -> bool {
        // SAFETY: the plugin is running.
        unsafe { (self.table.strict)(self.this) == filter.this }
    }

    pub fn open(&self) -> Memory<'_, RelaxedFilterTable> {
        let RelaxedFilterTable { open, close, update, trials, .. } = self.table;
        // SAFETY: the plugin is running.
        Memory { table: &self.table, close, update, trials, memory: unsafe { open(self.this) } }
    }
}

/// The memory of a filter or of a relaxed one, with the functions that are the same in both tables.
pub(in crate::testing) struct Memory<'a, T> {
    table: &'a T,
    close: unsafe extern "C" fn(Opaque),
    update: unsafe extern "C" fn(Opaque, &abi::Change) -> Verdict,
    trials: unsafe extern "C" fn(Opaque, &abi::Trials, SliceMut<Verdict>),
    memory: Opaque,
}

impl<T> Memory<'_, T> {
    /// `shared` is the source, and the lengths of the head and the tail that the route has in common with it.
    pub fn update(&mut self, slot: Slot, path: &Path, shared: Option<(Slot, [usize; 2])>) -> Verdict {
        let (source, [head, tail]) = shared.unwrap_or((Slot::NONE, [0, 0]));
        let change = abi::Change { slot, source, head: head as u32, tail: tail as u32, route: path.bare() };
        // SAFETY: the memory is open, and the route outlives the call.
        unsafe { (self.update)(self.memory, &change) }
    }

    /// The verdict on `path`, put together from a head and a tail of the known route and the stops between.
    pub fn trial(&mut self, slot: Slot, known: &Path, [head, tail]: [usize; 2], path: &Path) -> Verdict {
        let rest = path.entries.len() - tail;
        let step = |index: usize| abi::Step { leg: path.leg(index - 1), stop: path.entries[index] };
        let steps: Vec<_> = (head..rest).map(step).collect();
        let middles = [abi::Middle { from: 0, to: steps.len() as u32, exit: path.leg(rest - 1) }];
        let [head, tail] = [head, tail].map(|len| abi::Part { slot, len: len as u32, route: known.bare() });
        let (middles, steps) = (Slice::new(&middles), Slice::new(&steps));
        let trials = abi::Trials { vehicle: path.vehicle, head, tail, middles, steps };
        let mut verdict = [Verdict::REFUSED];
        // SAFETY: the memory is open, and the rest outlives the call.
        unsafe { (self.trials)(self.memory, &trials, SliceMut::new(&mut verdict)) };
        verdict[0]
    }
}

impl Memory<'_, FilterTable> {
    pub fn screen(&mut self, slot: Slot, known: &Path, stop: StopId) -> Option<Span> {
        let mut spans = [Span { slot, from: 0, to: known.entries.len() as u32 - 1, cost: 0.0 }];
        // SAFETY: the memory is open, and the spans outlive the call.
        let kept = unsafe { (self.table.screen)(self.memory, stop, PRICES, SliceMut::new(&mut spans)) };
        (kept > 0).then_some(spans[0])
    }

    /// The price of `longer`, which is the known route with one more stop in that place.
    pub fn place(&mut self, slot: Slot, known: &Path, place: usize, longer: &Path, bound: f64) -> f64 {
        let mut cost = [0.0];
        let places = known.place(slot, place, longer, bound);
        // SAFETY: the memory is open, and the rest outlives the call.
        unsafe { (self.table.places)(self.memory, &places, SliceMut::new(&mut cost)) };
        cost[0]
    }
}

impl Memory<'_, RelaxedFilterTable> {
    /// The price of `longer`, which is the known route with one more stop in that place. A unit of excess costs 1.
    pub fn insertion_price(&mut self, slot: Slot, known: &Path, place: usize, longer: &Path) -> f64 {
        let (prices, places) = (vec![1.0; slot.index() + 1], known.place(slot, place, longer, f64::INFINITY));
        let mut spans = [Span { slot, from: 0, to: known.entries.len() as u32 - 1, cost: 0.0 }];
        let mut cost = [0.0];
        // SAFETY: the memory is open, and the rest outlives the calls.
        let kept = unsafe {
            (self.table.places)(self.memory, &places, 1.0, SliceMut::new(&mut cost));
            (self.table.screen)(self.memory, places.stop, Slice::new(&prices), f64::INFINITY, SliceMut::new(&mut spans))
        };
        let has_place = kept > 0 && (spans[0].from..spans[0].to).contains(&(place as u32));
        if has_place { spans[0].cost + cost[0] } else { f64::INFINITY }
    }
}

impl<T> Drop for Memory<'_, T> {
    fn drop(&mut self) {
        // SAFETY: the memory is open, and this is the last call with it.
        unsafe { (self.close)(self.memory) }
    }
}

impl Role<PlanValidatorTable> {
    /// The tally of these routes, each in the slot of its index.
    pub fn tally(&self, paths: &[&Path]) -> Tally<'_> {
        // SAFETY: the plugin is running.
        let empty = Tally { table: &self.table, tally: unsafe { (self.table.open)(self.this) } };
        paths.iter().zip(0..).fold(empty, |tally, (path, slot)| tally.with(Slot(slot), path))
    }
}

pub(in crate::testing) struct Tally<'a> {
    pub(super) table: &'a PlanValidatorTable,
    pub(super) tally: Opaque,
}

impl Tally<'_> {
    pub fn with(self, slot: Slot, path: &Path) -> Self {
        // SAFETY: the tally is open, and the route outlives the call.
        unsafe { (self.table.add)(self.tally, slot, &path.raw()) };
        self
    }

    pub fn without(self, slot: Slot) -> Self {
        // SAFETY: the tally is open.
        unsafe { (self.table.remove)(self.tally, slot) };
        self
    }

    pub fn explain(&self) -> (Verdict, String) {
        // SAFETY: the tally is open, and the sink outlives the call.
        Sink::collect(|sink| unsafe { (self.table.explain)(self.tally, sink) })
    }
}

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        // SAFETY: the tally is open, and this is the last call with it.
        unsafe { (self.table.close)(self.tally) }
    }
}

impl Role<FactorTable> {
    pub fn exponent(&self) -> f64 {
        // SAFETY: the plugin is running.
        unsafe { (self.table.exponent)(self.this) }
    }

    /// The factor of the last stop of `longer`, for an ant that has come along `path`.
    pub fn weigh(&self, path: &Path, longer: &Path) -> f64 {
        unsafe extern "C" fn peek(host: Opaque, _: StopId, value: ValueId) -> f64 {
            // SAFETY: `host` is `longer`, which outlives the call.
            let longer = unsafe { &*host.cast::<Path>() };
            longer.values.get((value.index() + 1) * longer.entries.len() - 2).copied().unwrap_or(f64::NAN)
        }
        let candidates = Slice::new(&longer.stops()[path.stops().len()..]);
        let choice = abi::Choice { route: path.raw(), candidates, host: std::ptr::from_ref(longer) as Opaque, peek };
        let mut factor = [1.0];
        // SAFETY: the plugin is running, and the rest outlives the call.
        unsafe { (self.table.weigh)(self.this, &choice, SliceMut::new(&mut factor)) };
        factor[0]
    }
}

impl Role<PublisherTable> {
    pub fn names(&self) -> Vec<&str> {
        // SAFETY: the names are valid until the plugin is stopped, which `self` prevents.
        unsafe { (self.table.names)(self.this).get().iter().map(|name| name.get()).collect() }
    }

    /// One run for each name.
    pub fn publish(&self, path: &Path) -> Vec<f64> {
        let mut values = vec![0.0; self.names().len() * path.entries.len()];
        // SAFETY: the plugin is running, and the rest outlives the call.
        unsafe { (self.table.publish)(self.this, &path.raw(), SliceMut::new(&mut values)) };
        values
    }

    pub fn events(&self, path: &Path) -> Vec<Event> {
        // SAFETY: the plugin is running, and the rest outlives the call.
        collect_events(|sink| unsafe { (self.table.events)(self.this, &path.raw(), sink) })
    }
}

/// The events that `ask` gives to the sink, which is valid only during that call.
pub(super) fn collect_events(ask: impl FnOnce(abi::EventSink)) -> Vec<Event> {
    unsafe extern "C" fn push(target: Opaque, event: &abi::Event) {
        // SAFETY: `target` is the list below, and the name is valid for this call.
        let (events, name) = unsafe { (&mut *target.cast::<Vec<Event>>(), event.name.get().to_owned()) };
        let (index, after) = (event.index as usize, event.after as usize);
        events.push(Event::new(name, index, after, event.start..event.end));
    }
    let mut events = Vec::<Event>::new();
    let sink = abi::EventSink { target: (&raw mut events).cast(), push };
    ask(sink);
    events
}

impl Role<HintsTable> {
    /// The remoteness of each stop of the route from the one before.
    pub fn remoteness(&self, path: &Path) -> Vec<f64> {
        let pair = |(index, pair): (usize, &[StopId])| {
            let (legs, mut sum) = ([path.leg(index + 1)], [0.0]);
            let (others, sums) = (Slice::new(&pair[1..]), SliceMut::new(&mut sum));
            // SAFETY: the plugin is running, and the rest outlives the call.
            unsafe { (self.table.remoteness)(self.this, pair[0], others, Slice::new(&legs), sums) };
            sum[0]
        };
        let served =
            |(_, pair): &(usize, &[StopId])| pair.iter().all(|&stop| !self.session.view.problem.is_depot(stop));
        path.stops().windows(2).enumerate().filter(served).map(pair).collect()
    }
}
