//! The `focused` colony on one tour with no rule, where nothing but the length matters.

mod assembly;
mod descent;
mod greedy;
mod ring;
mod roads;
mod trails;

use rayon::prelude::*;

use self::assembly::{ANTS, Assembly, Member};
use self::descent::{Cuts, Descent};
use self::roads::{City, Roads, Tour, edges};
use self::trails::Trails;
use super::{Budget, Outcome, Run, rng::Rng, score::Score};
use crate::plan::{Plan, Route};
use crate::problem::{StopId, VehicleId};
use crate::stack::Stack;

/// With fewer stops, the moves have no room.
const LEAST_STOPS: usize = 12;
/// The most exchanges in a Lin-Kernighan move: after a kick, for the first tour, and for a new member of a colony.
const DEPTH: usize = 15;
const FIRST_DEPTH: usize = 5;
const MEMBER_DEPTH: usize = 3;
/// Fewer tours than this do worse together than one alone; more gain nothing.
const TOURS: (usize, usize) = (10, 300);
/// Rounds in which no tour got shorter, after which a colony is done.
const IDLE_ROUNDS: u32 = 6;
/// Ants that one thread runs on its copy of a lone tour, before the copies are merged.
const KICKS: u64 = 2000;

/// Whether the problem is one closed tour on which every stop is required and every order is allowed.
pub(super) fn suits(stack: &Stack, run: &Run) -> bool {
    let problem = stack.problem();
    problem.is_one_tour()
        && problem.jobs.len() >= LEAST_STOPS
        && stack.graph().travel(VehicleId(0)).symmetric
        && !stack.has_rules()
        && !run.has_fixed_stops()
}

pub(super) fn solve(stack: &Stack, run: &Run, uses_trails: bool, budget: &Budget) -> Outcome {
    let (mut roads, mut rng) = (Roads::new(stack), Rng::new(run.seed));
    let greedy = greedy::order(&roads, 0.0, &mut rng);
    edges(&greedy).for_each(|(a, b)| roads.add(a, b));
    let best = Tour::new(&roads, greedy);
    let mut search =
        Search { stack, roads: &roads, budget, rng, threads: run.threads.max(1), uses_trails, best, ants: 0 };
    if let Some(route) = run.initial.as_ref().and_then(|plan| plan.routes.first()) {
        let mut is_listed = vec![false; roads.cities()];
        let all = [0].into_iter().chain(route.stops.iter().map(|stop| stop.0)).chain(search.best.order.clone());
        search.consider(Tour::new(
            &roads,
            all.filter(|&city| !std::mem::replace(&mut is_listed[city as usize], true)).collect(),
        ));
    }
    let mut descent = Descent::new(&roads, search.best.order.clone(), FIRST_DEPTH);
    descent.settle(|| search.is_over());
    search.consider(Tour::new(&roads, descent.ring.order()));
    while let Some(tours) = search.affordable_tours() {
        search.assemble(tours);
    }
    search.kick();

    let mut order = search.best.order;
    let depot = order.iter().position(|&city| city == 0).unwrap_or(0);
    order.rotate_left(depot);
    let route = Route { vehicle: VehicleId(0), stops: order[1..].iter().map(|&city| StopId(city)).collect() };
    Outcome { plan: Plan { routes: vec![route] }, ants: search.ants }
}

