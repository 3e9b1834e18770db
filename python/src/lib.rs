//! The native half of the Python package: a thin layer over the library's public functions. What a user sees is
//! written in Python, in the folder `myrmex`.

mod command;
mod errors;
mod functions;
mod inputs;
mod plan;
mod run;
mod solver;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{command::command, inputs::Document, plan::Plan, run::Run, solver::Solver};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
