//! Numbers as spreadsheets write them, with a decimal point or comma, and perhaps with thousands set apart.

use crate::formats::text::{self, quoted};

/// In kilometres.
pub(super) const MILE: f64 = 1.609344;

/// Which decimal marks a table's numbers prove that it uses. It settles what `1,250` and `1.250` mean.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Marks {
    point: bool,
    comma: bool,
    /// A point is always a decimal point.
    typed: bool,
}

impl Marks {
    pub fn typed() -> Self {
        Self { typed: true, ..Self::default() }
    }

    /// For a cell of a workbook that is text, and so may set thousands apart with a point.
    pub fn of_text(self) -> Self {
        Self { typed: false, ..self }
    }

    /// What both have learnt.
    pub fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma, ..self }
    }

    pub fn learn(&mut self, cell: &str) {
        let last_of_both = || cell.chars().rfind(|c| matches!(c, '.' | ',')).filter(|_| has_both_marks(cell));
        if let Some(mark) =
            lone_mark(cell).or_else(last_of_both).filter(|_| !may_group(cell) && self.read(cell).is_ok())
        {
            *(if mark == '.' { &mut self.point } else { &mut self.comma }) = true;
        }
    }

    pub fn read(self, cell: &str) -> Result<f64, String> {
        let decimal = match lone_mark(cell) {
            Some(mark) if may_group(cell) => match (mark, self.point, self.comma) {
                ('.', ..) if self.typed => '.',
                ('.', _, false) | (',', true, false) => '.',
                (_, false, true) => ',',
                _ => {
                    let (whole, fraction) = (cell.replace(mark, ""), format!("{cell}0"));
                    return Err(format!("`{cell}` may have decimals or thousands: write {fraction} or {whole}"));
                }
            },
            Some(mark) => mark,
            // A mark that comes twice sets thousands apart; of two different ones, the last is decimal.
            None => match cell.rfind(['.', ',']).map(|at| &cell[at..=at]) {
                Some(",") if cell.contains('.') => ',',
                Some(".") if !cell.contains(',') => ',',
                _ => '.',
            },
        };
        with_mark(cell, decimal)
    }
}

/// A number that has no thousands, such as a latitude.
pub(super) fn ungrouped(cell: &str) -> Result<f64, String> {
    with_mark(cell, lone_mark(cell).unwrap_or('.'))
}

fn with_mark(cell: &str, decimal: char) -> Result<f64, String> {
    if decimal == '.' && cell.parse::<f64>().is_ok() {
        return text::number(cell);
    }
    let signed = cell.replace('\u{2212}', "-");
    let (whole, fraction) = signed.split_once(decimal).unwrap_or((&signed, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}', '\u{2019}']).collect();
    let grouped_well =
        groups.len() == 1 || (is_first_group(groups[0]) && groups[1..].iter().all(|group| is_three_digits(group)));
    let plain = if fraction.is_empty() { groups.concat() } else { format!("{}.{fraction}", groups.concat()) };
    match plain.parse::<f64>() {
        Ok(_) if grouped_well => text::number(&plain),
        _ => Err(format!("expected a number, found {}", quoted(cell))),
    }
}

fn lone_mark(cell: &str) -> Option<char> {
    let mut marks = cell.chars().filter(|c| matches!(c, '.' | ','));
    marks.next().filter(|_| marks.next().is_none())
}

fn has_both_marks(cell: &str) -> bool {
    cell.contains('.') && cell.contains(',')
}

pub(super) fn may_group(cell: &str) -> bool {
    cell.split_once(['.', ',']).is_some_and(|(first, rest)| is_first_group(first) && is_three_digits(rest))
}

fn is_first_group(group: &str) -> bool {
    let digits = group.trim_start_matches(['-', '+']);
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_three_digits(group: &str) -> bool {
    group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, others: &[&str]) -> Result<f64, String> {
        let mut marks = Marks::default();
        others.iter().for_each(|other| marks.learn(other));
        marks.read(cell)
    }

    #[test]
    fn a_number_that_has_one_reading_needs_no_other_cell() {
        for cell in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345e3", "+1234.50"] {
            assert_eq!(read(cell, &[]), Ok(1234.5), "{cell}");
        }
        assert_eq!(read("1.234.567", &[]), Ok(1_234_567.0));
        assert_eq!(read("0,125", &[]), Ok(0.125));
    }

    #[test]
    fn other_cells_settle_what_three_digits_after_a_mark_mean() {
        assert_eq!(read("1,250", &["50,81"]), Ok(1.25));
        assert_eq!(read("1,250", &["50.81"]), Ok(1250.0));
        assert_eq!(read("1.250", &["50,81"]), Ok(1250.0));
        assert_eq!(read("1.250", &["2.650,5"]), Ok(1250.0));
        assert_eq!(read("1,250", &["2,650.5"]), Ok(1250.0));
        assert_eq!(read("1.250", &[]), Ok(1.25));
        assert!(read("1,250", &[]).is_err() && read("1.250", &["50,81", "4.31"]).is_err());
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for cell in ["1,2,3", "12 34", "1.2.3", "NaN", "inf", "1e99", "-", ",", "12kg"] {
            assert!(read(cell, &[]).is_err(), "{cell}");
        }
    }
}
