//! The time rules of a random day, as plugins and as the tests work them out by themselves.

use myrmex_plugin_api::*;

#[derive(Clone, Debug, PartialEq)]
pub enum Road {
    Plain,
    /// Periods in order, each as its start, its end and its speed factor.
    Traffic(Vec<[f64; 3]>),
    /// Legs between an odd and an even stop begin at a multiple of `every`, which is no later than `last`.
    Ferry {
        every: f64,
        last: f64,
    },
}

impl Road {
    /// The end of a leg that usually takes `duration`.
    pub fn arrival(&self, [from, to]: [usize; 2], duration: f64, departure: f64) -> f64 {
        match *self {
            Self::Traffic(ref periods) => {
                let (mut clock, mut left) = (departure, duration);
                for (until, speed) in periods.iter().flat_map(|&[from, to, speed]| [(from, 1.0), (to, speed)]) {
                    let time = (until - clock).clamp(0.0, left / speed);
                    clock += time;
                    left = (left - time * speed).max(0.0);
                }
                clock + left
            }
            Self::Ferry { every, last } if (from + to) % 2 == 1 => {
                let sails = (departure / every - 1e-9).ceil() * every;
                if sails > last { f64::INFINITY } else { sails + duration }
            }
            _ => departure + duration,
        }
    }
}

pub struct Ferry {
    every: f64,
    last: f64,
}

impl Plugin for Ferry {
    const ABOUT: About = About::new("ferry", "1", "Crosses at fixed times")
        .roles(&[Role::Time])
        .settings(&[Setting::new("every", "1", "The time between ferries"), Setting::new("last", "1", "The last one")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_leg_time(Self { every: setup.setting("every")?, last: setup.setting("last")? });
        Ok(())
    }
}

impl LegTime for Ferry {
    fn applies(&self, leg: &TimedLeg) -> bool {
        (leg.from.0 + leg.to.0) % 2 == 1
    }

    fn arrival(&self, leg: &TimedLeg, departure: f64) -> Arrival {
        let sails = (departure / self.every).ceil() * self.every;
        if sails > self.last {
            return Arrival { time: f64::INFINITY, slope: 0.0, until: f64::INFINITY };
        }
        Arrival { time: sails + leg.duration, slope: 0.0, until: sails }
    }
}

/// Adds time at a stop that depends on the next one.
pub struct Chores;

impl Chores {
    pub fn time(stop: usize, next: usize) -> f64 {
        ((stop + 2 * next) % 4) as f64
    }
}

impl Plugin for Chores {
    const ABOUT: About = About::new("chores", "1", "Adds time at stops").roles(&[Role::Time]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_stop_time(Self);
        Ok(())
    }
}

impl StopTime for Chores {
    fn times(&self, route: &Route, times: &mut [f64]) {
        for (time, pair) in times.iter_mut().zip(route.path().windows(2)) {
            *time = Self::time(pair[0].index(), pair[1].index());
        }
    }
}
