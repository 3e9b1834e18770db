//! Solomon's columns for time windows, and Li and Lim's, which add pickups and deliveries.

use std::collections::HashMap;
use std::ops::Range;

use super::benchmark::{Benchmark, Column, Holds, flat_map, points};
use super::text::{Text, first_word, number, quoted, whole};
use super::{Options, limits};
use crate::error::{Error, Result};
use crate::problem::{Attribute, Geometry, Metric, Points, Rounding, Scope};

/// The words of Solomon's own headings, in the order that its columns must have.
const HEADINGS: [&[&str]; 7] = [
    &["CUST", "CUSTOMER", "NO", "NUMBER"],
    &["XCOORD", "X", "COORD"],
    &["YCOORD", "Y", "COORD"],
    &["DEMAND"],
    &["READY", "TIME", "READY_TIME"],
    &["DUE", "DATE", "TIME", "DUE_DATE"],
    &["SERVICE", "TIME", "SERVICE_TIME"],
];

/// Li and Lim's rows have two more: a node's pickup and its delivery.
const WIDTH_WITH_PAIRS: usize = 9;

/// An attribute's name, what it holds, and which words of a row those are.
type Field = (String, Holds, Range<usize>);

/// A line of numbers for the fleet comes before the rows of nodes, with or without headings.
pub(super) fn recognises(text: &Text) -> bool {
    let lines: Vec<&str> = text.lines().take(20).map(|(_, line)| line).filter(|line| line.len() < 10_000).collect();
    let widths: Vec<usize> =
        lines.iter().filter(|line| is_row(line)).map(|line| line.split_whitespace().count()).collect();
    lines.iter().any(|line| line.eq_ignore_ascii_case("VEHICLE")) && lines.iter().any(|line| is_heading(line))
        || matches!(widths[..], [2, (7..), ..] | [3, WIDTH_WITH_PAIRS, ..]) && !lines.concat().contains([',', ';'])
}

fn is_row(line: &str) -> bool {
    let (first, rest) = first_word(line);
    number(first).is_ok() && number(first_word(rest).0).is_ok()
}

