//! JSON with errors that name the line and the key.

use serde::de::DeserializeOwned;

use super::text::Text;
use crate::error::Result;

pub(super) fn recognises(text: &Text) -> bool {
    text.content.trim_start().starts_with('{')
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
