//! The tables that the host offers through [`Host::extension`](crate::Host::extension).

use abi_stable::StableAbi;

use crate::{Extension, Opaque, Slice, Table, Text};

/// More about the problem. Any thread.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct DetailsTable {
    /// How many of the stops straight after the depots are [stations](crate::StationsTable).
    pub stations: unsafe extern "C" fn(this: Opaque) -> u32,
    /// The length of a minute in the problem's unit of time. The time 0 is a midnight.
    pub minute: unsafe extern "C" fn(this: Opaque) -> f64,
    /// The coordinates of each place, which stay valid as long as the problem. It is empty if the input has none.
    pub points: unsafe extern "C" fn(this: Opaque) -> Slice<[f64; 2]>,
    /// 1 if the points are longitudes and latitudes in degrees, and 0 if they are `x` and `y`.
    pub is_geographic: unsafe extern "C" fn(this: Opaque) -> u32,
}

impl Table for DetailsTable {
    const NAME: &'static str = "details/1";
}

/// The [time rules](crate::LegTimeTable) of the plugins that started earlier. Where there are any, the host starts
/// their plugins before all others, and adds a plugin whose description has `keeps_time` set to true.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct PeersTable {
    /// Their tables of one name, by `index` from 0 until there is none. Only during `start`. A table may be called from
    /// any of the caller's roles, but not from its `stop`.
    pub role: unsafe extern "C" fn(this: Opaque, name: Text, index: u32) -> Extension,
}

impl Table for PeersTable {
    const NAME: &'static str = "peers/1";
}
