//! Operators, calls and functions, by precedence climbing.

use super::ast::*;
use super::collections::{collection, constructor, quantified};
use super::input::*;
use super::lexer::{Kind, unescape};
use super::operators::level;
use super::recovery::past_closer;
use super::statements::block_to_end;
use super::{Op, Span};

pub fn expression(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (mut rest, body) = selection(input)?;
    if let Some(refusal) = refused_operator(rest.peek()) {
        let (after, _) = rest.advance().nested(expression)?;
        return Ok((after, Expr { kind: ExprKind::Unsupported(refusal), span: rest.span() }));
    }
    let mut bindings = Vec::new();
    while rest.at("where") {
        let (next, names) = commas(rest.advance(), name_or_discard)?;
        let (next, value) =
            selection(if next.at(":=") { next.advance() } else { skip(next, "is")? })?;
        bindings.push(Binding { names, value });
        rest = next;
    }
    if bindings.is_empty() {
        return Ok((rest, body));
    }
    Ok(node(input, rest, ExprKind::Where(Box::new(body), bindings)))
}

/// The error for one of Magma's operators that we lack.
fn refused_operator(text: &str) -> Option<&'static str> {
    match text {
        "=" => Some("relations `x = y` are not supported: assign with `:=`, and compare with `eq`"),
        "adj" | "notadj" => Some("graphs are not supported"),
        _ => None,
    }
}

pub fn expressions(input: Input<'_>) -> Parsed<'_, Vec<Expr<'_>>> {
    commas(input, expression)
}

pub fn node<'a>(start: Input<'a>, rest: Input<'a>, kind: ExprKind<'a>) -> (Input<'a>, Expr<'a>) {
    (rest, Expr { kind, span: start.span_to(rest) })
}

fn selection(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (rest, condition) = operators(input, level::LOOSEST)?;
    if !rest.at("select") {
        return Ok((rest, condition));
    }
    let (rest, yes) = before(rest.advance(), |i| i.nested(expression), "else")?;
    let (rest, no) = rest.nested(selection)?;
    Ok(node(input, rest, ExprKind::Select(Box::new([condition, yes, no]))))
}

/// The next binary operator, unless it starts an `op:=`.
fn next_operator(input: Input) -> Option<Op> {
    match input.kind() {
        Kind::Operator(op) if !input.advance().at(":=") => Some(op),
        _ => None,
    }
}

/// An expression whose operators all bind at least as tightly as `least`.
fn operators(input: Input<'_>, least: u8) -> Parsed<'_, Expr<'_>> {
    input.nested(|input| {
        let (mut rest, mut left) = prefixed(input)?;
        while let Some(level) = next_operator(rest).map(Op::level).filter(|&level| level >= least) {
            let mut links = Vec::with_capacity(1);
            while let Some(op) = next_operator(rest).filter(|op| op.level() == level) {
                let start = rest.advance();
                let is_numbered = op == Op::Dot && start.kind() == Kind::Integer;
                let (next, operand) =
                    if is_numbered { primary(start)? } else { operators(start, level + 1)? };
                links.push(Link { op, span: rest.span(), operand });
                rest = next;
            }
            let ends_in_generator = links[0].op == Op::Dot;
            (rest, left) = node(input, rest, ExprKind::Chain(Box::new(left), links));
            if ends_in_generator {
                // `G.1[2]` can only mean a row of `G.1`.
                (rest, left) = suffixes(input, rest, left)?;
            }
        }
        Ok((rest, left))
    })
}

/// A prefix takes in every operator that binds tighter than itself, whatever stands before it.
fn prefixed(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let mut rest = input.advance();
    let (prefix, level) = match input.peek() {
        "+" => return operators(rest, level::NEGATION),
        "-" => (Prefix::Negate, level::NEGATION),
        "not" => (Prefix::Not, level::NOT),
        "eval" => (Prefix::Eval, level::LOOSEST),
        "#" => (Prefix::Count, level::PREFIX),
        "~" => (Prefix::Reference, level::PREFIX),
        "assigned" => (Prefix::Assigned, level::PREFIX),
        "&" => {
            let Kind::Operator(op) = rest.kind() else {
                return Err(rest.expected("an operator after `&`"));
            };
            rest = rest.advance();
            (Prefix::Reduce(op), level::PREFIX)
        }
        _ if input.kind() == Kind::Name && text_is_operator(input.peek()) && rest.at("(") => {
            return operator_by_name(input);
        }
        _ => {
            let (rest, head) = primary(input)?;
            return suffixes(input, rest, head);
        }
    };
    let (rest, operand) = operators(rest, level)?;
    Ok(node(input, rest, ExprKind::Prefix(prefix, Box::new(operand))))
}

