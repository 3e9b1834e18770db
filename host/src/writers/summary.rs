//! The few lines that `solve` and `check` print.

use std::collections::HashSet;
use std::fmt::{self, Display};

use super::totals::Totals;
use super::view::{View, route_name, tidy};
use super::{Record, Solved, show_cost};
use crate::plan::{LeftOut, Report, RouteReport};
use crate::problem::{Clock, Problem, StopId};

/// Routes with more stops than this in all are no longer a summary.
const MOST_STOPS_SHOWN: usize = 200;

/// Only this many vehicles get a line each.
const MOST_VEHICLES_SHOWN: usize = 50;

/// Lines that each have a label.
pub(crate) struct Summary(Vec<(&'static str, String)>);

impl Summary {
    pub fn of(Solved { problem, report, .. }: Solved, plugins: &[impl Display]) -> Self {
        let mut summary = Self(Vec::new());
        let stops = problem.stops[problem.waypoints()..].chunk_by(|a, b| a.number == b.number).count();
        let parts = joined(report.costs.iter().map(|(name, cost)| format!("{name} {}", brief(*cost))), ", ");
        let parts = if report.costs.len() > 1 { format!(" ({parts})") } else { String::new() };

        summary.add("problem", &problem.name);
        summary.add("cost", format!("{}{parts}", show_cost(report.cost)));
        summary.add("routes", report.routes.len());
        summary.add("stops", format!("{} of {stops}", served(problem, report)));
        if !problem.distance_unit.is_empty() {
            let distance = brief(report.routes.iter().map(RouteReport::distance).sum());
            summary.add("distance", format!("{distance} {}", problem.distance_unit));
        }
        summary.add("plugins", joined(plugins, ", "));
        problem.notes.iter().for_each(|note| summary.add("note", note));
        summary
    }

    pub fn add_search(&mut self, colony: &str, threads: usize, runs: &[Record]) {
        let ants: u64 = runs.iter().map(|run| run.end.ants).sum();
        let seconds: f64 = runs.iter().map(|run| run.searched.as_secs_f64()).sum();
        let (rate, plural) = (ants as f64 / seconds.max(1e-9), if threads == 1 { "" } else { "s" });
        self.add(
            "search",
            format!("{colony}, {threads} thread{plural}, {ants} ants in {seconds:.2} s, {rate:.0} ants a second"),
        );
        if runs.len() < 2 {
            return;
        }
        for Record { seed, end, .. } in runs {
            let missing = if end.left_out > 0 { format!(", {} left out", end.left_out) } else { String::new() };
            self.add("run", format!("seed {seed}, cost {}, {} vehicles{missing}", show_cost(end.cost), end.vehicles));
        }
        let (costs, count) = (|| runs.iter().map(|run| run.end.cost), runs.len() as f64);
        let mean = costs().sum::<f64>() / count;
        let deviation = (costs().map(|cost| (cost - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        let [mean, best, worst, deviation] =
            [mean, costs().fold(f64::INFINITY, f64::min), costs().fold(f64::NEG_INFINITY, f64::max), deviation]
                .map(brief);
        self.add("runs", format!("{count}, mean {mean}, best {best}, worst {worst}, standard deviation {deviation}"));
    }

    /// A line for each vehicle that is used, with its figures in columns.
    pub fn add_vehicles(&mut self, solved: Solved) {
        let (view, routes) = (View::of(solved), &solved.report.routes);
        let lines: Vec<_> = routes.iter().take(MOST_VEHICLES_SHOWN).map(|route| figures(&view, route)).collect();
        let widths: [usize; 5] =
            std::array::from_fn(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0));
        for line in &lines {
            let cells = line.iter().zip(widths).filter(|&(_, width)| width > 0);
            self.add("vehicle", joined(cells.map(|(cell, width)| format!("{cell:<width$}")), "  ").trim_end());
        }
        if routes.len() > lines.len() {
            self.add("note", format!("{} more vehicles; an .xlsx plan lists them all", routes.len() - lines.len()));
        }
    }

    /// The routes themselves, for a run that writes them nowhere else.
    pub fn add_routes(&mut self, Solved { problem, report, .. }: Solved) {
        if problem.stops.chunk_by(|a, b| a.number == b.number).count() > MOST_STOPS_SHOWN {
            return self.add("note", "--output FILE writes the routes");
        }
        for route in &report.routes {
            let ids = route.stops().iter().map(|visit| with_amount(problem, visit.stop, visit.amount));
            self.add("route", format!("{}: {}", route_name(problem, route), joined(ids, " ")));
        }
    }

    /// What a replan has changed, every broken rule, the first `most` required stops that are left out, and the
    /// verdict.
    pub fn add_findings(&mut self, solved @ Solved { problem, report, .. }: Solved, most: usize) {
        super::changes::lines(solved).iter().for_each(|line| self.add("changed", line));
        report.faults.iter().for_each(|fault| self.add("broken", fault));
        let missing: Vec<&LeftOut> = report.left_out.iter().filter(|stop| stop.required).collect();
        for stop in missing.iter().take(most) {
            let plugin = stop.plugin.as_ref().map(|plugin| format!(" ({plugin})")).unwrap_or_default();
            self.add(
                "left out",
                format!("stop {}: {}{plugin}", with_amount(problem, stop.stop, stop.amount), stop.reason),
            );
        }
        if missing.len() > most {
            self.add("left out", format!("{} more; a .json plan lists them all", missing.len() - most));
        }
        let verdict = match (report.faults.is_empty(), missing.is_empty()) {
            (true, true) => "complete and allowed",
            (true, false) => "required stops are left out",
            (false, _) => "not allowed",
        };
        self.add("verdict", verdict);
    }

    /// An empty line is left out. Text from the input must neither start a line nor steer the terminal.
    fn add(&mut self, label: &'static str, text: impl Display) {
        let text = text.to_string().replace(char::is_control, " ");
        self.0.extend((!text.is_empty()).then_some((label, text)));
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(label, text)| writeln!(f, "{label:<9} {text}"))
    }
}

/// Who drives a route, and its stops, hours, distance and load. What the problem does not have is empty.
fn figures(view: &View, route: &RouteReport) -> [String; 5] {
    /// A longer name would push every line's figures off the screen.
    const MOST_CHARACTERS: usize = 60;
    let (problem, Totals { stops, hours, load }) = (view.problem, Totals::of(view, route));
    let who = match view.labels.driver_beside_id(route) {
        "" => route_name(problem, route),
        driver => format!("{} ({driver})", route_name(problem, route)),
    };
    let distance = match problem.distance_unit {
        "" => format!("distance {}", brief(route.distance())),
        unit => format!("{} {unit}", brief(route.distance())),
    };
    let loads = load.iter().enumerate().map(|(dimension, &most)| {
        let capacity = view.capacity(route).get(dimension).filter(|capacity| capacity.is_finite());
        let capacity = capacity.map(|&capacity| format!(" of {}", tidy(capacity))).unwrap_or_default();
        format!("{most}{capacity} {}", view.labels.load_unit(dimension)).trim_end().to_owned()
    });
    [
        who.chars().take(MOST_CHARACTERS).collect(),
        format!("{stops} stop{}", if stops == 1 { "" } else { "s" }),
        hours.map(|hours| show_hours(problem.clock, hours)).unwrap_or_default(),
        distance,
        if load.is_empty() { String::new() } else { format!("load {}", joined(loads, ", ")) },
    ]
}

/// From when to when, and how long that is. An end on the same day does not repeat the date.
fn show_hours(clock: Clock, [start, end]: [f64; 2]) -> String {
    let (from, to) = (clock.show(start), clock.show(end));
    if clock == Clock::Plain {
        return format!("time {from}-{to}");
    }
    let same_day = from.split_once(' ').and_then(|(date, _)| to.strip_prefix(date));
    let minutes = ((end / clock.minute()).round() - (start / clock.minute()).round()) as i64;
    format!("{from}-{} ({} h {:02})", same_day.unwrap_or(&to).trim_start(), minutes / 60, minutes % 60)
}

/// A splittable stop counts once, and only if none of it is left out.
fn served(problem: &Problem, report: &Report) -> usize {
    let visits = report.routes.iter().flat_map(|route| &route.visits).filter(|it| !problem.is_waypoint(it.stop));
    let shared = visits.clone().filter(|visit| visit.amount.is_some());
    let mut split: HashSet<u32> = shared.map(|visit| problem.stop(visit.stop).number).collect();
    for left_out in &report.left_out {
        split.remove(&problem.stop(left_out.stop).number);
    }
    visits.filter(|visit| visit.amount.is_none()).count() + split.len()
}

/// A stop's id, and in brackets the amount if it is splittable.
fn with_amount(problem: &Problem, stop: StopId, amount: Option<f64>) -> String {
    let id = &problem.stop(stop).id;
    amount.map_or_else(|| id.clone(), |amount| format!("{id} ({})", tidy(amount)))
}

fn brief(number: f64) -> String {
    show_cost((number * 100.0).round() / 100.0)
}

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
