//! The cheapest place for a job of one stop, with blinks and with the rules of the whole plan.

use smallvec::{SmallVec, smallvec};

use super::{Cheapest, Inserter, Placement, pieces_with};
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::WorkingPlan;
use crate::colony::focused::workspace::Workspace;
use crate::problem::StopId;
use crate::stack::{Insertion, Query};

impl Inserter {
    #[inline]
    pub(super) fn search_one_stop(&mut self, workspace: &mut Workspace, stop: StopId, cheapest: &mut Cheapest) {
        let Workspace { context, plan, rng, .. } = workspace;
        let Cheapest { bound, allows_unfinished, .. } = *cheapest;
        let query = Query { stop, prices: self.prices, bound, skipped: &[], allows_unfinished };
        let mut found = if context.stack.has_plan_validators() && rng.chance(PARAMETERS.recreate.ask_plan_rules) {
            self.cheapest_for_plan(plan, &query)
        } else {
            plan.cheapest(&query, &mut self.spans)
        };
        if cheapest.blinks {
            found = found.and_then(|best| self.blink(workspace, &query, best));
        }
        if workspace.context.has_stations {
            // A place that needs a station is left to the search that adds one.
            let plan = &mut workspace.plan;
            found = found.filter(|&Insertion { slot, place, .. }| {
                let pieces = pieces_with(plan, slot, &[(place as u32, stop)]);
                plan.store.shortage(plan.store[slot].data.vehicle, &pieces) == 0.0
            });
        }
        if let Some(Insertion { slot, place, cost, judged }) = found {
            cheapest.improve(Placement { slot, stops: smallvec![(place as u32, stop)], judged }, cost);
        }
    }

    /// The next best place after `best`, or with a small chance a still worse one.
    #[cold]
    fn blink(&mut self, workspace: &mut Workspace, query: &Query, mut best: Insertion) -> Option<Insertion> {
        let Workspace { plan, rng, .. } = workspace;
        let tuned = &PARAMETERS.recreate;
        let mut skipped = SmallVec::<[_; 4]>::new();
        loop {
            skipped.push((best.slot, best.place));
            self.spans.clone_from(&self.all_spans);
            let next = plan.cheapest(&Query { skipped: &skipped, ..*query }, &mut self.spans);
            if let Some(next) = next
                && rng.chance(tuned.blink_again * self.blink_rate)
            {
                best = next;
                continue;
            }
            let fallback = rng.chance(tuned.blink_fallback).then_some(best);
            return next.or(fallback);
        }
    }

    /// The cheapest place, counting what the rules of the whole plan charge for it.
    fn cheapest_for_plan(&mut self, plan: &mut WorkingPlan, query: &Query) -> Option<Insertion> {
        let mut best_of_each = SmallVec::<[Insertion; 16]>::new();
        for &span in &self.all_spans {
            self.spans.clear();
            self.spans.push(span);
            best_of_each.extend(plan.cheapest(query, &mut self.spans));
        }
        best_of_each.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        best_of_each.truncate(PARAMETERS.recreate.plan_rule_routes);
        let mut best: Option<(f64, Insertion)> = None;
        for insertion in best_of_each {
            let pieces = pieces_with(plan, insertion.slot, &[(insertion.place as u32, query.stop)]);
            let draft = plan.store.draft(plan.store[insertion.slot].data.vehicle, &pieces);
            let cost = insertion.cost + plan.ask_plan_validators_with(insertion.slot, draft, query.prices);
            plan.store.release(draft);
            if best.is_none_or(|(least, _)| cost.total_cmp(&least).is_lt()) {
                best = Some((cost, insertion));
            }
        }
        best.map(|(_, insertion)| insertion)
    }
}
