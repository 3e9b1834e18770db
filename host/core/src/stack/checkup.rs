//! Puts a plugin through plugin-api's checkup.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use myrmex_plugin_api::testing::{self, Checkup, Entry, Rig, Sample};

use super::start::Selection;
use super::{Catalog, Choice, Found, view::View};
use crate::error::{Error, Result};
use crate::problem::{Problem, Workload};

/// The generated problems: how many stops each has, and the sizes of its first jobs. Every other stop is a job alone.
const SHAPES: [(usize, &[usize]); 6] =
    [(5, &[]), (12, &[]), (30, &[]), (80, &[]), (6, &[2, 2, 2]), (24, &[2, 2, 2, 2, 2, 2, 3, 3])];

/// One checkup on the problem, or one on each of several generated ones. The catalog holds the plugin.
pub fn checkups(
    catalog: &Catalog,
    name: &str,
    choices: &BTreeMap<String, Choice>,
    problem: Option<Problem>,
) -> Result<Vec<Checkup>> {
    Selection { catalog, choices }.check_names()?;
    let entry = |found: &Found| {
        let settings = choices.get(&found.about.name).map(|choice| choice.settings.clone());
        // SAFETY: the table's layout has been checked, and its library is never unloaded.
        unsafe { Entry::new(found.table, settings.unwrap_or_default()) }
    };
    let plugin = entry(catalog.require(name)?);
    let publishers = catalog.iter().filter(|found| found.about.name != name && !found.about.publishes.is_empty());
    let others: Vec<_> = publishers.map(entry).collect();
    let rigs = match problem {
        Some(problem) => {
            let minute = problem.clock.minute();
            let view = Rc::new(View::new(Arc::new(problem), Workload::Search));
            // SAFETY: the view owns all that its problem points to.
            let view = unsafe { testing::View::new(view.raw(), view) };
            vec![Rig::new(Rc::new(view.with_details(0, minute)), plugin, &others, Vec::new())]
        }
        None => {
            let sample = |(seed, (stops, jobs))| generated(stops, jobs, seed).start_entry(plugin.clone(), &others);
            (1..).zip(SHAPES).map(sample).collect()
        }
    };
    let rejection = rigs.iter().find_map(|rig| rig.as_ref().err()).map(ToString::to_string);
    let checkups: Vec<_> = rigs.into_iter().flatten().map(|mut rig| rig.check()).collect();
    match rejection {
        Some(cause) if checkups.is_empty() => {
            Err(Error::Input(format!("{cause}; give `{name}` what it needs with --set or --problem")))
        }
        _ => Ok(checkups),
    }
}

fn generated(stops: usize, job_sizes: &[usize], seed: u64) -> Sample {
    let mut sample = Sample::scattered(stops, seed).invent_attributes(seed);
    let mut first = 1;
    for size in job_sizes {
        sample = sample.job(first..first + size);
        first += size;
    }
    sample
}
