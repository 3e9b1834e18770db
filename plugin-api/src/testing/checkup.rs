//! What a check of a plugin finds.

use std::fmt;
use std::time::Duration;

/// What [`Rig::check`](super::Rig::check) found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Checkup {
    /// The first finding of each kind.
    pub findings: Vec<Finding>,
    /// How many routes were tried.
    pub routes: usize,
    /// How many of them the plugin allowed.
    pub allowed: usize,
    /// How many of them a rule refused or found incomplete, as a route or as a plan of its own. `None` if the plugin
    /// has no rule.
    pub refused: Option<usize>,
    /// Whether the plugin has a time rule: it times legs, adds time at stops, or has lags or resources.
    pub has_time_rules: bool,
    /// One for each kind of question that the plugin answers.
    pub timings: Vec<Timing>,
}

/// The ways in which a plugin can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A fast answer disagrees with the whole-route function.
    Disagrees,
    /// The same question got two answers.
    Varies,
    /// It panicked, or gave up.
    Fails,
    /// An answer is not a number.
    NotANumber,
    /// A later start on a leg arrives earlier.
    Overtakes,
    /// An arrival does not follow the slope that an earlier departure was given, though `until` has not passed.
    LeavesSlope,
    /// A leg takes less time than its least duration.
    TooFast,
    /// A lag, a resource or a station is one that the host refuses.
    Invalid,
}

/// A fault, with a route that shows it and from which no job can be spared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub fault: Fault,
    /// The id of the route's vehicle.
    pub vehicle: String,
    /// The ids of the route's stops; none if the fault showed as the plugin started.
    pub route: Vec<String>,
    /// What was asked and answered.
    pub detail: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.fault {
            Fault::Disagrees => "a fast answer disagrees with the whole-route function",
            Fault::Varies => "an answer varies between calls",
            Fault::Fails => "the plugin fails",
            Fault::NotANumber => "an answer is NaN",
            Fault::Overtakes => "a later start arrives earlier",
            Fault::LeavesSlope => "an arrival does not follow its slope",
            Fault::TooFast => "a leg takes less than its least duration",
            Fault::Invalid => "the plugin asks for something impossible",
        })?;
        match self.route.is_empty() {
            true => write!(f, " as it starts: {}", self.detail),
            false => write!(f, " on the route [{}] of vehicle {}: {}", self.route.join(" "), self.vehicle, self.detail),
        }
    }
}

/// The time that one kind of question took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The kind, such as `whole route`.
    pub question: &'static str,
    /// How often it was asked.
    pub calls: u32,
    /// For all calls together.
    pub time: Duration,
}
