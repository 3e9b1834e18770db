//! Sends the input to a service on 127.0.0.1.

use std::io::{Read, Write};
use std::net::TcpStream;

use flate2::Compression;
use flate2::read::{GzEncoder, ZlibEncoder};
use serde_json::Value;

use super::first_line;

/// With these flags of `myrmex serve`, no request takes long.
pub const FLAGS: &str = "--threads 1 --max-time 0.02 --max-stops 50 --max-body 0.1 --keep 10";

/// The first three lines are the path, the `Content-Type` and the `Content-Encoding`, and the rest is the body. It is
/// compressed here if the encoding is `gzip` or `deflate` in lower case, and otherwise sent as it is.
pub fn run(address: &str, input: &[u8]) -> bool {
    let (path, rest) = first_line(input);
    let (kind, rest) = first_line(rest);
    let (encoding, body) = first_line(rest);
    let is_printable = |text: &String| text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    let is_path = path.starts_with('/') && !path.contains([' ', '<', '>', '`', '"']);
    if !is_path || ![&path, &kind, &encoding].into_iter().all(is_printable) {
        return false;
    }
    let headers = format!("Content-Type: {kind}\r\nContent-Encoding: {encoding}\r\n");
    let (status, reply) = send(address, &format!("POST {path}"), &headers, &compressed(&encoding, body));
    if status != 202 {
        return is_success(status, &reply);
    }
    let solve: Value = serde_json::from_slice(&reply).expect("a solve's status is JSON");
    let id = solve["id"].as_str().expect("a solve has an id");
    let (status, reply) = send(address, &format!("GET /v1/solves/{id}/plan?wait=true"), "", &[]);
    is_success(status, &reply)
}

fn compressed(encoding: &str, mut body: &[u8]) -> Vec<u8> {
    let mut sent = Vec::new();
    let read = match encoding {
        "gzip" => GzEncoder::new(body, Compression::fast()).read_to_end(&mut sent),
        "deflate" => ZlibEncoder::new(body, Compression::fast()).read_to_end(&mut sent),
        _ => body.read_to_end(&mut sent),
    };
    read.map(|_| sent).expect("memory takes any body")
}

/// The status and the body of the reply.
fn send(address: &str, line: &str, headers: &str, body: &[u8]) -> (u16, Vec<u8>) {
    let head = format!("{line} HTTP/1.0\r\nHost: {address}\r\n{headers}Content-Length: {}\r\n\r\n", body.len());
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), Vec::new());
    stream.write_all(&[head.as_bytes(), body].concat()).and_then(|()| stream.read_to_end(&mut reply)).unwrap();
    let end = reply.windows(4).position(|window| window == b"\r\n\r\n").expect("the service replies");
    let status = String::from_utf8_lossy(&reply[..end]).split(' ').nth(1).and_then(|status| status.parse().ok());
    (status.expect("a reply has a status"), reply.split_off(end + 4))
}

/// A refusal must blame the request, and say why.
fn is_success(status: u16, body: &[u8]) -> bool {
    if status != 200 {
        let fault: Value = serde_json::from_slice(body).unwrap_or_default();
        assert!((400..500).contains(&status) && fault["error"].is_string(), "{status}: {}", body.escape_ascii());
    }
    status == 200
}
