//! A request as uploaded files: `multipart/form-data`.

use axum::body::Bytes;
use axum::http::HeaderValue;
use futures_util::stream;
use multer::Multipart;

use super::{Fault, Parts, json, role_named};
use crate::Document;

/// More files and settings than any problem has.
const MOST_FIELDS: usize = 2000;

pub(super) fn is_form(content_type: &HeaderValue) -> bool {
    content_type.as_bytes().to_ascii_lowercase().starts_with(b"multipart/form-data")
}

/// A field that is neither a role nor a file is a setting, as in `time=5`.
pub(super) async fn read(content_type: &HeaderValue, body: Bytes) -> Result<Parts, Fault> {
    let malformed = |cause: multer::Error| Fault::input(format!("the form cannot be read: {cause}"));
    let boundary = multer::parse_boundary(content_type.to_str().unwrap_or_default()).map_err(malformed)?;
    let mut form = Multipart::new(stream::iter([Ok::<_, multer::Error>(body)]), boundary);
    let mut parts = Parts::default();
    while let Some(field) = form.next_field().await.map_err(malformed)? {
        if field.index() == MOST_FIELDS {
            return Err(Fault::input(format!("the form has over {MOST_FIELDS} fields")));
        }
        let key = field.name().unwrap_or_default().to_owned();
        let file = field.file_name().map(|path| path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned());
        let content = field.bytes().await.map_err(malformed)?;
        match (key.as_str(), role_named(&key), file) {
            // A browser sends this for a file that was not chosen.
            (_, _, Some(name)) if name.is_empty() && content.is_empty() => {}
            ("settings", ..) => parts.settings.extend(json::settings(&content)?),
            (_, Some(role), file) => {
                let document = Document::bytes(file.as_deref().unwrap_or(role), content);
                parts.by_name.extend(file.map(|name| (name, document.clone())));
                parts.add(role, document)?;
            }
            ("files", _, Some(name)) => parts.by_name.push((name.clone(), Document::bytes(&name, content))),
            (_, _, Some(_)) => return Err(super::unknown_key(&key)),
            (_, _, None) => parts.settings.push((key, String::from_utf8_lossy(&content).into())),
        }
    }
    Ok(parts)
}
