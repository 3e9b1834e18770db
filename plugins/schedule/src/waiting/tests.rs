//! A plan that is kept up to date, against one that is made afresh. `MYRMEX_SEEDS=500..900` runs other cases.

use myrmex_plugin_api::testing::Sample;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

const STOPS: u32 = 12;
const ROUTES: usize = 4;
const SLOTS: usize = ROUTES + 2;
const CHANGES: usize = 400;

/// Lags between random stops, and sometimes a single dock.
struct Holds;

impl Plugin for Holds {
    const ABOUT: About = About::new("holds", "1", "Makes vehicles wait")
        .roles(&[Role::Time])
        .settings(&[Setting::new("seed", "0", "Chooses the lags")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(setup.setting("seed")?);
        for _ in 0..rng.random_range(1..=6) {
            let first = rng.random_range(1..STOPS);
            let least = f64::from(rng.random_range(-20..20));
            let most = least + [0.0, 15.0, f64::INFINITY].choose(rng).unwrap();
            let lag = Lag::new(StopId(first), StopId(rng.random_range(first + 1..=STOPS)), least..=most);
            setup.add_lags([if rng.random_bool(0.2) { lag.needing_both() } else { lag }]);
        }
        if rng.random_bool(0.2) {
            setup.add_resources([Resource::new("dock", [1, 2, 3, 4].map(StopId), 1)]);
        }
        Ok(())
    }
}

/// A rule that is asked about a route without stops, and changes a plan of such routes at random.
struct Shuffler {
    waiting: Waiting,
    seed: u64,
}

impl Plugin for Shuffler {
    const ABOUT: About =
        Schedule::ABOUT.settings(&[Setting::new("margin", "0", "As usual"), Setting::new("seed", "0", "The changes")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let model = Arc::new(crate::read::model(setup)?);
        let waiting = Waiting::new(setup.problem(), model.clone(), Arc::new(model.without_lateness()), 2.0);
        setup.add_validator(Self { waiting, seed: setup.setting("seed")? });
        Ok(())
    }
}

impl Shuffler {
    fn add(&self, plan: &mut Plan, slot: usize, empty: &Route, stops: &[StopId]) {
        let (problem, mut route) = (empty.problem(), RouteBuf::default());
        let leg = |from, to| problem.leg(empty.vehicle(), from, to);
        route.assign(empty);
        for (place, &stop) in stops.iter().enumerate() {
            route.insert(place, stop, (leg(route.path()[place], stop), leg(stop, route.path()[place + 1])));
        }
        self.waiting.add(plan, Slot(slot as u32), &route.as_route(problem));
    }

    /// Moves a stop to a random place, or takes it out. Each route that changes takes any free slot.
    fn change(&self, plan: &mut Plan, slots: &mut [Vec<StopId>], empty: &Route, rng: &mut impl Rng) {
        let (stop, target) = (StopId(rng.random_range(1..=STOPS)), rng.random_range(0..SLOTS));
        let may_grow = !slots[target].is_empty() || slots.iter().filter(|it| !it.is_empty()).count() < ROUTES;
        let (mut changed, is_inserted) = (Vec::new(), may_grow && rng.random_bool(0.7));
        for (slot, stops) in slots.iter_mut().enumerate() {
            if stops.contains(&stop) || slot == target {
                if !stops.is_empty() {
                    self.waiting.remove(plan, Slot(slot as u32));
                }
                stops.retain(|&other| other != stop);
                if slot == target && is_inserted {
                    stops.insert(rng.random_range(0..=stops.len()), stop);
                }
                changed.push((slot, std::mem::take(stops)));
            }
        }
        for (own, stops) in changed.into_iter().filter(|(_, stops)| !stops.is_empty()) {
            let free: Vec<_> = (0..SLOTS).filter(|&slot| slots[slot].is_empty()).collect();
            let slot = if free.contains(&own) && rng.random_bool(0.8) { own } else { *free.choose(rng).unwrap() };
            self.add(plan, slot, empty, &stops);
            slots[slot] = stops;
        }
    }
}

impl Validator for Shuffler {
    fn judge(&self, empty: &Route) -> Verdict {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let (mut plan, mut slots) = (self.waiting.open(), vec![Vec::new(); SLOTS]);
        for _ in 0..CHANGES {
            (0..rng.random_range(1..=3)).for_each(|_| self.change(&mut plan, &mut slots, empty, rng));
            let mut fresh = self.waiting.open();
            for (slot, stops) in slots.iter().rev().filter(|stops| !stops.is_empty()).enumerate() {
                self.add(&mut fresh, slot, empty, stops);
            }
            let [kept, fresh] = [&mut plan, &mut fresh].map(|plan| {
                let (scene, method) = plan.parts(&self.waiting, empty.problem());
                let outcome = method.outcome(scene);
                (outcome.fault.is_none().then(|| self.waiting.cost_of(outcome)), plan.half_served)
            });
            let is_same_cost = kept.0.zip(fresh.0).map_or(kept.0 == fresh.0, |(a, b)| (a - b).abs() < 1e-6);
            assert!(is_same_cost && kept.1 == fresh.1, "seed {}: {slots:?} has {kept:?}, not {fresh:?}", self.seed);
        }
        Verdict::ALLOWED
    }
}

#[test]
fn any_changes_lead_to_the_verdict_of_a_fresh_plan() {
    let seeds = std::env::var("MYRMEX_SEEDS").map_or(0..150, |text| {
        let (from, to) = text.split_once("..").expect("MYRMEX_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    });
    for seed in seeds {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut sample = Sample::scattered(STOPS as usize, seed).vehicles("duration_cost", [rng.random_range(0..2)]);
        for stop in 1..=STOPS {
            let open = rng.random_range(0..80);
            sample = sample.at(stop, "time_window", vec![open, open + 30]).at(stop, "late_cost", 3);
            sample = sample.at(stop, "service_time", rng.random_range(0..9));
            sample = sample.leg(stop, rng.random_range(0..stop), 1.0, rng.random_range(0..90).into());
        }
        let sample = sample.set("seed", seed).with::<Holds>().set_other("seed", seed);
        assert!(sample.start::<Shuffler>().unwrap().judge([0; 0]).is_allowed());
    }
}
