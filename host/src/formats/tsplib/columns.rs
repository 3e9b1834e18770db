//! Turns keys and sections into attributes.

use std::ops::Range;

use super::document::{Part, Row};
use super::words::{known_names, meaning, stem};
use crate::error::Result;
use crate::formats::benchmark::{Column, Holds};
use crate::formats::limits;
use crate::problem::{Attribute, Scope};

/// The attributes so far, and the sizes that their sections must have.
pub(super) struct Reader<'a> {
    pub file: &'a str,
    pub nodes: usize,
    pub vehicles: usize,
    pub attributes: Vec<Attribute>,
    pub warnings: Vec<String>,
    /// Toward [`limits::VALUES`].
    pub values: usize,
}

/// Which words of a section's rows go into which attribute.
pub(super) struct Selection<'a> {
    pub scope: Scope,
    pub name: &'a str,
    pub holds: Holds,
    /// `None` for all.
    pub words: Option<Range<usize>>,
}

impl Reader<'_> {
    pub fn coordinates(&mut self, section: &Part) -> Result<Attribute> {
        self.column(section, &Selection { scope: Scope::Stop, name: "", holds: Holds::Point, words: None })
    }

    pub fn add_key(&mut self, key: &Part) -> Result<()> {
        let (_, name, holds) = meaning(&key.name);
        self.warn_of_typo(key, holds);
        let mut column = Column::new(Scope::Problem, &name, holds, &key.name, self.file);
        let words: Vec<&str> = key.body.split_whitespace().collect();
        self.count(key, words.len())?;
        column.push(&words, key.line)?;
        self.add(key, column.finish())
    }

    pub fn add_section(&mut self, section: &Part) -> Result<()> {
        let (scope, name, holds) = meaning(&section.name);
        self.warn_of_typo(section, holds);
        let column = self.column(section, &Selection { scope, name: &name, holds, words: None })?;
        self.add(section, column)
    }

    pub fn add(&mut self, part: &Part, column: Attribute) -> Result<()> {
        if self.attributes.iter().any(|earlier| (earlier.scope, &earlier.name) == (column.scope, &column.name)) {
            return Err(part.error(format!("another part of the file gives `{}` too", column.name)));
        }
        self.attributes.push(column);
        Ok(())
    }

    pub fn column(&mut self, section: &Part, selection: &Selection) -> Result<Attribute> {
        let &Selection { scope, name, holds, .. } = selection;
        let rows = self.rows(section, selection)?;
        let mut column = Column::new(scope, name, holds, &section.name, self.file);
        let mut words = Vec::new();
        for row in rows {
            words.clear();
            words.extend(row.iter().flat_map(|(_, content)| content.split_whitespace()));
            self.count(section, words.len().max(1))?;
            match (row, &selection.words) {
                (None, _) => column.skip(),
                (Some((line, _)), None) => column.push(&words, line)?,
                (Some((line, _)), Some(range)) => column.push(words.get(range.clone()).unwrap_or(&[]), line)?,
            }
        }
        Ok(column.finish())
    }

    /// A section's rows. One that the format defines has a row for every node or vehicle.
    fn rows<'a>(&mut self, section: &Part<'a>, selection: &Selection) -> Result<Vec<Option<Row<'a>>>> {
        let (size, what, key) = match selection.scope {
            Scope::Vehicle => (self.vehicles, "vehicle", "VEHICLES"),
            _ => (self.nodes, "node", "DIMENSION"),
        };
        let rows = section.rows(size, what)?;
        if let Some(missing) = rows.iter().position(Option::is_none) {
            let found = rows.iter().flatten().count();
            let cause = format!("{key} is {size}, but it has {found} rows, and none for {what} {}", missing + 1);
            match selection.name {
                "reload_depot" => {}
                _ if selection.holds == Holds::Anything => self.warnings.push(section.error(cause).to_string()),
                _ => return Err(section.error(cause)),
            }
        }
        Ok(rows)
    }

    fn count(&mut self, part: &Part, values: usize) -> Result<()> {
        self.values += values;
        if self.values > limits::VALUES {
            return Err(part.error(format!("the file is over the limit of {} values", limits::VALUES)));
        }
        Ok(())
    }

    /// An unknown name may be an attribute for somebody's plugin, so a near miss is only a warning.
    fn warn_of_typo(&mut self, part: &Part, holds: Holds) {
        let name = stem(&part.name);
        let is_near = |known: &&str| name.len() < 2 * known.len() && strsim::osa_distance(name, stem(known)) == 1;
        if let Some(known) = known_names().find(is_near).filter(|_| holds == Holds::Anything) {
            let suffix = &part.name[name.len()..];
            self.warnings.push(part.error(format!("did you mean `{}{suffix}`?", stem(known))).to_string());
        }
    }
}
