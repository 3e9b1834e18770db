//! The checker passes sound rules of every form, and so also tests the engines that derive their fast answers.

use myrmex_plugin_api::testing::{Fault, Sample};
use myrmex_plugin_api::*;

/// At most 60 long, at a cost of a tenth of the length. With `forgets`, `join` drops the second stretch's legs.
#[derive(Clone, Copy)]
struct Length {
    forgets: bool,
}

fn verdict(length: f64) -> Verdict {
    Verdict::at_most(length, 60.0, || format!("is {length} long")).plus(length / 10.0)
}

impl Plugin for Length {
    const ABOUT: About = About::new("length", "1", "").settings(&[Setting::optional("form", "")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let sound = Length { forgets: false };
        match setup.setting::<String>("form")?.as_str() {
            "validator" => setup.add_validator(sound),
            "fold" => setup.add_fold(sound),
            "summary" => setup.add_summary(sound),
            "relaxed" => setup.add_relaxed_summary(sound, sound),
            "forgetful when relaxed" => setup.add_relaxed_summary(sound, Length { forgets: true }),
            "screen alone" => setup.add_screen(sound),
            _ => setup.add_summary(Length { forgets: true }),
        }
        Ok(())
    }
}

impl Validator for Length {
    fn judge(&self, route: &Route) -> Verdict {
        verdict(route.length())
    }
}

impl Fold for Length {
    type State = f64;

    fn start(&self, _: VehicleId, _: StopId) -> f64 {
        0.0
    }

    fn step(&self, length: &mut f64, leg: Leg, _: StopId) -> Verdict {
        *length += leg.distance;
        Verdict::ALLOWED
    }

    fn finish(&self, length: f64, leg: Leg, _: StopId) -> Verdict {
        verdict(length + leg.distance)
    }
}

impl Summary for Length {
    type Stretch = f64;

    fn of_stop(&self, _: VehicleId, _: StopId) -> f64 {
        0.0
    }

    fn join(&self, _: VehicleId, first: &f64, leg: Leg, second: &f64) -> f64 {
        first + leg.distance + if self.forgets { 0.0 } else { *second }
    }

    fn allowed(&self, _: VehicleId, length: &f64) -> Verdict {
        verdict(*length)
    }
}

impl RelaxedSummary for Length {
    fn usual_excess(&self) -> f64 {
        1.0
    }
}

#[test]
fn a_relaxed_form_must_agree_with_its_strict_one() {
    let start = |form| Sample::line(40).set("form", form).start::<Length>().unwrap();
    start("relaxed").assert_sound();
    let findings = start("forgetful when relaxed").check().findings;
    assert_eq!(findings.len(), 1);
    assert_eq!(findings[0].fault, Fault::Disagrees);
    assert!(findings[0].to_string().contains("relaxed it is"), "{}", findings[0]);
}

#[test]
fn the_three_forms_agree_and_pass_with_pairs_and_reloads() {
    for form in ["validator", "fold", "summary"] {
        let rig = Sample::line(40).set("form", form).start::<Length>().unwrap();
        assert_eq!(rig.judge([10, 30]).cost, 6.0);
        assert_eq!(rig.judge([31]).reason, "is 62 long");

        let sample = Sample::scattered(12, 1).job([1, 2]).job([3, 4]).reloading_at(0).set("form", form);
        let checkup = sample.start::<Length>().unwrap().check();
        assert!(checkup.findings.is_empty(), "{}", checkup.findings[0]);
        assert!(0 < checkup.allowed && checkup.allowed < checkup.routes);
    }
}

#[test]
fn a_join_that_is_not_associative_is_shown_on_one_stop() {
    let findings = Sample::scattered(12, 1).set("form", "forgets").start::<Length>().unwrap().check().findings;
    assert_eq!((findings.len(), findings[0].fault, findings[0].route.len()), (1, Fault::Disagrees, 1));
}

#[test]
fn a_screen_that_no_rule_backs_is_found() {
    let findings = Sample::scattered(12, 1).set("form", "screen alone").start::<Length>().unwrap().check().findings;
    assert!(findings[0].detail.contains("a screen refuses it"), "{}", findings[0]);
}

struct Late(Published);

impl Plugin for Late {
    const ABOUT: About = About::new("late", "1", "");

    fn start(setup: &mut Setup) -> Result<()> {
        let windows = setup.stops("hours");
        for stop in setup.problem().stops() {
            if windows.list(stop)?.len() % 2 == 1 {
                return Err(windows.error(stop, "expected pairs"));
            }
        }
        setup.add_validator(Late(setup.published("arrival")));
        Ok(())
    }
}

impl Validator for Late {
    fn judge(&self, route: &Route) -> Verdict {
        Verdict::costs(route.values(self.0).iter().sum())
    }
}

#[test]
fn a_published_value_needs_a_publisher_or_a_stand_in() {
    assert_eq!(Sample::line(2).start::<Late>().err(), Some(Error::new("nothing publishes `arrival`")));
    assert_eq!(Sample::line(2).published("arrival", [5, 7]).start::<Late>().unwrap().judge([2]).cost, 7.0);
}

#[test]
fn invented_attributes_take_a_shape_that_the_plugin_accepts() {
    let sample = Sample::line(2).published("arrival", [5, 7]);
    assert!(sample.clone().stops("hours", [1, 2]).start::<Late>().is_err());
    assert!(sample.invent_attributes(1).start::<Late>().is_ok());
}
