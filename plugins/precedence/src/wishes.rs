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

    /// Refuses a depot or a station, since any number of routes may visit those.
    fn job_stop(self, setup: &Setup, name: &str, stop: StopId) -> Result<StopId> {
        let problem = setup.problem();
        if problem.is_depot(stop) || problem.is_station(stop) {
            let kind = if problem.is_depot(stop) { "depot" } else { "station" };
            return Err(self.error(
                setup,
                name,
                format!("expected a stop, found the {kind} `{}`", problem.stop_id(stop)),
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
        let problem = setup.problem();
        // A splittable stop stands for all its parts, which share its id and its place.
        let parts = |name, id: &Id| -> Result<Vec<StopId>> {
            let found =
                setup.stop_named(&id.0).ok_or_else(|| setup.bad_setting(name, format!("no stop has the id `{id}`")));
            let last = Origin::Setting.job_stop(setup, name, found?)?;
            let is_part = |&stop: &StopId| !problem.is_depot(stop) && problem.place(stop) == problem.place(last);
            Ok(setup.stops_named(&id.0).iter().copied().filter(is_part).collect())
        };
        let links = |name| {
            let mut links = Vec::new();
            for ids in setup.setting::<Vec<Vec<Id>>>(name)? {
                if ids.len() < 2 {
                    return Err(setup.bad_setting(name, format!("expected two stops or more, found {}", ids.len())));
                }
                for pair in ids.windows(2) {
                    let (firsts, seconds) = (parts(name, &pair[0])?, parts(name, &pair[1])?);
                    links.extend(firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| (first, second))));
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
        for (id, vehicle) in &pins {
            parts("pin", id)?.into_iter().try_for_each(|part| self.pin(setup, part, &vehicle.0, Origin::Setting))?;
        }
        Ok(())
    }

    fn add_attributes(&mut self, setup: &Setup) -> Result<()> {
        let problem = setup.problem();
        let [before, together, pin] = ["before", "together", "pin"].map(|name| setup.stops(name));
        let mut labelled = HashMap::new();
        for stop in problem.job_stops() {
            let origin = Origin::Row(stop);
            for later in setup.stops_listed(&before, stop)? {
                origin.job_stop(setup, "before", stop)?;
                self.before.push((stop, origin.job_stop(setup, "before", later)?, origin));
            }
            if together.has(stop) {
                origin.job_stop(setup, "together", stop)?;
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
        self.pins.push((stop, *setup.vehicles_named(id).first().ok_or_else(unknown)?, origin));
        Ok(())
    }
}
