//! The progress bar, which shows only on a terminal.

use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use crate::colony::Progress;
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
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
