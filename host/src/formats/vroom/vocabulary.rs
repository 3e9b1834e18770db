//! Which key belongs where in a request, and what is wrong with one that stands elsewhere.

use crate::problem::Scope;

/// A kind of object in a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Level {
    Request,
    Vehicle,
    Costs,
    Break,
    Step,
    Job,
    Shipment,
    /// A shipment's pickup or its delivery.
    ShipmentStep,
    Matrices,
}

/// VROOM's keys that only its plan mode reads. `solve` and `check` refuse a request in which one has a value.
const NOT_HONOURED: [(Level, &[&str]); 1] = [(Level::Step, &["service_at", "service_after", "service_before"])];

/// What a reply says about a step. Steps are often copied from a reply, and these keys then come along.
const OF_A_REPLY: &str =
    "arrival description distance duration job load location location_index service setup violations waiting_time";

/// Keys that set no rule, and whose names the reader needs for attributes of its own.
const LABELS: [&str; 5] = ["id", "description", "type", "name", "vroom"];

/// The attributes that the reader makes under another name than VROOM's, with the key that each comes from.
const RENAMED: [(&str, &str); 12] = [
    ("demand", "delivery"),
    ("load_change", "amount"),
    ("service_time", "service"),
    ("setup_time", "setup"),
    ("service_time_by_type", "service_per_type"),
    ("setup_time_by_type", "setup_per_type"),
    ("type_number", "type"),
    ("service_cost", "per_task_hour"),
    ("break_max_load", "max_load"),
    ("max_stops", "max_tasks"),
    ("max_driving_time", "max_travel_time"),
    ("max_length", "max_distance"),
];

/// The attributes of the stock rules that VROOM has no key for.
const RULES: [(Scope, &str); 2] = [
    (Scope::Stop, "release_time late_cost max_ride_time pin before together fixed_edges preference"),
    (
        Scope::Vehicle,
        "max_duration duration_cost speed break_after break_duration min_stops max_reloads allowed_stops \
         backhauls_last backhauls_alone break_optional overtime_after overtime_cost service_factor",
    ),
];

/// Stock rules read these too, but clients use the words for data of their own, so they are never out of place.
pub(super) const EVERYDAY_WORDS: [&str; 2] = ["distance", "category"];

impl Level {
    const ALL: [Self; 9] = [
        Self::Request,
        Self::Vehicle,
        Self::Costs,
        Self::Job,
        Self::Shipment,
        Self::ShipmentStep,
        Self::Break,
        Self::Step,
        Self::Matrices,
    ];

    /// All of VROOM's keys at this level.
    fn keys(self) -> impl Iterator<Item = &'static str> {
        let honoured = match self {
            Self::Request => "vehicles jobs shipments matrices matrix",
            Self::Vehicle => {
                "id description type profile start start_index end end_index capacity costs skills time_window breaks \
                 speed_factor max_tasks max_travel_time max_distance steps"
            }
            Self::Costs => "fixed per_hour per_task_hour per_km",
            Self::Break => "id description service time_windows max_load",
            Self::Step => "id type",
            Self::Job => {
                "id description location location_index setup service time_windows delivery pickup amount skills \
                 priority setup_per_type service_per_type"
            }
            Self::Shipment => "pickup delivery amount skills priority",
            Self::ShipmentStep => {
                "id description location location_index setup service time_windows setup_per_type service_per_type"
            }
            Self::Matrices => "durations distances costs",
        };
        honoured.split(' ').chain(self.keys_not_honoured())
    }

    fn keys_not_honoured(self) -> impl Iterator<Item = &'static str> {
        NOT_HONOURED.iter().filter(move |(level, _)| *level == self).flat_map(|(_, keys)| keys.iter().copied())
    }

    /// The level whose keys are most easily taken for this one's.
    fn neighbour(self) -> Option<Self> {
        match self {
            Self::Vehicle => Some(Self::Costs),
            Self::Shipment => Some(Self::ShipmentStep),
            Self::ShipmentStep => Some(Self::Shipment),
            _ => None,
        }
    }

    /// What a key of the user's own is an attribute of, if it can be one here.
    pub fn scope(self) -> Option<Scope> {
        match self {
            Self::Request => Some(Scope::Problem),
            Self::Vehicle => Some(Scope::Vehicle),
            Self::Job | Self::ShipmentStep => Some(Scope::Stop),
            _ => None,
        }
    }

    fn place(self) -> &'static str {
        match self {
            Self::Request => "at the top of the request",
            Self::Vehicle => "on a vehicle",
            Self::Costs => "in a vehicle's `costs`",
            Self::Break => "on a break",
            Self::Step => "on one of a vehicle's `steps`",
            Self::Job => "on a job",
            Self::Shipment => "on a shipment",
            Self::ShipmentStep => "on a shipment's `pickup` or `delivery`",
            Self::Matrices => "under a profile in `matrices`",
        }
    }
}

