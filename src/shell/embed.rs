//! Running source text from another Rust program.

use std::sync::Arc;

use parking_lot::Mutex;

use super::{render, resources, with_interpreter};
use crate::control::Control;
use crate::interp::Cause;
use crate::syntax::Source;

/// The error that ended a program. It displays as on the command line, with the line and a caret.
#[derive(Clone, Debug, Default, thiserror::Error)]
#[error("{rendered}")]
pub struct Diagnostic {
    pub message: String,
    /// The line on which it happened, counted from 1.
    pub line: Option<usize>,
    /// What the program had printed until then.
    pub output: String,
    rendered: String,
}

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl std::io::Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Stops the program after a moment, unless the result is dropped first.
fn limit_for_fuzzing(control: &Control) -> std::sync::mpsc::Sender<()> {
    let ((sender, receiver), control) = (std::sync::mpsc::channel(), control.clone());
    control.set_memory_limit(256 << 20);
    std::thread::spawn(move || {
        let _ = receiver.recv_timeout(std::time::Duration::from_millis(100));
        control.request_stop(crate::control::Stop::Timeout);
    });
    sender
}

/// Runs a program in a new workspace, and returns what it printed.
pub fn run(source: &str) -> Result<String, Diagnostic> {
    let (control, captured) = (Control::default(), Captured::default());
    if let Some(bytes) = resources::default_memory_limit() {
        control.set_memory_limit(bytes);
    }
    let _limits = cfg!(fuzzing).then(|| limit_for_fuzzing(&control));
    let failure = with_interpreter(&control, captured.clone(), |mut interp| {
        let error = interp.run(Source::new("<input>", &Source::decode(source.as_bytes()))).err();
        error.filter(|error| !matches!(error.cause(), Cause::Quit(0))).map(|error| Diagnostic {
            message: error.message().to_owned(),
            line: error.places().first().map(|(source, span)| source.position(*span).line),
            output: String::new(),
            rendered: render::error(&error, false),
        })
    });
    let output = String::from_utf8_lossy(&captured.0.lock()).into_owned();
    match failure {
        Ok(None) => Ok(output),
        Ok(Some(diagnostic)) => Err(Diagnostic { output, ..diagnostic }),
        Err(error) => Err(Diagnostic {
            message: error.to_string(),
            rendered: error.to_string(),
            line: None,
            output,
        }),
    }
}
