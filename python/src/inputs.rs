//! Problems, plans and configs on their way from Python to the library.

use std::path::PathBuf;

use pyo3::prelude::*;

#[pyclass(frozen, module = "myrmex._native")]
pub struct Document(pub myrmex::Document);

#[pymethods]
impl Document {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(myrmex::Document::file(path))
    }

    #[staticmethod]
    fn content(name: &str, content: &[u8]) -> Self {
        Self(myrmex::Document::bytes(name, content))
    }

    #[staticmethod]
    fn table(name: &str, rows: Vec<Vec<String>>) -> Self {
        Self(myrmex::Document::table(name, rows))
    }
}
