//! Warnings about attributes that a plugin asks for and the problem lacks.
//!
//! Most attributes are optional, so lacking one is usual. A warning needs a sign that something is amiss.

use myrmex_abi::Scope;

use super::start::{Selection, documented};
use super::{started::Started, view};
use crate::problem::{Attribute, Problem};

/// Names shorter than this are near too many others by chance.
const SHORTEST_NEAR_NAME: usize = 4;
/// From this length on, a name may be two edits away from the one that was meant, and not only one.
const LONG_NAME: usize = 8;

impl Selection<'_> {
    /// A warning for each name that a plugin seems to misspell, and for each plugin that seems to have nothing to do.
    pub fn check_missing(&self, problem: &Problem, plugins: &[Started]) -> Vec<String> {
        let mut warnings = Vec::new();
        for plugin in plugins {
            let asked = asked_by(plugin, problem);
            let missing: Vec<&str> = asked.iter().filter(|(_, is_found)| !is_found).map(|&(name, _)| name).collect();
            let is_idle = !missing.is_empty() && missing.len() == asked.len() && self.is_only_named(plugin);
            let misspelt = missing.iter().filter_map(|name| Some((name, self.meant(name, plugin, problem, is_idle)?)));
            let mut own: Vec<_> = misspelt.map(|(name, meant)| misspelling(plugin, name, meant)).collect();
            if is_idle && own.is_empty() {
                own.push(format!(
                    "plugin `{}` may have no effect: it is given no setting, and the problem has none of the \
                     attributes that it asks for (`{}`)",
                    plugin.name(),
                    missing.join("`, `")
                ));
            }
            warnings.extend(own);
        }
        warnings
    }

    /// Whether the user named the plugin and gave it no setting. A colony does not count, since it has its effect by
    /// running the search.
    fn is_only_named(&self, plugin: &Started) -> bool {
        let roles = self.catalog.get(plugin.name()).map(|found| &found.about.roles);
        let is_colony = roles.is_some_and(|roles| roles.iter().any(|role| role == "colony"));
        !is_colony && self.choices.get(plugin.name()).is_some_and(|choice| choice.settings.is_empty())
    }

    /// The attribute that the plugin probably means by a name that the problem lacks.
    fn meant<'p>(&self, name: &str, plugin: &Started, problem: &'p Problem, is_idle: bool) -> Option<&'p Attribute> {
        // A documented name is taken to be spelt as intended, as `pickup` is beside a user's own column `pickups`.
        // It is in doubt only beside a documented constraint, such as `demand`, or if the plugin finds nothing.
        let is_documented = |name: &str| self.catalog.iter().flat_map(documented).any(|known| known == name);
        let is_constraint = |other: &Attribute| other.binding && other.name != name && is_documented(&other.name);
        let is_doubtful = is_idle || !is_documented(name);
        let casts_doubt = |other: &&Attribute| is_doubtful || is_constraint(other);
        let lower_case = name.to_lowercase();
        let most_edits = match name.chars().count() {
            ..SHORTEST_NEAR_NAME => 0,
            SHORTEST_NEAR_NAME..LONG_NAME => 1,
            _ => 2,
        };
        let others =
            problem.attributes.iter().filter(|other| !plugin.reads(other.scope, &other.name)).filter(casts_doubt);
        let edits = others.map(|other| (strsim::damerau_levenshtein(&lower_case, &other.name), other));
        edits.filter(|&(edits, _)| edits <= most_edits).min_by_key(|&(edits, _)| edits).map(|(_, other)| other)
    }
}

/// Each name that the plugin asked for, and whether it found an attribute of that name. What only describes the whole
/// problem, as a unit does, gives a plugin nothing to do, and is left out.
fn asked_by<'a>(plugin: &'a Started, problem: &Problem) -> Vec<(&'a str, bool)> {
    let mut names: Vec<&str> = plugin.declared.reads.iter().map(|(_, name)| name.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    let outcome = |name: &'a str| match problem
        .attributes
        .iter()
        .find(|it| it.name == name && plugin.reads(it.scope, &it.name))
    {
        Some(found) if found.descriptive && view::scope(found.scope) == Scope::PROBLEM => None,
        found => Some((name, found.is_some())),
    };
    names.into_iter().filter_map(outcome).collect()
}

fn misspelling(plugin: &Started, name: &str, meant: &Attribute) -> String {
    let (file, plugin) = (&meant.file, plugin.name());
    if meant.name != name {
        return format!(
            "{file}: plugin `{plugin}` asks for `{name}`, which the problem lacks; did it mean `{}`?",
            meant.name
        );
    }
    let (asked, owners) =
        if view::scope(meant.scope) == Scope::STOP { ("vehicles", "stops") } else { ("stops", "vehicles") };
    format!("{file}: plugin `{plugin}` asks the {asked} for `{name}`, which only the {owners} have")
}
