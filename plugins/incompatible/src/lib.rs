//! Stops of certain categories never share a route.

#![forbid(unsafe_code)]

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use myrmex_plugin_api::*;

/// The rule for up to 64 of the categories that come first in a pair, with a bit for each.
pub struct Incompatible {
    stops: PerStop<Stretch>,
    categories: Arc<PerStop<String>>,
}

#[derive(Clone, Copy, Default)]
pub struct Stretch {
    holds: u64,
    shuns: u64,
    clashes: u64,
}

impl Plugin for Incompatible {
    const ABOUT: About = About::new("incompatible", env!("CARGO_PKG_VERSION"), "Keeps categories of stops apart")
        .roles(&[Role::Filter])
        .settings(&[Setting::new(
            "pairs",
            "[]",
            "Categories that never share a route, such as [[\"food\", \"bleach\"]]",
        )])
        .attributes(&[("category", "Of a stop: text or a number")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let pairs: Vec<(Id, Id)> = setup.setting("pairs")?;
        if pairs.is_empty() {
            return Ok(());
        }
        let (problem, column) = (setup.problem(), setup.stops("category"));
        if !column.exists() {
            return Err(setup.bad_setting("pairs", "the stops have no attribute `category`"));
        }
        let categories = Arc::new(problem.per_job_stop(|stop| column.text(stop)));
        let mut rivals = BTreeMap::<_, Vec<_>>::new();
        for (first, second) in pairs {
            rivals.entry(key(&first.0)).or_default().push(key(&second.0));
        }
        for group in Vec::from_iter(rivals).chunks(u64::BITS as usize) {
            let mut masks = HashMap::<&str, Stretch>::new();
            for (bit, (first, seconds)) in group.iter().enumerate() {
                masks.entry(first).or_default().holds |= 1 << bit;
                seconds.iter().for_each(|second| masks.entry(second).or_default().shuns |= 1 << bit);
            }
            masks.remove("");
            let stops = categories.iter().map(|name| masks.get(&*key(name)).copied().unwrap_or_default()).collect();
            setup.add_summary(Incompatible { stops, categories: categories.clone() });
        }
        Ok(())
    }
}

/// `Food` is `food`, and `1.0` is `1`.
fn key(category: &str) -> String {
    category.trim().parse::<f64>().map_or_else(|_| category.trim().to_lowercase(), |number| number.to_string())
}

impl Stretch {
    #[inline]
    fn against(self, other: Self) -> u64 {
        self.holds & other.shuns | self.shuns & other.holds
    }
}

impl Summary for Incompatible {
    type Stretch = Stretch;

    #[inline]
    fn of_stop(&self, _: VehicleId, stop: StopId) -> Stretch {
        self.stops[stop]
    }

    #[inline]
    fn join(&self, _: VehicleId, a: &Stretch, _: Leg, b: &Stretch) -> Stretch {
        Stretch { holds: a.holds | b.holds, shuns: a.shuns | b.shuns, clashes: a.clashes | b.clashes | a.against(*b) }
    }

    #[inline]
    fn allowed(&self, _: VehicleId, route: &Stretch) -> Verdict {
        Verdict::require(route.clashes == 0, String::new)
    }

    fn judge(&self, route: &Route) -> Verdict {
        let name = |stop| format!("stop {} (`{}`)", route.problem().stop_id(stop), self.categories[stop]);
        let mut so_far = Stretch::default();
        for stop in route.stops() {
            let own = self.stops[stop];
            if so_far.against(own) != 0 {
                let rival = route.stops().find(|&other| self.stops[other].against(own) != 0).unwrap_or(stop);
                return Verdict::refused(|| format!("has both {} and {}", name(rival), name(stop)));
            }
            so_far = self.join(route.vehicle(), &so_far, Leg::default(), &own);
        }
        Verdict::ALLOWED
    }

    fn order_free(&self) -> bool {
        true
    }
}

export!(Incompatible);
