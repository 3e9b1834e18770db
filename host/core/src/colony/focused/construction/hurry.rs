//! The quick way to finish a first plan: sequential insertion, which fills one vehicle after another.
//!
//! A task is tried on one route only, and not on all that are near or on every kind of vehicle. The filters choose its
//! place, and the validators, which may be slow, see each route only a few times. Tasks with near numbers lie near one
//! another, so the routes are compact, if far from the best.

use std::collections::VecDeque;

use super::clock::Clock;
use crate::colony::focused::ant::Ant;
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::problem::{StopId, TaskId, VehicleId};
use crate::stack::{Evaluation, NO_PRICES, Piece, Query, Slot, Span, Store};

#[derive(Clone, Copy)]
struct Waiting {
    task: TaskId,
    /// The number of routes that it has not fitted on.
    failures: u8,
}

/// Puts as many of these unassigned tasks on new routes as it can. Those with ties or partners are left to the caller.
pub fn fill_vehicles(context: &Context, ant: &mut Ant, tasks: &[TaskId], clock: &Clock) {
    let untied = tasks.iter().filter(|&&task| context.tie(task).is_empty() && context.partners(task).is_empty());
    let queue = untied.map(|&task| Waiting { task, failures: 0 }).collect();
    let mut filler = Filler { context, queue, usual_size: 1, spans: Vec::new() };
    for (index, kind) in context.stack.fleet.kinds.iter().enumerate() {
        while ant.plan().has_spare(index) && !filler.queue.is_empty() && !clock.is_cut_short() {
            let (slot, served) = filler.fill(&mut ant.workspace().plan.store, kind.vehicle);
            if !served.is_empty() {
                ant.add_route(slot, &served);
                continue;
            }
            ant.workspace().plan.store.release(slot);
            // The next tasks may suit the next kind. The last kind goes on until they have all had their turns.
            if index + 1 < context.stack.fleet.kinds.len() {
                break;
            }
        }
    }
}

struct Filler<'s> {
    context: &'s Context<'s>,
    queue: VecDeque<Waiting>,
    /// The number of tasks on the last route. The validators are first asked when the next has as many.
    usual_size: usize,
    spans: Vec<Span>,
}

impl Filler<'_> {
    /// Makes one allowed route, which may be empty, and returns it with its tasks.
    ///
    /// It adds tasks in steps, and has the validators judge the route after each. The step doubles while they allow
    /// the route, and is halved once they have refused it.
    fn fill(&mut self, store: &mut Store, vehicle: VehicleId) -> (Slot, Vec<TaskId>) {
        let mut allowed = store.add(vehicle, &[]);
        let mut served = Vec::new();
        let mut misfits = Vec::new();
        let mut step = self.usual_size;
        let mut was_refused = false;
        while step > 0 {
            let longer = store.copy(allowed);
            let added = self.add_tasks(store, longer, step, &mut misfits);
            if added.is_empty() {
                store.release(longer);
                break;
            }
            store.validate(longer);
            if store[longer].evaluation.is_allowed() {
                store.release(std::mem::replace(&mut allowed, longer));
                step = if added.len() < step {
                    // The filters have no room for more.
                    0
                } else if was_refused {
                    step / 2
                } else if served.is_empty() {
                    // The route is as long as the last, so it is probably full.
                    1
                } else {
                    2 * step
                };
                served.extend(added.iter().map(|waiting| waiting.task));
            } else {
                store.release(longer);
                was_refused = true;
                step = added.len() / 2;
                match added[..] {
                    [alone] => misfits.push(alone),
                    _ => added.into_iter().rev().for_each(|waiting| self.queue.push_front(waiting)),
                }
            }
        }
        for Waiting { task, failures } in misfits.into_iter().rev() {
            if failures < PARAMETERS.hurry.routes_per_task {
                self.queue.push_front(Waiting { task, failures: failures + 1 });
            }
        }
        self.usual_size = served.len().max(1);
        (allowed, served)
    }

    /// Adds up to `count` tasks from the queue that the filters allow, and returns them.
    fn add_tasks(&mut self, store: &mut Store, slot: Slot, count: usize, misfits: &mut Vec<Waiting>) -> Vec<Waiting> {
        let tuned = &PARAMETERS.hurry;
        let mut added = Vec::new();
        let mut misfits_in_a_row = 0;
        while added.len() < count && misfits_in_a_row < tuned.misfits {
            let Some(waiting) = self.queue.pop_front() else { break };
            if self.add_task(store, slot, waiting.task, misfits_in_a_row >= tuned.reload_after) {
                added.push(waiting);
                misfits_in_a_row = 0;
            } else {
                misfits.push(waiting);
                misfits_in_a_row += 1;
            }
        }
        added
    }

    /// A job of one stop goes to the cheapest of the route's last places, and a longer one to its end.
    fn add_task(&mut self, store: &mut Store, slot: Slot, task: TaskId, may_reload: bool) -> bool {
        let Some(job) = self.context.tasks.jobs(task).next() else { return false };
        let is_added = match job.stops[..] {
            [stop] => self.insert(store, slot, task, stop),
            _ => append(store, slot, &job.stops),
        };
        let reloads = &self.context.stack.problem().vehicle(store[slot].data.vehicle).reloads;
        match reloads.first() {
            Some(&depot) if !is_added && may_reload && !store[slot].data.is_empty() => {
                append(store, slot, &[&[depot], &job.stops[..]].concat())
            }
            _ => is_added,
        }
    }

    fn insert(&mut self, store: &mut Store, slot: Slot, task: TaskId, stop: StopId) -> bool {
        // No one prize need pay for the vehicle. Whether the finished route pays is decided when it is added.
        let prize = self.context.tradable_prize(task).filter(|_| !store[slot].data.is_empty());
        let bound = prize.unwrap_or(f64::INFINITY);
        let query = Query { stop, prices: NO_PRICES, bound, skipped: &[], allows_unfinished: false };
        let all = store.span(slot);
        self.spans.clear();
        self.spans.push(Span { from: all.to.saturating_sub(PARAMETERS.hurry.places), ..all });
        let Some(found) = store.cheapest_by_filters(&query, &mut self.spans) else { return false };
        store.insert(slot, found.place, stop, Some(Evaluation::default()));
        true
    }
}

/// Puts the stops at the route's end, unless a filter refuses that.
fn append(store: &mut Store, slot: Slot, stops: &[StopId]) -> bool {
    let (vehicle, end) = (store[slot].data.vehicle, store[slot].data.path.len() - 1);
    let mut pieces = vec![Piece::Forward(slot, 1..end)];
    pieces.extend(stops.iter().map(|&stop| Piece::Stop(stop)));
    if store.filter_trial(vehicle, &pieces).is_refused() {
        return false;
    }
    for (place, &stop) in (end - 1..).zip(stops) {
        store.insert(slot, place, stop, Some(Evaluation::default()));
    }
    true
}
