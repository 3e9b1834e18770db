//! What each leg would take in each span of time.

use std::collections::BTreeSet;

use myrmex_plugin_api::*;

use crate::periods::Speed;

/// A pace is the inverse of a speed factor, so it multiplies a leg's usual duration.
pub struct Roads {
    places: PerStop<Option<u32>>,
    stops: usize,
    spans: usize,
    /// For each leg, its class's row in `paces`. It is empty where all roads are alike.
    classes: Vec<u8>,
    /// A row for each class, with its pace in each span. The pace is infinite in a span that has a matrix.
    paces: Vec<f64>,
    /// The least of each row.
    least_paces: Vec<f64>,
    /// The durations of all legs, once for each matrix that some period names.
    matrices: Vec<Vec<f64>>,
    matrix_of_span: Vec<Option<usize>>,
    /// Multiplies the durations in a matrix.
    vehicle_paces: PerVehicle<f64>,
}

impl Roads {
    /// `speeds` has an entry for each span.
    pub fn read(setup: &Setup, speeds: &[Speed]) -> Result<Self> {
        let problem = setup.problem();
        let (mut listed, mut names) = (BTreeSet::new(), BTreeSet::new());
        for speed in speeds {
            match speed {
                Speed::Factor(_) => {}
                Speed::ByClass(factors) => listed.extend(factors.iter().map(|&(class, _)| class)),
                Speed::Matrix(name) => _ = names.insert(name.as_str()),
            }
        }
        let listed = Vec::from_iter(listed);
        // The last row is for the classes that no period lists.
        let rows = listed.iter().copied().map(Some).chain([None]);
        let paces: Vec<_> = rows.flat_map(|class| speeds.iter().map(move |speed| pace(speed, class))).collect();
        let matrix_of = |speed: &Speed| match speed {
            Speed::Matrix(name) => names.iter().position(|known| known == name),
            _ => None,
        };
        Ok(Self {
            places: problem.stops().map(|stop| problem.place(stop)).collect(),
            stops: problem.stops().len(),
            spans: speeds.len(),
            classes: if listed.is_empty() { Vec::new() } else { read_classes(setup, &listed)? },
            least_paces: paces.chunks(speeds.len()).map(least).collect(),
            paces,
            matrices: names.iter().map(|name| read_durations(setup, name)).collect::<Result<_>>()?,
            matrix_of_span: speeds.iter().map(matrix_of).collect(),
            vehicle_paces: match names.is_empty() {
                true => problem.vehicles().map(|_| 1.0).collect(),
                false => read_vehicle_paces(setup)?,
            },
        })
    }

    /// Whether some roads are faster than others.
    pub fn differ(&self) -> bool {
        !self.classes.is_empty() || !self.matrices.is_empty()
    }

    /// Whether there is a road to drive: the stops are at two places, and neither is an open end.
    #[inline]
    pub fn connect(&self, from: StopId, to: StopId) -> bool {
        matches!((self.places[from], self.places[to]), (Some(from), Some(to)) if from != to)
    }

    /// Returns a function that gives what the whole leg would take at the speed of a span.
    #[inline]
    pub fn durations(&self, leg: &TimedLeg) -> impl Fn(usize) -> f64 + Copy {
        let cell = self.cell(leg.from, leg.to);
        let row = self.class(cell) * self.spans;
        move |span| match self.matrix_of_span[span] {
            None => leg.duration * self.paces[row + span],
            Some(matrix) => self.matrices[matrix][cell] * self.vehicle_paces[leg.vehicle],
        }
    }

    #[inline]
    pub fn least_duration(&self, leg: &TimedLeg) -> f64 {
        self.least_for(leg.from, leg.to, leg.duration, || self.vehicle_paces[leg.vehicle])
    }

    /// What a leg of that usual duration takes in its fastest span.
    #[inline]
    pub fn least_for(&self, from: StopId, to: StopId, usual: f64, vehicle_pace: impl Fn() -> f64) -> f64 {
        let cell = self.cell(from, to);
        // Where every span has a matrix this may be 0 times infinity, which `smaller` drops as its first argument.
        let by_class = usual * self.least_paces[self.class(cell)];
        self.matrices.iter().fold(by_class, |least, matrix| smaller(least, matrix[cell] * vehicle_pace()))
    }

