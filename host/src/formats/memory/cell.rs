//! The values that a table in memory holds.

/// A day of the Gregorian calendar. One that does not exist is refused where a time is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    /// From 1 to 9999.
    pub year: i16,
    /// From 1 to 12.
    pub month: u8,
    /// From 1 to 31.
    pub day: u8,
}

/// A value in a [`Table`](crate::Table). Numbers, truths, text, options and vectors convert into it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// The column does not apply to the row.
    #[default]
    Empty,
    /// A whole number. As an id, it keeps every digit.
    Whole(i128),
    /// A number in the heading's unit. NaN is an empty cell, and 3.0 names the id 3.
    Number(f64),
    /// Yes or no.
    Truth(bool),
    /// Text, which is read as in a workbook.
    Text(String),
    /// A time of day, in seconds since midnight. It may pass 24 hours.
    Time(u32),
    /// A whole day.
    Date(Date),
    /// A time on a day.
    DateTime {
        /// The day on the local calendar.
        date: Date,
        /// Seconds since midnight on the local clock.
        seconds: u32,
        /// Minutes by which that clock is ahead of UTC, if that is known.
        offset: Option<i16>,
    },
    /// A duration in minutes, whatever unit the heading names. Where a time is expected, it counts from midnight.
    Minutes(f64),
    /// Words, ids, a load's dimensions, the two ends of a window, or several such windows.
    List(Vec<Cell>),
}

macro_rules! cell_from {
    ($variant:ident: $($source:ty),*) => {
        $(impl From<$source> for Cell {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}

cell_from!(Whole: i8, i16, i32, i64, i128, u8, u16, u32, u64);
cell_from!(Number: f64);
cell_from!(Truth: bool);
cell_from!(Text: &str, String);
cell_from!(Date: Date);

impl From<usize> for Cell {
    fn from(value: usize) -> Self {
        Self::Whole(value as i128)
    }
}

impl From<std::time::Duration> for Cell {
    fn from(duration: std::time::Duration) -> Self {
        Self::Minutes(duration.as_secs_f64() / 60.0)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl<T: Into<Cell>> From<Vec<T>> for Cell {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

/// The one spelling that the readers take for this value and no other. As an id, a cell has this text in a plan.
impl std::fmt::Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(number) | Self::Minutes(number) if number.is_nan() => Ok(()),
            // Adding 0 takes the sign from a negative zero.
            Self::Number(number) | Self::Minutes(number) => write!(out, "{}", number + 0.0),
            Self::Whole(number) => write!(out, "{number}"),
            Self::Truth(truth) => write!(out, "{truth}"),
            Self::Text(text) => out.write_str(text),
            Self::Time(seconds) => write!(out, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
            Self::Date(Date { year, month, day }) => write!(out, "{year:04}-{month:02}-{day:02}"),
            Self::DateTime { date, seconds, offset } => {
                write!(out, "{}T{}", Self::Date(*date), Self::Time(*seconds))?;
                let Some(offset) = offset else { return Ok(()) };
                let sign = if *offset < 0 { '-' } else { '+' };
                write!(out, "{sign}{:02}:{:02}", offset.unsigned_abs() / 60, offset.unsigned_abs() % 60)
            }
            Self::List(items) => out.write_str(&items.iter().map(Self::to_string).collect::<Vec<_>>().join(";")),
        }
    }
}
