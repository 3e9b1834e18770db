//! Timetables on a day whose legs take a time that depends on when they start.
//!
//! Everything about a route's head is then a piecewise linear function of the time at which the route starts (Visser
//! and Spliet, 2020). `piece` has one linear piece of it, `walk` extends the pieces along a route, and `envelope` drops
//! those that others beat. `search` finds a whole route's best start, `whole` gives the verdict and the times, and
//! `cached` is the form that the search asks.
//!
//! A plugin times whole legs, so breaks and rests are taken at stops, before leaving or on arriving.

mod cached;
mod envelope;
mod piece;
mod search;
mod walk;
mod whole;

pub use cached::TimedLegs;
pub use whole::{end_of, judge, timetable, verdict};
