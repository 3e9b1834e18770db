//! What the end-to-end tests share: the built program and plugins, scratch folders, and finished commands.
//!
//! ```text
//! let scratch = Scratch::new();
//! scratch.write("in.vrp", PROBLEM);
//! scratch.run("solve in.vrp --iterations 500 --output out.json").exits(0).says("cost");
//! assert_eq!(scratch.json("out.json")["cost"], 320.0);
//! ```

mod built;
mod ran;
#[cfg(unix)]
pub mod roads;
pub mod samples;
mod scratch;

use std::env;
use std::path::{Path, PathBuf};

pub use built::{binary, cargo, fixture, library, outside_build, outside_cargo, plugin};
pub use ran::Ran;
pub use scratch::Scratch;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie in the workspace")
}

/// An example in `data/`.
pub fn data(name: &str) -> PathBuf {
    root().join("data").join(name)
}

/// What a folder holds, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// A path in the folder of public instances and tools. Only ignored tests may ask for it.
pub fn shared(name: &str) -> PathBuf {
    Path::new(&env::var_os("MYRMEX_SHARED").expect("MYRMEX_SHARED names the folder of public files")).join(name)
}

/// The Python that has the peers. Only ignored tests may ask for it.
pub fn python() -> std::process::Command {
    let mut command = std::process::Command::new(env::var_os("MYRMEX_PYTHON").unwrap_or("python3".into()));
    command.env("PYTHONDONTWRITEBYTECODE", "1");
    command
}

/// The guide's code is compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../../docs/writing-a-plugin.md")]
struct Guide;

/// And so is the library's example.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Library;
