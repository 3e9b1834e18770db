//! The words of TSPLIB, VRPLIB and LKH-3, and what each is in the shared vocabulary.

use crate::formats::benchmark::Holds::{self, *};
use crate::problem::Scope::{self, Stop, Vehicle};

/// Each is a section with `_SECTION` added, or a key that is the default for all its rows.
const COLUMNS: [(&str, Scope, &str, Holds); 17] = [
    ("DEMAND", Stop, "demand", Loads),
    ("LINEHAUL", Stop, "demand", Loads),
    ("BACKHAUL", Stop, "pickup", Loads),
    ("TIME_WINDOW", Stop, "time_window", Windows),
    ("SERVICE_TIME", Stop, "service_time", Amount),
    ("RELEASE_TIME", Stop, "release_time", Amount),
    ("PRIZE", Stop, "prize", Amount),
    ("CAPACITY", Vehicle, "capacity", Capacities),
    ("DISTANCE", Vehicle, "distance", Limit),
    ("VEHICLES_MAX_DISTANCE", Vehicle, "max_length", Limit),
    ("VEHICLES_MAX_DURATION", Vehicle, "max_duration", Limit),
    ("VEHICLES_MAX_RELOADS", Vehicle, "max_reloads", Limit),
    ("VEHICLES_ALLOWED_CLIENTS", Vehicle, "allowed_stops", Nodes),
    ("VEHICLES_DEPOT", Vehicle, "depot", Amount),
    ("VEHICLES_RELOAD_DEPOT", Vehicle, "reload_depot", Nodes),
    ("VEHICLES_FIXED_COST", Vehicle, "fixed_cost", Amount),
    ("VEHICLES_UNIT_DISTANCE_COST", Vehicle, "unit_distance_cost", Amount),
];

/// Keys and sections that the reader itself uses.
const STRUCTURE: [&str; 14] = [
    "NAME",
    "TYPE",
    "DIMENSION",
    "VEHICLES",
    "SCALE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_WEIGHT_SECTION",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "DEPOT_SECTION",
    "FIXED_EDGES_SECTION",
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION",
    "PICKUP_AND_DELIVERY_SECTION",
];

/// Keys that only describe, or that repeat what the rows show.
pub(super) const REMARKS: [&str; 4] = ["COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DEMAND_DIMENSION"];

/// Types whose whole meaning is in the file's keys and sections, or that the reader acts on.
pub(super) const TYPES: &str = "TSP ATSP TSPTW TSPPD PDTSP VRP CVRP ACVRP DCVRP ADCVRP OVRP VRPTW CVRPTW VRPB VRPBTW \
    VRPSPD VRPSPDTW VRPMPD VRPMPDTW PDPTW GVRP HFVRP HVRP MDVRP MDVRPTW MTVRP MTVRPTW MTVRPTWR PCVRP PCVRPTW SDVRPTW";

/// Types, keys and sections that would be misread as attributes, and the feature that they stand for.
const UNSUPPORTED: [(&str, &str); 15] = [
    ("TOUR TOUR_SECTION", "a tour in place of a problem"),
    ("SOP", "an order of stops in the matrix"),
    ("HCP HPP EDGE_DATA_FORMAT EDGE_DATA_SECTION", "a graph that is not complete"),
    ("CCVRP TRP MLP", "the sum of arrival times as the cost"),
    ("1-PDTSP M-PDTSP M1-PDTSP", "a load that any pickup may supply"),
    ("PDTSPF PDTSPL PDPTWL", "an order of loading"),
    ("RCTVRP RCTVRPTW RISK_THRESHOLD", "a limit on risk"),
    ("TSPDL DRAFT_LIMIT_SECTION", "a limit on draft"),
    ("CTSP CTSP_SET_SECTION", "a colour for each salesman"),
    ("GTSP AGTSP GTSP_SETS GTSP_SET_SECTION GVRP_SET_SECTION CLUVRP", "a set of nodes in this layout"),
    ("STTSP REQUIRED_NODES_SECTION", "a Steiner tour"),
    ("BWTSP", "a black and white tour"),
    ("OP TOP COST_LIMIT", "orienteering"),
    ("MTSP SALESMEN", "a fleet in which every salesman must travel"),
    ("SDVRP", "a split delivery"),
];

/// The scope, vocabulary name and content of a key or a section.
pub(super) fn meaning(name: &str) -> (Scope, String, Holds) {
    let stem = stem(name);
    let unprefixed = stem.strip_prefix("VEHICLES_");
    let is_it = |&&(word, scope, ..): &&(&str, Scope, &str, Holds)| {
        word == stem || (scope == Vehicle && (Some(word) == unprefixed || word.strip_prefix("VEHICLES_") == Some(stem)))
    };
    match (COLUMNS.iter().find(is_it), unprefixed) {
        (Some(&(_, scope, name, holds)), _) => (scope, name.into(), holds),
        (None, Some(name)) => (Vehicle, name.to_lowercase(), Anything),
        (None, None) => (Stop, stem.to_lowercase(), Anything),
    }
}

pub(super) fn stem(name: &str) -> &str {
    name.strip_suffix("_SECTION").unwrap_or(name)
}

/// Why a type, key or section is refused, if it is.
pub(super) fn refusal(word: &str) -> Option<String> {
    let (_, feature) = UNSUPPORTED.iter().find(|(words, _)| words.split(' ').any(|known| known == word))?;
    Some(format!("{feature} is not supported"))
}

pub(super) fn known_names() -> impl Iterator<Item = &'static str> {
    STRUCTURE.into_iter().chain(REMARKS).chain(COLUMNS.map(|(word, ..)| word))
}

pub(super) fn is_known(name: &str) -> bool {
    known_names().any(|known| known == name || known == stem(name))
}
