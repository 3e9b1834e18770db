//! The tuning numbers of the tour search, grouped by the step that uses them.

pub(super) const PARAMETERS: Parameters = Parameters {
    min_stops: 12,
    candidates: Candidates {
        nearest: 6,
        max_per_city: 12,
        min_scanned: 16,
        max_scanned: 64,
        total_scanned: 6_000_000,
        relative_tolerance: 1e-12,
    },
    construction: Construction { ends_scanned: 200, noise: 2.0, first_depth: 5, individual_depth: 3 },
    local_search: LocalSearch { breadth: [3, 2], max_or_opt_segment: 3, cities_per_clock_check: 256 },
    population: Population { min_size: 10, max_size: 300, max_idle_generations: 6 },
    pacing: Pacing {
        base_generations: 20.0,
        cities_per_generation: 12.0,
        base_seconds: 130e-6,
        seconds_per_city: 80e-9,
        later_speedup: 1.5,
        shrink_from: 0.85,
        drop_one_in: 20,
    },
    eax: Eax { offspring: 8, max_ab_cycles: 24, min_entropy_loss: 1e-9, merge_neighbours: 7, merge_near_cuts: 50 },
    kicks: Kicks { depth: 15, walk_steps: 16, min_batch: 2000, cities_per_kick: 16, kicks_per_clock_check: 16 },
};

pub(super) struct Parameters {
    /// A double bridge needs four separate edges, so smaller tours are left to the general search.
    pub min_stops: usize,
    pub candidates: Candidates,
    pub construction: Construction,
    pub local_search: LocalSearch,
    pub population: Population,
    pub pacing: Pacing,
    pub eax: Eax,
    pub kicks: Kicks,
}

/// Choosing the edges that moves may add.
pub(super) struct Candidates {
    /// Each city has an edge to this many of its nearest neighbours, since good tours consist mostly of such edges.
    pub nearest: usize,
    /// Every move scans a city's list, so edges to farther neighbours are added only up to this length.
    pub max_per_city: usize,
    /// The fewest neighbours that are scanned for those farther edges, however large the problem is.
    pub min_scanned: usize,
    /// The most neighbours that are scanned for them, however small the problem is.
    pub max_scanned: usize,
    /// Between those limits, all cities share this many neighbours, which bounds the time and memory of the scan.
    pub total_scanned: usize,
    /// A gain below this share of the longest edge from the depot is taken for rounding error. Otherwise moves
    /// between tours of equal length could go on for ever.
    pub relative_tolerance: f64,
}

/// Building the first tour, and the individuals of a population.
pub(super) struct Construction {
    /// A fragment is joined to the nearest of this many free ends on either side of it in the numbering of the
    /// cities. Cities with close numbers are close in space, so this avoids a scan of all ends.
    pub ends_scanned: usize,
    /// For an individual, each edge counts as up to `1 + noise` times its length, so that the individuals differ.
    pub noise: f64,
    /// The Lin-Kernighan depth for the first tour. It is modest because every city has to be visited.
    pub first_depth: usize,
    /// The Lin-Kernighan depth for an individual. It is lower still because up to hundreds of them are built.
    pub individual_depth: usize,
}

/// Lin-Kernighan and Or-opt moves.
pub(super) struct LocalSearch {
    /// How many alternatives are tried at the first levels of a Lin-Kernighan move, the widest first. Deeper levels
    /// try one, so the work grows only linearly with the depth.
    pub breadth: [usize; 2],
    /// The most cities that an Or-opt move relocates, as in Or (1976).
    pub max_or_opt_segment: usize,
    /// Trying one city is quick, so the clock is read only once for this many.
    pub cities_per_clock_check: u32,
}

/// The population that EAX works on.
pub(super) struct Population {
    /// A smaller population does worse than kicks on a single tour.
    pub min_size: usize,
    /// A larger population gains nothing.
    pub max_size: usize,
    /// The population counts as converged after this many generations in which no tour got shorter. One is too
    /// little evidence, because each generation pairs the parents differently.
    pub max_idle_generations: u32,
}

/// Sizing the population so that it converges within the budget.
pub(super) struct Pacing {
    /// Convergence is expected to take this many generations, plus those that depend on the number of cities.
    pub base_generations: f64,
    /// One more generation is expected for this many cities, since an offspring changes only a few edges.
    pub cities_per_generation: f64,
    /// The measured time that one thread takes for one individual in one generation: the fixed part.
    pub base_seconds: f64,
    /// The part of that time which grows with the number of cities.
    pub seconds_per_city: f64,
    /// Later generations are quicker than the current one by about this factor.
    pub later_speedup: f64,
    /// From this share of the budget on, the population shrinks whatever its pace, so that it does converge.
    pub shrink_from: f64,
    /// A slow generation drops at most one individual, plus one in this many, because the delay may be passing.
    pub drop_one_in: usize,
}

/// Edge assembly crossover.
pub(super) struct Eax {
    /// The most offspring that are tried for a pair of parents. Each counts as one ant.
    pub offspring: usize,
    /// No new walk starts once this many AB-cycles are found. It exceeds `offspring` because cycles without a gain
    /// are discarded.
    pub max_ab_cycles: usize,
    /// An offspring's gain is divided by at least this, so one that loses no diversity ranks above those that do.
    pub min_entropy_loss: f64,
    /// Subtours are first merged along this many candidate edges of a city, since only short edges can be cheap.
    pub merge_neighbours: usize,
    /// A long segment is first searched only this many cities from its ends, where the subtours have come apart.
    pub merge_near_cuts: usize,
}

/// Iterated local search with double-bridge kicks.
pub(super) struct Kicks {
    /// The Lin-Kernighan depth after a kick. Few cities are active then, so deep moves are affordable.
    pub depth: usize,
    /// The steps of the random walk from one cut to the next. Nearby cuts add short edges and keep the repair local.
    pub walk_steps: usize,
    /// The fewest kicks that a thread makes before the threads' tours are merged, which copies the whole tour.
    pub min_batch: u64,
    /// That copy takes longer on a large tour, so a batch also has one kick for this many of the thread's cities.
    pub cities_per_kick: u64,
    /// A kick is quick, so the clock is read only once for this many.
    pub kicks_per_clock_check: u64,
}
