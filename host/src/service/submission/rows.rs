//! A table as a JSON list: of objects, whose keys are the headings, or of lists, the first of which has the headings.

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::Fault;
use super::json::parse;
use crate::formats::limits::VALUES;
use crate::{Document, Error};

pub(super) fn table(name: &str, list: &[u8]) -> Result<Document, Fault> {
    let rows: Vec<&RawValue> = parse(name, list)?;
    let place = |index: usize| format!("{name}[{index}]");
    let mut fault = None;
    let mut or_note = |row: Result<Vec<String>, Fault>| row.map_err(|cause| fault = Some(cause)).ok();
    // Rows are parsed one at a time, so that no tree of the whole table is built.
    let document = if rows.first().is_some_and(|row| row.get().starts_with('[')) {
        let cells = |index: usize| parse::<Vec<Value>>(&place(index), rows[index].get().as_bytes());
        let row = |index| cells(index).map(|cells| cells.iter().map(cell).collect());
        Document::table(name, (0..rows.len()).map_while(|index| or_note(row(index))))
    } else {
        let object = |index: usize| parse::<Map<String, Value>>(&place(index), rows[index].get().as_bytes());
        let mut headings = Map::new();
        for index in 0..rows.len() {
            headings.extend(object(index)?.into_iter().map(|(key, _)| (key, Value::Null)));
            // Objects need not repeat their keys, so a small list can stand for a huge table.
            if headings.len() * rows.len() > VALUES {
                return Err(Error::TooLarge(format!("{name}: over the limit of {VALUES} cells")).into());
            }
        }
        let cells = |row: Map<_, _>| headings.keys().map(|key| row.get(key).map(cell).unwrap_or_default()).collect();
        let body = (0..rows.len()).map_while(|index| or_note(object(index).map(cells)));
        Document::table(name, [headings.keys().cloned().collect()].into_iter().chain(body))
    };
    fault.map_or(Ok(document), Err)
}

/// A list stands in one cell, as a person would type it.
fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(";"),
        // A data frame writes the id 7 as `7.0` in a column that has gaps.
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        _ => value.to_string(),
    }
}
