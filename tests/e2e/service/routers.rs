//! The service beside a road server that is slow or gone.

use std::net::{TcpListener, TcpStream};

use serde_json::{Value, json};

use super::client::{Reply, Server};
use super::errand;

const ON_EARTH: &str = "id,lat,lon\ndepot,47.14,9.52\nbakery,47.16,9.51\n";

/// A service with one thread, whose road server takes connections and never answers.
fn beside_a_silent_router() -> (Server, TcpListener) {
    let router = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = router.local_addr().unwrap();
    (Server::start(&format!("--threads 1 --router osrm=http://{address} --set roads.timeout=3000")), router)
}

/// It has its own matrices, so the road server is asked only for its geometry.
fn wanting_geometry() -> Value {
    let legs = json!([[0, 60], [60, 0]]);
    json!({
        "vehicles": [{"id": 1, "start_index": 0, "start": [9.52, 47.14]}],
        "jobs": [{"id": 1, "location_index": 1, "location": [9.51, 47.16]}],
        "matrices": {"car": {"durations": legs, "distances": legs}},
        "options": {"g": true},
    })
}

/// Sends a request, and gives its connection and that of the road server once the latter has been asked.
fn until_routing(server: &Server, router: &TcpListener, path: &str, request: &Value) -> [TcpStream; 2] {
    [server.open(&format!("POST {path}"), &[], request.to_string()), router.accept().unwrap().0]
}

#[test]
fn a_hang_up_ends_the_wait_for_shapes() {
    let (server, router) = beside_a_silent_router();
    let [client, _asked] = until_routing(&server, &router, "/", &wanting_geometry());
    drop(client);
    server.post("/", &errand(1, 1)).is(200);
}

#[test]
fn a_check_that_waits_for_roads_holds_up_nothing_else() {
    let (server, router) = beside_a_silent_router();
    let _waiting = until_routing(&server, &router, "/v1/checks", &json!({"problem": ON_EARTH, "plan": {"routes": []}}));
    server.post("/", &errand(1, 1)).is(200);
    server.post("/v1/readings", &json!({"problem": ON_EARTH})).is(200);
}

#[test]
fn sigterm_turns_away_a_request_that_waits_for_roads() {
    let (mut server, router) = beside_a_silent_router();
    let [client, _asked] = until_routing(&server, &router, "/", &wanting_geometry());
    server.terminate();
    assert!(Reply::read(client).is(503).header("retry-after").is_some());
    assert_eq!(server.exit_code(), Some(0));
}

#[test]
fn a_road_server_that_hangs_up_fails_the_solve_by_name() {
    let router = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = router.local_addr().unwrap().to_string();
    std::thread::spawn(move || router.incoming().for_each(drop));
    let server = Server::start(&format!("--router osrm=http://{address} --set roads.retries=0"));
    let solve = server.begin(&json!({"problem": ON_EARTH}));
    assert_eq!(server.get(&format!("{solve}/plan?wait=1")).is(502).says(&address).json()["code"], 3);
    assert_eq!(server.post("/", &wanting_geometry()).is(500).says(&address).json()["code"], 3);
}
