//! What must hold of the ants' loop.

use std::sync::Arc;

use super::ant::Ant;
use super::ground::Ground;
use super::trails::Trails;
use super::{first, search};
use crate::colony::{Budget, Run};
use crate::formats::{self, Document};
use crate::stack::{Catalog, Stack};

#[test]
fn an_ant_allocates_only_while_its_buffers_grow() {
    const ANTS: u64 = 20_000;
    for example in ["deliveries.vrp", "appointments.txt"] {
        let input = formats::read(&Document::file(myrmex_tests::data(example)), &Default::default()).unwrap();
        let stack = Stack::start(&Catalog::discover(&[], true), &Default::default(), Arc::new(input.problem)).unwrap();
        let run = Run { iterations: Some(ANTS), ..Run::default() };
        let ground = Ground::new(&stack, &run, 1.0);
        let (mut ant, mut trails) = (Ant::new(&ground), Trails::new(stack.problem().stops.len()));
        let plan = first::plan(&mut ant, &run, &Budget::new(&stack, &run)).unwrap();
        ant.mean_leg = search::mean_leg(&ground, &plan);
        trails.lay(&ground, &[plan], 1.0);

        let mut work = || allocation_counter::measure(|| (0..ANTS).for_each(|_| ant.run(&trails, ant.mean_leg)));
        let [growing, grown] = [work().count_total, work().count_total];
        assert!(growing > 0 && grown < ANTS / 1000, "{example}: {growing} allocations, and then {grown}");
    }
}
