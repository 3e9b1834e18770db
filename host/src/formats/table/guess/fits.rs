//! Takes a heading apart into words of the vocabulary, to find the columns that it could be.

use super::lexicon::{Affix, LEXICON, Meaning};
use crate::formats::table::vocabulary::{Holds, Kind, Term};

/// No heading that is understood has more parts or bytes than these, which bounds the search.
const MOST_PARTS: usize = 5;
const LONGEST: usize = 60;

/// The units of loads, each with its measure and its size in kilograms or litres.
const LOAD_UNITS: [(&str, &str, f64); 7] = [
    ("kg", "weight", 1.0),
    ("g", "weight", 0.001),
    ("t", "weight", 1000.0),
    ("lb", "weight", 0.453_592_37),
    ("l", "volume", 1.0),
    ("m3", "volume", 1000.0),
    ("ft3", "volume", 28.316_846_592),
];

/// A way to read a heading.
#[derive(Clone, Copy)]
pub(in crate::formats::table) struct Fit {
    pub term: &'static Term,
    /// What a load is measured by, such as `weight`.
    pub measure: Option<&'static str>,
    pub unit: Option<&'static str>,
    /// Which of several windows a time belongs to, from the second on.
    pub window: Option<char>,
    pub is_weak: bool,
    /// How many affixes it takes.
    pub affixes: usize,
    /// The place of the entry in the column's list.
    pub rank: usize,
}

/// What has been made of the start of a heading.
#[derive(Clone, Copy, Default)]
struct Parts {
    count: usize,
    column: Option<(&'static Term, usize)>,
    measure: Option<&'static str>,
    unit: Option<&'static str>,
    window: Option<char>,
    affixes: usize,
    has_load_affix: bool,
    has_time_affix: bool,
    is_weak: bool,
}

/// The best fit for each column that the heading could be.
pub(in crate::formats::table) fn fits(heading: &str, kind: Kind) -> Vec<Fit> {
    if heading.len() > LONGEST {
        return Vec::new();
    }
    let mut found = Search::run(&heading.replace('#', " no "), kind);
    if let Some((name, _)) = heading.split_once(['(', '[']).filter(|_| found.is_empty()) {
        // A remark such as `(hh:mm)` does no harm, but an amount in an unknown unit cannot be used.
        found = Search::run(name, kind);
        found.retain(|fit| fit.term.holds != Holds::Load);
    }
    found.sort_by_key(|fit| (fit.term.name, fit.is_weak, fit.measure.is_none(), fit.affixes, fit.rank));
    found.dedup_by_key(|fit| fit.term.name);
    found
}

/// How many of the second unit the first one is, if both measure the same.
pub(super) fn conversion(from: &str, to: &str) -> Option<f64> {
    let [from, to] = [from, to].map(load_unit);
    from.zip(to).filter(|(from, to)| from.0 == to.0).map(|(from, to)| from.1 / to.1)
}

fn load_unit(unit: &str) -> Option<(&'static str, f64)> {
    LOAD_UNITS.iter().find(|it| it.0 == unit).map(|&(_, measure, size)| (measure, size))
}

struct Search {
    kind: Kind,
    /// The heading's words, joined.
    letters: String,
    /// Where in `letters` a word starts or ends.
    bounds: Vec<usize>,
    found: Vec<Fit>,
}

impl Search {
    fn run(heading: &str, kind: Kind) -> Vec<Fit> {
        let mut search = Self { kind, letters: String::new(), bounds: vec![0], found: Vec::new() };
        for word in LEXICON.words(heading) {
            search.letters.push_str(&word);
            search.bounds.push(search.letters.len());
        }
        if search.letters.is_ascii() {
            search.go_on(0, Parts::default());
        }
        search.found
    }

    fn go_on(&mut self, start: usize, parts: Parts) {
        let length = self.letters.len();
        if start == length {
            return self.found.extend(parts.fit(self.kind));
        }
        if parts.count == MOST_PARTS {
            return;
        }
        let parts = Parts { count: parts.count + 1, ..parts };
        let next = char::from(self.letters.as_bytes()[start]);
        if matches!(next, '1'..='9') && parts.window.is_none() {
            self.go_on(start + 1, Parts { window: Some(next), ..parts });
        }
        for end in start + 1..=length {
            // A short word lies inside many others by chance.
            let bounds = [start, end].iter().filter(|at| self.bounds.contains(at)).count();
            if end - start + bounds < 3 {
                continue;
            }
            for &meaning in LEXICON.meanings_of(self.kind, &self.letters[start..end]) {
                if let Some(parts) = parts.with(meaning, start == 0) {
                    self.go_on(end, parts);
                }
            }
        }
    }
}

impl Parts {
    fn with(mut self, meaning: Meaning, is_first: bool) -> Option<Self> {
        match meaning {
            Meaning::Column { term, rank, implied } if self.column.is_none() => {
                self.column = Some((term, rank));
                let slot = if term.holds == Holds::Load { &mut self.measure } else { &mut self.unit };
                *slot = slot.or(implied);
            }
            Meaning::Measure(measure) if self.measure.is_none() => self.measure = Some(measure),
            // In front, `min` is a minimum.
            Meaning::Unit(unit) if self.unit.is_none() && (!is_first || load_unit(unit).is_some()) => {
                self.unit = Some(unit);
            }
            Meaning::Affix(affix) => {
                self.affixes += 1;
                self.has_load_affix |= affix == Affix::Load;
                self.has_time_affix |= affix == Affix::Time;
                self.is_weak |= affix == Affix::Weak;
            }
            _ => return None,
        }
        Some(self)
    }

