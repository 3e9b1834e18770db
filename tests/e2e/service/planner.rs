//! What the planner's page needs of the service. `tests/page` opens the page itself in a browser.

use myrmex_tests::Scratch;
use myrmex_tests::roads::StandIn;
use serde_json::json;

use super::client::Server;
use super::{BAKERY, text_of};

#[test]
fn the_page_and_its_files_need_no_token_and_nothing_else_is_opened_with_them() {
    let scratch = Scratch::new();
    scratch.write("token", "s3cret");
    let server = Server::start_in(scratch, "--token-file token");
    let page = server.get("/").is(200).says("id=\"map\"");
    assert!(page.header("content-security-policy").unwrap().contains("script-src 'self';"));
    server.get("/page/service/planner/example/stops.csv").is(200).says(&text_of("day/stops.csv"));
    server.get("/page/service/planner/mod.rs").is(404);
    server.post("/", &json!({})).is(401);
    server.get("/v1/formats").is(401);
    server.send("GET /", &["Origin: https://other.example"], "").is(403);
}

#[test]
fn cells_are_listed_whatever_the_headings_and_mistakes_are_located() {
    let server = Server::start("");
    let sheets = server.post("/v1/sheets", &json!({"problem": "Foo;Bar\n\n1,5;b\n"})).is(200).json();
    let rows = json!([{"row": 1, "cells": ["Foo", "Bar"]}, {"row": 3, "cells": ["1,5", "b"]}]);
    assert_eq!(sheets, json!([{"name": "problem", "rows": rows}]));

    let mistaken = json!({"problem": format!("{BAKERY}mill,far,1\n")});
    let location = json!({"source": "problem", "row": 4, "column": "x"});
    assert_eq!(server.post("/v1/readings", &mistaken).is(200).json()["location"], location);
    assert_eq!(server.post("/v1/solves", &mistaken).is(400).json()["location"], location);

    let summed = json!({"problem": "id,x,y,demand\ndepot,0,0,\na,1,1,2\nb,2,2,3\nTotal,,,5\n"});
    assert_eq!(server.post("/v1/readings", &summed).is(200).json()["warning_locations"][0]["row"], 5);
}

#[test]
fn checks_of_the_same_places_ask_the_road_server_once() {
    let router = StandIn::start(1.0);
    let server = Server::start(&format!("--router osrm={}", router.url()));
    let cost = |latitude: f64, order: [&str; 2]| {
        let problem = format!("id,lat,lon\ndepot,47.14,9.52\na,{latitude},9.51\nb,47.15,9.55\n");
        let plan = json!({"routes": [{"vehicle": "van", "stops": order.map(|id| json!({"id": id}))}]});
        let request = json!({"problem": problem, "vehicles": "id,count\nvan,1\n", "plan": plan});
        server.post("/v1/checks", &request).is(200).json()["cost"].as_f64().unwrap()
    };
    let first = cost(47.16, ["a", "b"]);
    assert!((cost(47.16, ["b", "a"]) - first).abs() < 1e-9);
    assert_eq!(router.requests(), 1);
    assert!(cost(47.2, ["a", "b"]) > first);
    assert_eq!(router.requests(), 2);
}
