//! A route as a rule sees it.

use myrmex_abi::ValueId;

use crate::{Leg, Problem, StopId, VehicleId};

/// A value that another plugin publishes for each stop of a route. Get one from
/// [`Setup::published`](crate::Setup::published).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Published(pub(crate) ValueId);

/// One vehicle's way from its start to its end.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) vehicle: VehicleId,
    pub(crate) path: &'a [StopId],
    pub(crate) distances: &'a [f64],
    pub(crate) durations: &'a [f64],
    pub(crate) values: &'a [f64],
}

impl<'a> Route<'a> {
    /// The problem that it belongs to.
    #[inline]
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// Who drives it.
    #[inline]
    pub fn vehicle(&self) -> VehicleId {
        self.vehicle
    }

    /// The stops that it serves, in order: no start, end or reload.
    #[inline]
    pub fn stops(&self) -> impl DoubleEndedIterator<Item = StopId> + Clone + use<'a> {
        let problem = self.problem;
        self.path.iter().copied().filter(move |&stop| !problem.is_depot(stop))
    }

    /// The start, the stops and reloads, and the end.
    #[inline]
    pub fn path(&self) -> &'a [StopId] {
        self.path
    }

    /// The leg from entry `index` of the path to the next.
    #[inline]
    pub fn leg(&self, index: usize) -> Leg {
        Leg { distance: self.distances[index], duration: self.durations[index] }
    }

    /// Each leg with the entry of the path that it leads to.
    #[inline]
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = (Leg, StopId)> + ExactSizeIterator + use<'a> {
        self.legs(0, self.distances.len()).zip(self.path[1..].iter().copied())
    }

    /// The distance from start to end.
    pub fn length(&self) -> f64 {
        self.distances.iter().sum()
    }

    /// Whether it comes with published values. A filter's routes never do.
    #[inline]
    pub fn has_values(&self) -> bool {
        !self.values.is_empty()
    }

    /// A published value at each entry of the path.
    ///
    /// # Panics
    /// In a [`Fold`](crate::Fold) or a [`Summary`](crate::Summary), which see no published values.
    #[inline]
    pub fn values(&self, value: Published) -> &'a [f64] {
        assert!(self.has_values(), "this role sees no published values; a rule that reads them must be a validator");
        &self.values[value.0.index() * self.path.len()..][..self.path.len()]
    }

    #[inline]
    pub(crate) fn legs(
        &self,
        from: usize,
        to: usize,
    ) -> impl DoubleEndedIterator<Item = Leg> + ExactSizeIterator + use<'a> {
        let pairs = self.distances[from..to].iter().zip(&self.durations[from..to]);
        pairs.map(|(&distance, &duration)| Leg { distance, duration })
    }
}
