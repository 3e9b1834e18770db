//! Starting a plugin, and those whose values or time rules it reads.

use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use myrmex_abi::{self as abi, Extension, Opaque, PluginTable, Scope, Sink, Slice, Table, Text, ValueId};
use myrmex_abi::{DetailsTable, PeersTable};
use serde_json::{Map, Value};

use super::{Role, View};
use crate::Plugin;
use crate::boundary::export::extension;

/// A plugin that can be started, with its settings.
#[derive(Clone)]
pub struct Entry {
    table: PluginTable,
    about: Value,
    pub(in crate::testing) settings: Map<String, Value>,
    /// Whether it starts before the plugin under test. Otherwise it starts only if one of its values is read.
    is_peer: bool,
}

impl Entry {
    /// # Safety
    /// The table's functions must keep the ABI's contract, for the life of the process.
    pub unsafe fn new(table: PluginTable, settings: Map<String, Value>) -> Self {
        // SAFETY: the caller promises a valid table in a loaded library, and the sink is valid for the call.
        let ((), about) = Sink::collect(|sink| unsafe { (table.describe)(sink) });
        Self { table, about: serde_json::from_str(&about).unwrap_or_default(), settings, is_peer: false }
    }

    pub(in crate::testing) fn of<P: Plugin>(settings: Map<String, Value>) -> Self {
        // SAFETY: this crate made the table, which is static.
        unsafe {
            let table = extension::<P>(Text::new(PluginTable::NAME)).table();
            Self::new(table.ok().flatten().expect("this crate's own table"), settings)
        }
    }

    /// A plugin that keeps time is no peer, since it must start after those whose time rules it follows.
    pub(in crate::testing) fn into_peer(self) -> Self {
        Self { is_peer: self.about["keeps_time"] != true, ..self }
    }

    fn listed(&self, key: &str) -> impl Iterator<Item = &Value> + use<'_> {
        self.about[key].as_array().into_iter().flatten()
    }

    fn publishes(&self) -> impl Iterator<Item = &str> {
        self.listed("publishes").filter_map(Value::as_str)
    }

    fn unknown_setting(&self) -> Option<&String> {
        self.settings.keys().find(|name| !self.listed("settings").any(|setting| setting["name"] == **name))
    }
}

/// What plugins have told the host.
#[derive(Default)]
struct Told {
    /// How many vehicles the problem has.
    vehicles: usize,
    stations: u32,
    minute: f64,
    /// The plugins that have started.
    running: Vec<(PluginTable, Opaque)>,
    reads: Vec<(u32, String)>,
    /// By `ValueId`.
    subscribed: Vec<String>,
    rejection: Option<String>,
    failure: Option<String>,
}

/// What started plugins point to.
struct Lent {
    host: abi::Host,
    told: Rc<Mutex<Told>>,
    _names: (Vec<String>, Vec<Text>),
}

/// The peers, the plugin under test, and then its publishers.
pub(in crate::testing) struct Session {
    started: Vec<(PluginTable, Opaque)>,
    /// How many peers there are.
    peers: usize,
    lent: Rc<Lent>,
    pub view: Rc<View>,
}

impl Session {
    /// `supplied` are the names of values that need no publisher.
    pub fn start(view: Rc<View>, plugin: &Entry, others: &[Entry], supplied: &[&str]) -> Self {
        let names = others.iter().flat_map(Entry::publishes).chain(supplied.iter().copied());
        let names: Vec<_> = names.map(str::to_owned).collect();
        let texts: Vec<_> = names.iter().map(|name| Text::new(name)).collect();
        let (vehicles, stations, minute) = (view.problem.vehicles().len(), view.problem.stations, view.problem.minute);
        let told = Rc::new(Mutex::new(Told { vehicles, stations, minute, ..Told::default() }));
        let host = abi::Host {
            this: Rc::as_ptr(&told).cast_mut().cast(),
            problem: &raw const view.raw,
            published: Slice::new(&texts),
            reads,
            subscribe,
            single_out,
            reject,
            fail,
            extension: host_extension,
        };
        let (peers, mut waiting): (Vec<_>, Vec<_>) = others.iter().partition(|other| other.is_peer);
        let lent = Rc::new(Lent { host, told, _names: (names, texts) });
        let mut session = Self { started: Vec::new(), peers: peers.len(), lent, view };
        peers.into_iter().chain([plugin]).for_each(|entry| session.add(entry));
        let needed = |session: &Self, entry: &Entry| {
            session
                .subscribed()
                .iter()
                .any(|name| !supplied.contains(&&**name) && entry.publishes().any(|it| it == name))
        };
        while let Some(index) = waiting.iter().position(|entry| needed(&session, entry)) {
            session.add(waiting.remove(index));
        }
        session
    }

    fn add(&mut self, entry: &Entry) {
        if let Some(name) = entry.unknown_setting() {
            self.told().rejection = Some(format!("there is no setting `{name}`"));
            self.started.push((entry.table, std::ptr::null_mut()));
            return;
        }
        let settings = Value::Object(entry.settings.clone()).to_string();
        // SAFETY: the host and the view stay where they are until `drop` has stopped the plugin.
        let plugin = unsafe { (entry.table.start)(&raw const self.lent.host, Text::new(&settings)) };
        self.started.push((entry.table, plugin));
        if !plugin.is_null() {
            self.told().running.push((entry.table, plugin));
        }
    }

