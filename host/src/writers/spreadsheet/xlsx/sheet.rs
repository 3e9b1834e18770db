//! Lays a table out on a sheet, for the screen and for paper.

use jiff::civil::{Date, date};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, FormatUnderline, Worksheet, XlsxError};

use super::text;
use crate::problem::Clock;
use crate::writers::spreadsheet::columns::{Cell, Headings};
use crate::writers::view::tidy;

/// The title and the subtitle stand above the headings.
const HEADING_ROW: u32 = 2;
pub(super) const FIRST_ROW: u32 = HEADING_ROW + 1;

/// In characters. Longer text wraps, since a page is scaled down until it holds all the columns.
const WIDEST_COLUMN: usize = 20;
/// For a column with text that would otherwise take more than three lines.
const WIDEST_PROSE: usize = 34;

const MINUTES_A_DAY: f64 = 1440.0;
/// Excel counts days from here. Its count is right from March 1900 to the end of 9999.
const EXCEL_EPOCH: Date = date(1899, 12, 30);
const EXCEL_DAYS: std::ops::Range<f64> = 61.0..2_958_466.0;

pub(super) struct Titles {
    pub tab: String,
    /// It heads every printed page.
    pub title: String,
    pub subtitle: String,
}

pub(super) struct Table<'a> {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell<'a>>>,
    /// How many columns are printed, from the left.
    pub printed: usize,
}

impl Table<'_> {
    pub fn sheet(&self, titles: &Titles, styles: &Styles) -> Result<Worksheet, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet.set_name(&titles.tab)?;
        sheet.write_string_with_format(0, 0, text::for_cell(&titles.title), &styles.title)?;
        sheet.write_string(1, 0, text::for_cell(&titles.subtitle))?;
        let mut headings = Headings::default();
        for (column, heading) in (0..).zip(&self.headings) {
            let heading = text::for_cell(&headings.claim(heading));
            let mut width = heading.split(' ').map(width_of).max().unwrap_or(0);
            let mut style = &styles.heading;
            for (row, cells) in (FIRST_ROW..).zip(&self.rows) {
                let cell = &cells[usize::from(column)];
                width = width.max(styles.write(&mut sheet, row, column, cell)?);
                if !matches!(cell, Cell::Empty | Cell::Text(_)) {
                    style = &styles.heading_of_numbers;
                }
            }
            sheet.write_string_with_format(HEADING_ROW, column, heading, style)?;
            let widest = if width > 3 * WIDEST_COLUMN { WIDEST_PROSE } else { WIDEST_COLUMN };
            sheet.set_column_width(column, (width.min(widest) + 2) as f64)?;
        }
        sheet.set_freeze_panes(FIRST_ROW, 0)?;
        self.set_up_printing(&mut sheet, &titles.title)?;
        Ok(sheet)
    }

    /// The title's own row is not printed, since the header repeats it.
    fn set_up_printing(&self, sheet: &mut Worksheet, title: &str) -> Result<(), XlsxError> {
        sheet.set_landscape().set_print_fit_to_pages(1, 0).set_margins(0.4, 0.4, 0.8, 0.7, 0.4, 0.35);
        sheet.set_header(format!("&L&14&B{}", text::for_header(title))).set_footer("&RPage &P of &N");
        sheet.set_print_area(1, 0, HEADING_ROW + self.rows.len() as u32, self.printed as u16 - 1)?;
        sheet.set_repeat_rows(HEADING_ROW, HEADING_ROW)?;
        Ok(())
    }
}

fn width_of(text: &str) -> usize {
    text.lines().map(|line| line.chars().count()).max().unwrap_or(0)
}

/// How each kind of cell looks.
pub(super) struct Styles {
    clock: Clock,
    title: Format,
    heading: Format,
    heading_of_numbers: Format,
    pub link: Format,
    plain: Format,
    text: Format,
    duration: Format,
    time_of_day: Format,
    date_and_time: Format,
}

impl Styles {
    pub fn new(clock: Clock) -> Self {
        let plain = Format::new().set_align(FormatAlign::Top).set_border_bottom(FormatBorder::Hair);
        let heading = plain.clone().set_bold().set_text_wrap().set_background_color(0xe1e4e9);
        Self {
            clock,
            title: Format::new().set_bold().set_font_size(14),
            heading_of_numbers: heading.clone().set_align(FormatAlign::Right),
            heading: heading.set_indent(1),
            // The prefix keeps the cell text even after someone edits it.
            text: plain.clone().set_text_wrap().set_quote_prefix().set_align(FormatAlign::Left).set_indent(1),
            link: plain
                .clone()
                .set_font_color(0x0563c1)
                .set_text_wrap()
                .set_underline(FormatUnderline::Single)
                .set_indent(1),
            duration: plain.clone().set_num_format("[hh]:mm"),
            time_of_day: plain.clone().set_num_format("hh:mm"),
            date_and_time: plain.clone().set_num_format("yyyy-mm-dd hh:mm"),
            plain,
        }
    }

    /// Writes a cell, and returns about how many characters wide it is.
    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell) -> Result<usize, XlsxError> {
        let (number, style, width) = match *cell {
            Cell::Text(ref text) => {
                sheet.write_string_with_format(row, column, text::for_cell(text), &self.text)?;
                return Ok(width_of(text) + 1);
            }
            Cell::Empty => (f64::NAN, &self.plain, 0),
            Cell::Number(number) => self.number(number),
            Cell::Time(time) => self.moment(time),
            Cell::Duration(duration) => self.duration(duration),
        };
        if number.is_finite() {
            sheet.write_number_with_format(row, column, number, style)?;
        } else {
            sheet.write_blank(row, column, style)?;
        }
        Ok(width)
    }

    fn number(&self, number: f64) -> (f64, &Format, usize) {
        (number, &self.plain, number.to_string().len())
    }

    /// In days, to the minute that the other outputs show.
    fn days(&self, time: f64) -> f64 {
        (time / self.clock.minute()).round() / MINUTES_A_DAY
    }

    fn duration(&self, duration: f64) -> (f64, &Format, usize) {
        if self.clock == Clock::Plain || !(0.0..EXCEL_DAYS.end).contains(&self.days(duration)) {
            return self.number(tidy(duration));
        }
        (self.days(duration), &self.duration, Clock::Minutes(None).show(duration / self.clock.minute()).len())
    }

    fn moment(&self, time: f64) -> (f64, &Format, usize) {
        let first_day = match self.clock {
            Clock::Minutes(Some(day)) => day,
            Clock::Seconds if time >= Clock::FIRST_TIMESTAMP => date(1970, 1, 1),
            Clock::Minutes(None) | Clock::Seconds if (0.0..1.0).contains(&self.days(time)) => {
                return (self.days(time), &self.time_of_day, "hh:mm".len());
            }
            _ => return self.duration(time),
        };
        let days = (first_day.duration_since(EXCEL_EPOCH).as_hours() / 24) as f64 + self.days(time);
        if EXCEL_DAYS.contains(&days) {
            (days, &self.date_and_time, "yyyy-mm-dd hh:mm".len())
        } else {
            self.duration(time)
        }
    }
}
