use myrmex_plugin_api::*;

/// No vehicle drives before the roads open.
struct Rule {
    opens: f64,
}

impl Plugin for Rule {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Keeps the roads closed at first")
        .roles(&[Role::Time])
        .settings(&[Setting::new("opens", "30", "The time at which the roads open")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_leg_time(Rule { opens: setup.setting("opens")? });
        Ok(())
    }
}

impl LegTime for Rule {
    fn applies(&self, leg: &TimedLeg) -> bool {
        leg.duration > 0.0
    }

    // `slope` is how much later the leg ends for each unit of time by which it starts later, and `until` is the last
    // departure for which that holds. A later departure must never arrive earlier.
    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        if departure < self.opens {
            Arrival { time: self.opens + leg.duration, slope: 0.0, until: self.opens }
        } else {
            Arrival { time: departure + leg.duration, slope: 1.0, until: f64::INFINITY }
        }
    }
}

export!(Rule);

#[test]
fn an_early_vehicle_waits_for_the_road() -> Result<()> {
    let mut rig = testing::Sample::line(3).set("opens", 10).start::<Rule>()?;
    assert_eq!(rig.arrival(0, 3, 4.0).time, 13.0);
    assert_eq!(rig.arrival(0, 3, 20.0).time, 23.0);
    rig.assert_sound();
    Ok(())
}
