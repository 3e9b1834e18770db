//! The stops' categories, and what it takes to change from one to another.

use std::collections::HashMap;

use myrmex_plugin_api::*;
use serde::Deserialize;

/// In a pair, it stands for any category but the one on the other side.
const ANY: &str = "*";

/// A category's number. Those that the pairs name come first.
pub type Category = u32;

#[derive(Clone, Copy, Default)]
pub struct Change {
    pub time: f64,
    pub cost: f64,
}

pub struct Changes {
    categories: PerStop<Option<Category>>,
    /// How many categories the pairs name.
    named: usize,
    /// A square with a row and a column for each named category, and a last one for all others.
    table: Vec<Change>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `from`, `to`, and `time` or `cost`")]
struct Pair {
    from: Id,
    to: Id,
    time: Option<f64>,
    cost: Option<f64>,
}

impl Changes {
    pub fn read(setup: &Setup) -> Result<Self> {
        let (problem, column, pairs) = (setup.problem(), setup.stops("category"), read_pairs(setup)?);
        if !pairs.is_empty() && !column.exists() {
            return Err(setup.bad_setting("pairs", "the stops have no attribute `category`"));
        }
        let mut names: Vec<_> = pairs.keys().flatten().map(String::as_str).filter(|&name| name != ANY).collect();
        names.sort_unstable();
        names.dedup();

        let mut numbers: HashMap<_, _> = names.iter().map(|&name| name.to_owned()).zip(0..).collect();
        let categories = problem.per_job_stop(|stop| {
            let next = numbers.len() as Category;
            let counts = column.has(stop) && !problem.is_station(stop);
            counts.then(|| *numbers.entry(key(&column.text(stop))).or_insert(next))
        });

        let find = |from: &str, to: &str| pairs.get(&[from, to].map(str::to_owned)).copied();
        let most_exact = |from, to| match find(from, to) {
            None if from != to => find(from, ANY).or(find(ANY, to)).or(find(ANY, ANY)),
            exact => exact,
        };
        let sides = || names.iter().copied().chain([ANY]);
        let table = sides().flat_map(|from| sides().map(move |to| most_exact(from, to).unwrap_or_default())).collect();
        Ok(Self { categories, named: names.len(), table })
    }

    pub fn all(&self) -> impl Iterator<Item = &Change> {
        self.table.iter()
    }

    #[inline]
    pub fn category(&self, stop: StopId) -> Option<Category> {
        self.categories[stop]
    }

    #[inline]
    pub fn between(&self, from: Option<Category>, to: Option<Category>) -> Change {
        let side = |category| self.named.min(category as usize);
        match from.zip(to) {
            Some((from, to)) if from != to || side(from) < self.named => {
                self.table[side(from) * (self.named + 1) + side(to)]
            }
            _ => Change::default(),
        }
    }
}

fn read_pairs(setup: &Setup) -> Result<HashMap<[String; 2], Change>> {
    let mut pairs = HashMap::new();
    for Pair { from, to, time, cost } in setup.setting::<Vec<Pair>>("pairs")? {
        let error = |cause: &str| setup.bad_setting("pairs", format!("from `{from}` to `{to}`: {cause}"));
        if time.is_none() && cost.is_none() {
            return Err(error("expected a `time`, a `cost` or both"));
        }
        // A setting's infinity arrives as the largest number.
        if [time, cost].iter().flatten().any(|amount| !(0.0..f64::MAX).contains(amount)) {
            return Err(error("expected a `time` and a `cost` that are finite, and 0 or more"));
        }
        let change = Change { time: time.unwrap_or(0.0), cost: cost.unwrap_or(0.0) };
        if pairs.insert([key(&from.0), key(&to.0)], change).is_some() {
            return Err(error("the pair is listed twice"));
        }
    }
    Ok(pairs)
}

/// `Milk` is `milk`, and `1.0` is `1`.
fn key(category: &str) -> String {
    category.trim().parse::<f64>().map_or_else(|_| category.trim().to_lowercase(), |number| number.to_string())
}