fn is_heading(line: &str) -> bool {
    let line = line.to_uppercase();
    line.starts_with("CUST") && line.contains("COORD")
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Benchmark> {
    let missing = |what: &str| Error::Input(format!("{}: expected {what}, found the end of the file", text.name));
    let mut rest = text.lines().skip_while(|(_, line)| !is_row(line));
    let (fleet_line, fleet) = rest.next().ok_or_else(|| missing("the number of vehicles and their capacity"))?;
    let mut warnings = Vec::new();
    let (vehicles, capacity) = read_fleet(text, fleet_line, fleet, &mut warnings)?;

    // A row with a slip in its first word must not pass for a title, or the next would become the depot.
    let is_title = |(_, line): &(usize, &str)| line.split_whitespace().take(2).all(|word| number(word).is_err());
    let heading = rest.clone().take_while(is_title).find(|(_, line)| is_heading(line));
    let rows = rest.skip_while(is_title).filter(|(_, line)| !line.eq_ignore_ascii_case("EOF"));
    let (first_line, first_row) = rows.clone().next().ok_or_else(|| missing("a row for the depot"))?;
    let width = first_row.split_whitespace().count().max(HEADINGS.len());
    let size = rows.clone().take(limits::STOPS + 1).count();
    if size > limits::STOPS || width > limits::ATTRIBUTES || size * width > limits::VALUES {
        let (stops, columns, values) = (limits::STOPS, limits::ATTRIBUTES, limits::VALUES);
        return Err(
            text.error(first_line, format!("over the limit of {stops} rows, {columns} columns or {values} values"))
        );
    }
    let (ids, mut attributes) = read_nodes(text, rows, &fields(text, heading, first_line, width)?)?;

    let coordinates = points(&attributes.remove(0), size)?;
    attributes.push(capacity);
    let name = text.lines().next().filter(|&(line, title)| line < fleet_line && !title.eq_ignore_ascii_case("VEHICLE"));
    let rounding = options.rounding.unwrap_or(Rounding::Exact);
    Ok(Benchmark {
        file: text.name.clone(),
        name: name.map_or("", |(_, title)| title).into(),
        ids,
        depots: vec![0],
        map: Some(flat_map(&coordinates)),
        metric: Metric::Points(Points { coordinates, geometry: Geometry::Euclidean, rounding }),
        vehicles: Some(vehicles),
        open: false,
        groups: Vec::new(),
        attributes,
        warnings,
    })
}

/// The number of vehicles and their capacity. Li and Lim add a speed, which their results do not use.
fn read_fleet(text: &Text, line: usize, fleet: &str, warnings: &mut Vec<String>) -> Result<(usize, Attribute)> {
    let words: Vec<&str> = fleet.split_whitespace().take(4).collect();
    let vehicles = whole(words[0]).filter(|&count| count > 0 && words.len() <= 3).ok_or_else(|| {
        text.error(line, format!("expected the number of vehicles and their capacity, found {}", quoted(fleet)))
    })?;
    if words.get(2).is_some_and(|speed| !matches!(whole(speed), Some(0 | 1))) {
        warnings.push(text.error(line, "the third number, the speed, is ignored").to_string());
    }
    let mut capacity = Column::new(Scope::Problem, "capacity", Holds::Capacities, "capacity", &text.name);
    capacity.push(&words[1..2], line)?;
    Ok((vehicles, capacity.finish()))
}

/// What the words of each row are, coordinates first.
fn fields(text: &Text, heading: Option<(usize, &str)>, first_line: usize, width: usize) -> Result<Vec<Field>> {
    let extras = match heading {
        Some((line, heading)) => {
            extra_names(heading, width - HEADINGS.len()).map_err(|cause| text.error(line, cause))?
        }
        None if width == HEADINGS.len() || width == WIDTH_WITH_PAIRS => Vec::new(),
        None => return Err(text.error(first_line, format!("expected headings above rows of {width} columns"))),
    };
    let paired = width == WIDTH_WITH_PAIRS && (extras.is_empty() || extras == ["pickup", "delivery"]);
    let field = |name: &str, holds, words| (name.to_owned(), holds, words);
    let mut fields = vec![
        field("coordinates", Holds::Point, 1..3),
        if paired { field("load_change", Holds::Change, 3..4) } else { field("demand", Holds::Loads, 3..4) },
        field("time_window", Holds::Windows, 4..6),
        field("service_time", Holds::Amount, 6..7),
    ];
    if paired {
        fields.push(field("siblings", Holds::Nodes, 7..9));
        return Ok(fields);
    }
    for (name, word) in extras.iter().zip(HEADINGS.len()..) {
        if fields.iter().any(|(earlier, ..)| earlier == name) {
            return Err(text.error(heading.map_or(first_line, |(line, _)| line), format!("two columns are `{name}`")));
        }
        fields.push(field(name, if name == "prize" { Holds::Amount } else { Holds::Anything }, word..word + 1));
    }
    Ok(fields)
}

/// The names of the `count` columns after Solomon's own. A name of several words is set off by a wider gap.
fn extra_names(heading: &str, count: usize) -> std::result::Result<Vec<String>, String> {
    let mut rest = heading;
    for known in HEADINGS {
        let is_known = |word: &str| known.iter().any(|known| known.eq_ignore_ascii_case(word.trim_end_matches('.')));
        if !is_known(first_word(rest).0) {
            return Err(format!("expected the heading {}, found {}", known[0], quoted(first_word(rest).0)));
        }
        // No heading has more than two words, and only its first may be another heading's.
        rest = first_word(rest).1;
        if is_known(first_word(rest).0) {
            rest = first_word(rest).1;
        }
    }
    let name = |words: &str| words.split_whitespace().collect::<Vec<_>>().join("_").to_lowercase();
    let by_word: Vec<String> = rest.split_whitespace().map(name).collect();
    let by_gap = rest.split('\t').flat_map(|part| part.split("  ")).map(name).filter(|name| !name.is_empty()).collect();
    let found = by_word.len();
    [by_word, by_gap]
        .into_iter()
        .find(|names: &Vec<String>| names.len() == count)
        .ok_or_else(|| format!("the first row has {count} columns after the service time, but {found} words head them"))
}

fn read_nodes<'a>(
    text: &Text,
    rows: impl Iterator<Item = (usize, &'a str)>,
    fields: &[Field],
) -> Result<(Vec<String>, Vec<Attribute>)> {
    let width = fields.iter().map(|(.., words)| words.end).max().unwrap_or(0);
    let column = |(name, holds, _): &Field| Column::new(Scope::Stop, name, *holds, &name.replace('_', " "), &text.name);
    let mut columns: Vec<Column> = fields.iter().map(column).collect();
    let (mut ids, mut lines, mut words) = (Vec::new(), HashMap::new(), Vec::new());
    for (line, row) in rows {
        words.clear();
        words.extend(row.split_whitespace());
        let Some(id) = whole(words[0]).filter(|_| words.len() == width) else {
            let cause = format!("expected a node's number and {} more columns, found {}", width - 1, quoted(row));
            return Err(text.error(line, cause));
        };
        if let Some(first) = lines.insert(id, line) {
            return Err(text.error(line, format!("node {id} is given twice, first on line {first}")));
        }
        if id == 0 && !ids.is_empty() {
            return Err(text.error(line, "expected node 0, the depot, in the first row"));
        }
        ids.push(id.to_string());
        for (column, (.., range)) in columns.iter_mut().zip(fields) {
            column.push(&words[range.clone()], line)?;
        }
    }
    Ok((ids, columns.into_iter().map(Column::finish).collect()))
}
