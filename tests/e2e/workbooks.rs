//! What only workbooks have, in each of their three formats. `fixtures/workbooks/make.py` writes the files.

use myrmex_tests::{Ran, Scratch, root};

use crate::fuzzed::targets::workbooks::packed;
use crate::tables::{plan, routes};

/// Runs `solve` on each format of a workbook, which is saved as `book`. Beside it are a table and a config.
fn each_format(name: &str, arguments: &str) -> [Ran; 3] {
    ["xlsx", "xls", "ods"].map(|extension| {
        let scratch = Scratch::new();
        scratch.write("book", fixture(&format!("{name}.{extension}")));
        scratch.write("stops.csv", "id,service\ndepot\na,1\n");
        scratch.write("rate.toml", "[[plugins.rules.rule]]\nrequire = 'distinct(rate) <= 2'");
        scratch.run(&format!("solve {arguments} --iterations 50 --threads 1 --format json --set travel.speed=60"))
    })
}

fn fixture(file: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/fixtures/workbooks").join(file)).unwrap()
}

#[test]
fn hidden_rows_and_named_sheets_are_read_with_a_warning() {
    for ran in each_format("hidden", "book") {
        let ran = ran.says("[stops], row 4: the row is hidden").says("[Vehicles]: the sheet is hidden");
        let ran = ran.says("row 4: `TOTAL` looks like a total");
        assert!(!ran.stderr.contains("last week"), "{ran}");
        assert_eq!(plan(ran)["cost"], 60.0);
    }
}

#[test]
fn a_merged_cell_holds_for_its_rows_and_no_others() {
    // With the window on `b` too, a vehicle that must be back by 9:49 cannot serve it.
    let scratch = Scratch::new();
    let fleet = scratch.write("fleet.csv", "id,count,latest\nvan,3,9:49\n");
    for ran in each_format("merged", &format!("book --vehicles {}", fleet.display())) {
        let plan: serde_json::Value = serde_json::from_str(&ran.exits(3).stdout).unwrap();
        assert_eq!(plan["left_out"].as_array().unwrap().len(), 1);
        assert_eq!(plan["left_out"][0]["id"], "b");
    }
}

#[test]
fn a_date_alone_is_the_whole_day_and_a_midnight_that_is_shown_is_not() {
    for ran in each_format("dates", "book") {
        assert_eq!(plan(ran)["cost"], 40.0);
    }
    for ran in each_format("midnight", "book") {
        ran.exits(3);
    }
}

#[test]
fn a_failed_cell_is_refused_only_in_a_column_that_is_used() {
    for ran in each_format("formula", "book") {
        ran.exits(2).says("row 4, column `demand`: expected a value, found a formula with no stored result");
    }
    for ran in each_format("error", "book") {
        ran.exits(2).says("row 4, column `together`: expected a value, found the error `#N/A`");
    }
    for ran in each_format("unused", "book") {
        assert_eq!(plan(ran)["cost"], 40.0);
    }
    for ran in each_format("unused", "book --config rate.toml") {
        ran.exits(2).says("row 4, column `rate`: expected a value, found the error `#N/A`");
    }
}

#[test]
fn a_matrix_may_be_a_sheet_whose_other_legs_have_failed() {
    for ran in each_format("matrix", "stops.csv --matrix book") {
        let plan = plan(ran);
        assert_eq!((routes(&plan), plan["cost"].as_f64()), (vec!["vehicle: a".into()], Some(5.0)));
    }
    let scratch = Scratch::new();
    let stops = scratch.write("more.csv", "id,service\ndepot\nz,1\n");
    for ran in each_format("matrix", &format!("{} --matrix book", stops.display())) {
        ran.exits(2).says("row 2, column `z`: expected a value, found the error `#N/A`");
    }
}

#[test]
fn a_matrix_need_not_start_in_the_first_column() {
    for ran in each_format("margin", "stops.csv --matrix book") {
        assert_eq!(plan(ran)["cost"], 5.0);
    }
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    for file in ["dates.xlsx", "dates.xls", "dates.ods"] {
        let scratch = Scratch::new();
        scratch.write("book", &fixture(file)[..900]);
        scratch.run("solve book").exits(2).says("expected an .xlsx, .xls or .ods workbook");
    }
}

#[test]
fn the_sheets_of_a_workbook_share_the_limits() {
    // Each sheet has 16,000 rows of 1,000 cells, and so is within the limit by itself.
    let cells = "<table-cell number-columns-repeated='999'/><table-cell><p>a</p></table-cell>";
    let sheet =
        |name| format!("<table name='{name}'><table-row number-rows-repeated='16000'>{cells}</table-row></table>");
    let scratch = Scratch::new();
    scratch.write("book", packed(format!("content.xml\n{}{}", sheet("one"), sheet("two")).as_bytes()));
    scratch.run("solve book").exits(2).says("book[two]").says("the workbook is over the limit of 30000000 cells");
}

#[test]
fn a_point_may_set_thousands_apart_in_text_but_not_in_a_number() {
    for ran in each_format("marks", "book") {
        assert_eq!(plan(ran)["routes"][0]["start"]["load"], 3903.875);
    }
}

#[test]
fn a_damaged_workbook_gets_one_line_of_error_and_no_report_of_a_panic() {
    // The record that begins a workbook, and then a code page that lacks its two bytes.
    let records = [&b"Workbook\n\x09\x08\x10\0\0\x06\x05\0"[..], &[0; 12], b"\x42\0\0\0\x0a\0\0\0"].concat();
    let scratch = Scratch::new();
    scratch.write("book.xls", packed(&records));
    let ran = scratch.run("solve book.xls").exits(2).says("the file is damaged");
    assert_eq!(ran.stderr.lines().count(), 1, "{ran}");
}
