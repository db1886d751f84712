//! Leaving ring arithmetic early.
//!
//! Ring operations return plain elements and take no [`Control`], which keeps every algorithm
//! readable. The two ways in which one can still fail, a limit and a stop from outside, unwind to
//! the nearest [`Control::guard`]. So a cache is written only once its value is complete.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::{Control, Error, Result};

thread_local! {
    static GUARDING: RefCell<Option<Control>> = const { RefCell::new(None) };
}

/// Ends the enclosing [`Control::guard`] with `error`.
#[cold]
pub fn abort(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

/// [`Control::check`] for long loops inside ring arithmetic, which have no control at hand.
pub fn poll() {
    if let Some(Err(error)) = GUARDING.with_borrow(|control| control.as_ref().map(Control::check)) {
        abort(error);
    }
}

/// [`Control::reserve`] inside ring arithmetic. Small amounts pass without a look at the limit.
#[inline]
pub fn claim(bytes: f64, what: &str) {
    if bytes > 1e6 {
        ambient().reserve(bytes, what).unwrap_or_else(|error| abort(error));
    }
}

/// Runs one long step of a library that knows no interrupts on a thread of its own. On a stop the
/// caller leaves at once, and the thread finishes its step unheeded.
pub fn detached<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    const PATIENCE: Duration = Duration::from_millis(20);
    poll();
    let (sender, receiver) = channel();
    let started = std::thread::Builder::new().spawn(move || drop(sender.send(work())));
    if let Err(error) = started {
        abort(Error::limit(format!("cannot start a thread: {error}")));
    }
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => poll(),
            Err(RecvTimeoutError::Disconnected) => abort(Error::internal("a long step failed")),
        }
    }
}

/// The control of the enclosing [`Control::guard`], for a ring operation that runs a whole
/// algorithm, such as the gcd inside a sum of fractions.
pub fn ambient() -> Control {
    GUARDING.with_borrow(Clone::clone).unwrap_or_default()
}

impl Control {
    /// Runs `work`, and turns an [`abort`] into its error and a panic into [`Error::Internal`].
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let outer = GUARDING.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        GUARDING.set(outer);
        outcome.map_err(|payload| match payload.downcast::<Error>() {
            Ok(error) => *error,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                Error::internal(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
            }
        })
    }
}
