//! Bracketed expressions: collections, comprehensions and the constructors `name<...>`.

use super::ast::*;
use super::expressions::{expression, expressions, named_arguments, node, range_from, signature};
use super::input::*;
use super::recovery::past_closer;
use super::statements::statement_kind;

pub fn collection<'a>(
    input: Input<'a>,
    kind: CollectionKind,
    closer: &'static str,
) -> Parsed<'a, Expr<'a>> {
    let (mut rest, mut entries) = commas_until(input.advance(), &[closer], expression)?;
    let mut universe = None;
    if rest.at("|")
        && entries.len() == 1
        && !matches!(kind, CollectionKind::List | CollectionKind::Tuple)
    {
        universe = entries.pop();
        (rest, entries) = commas_until(rest.advance(), &[closer], expression)?;
    }
    let (rest, contents) = match rest.peek() {
        ".." if entries.len() == 1 => {
            let (rest, range) = range_from(rest.advance(), entries.remove(0))?;
            (rest, Contents::Range(range))
        }
        ":" if entries.len() == 1 => {
            let (rest, comprehension) = comprehension(rest.advance(), entries.remove(0))?;
            (rest, Contents::Comprehension(comprehension))
        }
        _ => (rest, Contents::Listed(entries)),
    };
    let collection = Box::new(Collection { kind, universe, contents });
    Ok(node(input, skip(rest, closer)?, ExprKind::Collection(collection)))
}

fn comprehension<'a>(input: Input<'a>, element: Expr<'a>) -> Parsed<'a, Comprehension<'a>> {
    let (rest, binders) = binders(input)?;
    let (rest, filter) = after(rest, "|", expression)?;
    Ok((rest, Comprehension { element, binders, filter }))
}

pub fn binders(input: Input<'_>) -> Parsed<'_, Vec<Binder<'_>>> {
    let (rest, binders) = commas(input, |input| {
        let (rest, variables) = before(input, |i| commas(i, variable), "in")?;
        let (rest, domain) = expression(rest)?;
        Ok((rest, Binder { variables, domain }))
    })?;
    if binders.iter().map(|binder| binder.variables.len()).sum::<usize>() > MAX_NESTING as usize {
        return Err(
            input.refuse(format!("these loops nest too deeply: the limit is {MAX_NESTING} levels"))
        );
    }
    Ok((rest, binders))
}

fn variable(input: Input<'_>) -> Parsed<'_, Variable<'_>> {
    let (rest, first) = name_or_discard(input)?;
    let (rest, second) = after(rest, "->", name_or_discard)?;
    Ok((rest, Variable { index: second.and(Some(first)), name: second.unwrap_or(first) }))
}

pub fn quantified(input: Input<'_>, quantifier: Quantifier) -> Parsed<'_, Expr<'_>> {
    let (rest, witnesses) =
        after(input.advance(), "(", |i| before(i, |i| commas(i, name_or_discard), ")"))?;
    let (rest, element) = before(skip(rest, "{")?, expression, ":")?;
    let (rest, over) = before(rest, |i| comprehension(i, element), "}")?;
    let quantified = Box::new(Quantified { witnesses: witnesses.unwrap_or_default(), over });
    Ok(node(input, rest, ExprKind::Quantified(quantifier, quantified)))
}

/// `name<...>`. A target with generator names, `P<x,y>`, is parsed as one too.
pub fn constructor(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let inside = input.advance().advance();
    let (rest, kind) = match input.peek() {
        "func" | "proc" => short_function(inside, input.at("proc"))?,
        "case" => case(inside)?,
        "rec" => {
            let (rest, format) = before(inside, expression, "|")?;
            let (rest, fields) = commas_until(rest, &[">"], |input| {
                let (rest, field) = before(input, name, ":=")?;
                expression(rest).map(|(rest, value)| (rest, (field, value)))
            })?;
            (rest, ExprKind::Record(Box::new(format), fields))
        }
        "recformat" => {
            let (rest, fields) = commas_until(inside, &[">"], |input| {
                let (rest, field) = name(input)?;
                after(rest, ":", expression).map(|(rest, kind)| (rest, (field, kind)))
            })?;
            (rest, ExprKind::RecordFormat(fields))
        }
        "ExtensionField" => extension_field(name(input)?.1, inside)?,
        _ => return named_constructor(input, inside),
    };
    Ok(node(input, skip(rest, ">")?, kind))
}

