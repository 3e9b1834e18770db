//! The vocabulary of `words.toml`, ready to be looked up.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::LazyLock;

use serde::Deserialize;

use super::spelling::{self, without_umlauts};
use crate::formats::table::vocabulary::{Kind, Term};

/// It is built when a table first needs it, which one with known headings alone does not.
pub(in crate::formats::table) static LEXICON: LazyLock<Lexicon> =
    LazyLock::new(|| Lexicon::new(LazyLock::force(&FILE)));

static FILE: LazyLock<File> =
    LazyLock::new(|| toml::from_str(include_str!("words.toml")).expect("the vocabulary is valid TOML"));

/// A cell of more bytes than this is none of our words.
const LONGEST_CELL: usize = 60;

#[derive(Deserialize)]
struct File {
    fillers: String,
    depots: String,
    depot_qualifiers: String,
    pickups: String,
    yes: String,
    no: String,
    sheets: BTreeMap<String, String>,
    priorities: BTreeMap<String, String>,
    measures: BTreeMap<String, String>,
    units: BTreeMap<String, String>,
    stops: Headings,
    vehicles: Headings,
}

#[derive(Deserialize)]
struct Headings {
    affixes: BTreeMap<Affix, String>,
    columns: BTreeMap<String, String>,
}

/// Which headings a word may be added to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Affix {
    Any,
    Load,
    Time,
    Weak,
}

/// What a part of a heading can mean.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// `rank` is the entry's place in its list, and `implied` is a unit or a measure.
    Column {
        term: &'static Term,
        rank: usize,
        implied: Option<&'static str>,
    },
    Affix(Affix),
    Measure(&'static str),
    Unit(&'static str),
}

/// Each key is an entry's words, joined.
#[derive(Default)]
pub(in crate::formats::table) struct Lexicon {
    fillers: HashSet<String>,
    of_stops: HashMap<String, Vec<Meaning>>,
    of_vehicles: HashMap<String, Vec<Meaning>>,
    units: HashMap<String, &'static str>,
    depots: HashSet<String>,
    depot_qualifiers: HashSet<String>,
    pickups: HashSet<String>,
    truths: HashMap<String, bool>,
    sheets: HashMap<String, &'static str>,
    priorities: HashMap<String, u32>,
}

impl Lexicon {
    fn new(file: &'static File) -> Self {
        let base = Self { fillers: entries(&file.fillers).map(String::from).collect(), ..Self::default() };
        let by_name = |lists: &'static BTreeMap<String, String>| {
            lists.iter().flat_map(|(name, list)| base.keys(list).map(|key| (key, name.as_str())))
        };
        let level = |(key, level): (String, &str)| (key, level.parse().expect("a priority is a whole number"));
        let truths = [(&file.yes, true), (&file.no, false)].into_iter();
        Self {
            of_stops: base.meanings(file, Kind::Stops),
            of_vehicles: base.meanings(file, Kind::Vehicles),
            units: by_name(&file.units).collect(),
            depots: base.keys(&file.depots).collect(),
            depot_qualifiers: base.keys(&file.depot_qualifiers).collect(),
            pickups: base.keys(&file.pickups).collect(),
            truths: truths.flat_map(|(list, truth)| base.keys(list).map(move |key| (key, truth))).collect(),
            sheets: by_name(&file.sheets).collect(),
            priorities: by_name(&file.priorities).map(level).collect(),
            fillers: base.fillers.clone(),
        }
    }

    fn meanings(&self, file: &'static File, kind: Kind) -> HashMap<String, Vec<Meaning>> {
        let headings = if kind == Kind::Stops { &file.stops } else { &file.vehicles };
        let mut meanings: HashMap<String, Vec<Meaning>> = HashMap::new();
        let mut add =
            |list: &str, meaning| self.keys(list).for_each(|key| meanings.entry(key).or_default().push(meaning));
        headings.affixes.iter().for_each(|(&affix, list)| add(list, Meaning::Affix(affix)));
        file.measures.iter().for_each(|(name, list)| add(list, Meaning::Measure(name)));
        file.units.iter().for_each(|(name, list)| add(list, Meaning::Unit(name)));
        for (name, list) in &headings.columns {
            let term = kind.term(name).expect("the vocabulary lists only our columns");
            for (rank, entry) in [term.name].into_iter().chain(entries(list)).enumerate() {
                let (entry, implied) =
                    entry.split_once('(').map_or((entry, None), |(it, rest)| (it, rest.strip_suffix(')')));
                add(entry, Meaning::Column { term, rank, implied });
            }
        }
        meanings
    }

    /// The keys of a list's entries: with and without their fillers, and with either spelling of an umlaut.
    fn keys(&self, list: &str) -> impl Iterator<Item = String> + use<> {
        let spellings = entries(list).flat_map(|entry| [entry.into(), without_umlauts(entry)]);
        let mut keys: Vec<_> =
            spellings.flat_map(|it| [spelling::words(&it).concat(), self.words(&it).concat()]).collect();
        keys.dedup();
        keys.into_iter()
    }

    /// The text's words without the fillers. The last one stays, since it may be a unit.
    pub(super) fn words(&self, text: &str) -> Vec<String> {
        let mut words = spelling::words(text);
        let last = words.pop();
        words.retain(|word| !self.fillers.contains(word));
        words.extend(last);
        words
    }

    pub(super) fn meanings_of(&self, kind: Kind, key: &str) -> &[Meaning] {
        let meanings = if kind == Kind::Stops { &self.of_stops } else { &self.of_vehicles };
        meanings.get(key).map_or(&[], Vec::as_slice)
    }

    /// Our short name for a unit.
    pub fn unit(&self, text: &str) -> Option<&'static str> {
        self.units.get(&spelling::words(text).concat()).copied()
    }

    /// The words of a cell, other than numbers.
    fn in_cell(&self, cell: &str) -> Vec<String> {
        let words = if cell.len() > LONGEST_CELL { Vec::new() } else { self.words(cell) };
        words.iter().map(|word| word.trim_matches(char::is_numeric).to_owned()).filter(|it| !it.is_empty()).collect()
    }

    /// Whether the cell says no more than that it is a depot: `Warehouse`, `Main depot` or `DEPOT-1`.
    pub fn is_depot(&self, cell: &str) -> bool {
        // With an article, as in `The Hub`, it is the name of a business.
        if cell.split_whitespace().next().is_some_and(|first| self.fillers.contains(&first.to_lowercase())) {
            return false;
        }
        let mut words = self.in_cell(cell);
        words.retain(|word| !self.depot_qualifiers.contains(word));
        self.depots.contains(&words.concat())
    }

    /// Whether one of the heading's words is that for a depot.
    pub fn mentions_depot(&self, heading: &str) -> bool {
        let words = self.in_cell(heading);
        words.iter().any(|word| self.depots.contains(word.strip_prefix("is").unwrap_or(word)))
    }

    pub fn is_pickup(&self, cell: &str) -> bool {
        self.pickups.contains(&self.in_cell(cell).concat())
    }

    pub fn truth(&self, cell: &str) -> Option<bool> {
        self.truths.get(&spelling::words(cell).concat()).copied()
    }

    pub fn names_sheet(&self, tab: &str, kind: Kind) -> bool {
        self.sheets.get(&self.in_cell(tab).concat()) == Some(&kind.name())
    }

    /// The priority in a cell such as `High` or `1 - High`.
    pub fn priority(&self, cell: &str) -> Option<u32> {
        self.priorities.get(&self.in_cell(cell).concat()).copied()
    }
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|entry| !entry.is_empty())
}
