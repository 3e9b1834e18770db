//! TSPLIB's tour format: nodes count from 1 in the input's order, and each tour ends with -1.

use std::io::{self, Write};

use super::{Solved, show_cost};
use crate::error::{Error, Result};
use crate::problem::{Problem, Roster};

/// A tour starts at its depot, which an open start does not have.
pub(super) fn check(problem: &Problem) -> Result<()> {
    match problem.vehicles.iter().find(|vehicle| problem.stop(vehicle.start).place.is_none()) {
        Some(vehicle) => Err(Error::Input(format!("a .tour cannot hold vehicle {}: it has no start", vehicle.id))),
        None => Ok(()),
    }
}

pub(super) fn write(Solved { problem, report, .. }: Solved, out: &mut dyn Write) -> io::Result<()> {
    let roster = Roster::of(problem);
    let numbers = report.routes.iter().map(|route| roster.number(route.vehicle, route.copy));
    writeln!(out, "NAME : {}", problem.name.replace(char::is_control, " "))?;
    writeln!(out, "COMMENT : Length = {}", show_cost(report.cost))?;
    // The format has no word for who drives a tour; other programs skip a comment.
    if !numbers.clone().eq(1..=report.routes.len() as u64) {
        writeln!(out, "COMMENT : Vehicles = {}", numbers.map(|k| k.to_string()).collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out, "TYPE : TOUR")?;
    writeln!(out, "DIMENSION : {}", problem.stops.iter().filter(|stop| stop.place.is_some()).count())?;
    writeln!(out, "TOUR_SECTION")?;
    for route in &report.routes {
        let before_end = &route.visits[..route.visits.len().saturating_sub(1)];
        before_end.iter().try_for_each(|visit| writeln!(out, "{}", problem.stop(visit.stop).number + 1))?;
        writeln!(out, "-1")?;
    }
    writeln!(out, "EOF")
}
