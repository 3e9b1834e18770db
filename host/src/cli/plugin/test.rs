//! `plugin test`.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use myrmex_plugin_api::testing::Finding;

use crate::cli::{Status, args::StackArgs, console};
use crate::error::Result;
use crate::formats::{self, Document};
use crate::stack::{Found, checkups};

pub(super) fn run(file: &Path, problem: Option<&Path>, args: &StackArgs) -> Result<Status> {
    let (config, found) = (args.config(&[])?, Found::load(file)?);
    let problem = problem
        .map(|path| formats::read(&Document::named(path), &config.reading))
        .transpose()?
        .map(|input| input.problem);
    let (name, mut catalog) = (found.about.name.clone(), args.catalog(&config));
    catalog.insert(found);
    let checkups = checkups(&catalog, &name, &config.plugins, problem)?;

    let (routes, allowed) =
        checkups.iter().fold((0, 0), |(routes, allowed), it| (routes + it.routes, allowed + it.allowed));
    let mut text = format!("`{name}`: {routes} routes tried, {allowed} of them allowed\n");
    let mut timings = BTreeMap::<_, (u32, Duration)>::new();
    for timing in checkups.iter().flat_map(|checkup| &checkup.timings) {
        let (calls, time) = timings.entry(timing.question).or_default();
        (*calls, *time) = (*calls + timing.calls, *time + timing.time);
    }
    text.extend(
        timings.iter().map(|(question, (calls, time))| format!("  {question}: {:?} a call\n", *time / (*calls).max(1))),
    );

    let mut findings: Vec<&Finding> = checkups.iter().flat_map(|checkup| &checkup.findings).collect();
    findings.sort_by_key(|finding| (finding.fault as u8, finding.route.len()));
    findings.dedup_by_key(|finding| finding.fault);
    text.extend(findings.iter().map(|finding| format!("fault: {finding}\n")));
    let (verdict, status) =
        if findings.is_empty() { ("no fault found", Status::Success) } else { ("failed", Status::Failure) };
    console::print(format_args!("{text}{verdict}\n")).map(|()| status)
}
