//! What the rules have against a route, and which of several vehicles comes closest to being allowed.

use myrmex_abi::Status;

use crate::stack::{RouteData, Stack, Values};

/// One thing that stands in a route's way.
#[derive(Clone, Copy)]
pub(super) struct Objection {
    /// The rule's position in [`Stack::route_rules`], or `None` for a missing road.
    pub rule: Option<usize>,
    /// More stops might mend it.
    pub is_mendable: bool,
    /// How far the route is from being allowed, in the rule's own unit. It is 0 if the rule does not say, and
    /// infinite if the vehicle is the wrong one altogether.
    over: f64,
}

/// All that stands in the route's way. No reason is put into words, since most are never read.
pub(super) fn objections(stack: &Stack, route: &RouteData, values: &mut Values) -> Vec<Objection> {
    let mut found = Vec::new();
    // Without a road, legs and published values mean nothing, so only the rules that ignore them are asked.
    let (asked, values) = if route.gap().is_some() {
        found.push(Objection { rule: None, is_mendable: false, over: 0.0 });
        (stack.order_free_rules(), &[][..])
    } else {
        (usize::MAX, values.read(stack, route))
    };
    for (index, rule) in stack.route_rules().take(asked).enumerate() {
        let verdict = rule.judge(stack, route, values);
        if verdict.status != Status::ALLOWED {
            let is_mendable = verdict.status == Status::INCOMPLETE;
            found.push(Objection { rule: Some(index), is_mendable, over: verdict.over });
        }
    }
    found
}

/// Whether more stops might mend all these objections. That is also so if there are none.
pub(super) fn are_mendable(objections: &[Objection]) -> bool {
    objections.iter().all(|objection| objection.is_mendable)
}

/// The index of the vehicle that comes closest, and the objection to it that is most worth telling. `by_vehicle` has
/// the objections to each vehicle. The result is `None` if there is no vehicle, or if one is allowed.
pub(super) fn closest(by_vehicle: &[Vec<Objection>]) -> Option<(usize, Objection)> {
    let spread = Spread::of(by_vehicle);
    let (index, objections) =
        by_vehicle.iter().enumerate().min_by_key(|(_, objections)| spread.distance(objections))?;
    // The rule that stops the most vehicles is the one that the user most likely has to deal with.
    let weight = |objection: &&Objection| (!objection.is_mendable, spread.of_rule(objection).vehicles);
    Some((index, *objections.iter().rev().max_by_key(weight)?))
}

/// How far a vehicle is from being allowed. The fields are compared in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    is_refused: bool,
    /// The objections that say that it is the wrong vehicle altogether.
    hopeless: usize,
    objections: usize,
    /// The objections that do not say how far over the route is.
    unmeasured: usize,
    /// The bits of the sum of the others' shares. Floats of 0 or more sort as their bits do.
    shares: u64,
}

/// How each rule treats the whole fleet. The first entry is for missing roads, and the rules follow.
struct Spread(Vec<RuleSpread>);

#[derive(Clone, Copy, Default)]
struct RuleSpread {
    /// How many vehicles the rule objects to.
    vehicles: usize,
    /// The largest finite amount by which one of them is over.
    most_over: f64,
}

impl Spread {
    fn of(by_vehicle: &[Vec<Objection>]) -> Self {
        let entries = by_vehicle.iter().flatten().map(|objection| Self::entry(objection) + 1).max().unwrap_or(0);
        let mut rules = vec![RuleSpread::default(); entries];
        for objection in by_vehicle.iter().flatten() {
            let rule = &mut rules[Self::entry(objection)];
            rule.vehicles += 1;
            if objection.over.is_finite() {
                rule.most_over = rule.most_over.max(objection.over);
            }
        }
        Self(rules)
    }

    fn entry(objection: &Objection) -> usize {
        objection.rule.map_or(0, |rule| rule + 1)
    }

    fn of_rule(&self, objection: &Objection) -> RuleSpread {
        self.0[Self::entry(objection)]
    }

    /// Kilograms cannot be compared with minutes, so each amount counts as a share of its rule's largest.
    fn distance(&self, objections: &[Objection]) -> Distance {
        let measured = objections.iter().filter(|objection| objection.over > 0.0 && objection.over.is_finite());
        let shares = measured.fold(0.0, |sum, objection| sum + objection.over / self.of_rule(objection).most_over);
        Distance {
            is_refused: !are_mendable(objections),
            hopeless: objections.iter().filter(|objection| objection.over.is_infinite()).count(),
            objections: objections.len(),
            unmeasured: objections.iter().filter(|objection| objection.over == 0.0).count(),
            shares: f64::to_bits(shares),
        }
    }
}