/// Magma has constructors with grammars of their own, so one that does not parse is passed over.
fn named_constructor<'a>(input: Input<'a>, inside: Input<'a>) -> Parsed<'a, Expr<'a>> {
    let name = name_or_discard(input)?.1;
    let parsed = general_constructor(name, inside).and_then(|(rest, kind)| {
        if matches!(rest.peek(), "then" | "do" | "select" | ";" | ")") {
            return Err(input
                .advance()
                .refuse("this `<` is never closed by `>`; to compare, write `lt`"));
        }
        Ok(node(input, skip(rest, ">")?, kind))
    });
    parsed.or_else(|fault| {
        let Some(rest) = past_closer(inside, ">") else { return Err(fault) };
        let kind = if inside.kind() == super::Kind::Name && inside.advance().at(":") {
            ExprKind::Unsupported("a constructor with a category before a colon is not supported")
        } else {
            ExprKind::Unparsed(name, Box::new(explain(fault)))
        };
        Ok(node(input, rest, kind))
    })
}

/// `ExtensionField<F, x | f>`, whose polynomial is parsed as a function of x.
fn extension_field<'a>(own: Name<'a>, input: Input<'a>) -> Parsed<'a, ExprKind<'a>> {
    let (rest, field) = before(input, expression, ",")?;
    let (rest, polynomial) = rule_after(rest, "|")?;
    let constructor = Constructor {
        name: own,
        left: vec![field],
        right: Some(vec![polynomial]),
        has_rules: false,
        named: Vec::new(),
    };
    Ok((rest, ExprKind::Constructor(Box::new(constructor))))
}

fn short_function(input: Input<'_>, is_procedure: bool) -> Parsed<'_, ExprKind<'_>> {
    let (start, signature) = before(input, signature, "|")?;
    let (rest, kind) = match is_procedure {
        true => start.nested(statement_kind)?,
        false => expressions(start).map(|(rest, values)| (rest, StatementKind::Return(values)))?,
    };
    let body = vec![Statement { kind, span: start.span_to(rest) }];
    Ok((
        rest,
        ExprKind::Function(Box::new(Function {
            span: Some(input.span_to(rest)),
            name: None,
            is_procedure,
            signature,
            body,
        })),
    ))
}

fn case(input: Input<'_>) -> Parsed<'_, ExprKind<'_>> {
    let (mut rest, subject) = before(input, expression, "|")?;
    let mut arms = Vec::new();
    while !rest.at("default") {
        let (next, label) = before(rest, expression, ":")?;
        let (next, value) = expression(next)?;
        arms.push((vec![label], value));
        rest = skip(next, ",").map_err(|_| next.expected("`, default: ...`"))?;
    }
    let (rest, default) = expression(skip(rest.advance(), ":")?)?;
    Ok((rest, ExprKind::Case(Box::new(Case { subject, arms, default: Some(default) }))))
}

fn general_constructor<'a>(name: Name<'a>, input: Input<'a>) -> Parsed<'a, ExprKind<'a>> {
    let (rest, mut left) = commas_until(input, &[">", "|"], expression)?;
    let (rest, codomain) = after(rest, "->", expression)?;
    left.extend(codomain);
    let has_rules = rest.at("|") && rest.advance().advance().at(":->");
    let entry = if has_rules { rule } else { image };
    let (rest, right) = after(rest, "|", |i| commas_until(i, &[">", ":"], entry))?;
    let (rest, named) = named_arguments(rest)?;
    Ok((rest, ExprKind::Constructor(Box::new(Constructor { name, left, right, has_rules, named }))))
}

/// `x :-> e`
fn rule(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    rule_after(input, ":->")
}

fn rule_after<'a>(input: Input<'a>, arrow: &'static str) -> Parsed<'a, Expr<'a>> {
    let (rest, name) = before(input, name, arrow)?;
    let (rest, value) = expression(rest)?;
    let parameters = vec![Parameter { name, by_reference: false, type_name: None }];
    let signature = Signature { parameters, ..Signature::default() };
    let body = vec![Statement { span: value.span, kind: StatementKind::Return(vec![value]) }];
    let function = Function { span: None, name: None, is_procedure: false, signature, body };
    Ok(node(input, rest, ExprKind::Function(Box::new(function))))
}

/// An expression, or the pair `a -> b`.
fn image(input: Input<'_>) -> Parsed<'_, Expr<'_>> {
    let (rest, first) = expression(input)?;
    let (rest, Some(second)) = after(rest, "->", expression)? else { return Ok((rest, first)) };
    let pair = Collection {
        kind: CollectionKind::Tuple,
        universe: None,
        contents: Contents::Listed(vec![first, second]),
    };
    Ok(node(input, rest, ExprKind::Collection(Box::new(pair))))
}
