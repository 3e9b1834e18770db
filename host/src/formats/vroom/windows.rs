//! Time windows and breaks, in the order that VROOM sorts them into.

use std::collections::HashSet;

use super::attributes::amounts;
use super::lenient::Object;
use super::request::{Break, Window};
use super::{Checked, Warnings, fault};

/// Windows as `open close open close`, earliest first. Like VROOM, this refuses two that overlap or touch.
pub(super) fn windows(path: &str, given: Option<&[Window]>, warnings: &mut Warnings) -> Checked<Vec<f64>> {
    let Some(given) = given else { return Ok(Vec::new()) };
    if given.is_empty() {
        return Err(fault(path, "expected one or more windows, found none; leave the key out to allow any time"));
    }
    if given.iter().any(|window| window.has_more) {
        warnings.add(path, "only the first two numbers of a window count, as in VROOM");
    }
    let mut windows: Vec<[u32; 2]> = given.iter().map(|window| window.items).collect();
    if let Some([open, close]) = windows.iter().find(|[open, close]| close < open) {
        return Err(fault(path, format!("the window closes at {close}, before it opens at {open}")));
    }
    windows.sort_unstable();
    if let Some([earlier, later]) = windows.windows(2).find(|pair| pair[1][0] <= pair[0][1]) {
        let cause = format!("expected windows that are apart, found {earlier:?} and {later:?}; join them into one");
        return Err(fault(path, cause));
    }
    Ok(windows.as_flattened().iter().map(|&time| time.into()).collect())
}

/// A break, with its windows as [`windows`] gives them.
pub(super) struct SortedBreak<'a> {
    pub given: &'a Break,
    windows: Vec<f64>,
    /// It is empty if the break may be taken with any load.
    max_load: Vec<f64>,
}

impl SortedBreak<'_> {
    /// Its part of the attribute `breaks`.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        let count = self.windows.len() / 2;
        [self.given.service.into(), count as f64].into_iter().chain(self.windows.iter().copied())
    }
}

/// The attribute `break_max_load`: for each break, a count of dimensions and that many loads. It is empty if no break
/// has a limit.
pub(super) fn max_loads(breaks: &[SortedBreak]) -> Vec<f64> {
    if breaks.iter().all(|pause| pause.max_load.is_empty()) {
        return Vec::new();
    }
    breaks.iter().flat_map(|pause| [&[pause.max_load.len() as f64], &pause.max_load[..]].concat()).collect()
}

/// A vehicle's breaks in the order in which it takes them: by the opening of their first window, then by its close.
pub(super) fn breaks<'a>(
    path: &str,
    given: &'a [Object<Break>],
    dimensions: usize,
    warnings: &mut Warnings,
) -> Checked<Vec<SortedBreak<'a>>> {
    const ANY_TIME: &[Window] = &[Window { items: [0, u32::MAX], has_more: false }];
    let (mut breaks, mut ids) = (Vec::new(), HashSet::new());
    for (index, pause) in given.iter().enumerate() {
        let path = format!("{path}.breaks[{index}]");
        if !ids.insert(pause.id) {
            return Err(fault(format!("{path}.id"), format!("another break has the id {}", pause.id)));
        }
        let listed = pause.time_windows.as_deref().unwrap_or(ANY_TIME);
        let windows = windows(&format!("{path}.time_windows"), Some(listed), warnings)?;
        let max_load = match pause.max_load.as_deref() {
            None | Some([]) => Vec::new(),
            Some(most) => amounts(&format!("{path}.max_load"), most, dimensions)?,
        };
        breaks.push(SortedBreak { given: pause, windows, max_load });
    }
    breaks.sort_by(|a, b| a.windows[0].total_cmp(&b.windows[0]).then(a.windows[1].total_cmp(&b.windows[1])));
    Ok(breaks)
}
