//! A request as JSON, or as the bare content of a problem's file.

use std::borrow::Cow;
use std::collections::BTreeMap;

use encoding_rs::{Encoding, UTF_8};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::{Fault, Parts, role_named, rows, unknown_key};
use crate::Document;
use crate::formats::limits::CONFIG_BYTES;

/// The values stay text until it is known what they are, since a matrix would take ten times its size as a tree.
type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(in crate::service) fn parse<'a, T: Deserialize<'a>>(name: &str, text: &'a [u8]) -> Result<T, Fault> {
    serde_json::from_slice(text).map_err(|cause| Fault::input(format!("{name}: {cause}")))
}

/// Windows starts a file with a byte-order mark, and PowerShell writes it in UTF-16.
pub(in crate::service) fn in_utf8(text: &[u8]) -> Cow<'_, [u8]> {
    match Encoding::for_bom(text) {
        Some((encoding, mark)) if encoding == UTF_8 => text[mark..].into(),
        Some((encoding, _)) => encoding.decode(text).0.into_owned().into_bytes().into(),
        None => text.into(),
    }
}

pub(super) fn read(body: &[u8]) -> Result<Parts, Fault> {
    let mut parts = Parts::default();
    let text = in_utf8(body);
    let is_json = text.trim_ascii_start().starts_with(b"{");
    let object: Option<Object> = is_json.then(|| parse("request", &text)).transpose()?;
    let is_vroom =
        |it: &Object| !it.contains_key("problem") && (it.contains_key("jobs") || it.contains_key("shipments"));
    let Some(object) = object.filter(|object| !is_vroom(object)) else {
        return parts.add("problem", Document::bytes("problem", body)).map(|()| parts);
    };
    for (key, value) in object.into_iter().filter(|(_, value)| value.get() != "null") {
        match (key.as_str(), role_named(&key)) {
            (_, Some(role)) => parts.add(role, document(role, value)?)?,
            ("settings", _) => parts.settings = settings(value.get().as_bytes())?,
            ("files", _) => {
                for (name, value) in parse::<Object>("files", value.get().as_bytes())? {
                    let document = document(&name, value)?;
                    parts.by_name.push((name, document));
                }
            }
            _ => return Err(unknown_key(&key)),
        }
    }
    Ok(parts)
}

/// Text is what a file would hold, and never a file's name.
fn document(name: &str, value: &RawValue) -> Result<Document, Fault> {
    let written = value.get().as_bytes();
    match written.first() {
        Some(b'"') => Ok(Document::bytes(name, parse::<String>(name, written)?)),
        Some(b'{') => Ok(Document::bytes(name, written)),
        Some(b'[') => rows::table(name, written),
        _ => Err(Fault::input(format!("{name}: expected a file's content as text, an object, or a list of rows"))),
    }
}

/// An object with the keys of a config, as keys and values in TOML.
pub(super) fn settings(text: &[u8]) -> Result<Vec<(String, String)>, Fault> {
    if text.len() > CONFIG_BYTES {
        return Err(crate::Error::TooLarge(format!("settings: over the limit of {CONFIG_BYTES} bytes")).into());
    }
    let object: Map<String, Value> = parse("settings", &in_utf8(text))?;
    Ok(object.into_iter().filter_map(|(key, value)| Some((key, to_toml(value)?.to_string()))).collect())
}

/// TOML has no `null`, so one stands for a setting that is not given.
fn to_toml(value: Value) -> Option<toml::Value> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(flag) => flag.into(),
        // A seed may be too large for TOML's integers, and the settings of whole numbers take text too.
        Value::Number(number) if number.is_u64() && !number.is_i64() => number.to_string().into(),
        Value::Number(number) => number.as_i64().map(Into::into).or(number.as_f64().map(Into::into))?,
        Value::String(text) => text.into(),
        Value::Array(items) => toml::Value::Array(items.into_iter().filter_map(to_toml).collect()),
        Value::Object(object) => {
            toml::Value::Table(object.into_iter().filter_map(|(key, it)| Some((key, to_toml(it)?))).collect())
        }
    })
}
