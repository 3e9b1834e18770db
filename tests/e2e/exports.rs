//! Tables as other programs export them: guessed headings, ids and depots, and the settings `columns` and `depot`.

use myrmex::{Document, Solver};
use myrmex_tests::{Ran, Scratch};

use crate::tables::{plan, routes, run};

const CLEAN: &str = "id,name,lat,lon,demand,service,earliest,latest";
const ROWS: &str = "
depot,Yard,51.02,3.72,,,07:00,17:00
a,Oak Cafe,51.05,3.7,40,10,08:00,09:00
b,Deli,51.0,3.8,20,5,13:00,16:00
";
const WEIGHTS: &str = "id,x,y,weight\ndepot,0,0,\na,3,4,4\nb,6,8,4\n";
const SMALL_VANS: &str = "id,capacity,count\nvan,5,2\n";

fn with_config(stops: &str, vehicles: &str, config: &str) -> Ran {
    let scratch = Scratch::new();
    let config = scratch.write("config.toml", config);
    run(stops, vehicles, &format!("--config {}", config.display()))
}

#[track_caller]
fn cost(ran: Ran) -> f64 {
    plan(ran)["cost"].as_f64().unwrap()
}

#[test]
fn the_headings_of_exports_give_the_plan_of_our_own() {
    let clean = plan(run(format!("{CLEAN}{ROWS}"), "id,capacity,count\nvan,50,2", ""));
    assert_eq!(clean["routes"].as_array().unwrap().len(), 2);
    for (stops, vehicles) in [
        (
            "delivery_id,recipient,dst_lat,dst_lng,package_weight,DwellTime,slot_start,slot_end",
            "plate,vehicle_capacity,qty",
        ),
        ("Order ID,Customer ID,Lat,Lng,Gross Weight (kg),Time at stop,TW from,TW to", "Van,Max Weight (kg),count"),
        ("Pedido,Cliente,Latitud,Longitud,Peso,Tiempo de servicio,Desde,Hasta", "Matrícula,Capacidad,Cantidad"),
        ("Commande,Nom,Latitude,Longitude,Poids,Durée,Heure de début,Heure de fin", "Vehicule,Charge utile,Quantite"),
        ("Auftragsnr.,Kunde,Breitengrad,Laengengrad,Gewicht,Standzeit (Min.),Von,Bis", "Fahrzeug,Kapazität,Anzahl"),
        ("Código,Nome,Latitude,Longitude,Quantidade,Tempo de serviço,Início,Fim", "Veículo,Capacidade,Quantidade"),
        ("Ordine,Cliente,Latitudine,Longitudine,Colli,Sosta,Dalle,Alle", "Targa,Capacità,Quantità"),
        ("Ordernummer,Klant,Breedtegraad,Lengtegraad,Gewicht,Lostijd,Van,Tot", "Kenteken,Laadvermogen,Aantal"),
    ] {
        let ran =
            run(format!("Monday\n{stops}{ROWS}"), &format!("{vehicles}\nvan,50,2"), "").says("guessed for the stops");
        assert_eq!(plan(ran)["routes"], clean["routes"], "{stops}");
    }
}

#[test]
fn loads_find_their_capacities_by_measure_and_unit() {
    let stops = "id,x,y,Weight (kg),Volume (l)\ndepot,0,0\na,3,4,400,600\nb,6,8,400,600\n";
    for (vehicles, expected) in [
        ("Payload (t),Max volume (m3)\nvan,2,0.8,1.2", 20.0),
        ("Payload (t),Max volume (m3)\nvan,2,0.7,1.2", 30.0),
        ("max_volume_m3,max_weight\nvan,2,1.1,800", 30.0),
    ] {
        assert_eq!(cost(run(stops, &format!("id,count,{vehicles}"), "")), expected, "{vehicles}");
    }
    assert_eq!(
        cost(run(stops, SMALL_VANS, "").says("unclear which capacity").says("`Weight (kg)` or `Volume (l)`")),
        20.0
    );
}

