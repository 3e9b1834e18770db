//! `myrmex plugin ...`.

mod describe;
mod folder;
mod scaffold;
mod supervisor;
mod test;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::args::StackArgs;
use super::{Status, console};
use crate::config::Config;
use crate::error::Result;
use crate::formats::Document;
use crate::stack::Catalog;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Show each plugin with its roles and where it came from
    List(Places),
    /// Show a plugin's settings, their defaults and the attributes that it reads
    Info {
        name: String,
        #[command(flatten)]
        places: Places,
    },
    /// Write a crate with a working plugin, named after the folder
    New {
        folder: PathBuf,
        /// The template
        #[arg(long, value_enum, default_value = "validator")]
        role: scaffold::Role,
        /// The folder or git URL of myrmex-plugin-api [default: a copy inside the new crate]
        #[arg(long, value_name = "PATH|URL")]
        api: Option<String>,
    },
    /// Check a library, and copy it to the user's plugin folder
    Install { file: PathBuf },
    /// Delete a plugin from the user's plugin folder
    Remove { name: String },
    /// Try a library for wrong fast answers or times, varying answers, panics and NaN, and time its calls
    Test {
        file: PathBuf,
        /// The problem to try it on [default: generated ones]
        #[arg(long, value_name = "FILE")]
        problem: Option<PathBuf>,
        #[command(flatten)]
        stack: Box<StackArgs>,
    },
}

#[derive(Args)]
pub(super) struct Places {
    /// A TOML file whose `plugin_dirs` are searched
    #[arg(long, short, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Look for plugins here first; may be repeated
    #[arg(long, value_name = "DIR")]
    plugin_dir: Vec<PathBuf>,
    /// Leave out the plugins that are linked into the program
    #[arg(long)]
    no_builtin: bool,
}

impl Places {
    fn catalog(self) -> Result<Catalog> {
        let mut config = Config::default();
        self.config.iter().try_for_each(|file| config.read(&Document::named(file)))?;
        let dirs = [self.plugin_dir, config.plugin_dirs].concat();
        let catalog = Catalog::discover(&dirs, (!self.no_builtin).then(crate::linked::plugins));
        console::warn(catalog.warnings());
        Ok(catalog)
    }
}

pub(super) fn run(command: Command, again: Option<std::process::Command>) -> Result<Status> {
    let text = match command {
        Command::List(places) => describe::list(&places.catalog()?),
        Command::Info { name, places } => describe::info(places.catalog()?.require(&name)?),
        Command::New { folder, role, api } => scaffold::write(&folder, role, api.as_deref())?,
        Command::Install { file } => folder::install(&file)?,
        Command::Remove { name } => folder::remove(&name)?,
        Command::Test { file, problem, stack } => {
            return again
                .and_then(supervisor::delegate)
                .unwrap_or_else(|| test::run(&file, problem.as_deref(), &stack));
        }
    };
    console::print(text).map(|()| Status::Success)
}
