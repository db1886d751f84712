//! Errors of a running program, with their place in the source.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use super::Value;
use crate::control::{self, Stop};
use crate::syntax::{Source, Span, SyntaxError};

/// Boxed, so that a `Result` is hardly larger than a value.
pub struct Error(Box<Details>);

pub type Result<T, E = Error> = std::result::Result<T, E>;

pub enum Cause {
    /// A fault of the program, which `try` can catch.
    Fault,
    /// An `error` statement, with its value.
    Raised(Value),
    Stopped(Stop),
    /// `quit`, with its exit status. Also how a closed output ends the program.
    Quit(u8),
}

struct Details {
    message: String,
    cause: Cause,
    /// The guilty argument, until the call turns it into a span.
    argument: Option<usize>,
    /// The span in the code being left, until its source is known.
    span: Option<Span>,
    /// Where it happened, then the calls and loads that led there.
    places: Vec<(Rc<Source>, Span)>,
}

const MAX_PLACES: usize = 8;

/// Returns an error with a formatted message.
macro_rules! bail {
    ($($message:tt)+) => { return Err($crate::interp::Error::formatted(format_args!($($message)+))) };
}

/// Returns an error with a formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::interp::bail!($($message)+);
        }
    };
}

pub(crate) use {bail, ensure};

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Error::caused_by(Cause::Fault, message.into())
    }

    /// What `bail!` calls, so that its many uses share the code that builds the text.
    #[cold]
    #[inline(never)]
    pub fn formatted(message: std::fmt::Arguments) -> Self {
        Error::new(message.to_string())
    }

    #[cold]
    pub fn caused_by(cause: Cause, message: String) -> Self {
        Error(Box::new(Details { message, cause, argument: None, span: None, places: Vec::new() }))
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub fn places(&self) -> &[(Rc<Source>, Span)] {
        &self.0.places
    }

    /// Points at `span`, unless the error already points at something more exact.
    #[cold]
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Points at the guilty argument if one was blamed, and else at the whole call.
    #[cold]
    pub(super) fn at_call(mut self, call: Span, arguments: &[Span]) -> Self {
        let guilty = self.0.argument.take().and_then(|index| arguments.get(index));
        self.at(guilty.copied().unwrap_or(call))
    }

    /// For an error from a call that the source does not show.
    pub(super) fn unblamed(mut self) -> Self {
        self.0.argument = None;
        self
    }

    /// Says which source the current span belongs to, on leaving that source's code.
    #[cold]
    pub(super) fn within(mut self, source: &Rc<Source>) -> Self {
        let places = &mut self.0.places;
        if let Some(span) = self.0.span.take()
            && places.len() < MAX_PLACES
            && !places.iter().any(|(seen, at)| Rc::ptr_eq(seen, source) && *at == span)
        {
            places.push((source.clone(), span));
        }
        self
    }

    /// Leaves through the nearest guard, from code that cannot return an error.
    pub fn abort(self) -> ! {
        control::abort(self.into())
    }
}

/// Points an error at an argument of the running builtin.
pub trait Blame<T> {
    /// Arguments count from 0. In a constructor the entries after the bar follow those before it.
    fn blame(self, argument: usize) -> Result<T>;
}

impl<T, E: Into<Error>> Blame<T> for Result<T, E> {
    #[inline]
    fn blame(self, argument: usize) -> Result<T> {
        self.map_err(|error| blamed(error, argument))
    }
}

#[cold]
#[inline(never)]
fn blamed(error: impl Into<Error>, argument: usize) -> Error {
    let mut error: Error = error.into();
    error.0.argument = Some(argument);
    error
}

/// Turns an abort or a panic in `work` into an error. Unlike a whole guard, which every top-level
/// statement has, it costs nothing until then.
#[inline(always)]
pub(super) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(unwound(payload)))
}

#[cold]
fn unwound(payload: Box<dyn std::any::Any + Send>) -> Error {
    let Err(error) =
        control::ambient().guard(|| -> std::convert::Infallible { resume_unwind(payload) });
    error.into()
}

impl From<control::Error> for Error {
    #[cold]
    fn from(error: control::Error) -> Self {
        match error {
            control::Error::Stopped { cause, .. } => {
                Error::caused_by(Cause::Stopped(cause), error.to_string())
            }
            _ => Error::new(error.to_string()),
        }
    }
}

/// For an error that must pass through the engine, such as one in a user's function.
impl From<Error> for control::Error {
    fn from(error: Error) -> Self {
        match error.0.cause {
            Cause::Stopped(cause) => {
                control::Error::Stopped { cause, reached: control::ambient().last_report() }
            }
            _ => control::Error::Invalid(error.0.message),
        }
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        Error::new(error.message).at(error.span)
    }
}
