//! The questions that a test asks about a whole plan.

use std::fmt::Display;

use myrmex_abi::Slot;

use super::stand_in::Path;
use super::{Judgement, Rig};
use crate::Event;

/// Some routes as one plan, from [`Rig::plan`]. An answer for each route is in the order of the routes.
#[must_use]
pub struct SamplePlan<'a> {
    pub(super) rig: &'a Rig,
    pub(super) paths: Vec<Path>,
}

impl SamplePlan<'_> {
    /// Adds a route of that vehicle.
    pub fn and(mut self, vehicle: impl Display, route: impl IntoIterator<Item: Display>) -> Self {
        self.paths.push(self.rig.named_on(self.rig.vehicle_named(vehicle), route));
        self
    }

    /// The verdict of the plugin's rules of the whole plan, those of its plan publishers among them.
    pub fn judge(&self) -> Judgement {
        let paths: Vec<_> = self.paths.iter().collect();
        let verdicts = self.rig.roles.plan_rules.iter().map(|rule| rule.tally(&paths).explain());
        self.rig.unless_failed(Judgement::of(verdicts))
    }

    /// For each route, a value that a plan publisher of the plugin gives it in this plan.
    pub fn values(&self, name: &str) -> Vec<Vec<f64>> {
        let runs = self.rig.roles.plan_publishers.iter().find_map(|publisher| {
            let index = publisher.names().iter().position(|it| it == name)?;
            let tally = publisher.open(self.routes());
            let run = |(slot, path): (Slot, &Path)| {
                tally.publish(slot, path).0[index * path.entries.len()..][..path.entries.len()].to_vec()
            };
            Some(self.routes().map(run).collect())
        });
        self.rig.unless_failed(runs).unwrap_or_else(|| panic!("no plan publisher of the plugin publishes `{name}`"))
    }

    /// For each route, the events that the plugin's plan publishers give it in this plan.
    pub fn events(&self) -> Vec<Vec<Event>> {
        let tallies = Vec::from_iter(self.rig.roles.plan_publishers.iter().map(|it| it.open(self.routes())));
        let events = |(slot, _)| tallies.iter().flat_map(|tally| tally.events(slot)).collect();
        self.rig.unless_failed(self.routes().map(events).collect())
    }

    /// For each route, its share of what the plugin's plan publishers charge.
    pub fn shares(&self) -> Vec<f64> {
        let tallies = Vec::from_iter(self.rig.roles.plan_publishers.iter().map(|it| it.open(self.routes())));
        let share = |(slot, path)| tallies.iter().map(|tally| tally.publish(slot, path).1).sum();
        self.rig.unless_failed(self.routes().map(share).collect())
    }

    /// What the plugin's plan publishers would charge more for the stop in each place of the route with that index.
    /// They are asked about one place at a time.
    pub fn prices(&self, route: usize, stop: impl Display) -> Vec<f64> {
        let tallies = Vec::from_iter(self.rig.roles.plan_publishers.iter().map(|it| it.open(self.routes())));
        let (path, stop) = (&self.paths[route], self.rig.stop(stop));
        let price = |place| {
            let (before, after) = path.stops().split_at(place);
            let longer = Path::new(self.rig.problem(), path.vehicle, &[before, &[stop], after].concat());
            tallies.iter().map(|tally| tally.place(Slot(route as u32), path, place, &longer)).sum()
        };
        self.rig.unless_failed((0..=path.stops().len()).map(price).collect())
    }

    fn routes(&self) -> impl Iterator<Item = (Slot, &Path)> {
        (0..).map(Slot).zip(&self.paths)
    }
}
