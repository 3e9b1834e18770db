//! Checks an expression's names and types, and turns it into terms.

use std::collections::HashMap;

use myrmex_plugin_api::{Column, Key, Setup, Table};

use crate::syntax::{Form, Mistake, Node};
use crate::term::{Gather, Operator, Scene, Side, Term, Total, bounded};

const FUNCTIONS: [&str; 13] = [
    "if", "abs", "min", "max", "sum", "count", "any", "all", "largest", "smallest", "distinct", "all_legs", "sum_legs",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Number,
    Truth,
    Text,
}

/// What a part of an expression is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Route,
    Stop,
    Leg,
}

type Typed = Result<(Term, Type), Mistake>;

pub struct Compiler<'a, 's> {
    setup: &'a Setup<'s>,
    pub totals: Vec<Total>,
    texts: HashMap<String, f64>,
}

fn binary(operator: Operator, a: Term, b: Term) -> Term {
    Term::Binary(operator, Box::new([a, b]))
}

fn is_zero(term: Term) -> Term {
    binary(Operator::AtMost, term, Term::Constant(0.0))
}

fn unknown<'n>(at: usize, what: &str, name: &str, known: impl IntoIterator<Item = &'n str>) -> Mistake {
    let nearest = known.into_iter().min_by_key(|known| strsim::damerau_levenshtein(name, known));
    Mistake(
        at,
        format!(
            "there is no {what} `{name}`{}",
            nearest.map_or(String::new(), |near| format!("; the nearest is `{near}`"))
        ),
    )
}

impl<'a, 's> Compiler<'a, 's> {
    pub fn new(setup: &'a Setup<'s>) -> Self {
        Self { setup, totals: Vec::new(), texts: HashMap::new() }
    }

    pub fn expect(&mut self, node: &Node, subject: Subject, wanted: Type) -> Result<Term, Mistake> {
        let word = |kind| ["a number", "a condition", "text"][kind as usize];
        match self.compile(node, subject)? {
            (term, found) if found == wanted => Ok(term),
            (_, found) => Err(Mistake(node.at, format!("expected {}, found {}", word(wanted), word(found)))),
        }
    }

    fn compile(&mut self, node: &Node, subject: Subject) -> Typed {
        match &node.form {
            Form::Number(number) => Ok((Term::Constant(bounded(*number)), Type::Number)),
            Form::Text(text) => Ok((Term::Constant(self.text(text.clone())), Type::Text)),
            Form::Name(name) => self.name(node.at, name, subject),
            Form::Call(name, arguments) => self.call(node.at, name, arguments, subject),
        }
    }

    fn call(&mut self, at: usize, name: &str, arguments: &[Node], subject: Subject) -> Typed {
        use {Operator::*, Type::*};
        let (operator, operands, result) = match (name, arguments) {
            ("if", [condition, yes, no]) => {
                let (condition, (yes, kind)) = (self.expect(condition, subject, Truth)?, self.compile(yes, subject)?);
                return Ok((Term::If(Box::new([condition, yes, self.expect(no, subject, kind)?])), kind));
            }
            ("==" | "!=", [a, b]) => {
                let (a, kind) = self.compile(a, subject)?;
                return Ok((
                    binary(if name == "==" { Equal } else { Unequal }, a, self.expect(b, subject, kind)?),
                    Truth,
                ));
            }
            ("not", [a]) => return Ok((is_zero(self.expect(a, subject, Truth)?), Truth)),
            ("abs", [a]) => {
                return Ok((binary(Distance, self.expect(a, subject, Number)?, Term::Constant(0.0)), Number));
            }
            ("sum" | "count" | "any" | "all" | "largest" | "smallest" | "distinct" | "all_legs" | "sum_legs", [a]) => {
                return self.gathered(name, a);
            }
            ("+", _) => (Add, Number, Number),
            ("-", _) => (Subtract, Number, Number),
            ("*", _) => (Multiply, Number, Number),
            ("/", _) => (Divide, Number, Number),
            ("%", _) => (Remainder, Number, Number),
            ("min", [_, _, ..]) => (Min, Number, Number),
            ("max", [_, _, ..]) => (Max, Number, Number),
            ("and", _) => (Min, Truth, Truth),
            ("or", _) => (Max, Truth, Truth),
            ("<=" | ">=", _) => (AtMost, Number, Truth),
            ("<" | ">", _) => (Less, Number, Truth),
            ("if", _) => return Err(Mistake(at, "`if` takes a condition and two values".into())),
            ("min" | "max", _) => {
                return Err(Mistake(
                    at,
                    format!("`{name}` takes two numbers or more; over the stops, use `smallest` or `largest`"),
                ));
            }
            _ if FUNCTIONS.contains(&name) => return Err(Mistake(at, format!("`{name}` takes one argument"))),
            _ => return Err(unknown(at, "function", name, FUNCTIONS)),
        };
        let mut terms =
            arguments.iter().map(|node| self.expect(node, subject, operands)).collect::<Result<Vec<_>, _>>()?;
        if name.starts_with('>') {
            terms.reverse();
        }
        Ok((terms.into_iter().reduce(|a, b| binary(operator, a, b)).unwrap_or(Term::Constant(0.0)), result))
    }

