//! The form of a rule whose limit the search may exceed for a while.

use crate::{StopId, Summary, VehicleId};

/// A summary that measures how far a route exceeds a limit, such as its overload or its lateness.
///
/// The search may then pass through such routes, at a price that it sets itself, which finds far better plans where the
/// limit is tight. No such route is ever reported. Each refusal of [`Summary::allowed`] must say
/// [how far over](crate::Verdict::over_by) the route is; one that does not stays a refusal. The three shortcuts
/// `may_take`, `may_follow` and `may_precede` are not asked.
pub trait RelaxedSummary: Summary {
    /// About how much excess one stop too many causes, such as the mean demand. It only sets the first price.
    fn usual_excess(&self) -> f64;

    /// The least excess that the stop adds when it comes anywhere after this head of a route. It only saves time.
    fn excess_after(&self, _vehicle: VehicleId, _head: &Self::Stretch, _stop: StopId) -> f64 {
        0.0
    }

    /// The least excess that the stop adds when it comes anywhere before this tail. It only saves time.
    fn excess_before(&self, _vehicle: VehicleId, _stop: StopId, _tail: &Self::Stretch) -> f64 {
        0.0
    }
}
