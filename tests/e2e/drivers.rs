//! What drivers get: the CSV's further columns, the workbook, and the summary's line for each vehicle.

use calamine::{Data, Reader, Xlsx, open_workbook};
use myrmex_tests::{Ran, Scratch};

/// The depot is not the first row, so the stops are renumbered.
const STOPS: &str = "\
id,name,x,y,demand_kg,earliest,latest,skills,address,phone,notes,Post code,amount,Type,start,Price,Floor
007,=1+1,0,20,4,09:00,09:00,,1 Mill Lane,+32 9 123,<r>Ring</r>,01234,lots,end,soon,1.50,-1
depot,,0,0,,,,,,,,,,,,,
'b,,0,40,3,,12:00,,,,,9000,,left out,,,2
far,,5,5,1,,,crane,,0470,,,,,,,
";
const VANS: &str = "id,name,Driver,capacity_kg,earliest,Plate\nvan,Sprinter,Ann,9,08:00,1-ABC\n";

fn run(scratch: &Scratch, words: &str) -> Ran {
    scratch.run(&format!("{words} --vehicles vans.csv"))
}

fn with_tables(stops: &str, vans: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stops.csv", stops);
    scratch.write("vans.csv", vans);
    scratch
}

/// The outputs of one fixed plan, and the summary.
fn written() -> (Scratch, Ran) {
    let scratch = with_tables(STOPS, VANS);
    scratch.write("given.csv", "route,vehicle,type,id\n1,van,stop,007\n1,van,stop,''b\n");
    let ran = run(&scratch, "check stops.csv given.csv -o plan.csv -o plan.xlsx").exits(3);
    (scratch, ran)
}

/// A sheet's name and its rows.
struct Sheet(String, Vec<Vec<Data>>);

impl Sheet {
    /// The cells under a heading.
    fn column(&self, heading: &str) -> Vec<Data> {
        let column = self.1[2].iter().position(|cell| cell == heading).expect(heading);
        self.1[3..].iter().map(|row| row[column].clone()).collect()
    }
}

/// The sheets of `plan.xlsx`, none of which may have a formula.
fn sheets(scratch: &Scratch) -> Vec<Sheet> {
    let mut book: Xlsx<_> = open_workbook(scratch.path("plan.xlsx")).unwrap();
    let names = book.sheet_names();
    let read = |name: String| {
        assert!(book.worksheet_formula(&name).unwrap().is_empty());
        let rows = book.worksheet_range(&name).unwrap().rows().map(<[Data]>::to_vec).collect();
        Sheet(name, rows)
    };
    names.into_iter().map(read).collect()
}

fn minutes(cell: &Data) -> f64 {
    let Data::DateTime(time) = cell else { panic!("expected a time, found {cell:?}") };
    (time.as_f64() * 1440.0).round()
}

#[test]
fn the_csv_repeats_the_users_columns_as_they_were_written() {
    let table = written().0.read("plan.csv");
    let rows: Vec<_> = table.lines().collect();
    let added = "driver,stop_number,window,address,phone,notes,Post code,amount (own),Type (own),start (own),Price";
    assert!(rows[0].ends_with(&format!(",distance,x,y,reason,{added},Floor,Plate")), "{table}");
    let first = ",Ann,1,09:00–09:00,1 Mill Lane,'+32 9 123,<r>Ring</r>,01234,lots,end,soon,1.50,-1,1-ABC";
    assert!(rows[2].ends_with(first), "{table}");
    assert!(rows[3].ends_with(",Ann,2,until 12:00,,,,9000,,left out,,,2,1-ABC"), "{table}");
    assert!(rows[5].ends_with(",,,,,0470,,,,,,,,"), "{table}");
}

#[test]
fn both_spreadsheets_read_back_and_give_the_same_bytes_again() {
    let (scratch, ran) = written();
    for plan in ["plan.csv", "plan.xlsx"] {
        assert_eq!(run(&scratch, &format!("check stops.csv {plan} -o again.xlsx")).exits(3).cost(), ran.cost());
        let [first, again] = ["plan.xlsx", "again.xlsx"].map(|name| std::fs::read(scratch.path(name)).unwrap());
        assert!(first == again);
    }
    run(&scratch, "check stops.csv data/day/day.xlsx").exits(2).says("expected a plan's overview");
}

#[test]
fn the_workbook_has_an_overview_a_sheet_a_route_and_the_stops_left_out() {
    let [overview, route, left_out] = &sheets(&written().0)[..] else { panic!("expected three sheets") };
    assert_eq!([&overview.0, &route.0, &left_out.0], ["Overview", "1 Ann van", "Left out"]);
    assert_eq!(overview.column("driver")[0], "Ann");
    assert_eq!(overview.column("Plate")[0], "1-ABC");
    assert_eq!(["stops", "distance (km)", "load (kg)"].map(|it| overview.column(it)[0].clone()), [2.0, 80.0, 7.0]);
    assert_eq!(minutes(&overview.column("duration")[0]), 120.0);

    assert_eq!(route.1[0][0], "Route 1 · Ann · van");
    assert_eq!(minutes(&route.column("start")[1]), 540.0);
    assert_eq!(route.column("on/off (kg)"), [7.0, -4.0, -3.0, 0.0]);
    let first = |heading| route.column(heading)[1].clone();
    let texts = ["id", "name", "phone", "notes", "Post code", "Price"].map(first);
    assert_eq!(texts, ["007", "=1+1", "+32 9 123", "<r>Ring</r>", "01234", "1.50"]);
    assert_eq!(first("Floor"), -1.0);
    assert!(left_out.column("reason")[0].to_string().contains("crane"));
}

