//! `plugin new`: a crate that builds with no checkout of Myrmex.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{fs, io};

use crate::error::{Error, Result};
use crate::stack::{NAME_RULE, is_plugin_name};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::cli) enum Role {
    Filter,
    Factor,
    Validator,
    Colony,
    LegTime,
    StopTime,
}

macro_rules! template {
    ($name:literal) => {
        include_str!(concat!("../../../templates/", $name))
    };
}

pub(super) fn write(folder: &Path, role: Role, api: Option<&str>) -> Result<String> {
    let absolute = std::path::absolute(folder).unwrap_or_default();
    let name = absolute.file_name().unwrap_or_default().to_string_lossy();
    if !is_plugin_name(&name) {
        return Err(Error::Input(format!("{}: the plugin takes the folder's name, and {NAME_RULE}", folder.display())));
    }
    if fs::read_dir(folder).map_or(folder.exists(), |mut entries| entries.next().is_some()) {
        return Err(Error::Input(format!("{} exists, and is not an empty folder", folder.display())));
    }
    let (source, usage) = match role {
        Role::Filter => (template!("filter.rs"), "--plugin"),
        Role::Factor => (template!("factor.rs"), "--plugin"),
        Role::Validator => (template!("validator.rs"), "--plugin"),
        Role::Colony => (template!("colony.rs"), "--colony"),
        Role::LegTime => (template!("leg_time.rs"), "--plugin"),
        Role::StopTime => (template!("stop_time.rs"), "--plugin"),
    };
    let library = format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_"));
    let blanks =
        [("API-SOURCE", &*dependency(api)?), ("LIBRARY-FILE", &library), ("USAGE-FLAG", usage), ("PLUGIN-NAME", &name)];
    let filled = |text: &str| blanks.iter().fold(text.to_owned(), |text, (blank, value)| text.replace(blank, value));
    let write_all = || -> io::Result<()> {
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), filled(template!("manifest.toml")))?;
        fs::write(folder.join("README.md"), filled(template!("README.md")))?;
        fs::write(folder.join("src/lib.rs"), filled(source))?;
        fs::write(folder.join(".gitignore"), "/target\n")?;
        let copies = [
            ("api", &myrmex_plugin_api::SOURCES, template!("api.toml")),
            ("api/abi", &myrmex_abi::SOURCES, template!("abi.toml")),
        ];
        for (place, sources, manifest) in copies.into_iter().filter(|_| api.is_none()) {
            fs::create_dir_all(folder.join(place).join("src"))?;
            sources.extract(folder.join(place).join("src"))?;
            fs::write(
                folder.join(place).join("Cargo.toml"),
                manifest.replace("API-VERSION", env!("CARGO_PKG_VERSION")),
            )?;
        }
        Ok(())
    };
    write_all().map_err(|cause| Error::Failure(format!("cannot write {}: {cause}", folder.display())))?;
    let steps = format!("  cargo build --release\n  myrmex plugin test {library}\n  myrmex plugin install {library}\n");
    Ok(format!("wrote the plugin `{name}`; its code is in src/lib.rs. Next, in {}:\n{steps}", folder.display()))
}

/// The manifest's words for where plugin-api is.
fn dependency(api: Option<&str>) -> Result<String> {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    match api {
        None => Ok("path = \"api\"".into()),
        Some(url) if url.contains("://") => Ok(format!("git = {}", quoted(url))),
        Some(path) => {
            // The root of a checkout will do too.
            let crates = [Path::new(path).join("plugin-api"), path.into()];
            let found = crates
                .iter()
                .find(|folder| folder.join("Cargo.toml").is_file())
                .and_then(|folder| folder.canonicalize().ok());
            let found = found
                .ok_or_else(|| Error::Input(format!("--api: {path} is neither a crate's folder nor a git URL")))?;
            Ok(format!("path = {}", quoted(&found.to_string_lossy())))
        }
    }
}
