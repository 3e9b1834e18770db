//! What the settings and attributes ask for, with ids resolved.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

use myrmex_plugin_api::*;

/// Where something was asked for.
#[derive(Clone, Copy)]
pub enum Origin {
    Setting,
    Row(StopId),
}

impl Origin {
    /// An error that names the setting, or the attribute of that name and its line.
    pub fn error(self, setup: &Setup, name: &str, cause: impl Display) -> Error {
        match self {
            Self::Setting => setup.bad_setting(name, cause),
            Self::Row(stop) => setup.stops(name).error(stop, cause),
        }
    }

    fn no_depot(self, setup: &Setup, name: &str, stop: StopId) -> Result<StopId> {
        let problem = setup.problem();
        if problem.is_depot(stop) {
            return Err(self.error(
                setup,
                name,
                format!("expected a stop, found the depot `{}`", problem.stop_id(stop)),
            ));
        }
        Ok(stop)
    }
}

#[derive(Default)]
pub struct Wishes {
    pub before: Vec<(StopId, StopId, Origin)>,
    pub together: Vec<(StopId, StopId)>,
    pub pins: Vec<(StopId, VehicleId, Origin)>,
}

impl Wishes {
    pub fn read(setup: &Setup) -> Result<Self> {
        let mut wishes = Self::default();
        wishes.add_settings(setup)?;
        wishes.add_attributes(setup)?;
        Ok(wishes)
    }

    fn add_settings(&mut self, setup: &Setup) -> Result<()> {
        let stop = |name, id: &Id| {
            let found =
                setup.stop_named(&id.0).ok_or_else(|| setup.bad_setting(name, format!("no stop has the id `{id}`")));
            Origin::Setting.no_depot(setup, name, found?)
        };
        let links = |name| {
            let mut links = Vec::new();
            for ids in setup.setting::<Vec<Vec<Id>>>(name)? {
                if ids.len() < 2 {
                    return Err(setup.bad_setting(name, format!("expected two stops or more, found {}", ids.len())));
                }
                for pair in ids.windows(2) {
                    links.push((stop(name, &pair[0])?, stop(name, &pair[1])?));
                }
            }
            Ok(links)
        };
        self.before.extend(links("before")?.into_iter().map(|(a, b)| (a, b, Origin::Setting)));
        self.together.extend(links("together")?);
        let pins: Vec<(Id, Id)> = match setup.setting::<BTreeMap<String, Id>>("pin") {
            Ok(table) => table.into_iter().map(|(stop, vehicle)| (Id(stop), vehicle)).collect(),
            Err(_) => setup.setting("pin")?,
        };
        pins.iter().try_for_each(|(id, vehicle)| self.pin(setup, stop("pin", id)?, &vehicle.0, Origin::Setting))
    }

    fn add_attributes(&mut self, setup: &Setup) -> Result<()> {
        let problem = setup.problem();
        let [before, together, pin] = ["before", "together", "pin"].map(|name| setup.stops(name));
        let mut labelled = HashMap::new();
        for stop in problem.job_stops() {
            let origin = Origin::Row(stop);
            for later in setup.stops_listed(&before, stop)? {
                self.before.push((stop, origin.no_depot(setup, "before", later)?, origin));
            }
            if together.has(stop) {
                self.together
                    .extend(labelled.insert(together.text(stop).to_lowercase(), stop).map(|other| (other, stop)));
            }
            if pin.has(stop) {
                self.pin(setup, stop, &pin.text(stop), origin)?;
            }
        }
        Ok(())
    }

    fn pin(&mut self, setup: &Setup, stop: StopId, id: &str, origin: Origin) -> Result<()> {
        let unknown = || origin.error(setup, "pin", format!("no vehicle has the id `{id}`"));
        self.pins.push((stop, setup.vehicle_named(id).ok_or_else(unknown)?, origin));
        Ok(())
    }
}
