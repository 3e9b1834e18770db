//! One request to a server: its key, its time-out and its retries.

use std::fmt;
use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;
use ureq::http::Request;
use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

use crate::dialect::{self, Call, Dialect};
use crate::error::{Cause, Refusal};
use crate::server::unescaped;
use crate::{Error, Server};

/// How often a waiting thread looks whether it should give up.
pub(crate) const POLL: Duration = Duration::from_millis(25);

/// A reply to the largest request is well under this many bytes.
const MOST_REPLY_BYTES: u64 = 64 << 20;

/// A server that asks for a longer pause has refused for good, as when a day's quota is spent.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// A host that does not accept a connection in this time is down, however long its answers may take.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A secret that a server asks for. It is never printed.
#[derive(Clone)]
pub struct Key {
    /// The secret itself.
    pub value: String,
    /// The parameter of the query that carries it. With `None` it is the header `Authorization`.
    pub parameter: Option<String>,
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Key").field("parameter", &self.parameter).finish_non_exhaustive()
    }
}

/// How a [`Client`] treats its server.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The longest that one request may take.
    pub timeout: Duration,
    /// How often a request is repeated after a 429, a 5xx or a broken connection.
    pub retries: u32,
    /// The pause before the first retry. Each further one is twice as long, unless the server names its own.
    pub back_off: Duration,
    /// How many requests may be under way at once.
    pub parallel: usize,
    /// The most metres that a point of a table may lie from a road.
    pub max_snap: f64,
    /// It is sent with every request.
    pub key: Option<Key>,
    /// Once it is set, a call ends with [`Error::Interrupted`] without waiting for its requests.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            retries: 3,
            back_off: Duration::from_millis(500),
            parallel: 4,
            max_snap: 5000.0,
            key: None,
            interrupt: Arc::default(),
        }
    }
}

/// Asks one server about one profile. Its clones share their connections.
#[derive(Clone)]
pub struct Client {
    server: Server,
    agent: Agent,
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) profile: String,
    pub(crate) settings: Settings,
}

/// A request that failed, and whether the same one may yet succeed.
enum Setback {
    Lasting(Refusal),
    /// With the pause that the server asked for.
    Passing(Refusal, Option<Duration>),
}