fn text_is_operator(name: &str) -> bool {
    name.starts_with('\'') && Op::from_text(name.trim_matches('\'')).is_some()
}

/// `'+'(a, b)` is `a + b`.
fn operator_by_name(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (rest, head) = primary(input)?;
    let (rest, mut call) = suffixes(input, rest, head)?;
    if let ExprKind::Call(callee, arguments) = &mut call.kind
        && let ExprKind::Name(name) = callee.kind
        && let Some(op) = Op::from_text(name).filter(|_| arguments.named.is_empty())
        && arguments.positional.len() == 2
    {
        let link = Link { op, span: input.span(), operand: arguments.positional.remove(1) };
        call.kind = ExprKind::Chain(Box::new(arguments.positional.remove(0)), vec![link]);
    }
    Ok((rest, call))
}

/// Calls, indices and attributes after `head`. Each makes the tree deeper, so counts as nesting.
fn suffixes<'a>(start: Input<'a>, mut rest: Input<'a>, mut head: Expr<'a>) -> Parsed<'a, Expr<'a>> {
    while matches!(rest.peek(), "(" | "[" | "`" | "``") {
        let (inside, owner) = (rest.deeper()?.advance(), Box::new(head));
        let (next, kind) = match rest.peek() {
            "(" => {
                let (next, positional) = commas_until(inside, &[")", ":"], expression)?;
                let (next, named) = before(next, named_arguments, ")")?;
                (next, ExprKind::Call(owner, Box::new(Arguments { positional, named })))
            }
            "[" => {
                let (next, indices) = before(inside, |i| commas(i, index), "]")?;
                (next, ExprKind::Index(owner, indices))
            }
            "`" => {
                let (next, field) = name(inside)?;
                let field = Expr { kind: ExprKind::Text(field.text.into()), span: field.span };
                (next, ExprKind::Attribute(owner, Box::new(field)))
            }
            _ => {
                let (next, field) = primary(inside)?;
                (next, ExprKind::Attribute(owner, Box::new(field)))
            }
        };
        (rest, head) = node(start, next, kind);
    }
    Ok((rest, head))
}

/// `s[a..b]` is short for `s[[a..b]]`.
fn index(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (rest, first) = expression(input)?;
    if !rest.at("..") {
        return Ok((rest, first));
    }
    let (rest, range) = range_from(rest.advance(), first)?;
    Ok((rest, sequence_over(range, input.span_to(rest))))
}

pub fn range_from<'a>(input: Input<'a>, first: Expr<'a>) -> Parsed<'a, Range<'a>> {
    let (rest, last) = expression(input)?;
    let (rest, step) = after(rest, "by", expression)?;
    Ok((rest, Range { first, last, step }))
}

