//! Source text, tokens, the syntax tree and the parser. Knows no algebra.

pub mod ast;
mod collections;
mod expressions;
mod input;
mod lexer;
mod operators;
mod recovery;
mod source;
mod statements;

pub use lexer::{Kind, Token, tokenize};
pub use operators::Op;
pub use recovery::nesting;
pub use source::{Source, Span};

use std::cell::RefCell;

use ast::Statement;
use input::Input;

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    /// The text ended too early, so more of it could mend the error.
    pub incomplete: bool,
}

/// A text cut into tokens.
pub struct Script<'a> {
    text: &'a str,
    tokens: Vec<lexer::Token>,
    /// The errors so far, if the parse is to go on after them.
    noted: Option<RefCell<Vec<SyntaxError>>>,
}

impl<'a> Script<'a> {
    pub fn new(text: &'a str) -> Self {
        Script { text, tokens: lexer::tokenize(text), noted: None }
    }

    /// A script that passes over the statements with errors, at any depth.
    pub fn lenient(text: &'a str) -> Self {
        Script { noted: Some(RefCell::default()), ..Script::new(text) }
    }

    /// The errors that it has passed over.
    pub fn take_errors(&self) -> Vec<SyntaxError> {
        self.noted.as_ref().map(RefCell::take).unwrap_or_default()
    }

    /// Parses one statement at a time, so that the tree of a huge script is never whole in memory.
    /// An error is the last item.
    pub fn statements(&self) -> impl Iterator<Item = Result<Statement<'_>, SyntaxError>> {
        let mut rest = Some(Input::new(self.text, &self.tokens, self.noted.as_ref()));
        std::iter::from_fn(move || {
            let input = rest.take().filter(|input| !input.at_end())?;
            Some(match recovery::statement_or_skipped(input) {
                Ok((after, statement)) => {
                    rest = Some(after);
                    Ok(statement)
                }
                Err(fault) => Err(input::explain(fault)),
            })
        })
    }
}

/// Whether the prompt should ask for another line before running `text`.
pub fn is_incomplete(text: &str) -> bool {
    Script::new(text).statements().any(|parsed| parsed.is_err_and(|error| error.incomplete))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_text_that_ends_early_is_incomplete() {
        for text in ["x := 1", "for i in s do", "x := \"a", "/* a", "f(1,", "if a then b; else"] {
            assert!(is_incomplete(text), "{text}");
        }
        for text in ["", "x := 1;", "x := * 1", "// a", "for i in s do end if", "f(1));"] {
            assert!(!is_incomplete(text), "{text}");
        }
    }
}
