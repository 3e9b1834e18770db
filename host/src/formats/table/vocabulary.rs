//! The columns that tables may have, the other names that they go by, and what they become.

use super::networks::PROFILE;
use crate::problem::Scope;

/// What a table's rows are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Stops,
    Vehicles,
}

impl Kind {
    pub fn name(self) -> &'static str {
        if self == Self::Stops { "stops" } else { "vehicles" }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Stops { Self::Vehicles } else { Self::Stops }
    }

    /// The columns that are known by their headings alone.
    pub(super) fn terms(self) -> &'static [Term] {
        if self == Self::Stops { STOPS } else { VEHICLES }
    }

    /// The columns that a table has only if they are mapped, or if it cannot be read without them.
    fn further_terms(self) -> &'static [Term] {
        if self == Self::Stops { FURTHER_STOPS } else { FURTHER_VEHICLES }
    }

    pub(super) fn term(self, name: &str) -> Option<&'static Term> {
        self.terms().iter().chain(self.further_terms()).find(|term| term.name == name)
    }

    pub(super) fn scope(self) -> Scope {
        if self == Self::Stops { Scope::Stop } else { Scope::Vehicle }
    }

    /// Whether plugins would take an attribute of this name for one of our columns.
    pub(super) fn claims(self, name: &str) -> bool {
        self.terms().iter().any(|term| term.name == name || term.attribute == Some(name))
    }

    /// Our names for all the columns that can be mapped.
    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        self.terms()
            .iter()
            .chain(self.further_terms())
            .map(|term| term.name)
            .chain((self == Self::Vehicles).then_some(PROFILE))
    }
}

/// A known column.
pub(super) struct Term {
    pub name: &'static str,
    pub holds: Holds,
    /// Separated by spaces. Like the name, they match in any case and whatever stands between their words.
    pub synonyms: &'static str,
    /// The attribute that the column becomes as it stands. Without one, a reader asks for the column by name.
    pub attribute: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    /// Text that only describes.
    Label,
    /// Ids, or text that rules compare.
    Text,
    /// Words whose case does not matter.
    Words,
    /// Yes or no, which become 1 or 0.
    Truth,
    Coordinate,
    /// A latitude and then a longitude.
    Point,
    /// A number that is not negative.
    Number,
    /// A whole number that is not negative.
    Whole,
    /// A number that may come in several dimensions: `demand_kg`, `demand_m3`.
    Load,
    Minutes,
    /// Minutes that may be negative.
    Gap,
    Kilometres,
    /// A power over 0, which becomes kilowatt-hours a minute.
    Kilowatts,
    KilowattHours,
    /// A clock time or a date-time. More columns may follow: `earliest_2`.
    Time,
    /// Ranges of times: `08:00-12:00; 13:00-16:00`.
    Windows,
}

impl Holds {
    /// Whether its cells are plain numbers, which show the table's decimal mark.
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Label | Self::Text | Self::Words | Self::Truth | Self::Point | Self::Time | Self::Windows)
    }
}

const fn column(name: &'static str, holds: Holds, synonyms: &'static str) -> Term {
    Term { name, holds, synonyms, attribute: None }
}

const fn attribute(name: &'static str, holds: Holds, synonyms: &'static str, attribute: &'static str) -> Term {
    Term { name, holds, synonyms, attribute: Some(attribute) }
}

const EARLIEST: &str =
    "open opens opening from ready readytime earliesttime windowstart timewindowstart twstart starttime shiftstart";
const LATEST: &str =
    "close closes closing to until due duetime deadline latesttime windowend timewindowend twend endtime shiftend";

