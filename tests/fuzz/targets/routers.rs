//! A road server on 127.0.0.1 whose replies are the input.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use myrmex::{Document, Error, Result, Solver};

use super::{first_line, parts, solve, write};

const ENGINES: [&str; 3] = ["osrm", "valhalla", "ors"];
const STOPS: &str = "id,lat,lon\ndepot,51,3.7\na,51.01,3.7\nb,51,3.71\n";
const PLAN: &str = "Route #1: 1 2";

/// It gives its replies in turn, and repeats the last.
struct Server {
    address: SocketAddr,
    replies: Arc<Mutex<VecDeque<Vec<u8>>>>,
}

thread_local! {
    static SERVER: Server = Server::start();
}

/// The first part names the engine. Each further one is a reply, with its status on its first line.
pub fn run(input: &[u8], searches: bool) -> bool {
    let mut parts = parts(input);
    let Some(engine) = parts.next().and_then(|name| ENGINES.into_iter().find(|it| it.as_bytes() == name)) else {
        return false;
    };
    let address = SERVER.with(|server| {
        *server.replies.lock().unwrap() = parts.map(as_http).collect();
        server.address
    });
    match ask(&format!("{engine}=http://{address}"), searches) {
        Err(Error::Router(message) | Error::NoRoad(message)) => {
            assert!(message.contains(&address.to_string()), "it names no server: {message}");
            false
        }
        Err(error) => panic!("a bad reply is not blamed on the server: {error}"),
        Ok(()) => true,
    }
}

fn ask(router: &str, searches: bool) -> Result<()> {
    let mut solver = Solver::new(Document::bytes("stops", STOPS));
    solver.set("router", router)?.set("roads.retries", 0)?.set("roads.parallel", 1)?.remember_roads(1 << 20);
    let plan = solver.check(&Document::bytes("plan", PLAN))?;
    plan.fetch_shapes()?;
    if searches {
        write(&plan);
        solve(&mut solver)?;
    }
    Ok(())
}

fn as_http(reply: &[u8]) -> Vec<u8> {
    let (status, body) = first_line(reply);
    let head = format!("HTTP/1.1 {status} \r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len());
    [head.as_bytes(), body].concat()
}

impl Server {
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { address: listener.local_addr().unwrap(), replies: Arc::default() };
        let replies = server.replies.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let mut replies = replies.lock().unwrap();
                let reply = if replies.len() > 1 { replies.pop_front() } else { replies.front().cloned() };
                // A client hangs up on a head that it cannot read.
                let _ = skip_request(&stream).and_then(|()| stream.write_all(&reply.unwrap_or_default()));
            }
        });
        server
    }
}

fn skip_request(stream: &TcpStream) -> io::Result<()> {
    let (mut reader, mut head) = (BufReader::new(stream), String::new());
    while reader.read_line(&mut head)? > "\r\n".len() {}
    let length = head.to_lowercase().lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    io::copy(&mut reader.take(length.unwrap_or(0)), &mut io::sink()).map(drop)
}
