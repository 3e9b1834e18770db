//! Draws ants to the farthest stops.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": ["factor"]}"#;

static TABLE: FactorTable = FactorTable { exponent, weigh };

extern "C" fn exponent(_: Opaque) -> f64 {
    20.0
}

unsafe extern "C" fn weigh(this: Opaque, choice: &Choice, factors: SliceMut<f64>) {
    let (problem, path) = (common::problem(this), choice.route.path.get());
    for (factor, &next) in factors.get().iter_mut().zip(choice.candidates.get()) {
        *factor = 1.0 + (problem.leg)(problem.host, choice.route.vehicle, path[path.len() - 2], next).distance;
    }
}
