//! The routes that one thread works on, each in a slot, with the stack's verdict on each.

mod insertion;
mod least_cost;
mod relaxed;
mod stations;
mod trial;

use std::ops::{Index, Range};

use myrmex_abi::{Change, FilterTable, Slot};

pub use self::insertion::{Insertion, PartPlace, Query};
pub use self::relaxed::Relaxing;
use super::bounds::Bounds;
use super::calls::Filter;
use super::validators::{ANY_REFUSALS, Validators};
use super::{ByRule, Evaluation, RouteData, Stack};
use crate::problem::{NO_ROAD, StopId, VehicleId};

/// Part of a new route, between its vehicle's start and end.
#[derive(Clone, Debug)]
pub enum Piece {
    /// A range of a stored route's path. It may be empty, and includes neither the start nor the end.
    Forward(Slot, Range<usize>),
    /// The same, driven backwards.
    Reversed(Slot, Range<usize>),
    Stop(StopId),
}

/// The first or the last `len` entries of a stored route's path, counting its start or its end. The filters have
/// cached these entries, so they need not walk them again in a route that shares them.
#[derive(Clone, Copy)]
struct SharedEnd {
    slot: Slot,
    len: usize,
}

/// A route with its cost and the stack's verdict.
pub struct StoredRoute<'s> {
    pub data: RouteData<'s>,
    /// [`RouteData::travel_cost`], kept up to date.
    travel: f64,
    /// What all rules say. No rule applies to a route without stops, so that has the default.
    pub evaluation: Evaluation,
    /// What the filters alone say.
    filtered: Evaluation,
    /// The filters' cost without the penalty.
    filtered_charge: f64,
    /// How far it exceeds each relaxed limit, and what a unit of that costs.
    pub excess: ByRule,
    pub prices: ByRule,
    /// Whether the filters have seen the route. For a [draft](Store::draft) they have not, and its costs are stale.
    pub is_evaluated: bool,
}

impl StoredRoute<'_> {
    /// Its travel, its vehicle and the plugins' costs.
    #[inline]
    pub fn cost(&self) -> f64 {
        let [travel, vehicle, plugins] = self.costs();
        vehicle + travel + plugins
    }

    /// The same three costs apart. One of them may be so large that adding it would round a change in another away.
    #[inline]
    pub fn costs(&self) -> [f64; 3] {
        [self.travel, if self.data.is_empty() { 0.0 } else { self.data.fixed_cost }, self.evaluation.cost]
    }
}

/// A change makes a new route in a new slot and leaves the old one whole, so undoing it is free.
/// Only [`Store::insert`] works in place.
pub struct Store<'s> {
    stack: &'s Stack,
    slots: Vec<StoredRoute<'s>>,
    free: Vec<Slot>,
    /// For each vehicle, its route without stops, which is made on first use.
    empty: Vec<Option<Slot>>,
    /// The first `order_free_filters` of them do not depend on the order of the stops.
    filters: Vec<Filter<'s>>,
    order_free_filters: usize,
    relaxing: Option<Relaxing>,
    validators: Validators<'s>,
    bounds: Bounds<'s>,
    /// A buffer for a route that is being assembled or tried, and has no slot.
    scratch: RouteData<'s>,
    trial: trial::Buffers,
    insertion: insertion::Buffers,
}

impl<'s> Index<Slot> for Store<'s> {
    type Output = StoredRoute<'s>;

    #[inline]
    fn index(&self, slot: Slot) -> &StoredRoute<'s> {
        &self.slots[slot.index()]
    }
}

impl<'s> Store<'s> {
    /// The problem must have a vehicle.
    pub fn new(stack: &'s Stack) -> Self {
        Self {
            stack,
            slots: Vec::new(),
            free: Vec::new(),
            empty: vec![None; stack.problem().vehicles.len()],
            filters: stack.filters.iter().map(|&role| Filter::open(stack, role)).collect(),
            order_free_filters: stack
                .filters
                .iter()
                .filter(|role| role.table.flags & FilterTable::ORDER_FREE != 0)
                .count(),
            relaxing: None,
            validators: Validators::new(stack),
            bounds: Bounds::new(stack),
            scratch: RouteData::new(stack, VehicleId(0), &[]),
            trial: Default::default(),
            insertion: Default::default(),
        }
    }

