//! Makes jobs of the nodes that are no depots: pairs, prizes and groups.

use std::collections::HashMap;

use super::Benchmark;
use crate::error::{Error, Result};
use crate::problem::{Job, StopId};

pub(super) fn take(benchmark: &mut Benchmark, is_depot: &[bool]) -> Result<Vec<Job>> {
    let prizes = benchmark.take("prize");
    let partners = take_partners(benchmark, is_depot)?;
    let groups = groups(benchmark, is_depot)?;
    let mut jobs = Vec::with_capacity(is_depot.len());
    for node in (0..is_depot.len()).filter(|&node| !is_depot[node]) {
        let mut job = Job::required(&[StopId(node as u32)]);
        match partners.get(&node) {
            Some(Partner::Pickup) => continue,
            Some(&Partner::Delivery(delivery)) => job.stops.push(StopId(delivery as u32)),
            None => {}
        }
        job.group = job.stops.iter().find_map(|stop| groups.get(&stop.index())).copied();
        // A prize of 0 marks a stop that must be served, and a group is always served.
        let prize: f64 = job.stops.iter().filter_map(|stop| prizes.number(stop.index())).sum();
        job.prize = (prize > 0.0 && job.group.is_none()).then_some(prize);
        jobs.push(job);
    }
    Ok(jobs)
}

/// The other end of a node's pair.
enum Partner {
    Pickup,
    Delivery(usize),
}

/// Reads the column `siblings`: each node's pickup and its delivery, by id, 0 for none.
fn take_partners(benchmark: &mut Benchmark, is_depot: &[bool]) -> Result<HashMap<usize, Partner>> {
    let siblings = benchmark.take("siblings");
    let mut partners = HashMap::new();
    if siblings.0.is_empty() {
        return Ok(partners);
    }
    let ids = &benchmark.ids;
    let nodes: HashMap<&str, usize> = ids.iter().map(String::as_str).zip(0..).collect();
    let node_of = |id: f64| nodes.get(id.to_string().as_str()).copied().filter(|&node| !is_depot[node]);
    for node in (0..ids.len()).filter(|&node| !is_depot[node]) {
        let (side, id) = match *siblings.numbers(node) {
            [0.0, 0.0] => continue,
            [pickup, 0.0] => (0, pickup),
            [0.0, delivery] => (1, delivery),
            _ => return Err(siblings.fault(node, "expected a pickup's number or a delivery's, and 0 for the other")),
        };
        let names_back =
            |&other: &usize| siblings.numbers(other).get(1 - side).and_then(|&id| node_of(id)) == Some(node);
        let Some(other) = node_of(id).filter(names_back) else {
            let cause = format!("node {} is paired with node {id}, which is not paired with it", ids[node]);
            return Err(siblings.fault(node, cause));
        };
        partners.insert(node, if side == 0 { Partner::Pickup } else { Partner::Delivery(other) });
    }
    Ok(partners)
}

fn groups(benchmark: &Benchmark, is_depot: &[bool]) -> Result<HashMap<usize, u32>> {
    let mut groups = HashMap::new();
    for (group, (line, members)) in (0..).zip(&benchmark.groups) {
        for &node in members {
            if is_depot[node] || groups.insert(node, group).is_some() {
                let cause = format!("node {} is a depot, or is in a group already", benchmark.ids[node]);
                return Err(Error::at(&benchmark.file, *line, cause));
            }
        }
    }
    Ok(groups)
}
