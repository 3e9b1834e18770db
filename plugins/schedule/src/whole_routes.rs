//! The timetable as an incremental rule, for days on which a change to a route may change the time of any of its stops:
//! a station that charges less, or a trip whose goods are released later. The relaxation rules out most places, and the
//! others are timed from the route's start.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::relaxation::{Relaxation, Relaxed};
use crate::whole::Day;

pub struct WholeRoutes(pub Arc<Model>);

/// The verdict on a spliced route, without the help of any cache.
pub fn judge_from_start<C>(model: &Model, splice: &Splice<C>) -> Verdict {
    thread_local! {
        static SPLICED: RefCell<RouteBuf> = RefCell::default();
    }
    SPLICED.with_borrow_mut(|spliced| {
        spliced.assign_splice(splice);
        Day::of(model, &spliced.as_route(splice.head.route.problem()), |day| day.judge_quickly())
    })
}

impl Incremental for WholeRoutes {
    type Cache = Relaxation;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge())
    }

    fn update(&self, cache: &mut Relaxation, change: &RouteChange<Relaxation>) -> Verdict {
        cache.update(Relaxed::new(&self.0, change.route.vehicle()), change, |cache| cache);
        Day::of(&self.0, change.route, |day| day.judge_quickly())
    }

    #[inline(always)]
    fn least_cost(&self, cache: &Relaxation, route: &Route, stop: StopId) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        let (relaxed, path) = (Relaxed::new(&self.0, route.vehicle()), route.path());
        let entry = relaxed.entry(stop, false);
        let visit = entry.visit.relaxed_visit();
        move |place, leg_in, leg_out, _| {
            let head = cache.heads[place].then(visit, relaxed.travel(path[place], leg_in, stop), entry.work);
            relaxed.least_cost(&head, relaxed.travel(stop, leg_out, path[place + 1]), cache.tail_from(place + 1))
        }
    }

    fn judge_splice(&self, splice: &Splice<Relaxation>, limit: f64) -> Verdict {
        let relaxed = Relaxed::new(&self.0, splice.head.route.vehicle());
        let (travel, tail) = relaxed.rest_of(splice, splice.tail.cache);
        if relaxed.least_cost(&splice.head.cache.heads[splice.head.entry], travel, &tail) >= limit {
            return Verdict::refused(String::new);
        }
        judge_from_start(&self.0, splice)
    }

    #[inline]
    fn narrow(&self, cache: &Relaxation, stop: StopId, places: Range<usize>) -> Range<usize> {
        cache.narrow(&self.0, stop, places)
    }
}
