//! A row for each visit, each break and each stop that is left out.

use crate::plan::{LeftOut, RouteReport, Visit};
use crate::problem::StopId;
use crate::writers::view::View;

#[derive(Clone, Copy, Default)]
pub(super) struct Row<'a> {
    /// With its index in the plan.
    pub route: Option<(usize, &'a RouteReport)>,
    pub kind: &'a str,
    pub stop: Option<StopId>,
    /// Which of the route's served stops it is, from 1.
    pub number: Option<usize>,
    pub amount: Option<f64>,
    pub visit: Option<&'a Visit>,
    pub visit_before: Option<&'a Visit>,
    /// Arrival, start and departure.
    pub times: Option<[f64; 3]>,
    pub reason: &'a str,
}

impl<'a> Row<'a> {
    /// A row that only says which route it is about.
    pub fn about(index: usize, route: &'a RouteReport) -> Self {
        Self { route: Some((index, route)), ..Self::default() }
    }

    pub fn left_out(LeftOut { stop, amount, reason, .. }: &'a LeftOut) -> Self {
        Self { kind: "left out", stop: Some(*stop), amount: *amount, reason, ..Self::default() }
    }

    /// A route's visits and breaks, in order.
    pub fn of_route(view: &View, index: usize, route: &'a RouteReport) -> Vec<Self> {
        let (problem, blank) = (view.problem, Self::about(index, route));
        let mut rows = Vec::new();
        let mut served = 0;
        for (position, visit) in route.visits.iter().enumerate() {
            let kind = match position {
                0 => "start",
                _ if position + 1 == route.visits.len() => "end",
                _ if problem.is_depot(visit.stop) => "reload",
                _ if problem.is_station(visit.stop) => "station",
                _ => "stop",
            };
            let is_served = kind == "stop";
            served += usize::from(is_served);
            if problem.stop(visit.stop).place.is_some() {
                rows.push(Self {
                    kind,
                    stop: Some(visit.stop),
                    number: is_served.then_some(served),
                    amount: visit.amount,
                    visit: Some(visit),
                    visit_before: route.visits[..position].last(),
                    times: view.times(visit),
                    ..blank
                });
            }
            let events = view.events(route, position);
            rows.extend(events.map(|(event, times)| Self { kind: &event.name, times: Some(times), ..blank }));
        }
        rows
    }
}
