//! A plan for a spreadsheet. The `.csv` and the `.xlsx` take their rows and their columns from the same place.

mod columns;
pub(super) mod csv;
mod rows;
pub(super) mod xlsx;
