//! Looks up an attribute as the plugins do: a row's own value, or else the problem's default.

use crate::problem::{Attribute, Problem, Scope};

/// An attribute of the stops or of the vehicles, with the problem's default for it.
#[derive(Clone, Copy)]
pub struct Defaulted<'a> {
    pub own: Option<&'a Attribute>,
    pub default: Option<&'a Attribute>,
    /// The default does not hold for the depots, which are the rows before this one.
    first_defaulted: usize,
}

impl<'a> Defaulted<'a> {
    pub fn of(problem: &'a Problem, scope: Scope, name: &str) -> Self {
        Self {
            own: problem.attribute(scope, name),
            default: problem.attribute(Scope::Problem, name),
            first_defaulted: if scope == Scope::Stop { problem.depots() } else { 0 },
        }
    }

    pub fn without_default(self) -> Self {
        Self { default: None, ..self }
    }

    /// The attribute and the row in it that give this row its value.
    pub fn source(self, row: usize) -> Option<(&'a Attribute, usize)> {
        let default = self.default.filter(|_| row >= self.first_defaulted).map(|default| (default, 0));
        let mut sources = self.own.map(|own| (own, row)).into_iter().chain(default);
        sources.find(|&(column, row)| !column.numbers(row).is_empty() || !column.text(row).is_empty())
    }

    pub fn numbers(self, row: usize) -> &'a [f64] {
        self.source(row).map_or(&[], |(column, row)| column.numbers(row))
    }

    pub fn text(self, row: usize) -> String {
        match self.source(row).map(|(column, row)| (column.text(row), column.numbers(row))) {
            Some(("", [number])) => number.to_string(),
            Some((text, _)) => text.into(),
            None => String::new(),
        }
    }
}
