//! JSON with errors that name the line and the key.

use serde::de::DeserializeOwned;

use super::{limits, text::Text};
use crate::error::Result;

/// A list or an object that has been opened.
#[derive(Default)]
struct Open {
    is_list: bool,
    items: usize,
    holds_objects: bool,
}

/// What a file of JSON should hold, which decides its limits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holding {
    /// In which a list of lists is a matrix.
    Problem,
    Plan,
}

/// Refuses what is past a limit, before parsing takes many times the text's memory. Objects count if they hold no
/// other, as a stop does.
pub(super) fn check_size(text: &Text, holding: Holding) -> Result<()> {
    let has_matrices = holding == Holding::Problem;
    let most_objects = if has_matrices { limits::STOPS } else { limits::VISITS };
    let (mut outer, mut open) = (Vec::new(), Open::default());
    let (mut line, mut objects, mut values) = (1, 0, 0);
    let mut bytes = text.content.bytes();
    while let Some(byte) = bytes.next() {
        let in_row = has_matrices && open.is_list && outer.last().is_some_and(|outer: &Open| outer.is_list);
        let (count, most, what) = match byte {
            b'\n' => {
                line += 1;
                continue;
            }
            b'"' => {
                while bytes.find(|byte| matches!(byte, b'"' | b'\\')) == Some(b'\\') {
                    bytes.next();
                }
                continue;
            }
            b'[' if has_matrices && open.is_list && open.items >= limits::MATRIX_SIZE => {
                (open.items + 1, limits::MATRIX_SIZE, "rows")
            }
            b'[' | b'{' => {
                outer.push(std::mem::replace(&mut open, Open { is_list: byte == b'[', ..Open::default() }));
                (outer.len(), limits::NESTING, "levels")
            }
            b']' | b'}' => {
                let closed = std::mem::replace(&mut open, outer.pop().unwrap_or_default());
                open.holds_objects |= closed.holds_objects || !closed.is_list;
                objects += usize::from(!closed.is_list && !closed.holds_objects);
                (objects, most_objects, "objects")
            }
            b',' => {
                open.items += 1;
                values += usize::from(!in_row);
                match in_row {
                    true if open.items >= limits::MATRIX_SIZE => (open.items + 1, limits::MATRIX_SIZE, "columns"),
                    _ => (values, limits::VALUES, "values"),
                }
            }
            _ => continue,
        };
        if count > most {
            return Err(text.error(line, format!("the JSON is over the limit of {most} {what}")));
        }
    }
    Ok(())
}

pub(super) fn parse<T: DeserializeOwned>(text: &Text) -> Result<T> {
    serde_json::from_str(&text.content).map_err(|cause| {
        // Following the keys takes time, so it is done only to explain a failure.
        let again = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(&text.content));
        let path = again.err().map(|error| error.path().to_string()).filter(|path| path.len() > 1 && path.len() < 100);
        let (words, place) = (cause.to_string(), format!(" at line {} column {}", cause.line(), cause.column()));
        let words = words.trim_end_matches(&place).replace("u32", "a whole number from 0 to 4294967295");
        let words: String = words.replace("u64", "a whole number from 0").chars().take(200).collect();
        text.error(cause.line(), path.map_or(words.clone(), |path| format!("`{}`: {words}", path.escape_debug())))
    })
}