#[test]
fn any_id_gives_a_sheet_and_long_text_is_cut() {
    let long = "𝒜".repeat(20_000);
    let stops = format!("id,x,y,demand,notes\ndepot,0,0,,\na,1,0,1,{long}\nb,2,0,1,\nc,3,0,1,\nd,4,0,1,\n");
    let vans = format!("id,capacity,driver\n'a/b',1,\n'A:B',1,\n[?],1,{}\nOverview,1,{long}\n", "&".repeat(300));
    let scratch = with_tables(&stops, &vans);
    let solved = run(&scratch, "solve stops.csv --iterations 20 -o plan.xlsx").exits(0);
    assert!(!solved.stderr.contains("Excel"), "{solved}");
    let sheets = sheets(&scratch);
    assert_eq!([&sheets[1].0, &sheets[2].0, &sheets[3].0], ["1 a b", "2 A B", "3"]);
    assert!(sheets[4].0.encode_utf16().count() <= 31);
    let notes: String = sheets[1..].iter().map(|sheet| sheet.column("notes")[1].to_string()).collect();
    assert!(notes.ends_with("𝒜…") && notes.encode_utf16().count() == 32_767);
    assert_eq!(run(&scratch, "check stops.csv plan.xlsx").exits(0).cost(), solved.cost());
}

#[test]
fn a_vroom_request_gives_its_descriptions_and_its_dates() {
    let scratch = Scratch::new();
    let request = serde_json::json!({
        "vehicles": [{"id": 1, "description": "Bo", "start_index": 0, "time_window": [1772438400, 1772470000]}],
        "jobs": [{"id": 2, "description": "Mill", "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 600], [600, 0]]}},
    });
    scratch.write("request.json", request.to_string());
    let ran = scratch.run("solve request.json --iterations 5 -o plan.xlsx").exits(0);
    ran.says("vehicle   1 (Bo)  1 stop  2026-03-02 08:00-08:10 (0 h 10)");
    let route = &sheets(&scratch)[1];
    assert_eq!(route.column("name")[1], "Mill");
    let Data::DateTime(arrival) = route.column("arrival")[1] else { panic!("expected a time") };
    assert_eq!(arrival.to_ymd_hms_milli(), (2026, 3, 2, 8, 10, 0, 0));
}

#[test]
fn the_parts_of_a_stop_keep_its_own_cells() {
    let stops = "id,x,y,demand,splittable,Gate\ndepot,0,0,,,\na,1,0,15,yes,07\nb,2,0,1,,08\n";
    let scratch = with_tables(stops, "id,count,capacity\nvan,2,10\n");
    run(&scratch, "solve stops.csv --iterations 50 -o plan.csv").exits(0);
    let table = scratch.read("plan.csv");
    assert!(table.lines().next().unwrap().ends_with(",notes,Gate"), "{table}");
    assert_eq!(table.lines().filter(|row| row.contains(",stop,a,") && row.ends_with(",07")).count(), 2, "{table}");
}

#[test]
fn the_summary_has_a_line_a_vehicle_up_to_a_limit() {
    written().1.says("\nvehicle   van (Ann)  2 stops  08:30-10:30 (2 h 00)  80 km  load 7 of 9 kg\n");
    let rows: String = (1..=60).map(|stop| format!("{stop},{stop},0,1\n")).collect();
    let scratch = with_tables(&format!("id,x,y,demand\ndepot,0,0,\n{rows}"), "id,count,capacity\nvan,60,1\n");
    let ran = run(&scratch, "solve stops.csv --iterations 0 -o plan.xlsx").exits(0).says("10 more vehicles");
    assert_eq!(ran.stdout.lines().filter(|line| line.starts_with("vehicle ")).count(), 50);
    assert_eq!(sheets(&scratch)[0].column("route").len(), 60);
}

#[test]
fn a_replan_keeps_the_times_of_a_workbook_and_the_users_columns() {
    for day in ["", "2026-03-02 "] {
        let scratch = with_tables(STOPS, &VANS.replace("08:00", &format!("{day}08:00")));
        run(&scratch, "solve stops.csv --iterations 20 -o plan.xlsx").exits(3);
        run(&scratch, "solve stops.csv --iterations 20 --initial plan.xlsx --now 09:10 -o noon.csv").exits(3);
        let table = scratch.read("noon.csv");
        let done = table.lines().find(|row| row.contains(",stop,007,")).unwrap();
        assert!(done.contains(&format!("{day}09:00,{day}09:00,")) && done.contains(",Ann,1,"), "{table}");
        assert!(done.ends_with(",01234,lots,end,soon,1.50,-1,1-ABC"), "{table}");
    }
}
