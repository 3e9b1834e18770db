//! The part of the world that a map shows at first.

use super::Solved;
use super::view::View;

/// The view takes in what lies off the routes by at most this share of their longer side.
const NEARBY: f64 = 0.5;

/// A rectangle in the coordinates of [`View::projected`].
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Frame {
    /// Holds the routes, and the idle depots and stops left out that are near them. Without routes it holds every
    /// stop, and without coordinates it is `None`.
    pub fn of(solved: Solved) -> Option<Self> {
        let view = View::of(solved);
        let legs = solved.report.routes.iter().enumerate();
        let legs = legs.flat_map(|(index, route)| (0..route.visits.len()).map(move |leg| (index, leg)));
        let roads = Self::around(legs.flat_map(|(route, leg)| view.projected_road(route, leg)));
        let corners = || roads.into_iter().flat_map(|roads| [roads.low, roads.high]);
        let all = view.stops().filter_map(|stop| view.projected(stop)).chain(corners());
        let visits = solved.report.routes.iter().flat_map(|route| &route.visits);
        let Some(routes) = Self::around(visits.filter_map(|visit| view.projected(visit.stop)).chain(corners())) else {
            return Self::around(all);
        };
        let reach = NEARBY * routes.longer_side();
        let nearby = Self { low: routes.low.map(|low| low - reach), high: routes.high.map(|high| high + reach) };
        Self::around(all.filter(|&point| nearby.contains(point)))
    }

    fn around(points: impl Iterator<Item = [f64; 2]>) -> Option<Self> {
        points.map(|point| Self { low: point, high: point }).reduce(|a, b| Self {
            low: [0, 1].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1].map(|axis| a.high[axis].max(b.high[axis])),
        })
    }

    pub fn sides(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    pub fn longer_side(&self) -> f64 {
        let [width, height] = self.sides();
        width.max(height)
    }

    pub fn contains(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }
}