    /// A new route through these stops.
    pub fn add(&mut self, vehicle: VehicleId, stops: &[StopId]) -> Slot {
        let slot = self.allocate();
        self.slots[slot.index()].data.assign(self.stack, vehicle, stops);
        self.evaluate_new(slot, Slot::NONE, 0, 0);
        slot
    }

    /// The vehicle's route without stops, which must be neither changed nor released.
    #[inline]
    pub fn empty(&mut self, vehicle: VehicleId) -> Slot {
        if let Some(slot) = self.empty[vehicle.index()] {
            return slot;
        }
        let slot = self.add(vehicle, &[]);
        self.empty[vehicle.index()] = Some(slot);
        slot
    }

    /// A new route made of pieces.
    pub fn derive(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        let slot = self.draft(vehicle, pieces);
        let [head, tail] = self.reusable_ends(vehicle, pieces);
        let Some(SharedEnd { slot: source, .. }) = head.or(tail) else {
            self.evaluate_new(slot, Slot::NONE, 0, 0);
            return slot;
        };
        // A filter reuses the cache of one source route only. An end that comes from elsewhere shares just the depot.
        let [head, tail] = [head, tail].map(|end| end.filter(|end| end.slot == source).map_or(1, |end| end.len));
        let ends_overlap = head + tail > self[source].data.path.len();
        self.evaluate_new(slot, source, head, if ends_overlap { 1 } else { tail });
        slot
    }

    /// A new route that the stack is not asked about. Its only use is as a source of pieces for other routes.
    #[inline]
    pub fn draft(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        let slot = self.allocate();
        self.assemble(vehicle, pieces);
        let stored = &mut self.slots[slot.index()];
        std::mem::swap(&mut stored.data, &mut self.scratch);
        stored.is_evaluated = false;
        slot
    }

    /// The same route in a new slot.
    pub fn copy(&mut self, source: Slot) -> Slot {
        let StoredRoute { ref data, travel, evaluation, filtered, filtered_charge, excess, prices, is_evaluated } =
            self[source];
        let vehicle = data.vehicle;
        let len = data.path.len();
        let slot = self.draft(vehicle, &[Piece::Forward(source, 1..len - 1)]);
        let stored = &mut self.slots[slot.index()];
        stored.travel = travel;
        stored.evaluation = evaluation;
        stored.filtered = filtered;
        stored.filtered_charge = filtered_charge;
        stored.excess = excess;
        stored.is_evaluated = is_evaluated;
        let change = Change { slot, source, head: len as u32 - 1, tail: 1, route: stored.data.raw(&[]) };
        // The verdicts are those of the source, but each filter needs a cache for the new slot.
        for filter in &mut self.filters {
            filter.update(&change);
        }
        if self.is_relaxed() {
            self.set_prices(slot, prices);
        }
        slot
    }

    /// Puts the stop after entry `place` of the route's path. `judged` is what the validators say
    /// of the result, if they have been asked.
    #[inline]
    pub fn insert(&mut self, slot: Slot, place: usize, stop: StopId, judged: Option<Evaluation>) {
        let stored = &mut self.slots[slot.index()];
        let tail = stored.data.path.len() - place - 1;
        let added = stored.data.insert(place, stop);
        // A missing road is a huge cost that rounds the other legs away, so such a sum is worked out afresh.
        stored.travel = if stored.travel < NO_ROAD / 1e3 { stored.travel + added } else { stored.data.travel_cost() };
        self.evaluate(slot, slot, place + 1, tail, judged);
    }

    #[inline]
    pub fn release(&mut self, slot: Slot) {
        self.free.push(slot);
    }

    /// Has the validators judge a route that has grown without their being asked.
    pub fn validate(&mut self, slot: Slot) {
        let len = self[slot].data.path.len();
        self.evaluate(slot, slot, len - 1, 1, None);
    }

    pub fn is_depot(&self, stop: StopId) -> bool {
        self.stack.problem().is_depot(stop)
    }

    /// Whether a validator's calls may be so slow that the clock is worth reading between them.
    #[inline]
    pub fn has_slow_validators(&self) -> bool {
        self.validators.may_be_slow()
    }

    /// How many slots hold a route, beside the vehicles' empty ones.
    pub fn slots_in_use(&self) -> usize {
        self.slots.len() - self.free.len() - self.empty.iter().flatten().count()
    }

    pub fn is_in_use(&self, slot: Slot) -> bool {
        slot.index() < self.slots.len() && !self.free.contains(&slot)
    }

