//! Cheapest insertion of one stop, where a place also costs the rest of the plan something.

use myrmex_abi::{FilterTable, Places, Span};
use smallvec::SmallVec;

use super::{Buffers, Insertion, PRICED_PLACES, Pricing, Query, Store, argmin, places};
use crate::stack::FilterSet;
use crate::stack::validators::ANY_REFUSALS;

impl Store<'_> {
    /// Like [`Store::cheapest`], but `price_in_plan` adds what each place costs the rest of the plan. It may give
    /// infinity for any place but the cheapest.
    ///
    /// The places are ranked by the filters' quick answers. The slow filters and the validators are asked about the
    /// best one, and about the next as long as they refuse it or make it dearer.
    pub fn cheapest_in_plan(
        &mut self,
        query: &Query,
        spans: &mut Vec<Span>,
        mut price_in_plan: impl FnMut(Places, &mut [f64]),
    ) -> Option<Insertion> {
        self.screen(query, spans);
        let has_only_bounds = self.stack.filters.last().is_some_and(|it| it.table.flags & FilterTable::BOUNDING != 0);
        let mut best = None;
        let mut bound = query.bound;
        for span in spans.iter() {
            let mut quick =
                SmallVec::<[f64; 64]>::from_slice(self.price_places(query, span, bound, Pricing::Bounds, 0));
            let mut priced = 0;
            while priced < PRICED_PLACES && argmin(&quick).1 < bound {
                let Buffers { toward, away, costs, .. } = &mut self.insertion;
                let (route, costs) = (&self.slots[span.slot.index()].data, &mut costs[..quick.len()]);
                let away = if route.travel.symmetric { &*toward } else { &*away };
                costs.copy_from_slice(&quick);
                price_in_plan(
                    Places { bound, ..places(query, span, 0..(span.to - span.from) as usize, route, toward, away) },
                    costs,
                );
                let (index, mut cost) = argmin(costs);
                if cost >= bound {
                    break;
                }
                let (slot, place, ranked_at) = (span.slot, span.from as usize + index, cost);
                if has_only_bounds {
                    let (one, in_plan) =
                        (Span { from: place as u32, to: place as u32 + 1, ..*span }, cost - quick[index]);
                    cost = in_plan + self.price_places(query, &one, bound - in_plan, Pricing::All, 0)[0];
                }
                let tolerated =
                    if query.allows_unfinished { ANY_REFUSALS } else { self[slot].evaluation.validator_refusals };
                let is_asked = cost < bound && !self.validators.is_empty();
                let judged = is_asked.then(|| self.validate_insertion(slot, place, query.stop, tolerated));
                cost += judged.map_or(0.0, |judged| judged.price(query.prices));
                if cost < bound && judged.is_none_or(|judged| judged.validator_refusals <= tolerated) {
                    best = Some(Insertion { slot, place, cost, judged });
                    bound = cost;
                    if cost <= ranked_at {
                        break;
                    }
                }
                priced += 1;
                quick[index] = f64::INFINITY;
                if has_only_bounds {
                    // The question about one place has overwritten the span's legs.
                    self.price_places(
                        query,
                        span,
                        bound,
                        Pricing::Part { ignored: FilterSet::ALL, max_detour: f64::INFINITY },
                        0,
                    );
                }
            }
        }
        best
    }
}
