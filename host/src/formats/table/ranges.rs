//! Windows that are written in one cell, such as `08:00-12:00; 1-3 PM`.

use super::time::{clock_time, is_moment, time_of_day};
use crate::formats::text::quoted;

/// The two ends of each range in the cell, with AM or PM added where the other end implies it.
pub(super) fn ranges(cell: &str) -> impl Iterator<Item = Result<[String; 2], String>> {
    let parts = cell.split([';', ',', '|', '\n']).map(str::trim).filter(|part| !part.is_empty());
    let has_twelve_hours = parts.clone().any(has_half_day);
    parts.map(move |part| {
        let ends =
            range(part).ok_or_else(|| format!("expected a window such as 08:00-12:00, found {}", quoted(part)))?;
        if has_twelve_hours && ends.iter().all(|end| may_be_afternoon(end)) {
            return Err(format!("{} may be in the night or in the afternoon: add AM or PM", quoted(part)));
        }
        Ok(ends)
    })
}

/// The ends of each range in a cell such as `480-720; 780-900`, if all of them look like numbers.
pub(super) fn bare_ranges(cell: &str) -> Option<Vec<[&str; 2]>> {
    cell.split([';', '|']).map(bare_range).collect()
}

fn bare_range(part: &str) -> Option<[&str; 2]> {
    let (open, close) = ["-", "\u{2013}", " to "].into_iter().find_map(|dash| part.split_once(dash))?;
    Some([open.trim(), close.trim()]).filter(|ends| ends.iter().all(|end| super::number::ungrouped(end).is_ok()))
}

fn range(part: &str) -> Option<[String; 2]> {
    /// Longer than any two date-times, so that trying each dash takes little time.
    const LONGEST: usize = 100;
    if part.len() >= LONGEST {
        return None;
    }
    let dashes = ["-", "\u{2013}", "\u{2014}", " to ", "/"].into_iter().flat_map(|dash| part.match_indices(dash));
    let mut splits = dashes.map(|(at, dash)| completed(part[..at].trim(), part[at + dash.len()..].trim()));
    splits.find(|ends| ends.iter().all(|end| is_moment(end)))
}

/// Where only one end says AM or PM, the other takes the half of the day that gives the shorter window. So
/// `1:00-3:00 PM` opens at 13:00, and `11:00-1:00 PM` at 11:00.
fn completed(open: &str, close: &str) -> [String; 2] {
    let is_in_order = |ends: &[String; 2]| match ends.each_ref().map(|end| time_of_day(end)) {
        [Some((first_day, open)), Some((last_day, close))] => {
            open < close && first_day.zip(last_day).is_none_or(|(first, last)| first == last)
        }
        _ => false,
    };
    let readings = match (has_half_day(open), has_half_day(close)) {
        (false, true) => ["PM", "AM"].map(|half| [format!("{open} {half}"), close.into()]).to_vec(),
        // A close such as `09:00` is on the 24-hour clock, and may be meant for the next morning.
        (true, false) if !close.starts_with('0') => {
            ["AM", "PM"].map(|half| [open.into(), format!("{close} {half}")]).to_vec()
        }
        _ => Vec::new(),
    };
    readings.into_iter().find(is_in_order).unwrap_or_else(|| [open.into(), close.into()])
}

fn has_half_day(text: &str) -> bool {
    let letters = text.to_ascii_lowercase().replace('.', "");
    letters.contains("am") || letters.contains("pm")
}

/// Whether a time such as `2:30` more likely lacks its PM than lies in the night. `02:30` is clear.
pub(super) fn may_be_afternoon(time: &str) -> bool {
    const NIGHT: std::ops::Range<f64> = 60.0..360.0;
    let is_bare = !time.starts_with('0') && !has_half_day(time) && time.matches(':').count() == 1;
    is_bare && clock_time(time).is_some_and(|minutes| NIGHT.contains(&minutes))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn windows(cell: &str) -> Vec<f64> {
        ranges(cell).flat_map(Result::unwrap).map(|end| time_of_day(&end).unwrap().1 / 60.0).collect()
    }

    #[test]
    fn an_end_without_am_or_pm_takes_the_half_that_gives_the_shorter_window() {
        for (cell, hours) in [
            ("2:00-4:30 PM", &[14.0, 16.5][..]),
            ("11:00-1:00 PM", &[11.0, 13.0]),
            ("9-5 pm", &[9.0, 17.0]),
            ("9am to 5", &[9.0, 17.0]),
            ("12-2 p.m.", &[12.0, 14.0]),
            ("10-12 PM", &[10.0, 12.0]),
            ("13:00-3:00 PM", &[13.0, 15.0]),
            ("8-11 AM; 1-3 PM", &[8.0, 11.0, 13.0, 15.0]),
            ("9:00-11:00, 1:00-3:00 PM", &[9.0, 11.0, 13.0, 15.0]),
            ("2031-05-06 1:00-3:00 PM", &[13.0, 15.0]),
            ("1:00-3:00", &[1.0, 3.0]),
        ] {
            assert_eq!(windows(cell), hours, "{cell}");
        }
    }
}
