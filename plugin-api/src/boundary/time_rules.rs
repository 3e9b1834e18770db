//! The time rules of other plugins, as the plugin that keeps time reads them.

use myrmex_abi::{self as abi, HoldsTable, LegTimeTable, Opaque, Slice, SliceMut, StopTimeTable};

use super::link::Link;
use crate::{Arrival, Lag, Resource, Route, TimedLeg, larger, smaller};

/// What the other plugins of the stack ask of a timetable. Get it from
/// [`Setup::time_rules`](crate::Setup::time_rules), keep it in a role, and use it only while that role is asked.
pub struct TimeRules {
    legs: Vec<(LegTimeTable, Opaque)>,
    stops: Vec<(StopTimeTable, Opaque)>,
    lags: Vec<Lag>,
    resources: Vec<Resource>,
    link: std::sync::Arc<Link>,
}

// SAFETY: the ABI lets any thread call these tables, and dropping them calls nothing.
unsafe impl Send for TimeRules {}
// SAFETY: the ABI lets several threads call these tables at once.
unsafe impl Sync for TimeRules {}

impl TimeRules {
    pub(crate) fn new(link: &std::sync::Arc<Link>) -> Self {
        let (mut lags, mut resources) = (Vec::new(), Vec::new());
        for (table, this) in link.peers::<HoldsTable>() {
            // SAFETY: the table and `this` are a running peer's.
            let (its_lags, its_resources) = unsafe { copy_holds(table, this) };
            lags.extend(its_lags);
            resources.extend(its_resources);
        }
        Self { legs: link.peers(), stops: link.peers(), lags, resources, link: link.clone() }
    }

    /// Whether some plugin says when legs end.
    #[inline]
    pub fn times_legs(&self) -> bool {
        !self.legs.is_empty()
    }

    /// Whether some plugin adds time at stops.
    #[inline]
    pub fn adds_stop_times(&self) -> bool {
        !self.stops.is_empty()
    }

    /// The lags of all plugins.
    pub fn lags(&self) -> &[Lag] {
        &self.lags
    }

    /// The resources of all plugins.
    pub fn resources(&self) -> &[Resource] {
        &self.resources
    }

    /// No departure drives the leg in less time.
    #[inline]
    pub fn least_duration(&self, leg: &TimedLeg) -> f64 {
        let mut least = f64::NEG_INFINITY;
        for &(table, this) in self.running(&self.legs) {
            // SAFETY: the peer is running.
            least = larger(unsafe { (table.least_duration)(this, leg) }, least);
        }
        if least >= 0.0 { least } else { leg.duration }
    }

    /// The latest of the plugins' arrivals. A leg that they all leave alone takes its usual duration.
    #[inline]
    pub fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        let mut latest = None;
        for &(table, this) in self.running(&self.legs) {
            // SAFETY: the peer is running.
            let arrival = unsafe { (table.arrival)(this, leg, departure) };
            if arrival.time > f64::NEG_INFINITY {
                latest = Some(latest.map_or(arrival, |other| later(arrival, other, departure)));
            }
        }
        latest.unwrap_or(Arrival { time: departure + leg.duration, slope: 1.0, until: f64::INFINITY })
    }

    /// Makes `times` the time that the plugins add at each entry of the route's path.
    #[inline]
    pub fn stop_times(&self, route: &Route, times: &mut Vec<f64>) {
        times.clear();
        times.resize(route.path.len(), 0.0);
        let raw = abi::Route {
            vehicle: route.vehicle,
            path: Slice::new(route.path),
            distances: Slice::new(route.distances),
            durations: Slice::new(route.durations),
            values: Slice::new(&[]),
        };
        for &(table, this) in self.running(&self.stops) {
            // SAFETY: the peer is running, and the route and the times outlive the call.
            unsafe { (table.add_times)(this, &raw, SliceMut::new(times)) };
        }
        times[route.path.len() - 1] = 0.0;
    }

    /// No peer is called once this plugin is being stopped, since the peer may be gone by then.
    #[inline]
    fn running<'a, T>(&self, peers: &'a [T]) -> &'a [T] {
        if self.link.is_stopping() { &[] } else { peers }
    }
}

/// Copies the lags and the resources that a plugin lends.
///
/// # Safety
/// `table` and `this` must come from a plugin that is running.
pub(crate) unsafe fn copy_holds(table: HoldsTable, this: Opaque) -> (Vec<Lag>, Vec<Resource>) {
    let lag =
        |it: &abi::Lag| Lag { needs_both: it.needs_both != 0, ..Lag::new(it.first, it.second, it.least..=it.most) };
    // SAFETY: both lists, and all that they point to, are valid until the plugin is stopped.
    unsafe {
        let resource = |it: &abi::Resource| Resource::new(it.name.get(), it.stops.get().to_vec(), it.capacity);
        let (lags, resources) = ((table.lags)(this).get(), (table.resources)(this).get());
        (lags.iter().map(lag).collect(), resources.iter().map(resource).collect())
    }
}

/// The later of two arrivals for one departure. It holds until the other overtakes it.
pub(crate) fn later(a: Arrival, b: Arrival, departure: f64) -> Arrival {
    let (ahead, behind) = if (a.time, a.slope) >= (b.time, b.slope) { (a, b) } else { (b, a) };
    let gains = behind.slope - ahead.slope;
    let overtaken_at = if gains > 0.0 { departure + (ahead.time - behind.time) / gains } else { f64::INFINITY };
    Arrival { until: smaller(overtaken_at, smaller(a.until, b.until)), ..ahead }
}
