//! Rules as expressions in the config.

#![forbid(unsafe_code)]

mod bounded;
mod busy_time;
mod compile;
mod rule;
mod screened;
mod syntax;
mod term;

use compile::{Compiler, Subject, Type};
use myrmex_plugin_api::*;
use rule::{Effect, Rule};
use syntax::Mistake;

pub struct Rules;

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default)]
    name: String,
    require: Option<String>,
    cost: Option<String>,
}

impl Plugin for Rules {
    const ABOUT: About =
        About::new("rules", env!("CARGO_PKG_VERSION"), "Requirements and costs written as expressions")
            .roles(&[Role::Filter, Role::Validator])
            .settings(&[Setting::new(
                "rule",
                "[]",
                "Tables, each with a `name` and a `require` or a `cost` for every used route",
            )]);

    fn start(setup: &mut Setup) -> Result<()> {
        for (number, Written { name, require, cost }) in (1..).zip(setup.setting::<Vec<Written>>("rule")?) {
            let label = if name.is_empty() { format!("rule {number}") } else { format!("rule {number}, \"{name}\"") };
            if require.is_none() && cost.is_none() {
                return Err(setup.bad_setting("rule", format!("{label} has neither `require` nor `cost`")));
            }
            for (text, kind) in [(require, Type::Truth), (cost, Type::Number)] {
                let Some(text) = text.map(|text| text.replace(char::is_whitespace, " ")) else { continue };
                let rule = compiled(setup, &name, &text, kind).map_err(|Mistake(at, cause)| {
                    let indent = text.char_indices().take_while(|&(index, _)| index < at).count();
                    let shown: String = text.chars().take(syntax::MOST_LENGTH + 1).collect();
                    setup.bad_setting("rule", format!("{label}: {cause}\n  {shown}\n  {:indent$}^", ""))
                })?;
                screened::add(setup, rule);
            }
        }
        Ok(())
    }
}

fn compiled(setup: &Setup, name: &str, text: &str, kind: Type) -> std::result::Result<Rule, Mistake> {
    let mut compiler = Compiler::new(setup);
    let term = compiler.expect(&syntax::parse(text)?, Subject::Route, kind)?;
    let mut rule = Rule {
        name: name.into(),
        text: text.into(),
        term,
        totals: compiler.totals,
        effect: Effect::Costs,
        failure: setup.failure_reporter(),
    };
    if kind == Type::Truth {
        rule.effect = if rule.trend(&rule.term).rises { Effect::Mendable } else { Effect::Refuses };
    }
    Ok(rule)
}

export!(Rules);
