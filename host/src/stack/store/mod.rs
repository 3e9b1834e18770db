//! The routes that one thread works on, each in a slot, with the stack's verdict on each.

mod insertion;
mod trial;

pub use self::insertion::{Insertion, Query};
use std::ops::{Index, Range};

use myrmex_abi::{Change, FilterTable, Slot};

use super::calls::Filter;
use super::{Evaluation, RouteData, Stack, judge::Judge};
use crate::problem::{NO_ROAD, StopId, VehicleId};

/// Part of a new route, between its vehicle's start and end.
#[derive(Clone, Debug)]
pub enum Piece {
    /// Entries of a known route's path, neither its start nor its end. There may be none.
    Forward(Slot, Range<usize>),
    Reversed(Slot, Range<usize>),
    Stop(StopId),
}

pub struct StoredRoute<'s> {
    pub data: RouteData<'s>,
    /// [`RouteData::cost`].
    pub travel: f64,
    /// The default, for a route without stops.
    pub evaluation: Evaluation,
    /// The filters' part of it.
    filtered: Evaluation,
    /// False for a draft, of which the filters know nothing.
    pub known: bool,
}

impl StoredRoute<'_> {
    /// Its travel, its vehicle and the plugins' costs.
    #[inline]
    pub fn cost(&self) -> f64 {
        self.travel + self.evaluation.cost
    }
}

