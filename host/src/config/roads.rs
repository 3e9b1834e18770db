//! The keys `router`, `roads` and `profiles`. A confined run may set none of them. Their values may hold a password,
//! so a message about one does not repeat it.

use super::{Entry, set};
use crate::error::{Result, did_you_mean};
use crate::roads::{Choices, Routers};

const OUTSIDE: &str = "a road server or its settings";

const SHARED_KEYS: [&str; 7] = ["router", "timeout", "retries", "parallel", "max_snap", "key_env", "key_parameter"];

pub(super) fn set_router(choices: &mut Choices, entry: &Entry) -> Result<()> {
    let server = entry.outside("a URL")?.text().unwrap_or_default().parse();
    set(&mut choices.router, server.map_err(|cause| entry.error(cause))?)
}

pub(super) fn set_shared(routers: &mut Routers, entry: &Entry) -> Result<()> {
    table(entry)?.try_for_each(|setting| set_choice(&mut routers.shared, &setting, None))
}

pub(super) fn set_profiles(routers: &mut Routers, entry: &Entry) -> Result<()> {
    table(entry)?.try_for_each(|profile| {
        let choices = routers.profiles.entry(profile.key.to_lowercase()).or_default();
        table(&profile)?.try_for_each(|setting| match setting.key.as_str() {
            "server_profile" => set(&mut choices.server_profile, name(&setting)?),
            _ => set_choice(choices, &setting, Some("server_profile")),
        })
    })
}

fn table(entry: &Entry) -> Result<impl Iterator<Item = Entry>> {
    entry.outside(OUTSIDE)?.table().map_err(|_| entry.error("expected a table, with keys such as `router`"))
}

fn set_choice(choices: &mut Choices, setting: &Entry, further_key: Option<&str>) -> Result<()> {
    match setting.key.as_str() {
        "router" => set_router(choices, setting),
        "timeout" => {
            let seconds = setting.number(0.001..=86_400.0, "0.001 to 86400 seconds")?;
            set(&mut choices.timeout, std::time::Duration::from_secs_f64(seconds))
        }
        "retries" => set(&mut choices.retries, setting.whole(0..=20)? as u32),
        "parallel" => set(&mut choices.parallel, setting.whole(1..=64)? as usize),
        "max_snap" => set(&mut choices.max_snap, setting.number(1.0..=f64::INFINITY, "1 or more metres")?),
        "key_env" => set(&mut choices.key_env, name(setting)?),
        "key_parameter" => set(&mut choices.key_parameter, name(setting)?),
        "key" => Err(setting.error("a key comes from the environment: set MYRMEX_ROUTER_KEY, or see `key_env`")),
        key => {
            Err(setting.error(format!("unknown key{}", did_you_mean(key, SHARED_KEYS.into_iter().chain(further_key)))))
        }
    }
}

fn name(setting: &Entry) -> Result<String> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    let name = setting.text().ok().filter(|name| !name.is_empty() && name.chars().all(is_plain));
    name.map(String::from).ok_or_else(|| setting.error("expected a name of letters, digits, `_` and `-`"))
}
