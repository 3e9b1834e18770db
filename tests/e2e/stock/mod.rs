//! The stock rules, each against values that were worked out by hand.

mod capacity;
mod examples;
mod fast_timetables;
mod precedence;
mod schedule;
mod small_rules;
mod time_rules;
mod timed_days;
mod timetables;
mod traffic;

use myrmex_plugin_api::Plugin;
use myrmex_plugin_api::testing::{Rig, Sample};

/// The started plugin, once its fast answers have been compared with its whole-route function.
#[track_caller]
fn sound<P: Plugin>(sample: &Sample) -> Rig {
    let mut rig = sample.start::<P>().unwrap();
    rig.assert_sound();
    rig
}

#[track_caller]
fn assert_rejects<P: Plugin>(sample: &Sample, words: &str) {
    let message = sample.start::<P>().err().expect("the plugin rejects it").to_string();
    assert!(message.contains(words), "expected {words:?} in {message:?}");
}
