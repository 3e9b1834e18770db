//! Fills a matrix from the rows of a delimited file or a sheet.

use std::cell::LazyCell;

use super::layout::Layout;
use super::{Values, Wanted, lacks_profile};
use crate::error::{Error, Result};
use crate::formats::table::failed;
use crate::formats::table::number::Marks;
use crate::formats::table::stops::Stops;
use crate::formats::text::quoted;
use crate::problem::NO_ROAD;

/// Takes a row's number and its cells.
type Visit<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<()>;

struct Header {
    line: usize,
    layout: Layout,
    headings: Vec<String>,
}

/// The header is the first row whose [`Layout`] has the score `best`.
pub(super) fn from_rows(
    file: &str,
    best: usize,
    mut marks: Marks,
    wanted: Wanted,
    stops: &Stops,
    each_row: impl Fn(Visit) -> Result<()>,
) -> Result<Values> {
    let size = stops.ids.len();
    if best == 0 {
        let expected = "a header row with the stops' ids, or with `from`, `to` and `distance` or `duration`";
        return Err(Error::Input(format!("{file}: expected {expected}")));
    }
    // Learning the decimal mark takes a pass of its own, which a file of whole numbers is spared.
    let marks = LazyCell::new(|| {
        let learnt = each_row(&mut |_, cells| {
            cells.iter().filter(|cell| stops.find(cell).is_none()).for_each(|cell| marks.learn(cell));
            Ok(())
        });
        learnt.map(|()| marks)
    });

    let mut values: Values = [None, None];
    let mut header: Option<Header> = None;
    let mut stranger = None;
    each_row(&mut |line, cells| {
        let Some(Header { layout, headings, .. }) = &header else {
            let (layout, score) = Layout::of(cells, stops);
            let headings = cells.iter().map(|&cell| cell.into()).collect();
            header = (score == best).then(|| Header { line, layout: layout.narrowed(wanted, cells), headings });
            return Ok(());
        };
        if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            return Err(Error::at(file, line, "the row has more cells than the header"));
        }
        let mut set = |column: usize, (which, scale): (usize, f64), from: usize, to: usize| {
            let fault = |cause: String| Error::in_cell(file, line, &quoted(&headings[column]), cause);
            let entry = &mut values[which].get_or_insert_with(|| vec![f64::NAN; size * size])[from * size + to];
            let cell = cells.get(column).unwrap_or(&"");
            let value = match cell.parse::<u32>() {
                _ if from == to => 0.0,
                Ok(whole) => wanted.capped(f64::from(whole) * scale),
                Err(_) => leg(cell, Result::clone(&marks)?, scale, wanted).map_err(fault)?,
            };
            if !entry.is_nan() && *entry != value {
                return Err(fault("this leg was already given another value".into()));
            }
            *entry = value;
            Ok(())
        };
        // A matrix may cover more stops than today's.
        let mut stop_in = |column: usize| {
            let id = cells.get(column).filter(|id| !id.is_empty())?;
            let stop = stops.find(id).map(|stop| stop.index());
            if stop.is_none() && stranger.is_none() {
                stranger = Some(format!("; row {line} has {}, which is no stop's id", quoted(id)));
            }
            stop
        };
        match layout {
            Layout::Square { to, measure } => {
                let Some(from) = stop_in(0) else { return Ok(()) };
                (1..).zip(to).try_for_each(|(column, to)| to.map_or(Ok(()), |to| set(column, *measure, from, to)))
            }
            Layout::Legs { ends, measures } => {
                let [Some(from), Some(to)] = ends.map(stop_in) else { return Ok(()) };
                (0..).zip(measures).try_for_each(|(column, it)| it.map_or(Ok(()), |it| set(column, it, from, to)))
            }
        }
    })?;

    let hint = stranger.unwrap_or_default();
    if values == [None, None] {
        return Err(lacks_legs(file, header, wanted, &hint));
    }
    for values in values.iter_mut().flatten() {
        (0..size).for_each(|stop| values[stop * size + stop] = 0.0);
        if let Some(gap) = values.iter().position(|value| value.is_nan()) {
            let [from, to] = [gap / size, gap % size].map(|stop| quoted(stops.ids[stop]));
            let advice = "ids must be as in the stops, in the same case";
            return Err(Error::Input(format!("{file}: the leg from {from} to {to} is missing; {advice}{hint}")));
        }
    }
    Ok(values)
}

/// The error for a file that has no leg at all. `hint` ends the message.
fn lacks_legs(file: &str, header: Option<Header>, wanted: Wanted, hint: &str) -> Error {
    if let Some(Header { line, layout: Layout::Square { .. }, .. }) = header {
        let cause = format!("expected the stops' ids down the first column, below this header{hint}");
        return Error::in_row(file, line, cause);
    }
    let first = match wanted {
        Wanted::Profile(profile) => return lacks_profile(file, profile),
        Wanted::Named(name) => name,
        Wanted::Roads => "distance",
    };
    Error::Input(format!("{file}: no row gives a `{first}` or a `duration` between the stops{hint}"))
}

impl Wanted<'_> {
    /// The value as it is kept. Roads have a finite length that stands for no road.
    fn capped(self, value: f64) -> f64 {
        match self {
            Self::Roads | Self::Profile(_) => value.min(NO_ROAD),
            Self::Named(_) => value,
        }
    }
}

fn leg(cell: &str, marks: Marks, scale: f64, wanted: Wanted) -> std::result::Result<f64, String> {
    if ["null", "inf"].iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Ok(wanted.capped(f64::INFINITY));
    }
    if let Some(cause) = failed::cause(cell) {
        return Err(cause);
    }
    let is_named = matches!(wanted, Wanted::Named(_));
    match marks.read(cell) {
        Ok(value) if value >= 0.0 || is_named => Ok(wanted.capped(value * scale)),
        Err(cause) if !cell.is_empty() => Err(cause),
        _ if is_named => Err("expected a number or `null`, found an empty cell".into()),
        _ => Err(format!("expected 0 or more, or `null` for no road, found {}", quoted(cell))),
    }
}
