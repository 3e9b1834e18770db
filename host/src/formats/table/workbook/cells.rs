//! A workbook's typed values as the text that a person would type.

use std::collections::HashMap;

use calamine::{Data, ExcelDateTime};

/// `shows_clock` says whether the cell's format has hours. That is all that tells midnight from a date alone.
pub(super) fn as_typed(value: &Data, shows_clock: bool) -> String {
    match value {
        Data::DateTime(moment) => as_typed_time(moment, shows_clock),
        Data::DateTimeIso(text) => iso_moment(text, shows_clock).into(),
        other => other.to_string(),
    }
}

/// An ISO 8601 date-time, without its time if that is a midnight which the cell does not show.
pub(super) fn iso_moment(text: &str, shows_clock: bool) -> &str {
    let is_midnight = |time: &str| time.chars().all(|c| matches!(c, '0' | ':' | '.'));
    text.split_once('T').filter(|(_, time)| !shows_clock && is_midnight(time)).map_or(text, |(date, _)| date)
}

/// A number of seconds as `h:mm:ss`.
pub(super) fn as_clock(seconds: f64) -> String {
    let seconds = seconds.round();
    format!("{}:{:02}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0, seconds % 60.0)
}

fn as_typed_time(moment: &ExcelDateTime, shows_clock: bool) -> String {
    /// A workbook counts days from 1900 or 1904, up to the year 9999. Counts under a year are times with no date.
    const DATES: std::ops::Range<f64> = 366.0..2_958_465.0;
    if moment.is_duration() || !DATES.contains(&moment.as_f64()) {
        return as_clock(moment.as_f64() * 86_400.0);
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    match (hour, minute, second, millisecond) {
        (0, 0, 0, 0) if shows_clock => format!("{date} 00:00"),
        (0, 0, 0, 0) => date,
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{millisecond:03}"),
    }
}

/// Which of the cell styles in one of Excel's workbooks show a time of day.
#[derive(Default)]
pub(super) struct Styles {
    /// For each of the workbook's own number formats, whether it has hours.
    own_formats: HashMap<usize, bool>,
    /// The number format of each style.
    formats: Vec<usize>,
}

impl Styles {
    /// `code` is a format such as `d/m/yy h:mm`. Letters in quotation marks or brackets stand for themselves.
    pub fn add_format(&mut self, id: usize, code: &str) {
        let mut placeholders = code.split(['"', '[', ']']).step_by(2);
        self.own_formats.insert(id, placeholders.any(|part| part.contains(['h', 'H'])));
    }

    pub fn add_style(&mut self, format: usize) {
        self.formats.push(format);
    }

    pub fn shows_clock(&self, style: usize) -> bool {
        let Some(format) = self.formats.get(style) else { return false };
        let is_built_in_time = matches!(format, 18..=22 | 45..=47);
        self.own_formats.get(format).copied().unwrap_or(is_built_in_time)
    }
}
