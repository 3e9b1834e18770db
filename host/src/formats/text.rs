//! The one place that reads files and decodes their text.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::document::{Document, Origin};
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

    /// Decodes UTF-8 or UTF-16, and whatever is neither as Windows-1252.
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

fn decode(bytes: Vec<u8>) -> std::result::Result<String, String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let content = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 => match encoding.decode_with_bom_removal(&bytes) {
            (content, false) => content.into_owned(),
            (_, true) => return Err(format!("the file is not whole {} text", encoding.name())),
        },
        _ => match String::from_utf8(bytes) {
            Ok(content) => content,
            Err(_) if marked.is_some() => return Err("the file is marked as UTF-8, but is not".into()),
            Err(other) if is_mostly_utf8(other.as_bytes()) => {
                let line = 1 + other.as_bytes()[..other.utf8_error().valid_up_to()]
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count();
                return Err(format!(
                    "the file is UTF-8, but line {line} has a byte of another encoding; save it again as UTF-8"
                ));
            }
            Err(other) => WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into_owned(),
        },
    };
    if content.contains('\0') {
        return Err("expected text in UTF-8, UTF-16 or Windows-1252, found binary data".into());
    }
    Ok(content)
}

/// Windows-1252 text has valid UTF-8 sequences only by accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// In UTF-16, every other byte of Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let mostly_zero =
        |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4;
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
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
