//! Who may call the service: the token, and the checks that keep other sites' pages out.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderMap, HeaderName, HeaderValue};
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use super::{Fault, Service, planner};

const ON_EVERY_REPLY: [(HeaderName, &str); 3] =
    [(header::CACHE_CONTROL, "no-store"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff"), (header::VARY, "Origin")];

/// The answer to a browser that asks what a page of an allowed origin may send.
const PREFLIGHT: [(HeaderName, &str); 3] = [
    (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, DELETE"),
    (header::ACCESS_CONTROL_ALLOW_HEADERS, "Accept, Authorization, Content-Type, X-Requested-With"),
    (header::ACCESS_CONTROL_MAX_AGE, "600"),
];

const EXPOSED: HeaderValue = HeaderValue::from_static("Location, Retry-After, Myrmex-Note");

pub struct Guard {
    pub address: SocketAddr,
    pub token: Option<String>,
    /// The origins whose pages may call the service, such as `https://planner.example`, or `*` for all.
    pub origins: Vec<String>,
    /// The names by which a proxy reaches a service on loopback.
    pub hosts: Vec<String>,
}

impl Guard {
    pub fn is_on_loopback(&self) -> bool {
        self.address.ip().to_canonical().is_loopback()
    }

    /// A page can make its own name resolve to 127.0.0.1, but the browser then still sends that name as `Host`.
    fn check_host(&self, headers: &HeaderMap) -> Result<(), Fault> {
        let is_own = |host: &HeaderValue| {
            let authority = Authority::try_from(host.as_bytes()).ok().filter(|it| !it.as_str().contains('@'));
            authority.is_some_and(|authority| self.is_own_name(authority.host()))
        };
        if !self.is_on_loopback() || headers.get_all(header::HOST).iter().all(is_own) {
            return Ok(());
        }
        Err(Fault::new(StatusCode::FORBIDDEN, "`Host` does not name this machine; --allow-host allows another name"))
    }

    fn is_own_name(&self, name: &str) -> bool {
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        let mut names = self.hosts.iter().map(String::as_str).chain(["localhost"]);
        address.is_ok_and(|address| address.to_canonical().is_loopback())
            || names.any(|it| it.eq_ignore_ascii_case(name))
    }

    /// The origin of the page that made the request, if it is allowed. Programs other than browsers send none.
    fn check_origin(&self, headers: &HeaderMap) -> Result<Option<HeaderValue>, Fault> {
        let Some(origin) = headers.get(header::ORIGIN) else { return Ok(None) };
        let written = origin.to_str().unwrap_or_default();
        let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
        let is_own = written.split_once("://").zip(host).is_some_and(|((_, it), host)| it.eq_ignore_ascii_case(host));
        if is_own || self.origins.iter().any(|allowed| allowed == "*" || allowed.eq_ignore_ascii_case(written)) {
            return Ok(Some(origin.clone()));
        }
        Err(Fault::new(StatusCode::FORBIDDEN, "pages of this `Origin` may not call the service; see --allow-origin"))
    }

    fn check_token(&self, headers: &HeaderMap) -> Result<(), Fault> {
        let Some(token) = &self.token else { return Ok(()) };
        let given = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let given = match given.split_once(' ') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("bearer") => rest,
            _ => given,
        };
        if given.trim().as_bytes().ct_eq(token.as_bytes()).into() {
            return Ok(());
        }
        Err(Fault::new(StatusCode::UNAUTHORIZED, "expected the service's token in the header `Authorization`"))
    }
}

/// Lets a request through to its route, or refuses it.
pub(super) async fn admit(State(service): State<Arc<Service>>, request: Request, next: Next) -> Response {
    let guard = &service.settings.guard;
    let origin = match guard.check_host(request.headers()).and_then(|()| guard.check_origin(request.headers())) {
        Ok(origin) => origin,
        Err(fault) => return (ON_EVERY_REPLY, fault).into_response(),
    };
    // No token comes with a browser's preflight, a load balancer's probe, or a visit to the page that asks for it.
    let path = request.uri().path();
    let is_open = path == "/health" || planner::is_asked_for(request.method(), path);
    let mut response = if request.method() == Method::OPTIONS && origin.is_some() {
        (StatusCode::NO_CONTENT, PREFLIGHT).into_response()
    } else {
        match guard.check_token(request.headers()) {
            Err(fault) if !is_open => fault.into_response(),
            _ => next.run(request).await,
        }
    };
    if let Some(origin) = origin {
        response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        response.headers_mut().insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, EXPOSED);
    }
    (ON_EVERY_REPLY, response).into_response()
}

#[test]
fn another_address_takes_any_host_but_only_its_own_origin() {
    let guard = Guard { address: ([0, 0, 0, 0], 3000).into(), token: None, origins: Vec::new(), hosts: Vec::new() };
    let mut headers = HeaderMap::from_iter([(header::HOST, HeaderValue::from_static("routes.example"))]);
    assert!(guard.check_host(&headers).is_ok());
    for (origin, is_allowed) in [("https://routes.example", true), ("https://other.example", false), ("null", false)] {
        headers.insert(header::ORIGIN, HeaderValue::from_static(origin));
        assert_eq!(guard.check_origin(&headers).is_ok(), is_allowed, "{origin}");
    }
}