impl Client {
    /// `profile` is the server's own name for it. Nothing is sent yet.
    pub fn new(server: Server, profile: &str, settings: Settings) -> Result<Self, Error> {
        // A profile becomes part of a URL, and may come from a stranger.
        let is_safe = |byte: u8| byte.is_ascii_alphanumeric() || b"_-".contains(&byte);
        if !(1..=64).contains(&profile.len()) || !profile.bytes().all(is_safe) {
            return Err(Error::Usage("expected a name of up to 64 letters, digits, `_` and `-`".into()));
        }
        if settings.key.as_ref().is_some_and(|key| !key.value.bytes().all(|byte| matches!(byte, b' '..=b'~'))) {
            return Err(Error::Usage("the key has a character that is not printable ASCII".into()));
        }
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds several times faster")]
        let cryptography = Arc::new(rustls::crypto::ring::default_provider());
        let config = Agent::config_builder()
            .http_status_as_error(false)
            // A redirect could lead the key to another host.
            .max_redirects(0)
            .proxy(if server.is_loopback { None } else { Proxy::try_from_env() })
            .timeout_global(Some(settings.timeout))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .max_idle_connections(settings.parallel)
            .max_idle_connections_per_host(settings.parallel)
            .user_agent(concat!("myrmex/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(cryptography).build());
        let dialect = dialect::of(server.engine());
        Ok(Self { server, agent: config.build().into(), dialect, profile: profile.into(), settings })
    }

    /// The body of the reply. Once `abandoned` is set, nothing is tried again.
    pub(crate) fn send(&self, call: &Call, abandoned: &AtomicBool) -> Result<Vec<u8>, Refusal> {
        let mut retries = 0;
        loop {
            let (mut refusal, asked) = match self.send_once(call) {
                Ok(body) => return Ok(body),
                Err(Setback::Lasting(refusal)) => return Err(refusal),
                Err(Setback::Passing(refusal, asked)) => (refusal, asked),
            };
            let usual = self.settings.back_off.saturating_mul(2_u32.saturating_pow(retries)).min(LONGEST_PAUSE);
            let pause = asked.unwrap_or_default().max(usual);
            if pause > LONGEST_PAUSE {
                refusal.words += &format!(", and asks for a pause of {} s", pause.as_secs());
                return Err(refusal);
            }
            if retries == self.settings.retries || !wait(pause, abandoned) {
                if retries > 0 {
                    refusal.words += &format!(" (tried {} times)", retries + 1);
                }
                return Err(refusal);
            }
            retries += 1;
        }
    }

    fn send_once(&self, call: &Call) -> Result<Vec<u8>, Setback> {
        let mut request = Request::builder().uri(self.url(call));
        if let Some(authorization) = self.authorization() {
            request = request.header("Authorization", authorization);
        }
        let sent = match &call.body {
            Some(body) => {
                let request = request.method("POST").header("Content-Type", "application/json");
                request.body(body.to_string()).map(|request| self.agent.run(request))
            }
            None => request.body(()).map(|request| self.agent.run(request)),
        };
        let mut reply = sent.map_err(ureq::Error::from).and_then(|reply| reply).map_err(|it| self.setback(it))?;
        let body = reply.body_mut().with_config().limit(MOST_REPLY_BYTES).read_to_vec();
        let (status, body) = (reply.status(), body.map_err(|cause| self.setback(cause))?);
        if status.is_success() {
            return Ok(body);
        }
        let explanation: Value = serde_json::from_slice(&body).unwrap_or_default();
        let cause =
            if matches!(status.as_u16(), 413 | 414 | 431) { Cause::TooBig } else { self.dialect.cause(&explanation) };
        let said = dialect::message(&explanation).map_or(String::new(), |message| format!(": {message}"));
        let advice = match status.as_u16() {
            300..=399 => "; redirects are not followed, so give the final URL",
            401 | 403 if self.authorization().is_none() && self.settings.key.is_none() => "; no key was sent",
            401 | 403 => "; check the key",
            404 if said.is_empty() => "; check the URL, and which engine the server runs",
            _ => "",
        };
        let refusal = Refusal { cause, words: format!("answered {status}{said}{advice}") };
        if cause != Cause::Other || !(status.as_u16() == 429 || status.is_server_error()) {
            return Err(Setback::Lasting(refusal));
        }
        let asked = reply.headers().get("Retry-After").and_then(|value| value.to_str().ok()?.trim().parse().ok());
        Err(Setback::Passing(refusal, asked.map(Duration::from_secs)))
    }

    fn url(&self, call: &Call) -> String {
        let key = self.settings.key.as_ref();
        let key =
            key.and_then(|key| Some(format!("{}={}", escaped_name(key.parameter.as_ref()?), escaped(&key.value))));
        let parts = [call.query.as_str(), &self.server.query, key.as_deref().unwrap_or_default()];
        let query = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("&");
        format!("{}{}{}{query}", self.server.base, call.path, if query.is_empty() { "" } else { "?" })
    }

    fn authorization(&self) -> Option<String> {
        let basic = self.server.credentials.as_deref().map(|credentials| format!("Basic {}", basic(credentials)));
        basic.or_else(|| self.settings.key.as_ref().filter(|key| key.parameter.is_none()).map(|key| key.value.clone()))
    }

    fn setback(&self, cause: ureq::Error) -> Setback {
        use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
        Setback::Lasting(match cause {
            ureq::Error::Io(cause)
                if matches!(cause.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof) =>
            {
                return Setback::Passing(Refusal::other(format!("broke the connection: {cause}")), None);
            }
            ureq::Error::Timeout(ureq::Timeout::Connect) => Refusal::other("cannot be reached: connecting timed out"),
            ureq::Error::Timeout(_) => {
                Refusal::other(format!("timed out: no answer within {} s", self.settings.timeout.as_secs_f64()))
            }
            ureq::Error::BodyExceedsLimit(limit) => Refusal::unusable(format!("it has over {limit} bytes")),
            ureq::Error::Protocol(cause) => Refusal::unusable(cause),
            ureq::Error::Io(cause) => Refusal::other(format!("cannot be reached: {cause}")),
            cause => Refusal::other(format!("cannot be reached: {cause}")),
        })
    }

    /// The error that names the server.
    pub(crate) fn failure(&self, refusal: &Refusal) -> Error {
        Error::Server(format!("{} {}", self.server, self.printable(&refusal.words)))
    }

    /// A server's words on one short line, without any secret that it may have echoed.
    pub(crate) fn printable(&self, words: &str) -> String {
        const MOST_CHARACTERS: usize = 400;
        let mut secrets: Vec<String> = Vec::new();
        if let Some(Key { value, .. }) = &self.settings.key {
            // A key may start with its scheme, as in `Bearer TOKEN`.
            secrets.extend([value.as_str(), value.rsplit(' ').next().unwrap_or_default()].map(String::from));
        }
        if let Some(credentials) = &self.server.credentials {
            secrets.extend(credentials.splitn(2, ':').map(String::from).chain([basic(credentials)]));
        }
        let values = self.server.query.split('&').map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
        secrets.extend(values.flat_map(|value| [value.into(), unescaped(value)]));
        let forms = |secret: String| [escaped(&secret), secret.escape_debug().to_string(), secret];
        let mut secrets: Vec<_> = secrets.into_iter().filter(|secret| !secret.is_empty()).flat_map(forms).collect();
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        let hidden = secrets.iter().fold(words.to_owned(), |words, secret| without(&words, secret));
        hidden.chars().take(MOST_CHARACTERS).map(|it| if it.is_control() { ' ' } else { it }).collect()
    }
}

/// A short secret is hidden only where it stands as a word, or the user `u` would turn `refused` into `ref***sed`.
fn without(words: &str, secret: &str) -> String {
    const SHORTEST_INSIDE_A_WORD: usize = 6;
    let (mut hidden, mut copied) = (String::new(), 0);
    for (at, _) in words.match_indices(secret) {
        let end = at + secret.len();
        let is_inside = words[..at].ends_with(char::is_alphanumeric) || words[end..].starts_with(char::is_alphanumeric);
        if secret.len() >= SHORTEST_INSIDE_A_WORD || !is_inside {
            hidden.extend([&words[copied..at], "***"]);
            copied = end;
        }
    }
    hidden + &words[copied..]
}

#[test]
fn a_short_secret_is_hidden_only_as_a_word() {
    assert_eq!(without("refused for u", "u"), "refused for ***");
    assert_eq!(without("key%3Ds3cret and s3cret", "s3cret"), "key%3D*** and ***");
}

fn escaped(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

/// Not every server undoes escapes in a parameter's name, so the usual separators stay as they are.
fn escaped_name(name: &str) -> String {
    const ESCAPED: &percent_encoding::AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');
    utf8_percent_encode(name, ESCAPED).to_string()
}

/// A user and a password as basic authentication sends them.
fn basic(credentials: &str) -> String {
    BASE64_STANDARD.encode(format!("{credentials}{}", if credentials.contains(':') { "" } else { ":" }))
}

/// Sleeps, and tells whether the request is still wanted.
fn wait(pause: Duration, abandoned: &AtomicBool) -> bool {
    let end = Instant::now() + pause;
    while !abandoned.load(Ordering::Relaxed) {
        let Some(left) = end.checked_duration_since(Instant::now()) else { return true };
        thread::sleep(left.min(POLL));
    }
    false
}
