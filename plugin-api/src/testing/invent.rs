//! Making up attributes for a plugin about which nothing is known but what it asks for.

use std::collections::BTreeMap;
use std::rc::Rc;

use myrmex_abi::Scope;

use super::rng::Rng;
use super::stand_in::{Entry, Session, View};
use super::{Cell, Sample};

/// The shapes to try in turn: an amount, an interval, 0 or 1, and a word. After these it is left out.
const SHAPES: usize = 4;

/// The sample with the attributes that the plugin reads. Each one that it rejects gets its next shape.
pub(super) fn attributes(sample: &Sample, plugin: &Entry, others: &[Entry], seed: u64) -> Sample {
    let mut shapes = BTreeMap::<(u32, String), usize>::new();
    loop {
        let mut rng = Rng(seed);
        let mut filled = sample.clone();
        for ((scope, name), &shape) in shapes.iter().filter(|&(_, &shape)| shape < SHAPES) {
            let of_vehicles = Scope(*scope) == Scope::VEHICLE;
            let cells = std::iter::repeat_with(|| cell(shape, of_vehicles, &mut rng));
            filled = if of_vehicles { filled.vehicles(name, cells) } else { filled.stops(name, cells) };
        }
        let session = Session::start(Rc::new(View::of(&filled)), plugin, others, &[]);
        let before = shapes.clone();
        for key in session.reads() {
            if Scope(key.0) != Scope::PROBLEM && !sample.attributes.contains_key(&key) {
                shapes.entry(key).or_default();
            }
        }
        if let Some(message) = session.rejection().filter(|_| shapes == before) {
            let mut left: Vec<_> = shapes.iter_mut().filter(|(_, shape)| **shape < SHAPES).collect();
            let named = left.iter().position(|((_, name), _)| message.contains(&format!("`{name}`")));
            match named {
                Some(index) => *left[index].1 += 1,
                None => left.into_iter().for_each(|(_, shape)| *shape += 1),
            }
        }
        if shapes == before {
            return filled;
        }
    }
}

/// A vehicle's number is mostly a limit, so it is several times a stop's.
fn cell(shape: usize, of_vehicle: bool, rng: &mut Rng) -> Cell {
    match (shape, of_vehicle) {
        (0, false) => rng.between(0, 9).into(),
        (0, true) => [rng.between(15, 40), rng.between(100, 200)][rng.roll(2)].into(),
        (1, false) => {
            let open = rng.between(0, 150);
            [open, open + rng.between(30, 150)].into()
        }
        (1, true) => [0.0, rng.between(200, 400)].into(),
        (2, _) => rng.between(0, 1).into(),
        _ => ["a", "b", "c"][rng.roll(3)].into(),
    }
}
