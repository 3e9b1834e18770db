//! Sets of stops that share a route, and the order within each.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use myrmex_plugin_api::*;

use crate::wishes::{Origin, Wishes};

/// A stop of a set. Members sort by set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    set: u32,
    index: u32,
}

struct Set {
    /// In an order that is allowed.
    stops: Vec<StopId>,
    /// For each, those that come before it, be it by way of others.
    earlier: Vec<Bits>,
}

pub struct Ties {
    sets: Vec<Set>,
    members: PerStop<Option<Member>>,
    ordered: bool,
}

/// The stops that come straight before each, and who says so: a wish, or else the stops' own job.
type Earlier = BTreeMap<StopId, Vec<(StopId, Option<Origin>)>>;

impl Ties {
    pub fn new(setup: &Setup, wishes: &Wishes) -> Result<Self> {
        let problem = setup.problem();
        let mut links: Vec<_> =
            wishes.before.iter().map(|&(a, b, _)| (a, b)).chain(wishes.together.iter().copied()).collect();
        let mut earlier = Earlier::new();
        wishes.before.iter().for_each(|&(a, b, origin)| earlier.entry(b).or_default().push((a, Some(origin))));
        let named: BTreeSet<_> = links.iter().flat_map(|&(a, b)| [a, b]).collect();
        for job in problem.jobs().filter(|job| job.stops.iter().any(|stop| named.contains(stop))) {
            for pair in job.stops.windows(2) {
                links.push((pair[0], pair[1]));
                earlier.entry(pair[1]).or_default().push((pair[0], None));
            }
        }
        let members = problem.stops().map(|_| None).collect();
        let mut ties = Self { sets: Vec::new(), members, ordered: !wishes.before.is_empty() };
        for stops in connected(&links) {
            check_alternatives(problem, &stops)?;
            ties.add_set(setup, &stops, &earlier)?;
        }
        Ok(ties)
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    pub fn set_of(&self, stop: StopId) -> Option<&[StopId]> {
        self.members[stop].map(|member| &self.set(member).stops[..])
    }

    /// Makes each stop a member once all that come before it are, depth first.
    fn add_set(&mut self, setup: &Setup, stops: &[StopId], earlier: &Earlier) -> Result<()> {
        let mut set = Set { stops: Vec::new(), earlier: Vec::new() };
        let mut entered = BTreeSet::new();
        for &root in stops {
            let mut trail = vec![(root, None)];
            while let Some(&(stop, _)) = trail.last().filter(|&&(stop, _)| self.members[stop].is_none()) {
                entered.insert(stop);
                let firsts = earlier.get(&stop).map_or(&[][..], Vec::as_slice);
                if let Some(&step) = firsts.iter().find(|&&(first, _)| self.members[first].is_none()) {
                    trail.push(step);
                    if entered.contains(&step.0) {
                        return Err(cycle(setup, &trail));
                    }
                    continue;
                }
                let mut before = Bits::default();
                for first in firsts.iter().filter_map(|&(first, _)| self.members[first]).filter(|_| self.ordered) {
                    before.insert(first.index as usize);
                    before.insert_all(&set.earlier[first.index as usize]);
                }
                self.members[stop] = Some(Member { set: self.sets.len() as u32, index: set.stops.len() as u32 });
                set.stops.push(stop);
                set.earlier.push(before);
                trail.pop();
            }
        }
        self.sets.push(set);
        Ok(())
    }

    #[inline]
    fn set(&self, member: Member) -> &Set {
        &self.sets[member.set as usize]
    }

    #[inline]
    fn precedes(&self, a: Member, b: Member) -> bool {
        a.set == b.set && self.set(b).earlier[b.index as usize].contains(a.index as usize)
    }
}

/// The sets of stops that the links join.
fn connected(links: &[(StopId, StopId)]) -> Vec<Vec<StopId>> {
    let mut linked = BTreeMap::<_, Vec<_>>::new();
    for (a, b) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        linked.entry(a).or_default().push(b);
    }
    let mut sets = Vec::new();
    while let Some((first, mut pending)) = linked.pop_first() {
        let mut set = vec![first];
        while let Some(stop) = pending.pop() {
            if let Some(more) = linked.remove(&stop) {
                set.push(stop);
                pending.extend(more);
            }
        }
        sets.push(set);
    }
    sets
}

