//! The routes that vroom-express has.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use super::client::Server;
use super::{errand, text_of};

#[test]
fn all_paths_answer_as_vroom_does_and_health_is_empty() {
    let server = Server::start("");
    assert_eq!(server.get("/health").is(200).body, "");
    for path in ["/", "/optimization", "/vroom/v0"] {
        let mut request = errand(7, 30);
        request["options"] = json!({"t": 64, "x": 1, "l": 5, "g": false});
        request["customer"] = "unknown keys are passed over".into();
        let reply = server.post(path, &request).is(200).json();
        assert_eq!((&reply["code"], &reply["summary"]["cost"]), (&json!(0), &json!(60)));
        assert_eq!(reply["routes"][0]["steps"][1]["id"], 7);
    }
    assert_eq!(server.send("POST /", &[], text_of("request.json")).is(200).json()["code"], 0);
}

#[test]
fn a_request_may_have_a_byte_order_mark_or_be_in_utf_16() {
    let (server, marked) = (Server::start(""), format!("\u{feff}{}", errand(1, 4)));
    for body in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        assert_eq!(server.send("POST /", &[], &body).is(200).json()["summary"]["cost"], 8);
        assert_eq!(server.plan_of(server.send("POST /v1/solves?iterations=1", &[], &body))["cost"], 8.0);
    }
}

#[test]
fn the_option_c_is_plan_mode() {
    let mut request = errand(7, 30);
    request["jobs"][0]["time_windows"] = json!([[0, 10]]);
    request["vehicles"][0]["steps"] = json!([{"type": "start"}, {"type": "job", "id": 7}, {"type": "end"}]);
    request["options"] = json!({"c": true});
    let reply = Server::start("").post("/", &request).is(200).json();
    assert_eq!(reply["summary"]["violations"], json!([{"cause": "delay", "duration": 20}]));
}

#[test]
fn a_limit_that_is_used_up_still_gives_a_first_plan() {
    let mut request: serde_json::Value = serde_json::from_str(&text_of("request.json")).unwrap();
    let server = Server::start("");
    let unhurried = server.post("/", &request).is(200).json();
    request["options"] = json!({"l": 0});
    let hurried = server.post("/", &request).is(200).json();
    let [most, left_out] = [&unhurried, &hurried].map(|reply| reply["unassigned"].as_array().unwrap().len());
    assert!(left_out <= most + 2 && hurried["summary"]["routes"] != 0, "{hurried}");
}

#[test]
fn a_compressed_body_is_unpacked_within_the_limit() {
    let server = Server::start("--max-body 0.01");
    let packed = |text: String| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap()
    };
    let gzip = &["Content-Encoding: gzip"];
    assert_eq!(server.send("POST /", gzip, packed(errand(1, 4).to_string())).is(200).json()["summary"]["cost"], 8);
    server.send("POST /", gzip, packed(" ".repeat(100_000))).is(413);
    server.send("POST /v1/solves", gzip, "plain").is(400).says("cannot unpack");
    server.send("POST /", &["Content-Encoding: br"], "").is(415);
}

#[test]
fn an_estimate_is_said_in_a_header() {
    let request = json!({
        "vehicles": [{"id": 1, "start": [9.52, 47.14]}],
        "jobs": [{"id": 2, "location": [9.51, 47.16]}],
        "options": {"g": true},
    });
    let reply = Server::start("").post("/", &request).is(200);
    assert!(reply.header("myrmex-note").is_some() && reply.json()["routes"][0]["geometry"].is_string(), "{reply:?}");
}

#[test]
fn bad_input_is_400_with_code_2() {
    let (server, mut astray) = (Server::start(""), errand(1, 1));
    astray["jobs"][0]["location_index"] = 9.into();
    for body in ["", "{", "[]", "null", "id,x,y\na,1,2\n", r#"{"vehicles": [{"id": 1}]}"#, &astray.to_string()] {
        assert_eq!(server.send("POST /", &[], body).is(400).json()["code"], 2, "{body}");
    }
    server.get("/nowhere").is(404).says("openapi.json");
    server.get("/optimization").is(405);
}

#[test]
fn past_a_limit_is_413_with_code_4() {
    let server = Server::start("--max-stops 1 --max-vehicles 1 --max-body 0.01");
    server.post("/", &errand(1, 1)).is(200);
    for (key, what) in [("jobs", "too many stops"), ("vehicles", "too many vehicles")] {
        let mut request = errand(1, 1);
        let mut another = request[key][0].clone();
        another["id"] = 2.into();
        request[key].as_array_mut().unwrap().push(another);
        assert_eq!(server.post("/", &request).is(413).says(what).json()["code"], 4);
    }
    // The first client is still sending when the reply comes, and the second never sends what it announced.
    server.send("POST /", &[], vec![b' '; 20_000_000]).is(413).says("10000 bytes");
    server.send("POST /", &["Content-Length: 99999999999"], "").is(413);
}
