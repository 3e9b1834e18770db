//! Tells the plugins what a table's numbers are measured in, so that their reasons can say so.

use super::loads::Loads;
use crate::problem::{Attribute, Scope};

pub(super) fn attributes(file: &str, loads: &Loads) -> impl Iterator<Item = Attribute> {
    let units = [("dimension_units", loads.units()), ("distance_unit", "km".to_owned())];
    units.into_iter().filter(|(_, text)| !text.is_empty()).map(move |(name, text)| {
        let mut attribute = Attribute::new(Scope::Problem, name, file).into_descriptive();
        attribute.push(&[], &text, 0);
        attribute
    })
}
