//! Refuses every problem with a list of the numbers that the host has given it about an earlier plan.

mod common;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { start, ..Plugin::PLAIN };

unsafe fn start(host: &Host) -> bool {
    let (problem, mut lines) = (&*host.problem, Vec::new());
    for attribute in problem.attributes.get() {
        let (name, mut from) = (attribute.name.get(), 0);
        for (row, &end) in attribute.number_ends.get().iter().enumerate() {
            let numbers = &attribute.numbers.get()[from..end as usize];
            from = end as usize;
            let id = match attribute.scope {
                Scope::STOP => problem.stops.get()[row].id.get(),
                Scope::VEHICLE => problem.vehicles.get()[row].id.get(),
                _ => "the problem",
            };
            if !numbers.is_empty() && (name.starts_with("replan_") || name.starts_with("earlier_")) {
                lines.push(format!("\n{name} of {id}: {numbers:?}"));
            }
        }
    }
    lines.sort();
    (host.reject)(host.this, Text::new(&format!("it was given:{}\n", lines.concat())));
    false
}
