//! Questions about routes that do not exist yet.

use myrmex_abi::{Middle, Part, Slice, Slot, Step, Trials, Verdict};

use super::{Evaluation, Piece, Store};
use crate::problem::{StopId, VehicleId};

#[derive(Default)]
pub(super) struct Buffers {
    steps: Vec<Step>,
    middles: Vec<Middle>,
    verdicts: Vec<Verdict>,
}

impl Store<'_> {
    /// What the whole stack would say of a route with stops. The validators are not asked if a
    /// filter refuses, and one doubt more than `tolerated` ends the asking. Travel is not counted.
    pub fn trial(&mut self, vehicle: VehicleId, pieces: &[Piece], tolerated: u32) -> Evaluation {
        let mut evaluation = self.filter_trial(vehicle, pieces);
        if !evaluation.is_refused() && (self.judge.is_needed() || self.stack.has_gaps) {
            self.lay(vehicle, pieces);
            evaluation.add(self.judge.judge(&self.scratch, tolerated));
            evaluation.incomplete += f64::from(self.stack.has_gaps && self.scratch.gap().is_some());
        }
        evaluation
    }

    /// What the filters would say of the route with each candidate as its last stop.
    pub fn next(&mut self, slot: Slot, candidates: &[StopId], evaluations: &mut Vec<Evaluation>) {
        let data = &self.slots[slot.index()].data;
        let [.., here, end] = data.path[..] else { unreachable!("a path has a start and an end") };
        let Buffers { steps, middles, .. } = &mut self.trial;
        steps.clear();
        middles.clear();
        if !self.filters.is_empty() {
            steps.extend(candidates.iter().map(|&stop| Step { leg: data.travel.leg(here, stop), stop }));
            middles.extend((0..).zip(candidates).map(|(from, &stop)| Middle {
                from,
                to: from + 1,
                exit: data.travel.leg(stop, end),
            }));
        }
        evaluations.clear();
        evaluations.resize(candidates.len(), Evaluation::default());
        self.ask_trials((slot, data.path.len() - 1), (slot, 1), evaluations);
    }

    fn filter_trial(&mut self, vehicle: VehicleId, mut pieces: &[Piece]) -> Evaluation {
        let mut evaluation = [Evaluation::default()];
        if self.filters.is_empty() {
            return evaluation[0];
        }
        let [head, tail] = self.ends(vehicle, pieces);
        pieces = &pieces[usize::from(head.is_some())..pieces.len() - usize::from(tail.is_some())];
        let [head, tail] = [head, tail].map(|end| end.unwrap_or_else(|| (self.empty(vehicle), 1)));

        let path = |slot: Slot| &self.slots[slot.index()].data.path;
        let travel = self.stack.graph().travel(vehicle);
        let Buffers { steps, middles, .. } = &mut self.trial;
        let mut here = path(head.0)[head.1 - 1];
        steps.clear();
        let mut go =
            |&stop: &StopId| steps.push(Step { leg: travel.leg(std::mem::replace(&mut here, stop), stop), stop });
        for piece in pieces {
            match piece {
                Piece::Forward(slot, entries) => path(*slot)[entries.clone()].iter().for_each(&mut go),
                Piece::Reversed(slot, entries) => path(*slot)[entries.clone()].iter().rev().for_each(&mut go),
                Piece::Stop(stop) => go(stop),
            }
        }
        let exit = travel.leg(here, path(tail.0)[path(tail.0).len() - tail.1]);
        middles.clear();
        middles.push(Middle { from: 0, to: steps.len() as u32, exit });
        self.ask_trials(head, tail, &mut evaluation);
        evaluation[0]
    }

    fn ask_trials(&mut self, head: (Slot, usize), tail: (Slot, usize), evaluations: &mut [Evaluation]) {
        let part =
            |(slot, len): (Slot, usize)| Part { slot, len: len as u32, route: self.slots[slot.index()].data.raw(&[]) };
        let (head, tail, Buffers { steps, middles, verdicts }) = (part(head), part(tail), &mut self.trial);
        let trials =
            Trials { vehicle: head.route.vehicle, head, tail, middles: Slice::new(middles), steps: Slice::new(steps) };
        verdicts.resize(middles.len(), Verdict::REFUSED);
        for filter in &mut self.filters {
            filter.trials(&trials, verdicts);
            evaluations.iter_mut().zip(&*verdicts).for_each(|(evaluation, &verdict)| evaluation.add_filter(verdict));
            if evaluations.iter().all(Evaluation::is_refused) {
                break;
            }
        }
    }
}
