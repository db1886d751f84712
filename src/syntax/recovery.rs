//! Passing over text that does not parse: a constructor that we lack, or a statement with an error.

use super::ast::{Expr, ExprKind, Statement, StatementKind};
use super::expressions::expression;
use super::input::*;
use super::lexer::Kind;
use super::statements::{ends_block, statement};

/// 1 for a token that opens a bracket, -1 for one that closes it.
pub fn nesting(token: &str) -> i32 {
    match token {
        "(" | "[" | "{" | "<" | "[*" | "{*" | "{@" | "\\[" | "\\(" | "{!" | "[!" => 1,
        ")" | "]" | "}" | ">" | "*]" | "*}" | "@}" | "!}" | "!]" => -1,
        _ => 0,
    }
}

/// What follows the bracket that closes an open one, if that is `closer` and lies in this statement.
pub fn past_closer<'a>(mut input: Input<'a>, closer: &str) -> Option<Input<'a>> {
    let mut depth = 1;
    while !input.at_end() && !matches!(input.peek(), ";" | "then" | "do") {
        depth += nesting(input.peek());
        if depth == 0 {
            return input.at(closer).then(|| input.advance());
        }
        input = input.advance();
    }
    None
}

/// A statement. A lenient parse notes an error, and goes on after the statement that has it.
pub fn statement_or_skipped(input: Input<'_>) -> Parsed<'_, Statement<'_>> {
    statement(input).or_else(|fault| {
        input.note(fault)?;
        Ok(skipped(input))
    })
}

/// A condition and the keyword after it. A lenient parse goes on with the block after an error.
pub fn condition_before<'a>(input: Input<'a>, keyword: &'static str) -> Parsed<'a, Expr<'a>> {
    before(input, expression, keyword).or_else(|fault| {
        let mut rest = input;
        while !rest.at_end() && !rest.at(";") && !rest.at(keyword) {
            rest = rest.advance();
        }
        if !rest.at(keyword) {
            return Err(fault);
        }
        input.note(fault)?;
        Ok((rest.advance(), Expr { kind: ExprKind::Boolean(true), span: input.span() }))
    })
}

/// Finds the end of a statement by counting the keywords that open and close blocks.
fn skipped(start: Input<'_>) -> (Input<'_>, Statement<'_>) {
    let (mut rest, mut previous, mut depth) = (start, "", 0u32);
    let (mut assigned, mut targets) = (Vec::new(), Vec::new());
    while !rest.at_end()
        && !(depth == 0
            && (previous == ";" || !previous.is_empty() && ends_block(rest) && !rest.at("else")))
    {
        match rest.peek() {
            _ if matches!(previous, "end" | "error") => {}
            "case" if rest.advance().at("<") => {}
            "if" | "for" | "while" | "case" | "function" | "procedure" | "intrinsic" | "try"
            | "repeat" => depth += 1,
            "end" | "until" => depth = depth.saturating_sub(1),
            ":=" => assigned.append(&mut targets),
            ";" | "then" | "do" | "(" => targets.clear(),
            _ => {}
        }
        if let (Kind::Name, Ok((_, name))) = (rest.kind(), name(rest)) {
            let is_defined = matches!(previous, "function" | "procedure" | "intrinsic");
            if is_defined { &mut assigned } else { &mut targets }.push(name);
        }
        (previous, rest) = (rest.peek(), rest.advance());
    }
    (rest, Statement { kind: StatementKind::Skipped(assigned), span: start.span_to(rest) })
}
