//! The timetable as an incremental rule, for days on which a change to a route may change the time of any of its stops:
//! a station that charges less, or a trip whose goods are released later. The relaxation rules out most places, and the
//! others are timed from the route's start.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::model::Model;
use crate::relaxation::{Relaxation, Relaxed, shortfall};
use crate::whole::Day;

pub struct WholeRoutes(pub Arc<Model>);

#[derive(Default)]
pub struct Cache {
    relaxation: Relaxation,
    /// See [`Incremental::usual_shortfall`].
    shortfall: f64,
    /// The places before this one lie in the vehicle's past, of which the relaxation says nothing.
    first_place: usize,
}

/// The verdict on a spliced route, without the help of any cache. From the limit on, it may be a refusal.
pub fn judge_from_start<C>(model: &Model, splice: &Splice<C>, limit: f64) -> Verdict {
    thread_local! {
        static SPLICED: RefCell<RouteBuf> = RefCell::default();
    }
    SPLICED.with_borrow_mut(|spliced| {
        spliced.assign_splice(splice);
        Day::of(model, &spliced.as_route(splice.head.route.problem()), |day| day.judge_quickly(limit))
    })
}

impl Incremental for WholeRoutes {
    type Cache = Cache;

    fn judge(&self, route: &Route) -> Verdict {
        Day::of(&self.0, route, |day| day.judge())
    }

    fn update(&self, cache: &mut Cache, change: &RouteChange<Cache>) -> Verdict {
        let (relaxed, relaxation) = (Relaxed::new(&self.0, change.route.vehicle()), &mut cache.relaxation);
        relaxation.update(relaxed, change, |cache| &cache.relaxation);
        let verdict = Day::of(&self.0, change.route, |day| day.judge_quickly(f64::INFINITY));
        let under_way = relaxed.driver.under_way.as_ref();
        cache.first_place = under_way.map_or(0, |under_way| under_way.past.path.len() - 1);
        let from = under_way.map_or(0, |under_way| under_way.last_entry(change.route.path()));
        let least =
            || relaxed.least_cost(&relaxation.heads[from], relaxation.legs[from], relaxation.tail_from(from + 1));
        cache.shortfall = shortfall(change.route, verdict, least);
        verdict
    }

    #[inline]
    fn usual_shortfall(&self, cache: &Cache) -> f64 {
        cache.shortfall
    }

    #[inline(always)]
    fn least_cost(
        &self,
        &Cache { relaxation: ref cache, first_place, .. }: &Cache,
        route: &Route,
        stop: StopId,
    ) -> impl Fn(usize, Leg, Leg, f64) -> f64 {
        let (relaxed, path) = (Relaxed::new(&self.0, route.vehicle()), route.path());
        let entry = relaxed.entry(stop, false);
        let visit = entry.visit.relaxed_visit();
        move |place, leg_in, leg_out, _| {
            if place < first_place {
                return 0.0;
            }
            let head = cache.heads[place].then(visit, relaxed.travel(path[place], leg_in, stop), entry.work);
            relaxed.least_cost(&head, relaxed.travel(stop, leg_out, path[place + 1]), cache.tail_from(place + 1))
        }
    }

    fn judge_splice(&self, splice: &Splice<Cache>, limit: f64) -> Verdict {
        let relaxed = Relaxed::new(&self.0, splice.head.route.vehicle());
        let (travel, tail) = relaxed.rest_of(splice, &splice.tail.cache.relaxation);
        let SpliceEnd { cache, entry, .. } = splice.head;
        if entry >= cache.first_place && relaxed.least_cost(&cache.relaxation.heads[entry], travel, &tail) >= limit {
            return Verdict::refused(String::new);
        }
        judge_from_start(&self.0, splice, limit)
    }

    #[inline]
    fn narrow(&self, cache: &Cache, stop: StopId, places: Range<usize>) -> Range<usize> {
        if places.start < cache.first_place { places } else { cache.relaxation.narrow(&self.0, stop, places) }
    }
}
