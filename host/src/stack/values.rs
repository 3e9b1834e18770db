//! The values that plugins publish for each stop of a route.

use myrmex_abi::{PublisherTable, ValueId};

use super::started::{Shared, Started};
use super::{Event, Role, RouteData, Stack};
use crate::error::{Error, Result, did_you_mean};

pub(super) struct Publisher {
    role: Role<PublisherTable>,
    ids: Vec<ValueId>,
    /// A plugin subscribes to one of its values, so the search needs it too.
    is_read: bool,
}

/// The publishers, each after those that it reads.
pub(super) fn order(roles: Vec<Role<PublisherTable>>, plugins: &[Started], shared: &Shared) -> Result<Vec<Publisher>> {
    let mut waiting: Vec<_> = roles.into_iter().map(|role| (role, role.names())).collect();
    let names = || waiting.iter().flat_map(|(_, names)| names).map(String::as_str);
    if let Some(twice) = names().find(|name| names().filter(|other| other == name).count() > 1) {
        return Err(Error::Input(format!("two plugins publish `{twice}`; turn one of them off")));
    }
    for plugin in plugins {
        if let Some(value) = plugin.declared.subscriptions.iter().find(|value| !names().any(|name| name == *value)) {
            let (name, hint) = (plugin.name(), did_you_mean(value, names()));
            return Err(Error::Input(format!(
                "plugin `{name}` reads `{value}`, which no plugin on the stack publishes{hint}"
            )));
        }
    }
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

/// Room for one route's values: a run as long as the path for each of [`Stack::value_names`].
#[derive(Default)]
pub struct Values {
    all: Vec<f64>,
    own: Vec<f64>,
}

impl Values {
    /// The values that some plugin reads. Without any, it is empty.
    #[inline]
    pub fn read(&mut self, stack: &Stack, data: &RouteData) -> &[f64] {
        let mut wanted = stack.publishers.iter().filter(|publisher| publisher.is_read).peekable();
        if wanted.peek().is_none() { &[] } else { self.publish(stack, data, wanted) }
    }

    pub fn all(&mut self, stack: &Stack, data: &RouteData) -> &[f64] {
        self.publish(stack, data, stack.publishers.iter())
    }

    fn publish<'a>(
        &mut self,
        stack: &Stack,
        data: &RouteData,
        publishers: impl Iterator<Item = &'a Publisher>,
    ) -> &[f64] {
        let len = data.path.len();
        self.all.clear();
        self.all.resize(stack.value_names.len() * len, 0.0);
        for publisher in publishers {
            self.own.clear();
            self.own.resize(publisher.ids.len() * len, 0.0);
            publisher.role.publish(stack, data, &self.all, &mut self.own);
            for (id, run) in publisher.ids.iter().zip(self.own.chunks(len)) {
                self.all[id.index() * len..][..len].copy_from_slice(run);
            }
        }
        &self.all
    }
}

impl Stack {
    /// What the plugins put between the route's stops, in the order of time.
    pub(crate) fn events(&self, data: &RouteData, values: &[f64]) -> Vec<Event> {
        let mut events = Vec::new();
        self.publishers.iter().for_each(|publisher| publisher.role.events(data, values, &mut events));
        events.retain(|event| event.after + 1 < data.path.len());
        events.sort_by(|a, b| a.after.cmp(&b.after).then(a.start.total_cmp(&b.start)));
        events
    }
}
