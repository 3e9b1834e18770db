//! Makes far stops look near, and orders stops by their index.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": []}"#;

static TABLE: HintsTable = HintsTable { order, remoteness, tie };

unsafe extern "C" fn order(_: Opaque, index: u32, keys: SliceMut<f64>) -> bool {
    keys.get().iter_mut().zip(0..).for_each(|(key, stop)| *key = stop.into());
    index == 0
}

unsafe extern "C" fn remoteness(_: Opaque, _: StopId, _: Slice<StopId>, legs: Slice<Leg>, sums: SliceMut<f64>) {
    sums.get().iter_mut().zip(legs.get()).for_each(|(sum, leg)| *sum += 1e6 / (1.0 + leg.duration));
}

extern "C" fn tie(_: Opaque, _: u32) -> Slice<StopId> {
    Slice::new(&[])
}
