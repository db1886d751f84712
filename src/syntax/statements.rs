//! Statements and blocks.

use super::ast::{StatementKind as S, *};
use super::collections::binders;
use super::expressions::{expression, expressions, function, range_from, sequence_over, signature};
use super::input::*;
use super::lexer::{Kind, unescape};
use super::recovery::{condition_before, statement_or_skipped};

pub fn statement(input: Input<'_>) -> Parsed<'_, Statement<'_>> {
    let (rest, statement) = unterminated(input)?;
    let needs_semicolon = match statement.kind {
        S::Intrinsic(..) => false,
        S::Load(_) => !rest.starts_line(),
        _ => true,
    };
    Ok((if needs_semicolon || rest.at(";") { skip(rest, ";")? } else { rest }, statement))
}

fn unterminated(input: Input<'_>) -> Parsed<'_, Statement<'_>> {
    let (rest, kind) = input.nested(statement_kind)?;
    Ok((rest, Statement { kind, span: input.span().to(input.span_to(rest)) }))
}

pub fn ends_block(input: Input) -> bool {
    matches!(input.peek(), "end" | "else" | "elif" | "when" | "until" | "catch")
}

fn block(mut input: Input<'_>) -> Parsed<'_, Block<'_>> {
    let mut statements = Vec::new();
    while !input.at_end() && !ends_block(input) {
        let (rest, statement) = statement_or_skipped(input)?;
        statements.push(statement);
        input = rest;
    }
    Ok((input, statements))
}

/// A block, and the `end` of the construct whose keyword is at `opener`.
pub fn block_to_end<'a>(opener: Input<'a>, input: Input<'a>) -> Parsed<'a, Block<'a>> {
    let (rest, body) = block(input)?;
    Ok((close(opener, rest)?.0, body))
}

fn close<'a>(opener: Input<'a>, input: Input<'a>) -> Parsed<'a, ()> {
    let keyword = opener.peek();
    let last = if input.at("end") { input.advance() } else { input };
    if input.at("end") && last.at(keyword) {
        return Ok((last.advance(), ()));
    }
    if last.at_end() {
        return Err(failure(
            opener.span(),
            format!("this `{keyword}` lacks its `end {keyword};`"),
            true,
        ));
    }
    let found =
        if input.at("end") { format!("end {:.20}", last.peek()) } else { input.peek().into() };
    Err(failure(
        input.span().to(last.span()),
        format!("expected `end {keyword}`, found `{found}`"),
        false,
    ))
}

fn wrap<'a, T>(parsed: Parsed<'a, T>, kind: impl FnOnce(T) -> S<'a>) -> Parsed<'a, S<'a>> {
    parsed.map(|(rest, parsed)| (rest, kind(parsed)))
}

