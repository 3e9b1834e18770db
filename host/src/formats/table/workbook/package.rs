//! The zip archive of XML parts in which `.xlsx` and `.ods` files are kept.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::unreadable;
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::formats::text::Source;

pub(super) struct Package<'a> {
    source: &'a Source,
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's position in the archive, by its path as [`normal`] writes it.
    parts: HashMap<String, usize>,
}

/// One step through an XML part. Elements go by their names without a prefix.
pub(super) enum Step<'a> {
    Open(&'a str, Element<'a>),
    Text(&'a str),
    Close(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a>(&'a BytesStart<'a>);

impl<'a> Package<'a> {
    pub fn open(source: &'a Source) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(&source.bytes[..])).map_err(|cause| unreadable(source, cause))?;
        let mut parts = HashMap::new();
        let mut size = 0_u64;
        for index in 0..archive.len() {
            let Ok(part) = archive.by_index_raw(index) else { continue };
            size = size.saturating_add(part.size());
            parts.insert(normal(&String::from_utf8_lossy(part.name_raw())), index);
        }
        if size > limits::FILE_BYTES {
            let most = limits::FILE_BYTES / 1_000_000;
            return Err(Error::Input(format!("{}: unpacked, it is over the limit of {most} MB", source.name)));
        }
        Ok(Self { source, archive, parts })
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&normal(path))
    }

    /// The paths that end so, in whatever folder.
    pub fn paths_ending(&self, end: &str) -> Vec<String> {
        self.parts.keys().filter(|path| path.ends_with(&normal(end))).cloned().collect()
    }

    /// Calls `visit` with each step through a part.
    pub fn walk(&mut self, path: &str, mut visit: impl FnMut(Step) -> Result<()>) -> Result<()> {
        self.walk_while(path, |step| visit(step).map(|()| true))
    }

    /// The same, for as long as `visit` returns `true`.
    pub fn walk_while(&mut self, path: &str, mut visit: impl FnMut(Step) -> Result<bool>) -> Result<()> {
        let source = self.source;
        let index = self.parts.get(&normal(path)).ok_or_else(|| unreadable(source, "one of its parts is missing"))?;
        let part = self.archive.by_index(*index).map_err(|cause| unreadable(source, cause))?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            let goes_on = match reader.read_event_into(&mut buffer).map_err(|cause| unreadable(source, cause))? {
                Event::Start(start) => visit(Step::Open(start.local_name().into_inner(), Element(&start)))?,
                Event::End(end) => visit(Step::Close(end.local_name().into_inner()))?,
                Event::Text(text) => visit(Step::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Step::Text(&text.xml10_content()))?,
                Event::GeneralRef(entity) => {
                    let written = format!("&{};", entity.xml10_content());
                    let text = quick_xml::escape::unescape(&written).map_err(|cause| unreadable(source, cause))?;
                    visit(Step::Text(&text))?
                }
                Event::Eof => false,
                _ => true,
            };
            if !goes_on {
                return Ok(());
            }
        }
    }
}

impl Element<'_> {
    /// The value of the attribute that has this name after its prefix.
    pub fn get(self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(|it| it.ok())
            .find(|it| it.key.local_name().into_inner() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    pub fn number(self, name: &str) -> Option<usize> {
        self.get(name)?.parse::<u32>().ok().map(|number| number as usize)
    }
}

/// Programs differ in the case of a part's path, and in its slashes.
fn normal(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}
