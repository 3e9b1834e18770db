//! One value of an attribute.

/// A number, a list of numbers, text or nothing: `3`, `[8.0, 17.5]`, `"lift"`, `None::<f64>`.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub(super) numbers: Vec<f64>,
    pub(super) text: String,
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        [number].into()
    }
}

impl From<i32> for Cell {
    fn from(number: i32) -> Self {
        [number].into()
    }
}

impl<T: Into<f64>> From<Vec<T>> for Cell {
    fn from(numbers: Vec<T>) -> Self {
        Self { numbers: numbers.into_iter().map(T::into).collect(), text: String::new() }
    }
}

impl<T: Into<f64>, const N: usize> From<[T; N]> for Cell {
    fn from(numbers: [T; N]) -> Self {
        Vec::from(numbers).into()
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self { numbers: Vec::new(), text: text.to_owned() }
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(T::into).unwrap_or_default()
    }
}
