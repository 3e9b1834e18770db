//! `plugin test`.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use myrmex_plugin_api::testing::{Checkup, Finding};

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
    let roles = found.about.roles.clone();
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
    let verdict = match untried(&checkups, &roles) {
        _ if !findings.is_empty() => "failed".to_owned(),
        Some(untried) => format!("inconclusive: {untried}; try other settings with --set, or a problem with --problem"),
        None => "no fault found".to_owned(),
    };
    let status = if findings.is_empty() { Status::Success } else { Status::Failure };
    console::print(format_args!("{text}{verdict}\n")).map(|()| status)
}

/// What the checkups never got to see of a rule, so that finding no fault in it says little.
fn untried(checkups: &[Checkup], roles: &[String]) -> Option<&'static str> {
    let claims = |role| roles.iter().any(|claimed| claimed == role);
    let has_time_rules = checkups.iter().any(|checkup| checkup.has_time_rules);
    let mut with_rules = checkups.iter().filter(|checkup| checkup.refused.is_some());
    if checkups.iter().all(|checkup| checkup.routes == 0) {
        Some("there was no route to try")
    } else if claims("time") && !has_time_rules {
        Some("the plugin added no time rule")
    } else if with_rules.clone().next().is_none() {
        let lacks_a_rule = !has_time_rules && (claims("filter") || claims("validator"));
        lacks_a_rule.then_some("the plugin added no rule, so it never refused a route")
    } else if !has_time_rules && with_rules.clone().all(|checkup| checkup.refused == Some(0)) {
        Some("the plugin never refused a route, so any limit that it has is untested")
    } else if with_rules.all(|checkup| checkup.allowed == 0) {
        Some("the plugin never allowed a route")
    } else {
        None
    }
}
