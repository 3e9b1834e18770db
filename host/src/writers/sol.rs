//! CVRPLIB's solution format: `Route #k` is the k-th vehicle's, and stops count from 0 in the input's order.

use std::io::{self, Write};

use super::{Solved, show_cost};
use crate::problem::Roster;

pub(super) fn write(Solved { problem, report, .. }: Solved, out: &mut dyn Write) -> io::Result<()> {
    let roster = Roster::of(problem);
    // Other programs take the n-th line for the n-th vehicle, so an idle one gets an empty route.
    let lists_idle = problem.vehicles.iter().all(|vehicle| vehicle.count == 1);
    let mut next = 1;
    for route in &report.routes {
        let number = roster.number(route.vehicle, route.copy);
        if lists_idle {
            (next..number).try_for_each(|idle| writeln!(out, "Route #{idle}:"))?;
        }
        next = number + 1;
        write!(out, "Route #{number}:")?;
        route.stops().iter().try_for_each(|visit| write!(out, " {}", problem.stop(visit.stop).number))?;
        writeln!(out)?;
    }
    writeln!(out, "Cost {}", show_cost(report.cost))
}
