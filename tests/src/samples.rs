//! Small problems whose answers can be worked out by hand.

use std::fmt::Write;

use crate::Scratch;

/// Two stops east of the depot and two north. The best plan serves each pair on a route, and costs 100.
pub const CROSS: &str = "\
NAME : cross
TYPE : CVRP
DIMENSION : 5
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 20 0
4 0 10
5 0 30
DEMAND_SECTION
1 0
2 4
3 5
4 3
5 6
DEPOT_SECTION
1
-1
EOF
";

/// [`CROSS`] with time windows, in Solomon's layout.
pub const SOLOMON: &str = "\
cross

VEHICLE
NUMBER CAPACITY
3 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 200 0
1 10 0 4 0 50 5
2 20 0 5 0 60 5
3 0 10 3 40 90 5
4 0 30 6 0 35 5
";

/// One pair, in Li and Lim's layout: node 2 is the pickup.
pub const PAIR: &str = "2 10 1\n0 0 0 0 0 200 0 0 0\n1 10 0 -4 0 100 5 2 0\n2 20 0 4 0 100 5 0 1\n";

/// [`CROSS`] with more keys or sections.
pub fn cross_with(parts: &str) -> String {
    CROSS.replace("DEPOT_SECTION", &format!("{parts}\nDEPOT_SECTION"))
}

/// A folder with [`CROSS`] as `in.vrp`.
pub fn with_cross() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in.vrp", CROSS);
    scratch
}

/// The ids of each route's stops in a JSON plan.
pub fn routes(plan: &serde_json::Value) -> Vec<Vec<&str>> {
    let routes = plan["routes"].as_array().unwrap().iter();
    routes
        .map(|route| route["stops"].as_array().unwrap().iter().map(|it| it["id"].as_str().unwrap()).collect())
        .collect()
}

/// The part of a TSPLIB file that places its nodes in the plane.
pub fn coordinates(points: &[(f64, f64)]) -> String {
    let mut text = format!("DIMENSION: {}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n", points.len());
    (1..).zip(points).for_each(|(node, (x, y))| writeln!(text, "{node} {x} {y}").unwrap());
    text
}

/// A VRPLIB file whose first point is the depot. `demand` is asked with the number of each other node, from 2.
pub fn deliveries(points: &[(f64, f64)], headers: &str, demand: impl Fn(usize) -> usize) -> String {
    let mut text = format!("TYPE: CVRP\n{headers}\n{}DEMAND_SECTION\n1 0\n", coordinates(points));
    (2..=points.len()).for_each(|node| writeln!(text, "{node} {}", demand(node)).unwrap());
    text + "DEPOT_SECTION\n1\n-1\n"
}
