//! The line on which a terminal shows how far a long computation has got.

use std::io::{IsTerminal, Write, stderr, stdout};
use std::time::Duration;

use parking_lot::Mutex;

/// Quicker work shows nothing.
const DELAY: Duration = Duration::from_secs(1);

const ERASE: &str = "\r\x1b[K";

struct Line {
    shown: String,
    /// The program has printed part of a line, which progress would overwrite.
    is_taken: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line { shown: String::new(), is_taken: false });

impl Line {
    fn show(&mut self, text: String) {
        if text != self.shown {
            let _ = stderr().write_all(format!("{ERASE}{text}").as_bytes());
            self.shown = text;
        }
    }
}

/// Whether nothing is piped, and the terminal can erase a line.
pub fn is_wanted() -> bool {
    stdout().is_terminal()
        && stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// What to show of work that has taken this long.
pub fn line(elapsed: Duration, report: Option<String>) -> Option<String> {
    let report = report.as_deref().unwrap_or("working");
    (elapsed >= DELAY).then(|| format!("[{} s] {report}", elapsed.as_secs()))
}

pub fn show(elapsed: Duration, report: Option<String>) {
    let Some(text) = line(elapsed, report) else { return };
    // The watchdog must not wait for a write to a terminal that is paused.
    if let Some(mut line) = LINE.try_lock().filter(|line| !line.is_taken) {
        let size = terminal_size::terminal_size_of(stderr());
        let width = size.map_or(80, |(width, _)| usize::from(width.0));
        line.show(text.chars().filter(|c| !c.is_control()).take(width.max(2) - 1).collect());
    }
}

pub fn erase() {
    LINE.lock().show(String::new());
}

/// Shows no progress while `ask` waits for a line from the user.
pub fn while_asking<T>(ask: impl FnOnce() -> T) -> T {
    LINE.lock().is_taken = true;
    erase();
    let answer = ask();
    LINE.lock().is_taken = false;
    answer
}

/// Writes a line to standard error, which may be closed.
pub fn complain(text: impl std::fmt::Display) {
    // A blocked writer of standard output must not hold up the last words of the watchdog.
    let mut line = LINE.try_lock_for(DELAY);
    line.iter_mut().for_each(|line| line.show(String::new()));
    let _ = writeln!(stderr(), "{text}");
}

/// Standard output, which erases the progress before it writes.
pub struct Screen;

impl Screen {
    pub fn finish_line() {
        if LINE.lock().is_taken {
            let _ = Screen.write_all(b"\n");
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut line = LINE.lock();
        line.show(String::new());
        line.is_taken = bytes.last().map_or(line.is_taken, |last| *last != b'\n');
        stdout().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        stdout().flush()
    }
}
