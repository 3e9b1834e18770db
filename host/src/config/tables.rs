//! The settings `columns` and `depot`.

use super::Entry;
use crate::error::{Result, did_you_mean};
use crate::formats::{Depot, Mappings, TableKind, limits};

pub(super) fn set_columns(mappings: &mut Mappings, entry: &Entry) -> Result<()> {
    const KINDS: [TableKind; 2] = [TableKind::Stops, TableKind::Vehicles];
    for table in entry.table()? {
        let Some(kind) = KINDS.into_iter().find(|kind| kind.name() == table.key) else {
            let hint = did_you_mean(&table.key, KINDS.map(TableKind::name));
            return Err(table.error(format!("expected `columns.stops` or `columns.vehicles`{hint}")));
        };
        if table.table()?.count() > limits::ATTRIBUTES {
            return Err(table.error(format!("over the limit of {} columns", limits::ATTRIBUTES)));
        }
        for column in table.table()? {
            if column.key == "ignore" {
                let headings = column.items().map(|item| item.text().map(String::from)).collect::<Result<Vec<_>>>()?;
                if headings.len() > limits::ATTRIBUTES {
                    return Err(column.error(format!("over the limit of {} columns", limits::ATTRIBUTES)));
                }
                mappings.of_mut(kind).ignored = headings;
            } else {
                let theirs = column.text().map_err(|_| column.expected("a heading"))?;
                mappings.name(kind, &column.key, theirs).map_err(|cause| column.error(cause))?;
            }
        }
    }
    Ok(())
}

pub(super) fn depot(entry: &Entry) -> Result<Depot> {
    let expected = || entry.expected("LAT,LON, X,Y or the id of a row");
    let coordinate = |item: &Entry| item.number(-limits::NUMBER..=limits::NUMBER, "").map_err(|_| expected());
    match &entry.items().collect::<Vec<_>>()[..] {
        [first, second] => Ok(Depot::Point([coordinate(first)?, coordinate(second)?])),
        _ => match (entry.text(), entry.whole(0..=u64::MAX)) {
            (Ok(text), _) if !text.trim().is_empty() => Ok(Depot::from_text(text)),
            (_, Ok(id)) => Ok(Depot::Row(id.to_string())),
            _ => Err(expected()),
        },
    }
}
