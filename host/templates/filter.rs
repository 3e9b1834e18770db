use myrmex_plugin_api::*;

struct Rule {
    most: usize,
    /// 1 for a stop, and 0 for a depot.
    counts: PerStop<usize>,
}

impl Plugin for Rule {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Limits the stops on a route")
        .roles(&[Role::Filter])
        .settings(&[Setting::new("most", "10", "The most stops that a route may have")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let counts = setup.problem().per_job_stop(|_| 1);
        setup.add_summary(Rule { most: setup.setting("most")?, counts });
        Ok(())
    }
}

impl Summary for Rule {
    /// The number of stops.
    type Stretch = usize;

    fn of_stop(&self, _: VehicleId, stop: StopId) -> usize {
        self.counts[stop]
    }

    fn join(&self, _: VehicleId, first: &usize, _: Leg, second: &usize) -> usize {
        first + second
    }

    fn allowed(&self, _: VehicleId, stops: &usize) -> Verdict {
        Verdict::require(*stops <= self.most, || format!("has {stops} stops, and the most is {}", self.most))
    }

    /// Remove this as soon as the order of the stops, or the legs, matter to the rule.
    fn order_free(&self) -> bool {
        true
    }
}

export!(Rule);

#[test]
fn a_stop_too_many_is_refused() -> Result<()> {
    let mut rig = testing::Sample::line(3).set("most", 2).start::<Rule>()?;
    assert!(rig.judge([1, 2]).is_allowed());
    assert!(rig.judge([1, 2, 3]).is_refused());
    rig.assert_sound();
    Ok(())
}
