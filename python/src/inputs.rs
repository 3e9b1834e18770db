//! Problems, plans and configs on their way from Python to the library.

use std::path::PathBuf;

use myrmex::{Cell, Date};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString};

/// A column's heading, our name for it, whether it is known, the name that it keeps beside ours, and its attribute.
type Column = (String, String, bool, Option<String>, Option<String>);
/// The columns, the one with the ids, and the ids that stand in no cell, each with its row.
pub type Columns = (Vec<Column>, Option<usize>, Vec<(usize, String)>);

pub fn columns(table: myrmex::TableReading) -> Columns {
    let columns = table.columns.into_iter().map(|it| (it.heading, it.read_as, it.is_known, it.own_name, it.attribute));
    (columns.collect(), table.id_column, table.made_ids)
}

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
    fn table(name: &str, columns: &Bound<PyAny>) -> PyResult<Self> {
        let mut table = myrmex::Table::new(name);
        for column in columns.try_iter()? {
            let (heading, values): (String, Bound<PyList>) = column?.extract()?;
            table = table.column(&heading, cells(&values)?);
        }
        Ok(Self(table.into()))
    }

    /// Each measure is its size, and its rows in blocks of doubles.
    #[staticmethod]
    fn matrix(
        name: &str,
        ids: Option<Bound<PyList>>,
        distances: Option<(usize, Bound<PyAny>)>,
        durations: Option<(usize, Bound<PyAny>)>,
    ) -> PyResult<Self> {
        let mut matrix = myrmex::Matrix::new(name);
        if let Some(ids) = ids {
            matrix = matrix.ids(cells(&ids)?);
        }
        if let Some((size, blocks)) = distances {
            matrix = matrix.distances(square(size, &blocks)?);
        }
        if let Some((size, blocks)) = durations {
            matrix = matrix.durations(square(size, &blocks)?);
        }
        Ok(Self(matrix.into()))
    }

    /// The text that each of these ids has in a plan.
    #[staticmethod]
    fn id_texts(ids: &Bound<PyList>) -> PyResult<Vec<String>> {
        ids.iter().map(|id| Ok(cell(&id)?.to_string().trim().into())).collect()
    }

    /// The source, the row and the column that an error's message names.
    #[staticmethod]
    fn location(message: String) -> Option<(String, usize, Option<String>)> {
        myrmex::Error::Input(message).location().map(|it| (it.source, it.row, it.column))
    }
}

fn square(size: usize, blocks: &Bound<PyAny>) -> PyResult<Vec<f64>> {
    let mut values = Vec::new();
    values.try_reserve_exact(size.saturating_mul(size)).map_err(|cause| PyMemoryError::new_err(cause.to_string()))?;
    for block in blocks.try_iter()? {
        let block = PyBuffer::<f64>::get(&block?)?;
        let start = values.len();
        values.resize(start + block.item_count(), 0.0);
        block.copy_to_slice(blocks.py(), &mut values[start..])?;
    }
    Ok(values)
}

fn cells(values: &Bound<PyList>) -> PyResult<Vec<Cell>> {
    values.iter().map(|value| cell(&value)).collect()
}

/// The value is as `_cells.encoded` gives it.
fn cell(value: &Bound<PyAny>) -> PyResult<Cell> {
    Ok(if value.is_none() {
        Cell::Empty
    } else if value.is_instance_of::<PyFloat>() {
        Cell::Number(value.extract()?)
    } else if value.is_instance_of::<PyBool>() {
        Cell::Truth(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map(Cell::Whole).or_else(|_| value.str().map(|digits| Cell::Text(digits.to_string())))?
    } else if let Ok(text) = value.cast::<PyString>() {
        Cell::Text(text.to_string_lossy().into())
    } else if let Ok(items) = value.cast::<PyList>() {
        Cell::List(cells(items)?)
    } else if value.len()? == 1 {
        Cell::Minutes(value.extract::<(f64,)>()?.0)
    } else {
        let (date, seconds, offset) = value.extract::<(Option<(i16, u8, u8)>, Option<u32>, Option<i16>)>()?;
        match (date.map(|(year, month, day)| Date { year, month, day }), seconds) {
            (Some(date), Some(seconds)) => Cell::DateTime { date, seconds, offset },
            (Some(date), None) => Cell::Date(date),
            (None, seconds) => seconds.map_or(Cell::Empty, Cell::Time),
        }
    })
}
