//! The stock plugins that are linked into the program. They are reached through the same ABI as files.

use std::sync::LazyLock;

use myrmex_abi::abi_stable::library::LibHeader;

use crate::stack::Linked;

/// Their layouts are checked only once, however many runs a program makes.
pub fn plugins() -> &'static Linked {
    static PLUGINS: LazyLock<Linked> = LazyLock::new(|| Linked::new(HEADERS));
    &PLUGINS
}

#[cfg(feature = "builtin")]
static HEADERS: &[&LibHeader] = &[
    &myrmex_backhaul::MYRMEX_PLUGIN,
    &myrmex_balance::MYRMEX_PLUGIN,
    &myrmex_capacity::MYRMEX_PLUGIN,
    &myrmex_changeover::MYRMEX_PLUGIN,
    &myrmex_charging::MYRMEX_PLUGIN,
    &myrmex_docks::MYRMEX_PLUGIN,
    &myrmex_external::MYRMEX_PLUGIN,
    &myrmex_fixed_edges::MYRMEX_PLUGIN,
    &myrmex_incompatible::MYRMEX_PLUGIN,
    &myrmex_load_cost::MYRMEX_PLUGIN,
    &myrmex_loading_order::MYRMEX_PLUGIN,
    &myrmex_macs::MYRMEX_PLUGIN,
    &myrmex_no_consecutive::MYRMEX_PLUGIN,
    &myrmex_precedence::MYRMEX_PLUGIN,
    &myrmex_preference::MYRMEX_PLUGIN,
    &myrmex_replan::MYRMEX_PLUGIN,
    &myrmex_ride_time::MYRMEX_PLUGIN,
    &myrmex_route_length::MYRMEX_PLUGIN,
    &myrmex_rules::MYRMEX_PLUGIN,
    &myrmex_savings::MYRMEX_PLUGIN,
    &myrmex_schedule::MYRMEX_PLUGIN,
    &myrmex_skills::MYRMEX_PLUGIN,
    &myrmex_stability::MYRMEX_PLUGIN,
    &myrmex_stop_count::MYRMEX_PLUGIN,
    &myrmex_sync::MYRMEX_PLUGIN,
    &myrmex_traffic::MYRMEX_PLUGIN,
    &myrmex_utilization::MYRMEX_PLUGIN,
];

#[cfg(not(feature = "builtin"))]
static HEADERS: &[&LibHeader] = &[];
