//! Replaces files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// New content that lies complete beside its file. Dropping it leaves the file as it was.
pub struct Staged {
    path: PathBuf,
    /// `None` for a pipe or a device, which cannot be replaced and has been written to.
    draft: Option<NamedTempFile>,
}

impl Staged {
    pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Self> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            content(&mut out)?;
            out.flush()
        };
        let stage = || {
            if is_stream(path) {
                return fill(&File::options().write(true).open(path)?).map(|()| None);
            }
            let draft = draft_for(&behind_links(path))?;
            fill(draft.as_file())?;
            // Some file systems report a full disk only now.
            draft.as_file().sync_data()?;
            Ok(Some(draft))
        };
        let draft = stage().map_err(|cause| Error::Failure(cannot_write(path, &cause)))?;
        Ok(Self { path: path.into(), draft })
    }

    /// Puts the content in the file's place.
    pub fn commit(self) -> Result<()> {
        match self.draft.map(|draft| draft.persist(behind_links(&self.path))) {
            Some(Err(failure)) => Err(Error::Failure(cannot_write(&self.path, &failure.error))),
            _ => Ok(()),
        }
    }
}

/// Tells whether a file could be written, and leaves no trace.
#[cfg(feature = "cli")]
pub fn check_writable(path: &Path) -> Result<()> {
    let probe = || {
        if !is_stream(path) {
            if path.exists() {
                File::options().append(true).open(path)?;
            }
            draft_for(&behind_links(path))?;
        }
        Ok(())
    };
    probe().map_err(|cause| Error::Input(cannot_write(path, &cause)))
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Replacing a link would cut it from the file that it stands for.
fn behind_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// An empty file in the same folder, with the permissions of the file that it will replace.
fn draft_for(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let draft = tempfile::Builder::new().prefix(".myrmex-").make_in(folder, create)?;
    match fs::metadata(path) {
        Ok(earlier) => draft.as_file().set_permissions(earlier.permissions())?,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
        Err(cause) => return Err(cause),
    }
    Ok(draft)
}

fn cannot_write(path: &Path, cause: &io::Error) -> String {
    format!("cannot write {}: {cause}", path.display())
}
