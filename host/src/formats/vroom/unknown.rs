//! The keys that VROOM would pass over. Whether one takes effect here is known only once the plugins have started.

use std::collections::{HashMap, HashSet};

use super::attributes::Attributes;
use super::lenient::{Loose, Others};
use super::vocabulary::{EVERYDAY_WORDS, Level, Verdict, judge, misplaced, place_of_scope};
use super::{Checked, fault};
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::formats::parts::SPLITTABLE;
use crate::formats::text::quoted;
use crate::problem::Scope;

/// A message names this many keys, and counts the rest.
const MOST_NAMED: usize = 20;

/// A request's unknown keys, in the order in which they came up.
#[derive(Clone, Debug, Default)]
pub struct UnknownKeys {
    file: String,
    list: Vec<UnknownKey>,
    positions: HashMap<(Level, String), usize>,
}

#[derive(Clone, Debug)]
struct UnknownKey {
    level: Level,
    key: String,
    verdict: Verdict,
    /// Where it first has a value.
    path: Option<String>,
    /// Where it first has a value that no attribute can hold.
    unfit_path: Option<String>,
}

/// What the user is told about the unknown keys, in one line each at most.
pub struct Remarks {
    /// Names the keys that have no effect.
    pub warning: Option<String>,
    /// Names the keys that have one.
    pub note: Option<String>,
}

impl UnknownKeys {
    pub(super) fn new(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    /// Takes the unknown keys of an object that has no attributes.
    pub(super) fn add(&mut self, level: Level, path: &str, others: &Others) -> Checked<()> {
        others.iter().try_for_each(|(key, value)| self.record(level, path, key, value).map(drop))
    }

    /// Takes the unknown keys of the request, a vehicle or a task, and makes attributes of them for plugins to read.
    pub(super) fn add_as_attributes(
        &mut self,
        level: Level,
        path: &str,
        others: &Others,
        attributes: &mut Attributes,
        row: usize,
    ) -> Checked<()> {
        for (key, value) in others {
            let unknown = self.record(level, path, key, value)?;
            if matches!(value, Loose::Empty) || matches!(unknown.verdict, Verdict::Label) {
                continue;
            }
            let is_rule = matches!(unknown.verdict, Verdict::Rule);
            if !attributes.put_own(&key.to_lowercase(), row, value, is_rule) {
                let unfit_path = unknown.unfit_path.get_or_insert_with(|| path_of(path, key));
                if is_rule {
                    return Err(unfit(unfit_path));
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, level: Level, path: &str, key: &str, value: &Loose) -> Checked<&mut UnknownKey> {
        let position = *self.positions.entry((level, key.into())).or_insert_with(|| {
            self.list.push(UnknownKey {
                level,
                key: key.into(),
                verdict: judge(level, key),
                path: None,
                unfit_path: None,
            });
            self.list.len() - 1
        });
        let unknown = &mut self.list[position];
        // A key without a value asks for nothing, wherever it stands.
        if !matches!(value, Loose::Empty) {
            let path = unknown.path.get_or_insert_with(|| path_of(path, key));
            match &unknown.verdict {
                Verdict::Refused(reason) => return Err(fault(path, reason)),
                Verdict::NotHonoured => {
                    return Err(fault(path, "only plan mode reads this key; remove it, or use `myrmex vroom -c`"));
                }
                _ => {}
            }
        }
        Ok(unknown)
    }

    /// Refuses the keys that were meant to have an effect and have none. `is_read` tells whether a plugin has asked
    /// for an attribute, and `is_waived` whether it belongs to a plugin that the user turned off.
    pub fn settle(&self, is_read: impl Fn(Scope, &str) -> bool, is_waived: impl Fn(&str) -> bool) -> Result<Remarks> {
        let refuse = |cause: String| Error::Input(format!("{}: {cause}", self.file));
        let given: HashSet<_> = self.list.iter().map(|it| (it.level.scope(), it.key.to_lowercase())).collect();
        let (mut passed_over, mut in_effect) = (Vec::new(), Vec::new());
        for UnknownKey { level, key, verdict, path, unfit_path } in &self.list {
            let name = key.to_lowercase();
            let path = match (verdict, path) {
                (Verdict::Copied, _) | (Verdict::NotHonoured, None) => continue,
                (Verdict::Label, _) | (_, None) => {
                    passed_over.push(key);
                    continue;
                }
                (_, Some(path)) => path,
            };
            if level
                .scope()
                .is_some_and(|scope| is_read(scope, &name) || (scope != Scope::Vehicle && name == SPLITTABLE))
            {
                if let Some(path) = unfit_path {
                    return Err(refuse(unfit(path)));
                }
                in_effect.push(key);
                continue;
            }
            if let (Verdict::Suspect(reason), false) = (verdict, is_waived(&name)) {
                return Err(refuse(fault(path, reason)));
            }
            // Where a plugin finds the key in its own place too, this one is taken for other data of the same name.
            let is_missed = |scope: &Scope| {
                is_read(*scope, &name) && (*level == Level::Shipment || !given.contains(&(Some(*scope), name.clone())))
            };
            let home = [Scope::Stop, Scope::Vehicle].into_iter().find(is_missed);
            if let Some(home) = home.filter(|_| !EVERYDAY_WORDS.contains(&name.as_str())) {
                return Err(refuse(fault(path, misplaced(&name, place_of_scope(home)))));
            }
            passed_over.push(key);
        }
        let file = &self.file;
        Ok(Remarks {
            warning: listed(&passed_over)
                .map(|keys| format!("{file}: passed over, as in VROOM, with no effect: {keys}")),
            note: listed(&in_effect).map(|keys| format!("in effect here, though VROOM would pass over it: {keys}")),
        })
    }
}

fn path_of(object: &str, key: &str) -> String {
    let shown: String = key.escape_debug().take(60).collect();
    if object.is_empty() { shown } else { format!("{object}.{shown}") }
}

fn unfit(path: &str) -> String {
    let cause = format!(
        "a rule reads this key, so expected it once, as a text, a number up to {:e} or a list of such numbers, among \
         at most {} keys",
        limits::NUMBER,
        limits::ATTRIBUTES
    );
    fault(path, cause)
}

/// Each key once, or `None` if there are none.
fn listed(keys: &[&String]) -> Option<String> {
    let mut seen = HashSet::new();
    let distinct: Vec<_> = keys.iter().filter(|key| seen.insert(key.as_str())).collect();
    let mut names = distinct.iter().take(MOST_NAMED).map(|key| quoted(key)).collect::<Vec<_>>().join(", ");
    if distinct.len() > MOST_NAMED {
        names += &format!(" and {} more", distinct.len() - MOST_NAMED);
    }
    (!distinct.is_empty()).then_some(names)
}
