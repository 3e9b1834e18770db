//! One route by itself, on timed legs.

use std::cell::Cell;

use myrmex_schedule::Schedule;
use rand::Rng;

use super::day::{Day, Dice, path_of};
use super::driver::Published;
use super::roads::Road;
use super::{NEAR, brute_force, check_seeds, require};

fn timed_day(dice: &mut Dice, stops: usize, length: i32) -> Day {
    let day = Day { road: dice.timed_road(length), ..Day::simple(dice, stops, length) }.with_any_rules(dice);
    Day { has_parts: dice.sometimes(), ..day }
}

#[test]
fn a_timetable_can_be_driven_and_no_other_is_cheaper() {
    let (days, misses) = (Cell::new(0), Cell::new(0));
    check_seeds(0..1000, |seed| {
        let dice = &mut Dice::new(seed);
        let day = timed_day(dice, 4, 120);
        let route = if dice.sometimes() { [1, 2, 0, 3] } else { [1, 2, if day.has_parts { 2 } else { 3 }, 4] };
        days.set(days.get() + 1);
        check_route(&day, &route, &misses).map_err(|fault| format!("{fault}\n{day:?}"))
    });
    println!("{} of {} days have a cheaper timetable that drives at other times", misses.get(), days.get());
    assert!(misses.get() <= 1 + days.get() / 200);
}

/// `schedule` takes it for granted that being earlier is no worse. That may rarely miss the best timetable where the
/// driving is counted, since an earlier leg may take longer. Such days are counted in `misses`.
fn check_route(day: &Day, route: &[usize], misses: &Cell<usize>) -> super::Finding {
    let (rig, path) = (day.sample().start::<Schedule>().unwrap(), path_of(route));
    let (verdict, least) = (rig.judge(route), brute_force::least_cost(day, &path, &[]));
    let [arrival, start, departure] = ["arrival", "start", "departure"].map(|name| rig.values(name, route));
    let published = Published { arrival, start, departure, events: rig.events(route) };
    let is_least = least.is_none_or(|least| verdict.is_allowed() && verdict.cost <= least + NEAR);
    let counts_driving = day.rest.is_some() || day.max_driving.is_some();
    misses.set(misses.get() + usize::from(!is_least));
    require(is_least || counts_driving, || {
        format!("{path:?} can cost {least:?}, but has {verdict:?} and {published:?}")
    })?;
    if !verdict.is_allowed() {
        return require(!verdict.reason.is_empty(), || format!("{path:?} has no reason")).map(|()| false);
    }
    let cost = published.follow(day, &path)?;
    require((cost - verdict.cost).abs() < NEAR, || format!("{published:?} costs {cost}, but has {verdict:?}"))?;
    Ok(true)
}

fn check_fast_answers(day: &Day) -> super::Finding {
    let checkup = day.sample().start::<Schedule>().unwrap().check();
    checkup.findings.first().map_or(Ok(checkup.allowed > 0), |finding| Err(format!("{finding}\n{day:?}")))
}

#[test]
fn fast_answers_agree_with_the_whole_route() {
    check_seeds(0..16, |seed| {
        let dice = &mut Dice::new(seed);
        let day = timed_day(dice, 8, 160);
        check_fast_answers(&if dice.sometimes() { day.with_odd_legs(dice) } else { day })
    });
}

#[test]
fn fast_answers_agree_on_long_routes_without_windows() {
    check_seeds(0..3, |seed| {
        let dice = &mut Dice::new(seed);
        let mut day = timed_day(dice, 20, 260);
        day.wage = 1.0;
        day.has_chores = false;
        day.has_parts = false;
        for stop in &mut day.stops {
            stop.windows.clear();
            stop.release = 0.0;
        }
        check_fast_answers(&if dice.rng.random() { day.with_odd_legs(dice) } else { day })
    });
}

#[test]
fn fast_answers_agree_where_only_the_time_at_stops_changes() {
    check_seeds(0..24, |seed| {
        let dice = &mut Dice::new(seed);
        let day = Day { road: Road::Plain, ..timed_day(dice, 6, 140) };
        let day = if dice.rng.random() { Day { has_parts: true, ..day } } else { Day { has_chores: true, ..day } };
        check_fast_answers(&if dice.sometimes() { day.with_odd_legs(dice) } else { day })
    });
}
