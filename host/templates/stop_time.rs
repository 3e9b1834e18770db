use myrmex_plugin_api::*;

/// The driver does the paperwork after every few stops.
struct Rule {
    every: usize,
    time: f64,
}

impl Plugin for Rule {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Adds time after every few stops")
        .roles(&[Role::Time])
        .settings(&[
            Setting::new("every", "3", "After how many stops the paperwork is done"),
            Setting::new("time", "5", "How long it takes"),
        ]);

    fn start(setup: &mut Setup) -> Result<()> {
        let every = setup.setting("every")?;
        if every == 0 {
            return Err(setup.bad_setting("every", "expected 1 or more, found 0"));
        }
        setup.add_stop_time(Rule { every, time: setup.amount("time")?.unwrap_or_default() });
        Ok(())
    }
}

impl StopTime for Rule {
    // There is a time for each entry of the path, which is spent after that entry's service. All start at 0.
    fn times(&self, route: &Route, times: &mut [f64]) {
        let problem = route.problem();
        let served = route.path().iter().zip(times).filter(|&(&stop, _)| !problem.is_depot(stop));
        for (_, time) in served.skip(self.every - 1).step_by(self.every) {
            *time = self.time;
        }
    }
}

export!(Rule);

#[test]
fn every_second_stop_takes_longer() -> Result<()> {
    let mut rig = testing::Sample::line(4).set("every", 2).start::<Rule>()?;
    assert_eq!(rig.stop_times([1, 2, 3, 4]), [0.0, 0.0, 5.0, 0.0, 5.0, 0.0]);
    rig.assert_sound();
    Ok(())
}
