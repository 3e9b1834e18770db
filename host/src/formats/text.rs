//! The one place that reads files, and the lines, words and numbers of their text.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};

use super::document::{Document, Origin};
use super::encoding::decode;
use super::limits;
use crate::error::{Error, Result};

/// A file's bytes, and what messages call the file.
pub(crate) struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A file's text: with no byte-order mark, and with lines that end in `\n` or `\r\n`.
pub(crate) struct Text {
    pub name: String,
    pub content: String,
}

impl Source {
    pub fn read(document: &Document) -> Result<Self> {
        let (name, bytes) = match &document.0 {
            Origin::Memory { name, bytes } => (name.clone(), read_within_limit(&bytes[..], bytes.len() as u64)),
            Origin::Table(table) => return Err(misplaced(&table.name, "a table", "stops, vehicles or legs")),
            Origin::Matrix(matrix) => return Err(misplaced(&matrix.name, "a matrix", "the legs between stops")),
            #[cfg(feature = "cli")]
            Origin::StandardInput => ("standard input".into(), read_within_limit(io::stdin().lock(), 0)),
            Origin::File(path) => {
                let read = |file: File| read_within_limit(&file, file.metadata()?.len());
                (path.display().to_string(), File::open(path).and_then(read))
            }
        };
        match bytes {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(cause) => Err(Error::Input(format!("cannot read {name}: {cause}"))),
        }
    }

    pub fn into_text(self) -> Result<Text> {
        let text = self.into_text_or_blank()?;
        if text.content.trim_start().is_empty() {
            return Err(Error::Input(format!("{}: the file is empty", text.name)));
        }
        if !text.is_json() {
            text.check_line_lengths()?;
        }
        Ok(text)
    }

    /// As [`Source::into_text`], for a format in which an empty file means something.
    pub fn into_text_or_blank(self) -> Result<Text> {
        let Self { name, bytes } = self;
        let mut content = decode(bytes).map_err(|cause| Error::Input(format!("{name}: {cause}")))?;
        // DOS ends a file with Ctrl-Z, and a file saved twice may have two byte-order marks.
        content.truncate(content.trim_end_matches('\u{1a}').len());
        content.drain(..content.len() - content.trim_start_matches('\u{feff}').len());
        if content.contains('\r') && !content.trim_end().contains('\n') {
            content = content.replace('\r', "\n");
        }
        Ok(Text { name, content })
    }
}

fn misplaced(name: &str, what: &str, uses: &str) -> Error {
    Error::Input(format!("{name}: {what} in memory cannot be used here; it can only give {uses}"))
}

fn read_within_limit(reader: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is over the limit of {} MB", limits::FILE_BYTES / 1_000_000));
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize)?;
    match reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 {
        0..=limits::FILE_BYTES => Ok(bytes),
        _ => Err(too_large()),
    }
}

impl Text {
    pub fn read(document: &Document) -> Result<Self> {
        Source::read(document)?.into_text()
    }

    pub fn is_json(&self) -> bool {
        self.content.trim_start().starts_with('{')
    }

    /// The lines that are neither blank nor `#` comments, trimmed, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        lines_from(&self.content, 1)
    }

    fn check_line_lengths(&self) -> Result<()> {
        match self.content.split('\n').position(|line| line.len() > limits::LINE_BYTES) {
            Some(index) => {
                Err(self.error(index + 1, format!("the line is over the limit of {} bytes", limits::LINE_BYTES)))
            }
            None => Ok(()),
        }
    }

    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        Error::at(&self.name, line, cause)
    }
}

/// As [`Text::lines`], for a part of a file that starts on line `first`.
pub(super) fn lines_from(part: &str, first: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    (first..).zip(part.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// A line's first word, and the rest.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

/// A piece of input as a message shows it: quoted, short, and harmless to a terminal.
pub(crate) fn quoted(input: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    if input.is_empty() {
        return "nothing".into();
    }
    let shown: String = input.chars().take(MOST_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if input.chars().nth(MOST_CHARACTERS).is_some() { "..." } else { "" })
}

/// A number within the limit, or what was expected in its place.
pub(super) fn number(word: &str) -> std::result::Result<f64, String> {
    match word.parse::<f64>() {
        Ok(value) if value.abs() <= limits::NUMBER => Ok(value),
        Ok(value) if value.is_finite() => Err(format!("{} is over the limit of {:e}", quoted(word), limits::NUMBER)),
        _ if word.contains(',') => {
            Err(format!("expected a number with a decimal point and no comma, found {}", quoted(word)))
        }
        _ => Err(format!("expected a number, found {}", quoted(word))),
    }
}

/// As [`number`], but one past the limit, or `inf`, is infinite: files write such numbers for "no bound".
pub(super) fn bound(word: &str) -> std::result::Result<f64, String> {
    match word.parse::<f64>() {
        Ok(value) if value > limits::NUMBER => Ok(f64::INFINITY),
        _ => number(word),
    }
}

/// A whole number that is not negative, also if it is written as `7.0`.
pub(super) fn whole(word: &str) -> Option<usize> {
    let as_float = || number(word).ok().filter(|value| *value >= 0.0 && value.fract() == 0.0);
    word.parse().ok().or_else(|| as_float().map(|value| value as usize))
}
