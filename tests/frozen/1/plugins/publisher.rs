//! Publishes each stop's `rank` in its route, and a pause after the first.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": [], "publishes": ["rank"]}"#;

static TABLE: PublisherTable = PublisherTable { names, publish, events };

extern "C" fn names(_: Opaque) -> Slice<Text> {
    const NAMES: &[Text] = &[Text::new("rank")];
    Slice::new(NAMES)
}

unsafe extern "C" fn publish(_: Opaque, _: &Route, values: SliceMut<f64>) {
    values.get().iter_mut().zip(0..).for_each(|(value, rank)| *value = rank.into());
}

unsafe extern "C" fn events(_: Opaque, _: &Route, sink: EventSink) {
    (sink.push)(sink.target, &Event { name: Text::new("pause"), index: 0, after: 1, start: 2.0, end: 3.0 })
}