fn check_alternatives(problem: &Problem, set: &[StopId]) -> Result<()> {
    let mut chosen = BTreeMap::new();
    for (group, first) in
        set.iter().filter_map(|&stop| problem.job_of(stop)).filter_map(|job| Some((job.group?, job.stops[0])))
    {
        if let Some(other) = chosen.insert(group, first).filter(|&other| other != first) {
            let [a, b] = [other, first].map(|stop| problem.stop_id(stop));
            return Err(Error::new(format!(
                "`before` or `together` ties stops {a} and {b}, but they are alternatives"
            )));
        }
    }
    Ok(())
}

/// Each stop of the trail comes before the one ahead of it, and the last is on it twice.
fn cycle(setup: &Setup, trail: &[(StopId, Option<Origin>)]) -> Error {
    let from = trail.iter().position(|step| step.0 == trail[trail.len() - 1].0).unwrap_or(0);
    let ids: Vec<_> = trail[from..].iter().rev().map(|&(stop, _)| setup.problem().stop_id(stop)).collect();
    let origin = trail[from + 1..].iter().find_map(|&(_, origin)| origin).unwrap_or(Origin::Setting);
    origin.error(setup, "before", format!("the order is a cycle: {}", ids.join(" before ")))
}

pub struct Tied(pub Arc<Ties>);

#[derive(Clone)]
pub struct Stretch {
    /// The members of those sets that are not whole in it, sorted.
    loose: Vec<Member>,
    reversed: bool,
}

impl Summary for Tied {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        let member = self.0.members[stop].filter(|&member| self.0.set(member).stops.len() > 1);
        Stretch { loose: member.into_iter().collect(), reversed: false }
    }

    #[inline]
    fn join(&self, _: VehicleId, first: &Stretch, _: Leg, second: &Stretch) -> Stretch {
        let ties = &self.0;
        let overtaken = |&a: &Member| second.loose.iter().any(|&b| ties.precedes(b, a));
        let reversed = first.reversed || second.reversed || (ties.ordered && first.loose.iter().any(overtaken));
        let mut loose = [&first.loose[..], &second.loose[..]].concat();
        if !first.loose.is_empty() && !second.loose.is_empty() {
            loose.sort();
            let partial =
                loose.chunk_by(|a, b| a.set == b.set).filter(|some| some.len() < ties.set(some[0]).stops.len());
            loose = partial.flatten().copied().collect();
        }
        Stretch { loose, reversed }
    }

    #[inline]
    fn allowed(&self, _: VehicleId, route: &Stretch) -> Verdict {
        let sets = route.loose.chunk_by(|a, b| a.set == b.set);
        let missing: usize = sets.map(|some| self.0.set(some[0]).stops.len() - some.len()).sum();
        Verdict::require(!route.reversed, String::new)
            .and(Verdict::at_most(missing as f64, 0.0, String::new).mendable())
    }

    fn judge(&self, route: &Route) -> Verdict {
        let (ties, id) = (&self.0, |stop| route.problem().stop_id(stop));
        let mut present: Vec<_> = route.stops().filter_map(|stop| Some((stop, ties.members[stop]?))).collect();
        present.sort_by_key(|(_, member)| member.set);
        let mut verdict = Verdict::ALLOWED;
        for some in present.chunk_by(|a, b| a.1.set == b.1.set) {
            for (index, &(stop, member)) in some.iter().enumerate().filter(|_| ties.ordered) {
                if let Some(&(late, _)) = some[index..].iter().find(|&&(_, other)| ties.precedes(other, member)) {
                    return Verdict::refused(|| {
                        format!("has stop {} after stop {}, not before it", id(late), id(stop))
                    });
                }
            }
            let all = &ties.set(some[0].1).stops;
            let reason = || {
                let absent = all.iter().filter(|&&stop| some.iter().all(|&(other, _)| other != stop));
                let mut absent: Vec<_> = absent.map(|&stop| id(stop)).collect();
                // The parts of a splittable stop share its id.
                let mut named = BTreeSet::new();
                absent.retain(|&id| named.insert(id));
                format!("has stop {} without {}, which must share its route", id(some[0].0), absent.join(", "))
            };
            verdict = verdict.and(Verdict::at_most((all.len() - some.len()) as f64, 0.0, reason).mendable());
        }
        verdict
    }

    fn order_free(&self) -> bool {
        !self.0.ordered
    }
}

impl Hints for Tied {
    fn ties(&self) -> Vec<Vec<StopId>> {
        self.0.sets.iter().map(|set| set.stops.clone()).collect()
    }
}
