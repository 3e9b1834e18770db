//! Which stops are hard to place in time, and which make poor neighbours.

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::timing::Window;

/// The weights of waiting and of lateness in Vidal, Crainic, Gendreau and Prins's (2013) measure of neighbours.
const WAITING: f64 = 0.2;
const LATENESS: f64 = 1.0;

/// Each stop's window and service time.
pub struct Advice(PerStop<(Window, f64)>);

impl Advice {
    pub fn new(model: &Model) -> Self {
        Self(model.visits.iter().map(|visit| (Window::hull(&visit.windows), visit.service)).collect())
    }

    #[inline]
    fn friction(&self, from: StopId, travel: f64, to: StopId) -> f64 {
        let ((first, service), (second, _)) = (self.0[from], self.0[to]);
        let waiting = larger(second.open - (first.close + service + travel), 0.0);
        let lateness = larger(first.open + service + travel - second.close, 0.0);
        WAITING * waiting + LATENESS * lateness
    }
}

impl Hints for Advice {
    fn orders(&self) -> Vec<PerStop<f64>> {
        let keys: [fn(Window) -> f64; 3] = [|it| it.open - it.close, |it| -it.close, |it| it.open];
        let order = |key: fn(Window) -> f64| self.0.iter().map(|&(window, _)| key(window).max(f64::MIN)).collect();
        let tells_apart = |order: &PerStop<f64>| order.iter().any(|key| Some(key) != order.iter().next());
        keys.into_iter().map(order).filter(tells_apart).collect()
    }

    #[inline]
    fn remoteness(&self, stop: StopId, leg: Leg, other: StopId) -> f64 {
        smaller(self.friction(stop, leg.duration, other), self.friction(other, leg.duration, stop))
    }
}
