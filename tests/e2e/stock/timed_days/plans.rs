//! Plans whose vehicles wait for each other.

use myrmex_plugin_api::testing::Rig;
use myrmex_schedule::Schedule;
use myrmex_sync::Synchronised;
use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::json;

use super::day::{Day, Dice, path_of};
use super::driver::Published;
use super::roads::Road;
use super::{Finding, NEAR, brute_force, check_seeds, require};

const STOPS: usize = 8;
const LENGTH: i32 = 140;
/// Starts that rise for longer are in a circle. Faster traffic may end one at last, which `schedule` need not find.
const MOST_ROUNDS: usize = 20;

#[derive(Debug)]
struct Case {
    day: Day,
    /// Two stops, and the least and the most gap from the first to the second.
    lags: Vec<([usize; 2], [f64; 2])>,
    /// They serve all stops but the last.
    routes: Vec<Vec<usize>>,
}

impl Case {
    /// A case that suits the simple method, unless it has a longest duration.
    fn simple(dice: &mut Dice) -> Self {
        let mut stops: Vec<_> = (1..STOPS).collect();
        stops.shuffle(&mut dice.rng);
        let routes = stops.chunks(dice.rng.random_range(2..=3)).map(<[_]>::to_vec).collect();
        stops.shuffle(&mut dice.rng);
        let (count, step) = (dice.rng.random_range(1..=3), dice.rng.random_range(1..=2));
        let lag = |pair: &[usize]| {
            let least = if dice.rng.random() { 0.0 } else { dice.roll(-10, 15) };
            ([pair[0], pair[1]], [least, least + if dice.rng.random() { 0.0 } else { dice.roll(0, 30) }])
        };
        let lags = stops.windows(2).step_by(step).take(count).map(lag).collect();
        Self { day: Day::simple(dice, STOPS, LENGTH), lags, routes }
    }

    fn with_any_rules(mut self, dice: &mut Dice) -> Self {
        if dice.rng.random() {
            self.day.road = dice.timed_road(LENGTH);
        }
        if dice.rng.random() {
            self.day.docks = Some((dice.rng.random_range(1..=2), dice.roll(1, 9)));
            self.lags.truncate(dice.rng.random_range(0..=2));
        }
        for route in self.routes.iter_mut().filter(|route| route.len() > 1) {
            dice.sometimes().then(|| route.insert(1, 0));
        }
        if self.lags.iter().all(|lag| !lag.0.contains(&2)) && dice.sometimes() {
            let (route, entry) = self.position(2);
            self.routes[route].insert(entry, 2);
            self.day.has_parts = true;
        }
        Self { day: self.day.with_any_rules(dice), ..self }
    }

    fn rig(&self) -> Rig {
        let pair = |(stops, gaps): &([usize; 2], [f64; 2])| {
            let ([first, second], [least, most]) = (stops, gaps);
            json!({"first": first, "second": second, "min_gap": least, "max_gap": most})
        };
        let mut sample = self.day.sample();
        if !self.lags.is_empty() {
            sample = sample.with::<Synchronised>().set_other("pairs", Vec::from_iter(self.lags.iter().map(pair)));
            sample = sample.set_other("same_vehicle", true);
        }
        sample.start::<Schedule>().unwrap()
    }

    fn paths(&self) -> Vec<Vec<usize>> {
        self.routes.iter().map(|route| path_of(route)).collect()
    }

    /// The route and the entry of a stop.
    fn position(&self, stop: usize) -> (usize, usize) {
        let find = |(index, route): (usize, &Vec<usize>)| Some((index, 1 + route.iter().position(|&it| it == stop)?));
        self.routes.iter().enumerate().find_map(find).unwrap()
    }

    /// The earliest starts that keep all lags, on a day without a choice of breaks or shifts. Starts are raised one
    /// rule at a time, until none rises or one is too late.
    fn least_fixed_point(&self) -> Option<Vec<Vec<f64>>> {
        let (day, paths, [opens, closes]) = (&self.day, self.paths(), self.day.shifts[0]);
        let mut starts: Vec<_> = paths.iter().map(|path| vec![opens; path.len()]).collect();
        for _ in 0..MOST_ROUNDS {
            let before = starts.clone();
            for (path, starts) in paths.iter().zip(&mut starts) {
                let mut ready = starts[path.len() - 1] - day.max_duration.unwrap_or(f64::INFINITY);
                for (entry, start) in starts.iter_mut().enumerate() {
                    ready = ready.max(*start).max(day.release(path, entry));
                    *start = day.stop_at(path, entry).starts(ready).next().filter(|it| it.0 <= closes + 1e-9)?.0;
                    if entry + 1 < path.len() {
                        ready = day.arrival(path, entry, *start + day.work(path, entry));
                    }
                }
            }
            for &(stops, [least, most]) in &self.lags {
                let [first, second] = stops.map(|stop| self.position(stop));
                for (from, to, gap) in [(first, second, least), (second, first, -most)] {
                    starts[to.0][to.1] = starts[to.0][to.1].max(starts[from.0][from.1] + gap);
                }
            }
            if starts.concat().iter().zip(before.concat()).all(|(now, before)| now - before < 1e-10) {
                return Some(starts);
            }
        }
        None
    }

