//! Finds the cheapest of a run of places, where an exact price is slow and an estimate is quick.

/// Leaves a finite cost only in the cheapest place, if that is under the bound.
///
/// Places are tried in the order of their cost with `estimate`, until that is no better than the best so far, and at
/// most `tries` times. `exact` is given a place's index and the most that is of use, and returns what the place adds.
#[inline]
pub fn keep_cheapest<T>(
    state: &mut T,
    costs: &mut [f64],
    mut bound: f64,
    tries: usize,
    estimates: &mut Vec<(f64, usize)>,
    estimate: impl Fn(&T, usize) -> f64,
    mut exact: impl FnMut(&mut T, usize, f64) -> f64,
) {
    estimates.clear();
    for (index, &cost) in costs.iter().enumerate().filter(|&(_, &cost)| cost < bound) {
        let estimated = cost + estimate(state, index);
        if estimated < bound {
            estimates.push((estimated, index));
        }
    }
    let mut best = None;
    for _ in 0..tries {
        let least = (0..estimates.len())
            .reduce(|least, next| if estimates[next].0 < estimates[least].0 { next } else { least });
        let Some((_, index)) = least.map(|least| estimates.swap_remove(least)).filter(|&(it, _)| it < bound) else {
            break;
        };
        let cost = costs[index] + exact(state, index, bound - costs[index]);
        if cost < bound {
            best = Some(index);
            bound = cost;
        }
    }
    costs.fill(f64::INFINITY);
    if let Some(index) = best {
        costs[index] = bound;
    }
}
