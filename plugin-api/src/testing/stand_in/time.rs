//! A safe call for each function of the tables for time rules, stations and the values of a whole plan.

use myrmex_abi::{self as abi, HoldsTable, LegTimeTable, PlanPublisherTable, PlanValidatorTable, PublisherTable};
use myrmex_abi::{SliceMut, Slot, StationsTable, StopTimeTable};

use super::calls::collect_events;
use super::{Path, Role, Tally};
use crate::boundary::time_rules::copy_holds;
use crate::{Arrival, Event, Lag, Resource, StopId, TimedLeg};

impl Role<LegTimeTable> {
    /// `None` for a leg that the rule leaves alone.
    pub fn least_duration(&self, leg: &TimedLeg) -> Option<f64> {
        // SAFETY: the plugin is running.
        Some(unsafe { (self.table.least_duration)(self.this, leg) }).filter(|&least| least != f64::NEG_INFINITY)
    }

    /// `None` for a leg that the rule leaves alone.
    pub fn arrival(&self, leg: &TimedLeg, departure: f64) -> Option<Arrival> {
        // SAFETY: the plugin is running.
        Some(unsafe { (self.table.arrival)(self.this, leg, departure) }).filter(|it| it.time != f64::NEG_INFINITY)
    }
}

impl Role<StopTimeTable> {
    pub fn add_times(&self, path: &Path, times: &mut [f64]) {
        assert_eq!(times.len(), path.entries.len());
        // SAFETY: the plugin is running, and the rest outlives the call.
        unsafe { (self.table.add_times)(self.this, &path.bare(), SliceMut::new(times)) }
    }
}

impl Role<HoldsTable> {
    pub fn lags(&self) -> Vec<Lag> {
        // SAFETY: the session keeps the plugin running.
        unsafe { copy_holds(self.table, self.this) }.0
    }

    pub fn resources(&self) -> Vec<Resource> {
        // SAFETY: the session keeps the plugin running.
        unsafe { copy_holds(self.table, self.this) }.1
    }
}

impl Role<StationsTable> {
    pub fn stations(&self) -> Vec<StopId> {
        // SAFETY: the list is valid until the plugin is stopped, which `self` prevents.
        unsafe { (self.table.stations)(self.this).get() }.to_vec()
    }
}

impl Role<PlanPublisherTable> {
    pub fn rule(&self) -> Role<PlanValidatorTable> {
        Role { table: self.table.rule, this: self.this, session: self.session.clone() }
    }

    /// The names of its values, which are those of the publisher with the same `this`.
    pub fn names(&self) -> Vec<String> {
        let publishers = self.session.roles::<PublisherTable>();
        let own = publishers.iter().find(|publisher| publisher.this == self.this);
        own.into_iter().flat_map(Role::<PublisherTable>::names).map(str::to_owned).collect()
    }

    /// A plan of these routes, which join it in this order, each in its slot.
    pub fn open<'a>(&'a self, routes: impl IntoIterator<Item = (Slot, &'a Path)>) -> PlanTally<'a> {
        // SAFETY: the plugin is running.
        let empty = Tally { table: &self.table.rule, tally: unsafe { (self.table.rule.open)(self.this) } };
        let tally = routes.into_iter().fold(empty, |tally, (slot, path)| tally.with(slot, path));
        PlanTally { table: &self.table, tally, names: self.names().len() }
    }
}

/// A plan publisher's tally. A question's `path` must be the route in its `slot`.
pub(in crate::testing) struct PlanTally<'a> {
    table: &'a PlanPublisherTable,
    tally: Tally<'a>,
    /// How many values it publishes.
    names: usize,
}

impl PlanTally<'_> {
    pub fn verdict(&self) -> abi::Verdict {
        self.tally.explain().0
    }

    /// The route leaves the plan, which is judged, and then the route joins it again.
    pub fn rejoined(self, slot: Slot, path: &Path) -> Self {
        let tally = self.tally.without(slot);
        tally.explain();
        Self { tally: tally.with(slot, path), ..self }
    }

    /// One run for each name, and the route's share of the cost.
    pub fn publish(&self, slot: Slot, path: &Path) -> (Vec<f64>, f64) {
        let mut values = vec![0.0; self.names * path.entries.len()];
        // SAFETY: the tally is open and came from this table, and the values outlive the call.
        let share = unsafe { (self.table.publish)(self.tally.tally, slot, SliceMut::new(&mut values)) };
        (values, share)
    }

    pub fn events(&self, slot: Slot) -> Vec<Event> {
        // SAFETY: the tally is open and came from this table, and the sink outlives the call.
        collect_events(|sink| unsafe { (self.table.events)(self.tally.tally, slot, sink) })
    }

    /// The price of `longer`, which is the route with one more stop in that place.
    pub fn place(&self, slot: Slot, path: &Path, place: usize, longer: &Path) -> f64 {
        let (places, mut cost) = (path.place(slot, place, longer, f64::INFINITY), [0.0]);
        // SAFETY: the tally is open and came from this table, and the routes outlive the call.
        unsafe { (self.table.places)(self.tally.tally, &places, SliceMut::new(&mut cost)) };
        cost[0]
    }
}