    /// The least pace of any class in any span, and at most the usual one.
    pub fn best_pace(&self) -> f64 {
        smaller(least(&self.least_paces), 1.0)
    }

    #[inline]
    fn cell(&self, from: StopId, to: StopId) -> usize {
        from.index() * self.stops + to.index()
    }

    #[inline]
    fn class(&self, cell: usize) -> usize {
        self.classes.get(cell).map_or(0, |&class| class.into())
    }
}

fn least(numbers: &[f64]) -> f64 {
    numbers.iter().copied().fold(f64::INFINITY, smaller)
}

fn pace(speed: &Speed, class: Option<u32>) -> f64 {
    match speed {
        Speed::Factor(factor) => 1.0 / factor,
        Speed::ByClass(factors) => factors.iter().find(|it| Some(it.0) == class).map_or(1.0, |it| 1.0 / it.1),
        Speed::Matrix(_) => f64::INFINITY,
    }
}

/// For each leg, the position of its class among the listed ones, or their count if it is not listed.
fn read_classes(setup: &Setup, listed: &[u32]) -> Result<Vec<u8>> {
    if listed.len() > u8::MAX.into() {
        return Err(setup.bad_setting("periods", format!("expected up to 255 classes, found {}", listed.len())));
    }
    let row = |number: f64| {
        let class = Some(number as u32).filter(|&class| f64::from(class) == number)?;
        Some(listed.binary_search(&class).unwrap_or(listed.len()) as u8)
    };
    read_matrix(setup, "classes", &setup.setting::<String>("classes")?, "a class that is a whole number", row)
}

fn read_durations(setup: &Setup, name: &str) -> Result<Vec<f64>> {
    read_matrix(setup, "periods", name, "a duration of 0 or more", |number| (number >= 0.0).then_some(number))
}

/// Turns the matrix that a setting names into a value for each pair of stops. `value` refuses a number with `None`.
fn read_matrix<T: Default>(
    setup: &Setup,
    setting: &str,
    name: &str,
    expected: &str,
    value: impl Fn(f64) -> Option<T>,
) -> Result<Vec<T>> {
    let (problem, column) = (setup.problem(), setup.stops(name));
    if !column.exists() {
        let cause = format!("there is no matrix `{name}`; give it under `[matrices]` as `{name} = FILE`");
        return Err(setup.bad_setting(setting, cause));
    }
    let places: Vec<_> = problem.stops().map(|stop| problem.place(stop).map(|place| place as usize)).collect();
    let width = places.iter().flatten().max().map_or(0, |last| last + 1);
    let mut cells = Vec::with_capacity(places.len() * places.len());
    for (from, origin) in problem.stops().zip(&places) {
        let row = column.list(from)?;
        let error = |cause| column.error(from, format!("from stop `{}`: {cause}", problem.stop_id(from)));
        if origin.is_some() && row.len() < width {
            return Err(error(format!("expected a number for each of {width} places, found {}", row.len())));
        }
        for target in &places {
            cells.push(match origin.zip(*target).filter(|(origin, target)| origin != target) {
                Some((_, to)) => {
                    value(row[to]).ok_or_else(|| error(format!("expected {expected}, found {}", row[to])))?
                }
                None => T::default(),
            });
        }
    }
    Ok(cells)
}

fn read_vehicle_paces(setup: &Setup) -> Result<PerVehicle<f64>> {
    let factor = |name, vehicle| {
        if !setup.vehicle_attributes().contains(&name) {
            return Ok(1.0);
        }
        let column = setup.vehicles(name);
        match column.number(vehicle)?.unwrap_or(1.0) {
            factor if factor > 0.0 && factor.is_finite() => Ok(factor),
            factor => Err(column.error(vehicle, format!("expected a finite number over 0, found {factor}"))),
        }
    };
    let pace = |vehicle| Ok(factor("duration_factor", vehicle)? / factor("speed", vehicle)?);
    setup.problem().vehicles().map(pace).collect()
}
