//! The forms in which `/v1` takes a problem, and what it says of tables and plans.

use myrmex_tests::{Scratch, data};
use serde_json::json;

use super::client::Server;
use super::{BAKERY, errand, text_of};

#[test]
fn a_table_may_be_text_objects_lists_or_the_whole_body() {
    let server = Server::start("--set iterations=10");
    let objects = json!([{"id": "depot", "x": 0, "y": 0}, {"y": 4.0, "id": 7.0, "x": 3, "skills": ["a", "b"]}]);
    let lists = json!([["id", "x", "y", "name"], ["depot", 0, 0, null], [7, 3, 4, "Smith, \"Joe\""]]);
    for problem in [json!("id;x;y\ndepot;0;0\n7;3;4\n"), objects, lists] {
        let plan = server.plan_of(server.post("/v1/solves", &json!({"problem": problem, "vehicles": null})));
        assert_eq!((&plan["cost"], &plan["routes"][0]["stops"][0]["id"]), (&json!(10.0), &json!("7")));
    }
    assert_eq!(server.plan_of(server.send("POST /v1/solves?travel.detour=2", &[], BAKERY))["cost"], 20.0);
    for request in [errand(1, 30), json!({"problem": errand(1, 30)})] {
        assert_eq!(server.plan_of(server.post("/v1/solves", &request))["cost"], 60.0);
    }
}

