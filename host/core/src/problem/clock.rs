//! How a problem's times read to a person.

use jiff::{
    SignedDuration,
    civil::{Date, date},
};

/// The meaning of the numbers that stand for times.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Clock {
    /// Bare numbers, as the input gave them.
    #[default]
    Plain,
    /// Minutes since the midnight that starts a day; the day is known if the input had dates.
    Minutes(Option<Date>),
    /// Seconds since midnight or, from `FIRST_TIMESTAMP` on, Unix time, which is shown in UTC.
    Seconds,
}

impl Clock {
    /// A time in seconds is taken for Unix time from here on. This is in 1973, and no plan that starts at 0 lasts the
    /// three years that would reach it.
    pub const FIRST_TIMESTAMP: f64 = 1e8;

    /// A time as `17.5`, `08:30` or `2026-03-02 08:30`.
    pub fn show(self, time: f64) -> String {
        let minutes = time.round() as i64;
        let dated = |day: Date| {
            let since = SignedDuration::from_secs(minutes.saturating_mul(60));
            day.at(0, 0, 0, 0).checked_add(since).ok()
        };
        match self {
            Self::Seconds if time >= Self::FIRST_TIMESTAMP => Self::Minutes(Some(date(1970, 1, 1))).show(time / 60.0),
            Self::Seconds => Self::Minutes(None).show(time / 60.0),
            Self::Minutes(day) if (0.0..1e9).contains(&time) => match day.and_then(dated) {
                Some(moment) => moment.strftime("%Y-%m-%d %H:%M").to_string(),
                None => format!("{:02}:{:02}", minutes / 60, minutes % 60),
            },
            _ => ((time * 100.0).round() / 100.0).to_string(),
        }
    }
}
