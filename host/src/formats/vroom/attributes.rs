//! Collects attributes a row at a time, from VROOM's keys and from keys of the user's own.

use std::collections::BTreeMap;

use serde_json::Value;

use super::request::{KEYS, Others, REFUSED, Window};
use super::{Checked, fault};
use crate::formats::limits;
use crate::problem::{Attribute, Scope};

/// The attributes that the reader makes, and which no key of the user's may be mixed into.
const MADE: &str =
    "name vroom demand pickup load_change service_time setup_time breaks max_stops max_driving_time max_length";

pub(super) struct Attributes<'a> {
    scope: Scope,
    file: &'a str,
    columns: BTreeMap<String, Attribute>,
}

impl<'a> Attributes<'a> {
    pub fn new(scope: Scope, file: &'a str) -> Self {
        Self { scope, file, columns: BTreeMap::new() }
    }

    /// Rows come in rising order; those that are skipped stay empty.
    fn put(&mut self, name: &str, row: usize, numbers: &[f64], text: &str, binding: bool) {
        if numbers.is_empty() && text.is_empty() {
            return;
        }
        let new = || {
            let attribute = Attribute::new(self.scope, name, self.file);
            if binding { attribute.into_binding() } else { attribute.into_descriptive() }
        };
        let column = self.columns.entry(name.into()).or_insert_with(new);
        (column.rows()..row).for_each(|_| column.push(&[], "", 0));
        column.push(numbers, text, 0);
    }

    pub fn numbers(&mut self, name: &str, row: usize, numbers: impl IntoIterator<Item = impl Into<f64>>) {
        self.put(name, row, &numbers.into_iter().map(Into::into).collect::<Vec<_>>(), "", true);
    }

    pub fn describe(&mut self, name: &str, row: usize, text: Option<&str>) {
        self.put(name, row, &[], text.unwrap_or(""), false);
    }

    /// Keeps what the reply repeats from the request, as JSON without the keys that were not given.
    pub fn echo(&mut self, row: usize, echo: Value) {
        self.describe("vroom", row, Some(&without_nulls(echo).to_string()));
    }

    /// Keys that VROOM does not know become binding attributes, so that a run in which no rule reads one is refused.
    pub fn others(&mut self, path: &str, row: usize, others: &Others) -> Checked<()> {
        for (key, value) in others {
            let name = key.to_lowercase();
            let numbers = match value {
                Value::Array(items) => items.iter().map(Value::as_f64).collect(),
                Value::Bool(truth) => Some(vec![f64::from(u8::from(*truth))]),
                Value::String(text) if !text.is_empty() => Some(Vec::new()),
                _ => value.as_f64().map(|number| vec![number]),
            };
            let is_taken = self.columns.get(&name).is_some_and(|column| column.rows() > row);
            let is_free =
                !is_taken && !MADE.split(' ').chain(REFUSED).any(|own| own == name) && meant_by(key).is_none();
            let has_room = self.columns.len() < limits::ATTRIBUTES && self.columns.len() * row < limits::VALUES;
            match numbers.filter(|numbers| is_free && has_room && numbers.iter().all(|it| it.abs() <= limits::NUMBER)) {
                Some(numbers) => self.put(&name, row, &numbers, value.as_str().unwrap_or(""), true),
                None => return Err(refusal(path, key)),
            }
        }
        Ok(())
    }

    pub fn finish(self) -> impl Iterator<Item = Attribute> {
        self.columns.into_values()
    }
}

/// The key of VROOM's that this one is at most one typo from.
fn meant_by(key: &str) -> Option<&'static str> {
    let known = KEYS.split(' ').filter(|known| known.len() > 3 && known.len().abs_diff(key.len()) <= 1);
    let edits = known.map(|known| (strsim::osa_distance(known, &key.to_lowercase()), known));
    edits
        .filter(|&(edits, known)| edits <= 1 && known != key)
        .min()
        .map(|(_, known)| known)
        .or_else(|| KEYS.split(' ').find(|&known| known == key))
}

pub(super) fn refusal(path: &str, key: &str) -> String {
    let shown: String = key.escape_debug().take(60).collect();
    let path = if path.is_empty() { shown } else { format!("{path}.{shown}") };
    match meant_by(key) {
        Some(known) if known == key => fault(path, "this key does not belong here"),
        Some(known) => fault(path, format!("unknown key; did you mean `{known}`?")),
        None => fault(path, "this key is not supported"),
    }
}

pub(super) fn without_nulls(mut value: Value) -> Value {
    value.as_object_mut().into_iter().for_each(|object| object.retain(|_, value| !value.is_null()));
    value
}

/// Windows as `open close open close`. Like VROOM, this wants them in order and apart.
pub(super) fn windows(path: &str, windows: Option<&[Window]>) -> Checked<Vec<f64>> {
    let Some(windows) = windows else { return Ok(Vec::new()) };
    if let Some([open, close]) = windows.iter().find(|[open, close]| close < open) {
        return Err(fault(path, format!("the window closes at {close}, before it opens at {open}")));
    }
    if windows.is_empty() || windows.windows(2).any(|pair| pair[1][0] <= pair[0][1]) {
        return Err(fault(path, "expected one or more windows, in order and apart"));
    }
    Ok(windows.as_flattened().iter().map(|&time| time.into()).collect())
}

/// A load or a capacity, which has a number for each of the request's dimensions.
pub(super) fn amounts(path: &str, amounts: &[u64], dimensions: usize) -> Checked<Vec<f64>> {
    if amounts.len() != dimensions {
        let found = amounts.len();
        return Err(fault(
            path,
            format!("expected {dimensions} numbers, as in the first vehicle's `capacity`, found {found}"),
        ));
    }
    Ok(amounts.iter().map(|&amount| amount as f64).collect())
}
