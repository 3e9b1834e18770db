//! Clock times and date-times as people type them, and their place among a plan's minutes.

use jiff::civil::Date;

use crate::formats::text::quoted;
use crate::problem::Clock;

const DAY: f64 = 1440.0;

/// A cell, before it is known whether its table puts days or months first.
#[derive(Clone, Copy)]
struct Moment {
    date: Option<WrittenDate>,
    /// Since midnight; `None` for a date alone.
    minutes: Option<f64>,
    /// Minutes ahead of UTC.
    offset: Option<f64>,
}

/// A date's readings with the day first and with the month first. One that is clear has the same twice.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct WrittenDate([Option<Date>; 2]);

/// What all the time cells of a problem say together.
#[derive(Default)]
pub(in crate::formats) struct Calendar {
    /// The first and the last day for each reading of the dates.
    days: [Option<(Date, Date)>; 2],
    /// The readings that some date rules out.
    impossible: [bool; 2],
    /// A date has been seen whose readings differ.
    unclear: bool,
    /// A time such as `09.00` or `0900` has been seen, whose leading zero shows that it is no number.
    omits_colons: bool,
    /// The first offset from UTC that is given: all times are shown in it.
    pub offset: Option<f64>,
}

impl Calendar {
    /// That of a problem which has been read.
    pub fn starting(day: Option<Date>, offset: Option<f64>) -> Self {
        Self { days: [day.map(|day| (day, day)); 2], offset, ..Self::default() }
    }

    /// The minutes of a time from outside the problem. Its date is passed over if the problem has none, and is
    /// otherwise read in the way that puts it nearest to the first day.
    pub fn minutes_of(&self, text: &str) -> Result<f64, String> {
        let expected = || format!("expected a time such as 12:30 or 2026-03-02 12:30, found {}", quoted(text));
        let Some(Moment { date, minutes: Some(minutes), offset }) = moment(text) else { return Err(expected()) };
        let days = date.zip(self.days[0]).and_then(|(WrittenDate(readings), (first, _))| {
            readings
                .into_iter()
                .flatten()
                .map(|day| day.duration_since(first).as_hours() / 24)
                .min_by_key(|it| it.abs())
        });
        Ok((days.unwrap_or(0) as f64 * DAY + minutes + self.shift(offset)).max(0.0))
    }

    pub fn has_date(text: &str) -> bool {
        moment(text).is_some_and(|moment| moment.date.is_some())
    }

    /// For a cell under a heading without a unit, where a number would mean nothing.
    pub fn learn_notation(&mut self, cell: &str) {
        let is_padded = cell.starts_with('0') && !cell.starts_with("0.");
        self.omits_colons |= is_padded && without_colon(cell).is_some();
    }

    /// The minutes in `12.30` or `1230`, if the problem's times are written so.
    pub fn minutes_without_colon(&self, cell: &str) -> Option<f64> {
        without_colon(cell).filter(|_| self.omits_colons && self.is_one_day())
    }

    pub fn learn(&mut self, cell: &str) {
        let Some(Moment { date: Some(WrittenDate(readings)), offset, minutes }) = moment(cell) else { return };
        self.offset = self.offset.or(offset);
        self.unclear |= readings[0] != readings[1];
        let is_day_before = minutes.unwrap_or(0.0) + self.shift(offset) < 0.0;
        for (index, reading) in readings.into_iter().enumerate() {
            match reading.and_then(|day| if is_day_before { day.yesterday().ok() } else { Some(day) }) {
                Some(day) => {
                    self.days[index] = Some(self.days[index].map_or((day, day), |(a, b)| (a.min(day), b.max(day))))
                }
                None => self.impossible[index] = true,
            }
        }
    }

    /// Minutes to add to a time with this offset.
    fn shift(&self, offset: Option<f64>) -> f64 {
        self.offset.zip(offset).map_or(0.0, |(ours, its)| ours - its)
    }

    /// Which reading of the dates holds, if only one can.
    fn order(&self) -> Option<usize> {
        match self.impossible {
            [false, false] if self.unclear => None,
            [false, _] => Some(0),
            [true, false] => Some(1),
            [true, true] => None,
        }
    }

