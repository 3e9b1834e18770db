//! A program that uses every item that the second release added to the library.

use std::time::Duration;

use myrmex::{
    Cell, ColumnReading, Date, Document, Error, Event, Limits, Location, Matrix, Plan, Reading, Result, SheetCells,
    Solver, Table, TableReading, Watcher, vroom,
};

const DAY: Date = Date { year: 2026, month: 3, day: 2 };

fn at(hour: u32) -> Cell {
    Cell::DateTime { date: DAY, seconds: hour * 3600, offset: None }
}

/// The van takes 2 of the mill's 3 units, and a break on the way.
fn solver() -> Result<Solver> {
    let stops = Table::new("stops").column("id", ["depot"]).column("earliest", [Cell::from(DAY)]).row([
        ("id", Cell::Text("mill".into())),
        ("demand", Cell::Whole(3)),
        ("splittable", Cell::Truth(true)),
        ("service", Duration::from_secs(300).into()),
        ("setup", Cell::Minutes(1.0)),
        ("notes", Cell::from(None::<&str>)),
    ]);
    let vehicles = Table::new("vehicles").row([
        ("id", "van".into()),
        ("capacity", Cell::Number(2.0)),
        ("shift", vec![at(8), at(18)].into()),
        ("break_duration", 30.into()),
        ("break_earliest", Cell::Time(8 * 3600 + 600)),
        ("break_latest", Cell::Time(8 * 3600 + 600)),
        ("skills", Cell::List(vec![Cell::Empty])),
    ]);
    let legs = Matrix::new("legs").ids(["depot", "mill"]).distances(vec![0.0, 7.0, 7.0, 0.0]);
    let mut solver = Solver::new(stops.into());
    solver.vehicles(vehicles.into()).matrix(legs.durations(vec![0.0, 20.0, 20.0, 0.0]).into());
    solver.named_matrix("tolls", Matrix::new("tolls").durations(vec![0.0; 4]).into());
    solver.find_plugins().remember_roads(1 << 20).set("iterations", 200)?.set("threads", 1)?;
    Ok(solver)
}

#[test]
fn a_problem_in_memory_is_solved() -> Result<()> {
    let mut solver = solver()?;
    solver.validate()?;
    assert_eq!(solver.threads(), Some(1));
    let plan: Plan = solver.solve()?.clone();
    plan.fetch_shapes()?;
    assert_eq!((plan.costs().next(), plan.first_day()), (Some(("travel", 14.0)), Some(DAY)));
    let _: u64 = plan.ants();
    assert!(plan.value_names().contains(&"arrival".into()));
    assert!(plan.warnings().iter().any(|warning| warning.contains("tolls")));
    assert!(Plan::formats().any(|format| format == "xlsx"));

    let route = plan.routes().next().unwrap();
    let (stop, pause): (_, Event) = (route.stops().next().unwrap(), route.events().next().unwrap());
    assert_eq!((route.driving_time(), stop.distance(), stop.is_station()), (40.0, 7.0, false));
    assert_eq!((stop.amount(), plan.left_out().next().unwrap().amount()), (Some(2.0), Some(1.0)));
    assert_eq!((pause.name(), pause.after(), pause.start(), pause.end()), ("break", 0, 490.0, 520.0));
    Ok(())
}

#[test]
fn a_search_is_watched() -> Result<()> {
    let mut solver = solver()?;
    let (watcher, stopper): (Watcher, _) = (solver.watcher(), solver.stopper());
    assert!(watcher.clone().best_plan()?.is_none());
    // Only the stopper ends this search.
    solver.set("iterations", 1_000_000_000)?.on_progress(move |_| {
        if watcher.best_plan().unwrap().is_some_and(|plan| plan.cost() == 14.0) {
            stopper.stop();
        }
    });
    assert_eq!(solver.solve()?.cost(), 14.0);
    Ok(())
}

#[test]
fn a_table_is_looked_at() -> Result<()> {
    let solver = Solver::new(Document::bytes("orders", "id,x,y,Time at stop (min)\ndepot,0,0,\na,east,4,5\n"));
    let SheetCells { name, rows, .. } = solver.cells()?.remove(0);
    assert_eq!((name.as_str(), rows[2].0, rows[2].1[1].as_str()), ("orders", 3, "east"));

    let Reading { stops, vehicles, warnings, error, .. } = solver.reading()?;
    let Location { source, row, column, .. } = error.and_then(|error| error.location()).unwrap();
    assert_eq!((source.as_str(), row, column.as_deref()), ("orders", 3, Some("x")));
    assert!(vehicles.is_none() && !warnings.contains(&String::new()));
    let TableReading { name, header_row, rows, mut columns, id_column, made_ids, known_columns, .. } = stops;
    assert_eq!((name.as_str(), header_row, rows, id_column), ("orders", 1, 2, Some(0)));
    assert!(made_ids == Vec::<(usize, String)>::new() && known_columns.contains(&"lat".into()));
    let ColumnReading { heading, read_as, attribute, is_known, is_guess, own_name, is_used, unit, examples, .. } =
        columns.remove(3);
    assert_eq!((heading.as_str(), read_as.as_str(), unit.as_deref()), ("Time at stop (min)", "service", Some("min")));
    assert_eq!((attribute.as_deref(), own_name.as_deref()), (Some("service_time"), Some("time_at_stop_min")));
    assert!(is_known && is_guess && is_used && examples == ["5"]);
    Ok(())
}

#[test]
fn a_stranger_is_confined() -> Result<()> {
    let mut limits = Limits::default();
    (limits.stops, limits.vehicles, limits.time) = (Some(1), Some(1), Some(Duration::from_secs(60)));
    let mut template = Solver::new(Document::bytes("none", ""));
    template.limits(limits).confine([("vans.csv".to_owned(), Document::bytes("vans.csv", "id\nvan\n"))]);
    let mut solver = template.for_problem(Document::bytes("stops", "id,x,y\ndepot,0,0\na,1,1\nb,2,2\n"));
    assert!(matches!(solver.set("vehicles", "trucks.csv"), Err(Error::Input(_))));
    assert!(matches!(solver.set("vehicles", "vans.csv")?.solve(), Err(Error::TooLarge(_))));
    Ok(())
}

#[test]
fn a_request_is_answered_as_vroom_would() -> Result<()> {
    let request = r#"{
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 1, "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 60], [60, 0]]}}
    }"#;
    let mut options = vroom::Options::default();
    (options.geometry, options.plan_mode) = (false, false);
    (options.exploration, options.limit) = (Some(0), Some(Duration::from_secs(60)));
    let vroom::Reply { json, notes, .. } = vroom::reply(&mut Solver::new(Document::bytes("it", request)), &options)?;
    assert!(json.contains(r#""cost":60"#) && notes.is_empty());
    let errors = [Error::Router("down".into()), Error::NoRoad("far".into()), Error::TooLarge("big".into())];
    assert_eq!(errors.each_ref().map(vroom::code), [3, 3, 4]);
    assert!(vroom::failure(&errors[0]).contains(r#""code":3"#));
    Ok(())
}
