//! One key with its value, read as the type that the key needs.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Map, Value as Json};
use toml::Value;

use super::Access;
use crate::error::{Error, Result, did_you_mean};
use crate::formats::{Document, quoted};

/// Some thirty years: any clock can add it.
const MOST_SECONDS: f64 = 1e9;

#[derive(Clone)]
pub(crate) struct Entry {
    pub(super) key: String,
    value: Value,
    /// How messages start: where the entry is from, and its whole key.
    label: String,
    /// What a relative path starts from.
    folder: PathBuf,
    access: Access,
}

impl Entry {
    pub(super) fn new(origin: String, key: &str, value: Value) -> Self {
        let label = format!("{origin}: {}", key.escape_debug());
        Self { key: key.into(), value, label, folder: PathBuf::new(), access: Access::Open }
    }

    /// The flag `--KEY`, which means what the key does.
    #[cfg(feature = "cli")]
    pub fn of_flag(key: &str, value: &str) -> Self {
        Self { label: format!("--{key}"), ..Self::new(String::new(), key, Value::String(value.into())) }
    }

    pub(super) fn starting_from(self, folder: &Path) -> Self {
        Self { folder: folder.into(), ..self }
    }

    pub(super) fn with_access(self, access: &Access) -> Self {
        Self { access: access.clone(), ..self }
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        Error::Input(format!("{}: {cause}", self.label))
    }

    pub(super) fn expected(&self, what: impl Display) -> Error {
        self.error(format!("expected {what}, found {}", quoted(&self.written())))
    }

    pub(super) fn written(&self) -> String {
        self.value.as_str().map_or_else(|| self.value.to_string(), Into::into)
    }

    pub(super) fn number(&self, range: RangeInclusive<f64>, what: &str) -> Result<f64> {
        self.written().parse().ok().filter(|number| range.contains(number)).ok_or_else(|| self.expected(what))
    }

    pub(super) fn seconds(&self) -> Result<Duration> {
        self.number(0.0..=MOST_SECONDS, "a number of seconds").map(|seconds| Duration::from_secs_f64(seconds.abs()))
    }

    /// Also one that is written as `1e6`.
    pub(super) fn whole(&self, range: RangeInclusive<u64>) -> Result<u64> {
        let as_float = || self.number(0.0..=1e15, "").ok().filter(|it| it.fract() == 0.0).map(|it| it as u64);
        self.written().parse().ok().or_else(as_float).filter(|number| range.contains(number)).ok_or_else(|| {
            let end = if *range.end() == u64::MAX { "up".into() } else { format!("to {}", range.end()) };
            self.expected(format!("a whole number from {} {end}", range.start()))
        })
    }

    pub(super) fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub(super) fn text(&self) -> Result<&str> {
        self.value.as_str().ok_or_else(|| self.expected("text"))
    }

    pub(super) fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let (written, names) = (self.written(), || choices.iter().map(|(name, _)| *name));
        choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&written)).map(|&(_, it)| it).ok_or_else(|| {
            let expected = self.expected(names().collect::<Vec<_>>().join(" or "));
            Error::Input(format!("{expected}{}", did_you_mean(&written, names())))
        })
    }

    pub(super) fn file(&self) -> Result<Document> {
        let name = self.text()?;
        let Access::Confined(confines) = &self.access else { return Ok(Document::file(self.folder.join(name))) };
        let unknown =
            || self.error(format!("{} is not among the files that were sent, and no other is read", quoted(name)));
        confines.documents.get(name).cloned().ok_or_else(unknown)
    }

    /// The entry, if it is allowed to name `what`: something outside the run, such as "a URL".
    pub(super) fn outside(&self, what: &str) -> Result<&Self> {
        match self.access {
            Access::Open => Ok(self),
            Access::Confined(_) => Err(self.error(format!("a request may not name {what}"))),
        }
    }

    /// A list of paths, or one alone.
    pub(super) fn paths(&self) -> Result<Vec<PathBuf>> {
        self.outside("a folder")?;
        let paths: Option<_> = self.items().map(|item| Some(self.folder.join(item.value.as_str()?))).collect();
        paths.ok_or_else(|| self.expected("a list of paths"))
    }

    /// The items of a list, or the value alone.
    pub(super) fn items(&self) -> impl Iterator<Item = Self> {
        let items = self.value.as_array().map_or(std::slice::from_ref(&self.value), Vec::as_slice);
        items.iter().map(|item| Self { label: self.label.clone(), ..self.inner(&self.key, item) })
    }

    pub(super) fn table(&self) -> Result<impl Iterator<Item = Self>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table"))?;
        Ok(table.iter().map(|(key, value)| self.inner(key, value)))
    }

    fn inner(&self, key: &str, value: &Value) -> Self {
        let label = format!("{}.{}", self.label, key.escape_debug());
        Self { key: key.into(), value: value.clone(), label, folder: self.folder.clone(), access: self.access.clone() }
    }

    /// Puts the value under its key, in the form that plugins and colonies take. A table keeps its other keys.
    pub(super) fn merge_into(&self, settings: &mut Map<String, Json>) -> Result<()> {
        if let (Some(Json::Object(earlier)), Ok(mut table)) = (settings.get_mut(&self.key), self.table()) {
            return table.try_for_each(|entry| entry.merge_into(earlier));
        }
        let value = to_json(&self.value).ok_or_else(|| self.expected("a number"))?;
        settings.insert(self.key.clone(), value);
        Ok(())
    }
}

/// JSON has no infinity, so the largest number stands for it, and no NaN.
fn to_json(value: &Value) -> Option<Json> {
    Some(match value {
        Value::String(text) => text.as_str().into(),
        Value::Integer(number) => (*number).into(),
        Value::Float(number) => serde_json::Number::from_f64(number.clamp(f64::MIN, f64::MAX))?.into(),
        Value::Boolean(flag) => (*flag).into(),
        Value::Datetime(time) => time.to_string().into(),
        Value::Array(items) => items.iter().map(to_json).collect::<Option<_>>()?,
        Value::Table(table) => {
            Json::Object(table.iter().map(|(key, value)| Some((key.clone(), to_json(value)?))).collect::<Option<_>>()?)
        }
    })
}
