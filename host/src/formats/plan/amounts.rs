//! Shares the parts of splittable stops among a written plan's visits, by their amounts.

use std::collections::BTreeMap;

use super::resolve::StopNames;
use super::{Purpose, WrittenPlan};
use crate::error::Result;
use crate::formats::parts::Parts;
use crate::formats::table::lone_number;
use crate::formats::text::quoted;
use crate::problem::{Problem, StopId};

/// The visits to one stop. Each is a route's index and a position in it.
#[derive(Default)]
struct Visits {
    with_amounts: Vec<((usize, usize), f64)>,
    /// The visit that has no amount, and so takes what is left.
    open: Option<(usize, usize)>,
}

impl WrittenPlan {
    /// Cuts and orders the parts so that each visit serves a run of them. `problem` is not cut yet.
    pub(in crate::formats) fn share_out(&mut self, problem: &Problem, all: &mut BTreeMap<StopId, Parts>) -> Result<()> {
        let mut visits_to = self.visits(problem, all)?;
        let as_written = self.purpose == Purpose::Check;
        for (stop, parts) in all {
            let Visits { with_amounts, open } = visits_to.remove(stop).unwrap_or_default();
            let sum: f64 = with_amounts.iter().map(|(_, amount)| amount).sum();
            if parts.is_exceeded_by(sum) {
                let id = &problem.stop(*stop).id;
                self.excesses
                    .push(format!("the amounts at stop {id} add up to {sum}, over its load of {}", parts.amount));
            }
            let with_amounts = with_amounts.into_iter().map(|(visit, amount)| (visit, Some(amount)));
            for (visit, amount) in with_amounts.chain(open.map(|visit| (visit, None))) {
                self.parts.insert(visit, parts.take(amount, as_written));
            }
        }
        Ok(())
    }

    fn visits(&self, problem: &Problem, splittable: &BTreeMap<StopId, Parts>) -> Result<BTreeMap<StopId, Visits>> {
        let names = StopNames::new(problem, &self.routes);
        let mut visits_to = BTreeMap::<StopId, Visits>::new();
        for (index, route) in self.routes.iter().enumerate() {
            for (position, (line, name)) in route.stops.iter().enumerate() {
                let Some(stop) = names.find(name).filter(|stop| splittable.contains_key(stop)) else { continue };
                let visits = visits_to.entry(stop).or_default();
                match route.amounts.get(&position) {
                    Some(text) => {
                        let faulty = |cause| self.error(*line, format!("the amount at stop {name}: {cause}"));
                        visits.with_amounts.push(((index, position), amount(text).map_err(faulty)?));
                    }
                    None if visits.open.is_none() => visits.open = Some((index, position)),
                    None => {
                        let advice = "give each visit an `amount`, in a .json or a .csv plan";
                        return Err(
                            self.error(*line, format!("stop {name} is visited twice without an amount: {advice}"))
                        );
                    }
                }
            }
        }
        Ok(visits_to)
    }
}

fn amount(text: &str) -> std::result::Result<f64, String> {
    let number = lone_number(text)?;
    if number >= 0.0 { Ok(number) } else { Err(format!("expected 0 or more, found {}", quoted(text))) }
}
