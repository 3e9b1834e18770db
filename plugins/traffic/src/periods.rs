//! Reading the setting `periods`.

use myrmex_plugin_api::*;
use serde::Deserialize;
use serde_json::Value;

use crate::timeline::Timeline;

const MINUTES_A_DAY: f64 = 24.0 * 60.0;

/// How fast vehicles drive in one span of time.
#[derive(Clone)]
pub enum Speed {
    /// So many times as fast as usual.
    Factor(f64),
    /// Classes of road with their factors. Any other class has the factor 1.
    ByClass(Vec<(u32, f64)>),
    /// The name of a matrix of durations.
    Matrix(String),
}

/// A period as the user wrote it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `from`, `to`, and `speed_factor` or `durations`")]
struct Written {
    from: Value,
    to: Value,
    speed_factor: Option<Value>,
    durations: Option<String>,
}

#[derive(Clone)]
struct Period {
    /// Its position in the setting, from 1.
    number: usize,
    from: f64,
    to: f64,
    is_daily: bool,
    speed: Speed,
}

/// The cause of an error, which does not yet name the setting or the period.
type Parsed<T> = std::result::Result<T, String>;

/// The timeline and the speed in each of its spans, unless there are no periods.
pub fn read(setup: &Setup) -> Result<Option<(Timeline, Vec<Speed>)>> {
    let (minute, error) = (setup.problem().minute(), |cause: String| setup.bad_setting("periods", cause));
    let mut periods = Vec::new();
    for (written, number) in setup.setting::<Vec<Written>>("periods")?.into_iter().zip(1..) {
        periods.push(period(written, number, minute).map_err(|cause| error(format!("period {number}: {cause}")))?);
    }
    let Some(is_daily) = periods.first().map(|first| first.is_daily) else { return Ok(None) };
    if let Some(Period { number, .. }) = periods.iter().find(|period| period.is_daily != is_daily) {
        return Err(error(format!("periods 1 and {number} mix clock times and numbers; use one kind for all")));
    }
    let cycle = if is_daily { MINUTES_A_DAY * minute } else { f64::INFINITY };
    spans(periods, cycle).map(Some).map_err(error)
}

/// Cuts the time up to `cycle` into the periods and the gaps between them.
fn spans(mut periods: Vec<Period>, cycle: f64) -> Parsed<(Timeline, Vec<Speed>)> {
    let mut mornings = Vec::new();
    for period in periods.iter_mut().filter(|period| period.to < period.from) {
        mornings.push(Period { from: 0.0, ..period.clone() });
        period.to = cycle;
    }
    periods.extend(mornings);
    periods.retain(|period| period.from < period.to);
    periods.sort_by(|a, b| a.from.total_cmp(&b.from));
    if let Some(pair) = periods.windows(2).find(|pair| pair[1].from < pair[0].to) {
        return Err(format!("periods {} and {} overlap", pair[0].number, pair[1].number));
    }
    let (mut spans, mut covered) = (Vec::new(), 0.0);
    for Period { from, to, speed, .. } in periods {
        if covered < from {
            spans.push((from, Speed::Factor(1.0)));
        }
        spans.push((to, speed));
        covered = to;
    }
    if covered < cycle {
        spans.push((cycle, Speed::Factor(1.0)));
    }
    let (ends, speeds) = spans.into_iter().unzip();
    Ok((Timeline::new(ends), speeds))
}

fn period(written: Written, number: usize, minute: f64) -> Parsed<Period> {
    let (from, to) = (time("from", &written.from, minute)?, time("to", &written.to, minute)?);
    let is_daily = written.from.is_string();
    if is_daily != written.to.is_string() {
        return Err("`from` and `to` mix a clock time and a number; use one kind for both".into());
    }
    let is_empty = if is_daily { from == to || from - to == MINUTES_A_DAY * minute } else { from >= to };
    if is_empty {
        return Err(format!("expected `to` after `from`, found {} to {}", written.from, written.to));
    }
    let speed = match (written.speed_factor, written.durations) {
        (Some(Value::Object(classes)), None) => {
            let entry = |(class, value): (&String, &Value)| match class.parse() {
                Ok(class) => Ok((class, factor(value)?)),
                Err(_) => Err(format!("`speed_factor`: expected a class that is a whole number, found `{class}`")),
            };
            Speed::ByClass(classes.iter().map(entry).collect::<Parsed<_>>()?)
        }
        (Some(value), None) => Speed::Factor(factor(&value)?),
        (None, Some(name)) => Speed::Matrix(name),
        _ => return Err("expected either `speed_factor` or `durations`".into()),
    };
    Ok(Period { number, from, to, is_daily, speed })
}

fn factor(value: &Value) -> Parsed<f64> {
    let factor = value.as_f64().filter(|factor| (f64::MIN_POSITIVE..f64::MAX).contains(factor));
    factor.ok_or_else(|| format!("`speed_factor`: expected a finite number over 0, found {value}"))
}

fn time(key: &str, value: &Value, minute: f64) -> Parsed<f64> {
    let time = match value {
        Value::String(text) => clock_minutes(text).map(|minutes| minutes * minute),
        // A setting's infinity arrives as the largest number.
        _ if *value == f64::MAX => Some(f64::INFINITY),
        _ => value.as_f64().filter(|&time| time >= 0.0),
    };
    time.ok_or_else(|| format!("`{key}`: expected 0 or more, or a clock time such as \"07:00\", found {value}"))
}

/// The minutes since midnight of `7:30` or `07:30:15`, up to `24:00`.
fn clock_minutes(text: &str) -> Option<f64> {
    let parts: Vec<u8> = text.trim().split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [hours, minutes, seconds] = match parts[..] {
        [hours, minutes @ ..60] => [hours, minutes, 0].map(f64::from),
        [hours, minutes @ ..60, seconds @ ..60] => [hours, minutes, seconds].map(f64::from),
        _ => return None,
    };
    Some(hours * 60.0 + minutes + seconds / 60.0).filter(|&since| since <= MINUTES_A_DAY)
}
