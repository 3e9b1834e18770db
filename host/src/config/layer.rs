//! Splits a config file or a `--set` into entries that know where they came from.

use std::collections::BTreeMap;
use std::path::Path;

use toml::{Spanned, Table, Value};

use super::Entry;
use crate::error::{Error, Result};
use crate::formats::{Document, Source, limits, quoted};

/// The top-level entries, in the file's order. Paths in them start from the file's folder.
pub(super) fn of_file(document: &Document) -> Result<Vec<Entry>> {
    let text = Source::read(document)?.into_text_or_blank()?;
    if text.content.len() > limits::CONFIG_BYTES {
        return Err(Error::Input(format!("{}: over a config's limit of {} bytes", text.name, limits::CONFIG_BYTES)));
    }
    let line_at = |offset: usize| text.content.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&text.content)
        .map_err(|cause| text.error(line_at(cause.span().map_or(0, |span| span.start)), cause.message().trim()))?;
    let mut pairs: Vec<_> = table.into_iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let folder = document.path().and_then(Path::parent).unwrap_or(Path::new(""));
    let entry = |(key, value): (Spanned<String>, Value)| {
        Entry::new(format!("{}:{}", text.name, line_at(key.span().start)), key.get_ref(), value).starting_from(folder)
    };
    // No config has so many keys, and the first unknown one ends the run.
    Ok(pairs.into_iter().take(limits::ATTRIBUTES).map(entry).collect())
}

/// `KEY=VALUE`, where the key may have dots. A value that is not TOML is text.
pub(super) fn of_assignment(origin: &str, assignment: &str) -> Result<Entry> {
    let malformed = || Error::Input(format!("{origin}: expected KEY=VALUE, found {}", quoted(assignment)));
    let (key, value) = assignment.split_once('=').ok_or_else(malformed)?;
    let (path, value) = (key_path(key), value.trim());
    let value = match value.parse::<Value>() {
        // TOML reads `nan` as a float, but no setting takes that, so it can only be the word.
        Ok(Value::Float(number)) if number.is_nan() => Value::String(value.into()),
        Ok(value) => value,
        Err(cause) if value.starts_with(['[', '{', '"']) => {
            return Err(Error::Input(format!("{origin} {key}: {}", cause.message().trim())));
        }
        Err(_) => Value::String(value.into()),
    };
    let is_sound = path.len() <= limits::NESTING && path.iter().all(|key| !key.is_empty());
    let (first, rest) = path.split_first().filter(|_| is_sound).ok_or_else(malformed)?;
    let nest = |value, key: &String| Value::Table(Table::from_iter([(key.clone(), value)]));
    Ok(Entry::new(origin.into(), first, rest.iter().rev().fold(value, nest)))
}

/// Splits at the dots that are outside double quotes.
fn key_path(key: &str) -> Vec<String> {
    let mut in_quotes = false;
    let parts = key.split(|c| {
        in_quotes ^= c == '"';
        c == '.' && !in_quotes
    });
    parts.map(|part| part.trim().trim_matches('"').into()).collect()
}
