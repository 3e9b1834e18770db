//! Road servers on 127.0.0.1: a real OSRM and a real Valhalla on the map of Liechtenstein, and a stand-in for OSRM.
//! Only ignored tests may start the real ones. MYRMEX_ROADS_VENV names a Python environment that has their wheels.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::{Value, json};

use crate::{Ran, Scratch, shared};

const MAP: &str = "instances/roads/liechtenstein.osm.pbf";

/// A real OSRM with its default limits. Dropping it ends the server.
pub struct Osrm(Running);

/// A real Valhalla with its default limits. Dropping it ends the server.
pub struct Valhalla(Running);

impl Osrm {
    /// With the profile for cars.
    pub fn start() -> Self {
        let code = "import sysconfig; print(sysconfig.get_path('platlib'))";
        let packages = Ran::of(in_venv("python").args(["-c", code])).exits(0).stdout;
        let home = PathBuf::from(packages.trim()).join("osrm");
        let folder = Scratch::new();
        let program = |name: &str| {
            let mut command = Command::new(home.join("bin").join(name));
            command.current_dir(folder.path("")).args(["--threads", "2"]);
            command
        };
        fs::copy(shared(MAP), folder.path("map.osm.pbf")).unwrap();
        Ran::of(program("osrm-extract").arg("-p").arg(home.join("share/profiles/car.lua")).arg("map.osm.pbf")).exits(0);
        Ran::of(program("osrm-contract").arg("map.osrm")).exits(0);
        let address = free_address();
        let mut server = program("osrm-routed");
        server.args(["--ip", "127.0.0.1", "--port", &address.port().to_string(), "map.osrm"]);
        Self(Running::start(server, address, folder))
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.0.address)
    }
}

impl Valhalla {
    pub fn start() -> Self {
        let (folder, address) = (Scratch::new(), free_address());
        let usual = Ran::of(&mut in_venv("valhalla_build_config")).exits(0).stdout;
        // Its parts talk through sockets in /tmp, which two servers must not share.
        let own_sockets = usual.replace("ipc:///tmp/", &format!("ipc://{}", folder.path("socket-").display()));
        let mut config: Value = serde_json::from_str(&own_sockets).unwrap();
        config["mjolnir"]["tile_dir"] = json!(folder.path("tiles"));
        config["mjolnir"]["tile_extract"] = json!(folder.path("no-extract.tar"));
        config["mjolnir"]["concurrency"] = 2.into();
        config["httpd"]["service"]["listen"] = format!("tcp://{address}").into();
        let config = folder.write("valhalla.json", config.to_string());
        Ran::of(in_venv("valhalla_build_tiles").arg("-c").arg(&config).arg(shared(MAP))).exits(0);
        let mut server = in_venv("valhalla_service");
        server.arg(&config).arg("2");
        Self(Running::start(server, address, folder))
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.0.address)
    }
}

/// Valhalla's launchers look for themselves on the PATH.
fn in_venv(program: &str) -> Command {
    let venv =
        env::var_os("MYRMEX_ROADS_VENV").expect("MYRMEX_ROADS_VENV names a venv with the wheels of .ci/roads.txt");
    let programs = PathBuf::from(venv).join("bin");
    let mut command = Command::new(programs.join(program));
    let path = env::var_os("PATH").unwrap_or_default();
    command.env("PATH", env::join_paths([programs].into_iter().chain(env::split_paths(&path))).unwrap());
    command
}

fn free_address() -> SocketAddr {
    TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr()).unwrap()
}

/// A server in a process group of its own, since Valhalla's launcher leaves a child behind.
struct Running {
    child: Child,
    address: SocketAddr,
    folder: Scratch,
}

impl Running {
    fn start(mut command: Command, address: SocketAddr, folder: Scratch) -> Self {
        let log = File::create(folder.path("log")).unwrap();
        command.stdin(Stdio::null()).stdout(log.try_clone().unwrap()).stderr(log).process_group(0);
        let mut running = Self { child: command.spawn().unwrap(), address, folder };
        let deadline = Instant::now() + Duration::from_secs(60);
        while TcpStream::connect(address).is_err() {
            let is_starting = running.child.try_wait().unwrap().is_none() && Instant::now() < deadline;
            assert!(is_starting, "{command:?} did not start:\n{}", running.folder.read("log"));
            thread::sleep(Duration::from_millis(50));
        }
        running
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill -s KILL -- -{}", self.child.id())]).status();
        let _ = self.child.wait();
    }
}

/// Answers OSRM's `table` with made-up roads, and fails every `route` with a 404. A leg takes `pace` seconds for each
/// thousandth of a degree along both axes. North of 48 degrees lies an island, and south of 46 the nearest road is far.
pub struct StandIn {
    address: SocketAddr,
    requests: Arc<AtomicUsize>,
}

impl StandIn {
    pub fn start(pace: f64) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stand_in = Self { address: listener.local_addr().unwrap(), requests: Arc::default() };
        let requests = stand_in.requests.clone();
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let (mut reader, mut head) = (BufReader::new(&stream), String::new());
                while reader.read_line(&mut head).is_ok_and(|length| length > 2) {}
                requests.fetch_add(1, Ordering::Relaxed);
                let (status, body) = table(&head, pace).map_or((404, String::new()), |reply| (200, reply.to_string()));
                let length = body.len();
                let _ =
                    write!(stream, "HTTP/1.1 {status} \r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}");
            }
        });
        stand_in
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// How many it has had.
    pub fn requests(&self) -> usize {
        self.requests.load(Ordering::Relaxed)
    }
}

fn table(head: &str, pace: f64) -> Option<Value> {
    let (path, query) = head.strip_prefix("GET /table/v1/")?.split_once('?')?;
    let point = |text: &str| text.split_once(',').and_then(|(lon, lat)| Some([lon.parse().ok()?, lat.parse().ok()?]));
    let points: Vec<[f64; 2]> = path.split_once('/')?.1.split(';').map(point).collect::<Option<_>>()?;
    let side = |key: &str| -> Option<Vec<[f64; 2]>> {
        let indices = query.split('&').find_map(|pair| pair.strip_prefix(key))?.split(';');
        indices.map(|index| points.get(index.parse::<usize>().ok()?).copied()).collect()
    };
    let (from, to) = (side("sources=")?, side("destinations=")?);
    let rows = |factor: f64| -> Vec<Vec<Option<f64>>> {
        let leg = |a: &[f64; 2], b: &[f64; 2]| {
            ((a[1] > 48.0) == (b[1] > 48.0)).then(|| factor * 1000.0 * ((a[0] - b[0]).abs() + (a[1] - b[1]).abs()))
        };
        from.iter().map(|a| to.iter().map(|b| leg(a, b)).collect()).collect()
    };
    let sources: Vec<_> = from.iter().map(|it| json!({"distance": if it[1] < 46.0 { 9e4 } else { 3.0 }})).collect();
    Some(json!({"code": "Ok", "durations": rows(pace), "distances": rows(97.3), "sources": sources}))
}