    fn gathered(&mut self, name: &str, node: &Node) -> Typed {
        let (gather, subject) = match name {
            "largest" => (Gather::Largest, Subject::Stop),
            "smallest" => (Gather::Smallest, Subject::Stop),
            "distinct" => (Gather::Distinct, Subject::Stop),
            "all_legs" | "sum_legs" => (Gather::Legs, Subject::Leg),
            _ => (Gather::Sum, Subject::Stop),
        };
        let term = match name {
            "distinct" => self.compile(node, subject)?.0,
            "count" | "any" => self.expect(node, subject, Type::Truth)?,
            "all" | "all_legs" => is_zero(self.expect(node, subject, Type::Truth)?),
            _ => self.expect(node, subject, Type::Number)?,
        };
        let total = self.total(gather, term);
        Ok(match name {
            "any" => (binary(Operator::AtMost, Term::Constant(1.0), total), Type::Truth),
            "all" | "all_legs" => (is_zero(total), Type::Truth),
            _ => (total, Type::Number),
        })
    }

    /// A term of the stop alone is worked out for every stop now.
    fn total(&mut self, gather: Gather, mut term: Term) -> Term {
        if !term.has(|part| {
            matches!(part, Term::Published(..) | Term::OfVehicle(_) | Term::Total(_) | Term::OfStop(_, Side::Next))
        }) {
            let value = |stop| term.value(&Scene { stops: [stop; 2], ..Scene::of(Default::default(), &[]) });
            term = Term::OfStop(self.setup.problem().stops().map(value).collect(), Side::Here);
        }
        self.totals.push(Total { gather, term });
        Term::Total(self.totals.len() - 1)
    }

    fn name(&mut self, at: usize, name: &str, subject: Subject) -> Typed {
        let mistake = |cause: String| Err(Mistake(at, cause));
        match (name.split_once('.').unwrap_or(("", name)), subject) {
            (("", "true" | "false"), _) => Ok((Term::Constant(f64::from(name == "true")), Type::Truth)),
            // Within `sum(...)` and its like, a stop's own attribute comes first.
            (("", _), Subject::Stop) if self.setup.stop_attributes().contains(&name) => {
                self.of_stop(at, name, Side::Here)
            }
            (("", "stops"), _) => Ok((self.total(Gather::Sum, self.one_for_each_stop()), Type::Number)),
            (("", "length"), _) => Ok((self.total(Gather::Length, Term::Constant(0.0)), Type::Number)),
            (("", "duration"), _) => {
                let times = ["departure", "arrival"].map(|name| self.setup.published(name));
                Ok((self.total(Gather::Duration(times), Term::Constant(0.0)), Type::Number))
            }
            (("", _), Subject::Stop) => self.of_stop(at, name, Side::Here),
            (("", _), _) if self.stop_names().contains(&name) || self.is_published(name) => {
                let uses = if subject == Subject::Leg {
                    format!("`from.{name}` or `to.{name}`")
                } else {
                    format!("`sum({name})` or `first.{name}`")
                };
                mistake(format!("`{name}` belongs to a stop: write, say, {uses}"))
            }
            (("", _), _) => {
                Err(unknown(at, "name", name, self.stop_names().into_iter().chain(["stops", "length", "duration"])))
            }
            ((end @ ("first" | "last"), name), _) => {
                let (term, kind) = self.of_stop(at + end.len() + 1, name, Side::Here)?;
                Ok((self.total(if end == "first" { Gather::First } else { Gather::Last }, term), kind))
            }
            (("from", name), Subject::Leg) => self.of_stop(at + "from.".len(), name, Side::Here),
            (("to", name), Subject::Leg) => self.of_stop(at + "to.".len(), name, Side::Next),
            (("from" | "to", _), _) => mistake("`from.` and `to.` belong within `all_legs` or `sum_legs`".into()),
            (("vehicle", name), _) => self.of_vehicle(at + "vehicle.".len(), name),
            ((owner, _), _) => Err(unknown(at, "prefix", owner, ["first", "last", "vehicle", "from", "to"])),
        }
    }

