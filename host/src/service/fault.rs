//! A request that failed. Every route answers it in VROOM's form, with `code` and `error`.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use crate::{Error, vroom};

/// What `Retry-After` says, in seconds.
const RETRY_AFTER: HeaderValue = HeaderValue::from_static("2");

#[derive(Clone, Debug)]
pub(super) struct Fault {
    status: StatusCode,
    pub error: Error,
}

impl Fault {
    /// A failure that comes from the service itself, and not from the library.
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        let kind = match status {
            StatusCode::PAYLOAD_TOO_LARGE => Error::TooLarge,
            _ if status.is_client_error() => Error::Input,
            _ => Error::Failure,
        };
        Self { status, error: kind(message.into()) }
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn busy(message: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message)
    }

    /// vroom-express answers 500 to every failure of routing, whoever's fault it is.
    pub fn of_vroom(error: Error) -> Self {
        match error {
            Error::Router(_) | Error::NoRoad(_) => Self { status: StatusCode::INTERNAL_SERVER_ERROR, error },
            _ => error.into(),
        }
    }
}

/// The file, the row and the column that an error is about, if it names them.
pub(super) fn location(error: &Error) -> Option<Value> {
    error.location().map(|it| json!({"source": it.source, "row": it.row, "column": it.column}))
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Input(_) | Error::NoRoad(_) => StatusCode::BAD_REQUEST,
            Error::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Error::Router(_) => StatusCode::BAD_GATEWAY,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, error }
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        let mut body: Value = serde_json::from_str(&vroom::failure(&self.error)).expect("a failure is JSON");
        if let Some(location) = location(&self.error) {
            body["location"] = location;
        }
        let mut response = (self.status, super::json(&body)).into_response();
        let advice = match self.status {
            StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, RETRY_AFTER)),
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
            _ => None,
        };
        response.headers_mut().extend(advice);
        response
    }
}
