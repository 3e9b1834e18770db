//! Asking about one route in every way that the search might.

use std::time::Instant;

use myrmex_abi::{CostBoundTable, FilterTable, Slot, Status, ValidatorTable, Verdict};

use super::stand_in::{PRICES, Path, Role};
use super::{Fault, Rig, Timing};
use crate::{Problem, StopId, VehicleId, rounded};

/// A fault, and what was asked and answered.
pub(super) struct Flaw(pub Fault, pub String);

impl Flaw {
    /// Says first under what circumstances the question was asked.
    fn in_context(self, context: &str) -> Self {
        Self(self.0, format!("{context}: {}", self.1))
    }
}

pub(super) type Outcome<T = ()> = Result<T, Flaw>;

/// What a sound plugin says of a route.
pub(super) struct Statuses {
    pub as_route: Status,
    /// Of a plan that has only this route.
    pub as_plan: Status,
}

/// The longest run of loose stops in a trial route.
const LONGEST_MIDDLE: usize = 2;

/// Sums that are taken in another order differ by less than this share.
pub(super) const TOLERANCE: f64 = 1e-7;

pub(super) struct Probe<'a> {
    pub rig: &'a Rig,
    timings: &'a mut Vec<Timing>,
}

impl<'a> Probe<'a> {
    pub fn new(rig: &'a Rig, timings: &'a mut Vec<Timing>) -> Self {
        Self { rig, timings }
    }

    /// The route's status, unless the plugin misbehaves on it.
    pub fn run(mut self, vehicle: VehicleId, stops: &[StopId]) -> Outcome<Statuses> {
        let outcome = self.all_roles(&self.rig.path(vehicle, stops));
        self.unless_failed(outcome)
    }

    /// After a failure the answers mean nothing, so the failure takes their place.
    fn unless_failed<T>(&self, outcome: Outcome<T>) -> Outcome<T> {
        match (outcome, self.rig.roles.session.failure()) {
            (Err(flaw @ Flaw(Fault::Fails, _)), _) => Err(flaw),
            (_, Some(message)) => Err(Flaw(Fault::Fails, message)),
            (outcome, None) => outcome,
        }
    }

    fn all_roles(&mut self, path: &Path) -> Outcome<Statuses> {
        let (rig, roles) = (self.rig, &self.rig.roles);
        let mut status = Status::ALLOWED;
        for rule in &roles.rules {
            status = status.max(self.whole(rule, path)?.status);
        }
        for filter in &roles.filters {
            let whole = self.whole_without_values(filter, path)?;
            if filter.is_advisory() && whole.status == Status::REFUSED && status == Status::ALLOWED {
                return Err(Flaw(Fault::Disagrees, "the whole route is allowed, but a screen refuses it".into()));
            }
            self.filter(filter, path, whole)?;
            self.partial_job(filter, path)?;
        }
        for relaxed in &roles.relaxed {
            self.relaxed(relaxed, path)?;
        }
        for bound in &roles.cost_bounds {
            self.cost_bound(bound, path)?;
        }
        for publisher in &roles.publishers {
            self.numbers("published values", || publisher.publish(path))?;
            self.numbers("events", || publisher.events(path).iter().flat_map(|it| [it.start, it.end]).collect())?;
        }
        for hints in &roles.hints {
            self.numbers("hints", || hints.remoteness(path))?;
        }
        self.time_rules(path)?;
        let (last, others) = path.stops().split_last().expect("a route with a stop");
        let shorter = rig.path(path.vehicle, others);
        for factor in roles.factors.iter().filter(|_| !rig.problem().is_depot(*last)) {
            self.numbers("factor", || vec![factor.weigh(&shorter, path), factor.exponent()])?;
        }
        Ok(Statuses { as_route: status, as_plan: self.plan_rules(path)? })
    }

    /// The search lends a filter no published values, not even for its whole-route function.
    fn whole_without_values(&mut self, filter: &Role<FilterTable>, path: &Path) -> Outcome<Verdict> {
        self.unless_failed(Ok(()))?;
        let outcome = self.whole(&filter.whole(), &Path::new(self.rig.problem(), path.vehicle, path.stops()));
        let outcome = self.unless_failed(outcome);
        if path.values.is_empty() {
            return outcome;
        }
        outcome.map_err(|flaw| flaw.in_context("asked without published values, which no fold or summary can read"))
    }

    /// The search inserts a job stop by stop, so a filter must answer soundly while any one of them is missing.
    /// Only the route's first job of several stops is taken apart, which keeps long routes quick to check.
    fn partial_job(&mut self, filter: &Role<FilterTable>, path: &Path) -> Outcome {
        self.unless_failed(Ok(()))?;
        let problem = self.rig.problem();
        let mut jobs = path.stops().iter().filter_map(|&stop| problem.job_of(stop));
        let Some(job) = jobs.find(|job| job.stops.len() > 1) else { return Ok(()) };
        for &missing in job.stops {
            let stops: Vec<_> = path.stops().iter().copied().filter(|&stop| stop != missing).collect();
            let partial = Path::new(problem, path.vehicle, &stops);
            let outcome = self.whole(&filter.whole(), &partial).and_then(|whole| self.filter(filter, &partial, whole));
            self.without_stop(missing, outcome)?;
        }
        Ok(())
    }

