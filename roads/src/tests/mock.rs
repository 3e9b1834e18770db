//! A small HTTP server on 127.0.0.1, and stand-ins for the engines. A leg takes a second for each thousandth of a
//! degree of longitude, twice that westwards, and covers ten metres a second.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};

use crate::{Point, encode};

#[derive(Clone)]
pub struct Asked {
    /// The request's line and its headers.
    pub head: String,
    pub body: Value,
}

/// The status with any further headers, and the body.
pub type Answer = (&'static str, String);

pub struct Mock {
    pub address: String,
    asked: Arc<Mutex<Vec<Asked>>>,
}

impl Mock {
    /// `answer` also hears how many requests came before.
    pub fn start(answer: impl Fn(&Asked, usize) -> Answer + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self { address: listener.local_addr().unwrap().to_string(), asked: Arc::default() };
        let log = mock.asked.clone();
        thread::spawn(move || {
            for (count, mut stream) in listener.incoming().flatten().enumerate() {
                let Some(asked) = read(&stream) else { continue };
                log.lock().unwrap().push(asked.clone());
                let (status, body) = answer(&asked, count);
                let length = body.len();
                let _ =
                    write!(stream, "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}");
            }
        });
        mock
    }

    pub fn asked(&self) -> Vec<Asked> {
        self.asked.lock().unwrap().clone()
    }
}

fn read(stream: &TcpStream) -> Option<Asked> {
    let (mut reader, mut head) = (BufReader::new(stream), String::new());
    while reader.read_line(&mut head).ok()? > 2 {}
    let length = head.lines().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length.unwrap_or(0)];
    reader.read_exact(&mut body).ok()?;
    Some(Asked { head, body: serde_json::from_slice(&body).unwrap_or_default() })
}

pub fn seconds(from: Point, to: Point) -> f64 {
    let east = ((to[0] - from[0]) * 1000.0).round();
    east.max(-2.0 * east).abs()
}

fn table(from: &[Point], to: &[Point]) -> Answer {
    let rows = |factor: f64| -> Vec<Vec<f64>> {
        from.iter().map(|&from| to.iter().map(|&to| factor * seconds(from, to)).collect()).collect()
    };
    ("200 OK", json!({"durations": rows(1.0), "distances": rows(10.0)}).to_string())
}

pub fn osrm(asked: &Asked, most_cells: usize) -> Answer {
    let (path, query) = asked.head.split(' ').nth(1).unwrap().split_once('?').unwrap();
    let point = |text: &str| <[&str; 2]>::from(text.split_once(',').unwrap()).map(|it| it.parse().unwrap());
    let points: Vec<Point> = path.rsplit('/').next().unwrap().split(';').map(point).collect();
    let [from, to] = ["sources=", "destinations="].map(|key| -> Vec<Point> {
        let indices = query.split('&').find_map(|pair| pair.strip_prefix(key)).unwrap();
        indices.split(';').map(|index| points[index.parse::<usize>().unwrap()]).collect()
    });
    if from.len() * to.len() > most_cells {
        return ("400 Bad Request", json!({"code": "TooBig", "message": "Too many table coordinates"}).to_string());
    }
    table(&from, &to)
}

/// It allows tables of 600 cells, and routes of 10 points.
pub fn ors(asked: &Asked) -> Answer {
    let refuse = |code: u32| ("400 Bad Request", json!({"error": {"code": code, "message": "too much"}}).to_string());
    if let Ok(points) = serde_json::from_value::<Vec<Point>>(asked.body["coordinates"].clone()) {
        let route = json!({"geometry": encode(&points), "way_points": Vec::from_iter(0..points.len())});
        return if points.len() > 10 { refuse(2004) } else { ("200 OK", json!({"routes": [route]}).to_string()) };
    }
    let points: Vec<Point> = serde_json::from_value(asked.body["locations"].clone()).unwrap();
    let [from, to] = ["sources", "destinations"].map(|key| -> Vec<Point> {
        asked.body[key].as_array().unwrap().iter().map(|index| points[index.as_u64().unwrap() as usize]).collect()
    });
    if from.len() * to.len() > 600 { refuse(6004) } else { table(&from, &to) }
}

/// It refuses with this code any table that has a point at the longitude `odd`. If that is on an island, a table
/// of it alone is allowed.
pub fn valhalla(asked: &Asked, odd: f64, code: u32, is_island: bool) -> Answer {
    let [from, to] = ["sources", "targets"].map(|key| -> Vec<Point> {
        asked.body[key]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| ["lon", "lat"].map(|key| it[key].as_f64().unwrap()))
            .collect()
    });
    let odd_ones = from.iter().chain(&to).filter(|point| point[0] == odd).count();
    if odd_ones > 0 && !(is_island && odd_ones == from.len() + to.len()) {
        return ("400 Bad Request", json!({"error_code": code, "error": "refused"}).to_string());
    }
    let cell = |from, to| json!({"time": seconds(from, to), "distance": seconds(from, to) / 100.0});
    let rows: Vec<Vec<_>> = from.iter().map(|&from| to.iter().map(|&to| cell(from, to)).collect()).collect();
    ("200 OK", json!({"sources_to_targets": rows}).to_string())
}
