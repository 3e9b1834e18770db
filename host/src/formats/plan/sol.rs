//! CVRPLIB's solutions: `Route #k: stops`. Lines of other kinds, such as `Cost`, are remarks.

use std::collections::HashMap;

use super::{Name, Tally, Written};
use crate::error::Result;
use crate::formats::text::{Text, number, quoted, whole};

/// A plan without routes still has its cost.
pub(super) fn recognises(text: &Text) -> bool {
    let is_cost =
        |line| after_word(line, "cost").is_some_and(|rest| number(rest.trim_start_matches([':', ' '])).is_ok());
    text.lines().any(|(_, line)| after_route(line).is_some() || is_cost(line))
}

pub(super) fn read(text: &Text) -> Result<Vec<Written>> {
    let (mut routes, mut lines, mut tally) = (Vec::new(), HashMap::new(), Tally::default());
    for (line, content) in text.lines() {
        let malformed = || text.error(line, format!("expected `Route #k: stops`, k from 1, found {}", quoted(content)));
        let Some(rest) = after_route(content) else {
            // Numbers on a line of their own are the rest of a route that was wrapped.
            if !routes.is_empty() && content.split_whitespace().all(|word| whole(word).is_some()) {
                return Err(malformed());
            }
            continue;
        };
        let (number, words) = rest.split_once(':').ok_or_else(malformed)?;
        let number = whole(number.trim_start_matches('#').trim()).filter(|&k| k > 0).ok_or_else(malformed)?;
        if let Some(first) = lines.insert(number, line) {
            return Err(text.error(line, format!("route {number} is given twice, first on line {first}")));
        }
        tally.count(&text.name, line)?;
        let stop = |word| {
            tally.count(&text.name, line)?;
            let not_a_stop = || text.error(line, format!("expected a stop's number, found {}", quoted(word)));
            Ok((line, Name::Number(whole(word).ok_or_else(not_a_stop)?, 0)))
        };
        let stops = words.split_whitespace().map(stop).collect::<Result<_>>()?;
        routes.push(Written::new(line, Name::Number(number, 1), stops));
    }
    Ok(routes)
}

fn after_route(line: &str) -> Option<&str> {
    after_word(line, "route").filter(|rest| rest.starts_with(|c: char| c == '#' || c.is_ascii_digit()))
}

fn after_word<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word)).map(|(_, rest)| rest.trim())
}
