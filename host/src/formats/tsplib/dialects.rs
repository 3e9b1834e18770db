//! Sections that are not simply one attribute with a row for each node or vehicle.

use super::columns::{Reader, Selection};
use super::document::Part;
use crate::error::{Error, Result};
use crate::formats::benchmark::Holds;
use crate::formats::text::{first_word, quoted};
use crate::problem::{Attribute, Scope};

/// LKH's rows of demand, window, service time, pickup and delivery. The last two are the
/// numbers of a node's siblings if the type is one of pairs, and otherwise amounts.
pub(super) fn pickups_and_deliveries(reader: &mut Reader, section: &Part, kind: &str) -> Result<()> {
    const WIDTH: usize = 7;
    if let Some((line, row)) = section.lines().find(|(_, row)| row.split_whitespace().count() != WIDTH) {
        return Err(section.error_at(line, format!("expected {WIDTH} numbers, found {}", quoted(row))));
    }
    let loads = match kind {
        "PDPTW" | "PDTSP" => [("load_change", Holds::Change, 0..1), ("siblings", Holds::Nodes, 4..6)],
        "VRPSPD" | "VRPSPDTW" | "VRPMPD" | "VRPMPDTW" | "TSPPD" => {
            [("pickup", Holds::Loads, 4..5), ("demand", Holds::Loads, 5..6)]
        }
        _ => return Err(section.error(format!("expected TYPE to be PDPTW or VRPSPD, found {}", quoted(kind)))),
    };
    let times = [("time_window", Holds::Windows, 1..3), ("service_time", Holds::Amount, 3..4)];
    for (name, holds, words) in loads.into_iter().chain(times) {
        let column = reader.column(section, &Selection { scope: Scope::Stop, name, holds, words: Some(words) })?;
        // Zeros throughout stand for a column that the type does not use.
        if column.all_numbers().iter().any(|&value| value != 0.0) {
            reader.add(section, column)?;
        }
    }
    Ok(())
}

/// Whether a `BACKHAUL_SECTION` is LKH's list of nodes, and not VRPLIB's column of amounts.
pub(super) fn lists_backhauls(section: &Part, nodes: usize) -> bool {
    section.name == "BACKHAUL_SECTION"
        && section.words().last().is_some_and(|(_, word)| word == "-1")
        && (section.lines().count(), section.words().count()) != (nodes, 2 * nodes)
}

/// Makes pickups of the demands of the listed nodes.
pub(super) fn listed_backhauls(reader: &mut Reader, section: &Part) -> Result<()> {
    let mut listed = vec![false; reader.nodes];
    section.nodes(reader.nodes)?.into_iter().for_each(|node| listed[node] = true);
    let is_demand = |column: &mut Attribute| column.scope == Scope::Stop && column.name == "demand";
    let amounts = reader.attributes.extract_if(.., is_demand).next();
    let amounts = amounts.ok_or_else(|| section.error("a list of backhauls needs a DEMAND_SECTION"))?;
    let nothing = vec![0.0; amounts.numbers(0).len()];
    for (name, of_listed) in [("demand", false), ("pickup", true)] {
        let mut column = binding(Scope::Stop, name, reader.file);
        for (node, &listed) in listed.iter().enumerate() {
            column.push(if listed == of_listed { amounts.numbers(node) } else { &nothing }, "", amounts.line(node));
        }
        reader.add(section, column)?;
    }
    Ok(())
}

/// Gives each node the numbers of the nodes that must be next to it.
pub(super) fn fixed_edges(reader: &mut Reader, section: &Part) -> Result<()> {
    let ends = section.nodes(reader.nodes)?;
    if ends.len() % 2 == 1 {
        return Err(section.error("expected two nodes for each edge"));
    }
    let mut neighbours = vec![Vec::new(); reader.nodes];
    for edge in ends.chunks(2) {
        neighbours[edge[0]].push((edge[1] + 1) as f64);
        neighbours[edge[1]].push((edge[0] + 1) as f64);
    }
    let mut column = binding(Scope::Stop, "fixed_edges", reader.file);
    neighbours.iter().for_each(|row| column.push(row, "", section.line));
    if ends.is_empty() { Ok(()) } else { reader.add(section, column) }
}

/// Each row's line and members; the number that leads a row only counts the groups.
pub(super) fn groups(section: &Part, nodes: usize) -> Result<Vec<(usize, Vec<usize>)>> {
    let group = |(line, row)| {
        let members = first_word(row).1.split_whitespace().filter(|word| *word != "-1");
        let members: Vec<_> = members.map(|word| section.index((line, word), nodes, "node")).collect::<Result<_>>()?;
        if members.is_empty() { Err(section.error_at(line, "the group has no nodes")) } else { Ok((line, members)) }
    };
    if section.words().nth(3 * nodes).is_some() {
        return Err(section.error("it names more nodes than there are"));
    }
    section.lines().filter(|(_, row)| *row != "-1").map(group).collect()
}

/// Checks the lists of allowed stops. An empty list allows no stop, but an empty row of an
/// attribute says nothing, so such a vehicle is allowed the depot alone.
pub(super) fn settle_allowed_stops(reader: &mut Reader, depot: usize) -> Result<()> {
    let is_lists = |column: &&mut Attribute| column.scope == Scope::Vehicle && column.name == "allowed_stops";
    let Some(lists) = reader.attributes.iter_mut().find(is_lists) else { return Ok(()) };
    let mut settled = binding(Scope::Vehicle, &lists.name, reader.file);
    for vehicle in 0..reader.vehicles {
        let (nodes, line) = (lists.numbers(vehicle), lists.line(vehicle));
        if let Some(node) = nodes.iter().find(|&&node| !(1.0..=reader.nodes as f64).contains(&node)) {
            let cause = format!("expected a node from 1 to {} (DIMENSION), found {node}", reader.nodes);
            return Err(Error::at(reader.file, line, cause));
        }
        let only_depot = [(depot + 1) as f64];
        settled.push(if nodes.is_empty() { &only_depot } else { nodes }, "", line);
    }
    *lists = settled;
    Ok(())
}

/// The flags that a type stands for. With windows, a pickup may be too early for any delivery to come first.
pub(super) fn flags_of(kind: &str, file: &str, line: usize) -> Vec<Attribute> {
    let flag = |name| {
        let mut flag = binding(Scope::Problem, name, file);
        flag.push(&[1.0], "", line);
        flag
    };
    match kind {
        "VRPB" => vec![flag("backhauls_last")],
        "VRPBTW" => vec![flag("backhauls_last"), flag("backhauls_alone")],
        _ => Vec::new(),
    }
}

fn binding(scope: Scope, name: &str, file: &str) -> Attribute {
    Attribute::new(scope, name, file).into_binding()
}
