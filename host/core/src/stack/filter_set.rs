//! A set of the stack's filters.

/// The filters are known by their position on the stack. All from the 64th on count as one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FilterSet(u64);

impl FilterSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    #[inline]
    pub fn contains(self, filter: usize) -> bool {
        self.0 >> filter.min(63) & 1 == 1
    }

    /// The filters that are not in the set.
    #[inline]
    pub fn others(self) -> Self {
        Self(!self.0)
    }

    pub fn insert(&mut self, filter: usize) {
        self.0 |= 1 << filter.min(63);
    }
}
