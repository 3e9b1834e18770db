//! The answers that a function has given.

use std::sync::Mutex;

use foldhash::HashMap;

use super::locked;

/// The memory is emptied when its keys hold more numbers than this, which bounds its size.
const MOST_NUMBERS: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Memory<T>(Mutex<Answers<T>>);

#[derive(Default)]
struct Answers<T> {
    by_key: HashMap<Box<[u32]>, T>,
    numbers: usize,
}

impl<T: Copy> Memory<T> {
    /// The lock is not held while `ask` runs, since that waits for the GIL.
    pub fn get_or_ask(&self, key: &[u32], ask: impl FnOnce() -> Option<T>) -> Option<T> {
        if let Some(&answer) = locked(&self.0).by_key.get(key) {
            return Some(answer);
        }
        let answer = ask()?;
        let mut answers = locked(&self.0);
        // An entry takes about as much room again as sixteen numbers.
        answers.numbers += key.len() + 16;
        if answers.numbers > MOST_NUMBERS {
            answers.by_key.clear();
            answers.numbers = 0;
        }
        answers.by_key.insert(key.into(), answer);
        Some(answer)
    }
}
