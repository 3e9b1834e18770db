//! `plugin list` and `plugin info`.

use crate::stack::{Catalog, Found};

pub(super) fn list(catalog: &Catalog) -> String {
    let row = |Found { about, origin, .. }: &Found| {
        [about.name.clone(), about.roles.join(", "), origin.to_string(), about.description.clone()]
    };
    table(
        "",
        [["name", "roles", "from", "description"].map(String::from)]
            .into_iter()
            .chain(catalog.iter().map(row))
            .collect(),
    )
}

pub(super) fn info(Found { about, origin, .. }: &Found) -> String {
    let facts = [
        ("roles", about.roles.join(", ")),
        ("from", origin.to_string()),
        ("triggers", about.triggers.join(", ")),
        ("publishes", about.publishes.join(", ")),
    ];
    let facts = facts.into_iter().filter(|(_, fact)| !fact.is_empty()).map(|(label, fact)| [label.to_owned(), fact]);
    let default =
        |default: &Option<String>| default.as_ref().map_or("no default".into(), |value| format!("default {value}"));
    let settings = about.settings.iter().map(|it| [it.name.clone(), default(&it.default), it.doc.clone()]);
    let undocumented = about.triggers.iter().filter(|name| about.attributes.iter().all(|it| it.name != **name));
    let attributes = about.attributes.iter().map(|it| [it.name.clone(), it.doc.clone()]);
    let attributes = attributes.chain(undocumented.map(|name| [name.clone(), String::new()]));
    let or_none = |table: String| if table.is_empty() { "  none\n".to_owned() } else { table };
    format!(
        "{name} {}: {}\n{}\nsettings, under [plugins.{name}]\n{}\nattributes that it reads\n{}",
        about.version,
        about.description,
        table("", facts.collect()),
        or_none(table("  ", settings.collect())),
        or_none(table("  ", attributes.collect())),
        name = about.name,
    )
}

fn table<const COLUMNS: usize>(indent: &str, rows: Vec<[String; COLUMNS]>) -> String {
    let widths: [usize; COLUMNS] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; COLUMNS]| {
        let cells: Vec<_> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        format!("{indent}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
