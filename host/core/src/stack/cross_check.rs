//! Compares the filters' fast answers about a route, strict and relaxed, with their whole-route functions.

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
    /// One for each of [`Stack::relaxed`]. A unit of excess costs 1.
    relaxed: Vec<Filter<'s>>,
    /// The first one about each plugin, by its position on the stack.
    warnings: BTreeMap<usize, String>,
}

impl<'s> CrossCheck<'s> {
    pub fn new(stack: &'s Stack) -> Self {
        let filters = stack.filters.iter().map(|&role| Filter::open(stack, role)).collect();
        let mut relaxed: Vec<_> = (0..stack.relaxed.len()).map(|rule| Filter::open_relaxed(stack, rule)).collect();
        relaxed.iter_mut().for_each(|filter| filter.set_price(SLOT, 1.0));
        Self { stack, filters, relaxed, warnings: BTreeMap::new() }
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

        let whole_price = |filter: usize| NO_PRICES.of(whole(&stack.filters[filter]).judge(stack, &route, &[]));
        let wrong_insertion = |filter: &mut Filter, right: f64| {
            let mut prices = shorter.iter().map(|(place, shorter)| insertion_price(filter, shorter, *place, &route));
            prices.find(|&price| differ(price, right))
        };
        let mut warn = |plugin: usize, conflict: String| {
            self.warnings.entry(plugin).or_insert_with(|| warning(stack, plugin, &route, &conflict));
        };

        for (index, filter) in self.filters.iter_mut().enumerate() {
            let (right, built) = (whole_price(index), NO_PRICES.of(build(filter, &route)));
            let wrong = if differ(built, right) { Some(built) } else { wrong_insertion(filter, right) };
            if let Some(wrong) = wrong {
                warn(stack.filters[index].plugin, conflict("a fast answer", wrong, right));
            }
        }
        for (filter, rule) in self.relaxed.iter_mut().zip(&stack.relaxed) {
            let (right, built) = (whole_price(rule.filter), build(filter, &route));
            let within_limit = if built.excess() > 0.0 { f64::INFINITY } else { NO_PRICES.of(built) };
            let with_excess = NO_PRICES.of(built) + built.excess();
            if differ(within_limit, right) {
                warn(rule.role.plugin, conflict("its relaxed form, with no excess allowed,", within_limit, right));
            } else if let Some(wrong) = wrong_insertion(filter, with_excess) {
                let sums = format!("{with_excess}, but to {wrong} if a stop is inserted last");
                warn(rule.role.plugin, format!("the cost and the excess of its relaxed form add up to {sums}"));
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
    filter.screen(stop, NO_PRICES, f64::INFINITY, &mut spans);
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

/// Says how one of a filter's answers differs from that of its whole-route function.
fn conflict(answer: &str, wrong: f64, right: f64) -> String {
    let [wrong, right] = [wrong, right].map(|price| match price {
        f64::INFINITY => "refuses it".to_owned(),
        0.0 => "accepts it".to_owned(),
        cost => format!("accepts it at a cost of {cost}"),
    });
    format!("{answer} {wrong}, but its whole-route function {right}")
}

fn warning(stack: &Stack, plugin: usize, route: &RouteData, conflict: &str) -> String {
    let problem = stack.problem();
    let mut ids: Vec<_> = route.stops().iter().take(MOST_LISTED_STOPS).map(|&stop| &*problem.stop(stop).id).collect();
    if route.stops().len() > ids.len() {
        ids.push("...");
    }
    format!(
        "plugin `{}` disagrees with itself on the route [{}] of vehicle {}: {conflict}. That misleads the search; \
         `myrmex plugin test` looks for the smallest such route",
        stack.names()[plugin],
        ids.join(" "),
        problem.vehicle(route.vehicle).id,
    )
}