    fn is_one_day(&self) -> bool {
        self.days.iter().flatten().all(|(first, last)| first == last) && self.impossible != [true, true]
    }

    pub fn clock(&self) -> Clock {
        Clock::Minutes(self.order().and_then(|order| self.days[order]).map(|(first, _)| first))
    }

    /// Minutes since the first day began. A date alone stands for its start or, if it `closes` a window, its end.
    pub fn minutes(&self, cell: &str, closes: bool) -> Result<f64, String> {
        let expected = || format!("expected a time such as 08:30, 8:30 AM or 2026-03-02 08:30, found {}", quoted(cell));
        let Moment { date, minutes, offset } = moment(cell).ok_or_else(expected)?;
        let days = match (date, self.order()) {
            (None, _) if !self.is_one_day() => {
                return Err(format!("{} needs a date, since other times are on several days", quoted(cell)));
            }
            (None, _) => 0,
            (Some(WrittenDate(readings)), Some(order)) => {
                let (day, (first, _)) = readings[order].zip(self.days[order]).ok_or_else(expected)?;
                day.duration_since(first).as_hours() / 24
            }
            (Some(_), None) if self.is_one_day() => 0,
            (Some(_), None) => {
                return Err(format!(
                    "cannot tell the day from the month in {}: write dates as 2026-03-02",
                    quoted(cell)
                ));
            }
        };
        Ok(days as f64 * DAY + minutes.unwrap_or(if closes { DAY } else { 0.0 }) + self.shift(offset))
    }
}

fn moment(cell: &str) -> Option<Moment> {
    if let Some(minutes) = clock_time(cell) {
        return Some(Moment { date: None, minutes: Some(minutes), offset: None });
    }
    let (date, time) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
    let date = Some(written_date(date.trim_end_matches(','))?);
    if time.is_empty() {
        return Some(Moment { date, minutes: None, offset: None });
    }
    let (time, zone) = time.split_at(time.find(['+', '-', 'Z']).unwrap_or(time.len()));
    let offset = if zone.is_empty() { None } else { Some(utc_offset(zone)?) };
    Some(Moment { date, minutes: Some(clock_time(time.trim()).or_else(|| without_colon(time.trim()))?), offset })
}

fn written_date(text: &str) -> Option<WrittenDate> {
    let mut parts = text.split(['-', '/', '.']);
    let [first, second, third] = [parts.next()?, parts.next()?, parts.next()?];
    let date = |year: &str, month: &str, day: &str| {
        let century = if year.len() == 2 { 2000 } else { (year.len() == 4).then_some(0)? };
        Date::new(year.parse::<i16>().ok()? + century, month.parse().ok()?, day.parse().ok()?).ok()
    };
    let readings = match first.len() {
        4 => [date(first, second, third); 2],
        _ if text.contains('.') => [date(third, second, first); 2],
        _ => [date(third, second, first), date(third, first, second)],
    };
    (parts.next().is_none() && readings != [None, None]).then_some(WrittenDate(readings))
}

fn utc_offset(zone: &str) -> Option<f64> {
    let digits = zone[1..].replace(':', "");
    let minutes = match (zone, digits.len()) {
        ("Z", _) => 0.0,
        (_, 2 | 4) => {
            digits_in(digits.get(..2)?)? * 60.0 + digits_in(&digits[2..]).or((digits.len() == 2).then_some(0.0))?
        }
        _ => return None,
    };
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}

