//! Compares the filters' fast answers about a route with their whole-route functions.

use std::collections::BTreeMap;

use myrmex_abi::{Change, Places, Slice, Slot, Span, Verdict};

use super::calls::Filter;
use super::{NO_PRICES, RouteData, Stack, roles::whole};
use crate::problem::{StopId, VehicleId};

/// The share by which two costs may differ because their sums were taken in another order.
const TOLERANCE: f64 = 1e-6;
/// A warning lists this many of a route's stops.
const MOST_LISTED_STOPS: usize = 10;
/// Each question is about one route, so one slot is enough.
const SLOT: Slot = Slot(0);

pub(crate) struct CrossCheck<'s> {
    stack: &'s Stack,
    filters: Vec<Filter<'s>>,
    /// The first one about each plugin, by its position on the stack.
    warnings: BTreeMap<usize, String>,
}

impl<'s> CrossCheck<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let filters = stack.filters.iter().map(|&role| Filter::open(stack, role)).collect();
        Self { stack, filters, warnings: BTreeMap::new() }
    }

    /// Asks each filter about the route as built from its start, and with its first, middle or last stop inserted last.
    pub fn ask(&mut self, vehicle: VehicleId, stops: &[StopId]) {
        let stack = self.stack;
        if self.filters.is_empty() || stops.is_empty() {
            return;
        }
        let route = RouteData::new(stack, vehicle, stops);
        if route.gap().is_some() {
            return;
        }
        let places = [0, stops.len() / 2, stops.len() - 1].into_iter();
        let without = |place: usize| RouteData::new(stack, vehicle, &[&stops[..place], &stops[place + 1..]].concat());
        let places = places.filter(|&place| !stack.problem().is_depot(stops[place]));
        let shorter = places.map(|place| (place, without(place)));
        let shorter: Vec<_> = shorter.filter(|(_, shorter)| shorter.gap().is_none()).collect();

        for (filter, role) in self.filters.iter_mut().zip(&stack.filters) {
            let right = NO_PRICES.of(whole(role).judge(stack, &route, &[]));
            let mut fast = vec![NO_PRICES.of(build(filter, &route))];
            fast.extend(shorter.iter().map(|(place, shorter)| insertion_price(filter, shorter, *place, &route)));
            if let Some(&wrong) = fast.iter().find(|&&price| differ(price, right)) {
                self.warnings.entry(role.plugin).or_insert_with(|| warning(stack, role.plugin, &route, wrong, right));
            }
        }
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_values().collect()
    }
}

fn build(filter: &mut Filter, route: &RouteData) -> Verdict {
    filter.update(&Change { slot: SLOT, source: Slot::NONE, head: 0, tail: 0, route: route.raw(&[]) })
}

/// The filter's price for `longer`, which is `shorter` with one more stop in that place. A refusal is infinite.
fn insertion_price(filter: &mut Filter, shorter: &RouteData, place: usize, longer: &RouteData) -> f64 {
    build(filter, shorter);
    let stop = longer.stops()[place];
    let mut spans = vec![Span { slot: SLOT, from: 0, to: shorter.path.len() as u32 - 1, cost: 0.0 }];
    filter.screen(stop, NO_PRICES, 0.0, &mut spans);
    let Some(span) = spans.iter().find(|span| (span.from..span.to).contains(&(place as u32))) else {
        return f64::INFINITY;
    };
    let (leg_in, leg_out) = (longer.leg(place), longer.leg(place + 1));
    let one = |number| Slice::new(std::slice::from_ref(number));
    let places = Places {
        slot: SLOT,
        stop,
        from: place as u32,
        only_best: 0,
        bound: f64::INFINITY,
        prices: NO_PRICES,
        route: shorter.raw(&[]),
        distances_in: one(&leg_in.distance),
        durations_in: one(&leg_in.duration),
        distances_out: one(&leg_out.distance),
        durations_out: one(&leg_out.duration),
    };
    let mut cost = [0.0];
    filter.places(&places, &mut cost);
    span.cost + cost[0]
}

fn differ(fast: f64, right: f64) -> bool {
    if fast.is_finite() && right.is_finite() {
        (fast - right).abs() > TOLERANCE * (1.0 + right.abs())
    } else {
        fast != right
    }
}

fn warning(stack: &Stack, plugin: usize, route: &RouteData, fast: f64, right: f64) -> String {
    let problem = stack.problem();
    let mut ids: Vec<_> = route.stops().iter().take(MOST_LISTED_STOPS).map(|&stop| &*problem.stop(stop).id).collect();
    if route.stops().len() > ids.len() {
        ids.push("...");
    }
    let [fast, right] = [fast, right].map(|price| match price {
        f64::INFINITY => "refuses it".to_owned(),
        0.0 => "accepts it".to_owned(),
        cost => format!("accepts it at a cost of {cost}"),
    });
    format!(
        "plugin `{}` disagrees with itself on the route [{}] of vehicle {}: a fast answer {fast}, but its whole-route \
         function {right}. That misleads the search; `myrmex plugin test` looks for the smallest such route",
        stack.names()[plugin],
        ids.join(" "),
        problem.vehicle(route.vehicle).id,
    )
}
