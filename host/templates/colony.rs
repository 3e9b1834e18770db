use myrmex_plugin_api::*;

struct Greedy {
    most: usize,
}

impl Plugin for Greedy {
    const ABOUT: About = About::new("PLUGIN-NAME", env!("CARGO_PKG_VERSION"), "Inserts each stop where it is cheapest")
        .roles(&[Role::Colony])
        .settings(&[Setting::new("most", "10", "The most stops that it puts on a route")]);

    fn start(setup: &mut Setup) -> Result<()> {
        setup.add_colony(Greedy { most: setup.setting("most")? });
        Ok(())
    }
}

impl Colony for Greedy {
    fn run(&self, arena: &Arena) -> Result<()> {
        let (problem, mut bench) = (arena.problem(), arena.bench());
        let [kind] = *arena.kinds() else { return Err(Error::new("its vehicles must be alike")) };
        let (vehicle, fleet) = (kind.vehicle, kind.count.unwrap_or(u32::MAX) as usize);
        let mut stops: Vec<_> = problem.job_stops().collect();
        let mut round = 0;
        while arena.progress(round, round) < 1.0 {
            let mut slots = Vec::new();
            for &stop in &stops {
                let has_room = |slot: &Slot| bench.route(*slot).path.len() < self.most + 2;
                let open: Vec<_> = slots.iter().copied().filter(has_room).collect();
                if let Some(place) = bench.cheapest(stop, &open) {
                    bench.insert(place.slot, place.after, stop);
                } else if slots.len() < fleet && bench.allows(vehicle, &[Piece::stop(stop)]) {
                    slots.push(bench.build(vehicle, &[Piece::stop(stop)]));
                }
            }
            let paths = slots.iter().map(|&slot| bench.route(slot).path);
            arena.submit(&paths.map(|path| (vehicle, path[1..path.len() - 1].to_vec())).collect());
            slots.into_iter().for_each(|slot| bench.release(slot));
            // The next round starts with another stop.
            stops.rotate_left(1);
            round += 1;
        }
        Ok(())
    }
}

export!(Greedy);

#[test]
fn a_setting_that_is_no_count_is_rejected() {
    assert!(testing::Sample::line(3).set("most", "many").start::<Greedy>().is_err());
}
