//! Random days under many rules, replanned at a random time, and held to what a replan promises.

use std::collections::HashMap;
use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use super::{Day, list, name};

const STOPS: usize = 16;
const NOISE: f64 = 1e-6;

/// Further headings of the vehicles, their cells, a further heading of the stops, and flags.
const RULES: [[&str; 4]; 12] = [
    ["", "", "", ""],
    [",reload", ",depot", "", ""],
    [",cost_per_hour,max_duration", ",30,400", "", ""],
    [",break_duration,break_earliest,break_latest", ",30,10:30,12:00", "", ""],
    [",break_duration,break_earliest,break_latest,break_optional,cost_per_hour", ",30,10:30,12:00,yes,20", "", ""],
    [",break_duration,break_after", ",15,50", "", ""],
    [",cost_per_hour", ",20", "late_cost", ""],
    [",cost_per_hour", ",20", "", "--set plugins.traffic.periods=[{from=\"09:00\",to=\"11:00\",speed_factor=0.6}]"],
    ["", "", "sync_with", ""],
    ["", "", "splittable", ""],
    [",reload", ",depot", "loading_docks,dock_time", ""],
    [",battery_kwh,kwh_per_km", ",70,1", "charger_kw", ""],
];

/// The table of stops, and rows to add to it at noon.
fn stops(rng: &mut Xoshiro256PlusPlus, own: &str) -> [String; 2] {
    let empty = ",".repeat(own.matches(',').count());
    let of_depot = if own.starts_with("loading") { "1,10" } else { &empty };
    let mut tables =
        [format!("id,x,y,demand,pickup,service,window,{own}\ndepot,20,20,,,,,{of_depot}\n"), String::new()];
    for stop in 0..STOPS + 4 {
        let ([x, y], opens) = ([(); 2].map(|()| rng.random_range(0..40)), rng.random_range(8..13));
        let is_new = stop >= STOPS;
        let (opens, closes) = if is_new { (8, 17) } else { (opens, opens + rng.random_range(1..4)) };
        let loads = if rng.random_bool(0.3) { ",2" } else { "2," };
        let cell = match own {
            "late_cost" => "0.5",
            "splittable" if stop % 3 == 0 => "yes",
            "sync_with" if stop == 1 => "s0",
            _ => &empty,
        };
        let (opens, closes) = if own == "sync_with" && stop < 2 { (9, 12) } else { (opens, closes) };
        let table = &mut tables[usize::from(is_new)];
        match own {
            "charger_kw" if stop < 3 => writeln!(table, "s{stop},{x},{y},,,,,120"),
            _ => writeln!(table, "s{stop},{x},{y},{loads},10,{opens}:00-{closes}:00,{cell}"),
        }
        .unwrap();
    }
    tables
}

fn time(visit: &Value, key: &str) -> f64 {
    visit[key].as_f64().unwrap()
}

/// A route's visits with its start, as their ids and times.
fn visits(route: &Value) -> Vec<(&str, [f64; 3])> {
    let all = [&route["start"]].into_iter().chain(list(&route["stops"]));
    all.map(|it| (it["id"].as_str().unwrap(), ["arrival", "start", "departure"].map(|key| time(it, key)))).collect()
}

fn assert_promises(stops: &str, morning: &Value, noon: &Value, now: f64) {
    let rows: HashMap<&str, Vec<&str>> =
        stops.lines().map(|row| (row.split(',').next().unwrap(), row.split(',').collect())).collect();
    let point = |id: &str| [1, 2].map(|column| rows[id][column].parse::<f64>().unwrap());
    let earlier: HashMap<String, &Value> = list(&morning["routes"]).iter().map(|route| (name(route), route)).collect();
    let routes: HashMap<String, &Value> = list(&noon["routes"]).iter().map(|route| (name(route), route)).collect();
    assert_eq!(list(&noon["faults"]), &[] as &[Value]);
    for (name, route) in &earlier {
        assert!(visits(route)[0].1[1] >= now || routes.contains_key(name), "{name} has lost its past");
    }
    for (name, route) in &routes {
        let (new, old) = (visits(route), earlier.get(name).map_or(Vec::new(), |it| visits(it)));
        let has_left = old.first().is_some_and(|(_, times)| times[1] < now);
        let past = if has_left { old.iter().take_while(|(_, times)| times[1] < now).count() } else { 0 };
        assert_eq!(new[..past], old[..past], "the past of {name}");
        assert!(new[past..].iter().all(|(_, times)| times[1] >= now - NOISE), "{name} starts something before now");
        if has_left && old[past - 1].1[2] < now && past < old.len() && old[past].0 != "depot" {
            assert_eq!(new[past].0, old[past].0, "the leg of {name}");
        }
        for pair in new.windows(2) {
            let ([x, y], [other_x, other_y]) = (point(pair[0].0), point(pair[1].0));
            assert!(pair[0].1[2] + (x - other_x).hypot(y - other_y) <= pair[1].1[0] + NOISE, "{name} drives too fast");
        }
        let begun =
            |route: &Value| Vec::from_iter(list(&route["events"]).iter().filter(|it| time(it, "start") < now).cloned());
        assert_eq!(begun(route), earlier.get(name).filter(|_| has_left).map_or(Vec::new(), |it| begun(it)), "{name}");
        let on_board = |visits: &[(&str, [f64; 3])]| {
            let trip = visits[past..].iter().map(|(id, _)| id.to_string()).take_while(|id| id != "depot");
            trip.filter(|id| !rows[id.as_str()][3].is_empty()).collect::<std::collections::BTreeSet<_>>()
        };
        assert!(!has_left || on_board(&new) == on_board(&old), "the goods on {name}");
    }
}

#[test]
fn the_past_stays_and_the_rest_can_be_driven() {
    for (seed, [headings, cells, own, flags]) in (0..).zip(RULES.into_iter().cycle().take(2 * RULES.len())) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [stops, more] = stops(&mut rng, own);
        let day =
            Day::planned(&stops, &format!("id,count,capacity,shift{headings}\nvan,6,9,7:00-18:00{cells}\n"), flags);
        let (morning, minutes) = (day.0.json("morning.json"), rng.random_range(8 * 60..14 * 60));
        let flags = format!("{flags} --now {}:{:02}", minutes / 60, minutes % 60);
        println!("seed {seed}: {headings} {own} {flags}");

        // With nothing new, the morning's plan is still at hand, and is allowed at its old cost.
        let judged = day.check(&format!("morning.json {flags}"));
        assert!(!judged.stdout.contains("broken") && (judged.cost() - time(&morning, "cost")).abs() < 1e-3, "{judged}");
        for stops in [stops.clone(), stops + &more] {
            day.0.write("stops.csv", &stops);
            let ran = day.replan(&flags);
            assert!(matches!(ran.code, Some(0 | 3)) && !ran.stderr.contains("warning"), "{ran}");
            assert_promises(&stops, &morning, &day.0.json("noon.json"), minutes.into());
            let judged = day.check(&format!("noon.json --initial morning.json {flags}"));
            assert!(judged.code == ran.code && (judged.cost() - ran.cost()).abs() < 1e-3, "{ran}{judged}");
        }
    }
}
