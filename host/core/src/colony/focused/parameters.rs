//! Every tuning number of the default colony, grouped by the step that uses it.
//!
//! Three units recur. A *mean leg* is the cost of a typical leg between two stops of the first plan, which makes
//! temperatures independent of the problem's units. *Ants a stop* is the number of ants in the budget divided by the
//! number of tasks, which says how thorough the search can afford to be. A *mean task* is what the routes cost for each
//! task that they serve.

/// Declares the struct [`Parameters`] and its one value, so that each number stands beside its name and its reason.
macro_rules! parameters {
    ($($(#[$about:meta])* $step:ident: $Step:ident {
        $($(#[$reason:meta])* $name:ident: $Type:ty = $value:expr,)*
    })*) => {
        pub struct Parameters { $(pub $step: $Step,)* }
        $($(#[$about])* pub struct $Step { $($(#[$reason])* pub $name: $Type,)* })*
        pub const DEFAULTS: Parameters = Parameters { $($step: $Step { $($name: $value,)* },)* };

        #[cfg(feature = "tuning")]
        impl Parameters {
            /// Returns `None` if there is no such number, or the value does not suit it.
            fn set(&mut self, name: &str, value: &str) -> Option<()> {
                match name {
                    $($(concat!(stringify!($step), ".", stringify!($name)) => {
                        self.$step.$name = value.parse().ok()?
                    })*)*
                    _ => return None,
                }
                Some(())
            }
        }
    };
}

#[cfg(not(feature = "tuning"))]
pub const PARAMETERS: Parameters = DEFAULTS;

/// In a build for tuning, `MYRMEX_TUNE` replaces numbers, as in `ruin.mean_removed=10 annealing.end=0.05`. What the
/// code reads from [`DEFAULTS`] is the size of an array, and stays.
#[cfg(feature = "tuning")]
pub static PARAMETERS: std::sync::LazyLock<Parameters> = std::sync::LazyLock::new(|| {
    let mut parameters = DEFAULTS;
    for setting in std::env::var("MYRMEX_TUNE").unwrap_or_default().split_whitespace() {
        let is_set = setting.split_once('=').and_then(|(name, value)| parameters.set(name, value)).is_some();
        assert!(is_set, "MYRMEX_TUNE: `{setting}` does not set a tuning number");
    }
    parameters
});

parameters! {
    /// How many neighbours each stop has.
    neighbours: Neighbours {
        /// Fewer than this lose quality where routes are nearly full.
        max: usize = 100,
        /// Even the largest problem keeps this many.
        min: usize = 16,
        /// The lists of all stops together are cut to this length, to save memory and time.
        max_total: usize = 1_500_000,
        /// Ranking neighbours takes time, so a second of the budget pays for only this many entries.
        total_per_second: f64 = 200_000.0,
        /// However short the budget is, it does not cut a stop's list below this.
        min_when_hurried: usize = 32,
    }

    /// The first plan.
    construction: Construction {
        /// Savings are worked out only between a stop and this many of its neighbours, so that memory stays linear.
        savings_neighbours: usize = 40,
        /// Plain savings make round routes, but good routes are long and thin. From this many stops on, the ants are
        /// too few to stretch them, so the two weights below are used.
        weighted_savings_from: usize = 750,
        /// The weight of the leg that joins two routes, which is 1 in plain savings.
        leg_weight: f64 = 1.5,
        /// The weight of how much farther from the depot one stop is than the other. It favours legs that point at
        /// the depot.
        radial_weight: f64 = 2.15,
        /// When a route of the user's plan is not allowed, this many of its last stops are tried as the one whose
        /// removal mends it. Each try evaluates the whole route.
        salvage_tries: usize = 64,
    }

    /// Finishing the first plan in a hurry, when the time is running out.
    hurry: Hurry {
        /// The usual way gets this share of the time that is left when it starts. The rest is for the hurry.
        usual_share: f64 = 0.6,
        /// It gets at least this share of the time that reading the problem took, since the run is late anyway.
        share_of_reading: f64 = 0.25,
        /// It gets at least this many seconds, which no user notices and a small problem does not need.
        min_seconds: f64 = 0.005,
        /// Insertion may go on until this share of the time if it will be done by then, since its plan is better.
        finishing_share: f64 = 0.85,
        /// A route is closed once this many tasks in a row have not fitted.
        misfits: usize = 24,
        /// A task that has not fitted on this many routes waits until the end, so that it does not block the others.
        routes_per_task: u8 = 12,
        /// Only this many of a route's last places are tried, so that a long route does not slow the hurry down.
        places: u32 = 48,
        /// A reload is tried once this many tasks in a row have not fitted without one.
        reload_after: usize = 4,
        /// What is still left is inserted in the usual way, until none has fitted for this share of the time.
        fruitless_share: f64 = 0.05,
    }

    /// How the mean leg is measured.
    mean_leg: MeanLeg {
        /// A plan with fewer legs between stops than one for this many tasks is too empty to be measured.
        tasks_per_leg: usize = 10,
        /// The legs to this many neighbours of each stop are measured in its place. The nearest few would be far shorter
        /// than a plan's legs, and the annealing too cold to start new routes of optional stops.
        sampled_neighbours: usize = 16,
        /// A leg this many times the lower quartile stands for a missing road, and would swamp the mean.
        outlier_factor: f64 = 1000.0,
        /// What the plugins charge for driving is measured by this many swaps of two stops, of which the median counts.
        swaps: usize = 64,
    }

    /// The pheromone.
    trails: Trails {
        /// The rate at which trails are replaced by the current plans' edges, for each ant a stop.
        evaporation: f64 = 0.02,
        /// How settled a stop counts as when it has no trail, because it is alone on its route or unassigned.
        settled_without_trail: f32 = 0.7,
        /// The weight of drawing no trail at all, so that faint trails are seldom followed.
        no_trail_weight: f32 = 0.1,
    }

    /// Where an ant starts.
    start: Start {
        /// The chance of starting at an unassigned task while the goal is to serve them all.
        unassigned_when_serving: f64 = 0.5,
        /// The same chance while a vehicle is being saved, when the other ants must keep the routes short.
        unassigned_when_saving: f64 = 0.4,
        /// The same chance later on, if a required task is still unassigned. It is lower because such a task seldom
        /// fits by then.
        unassigned_when_improving: f64 = 0.1,
        /// The chance of starting on a route that exceeds a relaxed limit, if there is one.
        in_excess: f64 = 0.15,
        /// The same chance during a repair.
        in_excess_when_repairing: f64 = 0.5,
        /// The chance of passing over a stop whose edges never change, where an ant is unlikely to gain anything.
        skip_settled: f64 = 0.9,
    }

    /// The trail move that comes before the ruin. Drawing it without regard to the travel that it adds, or to the
    /// trails that it cuts, gives better plans than screening it by either.
    moves: Moves {
        /// The share of ants that make a move. It changes routes on a larger scale than short strings can.
        rate: f64 = 0.8,
        /// The same share while a vehicle is being saved, when few such moves leave a plan that is allowed.
        rate_when_saving: f64 = 0.3,
        /// The share of ants that give a route another vehicle in its place, where vehicles differ.
        change_vehicle: f64 = 0.08,
        /// The chance that such an ant swaps vehicles with another route even though one is spare.
        swap_vehicles: f64 = 0.3,
        /// The chance of looking for a trail to follow, before falling back on a near neighbour.
        follow_trail: f64 = 0.8,
        /// The fallback draws among this many nearest neighbours, favouring the nearest.
        neighbours: f64 = 20.0,
        /// It draws up to this many times to find one that is not already next to the start.
        neighbour_tries: usize = 4,
        /// Where the stack has factors, they choose among this many drawn stops.
        factor_candidates: usize = 6,
        /// The share of moves that are 2-opt or 2-opt*. The others are Or-opt or CROSS-exchange.
        two_opt: f64 = 0.6,
        /// The chance that a segment of Or-opt or CROSS-exchange runs on for one more stop. Its mean length is four.
        extend_segment: f64 = 0.75,
        /// The share of CROSS-exchanges that move a segment one way only, where a rule may depend on order. Such
        /// rules allow few exchanges.
        one_way_exchange: f64 = 0.7,
        /// The share of moves that split a route, where a rule may depend on order. Such routes merge easily, but
        /// insertion seldom parts them again.
        split_route: f64 = 0.15,
        /// The chance that a split takes the route's whole tail, and not a short segment.
        split_tail: f64 = 0.5,
        /// The most stops in such a segment.
        max_split_segment: usize = 10,
        /// A kind of move that is accepted once in this many tries is always tried. Rarer ones are tried less.
        worthwhile_tries: f64 = 1000.0,
        /// No kind's chance falls below this, so that the ants notice when it starts to work.
        min_chance: f64 = 0.1,
        /// A kind's counts are halved after this many tries, so that they follow the temperature.
        memory: u32 = 1 << 14,
    }

    /// String removal. The symbols are those of Christiaens and Vanden Berghe (2020).
    ruin: Ruin {
        /// The mean number of stops that an ant removes, c̄. An ant's time grows with it.
        mean_removed: f64 = 12.0,
        /// The most stops in one string, L^max.
        max_string: f64 = 16.0,
        /// The share of strings that are split, α: a run of stops in their middle stays on the route.
        split_rate: f64 = 0.5,
        /// The chance that this run ends, at each stop, β. It is small, so the run is mostly as long as it can be.
        split_end: f64 = 0.02,
        /// A plan with fewer routes than this cannot give each string a route of its own.
        few_routes: usize = 3,
        /// There, a neighbour starts a further string on a ruined route with this chance, which spreads them out.
        repeat_route: f64 = 0.1,
        /// The chance that a reload inside a string stays. Removing it lets two trips merge.
        keep_reload: f64 = 0.5,
        /// The chance that a removed task's partners on other routes are removed with it.
        remove_partners: f64 = 0.5,
        /// A larger set of partners than this would ruin too much of the plan.
        max_partners: usize = 8,
        /// The most unassigned tasks that one ant tries to insert.
        max_drawn: usize = 16,
        /// The chance of looking for them among all the start's neighbours, and not only the nearest.
        draw_widely: f64 = 0.5,
    }

    /// Greedy insertion with blinks.
    recreate: Recreate {
        /// The chance of overlooking the best place, so that the same ruin does not always give the same plan.
        blink_rate: f64 = 0.01,
        /// A tiny problem has so few places that greed would miss plans, so it blinks once in as many tries as it
        /// has stops, up to this chance.
        max_blink_rate: f64 = 0.15,
        /// A blink passes over the next place too with this many times the blink rate.
        blink_again: f64 = 3.0,
        /// The chance that a blink takes the place after all when there is no other.
        blink_fallback: f64 = 0.5,
        /// The share of ants that insert the tasks farthest from the depot first. Those decide the routes' shape.
        farthest_first: f64 = 0.3,
        /// The share that insert the nearest first.
        nearest_first: f64 = 0.05,
        /// The share that follow an order hinted by a plugin, such as largest demand first. The rest go at random.
        hinted_order: f64 = 0.25,
        /// The chance that an ant with unassigned tasks inserts the most important first, while there is room.
        important_first: f64 = 0.5,
        /// The lowest price of an incomplete route, in mean legs. It only breaks ties.
        min_incomplete_price: f64 = 0.25,
        /// Each ant draws one of this many doublings of that price. The highest outweighs most detours.
        incomplete_price_steps: usize = 8,
        /// The share of ants that insert tied tasks one by one. A tie may hold a task that is better left out, or
        /// better served by an alternative that is not tied.
        ignore_ties: f64 = 0.1,
        /// The share of ants that carry on past the acceptance threshold, because a later stop may lower the cost.
        patience: f64 = 0.05,
        /// The same share where vehicles differ in cost, since a cheaper vehicle may be found at the end.
        patience_with_mixed_fleet: f64 = 0.5,
        /// The share of ants that serve an optional task only where its prize pays for it.
        strict_prizes: f64 = 0.5,
        /// Optional stops may pay only together, so the other ants accept a loss of up to this many prizes on each.
        max_prize_loss: f64 = 3.0,
        /// The chance of forcing one of a task's alternatives. The cheapest for now may not be the best in the end.
        force_alternative: f64 = 0.05,
        /// That chance, and that of ignoring ties, are at least this many times the blink rate.
        unusual_per_blink: f64 = 2.5,
        /// The chance that an insertion counts the rules of the whole plan, which is slow.
        ask_plan_rules: f64 = 0.5,
        /// Those rules are then asked about the best place on this many routes.
        plan_rule_routes: usize = 5,
        /// For a job of several stops, the stack is asked about this many combinations of places on each route.
        tried_combinations: usize = 10,
        /// Under time rules, combinations on a route with more entries than this are passed over by their likely cost.
        guess_from_entries: usize = 8,
        /// Once one has been priced, the others are expected to cost at least this share of what it did beyond its
        /// travel.
        learnt_share: f64 = 0.7,
        /// This many combinations for the job's first stops are kept while its next stop is added.
        kept_combinations: usize = 256,
        /// The stack is asked about this many ways to cut a trip in two with a reload, on each route.
        tried_reloads: usize = 3,
    }

    /// Stations, such as chargers.
    stations: Stations {
        /// On each leg, so many of the stations with the least detour are tried.
        least_detours: usize = 4,
        /// So many of those that would end a route's shortage are put to the whole stack.
        tries: usize = 6,
        /// Once one has fitted, only so many more are tried.
        further_tries: usize = 2,
        /// One repair adds fewer stations than this to a route.
        max_added: usize = 12,
        /// The lowest price of an incomplete route, in mean legs. It is so high that a place which needs no station is
        /// always found if there is one.
        price: f64 = 1e4,
        /// The same while the first plan is built, when no leg has been measured yet.
        first_price: f64 = 1e7,
        /// Each thread remembers the stations of this many legs for each stop.
        legs_per_stop: usize = 128,
        /// It remembers no more legs than this in all, which is a power of two.
        max_legs: usize = 1 << 17,
    }

    /// The searches that do not trust what the filters say of part of a job, or of a stop without the one that leads
    /// to it. They seldom find anything, so each has an allowance of work. A unit of work is listing one combination.
    thorough: Thorough {
        /// Asking the stack about a combination counts as this much.
        trial_work: i64 = 16,
        /// For a job of two stops, this many combinations are kept on each route.
        max_combinations: usize = 4096,
        /// Each allowance starts with this much, divided by the number of stops. So a tiny problem is always
        /// searched thoroughly, and a large one loses no time at its start.
        first_work: i64 = 8_000_000,
        /// The allowance for jobs that would otherwise stay unassigned starts with this much, in any problem.
        first_work_for_unassigned: i64 = 2_000_000,
        /// The usual search for a job adds one part in this many of its own work to the allowance for second looks.
        second_look_parts: i64 = 32,
        /// Each failure to insert an unassigned job adds this much to the allowance for such jobs.
        work_per_failure: i64 = 96,
        /// A job stops doubting a filter after this many second looks in a row that found nothing better.
        fruitless_looks: u8 = 48,
        /// Each ant adds this much to the allowance for inserting tasks jointly, which is under a hundredth of its
        /// time.
        joint_work_per_ant: i64 = 3,
        /// While tasks are unassigned, an ant adds this much, since serving one matters more than any saving.
        joint_work_with_unassigned: i64 = 24,
        /// Such an ant is seldom accepted, so it is charged this much on top, which is about what an ant takes.
        joint_ant_work: i64 = 500,
        /// While that allowance lasts, this share of the ants inserts some tasks jointly.
        joint_rate: f64 = 0.25,
        /// The companions of a task are drawn from this many of its neighbours.
        joint_neighbours: f64 = 12.0,
        /// The most tasks that are inserted jointly. A longer chain would hardly ever be drawn in the right order.
        max_joint_tasks: usize = 4,
        /// After each companion, this is the chance of drawing one more.
        further_companion: f64 = 0.45,
        /// The chance that the jointly inserted stops are ordered by short legs, and not at random.
        joint_by_legs: f64 = 0.5,
        /// Where vehicles reload, the chance of a reload between two of those stops. A depot may be a short cut too.
        joint_reload: f64 = 0.25,
        /// On a route with more places than this, jointly inserted tasks stay side by side. That is how a short cut
        /// works, and the other combinations are too many.
        joint_apart_places: u32 = 8,
    }

    /// The estimate of what the plugins charge for a task wherever it goes.
    charges: Charges {
        /// The estimate is this quantile of the charges. It is low, since too high an estimate hides good places.
        quantile: f64 = 0.25,
        /// The estimate moves by up to this share of itself and a mean leg, for each insertion.
        step: f64 = 0.08,
        /// The estimate starts at this share of the first charge.
        first_share: f64 = 0.5,
        /// An ant counts on this share of the estimates for the tasks that it has yet to insert.
        expected_share: f64 = 1.0,
    }

    /// Which routes and places are tried for a stop.
    candidates: Candidates {
        /// The length of a stop's list of nearby routes, with its end mark. The list then fills four cache lines.
        routes: usize = 30,
        /// Routes change slowly, so a list is used this many times before it is made again.
        list_uses: u32 = 48,
        /// Each thread remembers what this many insertions of a task on a route have cost. It is a power of two.
        known_costs: usize = 1 << 16,
        /// A route is tried only if its nearest stop is within this share of the best insertion cost so far, plus
        /// `reach_in_legs`. A farther route seldom offers a cheaper place.
        reach_of_bound: f64 = 0.8,
        /// The fixed part of that reach, in mean legs.
        reach_in_legs: f64 = 1.0,
        /// On a route with more places than this, trying them all would make an ant's time grow with the problem.
        long_route: u32 = 160,
        /// Only the places beside this many of the stop's neighbours are tried there.
        long_route_neighbours: usize = 10,
        /// Two runs of such places are tried as one if at most this many lie between, which saves a call.
        merged_gap: u32 = 4,
        /// A task that fits on no nearby route is tried on all, unless the plan has more routes than this.
        all_routes: usize = 256,
        /// While the goal is to serve all, that is done with only this chance.
        all_routes_when_serving: f64 = 0.05,
    }

    /// Making room for a task that fits nowhere, by removing one more string near it.
    ejection: Ejection {
        /// How often one ant may do so.
        max_per_ant: usize = 4,
        /// It pays only while the ant is at least this many mean legs under its threshold.
        min_slack: f64 = 0.4,
        /// It pays only near the end, when at most this many other tasks are still to be inserted.
        max_removed: usize = 4,
        /// The string is at one of this many neighbours of the task.
        neighbours: usize = 10,
        /// It is drawn among the first so many of those that are on untouched routes.
        choices: usize = 4,
        /// The most stops in the string. Each of them needs a new place too.
        max_string: f64 = 5.0,
    }

    /// Serving a task in the place of others, where no vehicle is spare. A weight counts ants of absence.
    guided_ejection: GuidedEjection {
        /// The share of ants that do so. They do not heed the cost, so the others must keep the routes short.
        rate: f64 = 0.04,
        /// Tasks are ejected from this many routes near each stop of the task.
        routes: usize = 10,
        /// The weight of a task that has never been absent.
        least_weight: f64 = 5.0,
        /// Ejecting two tasks weighs this much more than both, since it leaves one more to serve.
        weight_of_two: f64 = 200.0,
        /// Two such tasks begin at most this many tasks apart. Farther ones seldom make room together.
        apart: usize = 2,
        /// Each weight is raised by up to this share at random, so that the ejections do not go round in a circle.
        noise: f64 = 0.2,
        /// Only this many of the lightest ejections are tried.
        tries: usize = 300,
    }

    /// Opening a route for a task whatever that costs, which greedy insertion would seldom do.
    new_route: NewRoute {
        /// The share of ants that do so.
        rate: f64 = 0.01,
        /// The share among ants with unassigned tasks, which may need the route.
        rate_with_unassigned: f64 = 0.1,
        /// While the route is not allowed, more tasks join it. With this chance, tasks that are on no route are
        /// tried before any is taken from another route.
        unassigned_first: f64 = 0.5,
        /// No more unassigned tasks than this are looked at, so that an ant's time does not grow with the problem.
        max_unassigned: usize = 4096,
        /// The route is given up once this many tasks have not fitted.
        max_misfits: usize = 12,
    }

    /// Serving every required task, and saving vehicles. The ends are shares of the whole budget.
    serving: Serving {
        /// Serving ends here at the latest, to leave time for lowering the cost.
        end: f64 = 0.3,
        /// An attempt is close once it has lacked only this many stops.
        close_stops: i64 = 2,
        /// Serving may go on to here when it is close, since a complete plan ranks above any saving in cost.
        end_when_close: f64 = 0.75,
        /// Saving vehicles ends here at the latest.
        fleet_end: f64 = 0.7,
        /// An attempt that is close goes on until here in any case.
        fleet_end_when_close: f64 = 0.4,
        /// Where vehicles only cost money, saving them ends here.
        fleet_end_for_cost: f64 = 0.2,
        /// It is then tried for vehicles whose fixed cost is at least this many mean legs. The ants get rid of cheaper
        /// ones about as well as they should.
        dear_vehicle: f64 = 20.0,
        /// An attempt to save one vehicle is given up once it has come no closer for this share, unless it is close.
        fleet_attempt: f64 = 0.15,
        /// That share is at least this many times the one that has been spent before the attempt.
        fleet_patience: f64 = 1.5,
        /// The temperature, in mean legs. It keeps routes short, which leaves room, without freezing them.
        temperature: f64 = 1.0,
        /// The temperature while a vehicle is being saved. It is lower, since the prices of absence stir the plan too.
        fleet_temperature: f64 = 0.6,
        /// A batch takes one part in this many of the ants that are left, so that a success is soon shared.
        batches: f64 = 100.0,
        /// A batch has at most this many ants, or one for each stop if that is more.
        max_batch: f64 = 5000.0,
    }

    /// Leaving wanted tasks out at a price. The *level* is the price of a task that has not been absent, in mean tasks.
    trading: Trading {
        /// With fewer ants a stop than this, the way back to a complete plan takes more than the trading gains.
        min_ants_per_stop: f64 = 100.0,
        /// The annealing's first temperature, in mean legs. It is lower than usual, since the prices stir the plan too.
        first_temperature: f64 = 0.7,
        /// The level while vehicles are being saved, and at the start of the annealing.
        first_level: f64 = 1.5,
        /// While vehicles are being saved, an absent task's price rises by this many times the level for each ant a
        /// task. A faster rise saves no more vehicles, and lets the routes grow longer.
        rise_when_saving: f64 = 5.0,
        /// The price of a task that was absent for the whole annealing would rise by this many times the level.
        whole_rise: f64 = 600.0,
        /// The logarithm of the level changes by at most this much for each ant a stop.
        steering: f64 = 0.05,
        /// The level is never steered below this.
        lowest_level: f64 = 0.1,
        /// Nor is it steered above this, since a high price lets an ant spoil its routes.
        highest_level: f64 = 15.0,
        /// The share of the stops that should be unassigned at first.
        first_share: f64 = 0.012,
        /// The number that should be unassigned at last. It is under 1, so that the plan is often complete.
        last_stops: f64 = 0.4,
        /// The share falls to that number by this progress.
        falls_until: f64 = 0.5,
        /// From this progress on, the first complete plan ends the trading.
        until: f64 = 0.8,
        /// At this progress the colony goes back to its best plan, if there has been none.
        given_up_at: f64 = 0.96,
    }

    /// Simulated annealing. Temperatures are in mean legs.
    annealing: Annealing {
        /// The first temperature.
        start: f64 = 1.2,
        /// With fewer ants a stop than this there is no time to cool from so hot, and the start is colder.
        full_heat_ants: f64 = 100.0,
        /// The first temperature then falls with this power of the ants a stop.
        hurried_power: f64 = 0.6,
        /// For that purpose, the ants count as at least this share of `full_heat_ants`.
        min_ant_share: f64 = 1e-3,
        /// The last temperature, at which hardly any loss is accepted.
        end: f64 = 0.04,
        /// The last temperature where a rule may depend on order, as time windows do. Such a rule allows fewer small
        /// moves, so a plan stops changing at a higher temperature.
        end_if_ordered: f64 = 0.1,
        /// However cold the start is, the temperature falls by at least this factor.
        min_fall: f64 = 4.0,
        /// The exponent of the cooling follows this power of the progress. So the temperature falls slowly while
        /// routes take their shape, and quickly once they have.
        power: f64 = 2.0,
        /// The temperature changes after this many ants, and not by the clock, so that `--iterations` repeats a run.
        ants_per_step: u64 = 64,
    }

    /// The temperature of an ant for the place where it starts.
    local_heat: LocalHeat {
        /// A stop's spread is the sum of the legs to this many of its neighbours.
        neighbours: usize = 8,
        /// The temperature follows this power of the spread. It is under 1 because a route in a town also has long
        /// legs.
        power: f64 = 0.7,
        /// A spread counts as at most this many times the mean, and at least one part in this many.
        max_ratio: f64 = 10.0,
        /// For the mean, a spread counts as at most this many times the median.
        outlier_factor: f64 = 50.0,
    }

    /// The prices of exceeding a relaxed limit. Shares of the routes count for each limit alone.
    penalties: Penalties {
        /// With fewer ants a stop than this, the way back to allowed plans takes more than the relaxing gains.
        min_ants_per_stop: f64 = 400.0,
        /// The share of the routes that should be in excess at first.
        first_share: f64 = 0.25,
        /// The number of routes that should be in excess at last. It is under 1, so that no route settles in excess.
        last_routes: f64 = 0.4,
        /// The exponent of the share's fall follows this power of the progress.
        power: f64 = 2.0,
        /// The share of the cooling at which the limits become strict, while the routes can still make up for that.
        until: f64 = 0.8,
        /// The first price of one stop too many, in mean legs.
        first_price: f64 = 5.0,
        /// No price falls below this share of the first.
        lowest: f64 = 0.1,
        /// No price rises above this many times the first, so that penalties do not round the travel away.
        highest: f64 = 1e4,
        /// Once a limit's mean price is this many times the first, the ants are not getting rid of the excess, and the
        /// limits become strict while the plans are still warm.
        hopeless: f64 = 100.0,
        /// A new route's price is this many times the mean of the others.
        new_route: f64 = 1.5,
        /// By how much the logarithm of a route's price rises for each ant a stop, while it is in excess.
        rate: f64 = 0.5,
        /// The same during a repair.
        repair_rate: f64 = 5.0,
        /// The prices move towards their mean this many times as fast. A route that is always in excess then pays about
        /// e^(1 / `pull`) times the mean.
        pull: f64 = 4.0,
        /// A change of the prices takes a pass over all routes, so smaller steps than this are saved up.
        min_step: f64 = 0.05,
        /// A larger step than this would overshoot.
        max_step: f64 = 1.0,
        /// No place is tried at which a stop adds more than this to a penalty, in mean legs.
        max_added: f64 = 8.0,
        /// An ant gives up if its move has added more than this after the strings at its junctions are removed.
        max_after_move: f64 = 4.0,
        /// Nothing is relaxed while an unassigned task has a larger prize than this, in mean legs.
        max_prize: f64 = 50.0,
        /// How often a copy of a plan is repaired, at even intervals before the limits become strict.
        trial_repairs: f64 = 2.0,
        /// The share of the budget after which such a repair is given up, and so is one that seems hopeless.
        trial_repair: f64 = 0.02,
        /// The share of the budget that the last repair may take.
        last_repair: f64 = 0.06,
        /// If that fails on every plan, this share goes to serving the excess of one on other routes.
        serving_excess: f64 = 0.15,
        /// An offspring's prices start at this share of those that the annealing ended with.
        for_offspring: f64 = 0.3,
    }

    /// The ants that one thread runs on one plan or region before the colony takes stock.
    batch: Batch {
        /// This many for each stop change a plan enough for its routes to be worth collecting.
        ants_per_stop: f64 = 10.0,
        /// A batch of crossover has this share of that, so that each plan soon meets the others' gains.
        crossover_share: f64 = 0.5,
        /// Fewer than this do not pay for loading the plan.
        usual_min: f64 = 300.0,
        /// With more than this, progress would show too seldom.
        max: f64 = 100_000.0,
        /// Even the smallest budget is not cut into batches shorter than this.
        min: f64 = 16.0,
        /// A plan cools over at least this many batches, so that the trails and the regions can change.
        rounds: f64 = 50.0,
        /// This many must do where `rounds` would leave a stop less than one ant a batch.
        rounds_when_hurried: f64 = 12.0,
        /// A first batch measures how fast ants are. It takes one part in this many of the ants that are left.
        timing_parts: f64 = 200.0,
        /// That batch has at most this many ants.
        max_timing: f64 = 2000.0,
        /// The seconds that an ant is assumed to take until one has been timed.
        assumed_seconds: f64 = 3e-6,
        /// A longer time for an ant is not believed, so that one slow batch does not make the next too long.
        max_seconds: f64 = 1e-4,
    }

    /// Cutting a plan into regions of whole routes, for threads to work on apart.
    regions: Regions {
        /// With fewer stops than this, too much of a region is border.
        min_stops: usize = 150,
        /// The same holds with fewer routes than this.
        min_routes: usize = 6,
        /// A larger plan is cut into regions of about this many stops, whose routes stay in the processor's cache.
        cached_stops: usize = 3000,
        /// A cut runs between a random route and the farthest of this many others, so that the two lie well apart.
        far_tries: usize = 3,
    }

    /// The plans that are annealed side by side.
    population: Population {
        /// Each plan needs this many ants a stop, times the square root of the stops times the routes. The more of
        /// either a plan has, the longer crossover takes to bring the good parts of several together.
        ants_per_plan: f64 = 3.5,
        /// However small a plan is, it needs this many ants in all.
        min_ants_per_plan: f64 = 15_000.0,
        /// Where the budget pays for fewer plans than this, one plan gets it all.
        min_plans: f64 = 4.0,
        /// More plans than this take too long to converge.
        max_plans: f64 = 40.0,
        /// The population shrinks from this share of the crossover on, to leave the last ants to the best plans.
        shrinks_from: f64 = 0.5,
    }

    /// Crossover. Losses are in mean legs.
    crossover: Crossover {
        /// The progress by which the smallest population has been annealed, and crossover takes over.
        from: f64 = 0.5,
        /// For a larger one that falls with this power of its size, since it takes longer to converge.
        from_power: f64 = 0.33,
        /// The most routes that are copied at once. More leave too much to repair.
        max_routes: usize = 4,
        /// The share of the offspring that take edges and not routes, where they can.
        edge_assembly: f64 = 0.3,
        /// After each AB-cycle, this is the chance of applying one more on the same routes.
        further_cycle: f64 = 0.3,
        /// With more stops than this in subtours, inserting them one by one would spoil the offspring.
        max_subtour_stops: usize = 12,
        /// An offspring that costs this much more than its parent is not worth educating.
        max_loss: f64 = 50.0,
        /// This many offspring are made to find one that is.
        tries: usize = 8,
        /// The routes of an educated offspring are collected unless it costs this much more than its parent.
        max_collected_loss: f64 = 3.0,
        /// The least distance between two plans starts at this share of their mean distance.
        spacing: f64 = 0.6,
    }

    /// The ants that improve an offspring, in stages. Temperatures and margins are in mean legs.
    education: Education {
        /// A stage has this many ants for each stop at which the offspring is unsettled.
        ants_per_stop: f64 = 1.0,
        /// The first stage's temperature, which is too low to undo the crossover.
        temperature: f64 = 0.15,
        /// Each stage multiplies the temperature by this.
        cooling: f64 = 0.7,
        /// After the first stage, the offspring may cost this much more than its parent.
        margin: f64 = 16.0,
        /// Each stage multiplies the margin by this.
        narrowing: f64 = 0.6,
        /// Each stage multiplies the price of a limit that is exceeded by this.
        price_rise: f64 = 1.8,
        /// The education ends after more stages than this without a gain.
        stalled_stages: usize = 1,
        /// An offspring that beats its parent, but is in excess, may go on for this many.
        repair_stages: usize = 10,
    }

    /// Annealing a neighbourhood anew, where two plans are the same. Temperatures are in mean legs.
    reheating: Reheating {
        /// The neighbourhood has about this many stops.
        stops: usize = 80,
        /// It gets this many ants for each.
        ants_per_stop: usize = 25,
        /// The first temperature, which is high enough to give the routes another shape.
        start: f64 = 1.0,
        /// The last temperature.
        end: f64 = 0.04,
    }

    /// Collecting routes, and recombining them by set partitioning.
    route_pool: RoutePool {
        /// With fewer ants a stop than this, the colony sees too few good routes.
        min_ants_per_stop: f64 = 200.0,
        /// With more tasks than this, recombining takes more than it gives.
        max_tasks: usize = 5000,
        /// The share of the cooling from which routes are collected. Hotter routes only slow the recombining down.
        collects_from: f64 = 0.55,
        /// Once the routes hold this many stops in all, the older half of them is forgotten.
        max_stops: usize = 400_000,
        /// How often routes are recombined, at even intervals.
        recombinations: f64 = 4.0,
        /// The progress of the first time, unless crossover starts earlier.
        first: f64 = 0.6,
        /// The progress of the last time, which leaves a few ants to polish the result.
        last: f64 = 0.97,
        /// The matrix entries that one recombination may read for each ant of the run. It then takes about a
        /// hundredth of the run.
        work_per_ant: f64 = 25.0,
        /// Branch and bound sees only this many columns for each task: those with the lowest reduced cost.
        core_per_task: usize = 15,
        /// A prize or a fixed cost counts as huge from this many times the cost of all the plan's routes. No saving
        /// on the routes could make up for it.
        huge_cost: f64 = 100.0,
    }

    /// The row prices for set partitioning, by Sinkhorn scaling.
    duals: Duals {
        /// The weight of the entropy term falls in this many stages, each starting from the prices of the last.
        stages: usize = 16,
        /// Each stage scales every row this many times.
        sweeps: usize = 8,
        /// The weight at the first stage, in mean costs of a row. It is high enough for all columns to count.
        first_entropy: f64 = 1.0,
        /// The weight at the last stage, where the prices are near those of the linear relaxation.
        last_entropy: f64 = 0.005,
        /// A column whose reduced cost is this many times the weight has no share to speak of, and is skipped.
        negligible: f64 = 15.0,
        /// Small steps are lengthened by this factor, which makes the scaling converge sooner.
        over_relaxation: f64 = 1.3,
    }

    /// Branch and bound for set partitioning, on a window of the plan's routes at a time.
    partitioning: Partitioning {
        /// No window takes more than one part in this many of the work, so that one hard window cannot take it all.
        min_windows: i64 = 12,
        /// The routes in the first window. It grows after each that is solved, and shrinks after each that is not.
        first_window: usize = 12,
        /// Fewer routes than this offer too little to recombine.
        min_window: usize = 3,
        /// A window stops growing after this many draws for each route that it should have.
        draws_per_route: usize = 40,
        /// The steps of the volume algorithm at the root of the search tree.
        root_steps: usize = 60,
        /// The steps at a later node, which starts from its parent's prices and so needs fewer.
        node_steps: usize = 16,
        /// The first step's length, as a share of the gap between the bound and the best solution.
        first_step: f64 = 0.1,
        /// The longest step. Subgradient methods diverge beyond 2.
        max_step: f64 = 2.0,
        /// The step grows by this factor when the bound has improved.
        step_growth: f64 = 1.2,
        /// The step shrinks by this factor when the bound has stalled.
        step_decay: f64 = 0.66,
        /// The bound has stalled after more steps than this without a gain.
        stalled_steps: u32 = 5,
        /// The least share of a new subgradient in the direction, so that the direction never freezes.
        min_new_share: f64 = 0.15 / 8.0,
        /// The largest share, so that the direction does not zigzag.
        max_new_share: f64 = 0.15 * 3.0,
    }

    /// The ants as another colony's local search.
    descent: Descent {
        /// This many ants for each stop bring a plan close to a local optimum.
        ants_per_stop: usize = 20,
        /// Even a tiny plan gets this many, since they take no time.
        min_ants: usize = 500,
        /// No plan gets more than this, so that the other colony's iterations stay short.
        max_ants: usize = 100_000,
    }
}
