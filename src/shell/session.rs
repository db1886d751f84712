//! A workspace under its limits. Scripts, the prompt and notebooks are its clients.

use std::path::Path;

use super::colours::without_colours;
use super::completion::{callee_at, complete};
use super::help;
use super::watchdog::Watchdog;
use crate::interp::{Cause, Error, Interp, Result};
use crate::syntax::{Kind, Script, Source, is_incomplete, tokenize};

pub struct Session<'a> {
    pub interp: &'a mut Interp,
    /// Another thread interrupts through a copy of it.
    pub watchdog: Watchdog,
    /// Whether the workspace outlives an error, and so must outlive a limit.
    pub is_interactive: bool,
}

/// A line that speaks to the shell, and needs no semicolon.
pub enum Command {
    /// What follows the first `?`.
    Help(String),
    Quit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Readiness {
    Complete,
    Incomplete,
    Invalid,
}

/// The code, with a last semicolon if only that is missing.
pub fn with_last_semicolon(name: &str, code: &str) -> Source {
    let (source, mended) = (Source::new(name, code), Source::new(name, &format!("{code}\n;")));
    if is_incomplete(&source.text) && !is_incomplete(&mended.text) { mended } else { source }
}

impl Session<'_> {
    /// Runs `work` with a fresh clock.
    pub fn supervise<T>(&mut self, work: impl FnOnce(&mut Interp) -> T) -> T {
        self.watchdog.supervise(self.is_interactive, || work(self.interp))
    }

    /// Attaches what `MAGMA_USER_SPEC` names. The variable may be set for Magma itself, so a fault
    /// in it is only a warning.
    pub fn attach_user_specs(interp: &mut Interp) -> Result<()> {
        let specs = std::env::var_os("MAGMA_USER_SPEC").unwrap_or_default();
        for spec in std::env::split_paths(&specs).filter(|spec| spec != Path::new("")) {
            match interp.attach_spec(&spec.to_string_lossy()) {
                Err(error) if matches!(error.cause(), Cause::Fault | Cause::Raised(_)) => {
                    let cause = super::render::error(&error, true);
                    interp
                        .control
                        .warn(&format!("MAGMA_USER_SPEC was not attached whole\n{cause}"));
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// The command on a line that follows the code `earlier`, if it is one.
    pub fn command(&self, earlier: &str, line: &str) -> Option<Command> {
        let line = line.trim();
        let words = line.trim_end_matches(';').trim_end();
        let is_free = |name: &str| {
            self.interp.known_variable(name).is_none()
                && !earlier.contains(name)
                && !is_incomplete(earlier)
        };
        let command = match line {
            "exit" | "quit" | "exit()" | "quit()" | "exit();" | "quit();" => Command::Quit,
            _ if let Some(question) = line.strip_prefix('?') => Command::Help(question.into()),
            _ if let Some(name) = line.strip_suffix('?')
                && name.chars().all(is_in_name) =>
            {
                Command::Help(name.into())
            }
            _ => {
                let rest =
                    words.strip_prefix("help").filter(|rest| !rest.starts_with(is_in_name))?;
                let topic = rest.trim_matches([' ', '(', ')', '"']);
                let is_meant = line == "help"
                    && !earlier.contains("help")
                    && self.interp.known_variable("help").is_none();
                (is_meant || topic.chars().all(is_in_name) && is_free("help")).then_some(())?;
                Command::Help(topic.into())
            }
        };
        let is_in_text = tokenize(earlier).iter().any(|token| token.kind == Kind::Unclosed);
        (!is_in_text).then_some(command)
    }

    pub fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Help(question) => {
                let answer = help::answer(self.interp, &question)?;
                self.interp.output.write(&(answer + "\n"))
            }
            Command::Quit => Err(Error::caused_by(Cause::Quit(0), String::new())),
        }
    }

    /// The pieces of code in an input, each with the command that ends it. A command inside a
    /// statement comes first. Blank lines keep the line numbers right.
    fn pieces(&self, input: &str) -> Vec<(String, Option<Command>)> {
        let (mut pieces, mut code) = (Vec::new(), String::new());
        for line in without_colours(input).lines() {
            match self.command(&code, line) {
                None => code += line,
                command if is_incomplete(&code) => pieces.push((String::new(), command)),
                command => {
                    let blank = "\n".repeat(code.matches('\n').count());
                    pieces.push((std::mem::replace(&mut code, blank), command));
                }
            }
            code.push('\n');
        }
        code.pop();
        pieces.push((code, None));
        pieces
    }

    /// Runs what a user has entered, up to the first error. `name` is what errors call it.
    pub fn execute(&mut self, name: &str, input: &str) -> Result<()> {
        for (code, command) in self.pieces(input) {
            self.supervise(|interp| interp.run(with_last_semicolon(name, &code)))?;
            command.map_or(Ok(()), |command| self.obey(command))?;
        }
        Ok(())
    }

    pub fn readiness(&self, input: &str) -> Readiness {
        let error = self.pieces(input).into_iter().find_map(|(code, _)| {
            Script::new(&Source::new("", &code).text).statements().find_map(|parsed| parsed.err())
        });
        match error {
            None => Readiness::Complete,
            Some(error) if error.incomplete => Readiness::Incomplete,
            Some(_) => Readiness::Invalid,
        }
    }

    pub fn names(&self) -> Vec<String> {
        self.interp.known_names().map(String::from).collect()
    }

    /// Where the word that ends `text` starts, and what could replace it.
    pub fn complete(&self, text: &str) -> (usize, Vec<String>) {
        let (start, pairs) = complete(text, &self.names());
        (start, pairs.into_iter().map(|pair| pair.replacement).collect())
    }

    /// What is known of the name at the cursor, or else of the function whose call it is in.
    pub fn inspect(&mut self, text: &str, cursor: usize) -> Option<String> {
        let start = text[..cursor].trim_end_matches(is_in_name).len();
        let word = text[start..].split(|c| !is_in_name(c)).next();
        let mut names = word.into_iter().chain(callee_at(&text[..cursor]));
        self.supervise(|interp| {
            let control = interp.control.clone();
            names.find_map(|name| {
                let Some(value) = interp.known_variable(name) else {
                    return interp.help(name).ok();
                };
                let text = control.guard(|| interp.output.abbreviated(value.to_string())).ok()?;
                Some(format!("{name} is {}:\n{text}", value.described()))
            })
        })
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
