//! The clients against mock servers.

mod mock;

use std::net::TcpListener;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::{Client, Engine, Error, Key, Point, Server, Settings, Table, dialect};
use mock::Mock;

fn points(count: usize) -> Vec<Point> {
    (0..count).map(|index| [index as f64 / 1000.0, 47.0]).collect()
}

fn quick() -> Settings {
    Settings { back_off: Duration::from_millis(1), ..Settings::default() }
}

fn fetch(router: &str, points: &[Point], settings: Settings) -> Result<Table, Error> {
    Client::new(router.parse()?, "car", settings)?.table(points, &|_, _| {})
}

fn from_osrm(mock: &Mock, settings: Settings) -> Result<Table, Error> {
    fetch(&format!("osrm={}", mock.address), &points(2), settings)
}

#[track_caller]
fn assert_whole(table: &Table, points: &[Point]) {
    let expected: Vec<_> =
        points.iter().flat_map(|&from| points.iter().map(move |&to| mock::seconds(from, to))).collect();
    assert_eq!(table.seconds, expected);
    assert!(table.metres.iter().zip(expected).all(|(metres, seconds)| (metres - 10.0 * seconds).abs() < 1e-6));
}

#[track_caller]
fn assert_says(result: Result<Table, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words) && message.contains(" at http://127.0.0.1:"), "{message}");
}

#[test]
fn tiles_fit_the_default_limit_and_shrink_below_a_lower_one() {
    for (most_cells, most_requests) in [(10_000, 4), (700, 70)] {
        let mock = Mock::start(move |asked, _| mock::osrm(asked, most_cells));
        assert_whole(&fetch(&format!("osrm={}/", mock.address), &points(130), quick()).unwrap(), &points(130));
        assert!(mock.asked().len() <= most_requests, "{} requests", mock.asked().len());
    }
    assert_says(from_osrm(&Mock::start(|asked, _| mock::osrm(asked, 0)), quick()), "Too many table coordinates");
}

#[test]
fn points_at_one_place_are_asked_for_once() {
    let mock = Mock::start(|asked, _| mock::osrm(asked, 9));
    let points = points(3).repeat(80);
    assert_whole(&fetch(&format!("osrm={}", mock.address), &points, quick()).unwrap(), &points);
    assert_eq!(mock.asked().len(), 1);
}

#[test]
fn a_busy_server_is_asked_again_after_the_pause_that_it_names() {
    let mock = Mock::start(|asked, before| match before {
        0 => ("429 Too Many Requests\r\nRetry-After: 1", String::new()),
        1 => ("503 Service Unavailable", "<html>".into()),
        _ => mock::osrm(asked, 9),
    });
    let started = Instant::now();
    assert_whole(&from_osrm(&mock, quick()).unwrap(), &points(2));
    assert!(started.elapsed() >= Duration::from_secs(1));
}

#[test]
fn a_server_that_fails_is_named() {
    let failing = Mock::start(|_, _| ("502 Bad Gateway", "<html>".into()));
    assert_says(from_osrm(&failing, quick()), "answered 502 Bad Gateway (tried 4 times)");
    let spent = Mock::start(|_, _| ("429 Too Many Requests\r\nRetry-After: 9000", String::new()));
    assert_says(from_osrm(&spent, quick()), "a pause of 9000 s");
    let moved = Mock::start(|_, _| ("302 Found\r\nLocation: /elsewhere", String::new()));
    assert_says(from_osrm(&moved, quick()), "redirects are not followed");
    assert_eq!([failing, spent, moved].map(|mock| mock.asked().len()), [4, 1, 1]);

    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let router = format!("valhalla={}", silent.local_addr().unwrap());
    assert_says(fetch(&router, &points(2), Settings { timeout: Duration::from_millis(100), ..quick() }), "timed out");
    drop(silent);
    assert_says(fetch(&router, &points(2), quick()), "cannot be reached");
}

#[test]
fn an_interrupt_ends_a_request_that_is_under_way() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let (router, settings) = (format!("osrm={}", silent.local_addr().unwrap()), quick());
    let interrupt = settings.interrupt.clone();
    let fetching = thread::spawn(move || fetch(&router, &points(2), settings));
    let _connection = silent.accept().unwrap();
    interrupt.store(true, Ordering::Relaxed);
    assert_eq!(fetching.join().unwrap(), Err(Error::Interrupted));
}

