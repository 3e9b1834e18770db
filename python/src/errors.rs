//! The library's errors as the package's exceptions.

use pyo3::prelude::*;

mod raised {
    pyo3::import_exception!(myrmex._errors, Error);
    pyo3::import_exception!(myrmex._errors, InputError);
    pyo3::import_exception!(myrmex._errors, NoRoadError);
    pyo3::import_exception!(myrmex._errors, RouterError);
}

pub fn exception(error: myrmex::Error) -> PyErr {
    match error {
        myrmex::Error::Input(message) | myrmex::Error::TooLarge(message) => raised::InputError::new_err(message),
        myrmex::Error::NoRoad(message) => raised::NoRoadError::new_err(message),
        myrmex::Error::Router(message) => raised::RouterError::new_err(message),
        other => raised::Error::new_err(other.to_string()),
    }
}
