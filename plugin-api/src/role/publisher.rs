//! Values and events for other plugins and the writers.

use std::borrow::Cow;
use std::ops::Range;

use crate::Route;

/// Works out values for each stop of a route, such as arrival times.
pub trait Publisher: Send + Sync + 'static {
    /// The values' names. List those that other plugins may ask for in
    /// [`About::publishes`](crate::About::publishes) too.
    fn names(&self) -> Vec<String>;

    /// Fills in one run as long as the route's path for each name, also for a route that is not allowed.
    fn publish(&self, route: &Route, values: &mut [f64]);

    /// What happens between the stops.
    fn events(&self, _route: &Route) -> Vec<Event> {
        Vec::new()
    }
}

/// Something timed between two stops, such as a break.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What it is.
    pub name: Cow<'static, str>,
    /// Which of the vehicle's events of that name it is, from 0.
    pub index: usize,
    /// The index in the route's path of the entry before it.
    pub after: usize,
    /// When it starts.
    pub start: f64,
    /// When it ends.
    pub end: f64,
}

impl Event {
    /// An event that takes the time `during`.
    pub fn new(name: impl Into<Cow<'static, str>>, index: usize, after: usize, during: Range<f64>) -> Self {
        Self { name: name.into(), index, after, start: during.start, end: during.end }
    }
}
