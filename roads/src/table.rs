//! The travel between all points, fetched in tiles.

use std::collections::HashMap;
use std::ops::Range;

use crate::dialect::{Block, Call};
use crate::error::{Cause, Refusal};
use crate::geometry::{metres_between, on_grid};
use crate::pool::Pool;
use crate::{Client, Error, Point};

/// The legs from each point to each other, row after row. One that has no road is infinite in both measures.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// The time of each leg.
    pub seconds: Vec<f64>,
    /// The length of each leg.
    pub metres: Vec<f64>,
    /// For each point, the metres to the road at which its legs start and end; 0 if the server does not say.
    pub snapped: Vec<f64>,
}

/// A rectangle of the table: the legs from some places to some others.
#[derive(Clone)]
struct Tile {
    from: Range<usize>,
    to: Range<usize>,
}

impl Tile {
    fn cells(&self) -> usize {
        self.from.len() * self.to.len()
    }

    /// Cuts the longer side.
    fn halves(&self) -> [Self; 2] {
        let cut = |side: &Range<usize>| {
            let middle = side.start + side.len() / 2;
            [side.start..middle, middle..side.end]
        };
        match self.from.len() >= self.to.len() {
            true => cut(&self.from).map(|from| Self { from, to: self.to.clone() }),
            false => cut(&self.to).map(|to| Self { from: self.from.clone(), to }),
        }
    }
}

/// The fetching of one table.
struct Survey<'a> {
    client: &'a Client,
    /// The distinct points.
    places: Vec<Point>,
    /// For each place, the first of the caller's points that lies there.
    first_point: Vec<usize>,
    /// Between the places.
    table: Table,
}

impl Client {
    /// Fetches the table. Points at one place are asked for once. `progress` hears how many legs are done, of how many.
    pub fn table(&self, points: &[Point], progress: &dyn Fn(usize, usize)) -> Result<Table, Error> {
        let mut known = HashMap::new();
        let mut first_point = Vec::new();
        let mut place_of = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            place_of.push(*known.entry(on_grid(point)).or_insert_with(|| {
                first_point.push(index);
                first_point.len() - 1
            }));
        }
        let size = first_point.len();
        let places = first_point.iter().map(|&index| points[index]).collect();
        let no_roads = || vec![f64::INFINITY; size * size];
        let table = Table { seconds: no_roads(), metres: no_roads(), snapped: vec![0.0; size] };
        let table = Survey { client: self, places, first_point, table }.run(progress)?;
        if size == points.len() {
            return Ok(table);
        }
        let spread = |legs: Vec<f64>| {
            let legs = &legs;
            place_of.iter().flat_map(|&from| place_of.iter().map(move |&to| legs[from * size + to])).collect()
        };
        let snapped = place_of.iter().map(|&place| table.snapped[place]).collect();
        Ok(Table { seconds: spread(table.seconds), metres: spread(table.metres), snapped })
    }
}

