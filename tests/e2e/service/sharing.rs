//! Many clients on few threads, and the end of the service.

use std::thread;

use serde_json::json;

use super::client::{Reply, Server, eventually};
use super::{BAKERY, endless, errand, text_of};

/// With these flags a VROOM request would outlast any test, and so takes the only place there is.
const ONE_PLACE: &str = "--threads 1 --queue 0 --set time=3000";

/// Waits until a search has the threads. A bad request takes no thread, and is 400 unless all are taken.
fn await_busy(server: &Server, request: &str) -> std::net::TcpStream {
    loop {
        let stream = server.open("POST /", &[], request);
        stream.set_nonblocking(true).unwrap();
        // The probe may take the place for a moment, so that the request itself is turned away.
        let is_running = eventually(|| match (server.send("POST /", &[], "{").status, stream.peek(&mut [0])) {
            (_, Ok(_)) => Some(false),
            (503, Err(_)) => Some(true),
            _ => None,
        });
        stream.set_nonblocking(false).unwrap();
        if is_running {
            return stream;
        }
    }
}

#[test]
fn fifty_clients_at_once_each_get_their_own_reply() {
    let server = &Server::start("--threads 2");
    thread::scope(|scope| {
        for client in 1..=50 {
            scope.spawn(move || {
                let reply = server.post("/", &errand(client, client)).is(200).json();
                assert_eq!(reply["summary"]["cost"], 2 * client);
                assert_eq!(reply["routes"][0]["steps"][1]["id"], client);
            });
        }
    });
}

#[test]
fn solves_wait_in_order_and_past_the_queue_get_503() {
    let server = Server::start("--threads 2 --queue 2");
    let mut wide = endless();
    wide["settings"]["threads"] = 8.into();
    let first = server.begin(&wide);
    server.await_state(&first, "running");
    let [second, third] = [(); 2].map(|()| server.begin(&wide));
    for path in ["/v1/solves", "/"] {
        assert!(server.post(path, &errand(1, 1)).is(503).header("retry-after").is_some());
    }
    server.get(&format!("{second}/plan")).is(409).says("waits for threads");
    server.post("/v1/readings", &json!({"problem": BAKERY})).is(200);

    assert_eq!(server.send(&format!("DELETE {second}"), &[], "").is(200).json()["state"], "stopped");
    server.get(&format!("{second}/plan")).is(409).says("before its search began");
    assert_eq!(server.get(&third).json()["state"], "queued");
    server.send(&format!("DELETE {first}"), &[], "").is(200);
    server.await_state(&third, "running");
}

#[test]
fn a_client_that_hangs_up_frees_its_thread() {
    let server = Server::start(ONE_PLACE);
    drop(await_busy(&server, &text_of("request.json")));
    let quick = || server.send("POST /v1/solves?iterations=1", &[], BAKERY);
    assert_eq!(server.plan_of(eventually(|| Some(quick()).filter(|reply| reply.status != 503)))["cost"], 10.0);
}

#[test]
fn sigterm_answers_a_waiting_request_with_its_best_plan() {
    let mut server = Server::start("--threads 2 --set time=3000");
    let waiting = server.open("POST /", &[], text_of("request.json"));
    // Once the request has its thread, a solve that needs both stays in the queue.
    eventually(|| {
        let probe = server.send("POST /v1/solves?iterations=1&threads=2", &[], BAKERY).is(202);
        let probe = probe.header("location").unwrap().to_owned();
        thread::sleep(std::time::Duration::from_millis(200));
        (server.get(&probe).json()["state"] == "queued").then_some(())
    });
    server.terminate();
    assert!(Reply::read(waiting).is(200).json()["summary"]["routes"].as_u64() > Some(0));
    assert_eq!(server.exit_code(), Some(0));
}

#[test]
fn after_sigterm_the_service_stays_until_the_plan_is_fetched() {
    let mut server = Server::start("--threads 1 --grace 3000");
    let [running, queued] = [(); 2].map(|()| server.begin(&endless()));
    server.await_state(&running, "running");
    server.terminate();
    assert!(server.await_state(&queued, "stopped")["result"].is_null());
    server.get("/health").is(503);
    server.post("/", &errand(1, 1)).is(503).says("shutting down");
    let plan = server.get(&format!("{running}/plan?wait=true")).is(200).json();
    assert!(!plan["routes"].as_array().unwrap().is_empty() && plan["faults"] == json!([]));
    assert_eq!(server.exit_code(), Some(0));
}
