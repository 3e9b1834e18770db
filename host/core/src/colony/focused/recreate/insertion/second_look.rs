//! A second search for a job of several stops, which does not rely on what the filters say of each stop alone.
//!
//! A filter may refuse part of a job and allow the whole. The way to a delivery may be in time only through its pickup,
//! and a rule about loading order refuses any delivery whose pickup is missing. No plugin says whether it is like that,
//! so the ants find out. Now and then they search with no filter's word on the parts. If that finds a better placement,
//! the job remembers which filters were wrong, and gets a second look without those each time.

use super::{Cheapest, Inserter, Look, Placement, Scope, pieces_with};
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::recreate::allowance::Allowance;
use crate::colony::focused::working::WorkingPlan;
use crate::colony::focused::workspace::Workspace;
use crate::problem::{Job, TaskId};
use crate::stack::FilterSet;

/// The filters that have refused part of a task's job where the whole was allowed.
#[derive(Clone, Copy)]
struct Doubt {
    filters: FilterSet,
    /// The doubt ends when so many more second looks in a row have found nothing better.
    looks_left: u8,
}

pub struct SecondLook {
    /// By task. It is empty if every task is one stop.
    doubts: Vec<Doubt>,
    /// For the searches without any filter's word.
    allowance: Allowance,
    /// The same, for a job that is unassigned and has found no place.
    for_unassigned: Allowance,
}

impl SecondLook {
    pub fn new(context: &Context) -> Self {
        let tasks = if context.tasks.are_single_stops() { 0 } else { context.tasks.all().len() };
        Self {
            doubts: vec![Doubt { filters: FilterSet::NONE, looks_left: 0 }; tasks],
            allowance: Allowance::by_size(context),
            for_unassigned: Allowance::new(PARAMETERS.thorough.first_work_for_unassigned),
        }
    }

    /// Takes note of the work of a first look.
    #[inline]
    pub fn earn(&mut self, work: i64) {
        self.allowance.earn(1 + work / PARAMETERS.thorough.second_look_parts);
    }

    #[inline]
    fn allowance(&mut self, is_for_unassigned: bool) -> &mut Allowance {
        if is_for_unassigned { &mut self.for_unassigned } else { &mut self.allowance }
    }
}

impl Inserter {
    /// `best` holds the result of the first look, which this may improve.
    #[inline]
    pub(super) fn look_again(
        &mut self,
        workspace: &mut Workspace,
        task: TaskId,
        job: &Job,
        scope: Scope,
        best: &mut Cheapest,
    ) {
        let tuned = &PARAMETERS.thorough;
        let doubt = self.second_look.doubts[task.index()];
        if doubt.looks_left > 0 {
            let is_better = self.search_without(doubt.filters, workspace, task, job, scope, best);
            let looks_left = if is_better { tuned.fruitless_looks } else { doubt.looks_left - 1 };
            self.second_look.doubts[task.index()].looks_left = looks_left;
        }
        let stays_unassigned = best.placement.is_none() && workspace.plan.unassigned().contains(task);
        if stays_unassigned {
            self.second_look.for_unassigned.earn(tuned.work_per_failure);
        }
        if !self.second_look.allowance(stays_unassigned).is_open() {
            return;
        }
        let work_before = self.combinations.work;
        let is_better = self.search_without(FilterSet::ALL, workspace, task, job, scope, best);
        let wrong =
            best.placement.as_ref().filter(|_| is_better).map(|found| refusing_a_part(&mut workspace.plan, found));
        match wrong.filter(|&filters| filters != FilterSet::NONE) {
            // A search that exposes a filter is free, so that under a rule which misleads every job they all learn it.
            Some(filters) => {
                self.second_look.doubts[task.index()] = Doubt { filters, looks_left: tuned.fruitless_looks }
            }
            None => self.second_look.allowance(stays_unassigned).spend(self.combinations.work - work_before),
        }
    }

    /// Returns whether it has found a better placement.
    #[inline(never)]
    fn search_without(
        &mut self,
        doubted: FilterSet,
        workspace: &mut Workspace,
        task: TaskId,
        job: &Job,
        scope: Scope,
        best: &mut Cheapest,
    ) -> bool {
        let bound_before = best.bound;
        best.look = Look::Second(doubted);
        self.search_scope(workspace, task, job, scope, best);
        best.look = Look::First;
        best.bound < bound_before
    }
}

/// The filters that refuse the route with only one of the placement's stops.
fn refusing_a_part(plan: &mut WorkingPlan, Placement { slot, stops, .. }: &Placement) -> FilterSet {
    let vehicle = plan.store[*slot].data.vehicle;
    let mut refusing = FilterSet::NONE;
    for &part in stops {
        plan.store.add_refusing_filters(vehicle, &pieces_with(plan, *slot, &[part]), &mut refusing);
    }
    refusing
}
