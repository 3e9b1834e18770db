//! Where a row of the stops is.

use super::columns::{Column, Table};
use super::settings::two_numbers;
use super::values::Cell;
use super::vocabulary::has_word;
use crate::error::{Error, Result};

const COORDINATES: &str = "the columns `lat` and `lon`, or `x` and `y`";
/// A heading with one of these gives a part of an address.
const ADDRESS_PARTS: &str = "address street city town zip zipcode postcode postal plz cp cep";

/// The columns with the coordinates. One column may hold both.
#[derive(Clone, Copy)]
pub(super) struct Axes<'a> {
    pub across: Column<'a>,
    pub up: Column<'a>,
}

impl Table {
    pub(super) fn axes(&self) -> Result<Option<Axes<'_>>> {
        match ["coordinates", "lon", "lat", "x", "y"].map(|name| self.column(name)) {
            [Some(both), ..] => Ok(Some(Axes { across: both, up: both })),
            [_, Some(across), Some(up), ..] | [_, None, None, Some(across), Some(up)] => Ok(Some(Axes { across, up })),
            [_, None, None, None, None] => Ok(None),
            _ => Err(self.lacks(COORDINATES)),
        }
    }

    pub(super) fn is_on_earth(&self) -> bool {
        self.column("lat").or(self.column("coordinates")).is_some()
    }

    /// A row's place as a map has it, if the table has coordinates.
    pub(super) fn point(&self, row: usize) -> Result<Option<[f64; 2]>> {
        self.axes()?.map(|axes| axes.point(row)).transpose()
    }

    /// The error for a table that has neither coordinates nor a matrix.
    pub(super) fn lacks_places(&self) -> Error {
        let error = self.lacks(&format!("{COORDINATES}, or else --matrix"));
        let is_address = |it: Column| it.heading().is("address") || has_word(&it.heading().plain, ADDRESS_PARTS);
        let advice = match self.columns().any(is_address) {
            true => "addresses need geocoding first, which Myrmex does not do: have a geocoder add `lat` and `lon`",
            false => "if they have other headings, name those in `[columns.stops]`",
        };
        Error::Input(format!("{error}; {advice}"))
    }
}

impl Axes<'_> {
    pub fn point(self, row: usize) -> Result<[f64; 2]> {
        let (up, across) = (required(self.up, row)?, required(self.across, row)?);
        if self.up.heading().is("coordinates") {
            let point = two_numbers(up.text).filter(|[lat, lon]| lat.abs() <= 90.0 && lon.abs() <= 180.0);
            return point.map(|[lat, lon]| [lon, lat]).ok_or_else(|| up.unexpected("a latitude and then a longitude"));
        }
        if self.up.heading().is("lat") { on_earth(across, up) } else { Ok([across.signed()?, up.signed()?]) }
    }
}

fn required(column: Column<'_>, row: usize) -> Result<Cell<'_>> {
    column.required(row).map_err(|error| match column.table.cell(row, "address") {
        Some(_) => Error::Input(format!("{error}; the row's address needs geocoding")),
        None => error,
    })
}

pub(super) fn on_earth(lon: Cell, lat: Cell) -> Result<[f64; 2]> {
    let longitude = lon.degrees("longitude", 180.0)?;
    let fits_if_swapped = longitude.abs() <= 90.0 && lat.degrees("longitude", 180.0).is_ok();
    match lat.degrees("latitude", 90.0) {
        Err(error) if fits_if_swapped => Err(Error::Input(format!("{error}; are latitude and longitude swapped?"))),
        latitude => Ok([longitude, latitude?]),
    }
}
