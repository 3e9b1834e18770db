//! Tables and matrices that are built in memory.

use std::sync::Arc;

use crate::formats::{self, Options};
use crate::{Cell, Document, Matrix, Solver, Table};

fn stops() -> Table {
    Table::new("stops").column("x", [0.0, 1.125, 0.1 + 0.2]).column("y", [0, 3, 4]).column("Code", ["depot", "a", "b"])
}

#[test]
fn a_table_gives_the_plan_of_the_same_csv() {
    let cost = |problem| Solver::new(problem).set("iterations", 20).unwrap().solve().unwrap().cost();
    let csv = "x,y,Code\n0,0,depot\n1.125,3,a\n0.30000000000000004,4,b";
    assert_eq!(cost(stops().into()), cost(Document::bytes("stops", csv)));
}

#[test]
fn the_problem_shares_a_matrix_in_the_order_of_the_stops() {
    let matrix = Matrix::new("matrix").durations(vec![5.0; 9]);
    let given = matrix.measures[1].clone().unwrap();
    let options = Options { matrix: Some(matrix.into()), ..Options::default() };
    let problem = formats::read(&stops().into(), &options).unwrap().problem;
    assert!(Arc::ptr_eq(&problem.profiles[0].duration, &given));
}

#[test]
fn an_error_in_a_row_has_its_location() {
    let table = stops().row([("Code", "c".into()), ("x", 1.into()), ("y", 1.into()), ("Qty", Cell::Number(-1.0))]);
    let solver = Solver::new(table.into());
    assert_eq!(solver.columns().unwrap().0.id_column, Some(2));
    let at = solver.validate().unwrap_err().location().unwrap();
    assert_eq!((at.source.as_str(), at.row, at.column.as_deref()), ("stops", 5, Some("Qty")));
}