    /// The outcome of questions about a route that lacks one stop of a job. A flaw says which stop that is.
    fn without_stop(&self, missing: StopId, outcome: Outcome) -> Outcome {
        let id = self.rig.problem().stop_id(missing);
        let in_context =
            |flaw: Flaw| flaw.in_context(&format!("without stop {id}, as while its job is being inserted"));
        self.unless_failed(outcome).map_err(in_context)
    }

    fn whole(&mut self, rule: &Role<ValidatorTable>, path: &Path) -> Outcome<Verdict> {
        let first = self.timed("whole route", || rule.judge(path));
        check_numbers("the whole route's verdict", &[first.cost, first.over])?;
        match [rule.explain(path).0, rule.judge(path)].into_iter().find(|again| *again != first) {
            Some(again) => Err(Flaw(Fault::Varies, format!("it is first {}, then {}", words(first), words(again)))),
            None => Ok(first),
        }
    }

    fn filter(&mut self, filter: &Role<FilterTable>, path: &Path, whole: Verdict) -> Outcome {
        let (problem, stops, len) = (self.rig.problem(), path.stops(), path.entries.len());
        let (mut memory, [full, base, copy]) = (filter.open(), [0, 1, 2].map(Slot));
        let fresh = self.timed("changed route", || memory.update(full, path, None));
        agree(whole, fresh, || "built stop by stop".into())?;
        for head in 1..len {
            for tail in (1..=len - head).rev().take(LONGEST_MIDDLE + 1) {
                let fast = self.timed("trial route", || memory.trial(full, path, [head, tail], path));
                agree(whole, fast, || format!("joined again after {}", problem.stop_id(path.entries[head - 1])))?;
            }
        }
        for (place, &stop) in stops.iter().enumerate() {
            let job = problem.job_of(stop).map_or(&stops[place..=place], |job| job.stops);
            let is_first_of_job = problem.is_depot(stop) || !stops[..place].iter().any(|other| job.contains(other));
            let inserted = || format!("with {} inserted last", problem.stop_id(stop));
            if !problem.is_depot(stop) {
                let others = Path::new(problem, path.vehicle, &[&stops[..place], &stops[place + 1..]].concat());
                memory.update(base, &others, Some((full, [place + 1, stops.len() - place])));
                if job.len() > 1 {
                    self.without_stop(stop, Ok(()))?;
                }
                let span = self.timed("screen", || memory.screen(base, &others, stop));
                let price = match span.filter(|span| (span.from..span.to).contains(&(place as u32))) {
                    Some(span) => {
                        span.cost + self.timed("insertion", || memory.place(base, &others, place, path, f64::INFINITY))
                    }
                    None => f64::INFINITY,
                };
                agree(priced(PRICES.of(whole), whole), priced(price, whole), inserted)?;
                if filter.is_bounding() && (0.0..f64::INFINITY).contains(&price) {
                    // With so tight a bound, a lower bound that is too high shows, and so does giving up too early.
                    let tight = memory.place(base, &others, place, path, price + 1e-6 * (1.0 + price));
                    agree(priced(price, whole), priced(tight, whole), || {
                        format!("{} under a bound just above that", inserted())
                    })?;
                }
            }
            if !is_first_of_job {
                continue;
            }
            let shorter = Path::new(problem, path.vehicle, &without(problem, stops, place));
            let last =
                stops.iter().rposition(|&other| !problem.is_depot(other) && job.contains(&other)).unwrap_or(place);
            let ends = [place + 1, stops.len() - last];
            memory.update(base, &shorter, Some((full, ends)));
            agree(whole, self.timed("trial route", || memory.trial(base, &shorter, ends, path)), inserted)?;
            for slot in [copy, base] {
                agree(whole, self.timed("changed route", || memory.update(slot, path, Some((base, ends)))), inserted)?;
            }
        }
        Ok(())
    }

