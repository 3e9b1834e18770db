//! Follows one search: keeps its history, and shows a progress bar on a terminal.

use std::sync::mpsc::{self, Receiver, Sender};

use indicatif::{ProgressBar, ProgressStyle};

use crate::colony::Progress;
use crate::writers::{Sample, show_cost};

const STEPS: u64 = 1000;

pub(super) struct Watch {
    bar: ProgressBar,
    samples: (Sender<Sample>, Receiver<Sample>),
}

impl Watch {
    pub fn start(seed: u64) -> Self {
        let style = ProgressStyle::with_template("{prefix} {bar:24} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new(STEPS).with_style(style.expect("the template is well formed"));
        Self { bar: bar.with_prefix(format!("seed {seed}")), samples: mpsc::channel() }
    }

    pub fn listener(&self) -> Box<dyn Fn(Progress) + Send + Sync> {
        let (bar, samples) = (self.bar.clone(), self.samples.0.clone());
        Box::new(move |Progress { elapsed, fraction, ants, cost, vehicles, left_out, .. }| {
            // Nobody listens once the search is over.
            let _ = samples.send(Sample { seconds: elapsed.as_secs_f64(), ants, cost, vehicles, left_out });
            if !bar.is_hidden() {
                let missing = if left_out > 0 { format!(", {left_out} left out") } else { String::new() };
                let cost = show_cost((cost * 100.0).round() / 100.0);
                bar.set_position((fraction * STEPS as f64) as u64);
                bar.set_message(format!("best {cost}, {vehicles} vehicles{missing}"));
            }
        })
    }

    /// Clears the bar, and gives the moments at which the best plan changed.
    pub fn finish(self) -> Vec<Sample> {
        self.bar.finish_and_clear();
        let mut history: Vec<Sample> = self.samples.1.try_iter().filter(|sample| sample.cost.is_finite()).collect();
        history.dedup_by_key(|sample| (sample.cost, sample.vehicles, sample.left_out));
        history
    }
}
