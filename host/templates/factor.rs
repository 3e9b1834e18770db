use myrmex_plugin_api::*;

struct Outward {
    exponent: f64,
}

impl Plugin for Outward {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Draws ants to stops far from home")
        .roles(&[Role::Factor])
        .settings(&[Setting::new("exponent", "1", "The power that the distance is raised to")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_factor(Outward { exponent: setup.setting("exponent")? });
        Ok(())
    }
}

impl Factor for Outward {
    fn exponent(&self) -> f64 {
        self.exponent
    }

    fn weigh(&self, choice: &Choice, candidate: StopId) -> f64 {
        let route = choice.route();
        route.problem().leg(route.vehicle(), route.path()[0], candidate).distance
    }
}

export!(Outward);

#[test]
fn a_farther_stop_weighs_more() -> Result<()> {
    let rig = testing::Sample::line(3).start::<Outward>()?;
    assert!(rig.weigh([1, 3]) > rig.weigh([1, 2]));
    Ok(())
}
