//! `schedule` against a driver who tries everything, one unit of time after another.

use std::collections::HashMap;

use myrmex_plugin_api::testing::{Rig, Sample};
use myrmex_schedule::Schedule;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const ROUTE: [usize; 3] = [1, 2, 3];
const SHIFT_END: i32 = 45;

/// Times are whole, so whole times are all that need to be tried.
#[derive(Debug)]
struct Day {
    /// For each entry of the path.
    windows: Vec<Vec<i32>>,
    service: Vec<i32>,
    legs: Vec<i32>,
    /// Each with its length and its windows.
    breaks: Vec<(i32, Vec<i32>)>,
    /// The longest driving, and the length of the rest.
    rest: Option<(i32, i32)>,
    terms: Terms,
}

/// The rules that a day may have besides windows and breaks.
#[derive(Debug, Default)]
struct Terms {
    /// It is the same at every stop.
    late_cost: Option<i32>,
    /// The duration past which each unit of time costs 1 more.
    overtime_after: Option<i32>,
    setup: i32,
    is_break_optional: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Moment {
    clock: i32,
    next: usize,
    to_go: i32,
    taken: usize,
    driven: i32,
}

fn within(windows: &[i32], time: f64) -> bool {
    windows.chunks(2).any(|window| (f64::from(window[0])..=f64::from(window[1])).contains(&time))
}

impl Day {
    fn random(rng: &mut impl Rng, listed: bool, rests: bool) -> Self {
        let mut windows = |from: i32| -> Vec<i32> {
            let opens: Vec<_> = (0..rng.random_range(1..=3)).map(|_| from + rng.random_range(0..25)).collect();
            opens.into_iter().flat_map(|open| [open, open + rng.random_range(0..6)]).collect()
        };
        let hours = vec![0, SHIFT_END];
        let all = vec![hours.clone(), windows(0), windows(5), windows(10), hours];
        let breaks = if listed { vec![(2, windows(0)), (4, windows(12))] } else { Vec::new() };
        Self {
            windows: all,
            service: (0..5).map(|index| if index % 4 == 0 { 0 } else { rng.random_range(0..4) }).collect(),
            legs: (0..4).map(|_| rng.random_range(0..7)).collect(),
            breaks,
            rest: rests.then(|| (rng.random_range(4..10), rng.random_range(1..5))),
            terms: Terms::default(),
        }
    }

    /// Lateness costs more than wages. Otherwise it could pay to start late on purpose, which no vehicle does.
    fn with_random_terms(mut self, rng: &mut impl Rng) -> Self {
        self.terms = Terms {
            late_cost: rng.random_bool(0.6).then(|| rng.random_range(3..6)),
            overtime_after: rng.random_bool(0.4).then(|| rng.random_range(10..30)),
            setup: rng.random_range(0..3),
            is_break_optional: !self.breaks.is_empty() && rng.random_bool(0.4),
        };
        if self.terms.is_break_optional {
            let open = rng.random_range(0..30);
            self.breaks = vec![(4, vec![open, open + rng.random_range(0..8)])];
        }
        self
    }

    fn rig(&self, timed: bool) -> Rig {
        let mut sample = Sample::line(3).everywhere("duration_cost", i32::from(timed));
        for (index, &leg) in self.legs.iter().enumerate() {
            sample = sample.leg(index, (index + 1) % 4, 1.0, leg.into());
            sample = sample.at(index, "time_window", self.windows[index].clone());
            sample = sample.at(index, "service_time", self.service[index]);
        }
        if let Some((after, length)) = self.rest {
            sample = sample.everywhere("break_after", after).everywhere("break_duration", length);
        }
        if let Some(cost) = self.terms.late_cost {
            sample = sample.stops("late_cost", [cost; 3]);
        }
        if let Some(after) = self.terms.overtime_after {
            sample = sample.everywhere("overtime_after", after).everywhere("overtime_cost", 1);
        }
        sample = sample.stops("setup_time", [self.terms.setup; 3]);
        sample = sample.everywhere("break_optional", i32::from(self.terms.is_break_optional));
        let listed =
            self.breaks.iter().map(|(length, times)| [&[*length, times.len() as i32 / 2], &times[..]].concat());
        sample.everywhere("breaks", Vec::from_iter(listed.flatten())).start::<Schedule>().unwrap()
    }

    fn least_cost(&self, timed: bool) -> Option<i32> {
        let overtime = |duration: i32| self.terms.overtime_after.map_or(0, |after| (duration - after).max(0));
        let wages = |duration| i32::from(timed) * duration + overtime(duration);
        let costs = |start| self.ends(start).into_iter().map(move |(end, late_cost)| wages(end - start) + late_cost);
        (0..=SHIFT_END).flat_map(costs).min()
    }

    /// The cost of starting to serve an entry at this time, if that is allowed.
    fn late_cost(&self, entry: usize, clock: i32) -> Option<i32> {
        let opened = self.windows[entry].chunks(2).filter(|window| window[0] <= clock);
        let late_by = opened.map(|window| (clock - window[1]).max(0)).min()?;
        if late_by == 0 { Some(0) } else { self.terms.late_cost.map(|cost| cost * late_by) }
    }

