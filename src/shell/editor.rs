//! The line editor's helper: colours, matching brackets, and the way to completion.

use std::borrow::Cow;

use colored::Colorize;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};

use super::completion::complete;
use crate::builtins::LIBRARY;
use crate::syntax::{Kind, Token, nesting, tokenize};

/// A longer line is left plain, since each key would colour all of it again.
const MAX_COLOURED_BYTES: usize = 4000;

#[derive(Default)]
pub struct Assistant {
    /// The builtins, and the variables that have a value.
    names: Vec<String>,
    /// The lines of the statement before the one being edited.
    pub earlier: String,
    /// The line is entered, so no bracket stays marked.
    is_entered: std::cell::Cell<bool>,
}

impl Assistant {
    pub fn new(names: Vec<String>) -> Self {
        Assistant { names, ..Assistant::default() }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, pairs) = complete(&format!("{}{}", self.earlier, &line[..end]), &self.names);
        Ok(start.checked_sub(self.earlier.len()).map_or((end, Vec::new()), |start| (start, pairs)))
    }
}

/// The token that pairs with the bracket at the cursor, or else with the one just before it.
fn partner(line: &str, tokens: &[Token], cursor: usize) -> Option<usize> {
    let step = |index: usize| nesting(tokens[index].span.of(line));
    let touches = |span: crate::syntax::Span| (span.start..=span.end).contains(&(cursor as u32));
    let own = (0..tokens.len()).rfind(|&index| touches(tokens[index].span) && step(index) != 0)?;
    let mut depth = 0;
    let closes = |index: &usize| {
        depth += step(*index);
        depth == 0
    };
    if step(own) > 0 { (own..tokens.len()).find(closes) } else { (0..=own).rfind(closes) }
}

fn is_coloured(line: &str) -> bool {
    colored::control::SHOULD_COLORIZE.should_colorize() && line.len() <= MAX_COLOURED_BYTES
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if !is_coloured(line) {
            return line.into();
        }
        let tokens = tokenize(line);
        let marked = partner(line, &tokens, cursor).filter(|_| !self.is_entered.get());
        // Only blanks and comments lie between tokens.
        let gap = |text: &str| match text.trim() {
            "" => text.to_owned(),
            _ => text.dimmed().to_string(),
        };
        let (mut painted, mut done) = (String::new(), 0);
        for (index, token) in tokens.iter().enumerate() {
            let text = token.span.of(line);
            let coloured = match token.kind {
                _ if marked == Some(index) => text.bold().underline(),
                Kind::Integer | Kind::Real => text.yellow(),
                Kind::Text | Kind::Unclosed | Kind::Description => text.green(),
                Kind::Name if !LIBRARY.find(text).is_empty() => text.cyan(),
                Kind::Mark | Kind::Operator(_) if text.starts_with(char::is_alphabetic) => {
                    text.magenta()
                }
                _ => text.normal(),
            };
            painted += &format!("{}{coloured}", gap(&line[done..token.span.start as usize]));
            done = token.span.end as usize;
        }
        (painted + &gap(&line[done..])).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        is_coloured(line)
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}
impl rustyline::validate::Validator for Assistant {}
impl rustyline::Helper for Assistant {}
