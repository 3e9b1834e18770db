//! A request's jobs and shipments.

use std::collections::HashMap;

use serde_json::json;

use super::attributes::{Attributes, amounts};
use super::lenient::Object;
use super::places::Places;
use super::request::{self, Request};
use super::unknown::UnknownKeys;
use super::vehicle_types::VehicleTypes;
use super::vocabulary::{Level, misplaced, places_of};
use super::windows::windows;
use super::{Checked, Warnings, fault};
use crate::problem::{Job, Problem, Stop, StopId};

/// The stop of each `type` and `id`. Jobs, pickups and deliveries each have ids of their own.
pub(super) type Tasks = HashMap<(&'static str, u64), StopId>;

pub(super) struct TaskReader<'a, 'b> {
    pub problem: &'a mut Problem,
    pub places: &'a mut Places,
    pub attributes: &'a mut Attributes<'b>,
    pub unknown: &'a mut UnknownKeys,
    pub warnings: &'a mut Warnings,
    pub types: &'a VehicleTypes<'a>,
    pub dimensions: usize,
    pub tasks: Tasks,
}

impl TaskReader<'_, '_> {
    pub fn read(mut self, request: &Request) -> Checked<Tasks> {
        for (index, job) in request.jobs.iter().enumerate() {
            self.job(&format!("jobs[{index}]"), job)?;
        }
        for (index, shipment) in request.shipments.iter().enumerate() {
            self.shipment(&format!("shipments[{index}]"), shipment)?;
        }
        // Outside VROOM's own reply an id stands alone, so a shipment's stop says its type where another has its id.
        for (&(kind, id), stop) in self.tasks.iter().filter(|((kind, _), _)| *kind != "job") {
            if ["job", "pickup", "delivery"]
                .into_iter()
                .any(|other| other != kind && self.tasks.contains_key(&(other, id)))
            {
                self.problem.stops[stop.index()].id = format!("{kind}-{id}");
            }
        }
        Ok(self.tasks)
    }

    fn job(&mut self, path: &str, job: &Object<request::Job>) -> Checked<()> {
        let stop = self.task(path, "job", job, &job.skills)?;
        let has_new_keys = job.delivery.is_some() || job.pickup.is_some();
        if has_new_keys && job.amount.is_some() {
            let cause = "this old key has no effect beside `delivery` or `pickup`, as in VROOM";
            self.warnings.add(&format!("{path}.amount"), cause);
        }
        let delivered =
            if has_new_keys { ("delivery", "demand", &job.delivery) } else { ("amount", "demand", &job.amount) };
        for (key, name, given) in [delivered, ("pickup", "pickup", &job.pickup)] {
            let load = self.load(path, key, given)?;
            self.attributes.numbers(name, stop.index(), load);
        }
        self.add_job(path, &[stop], job.priority)
    }

    fn shipment(&mut self, path: &str, shipment: &Object<request::Shipment>) -> Checked<()> {
        self.unknown.add(Level::Shipment, path, &shipment.others)?;
        let load = self.load(path, "amount", &shipment.amount)?;
        let mut stops = Vec::new();
        for (kind, task, sign) in [("pickup", &shipment.pickup, 1.0), ("delivery", &shipment.delivery, -1.0)] {
            let path = format!("{path}.{kind}");
            let request::Job { delivery, amount, pickup, skills, priority, .. } = &task.known;
            let given = [delivery.is_some(), amount.is_some(), pickup.is_some(), skills.is_some(), priority.is_some()];
            if let Some((key, _)) =
                ["delivery", "amount", "pickup", "skills", "priority"].into_iter().zip(given).find(|it| it.1)
            {
                return Err(fault(format!("{path}.{key}"), misplaced(key, &places_of(key))));
            }
            let stop = self.task(&path, kind, task, &shipment.skills)?;
            self.attributes.numbers("load_change", stop.index(), load.iter().map(|amount| sign * amount + 0.0));
            stops.push(stop);
        }
        self.add_job(path, &stops, shipment.priority)
    }

    fn load(&self, path: &str, key: &str, given: &Option<Vec<u64>>) -> Checked<Vec<f64>> {
        given.as_ref().map_or(Ok(Vec::new()), |given| amounts(&format!("{path}.{key}"), given, self.dimensions))
    }

    /// VROOM adds up priority by task, so a shipment's counts twice.
    fn add_job(&mut self, path: &str, stops: &[StopId], priority: Option<u32>) -> Checked<()> {
        let priority @ 0..=100 = priority.unwrap_or(0) else {
            return Err(fault(format!("{path}.priority"), "expected 0 to 100"));
        };
        self.problem.jobs.push(Job { priority: priority * stops.len() as u32, ..Job::required(stops) });
        Ok(())
    }

    fn task(
        &mut self,
        path: &str,
        kind: &'static str,
        task: &Object<request::Job>,
        skills: &Option<Vec<u32>>,
    ) -> Checked<StopId> {
        let request::Job { id, description, location, location_index, .. } = &task.known;
        let row = self.problem.stops.len();
        let level = if kind == "job" { Level::Job } else { Level::ShipmentStep };
        self.unknown.add_as_attributes(level, path, &task.others, self.attributes, row)?;
        if self.tasks.insert((kind, *id), StopId(row as u32)).is_some() {
            return Err(fault(format!("{path}.id"), format!("another {kind} has the id {id}")));
        }
        let place = self.places.add(&format!("{path}.location"), *location, *location_index)?;
        self.problem.stops.push(Stop { id: id.to_string(), number: row as u32, place: Some(place) });
        let attributes = &mut *self.attributes;
        // Even a service of 0 is kept: a reply has times, and this is what puts a schedule on the stack.
        attributes.numbers("service_time", row, [task.service]);
        attributes.numbers("setup_time", row, Some(task.setup).filter(|&setup| setup > 0));
        for (key, name, given) in [
            ("service_per_type", "service_time_by_type", &task.service_per_type),
            ("setup_per_type", "setup_time_by_type", &task.setup_per_type),
        ] {
            let Some(given) = given else { continue };
            attributes.numbers(name, row, self.types.times(&format!("{path}.{key}"), given, self.warnings)?);
        }
        let windows = windows(&format!("{path}.time_windows"), task.time_windows.as_deref(), self.warnings)?;
        attributes.numbers("time_window", row, windows);
        attributes.numbers("skills", row, skills.iter().flatten().copied());
        attributes.describe("name", row, description.as_deref());
        let location = location.map(|location| location.items);
        let echo = json!({
            "type": kind, "id": id, "description": description, "location": location, "location_index": location_index,
        });
        attributes.echo(row, echo);
        Ok(StopId(row as u32))
    }
}
