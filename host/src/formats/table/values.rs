//! Reads a cell as a number, a time or a truth, in the unit that its heading gives.

use std::fmt::Display;

use super::columns::Column;
use super::guess::LEXICON;
use super::number::{self, MILE, Marks};
use super::ranges::{bare_ranges, ranges};
use super::time::{self, Calendar};
use super::vocabulary::{Heading, Holds, Term};
use crate::error::{Error, Result};
use crate::formats::text::quoted;

/// A cell that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub column: Column<'a>,
    pub row: usize,
    pub text: &'a str,
}

impl Column<'_> {
    pub fn teach(self, calendar: &mut Calendar) {
        let Some(holds @ (Holds::Time | Holds::Windows)) = self.holds() else { return };
        let has_unit = self.seconds_in_unit().is_some();
        let mut learn = |time: &str| {
            calendar.learn(time);
            if !has_unit {
                calendar.learn_notation(time);
            }
        };
        for Cell { text, .. } in self.cells() {
            if holds == Holds::Time {
                learn(text);
            } else if let Some(bare) = bare_ranges(text) {
                bare.into_iter().flatten().for_each(&mut learn);
            } else {
                ranges(text).flatten().flatten().for_each(|end| learn(&end));
            }
        }
    }

    /// How many seconds the heading's unit is, if it is one of time.
    pub fn seconds_in_unit(self) -> Option<f64> {
        match LEXICON.unit(Some(&self.heading().unit).filter(|unit| !unit.is_empty())?)? {
            "s" => Some(1.0),
            "min" => Some(60.0),
            "h" => Some(3600.0),
            _ => None,
        }
    }

    /// What turns the unit in the heading into ours.
    fn scale(self) -> Result<f64> {
        let Heading { unit, term, factor, .. } = self.heading();
        let measure = |term: &Term| if term.holds == Holds::Gap { Holds::Minutes } else { term.holds };
        Ok(match (term.map(|term| (measure(term), term.name)), unit.as_str()) {
            (Some((Holds::Load, _)), _) => *factor,
            (_, "") | (Some((Holds::Minutes, _)), "m" | "min" | "mins" | "minutes" | "h_mm" | "hh_mm") => 1.0,
            (Some((Holds::Minutes, _)), "s" | "sec" | "secs" | "seconds") => 1.0 / 60.0,
            (Some((Holds::Minutes, _)), "h" | "hr" | "hrs" | "hours") => 60.0,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "km") | (Some((_, "speed")), "km_h" | "kmh" | "kph") => 1.0,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "m") => 0.001,
            (Some((Holds::Kilometres, _) | (_, "x" | "y")), "mi" | "miles") | (Some((_, "speed")), "mph") => MILE,
            (Some((Holds::Minutes | Holds::Kilometres, _) | (_, "speed" | "x" | "y")), _) => {
                let is_duration = term.is_some_and(|term| measure(term) == Holds::Minutes);
                let minutes = self.seconds_in_unit().filter(|_| is_duration).map(|seconds| seconds / 60.0);
                return minutes.ok_or_else(|| self.fault(format!("{} is no unit for this column", quoted(unit))));
            }
            _ => 1.0,
        })
    }
}

impl<'a> Cell<'a> {
    fn marks(self) -> Marks {
        let Column { table, index } = self.column;
        let marks = self.column.marks();
        if table.sheet.is_unclear_text(table.line(self.row), index) { marks.of_text() } else { marks }
    }

    /// One item of the cell's list.
    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn fault(self, cause: impl Display) -> Error {
        self.column.table.fault(self.row, self.column.written(), cause)
    }

    pub fn unexpected(self, expected: &str) -> Error {
        self.fault(format!("expected {expected}, found {}", quoted(self.text)))
    }

    /// Any number, as the table writes them.
    pub fn signed(self) -> Result<f64> {
        Ok(self.marks().read(self.text).map_err(|cause| self.fault(cause))? * self.column.scale()?)
    }

