//! A route costs its length once more. The bound is exact, and ends the run if a detour is not what it claims to be.

mod common;

use std::sync::Once;

use common::*;
use myrmex_abi::*;

const PLUGIN: Plugin = Plugin { table, ..Plugin::PLAIN };

fn table(name: &str, this: Opaque) -> Extension {
    match name {
        ValidatorTable::NAME => Extension::new(&ValidatorTable { slow: 0, judge, explain }, this),
        CostBoundTable::NAME => Extension::new(&CostBoundTable { least_costs }, this),
        _ => Extension::NONE,
    }
}

static WAS_ASKED: Once = Once::new();

unsafe extern "C" fn judge(_: Opaque, route: &Route) -> Verdict {
    Verdict { cost: route.distances.get().iter().sum(), ..Verdict::ALLOWED }
}

unsafe extern "C" fn explain(this: Opaque, route: &Route, _: Sink) -> Verdict {
    judge(this, route)
}

unsafe extern "C" fn least_costs(this: Opaque, detours: &Detours, costs: SliceMut<f64>) {
    WAS_ASKED.call_once(|| eprintln!("the bound was asked"));
    let (problem, route, alone) = (problem(this), &detours.route, detours.alone.path.get());
    let new_stops = &alone[1..alone.len() - 1];
    let each = detours.places.get().chunks(new_stops.len()).zip(detours.added.get());
    for ((places, added), cost) in each.zip(costs.get()) {
        *cost = judge(this, route).cost + added.distance;

        let mut path = route.path.get().to_vec();
        places.iter().zip(new_stops).rev().for_each(|(&place, &stop)| path.insert(place as usize + 1, stop));
        let legs = path.windows(2).map(|pair| (problem.leg)(problem.host, route.vehicle, pair[0], pair[1]).distance);
        if (legs.sum::<f64>() - *cost).abs() > 1e-6 {
            (host(this).fail)(host(this).this, Text::new("a detour adds another length than its places give"));
        }
    }
}