pub(super) const STOPS: &[Term] = &[
    column("id", Holds::Text, "stopid stop orderid customerid jobid locationid code ref reference no nr number"),
    attribute("name", Holds::Label, "stopname customer customername client label description", "name"),
    attribute("address", Holds::Label, "street", "address"),
    attribute("phone", Holds::Label, "telephone tel", "phone"),
    attribute("notes", Holds::Label, "note comment comments remarks instructions", "notes"),
    column("lat", Holds::Coordinate, "latitude"),
    column("lon", Holds::Coordinate, "lng long longitude"),
    column("x", Holds::Coordinate, "xcoord"),
    column("y", Holds::Coordinate, "ycoord"),
    column("demand", Holds::Load, "demands delivery quantity qty load"),
    column("pickup", Holds::Load, "pickups collect collection"),
    column("pickup_from", Holds::Text, "pickupid"),
    attribute(
        "service",
        Holds::Minutes,
        "servicetime serviceminutes servicemin serviceduration duration",
        "service_time",
    ),
    attribute("setup", Holds::Minutes, "setuptime", "setup_time"),
    attribute("reload_time", Holds::Minutes, "reloadminutes reloadmin reloadduration", "reload_time"),
    column("earliest", Holds::Time, EARLIEST),
    column("latest", Holds::Time, LATEST),
    column("time_window", Holds::Windows, "timewindows window windows"),
    attribute("release", Holds::Time, "releasetime", "release_time"),
    attribute("late_cost", Holds::Number, "", "late_cost"),
    attribute("skills", Holds::Words, "skill requiredskills requires", "skills"),
    attribute("category", Holds::Text, "", "category"),
    attribute("pin", Holds::Text, "vehicle vehicleid", "pin"),
    attribute("before", Holds::Text, "", "before"),
    attribute("together", Holds::Text, "", "together"),
    attribute("max_ride_time", Holds::Minutes, "", "max_ride_time"),
    attribute("preference", Holds::Number, "", "preference"),
    column("priority", Holds::Number, ""),
    column("prize", Holds::Number, ""),
    column("one_of", Holds::Text, ""),
    attribute("charger_kw", Holds::Kilowatts, "", "charging_rate"),
    attribute("sync_with", Holds::Text, "", "sync_with"),
    attribute("sync_min_gap", Holds::Gap, "", "sync_min_gap"),
    attribute("sync_max_gap", Holds::Gap, "", "sync_max_gap"),
    attribute("loading_docks", Holds::Whole, "", "loading_docks"),
    attribute("dock_time", Holds::Minutes, "", "dock_time"),
    attribute("splittable", Holds::Truth, "", "splittable"),
];

pub(super) const VEHICLES: &[Term] = &[
    column("id", Holds::Text, "vehicleid vehicle code"),
    attribute("name", Holds::Label, "driver label description", "name"),
    attribute("notes", Holds::Label, "note comment comments remarks", "notes"),
    column("count", Holds::Text, "quantity qty"),
    column("start", Holds::Text, "depot startdepot startid startlocation"),
    column("end", Holds::Text, "enddepot endid endlocation"),
    column("reload", Holds::Text, "reloads reloadat"),
    column("capacity", Holds::Load, "cap payload maxload"),
    column("earliest", Holds::Time, EARLIEST),
    column("latest", Holds::Time, LATEST),
    column("time_window", Holds::Windows, "shift"),
    attribute("skills", Holds::Words, "skill", "skills"),
    attribute("allowed_stops", Holds::Text, "", "allowed_stops"),
    attribute("loading_order", Holds::Text, "", "loading_order"),
    attribute("max_duration", Holds::Minutes, "", "max_duration"),
    attribute("max_driving_time", Holds::Minutes, "maxdriving maxtraveltime", "max_driving_time"),
    attribute("max_distance", Holds::Kilometres, "maxlength maxkm", "max_length"),
    attribute("min_stops", Holds::Number, "", "min_stops"),
    attribute("max_stops", Holds::Number, "maxtasks", "max_stops"),
    column("break_duration", Holds::Minutes, "break breaklength"),
    column("break_earliest", Holds::Time, ""),
    column("break_latest", Holds::Time, ""),
    attribute("break_optional", Holds::Truth, "", "break_optional"),
    attribute("break_after", Holds::Minutes, "", "break_after"),
    column("speed", Holds::Number, "kmh"),
    column("speed_factor", Holds::Number, ""),
    attribute("service_factor", Holds::Number, "", "service_factor"),
    column("fixed_cost", Holds::Number, ""),
    column("cost_per_km", Holds::Number, "perkm"),
    column("cost_per_hour", Holds::Number, "perhour"),
    attribute("overtime_after", Holds::Minutes, "", "overtime_after"),
    column("overtime_per_hour", Holds::Number, "overtimecostperhour"),
    attribute("battery_kwh", Holds::KilowattHours, "", "battery_size"),
    attribute("kwh_per_km", Holds::Number, "", "energy_per_distance"),
    attribute("reserve_kwh", Holds::KilowattHours, "", "battery_reserve"),
    attribute("start_kwh", Holds::KilowattHours, "", "battery_at_start"),
    attribute("max_charge_kw", Holds::Kilowatts, "", "charging_rate"),
];

const FURTHER_STOPS: &[Term] = &[column("coordinates", Holds::Point, ""), column("is_depot", Holds::Text, "")];

const FURTHER_VEHICLES: &[Term] = &[
    column("start_lat", Holds::Coordinate, ""),
    column("start_lon", Holds::Coordinate, ""),
    column("start_x", Holds::Coordinate, ""),
    column("start_y", Holds::Coordinate, ""),
    column("end_lat", Holds::Coordinate, ""),
    column("end_lon", Holds::Coordinate, ""),
    column("end_x", Holds::Coordinate, ""),
    column("end_y", Holds::Coordinate, ""),
];

