//! A stop's rules about time.

use myrmex_plugin_api::*;

use super::Driver;
use crate::timing::Window;

/// What serving a stop takes. At a depot, `service` is the time of a reload.
///
/// The fields up to `service` are all that most steps read, and fill one line of the cache.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Visit {
    /// A copy of the first of `windows`.
    pub first_window: Window,
    /// One window that spans them all, with room for rounding errors. If they are soft, it never closes.
    pub relaxed: Window,
    /// When the last window opens.
    pub last_open: f64,
    /// When it closes, with room for rounding errors.
    pub lenient_close: f64,
    /// The cost of each unit of time by which service starts late. It is infinite where the windows are hard.
    pub late_cost: f64,
    pub service: f64,
    /// Like every list of windows here, it has at least one, is sorted, and has no overlaps. With a margin, a window
    /// may close before it opens: the vehicle must be there by the close, and waits for the open.
    pub windows: Vec<Window>,
    pub setup: f64,
    /// No vehicle serves it in less time.
    pub least_work: f64,
    pub is_depot: bool,
    /// Whether another stop or a depot is at the same place, so that a setup may be saved.
    pub shares_place: bool,
    pub release: f64,
    /// For a part of a stop that is split, the first part.
    pub part_of: Option<StopId>,
    /// The longest ride that ends here, and the stop where that ride starts. Without a stop it starts at the depot.
    pub ride: Option<(f64, Option<StopId>)>,
    /// Vehicle types for which the service time differs, each with that time.
    pub service_by_type: Vec<(u32, f64)>,
    pub setup_by_type: Vec<(u32, f64)>,
}

/// A stop as the lower bounds see it.
#[derive(Clone, Copy)]
pub struct RelaxedVisit {
    pub window: Window,
    pub late_after: f64,
    pub late_cost: f64,
}

impl Visit {
    /// A stop that is always open and takes no time.
    pub fn instant() -> Self {
        Self {
            first_window: Window::ALWAYS,
            relaxed: Window::ALWAYS,
            last_open: 0.0,
            lenient_close: f64::INFINITY,
            late_cost: f64::INFINITY,
            service: 0.0,
            windows: vec![Window::ALWAYS],
            setup: 0.0,
            least_work: 0.0,
            is_depot: false,
            shares_place: false,
            release: 0.0,
            part_of: None,
            ride: None,
            service_by_type: Vec::new(),
            setup_by_type: Vec::new(),
        }
    }

    /// The same, but open only then.
    pub fn within(window: Window) -> Self {
        let lenient_close = lenient(window.close);
        let relaxed = Window { close: lenient_close, ..window };
        Self {
            first_window: window,
            relaxed,
            last_open: window.open,
            lenient_close,
            windows: vec![window],
            ..Self::instant()
        }
    }

    #[inline]
    pub fn is_soft(&self) -> bool {
        self.late_cost < f64::INFINITY
    }

    /// By how long a service that starts then is after the close of the last window to have opened.
    pub fn lateness_at(&self, start: f64) -> f64 {
        let opened = self.windows.iter().rfind(|window| !exceeds(window.open, start));
        opened.filter(|window| exceeds(start, window.close)).map_or(0.0, |window| start - window.close)
    }

    #[inline(always)]
    pub fn has_one_window(&self) -> bool {
        self.first_window.open == self.last_open
    }

    /// Its `windows`. If there is only one, that saves following a pointer.
    #[inline(always)]
    pub fn hot_windows(&self) -> &[Window] {
        if self.has_one_window() { std::slice::from_ref(&self.first_window) } else { &self.windows }
    }

    #[inline(always)]
    pub fn relaxed_visit(&self) -> RelaxedVisit {
        RelaxedVisit { window: self.relaxed, late_after: self.lenient_close, late_cost: self.late_cost }
    }

    /// The vehicle's service time and setup time here.
    #[inline(always)]
    pub fn times_for(&self, driver: &Driver) -> (f64, f64) {
        let Some(number) = driver.type_number else { return (self.service * driver.service_factor, self.setup) };
        let own = |by_type: &[(u32, f64)], usual| by_type.iter().find(|it| it.0 == number).map_or(usual, |it| it.1);
        (own(&self.service_by_type, self.service) * driver.service_factor, own(&self.setup_by_type, self.setup))
    }
}
