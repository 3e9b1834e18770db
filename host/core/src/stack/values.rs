//! The values that plugins publish for each stop of a route.

use std::collections::HashMap;

use myrmex_abi::{PublisherTable, Slot, ValueId};

use super::calls::PlanRule;
use super::started::{Shared, Started};
use super::{Event, Role, RouteData, Stack};
use crate::error::{Error, Result, did_you_mean};

pub(super) struct Publisher {
    role: Role<PublisherTable>,
    ids: Vec<ValueId>,
    /// Whether a plugin subscribes to one of its values. If none does, only the audit needs this publisher.
    is_read: bool,
}

impl Publisher {
    /// The tally that answers for it in a plan, if its values depend on the whole plan.
    fn among<'a, 's>(&self, rules: &'a mut [PlanRule<'s>]) -> Option<&'a mut PlanRule<'s>> {
        rules.iter_mut().find(|rule| rule.role.this == self.role.this && rule.role.plugin == self.role.plugin)
    }
}

/// A publisher with the names of its values.
type Named = (Role<PublisherTable>, Vec<String>);

/// Refuses a value that has two publishers, and a subscription to a value that has none.
fn check_names(publishers: &[Named], plugins: &[Started]) -> Result<()> {
    let mut owners = HashMap::new();
    for (role, names) in publishers {
        let plugin = plugins[role.plugin].name();
        for name in names {
            let Some(other) = owners.insert(name, plugin) else { continue };
            return Err(if other == plugin {
                Error::Input(format!("plugin `{plugin}` publishes `{name}` twice"))
            } else {
                Error::Input(format!("two plugins publish `{name}`; turn off `{other}` or `{plugin}`"))
            });
        }
    }
    let names = || publishers.iter().flat_map(|(_, names)| names).map(String::as_str);
    for plugin in plugins {
        if let Some(value) = plugin.declared.subscriptions.iter().find(|value| !names().any(|name| name == *value)) {
            let name = plugin.name();
            let hint = did_you_mean(value, names());
            return Err(Error::Input(format!(
                "plugin `{name}` reads `{value}`, which no plugin on the stack publishes{hint}"
            )));
        }
    }
    Ok(())
}

/// Sorts the publishers so that each comes after those whose values it reads.
pub(super) fn in_dependency_order(
    roles: Vec<Role<PublisherTable>>,
    plugins: &[Started],
    shared: &Shared,
) -> Result<Vec<Publisher>> {
    let mut waiting: Vec<Named> = roles.into_iter().map(|role| (role, role.names())).collect();
    check_names(&waiting, plugins)?;
    let reads =
        |plugin: &Started, names: &[String]| names.iter().any(|name| plugin.declared.subscriptions.contains(name));
    let mut publishers = Vec::new();
    while let Some((first, _)) = waiting.first() {
        let waits = |role: &Role<_>| {
            waiting.iter().any(|(other, names)| other.plugin != role.plugin && reads(&plugins[role.plugin], names))
        };
        let ready = waiting.iter().position(|(role, _)| !waits(role)).ok_or_else(|| {
            Error::Input(format!(
                "plugin `{}` waits for plugins that read each other's values",
                plugins[first.plugin].name()
            ))
        })?;
        let (role, names) = waiting.remove(ready);
        let ids = names.iter().map(|name| shared.value_id(name)).collect();
        publishers.push(Publisher { role, ids, is_read: plugins.iter().any(|plugin| reads(plugin, &names)) });
    }
    Ok(publishers)
}

/// A buffer for one route's published values. For each of [`Stack::value_names`] in turn, it holds one number for each
/// entry of the path.
#[derive(Default)]
pub struct Values {
    all: Vec<f64>,
    /// What the publisher that is being asked writes, before it is copied into `all`.
    own: Vec<f64>,
}

impl Values {
    /// Works out only the values that some plugin subscribes to. The result is empty if there are none.
    #[inline]
    pub fn read(&mut self, stack: &Stack, route: &RouteData) -> &[f64] {
        let mut wanted = stack.publishers.iter().filter(|publisher| publisher.is_read).peekable();
        if wanted.peek().is_none() { &[] } else { self.publish(stack, route, wanted, |_, _| false) }
    }

    /// Works out the values of every publisher.
    pub fn all(&mut self, stack: &Stack, route: &RouteData) -> &[f64] {
        self.publish(stack, route, stack.publishers.iter(), |_, _| false)
    }

    /// The same for the route in that slot of a plan, whose publishers' tallies are `rules`. It also returns the
    /// route's share of what they charge.
    pub(super) fn in_plan(
        &mut self,
        stack: &Stack,
        route: &RouteData,
        slot: Slot,
        rules: &mut [PlanRule],
    ) -> (&[f64], f64) {
        let mut cost = 0.0;
        let values = self.publish(stack, route, stack.publishers.iter(), |publisher, own| {
            publisher.among(rules).map(|rule| cost += rule.publish(slot, own)).is_some()
        });
        (values, cost)
    }

    /// The values that were worked out last.
    #[inline]
    pub fn latest(&self) -> &[f64] {
        &self.all
    }

    /// `instead` may write a publisher's values in its place, and says whether it has.
    fn publish<'a>(
        &mut self,
        stack: &Stack,
        route: &RouteData,
        publishers: impl Iterator<Item = &'a Publisher>,
        mut instead: impl FnMut(&Publisher, &mut [f64]) -> bool,
    ) -> &[f64] {
        let len = route.path.len();
        self.all.clear();
        self.all.resize(stack.value_names.len() * len, 0.0);
        for publisher in publishers {
            self.own.clear();
            self.own.resize(publisher.ids.len() * len, 0.0);
            if !instead(publisher, &mut self.own) {
                publisher.role.publish(stack, route, &self.all, &mut self.own);
            }
            for (id, run) in publisher.ids.iter().zip(self.own.chunks(len)) {
                self.all[id.index() * len..][..len].copy_from_slice(run);
            }
        }
        &self.all
    }
}

impl Stack {
    /// Whether some plugin reads values that depend on the whole plan.
    pub(super) fn reads_plan_values(&self) -> bool {
        let is_read = |this| self.publishers.iter().any(|publisher| publisher.is_read && publisher.role.this == this);
        self.plan_publishers.iter().any(|role| is_read(role.this))
    }

    /// What the plugins put between the stops of the route in that slot of a plan, in the order of time.
    pub(super) fn events(&self, route: &RouteData, values: &[f64], slot: Slot, rules: &mut [PlanRule]) -> Vec<Event> {
        let of_publisher = |publisher: &Publisher| match publisher.among(rules) {
            Some(rule) => rule.events(slot, route),
            None => publisher.role.events(self, route, values),
        };
        let mut events: Vec<_> = self.publishers.iter().flat_map(of_publisher).collect();
        events.sort_by(|a, b| a.after.cmp(&b.after).then(a.start.total_cmp(&b.start)));
        events
    }
}
