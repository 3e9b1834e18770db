//! Questions about routes that do not exist yet.

use myrmex_abi::{Middle, Part, Slice, Slot, Status, Step, Trials, Verdict};

use super::{Evaluation, Piece, SharedEnd, Store};
use crate::problem::{StopId, VehicleId};
use crate::stack::{FilterSet, roles::whole};

#[derive(Default)]
pub(super) struct Buffers {
    steps: Vec<Step>,
    middles: Vec<Middle>,
    verdicts: Vec<Verdict>,
}

impl Store<'_> {
    /// What the whole stack would say of a route, which must have stops. Its travel is not counted.
    ///
    /// The validators are not asked if a filter refuses, and are asked no further once more than `tolerated` refuse.
    pub fn trial(&mut self, vehicle: VehicleId, pieces: &[Piece], tolerated: u32) -> Evaluation {
        let mut evaluation = self.filter_trial(vehicle, pieces);
        if !evaluation.is_refused() && (!self.validators.is_empty() || self.stack.has_gaps) {
            self.assemble(vehicle, pieces);
            evaluation.add(self.validators.evaluate(&self.scratch, tolerated));
            evaluation.incomplete += f64::from(self.stack.has_gaps && self.scratch.gap().is_some());
        }
        evaluation
    }

    /// Adds the filters that refuse this route to the set.
    pub fn add_refusing_filters(&mut self, vehicle: VehicleId, pieces: &[Piece], refusing: &mut FilterSet) {
        self.assemble(vehicle, pieces);
        for (index, filter) in self.stack.filters.iter().enumerate() {
            if whole(filter).judge(self.stack, &self.scratch, &[]).status == Status::REFUSED {
                refusing.insert(index);
            }
        }
    }

    /// What the filters would say of the route with each candidate as its last stop.
    pub fn next(&mut self, slot: Slot, candidates: &[StopId], evaluations: &mut Vec<Evaluation>) {
        let route = &self.slots[slot.index()].data;
        let [.., here, end] = route.path[..] else { unreachable!("a path has a start and an end") };
        let Buffers { steps, middles, .. } = &mut self.trial;
        steps.clear();
        middles.clear();
        if !self.filters.is_empty() {
            steps.extend(candidates.iter().map(|&stop| Step { leg: route.travel.leg(here, stop), stop }));
            middles.extend((0..).zip(candidates).map(|(from, &stop)| Middle {
                from,
                to: from + 1,
                exit: route.travel.leg(stop, end),
            }));
        }
        evaluations.clear();
        evaluations.resize(candidates.len(), Evaluation::default());
        let head = SharedEnd { slot, len: route.path.len() - 1 };
        self.ask_trials(FilterSet::NONE, head, SharedEnd { slot, len: 1 }, evaluations);
    }

    /// What the filters would say of a route. They reuse its cached head and tail, and walk only the stops between.
    pub fn filter_trial(&mut self, vehicle: VehicleId, pieces: &[Piece]) -> Evaluation {
        self.trial_without(FilterSet::NONE, vehicle, pieces)
    }

    /// The same without asking the filters in `ignored`.
    pub(super) fn trial_without(&mut self, ignored: FilterSet, vehicle: VehicleId, pieces: &[Piece]) -> Evaluation {
        let mut evaluation = [Evaluation::default()];
        if self.filters.is_empty() {
            return evaluation[0];
        }
        let [head, tail] = self.reusable_ends(vehicle, pieces);
        let middle = &pieces[usize::from(head.is_some())..pieces.len() - usize::from(tail.is_some())];
        let [head, tail] =
            [head, tail].map(|end| end.unwrap_or_else(|| SharedEnd { slot: self.empty(vehicle), len: 1 }));

        let path = |slot: Slot| &self.slots[slot.index()].data.path;
        let travel = self.stack.graph().travel(vehicle);
        let Buffers { steps, middles, .. } = &mut self.trial;
        let mut here = path(head.slot)[head.len - 1];
        steps.clear();
        let mut visit = |&stop: &StopId| {
            steps.push(Step { leg: travel.leg(here, stop), stop });
            here = stop;
        };
        for piece in middle {
            match piece {
                Piece::Forward(slot, entries) => path(*slot)[entries.clone()].iter().for_each(&mut visit),
                Piece::Reversed(slot, entries) => path(*slot)[entries.clone()].iter().rev().for_each(&mut visit),
                Piece::Stop(stop) => visit(stop),
            }
        }
        let exit = travel.leg(here, path(tail.slot)[path(tail.slot).len() - tail.len]);
        middles.clear();
        middles.push(Middle { from: 0, to: steps.len() as u32, exit });
        self.ask_trials(ignored, head, tail, &mut evaluation);
        evaluation[0]
    }

    /// Adds the filters' verdicts on each buffered middle, between this head and this tail, to its evaluation.
    fn ask_trials(&mut self, ignored: FilterSet, head: SharedEnd, tail: SharedEnd, evaluations: &mut [Evaluation]) {
        let part = |SharedEnd { slot, len }| Part { slot, len: len as u32, route: self[slot].data.raw(&[]) };
        let (head, tail) = (part(head), part(tail));
        let Buffers { steps, middles, verdicts } = &mut self.trial;
        let trials =
            Trials { vehicle: head.route.vehicle, head, tail, middles: Slice::new(middles), steps: Slice::new(steps) };
        verdicts.resize(middles.len(), Verdict::REFUSED);
        for (_, filter) in self.filters.iter_mut().enumerate().filter(|&(index, _)| !ignored.contains(index)) {
            filter.trials(&trials, verdicts);
            evaluations.iter_mut().zip(&*verdicts).for_each(|(evaluation, &verdict)| evaluation.add_filter(verdict));
            if evaluations.iter().all(Evaluation::is_refused) {
                break;
            }
        }
    }
}
