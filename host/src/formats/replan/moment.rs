//! A time that is written outside the problem, on the problem's clock.

use jiff::civil::date;

use crate::error::{Error, Result};
use crate::formats::plan::EarlierRoute;
use crate::formats::quoted;
use crate::formats::table::{Calendar, lone_number};
use crate::problem::{Clock, Problem};

const MINUTES_A_DAY: f64 = 1440.0;

/// A clock time, a date with a time or, where the problem's times are numbers, a number. The date is passed over if the
/// problem has none.
pub fn moment(problem: &Problem, text: &str) -> std::result::Result<f64, String> {
    let of_calendar = |day, offset| Calendar::starting(day, offset).minutes_of(text);
    match (problem.clock, lone_number(text).ok().filter(|number| *number >= 0.0)) {
        (Clock::Plain | Clock::Seconds, Some(number)) => Ok(number),
        (Clock::Plain, None) => Err(format!("expected a number, as the problem's times are, found {}", quoted(text))),
        (Clock::Seconds, None) => of_calendar(Some(date(1970, 1, 1)), Some(0.0)).map(|minutes| minutes * 60.0),
        (Clock::Minutes(day), _) => of_calendar(day, problem.utc_offset),
    }
}

/// The setting `now`. It needs a date wherever the earlier plan would leave its day open.
pub(super) fn now(problem: &Problem, text: &str, routes: &[EarlierRoute]) -> Result<f64> {
    let fault = |cause: String| Error::Input(format!("now: {cause}"));
    let now = moment(problem, text).map_err(fault)?;
    let starts = routes.iter().flat_map(|route| &route.visits).filter_map(|visit| Some(visit.times?[1]));
    let last = starts.fold(0.0, f64::max);
    let is_timestamp = |time| time >= Clock::FIRST_TIMESTAMP;
    let cause = match problem.clock {
        Clock::Minutes(Some(_)) if last >= MINUTES_A_DAY && now < MINUTES_A_DAY && !Calendar::has_date(text) => {
            "needs a date, since the plan takes several days"
        }
        Clock::Seconds if is_timestamp(last) && !is_timestamp(now) => "needs a date, since the plan is in Unix time",
        Clock::Seconds if last > 0.0 && !is_timestamp(last) && is_timestamp(now) => {
            "must be a clock time or seconds since midnight, as the plan's times are"
        }
        _ => return Ok(now),
    };
    Err(fault(format!("{} {cause}", quoted(text))))
}
