use myrmex_plugin_api::*;

struct Rule {
    most: usize,
}

impl Plugin for Rule {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Limits the stops on a route")
        .roles(&[Role::Validator])
        .settings(&[Setting::new("most", "10", "The most stops that a route may have")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_validator(Rule { most: setup.setting("most")? });
        Ok(())
    }
}

impl Validator for Rule {
    fn judge(&self, route: &Route) -> Verdict {
        let stops = route.stops().count();
        Verdict::require(stops <= self.most, || format!("has {stops} stops, and the most is {}", self.most))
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
