//! MACS-VRPTW (Gambardella, Taillard and Agazzi, 1999): one colony saves a vehicle while another
//! shortens the best plan.

#![forbid(unsafe_code)]

mod ant;
mod colonies;
mod cross;
mod settings;

use myrmex_plugin_api::*;
use settings::Settings;

pub struct Macs {
    settings: Settings,
    /// The earliest and the latest start of service.
    windows: PerStop<(f64, f64)>,
    /// Each stop's demand, summed over all dimensions.
    demand: PerStop<f64>,
}

impl Plugin for Macs {
    const ABOUT: About =
        About::new("macs", env!("CARGO_PKG_VERSION"), "Two ant colonies: for fewer vehicles, and for less cost")
            .roles(&[Role::Colony])
            .attributes(&[
                ("time_window", "Ants prefer urgent stops"),
                ("demand", "Stops left out are inserted by falling demand"),
            ])
            .settings(settings::ALL);

    fn start(setup: &mut Setup) -> Result<()> {
        let stops = setup.problem().stops();
        let windows = setup.stops("time_window");
        let demand = setup.stops("demand");
        let window =
            |stop| Ok(if let [open, .., close] = windows.list(stop)? { (*open, *close) } else { (0.0, f64::INFINITY) });
        let colony = Macs {
            settings: Settings::read(setup)?,
            windows: stops.clone().map(window).collect::<Result<_>>()?,
            demand: stops.map(|stop| Ok(demand.list(stop)?.iter().sum())).collect::<Result<_>>()?,
        };
        setup.add_colony(colony);
        Ok(())
    }
}

impl Colony for Macs {
    fn run(&self, arena: &Arena) -> Result<()> {
        let is_plain = |job: Job| job.stops.len() == 1 && job.prize.is_none() && job.group.is_none();
        let limit = match arena.kinds() {
            _ if !arena.problem().jobs().all(is_plain) => "it serves only single stops that are all required",
            [kind] if arena.problem().vehicle(kind.vehicle).reloads.is_empty() => {
                colonies::search(self, arena);
                return Ok(());
            }
            [_] => "its vehicles do not reload",
            _ => "its vehicles must all be alike",
        };
        Err(Error::new(format!("{limit}; `focused` and `acs` have no such limit")))
    }
}

export!(Macs);