    /// Whichever job is inserted last, the bound for that insertion must not be above the route's cost.
    fn cost_bound(&mut self, bound: &Role<CostBoundTable>, path: &Path) -> Outcome {
        let (problem, stops) = (self.rig.problem(), path.stops());
        // The validators come after the filters, one of which may have the same `this`.
        let Some(validator) = self.rig.roles.rules.iter().rfind(|validator| bound.is_bound_of(validator)) else {
            return Err(Flaw(Fault::Invalid, "a cost bound belongs to none of the plugin's validators".into()));
        };
        let whole = validator.judge(path);
        for (index, &stop) in stops.iter().enumerate() {
            let Some(job) = problem.job_of(stop).filter(|job| job.stops[0] == stop) else { continue };
            let others = without(problem, stops, index);
            if others.iter().all(|&other| problem.is_depot(other)) {
                continue;
            }
            let [known, alone] = [&others, job.stops].map(|stops| self.rig.path(path.vehicle, stops));
            let positions = (0..).zip(stops).filter(|(_, stop)| job.stops.contains(stop));
            let places: Vec<u32> = (0..).zip(positions).map(|(rank, (position, _))| position - rank).collect();
            // A station that is on the route twice is not inserted in one go.
            if places.len() > job.stops.len() {
                continue;
            }
            let ask = || bound.least_cost(&known, &alone, &places, path);
            self.numbers("cost bound", || vec![ask()])?;
            // The detour is a difference between the two routes, so it has the rounding error of the dearer one.
            let scale = 1.0 + whole.cost.abs().max(validator.judge(&known).cost.abs());
            let least = ask();
            if whole.status != Status::REFUSED && least > whole.cost + TOLERANCE * scale {
                let (cost, id, least) = (rounded(whole.cost), problem.stop_id(stop), rounded(least));
                let detail =
                    format!("as a whole it costs {cost}, but with {id} inserted last its lower bound is {least}");
                return Err(Flaw(Fault::Disagrees, detail));
            }
        }
        Ok(())
    }

    /// A plan of this route alone must be judged the same after another route has come and gone.
    fn plan_rules(&mut self, path: &Path) -> Outcome<Status> {
        let problem = self.rig.problem();
        let mut status = Status::ALLOWED;
        for rule in &self.rig.roles.plan_rules {
            let (alone, _) = self.timed("whole plan", || rule.tally(&[path]).explain());
            status = status.max(alone.status);
            check_numbers("the plan's verdict", &[alone.cost, alone.over])?;
            if rule.tally(&[path]).explain().0 != alone {
                return Err(Flaw(Fault::Varies, "a plan of this route alone gets two verdicts".into()));
            }
            if let Some(job) = problem.jobs().find(|job| !path.entries.contains(&job.stops[0])) {
                let both = rule.tally(&[path, &self.rig.path(path.vehicle, job.stops)]);
                let (together, _) = both.explain();
                check_numbers("the plan's verdict", &[together.cost, together.over])?;
                agree(alone, both.without(Slot(1)).explain().0, || "after another route came and went".into())?;
            }
        }
        self.plan_publishers(path)?;
        Ok(status)
    }

    pub fn numbers(&mut self, question: &'static str, ask: impl Fn() -> Vec<f64>) -> Outcome {
        let first = self.timed(question, &ask);
        check_numbers(&format!("the {question}"), &first)?;
        match ask() {
            again if again == first => Ok(()),
            again => Err(Flaw(Fault::Varies, format!("the {question}: first {first:?}, then {again:?}"))),
        }
    }

    pub fn timed<T>(&mut self, question: &'static str, ask: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let answer = ask();
        let time = start.elapsed();
        match self.timings.iter_mut().find(|timing| timing.question == question) {
            Some(timing) => (timing.calls, timing.time) = (timing.calls + 1, timing.time + time),
            None => self.timings.push(Timing { question, calls: 1, time }),
        }
        answer
    }
}

fn check_numbers(what: &str, numbers: &[f64]) -> Outcome {
    if numbers.iter().any(|number| number.is_nan()) {
        Err(Flaw(Fault::NotANumber, format!("in {what}")))
    } else {
        Ok(())
    }
}

/// The verdict that a price stands for. A price does not tell allowed from incomplete, so `whole` says which.
fn priced(price: f64, whole: Verdict) -> Verdict {
    match (price, whole.status) {
        (f64::INFINITY, _) => Verdict::REFUSED,
        (cost, Status::REFUSED) => Verdict { cost, ..Verdict::ALLOWED },
        (cost, _) => Verdict { cost, ..whole },
    }
}

fn agree(whole: Verdict, fast: Verdict, how: impl Fn() -> String) -> Outcome {
    if fast.cost.is_nan() || fast.over.is_nan() {
        return Err(Flaw(Fault::NotANumber, format!("in the verdict {}", how())));
    }
    let same_cost = fast.cost == whole.cost || (fast.cost - whole.cost).abs() <= TOLERANCE * (1.0 + whole.cost.abs());
    if fast.status == whole.status && (same_cost || whole.status == Status::REFUSED) {
        return Ok(());
    }
    Err(Flaw(Fault::Disagrees, format!("as a whole it is {}, but {} it is {}", words(whole), how(), words(fast))))
}

pub(super) fn words(verdict: Verdict) -> String {
    let status = match verdict.status {
        Status::ALLOWED => "allowed",
        Status::INCOMPLETE => "incomplete",
        _ => "refused",
    };
    if verdict.cost == 0.0 { status.into() } else { format!("{status} at a cost of {}", rounded(verdict.cost)) }
}

/// The route without the reload at that index, or without the job of the stop there.
pub(super) fn without(problem: &Problem, route: &[StopId], index: usize) -> Vec<StopId> {
    let job = problem.job_of(route[index]).map_or(&[][..], |job| job.stops);
    route.iter().enumerate().filter(|&(at, stop)| at != index && !job.contains(stop)).map(|(_, &stop)| stop).collect()
}
