//! Damaged tables, matrices and VROOM requests are read or refused by name, and never panic.

use std::fs;

use myrmex::formats::{Options, read};
use myrmex_tests::{Scratch, data};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

const STOPS: &str = "\
id,name,lat,lon,demand_kg,pickup,pickup_from,service (s),earliest,latest,time window,prize,priority,one_of,extra
depot,Yard,51.02,3.72,,,,,2026-03-22T07:00+01:00,3/22/26 5:00 PM,,,,,
a,\"A, B\",51.05,3.7,\"1,250.5\",,b,0:10,,,8:00-9:00; 10am to 11h30,5,1,g,1 2 3
b,é,51,3.8,,,,60,22.3.2026,,,,,,08:00
";
const VEHICLES: &str = "\
id;count;start;end;reload;capacity;speed_factor;break_duration;break_earliest;break_after;cost_per_hour
van;2;depot;open;depot;2 000,5;1,5;30 min;12:00;4:30;20
";
const MATRICES: [&str; 3] = [
    "km,depot,a,b\ndepot,0,1,null\na,1,0,2.5\nb,1,1,0\n",
    "from,to,time (s)\ndepot,a,1\ndepot,b,1\na,depot,1\na,b,1\nb,depot,1\nb,a,1\n",
    r#"{"code":"Ok","durations":[[0,1,null],[1,0,1],[1,1,0]],"sources":[{"location":[3.72,51.02],"distance":4}]}"#,
];
const PIECES: [&str; 22] = [
    "",
    ",",
    ";",
    "\n",
    "\r",
    "\"",
    "-",
    "+",
    ":",
    ".",
    "/",
    " ",
    "0",
    "9",
    "é",
    "Z",
    "1e308",
    "4294967295",
    "null",
    "depot",
    "[",
    "_2",
];

fn damaged(original: &[u8], random: &mut impl Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..=3) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(0..4));
        bytes.splice(start..end, PIECES.choose(random).unwrap().bytes());
    }
    bytes
}

#[test]
fn damaged_input_is_read_or_refused_by_name() {
    let rounds = std::env::var("MYRMEX_MUTATIONS").map_or(500, |rounds| rounds.parse().unwrap());
    let (scratch, mut random) = (Scratch::new(), Xoshiro256PlusPlus::seed_from_u64(7));
    let (stops, file) = (scratch.write("stops", STOPS), scratch.path("damaged"));
    let as_vehicles = Options { vehicles: Some(file.clone()), ..Options::default() };
    let as_matrix = Options { matrix: Some(file.clone()), ..Options::default() };
    let (plain, request) = (Options::default(), crate::vroom::request().to_string());
    let mut cases = vec![
        (fs::read(&stops).unwrap(), &file, &plain),
        (fs::read(data("day/day.xlsx")).unwrap(), &file, &plain),
        (request.into(), &file, &plain),
        (VEHICLES.into(), &stops, &as_vehicles),
    ];
    cases.extend(MATRICES.map(|matrix| (matrix.into(), &stops, &as_matrix)));
    for (original, problem, options) in cases {
        fs::write(&file, &original).unwrap();
        read(problem, options).unwrap();
        for _ in 0..rounds {
            fs::write(&file, damaged(&original, &mut random)).unwrap();
            if let Err(error) = read(problem, options) {
                assert!(error.to_string().contains(scratch.path("").to_str().unwrap()), "{error}");
            }
        }
    }
}