    /// The route's published values. For each of [`Stack::value_names`] in turn, there is one for each entry of the
    /// path.
    pub fn published(&mut self, slot: Slot) -> &[f64] {
        self.validators.values.all(self.stack, &self.slots[slot.index()].data)
    }

    /// Concatenates the pieces into `scratch`.
    #[inline]
    fn assemble(&mut self, vehicle: VehicleId, pieces: &[Piece]) {
        self.scratch.begin(self.stack, vehicle);
        for piece in pieces {
            match piece {
                Piece::Forward(slot, entries) => {
                    self.scratch.extend(&self.slots[slot.index()].data, entries.clone(), false)
                }
                Piece::Reversed(slot, entries) => {
                    self.scratch.extend(&self.slots[slot.index()].data, entries.clone(), true)
                }
                Piece::Stop(stop) => self.scratch.push(*stop),
            }
        }
        self.scratch.finish();
    }

    /// The head and the tail that a route of these pieces shares with routes that the filters have cached for the same
    /// vehicle. Only the first piece can be the head and only the last the tail, and one piece is never both.
    #[inline]
    fn reusable_ends(&self, vehicle: VehicleId, pieces: &[Piece]) -> [Option<SharedEnd>; 2] {
        let usable = |slot: Slot| self[slot].is_evaluated && self[slot].data.vehicle == vehicle;
        let (head, rest) = match pieces {
            [Piece::Forward(slot, entries), rest @ ..] if entries.start == 1 && usable(*slot) => {
                (Some(SharedEnd { slot: *slot, len: entries.end }), rest)
            }
            _ => (None, pieces),
        };
        let tail = match rest.last() {
            Some(Piece::Forward(slot, entries)) if entries.end + 1 == self[*slot].data.path.len() && usable(*slot) => {
                Some(SharedEnd { slot: *slot, len: entries.len() + 1 })
            }
            _ => None,
        };
        [head, tail]
    }

    #[inline]
    fn allocate(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            let data = RouteData::new(self.stack, VehicleId(0), &[]);
            let evaluation = Evaluation::default();
            self.slots.push(StoredRoute {
                data,
                travel: 0.0,
                evaluation,
                filtered: evaluation,
                filtered_charge: 0.0,
                excess: ByRule::default(),
                prices: ByRule::default(),
                is_evaluated: false,
            });
            Slot(self.slots.len() as u32 - 1)
        })
    }

    /// Works out the travel cost of a route that has just been put in its slot, and evaluates it.
    #[inline]
    fn evaluate_new(&mut self, slot: Slot, source: Slot, head: usize, tail: usize) {
        let stored = &mut self.slots[slot.index()];
        stored.travel = stored.data.travel_cost();
        stored.is_evaluated = true;
        self.evaluate(slot, source, head, tail, None);
        if let Some(relaxing) = &self.relaxing {
            self.set_prices(slot, relaxing.new_prices);
        }
    }

    /// Tells the filters about the slot's route, and stores what all rules say of it. `source`, `head` and `tail` are
    /// as in [`Change`]. `judged` is what the validators say, if they have been asked already.
    #[inline]
    fn evaluate(&mut self, slot: Slot, source: Slot, head: usize, tail: usize, judged: Option<Evaluation>) {
        let stored = &mut self.slots[slot.index()];
        let change = Change { slot, source, head: head as u32, tail: tail as u32, route: stored.data.raw(&[]) };
        let mut evaluation = Evaluation::default();
        for filter in &mut self.filters {
            let verdict = filter.update(&change);
            evaluation.add_filter(verdict);
            if let Some(rule) = filter.relaxed_rule() {
                stored.excess[rule] = verdict.excess();
            }
        }
        stored.filtered_charge = evaluation.cost;
        if self.relaxing.is_some() {
            evaluation.cost += stored.penalty();
        }
        if stored.data.is_empty() {
            stored.filtered_charge = 0.0;
            stored.excess = ByRule::default();
            stored.filtered = Evaluation::default();
            stored.evaluation = Evaluation::default();
            return;
        }
        stored.filtered = evaluation;
        if !self.validators.is_empty() && !evaluation.is_refused() {
            evaluation.add(judged.unwrap_or_else(|| self.validators.evaluate(&stored.data, ANY_REFUSALS)));
        }
        if self.stack.has_gaps && stored.data.gap().is_some() {
            evaluation.incomplete += 1.0;
        }
        stored.evaluation = evaluation;
    }
}
