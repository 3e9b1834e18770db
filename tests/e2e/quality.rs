//! How good the default colony's plans are after a fixed number of ants, on generated problems.
//!
//! Each test is built around one part of the search, and its limit lies between the mean gap with that part and the
//! mean gap without it. A run repeats exactly, but a change to the search's random draws moves these means a little.

use std::f64::consts::TAU;

use myrmex_tests::{Scratch, samples::deliveries};

/// The cheapest known plans for [`scattered`] with the seeds 1 to 12, by capacity. Each is the best of several runs of
/// up to 700,000 ants.
const BEST_FOR_300: [u32; 12] = [33805, 27472, 26871, 30431, 29740, 33027, 31088, 33701, 30360, 28958, 30720, 31594];
const BEST_FOR_1000: [u32; 12] = [13534, 12141, 11825, 12730, 12543, 13409, 12872, 13651, 12965, 12289, 12889, 12606];

/// A linear congruential generator. The stored costs hold only while the problems stay the same, which the generators
/// of a crate do not promise.
struct Generator(u64);

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

/// A problem with its depot at the origin. Each stop is a point and a demand.
fn problem(headers: &str, stops: &[((f64, f64), usize)]) -> String {
    let points: Vec<_> = [(0.0, 0.0)].into_iter().chain(stops.iter().map(|stop| stop.0)).collect();
    deliveries(&points, headers, |node| stops[node - 2].1)
}

/// 100 stops in a square, with demands from 1 to 100.
fn scattered(seed: u64, capacity: usize) -> String {
    let mut random = Generator(seed);
    let stop = |_| ((random.below(1000) as f64, random.below(1000) as f64), 1 + random.below(100));
    problem(&format!("CAPACITY: {capacity}"), &Vec::from_iter((0..100).map(stop)))
}

/// Towns at a distance of 1,000, too far apart to share a route. Each has stops that fill some vehicles exactly, three
/// to a vehicle, so the optimum is known: no plan has fewer routes, and every route costs 2,000.
fn towns(seed: u64) -> (String, u32) {
    const TOWNS: u32 = 6;
    const ROUTES_PER_TOWN: u32 = 5;
    const CAPACITY: usize = 100_000;
    let mut random = Generator(seed);
    let mut stops = Vec::new();
    for town in 0..TOWNS {
        let (sine, cosine) = (f64::from(town) * TAU / f64::from(TOWNS)).sin_cos();
        for _ in 0..ROUTES_PER_TOWN {
            let [first, second] = [(); 2].map(|()| CAPACITY / 3 - 5000 + random.below(10_000));
            stops.extend([first, second, CAPACITY - first - second].map(|demand| ((1e3 * cosine, 1e3 * sine), demand)));
        }
    }
    // The order of the input would give the optimum away.
    stops.sort_by_cached_key(|_| random.below(1 << 30));
    (problem(&format!("DISTANCE: 2100\nCAPACITY: {CAPACITY}"), &stops), 2000 * TOWNS * ROUTES_PER_TOWN)
}

/// Solves each problem with each set of flags, and returns the mean gap to the problem's reference cost in percent.
fn mean_gap(problems: impl Iterator<Item = (String, u32)>, runs: &[&str]) -> f64 {
    let scratch = Scratch::new();
    let mut gaps = Vec::new();
    for (problem, reference) in problems {
        scratch.write("in.vrp", problem);
        for flags in runs {
            let cost = scratch.run(&format!("solve in.vrp {flags}")).exits(0).cost();
            gaps.push(100.0 * (cost / f64::from(reference) - 1.0));
        }
    }
    println!("gaps in percent: {gaps:.2?}");
    gaps.iter().sum::<f64>() / gaps.len() as f64
}

#[test]
fn annealing_brings_short_routes_near_the_best_known() {
    let problems = (1..).map(|seed| scattered(seed, 300)).zip(BEST_FOR_300);
    let gap = mean_gap(problems, &["--iterations 110000 --threads 1"]);
    assert!(gap < 0.7, "the mean gap is {gap}%");
}

#[test]
fn crossover_brings_long_routes_near_the_best_known() {
    let problems = (1..).map(|seed| scattered(seed, 1000)).zip(BEST_FOR_1000);
    let gap = mean_gap(problems, &["--iterations 200000 --threads 1", "--iterations 200000 --threads 1 --seed 2"]);
    assert!(gap < 0.09, "the mean gap is {gap}%");
}

/// Each thread's plan packs other towns well, and the budget is just too small for crossover to join them.
#[test]
fn recombining_brings_full_routes_near_the_planted_optimum() {
    let gap = mean_gap((1..=8).map(towns), &["--iterations 108000 --threads 4"]);
    assert!(gap < 6.0, "the mean gap is {gap}%");
}
