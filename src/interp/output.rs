//! Where printed text goes: the screen, a redirection, and a log.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::{File, OpenOptions};
use std::io::{ErrorKind, Write};

use super::{Cause, Error, Interp, Result, Value};

const MAX_RESULT_BYTES: usize = 8000;
const MAX_RESULT_LINES: usize = 100;
const MAX_INDENT: usize = 1000;

pub struct Output {
    screen: Box<dyn Write>,
    /// Takes the text in place of the screen.
    pub redirection: Option<File>,
    /// Takes a copy of the text.
    pub log: Option<File>,
    /// The width at which lines wrap; 0 for never.
    pub columns: usize,
    /// Whether a huge result of an expression at the prompt is cut short.
    pub abbreviates: bool,
    /// How much of the current line is written.
    column: usize,
    /// Gives the next line for `read`, after showing a prompt.
    pub input: Option<Box<LineSource>>,
    pub notebook: Option<Notebook>,
    /// Whether this is the output of a spare interpreter.
    is_spare: bool,
    /// The levels of four spaces before each line.
    indent: usize,
}

pub type LineSource = dyn FnMut(&str) -> Option<String>;

/// A form of printed values that is richer than their text, with its media type.
pub type RichForm = (&'static str, String);

/// A screen that shows more than text.
pub struct Notebook {
    /// Takes the values, their text, and whether they are a result.
    pub typeset: fn(&[Value], &str, bool, &mut Interp) -> Option<RichForm>,
    pub show: Box<dyn FnMut(Display)>,
}

pub struct Display {
    pub text: String,
    pub forms: Option<RichForm>,
    /// Whether it is the value of an expression that the user entered, outside any loop.
    pub is_result: bool,
}

impl Interp {
    /// Shows a result, or values with a rich form, if there is a notebook. Says whether it did.
    pub fn show_in_notebook(
        &mut self,
        values: &[Value],
        text: &str,
        is_result: bool,
    ) -> Result<bool> {
        let notebook = self.output.notebook.as_ref().filter(|_| self.output.redirection.is_none());
        let Some(typeset) = notebook.map(|notebook| notebook.typeset) else { return Ok(false) };
        let forms = typeset(values, text, is_result, self);
        self.control.check()?;
        if forms.is_none() && !is_result {
            return Ok(false);
        }
        self.output.write_pending()?;
        if let Some(log) = &mut self.output.log {
            writeln!(log, "{text}")
                .map_err(|error| Error::new(format!("cannot write the output: {error}")))?;
        }
        self.output.start_afresh();
        let text = if matches!(values, [Value::String(_)]) {
            text.into()
        } else {
            self.output.abbreviated(text.into())
        };
        if let Some(notebook) = &mut self.output.notebook {
            (notebook.show)(Display { text, forms, is_result });
        }
        Ok(true)
    }
}

thread_local! {
    /// What spare interpreters have printed, until it is captured or passed on.
    static PENDING: RefCell<String> = const { RefCell::new(String::new()) };
}

/// The processor time that the program has used.
pub fn cpu_seconds() -> f64 {
    cpu_time::ProcessTime::try_now().map_or(0.0, |time| time.as_duration().as_secs_f64())
}

impl Output {
    pub fn new(screen: impl Write + 'static) -> Output {
        Output {
            screen: Box::new(screen),
            redirection: None,
            log: None,
            columns: 0,
            abbreviates: false,
            column: 0,
            input: None,
            notebook: None,
            is_spare: false,
            indent: 0,
        }
    }

    pub fn set_screen(&mut self, screen: impl Write + 'static) {
        self.screen = Box::new(screen);
    }

    /// Notes that the next text starts a line, since it goes to another part of a notebook.
    pub fn start_afresh(&mut self) {
        self.column = 0;
    }

    pub(super) fn pending() -> Output {
        Output { is_spare: true, ..Output::new(std::io::sink()) }
    }

    /// The result of `work`, and what spare interpreters have printed meanwhile.
    pub(super) fn capture_pending<T>(work: impl FnOnce() -> T) -> (T, String) {
        let earlier = PENDING.take();
        (work(), PENDING.replace(earlier))
    }

    pub(super) fn write_pending(&mut self) -> Result<()> {
        if self.is_spare || PENDING.with_borrow(String::is_empty) {
            Ok(())
        } else {
            self.write(&PENDING.take())
        }
    }

    pub fn change_indent(&mut self, levels: i64) -> Result<()> {
        let level =
            usize::try_from(self.indent as i64 + levels).ok().filter(|level| *level <= MAX_INDENT);
        self.indent = level.ok_or_else(|| {
            Error::new(format!("the level of indentation must stay between 0 and {MAX_INDENT}"))
        })?;
        Ok(())
    }

    fn indented<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.indent == 0 {
            return text.into();
        }
        let margin = |(index, line): (usize, &str)| {
            let starts_line = (index > 0 || self.column == 0) && line != "\n";
            "    ".repeat(if starts_line { self.indent } else { 0 }) + line
        };
        text.split_inclusive('\n').enumerate().map(margin).collect()
    }

    /// A line from the user.
    pub(super) fn ask(&mut self, prompt: &str) -> Result<String> {
        let line = self.input.as_mut().and_then(|input| input(prompt));
        line.ok_or_else(|| Error::new("there is no input left to read"))
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        if self.is_spare {
            PENDING.with_borrow_mut(|pending| pending.push_str(text));
            return Ok(());
        }
        self.write_pending()?;
        let text = &*self.indented(text);
        let wrapped;
        let text = if self.columns == 0 {
            text
        } else {
            wrapped = wrap(text, self.columns, self.column);
            &wrapped
        };
        self.column = match text.rsplit_once('\n') {
            Some((_, last)) => last.chars().count(),
            None => self.column + text.chars().count(),
        };
        let main: &mut dyn Write = match &mut self.redirection {
            Some(file) => file,
            None => &mut self.screen,
        };
        let logged = self.log.as_mut().map_or(Ok(()), |log| log.write_all(text.as_bytes()));
        main.write_all(text.as_bytes()).and_then(|()| main.flush()).and(logged).map_err(|error| {
            match error.kind() {
                ErrorKind::BrokenPipe => Error::caused_by(Cause::Quit(0), String::new()),
                _ => Error::new(format!("cannot write the output: {error}")),
            }
        })
    }

    /// The start and the end of a result that would flood the screen, and any other whole.
    pub fn abbreviated(&self, text: String) -> String {
        let is_huge = text.len() > MAX_RESULT_BYTES || text.lines().count() > MAX_RESULT_LINES;
        if !(self.abbreviates && self.redirection.is_none() && is_huge) {
            return text;
        }
        let breaks = || text.match_indices('\n').map(|(at, _)| at);
        let head = text.floor_char_boundary(MAX_RESULT_BYTES / 5);
        let head = breaks().nth(MAX_RESULT_LINES / 5).map_or(head, |at| at.min(head));
        let tail = text.floor_char_boundary(text.len().saturating_sub(MAX_RESULT_BYTES / 20));
        let tail = breaks().nth_back(MAX_RESULT_LINES / 20).map_or(tail, |at| tail.max(at + 1));
        let hidden = text[head..tail].chars().count();
        format!(
            "{}\n... {hidden} characters left out; print $1; shows all ...\n{}",
            &text[..head],
            &text[tail..]
        )
    }

    /// Ends a line that `printf` left open, so that a prompt does not overwrite it.
    pub fn finish_line(&mut self) -> Result<()> {
        if self.column > 0 { self.write("\n") } else { Ok(()) }
    }

    /// Every builtin that touches a file asks this first, so that a fuzzer's programs cannot.
    pub fn check_file_access() -> Result<()> {
        if cfg!(fuzzing) { Err(Error::new("files are switched off in this build")) } else { Ok(()) }
    }

    pub fn open(path: &str, overwrite: bool) -> Result<File> {
        Output::check_file_access()?;
        let file = OpenOptions::new()
            .create(true)
            .write(true)
            .append(!overwrite)
            .truncate(overwrite)
            .open(path);
        file.map_err(|error| Error::new(format!("cannot write to \"{path}\": {error}")))
    }

    /// Adds `text` to the file of the given name, or to an open file.
    pub fn append_to(file: &Value, text: &str) -> Result<()> {
        let name = file.underlying();
        let path: &str = name.as_ref().unwrap_or(file).to()?;
        let written = Output::open(path, false)?.write_all(text.as_bytes());
        written.map_err(|error| Error::new(format!("cannot write to \"{path}\": {error}")))
    }
}

/// Breaks lines at blanks, and a longer word with a backslash, which reads back as one line.
fn wrap(text: &str, columns: usize, mut column: usize) -> String {
    let mut wrapped = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let indent = (line.len() - line.trim_start_matches(' ').len()).min(columns / 2);
        for word in line.split_inclusive(' ') {
            let width = word.trim_end().chars().count();
            if column > indent && column + width > columns && indent + width <= columns {
                wrapped.truncate(wrapped.trim_end_matches(' ').len());
                wrapped.push('\n');
                wrapped.extend(std::iter::repeat_n(' ', indent));
                column = indent;
            }
            let is_too_long = column + width > columns;
            for c in word.chars() {
                if is_too_long && column + 1 >= columns && !c.is_whitespace() {
                    wrapped.push_str("\\\n");
                    column = 0;
                }
                wrapped.push(c);
                column = if c == '\n' { 0 } else { column + 1 };
            }
        }
    }
    wrapped
}