#[test]
fn a_guess_that_the_cells_speak_against_is_left_alone_with_a_warning() {
    for (column, cells, warning) in [
        ("weight", ",4,4 kg", "row 4, column `weight`: expected a number, found `4 kg`; so `weight` is not read"),
        ("weight", "9,4,4", "no load at a depot"),
        ("slot_end", ",1,2", "such as `latest (min)`, allows numbers; so `slot_end` is not read"),
        ("dwell", ",300,600", "do not look like minutes"),
        ("urgency", ",high,soon", "so `urgency` is not read as `priority`"),
        ("requirements", ",ring twice,", "no vehicle has any of these"),
    ] {
        let cells: Vec<_> = cells.split(',').collect();
        let stops = format!("id,x,y,{column}\ndepot,0,0,{}\na,3,4,{}\nb,6,8,{}\n", cells[0], cells[1], cells[2]);
        assert_eq!(cost(run(stops, SMALL_VANS, "").says(warning)), 20.0, "{column}");
    }
    run("id,customer_lat,dst_lat,dst_lon\ndepot,1,2,3\n", "", "").exits(2).says("could both be `lat`");
}

#[test]
fn a_column_that_a_rule_reads_means_only_what_the_rule_says() {
    assert_eq!(cost(run(WEIGHTS, SMALL_VANS, "")), 30.0);
    let rule = |text: &str| format!("[[plugins.rules.rule]]\nrequire = \"{text}\"");
    assert_eq!(cost(with_config(WEIGHTS, SMALL_VANS, &rule("sum(weight) <= 8"))), 20.0);
    assert_eq!(cost(with_config(WEIGHTS, "", &rule("sum(demand) <= 4"))), 30.0);
    // The capacity that was guessed for the weights must not fall to the quantities.
    let both = "id,x,y,qty,weight\ndepot,0,0\na,3,4,9,1\nb,6,8,9,1\n";
    assert_eq!(cost(with_config(both, "id,max_weight\nvan,5", &rule("sum(weight) <= 8"))), 20.0);
    let mapped = format!("columns.stops.demand = \"weight\"\n{}", rule("sum(weight) <= 8"));
    assert_eq!(cost(with_config(WEIGHTS, SMALL_VANS, &mapped)), 30.0);
}

#[test]
fn a_rule_keeps_its_column_in_a_replan_too() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", WEIGHTS);
    scratch.write("vans.csv", SMALL_VANS);
    scratch.write("rule.toml", "[[plugins.rules.rule]]\nrequire = \"sum(weight) <= 8\"");
    let solve = "solve stops.csv --vehicles vans.csv --config rule.toml --iterations 200 --threads 1";
    assert_eq!(scratch.run(&format!("{solve} -o first.json")).exits(0).cost(), 20.0);
    assert_eq!(scratch.run(&format!("{solve} --initial first.json --plugin stability")).exits(0).cost(), 20.0);
}

#[test]
fn a_table_that_can_be_read_as_it_is_written_keeps_its_ids_depots_numbers_and_rows() {
    let stops = "name;order_no;x;y;is_depot;demand;weight\ndepot;1;0;0;0\nOak;2;3;4;1;1.250;2,5\n";
    let kept = plan(run(stops, "driver,plate,x,y,capacity\nAnn,K1,9,9,2", ""));
    assert_eq!((routes(&kept), kept["cost"].as_f64()), (vec!["Ann: Oak".into()], Some(10.0)));
    let heavy = "id,x,y,weight\ndepot,0,0,\na,3,4,900\n";
    let ran =
        run(heavy, "id,max_weight\nFord,500\nFiat,500\nIveco,1000", "").says("looks like a total, but it is read");
    assert_eq!(routes(&plan(ran)), ["Iveco: a"]);
}

#[test]
fn rows_without_ids_are_numbered() {
    let ran = run("name,x,y\nLager,0,0\nOak,3,4\nOak,6,8\n", "capacity,start\n5,Lager", "--set travel.speed=60");
    let mut ids: Vec<_> = routes(&plan(ran.says("numbered from 1")))[0].split(' ').map(String::from).collect();
    ids.sort();
    assert_eq!(ids, ["1:", "2", "3"]);
    assert_eq!(routes(&plan(run("id,x,y\ndepot,0,0\n,3,4\n", "", "").says("the row is called"))), ["vehicle: row_3"]);
}

