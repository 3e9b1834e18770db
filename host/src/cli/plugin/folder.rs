//! `plugin install` and `plugin remove`: the user's plugin folder.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, did_you_mean};
use crate::stack::{Catalog, Found, libraries_in};
use crate::writers::Staged;

pub(super) fn install(file: &Path) -> Result<String> {
    let (name, folder) = (Found::load(file)?.about.name, folder()?);
    let target = folder.join(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"));
    fs::create_dir_all(&folder)
        .map_err(|cause| Error::Failure(format!("cannot make {}: {cause}", folder.display())))?;
    let copy = Staged::write(&target, |out| std::io::copy(&mut fs::File::open(file)?, out).map(drop))?;
    let earlier = installed(&folder).into_iter().filter(|(known, path)| *known == name && *path != target);
    copy.commit()?;
    earlier.into_iter().try_for_each(|(_, path)| delete(&path))?;
    Ok(format!("installed `{name}` as {}\n", target.display()))
}

pub(super) fn remove(name: &str) -> Result<String> {
    let folder = folder()?;
    let installed = installed(&folder);
    if installed.iter().all(|(known, _)| known != name) {
        let hint = did_you_mean(name, installed.iter().map(|(known, _)| known.as_str()));
        return Err(Error::Input(format!("there is no plugin `{name}` in {}{hint}", folder.display())));
    }
    let files = installed.iter().filter(|(known, _)| known == name);
    files.map(|(_, path)| delete(path).map(|()| format!("removed {}\n", path.display()))).collect()
}

fn folder() -> Result<PathBuf> {
    Catalog::user_dir().ok_or_else(|| Error::Failure("this user has no data folder".into()))
}

/// Each file with its plugin's name; with the name that it was installed under, if it no longer loads.
fn installed(folder: &Path) -> Vec<(String, PathBuf)> {
    let stem = |path: &Path| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        stem.strip_prefix(DLL_PREFIX).unwrap_or(&stem).to_owned()
    };
    let named = |path: PathBuf| (Found::load(&path).map_or_else(|_| stem(&path), |found| found.about.name), path);
    libraries_in(folder).unwrap_or_default().into_iter().map(named).collect()
}

fn delete(path: &Path) -> Result<()> {
    fs::remove_file(path).map_err(|cause| Error::Failure(format!("cannot remove {}: {cause}", path.display())))
}
