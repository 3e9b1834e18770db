//! Turning a library into a plugin whose ABI has been checked.

use std::env::consts::{DLL_EXTENSION, DLL_SUFFIX};
use std::error::Error as _;
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use myrmex_abi::abi_stable::library::{AbiHeaderRef, LibHeader};
use myrmex_abi::{Extension, PluginTable, RootRef, SYMBOL_PREFIX, Sink, Table, Text};
use myrmex_plugin_api::{Plugin, boundary::export::extension};
use object::{Object, ObjectSegment, ReadCache};
use serde::Deserialize;

use crate::error::{Error, Result};

/// Why something is no plugin, in words that follow its name.
pub(super) type Flaw = String;

const OTHER_ABI: &str = "was built for another plugin ABI; rebuild it with this version's plugin API";
const DAMAGED: &str = "is a truncated or damaged library";

/// Where a plugin came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A library in a plugin folder.
    File(PathBuf),
    /// Linked into the program.
    Linked,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(file) => file.display().fmt(f),
            Self::Linked => f.write_str("built in"),
        }
    }
}

/// A plugin that is ready to be started.
#[derive(Clone)]
pub struct Found {
    /// What it says about itself.
    pub about: About,
    /// Where it came from.
    pub origin: Origin,
    /// Valid for the life of the process.
    pub(crate) table: PluginTable,
}

/// A plugin's name and documentation.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct About {
    /// What configs call it.
    pub name: String,
    /// The author's own version number.
    pub version: String,
    /// One line.
    pub description: String,
    /// Any of `filter`, `factor`, `validator` and `colony`.
    pub roles: Vec<String>,
    /// The keys that it takes under `[plugins.NAME]`.
    pub settings: Vec<Setting>,
    /// The attributes that it may read.
    pub attributes: Vec<Attribute>,
    /// The attributes that put it on the stack.
    pub triggers: Vec<String>,
    /// The values that it offers other plugins.
    pub publishes: Vec<String>,
    /// Whether it makes the timetable, and follows the other plugins' time rules.
    pub keeps_time: bool,
    reaches_outside: bool,
}

impl About {
    /// Whether its settings or attributes can make it touch a file, a program or the network.
    pub fn reaches_outside(&self) -> bool {
        // The library of `external` from the first release is older than the key.
        self.reaches_outside || self.name == "external"
    }
}

/// A documented setting.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its key.
    pub name: String,
    /// As JSON text.
    pub default: Option<String>,
    /// What it means.
    pub doc: String,
}

/// A documented attribute.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name, in lower case.
    pub name: String,
    /// What it means.
    pub doc: String,
}

impl Found {
    /// Loads a library, which runs its code. It is never unloaded.
    pub fn load(file: &Path) -> Result<Self> {
        Self::of_file(file).map_err(|flaw| Error::Input(format!("{} {flaw}", file.display())))
    }

    /// A plugin that is defined in this program.
    pub fn of_type<P: Plugin>() -> Result<Self> {
        let found = Self::of_entry(extension::<P>, Origin::Linked);
        found.map_err(|flaw| Error::Input(format!("{} {flaw}", std::any::type_name::<P>())))
    }

    pub(super) fn of_file(file: &Path) -> std::result::Result<Self, Flaw> {
        let symbol = plugin_symbol(file)?;
        // The system would look for a bare name in its own folders.
        let absolute = std::path::absolute(file).map_err(unreadable)?;
        // SAFETY: this runs the library's constructors. It is a whole plugin, which the user chose to trust.
        let library = unsafe { libloading::Library::new(&absolute) }.map_err(refused)?;
        let library = Box::leak(Box::new(library));
        // SAFETY: a symbol of this name is a header by the ABI's contract, and `upgrade` reads
        // nothing past its magic string and version before it has checked them.
        let header = *unsafe { library.get::<AbiHeaderRef>(symbol.as_str()) }.map_err(refused)?;
        Self::of_header(header.upgrade().map_err(|_| OTHER_ABI)?, Origin::File(file.to_owned()))
    }

    pub(super) fn of_header(header: &LibHeader, origin: Origin) -> std::result::Result<Self, Flaw> {
        // Without a layout, `init_root_module` would check nothing.
        header.layout().ok_or(OTHER_ABI)?;
        let root = header.init_root_module::<RootRef>().map_err(|_| OTHER_ABI)?;
        Self::of_entry(root.extension(), origin)
    }

    fn of_entry(entry: unsafe extern "C" fn(Text) -> Extension, origin: Origin) -> std::result::Result<Self, Flaw> {
        // SAFETY: the name is static, and the entry's library stays loaded.
        let table = unsafe { entry(Text::new(PluginTable::NAME)).table::<PluginTable>() };
        let table = table.ok().flatten().ok_or(OTHER_ABI)?;
        // SAFETY: the table's layout has been checked, and the sink is valid for the call.
        let ((), text) = Sink::collect(|sink| unsafe { (table.describe)(sink) });
        let about: About = serde_json::from_str(&text).map_err(|cause| format!("describes itself wrongly: {cause}"))?;
        if !is_plugin_name(&about.name) {
            return Err(format!("calls itself {:?}, but {NAME_RULE}", about.name));
        }
        Ok(Self { about, origin, table })
    }
}

pub const NAME_RULE: &str = "a plugin's name is a letter and then letters, digits, `-` and `_`";

/// Such a name is safe as a bare key in a config, and in a file's name.
pub fn is_plugin_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'))
}

/// Finds the name of the plugin's symbol by reading the file, since loading a truncated library would kill the process.
fn plugin_symbol(file: &Path) -> std::result::Result<String, Flaw> {
    let metadata = file.metadata().map_err(unreadable)?;
    if !metadata.is_file() || file.extension().is_none_or(|extension| extension != DLL_EXTENSION) {
        return Err(format!("is not a library: a plugin is a {DLL_SUFFIX} file"));
    }
    let data = ReadCache::new(File::open(file).map_err(unreadable)?);
    object::FileKind::parse(&data).map_err(|_| "is not a library")?;
    let library = object::File::parse(&data).map_err(|_| DAMAGED)?;
    if library.segments().map(|it| it.file_range()).any(|(start, size)| start.saturating_add(size) > metadata.len()) {
        return Err(DAMAGED.into());
    }
    let mut symbols = Vec::new();
    for export in library.exports().map_err(|_| DAMAGED)? {
        let export = export.map_err(|_| DAMAGED)?;
        let name = String::from_utf8_lossy(export.name().into_name().unwrap_or_default());
        // Mach-O puts an underscore before each name.
        let name = name.strip_prefix('_').unwrap_or(&name);
        if name.starts_with(SYMBOL_PREFIX) {
            symbols.push(name.to_owned());
        }
    }
    match symbols.len() {
        0 => Err("is a library, but not a Myrmex plugin".into()),
        1 => Ok(symbols.remove(0)),
        _ => Err(format!("exports more than one plugin: {}", symbols.join(", "))),
    }
}

fn unreadable(cause: std::io::Error) -> Flaw {
    format!("cannot be read: {cause}")
}

fn refused(error: libloading::Error) -> Flaw {
    format!("cannot be loaded: {}", error.source().unwrap_or(&error))
}
