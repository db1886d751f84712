//! Errors of the engine. They carry no position: the interpreter attaches the span.

use thiserror::Error;

#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Error {
    /// The input is wrong, and the message says how.
    #[error("{0}")]
    Invalid(String),
    /// The input makes sense, but no algorithm here covers it.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// A stated limit would be exceeded.
    #[error("{0}")]
    Limit(String),
    /// The computation was stopped from outside; `reached` is its last progress report.
    #[error("{cause}{}", reached.as_ref().map(|r| format!(" ({r})")).unwrap_or_default())]
    Stopped { cause: Stop, reached: Option<String> },
    /// One of our own checks failed.
    #[error("internal error, a bug in gordan: {0}")]
    Internal(String),
}

/// Why a computation was stopped from outside.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Stop {
    #[error("interrupted")]
    Interrupt = 1,
    #[error("the time limit was reached")]
    Timeout = 2,
    #[error("the memory limit was reached")]
    Memory = 3,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn invalid(message: impl Into<String>) -> Self {
        Error::Invalid(message.into())
    }

    /// `what` is a noun phrase: the message reads "`what` is not supported".
    pub fn unsupported(what: impl Into<String>) -> Self {
        Error::Unsupported(what.into())
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Error::Limit(message.into())
    }

    pub fn internal(message: impl Into<String>) -> Self {
        Error::Internal(message.into())
    }
}
