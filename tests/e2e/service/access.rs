//! Who may call the service, what a request may touch, and what the log tells.

use myrmex_tests::{Ran, Scratch, plugin};
use serde_json::json;

use super::client::{Server, eventually};
use super::{BAKERY, errand};

#[test]
fn a_request_names_no_file_folder_program_or_url() {
    let scratch = Scratch::new();
    let vans = scratch.write("vans.csv", "id\nvan\n");
    scratch.copy(&plugin("external"), "plugins");
    let server = Server::start_in(scratch, "--plugin-dir plugins");
    let (own_url, unsent) = (format!("http://{}", server.address), "not among the files that were sent");
    let settings = [
        ("vehicles", json!("vans.csv"), unsent),
        ("vehicles", json!(vans), unsent),
        ("matrix", json!("-"), unsent),
        ("initial", json!("./vans.csv"), unsent),
        ("matrices.toll", json!("vans.csv"), unsent),
        ("plugin_dirs", json!(["plugins"]), "may not name a folder"),
        ("tiles.url", json!(format!("{own_url}/{{z}}/{{x}}/{{y}}")), "may not name a URL"),
        ("router", json!(format!("osrm={own_url}")), "may not name"),
        ("profiles.bike.router", json!(format!("osrm={own_url}")), "may not name"),
        ("plugins.external.command", json!(["touch", "ran"]), "may not use or change this plugin"),
        ("plugins.\"external\".enabled", json!(true), "may not use or change this plugin"),
        ("colony", json!("external"), "no colony"),
    ];
    for (key, value, cause) in settings {
        let config = format!("{key} = {value}");
        server.post("/v1/solves", &json!({"problem": BAKERY, "settings": {key: value}})).is(400).says(cause);
        server
            .post("/v1/checks", &json!({"problem": BAKERY, "plan": {"routes": []}, "config": config}))
            .is(400)
            .says(cause);
    }
    server.send("POST /v1/solves?vehicles=vans.csv", &[], BAKERY).is(400).says(unsent);
    server.post("/v1/solves", &json!({"problem": BAKERY, "vehicles": vans})).is(400).says("expected a header row");
    assert!(!server.scratch.path("ran").exists());
}

#[test]
fn the_operator_s_files_stay_in_force_and_a_plugin_that_is_off_stays_off() {
    let scratch = Scratch::new();
    scratch.write("vans.csv", "id\nhouse van\n");
    let server = Server::start_in(scratch, "--set vehicles=vans.csv --set plugins.balance.enabled=false");
    let plan = server.plan_of(server.send("POST /v1/solves?iterations=1", &[], BAKERY));
    assert_eq!(plan["routes"][0]["vehicle"], "house van");
    server.send("POST /v1/solves?plugins.balance.enabled=true", &[], BAKERY).is(400).says("may not use");
    server.post("/", &errand(1, 1)).is(200);
}

#[test]
fn a_token_is_needed_everywhere_but_for_health() {
    let scratch = Scratch::new();
    scratch.write("token", "s3cret\r\n");
    let server = Server::start_in(scratch, "--token-file token");
    let with = |headers: &[&str]| server.send("POST /optimization", headers, errand(1, 1).to_string());
    for header in ["Authorization: s3cret", "Authorization: Bearer s3cret", "Authorization: bearer  s3cret"] {
        with(&[header]).is(200);
    }
    for headers in [&[][..], &["Authorization: s3cre"], &["Authorization: Bearer "], &["Authorization: Basic s3cret"]] {
        assert_eq!(with(headers).is(401).header("www-authenticate"), Some("Bearer"));
    }
    server.get("/v1/solves/any").is(401);
    server.get("/health").is(200);
}

#[test]
fn a_bad_start_is_refused_before_anything_listens() {
    let scratch = Scratch::new();
    let serve = |flags: &str| Ran::of(scratch.command(&format!("serve --port 0 {flags}")).env_remove("MYRMEX_TOKEN"));
    serve("--host 0.0.0.0").exits(2).says("MYRMEX_TOKEN").says("--no-token");
    serve("--plugin capcity").exits(2).says("did you mean `capacity`");
    serve("--set time=10 --max-time 5").exits(2).says("the limit is 5 s");
    serve("--allow-origin planner.example").exits(2).says("a scheme and a host");
    Ran::of(scratch.command("serve --port 0").env("MYRMEX_TOKEN", " ")).exits(2).says("expected a token");
    let taken = Server::start("");
    let port = taken.address.rsplit(':').next().unwrap();
    scratch.run(&format!("serve --port {port}")).exits(1).says("cannot listen on 127.0.0.1");
}

#[test]
fn foreign_hosts_and_origins_are_refused_unless_allowed() {
    let server = Server::start("--allow-origin https://planner.example/ --allow-host routes.example");
    let with = |header: &str| server.send("POST /", &[header], errand(1, 1).to_string());
    for host in ["localhost:3000", "LOCALHOST", "[::1]:3000", "routes.example"] {
        with(&format!("Host: {host}")).is(200);
    }
    for host in ["other.example", "localhost.other.example", "127.0.0.1.other.example:3000", "a@localhost"] {
        with(&format!("Host: {host}")).is(403);
    }
    for origin in ["https://other.example", "null", "http://127.0.0.1:1", "https://planner.example.other.example"] {
        assert_eq!(with(&format!("Origin: {origin}")).is(403).header("access-control-allow-origin"), None);
    }
    with(&format!("Origin: http://{}", server.address)).is(200);
    let allowed = "Origin: https://planner.example";
    assert_eq!(with(allowed).is(200).header("access-control-allow-origin"), Some("https://planner.example"));
    let preflight = server.send("OPTIONS /v1/solves", &[allowed], "").is(204);
    assert!(preflight.header("access-control-allow-headers").unwrap().contains("Authorization"));
}

#[test]
fn the_log_has_a_line_a_request_and_nothing_that_a_client_chose() {
    let server = Server::start("");
    let solve = server.begin(&json!({"problem": BAKERY, "settings": {"iterations": 1}}));
    server.get(&format!("{solve}/plan?wait=true")).is(200);
    server.send("POST /v1/solves?bakery=1", &[], BAKERY).is(400);
    server.send("bakery /bakery", &[], "").is(404);
    let log = eventually(|| Some(server.scratch.read("log")).filter(|log| log.contains(" 404 ")));
    let lines = log.lines().filter(|line| line.ends_with(" ms"));
    let requests = Vec::from_iter(lines.map(|line| Vec::from_iter(line.split(' ').skip(2).take(3)).join(" ")));
    assert_eq!(requests, ["POST /v1/solves 202", "GET /v1/solves/{id}/plan 200", "POST /v1/solves 400", "- - 404"]);
    assert!(!log.contains("bakery"), "{log}");
}
