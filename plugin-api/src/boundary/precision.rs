//! Keeps two numbers or times that differ from printing alike in one reason.
//!
//! A rule shows its values one at a time, so no single call can know how many digits are enough. What each call shows
//! is therefore noted, and if two values came out alike, the rule is asked again with more digits. The host does this
//! for times, which it shows for every plugin. A plugin does it for its own numbers.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::exceeds;

/// Beyond this many, a digit shows only the error of adding up floats.
const MOST_EXTRA_DIGITS: u32 = 10;

thread_local! {
    /// It is set while this thread puts a reason into words.
    static ATTEMPT: RefCell<Option<Attempt>> = const { RefCell::new(None) };
}

/// One wording of a reason.
#[derive(Default)]
struct Attempt {
    extra_digits: u32,
    /// The first value that was shown as each text.
    shown: HashMap<String, f64>,
    is_ambiguous: bool,
}

/// How many more digits than usual a value must be shown with.
pub fn extra_digits() -> u32 {
    ATTEMPT.with_borrow(|attempt| attempt.as_ref().map_or(0, |attempt| attempt.extra_digits))
}

/// Notes how a value is shown, if a reason is being put into words.
pub fn note(value: f64, shown_as: &impl ToString) {
    ATTEMPT.with_borrow_mut(|attempt| {
        let Some(attempt) = attempt else { return };
        let text = shown_as.to_string();
        // An amount that prints as 0 misleads even with nothing beside it, as in "over by 0".
        let earlier = if text == "0" { 0.0 } else { *attempt.shown.entry(text).or_insert(value) };
        attempt.is_ambiguous |= exceeds(value, earlier) || exceeds(earlier, value);
    });
}

/// The value with so many decimals at most.
pub fn with_decimals(value: f64, decimals: u32) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    let scaled = value * scale;
    if scaled.is_finite() { scaled.round() / scale } else { value }
}

/// The verdict that `explain` gives, and its reason with the fewest digits that tell its values apart.
pub fn unambiguous<V: PartialEq>(explain: impl Fn() -> (V, String)) -> (V, String) {
    // A linked plugin shares this thread-local with the host, whose attempt then covers both.
    if ATTEMPT.with_borrow(Option::is_some) {
        return explain();
    }
    let (usual, is_ambiguous) = attempt(0, &explain);
    if !is_ambiguous {
        return usual;
    }
    let mut finer = (1..=MOST_EXTRA_DIGITS).map(|extra_digits| attempt(extra_digits, &explain));
    match finer.find(|(_, is_ambiguous)| !is_ambiguous) {
        // A rule that also computes with rounded numbers may change its mind, and its first answer is the one that
        // counts.
        Some((answer, _)) if answer.0 == usual.0 => answer,
        _ => usual,
    }
}

/// The answer, and whether two values that differ were shown alike in it.
fn attempt<T>(extra_digits: u32, explain: impl Fn() -> T) -> (T, bool) {
    /// Ends the attempt even if the rule panics.
    struct Ending;
    impl Drop for Ending {
        fn drop(&mut self) {
            ATTEMPT.set(None);
        }
    }
    ATTEMPT.set(Some(Attempt { extra_digits, ..Attempt::default() }));
    let _ending = Ending;
    let answer = explain();
    (answer, ATTEMPT.take().is_some_and(|attempt| attempt.is_ambiguous))
}
