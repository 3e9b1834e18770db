//! The recorded requests to the service, and what their replies must keep.

use std::fs;

use myrmex_tests::{Scratch, files_in};
use serde_json::Value;

use super::{assert_holds, frozen};
use crate::service::client::{Reply, Server};

/// A recording has the service's `flags`, the `files` that those name, and its `exchanges` in order.
#[test]
fn the_replies_keep_their_status_and_their_keys() {
    for file in files_in(&frozen(2, "service")) {
        let recording: Value = serde_json::from_str(&fs::read_to_string(file).unwrap()).unwrap();
        let scratch = Scratch::new();
        texts(&recording["files"]).for_each(|(name, content)| drop(scratch.write(name, content)));
        let server = Server::start_in(scratch, recording["flags"].as_str().unwrap());
        let mut solve = String::new();
        for exchange in recording["exchanges"].as_array().unwrap() {
            let line = exchange["request"].as_str().unwrap().replace("/v1/solves/ID", &solve);
            let reply = send(&server, &line, exchange);
            assert_eq!(exchange["status"], reply.status, "{line}: {reply:?}");
            solve = reply.header("location").map_or(solve, Into::into);
            for (name, start) in texts(&exchange["reply_headers"]) {
                assert!(reply.header(name).is_some_and(|value| value.starts_with(start)), "{line}: {reply:?}");
            }
            if let Some(old) = exchange.get("reply") {
                // Of a stream of events, the last one is recorded.
                let last_event = reply.body.lines().rev().find_map(|line| line.strip_prefix("data: "));
                assert_holds(&serde_json::from_str(last_event.unwrap_or(&reply.body)).unwrap(), old, &line);
            }
        }
    }
}

/// An exchange sends its `headers`, and a `form` of files, a `json` body, a `text` body or none.
fn send(server: &Server, line: &str, exchange: &Value) -> Reply {
    if let Some(form) = exchange.get("form") {
        let fields = Vec::from_iter(texts(form).map(|(name, content)| (name, name, content.as_bytes())));
        return server.upload(line.strip_prefix("POST ").unwrap(), &fields);
    }
    let mut headers = Vec::from_iter(texts(&exchange["headers"]).map(|(name, value)| format!("{name}: {value}")));
    headers.extend(exchange.get("json").map(|_| "Content-Type: application/json".into()));
    let body = exchange.get("json").map_or(exchange["text"].as_str().unwrap_or("").into(), Value::to_string);
    server.send(line, &Vec::from_iter(headers.iter().map(String::as_str)), body)
}

/// The entries of an object whose values are text. There are none if the object is missing.
fn texts(object: &Value) -> impl Iterator<Item = (&str, &str)> {
    object.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value.as_str().unwrap()))
}
