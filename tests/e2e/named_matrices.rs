//! The config's `[matrices]`, and the columns of the rules that change time, as a plugin gets them.

use myrmex::plugin::{self, About, Plugin, Role, Setup};
use myrmex::{Document, Solver};
use myrmex_tests::Scratch;

const STOPS: &str = "id,x,y\ndepot,0,0\nfar,90,90\nnear,1,0\n";

/// Fails with the attributes that its settings name, so that a test sees just what a plugin would.
struct Show;

impl Plugin for Show {
    const ABOUT: About = About::new("show", "1.0.0", "Shows attributes").roles(&[Role::Validator]).settings(&[
        plugin::Setting::new("stop", "\"\"", "An attribute of the stops"),
        plugin::Setting::new("vehicle", "\"\"", "An attribute of the vehicles"),
    ]);

    fn start(setup: &mut Setup) -> plugin::Result<()> {
        let problem = setup.problem();
        let of_stops = setup.stops(&setup.setting::<String>("stop")?);
        let of_vehicles = setup.vehicles(&setup.setting::<String>("vehicle")?);
        let mut rows = Vec::new();
        for stop in problem.stops().filter(|&stop| of_stops.has(stop)) {
            rows.push(format!("{} {:?}", problem.stop_id(stop), of_stops.list(stop)?));
        }
        rows.sort();
        for vehicle in problem.vehicles().filter(|&vehicle| of_vehicles.has(vehicle)) {
            rows.push(format!("{:?}", of_vehicles.list(vehicle)?));
        }
        Err(plugin::Error::new(format!("<{}>", rows.join("; "))))
    }
}

/// What `Show` says of one attribute, or else the error that came before it. `matrix` is called `toll`.
fn shown(stops: &str, vehicles: &str, matrix: &str, (scope, name): (&str, &str)) -> String {
    let scratch = Scratch::new();
    let mut solver = Solver::new(Document::bytes("stops.csv", stops));
    if !vehicles.is_empty() {
        solver.vehicles(Document::bytes("vehicles.csv", vehicles));
    }
    if !matrix.is_empty() {
        solver.set("matrices.toll", scratch.write("toll.csv", matrix).display()).unwrap();
    }
    for stock in ["charging", "sync", "docks"] {
        solver.set(&format!("plugins.{stock}.enabled"), false).unwrap();
    }
    solver.plugin::<Show>().unwrap().set(&format!("plugins.show.{scope}"), name).unwrap();
    let error = solver.solve().unwrap_err().to_string();
    error.split(['<', '>']).nth(1).unwrap_or(&error).into()
}

fn toll(matrix: &str) -> String {
    shown(STOPS, "", matrix, ("stop", "toll"))
}

fn legs(header: &str, cells: &str) -> String {
    let ids = ["depot", "far", "near"];
    let rows = ids.iter().flat_map(|from| ids.map(|to| format!("{from},{to},{cells}\n")));
    format!("from,to,{header}\n{}", rows.collect::<String>())
}

#[test]
fn a_square_keeps_its_numbers_in_the_order_of_the_table_unless_they_are_times() {
    let square = |corner: &str| format!("{corner},near,far,depot\nfar,-1.5,,null\ndepot,60,120,0\nnear,0,30,6\n");
    let as_written = "depot [0.0, 120.0, 60.0]; far [inf, 0.0, -1.5]; near [6.0, 30.0, 0.0]";
    assert_eq!([toll(&square("")), toll(&square("miles"))], [as_written; 2]);
    assert_eq!(toll(&square("seconds")), "depot [0.0, 2.0, 1.0]; far [inf, 0.0, -0.025]; near [0.1, 0.5, 0.0]");
}

#[test]
fn legs_give_the_column_of_that_name_or_else_the_duration() {
    for (header, cells) in [("duration,Toll (EUR)", "9,2"), ("distance,duration (s)", "9,120"), ("toll (s)", "120")] {
        assert!(toll(&legs(header, cells)).starts_with("depot [0.0, 2.0, 2.0]"), "{header}");
    }
    assert!(toll(&legs("distance", "9")).ends_with("no row gives a `toll` or a `duration` between the stops"));
}