/// How a column came by its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Its heading is known, or else the column is the user's own.
    Written,
    /// `[columns]` names it.
    Mapped,
    /// `[columns]` says that it is the user's own.
    Ignored,
    Guessed,
}

/// A column's heading, understood.
#[derive(Clone)]
pub(super) struct Heading {
    /// As a rule would write it: `Pallet Count` is `pallet_count`.
    pub plain: String,
    pub term: Option<&'static Term>,
    /// Which of the term's columns it is: the `kg` of `demand_kg`, the `2` of `earliest_2`.
    pub part: String,
    /// What stands in brackets: the `min` of `Service (min)`.
    pub unit: String,
    /// What turns a guessed load into the unit of the column that it goes with.
    pub factor: f64,
    pub origin: Origin,
}

impl Heading {
    pub fn new(written: &str, terms: &'static [Term]) -> Self {
        let (name, unit) = written.split_once(['(', '[']).unwrap_or((written, ""));
        let (name, unit) = (snake_case(name), snake_case(unit));
        // These terms end in their unit, which may stand in brackets: `Battery (kWh)` is `battery_kwh`.
        let is_electric = |term: &&Term| matches!(term.holds, Holds::Kilowatts | Holds::KilowattHours);
        let with_unit = |term: &&Term| letters(term.name).eq(letters(&name).chain(letters(&unit)));
        if let Some(term) = terms.iter().filter(is_electric).find(with_unit) {
            return Self { term: Some(term), ..Self::own(term.name) };
        }
        let whole = terms.iter().find(|term| term.spellings().any(|known| letters(known).eq(letters(&name))));
        let (term, part) = match whole {
            Some(term) => (Some(term), if term.holds == Holds::Load { unit.as_str() } else { "" }),
            None => terms.iter().find_map(|term| Some((Some(term), term.part_in(&name)?))).unwrap_or((None, "")),
        };
        let plain = if term.is_some() { name.clone() } else { snake_case(written) };
        Self { plain, term, part: part.into(), unit, factor: 1.0, origin: Origin::Written }
    }

    /// The heading that one of our names stands for.
    pub fn named(ours: &str, kind: Kind) -> Self {
        let further = Self::new(ours, kind.further_terms());
        if further.term.is_some() { further } else { Self::new(ours, kind.terms()) }
    }

    pub fn is(&self, name: &str) -> bool {
        self.term.is_some_and(|term| term.name == name)
    }

    /// Our name for the column, or else the name by which a rule can read it.
    pub fn read_as(&self) -> String {
        match (self.term, self.part.as_str()) {
            (None, _) => self.plain.clone(),
            (Some(term), "") => term.name.into(),
            (Some(term), part) => format!("{}_{part}", term.name),
        }
    }

    /// The heading of a column of the user's own.
    pub fn own(written: &str) -> Self {
        Self::new(written, &[])
    }

    /// Whether the heading is the term's own name, and no synonym.
    pub fn is_proper(&self) -> bool {
        self.term.is_some_and(|term| self.plain.replace('_', "").starts_with(&term.name.replace('_', "")))
    }
}

impl Term {
    /// The name and its synonyms.
    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.synonyms.split_whitespace().chain([self.name])
    }

    fn part_in<'a>(&self, name: &'a str) -> Option<&'a str> {
        let rest = name.strip_prefix(self.name)?;
        let part = rest.trim_start_matches('_');
        match self.holds {
            Holds::Load | Holds::Time if part.parse::<u8>().is_ok() && self.attribute.is_none() => Some(part),
            Holds::Load if part != rest => Some(part),
            _ => None,
        }
    }
}

/// A name without what stands between its words.
fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|&byte| byte != b'_')
}

pub(super) fn snake_case(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Whether one of the text's words, in any case, is in a list that is separated by spaces.
pub(super) fn has_word(text: &str, list: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric());
    words.any(|word| list.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(word)))
}

/// How many of a row's cells name a known column.
pub(super) fn known_in<'a>(cells: impl Iterator<Item = &'a str>, terms: &'static [Term]) -> usize {
    could_be_headings(cells).filter(|cell| Heading::new(cell, terms).term.is_some()).count()
}

pub(super) fn could_be_headings<'a>(cells: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    cells.take(crate::formats::limits::ATTRIBUTES).filter(|cell| cell.len() < 60 && cell.contains(char::is_alphabetic))
}
