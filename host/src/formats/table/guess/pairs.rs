//! Checks the guesses that make sense only beside another column.

use std::collections::HashSet;

use super::LEXICON;
use super::choice::candidates;
use crate::formats::table::columns::{Column, Table};
use crate::formats::text::quoted;

/// Withdraws a guess that the stops need skills, if no vehicle has any of them.
pub(in crate::formats::table) fn settle_skills(stops: &mut Table, fleet: Option<&Table>) {
    let (Some(needed), Some(fleet)) = (stops.column("skills").filter(|it| it.is_guess()), fleet) else { return };
    let offered = fleet.column("skills").map(skills_in).unwrap_or_default();
    if skills_in(needed).is_disjoint(&offered) {
        let cause = needed.fault("no vehicle has any of these as a skill").to_string();
        stops.withdraw(needed.index, Some(cause));
    }
}

fn skills_in(column: Column) -> HashSet<String> {
    let words = column.cells().flat_map(|cell| cell.text.split([' ', ',', ';', '|', '\n']));
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Warns if a guessed demand stands on rows that another column calls pickups.
pub(in crate::formats::table) fn doubt_pickups(stops: &Table) -> Option<String> {
    let demand = stops.family("demand").find(|column| column.is_guess())?;
    let kinds = candidates(stops, |term| term.name == "is_depot").into_iter().map(|(index, _)| stops.at(index));
    let mut cells = kinds.chain(stops.column("is_depot")).flat_map(Column::cells);
    let pickup = cells.find(|cell| demand.cell(cell.row).is_some() && LEXICON.is_pickup(cell.text))?;
    let load = quoted(demand.written());
    Some(
        pickup
            .fault(format!("{load} is read as a delivery here too; put what is collected in a column `pickup`"))
            .to_string(),
    )
}