#[test]
fn replies_are_checked() {
    let with = |durations: &str| format!(r#"{{"code":"Ok","durations":{durations},"distances":[[0,5],[5,0]]}}"#);
    let ask = |body: String| from_osrm(&Mock::start(move |_, _| ("200 OK", body.clone())), quick());
    assert_says(ask("<html>".into()), "not JSON");
    assert_says(ask(with("[[0,NaN],[1,0]]")), "not JSON");
    assert_says(ask("{}".into()), "missing field `durations`");
    assert_says(ask(with("[[0,1],[1]]")), "2 rows of 2");
    assert_says(ask(with("[[0,-500],[1,0]]")), "a leg takes");
    assert_says(ask(with("[[0,1e300],[1,0]]")), "a leg takes");
    let table = ask(with("[[null,-0.3],[null,0]]")).unwrap();
    assert_eq!(table.seconds, [0.0, 0.0, f64::INFINITY, 0.0]);
    assert_eq!(table.metres, [0.0, 5.0, f64::INFINITY, 0.0]);
}

#[test]
fn no_change_to_a_reply_makes_its_reader_panic() {
    let line = "_p~iF~ps|U_ulLnnqC~~~~~~~~~~~~?";
    let reply = json!({
        "durations": [[1.5]], "distances": [[2]], "sources": [{"distance": 1, "lon": 1, "lat": 2}],
        "sources_to_targets": [[{"time": 1, "distance": 2}]], "trip": {"legs": [{"shape": line}]},
        "routes": [{"geometry": &line[..18], "way_points": [0, 1], "legs": [{"steps": [{"geometry": &line[..18]}]}]}],
    });
    let reply = reply.to_string().into_bytes();
    for dialect in [Engine::Osrm, Engine::Valhalla, Engine::Ors].map(dialect::of) {
        for (at, byte) in (0..reply.len()).flat_map(|at| b"09-e~? \"]".map(|byte| (at, byte))) {
            let mut changed = reply.clone();
            changed[at] = byte;
            let _ = (dialect.read_table(&changed, [&points(1), &points(1)]), dialect.read_route(&changed));
        }
    }
}

#[test]
fn secrets_are_sent_and_never_printed() {
    let echo = || Mock::start(|asked, _| ("403 Forbidden", json!({"error": asked.head}).to_string()));
    let key = |parameter: Option<&str>| Some(Key { value: "s3cret/+".into(), parameter: parameter.map(Into::into) });
    for (url, key, sent) in [
        ("http://HOST/ors", key(None), "authorization: s3cret/+"),
        ("HOST", key(Some("api_key")), "?api_key=s3cret%2F%2B "),
        ("http://ann:s3cret@HOST", None, "Basic YW5uOnMzY3JldA=="),
        ("HOST/?token=s3cret", None, "/v2/matrix/car?token=s3cret "),
    ] {
        let mock = echo();
        let router = format!("ors={}", url.replace("HOST", &mock.address));
        let settings = Settings { key, ..quick() };
        let printed = format!("{:?} {settings:?}", router.parse::<Server>());
        let printed = format!("{printed} {:?}", fetch(&router, &points(2), settings));
        assert!(mock.asked()[0].head.to_lowercase().contains(&sent.to_lowercase()), "{}", mock.asked()[0].head);
        assert!(printed.contains("403") && !printed.contains("s3cret") && !printed.contains("YW5u"), "{printed}");
    }
}

#[test]
fn addresses_and_profiles_are_checked() {
    let shown = |text: &str| text.parse::<Server>().map(|server| (server.to_string(), server.is_loopback));
    assert_eq!(shown("ORS=localhost:8080/ors/"), Ok(("openrouteservice at http://localhost:8080/ors".into(), true)));
    assert_eq!(shown("osrm=[::1]:5000"), Ok(("OSRM at http://[::1]:5000".into(), true)));
    assert_eq!(shown("osrm=https://a:b@roads.example?c=d"), Ok(("OSRM at https://roads.example".into(), false)));
    for bad in
        ["", "osrm", "osrm=", "here=localhost", "osrm=ftp://localhost", "osrm=a b", "osrm=ann:secret", "osrm=a:1?b@c"]
    {
        assert!(shown(bad).is_err(), "{bad}");
    }
    for bad in ["", "../car", "car?x=1", "car/", "a b", "%2e"] {
        assert!(Client::new("osrm=localhost".parse().unwrap(), bad, quick()).is_err(), "{bad}");
    }
}

#[test]
fn openrouteservice_gives_tables_and_lines_within_its_limits() {
    let mock = Mock::start(|asked, _| mock::ors(asked));
    let client = Client::new(format!("ors={}/ors", mock.address).parse().unwrap(), "driving-hgv", quick()).unwrap();
    assert_whole(&client.table(&points(60), &|_, _| {}).unwrap(), &points(60));
    assert!(mock.asked()[0].head.starts_with("POST /ors/v2/matrix/driving-hgv "));

    let mut route = points(70);
    route.insert(5, route[5]);
    let lines = client.lines(&[route.clone(), points(1), Vec::new()]).unwrap();
    let expected = route.windows(2).map(|leg| if leg[0] == leg[1] { Vec::new() } else { leg.to_vec() });
    assert_eq!(lines, [expected.collect(), Vec::new(), Vec::new()]);
}

#[test]
fn valhalla_s_refusals_are_traced_to_a_point() {
    let mut points = points(12);
    points[7] = [5.0, 47.0];
    let ask = |code, is_island| {
        let mock = Mock::start(move |asked, _| mock::valhalla(asked, 5.0, code, is_island));
        fetch(&format!("valhalla={}", mock.address), &points, quick())
    };
    for code in [170, 171] {
        assert_eq!(ask(code, false), Err(Error::NoRoadNear { point: 7, metres: None }));
    }
    assert!(matches!(ask(154, false), Err(Error::TooFar { point: 7, .. })));
    assert_eq!(ask(170, true).unwrap().seconds.iter().filter(|leg| leg.is_infinite()).count(), 2 * 11);
}