impl Survey<'_> {
    fn run(mut self, progress: &dyn Fn(usize, usize)) -> Result<Table, Error> {
        let size = self.places.len();
        let count = size.div_ceil(self.client.dialect.tile_side());
        let sides = || (0..count).rev().map(move |nth| nth * size / count..(nth + 1) * size / count);
        let mut waiting: Vec<_> =
            sides().flat_map(|from| sides().map(move |to| Tile { from: from.clone(), to })).collect();
        // The tiles on the diagonal go first. They cover every place, so one without a road is found early.
        waiting.sort_by_key(|tile| tile.from == tile.to);
        let mut most_cells = usize::MAX;
        let mut done = 0;
        let mut pool = Pool::new(self.client);
        loop {
            progress(done, size * size);
            while pool.has_room() {
                match waiting.pop() {
                    Some(tile) if tile.cells() > most_cells => waiting.extend(tile.halves()),
                    Some(tile) => pool.start(tile.clone(), self.call(&tile))?,
                    None => break,
                }
            }
            let Some((tile, body)) = pool.finished()? else { break };
            let refusal = match body.and_then(|body| self.read(&tile, &body)) {
                Ok(block) => {
                    self.keep(&tile, &block)?;
                    done += tile.cells();
                    continue;
                }
                Err(refusal) => refusal,
            };
            match (refusal.cause, tile.cells()) {
                (Cause::TooBig, cells @ 2..) => {
                    most_cells = most_cells.min(cells * 3 / 4);
                    waiting.push(tile);
                }
                // The server refuses a whole tile for one leg that has no road.
                (Cause::NoRoute, 2..) => waiting.extend(tile.halves()),
                // Valhalla calls a place that is off its map unconnected, even to itself.
                (Cause::NoRoute, _) if tile.from == tile.to => {
                    return Err(Error::NoRoadNear { point: self.first_point[tile.from.start], metres: None });
                }
                (Cause::NoRoute, _) => done += 1,
                (Cause::NoRoadNear, _) => return Err(self.find_roadless(tile)?),
                (Cause::TooFar, _) => return Err(self.find_farthest(&tile, &refusal)),
                _ => return Err(self.client.failure(&refusal)),
            }
        }
        for place in 0..size {
            self.table.seconds[place * size + place] = 0.0;
            self.table.metres[place * size + place] = 0.0;
        }
        Ok(self.table)
    }

    fn ends(&self, tile: &Tile) -> [&[Point]; 2] {
        [&self.places[tile.from.clone()], &self.places[tile.to.clone()]]
    }

    fn call(&self, tile: &Tile) -> Call {
        self.client.dialect.ask_table(&self.client.profile, self.ends(tile))
    }

    fn read(&self, tile: &Tile, body: &[u8]) -> Result<Block, Refusal> {
        self.client.dialect.read_table(body, self.ends(tile))
    }

    fn keep(&mut self, tile: &Tile, block: &Block) -> Result<(), Error> {
        for (side, snapped) in [&tile.from, &tile.to].into_iter().zip(&block.snapped) {
            for (place, &metres) in side.clone().zip(snapped) {
                if metres.is_infinite() || metres > self.client.settings.max_snap {
                    let metres = Some(metres).filter(|metres| metres.is_finite());
                    return Err(Error::NoRoadNear { point: self.first_point[place], metres });
                }
                self.table.snapped[place] = self.table.snapped[place].max(metres);
            }
        }
        let size = self.places.len();
        let cells = tile.from.clone().flat_map(|from| tile.to.clone().map(move |to| from * size + to));
        for (cell, leg) in cells.zip(&block.legs) {
            self.table.seconds[cell] = leg.seconds;
            self.table.metres[cell] = leg.metres;
        }
        Ok(())
    }

    /// Bisects a tile in which some place has no road near it, since not every server says which.
    fn find_roadless(&self, mut tile: Tile) -> Result<Error, Error> {
        let mut pool = Pool::new(self.client);
        let mut has_roadless = |tile: &Tile| {
            pool.start((), self.call(tile))?;
            match pool.finished()? {
                Some(((), Err(refusal))) if refusal.cause == Cause::Other => Err(self.client.failure(&refusal)),
                Some(((), Err(refusal))) => Ok(refusal.cause == Cause::NoRoadNear),
                _ => Ok(false),
            }
        };
        while tile.cells() > 1 {
            let [first, second] = tile.halves();
            tile = if has_roadless(&first)? { first } else { second };
        }
        let is_start = has_roadless(&Tile { from: tile.from.clone(), to: tile.from.clone() })?;
        let place = if is_start { tile.from.start } else { tile.to.start };
        Ok(Error::NoRoadNear { point: self.first_point[place], metres: None })
    }

    /// A limit of distance applies to the straight line, so the tile's longest leg is one that breaks it.
    fn find_farthest(&self, tile: &Tile, refusal: &Refusal) -> Error {
        let length = |from: usize, to: usize| metres_between(self.places[from], self.places[to]);
        let legs = tile.from.clone().flat_map(|from| tile.to.clone().map(move |to| [from, to]));
        let longest = legs.max_by(|a, b| length(a[0], a[1]).total_cmp(&length(b[0], b[1])));
        let mut ends = longest.unwrap_or_default();
        let remoteness = |place: usize| (0..self.places.len()).map(|other| length(place, other)).sum::<f64>();
        ends.sort_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b)).then(a.cmp(&b)));
        let [other, point] = ends.map(|place| self.first_point[place]);
        Error::TooFar { point, other, words: self.client.printable(&refusal.words) }
    }
}
