//! A look at a problem without solving it, and without asking a road server.

use super::{Runner, Setup, Solver};
use crate::error::{Error, Result};
use crate::formats::{self, SheetCells, TableReading};
use crate::problem::Scope;

/// How a problem's tables are read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The table of stops.
    pub stops: TableReading,
    /// The table of vehicles, if there is one.
    pub vehicles: Option<TableReading>,
    /// What solving the problem would warn of, up to the error if there is one.
    pub warnings: Vec<String>,
    /// Why the problem cannot be solved as it is.
    pub error: Option<Error>,
}

impl Solver {
    /// Reads the problem and starts its plugins, to find the mistakes in them. It asks no road server.
    pub fn validate(&self) -> Result<()> {
        self.set_up_without_roads(&mut Vec::new()).map(drop)
    }

    /// The cells of the problem's file as text, whatever its headings are: one sheet, or those of a workbook.
    pub fn cells(&self) -> Result<Vec<SheetCells>> {
        formats::cells(&self.problem)
    }

    /// Says how the columns of the stops and of the vehicles are read. It builds no problem and starts no plugin, so
    /// it also has the guesses that [`Solver::reading`] finds to be withdrawn. It is there for the Python package.
    #[doc(hidden)]
    pub fn columns(&self) -> Result<(TableReading, Option<TableReading>)> {
        formats::readings(&self.problem, &self.config.reading)
    }

    /// Says how each column is read, also for tables with a mistake in some row. It fails if the problem is no table.
    pub fn reading(&self) -> Result<Reading> {
        let (mut stops, mut vehicles) = self.columns()?;
        let mut warnings = Vec::new();
        let setup = self.set_up_without_roads(&mut warnings);
        if let Ok(Setup { stack, readings, .. }) = &setup {
            (stops, vehicles) = readings.clone().unwrap_or((stops, vehicles));
            let tables =
                [(Scope::Stop, &mut stops)].into_iter().chain(vehicles.as_mut().map(|it| (Scope::Vehicle, it)));
            for (scope, table) in tables {
                table.columns.iter_mut().for_each(|column| column.is_used |= stack.reads(scope, &column.read_as));
            }
        }
        Ok(Reading { stops, vehicles, warnings, error: setup.err() })
    }

    fn set_up_without_roads(&self, warnings: &mut Vec<String>) -> Result<Setup> {
        let mut config = self.config.clone();
        config.reading.is_dry_run = true;
        config.check_time()?;
        let mut warn = |more: &[String]| warnings.extend_from_slice(more);
        let setup = Setup::new(&self.problem, config.first_plan(), &config, &self.catalog(), &mut warn)?;
        Runner::new(&setup, &config, &mut warn)?.check()?;
        Ok(setup)
    }
}
