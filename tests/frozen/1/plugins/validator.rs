//! At most three stops a route.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": ["validator"], "unknown": 1}"#;

static TABLE: ValidatorTable = ValidatorTable { slow: 0, judge, explain };

unsafe extern "C" fn judge(_: Opaque, route: &Route) -> Verdict {
    if route.path.get().len() <= 5 {
        Verdict::ALLOWED
    } else {
        Verdict::REFUSED
    }
}

unsafe extern "C" fn explain(this: Opaque, route: &Route, reason: Sink) -> Verdict {
    reason.write("has over three stops");
    judge(this, route)
}