#[test]
fn the_depot_may_be_marked_named_given_or_the_vehicles_own() {
    const STOPS: &str = "id,x,y\na,3,4\nb,6,8\n";
    for (stops, vehicles, flags, expected) in [
        ("id,x,y,type\na,3,4,customer\nw,0,0,Warehouse\n", "", "", 10.0),
        ("id,x,y,IsDepot\na,3,4,false\nw,0,0,TRUE\n", "id\nvan", "", 10.0),
        ("id,x,y\na,3,4\nEntrepôt central,0,0\n", "", "", 10.0),
        (STOPS, "", "--depot -3,-4", 30.0),
        (STOPS, "", "--set depot=[-3,-4.0]", 30.0),
        (STOPS, "", "--depot a", 10.0),
        ("id,x,y\ndepot,50,50\na,3,4\n", "", "--depot 0,0", 10.0),
        (STOPS, "id,x,y\nvan,0,0\nfar,90,90", "", 20.0),
        (STOPS, "id,start_x,start_y,end_x,end_y\nvan,0,0,9,12", "", 15.0),
        (STOPS, "id,depot,depot_x,depot_y,Start time\nvan,North,0,0,8:00", "", 20.0),
        (STOPS, "id,Start,End\nvan,8:00,17:00", "--depot 0,0", 20.0),
    ] {
        assert_eq!(cost(run(stops, vehicles, flags)), expected, "{stops}{vehicles}{flags}");
    }
    let on_earth = cost(run("id,GPS\na,\"-33.9, 18.4\"\n", "", "--depot -34.9,18.4 --set travel.detour=1"));
    assert!((on_earth - 2.0 * 111.195).abs() < 0.01);
    for (stops, vehicles, flags, message) in [
        ("id,x,y\nOffice Depot,3,4\nThe Hub,6,8\n", "", "", "or give --depot LAT,LON"),
        ("id,x,y,is_depot\nn,0,0,1\ns,1,1,1\na,3,4\nb,6,8\n", "", "", "rows 2 and 3 of the stops are both depots"),
        (STOPS, "id,x,y\nvan,0,", "--set columns.vehicles={start_x='x',start_y='y'}", "expected `start_y` beside it"),
        (STOPS, "", "--depot yard", "the id of a row of stops.csv, found `yard`"),
        (STOPS, "", "--set depot=[1,2,3]", "expected LAT,LON"),
        ("id,lat,lon\na,50,8\n", "", "--depot 120,8", "a latitude from -90 to 90"),
        ("Kunde,Straße\nOak,High Street\n", "", "--depot 50,8", "geocoding"),
    ] {
        run(stops, vehicles, flags).exits(2).says(message);
    }
}

#[test]
fn priorities_may_be_words_and_times_numbers() {
    for (near, far) in [("low", "HIGH"), ("Niedrig", ""), ("alta", "1 - Urgente")] {
        let stops = format!("id,x,y,demand,priority\ndepot,0,0\nnear,3,4,5,{near}\nfar,6,8,5,{far}\n");
        run(stops, "id,capacity\nvan,5", "").exits(3).says("left out  stop near");
    }
    run("id,x,y,priority\ndepot,0,0\na,3,4,high\nb,6,8,2\n", "", "").exits(2).says("row 4, column `priority`");
    for (heading, cell) in
        [("earliest (s)", "36000"), ("Open [h]", "10"), ("tw_start_min", "600"), ("window (min)", "600-700")]
    {
        let plan = plan(run(format!("id,x,y,{heading}\ndepot,0,0\na,3,4,{cell}\n"), "", ""));
        assert_eq!(plan["routes"][0]["stops"][0]["start"], 600.0, "{heading}");
    }
    run("id,x,y,earliest\ndepot,0,0,480\n", "", "").exits(2).says("such as `earliest (min)`");
    run("id,x,y,earliest (s)\ndepot,0,0,1772438400\n", "", "").exits(2).says("from the plan's first midnight");
}

#[test]
fn the_setting_columns_beats_every_other_reading() {
    let stops = "Beleg,Ost,Nord,demand,Stk,weight\ndepot,0,0\na,3,4,1,4,1\nb,6,8,1,4,1\n";
    let places = "[columns.stops]\nid = \"Beleg\"\nx = \"ost\"\ny = \"Nord\"\n";
    assert_eq!(cost(with_config(stops, SMALL_VANS, &format!("{places}demand = \"Stk\""))), 30.0);
    assert_eq!(cost(with_config(WEIGHTS, SMALL_VANS, "columns.stops.ignore = [\"weight\"]")), 20.0);
    assert_eq!(cost(with_config(WEIGHTS, SMALL_VANS, "columns.vehicles.ignore = [\"capacity\"]")), 20.0);
    for (config, message) in [
        ("columns.stops.demand = \"wieght\"", "which is no heading; did you mean `weight`?"),
        ("columns.stops.demnad = \"weight\"", "did you mean `demand`?"),
        ("columns.stops = { demand = \"weight\", pickup = \"weight\" }", "names this column twice"),
        ("columns.demand = \"weight\"", "expected `columns.stops` or `columns.vehicles`"),
    ] {
        with_config(WEIGHTS, "", config).exits(2).says(message);
    }
}

