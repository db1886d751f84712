//! The interactive shell.

use std::io::{IsTerminal, stdin};
use std::path::PathBuf;

use itertools::Itertools;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::command_line::report;
use super::watchdog::Watchdog;
use crate::interp::{Cause, Error, Interp, Result};
use crate::syntax::{Source, is_incomplete};

const HISTORY_LINES: usize = 5000;

const HELP: &str = "\
End each statement with a semicolon. ?Name explains a builtin, and Tab completes a name.
Ctrl-C stops a computation and keeps your variables. Ctrl-D or quit; leaves.";

/// Completes the names of builtins and variables.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..end].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let matches =
            self.0.iter().filter(|name| start < end && name.starts_with(&line[start..end]));
        Ok((
            start,
            matches.map(|name| name.trim_end_matches('>').to_owned()).sorted().dedup().collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

type LineEditor = Editor<Names, FileHistory>;

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("GORDAN_HISTORY").map(PathBuf::from);
    chosen
        .or_else(|| Some(std::env::home_dir()?.join(".gordan_history")))
        .filter(|_| stdin().is_terminal())
}

/// Reads and runs statements until the user leaves, and returns the exit status.
pub fn run(interp: &mut Interp, watchdog: &Watchdog, shows_banner: bool) -> u8 {
    converse(interp, watchdog, shows_banner).map_or_else(|error| report(&error), |()| 0)
}

fn converse(interp: &mut Interp, watchdog: &Watchdog, shows_banner: bool) -> Result<()> {
    let config =
        Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES);
    let mut editor =
        config.and_then(|config| LineEditor::with_config(config.build())).map_err(unreadable)?;
    // The shell works without a history file, so failures to read or write it pass in silence.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));
    if shows_banner {
        interp.output.write(&format!(
            "gordan {}. Type ? for help, and Ctrl-D to leave.\n",
            env!("CARGO_PKG_VERSION")
        ))?;
    }
    loop {
        interp.output.finish_line()?;
        editor.set_helper(Some(Names(interp.known_names().map(String::from).collect())));
        let Some(input) = read_statements(&mut editor)? else { return Ok(()) };
        let _ = editor.add_history_entry(input.trim_end());
        history.iter().for_each(|file| _ = editor.append_history(file));
        let outcome =
            match input.trim().strip_prefix('?').map(|topic| topic.trim_end_matches(';').trim()) {
                Some("") => interp.output.write(&format!("{HELP}\n")),
                Some(name) => {
                    interp.help(name).and_then(|help| interp.output.write(&(help + "\n")))
                }
                None => watchdog.supervise(true, || interp.run(Source::new("<prompt>", &input))),
            };
        match outcome {
            Err(error) if matches!(error.cause(), Cause::Quit(_)) => return Err(error),
            Err(error) => {
                interp.output.finish_line()?;
                report(&error);
            }
            Ok(()) => {}
        }
    }
}

/// Reads lines until they make whole statements. Ctrl-C drops them; `None` is the end of input.
fn read_statements(editor: &mut LineEditor) -> Result<Option<String>> {
    let mut input = String::new();
    loop {
        match editor.readline(if input.is_empty() { "> " } else { "| " }) {
            Ok(line) => input += &(line + "\n"),
            Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
            Err(ReadlineError::Eof) => return Ok(Some(input).filter(|input| !input.is_empty())),
            Err(error) => return Err(unreadable(error)),
        }
        if !is_incomplete(&Source::new("", &input).text) {
            return Ok(Some(input));
        }
    }
}

fn unreadable(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}
