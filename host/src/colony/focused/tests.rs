//! What must hold of the ants' loop.

use std::sync::Arc;

use super::ant::Ant;
use super::construction::first_plan;
use super::context::Context;
use super::mean_leg::mean_leg;
use super::trails::Trails;
use crate::colony::{Budget, Run, rng::Rng};
use crate::formats::{self, Document};
use crate::stack::{Catalog, Stack};

#[test]
fn an_ant_allocates_only_while_its_buffers_grow() {
    const ANTS: u64 = 20_000;
    for example in ["deliveries.vrp", "appointments.txt"] {
        let input = formats::read(&Document::file(myrmex_tests::data(example)), &Default::default()).unwrap();
        let stack = Stack::start(&Catalog::discover(&[], true), &Default::default(), Arc::new(input.problem)).unwrap();
        let run = Run { iterations: Some(ANTS), ..Run::default() };
        let context = Context::new(&stack, &run, 1.0);
        let mut ant = Ant::new(&context, Rng::new(0));
        let plan = first_plan(&context, &mut ant, &run, &Budget::new(&stack, &run)).unwrap();
        let temperature = mean_leg(&context, &plan);
        ant.set_mean_leg(temperature);
        let mut trails = Trails::new(stack.problem().stops.len());
        trails.update(&context, &[plan], 1.0);

        let mut work = || allocation_counter::measure(|| (0..ANTS).for_each(|_| ant.run(&trails, temperature, &[])));
        let [growing, grown] = [work().count_total, work().count_total];
        assert!(growing > 0 && grown < ANTS / 1000, "{example}: {growing} allocations, and then {grown}");
    }
}
