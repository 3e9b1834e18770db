//! The progress bar, which shows only on a terminal.

use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use crate::colony::Progress;
use crate::roads;
use crate::solver::Listener;
use crate::writers::show_cost;

const STEPS: u64 = 1000;

/// Dropping it clears the bar.
pub(super) struct Watch(ProgressBar);

impl Watch {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template("{prefix} {bar:24} {elapsed:>3} {wide_msg}");
        Self(ProgressBar::new(STEPS).with_style(style.expect("the template is well formed")))
    }

    pub fn listener(&self) -> Option<Listener> {
        let bar = self.0.clone();
        let show = move |&Progress { seed, fraction, cost, vehicles, left_out, .. }: &Progress| {
            let missing = if left_out > 0 { format!(", {left_out} left out") } else { String::new() };
            let cost = show_cost((cost * 100.0).round() / 100.0);
            bar.set_prefix(format!("seed {seed}"));
            bar.set_position((fraction * STEPS as f64) as u64);
            bar.set_message(format!("best {cost}, {vehicles} vehicles{missing}"));
        };
        (!self.0.is_hidden()).then(|| Arc::new(show) as Listener)
    }

    /// Shows how far a road server has got. The bar is cleared after each profile, so that warnings have the line.
    pub fn road_listener(&self) -> Option<roads::Listener> {
        let bar = self.0.clone();
        let show = move |profile: &str, done: usize, all: usize| {
            if done == all {
                return bar.finish_and_clear();
            }
            if bar.is_finished() {
                bar.reset();
            }
            bar.set_prefix("roads");
            bar.set_position(done as u64 * STEPS / all as u64);
            bar.set_message(format!("{done} of {all} legs for {}", profile.escape_debug()));
        };
        (!self.0.is_hidden()).then(|| roads::Listener(Arc::new(show)))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