    fn stop_names(&self) -> Vec<&'s str> {
        [self.setup.stop_attributes(), self.setup.published_names(), vec!["id"]].concat()
    }

    /// A plugin announces `load` alone, since only the problem decides whether `load_2` and `load_3` follow. The host
    /// refuses a numbered name that turns out not to be published.
    fn is_published(&self, name: &str) -> bool {
        let known = self.setup.published_names();
        let is_numbered = |(stem, number): (&str, &str)| known.contains(&stem) && number.parse::<u32>().is_ok();
        known.contains(&name) || name.rsplit_once('_').is_some_and(is_numbered)
    }

    /// What `stops` adds up. A station does not count.
    fn one_for_each_stop(&self) -> Term {
        let problem = self.setup.problem();
        if !problem.stops().any(|stop| problem.is_station(stop)) {
            return Term::Constant(1.0);
        }
        Term::OfStop(problem.per_job_stop(|stop| f64::from(!problem.is_station(stop))), Side::Here)
    }

    fn of_stop(&mut self, at: usize, name: &str, side: Side) -> Typed {
        let problem = self.setup.problem();
        let (values, kind) = if name == "id" {
            // A depot's id is never looked at, and must not make the others text.
            self.ids(
                problem.stops().map(|stop| if problem.is_depot(stop) { "0" } else { problem.stop_id(stop) }).collect(),
            )
        } else if self.setup.stop_attributes().contains(&name) {
            self.column(at, &self.setup.stops(name), problem.stops())?
        } else if self.is_published(name) {
            return Ok((Term::Published(self.setup.published(name), side), Type::Number));
        } else {
            return Err(unknown(at, "attribute", name, self.stop_names()));
        };
        Ok((Term::OfStop(values, side), kind))
    }

    fn of_vehicle(&mut self, at: usize, name: &str) -> Typed {
        let (problem, known) = (self.setup.problem(), self.setup.vehicle_attributes());
        let (values, kind) = if name == "id" {
            problem.vehicles().for_each(|vehicle| self.setup.single_out(vehicle));
            self.ids(problem.vehicles().map(|vehicle| problem.vehicle(vehicle).id).collect())
        } else if known.contains(&name) {
            self.column(at, &self.setup.vehicles(name), problem.vehicles())?
        } else {
            return Err(unknown(at, "attribute of a vehicle", name, known.into_iter().chain(["id"])));
        };
        Ok((Term::OfVehicle(values), kind))
    }

    fn ids<K>(&mut self, ids: Vec<&str>) -> (Table<K, f64>, Type) {
        let number = |id: &&str| id.parse().ok().map(bounded).filter(|_| id.bytes().all(|byte| byte.is_ascii_digit()));
        match ids.iter().map(number).collect() {
            Some(numbers) => (numbers, Type::Number),
            None => (ids.into_iter().map(|id| self.text(id.into())).collect(), Type::Text),
        }
    }

    fn column<K: Key>(
        &mut self,
        at: usize,
        column: &Column<K>,
        keys: impl Iterator<Item = K> + Clone,
    ) -> Result<(Table<K, f64>, Type), Mistake> {
        if keys.clone().any(|key| column.list(key).is_err()) {
            return Ok((keys.map(|key| self.text(column.text(key))).collect(), Type::Text));
        }
        let numbers = column.numbers_or(0.0).map_err(|error| Mistake(at, error.to_string()))?;
        Ok((numbers.iter().copied().map(bounded).collect(), Type::Number))
    }

    fn text(&mut self, text: String) -> f64 {
        let next = self.texts.len() as f64;
        *self.texts.entry(text).or_insert(next)
    }
}
