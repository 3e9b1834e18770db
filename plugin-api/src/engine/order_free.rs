//! The filter of a summary to which order does not matter: one stretch a route is enough.

use myrmex_abi::{Prices, Span, Step};

use super::{Change, Engine, Lenient, Part, Places, RelaxedEngine};
use crate::{Leg, RelaxedSummary, Route, StopId, Summary, VehicleId, Verdict};

pub(crate) struct OrderFree<S>(pub S);

pub(crate) struct Known<T> {
    vehicle: VehicleId,
    len: u32,
    whole: Option<T>,
}

impl<T> Default for Known<T> {
    fn default() -> Self {
        Self { vehicle: VehicleId::NONE, len: 0, whole: None }
    }
}

impl<S: Summary> OrderFree<S> {
    #[inline]
    fn with<'a>(&self, vehicle: VehicleId, some: S::Stretch, more: impl IntoIterator<Item = &'a StopId>) -> S::Stretch {
        let add = |so_far, &stop| self.0.join(vehicle, &so_far, Leg::default(), &self.0.of_stop(vehicle, stop));
        more.into_iter().fold(some, add)
    }
}

impl<S: Summary> Engine for OrderFree<S> {
    type Known = Known<S::Stretch>;

    fn judge(&self, route: &Route) -> Verdict {
        self.0.judge(route)
    }

    #[inline]
    fn update(&self, known: &mut Self::Known, source: Option<&Self::Known>, change: &Change) -> Verdict {
        let (vehicle, path) = (change.route.vehicle, change.route.path);
        let before = source.unwrap_or(known);
        let whole = match &before.whole {
            Some(whole) if before.len as usize == change.head + change.tail => {
                self.with(vehicle, whole.clone(), &path[change.head..path.len() - change.tail])
            }
            _ => self.with(vehicle, self.0.of_stop(vehicle, path[0]), &path[1..]),
        };
        let verdict = self.0.allowed(vehicle, &whole);
        *known = Known { vehicle, len: path.len() as u32, whole: Some(whole) };
        verdict
    }

    #[inline]
    fn screen(&self, known: &Self::Known, stop: StopId, prices: Prices, span: &mut Span) -> bool {
        let Some(whole) = &known.whole else { return false };
        let price = self.0.allowed(known.vehicle, &self.with(known.vehicle, whole.clone(), [&stop])).price(prices);
        span.cost += price;
        price != f64::INFINITY
    }

    fn places(&self, _: &Self::Known, _: &Places, _: &mut [f64]) {}

    #[inline]
    fn trial(&self, head: &Part<Self::Known>, steps: &[Step], _: Leg, tail: &Part<Self::Known>) -> Verdict {
        let (vehicle, first, last) = (head.route.vehicle, head.route.path, tail.route.path);
        let ends = match &head.known.whole {
            Some(whole) if head.slot == tail.slot && head.len + tail.len == first.len() => whole.clone(),
            _ => {
                let rest = first[1..head.len].iter().chain(&last[last.len() - tail.len..]);
                self.with(vehicle, self.0.of_stop(vehicle, first[0]), rest)
            }
        };
        self.0.allowed(vehicle, &self.with(vehicle, ends, steps.iter().map(|step| &step.stop)))
    }
}

impl<R: RelaxedSummary> RelaxedEngine for OrderFree<Lenient<R>> {
    fn usual_excess(&self) -> f64 {
        self.0.0.usual_excess()
    }

    #[inline]
    fn screen_at(&self, known: &Self::Known, stop: StopId, price: f64, max_penalty: f64, span: &mut Span) -> bool {
        let Some(whole) = &known.whole else { return false };
        let before = self.0.allowed(known.vehicle, whole);
        let after = self.0.allowed(known.vehicle, &self.with(known.vehicle, whole.clone(), [&stop]));
        span.cost += after.cost() + price * after.raw.excess();
        !after.is_refused() & (price * (after.raw.excess() - before.raw.excess()) <= max_penalty)
    }

    fn places_at(&self, _: &Self::Known, _: &Places, _: f64, _: &mut [f64]) {}
}