/// `parser`, unless the statement ends here.
fn optional<'a, T>(
    input: Input<'a>,
    parser: fn(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Option<T>> {
    if input.at(";") {
        Ok((input, None))
    } else {
        parser(input).map(|(rest, parsed)| (rest, Some(parsed)))
    }
}

/// A statement without its semicolon.
pub fn statement_kind(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let rest = input.advance();
    // Words that only ever start a statement stay free for use as names.
    if input.kind() == Kind::Name && rest.at(":=") {
        return simple(input);
    }
    match input.peek() {
        ";" => Ok((input, S::Empty)),
        "freeze" => Ok((rest, S::Empty)),
        "clear" => Ok((rest, S::Clear)),
        "if" => conditional(input),
        "case" if !rest.at("<") => case(input),
        "for" => for_loop(input),
        "while" => {
            let (rest, condition) = condition_before(rest, "do")?;
            wrap(block_to_end(input, rest), |body| S::While(condition, body))
        }
        "repeat" => {
            let (rest, body) = block(rest)?;
            if rest.at_end() {
                return Err(failure(input.span(), "this `repeat` lacks its `until`".into(), true));
            }
            wrap(expression(skip(rest, "until")?), |condition| S::Repeat(body, condition))
        }
        "try" => {
            let (rest, body) = block(rest)?;
            let (rest, variable) = after(rest, "catch", name)?;
            wrap(block_to_end(input, rest), |handler| S::Try(body, variable, handler))
        }
        "function" | "procedure" if !rest.at("(") => {
            let (rest, name) = name(rest)?;
            wrap(function(input, rest, Some(name)), S::Define)
        }
        "intrinsic" => intrinsic(input),
        "break" => wrap(optional(rest, name), S::Break),
        "continue" => wrap(optional(rest, name), S::Continue),
        "return" => wrap(commas_until(rest, &[";"], expression), S::Return),
        "forward" => wrap(commas(rest, name), S::Forward),
        "local" => wrap(commas(rest, name), S::Local),
        "delete" => wrap(expressions(rest), S::Delete),
        "print" => print(rest),
        "printf" => wrap(expressions(rest), S::Printf),
        "fprintf" => wrap(expressions(rest), S::Fprintf),
        "vprint" | "vprintf" | "vtime" => verbose(input),
        "error" if rest.at("if") => {
            let (rest, condition) = before(rest.advance(), expression, ",")?;
            wrap(expressions(rest), |message| S::Error(Some((condition, true)), message))
        }
        "error" => wrap(expressions(rest), |message| S::Error(None, message)),
        "require" => {
            let (rest, condition) = before(rest, expression, ":")?;
            wrap(expressions(rest), |message| S::Error(Some((condition, false)), message))
        }
        "requirege" | "requirerange" => {
            match expressions(rest)? {
                (rest, parts) if parts.len() == 2 + usize::from(input.at("requirerange")) => {
                    Ok((rest, S::RequireRange(parts)))
                }
                _ => Err(input
                    .refuse("write `requirege n, least;` or `requirerange n, least, greatest;`")),
            }
        }
        "assert" | "assert2" | "assert3" => wrap(expression(rest), S::Assert),
        "time" => wrap(unterminated(rest), |timed| S::Time(Box::new(timed))),
        "load"
            if rest.kind() == Kind::Text
                && rest.advance().starts_line()
                && !matches!(rest.advance().peek(), "cat" | "*") =>
        {
            Ok((
                rest.advance(),
                S::Load(Expr {
                    kind: ExprKind::Text(unescape(rest.peek()).into()),
                    span: rest.span(),
                }),
            ))
        }
        "load" => wrap(expression(rest), S::Load),
        "read" | "readi" if rest.kind() == Kind::Name => {
            let (rest, target) = name(rest)?;
            wrap(after(rest, ",", expression), |prompt| S::Read {
                target,
                prompt,
                is_integer: input.at("readi"),
            })
        }
        "save" | "restore" | "iload" if matches!(rest.kind(), Kind::Text | Kind::Name) => {
            let refusal = match input.peek() {
                "iload" => "`iload` is not supported: use `load`",
                _ => {
                    "`save` and `restore` are not supported: keep values with PrintFileMagma, and read them with `eval Read(file)`"
                }
            };
            wrap(expression(rest), |_| {
                S::Evaluate(vec![Expr { kind: ExprKind::Unsupported(refusal), span: input.span() }])
            })
        }
        "import" => {
            let (rest, file) = before(rest, expression, ":")?;
            wrap(commas(rest, name), |names| S::Import(file, names))
        }
        "quit" | "exit" => wrap(optional(rest, expression), S::Quit),
        "declare" => declaration(rest),
        _ => simple(input),
    }
}

/// An assignment, or expressions to evaluate.
fn simple(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (rest, mut left) = expressions(input)?;
    match rest.kind() {
        _ if rest.at(":=") => wrap(expression(rest.advance()), |value| S::Assign(left, value)),
        Kind::Operator(op) if left.len() == 1 => {
            wrap(expression(skip(rest.advance(), ":=")?), |operand| {
                S::Update(left.remove(0), Link { op, span: rest.span(), operand })
            })
        }
        _ if rest.at(":") => wrap(name(rest.advance()), |level| S::Print(left, Some(level))),
        _ => Ok((rest, S::Evaluate(left))),
    }
}

fn print(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (rest, values) = commas_until(input, &[";"], expression)?;
    wrap(after(rest, ":", name), |level| S::Print(values, level))
}

fn verbose(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (rest, flag) = name(input.advance())?;
    let (start, level) = before(rest, |i| after(i, ",", expression), ":")?;
    let (rest, kind) = match input.peek() {
        "vprint" => print(start)?,
        "vprintf" => wrap(expressions(start), S::Printf)?,
        _ => wrap(unterminated(start), |timed| S::Time(Box::new(timed)))?,
    };
    Ok((
        rest,
        S::Verbose { flag, level, body: Box::new(Statement { kind, span: input.span_to(rest) }) },
    ))
}

fn conditional(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (mut rest, mut branches) = (input, Vec::new());
    while branches.is_empty() || rest.at("elif") {
        let (next, condition) = condition_before(rest.advance(), "then")?;
        let (next, body) = block(next)?;
        branches.push((condition, body));
        rest = next;
    }
    let (rest, otherwise) = after(rest, "else", block)?;
    wrap(close(input, rest), |()| S::If(branches, otherwise.unwrap_or_default()))
}

fn case(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (mut rest, subject) = before(input.advance(), expression, ":")?;
    let mut arms = Vec::new();
    while rest.at("when") {
        let (next, labels) = before(rest.advance(), expressions, ":")?;
        let (next, body) = block(next)?;
        arms.push((labels, body));
        rest = next;
    }
    let (rest, default) = after(rest, "else", |i| block(if i.at(":") { i.advance() } else { i }))?;
    wrap(close(input, rest), |()| S::Case(Box::new(Case { subject, arms, default })))
}

fn for_loop(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let heading = input.advance();
    if heading.at("random") && heading.advance().kind() == Kind::Name {
        let (rest, variable) = before(heading.advance(), name, "in")?;
        let (rest, domain) = condition_before(rest, "do")?;
        return wrap(block_to_end(input, rest), |body| S::ForRandom(variable, domain, body));
    }
    let (rest, binders) = if heading.advance().at(":=") {
        let (start, name) = before(heading, name_or_discard, ":=")?;
        let (rest, first) = before(start, expression, "to")?;
        let (rest, range) = range_from(rest, first)?;
        let domain = sequence_over(range, start.span_to(rest));
        (rest, vec![Binder { variables: vec![Variable { index: None, name }], domain }])
    } else {
        binders(heading)?
    };
    wrap(block_to_end(input, skip(rest, "do")?), |body| S::For(binders, body))
}

fn intrinsic(input: Input<'_>) -> Parsed<'_, S<'_>> {
    let (rest, name) = before(input.advance(), name, "(")?;
    let (mut rest, signature) = before(rest, signature, ")")?;
    let is_procedure = !rest.at("->");
    // The types of the results only document them.
    while rest.kind() != Kind::Description {
        if rest.at_end() || rest.at(";") || rest.kind() == Kind::Unclosed {
            return Err(rest.expected("a description in braces"));
        }
        rest = rest.advance();
    }
    let description = rest.peek()[1..rest.peek().len() - 1].trim();
    wrap(block_to_end(input, rest.advance()), |body| {
        S::Intrinsic(
            Box::new(Function { span: None, name: Some(name), is_procedure, signature, body }),
            description,
        )
    })
}

fn declaration(input: Input<'_>) -> Parsed<'_, S<'_>> {
    match input.peek() {
        "attributes" => {
            let (rest, owner) = before(input.advance(), name, ":")?;
            wrap(commas(rest, name), |names| S::DeclareAttributes(owner, names))
        }
        "verbose" => {
            let (rest, _) = before(input.advance(), name, ",")?;
            wrap(expression(rest), |_| S::DeclareVerbose)
        }
        "type" => {
            let (rest, own) = name(input.advance())?;
            let (rest, elements) = after(rest, "[", |i| before(i, name, "]"))?;
            wrap(after(rest, ":", |i| commas(i, name)), |above| {
                S::DeclareType(own, elements, above.unwrap_or_default())
            })
        }
        _ => Err(input.expected("`attributes`, `type` or `verbose`")),
    }
}
