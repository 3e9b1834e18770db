//! What the user says about the tables: the settings `columns` and `depot`.

use std::collections::BTreeMap;

use super::networks::PROFILE;
use super::number;
use super::vocabulary::{Heading, Kind};
use crate::error::did_you_mean;

/// The config's `[columns.stops]` or `[columns.vehicles]`.
#[derive(Clone, Debug, Default)]
pub struct Mapping {
    /// Their headings, by our names.
    pub(super) named: BTreeMap<String, String>,
    /// The headings of columns that are to be the user's own, whatever they look like.
    pub ignored: Vec<String>,
}

/// The config's `[columns]`.
#[derive(Clone, Debug, Default)]
pub struct Mappings {
    pub stops: Mapping,
    pub vehicles: Mapping,
}

impl Mappings {
    pub fn of(&self, kind: Kind) -> &Mapping {
        if kind == Kind::Stops { &self.stops } else { &self.vehicles }
    }

    pub fn of_mut(&mut self, kind: Kind) -> &mut Mapping {
        if kind == Kind::Stops { &mut self.stops } else { &mut self.vehicles }
    }

    /// Says which heading one of our columns has. The error is for a name that is not ours.
    pub fn name(&mut self, kind: Kind, ours: &str, theirs: &str) -> Result<(), String> {
        let heading = Heading::named(ours, kind);
        if heading.term.is_none() && (kind, ours) != (Kind::Vehicles, PROFILE) {
            let hint = did_you_mean(ours, kind.names());
            let advice = if hint.is_empty() { "; write our name first, as in `id = \"Order\"`" } else { &hint };
            return Err(format!("this is no known column{advice}"));
        }
        let named = &mut self.of_mut(kind).named;
        named.retain(|earlier, _| Heading::named(earlier, kind).read_as() != heading.read_as());
        named.insert(ours.into(), theirs.into());
        Ok(())
    }
}

/// Where the vehicles start and end, unless their table says so.
#[derive(Clone, Debug, PartialEq)]
pub enum Depot {
    /// A latitude and a longitude, or `x` and `y`.
    Point([f64; 2]),
    /// The id of a row of the stops.
    Row(String),
}

impl Depot {
    /// Two numbers are a point, and anything else is an id. Numbers with a decimal comma have a semicolon between them.
    pub fn from_text(text: &str) -> Self {
        two_numbers(text).map_or_else(|| Self::Row(text.trim().into()), Self::Point)
    }
}

/// The numbers in `50.1,8.2`, `(50.1, 8.2)`, `50.1 8.2` or `50,1; 8,2`.
pub(super) fn two_numbers(text: &str) -> Option<[f64; 2]> {
    let text = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
    let parted_by = |separator| {
        let (first, second) = text.split_once(separator)?;
        let is_plain = separator != "," || !second.contains(',');
        let [first, second] = [first, second].map(|part| number::ungrouped(part.trim()).ok());
        Some([first?, second?]).filter(|_| is_plain)
    };
    [";", ", ", ",", " "].into_iter().find_map(parted_by)
}
