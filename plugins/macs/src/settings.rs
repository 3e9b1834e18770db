//! The config's `[plugins.macs]`.

use myrmex_plugin_api::*;

pub const ALL: &[Setting] = &[
    Setting::new("ants", "10", "The ants of each colony in an iteration"),
    Setting::new("alpha", "1", "The power of the pheromone"),
    Setting::new("beta", "2", "The power of the attractiveness"),
    Setting::new("rho", "0.1", "The share of a trail that the global update replaces"),
    Setting::new("xi", "0.1", "The share of a trail that the local update replaces"),
    Setting::new("q0", "0.9", "The chance of taking the best stop outright"),
    Setting::optional("tau0", "The first level of the trails; by default 1 / (nodes × the first plan's cost)"),
    Setting::new("candidates", "0", "How many of a stop's neighbours are tried first, at most 40; 0 for all stops"),
    Setting::new("deposit", "\"best-so-far\"", "Which plan lays pheromone: `best-so-far` or `iteration-best`"),
    Setting::new(
        "on_refusal",
        "\"filter\"",
        "`filter` draws among allowed stops; `return` among all, and goes home if refused",
    ),
    Setting::new("insertion", "true", "Whether stops that an ant left out are inserted"),
    Setting::new("local_search", "true", "Whether CROSS exchanges shorten the ants' plans"),
    Setting::new("in_turn", "false", "Whether the colonies take turns even with two threads"),
];

#[derive(Clone)]
pub struct Settings {
    pub ants: usize,
    pub alpha: f64,
    pub beta: f64,
    pub rho: f64,
    pub xi: f64,
    pub q0: f64,
    pub tau0: Option<f64>,
    pub candidates: usize,
    pub iteration_best_deposits: bool,
    pub returns_on_refusal: bool,
    pub insertion: bool,
    pub local_search: bool,
    pub in_turn: bool,
}

impl Settings {
    pub fn read(setup: &Setup) -> Result<Self> {
        let within = |name, least: f64, most: f64| match setup.setting::<Option<f64>>(name)? {
            Some(value) if !(least..=most).contains(&value) => {
                Err(setup.bad_setting(name, format!("expected {least:?} to {most:?}, found {value}")))
            }
            value => Ok(value),
        };
        let number = |name, most| Ok(within(name, 0.0, most)?.unwrap_or_default());
        let is_second = |name, first: &str, second: &str| match setup.setting::<String>(name)? {
            word if word == first || word == second => Ok(word == second),
            word => Err(setup.bad_setting(name, format!("expected `{first}` or `{second}`, found `{word}`"))),
        };
        Ok(Self {
            ants: within("ants", 1.0, 1e4).and_then(|_| setup.setting("ants"))?,
            alpha: number("alpha", 1e6)?,
            beta: number("beta", 1e6)?,
            rho: number("rho", 1.0)?,
            xi: number("xi", 1.0)?,
            q0: number("q0", 1.0)?,
            tau0: within("tau0", 1e-300, 1e300)?,
            candidates: setup.setting("candidates")?,
            iteration_best_deposits: is_second("deposit", "best-so-far", "iteration-best")?,
            returns_on_refusal: is_second("on_refusal", "filter", "return")?,
            insertion: setup.setting("insertion")?,
            local_search: setup.setting("local_search")?,
            in_turn: setup.setting("in_turn")?,
        })
    }
}
