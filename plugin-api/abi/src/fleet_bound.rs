//! `fleet-bound/1`: how many vehicles a plan needs at least.

use abi_stable::StableAbi;

use crate::{Opaque, Table};

/// It is advice, and changes no verdict: the search spends no time on trying to make do with fewer vehicles.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct FleetBoundTable {
    /// This plugin's rules allow no plan that serves all required jobs with fewer vehicles. Any thread.
    pub least_vehicles: unsafe extern "C" fn(this: Opaque) -> u32,
}

impl Table for FleetBoundTable {
    const NAME: &'static str = "fleet-bound/1";
}
