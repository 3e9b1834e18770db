//! The form of a rule that keeps its own cache of each route.

use std::ops::Range;

use crate::engine::keep;
use crate::{Leg, Route, Step, StopId, Verdict};

/// A rule that keeps what it likes about each route, and judges a changed route from that.
///
/// It suits a rule that is too rich for a [`Summary`](crate::Summary) of constant size. Such a rule gives a quick lower
/// bound for every place of a stop, and is then asked for its exact verdict on the most promising places alone. Like a
/// summary, it sees no published values. No cost may be negative.
pub trait Incremental: Send + Sync + 'static {
    /// What the rule keeps about one route. A cache is used again for other routes, so its buffers are allocated once.
    type Cache: Default + Send + 'static;

    /// The whole-route function, with which every other answer must agree.
    fn judge(&self, route: &Route) -> Verdict;

    /// Makes the cache that of `change.route`, and returns that route's verdict. The route may have no stops.
    fn update(&self, cache: &mut Self::Cache, change: &RouteChange<Self::Cache>) -> Verdict;

    /// Returns a function that gives a lower bound on the route's cost with the stop inserted, and may give infinity
    /// if that route is refused. Its arguments are the place, the leg to the stop, the leg on from it, and a limit.
    /// Place `i` lies after entry `i` of the path. A bound that has reached the limit need not be made any closer.
    fn least_cost(&self, cache: &Self::Cache, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64;

    /// The verdict on the spliced route. If that route costs `limit` or more, the rule may refuse it instead.
    fn judge_splice(&self, splice: &Splice<Self::Cache>, limit: f64) -> Verdict;

    /// By how much the lower bounds for this route usually fall short, such as its own cost less the bound on that.
    ///
    /// With more than 0, the search judges fewer places, and may miss the cheapest. That is worth it where the bounds
    /// are loose and the verdicts slow. It never changes what a route is said to cost.
    fn usual_shortfall(&self, _cache: &Self::Cache) -> f64 {
        0.0
    }

    /// The part of these places outside of which the stop is refused. It only saves time.
    fn narrow(&self, _cache: &Self::Cache, _stop: StopId, places: Range<usize>) -> Range<usize> {
        places
    }
}

/// A new route that shares its two ends with an earlier route of the same vehicle.
#[non_exhaustive]
pub struct RouteChange<'a, C> {
    /// The new route.
    pub route: &'a Route<'a>,
    /// The earlier route's cache. If it is `None`, the cache that is being updated is the earlier route's.
    pub source: Option<&'a C>,
    /// How many first entries of the two paths are the same. It is 0 if there is no earlier route.
    pub head: usize,
    /// How many last entries are the same. It too is 0 if there is no earlier route.
    pub tail: usize,
}

impl<'a, C> RouteChange<'a, C> {
    /// Cuts a list with an item for each entry of the path down to those of the shared head. If there is a source, they
    /// are copied from the list that `of` finds in it.
    #[inline]
    pub fn keep_head<T: Clone + 'a>(&self, list: &mut Vec<T>, of: impl FnOnce(&'a C) -> &'a Vec<T>) {
        keep(list, self.source.map(of), self.head);
    }

    /// The same for the shared tail, in a list that runs from the route's end backwards.
    #[inline]
    pub fn keep_tail<T: Clone + 'a>(&self, list: &mut Vec<T>, of: impl FnOnce(&'a C) -> &'a Vec<T>) {
        keep(list, self.source.map(of), self.tail);
    }
}

/// A route that does not exist yet: the head of a cached route, some more stops, and the tail of a cached route.
#[non_exhaustive]
pub struct Splice<'a, C> {
    /// The path of this route up to and including its `entry`.
    pub head: SpliceEnd<'a, C>,
    /// The stops that follow, each with the leg that leads to it. There may be none.
    pub middle: &'a [Step],
    /// The leg that leads on to the tail.
    pub exit: Leg,
    /// The path of this route from its `entry` on. It has the head's vehicle, and is often the same route.
    pub tail: SpliceEnd<'a, C>,
}

/// A cached route, and the entry of its path at which it is spliced.
#[non_exhaustive]
pub struct SpliceEnd<'a, C> {
    /// The whole of the cached route.
    pub route: &'a Route<'a>,
    /// What the rule keeps about it.
    pub cache: &'a C,
    /// The last entry of a head, or the first of a tail.
    pub entry: usize,
}
