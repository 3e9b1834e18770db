//! The table of stops: where they are, and which jobs they make up.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::columns::{Column, Table};
use super::depots::Depots;
use super::hints;
use super::priorities::Priorities;
use super::tables::Tables;
use super::values::Cell;
use super::vocabulary::Holds;
use crate::error::{Error, Result};
use crate::formats::limits;
use crate::formats::text::quoted;
use crate::problem::{Job, Map, StopId};

pub(super) struct Stops<'a> {
    pub table: &'a Table,
    pub ids: Vec<&'a str>,
    /// The row of each id, which is worked out when one is first looked for.
    rows: OnceCell<HashMap<&'a str, usize>>,
    pub depots: &'a Depots,
    /// Where a vehicle starts unless it says otherwise.
    pub depot: Option<StopId>,
}

impl<'a> Stops<'a> {
    pub fn new(tables: &'a Tables) -> Result<Self> {
        let (ids, rows) = tables.stops.ids()?;
        let rows = if tables.stops.has_new_ids() { OnceCell::new() } else { rows.into() };
        Self::with(tables, ids, rows)
    }

    /// For tables whose ids have been found sound before.
    pub fn again(tables: &'a Tables) -> Result<Self> {
        Self::with(tables, tables.stops.written_ids(), OnceCell::new())
    }

    fn with(tables: &'a Tables, ids: Vec<&'a str>, rows: OnceCell<HashMap<&'a str, usize>>) -> Result<Self> {
        let depots = tables.depots.as_ref().map_err(Error::clone)?;
        Ok(Self { table: &tables.stops, ids, rows, depots, depot: depots.usual.map(|row| StopId(row as u32)) })
    }

    /// A stop's id for a message, with its row if it has one.
    pub fn label(&self, row: usize) -> String {
        match self.table.line(row) {
            0 => quoted(self.ids[row]),
            line => format!("{} (row {line})", quoted(self.ids[row])),
        }
    }

    pub fn find(&self, id: &str) -> Option<StopId> {
        let rows = self.rows.get_or_init(|| self.table.rows_by_id());
        rows.get(id).map(|&row| StopId(row as u32)).or(self.depot.filter(|_| id.eq_ignore_ascii_case("depot")))
    }

    /// The stop that a cell names.
    pub fn named(&self, cell: Cell) -> Result<StopId> {
        self.find(cell.text).ok_or_else(|| {
            cell.fault(format!(
                "no stop has the id {}{}",
                quoted(cell.text),
                hints::for_id(cell.text, self.ids.iter().copied())
            ))
        })
    }

    /// The coordinates, if the table has columns for them.
    pub fn map(&self) -> Result<Option<Map>> {
        let table = self.table;
        let Some(axes) = table.axes()? else { return Ok(None) };
        let point = |row| self.depots.points.get(&row).map_or_else(|| axes.point(row), |&point| Ok(point));
        let points: Vec<[f64; 2]> = (0..table.rows()).map(point).collect::<Result<_>>()?;
        for (axis, column) in [axes.across, axes.up].into_iter().enumerate() {
            let is_too_far = |point: &[f64; 2]| (point[axis] - points[0][axis]).abs() > limits::COORDINATE_SPAN;
            if let Some(row) = points.iter().position(is_too_far) {
                let expected =
                    format!("a coordinate within the limit of {:e} from the first row's", limits::COORDINATE_SPAN);
                let of_depot = || Error::Input(format!("depot: expected {expected}"));
                return Err(column.cell(row).map_or_else(of_depot, |cell| cell.unexpected(&expected)));
            }
        }
        Ok(Some(Map { points, geographic: table.is_on_earth() }))
    }

    /// For both rows of a pickup and its delivery: the other row, and whether that one is the pickup.
    pub fn partners(&self, is_depot: &[bool]) -> Result<Vec<Option<(usize, bool)>>> {
        let mut partner = vec![None; self.ids.len()];
        for delivery in 0..partner.len() {
            let Some(cell) = self.table.cell(delivery, "pickup_from") else { continue };
            let pickup = self.named(cell)?.index();
            if is_depot[pickup] || is_depot[delivery] || pickup == delivery {
                return Err(cell.fault("a pickup and its delivery are two rows, and neither is a depot"));
            }
            if let Some((other, _)) = partner[pickup].or(partner[delivery]) {
                let line = self.table.line(other);
                return Err(
                    cell.fault(format!("one of the two is paired with row {line}: give each pickup its own row"))
                );
            }
            (partner[pickup], partner[delivery]) = (Some((delivery, false)), Some((pickup, true)));
        }
        Ok(partner)
    }

    /// Refuses what only a job can have on the row of a station, which is any row with a charger that is no depot.
    pub fn check_stations(&self, partner: &[Option<(usize, bool)>], is_depot: &[bool]) -> Result<()> {
        const ADVICE: &str = "give the charger a row of its own";
        let table = self.table;
        for charger in table.family("charger_kw").flat_map(Column::cells).filter(|cell| !is_depot[cell.row]) {
            let of_jobs = ["demand", "pickup", "prize", "priority", "one_of", "pickup_from"].into_iter();
            let mut cells = of_jobs.flat_map(|name| table.family(name)).filter_map(|column| column.cell(charger.row));
            let is_zero =
                |cell: &Cell| cell.column.holds() != Some(Holds::Text) && cell.signed().is_ok_and(|n| n == 0.0);
            if let Some(cell) = cells.find(|cell| !is_zero(cell)) {
                let found = quoted(cell.text);
                return Err(cell
                    .fault(format!("a row with `charger_kw` is a station, which cannot have {found} here; {ADVICE}")));
            }
            if let Some((delivery, _)) = partner[charger.row] {
                let line = table.line(delivery);
                return Err(charger.fault(format!("a station cannot be the `pickup_from` of row {line}; {ADVICE}")));
            }
        }
        Ok(())
    }

    /// Of a pickup and its delivery, either row may give the priority, the prize and the alternatives.
    pub fn jobs(&self, partner: &[Option<(usize, bool)>], is_depot: &[bool]) -> Result<Vec<Job>> {
        let [priority, prize, one_of] = ["priority", "prize", "one_of"].map(|name| self.table.column(name));
        let priorities = Priorities::of(priority);
        let mut groups = HashMap::new();
        let mut jobs = Vec::new();
        for row in (0..self.ids.len()).filter(|&row| !is_depot[row]) {
            let rows = match partner[row] {
                None => vec![row],
                Some((pickup, true)) => vec![pickup, row],
                Some((_, false)) => continue,
            };
            let [priority, prize, one_of] = [priority, prize, one_of].map(|column| {
                let mut cells = rows.iter().filter_map(|&row| column?.cell(row));
                match (cells.next(), cells.next()) {
                    (Some(first), Some(second)) if first.text != second.text => {
                        Err(second.unexpected(&format!("{}, as at the pickup", quoted(first.text))))
                    }
                    (first, _) => Ok(first),
                }
            });
            let next_group = groups.len() as u32;
            jobs.push(Job {
                stops: rows.iter().map(|&row| StopId(row as u32)).collect(),
                prize: prize?.map(Cell::number).transpose()?,
                priority: priorities.read(priority?)?,
                group: one_of?.map(|cell| *groups.entry(cell.text).or_insert(next_group)),
            });
        }
        Ok(jobs)
    }
}

/// Whether a vehicle's `start` or `end` says that there is none.
pub(super) fn is_open_end(cell: &str) -> bool {
    ["open", "none", "anywhere"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}
