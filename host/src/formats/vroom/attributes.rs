//! Collects attributes a row at a time, from VROOM's keys and from keys of the user's own.

use std::collections::BTreeMap;

use serde_json::Value;

use super::lenient::Loose;
use super::{Checked, fault};
use crate::formats::limits;
use crate::problem::{Attribute, Scope};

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

    /// Stores the value of a key that VROOM does not know, and tells whether an attribute could hold it.
    pub fn put_own(&mut self, name: &str, row: usize, value: &Loose, binding: bool) -> bool {
        let (numbers, text) = match value {
            Loose::Numbers(numbers) if numbers.iter().all(|it| it.abs() <= limits::NUMBER) => (&numbers[..], ""),
            Loose::Text(text) => (&[][..], text.as_str()),
            _ => return false,
        };
        let is_taken = self.columns.get(name).is_some_and(|column| column.rows() > row);
        let has_room = self.columns.len() < limits::ATTRIBUTES && self.columns.len() * row < limits::VALUES;
        if is_taken || !has_room {
            return false;
        }
        self.put(name, row, numbers, text, binding);
        true
    }

    pub fn finish(self) -> impl Iterator<Item = Attribute> {
        self.columns.into_values()
    }
}

pub(super) fn without_nulls(mut value: Value) -> Value {
    value.as_object_mut().into_iter().for_each(|object| object.retain(|_, value| !value.is_null()));
    value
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
