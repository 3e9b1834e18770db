//! A folder that lasts for one test, in which the program runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::{Ran, binary, data};

pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder can be made"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(&path)).and_then(|()| fs::write(&path, content));
        written.unwrap_or_else(|cause| panic!("cannot write {name}: {cause}"));
        path
    }

    /// Copies a file into a folder of this one, under its own name.
    pub fn copy(&self, file: &Path, folder: &str) -> PathBuf {
        let content = fs::read(file).unwrap_or_else(|cause| panic!("cannot read {}: {cause}", file.display()));
        self.write(&format!("./{folder}/{}", file.file_name().unwrap_or_default().display()), content)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("cannot read {name}: {cause}"))
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap_or_else(|cause| panic!("{name} is not JSON: {cause}"))
    }

    /// `myrmex` with these words, in this folder, blind to the plugins of whoever runs the tests.
    /// A word that starts with `data/` names an example of the checkout.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(words.split_whitespace().map(|word| word.strip_prefix("data/").map_or(word.into(), data)));
        self.confine(&mut command);
        command
    }

    /// Makes a command run in this folder, which is also its home.
    pub fn confine<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.current_dir(self.0.path()).env_remove("MYRMEX_PLUGIN_PATH");
        command.env("HOME", self.path("home")).env("XDG_DATA_HOME", self.path("home/.local/share"))
    }

    /// Runs [`Scratch::command`] to its end.
    #[track_caller]
    pub fn run(&self, words: &str) -> Ran {
        Ran::of(&mut self.command(words))
    }
}