    /// Whether the fixed point is all there is to say about the lagged stops' starts.
    fn is_exact(&self) -> bool {
        let day = &self.day;
        let is_soft = day.stops.iter().any(|stop| stop.late_cost.is_some());
        let has_choice = day.stops.iter().any(|stop| stop.late_cost.is_some() && stop.windows.len() > 1);
        let has_pauses = !day.breaks.is_empty() || day.rest.is_some();
        let has_limit = match day.road {
            Road::Plain => is_soft && day.max_duration.is_some(),
            _ => day.max_driving.is_some() || day.max_duration.is_some(),
        };
        day.docks.is_none() && day.shifts.len() == 1 && !has_choice && !has_pauses && !has_limit
    }

    /// The starts of the lagged stops at the fixed point, by route and entry, and the least cost around them.
    fn brute_force(&self) -> Option<(Vec<Vec<Option<f64>>>, f64)> {
        let (starts, paths) = (self.least_fixed_point()?, self.paths());
        let pin = |(stop, &start): (&usize, &f64)| self.lags.iter().any(|lag| lag.0.contains(stop)).then_some(start);
        let pins = Vec::from_iter(paths.iter().zip(&starts).map(|it| Vec::from_iter(it.0.iter().zip(it.1).map(pin))));
        let cost = paths.iter().zip(&pins).map(|(path, pins)| brute_force::least_cost(&self.day, path, pins));
        cost.sum::<Option<f64>>().map(|cost| (pins, cost))
    }

    fn check(&self) -> Finding {
        self.check_plan().map_err(|fault| format!("{fault}\n{self:?}"))
    }

    fn check_plan(&self) -> Finding {
        let rig = self.rig();
        let alone: Vec<_> = self.routes.iter().map(|route| rig.judge(route)).collect();
        let (plan, exact) = (rig.plan(&self.routes), self.is_exact().then(|| self.brute_force()).flatten());
        let verdict = plan.judge();
        let reversed = rig.plan(self.routes.iter().rev()).judge();
        require(verdict.is_allowed() == reversed.is_allowed(), || format!("{verdict:?}, but reversed {reversed:?}"))?;
        if !verdict.is_allowed() || alone.iter().any(|it| !it.is_allowed()) {
            require(exact.is_none(), || format!("{exact:?} is possible, but has {verdict:?} and {alone:?}"))?;
            require(verdict.is_allowed() || !verdict.reason.is_empty(), || "it has no reason".into())?;
            return self.check_lone_routes(&rig).map(|()| false);
        }
        let [arrival, start, departure] = ["arrival", "start", "departure"].map(|name| plan.values(name));
        let publish = |(route, events): (usize, _)| Published {
            arrival: arrival[route].clone(),
            start: start[route].clone(),
            departure: departure[route].clone(),
            events,
        };
        let published: Vec<_> = plan.events().into_iter().enumerate().map(publish).collect();
        let driven = published.iter().zip(self.paths()).map(|(times, path)| times.follow(&self.day, &path));
        let driven = driven.sum::<Result<f64, _>>()?;
        let own = alone.iter().map(|it| it.cost).sum::<f64>();
        let costs = [verdict.cost, reversed.cost, plan.shares().iter().sum()].map(|cost| own + cost);
        // A wait may happen to save a rest on timed legs, but no plan is charged less than its routes are alone.
        let may_save = self.day.rest.is_some() && self.day.road != Road::Plain;
        let is_paid = costs.iter().all(|cost| (cost - driven).abs() < NEAR || may_save && *cost > driven);
        require(is_paid, || format!("{published:?} costs {driven}, but is charged {costs:?}"))?;
        self.check_lags_and_docks(&published).map_err(|fault| format!("{fault} in {published:?}"))?;
        if let Some((pins, least)) = exact {
            let is_kept = |(pin, start): (&Option<f64>, f64)| pin.is_none_or(|pin| (pin - start).abs() < NEAR);
            let is_best = pins.concat().iter().zip(start.concat()).all(is_kept) && driven <= least + NEAR;
            require(is_best, || format!("{pins:?} costs {least}, but {published:?} costs {driven}"))?;
        }
        Ok(true)
    }

    /// A vehicle that has the docks to itself, and no lags, waits for nobody.
    fn check_lone_routes(&self, rig: &Rig) -> Result<(), String> {
        let is_soft = self.day.stops.iter().any(|stop| stop.late_cost.is_some());
        if !self.lags.is_empty() || is_soft && self.day.max_duration.is_some() {
            return Ok(());
        }
        self.routes.iter().filter(|route| rig.judge(*route).is_allowed()).try_for_each(|route| {
            let verdict = rig.plan([route]).judge();
            require(verdict.is_allowed(), || format!("{route:?} is allowed, but as a plan it {}", verdict.reason))
        })
    }