    /// The number in a column of the user's own, which has no unit.
    pub fn unscaled(self) -> Option<f64> {
        self.column.table.marks.read(self.text).ok()
    }

    /// A number that is not negative, in our unit. A duration may also be `1:30` or `90 min`.
    pub fn number(self) -> Result<f64> {
        if matches!(self.column.holds(), Some(Holds::Minutes | Holds::Gap)) {
            let spelt_out = ["minutes", "mins", "min"].into_iter().find_map(|unit| self.text.strip_suffix(unit));
            let minutes = spelt_out.and_then(|number| self.marks().read(number.trim_end()).ok());
            if let Some(minutes) = minutes.or_else(|| time::clock_time(self.text)).filter(|&minutes| minutes >= 0.0) {
                return Ok(minutes);
            }
        }
        Some(self.signed()?).filter(|&number| number >= 0.0).ok_or_else(|| self.unexpected("0 or more"))
    }

    /// A duration that may have a minus sign.
    pub fn gap(self) -> Result<f64> {
        let Some(length) = self.text.strip_prefix(['-', '\u{2212}']) else { return self.number() };
        self.part(length).number().map(|minutes| 0.0 - minutes).map_err(|_| self.unexpected("a number of minutes"))
    }

    /// Kilowatts, as kilowatt-hours a minute.
    pub fn charging_rate(self) -> Result<f64> {
        let kilowatts = Some(self.signed()?).filter(|&kilowatts| kilowatts > 0.0);
        kilowatts.map(|kilowatts| kilowatts / 60.0).ok_or_else(|| self.unexpected("a power over 0, or an empty cell"))
    }

    pub fn whole(self) -> Result<u32> {
        let fits = |number: &f64| number.fract() == 0.0 && *number < f64::from(u32::MAX);
        Some(self.number()?).filter(fits).map(|number| number as u32).ok_or_else(|| self.unexpected("a whole number"))
    }

    /// A cross counts as a yes, since that is how people tick a cell.
    pub fn truth(self) -> Result<bool> {
        match self.text.to_lowercase().as_str() {
            "yes" | "true" | "1" | "x" => Ok(true),
            "no" | "false" | "0" => Ok(false),
            _ => Err(self.unexpected("`yes` or `no`")),
        }
    }

    pub fn degrees(self, what: &str, most: f64) -> Result<f64> {
        let degrees = number::ungrouped(self.text.trim_end_matches('°')).ok().filter(|degrees| degrees.abs() <= most);
        degrees.ok_or_else(|| self.unexpected(&format!("a {what} in degrees from -{most} to {most}")))
    }

    /// A number is a time if the heading gives its unit, and counts from the start of the first day.
    pub fn time(self, calendar: &Calendar, closes: bool) -> Result<f64> {
        /// In seconds. A larger number is a timestamp, whose time zone nobody knows.
        const YEAR: f64 = 366.0 * 86_400.0;
        let cause = match calendar.minutes(self.text, closes) {
            Ok(minutes) => return Ok(minutes),
            Err(cause) => cause,
        };
        match (self.marks().read(self.text), self.column.seconds_in_unit()) {
            (Ok(number), Some(unit)) if (0.0..=YEAR).contains(&(number * unit)) => Ok(number * unit / 60.0),
            (Ok(_), Some(_)) => Err(self.unexpected("a time that counts from the plan's first midnight")),
            (Ok(_), None) => calendar.minutes_without_colon(self.text).ok_or_else(|| {
                let example = quoted(&format!("{} (min)", self.column.heading().read_as()));
                self.fault(format!("{cause}; a heading with a unit, such as {example}, allows numbers"))
            }),
            (Err(of_number), Some(_)) if number::ungrouped(self.text).is_ok() => Err(self.fault(of_number)),
            (Err(_), _) => Err(self.fault(cause)),
        }
    }
}
