//! Reinelt's TSPLIB format, with the additions of VRPLIB and of Helsgaun's LKH-3.

mod columns;
mod dialects;
mod document;
mod travel;
mod words;

use super::benchmark::Benchmark;
use super::text::{Text, quoted};
use super::{Options, limits};
use crate::error::{Error, Result, did_you_mean};
use crate::problem::Scope;
use columns::Reader;
pub(super) use document::heading;
use document::{Document, Part};

/// One of the first lines is a key or a section that such a file cannot do without.
pub(super) fn recognises(text: &Text) -> bool {
    let headings = text.lines().take(100).filter(|(_, line)| line.len() < 1000).filter_map(|(_, line)| heading(line));
    headings.into_iter().any(|(name, _, colon)| match name.as_str() {
        "DIMENSION" | "EDGE_WEIGHT_TYPE" | "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" => true,
        "TYPE" => colon,
        _ => false,
    })
}

pub(super) fn read(text: &Text, options: &Options) -> Result<Benchmark> {
    let mut document = Document::parse(text)?;
    let (kind, kind_line) = take_type(&mut document)?;
    let dimension = document.require("DIMENSION")?;
    let nodes = within_limit(&dimension, dimension.count()?)?;
    let vehicles = take_vehicles(&mut document, &kind)?;
    let name = document.take("NAME").map_or("", |key| key.body.trim_matches('"')).to_owned();
    document.keys.retain(|key| !words::REMARKS.contains(&key.name.as_str()));

    let (file, warnings) = (text.name.as_str(), std::mem::take(&mut document.warnings));
    let mut reader = Reader { file, nodes, vehicles: vehicles.unwrap_or(0), attributes: vec![], warnings, values: 0 };
    let (metric, map) = travel::take(&mut document, &mut reader, options.rounding)?;
    let depots = take_depots(&mut document, nodes)?;
    let groups = document.take("MUTUALLY_EXCLUSIVE_GROUP_SECTION").map(|section| dialects::groups(&section, nodes));
    let groups = groups.transpose()?.unwrap_or_default();
    add_attributes(&mut reader, &document, &kind)?;
    check_complete(&mut reader, &kind)?;
    dialects::settle_allowed_stops(&mut reader, depots[0])?;
    reader.attributes.extend(dialects::flags_of(&kind, file, kind_line));

    let Reader { attributes, warnings, .. } = reader;
    let (file, ids, open) = (file.into(), (1..=nodes).map(|node| node.to_string()).collect(), kind == "OVRP");
    Ok(Benchmark { file, name, ids, depots, metric, map, vehicles, open, groups, attributes, warnings })
}

/// The problem's type and its line. Refuses a file that needs a feature we lack.
fn take_type(document: &mut Document) -> Result<(String, usize)> {
    let key = document.take("TYPE");
    if let Some(key) = &key {
        let (kind, known) = (key.word(), || words::TYPES.split_whitespace());
        if let Some(refusal) = words::refusal(&kind) {
            return Err(key.error(format!("{kind}: {refusal}")));
        }
        if !known().any(|known| known == kind) {
            let (found, hint) = (quoted(key.body), did_you_mean(&kind, known()));
            let cause = format!("{found} is unknown, so only the keys and sections count{hint}");
            document.warnings.push(key.error(cause).to_string());
        }
    }
    let mut parts = document.keys.iter().chain(&document.sections);
    match parts.find_map(|part| Some(part.error(words::refusal(&part.name)?))) {
        Some(refusal) => Err(refusal),
        None => Ok(key.map(|key| (key.word(), key.line)).unwrap_or_default()),
    }
}

/// How many vehicles there are: one for a tour, else as the key says, or as a section has rows.
fn take_vehicles(document: &mut Document, kind: &str) -> Result<Option<usize>> {
    let key = document.take("VEHICLES");
    let count = key.as_ref().map(Part::count).transpose()?;
    if kind.starts_with("TSP") || matches!(kind, "ATSP" | "PDTSP") {
        let ignored = key.filter(|_| count != Some(1)).map(|key| key.error(format!("ignored: a {kind} is one tour")));
        document.warnings.extend(ignored.map(|warning| warning.to_string()));
        return Ok(Some(1));
    }
    let by_vehicle =
        |section: &&Part| section.name != "DEPOT_SECTION" && words::meaning(&section.name).0 == Scope::Vehicle;
    match (document.sections.iter().find(by_vehicle), count) {
        (Some(section), Some(count)) => within_limit(section, count).map(Some),
        (Some(section), None) => Err(section.error("it has a row for each vehicle, but VEHICLES is missing")),
        (None, count) => Ok(count),
    }
}

fn within_limit(part: &Part, count: usize) -> Result<usize> {
    match count {
        0..=limits::STOPS => Ok(count),
        _ => Err(part.error(format!("{count} is over the limit of {}", limits::STOPS))),
    }
}

/// Never empty: a file that names no depot has it at node 1.
fn take_depots(document: &mut Document, nodes: usize) -> Result<Vec<usize>> {
    let mut depots = document.take("DEPOT_SECTION").map_or(Ok(Vec::new()), |section| section.nodes(nodes))?;
    if depots.is_empty() {
        depots.push(0);
    }
    Ok(depots)
}

/// Every key and section that is left becomes an attribute.
fn add_attributes(reader: &mut Reader, document: &Document, kind: &str) -> Result<()> {
    document.keys.iter().try_for_each(|key| reader.add_key(key))?;
    let (lists, sections): (Vec<_>, Vec<_>) =
        document.sections.iter().partition(|part| dialects::lists_backhauls(part, reader.nodes));
    for section in sections {
        match section.name.as_str() {
            "PICKUP_AND_DELIVERY_SECTION" => dialects::pickups_and_deliveries(reader, section, kind)?,
            "FIXED_EDGES_SECTION" => dialects::fixed_edges(reader, section)?,
            _ => reader.add_section(section)?,
        }
    }
    lists.into_iter().try_for_each(|section| dialects::listed_backhauls(reader, section))
}

/// A file that was cut off between two sections, or has a misspelt one, must not pass for an easier problem.
fn check_complete(reader: &mut Reader, kind: &str) -> Result<()> {
    let has = |name| reader.attributes.iter().any(|attribute| attribute.name == name);
    let lacks = |part| format!("{}: TYPE is {kind}, but {part} is missing", reader.file);
    if kind.trim_start_matches(['A', 'D']).starts_with("CVRP") && has("capacity") != (has("demand") || has("pickup")) {
        return Err(Error::Input(lacks(if has("capacity") { "DEMAND_SECTION" } else { "CAPACITY" })));
    }
    if kind.contains("TW") && !has("time_window") {
        reader.warnings.push(lacks("TIME_WINDOW_SECTION"));
    }
    Ok(())
}
