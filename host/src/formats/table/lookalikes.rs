//! Tells a load such as `pickup_kg` from a column whose heading only starts like one, such as `Pickup address`.

use super::failed;
use super::number::Marks;
use super::vocabulary::{Heading, Holds, has_word};

/// A heading that ends in one of these describes something, even if its cells are numbers.
const DESCRIPTIONS: &str = "address street city town zip zipcode postcode code phone tel mobile contact \
    name note notes comment comments instructions date day id no nr number ref reference location zone floor door \
    lat latitude lon lng longitude x y";
/// These describe a pickup too, while a demand for time can be a load.
const TIMES: &str = "time window start end earliest latest duration";
/// A heading with one of these is a load, whatever its cells hold.
const UNITS: &str = "kg t lb lbs m3 l litres liters weight volume pallets boxes crates parcels units";

/// Whether the heading was taken for one dimension of a load, but is none.
pub(super) fn is_no_load<'a>(heading: &Heading, cells: impl Iterator<Item = &'a str>) -> bool {
    let Some(term) = heading.term.filter(|term| term.holds == Holds::Load) else { return false };
    let last_word = heading.part.rsplit('_').next().unwrap_or("");
    if describes(&heading.part) || (term.name == "pickup" && has_word(last_word, TIMES)) {
        return true;
    }
    if heading.part.is_empty() || heading.part.parse::<u8>().is_ok() || has_word(last_word, UNITS) {
        return false;
    }
    let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
    cells.peek().is_some() && !cells.any(is_meant_as_amount)
}

/// Whether a name such as `zip_code` is that of a description.
pub(super) fn describes(name: &str) -> bool {
    has_word(name.rsplit('_').next().unwrap_or(""), DESCRIPTIONS)
}

/// A cell such as `12 kg` or `#N/A` is a faulty amount, which must be refused and not passed over.
pub(super) fn is_meant_as_amount(cell: &str) -> bool {
    let number = cell.trim_end_matches(char::is_alphabetic).trim_end();
    Marks::typed().read(&number.replace(',', "")).is_ok() || failed::cause(cell).is_some()
}