/// A change makes a new route in a new slot and leaves the old one whole, so undoing it is free.
/// Only [`Store::insert`] works in place.
pub struct Store<'s> {
    stack: &'s Stack,
    slots: Vec<StoredRoute<'s>>,
    free: Vec<Slot>,
    /// A route without stops for each vehicle that has been asked for.
    empty: Vec<Slot>,
    /// Those to which order does not matter come first.
    filters: Vec<Filter<'s>>,
    order_free: usize,
    judge: Judge<'s>,
    /// A route that is only looked at.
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
            empty: vec![Slot::NONE; stack.problem().vehicles.len()],
            filters: stack.filters.iter().map(|&role| Filter::open(stack, role)).collect(),
            order_free: stack.filters.iter().filter(|role| role.table.flags & FilterTable::ORDER_FREE != 0).count(),
            judge: Judge::new(stack),
            scratch: RouteData::new(stack, VehicleId(0), &[]),
            trial: Default::default(),
            insertion: Default::default(),
        }
    }

    /// A new route through these stops.
    pub fn add(&mut self, vehicle: VehicleId, stops: &[StopId]) -> Slot {
        let slot = self.allocate();
        self.slots[slot.index()].data.assign(self.stack, vehicle, stops);
        self.settle(slot, Slot::NONE, 0, 0);
        slot
    }

    /// The vehicle's route without stops, which must be neither changed nor released.
    #[inline]
    pub fn empty(&mut self, vehicle: VehicleId) -> Slot {
        if self.empty[vehicle.index()] == Slot::NONE {
            self.empty[vehicle.index()] = self.add(vehicle, &[]);
        }
        self.empty[vehicle.index()]
    }

    /// A new route made of pieces.
    pub fn derive(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        let slot = self.draft(vehicle, pieces);
        let [head, tail] = self.ends(vehicle, pieces);
        let source = head.or(tail).map_or(Slot::NONE, |(source, _)| source);
        let kept = |end: Option<(Slot, usize)>| match end {
            Some((slot, len)) if slot == source => len,
            _ => usize::from(source != Slot::NONE),
        };
        let (head, tail) = (kept(head), kept(tail));
        let overlap = source != Slot::NONE && head + tail > self[source].data.path.len();
        self.settle(slot, source, head, if overlap { 1 } else { tail });
        slot
    }

    /// A new route that the stack is not asked about. It is good only for deriving others from.
    #[inline]
    pub fn draft(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Slot {
        let slot = self.allocate();
        self.lay(vehicle, pieces);
        let stored = &mut self.slots[slot.index()];
        std::mem::swap(&mut stored.data, &mut self.scratch);
        stored.known = false;
        slot
    }

    /// The same route in a new slot.
    pub fn copy(&mut self, source: Slot) -> Slot {
        let StoredRoute { ref data, travel, evaluation, filtered, known } = self[source];
        let (vehicle, len) = (data.vehicle, data.path.len());
        let slot = self.draft(vehicle, &[Piece::Forward(source, 1..len - 1)]);
        let stored = &mut self.slots[slot.index()];
        (stored.travel, stored.evaluation, stored.filtered, stored.known) = (travel, evaluation, filtered, known);
        let change = Change { slot, source, head: len as u32 - 1, tail: 1, route: stored.data.raw(&[]) };
        self.filters.iter_mut().for_each(|filter| _ = filter.update(&change));
        slot
    }

    /// Puts the stop after entry `place` of the route's path. `judged` is what the validators say
    /// of the result, if they have been asked.
    #[inline]
    pub fn insert(&mut self, slot: Slot, place: usize, stop: StopId, judged: Option<Evaluation>) {
        let stored = &mut self.slots[slot.index()];
        let tail = stored.data.path.len() - place - 1;
        let added = stored.data.insert(place, stop);
        // A sum that held a missing road has lost its small digits.
        stored.travel = if stored.travel < NO_ROAD / 1e3 { stored.travel + added } else { stored.data.cost() };
        self.ask(slot, slot, place + 1, tail, judged);
    }

    #[inline]
    pub fn release(&mut self, slot: Slot) {
        self.free.push(slot);
    }

    /// How many slots hold a route, beside the vehicles' empty ones.
    pub fn slots_in_use(&self) -> usize {
        self.slots.len() - self.free.len() - self.empty.iter().filter(|&&slot| slot != Slot::NONE).count()
    }

    pub fn is_in_use(&self, slot: Slot) -> bool {
        slot.index() < self.slots.len() && !self.free.contains(&slot)
    }

    /// The route's published values: a run as long as its path for each of [`Stack::value_names`].
    pub fn published(&mut self, slot: Slot) -> &[f64] {
        self.judge.values.all(self.stack, &self.slots[slot.index()].data)
    }

    /// Lays the route out in `scratch`.
    #[inline]
    fn lay(&mut self, vehicle: VehicleId, pieces: &[Piece]) {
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

    /// The known routes of this vehicle whose head the first piece is, and whose tail the last
    /// piece is, each with the number of entries. A lone piece is not both.
    #[inline]
    fn ends(&self, vehicle: VehicleId, pieces: &[Piece]) -> [Option<(Slot, usize)>; 2] {
        let usable = |slot: Slot| self[slot].known && self[slot].data.vehicle == vehicle;
        let (head, rest) = match pieces {
            [Piece::Forward(slot, entries), rest @ ..] if entries.start == 1 && usable(*slot) => {
                (Some((*slot, entries.end)), rest)
            }
            _ => (None, pieces),
        };
        let tail = match rest.last() {
            Some(Piece::Forward(slot, entries)) if entries.end + 1 == self[*slot].data.path.len() && usable(*slot) => {
                Some((*slot, entries.len() + 1))
            }
            _ => None,
        };
        [head, tail]
    }

    #[inline]
    fn allocate(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            let (data, evaluation) = (RouteData::new(self.stack, VehicleId(0), &[]), Evaluation::default());
            self.slots.push(StoredRoute { data, travel: 0.0, evaluation, filtered: evaluation, known: false });
            Slot(self.slots.len() as u32 - 1)
        })
    }

    #[inline]
    fn settle(&mut self, slot: Slot, source: Slot, head: usize, tail: usize) {
        let stored = &mut self.slots[slot.index()];
        (stored.travel, stored.known) = (stored.data.cost(), true);
        self.ask(slot, source, head, tail, None);
    }

    #[inline]
    fn ask(&mut self, slot: Slot, source: Slot, head: usize, tail: usize, judged: Option<Evaluation>) {
        let stored = &mut self.slots[slot.index()];
        let change = Change { slot, source, head: head as u32, tail: tail as u32, route: stored.data.raw(&[]) };
        let mut evaluation = Evaluation::default();
        for filter in &mut self.filters {
            evaluation.add_filter(filter.update(&change));
        }
        if stored.data.is_empty() {
            (stored.filtered, stored.evaluation) = Default::default();
            return;
        }
        stored.filtered = evaluation;
        if self.judge.is_needed() && !evaluation.is_refused() {
            evaluation.add(judged.unwrap_or_else(|| self.judge.judge(&stored.data, u32::MAX)));
        }
        if self.stack.has_gaps && stored.data.gap().is_some() {
            evaluation.incomplete += 1.0;
        }
        stored.evaluation = evaluation;
    }
}
