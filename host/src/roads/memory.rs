//! Road servers' latest answers, so that a problem which is judged again and again is asked about only once.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use myrmex_roads::{Line, Point, Server, Table};

/// A server's map or its traffic may change, so an answer is used for no longer than this.
const FRESH: Duration = Duration::from_secs(15 * 60);

/// A look-up goes through all entries, so their number is bounded as well as their size.
const MOST_ENTRIES: usize = 4096;

/// All that an answer depends on besides the points.
#[derive(Clone, PartialEq)]
pub(super) struct Source {
    pub server: Server,
    pub profile: String,
    pub max_snap: f64,
}

pub struct Memory {
    most_bytes: usize,
    /// The one that was used longest ago is first.
    entries: Mutex<VecDeque<Entry>>,
}

struct Entry {
    points: Vec<Point>,
    source: Source,
    answer: Answer,
    bytes: usize,
    fetched: Instant,
}

#[derive(Clone)]
enum Answer {
    Table(Arc<Table>),
    /// The legs of one route.
    Lines(Arc<[Line]>),
}

impl Memory {
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, entries: Mutex::default() }
    }

    pub(super) fn table(&self, source: &Source, points: &[Point]) -> Option<Table> {
        let found = self.recall(source, points, |answer| match answer {
            Answer::Table(table) => Some(table.clone()),
            Answer::Lines(_) => None,
        });
        found.map(Arc::unwrap_or_clone)
    }

    pub(super) fn lines(&self, source: &Source, route: &[Point]) -> Option<Vec<Line>> {
        self.recall(source, route, |answer| match answer {
            Answer::Lines(lines) => Some(lines.to_vec()),
            Answer::Table(_) => None,
        })
    }

    pub(super) fn keep_table(&self, source: &Source, points: &[Point], table: &Table) {
        let bytes = size_of_val(&*table.seconds) + size_of_val(&*table.metres) + size_of_val(&*table.snapped);
        self.keep(source, points, bytes, || Answer::Table(Arc::new(table.clone())));
    }

    pub(super) fn keep_lines(&self, source: &Source, route: &[Point], lines: &[Line]) {
        let bytes = lines.iter().map(|line| size_of_val(line.as_slice())).sum();
        self.keep(source, route, bytes, || Answer::Lines(lines.into()));
    }

    fn recall<T>(&self, source: &Source, points: &[Point], wanted: impl Fn(&Answer) -> Option<T>) -> Option<T> {
        let mut entries = self.fresh_entries();
        let mut alike = entries.iter().enumerate().filter(|(_, it)| it.points == points && it.source == *source);
        let (position, found) = alike.find_map(|(position, entry)| Some((position, wanted(&entry.answer)?)))?;
        let entry = entries.remove(position)?;
        entries.push_back(entry);
        Some(found)
    }

    /// An answer that is too large to keep is not even copied.
    fn keep(&self, source: &Source, points: &[Point], answer_bytes: usize, answer: impl FnOnce() -> Answer) {
        let bytes = answer_bytes + size_of_val(points);
        if bytes > self.most_bytes {
            return;
        }
        let entry =
            Entry { points: points.into(), source: source.clone(), answer: answer(), bytes, fetched: Instant::now() };
        let mut entries = self.fresh_entries();
        entries.push_back(entry);
        let mut held: usize = entries.iter().map(|entry| entry.bytes).sum();
        while held > self.most_bytes || entries.len() > MOST_ENTRIES {
            held -= entries.pop_front().map_or(0, |oldest| oldest.bytes);
        }
    }

    fn fresh_entries(&self) -> MutexGuard<'_, VecDeque<Entry>> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.fetched.elapsed() < FRESH);
        entries
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memory")
    }
}

#[test]
fn the_answer_that_was_used_longest_ago_makes_room() {
    let source = Source { server: "osrm=localhost:5000".parse().unwrap(), profile: "car".into(), max_snap: 1.0 };
    let route = |east: f64| vec![[0.0, 0.0], [east, 0.0]];
    // Each entry has four points, so two fit.
    let memory = Memory::new(8 * size_of::<Point>());
    let keep = |east| memory.keep_lines(&source, &route(east), &[route(east)]);
    keep(1.0);
    keep(2.0);
    assert_eq!(memory.lines(&source, &route(1.0)), Some(vec![route(1.0)]));
    keep(3.0);
    assert_eq!([1.0, 2.0, 3.0].map(|east| memory.lines(&source, &route(east)).is_some()), [true, false, true]);
    assert_eq!(memory.table(&source, &route(1.0)), None);
    assert_eq!(memory.lines(&Source { profile: "bike".into(), ..source.clone() }, &route(1.0)), None);
}