#[test]
fn a_servers_reply_gives_its_durations() {
    let rows = "[[0, 60, null], [120, 0, 30], [6, 6, 0]]";
    assert!(toll(&format!(r#"{{"code": "Ok", "durations": {rows}}}"#)).starts_with("depot [0.0, 1.0, inf]"));
    assert!(toll(&format!(r#"{{"distances": {rows}}}"#)).contains("expected `durations` for the matrix `toll`"));
}

#[test]
fn vehicles_say_how_slow_they_are_beside_a_named_matrix() {
    let (vehicles, factor) = ("id,speed,speed_factor\nbike,20,\nvan,,4\n", ("vehicle", "duration_factor"));
    assert_eq!(shown(STOPS, vehicles, &legs("toll", "1"), factor), "[2.0]; [0.25]");
    assert_eq!(shown(STOPS, "", &legs("toll", "1"), factor), "[1.0]");
    assert_eq!(shown(STOPS, vehicles, "", factor), "");
}

#[test]
fn mistakes_in_named_matrices_are_named() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", "id,x,y,Zone\ndepot,0,0,\nfar,9,9,\nnear,1,0,\n");
    scratch.write("in/m.csv", legs("duration", "1"));
    scratch.write("in/gap.csv", "id,depot,far,near\ndepot,0,1,1\nfar,1,0,\nnear,1,1,0\n");
    scratch.write("in/config.toml", "[matrices]\ntoll = \"m.csv\"\n");
    let solve = |flags: &str| scratch.run(&format!("solve stops.csv --iterations 10 {flags}"));
    solve("--config in/config.toml").exits(0).says("m.csv: no plugin reads `toll`, so it has no effect");
    solve("--config in/config.toml -o in/m.csv").exits(2);
    solve("--set matrices.toll=in/gap.csv").exits(2).says("gap.csv, row 3, column `near`: expected a number or `null`");
    solve("--set matrices.zone=in/m.csv").exits(2).says("row 1, column `Zone`: `[matrices]` also has the name `zone`");
    solve("--set matrices.demand=in/m.csv").exits(2).says("`demand` is a known column");
    solve("--set matrices.Toll=in/m.csv").exits(2).says("expected a name in lower case");
    scratch.run("solve data/cities.tsp --config in/config.toml").exits(2).says("goes with a table of stops");

    let rows: String = (0..10_001).map(|row| format!("{row},{row},0\n")).collect();
    scratch.write("stops.csv", format!("id,x,y\ndepot,0,0\n{rows}"));
    solve("--config in/config.toml").exits(2).says("limited to 100000000 numbers");
}

#[test]
fn the_columns_of_time_rules_become_attributes_in_minutes() {
    let of_stop = |heading: &str, cell: &str, name: &str| {
        shown(&format!("id,x,y,{heading}\ndepot,0,0,\na,1,0,{cell}\n"), "", "", ("stop", name))
    };
    assert_eq!(of_stop("Charger (kW)", "150", "charging_rate"), "a [2.5]");
    assert_eq!(of_stop("sync_min_gap", "-1:30", "sync_min_gap"), "a [-90.0]");
    assert_eq!(of_stop("Sync max gap (h)", "-0.5", "sync_max_gap"), "a [-30.0]");
    assert_eq!(of_stop("dock_time", "20 min", "dock_time"), "a [20.0]");
    assert!(of_stop("charger_kw", "0", "x").contains("row 3, column `charger_kw`: expected a power over 0"));
    assert!(of_stop("loading_docks", "1.5", "x").contains("expected a whole number"));
    assert!(of_stop("sync_min_gap", "--5", "x").contains("expected a number of minutes"));

    let vehicles = "id,Battery (kWh),kwh_per_km,reserve_kwh,start_kwh,max_charge_kw\nvan,60,0.25,5,40,90\n";
    let names = ["battery_size", "energy_per_distance", "battery_reserve", "battery_at_start", "charging_rate"];
    let values = names.map(|name| shown(STOPS, vehicles, "", ("vehicle", name)));
    assert_eq!(values, ["[60.0]", "[0.25]", "[5.0]", "[40.0]", "[1.5]"]);
}

#[test]
fn a_station_has_nothing_that_only_a_job_has() {
    for (heading, cell) in [("demand", "1"), ("pickup", "1"), ("prize", "1"), ("priority", "1"), ("one_of", "0")] {
        let stops = format!("id,x,y,charger_kw,{heading}\ndepot,0,0,50,\ns,1,0,50,{cell}\n");
        let expected = format!("row 3, column `{heading}`: a row with `charger_kw` is a station");
        assert!(shown(&stops, "", "", ("stop", "x")).contains(&expected), "{heading}");
    }
    let stops = "id,x,y,charger_kw,pickup_from\ndepot,0,0,,\ns,1,0,50,\na,2,0,,s\n";
    assert!(shown(stops, "", "", ("stop", "x")).contains("a station cannot be the `pickup_from` of row 4"));
}
