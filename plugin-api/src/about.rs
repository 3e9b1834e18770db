//! What a plugin says about itself before it is started.

use serde_json::json;

/// A plugin's name and documentation, as `myrmex plugin info` shows them.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub(crate) name: &'static str,
    version: &'static str,
    description: &'static str,
    roles: &'static [Role],
    pub(crate) settings: &'static [Setting],
    attributes: &'static [(&'static str, &'static str)],
    triggers: &'static [&'static str],
    publishes: &'static [&'static str],
    keeps_time: bool,
    reaches_outside: bool,
}

/// What a plugin is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Which next stops and insertion places are allowed: a [`Fold`](crate::Fold) or a [`Summary`](crate::Summary).
    Filter,
    /// How attractive a next stop is.
    Factor,
    /// Whether a finished route or plan is allowed.
    Validator,
    /// To run the search.
    Colony,
    /// When things happen: a [`LegTime`](crate::LegTime), a [`StopTime`](crate::StopTime), lags or resources.
    Time,
}

/// A key under `[plugins.NAME]` in a config.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub(crate) name: &'static str,
    pub(crate) default: Option<&'static str>,
    doc: &'static str,
}

impl Setting {
    /// A setting whose default is written as JSON: `2`, `true`, `[]`, `"length"`.
    pub const fn new(name: &'static str, default: &'static str, doc: &'static str) -> Self {
        Self { name, default: Some(default), doc }
    }

    /// A setting without a default. Read it as an `Option`, unless the user must give it.
    pub const fn optional(name: &'static str, doc: &'static str) -> Self {
        Self { name, default: None, doc }
    }
}

impl About {
    /// Configs use the name: lower case, with hyphens between words.
    pub const fn new(name: &'static str, version: &'static str, description: &'static str) -> Self {
        Self {
            name,
            version,
            description,
            roles: &[],
            settings: &[],
            attributes: &[],
            triggers: &[],
            publishes: &[],
            keeps_time: false,
            reaches_outside: false,
        }
    }

    /// The roles to list it with.
    pub const fn roles(self, roles: &'static [Role]) -> Self {
        Self { roles, ..self }
    }

    /// Its settings. The host refuses any other.
    pub const fn settings(self, settings: &'static [Setting]) -> Self {
        Self { settings, ..self }
    }

    /// The attributes that it may read, each with a description.
    pub const fn attributes(self, attributes: &'static [(&'static str, &'static str)]) -> Self {
        Self { attributes, ..self }
    }

    /// It joins the stack by itself when the problem has one of these attributes.
    pub const fn triggers(self, triggers: &'static [&'static str]) -> Self {
        Self { triggers, ..self }
    }

    /// It joins the stack by itself when another plugin reads one of these values.
    pub const fn publishes(self, publishes: &'static [&'static str]) -> Self {
        Self { publishes, ..self }
    }

    /// It makes the timetable, and follows all the other plugins' [time rules](crate::Setup::time_rules). It joins the
    /// stack by itself when there are any.
    pub const fn keeps_time(self) -> Self {
        Self { keeps_time: true, ..self }
    }

    /// Its settings or attributes can name a file, a program or a URL. A service then lets no request use it.
    pub const fn reaches_outside(self) -> Self {
        Self { reaches_outside: true, ..self }
    }

    pub(crate) fn to_json(self) -> String {
        let roles: Vec<_> = self.roles.iter().map(|role| format!("{role:?}").to_lowercase()).collect();
        let setting = |s: &Setting| json!({"name": s.name, "default": s.default, "doc": s.doc});
        let settings: Vec<_> = self.settings.iter().map(setting).collect();
        let attributes: Vec<_> = self.attributes.iter().map(|(name, doc)| json!({"name": name, "doc": doc})).collect();
        json!({
            "name": self.name, "version": self.version, "description": self.description, "roles": roles,
            "settings": settings, "attributes": attributes, "triggers": self.triggers, "publishes": self.publishes,
            "keeps_time": self.keeps_time, "reaches_outside": self.reaches_outside,
        })
        .to_string()
    }
}