#[test]
fn a_load_or_a_capacity_alone_gets_a_warning_with_the_likely_column() {
    run("id,x,y,zip,Gross\ndepot,0,0\na,3,4,9000,900\n", SMALL_VANS, "")
        .exits(0)
        .says("nothing to carry")
        .says("it is `Gross`, ");
    run(WEIGHTS, "id,Size\nvan,5", "").exits(0).says("no capacity limits this load").says("capacity_weight = \"Size\"");
}

#[test]
fn a_reading_says_which_guesses_stand() {
    let mut solver = Solver::new(Document::bytes("stops", WEIGHTS));
    solver.vehicles(Document::bytes("vehicles", SMALL_VANS));
    let weight =
        |solver: &Solver| solver.reading().map(|it| it.stops.columns[3].clone()).map(|it| (it.read_as, it.is_guess));
    assert_eq!(weight(&solver).unwrap(), ("demand".into(), true));
    solver.set("plugins.rules.rule", "[{require = 'sum(weight) <= 8'}]").unwrap();
    assert_eq!(weight(&solver).unwrap(), ("weight".into(), false));
    for name in solver.columns().unwrap().0.known_columns {
        solver.confine([]).set(&format!("columns.stops.{name}"), "weight").unwrap();
    }
}

#[test]
fn exports_of_other_tools_run_as_they_are() {
    let stops = "Ref,Contact/Geo Latitude,Contact/Geo Longitude,Cases,completeAfter,completeBefore,Priority\n\
        CD Gent,51,3.7,,,,\nA,51.01,3.7,6,9:00,10:00,L\nB,51.02,3.7,6,9:00,10:00,H\n";
    let ran = run(stops, "Truck,Case Capacity,Heure de départ,Heure de retour\nT,10,8h00,16h00", "");
    ran.exits(3).says("left out  stop A").says("`completeAfter` as earliest").says("`Heure de retour` as latest");

    let both_ends = "id,pickup_lat,pickup_lng,dropoff_lat,dropoff_lng\n1,51,3.7,51.1,3.7\n2,51.3,3.9,51.1,3.8\n";
    run(both_ends, "", "--depot 51,3.7").exits(0).says("give each pickup a row");
}

#[test]
fn a_leading_zero_shows_that_times_are_written_without_a_colon() {
    let stops = |heading: &str, depot: &str, stop: &str| format!("id,x,y,{heading}\ndepot,0,0,{depot}\na,3,4,{stop}\n");
    for (heading, depot, stop, start) in [
        ("earliest", "09.00", "12.30", 750.0),
        ("Von", "0900", "1230", 750.0),
        ("Zeitfenster", "0900-1800", "12.30-13.00; 15.00-16.00", 750.0),
        ("earliest", "", "12.30 pm", 750.0),
        ("earliest", "", "2.3.2026 12.30", 750.0),
        ("earliest (h)", "09.00", "12.30", 738.0),
    ] {
        let plan = plan(run(stops(heading, depot, stop), "", ""));
        assert_eq!(plan["routes"][0]["stops"][0]["start"], start, "{heading}: {stop}");
    }
    for (depot, stop) in [("", "12.30"), ("0.25", "0.50"), ("09.00", "12.75"), ("0900", "480")] {
        run(stops("earliest", depot, stop), "", "").exits(2).says("expected a time");
    }
}

#[test]
fn a_pause_is_a_break() {
    let stops = "id,x,y\ndepot,0,0\na,30,40\n";
    let plan = plan(run(stops, "id,Schicht,Pause,Pause von,Pause bis\nvan,8:00-17:00,20,9:00,9:00", ""));
    let pause = &plan["routes"][0]["events"][0];
    assert_eq!([&pause["start"], &pause["end"]], [540.0, 560.0]);
    run(stops, "id,Pause\nvan,20", "").exits(0).says("the break needs `break_after`");
}

#[test]
fn a_hint_is_given_only_for_a_likely_typo() {
    let ran = run("id,x,y,Price,Bin,Lot\ndepot,0,0\na,3,4,9,B2,17\n", "id,County\nvan,Kent", "").exits(0);
    assert!(!ran.stderr.contains("no known column"), "{ran}");
    let stops = "id,x,y\nnorth,0,0\nW-07,3,4\nA1,6,8\n";
    for (start, meant) in [("nroth", Some("north")), ("w7", Some("W-07")), ("W-08", None), ("B1", None)] {
        let ran = run(stops, &format!("id,start\nvan,{start}"), "").exits(2);
        assert_eq!(ran.stderr.split_once("did you mean `").and_then(|(_, rest)| rest.split('`').next()), meant);
    }
}
