//! The outputs for people: .csv, .geojson and .svg. `tests/page` opens the .html in a browser.

use myrmex_tests::Scratch;
use serde_json::json;

fn solved() -> Scratch {
    let scratch = Scratch::new();
    let stops = "\
id,name,x,y,demand,service,earliest,skills
depot,,0,0,,,2026-03-02 08:00,
007,=1+1,0,20,2.5,10,2026-03-02 09:30,
-8,</text>&,5,5,1,,,crane
";
    scratch.write("stops.csv", stops);
    scratch.write("vans.csv", "id,capacity,latest,break_duration,break_earliest\nvan,9,17:00,15,10:30\n");
    let outputs = "--output plan.csv --output plan.geojson --output plan.svg --output plan.html";
    scratch.run(&format!("solve stops.csv --vehicles vans.csv --iterations 50 {outputs}")).exits(3);
    scratch
}

#[test]
fn the_table_has_a_row_a_visit_with_clock_times_and_no_formula() {
    let table = solved().read("plan.csv").replace("2026-03-02 ", "@");
    let rows: Vec<_> = table.lines().collect();
    let header = "\u{feff}route,vehicle,copy,type,id,name,load,arrival,start,departure,distance,x,y,reason";
    assert_eq!(rows[0], format!("{header},driver,stop_number,window,address,phone,notes"));
    assert!(rows[1].starts_with("1,van,1,start,depot,,2.5,@"), "{table}");
    assert_eq!(rows[2], "1,van,1,stop,007,'=1+1,0,@09:50,@09:50,@10:00,20,0,20,,,1,from @09:30,,,");
    assert_eq!(rows[3], "1,van,1,break,,,,@10:30,@10:30,@10:45,,,,,,,,,,");
    assert!(rows[5].starts_with(",,,left out,'-8,</text>&,") && rows[5].contains("crane"), "{table}");
}

#[test]
fn the_geojson_has_lines_and_points_and_reads_back_as_a_plan() {
    let scratch = solved();
    let features = &scratch.json("plan.geojson")["features"];
    assert_eq!(
        features[0]["geometry"],
        json!({"type": "LineString", "coordinates": [[0.0, 0.0], [0.0, 20.0], [0.0, 0.0]]})
    );
    let kinds: Vec<_> = features.as_array().unwrap().iter().map(|it| &it["properties"]["kind"]).collect();
    assert_eq!(kinds, ["route", "stop", "depot", "left out"]);
    assert_eq!(scratch.run("check stops.csv plan.geojson --vehicles vans.csv").exits(3).cost(), 40.0);
}

#[test]
fn names_are_no_markup_in_a_picture_or_a_page() {
    let scratch = solved();
    assert!(scratch.read("plan.svg").contains("<title>-8 &lt;/text&gt;&amp;: "));
    assert!(scratch.read("plan.html").contains(r#""name":"\u003c/text>&""#));
}

#[test]
fn a_map_without_coordinates_is_refused_before_the_search() {
    let scratch = Scratch::new();
    scratch.write("request.json", crate::vroom::request().to_string());
    scratch.run("solve request.json --time 600 --output plan.svg").exits(2).says("a .svg needs coordinates");
}

#[test]
fn the_first_view_fits_the_routes_and_not_a_distant_stop() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", "id,x,y,skills\ndepot,0,0,\na,10,10,\nnear,12,5,crane\nfar,9000,5,crane\n");
    scratch.write("vans.csv", "id,skills\nvan,lift\n");
    scratch.run("solve stops.csv --vehicles vans.csv --iterations 20 -o plan.svg -o plan.html").exits(3);
    assert!(scratch.read("plan.html").contains(r#""frame":[[0.0,-10.0],[12.0,-0.0]]"#));
    let picture = scratch.read("plan.svg");
    assert!(picture.contains(r#"viewBox="0 0 1000 847""#), "{picture}");
    let beyond: Vec<_> = picture.lines().filter(|line| line.contains("beyond the picture")).collect();
    assert!(matches!(beyond[..], [far] if far.contains(r#"cx="970.0""#)), "{picture}");
}

#[test]
fn a_line_is_cut_at_the_antimeridian_and_still_reads_back() {
    let scratch = Scratch::new();
    scratch.write("stops.csv", "id,lat,lon\ndepot,-16,179.75\na,-17,-179.25\n");
    let cost = scratch.run("solve stops.csv --iterations 20 -o plan.geojson").exits(0).cost();
    let parts = json!([
        [[179.75, -16.0], [180.0, -16.25]],
        [[-180.0, -16.25], [-179.25, -17.0], [-180.0, -16.25]],
        [[180.0, -16.25], [179.75, -16.0]],
    ]);
    let geometry = &scratch.json("plan.geojson")["features"][0]["geometry"];
    assert_eq!(*geometry, json!({"type": "MultiLineString", "coordinates": parts}));
    assert_eq!(scratch.run("check stops.csv plan.geojson").exits(0).cost(), cost);
}
