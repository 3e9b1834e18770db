//! What a matrix's header says: whether it is a square or a list of legs, and what its columns measure.

use super::{KILOMETRES, MINUTES, Wanted};
use crate::formats::table::number::MILE;
use crate::formats::table::stops::Stops;
use crate::formats::table::vocabulary::snake_case;

/// Which measure a heading names, and the factor to our unit.
pub(in crate::formats::table) fn measure(heading: &str) -> Option<(usize, f64)> {
    let name = snake_case(heading);
    let unit = ["distance_", "duration_", "time_"].into_iter().find_map(|word| name.strip_prefix(word));
    Some(match unit.unwrap_or(&name) {
        "distance" | "km" | "kilometres" | "kilometers" => (KILOMETRES, 1.0),
        "m" | "metres" | "meters" if unit.is_none() || name.starts_with("distance") => (KILOMETRES, 0.001),
        "mi" | "miles" => (KILOMETRES, MILE),
        "duration" | "time" | "min" | "minutes" => (MINUTES, 1.0),
        "s" | "sec" | "seconds" => (MINUTES, 1.0 / 60.0),
        "h" | "hours" => (MINUTES, 60.0),
        _ => return None,
    })
}

/// What a header row says of the rows below it.
pub(super) enum Layout {
    /// The stop of each column after the first, if it is one of ours.
    Square { to: Vec<Option<usize>>, measure: (usize, f64) },
    /// The columns `from` and `to`, and the measure in each column.
    Legs { ends: [usize; 2], measures: Vec<Option<(usize, f64)>> },
}

impl Layout {
    /// The layout, and how many of the row's cells speak for it.
    pub fn of(cells: &[&str], stops: &Stops) -> (Self, usize) {
        if let Some(ends) = ends(cells, stops) {
            return (Self::Legs { ends, measures: cells.iter().map(|cell| measure(cell)).collect() }, usize::MAX);
        }
        let to: Vec<_> = cells.iter().skip(1).map(|id| stops.find(id).map(|stop| stop.index())).collect();
        let known = to.iter().flatten().count();
        (
            Self::Square { to, measure: cells.first().and_then(|corner| measure(corner)).unwrap_or((KILOMETRES, 1.0)) },
            known,
        )
    }

    /// The same layout with only the measure that is wanted. `cells` is the header.
    pub fn narrowed(self, wanted: Wanted, cells: &[&str]) -> Self {
        if let (Wanted::Profile(profile), &Self::Legs { ends, .. }) = (wanted, &self) {
            let own = |heading: &&str| {
                heading
                    .rsplit_once(':')
                    .filter(|(name, _)| name.trim().to_lowercase() == profile)
                    .and_then(|it| measure(it.1))
            };
            return Self::Legs { ends, measures: cells.iter().map(own).collect() };
        }
        let Wanted::Named(name) = wanted else { return self };
        let in_minutes = |measure: Option<(usize, f64)>| measure.filter(|&(which, _)| which == MINUTES);
        let or_as_written = |measure| in_minutes(measure).unwrap_or((MINUTES, 1.0));
        match self {
            Self::Square { to, measure } => Self::Square { to, measure: or_as_written(Some(measure)) },
            Self::Legs { ends, measures } => {
                let own = |heading: &&str| {
                    let (title, unit) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
                    let is_own = snake_case(title) == name || snake_case(heading) == name;
                    is_own.then(|| or_as_written(measure(heading).or(measure(unit))))
                };
                let named: Vec<_> = cells.iter().map(own).collect();
                let has_own = named.iter().any(Option::is_some);
                Self::Legs {
                    ends,
                    measures: if has_own { named } else { measures.into_iter().map(in_minutes).collect() },
                }
            }
        }
    }
}

/// The columns `from` and `to`, if this is a header of legs. Unless they come first, they must not be the ids of
/// stops, which would make it the header of a square.
fn ends(cells: &[&str], stops: &Stops) -> Option<[usize; 2]> {
    let column =
        |words: [&str; 3]| cells.iter().position(|cell| words.contains(&snake_case(cell).trim_end_matches("_id")));
    let ends = [column(["from", "origin", "source"])?, column(["to", "destination", "target"])?];
    (ends == [0, 1] || ends.iter().all(|&end| stops.find(cells[end]).is_none())).then_some(ends)
}
