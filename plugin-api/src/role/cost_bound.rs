//! A quick lower bound on what a validator charges.

use crate::{Leg, Route, Validator};

/// A validator that can say how little a route may cost once stops are inserted in it. The search then leaves out the
/// places that cannot be the cheapest, and tries the others in a better order.
///
/// Add it with [`Setup::add_bounded_validator`](crate::Setup::add_bounded_validator).
pub trait CostBound: Validator {
    /// A function that gives a lower bound for each way of inserting some stops in `route`: [`Validator::judge`] must
    /// refuse the longer route, or charge at least that much for all of it. Minus infinity is always true.
    ///
    /// `alone` is the route of the same vehicle that serves only the new stops, in their order. Both routes have stops
    /// and published values, and either may be one that is not allowed. Work out here what all detours share.
    fn least_cost(&self, route: &Route, alone: &Route) -> impl Fn(Detour) -> f64;
}

/// One way to insert stops in a route, which keeps the order of its own stops.
#[derive(Clone, Copy, Debug)]
pub struct Detour<'a> {
    pub(crate) added: Leg,
    pub(crate) places: &'a [u32],
}

impl<'a> Detour<'a> {
    /// What it adds to the sum of the route's legs. That is negative where a matrix makes the way round the shorter.
    #[inline]
    pub fn added(&self) -> Leg {
        self.added
    }

    /// For each new stop, the index in the route's path of the last entry before it.
    #[inline]
    pub fn places(&self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.places.iter().map(|&place| place as usize)
    }
}
