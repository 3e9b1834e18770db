//! How a problem's times read to a person.

use jiff::{
    SignedDuration,
    civil::{Date, date},
};
use myrmex_plugin_api::boundary::precision;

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

    /// The length of a minute. Bare numbers are taken for minutes.
    pub fn minute(self) -> f64 {
        if self == Self::Seconds { 60.0 } else { 1.0 }
    }

    /// A time as `17.5`, `08:30` or `2026-03-02 08:30`.
    pub fn show(self, time: f64) -> String {
        self.show_finer(time, 0)
    }

    /// A time for a plugin's reason, which is shown more finely if another time there would print alike.
    pub(crate) fn show_in_reason(self, time: f64) -> String {
        let shown = self.show_finer(time, precision::extra_digits());
        precision::note(time, &shown);
        shown
    }

    /// Each step adds a decimal, except that a clock time's first step adds its seconds.
    fn show_finer(self, time: f64, steps: u32) -> String {
        match self {
            Self::Seconds if time >= Self::FIRST_TIMESTAMP => {
                Self::Minutes(Some(date(1970, 1, 1))).show_finer(time / 60.0, steps)
            }
            Self::Seconds => Self::Minutes(None).show_finer(time / 60.0, steps),
            Self::Minutes(day) if (0.0..1e9).contains(&time) => match steps.checked_sub(1) {
                None => show_minute(day, time.round() as i64),
                Some(decimals) => {
                    let seconds = precision::with_decimals(time * 60.0, decimals);
                    let minute = show_minute(day, (seconds / 60.0).floor() as i64);
                    let decimals = decimals as usize;
                    let width = if decimals == 0 { "00".len() } else { "00.".len() + decimals };
                    format!("{minute}:{:0width$.decimals$}", seconds % 60.0)
                }
            },
            _ => precision::with_decimals(time, 2 + steps).to_string(),
        }
    }
}

/// So many minutes after the midnight that starts the day.
fn show_minute(day: Option<Date>, minutes: i64) -> String {
    let since = SignedDuration::from_secs(minutes.saturating_mul(60));
    match day.and_then(|day| day.at(0, 0, 0, 0).checked_add(since).ok()) {
        Some(moment) => moment.strftime("%Y-%m-%d %H:%M").to_string(),
        None => format!("{:02}:{:02}", minutes / 60, minutes % 60),
    }
}