    /// The roles of one kind of the plugin under test.
    pub fn roles<T: Table>(self: &Rc<Self>) -> Vec<Role<T>> {
        self.roles_among(&self.started[self.peers..=self.peers])
    }

    /// The roles of one kind of all plugins, those that others rely on first.
    pub fn all_roles<T: Table>(self: &Rc<Self>) -> Vec<Role<T>> {
        let (peers, others) = self.started.split_at(self.peers);
        self.roles_among(peers).into_iter().chain(self.roles_among(others)).collect()
    }

    fn roles_among<T: Table>(self: &Rc<Self>, plugins: &[(PluginTable, Opaque)]) -> Vec<Role<T>> {
        let running = plugins.iter().rev().filter(|(_, plugin)| !plugin.is_null());
        let roles = running.flat_map(|&(table, plugin)| {
            // SAFETY: the plugin is running, and the role keeps the session alive.
            (0..).map_while(move |index| unsafe {
                let found = (table.role)(plugin, Text::new(T::NAME), index);
                Some(Role::new(found.table().ok()??, found.this, self.clone()))
            })
        });
        roles.collect()
    }

    /// The scope and name of each attribute that was asked for.
    pub fn reads(&self) -> Vec<(u32, String)> {
        self.told().reads.clone()
    }

    pub fn subscribed(&self) -> Vec<String> {
        self.told().subscribed.clone()
    }

    pub fn rejection(&self) -> Option<String> {
        self.told().rejection.clone()
    }

    pub fn failure(&self) -> Option<String> {
        self.told().failure.clone()
    }

    fn told(&self) -> MutexGuard<'_, Told> {
        // SAFETY: the pointer is that of this session's host, which lives as long as `self`.
        unsafe { told(Rc::as_ptr(&self.lent.told).cast_mut().cast()) }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        for (table, plugin) in self.started.drain(..).rev().filter(|(_, plugin)| !plugin.is_null()) {
            // SAFETY: every role keeps the session alive, so this is the last call.
            unsafe { (table.stop)(plugin) }
        }
    }
}

/// # Safety
/// `this` must be that of a living session's host.
unsafe fn told<'a>(this: Opaque) -> MutexGuard<'a, Told> {
    // SAFETY: the caller promises that `this` points to a living session's `Told`.
    unsafe { &*this.cast::<Mutex<Told>>() }.lock().unwrap_or_else(PoisonError::into_inner)
}

unsafe extern "C" fn reads(this: Opaque, scope: Scope, name: Text) {
    // SAFETY: `this` came with the host, and the text is valid for this call.
    unsafe { told(this).reads.push((scope.0, name.get().to_owned())) }
}

unsafe extern "C" fn subscribe(this: Opaque, name: Text) -> ValueId {
    // SAFETY: `this` came with the host, and the text is valid for this call.
    let (mut told, name) = unsafe { (told(this), name.get()) };
    let names = &mut told.subscribed;
    let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
        names.push(name.to_owned());
        names.len() - 1
    });
    ValueId(index as u32)
}

unsafe extern "C" fn single_out(this: Opaque, vehicle: abi::VehicleId) {
    // SAFETY: `this` came with the host of a living session.
    let mut told = unsafe { told(this) };
    if vehicle.index() >= told.vehicles {
        told.failure.get_or_insert(format!("singled out vehicle {}, which does not exist", vehicle.0));
    }
}

unsafe extern "C" fn reject(this: Opaque, message: Text) {
    // SAFETY: `this` came with the host, and the text is valid for this call.
    unsafe { told(this).rejection.get_or_insert(message.get().to_owned()) };
}

unsafe extern "C" fn fail(this: Opaque, message: Text) {
    // SAFETY: `this` came with the host, and the text is valid for this call.
    unsafe { told(this).failure.get_or_insert(message.get().to_owned()) };
}

unsafe extern "C" fn host_extension(this: Opaque, name: Text) -> Extension {
    // SAFETY: the text is valid for this call.
    match unsafe { name.get() } {
        DetailsTable::NAME => Extension::new(&DetailsTable { stations, minute, points, is_geographic }, this),
        PeersTable::NAME => Extension::new(&PeersTable { role: peer_role }, this),
        _ => Extension::NONE,
    }
}

unsafe extern "C" fn stations(this: Opaque) -> u32 {
    // SAFETY: `this` is that of the host of a living session.
    unsafe { told(this) }.stations
}

unsafe extern "C" fn minute(this: Opaque) -> f64 {
    // SAFETY: `this` is that of the host of a living session.
    unsafe { told(this) }.minute
}

/// A sample has legs, and no coordinates.
extern "C" fn points(_: Opaque) -> Slice<[f64; 2]> {
    Slice::new(&[])
}

extern "C" fn is_geographic(_: Opaque) -> u32 {
    0
}

unsafe extern "C" fn peer_role(this: Opaque, name: Text, index: u32) -> Extension {
    // SAFETY: `this` is that of the host of a living session.
    let running = unsafe { told(this) }.running.clone();
    let mut roles = running.into_iter().flat_map(|(table, plugin)| {
        // SAFETY: the plugin is running, and the text is valid for this call.
        (0..).map(move |index| unsafe { (table.role)(plugin, name, index) }).take_while(|role| !role.is_none())
    });
    roles.nth(index as usize).unwrap_or(Extension::NONE)
}
