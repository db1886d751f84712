//! The interactive shell.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::command_line::report;
use super::editor::Assistant;
use super::help;
use super::watchdog::Watchdog;
use crate::interp::{Cause, Error, Interp, Result};
use crate::syntax::{Source, is_incomplete};

const HISTORY_LINES: usize = 5000;

type LineEditor = Editor<Assistant, FileHistory>;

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
    interp.output.abbreviates = stdout().is_terminal();
    loop {
        interp.output.finish_line()?;
        editor.set_helper(Some(Assistant::new(interp.known_names().map(String::from).collect())));
        let Some(input) = read_statements(&mut editor)? else { return Ok(()) };
        let _ = editor.add_history_entry(input.trim_end());
        history.iter().for_each(|file| _ = editor.append_history(file));
        let outcome = match input.trim().strip_prefix('?') {
            Some(question) => help::answer(interp, question)
                .and_then(|answer| interp.output.write(&(answer + "\n"))),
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

/// The lines read so far, without the prompts and the results of a printed session.
#[derive(Default)]
struct Input {
    text: String,
    is_transcript: bool,
}

/// What follows our prompts `>` and `|`, or one of Magma's such as `for>`.
fn after_prompt(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let named = line.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '|');
    let rest = named.strip_prefix('>').or(line.strip_prefix('|'))?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') }
}

impl Input {
    fn is_incomplete(&self) -> bool {
        !self.text.trim_start().starts_with('?') && is_incomplete(&Source::new("", &self.text).text)
    }

    fn push(&mut self, line: &str) {
        self.is_transcript |= self.text.trim().is_empty() && line.trim_start().starts_with('>');
        let code = match after_prompt(line) {
            _ if !self.is_transcript => line,
            Some(code) => code,
            None if self.text.trim().is_empty() || self.is_incomplete() => line,
            None => return,
        };
        self.text.extend([code, "\n"]);
    }
}

/// Reads lines until they make whole statements. Ctrl-C drops them; `None` is the end of input.
fn read_statements(editor: &mut LineEditor) -> Result<Option<String>> {
    let mut input = Input::default();
    loop {
        if let Some(assistant) = editor.helper_mut() {
            assistant.earlier.clone_from(&input.text);
        }
        match editor.readline(if input.text.is_empty() { "> " } else { "| " }) {
            Ok(lines) => lines.split('\n').for_each(|line| input.push(line)),
            Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
            Err(ReadlineError::Eof) => return Ok(Some(input.text).filter(|text| !text.is_empty())),
            Err(error) => return Err(unreadable(error)),
        }
        if !input.is_incomplete() {
            return Ok(Some(input.text));
        }
    }
}

fn unreadable(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}
