//! The interactive shell.

use std::cell::RefCell;
use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Cmd, CompletionType, Config, Editor, KeyEvent};

use super::colours::without_colours;
use super::command_line::report;
use super::editor::Assistant;
use super::progress::{Screen, while_asking};
use super::session::{Readiness, Session};
use crate::interp::{Cause, Error, Result};

const HISTORY_LINES: usize = 5000;

type LineEditor = Editor<Assistant, FileHistory>;

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("GORDAN_HISTORY").map(PathBuf::from);
    chosen
        .or_else(|| Some(std::env::home_dir()?.join(".gordan_history")))
        .filter(|_| stdin().is_terminal())
}

/// Reads and runs statements until the user leaves, and returns the exit status.
pub fn run(session: &mut Session, shows_banner: bool) -> u8 {
    converse(session, shows_banner).map_or_else(|error| report(&error), |()| 0)
}

/// The line editor, with its way to the keys.
struct Reader {
    editor: LineEditor,
    #[cfg(unix)]
    keyboard: Option<super::keyboard::Keyboard>,
}

impl Reader {
    fn open() -> Result<Reader> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES);
        let mut editor = config
            .and_then(|config| LineEditor::with_config(config.build()))
            .map_err(unreadable)?;
        editor.bind_sequence(KeyEvent::ctrl('^'), Cmd::Repaint);
        // On these terminals the editor leaves the editing to the system.
        #[cfg(unix)]
        let is_plain = std::env::var("TERM")
            .is_ok_and(|name| ["dumb", "cons25", "emacs"].contains(&&*name.to_lowercase()));
        Ok(Reader {
            editor,
            #[cfg(unix)]
            keyboard: super::keyboard::Keyboard::open().filter(|_| !is_plain),
        })
    }

    fn read(&mut self, prompt: &str) -> rustyline::Result<String> {
        #[cfg(unix)]
        if let Some(keyboard) = &mut self.keyboard {
            return keyboard.filtering(|| self.editor.readline(prompt));
        }
        self.editor.readline(prompt)
    }
}

/// Lets `read` take its lines from the editor, which holds whatever was typed ahead.
fn answer_reads(reader: Rc<RefCell<Reader>>, session: &mut Session) {
    let watchdog = session.watchdog.clone();
    session.interp.output.input = Some(Box::new(move |prompt| {
        let mut reader = reader.borrow_mut();
        reader.editor.set_helper(None);
        // The editor clears its line, so what was printed there must be left behind.
        Screen::finish_line();
        let line = while_asking(|| reader.read(prompt));
        if matches!(line, Err(ReadlineError::Interrupted)) {
            watchdog.interrupt();
        }
        line.ok().map(|line| without_colours(&line))
    }));
}

/// Reports an error, unless it ends the shell.
fn survive(session: &mut Session, outcome: Result<()>) -> Result<()> {
    match outcome {
        Err(error) if !matches!(error.cause(), Cause::Quit(_)) => {
            session.interp.output.finish_line()?;
            report(&error);
            Ok(())
        }
        outcome => outcome,
    }
}

fn converse(session: &mut Session, shows_banner: bool) -> Result<()> {
    let shared = Rc::new(RefCell::new(Reader::open()?));
    if stdin().is_terminal() {
        answer_reads(shared.clone(), session);
    }
    // The shell works without a history file, so failures to read or write it pass in silence.
    let history = history_file();
    history.iter().for_each(|file| _ = shared.borrow_mut().editor.load_history(file));
    if shows_banner {
        let version = env!("CARGO_PKG_VERSION");
        session
            .interp
            .output
            .write(&format!("gordan {version}. Type ? for help, and Ctrl-D to leave.\n"))?;
    }
    session.interp.output.abbreviates = stdout().is_terminal();
    loop {
        session.interp.output.finish_line()?;
        let mut reader = shared.borrow_mut();
        reader.editor.set_helper(Some(Assistant::new(session.names())));
        let Some(input) = read_statements(&mut reader, session)? else { return Ok(()) };
        let _ = reader.editor.add_history_entry(input.trim_end());
        history.iter().for_each(|file| _ = reader.editor.append_history(file));
        drop(reader);
        let outcome = session.execute("<prompt>", &input);
        survive(session, outcome)?;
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
    fn is_incomplete(&self, session: &Session) -> bool {
        session.readiness(&self.text) == Readiness::Incomplete
    }

    fn push(&mut self, line: &str, session: &Session) {
        self.is_transcript |= self.text.trim().is_empty() && line.trim_start().starts_with('>');
        let code = match after_prompt(line) {
            _ if !self.is_transcript => line,
            Some(code) => code,
            None if self.text.trim().is_empty() || self.is_incomplete(session) => line,
            None => return,
        };
        self.text.extend([code, "\n"]);
    }
}

/// Reads lines until they make whole statements. Ctrl-C drops them; `None` is the end of input.
fn read_statements(reader: &mut Reader, session: &mut Session) -> Result<Option<String>> {
    let mut input = Input::default();
    loop {
        if let Some(assistant) = reader.editor.helper_mut() {
            assistant.earlier.clone_from(&input.text);
        }
        match reader.read(if input.text.is_empty() { "> " } else { "| " }) {
            Ok(line)
                if !input.text.is_empty()
                    && !line.contains('\n')
                    && let Some(command) = session.command(&input.text, &line) =>
            {
                let outcome = session.obey(command);
                survive(session, outcome)?;
            }
            Ok(lines) => {
                without_colours(&lines).split('\n').for_each(|line| input.push(line, session))
            }
            Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
            Err(ReadlineError::Eof) => return Ok(Some(input.text).filter(|text| !text.is_empty())),
            Err(error) => return Err(unreadable(error)),
        }
        if !input.is_incomplete(session) {
            return Ok(Some(input.text));
        }
    }
}

fn unreadable(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}
