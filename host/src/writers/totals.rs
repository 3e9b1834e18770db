//! A route in a few figures, for the summary and for a workbook's overview.

use super::view::View;
use crate::plan::RouteReport;

pub(super) struct Totals {
    /// Reloads and stations do not count.
    pub stops: usize,
    /// When the work starts and ends, if a plugin keeps time.
    pub hours: Option<[f64; 2]>,
    /// The most that is on board at once, in each dimension.
    pub load: Vec<f64>,
}

impl Totals {
    pub fn of(view: &View, route: &RouteReport) -> Self {
        let visits = route.visits.iter().filter_map(|visit| view.times(visit));
        let visits = visits.map(|[_, start, departure]| [start, departure]);
        let spans = visits.chain(route.events.iter().map(|event| [event.start, event.end]));
        let larger = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
        Self {
            stops: route.stops().iter().filter(|visit| !view.problem.is_waypoint(visit.stop)).count(),
            hours: spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            load: route.visits.iter().map(|visit| view.load(visit)).reduce(larger).unwrap_or_default(),
        }
    }
}