/// What becomes of a key that the request's shape has no field for.
#[derive(Clone, Debug)]
pub(super) enum Verdict {
    /// It came along from a reply, and needs no warning.
    Copied,
    /// It is passed over, and cannot be an attribute.
    Label,
    /// It is an attribute, which is passed over if no plugin reads it.
    Own,
    /// It is the attribute of a stock rule, in its right place.
    Rule,
    /// It is refused for this reason, unless a plugin reads it.
    Suspect(String),
    /// It is refused for this reason.
    Refused(String),
    /// It is in [`NOT_HONOURED`].
    NotHonoured,
}

pub(super) fn judge(level: Level, key: &str) -> Verdict {
    let name = key.to_lowercase();
    let name = name.as_str();
    if level == Level::Step && OF_A_REPLY.split(' ').any(|copied| copied == key) {
        return Verdict::Copied;
    }
    if level.keys_not_honoured().any(|known| known == key) {
        return Verdict::NotHonoured;
    }
    if let Some(known) = nearest(name, level.keys(), 1) {
        return Verdict::Refused(format!("unknown key; did you mean `{known}`?"));
    }
    if LABELS.contains(&name) {
        return Verdict::Label;
    }
    if let Some((_, known)) = RENAMED.into_iter().find(|(attribute, _)| *attribute == name) {
        return Verdict::Refused(format!("a request calls this `{known}`, which belongs {}", places_of(known)));
    }
    let of_neighbour = || nearest(name, level.neighbour()?.keys(), 1);
    let elsewhere = || nearest(name, Level::ALL.into_iter().flat_map(Level::keys), 0);
    if let Some(known) = of_neighbour().or_else(elsewhere).filter(|known| !LABELS.contains(known)) {
        let reason = misplaced(known, &places_of(known));
        // Words such as `fixed` may well be the attribute of a rule of the user's own.
        let is_free = Level::Costs.keys().chain(["durations", "distances"]).any(|free| free == known);
        return if is_free { Verdict::Suspect(reason) } else { Verdict::Refused(reason) };
    }
    if let Some(known) = nearest(name, level.keys(), 2) {
        return Verdict::Suspect(format!("unknown key; did you mean `{known}`?"));
    }
    judge_as_rule(level, name)
}

fn judge_as_rule(level: Level, name: &str) -> Verdict {
    /// Shorter names are one typo from everyday words, as `speed` is from `seed`.
    const LEAST_LENGTH_FOR_TYPOS: usize = 11;
    let typos = usize::from(name.len() >= LEAST_LENGTH_FOR_TYPOS);
    for (scope, rules) in RULES {
        let Some(rule) = nearest(name, rules.split(' '), typos) else { continue };
        let is_in_place = level.scope() == Some(scope);
        return match (rule == name, is_in_place || level == Level::Request) {
            (true, _) if is_in_place => Verdict::Rule,
            (false, true) => Verdict::Suspect(format!("unknown key; did you mean `{rule}`?")),
            _ => Verdict::Suspect(misplaced(rule, place_of_scope(scope))),
        };
    }
    Verdict::Own
}

/// The known key that is at most so many typos from `name`. Case and what separates words do not count.
fn nearest(name: &str, known: impl Iterator<Item = &'static str>, most_typos: usize) -> Option<&'static str> {
    let letters = |key: &str| key.replace(['_', '-', ' '], "");
    let name = letters(name);
    let near = known.filter_map(|key| {
        let key_letters = letters(key);
        // The shorter a key is, the sooner a change makes another word of it.
        let allowed = most_typos.min(match key_letters.len() {
            0..=3 => 0,
            4..=9 => 1,
            _ => 2,
        });
        if key_letters.len().abs_diff(name.len()) > allowed {
            return None;
        }
        let typos = strsim::osa_distance(&key_letters, &name);
        (typos <= allowed).then_some((typos, key))
    });
    near.min().map(|(_, key)| key)
}

/// Everywhere that VROOM reads a key.
pub(super) fn places_of(key: &str) -> String {
    let levels = Level::ALL.into_iter().filter(|level| level.keys().any(|known| known == key));
    levels.map(Level::place).collect::<Vec<_>>().join(" or ")
}

pub(super) fn place_of_scope(scope: Scope) -> &'static str {
    match scope {
        Scope::Problem => Level::Request.place(),
        Scope::Vehicle => Level::Vehicle.place(),
        Scope::Stop => "on a job or on a shipment's `pickup` or `delivery`",
    }
}

pub(super) fn misplaced(key: &str, places: &str) -> String {
    format!("it would have no effect here; `{key}` belongs {places}")
}
