//! The command line, the prompt, the Jupyter kernel, rendered errors, and the embedding API.

mod cgroups;
mod colours;
mod command_line;
mod completion;
mod editor;
mod embed;
mod help;
mod kernel;
#[cfg(unix)]
mod keyboard;
mod progress;
mod prompt;
mod render;
mod resources;
mod session;
mod watchdog;

pub use command_line::CommandLine;
pub use embed::{Diagnostic, run};

use crate::builtins::LIBRARY;
use crate::control::Control;
use crate::interp::{Interp, Output};
use progress::complain;

/// Runs `work` with a new workspace, on a thread whose stack is large enough for deep recursion.
fn with_interpreter<T: Send>(
    control: &Control,
    screen: impl std::io::Write + Send + 'static,
    work: impl FnOnce(Interp) -> T + Send,
) -> std::io::Result<T> {
    let stack_bytes = resources::stack_bytes();
    std::thread::scope(|scope| {
        let start =
            || work(Interp::new(&LIBRARY, control.clone(), Output::new(screen), stack_bytes));
        let thread =
            std::thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, start)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