#[test]
fn uploaded_files_give_the_command_line_s_cost() {
    let server = Server::start("");
    let cost = server.scratch.run("solve data/day/day.xlsx --iterations 300 --threads 1 -o a.json").exits(0).cost();
    let [book, stops, vans] = ["day.xlsx", "stops.csv", "vehicles.csv"].map(|it| std::fs::read(data("day").join(it)));
    let (book, stops, vans) = (book.unwrap(), stops.unwrap(), vans.unwrap());
    let config = b"iterations = 300\nvehicles = 'vans.csv'\n";
    let forms: [&[(&str, &str, &[u8])]; 3] = [
        &[("problem", "day.xlsx", &book), ("iterations", "", b"300")],
        &[("problem", "a.csv", &stops), ("vehicles", "b.csv", &vans), ("settings", "", br#"{"iterations": 300}"#)],
        &[("problem", "a.csv", &stops), ("config", "day.toml", config), ("files", "vans.csv", &vans)],
    ];
    for form in forms {
        let found = server.plan_of(server.upload("/v1/solves", form))["cost"].as_f64().unwrap();
        assert!((found - cost).abs() < 1e-5, "{found} against {cost}");
    }
}

#[test]
fn a_mistake_is_named_before_the_solve_is_accepted() {
    let server = Server::start("");
    let mistakes = [
        (json!({}), "no `problem`"),
        (json!({"problem": BAKERY, "vehicle": "id\nvan\n"}), "unknown part `vehicle`"),
        (json!({"problem": 3}), "expected a file's content"),
        (json!({"problem": [["id", "x", "y"], {"id": 1}]}), "problem[1]"),
        (json!({"problem": "id,x,y\ndepot,0,0\nbakery,3,four\n"}), "problem, row 3, column `y`"),
        (json!({"problem": BAKERY, "settings": {"tme": 1}}), "settings: tme: unknown key; did you mean `time`"),
        (json!({"problem": BAKERY, "settings": {"plugins": {"capcity": {}}}}), "did you mean `capacity`"),
        (json!({"problem": BAKERY, "settings": {"focused.alpah": 1}}), "did you mean `alpha`"),
        (json!({"problem": BAKERY, "settings": {"colony": "acs", "acs": {"ants": 0}}}), "`acs.ants`"),
        (json!({"problem": BAKERY, "plan": {}}), "/v1/checks"),
    ];
    for (request, cause) in mistakes {
        server.post("/v1/solves", &request).is(400).says(cause);
    }
    server.send("POST /v1/solves", &["Content-Type: multipart/form-data; boundary=x"], "--x\r\nhalf").is(400);
    server.upload("/v1/solves", &[("stops", "stops.csv", BAKERY.as_bytes())]).is(400).says("`problem`");
}

#[test]
fn a_check_applies_the_server_s_rules_and_the_request_s() {
    let scratch = Scratch::new();
    scratch.write("server.toml", "[plugins.route-length]\nmax = 9\n");
    let server = Server::start_in(scratch, "--config server.toml");
    let plan = json!({"version": 1, "routes": [{"vehicle": "van", "stops": [{"id": "bakery"}]}]});
    let rules = json!({"plugins": {"rules": {"rule": [{"name": "a \"toll\"", "cost": "5"}]}}});
    let request = json!({"problem": BAKERY, "vehicles": [{"id": "van"}], "plan": plan, "settings": rules});
    let verdict = server.post("/v1/checks", &request).is(200).says("route-length").json();
    assert_eq!((&verdict["complete_and_allowed"], &verdict["plan"]["cost"]), (&json!(false), &json!(15.0)));
    server.post("/v1/checks?format=svg", &request).is(200).says("<svg");
    server.post("/v1/checks", &json!({"problem": BAKERY})).is(400).says("no `plan`");
}

#[test]
fn a_reading_says_what_each_column_is_even_beside_a_bad_row() {
    let server = Server::start("");
    let stops = "Monday\nCode;Latitude;Lng;Service (h);Fridges;Colour\ndepot;51;3;;;\na;51,1;3;0,5;2;red\n";
    let rules = json!({"plugins.rules.rule": [{"name": "few", "require": "sum(fridges) <= 2"}]});
    let request = json!({"problem": stops, "vehicles": text_of("day/vehicles.csv"), "settings": rules});
    let reading = server.post("/v1/readings", &request).is(200).json();
    let columns = reading["stops"]["columns"].as_array().unwrap();
    let read_as = Vec::from_iter(columns.iter().map(|it| (it["read_as"].as_str().unwrap(), it["used"] == true)));
    let used = ["id", "lat", "lon", "service", "fridges"].map(|name| (name, true));
    assert_eq!(read_as, [&used[..], &[("colour", false)]].concat(), "{reading}");
    assert_eq!((&columns[3]["unit"], &columns[3]["examples"]), (&json!("h"), &json!(["0,5"])));
    assert_eq!((&reading["stops"]["header_row"], &reading["vehicles"]["rows"]), (&json!(2), &json!(3)));

    let reading = server.post("/v1/readings", &json!({"problem": stops.replace("51,1", "north")})).is(200).json();
    assert!(reading["error"].as_str().unwrap().contains("row 4, column `Latitude`"), "{reading}");
    assert_eq!(reading["stops"]["columns"][1]["read_as"], "lat");
    server.post("/v1/readings", &json!({"problem": text_of("deliveries.vrp")})).is(400).says("expected a table");
}

#[test]
fn a_request_may_name_its_columns_and_its_depot() {
    let server = Server::start("--set iterations=10");
    let settings = json!({"depot": [-3, -4], "columns": {"stops": {"x": "Ost", "ignore": ["dwell"]}}});
    let request = json!({"problem": "order_no,Ost,y,dwell\nA1,3,4,5\n", "settings": settings});
    assert_eq!(server.plan_of(server.post("/v1/solves", &request))["cost"], 20.0);
    let stops = &server.post("/v1/readings", &request).is(200).json()["stops"];
    let columns = stops["columns"].as_array().unwrap().iter();
    let read_as = Vec::from_iter(columns.map(|it| (it["read_as"].as_str().unwrap(), it["guess"] == true)));
    assert_eq!(read_as, [("id", true), ("x", false), ("y", false), ("dwell", false)]);
    assert!(stops["known_columns"].as_array().unwrap().contains(&json!("is_depot")));
}
