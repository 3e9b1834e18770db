//! The config's `[matrices]`. Each becomes an attribute whose row for a stop has a number for the leg to each place.

use std::collections::BTreeMap;

use super::matrix;
use super::stops::Stops;
use super::vocabulary::{STOPS, snake_case};
use crate::error::{Error, Result};
use crate::formats::text::quoted;
use crate::formats::{Document, limits};
use crate::problem::{Attribute, Map, Scope};

pub(super) fn read(
    matrices: &BTreeMap<String, Document>,
    stops: &Stops,
    map: Option<&Map>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Attribute>> {
    let (count, size) = (matrices.len(), stops.ids.len());
    if count.saturating_mul(size).saturating_mul(size) > limits::NAMED_LEGS {
        return Err(Error::Input(format!(
            "{}: `[matrices]` is limited to {} numbers in all, and has {count} times {size} by {size}",
            stops.table.sheet.name,
            limits::NAMED_LEGS
        )));
    }
    let attribute = |(name, document): (&String, &Document)| {
        check_name(name, stops)?;
        let (file, legs) = matrix::read_named(document, name, stops, map, warnings)?;
        let mut attribute = Attribute::new(Scope::Stop, name, file);
        legs.chunks(size.max(1)).for_each(|row| attribute.push(row, "", 0));
        Ok(attribute)
    };
    matrices.iter().map(attribute).collect()
}

fn check_name(name: &str, stops: &Stops) -> Result<()> {
    if name.is_empty() || snake_case(name) != name {
        let cause = "expected a name in lower case with underscores, such as `road_class`";
        return Err(Error::Input(format!("matrices: {cause}, found {}", quoted(name))));
    }
    if let Some(column) = stops.table.columns().find(|column| column.heading().plain == name) {
        return Err(column.fault(format!("`[matrices]` also has the name `{name}`: rename one")));
    }
    if name == "load_change" || STOPS.iter().any(|term| term.name == name || term.attribute == Some(name)) {
        return Err(Error::Input(format!("matrices: `{name}` is a known column of the stops: rename the matrix")));
    }
    Ok(())
}
