//! The filters that have a relaxed form, in which a route may exceed the limit at a price.

use myrmex_abi::RelaxedFilterTable;

use super::{Role, Stack};

/// No more rules than this are relaxed, so that a route's excesses fit in an array.
pub const MAX_RELAXED: usize = 4;

/// A number for each of [`Stack::relaxed`], and 0 for the rest.
pub type ByRule = [f64; MAX_RELAXED];

#[derive(Clone, Copy)]
pub(crate) struct RelaxedRule {
    pub(super) role: Role<RelaxedFilterTable>,
    /// The position on the stack of the filter that it stands for.
    pub(super) filter: usize,
    /// About how much excess one stop too many causes.
    pub usual_excess: f64,
}

impl Stack {
    /// Matches the relaxed forms with their filters.
    ///
    /// A rule that reads published values has been promised routes that every filter allows, and a factor or a station
    /// may rely on that too. So nothing is relaxed in a stack that has any of those.
    pub(super) fn relaxed_rules(&self, roles: Vec<Role<RelaxedFilterTable>>) -> Vec<RelaxedRule> {
        if !self.validators.is_empty()
            || self.has_plan_rules()
            || !self.factors.is_empty()
            || self.problem().stations > 0
        {
            return Vec::new();
        }
        let rule = |role: Role<RelaxedFilterTable>| {
            // SAFETY: the stack keeps the plugin running, so `this` is valid.
            let (strict, usual_excess) =
                unsafe { ((role.table.strict)(role.this), (role.table.usual_excess)(role.this)) };
            let filter =
                self.filters.iter().position(|filter| filter.plugin == role.plugin && filter.this == strict)?;
            (usual_excess > 0.0 && usual_excess.is_finite()).then_some(RelaxedRule { role, filter, usual_excess })
        };
        roles.into_iter().filter_map(rule).take(MAX_RELAXED).collect()
    }
}
