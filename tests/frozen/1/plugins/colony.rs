//! Gives each job a route of its own.

mod common;

use myrmex_abi::*;

const ABOUT: &str = r#"{"name": "frozen", "version": "1.0.0", "roles": ["colony"]}"#;

static TABLE: ColonyTable = ColonyTable { run };

unsafe extern "C" fn run(this: Opaque, arena: &Arena, _: Sink) -> bool {
    let (bench, vehicle) = ((arena.open_bench)(arena.host), arena.kinds.get()[0].vehicle);
    let mut routes = Vec::new();
    for job in common::problem(this).jobs.get() {
        let pieces = Vec::from_iter(job.stops.get().iter().map(|stop| Piece { slot: Slot::NONE, from: stop.0, to: 0 }));
        let slot = (arena.build)(bench, vehicle, Slice::new(&pieces));
        if (arena.inspect)(bench, slot).status == Status::ALLOWED {
            routes.push(PlanRoute { vehicle, stops: job.stops });
        }
    }
    (arena.close_bench)(bench);
    (arena.submit)(arena.host, Slice::new(&routes), &mut Rank::default())
}
