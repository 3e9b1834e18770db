//! Stops whose numbers differ by one are never visited one after the other.

#![forbid(unsafe_code)]

use myrmex_plugin_api::*;

/// Each stop's id as a number. A depot or a station has none.
pub struct NoConsecutive(PerStop<Option<i64>>);

impl Plugin for NoConsecutive {
    const ABOUT: About =
        About::new("no-consecutive", env!("CARGO_PKG_VERSION"), "Keeps apart stops whose numbers differ by one")
            .roles(&[Role::Validator]);

    fn start(setup: &mut Setup) -> Result<()> {
        let problem = setup.problem();
        let numbers =
            problem.per_job_stop(|stop| problem.stop_id(stop).parse().ok().filter(|_| !problem.is_station(stop)));
        if problem.jobs().len() > 0 && numbers.iter().all(Option::is_none) {
            return Err(Error::new("expected stops whose ids are whole numbers, found none"));
        }
        setup.add_validator(NoConsecutive(numbers));
        Ok(())
    }
}

impl Validator for NoConsecutive {
    fn judge(&self, route: &Route) -> Verdict {
        let leg = |pair: &[StopId]| match (self.0[pair[0]], self.0[pair[1]]) {
            // Another stop between the two would mend it.
            (Some(a), Some(b)) if a.abs_diff(b) == 1 => {
                Verdict::incomplete(|| format!("visits stop {b} straight after stop {a}")).over_by(1.0)
            }
            _ => Verdict::ALLOWED,
        };
        Verdict::all(route.path().windows(2).map(leg))
    }
}

export!(NoConsecutive);
