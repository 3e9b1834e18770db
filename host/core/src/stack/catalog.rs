//! The plugins at hand, and where to look for them.

use std::collections::HashSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use myrmex_abi::abi_stable::library::LibHeader;

use super::start::Selection;
use super::{Choice, Found, Origin, loader::Flaw};
use crate::error::{Error, Result, did_you_mean};

/// How the names of libraries end. Those of other platforms are here so that the user hears why one does not load.
const LIBRARY_EXTENSIONS: [&str; 3] = ["so", "dylib", "dll"];

/// Plugins that are linked into the program, with the result of checking each.
pub struct Linked(Vec<std::result::Result<Found, Flaw>>);

impl Linked {
    pub fn new(headers: &[&'static LibHeader]) -> Self {
        Self(headers.iter().map(|header| Found::of_header(header, Origin::Linked)).collect())
    }
}

/// The plugins that a stack may use, by name. The default holds none.
#[derive(Clone, Default)]
pub struct Catalog {
    plugins: BTreeMap<String, Found>,
    warnings: Vec<String>,
}

impl Catalog {
    /// Looks in `dirs`, in `MYRMEX_PLUGIN_PATH`, in the user's folder, in `../lib/myrmex/plugins`
    /// from the program and among the linked plugins. The first of each name wins.
    pub fn discover(dirs: &[PathBuf], linked: Option<&Linked>) -> Self {
        let program = env::current_exe().and_then(fs::canonicalize).ok();
        let path = env::var_os("MYRMEX_PLUGIN_PATH").unwrap_or_default();
        // An empty entry does not mean the working directory here.
        let named = dirs.iter().cloned().chain(env::split_paths(&path)).filter(|dir| !dir.as_os_str().is_empty());
        let beside =
            program.as_deref().and_then(|program| Some(program.parent()?.parent()?.join("lib/myrmex/plugins")));
        let usual = [Self::user_dir(), beside].into_iter().flatten().filter(|dir| dir.exists());

        Self::in_folders(named.chain(usual), linked)
    }

    /// Looks only in these folders and among the linked plugins.
    pub fn in_folders(dirs: impl Iterator<Item = PathBuf>, linked: Option<&Linked>) -> Self {
        let (mut catalog, mut seen) = (Self::default(), HashSet::new());
        for dir in dirs.filter(|dir| seen.insert(dir.canonicalize().unwrap_or_else(|_| dir.clone()))) {
            catalog.search(&dir);
        }
        for plugin in linked.iter().flat_map(|linked| &linked.0) {
            match plugin {
                Ok(found) => catalog.offer(found.clone()),
                Err(flaw) => catalog.warnings.push(format!("a linked plugin {flaw}")),
            }
        }
        catalog
    }

    /// Adds a loaded plugin, in place of any other of its name.
    pub fn insert(&mut self, found: Found) {
        self.plugins.insert(found.about.name.clone(), found);
    }

    /// Keeps only the plugins that are wanted.
    pub fn retain(&mut self, is_wanted: impl Fn(&Found) -> bool) {
        self.plugins.retain(|_, found| is_wanted(found));
    }

    /// The plugin of that name.
    pub fn get(&self, name: &str) -> Option<&Found> {
        self.plugins.get(name)
    }

    /// The plugin of that name, or an error that suggests the nearest.
    pub fn require(&self, name: &str) -> Result<&Found> {
        self.get(name).ok_or_else(|| {
            let hint = did_you_mean(name, self.plugins.keys().map(String::as_str));
            let hint = if hint.is_empty() { "; `myrmex plugin list` shows those at hand" } else { &hint };
            Error::Input(format!("there is no plugin `{name}`{hint}"))
        })
    }

    /// All plugins, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = &Found> {
        self.plugins.values()
    }

    /// One line for each file or folder that was passed over.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same plugins, for when the warnings have been given.
    pub fn without_warnings(self) -> Self {
        Self { warnings: Vec::new(), ..self }
    }

    /// Refuses a plugin or a setting that does not exist.
    pub fn check_choices(&self, choices: &BTreeMap<String, Choice>) -> Result<()> {
        Selection { catalog: self, choices }.check_names()
    }

    /// The folder that `myrmex plugin install` fills, if the user has a home.
    pub fn user_dir() -> Option<PathBuf> {
        Some(dirs::data_dir()?.join("myrmex").join("plugins"))
    }

    fn search(&mut self, dir: &Path) {
        let files = match libraries_in(dir) {
            Ok(files) => files,
            Err(cause) => return self.warnings.push(format!("the plugin folder {}: {cause}", dir.display())),
        };
        for file in files {
            match Found::of_file(&file) {
                Ok(found) => self.offer(found),
                Err(flaw) => self.warnings.push(format!("{} {flaw}", file.display())),
            }
        }
    }

    /// Adds a plugin, unless one of its name was found earlier. That is worth a warning only if the two share a folder,
    /// where the search order does not decide between them.
    fn offer(&mut self, found: Found) {
        match self.plugins.entry(found.about.name.clone()) {
            Entry::Vacant(entry) => drop(entry.insert(found)),
            Entry::Occupied(entry) => {
                if let (Origin::File(first), Origin::File(second)) = (&entry.get().origin, &found.origin)
                    && first.parent() == second.parent()
                {
                    let (name, first, second) = (entry.key(), first.display(), second.display());
                    self.warnings.push(format!("{second} is not used: {first} is the plugin `{name}` too"));
                }
            }
        }
    }
}

/// The files of a folder that ought to be plugins, sorted. Other files, such as a README or what a build leaves
/// beside a library, are passed over.
pub fn libraries_in(dir: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = fs::read_dir(dir)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| {
        let hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_library = file.extension().is_some_and(|extension| LIBRARY_EXTENSIONS.iter().any(|it| extension == *it));
        is_library && !hidden && !file.is_dir()
    });
    files.sort();
    Ok(files)
}
