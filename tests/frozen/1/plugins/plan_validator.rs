//! Each route of the plan costs 1,000.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": ["validator"]}"#;

static TABLE: PlanValidatorTable = PlanValidatorTable { open, close, add, remove, judge, explain };

extern "C" fn open(_: Opaque) -> Opaque {
    Box::into_raw(Box::new(0.0_f64)).cast()
}

unsafe extern "C" fn close(tally: Opaque) {
    drop(Box::from_raw(tally.cast::<f64>()))
}

unsafe extern "C" fn add(tally: Opaque, _: Slot, _: &Route) {
    *tally.cast::<f64>() += 1000.0
}

unsafe extern "C" fn remove(tally: Opaque, _: Slot) {
    *tally.cast::<f64>() -= 1000.0
}

unsafe extern "C" fn judge(tally: Opaque) -> Verdict {
    Verdict { cost: *tally.cast::<f64>(), ..Verdict::ALLOWED }
}

unsafe extern "C" fn explain(tally: Opaque, _: Sink) -> Verdict {
    judge(tally)
}