    fn fit(self, kind: Kind) -> Option<Fit> {
        let Self { unit, is_weak, affixes, .. } = self;
        let of_unit = unit.and_then(load_unit).map(|(measure, _)| measure);
        let measure = self.measure.or(of_unit);
        let (term, rank) = match (self.column, kind) {
            (Some(column), _) => column,
            // One letter alone is too little to go by.
            _ if self.measure.is_none() && unit?.len() == 1 && affixes == 0 => return None,
            (None, Kind::Stops) => measure.and(kind.term("demand")).map(|term| (term, 0))?,
            // A vehicle's weight is its own, unless a word such as `max` says otherwise.
            (None, Kind::Vehicles) if self.measure == Some("weight") && !self.has_load_affix => return None,
            (None, Kind::Vehicles) => measure.and(kind.term("capacity")).map(|term| (term, 0))?,
        };
        let is_load = term.holds == Holds::Load;
        let unit_suits = unit.is_none_or(|unit| match (term.holds, term.name) {
            (Holds::Load, _) => of_unit == measure && of_unit.is_some(),
            (Holds::Minutes | Holds::Time | Holds::Windows, _) => matches!(unit, "s" | "min" | "h"),
            (Holds::Kilometres, _) | (_, "x" | "y") => matches!(unit, "km" | "m" | "mi"),
            (_, name) => name == "speed" && matches!(unit, "kmh" | "mph"),
        });
        let is_sound = unit_suits
            && (is_load || measure.is_none())
            && (is_load || (kind, term.name) == (Kind::Stops, "id") || !self.has_load_affix)
            && (matches!(term.holds, Holds::Time | Holds::Windows) || !self.has_time_affix)
            && (term.holds == Holds::Time || self.window.is_none())
            && (term.holds.is_numeric() || !is_weak);
        let window = self.window.filter(|&digit| digit != '1');
        is_sound.then_some(Fit { term, measure, unit, window, is_weak, affixes, rank })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(heading: &str, kind: Kind) -> Vec<&'static str> {
        fits(heading, kind).iter().map(|fit| fit.term.name).collect()
    }

    #[test]
    fn a_heading_fits_in_any_case_and_however_it_is_joined() {
        for (name, headings) in [
            ("lat", "dst_lat|DSTLAT|DeliveryLatitude|Latitud del cliente|Breitengrad"),
            ("lon", "dest-lng|Längengrad|Laengengrad|LANGENGRAD|La\u{308}ngengrad"),
            ("demand", "package_weight|Weight (kg)|totalWeightKg|Peso bruto|Volume m³|No. of pallets|Quantité"),
            ("service", "Time at stop|service_time_sec|Tiempo de servicio (min)|tiempodeservicio|Durée"),
            ("earliest", "slot_start|TW from|Zeitfenster von|Heure de début|tw2_start|Start (hh:mm)"),
            ("id", "Order #|Nº pedido|Auftragsnr.|delivery_id|Kundennummer"),
        ] {
            for heading in headings.split('|') {
                assert!(names(heading, Kind::Stops).contains(&name), "{heading}");
            }
        }
        for heading in ["vehicle_capacity", "MaxWeight", "Nutzlast (t)", "Capacità", "weight limit kg"] {
            assert_eq!(names(heading, Kind::Vehicles), ["capacity"], "{heading}");
        }
    }

    #[test]
    fn a_heading_with_a_word_that_changes_its_sense_fits_nothing() {
        for heading in
            ["unit_weight", "Weight (per item)", "pickup_lat", "billing address", "actual_start", "total", "t"]
        {
            assert!(names(heading, Kind::Stops).is_empty(), "{heading}");
        }
        for heading in ["vehicle_weight", "min_speed", "cost per mile"] {
            assert!(names(heading, Kind::Vehicles).is_empty(), "{heading}");
        }
    }
}
