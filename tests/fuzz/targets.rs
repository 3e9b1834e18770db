//! What the fuzzer and the replay of its finds both do with an input. A fault is a panic.

use myrmex::{Document, Error, Plan, Result, Solver};

/// Each is a folder of `inputs`.
pub const TARGETS: [&str; 6] = ["tsplib", "solomon", "tables", "vroom", "plans", "expressions"];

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

/// Whether the input was accepted. Without a search, which takes far longer than reading, a given plan is judged.
pub fn run(target: &str, input: &[u8], searches: bool) -> bool {
    let judge = |solver: &mut Solver, plan: &str| match searches {
        true => solve(solver),
        false => solver.check(&Document::bytes("plan", plan)).map(drop),
    };
    let known = || Solver::new(Document::bytes("input", PROBLEM));
    let outcome = match target {
        "plans" => {
            let (mut solver, plan) = (known(), Document::bytes("input", input));
            let checked = solver.check(&plan);
            if searches { checked.map(|plan| write(&plan)).and(solve(solver.initial(plan))) } else { checked.map(drop) }
        }
        "expressions" => {
            let text = String::from_utf8_lossy(input);
            let (key, text) = text.strip_prefix('$').map_or(("require", &*text), |text| ("cost", text));
            let rule = format!("[{{ {key} = {} }}]", serde_json::Value::from(text));
            known().set("plugins.rules.rule", rule).and_then(|solver| judge(solver, "Route #1: 1 2\nRoute #2: 4 3"))
        }
        _ => judge(&mut problem(input), r#"{"routes": []}"#),
    };
    match outcome {
        Err(Error::Input(message)) => {
            assert!(["input", "rule"].iter().any(|name| message.contains(name)), "it names no file: {message}");
            false
        }
        // Only the search can find that a cost grows too large.
        Err(error) if target == "expressions" && error.to_string().contains("past the limit") => false,
        Err(error) => panic!("bad input is blamed on a plugin or the system: {error}"),
        Ok(()) => true,
    }
}

/// A problem, and after it perhaps its vehicles and its matrix.
fn problem(input: &[u8]) -> Solver {
    let mut rest = Some(input);
    let mut next = || {
        let all = rest?;
        let end = all.windows(NEXT.len()).position(|window| window == NEXT);
        rest = end.map(|end| &all[end + NEXT.len()..]);
        Some(Document::bytes("input", &all[..end.unwrap_or(all.len())]))
    };
    let mut solver = Solver::new(next().expect("an input has a first part"));
    next().map(|vehicles| solver.vehicles(vehicles));
    next().map(|matrix| solver.matrix(matrix));
    solver
}

/// A short search. Its plan must be allowed, and still be when it is read back.
fn solve(solver: &mut Solver) -> Result<()> {
    let plan = solver.set("iterations", 12)?.set("threads", 1)?.solve()?;
    let json = write(&plan);
    let checked = solver.check(&Document::bytes("plan", &json)).expect("a written plan can be read");
    assert_eq!((plan.faults(), checked.faults()), (&[][..], &[][..]));
    assert!(plan.cost().is_finite() && (plan.cost() - checked.cost()).abs() <= 1e-9 * plan.cost().abs());
    Ok(())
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
