//! The best times for the steps of one route, by dynamic programming over piecewise linear functions.
//!
//! Timetables rank as in VROOM: by the total time outside windows, then by the time from start to end, and then by how
//! early the steps are. The first two are one cost here. Each step's cost depends on its own time alone, and each
//! constraint bounds a difference of two times, so one of the cheapest timetables is the earliest at every step. Going
//! backwards and always taking the earliest of the best times finds it.
//!
//! A step's *slack* is its time less all the work and the whole legs before it. Slack never falls from one task to the
//! next. A break may be anywhere on its leg, so its slack may exceed the next task's by up to the leg's duration.

use super::piecewise::{Descents, Piece, Piecewise};

/// No slack is larger. It is over 5,000 years, and small enough that no cost overflows.
const HORIZON: i64 = 1 << 44;
/// The cost of a unit of time outside a window. It outweighs any difference in the length of the route.
const VIOLATION: i128 = 4 * HORIZON as i128;
/// The pieces that the quick pass keeps of each cost.
const ROUGH_PIECES: usize = 16;

/// What is asked of the time at which a step's work begins. All times are in one unit, and none is negative.
#[derive(Clone, Debug)]
pub(super) struct Step {
    /// The duration of the leg that ends here, or `None` for a break, which is on the leg to the next task or the end.
    pub travel: Option<i64>,
    pub work: i64,
    /// They are in order and apart, and may be missed. Without any, every time is as good.
    pub windows: Vec<[i64; 2]>,
    /// The earliest and the latest time, which may not be missed.
    pub bounds: [i64; 2],
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Infeasible,
    OutOfTime,
}

/// What the way back needs to know about a leg.
struct Leg {
    /// The position of the step that it leaves.
    from: usize,
    travel: i64,
    /// Of the cost up to that step, by its slack.
    descents: Descents,
    /// The cost of each of the leg's breaks, by its slack.
    breaks: Vec<Piecewise>,
    /// The cost up to the step that it leaves. It is kept only if there are breaks.
    cost_before: Piecewise,
}

/// When each step's work begins. The first step is the route's start and the last its end.
pub(super) fn best_times(steps: &[Step], must_stop: &dyn Fn() -> bool) -> Result<Vec<i64>, Failure> {
    let offsets = offsets(steps).ok_or(Failure::Infeasible)?;
    // A cost can gain pieces with every step. Most are for times so early that they cost more than a whole timetable
    // does, so a quick pass that keeps few pieces finds a timetable first, and the exact pass drops what costs more.
    let (rough, _) = way_forward(steps, &offsets, must_stop, |cost| cost.keep_last(ROUGH_PIECES))?;
    let ceiling = rough.running_least(HORIZON).0.at(HORIZON).unwrap_or(i128::MAX);
    let (cost, legs) = way_forward(steps, &offsets, must_stop, |cost| cost.drop_above(ceiling))?;
    let slacks = way_back(&cost, &legs, steps.len()).ok_or(Failure::Infeasible)?;
    Ok(slacks.iter().zip(offsets).map(|(slack, offset)| slack + offset).collect())
}

/// The least cost of the whole route by the slack at its end, and its legs. `prune` trims the cost on each arrival.
fn way_forward(
    steps: &[Step],
    offsets: &[i64],
    must_stop: &dyn Fn() -> bool,
    prune: impl Fn(&mut Piecewise),
) -> Result<(Piecewise, Vec<Leg>), Failure> {
    let cost_of = |position: usize| steps[position].cost().ahead(offsets[position]).within(0, HORIZON);
    let line = |slope| Piecewise::from_iter([Piece { from: 0, to: HORIZON, slope, intercept: 0 }]);

    let mut cost = cost_of(0).plus(&line(-1));
    let mut legs = Vec::new();
    let mut from = 0;
    for (position, step) in steps.iter().enumerate().skip(1) {
        let Some(travel) = step.travel else { continue };
        check(must_stop)?;
        let (mut on_arrival, descents) = cost.running_least(HORIZON);
        let breaks: Vec<_> = (from + 1..position).map(cost_of).collect();
        if !breaks.is_empty() {
            on_arrival = after_breaks(on_arrival, &breaks, travel, must_stop)?;
        }
        prune(&mut on_arrival);
        let cost_before = if breaks.is_empty() { Piecewise::default() } else { cost };
        legs.push(Leg { from, travel, descents, breaks, cost_before });
        cost = on_arrival.plus(&cost_of(position));
        from = position;
    }
    Ok((cost.plus(&line(1)), legs))
}

fn check(must_stop: &dyn Fn() -> bool) -> Result<(), Failure> {
    if must_stop() { Err(Failure::OutOfTime) } else { Ok(()) }
}

/// For each step, its time less its slack; or `None` if the route reaches too near the horizon.
fn offsets(steps: &[Step]) -> Option<Vec<i64>> {
    let mut offsets = Vec::with_capacity(steps.len());
    let mut spent = 0_i64;
    for step in steps {
        let offset = spent.checked_add(step.travel.unwrap_or(0)).filter(|&offset| offset < HORIZON / 2)?;
        offsets.push(offset);
        spent = offset + step.work;
    }
    Some(offsets)
}

impl Step {
    /// For each time within the bounds, the cost of how far it is from the nearest window.
    fn cost(&self) -> Piecewise {
        let (earliest, latest) = (self.bounds[0], self.bounds[1].min(2 * HORIZON));
        if self.windows.is_empty() {
            return Piecewise::from_iter([Piece::flat(earliest, latest, 0)]);
        }
        let mut pieces = Vec::new();
        let mut from = 0;
        for (index, &[open, close]) in self.windows.iter().enumerate() {
            let close = close.min(2 * HORIZON);
            let to = self.windows.get(index + 1).map_or(2 * HORIZON, |&[next_open, _]| (close + next_open) / 2);
            pieces.push(Piece { from, to: open - 1, slope: -VIOLATION, intercept: VIOLATION * i128::from(open) });
            pieces.push(Piece::flat(open, close, 0));
            pieces.push(Piece { from: close + 1, to, slope: VIOLATION, intercept: -VIOLATION * i128::from(close) });
            from = to + 1;
        }
        Piecewise::from_iter(pieces).within(earliest, latest)
    }
}

