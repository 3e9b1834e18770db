//! The rule that a battery lasts from each charger to the next.

use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::{Battery, Charging};

pub struct Range(pub Arc<Charging>);

/// A stretch is cut at its chargers. Its first entry does not cut it, since that may be the route's start, where no
/// vehicle charges.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    /// The distance up to the first cut, or the whole distance if there is none.
    head: f64,
    /// The distance from the last cut, or the whole distance if there is none.
    tail: f64,
    /// The energy that is lacking between the first cut and the last.
    shortage: f64,
    is_cut: bool,
    starts_at_charger: bool,
}

impl Battery {
    /// The energy that is lacking for a hop that uses so much, and starts with that charge.
    #[inline]
    fn lacks(&self, used: f64, charge: f64) -> f64 {
        if exceeds(used + self.reserve, charge) { used + self.reserve - charge } else { 0.0 }
    }

    #[inline]
    fn lacks_when_full(&self, distance: f64) -> f64 {
        self.lacks(distance * self.per_distance, self.size)
    }
}

impl Summary for Range {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        Stretch { starts_at_charger: self.0.is_charger(stop), ..Stretch::default() }
    }

    #[inline]
    fn join(&self, vehicle: VehicleId, a: &Stretch, leg: Leg, b: &Stretch) -> Stretch {
        let battery = &self.0.batteries[vehicle];
        let b_is_cut = b.is_cut || b.starts_at_charger;
        let middle = a.tail + leg.distance + if b.starts_at_charger { 0.0 } else { b.head };
        let mut shortage = a.shortage + b.shortage;
        if a.is_cut && b_is_cut {
            shortage += battery.lacks_when_full(middle);
        }
        if b.starts_at_charger && b.is_cut {
            shortage += battery.lacks_when_full(b.head);
        }
        Stretch {
            head: if a.is_cut { a.head } else { middle },
            tail: if b_is_cut { b.tail } else { middle },
            shortage,
            is_cut: a.is_cut || b_is_cut,
            starts_at_charger: a.starts_at_charger,
        }
    }

    #[inline]
    fn allowed(&self, vehicle: VehicleId, route: &Stretch) -> Verdict {
        let battery = &self.0.batteries[vehicle];
        let first = battery.lacks(route.head * battery.per_distance, battery.at_start);
        let last = if route.is_cut { battery.lacks_when_full(route.tail) } else { 0.0 };
        verdict(first + route.shortage + last, String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let battery = &self.0.batteries[route.vehicle()];
        Verdict::all(self.0.hops(route).map(|(from, to, used)| {
            let charge = if from == 0 { battery.at_start } else { battery.size };
            verdict(battery.lacks(used, charge), || {
                let (from, to) = (name(route, from), name(route, to));
                let (used, usable) = (rounded(used), rounded(charge - battery.reserve));
                let above = if battery.reserve > 0.0 { " above its reserve" } else { "" };
                format!("runs short of charge between {from} and {to}: it needs {used} and has {usable}{above}")
            })
        }))
    }
}

/// A station may mend any shortage, so no route is refused.
#[inline]
fn verdict(shortage: f64, reason: impl FnOnce() -> String) -> Verdict {
    Verdict::require(shortage == 0.0, reason).mendable().over_by(shortage)
}

/// What a reason calls the end of a hop.
fn name(route: &Route, entry: usize) -> String {
    let (problem, stop) = (route.problem(), route.path()[entry]);
    match entry {
        0 => "its start".into(),
        _ if entry == route.path().len() - 1 => "its end".into(),
        _ if problem.is_depot(stop) => format!("depot {}", problem.stop_id(stop)),
        _ => format!("station {}", problem.stop_id(stop)),
    }
}