    /// The times at which a route with this start can end, each with a cost of lateness.
    fn ends(&self, start: i32) -> Vec<(i32, i32)> {
        let mut pending = vec![(Moment { clock: start, next: 1, to_go: self.legs[0], ..Moment::default() }, 0)];
        let (mut cheapest, mut ends) = (HashMap::new(), Vec::new());
        let is_excused = |end| {
            self.terms.is_break_optional
                && matches!(self.breaks[0].1[..], [open, close] if start >= open || end <= close)
        };
        while let Some((now, cost)) = pending.pop() {
            if now.clock > SHIFT_END || cheapest.get(&now).is_some_and(|&known| known <= cost) {
                continue;
            }
            cheapest.insert(now, cost);
            let after = |time| Moment { clock: now.clock + time, ..now };
            pending.push((after(1), cost));
            if now.to_go > 0 && self.rest.is_none_or(|(most, _)| now.driven < most) {
                pending.push((Moment { to_go: now.to_go - 1, driven: now.driven + 1, ..after(1) }, cost));
            }
            pending.extend(self.rest.map(|(_, length)| (Moment { driven: 0, ..after(length) }, cost)));
            let due = self.breaks.get(now.taken).filter(|(_, windows)| within(windows, now.clock.into()));
            pending.extend(due.map(|&(length, _)| (Moment { taken: now.taken + 1, ..after(length) }, cost)));
            let Some(late_cost) = self.late_cost(now.next, now.clock).filter(|_| now.to_go == 0) else { continue };
            let served = after(self.service[now.next] + self.terms.setup);
            match self.legs.get(now.next) {
                Some(&to_go) => pending.push((Moment { next: now.next + 1, to_go, ..served }, cost + late_cost)),
                None if now.taken == self.breaks.len() || is_excused(now.clock) => ends.push((now.clock, cost)),
                None => {}
            }
        }
        ends
    }

    /// Follows the published timetable as a driver would, and returns its duration.
    fn follow(&self, rig: &Rig) -> f64 {
        let [arrival, start, departure] = ["arrival", "start", "departure"].map(|name| rig.values(name, ROUTE));
        let (events, mut taken, mut driven, mut paused) = (rig.events(ROUTE), 0, 0.0, 0.0);
        let (most, rest) = self.rest.map_or((f64::INFINITY, 0.0), |(most, rest)| (most.into(), rest.into()));
        for (index, &leg) in self.legs.iter().enumerate() {
            let (mut clock, mut to_go) = (departure[index], f64::from(leg));
            let pauses = events.iter().filter(|event| event.after == index);
            for (from, event) in pauses.map(|event| (event.start, Some(event))).chain([(arrival[index + 1], None)]) {
                let drive = to_go.min(from - clock);
                if drive > 0.0 {
                    (to_go, driven, paused) = (to_go - drive, driven + drive, 0.0);
                }
                assert!(from >= clock && driven <= most, "{self:?} {events:?}");
                let Some(event) = event else { break };
                (clock, paused) = (event.end, paused + event.end - event.start);
                driven = if paused >= rest { 0.0 } else { driven };
                if let Some((length, windows)) = self.breaks.get(event.index) {
                    assert!(
                        event.index == taken && within(windows, from) && clock == from + f64::from(*length),
                        "{self:?}"
                    );
                    taken += 1;
                }
            }
            let next = index + 1;
            assert!(
                to_go == 0.0 && arrival[next] <= start[next] && within(&self.windows[next], start[next]),
                "{self:?}"
            );
            assert_eq!(departure[next], start[next] + f64::from(self.service[next]));
        }
        assert!(taken == self.breaks.len() && departure[0] >= 0.0, "{self:?}");
        departure[4] - departure[0]
    }
}

#[test]
fn the_least_duration_is_that_of_trying_everything() {
    let (mut rng, mut possible) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for round in 0..450 {
        let day = Day::random(&mut rng, round % 3 == 1, round % 3 == 2);
        let (least, untimed, timed) = (day.least_cost(true).map(f64::from), day.rig(false), day.rig(true));
        assert_eq!(untimed.judge(ROUTE).is_allowed(), least.is_some(), "{day:?}");
        assert_eq!(Some(timed.judge(ROUTE)).filter(|it| it.is_allowed()).map(|it| it.cost), least, "{day:?}");
        if let Some(least) = least {
            assert!(day.follow(&untimed) >= least && day.follow(&timed) == least, "{day:?}");
            possible += 1;
        }
    }
    assert!((100..350).contains(&possible), "{possible} days were possible");
}

#[test]
fn a_timetable_with_both_kinds_of_break_can_be_followed() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let days = (0..1000).map(|_| Day::random(&mut rng, true, true)).map(|day| (day.rig(true), day));
    let allowed: Vec<_> = days.filter(|(rig, _)| rig.judge(ROUTE).is_allowed()).collect();
    assert!(allowed.len() > 100);
    for (rig, day) in allowed {
        assert_eq!(day.follow(&rig), rig.judge(ROUTE).cost, "{day:?}");
    }
}

#[test]
fn lateness_overtime_setups_and_optional_breaks_cost_the_least_of_trying_everything() {
    let (mut rng, mut possible) = (Xoshiro256PlusPlus::seed_from_u64(3), 0);
    for round in 0..300 {
        let day = Day::random(&mut rng, round % 3 == 1, round % 3 == 2).with_random_terms(&mut rng);
        let timed = rng.random();
        let least = day.least_cost(timed).map(f64::from);
        let judged = day.rig(timed).judge(ROUTE);
        assert_eq!(judged.is_allowed().then_some(judged.cost), least, "timed: {timed}, {day:?}");
        possible += usize::from(least.is_some());
    }
    assert!((100..280).contains(&possible), "{possible} days were possible");
}