    fn check_lags_and_docks(&self, published: &[Published]) -> Result<(), String> {
        for &(stops, [least, most]) in &self.lags {
            let [first, second] = stops.map(|stop| self.position(stop)).map(|it| published[it.0].start[it.1]);
            require((least - NEAR..most + NEAR).contains(&(second - first)), || format!("{stops:?} are out of step"))?;
        }
        let Some((docks, _)) = self.day.docks else { return Ok(()) };
        let mut loadings = Vec::new();
        for (path, times) in self.paths().iter().zip(published) {
            let entries = (0..path.len() - 1).filter(|&entry| path[entry] == 0);
            loadings.extend(entries.map(|entry| times.start[entry]..times.departure[entry]));
        }
        let loading_at = |time: f64| loadings.iter().filter(|it| it.contains(&(time + NEAR))).count();
        require(loadings.iter().all(|it| loading_at(it.start) <= docks), || "too many vehicles load at once".into())
    }
}

#[test]
fn both_methods_find_the_least_fixed_point() {
    check_seeds(0..700, |seed| {
        let mut case = Case::simple(&mut Dice::new(seed));
        case.check()?;
        // A second window, even at a stop that no route serves, takes the general method.
        case.day.stops[STOPS].windows = vec![[0.0, 1.0], [2.0, 3.0]];
        case.check()
    });
}

#[test]
fn a_plan_under_any_rules_can_be_driven_and_keeps_its_lags_and_docks() {
    check_seeds(0..1200, |seed| {
        let dice = &mut Dice::new(seed);
        Case::simple(dice).with_any_rules(dice).check()
    });
}

#[test]
fn the_simple_method_prices_a_place_exactly() {
    check_seeds(0..500, |seed| {
        let dice = &mut Dice::new(seed);
        let mut case = Case::simple(dice);
        case.day.max_duration = None;
        let stop = case.routes[0].remove(0);
        let rig = case.rig();
        let before = rig.plan(&case.routes).judge();
        if before.is_refused() {
            return Ok(false);
        }
        let route = dice.rng.random_range(0..case.routes.len());
        for (place, price) in rig.plan(&case.routes).prices(route, stop).into_iter().enumerate() {
            let mut routes = case.routes.clone();
            routes[route].insert(place, stop);
            let after = rig.plan(&routes).judge();
            let is_exact = match after.is_refused() {
                true => price == f64::INFINITY,
                false => (after.cost - before.cost - price).abs() < NEAR,
            };
            let fault = || format!("{routes:?} is priced at {price}, from {before:?} to {after:?}\n{case:?}");
            require(is_exact || !rig.judge(&routes[route]).is_allowed(), fault)?;
        }
        Ok(true)
    });
}

#[test]
fn a_refusal_says_who_waits_for_whom() {
    let mut day = Day::simple(&mut Dice::new(0), 4, 1000);
    day.stops.fill_with(Default::default);
    day.places = (0..=4).map(|stop| [f64::from(stop), 0.0]).collect();
    day.shifts = vec![[0.0, 1000.0]];
    day.max_duration = None;
    day.stops[1].windows = vec![[50.0, 60.0]];
    day.stops[4].windows = vec![[0.0, 20.0]];
    let mut case = Case { day, lags: vec![([1, 2], [0.0; 2])], routes: Vec::new() };
    for reload_time in [0.0, 1.0] {
        case.day.stops[0].service = reload_time;
        let late = "has vehicle 1 wait at stop 2 until 50 for stop 1, and then it reaches stop 4 at 52, after its time \
            window closes at 20";
        assert_eq!(case.rig().judge_plan([vec![1], vec![2, 4]]).reason, late);
        assert_eq!(case.rig().judge_plan([[2]]).reason, "serves stop 2 but not stop 1, which goes with it");
    }
    case.day.stops.fill_with(Default::default);
    case.lags.push(([3, 4], [0.0; 2]));
    for reload_time in [0.0, 1.0] {
        case.day.stops[0].service = reload_time;
        assert!(case.rig().judge_plan([[1, 3], [4, 2]]).reason.contains("wait for each other in a circle"));
    }
}

#[test]
fn a_lagged_stop_is_not_put_off_to_a_shift_with_faster_roads() {
    let mut day = Day::simple(&mut Dice::new(0), 2, 1000);
    day.stops.fill_with(Default::default);
    day.stops[2].windows = vec![[0.0, 50.0]];
    day.places = vec![[0.0, 0.0], [5.0, 0.0], [0.0, 5.0]];
    day.shifts = vec![[0.0, 100.0], [200.0, 300.0]];
    day.road = Road::Traffic(vec![[0.0, 100.0, 0.5]]);
    let case = Case { day, lags: vec![([1, 2], [0.0; 2])], routes: vec![vec![1], vec![2]] };
    assert_eq!(case.check(), Ok(true));
}
