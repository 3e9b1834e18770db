//! Asking the relaxed form of a filter about one route.

use myrmex_abi::{RelaxedFilterTable, Slot, Status, Verdict};

use super::Fault;
use super::probe::{Flaw, Outcome, Probe, TOLERANCE, words};
use super::stand_in::{PRICES, Path, Role};
use crate::rounded;

impl Probe<'_> {
    /// The route must have an excess exactly if the strict form refuses it, and the same excess however it is made.
    pub(super) fn relaxed(&mut self, relaxed: &Role<RelaxedFilterTable>, path: &Path) -> Outcome {
        let problem = self.rig.problem();
        let Some(strict) = self.rig.roles.filters.iter().find(|filter| relaxed.stands_for(filter)) else {
            return Err(Flaw(Fault::Invalid, "a relaxed form stands for none of the plugin's filters".into()));
        };
        let (stops, len) = (path.stops(), path.entries.len());
        let whole = strict.whole().judge(&Path::new(problem, path.vehicle, stops));
        let (mut memory, [full, base]) = (relaxed.open(), [0, 1].map(Slot));
        let fresh = self.timed("relaxed route", || memory.update(full, path, None));
        let is_within_limit = fresh.status == Status::ALLOWED && fresh.over == 0.0;
        if is_within_limit != (whole.status == Status::ALLOWED) || is_within_limit && differ(fresh.cost, whole.cost) {
            let detail = format!("as a whole it is {}, but relaxed it is {}", words(whole), with_excess(fresh));
            return Err(Flaw(Fault::Disagrees, detail));
        }
        let check = |price: f64, how: String| match differ(price, at_unit_price(fresh)) {
            true => Err(Flaw(
                Fault::Disagrees,
                format!(
                    "relaxed it is {}, but {how} its cost and excess add up to {}",
                    with_excess(fresh),
                    rounded(price)
                ),
            )),
            false => Ok(()),
        };
        for head in 1..len {
            let joined = memory.trial(full, path, [head, len - head], path);
            check(at_unit_price(joined), format!("joined again after {}", problem.stop_id(path.entries[head - 1])))?;
        }
        for (place, &stop) in stops.iter().enumerate().filter(|&(_, &stop)| !problem.is_depot(stop)) {
            let others = Path::new(problem, path.vehicle, &[&stops[..place], &stops[place + 1..]].concat());
            memory.update(base, &others, Some((full, [place + 1, stops.len() - place])));
            let price = self.timed("relaxed insertion", || memory.insertion_price(base, &others, place, path));
            check(price, format!("with {} inserted last", problem.stop_id(stop)))?;
        }
        Ok(())
    }
}

/// The price of a relaxed verdict, where a unit of excess costs 1.
fn at_unit_price(verdict: Verdict) -> f64 {
    PRICES.of(verdict) + verdict.excess()
}

/// A NaN differs from everything.
fn differ(a: f64, b: f64) -> bool {
    let is_close = a == b || (a - b).abs() <= TOLERANCE * (1.0 + a.abs().min(b.abs()));
    !is_close
}

fn with_excess(verdict: Verdict) -> String {
    format!("{} with an excess of {}", words(verdict), rounded(verdict.over))
}