/// The least cost up to the end of a leg with breaks, by the slack there. `before` is that cost without the breaks.
///
/// Given that slack, each break has a best place among these, which are in order: before any driving; on the way, at a
/// corner of the cost of one of the breaks; and after all the driving.
fn after_breaks(
    before: Piecewise,
    breaks: &[Piecewise],
    travel: i64,
    must_stop: &dyn Fn() -> bool,
) -> Result<Piecewise, Failure> {
    // The entry at each index is the least cost with that many breaks taken at the places considered so far.
    let mut taken = vec![before];
    for (index, pause) in breaks.iter().enumerate() {
        check(must_stop)?;
        taken.push(taken[index].plus(pause).running_least(HORIZON).0);
    }
    let mut corners: Vec<i64> = breaks.iter().flat_map(Piecewise::corners).collect();
    corners.sort_unstable();
    corners.dedup();
    for corner in corners {
        check(must_stop)?;
        for (index, pause) in breaks.iter().enumerate() {
            let Some(cost) = pause.at(corner) else { continue };
            let on_the_way = Piecewise::from_iter([Piece::flat(corner - travel, corner, cost)]);
            taken[index + 1] = taken[index + 1].least(&taken[index].plus(&on_the_way));
        }
    }
    for (index, pause) in breaks.iter().enumerate() {
        taken[index + 1] = taken[index + 1].least(&taken[index].plus(&pause.ahead(travel)));
    }
    Ok(taken.swap_remove(breaks.len()))
}

/// Each step's slack in the earliest of the best timetables, or `None` if there is no timetable.
fn way_back(whole_cost: &Piecewise, legs: &[Leg], steps: usize) -> Option<Vec<i64>> {
    let mut slacks = vec![0; steps];
    slacks[steps - 1] = whole_cost.running_least(HORIZON).1.best_until(HORIZON)?;
    for leg in legs.iter().rev() {
        let on_arrival = slacks[leg.from + leg.breaks.len() + 1];
        if leg.breaks.is_empty() {
            slacks[leg.from] = leg.descents.best_until(on_arrival)?;
            continue;
        }
        // Now that the leg's end is fixed, its first step and its breaks are a plain chain.
        let (mut cost, first) = leg.cost_before.within(0, on_arrival).running_least(HORIZON);
        let mut chain = vec![first];
        for pause in &leg.breaks {
            let (least, descents) = cost.plus(pause).running_least(HORIZON);
            cost = least;
            chain.push(descents);
        }
        let mut latest = on_arrival + leg.travel;
        for (index, descents) in chain.iter().enumerate().rev() {
            latest = descents.best_until(latest)?;
            slacks[leg.from + index] = latest;
        }
    }
    Some(slacks)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    const LAST: i64 = 17;

    fn random_steps(rng: &mut Xoshiro256PlusPlus) -> Vec<Step> {
        let count = rng.random_range(2..=6);
        let step = |position: usize| {
            let mut windows = Vec::new();
            let mut open = rng.random_range(0..LAST);
            while open < LAST {
                let close = open + rng.random_range(0..3);
                windows.push([open, close]);
                open = close + rng.random_range(1..LAST);
            }
            let is_break = position > 0 && position + 1 < count && rng.random_bool(0.6);
            let travel = if position == 0 { 0 } else { rng.random_range(0..7) };
            let earliest = if rng.random_bool(0.15) { rng.random_range(0..LAST) } else { 0 };
            let latest = if rng.random_bool(0.15) { rng.random_range(0..LAST) } else { LAST };
            let work = rng.random_range(0..3);
            Step { travel: (!is_break).then_some(travel), work, windows, bounds: [earliest, latest] }
        };
        (0..count).map(step).collect()
    }

    /// Tries every way to go on from `times`, and gives the rank and the times of the best.
    fn enumerate(steps: &[Step], times: &mut Vec<i64>) -> Option<([i64; 3], Vec<i64>)> {
        let position = times.len();
        let Some(step) = steps.get(position) else {
            let miss = |(step, &time): (&Step, &i64)| {
                step.windows.iter().map(|[open, close]| (open - time).max(time - close).max(0)).min().unwrap_or(0)
            };
            let missed = steps.iter().zip(times.iter()).map(miss).sum();
            return Some(([missed, times[position - 1] - times[0], times.iter().sum()], times.clone()));
        };
        let mut earliest = times.last().map_or(0, |time| time + steps[position - 1].work);
        if let Some((travel, from)) = step.travel.zip(steps[..position].iter().rposition(|it| it.travel.is_some())) {
            earliest = earliest.max(times[from] + travel + steps[from..position].iter().map(|it| it.work).sum::<i64>());
        }
        let go_on = |time| {
            times.push(time);
            let best = enumerate(steps, times);
            times.pop();
            best
        };
        (earliest.max(step.bounds[0])..=step.bounds[1]).filter_map(go_on).min()
    }

    #[test]
    fn the_times_are_those_that_enumeration_finds() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..3000 {
            let steps = random_steps(&mut rng);
            let expected = enumerate(&steps, &mut Vec::new()).map(|(_, times)| times).ok_or(Failure::Infeasible);
            assert_eq!(best_times(&steps, &|| false), expected, "{steps:?}");
        }
    }
}
