//! TSPLIB's syntax: `KEY : value` lines, and sections of rows. Rows are parsed only when asked for.

use std::fmt::Display;

use super::words::{is_known, known_names};
use crate::error::{Error, Result, did_you_mean};
use crate::formats::limits;
use crate::formats::text::{Text, first_word, lines_from, quoted, whole};

/// The keys and sections that nothing has taken yet, in the file's order.
pub(super) struct Document<'a> {
    pub text: &'a Text,
    pub keys: Vec<Part<'a>>,
    pub sections: Vec<Part<'a>>,
    pub warnings: Vec<String>,
}

/// A key with its value, or a section with its rows.
#[derive(Clone)]
pub(super) struct Part<'a> {
    /// In upper case; a section's ends in `_SECTION`.
    pub name: String,
    pub line: usize,
    pub body: &'a str,
    file: &'a str,
}

/// A row of a section without its leading number, and its line.
pub(super) type Row<'a> = (usize, &'a str);

/// Splits a line into a name in upper case and the rest, and tells whether a colon is between them.
pub(in crate::formats) fn heading(line: &str) -> Option<(String, &str, bool)> {
    if !line.starts_with(char::is_alphabetic) {
        return None;
    }
    let (name, rest) = line.split_at(line.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(line.len()));
    let after_colon = rest.trim_start().strip_prefix(':');
    Some((name.to_uppercase(), after_colon.unwrap_or(rest).trim_start(), after_colon.is_some()))
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text) -> Result<Self> {
        let mut document = Self { text, keys: Vec::new(), sections: Vec::new(), warnings: Vec::new() };
        let offset = |part: &str| part.as_ptr().addr() - text.content.as_ptr().addr();
        let (mut in_section, mut ended) = (false, false);
        for (line, content) in text.lines() {
            if ended {
                document.warnings.push(text.error(line, "what follows EOF is ignored").to_string());
                break;
            }
            match (heading(content), document.sections.last_mut()) {
                (None, Some(section)) if in_section => {
                    section.body = &text.content[offset(section.body)..offset(content) + content.len()];
                }
                (Some((name, ..)), _) if name == "EOF" => ended = true,
                (Some((name, body, colon)), _) if colon || name.ends_with("_SECTION") || is_known(&name) => {
                    in_section = name.ends_with("_SECTION");
                    document.add(Part { name, line, body, file: &text.name }, in_section)?;
                }
                // A title above the first key.
                (_, None) if document.keys.is_empty() => {}
                _ => {
                    let hint = did_you_mean(&quoted(first_word(content).0).replace('`', ""), known_names());
                    let found = quoted(content);
                    return Err(text.error(line, format!("expected `KEY : value` or a section, found {found}{hint}")));
                }
            }
        }
        Ok(document)
    }

    fn add(&mut self, part: Part<'a>, is_section: bool) -> Result<()> {
        if self.keys.len() + self.sections.len() >= limits::ATTRIBUTES {
            return Err(part.error(format!("over the limit of {} keys and sections", limits::ATTRIBUTES)));
        }
        let parts = if is_section { &mut self.sections } else { &mut self.keys };
        match parts.iter().find(|earlier| earlier.name == part.name) {
            Some(earlier) if !is_section && (part.name == "COMMENT" || earlier.body == part.body) => {}
            Some(earlier) => return Err(part.error(format!("it is given twice, first on line {}", earlier.line))),
            None => parts.push(part),
        }
        Ok(())
    }

    /// Takes out a key or a section.
    pub fn take(&mut self, name: &str) -> Option<Part<'a>> {
        let parts = if name.ends_with("_SECTION") { &mut self.sections } else { &mut self.keys };
        parts.iter().position(|part| part.name == name).map(|index| parts.remove(index))
    }

    /// Takes out a key or a section that the file must have.
    pub fn require(&mut self, name: &str) -> Result<Part<'a>> {
        self.take(name).ok_or_else(|| {
            let is_near = |part: &&Part| !is_known(&part.name) && !did_you_mean(&part.name, [name]).is_empty();
            match self.keys.iter().chain(&self.sections).find(is_near) {
                Some(near) => near.error(format!("did you mean `{name}`? The file has none")),
                None => Error::Input(format!("{}: {name} is missing", self.text.name)),
            }
        })
    }
}

impl<'a> Part<'a> {
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.line, cause)
    }

    pub fn error_at(&self, line: usize, cause: impl Display) -> Error {
        Error::at(self.file, line, format!("{}: {cause}", self.name))
    }

    /// A key's first word in upper case. Some files add a remark after it.
    pub fn word(&self) -> String {
        first_word(self.body).0.trim_matches('"').to_uppercase()
    }

    /// A key's value as a count of at least 1.
    pub fn count(&self) -> Result<usize> {
        let expected = || self.error(format!("expected a whole number of at least 1, found {}", quoted(self.body)));
        whole(self.body).filter(|&count| count > 0).ok_or_else(expected)
    }

    pub fn lines(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        lines_from(self.body, self.line)
    }

    /// Every word with its line, for sections that may be wrapped anywhere.
    pub fn words(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        self.lines().flat_map(|(line, content)| content.split_whitespace().map(move |word| (line, word)))
    }

    /// The rows in the order of their leading numbers, which count `size` of `what` from 1.
    pub fn rows(&self, size: usize, what: &str) -> Result<Vec<Option<Row<'a>>>> {
        let mut rows = vec![None; size];
        for (line, content) in self.lines() {
            let (number, rest) = first_word(content);
            if let Some((first, _)) = rows[self.index((line, number), size, what)?].replace((line, rest)) {
                return Err(self.error_at(line, format!("{what} {number} is given twice, first on line {first}")));
            }
        }
        Ok(rows)
    }

    /// The index of one of `size` of `what`, which the file counts from 1.
    pub fn index(&self, (line, word): Row, size: usize, what: &str) -> Result<usize> {
        whole(word).filter(|number| (1..=size).contains(number)).map(|number| number - 1).ok_or_else(|| {
            let key = if what == "node" { "DIMENSION" } else { "VEHICLES" };
            self.error_at(line, format!("expected a {what} from 1 to {size} ({key}), found {}", quoted(word)))
        })
    }

    /// A list of nodes, which `-1` may end.
    pub fn nodes(&self, size: usize) -> Result<Vec<usize>> {
        let (mut nodes, mut words) = (Vec::new(), self.words());
        for word in words.by_ref().take_while(|(_, word)| *word != "-1") {
            if nodes.len() >= 2 * size {
                return Err(self.error_at(word.0, "the list names nodes again and again"));
            }
            nodes.push(self.index(word, size, "node")?);
        }
        match words.next() {
            Some((line, word)) => {
                Err(self.error_at(line, format!("expected nothing after -1, found {}", quoted(word))))
            }
            None => Ok(nodes),
        }
    }
}
