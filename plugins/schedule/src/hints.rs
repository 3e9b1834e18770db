//! Which stops are hard to place in time, and which make poor neighbours.

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::timing::Window;

/// The weights of waiting and of time warp (lateness) in the correlation measure of Vidal, Crainic, Gendreau and
/// Prins (2013).
const WAITING_WEIGHT: f64 = 0.2;
const TIME_WARP_WEIGHT: f64 = 1.0;

/// Each stop's window and service time.
pub struct WindowHints(PerStop<(Window, f64)>);

impl WindowHints {
    pub fn new(model: &Model) -> Self {
        Self(model.visits.iter().map(|visit| (Window::hull(&visit.windows), visit.service)).collect())
    }

    /// The weighted waiting and time warp that no timetable can avoid if `to` directly follows `from`.
    #[inline]
    fn time_penalty(&self, from: StopId, travel: f64, to: StopId) -> f64 {
        let ((first, service), (second, _)) = (self.0[from], self.0[to]);
        let waiting = larger(second.open - (first.close + service + travel), 0.0);
        let time_warp = larger(first.open + service + travel - second.close, 0.0);
        WAITING_WEIGHT * waiting + TIME_WARP_WEIGHT * time_warp
    }
}

impl Hints for WindowHints {
    fn orders(&self) -> Vec<PerStop<f64>> {
        // The three orders go by the width of the window, by its close, and by its open.
        let keys: [fn(Window) -> f64; 3] = [|it| it.open - it.close, |it| -it.close, |it| it.open];
        let order = |key: fn(Window) -> f64| self.0.iter().map(|&(window, _)| key(window).max(f64::MIN)).collect();
        // An order in which all stops have the same key says nothing.
        let tells_apart = |order: &PerStop<f64>| order.iter().any(|key| Some(key) != order.iter().next());
        keys.into_iter().map(order).filter(tells_apart).collect()
    }

    #[inline]
    fn remoteness(&self, stop: StopId, leg: Leg, other: StopId) -> f64 {
        smaller(self.time_penalty(stop, leg.duration, other), self.time_penalty(other, leg.duration, stop))
    }
}
