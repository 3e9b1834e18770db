//! What the fuzzer and the replay of its finds both do with an input. A fault is a panic.

pub mod requests;
mod routers;
pub mod workbooks;

use myrmex::{Document, Error, Plan, Result, Solver};

/// Each is a folder of `inputs`. The folder `requests` is not among them, since it needs a running service.
pub const TARGETS: [&str; 9] =
    ["tsplib", "solomon", "tables", "vroom", "plans", "expressions", "replans", "workbooks", "routers"];

/// It parts the documents of one input.
const NEXT: &[u8] = b"\n====\n";

/// What the plans and the expressions are about.
const PROBLEM: &str = "\
DIMENSION : 5\nVEHICLES : 2\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0\n4 0 10\n5 0 30
DEMAND_SECTION\n1 0\n2 4\n3 5\n4 3\n5 6
TIME_WINDOW_SECTION\n1 0 200\n2 0 50\n3 0 60\n4 40 90\n5 0 35
FRIDGES_SECTION\n1 0\n2 1\n3 2\n4 0\n5 1
DEPOT_SECTION\n1\n-1\n";

const NO_ROUTES: &str = r#"{"routes": []}"#;

/// Whether the input was accepted. Without a search, which takes far longer than reading, a given plan is judged.
pub fn run(target: &str, input: &[u8], searches: bool) -> bool {
    match target {
        "plans" => is_accepted(plan(input, searches)),
        "expressions" => match expression(input, searches) {
            // Only the search can find that a cost grows too large.
            Err(error) if error.to_string().contains("past the limit") => false,
            outcome => is_accepted(outcome),
        },
        "workbooks" => {
            let book = workbooks::packed(input);
            let as_problem = judge(&mut Solver::new(Document::bytes("input", &book)), NO_ROUTES, searches);
            is_accepted(as_problem) | is_accepted(plan(&book, searches))
        }
        "routers" => routers::run(input, searches),
        _ => problem(input, searches),
    }
}

/// A refusal must blame the input, and name it.
fn is_accepted(outcome: Result<()>) -> bool {
    match outcome {
        Err(Error::Input(message)) => {
            assert!(["input", "rule"].iter().any(|name| message.contains(name)), "it names no file: {message}");
            false
        }
        Err(error) => panic!("bad input is blamed on a plugin or the system: {error}"),
        Ok(()) => true,
    }
}

/// The documents of an input.
fn parts(input: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(input);
    std::iter::from_fn(move || {
        let all = rest?;
        let end = all.windows(NEXT.len()).position(|window| window == NEXT);
        rest = end.map(|end| &all[end + NEXT.len()..]);
        Some(&all[..end.unwrap_or(all.len())])
    })
}

/// A part's first line, and the rest.
fn first_line(part: &[u8]) -> (String, &[u8]) {
    let end = part.iter().position(|&byte| byte == b'\n').unwrap_or(part.len());
    (String::from_utf8_lossy(&part[..end]).into(), part.get(end + 1..).unwrap_or_default())
}

fn known_problem() -> Solver {
    Solver::new(Document::bytes("input", PROBLEM))
}

fn plan(input: &[u8], searches: bool) -> Result<()> {
    let (mut solver, plan) = (known_problem(), Document::bytes("input", input));
    let checked = solver.check(&plan);
    if searches { checked.map(|plan| write(&plan)).and(solve(solver.initial(plan))) } else { checked.map(drop) }
}

fn expression(input: &[u8], searches: bool) -> Result<()> {
    let text = String::from_utf8_lossy(input);
    let (key, text) = text.strip_prefix('$').map_or(("require", &*text), |text| ("cost", text));
    let rule = format!("[{{ {key} = {} }}]", serde_json::Value::from(text));
    judge(known_problem().set("plugins.rules.rule", rule)?, "Route #1: 1 2\nRoute #2: 4 3", searches)
}

/// A problem, and after it perhaps its vehicles, its matrix, a config, and a file that the config can name as `more`.
/// An empty part is left out.
fn problem(input: &[u8], searches: bool) -> bool {
    let mut documents = parts(input).map(|part| (!part.is_empty()).then(|| Document::bytes("input", part)));
    let [stops, vehicles, matrix, config, more] = std::array::from_fn(|_| documents.next().flatten());
    let mut solver = Solver::new(stops.unwrap_or(Document::bytes("input", "")));
    vehicles.map(|vehicles| solver.vehicles(vehicles));
    matrix.map(|matrix| solver.matrix(matrix));
    let Some(config) = config else { return is_accepted(judge(&mut solver, NO_ROUTES, searches)) };
    // A confined config can name no file, program or server outside the input.
    let configured = solver.confine(more.map(|more| ("more".into(), more))).config(&config);
    match configured.and_then(|solver| if searches { solve_as_configured(solver) } else { solver.validate() }) {
        // The message may name a setting or a plugin in place of a file.
        Err(Error::Input(_)) => false,
        outcome => is_accepted(outcome),
    }
}

fn judge(solver: &mut Solver, plan: &str, searches: bool) -> Result<()> {
    if searches { solve(solver) } else { solver.check(&Document::bytes("plan", plan)).map(drop) }
}

/// A short search, and its plan as it is read back.
fn solve_and_check(solver: &mut Solver) -> Result<[Plan; 2]> {
    let plan = solver.set("iterations", 12)?.set("threads", 1)?.set("runs", 1)?.solve()?;
    let checked = solver.check(&Document::bytes("plan", write(&plan))).expect("a written plan can be read");
    assert!(plan.cost().is_finite());
    Ok([plan, checked])
}

/// The plan must be allowed, and still be when it is read back.
fn solve(solver: &mut Solver) -> Result<()> {
    let [plan, checked] = solve_and_check(solver)?;
    assert_eq!((plan.faults(), checked.faults()), (&[][..], &[][..]));
    assert!((plan.cost() - checked.cost()).abs() <= 1e-9 * plan.cost().abs());
    Ok(())
}

/// A config may fix routes or a past that break a rule, so the plan need not be allowed.
fn solve_as_configured(solver: &mut Solver) -> Result<()> {
    solve_and_check(solver).map(drop)
}

/// Writes every format that can hold the plan, and returns its JSON.
fn write(plan: &Plan) -> Vec<u8> {
    for format in ["sol", "tour", "csv", "xlsx", "geojson", "svg", "html", "vroom"] {
        let written = plan.write(format, std::io::sink());
        assert!(!matches!(written, Err(Error::Failure(_))), "{format}: {written:?}");
    }
    let mut json = Vec::new();
    plan.write("json", &mut json).expect("JSON holds every plan");
    json
}
