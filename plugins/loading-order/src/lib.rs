//! Shipments leave a vehicle in the order that its doors allow: last in, first out, or first in, first out.

#![forbid(unsafe_code)]

use std::cell::RefCell;

use myrmex_plugin_api::*;

pub struct LoadingOrder {
    handlings: PerStop<Handling>,
    orders: PerVehicle<Order>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Any,
    LastInFirstOut,
    FirstInFirstOut,
}

/// What a stop does to the shipments on board. A shipment is known by its pickup, the first stop of its job.
#[derive(Clone, Copy)]
enum Handling {
    Nothing,
    Loads,
    Unloads { pickup: StopId, is_last: bool },
}

struct Shipment {
    pickup: StopId,
    /// A stop at which it was in the way.
    blocked: Option<StopId>,
}

impl Plugin for LoadingOrder {
    const ABOUT: About =
        About::new("loading-order", env!("CARGO_PKG_VERSION"), "Unloads shipments in the order that the doors allow")
            .roles(&[Role::Filter])
            .settings(&[Setting::optional("order", "For vehicles without a `loading_order`: lifo, fifo or any")])
            .attributes(&[("loading_order", "Of a vehicle: lifo for last in, first out, fifo for first in, or any")])
            .triggers(&["loading_order"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let (problem, column) = (setup.problem(), setup.vehicles("loading_order"));
        let usual = match setup.setting::<Option<String>>("order")? {
            Some(text) => Order::named(&text).map_err(|cause| setup.bad_setting("order", cause))?,
            None => Order::Any,
        };
        let order = |vehicle| match column.text(vehicle).as_str() {
            "" => Ok(usual),
            text => Order::named(text).map_err(|cause| column.error(vehicle, cause)),
        };
        let orders: PerVehicle<_> = problem.vehicles().map(order).collect::<Result<_>>()?;
        let handling = |stop| match problem.job_of(stop).map(|job| job.stops) {
            Some(&[pickup, .., _]) if pickup == stop => Handling::Loads,
            Some(&[pickup, .., last]) => Handling::Unloads { pickup, is_last: last == stop },
            _ => Handling::Nothing,
        };
        let handlings: PerStop<_> = problem.stops().map(handling).collect();
        if orders.iter().any(|&it| it != Order::Any) && handlings.iter().any(|it| matches!(it, Handling::Loads)) {
            setup.add_incremental(LoadingOrder { handlings, orders });
        }
        Ok(())
    }
}

impl Order {
    fn named(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "any" => Ok(Self::Any),
            "lifo" => Ok(Self::LastInFirstOut),
            "fifo" => Ok(Self::FirstInFirstOut),
            _ => Err(Error::new(format!("expected lifo, fifo or any, found `{text}`"))),
        }
    }
}

impl LoadingOrder {
    /// A shipment that is in the way counts only once it is delivered itself. So a route with half of a job, as the
    /// search tries them, is refused only if no place for the other half could mend it.
    fn walk(&self, problem: &Problem, vehicle: VehicleId, stops: impl Iterator<Item = StopId>) -> Verdict {
        thread_local! {
            /// In the order of loading.
            static ON_BOARD: RefCell<Vec<Shipment>> = const { RefCell::new(Vec::new()) };
        }
        let order = self.orders[vehicle];
        if order == Order::Any {
            return Verdict::ALLOWED;
        }
        ON_BOARD.with_borrow_mut(|on_board| {
            on_board.clear();
            for stop in stops {
                let (pickup, is_last) = match self.handlings[stop] {
                    Handling::Nothing => continue,
                    Handling::Loads => {
                        on_board.push(Shipment { pickup: stop, blocked: None });
                        continue;
                    }
                    Handling::Unloads { pickup, is_last } => (pickup, is_last),
                };
                let Some(index) = on_board.iter().rposition(|it| it.pickup == pickup) else { continue };
                if let Some(blocked) = on_board[index].blocked {
                    return Verdict::refused(|| reason(problem, order, blocked, pickup));
                }
                let in_the_way = if order == Order::LastInFirstOut { index + 1..on_board.len() } else { 0..index };
                on_board[in_the_way].iter_mut().for_each(|other| other.blocked = other.blocked.or(Some(stop)));
                if is_last {
                    on_board.remove(index);
                }
            }
            Verdict::ALLOWED
        })
    }
}

fn reason(problem: &Problem, order: Order, blocked: StopId, pickup: StopId) -> String {
    let when = if order == Order::LastInFirstOut { "later" } else { "earlier" };
    let [blocked, pickup] = [blocked, pickup].map(|stop| problem.stop_id(stop));
    format!("cannot unload at stop {blocked}: the goods from stop {pickup} were loaded {when} and are in the way")
}

impl Incremental for LoadingOrder {
    /// A walk is so cheap that nothing is worth keeping.
    type Cache = ();

    fn judge(&self, route: &Route) -> Verdict {
        self.walk(route.problem(), route.vehicle(), route.stops())
    }

    fn update(&self, (): &mut (), change: &RouteChange<()>) -> Verdict {
        self.judge(change.route)
    }

    fn least_cost(&self, (): &(), _: &Route, _: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        |_, _, _, _| 0.0
    }

    fn judge_splice(&self, Splice { head, middle, tail, .. }: &Splice<()>, _: f64) -> Verdict {
        let before = head.route.path()[..=head.entry].iter().copied();
        let after = tail.route.path()[tail.entry..].iter().copied();
        let stops = before.chain(middle.iter().map(|step| step.stop)).chain(after);
        self.walk(head.route.problem(), head.route.vehicle(), stops)
    }
}

export!(LoadingOrder);
