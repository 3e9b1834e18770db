//! How a reason says which dimension it is about.

use myrmex_plugin_api::rounded;

#[derive(Default)]
pub struct Label {
    /// It follows each amount, and starts with a space unless it is empty.
    unit: String,
    /// It ends a reason about a dimension that has a number and no unit.
    pub suffix: String,
}

impl Label {
    /// The label of one of `count` dimensions. `units` has a word for each, between commas, or else is not used.
    pub fn new(units: &str, index: usize, count: usize) -> Self {
        let numbered = |number| Self { suffix: format!(", in dimension {number}"), ..Self::default() };
        let units: Vec<_> = units.split(',').map(str::trim).collect();
        if units.len() != count {
            return if count > 1 { numbered(index + 1) } else { Self::default() };
        }
        match (units[index], units[index].parse()) {
            ("", _) => Self::default(),
            // The input numbers its dimensions itself, perhaps in another order.
            (_, Ok(number)) => numbered(number),
            (unit, _) => Self { unit: format!(" {unit}"), ..Self::default() },
        }
    }

    /// Such as `15 kg`.
    pub fn amount(&self, amount: f64) -> String {
        format!("{}{}", rounded(amount), self.unit)
    }
}
