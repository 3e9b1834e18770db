//! The loader of a later version, whose ABI has one more table. It prints the tables that each library has.

use myrmex_abi::abi_stable::library::AbiHeaderRef;
use myrmex_abi::*;

fn offered<T: Table>(root: RootRef) -> Option<&'static str> {
    unsafe { root.extension()(Text::new(T::NAME)).table::<T>() }.expect("the layout is the same").map(|_| T::NAME)
}

fn main() {
    let tables = [
        offered::<PluginTable>,
        offered::<FilterTable>,
        offered::<ValidatorTable>,
        offered::<PlanValidatorTable>,
        offered::<FactorTable>,
        offered::<PublisherTable>,
        offered::<HintsTable>,
        offered::<ColonyTable>,
        offered::<RelaxedFilterTable>,
        offered::<CostBoundTable>,
        offered::<FleetBoundTable>,
        offered::<LegTimeTable>,
        offered::<StopTimeTable>,
        offered::<HoldsTable>,
        offered::<StationsTable>,
        offered::<PlanPublisherTable>,
        offered::<LaterTable>,
    ];
    for file in std::env::args_os().skip(1) {
        let library = Box::leak(Box::new(unsafe { libloading::Library::new(file) }.unwrap()));
        let header = *unsafe { library.get::<AbiHeaderRef>("myrmex_plugin_frozen") }.unwrap();
        let root = header.upgrade().unwrap().init_root_module::<RootRef>().unwrap();
        println!("{}", Vec::from_iter(tables.iter().filter_map(|offered| offered(root))).join(" "));
    }
}