/// Minutes in `8:00`, `08:00:00`, `8.00 AM`, `8am` or `8h30`. Hours may pass 24, for the days that follow.
pub(super) fn clock_time(cell: &str) -> Option<f64> {
    let lower = cell.to_ascii_lowercase().replace(".m.", "m");
    let half_day =
        [("am", 0.0), ("pm", 12.0)].into_iter().find_map(|(name, from)| Some((lower.strip_suffix(name)?, from)));
    let text = half_day.map_or(lower.as_str(), |(text, _)| text.trim_end());
    let marks: &[char] = if half_day.is_some() { &[':', 'h', '.'] } else { &[':', 'h'] };
    let (hours, rest) = match text.split_once(marks) {
        Some((hours, "")) if text.ends_with('h') => (hours, "00"),
        Some(parts) => parts,
        None => (half_day.map(|_| text)?, "00"),
    };
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let under_sixty = |text: &str| Some(text.parse::<f64>().ok()?).filter(|value| (0.0..60.0).contains(value));
    let hours = match (digits_in(hours)?, half_day) {
        (hours @ 1.0..=12.0, Some((_, from))) => hours % 12.0 + from,
        (hours, None) => hours,
        _ => return None,
    };
    digits_in(minutes).filter(|_| minutes.len() == 2)?;
    Some(hours * 60.0 + under_sixty(minutes)? + under_sixty(seconds)?.round() / 60.0)
}

/// Minutes in `8.30`, `08.30` or `0830`. By themselves these could be numbers too.
fn without_colon(cell: &str) -> Option<f64> {
    let (hours, minutes) = cell.split_once('.').or_else(|| cell.split_at_checked(2))?;
    // A workbook's cell without a format holds 12:14 as 0.51 of a day.
    let is_sound = hours != "0" && minutes.len() == 2;
    clock_time(&format!("{hours}:{minutes}")).filter(|&time| is_sound && time <= DAY)
}

fn digits_in(text: &str) -> Option<f64> {
    (text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

pub(super) fn is_moment(cell: &str) -> bool {
    moment(cell).is_some()
}

/// A time's date, if it has one, and its minutes since midnight.
pub(super) fn time_of_day(cell: &str) -> Option<(Option<WrittenDate>, f64)> {
    let Moment { date, minutes, .. } = moment(cell)?;
    Some((date, minutes?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minutes<const N: usize>(cells: [&str; N]) -> Result<Vec<f64>, String> {
        let mut calendar = Calendar::default();
        cells.iter().for_each(|cell| calendar.learn(cell));
        cells.iter().map(|cell| calendar.minutes(cell, false)).collect()
    }

    #[test]
    fn clock_times_read_as_people_write_them() {
        assert_eq!(
            minutes(["8:00", "08:00:00", "8:00 AM", "8am", "8h", "8h00", "8:00\u{202f}a.m."]),
            Ok(vec![480.0; 7])
        );
        assert_eq!(minutes(["12:30 AM", "12:30 PM", "1:30:30 pm", "26:00"]), Ok(vec![30.0, 750.0, 810.5, 1560.0]));
        for cell in ["8", "0.35", "8.30", "8:60", "8:5", "13:00 PM", "-1:00", "noon", "2026-02-30 08:00"] {
            assert!(minutes([cell]).is_err(), "{cell}");
        }
    }

    #[test]
    fn dates_count_from_the_first_day_in_the_first_offset() {
        assert_eq!(minutes(["2026-03-03 01:00", "2026-03-02T23:00:00", "2.3.2026"]), Ok(vec![1500.0, 1380.0, 0.0]));
        assert_eq!(minutes(["2026-03-02T08:00+01:00", "2026-03-02T08:00Z"]), Ok(vec![480.0, 540.0]));
    }

    #[test]
    fn the_order_of_day_and_month_is_never_guessed() {
        assert_eq!(minutes(["12/03/2026 8:00", "13/03/2026 8:00"]), Ok(vec![480.0, 1920.0]));
        assert_eq!(minutes(["3/12/26 8:00 AM", "3/13/26 8:00 AM"]), Ok(vec![480.0, 1920.0]));
        assert_eq!(minutes(["02/03/2026 8:00", "02/03/2026 9:00", "10:00"]), Ok(vec![480.0, 540.0, 600.0]));
        assert!(minutes(["02/03/2026 8:00", "03/03/2026 8:00"]).is_err());
        assert!(minutes(["2026-03-02 8:00", "2026-03-03 8:00", "9:00"]).is_err());
    }
}
