//! The rules of a replan: what has happened stays, and goods stay with the vehicle that carries them. The times of the
//! past are the business of the plugin that keeps time.

#![forbid(unsafe_code)]

mod goods;
mod owners;
mod room;

use std::sync::Arc;

use myrmex_plugin_api::*;

pub struct Replan(Arc<PerVehicle<Option<Past>>>);

impl Plugin for Replan {
    const ABOUT: About = About::new("replan", env!("CARGO_PKG_VERSION"), "Keeps the past, and goods on their vehicles")
        .roles(&[Role::Filter, Role::Validator])
        .attributes(&[
            (
                "replan_times",
                "Of a vehicle that has left: its route's number, three times a visit, and when the next is due",
            ),
            ("replan_breaks", "Of such a vehicle: for each break so far, the visit before it, its start and its end"),
            ("replan_visits", "Of a stop: pairs of a route's number and the position at which that route visits it"),
            ("replan_on_board", "Of a stop: the number of the route that carries its goods"),
            ("replan_gone", "Of a vehicle: 1 if it is there only for the record"),
            ("replan_refusal", "Of a stop: why it can no longer be served"),
        ])
        .triggers(&["replan_times", "replan_gone", "replan_refusal"]);

    fn start(setup: &mut Setup) -> Result<()> {
        let pasts = Arc::new(setup.pasts()?);
        let column = setup.stops("replan_on_board");
        let on_board = |stop| Ok(column.number(stop)?.map(|route| route as u32));
        let on_board: PerStop<Option<u32>> = setup.problem().stops().map(on_board).collect::<Result<_>>()?;
        setup.add_summary(owners::Owners::new(setup, &pasts, &on_board)?);
        setup.add_summary(goods::Trips::new(setup, &pasts, &on_board)?);
        if let Some(room) = room::Room::new(setup, &pasts, &on_board)? {
            setup.add_validator(room);
        }
        setup.add_validator(Replan(pasts));
        Ok(())
    }
}

impl Validator for Replan {
    fn judge(&self, route: &Route) -> Verdict {
        let Some(past) = &self.0[route.vehicle()] else { return Verdict::ALLOWED };
        let (problem, path) = (route.problem(), route.path());
        let shared = past.shared_with(path);
        if let Some(&missed) = past.path.get(shared) {
            let reason =
                || format!("does not keep its past, in which visit {shared} is to {}", problem.stop_id(missed));
            return Verdict::refused(reason);
        }
        // A stop may turn out to be impossible, and is then given up. A depot or a station cannot.
        let waypoint = past.heading.filter(|&stop| problem.is_depot(stop) || problem.is_station(stop));
        let given_up = waypoint.filter(|stop| path.get(shared) != Some(stop));
        given_up.map_or(Verdict::ALLOWED, |stop| {
            Verdict::refused(|| format!("does not finish its leg to {}", problem.stop_id(stop)))
        })
    }
}

export!(Replan);