pub fn sequence_over(range: Range<'_>, span: Span) -> Expr<'_> {
    let sequence = Collection {
        kind: CollectionKind::Sequence,
        universe: None,
        contents: Contents::Range(range),
    };
    Expr { kind: ExprKind::Collection(Box::new(sequence)), span }
}

/// `: Name := value, Flag`, or nothing.
pub fn named_arguments(input: Input<'_>) -> Parsed<'_, Vec<(Name<'_>, Expr<'_>)>> {
    let one = |input| {
        let (rest, name) = name(input)?;
        let (rest, value) = after(rest, ":=", expression)?;
        Ok((rest, (name, value.unwrap_or(Expr { kind: ExprKind::Boolean(true), span: name.span }))))
    };
    let (rest, named) = after(input, ":", |i| commas_until(i, &[")"], one))?;
    Ok((rest, named.unwrap_or_default()))
}

fn primary(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (text, rest) = (input.peek(), input.advance());
    let kind = match (input.kind(), text) {
        (Kind::Integer, _) => ExprKind::Integer(text),
        (Kind::Real, _) => ExprKind::Real(text),
        (Kind::Text, _) => ExprKind::Text(unescape(text).into()),
        (Kind::Name, _) | (_, "_" | "case") if rest.at("<") => return constructor(input),
        (_, "rep") if rest.at("{") => return quantified(input, Quantifier::Representative),
        (_, "random") if rest.at("{") => return quantified(input, Quantifier::Random),
        (Kind::Name, _) => ExprKind::Name(text.trim_matches('\'')),
        (_, "true" | "false") => ExprKind::Boolean(text == "true"),
        (_, "_") => ExprKind::Discard,
        (_, "$$") => ExprKind::ThisFunction,
        (_, "$") => {
            let number = rest.peek().parse().map_err(|_| rest.expected("a number after `$`"))?;
            return Ok(node(input, rest.advance(), ExprKind::Previous(number)));
        }
        (_, "(" | "\\(") => return parenthesized(input),
        (_, "{!" | "[!") => {
            let closer = if text == "{!" { "!}" } else { "!]" };
            let rest = past_closer(rest, closer).ok_or_else(|| {
                input.refuse(format!("this `{text}` is never closed by `{closer}`"))
            })?;
            return Ok(node(
                input,
                rest,
                ExprKind::Unsupported("formal sets and sequences are not supported"),
            ));
        }
        (_, "[" | "\\[") => return collection(input, CollectionKind::Sequence, "]"),
        (_, "{") => return collection(input, CollectionKind::Set, "}"),
        (_, "{@") => return collection(input, CollectionKind::IndexedSet, "@}"),
        (_, "{*") => return collection(input, CollectionKind::Multiset, "*}"),
        (_, "[*") => return collection(input, CollectionKind::List, "*]"),
        (_, "<") => return collection(input, CollectionKind::Tuple, ">"),
        (_, "exists") => return quantified(input, Quantifier::Exists),
        (_, "forall") => return quantified(input, Quantifier::ForAll),
        (_, "function" | "procedure") => {
            let (rest, function) = function(input, rest, None)?;
            return Ok(node(input, rest, ExprKind::Function(function)));
        }
        _ => return Err(input.expected("an expression")),
    };
    Ok(node(input, rest, kind))
}

fn parenthesized(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (mut rest, mut first) = before(input.advance(), expressions, ")")?;
    let is_fixed_point = matches!(first[0].kind, ExprKind::Integer(_)) && rest.at("(");
    if first.len() == 1 && !is_fixed_point {
        return Ok(node(input, rest, first.remove(0).kind));
    }
    let mut cycles = vec![first];
    while rest.at("(") {
        let (next, cycle) = before(rest.advance(), expressions, ")")?;
        cycles.push(cycle);
        rest = next;
    }
    Ok(node(input, rest, ExprKind::Cycles(cycles)))
}

/// The parameters and the body of the function or procedure whose keyword is at `opener`.
pub fn function<'a>(
    opener: Input<'a>,
    input: Input<'a>,
    name: Option<Name<'a>>,
) -> Parsed<'a, Box<Function<'a>>> {
    let (rest, signature) = before(skip(input, "(")?, signature, ")")?;
    let (rest, body) = block_to_end(opener, rest)?;
    Ok((
        rest,
        Box::new(Function {
            span: Some(input.span_to(rest)),
            name,
            is_procedure: opener.at("procedure"),
            signature,
            body,
        }),
    ))
}

pub fn signature(input: Input<'_>) -> Parsed<'_, Signature<'_>> {
    let (rest, mut entries) = commas_until(input, &[")", ":", "|"], parameter)?;
    let is_variadic = entries.len() > 1 && entries.pop_if(|last| last.is_none()).is_some();
    let parameters: Vec<Parameter> = entries
        .into_iter()
        .collect::<Option<_>>()
        .ok_or_else(|| input.refuse("`...` must follow the last parameter"))?;
    let (rest, named) = named_arguments(rest)?;
    let mut seen = std::collections::HashSet::new();
    let mut names = parameters.iter().map(|p| p.name).chain(named.iter().map(|(name, _)| *name));
    if let Some(name) = names.find(|name| name.text != "_" && !seen.insert(name.text)) {
        return Err(failure(
            name.span,
            format!("the parameter `{}` appears twice", name.text),
            false,
        ));
    }
    Ok((rest, Signature { parameters, is_variadic, named }))
}

/// `None` stands for `...`.
fn parameter(input: Input<'_>) -> Parsed<'_, Option<Parameter<'_>>> {
    if input.at("...") {
        return Ok((input.advance(), None));
    }
    let by_reference = input.at("~");
    let (rest, name) = name_or_discard(if by_reference { input.advance() } else { input })?;
    let (rest, type_name) = after(rest, "::", type_name)?;
    Ok((rest, Some(Parameter { name, by_reference, type_name })))
}

fn type_name(input: Input<'_>) -> Parsed<'_, TypeName<'_>> {
    let (inside, name, closer) = match input.peek() {
        "." => return Ok((input.advance(), TypeName { name: ".", entries: None })),
        "[" => (input.advance(), "SeqEnum", "]"),
        "{" => (input.advance(), "SetEnum", "}"),
        "{@" => (input.advance(), "SetIndx", "@}"),
        "{*" => (input.advance(), "SetMulti", "*}"),
        "<" => (input.advance(), "Tup", ">"),
        _ => match name(input)? {
            (rest, name) if rest.at("[") => (rest.advance(), name.text, "]"),
            (rest, name) => return Ok((rest, TypeName { name: name.text, entries: None })),
        },
    };
    let (rest, entries) = commas_until(inside, &[closer], |i| i.nested(type_name))?;
    Ok((skip(rest, closer)?, TypeName { name, entries: entries.into_iter().next().map(Box::new) }))
}
