//! Compiled expressions. Every value is a number: truth is 0 or 1, and a text is its index.

use std::cell::RefCell;

use myrmex_plugin_api::*;

/// No value is larger, so that even a sum over all stops is finite, and nothing is NaN.
const LARGEST: f64 = 1e300;

#[inline]
pub fn bounded(value: f64) -> f64 {
    smaller(larger(value, -LARGEST), LARGEST)
}

pub enum Term {
    Constant(f64),
    /// Of the stop at hand, or of the one that a leg leads to.
    OfStop(PerStop<f64>, Side),
    Published(Published, Side),
    OfVehicle(PerVehicle<f64>),
    /// An index into the rule's totals.
    Total(usize),
    Binary(Operator, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Here,
    Next,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Distance,
    Min,
    Max,
    AtMost,
    Less,
    Equal,
    Unequal,
}

/// A figure of the whole route: a term, gathered over its stops or legs.
pub struct Total {
    pub gather: Gather,
    pub term: Term,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Gather {
    Sum,
    Largest,
    Smallest,
    First,
    Last,
    Distinct,
    /// The sum over the legs between two stops.
    Legs,
    Length,
    /// From the departure at the start to the arrival at the end.
    Duration([Published; 2]),
}

/// What a term is evaluated for.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub vehicle: VehicleId,
    /// By side.
    pub stops: [StopId; 2],
    pub totals: &'a [f64],
    /// The route, and the index in its path of the stop at hand.
    pub entry: Option<(&'a Route<'a>, usize)>,
}

impl<'a> Scene<'a> {
    #[inline]
    pub fn of(vehicle: VehicleId, totals: &'a [f64]) -> Self {
        Self { vehicle, stops: [StopId(0); 2], totals, entry: None }
    }
}

impl Term {
    #[inline]
    pub fn value(&self, scene: &Scene) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::OfStop(values, side) => values[scene.stops[*side as usize]],
            Self::Total(index) => scene.totals[*index],
            _ => self.compound_value(scene),
        }
    }

    fn compound_value(&self, scene: &Scene) -> f64 {
        match self {
            Self::Published(value, side) => {
                scene.entry.map_or(0.0, |(route, entry)| bounded(route.values(*value)[entry + *side as usize]))
            }
            Self::OfVehicle(values) => values[scene.vehicle],
            Self::Binary(operator, sides) => bounded(operator.apply(sides[0].value(scene), sides[1].value(scene))),
            Self::If(parts) => parts[if parts[0].value(scene) != 0.0 { 1 } else { 2 }].value(scene),
            _ => self.value(scene),
        }
    }

    /// Whether it or any part of it passes the test.
    pub fn has(&self, test: fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Binary(_, parts) => parts.iter().any(|part| part.has(test)),
                Self::If(parts) => parts.iter().any(|part| part.has(test)),
                _ => false,
            }
    }
}

impl Operator {
    #[inline]
    fn apply(self, a: f64, b: f64) -> f64 {
        let differ = || exceeds(a, b) || exceeds(b, a);
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide | Self::Remainder if b == 0.0 => 0.0,
            Self::Divide => a / b,
            Self::Remainder => a % b,
            Self::Distance => (a - b).abs(),
            Self::Min => smaller(a, b),
            Self::Max => larger(a, b),
            Self::AtMost => f64::from(!exceeds(a, b)),
            Self::Less => f64::from(exceeds(b, a)),
            Self::Equal => f64::from(!differ()),
            Self::Unequal => f64::from(differ()),
        }
    }
}

impl Total {
    /// Its value for a route, given the totals before it.
    pub fn of(&self, route: &Route, totals: &[f64]) -> f64 {
        let (path, is_stop) = (route.path(), |entry: &usize| !route.problem().is_depot(route.path()[*entry]));
        let value = |entry: usize| {
            let stops = [path[entry], path[entry + 1]];
            self.term.value(&Scene { vehicle: route.vehicle(), stops, totals, entry: Some((route, entry)) })
        };
        let entries = || (1..path.len() - 1).filter(is_stop);
        match self.gather {
            Gather::Sum => entries().map(value).sum(),
            Gather::Largest => entries().map(value).fold(f64::NEG_INFINITY, larger),
            Gather::Smallest => entries().map(value).fold(f64::INFINITY, smaller),
            Gather::First => entries().next().map_or(0.0, value),
            Gather::Last => entries().next_back().map_or(0.0, value),
            Gather::Legs => entries().filter(|entry| is_stop(&(entry + 1))).map(value).sum(),
            Gather::Length => route.length(),
            Gather::Duration([departure, arrival]) => {
                route.values(arrival)[path.len() - 1] - route.values(departure)[0]
            }
            Gather::Distinct => count_distinct(entries().map(value)) as f64,
        }
    }
}

fn count_distinct(values: impl Iterator<Item = f64>) -> usize {
    thread_local! {
        /// The buffer is kept between calls, so that counting allocates nothing.
        static SORTED: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
    }
    SORTED.with_borrow_mut(|sorted| {
        sorted.clear();
        sorted.extend(values);
        sorted.sort_unstable_by(f64::total_cmp);
        sorted.dedup();
        sorted.len()
    })
}
