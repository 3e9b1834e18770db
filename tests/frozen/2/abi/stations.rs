//! `stations/1`: stops that any vehicle may visit, often or never.

use abi_stable::StableAbi;

use crate::{Opaque, Slice, StopId, Table};

/// A plugin names stations among the jobs of one stop. The host then stops all plugins, and starts them again on a
/// problem in which those stops follow the depots, and each is a job with a prize of 0.
///
/// The search adds stations to a route that this plugin's rules find incomplete, as long as that lowers their `over`.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct StationsTable {
    /// Valid until the plugin is stopped. Any thread.
    pub stations: unsafe extern "C" fn(this: Opaque) -> Slice<StopId>,
}

impl Table for StationsTable {
    const NAME: &'static str = "stations/1";
}
