//! A rule's answer. Its reason is put into words only when a person is going to read it.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use myrmex_abi::{self as abi, Status};

use crate::boundary::precision;

/// How many threads are explaining. The search reads only this, which is cheaper than a thread-local.
static EXPLAINING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The reasons given so far, while this thread is explaining.
    static REASONS: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

const NO_REASON: u32 = u32::MAX;

/// Allowed, incomplete or refused; with a cost, and how far over the limit if the rule can say.
///
/// Reasons complete a sentence about the route, in the user's terms: "carries 3 fridges".
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Verdict {
    pub(crate) raw: abi::Verdict,
    reason: u32,
}

impl Verdict {
    /// Allowed, at no cost.
    pub const ALLOWED: Self = Self { raw: abi::Verdict::ALLOWED, reason: NO_REASON };

    /// Allowed, at a cost on top of the travel. The search is at its best when no cost is negative.
    #[inline]
    pub fn costs(cost: f64) -> Self {
        Self::ALLOWED.plus(cost)
    }

    /// Not allowed.
    #[inline]
    pub fn refused(reason: impl FnOnce() -> String) -> Self {
        Self::require(false, reason)
    }

    /// Not allowed, but more stops may mend it.
    #[inline]
    pub fn incomplete(reason: impl FnOnce() -> String) -> Self {
        Self::refused(reason).mendable()
    }

    /// Allowed if the condition holds, and refused otherwise.
    #[inline]
    pub fn require(holds: bool, reason: impl FnOnce() -> String) -> Self {
        let reason = if EXPLAINING.load(Relaxed) > 0 && !holds { remember(reason) } else { NO_REASON };
        let status = if holds { Status::ALLOWED } else { Status::REFUSED };
        Self { raw: abi::Verdict { cost: 0.0, over: 0.0, status }, reason }
    }

    /// Allowed unless the value [`exceeds`] the limit; then refused, and over by the difference.
    #[inline]
    pub fn at_most(value: f64, limit: f64, reason: impl FnOnce() -> String) -> Self {
        Self::require(value <= lenient(limit), reason).over_by(value - limit)
    }

    /// Turns a refusal into "incomplete".
    #[inline]
    pub fn mendable(mut self) -> Self {
        self.raw.status = self.raw.status.min(Status::INCOMPLETE);
        self
    }

    /// Says how far a route that is not allowed is from being so, in any unit. A stop that is left out is explained
    /// with the vehicle that is least over, so infinity suits a vehicle that is the wrong one altogether.
    #[inline]
    pub fn over_by(mut self, amount: f64) -> Self {
        self.raw.over = if self.is_allowed() { 0.0 } else { amount };
        self
    }

    /// Adds a cost.
    #[inline]
    pub fn plus(mut self, cost: f64) -> Self {
        self.raw.cost += cost;
        self
    }

    /// Both verdicts: the worse status, with the first reason for it, and both costs.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        let mut worse = if other.raw.status > self.raw.status { other } else { self };
        worse.raw.cost = self.raw.cost + other.raw.cost;
        if self.raw.status == other.raw.status {
            worse.raw.over += other.raw.over;
        }
        worse
    }

    /// All these verdicts, joined by [`Verdict::and`].
    #[inline]
    pub fn all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().fold(Self::ALLOWED, Self::and)
    }

    /// Neither incomplete nor refused.
    #[inline]
    pub fn is_allowed(self) -> bool {
        self.raw.status == Status::ALLOWED
    }

    /// Neither allowed nor incomplete.
    #[inline]
    pub fn is_refused(self) -> bool {
        self.raw.status == Status::REFUSED
    }

    /// The cost on top of the travel.
    #[inline]
    pub fn cost(self) -> f64 {
        self.raw.cost
    }

    /// What the search charges for it. The host sees only sums of these, in which a NaN would hide.
    #[inline]
    pub(crate) fn price(self, prices: abi::Prices) -> f64 {
        if self.raw.cost.is_nan() {
            crate::fail("answered NaN");
        }
        prices.of(self.raw)
    }

    /// Asks for a verdict, and returns it with its reason.
    pub(crate) fn explained(judge: impl FnOnce() -> Self) -> (Self, String) {
        struct Explaining;
        impl Drop for Explaining {
            fn drop(&mut self) {
                EXPLAINING.fetch_sub(1, Relaxed);
                REASONS.set(None);
            }
        }
        EXPLAINING.fetch_add(1, Relaxed);
        REASONS.set(Some(Vec::new()));
        let _until_the_end = Explaining;
        let verdict = judge();
        let reasons = REASONS.take().unwrap_or_default();
        (verdict, reasons.into_iter().nth(verdict.reason as usize).unwrap_or_default())
    }
}

#[cold]
fn remember(reason: impl FnOnce() -> String) -> u32 {
    let Some(mut reasons) = REASONS.take() else { return NO_REASON };
    reasons.push(reason());
    let index = reasons.len() as u32 - 1;
    REASONS.set(Some(reasons));
    index
}

/// Whether a value is over a limit by more than the error of adding up floats: three times 0.1
/// does not exceed 0.3.
#[inline]
pub fn exceeds(value: f64, limit: f64) -> bool {
    value > lenient(limit)
}

/// The largest value that does not [exceed](exceeds) the limit.
#[inline]
pub fn lenient(limit: f64) -> f64 {
    /// Thousands of roundings, yet less than a hundredth of a second in a Unix time.
    const TOLERANCE: f64 = 1e-12;
    limit + TOLERANCE * limit.abs()
}

/// A number as a reason should show it: without the error of adding up floats. It has four decimals at most, unless
/// the reason needs more to tell it from 0 or from another of its numbers.
pub fn rounded(value: f64) -> f64 {
    let shown = precision::with_decimals(value, 4 + precision::extra_digits());
    precision::note(value, &shown);
    shown
}

/// The larger of two numbers. Unlike [`f64::max`] it does not look for NaN, and is one instruction.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers, as fast as [`larger`].
#[inline]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
