//! The host's problem, behind safe accessors.

use myrmex_abi::{self as abi, NO_INDEX, Scope, Sink, Slice, Text};

use crate::column::Cells;
use crate::{Leg, PerStop, StopId, VehicleId};

/// The stops, jobs and vehicles, and the travel between stops.
pub struct Problem {
    raw: abi::Problem,
    pub(crate) stations: u32,
    pub(crate) minute: f64,
    pub(crate) points: Slice<[f64; 2]>,
    pub(crate) is_geographic: bool,
}

// SAFETY: the problem never changes, and the host's functions in it may be called from any thread.
unsafe impl Sync for Problem {}

/// Stops that one vehicle serves in order, all or none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Job<'a> {
    /// In the order of service.
    pub stops: &'a [StopId],
    /// With a prize the job is optional, and leaving it out costs that much.
    pub prize: Option<f64>,
    /// Plans that serve a larger sum of priorities rank first.
    pub priority: u32,
    /// Jobs of one group are alternatives.
    pub group: Option<u32>,
}

/// A vehicle, or several that are the same in everything.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Vehicle<'a> {
    /// What the input called it.
    pub id: &'a str,
    /// How many there are, if there is a limit.
    pub count: Option<u32>,
    /// The depot that it starts at.
    pub start: StopId,
    /// The depot that it ends at.
    pub end: StopId,
    /// The depots that it may visit in mid-route.
    pub reloads: &'a [StopId],
    /// Paid once if it is used.
    pub fixed_cost: f64,
    /// Multiplies the cost of its legs.
    pub rate: f64,
}

impl Problem {
    /// # Safety
    /// All that `raw` points to must outlive the result.
    pub(crate) unsafe fn new(raw: abi::Problem) -> Self {
        Self { raw, stations: 0, minute: 1.0, points: Slice::new(&[]), is_geographic: false }
    }

    /// All stops, the depots among them.
    pub fn stops(&self) -> impl ExactSizeIterator<Item = StopId> + Clone + use<> {
        (0..self.slice(self.raw.stops).len() as u32).map(StopId)
    }

    /// The stops at which vehicles start, end or reload.
    pub fn depots(&self) -> impl ExactSizeIterator<Item = StopId> + Clone + use<> {
        (0..self.raw.depots).map(StopId)
    }

    /// The stops that are no depots.
    pub fn job_stops(&self) -> impl ExactSizeIterator<Item = StopId> + Clone + use<> {
        (self.raw.depots..self.stops().len() as u32).map(StopId)
    }

    /// A value for each stop that is no depot, and the default for each depot.
    pub fn per_job_stop<T: Default>(&self, value: impl FnMut(StopId) -> T) -> PerStop<T> {
        self.depots().map(|_| T::default()).chain(self.job_stops().map(value)).collect()
    }

    /// Whether it is a depot, and so belongs to no job.
    #[inline]
    pub fn is_depot(&self, stop: StopId) -> bool {
        stop.0 < self.raw.depots
    }

    /// Whether some plugin has [named](crate::Setup::add_stations) it a station. A station may be on several routes,
    /// and several times on one. In all else it is an ordinary stop: a job of its own, with a prize of 0.
    #[inline]
    pub fn is_station(&self, stop: StopId) -> bool {
        stop.0.wrapping_sub(self.raw.depots) < self.stations
    }

    /// The length of a minute in the problem's unit of time: 1, or 60 where times are in seconds. The time 0 is a
    /// midnight.
    pub fn minute(&self) -> f64 {
        self.minute
    }

    /// What the input called the stop.
    pub fn stop_id(&self, stop: StopId) -> &str {
        self.text(self.slice(self.raw.stops)[stop.index()].id)
    }

    /// A number that stops at the same place share. An open start or end has none.
    pub fn place(&self, stop: StopId) -> Option<u32> {
        given(self.slice(self.raw.stops)[stop.index()].place)
    }

    /// Where the stop is, if the input has coordinates: `[x, y]`, or `[longitude, latitude]` in degrees.
    pub fn point(&self, stop: StopId) -> Option<[f64; 2]> {
        self.slice(self.points).get(self.place(stop)? as usize).copied()
    }

    /// Whether the [points](Problem::point) are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.is_geographic
    }

    /// All jobs.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = Job<'_>> {
        self.slice(self.raw.jobs).iter().map(|job| self.job(job))
    }

    /// The job that the stop belongs to, unless it is a depot.
    pub fn job_of(&self, stop: StopId) -> Option<Job<'_>> {
        let index = given(self.slice(self.raw.stops)[stop.index()].job)?;
        Some(self.job(&self.slice(self.raw.jobs)[index as usize]))
    }

    /// All vehicles.
    pub fn vehicles(&self) -> impl ExactSizeIterator<Item = VehicleId> + Clone + use<> {
        (0..self.slice(self.raw.vehicles).len() as u32).map(VehicleId)
    }

    /// What the host knows about a vehicle.
    pub fn vehicle(&self, vehicle: VehicleId) -> Vehicle<'_> {
        let abi::Vehicle { id, reloads, fixed_cost, rate, count, start, end } =
            self.slice(self.raw.vehicles)[vehicle.index()];
        Vehicle { id: self.text(id), count: given(count), start, end, reloads: self.slice(reloads), fixed_cost, rate }
    }

    /// The travel between any two stops.
    #[inline]
    pub fn leg(&self, vehicle: VehicleId, from: StopId, to: StopId) -> Leg {
        let stops = self.stops().len();
        assert!(from.index() < stops && to.index() < stops && vehicle.index() < self.vehicles().len(), "no such leg");
        // SAFETY: the host outlives `self`.
        unsafe { (self.raw.leg)(self.raw.host, vehicle, from, to) }
    }

    /// A time as the user would write it, such as `08:30`. In a reason, it gets seconds or more decimals where
    /// another time would otherwise print alike.
    pub fn show_time(&self, time: f64) -> String {
        // SAFETY: the host outlives `self`.
        Sink::collect(|sink| unsafe { (self.raw.show_time)(self.raw.host, time, sink) }).1
    }

    pub(crate) fn attribute_names(&self, scope: Scope) -> Vec<&str> {
        let found = self.slice(self.raw.attributes).iter().filter(|it| [scope, Scope::PROBLEM].contains(&it.scope));
        found.map(|attribute| self.text(attribute.name)).collect()
    }

    pub(crate) fn cells(&self, scope: Scope, name: &str) -> Option<Cells<'_>> {
        let found =
            self.slice(self.raw.attributes).iter().find(|it| it.scope == scope && self.text(it.name) == name)?;
        Some(Cells {
            numbers: self.slice(found.numbers),
            number_ends: self.slice(found.number_ends),
            text: self.text(found.text),
            text_ends: self.slice(found.text_ends),
            file: self.text(found.file),
            lines: self.slice(found.lines),
        })
    }

    fn job(&self, job: &abi::Job) -> Job<'_> {
        let prize = job.prize.is_finite().then_some(job.prize);
        Job { stops: self.slice(job.stops), prize, priority: job.priority, group: given(job.group) }
    }

    #[inline]
    fn slice<T>(&self, part: Slice<T>) -> &[T] {
        // SAFETY: `part` points into the host's problem, which is unchanged and outlives `self`.
        unsafe { part.get() }
    }

    fn text(&self, part: Text) -> &str {
        // SAFETY: `part` points into the host's problem, which is unchanged and outlives `self`.
        unsafe { part.get() }
    }
}

pub(super) fn given(index: u32) -> Option<u32> {
    (index != NO_INDEX).then_some(index)
}
