//! What the settings of a run may touch.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::formats::Document;

/// Every setting that names something outside the run is read through one of three methods of an entry: `file`, `paths`
/// and `outside`. They ask this, so a new setting is confined without being listed anywhere.
#[derive(Clone, Debug, Default)]
pub(crate) enum Access {
    /// The settings are the user's own, and may name anything.
    #[default]
    Open,
    Confined(Arc<Confines>),
}

/// All that settings from a stranger may touch.
#[derive(Debug)]
pub(crate) struct Confines {
    /// They stand in for files, by name.
    pub documents: BTreeMap<String, Document>,
    /// The plugins whose settings stay as they are.
    pub locked_plugins: BTreeSet<String>,
}
