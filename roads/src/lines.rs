//! The lines that routes follow, fetched in chunks.

use std::ops::Range;

use crate::error::{Cause, Refusal};
use crate::geometry::on_grid;
use crate::pool::Pool;
use crate::{Client, Error, Line, Point};

/// Some consecutive legs of one route.
#[derive(Clone)]
struct Chunk {
    route: usize,
    legs: Range<usize>,
}

impl Client {
    /// For each route, the line of each leg between two of its points. A leg that stays in one place has no points.
    pub fn lines(&self, routes: &[Vec<Point>]) -> Result<Vec<Vec<Line>>, Error> {
        let mut moving = routes.to_vec();
        moving.iter_mut().for_each(|route| route.dedup_by_key(|point| on_grid(*point)));
        let with_stays = |(route, lines): (&Vec<Point>, Vec<Line>)| {
            let mut lines = lines.into_iter();
            let line = |leg: &[Point]| if on_grid(leg[0]) == on_grid(leg[1]) { None } else { lines.next() };
            route.windows(2).map(line).map(Option::unwrap_or_default).collect()
        };
        Ok(routes.iter().zip(self.lines_of_moving(&moving)?).map(with_stays).collect())
    }

    fn lines_of_moving(&self, routes: &[Vec<Point>]) -> Result<Vec<Vec<Line>>, Error> {
        let mut lines: Vec<_> = routes.iter().map(|route| vec![Line::new(); route.len().saturating_sub(1)]).collect();
        let whole = lines.iter().enumerate().map(|(route, legs)| Chunk { route, legs: 0..legs.len() });
        let mut waiting: Vec<_> = whole.filter(|chunk| !chunk.legs.is_empty()).collect();
        let mut most_legs = self.dialect.route_points() - 1;
        let mut pool = Pool::new(self);
        loop {
            while pool.has_room() {
                let Some(Chunk { route, legs }) = waiting.pop() else { break };
                let end = legs.end.min(legs.start + most_legs);
                if end < legs.end {
                    waiting.push(Chunk { route, legs: end..legs.end });
                }
                let call = self.dialect.ask_route(&self.profile, &routes[route][legs.start..=end]);
                pool.start(Chunk { route, legs: legs.start..end }, call)?;
            }
            let Some((chunk, body)) = pool.finished()? else { return Ok(lines) };
            let asked = chunk.legs.len();
            match body.and_then(|body| self.dialect.read_route(&body)) {
                Ok(found) if found.len() == asked => lines[chunk.route][chunk.legs].clone_from_slice(&found),
                Ok(found) => {
                    let flaw = format!("expected a route of {asked} legs, found {}", found.len());
                    return Err(self.failure(&Refusal::unusable(flaw)));
                }
                // A route's limit of distance is on the sum of its legs.
                Err(Refusal { cause: Cause::TooBig | Cause::TooFar, .. }) if asked > 1 => {
                    most_legs = most_legs.min(asked / 2);
                    waiting.push(chunk);
                }
                Err(refusal) => return Err(self.failure(&refusal)),
            }
        }
    }
}
