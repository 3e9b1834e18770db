//! How a plan differs from the earlier one that it was made from.

use super::Solved;
use super::view::{View, route_name};
use crate::formats::replan::{EARLIER_ROUTE, EARLIER_START};
use crate::problem::Scope;

/// The summary names this many stops that have changed.
const MOST_LISTED: usize = 30;

/// A line with the counts, and then one for each stop: first those that change vehicle, then new ones, then those that
/// move in time by a minute or more, the furthest first. There are none without an earlier plan.
pub(super) fn lines(solved @ Solved { problem, report, .. }: Solved) -> Vec<String> {
    let Some(routes) = problem.attribute(Scope::Stop, EARLIER_ROUTE).filter(|it| it.descriptive) else {
        return Vec::new();
    };
    let (view, starts, clock) = (View::of(solved), problem.attribute(Scope::Stop, EARLIER_START), problem.clock);
    let (mut moved, mut added, mut shifted) = (Vec::new(), Vec::new(), Vec::new());
    for route in &report.routes {
        let name = route_name(problem, route);
        for visit in route.stops().iter().filter(|visit| !problem.is_waypoint(visit.stop)) {
            let (id, row) = (&problem.stop(visit.stop).id, visit.stop.index());
            let start = view.times(visit).map(|[_, start, _]| start);
            let times = starts.and_then(|it| it.numbers(row).first().copied()).zip(start);
            let times = times.filter(|(earlier, start)| (start - earlier).abs() >= clock.minute());
            let when =
                times.map(|(earlier, start)| format!("{} instead of {}", clock.show(start), clock.show(earlier)));
            match (routes.text(row), when) {
                ("", _) => {
                    let at = start.map_or(String::new(), |start| format!(" at {}", clock.show(start)));
                    added.push(format!("stop {id}: new, on {name}{at}"));
                }
                (earlier, when) if earlier != name => {
                    let at = when.map_or(String::new(), |when| format!(", at {when}"));
                    moved.push(format!("stop {id}: from {earlier} to {name}{at}"));
                }
                (_, when) => shifted
                    .extend(times.zip(when).map(|((a, b), when)| ((a - b).abs(), format!("stop {id}: at {when}")))),
            }
        }
    }
    shifted.sort_by(|a, b| b.0.total_cmp(&a.0));
    let was_planned = report.left_out.iter().filter(|it| !routes.text(it.stop.index()).is_empty());
    let dropped = was_planned
        .map(|it| format!("stop {}: from {} to left out", problem.stop(it.stop).id, routes.text(it.stop.index())));
    let shifted = shifted.into_iter().map(|(_, line)| line).collect();
    let kinds = [
        (dropped.collect(), "no longer served"),
        (moved, "on another vehicle"),
        (added, "new"),
        (shifted, "at another time"),
    ];
    let counts = Vec::from_iter(
        kinds.iter().filter(|(lines, _)| !lines.is_empty()).map(|(lines, what)| format!("{} {what}", lines.len())),
    );
    let mut lines = vec![if counts.is_empty() { "no stop".into() } else { format!("stops: {}", counts.join(", ")) }];
    lines.extend(kinds.into_iter().flat_map(|(lines, _)| lines));
    if lines.len() > MOST_LISTED + 2 {
        let more = lines.split_off(MOST_LISTED + 1).len();
        lines.push(format!("{more} more"));
    }
    lines
}
