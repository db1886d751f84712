//! The Jupyter kernel, after the specification *Messaging in Jupyter*, version 5.3.
//!
//! The `network` has a thread of its own, so that heartbeats and interrupts are heard during a
//! computation. The thread of the workspace answers the `requests`, and writes to the `outbox`.

mod install;
mod network;
mod outbox;
mod requests;
mod wire;

pub use install::install;
pub use requests::serve;
