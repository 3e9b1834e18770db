//! `plugin/1`: describing, starting and stopping a plugin.

use abi_stable::StableAbi;

use crate::{Extension, Opaque, Problem, Scope, Sink, Slice, Table, Text, ValueId, VehicleId};

#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PluginTable {
    /// Writes a JSON object: `name`, `version`, `description`; lists of text `roles`, `triggers`
    /// and `publishes`; and lists `settings` (`name`, `default` as JSON text or null, `doc`) and
    /// `attributes` (`name`, `doc`); and `keeps_time` and `reaches_outside`, true or false. The host
    /// ignores keys that it does not know. Any thread.
    pub describe: unsafe extern "C" fn(sink: Sink),
    /// Starts the plugin on a problem, with its settings as a JSON object. Returns null after
    /// calling [`Host::reject`] or [`Host::fail`]. `host` stays valid until `stop`. Any thread.
    pub start: unsafe extern "C" fn(host: *const Host, settings: Text) -> Opaque,
    /// The started plugin's tables of one name, by `index` from 0 until there is none. Any thread.
    pub role: unsafe extern "C" fn(plugin: Opaque, name: Text, index: u32) -> Extension,
    /// The last call. Any thread.
    pub stop: unsafe extern "C" fn(plugin: Opaque),
}

impl Table for PluginTable {
    const NAME: &'static str = "plugin/1";
}

/// What the host offers one started plugin. Only `fail` and `extension` may be called after `start`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Host {
    pub this: Opaque,
    pub problem: *const Problem,
    /// The names that the plugins at hand say they publish.
    pub published: Slice<Text>,
    /// Declares that the plugin reads an attribute.
    pub reads: unsafe extern "C" fn(this: Opaque, scope: Scope, name: Text),
    /// Declares that the plugin reads a published value, and says where routes will have it.
    pub subscribe: unsafe extern "C" fn(this: Opaque, name: Text) -> ValueId,
    /// Declares that the plugin treats a vehicle differently from others with the same attributes.
    pub single_out: unsafe extern "C" fn(this: Opaque, vehicle: VehicleId),
    /// Reports bad settings or input.
    pub reject: unsafe extern "C" fn(this: Opaque, message: Text),
    /// Reports that the plugin cannot go on. The host soon ends the run. Any thread.
    pub fail: unsafe extern "C" fn(this: Opaque, message: Text),
    /// The host's table of that name. Any thread.
    pub extension: unsafe extern "C" fn(this: Opaque, name: Text) -> Extension,
}