struct Search<'a> {
    stack: &'a Stack,
    roads: &'a Roads<'a>,
    budget: &'a Budget<'a>,
    rng: Rng,
    threads: usize,
    uses_trails: bool,
    best: Tour,
    ants: u64,
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.budget.spent(self.ants) >= 1.0
    }

    /// About how many rounds it takes until the tours of a colony agree.
    fn rounds(&self) -> f64 {
        20.0 + self.roads.cities() as f64 / 12.0
    }

    /// The size of a colony that can run to its end in what is left of the budget.
    fn affordable_tours(&self) -> Option<usize> {
        // Measured: about one thread's seconds for one tour's round.
        let (rounds, seconds_a_round) = (self.rounds(), 130e-6 + 80e-9 * self.roads.cities() as f64);
        let tours = match (self.budget.iterations, self.budget.time) {
            (Some(all), _) => all.saturating_sub(self.ants) as f64 / (rounds * ANTS as f64),
            (None, time) => {
                let left = time.unwrap_or_default().saturating_sub(self.budget.elapsed());
                left.as_secs_f64() * self.threads as f64 / (rounds * seconds_a_round)
            }
        };
        (tours as usize >= TOURS.0 && !self.is_over()).then(|| (tours as usize).min(TOURS.1))
    }

    /// A colony of new tours trades edges until they agree.
    fn assemble(&mut self, tours: usize) {
        let roads = self.roads;
        let forks: Vec<_> = (0..tours).map(|_| self.rng.fork()).collect();
        let new_member = |mut rng: Rng| {
            (!self.is_over()).then(|| {
                let mut descent = Descent::new(roads, greedy::order(roads, 2.0, &mut rng), MEMBER_DEPTH);
                descent.settle(|| self.is_over());
                Member::new(Tour::new(roads, descent.ring.order()))
            })
        };
        let mut members: Vec<_> = forks.into_par_iter().filter_map(new_member).collect();
        let mut trails = Trails::new(roads.cities(), tours);
        members.iter().flat_map(|member| edges(&member.tour.order)).for_each(|edge| trails.lay(edge, 1));

        let mut rooms: Vec<_> = (0..self.threads).map(|_| (Assembly::new(roads), self.rng.fork())).collect();
        let (mut idle, mut rounds_left) = (0, self.rounds());
        while idle < IDLE_ROUNDS && members.len() > 1 && !self.is_over() {
            let began = self.budget.spent(self.ants);
            self.rng.shuffle(&mut members);
            let (count, shared) = (members.len(), self.uses_trails.then_some(&trails));
            let share = |(thread, (room, rng)): (usize, &mut (Assembly, Rng))| {
                let own = thread * count / self.threads..(thread + 1) * count / self.threads;
                own.map(|own| room.best_trade(&members[own], &members[(own + 1) % count], shared, rng))
                    .collect::<Vec<_>>()
            };
            let trades: Vec<_> = rooms.par_iter_mut().enumerate().flat_map_iter(share).collect();
            members
                .par_iter_mut()
                .zip(&trades)
                .for_each(|(member, trade)| trade.iter().for_each(|trade| member.apply(trade)));
            for trade in trades.iter().flatten() {
                trade.removed.iter().for_each(|&edge| trails.lay(edge, -1));
                trade.added.iter().for_each(|&edge| trails.lay(edge, 1));
            }
            idle = if trades.iter().any(Option::is_some) { 0 } else { idle + 1 };
            self.ants += (count * ANTS) as u64;

            members.sort_by(|a, b| a.tour.length.total_cmp(&b.tour.length));
            if members[0].tour.length < self.best.length {
                self.consider(members[0].tour.clone());
            }
            rounds_left = (rounds_left - 1.0).max(1.0);
            let spent = self.budget.spent(self.ants);
            for dropped in members.drain(tours_kept((tours, count), spent, (spent - began) * rounds_left)..) {
                edges(&dropped.tour.order).for_each(|edge| trails.lay(edge, -1));
            }
            self.report();
        }
    }

    /// Each thread's ants work on their own part of a copy of the best tour. The first thread then
    /// repeats the ants that gained on the other copies.
    fn kick(&mut self) {
        let (roads, threads) = (self.roads, self.threads);
        let copy = |_| (Descent::new(roads, self.best.order.clone(), DEPTH), self.rng.fork());
        let mut copies: Vec<_> = (0..threads).map(copy).collect();
        while !self.is_over() {
            let left = self.budget.iterations.map_or(u64::MAX, |all| all - self.ants);
            let work = |(thread, (descent, rng)): (usize, &mut (Descent, Rng))| {
                let own = thread * roads.cities() / threads..(thread + 1) * roads.cities() / threads;
                let quota = (left.saturating_add(thread as u64) / threads as u64).min(KICKS.max(own.len() as u64 / 16));
                let (mut gained, mut ants) = (Vec::<Cuts>::new(), 0);
                while ants < quota && (ants % 16 != 15 || !self.is_over()) {
                    let cuts = descent.draw_cuts((own.start + rng.below(own.len())) as City, rng);
                    gained.extend((descent.kick(cuts) > roads.noise).then_some(cuts));
                    ants += 1;
                }
                (gained, ants)
            };
            let worked: Vec<_> = copies.par_iter_mut().enumerate().map(work).collect();
            let ((first, _), others) = copies.split_first_mut().expect("at least one thread");
            let repeated = worked[1..].iter().flat_map(|(gained, _)| gained);
            repeated.take_while(|_| !self.is_over()).for_each(|&cuts| _ = first.kick(cuts));
            let merged = Tour::new(roads, first.ring.order());
            others.par_iter_mut().for_each(|(descent, _)| descent.ring.load(merged.order.clone()));
            self.ants += worked.iter().map(|(_, ants)| ants).sum::<u64>();
            self.consider(merged);
        }
    }

    fn consider(&mut self, tour: Tour) {
        if tour.length < self.best.length {
            self.best = tour;
        }
        self.report();
    }

    fn report(&self) {
        let vehicle = &self.stack.problem().vehicles[0];
        let cost = vehicle.fixed_cost + vehicle.rate * self.best.length;
        self.budget.report(self.ants, self.ants, &Score { cost, vehicles: 1, ..Score::default() });
    }
}

/// How many tours go on, so that they agree in time on a machine of any speed. `needed` is the share of the budget
/// that the rounds still to come would take at the pace of the last.
fn tours_kept((at_first, now): (usize, usize), spent: f64, needed: f64) -> usize {
    /// Later rounds are quicker by about this factor.
    const QUICKENING: f64 = 1.5;
    /// The share of the budget from which tours are dropped in any case.
    const HURRY: f64 = 0.85;
    let fitting = (QUICKENING * (1.0 - spent) / needed * now as f64) as usize;
    let in_a_hurry = (at_first as f64 * (1.0 - spent) / (1.0 - HURRY)) as usize;
    // One slow round costs only a few tours.
    fitting.max(now - 1 - now / 20).min(in_a_hurry).max(TOURS.0).min(now)
}

#[test]
fn a_colony_that_is_behind_sheds_tours_long_before_the_end() {
    assert_eq!(tours_kept((100, 100), 0.2, 0.8), 100);
    assert_eq!(tours_kept((100, 100), 0.2, 3.0), 94);
    assert_eq!(tours_kept((100, 100), 0.999, 0.0), TOURS.0);
}
