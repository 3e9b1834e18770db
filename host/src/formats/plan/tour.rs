//! TSPLIB's tours: rounds of nodes, each ended by -1.

use super::{Name, Tally, Written};
use crate::error::Result;
use crate::formats::text::{Text, quoted, whole};
use crate::formats::tsplib::heading;
use crate::problem::{Problem, Roster};

pub(super) fn recognises(text: &Text) -> bool {
    text.lines().take(100).any(|(_, line)| after_section_name(line).is_some())
}

fn after_section_name(line: &str) -> Option<&str> {
    heading(line).filter(|(name, ..)| name == "TOUR_SECTION").map(|(_, rest, _)| rest)
}

pub(super) fn read(text: &Text, problem: &Problem) -> Result<Vec<Written>> {
    let (listed, roster) = (listed_vehicles(text)?, Roster::of(problem));
    let route = |(index, mut nodes): (usize, Vec<(usize, usize)>)| {
        let (line, number) = (nodes[0].0, listed.get(index).copied().unwrap_or(index + 1));
        let vehicle = roster.vehicle(number as u64).map_or(problem.vehicles.last(), |it| Some(problem.vehicle(it)));
        // A round may be written from any of its nodes.
        let start = vehicle.map(|vehicle| problem.stop(vehicle.start).number as usize + 1);
        if let Some(position) = nodes.iter().position(|&(_, node)| Some(node) == start) {
            nodes.rotate_left(position);
            nodes.remove(0);
        }
        nodes.pop_if(|(_, node)| Some(*node) == start);
        let stops = nodes.into_iter().map(|(line, node)| (line, Name::Number(node, 1))).collect();
        Written::new(line, Name::Number(number, 1), stops)
    };
    Ok(rounds(text)?.into_iter().filter(|nodes| !nodes.is_empty()).enumerate().map(route).collect())
}

/// Each round's nodes, with their lines.
fn rounds(text: &Text) -> Result<Vec<Vec<(usize, usize)>>> {
    let section = text.lines().skip_while(|(_, line)| after_section_name(line).is_none());
    let words = section.flat_map(|(line, content)| {
        after_section_name(content).unwrap_or(content).split_whitespace().map(move |word| (line, word))
    });
    let (mut rounds, mut round, mut tally) = (Vec::new(), Vec::new(), Tally::default());
    for (line, word) in words.take_while(|(_, word)| !word.eq_ignore_ascii_case("EOF")) {
        tally.count(&text.name, line)?;
        match whole(word) {
            Some(node) => round.push((line, node)),
            None if word == "-1" => rounds.push(std::mem::take(&mut round)),
            None => return Err(text.error(line, format!("expected a node's number or -1, found {}", quoted(word)))),
        }
    }
    rounds.push(round);
    Ok(rounds)
}

/// The numbers in our own `COMMENT : Vehicles = ...`, if it is there.
fn listed_vehicles(text: &Text) -> Result<Vec<usize>> {
    let mut keys = text.lines().take(100).filter_map(|(line, content)| Some((line, heading(content)?)));
    let listed = keys.find_map(|(line, (key, value, _))| {
        Some((line, value.strip_prefix("Vehicles =").filter(|_| key == "COMMENT")?))
    });
    let Some((line, numbers)) = listed else { return Ok(Vec::new()) };
    let numbers: Option<_> = numbers.split_whitespace().map(|word| whole(word).filter(|&k| k > 0)).collect();
    numbers.ok_or_else(|| text.error(line, "expected the vehicles' numbers, counted from 1"))
}
