//! The tables by which a plugin offers time rules and stations.

use std::cell::RefCell;

use myrmex_abi::{self as abi, Opaque, Slice, SliceMut, Text};

use super::hosted::Hosted;
use crate::{Arrival, Lag, LegTime, Resource, StopId, StopTime, TimedLeg, exceeds, fail, larger};

/// The answer about a leg that the rule leaves alone.
const LEFT_ALONE: Arrival = Arrival { time: f64::NEG_INFINITY, slope: 0.0, until: f64::INFINITY };

pub(super) const fn leg_time_table<L: LegTime>() -> abi::LegTimeTable {
    unsafe extern "C" fn least_duration<L: LegTime>(this: Opaque, leg: &TimedLeg) -> f64 {
        // SAFETY: `this` came with this table.
        let (rule, link) = unsafe { Hosted::<L>::get(this) };
        link.guard(LEFT_ALONE.time, || {
            let least = if rule.applies(leg) { rule.least_duration(leg) } else { return LEFT_ALONE.time };
            if least.is_nan() {
                fail("answered NaN");
            }
            larger(least, 0.0)
        })
    }
    unsafe extern "C" fn arrival<L: LegTime>(this: Opaque, leg: &TimedLeg, departure: f64) -> Arrival {
        // SAFETY: `this` came with this table.
        let (rule, link) = unsafe { Hosted::<L>::get(this) };
        link.guard(LEFT_ALONE, || {
            let arrival = if rule.applies(leg) { rule.arrival(leg, departure) } else { return LEFT_ALONE };
            let Arrival { time, slope, until } = arrival;
            if !((time >= departure) & (until >= departure) & (0.0..f64::INFINITY).contains(&slope)) {
                check_arrival(arrival, departure);
            }
            arrival
        })
    }
    abi::LegTimeTable { least_duration: least_duration::<L>, arrival: arrival::<L> }
}

/// Ends the run unless all that is wrong with the answer is a rounding error.
#[cold]
fn check_arrival(Arrival { time, slope, until }: Arrival, departure: f64) {
    if [time, slope, until].iter().any(|number| number.is_nan()) {
        fail("answered NaN");
    } else if exceeds(departure, time) {
        fail(format!("has a leg that starts at {departure} end earlier, at {time}"));
    } else if exceeds(departure, until) {
        fail(format!("gave the departure at {departure} an `until` of {until}, which is earlier"));
    } else if !(0.0..f64::INFINITY).contains(&slope) {
        fail(format!("gave an arrival the slope {slope}; it must be finite, and 0 or more"));
    }
}

pub(super) const fn stop_time_table<S: StopTime>() -> abi::StopTimeTable {
    thread_local! {
        /// The rule's own times. Keeping the list saves an allocation for each question.
        static TIMES: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
    }
    unsafe extern "C" fn add_times<S: StopTime>(this: Opaque, route: &abi::Route, sums: SliceMut<f64>) {
        // SAFETY: `this` came with this table, and the times are lent to this call alone.
        let ((rule, link), sums) = unsafe { (Hosted::<S>::get(this), sums.get()) };
        // SAFETY: the route is valid for this call.
        let route = unsafe { link.route(route) };
        let add = |times: &mut Vec<f64>| {
            times.clear();
            times.resize(sums.len(), 0.0);
            rule.times(&route, times);
            if let Some(time) = times.iter().find(|time| !(0.0..f64::INFINITY).contains(*time)) {
                fail(format!("added a time of {time} at a stop; it must be finite, and 0 or more"));
            }
            sums.iter_mut().zip(times).for_each(|(sum, time)| *sum += *time);
        };
        link.guard((), || TIMES.with_borrow_mut(add));
    }
    abi::StopTimeTable { add_times: add_times::<S> }
}

/// Lags and resources in the form that the ABI lends them in.
pub(super) struct Holds {
    lags: Vec<abi::Lag>,
    resources: Vec<abi::Resource>,
    /// What `resources` points to.
    _owned: Vec<Resource>,
}

impl Holds {
    pub fn new(lags: Vec<Lag>, resources: Vec<Resource>) -> Self {
        let lag = |Lag { first, second, least, most, needs_both }| abi::Lag {
            first,
            second,
            least,
            most,
            needs_both: needs_both.into(),
        };
        let resource = |Resource { name, stops, capacity }: &Resource| abi::Resource {
            name: Text::new(name),
            stops: Slice::new(stops),
            capacity: *capacity,
        };
        Self {
            lags: lags.into_iter().map(lag).collect(),
            resources: resources.iter().map(resource).collect(),
            _owned: resources,
        }
    }
}

pub(super) const HOLDS_TABLE: abi::HoldsTable = {
    unsafe extern "C" fn lags(this: Opaque) -> Slice<abi::Lag> {
        // SAFETY: `this` came with this table.
        Slice::new(&unsafe { Hosted::<Holds>::get(this) }.0.lags)
    }
    unsafe extern "C" fn resources(this: Opaque) -> Slice<abi::Resource> {
        // SAFETY: `this` came with this table.
        Slice::new(&unsafe { Hosted::<Holds>::get(this) }.0.resources)
    }
    abi::HoldsTable { lags, resources }
};

pub(super) const STATIONS_TABLE: abi::StationsTable = {
    unsafe extern "C" fn stations(this: Opaque) -> Slice<StopId> {
        // SAFETY: `this` came with this table.
        Slice::new(unsafe { Hosted::<Vec<StopId>>::get(this) }.0)
    }
    abi::StationsTable { stations }
};
