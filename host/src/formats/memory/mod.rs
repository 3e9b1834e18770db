//! Tables and matrices that a program builds in memory.

mod cell;
mod matrix;
mod table;

pub use cell::{Cell, Date};
pub use matrix::Matrix;
pub use table::Table;
