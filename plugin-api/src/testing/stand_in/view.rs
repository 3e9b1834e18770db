//! A problem in the ABI's terms.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

use myrmex_abi::{self as abi, NO_INDEX, Opaque, Scope, Sink, Slice, Text};

use crate::boundary::precision;
use crate::testing::{Cell, Sample};
use crate::{Leg, Problem, StopId, VehicleId};

/// A problem that plugins can borrow, with all that it points to.
pub struct View {
    pub(super) raw: abi::Problem,
    pub(crate) problem: Problem,
    _owner: Rc<dyn Any>,
}

/// Keeps what is lent, each where it stays.
#[derive(Default)]
struct Arena(Vec<Rc<dyn Any>>);

impl Arena {
    fn slice<T: 'static>(&mut self, items: impl IntoIterator<Item = T>) -> Slice<T> {
        let items = Rc::new(Vec::from_iter(items));
        self.0.push(items.clone());
        Slice::new(&items)
    }

    fn text(&mut self, text: &str) -> Text {
        let text = Rc::new(text.to_owned());
        self.0.push(text.clone());
        Text::new(&text)
    }

    fn attribute(&mut self, scope: Scope, name: &str, cells: &[Option<&Cell>]) -> abi::Attribute {
        let (mut numbers, mut text, mut ends) = (Vec::new(), String::new(), Vec::new());
        for cell in cells {
            if let Some(cell) = cell {
                numbers.extend(&cell.numbers);
                text.push_str(&cell.text);
            }
            ends.push([numbers.len() as u32, text.len() as u32]);
        }
        abi::Attribute {
            name: self.text(name),
            scope,
            numbers: self.slice(numbers),
            number_ends: self.slice(ends.iter().map(|end| end[0])),
            text: self.text(&text),
            text_ends: self.slice(ends.iter().map(|end| end[1])),
            file: Text::new(""),
            lines: Slice::new(&[]),
        }
    }
}

struct Roads {
    points: Vec<[f64; 2]>,
    legs: HashMap<(StopId, StopId), Leg>,
}

impl View {
    /// # Safety
    /// All that `raw` points to must stay valid and unchanged while `owner` lives.
    pub unsafe fn new(raw: abi::Problem, owner: Rc<dyn Any>) -> Self {
        // SAFETY: all that `raw` points to lives as long as `owner`, which the view keeps.
        Self { raw, problem: unsafe { Problem::new(raw) }, _owner: owner }
    }

    /// Says how many stations follow the depots, and how long a minute is.
    pub fn with_details(mut self, stations: u32, minute: f64) -> Self {
        self.problem.stations = stations;
        self.problem.minute = minute;
        self
    }

    pub(in crate::testing) fn of(sample: &Sample) -> Self {
        let as_added = || sample.depots.iter().chain(&sample.stops);
        let sites: Vec<_> = sample.depots.iter().chain(sample.stop_order().map(|index| &sample.stops[index])).collect();
        let named = |id: &String| match sites.iter().position(|site| site.id == *id) {
            Some(index) => StopId(index as u32),
            None => panic!("the sample has no stop `{id}`"),
        };
        let alone = sample.stops.iter().filter(|stop| !sample.jobs.iter().flatten().any(|id| *id == stop.id));
        let mut jobs: Vec<Vec<_>> = sample.jobs.iter().map(|job| job.iter().map(named).collect()).collect();
        jobs.extend(alone.map(|stop| vec![named(&stop.id)]));
        jobs.sort();

        let mut arena = Arena::default();
        let index = |found: Option<usize>| found.map_or(NO_INDEX, |index| index as u32);
        let stops = Vec::from_iter(sites.iter().zip(0..).map(|(site, stop)| abi::Stop {
            id: arena.text(&site.id),
            place: index(as_added().position(|other| other.at == site.at)),
            job: index(jobs.iter().position(|job| job.contains(&StopId(stop)))),
        }));
        let job = |stops: Vec<StopId>| {
            let is_station = stops.iter().any(|stop| sample.stations.contains(&sites[stop.index()].id));
            let prize = if is_station { 0.0 } else { f64::INFINITY };
            abi::Job { stops: arena.slice(stops), prize, priority: 0, group: NO_INDEX }
        };
        let jobs = Vec::from_iter(jobs.into_iter().map(job));
        let fleet = sample.fleet();
        let vehicles = Vec::from_iter(fleet.iter().map(|vehicle| abi::Vehicle {
            id: arena.text(&vehicle.id),
            reloads: arena.slice(vehicle.reloads.iter().map(named)),
            fixed_cost: 0.0,
            rate: 1.0,
            count: vehicle.count,
            start: named(&vehicle.start),
            end: named(&vehicle.end),
        }));
        let attributes = Vec::from_iter(sample.attributes.iter().map(|((scope, name), cells)| {
            let rows: Vec<_> = match Scope(*scope) {
                Scope::STOP => {
                    cells.keys().for_each(|id| _ = named(id));
                    sites.iter().map(|site| cells.get(&site.id)).collect()
                }
                Scope::VEHICLE => fleet.iter().map(|vehicle| cells.get(&vehicle.id)).collect(),
                _ => vec![cells.get("")],
            };
            arena.attribute(Scope(*scope), name, &rows)
        }));
        let roads = Rc::new(Roads {
            points: sites.iter().map(|site| site.at).collect(),
            legs: sample.legs.iter().map(|((from, to), leg)| ((named(from), named(to)), *leg)).collect(),
        });
        let raw = abi::Problem {
            stops: arena.slice(stops),
            depots: sample.depots.len() as u32,
            jobs: arena.slice(jobs),
            vehicles: arena.slice(vehicles),
            attributes: arena.slice(attributes),
            host: Rc::as_ptr(&roads).cast_mut().cast(),
            leg,
            show_time,
        };
        // SAFETY: it points into the arena and to the roads.
        unsafe { Self::new(raw, Rc::new((arena, roads))) }.with_details(sample.stations.len() as u32, sample.minute)
    }
}

unsafe extern "C" fn leg(host: Opaque, _: VehicleId, from: StopId, to: StopId) -> Leg {
    // SAFETY: `host` is the view's roads, which never change.
    let roads = unsafe { &*host.cast::<Roads>() };
    let [a, b] = [from, to].map(|stop| roads.points[stop.index()]);
    let distance = (a[0] - b[0]).hypot(a[1] - b[1]);
    roads.legs.get(&(from, to)).copied().unwrap_or(Leg { distance, duration: distance })
}

unsafe extern "C" fn show_time(_: Opaque, time: f64, sink: Sink) {
    let shown = precision::with_decimals(time, 2 + precision::extra_digits()).to_string();
    precision::note(time, &shown);
    // SAFETY: the sink is valid for this call.
    unsafe { sink.write(&shown) }
}
