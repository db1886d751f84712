//! Compiles expressions.

use std::rc::Rc;

use super::run_then;
use super::scope::Place;
use super::words::Word;
use super::{Code, Compiler, Condition, run_all};
use crate::arith::{Integer, Real};
use crate::interp::error::caught;
use crate::interp::operators::{self, BalancedSum, small_binary};
use crate::interp::{
    Error, Interp, Record, RecordFormat, Result, Value, bail, default_precision, maps,
};
use crate::syntax::ast::{Binding, Case, Expr, ExprKind, Link, Name, Prefix};
use crate::syntax::{Op, Span};

/// A sum with more terms than this is added as a balanced tree, or a long polynomial would take
/// quadratic time.
const LONG_SUM: usize = 16;

/// The value of a `where`, and the slots that receive its results.
pub struct Bound(Code, Vec<u32>, Span);

pub struct CaseCode<Body> {
    subject: Code,
    arms: Vec<(Vec<Code>, Body)>,
    default: Option<Body>,
}

impl<'a> Compiler<'_, 'a> {
    pub fn expression(&mut self, expr: Expr<'a>) -> Result<Code> {
        self.compile(expr, false)
    }

    /// As [`Self::expression`], but the code leaves any values after the first in `further`, and
    /// a procedure may be called.
    pub fn values(&mut self, expr: Expr<'a>) -> Result<Code> {
        if expr.kind.may_have_several_values() {
            return self.compile(expr, true);
        }
        let code = self.expression(expr)?;
        Ok(Code::new(
            move |cx| run_then!(&code, cx, n => { cx.further.clear(); Ok(Value::small(n)) }, value => { cx.further.clear(); Ok(value) }),
        ))
    }

    pub(super) fn branch(&mut self, expr: Expr<'a>, several: bool) -> Result<Code> {
        if several { self.values(expr) } else { self.expression(expr) }
    }

    /// Code that fails if it is ever run.
    pub(super) fn refusal(&mut self, message: String, span: Span) -> Code {
        if let Some(survey) = &mut self.globals.survey {
            survey.find(&self.source, span, message.clone());
        }
        Code::new(move |_| Err(Error::new(message.clone()).at(span)))
    }

    pub(super) fn condition(&mut self, expr: Expr<'a>) -> Result<Condition> {
        let span = expr.span;
        Ok(Condition(self.expression(expr)?, span))
    }

    /// In a list, a `where` also covers the entries to its left.
    pub fn list(&mut self, exprs: Vec<Expr<'a>>) -> Result<Vec<Code>> {
        self.list_with(exprs, Self::expression)
    }

    pub fn list_with(
        &mut self,
        exprs: Vec<Expr<'a>>,
        mut compile: impl FnMut(&mut Self, Expr<'a>) -> Result<Code>,
    ) -> Result<Vec<Code>> {
        if !exprs.iter().skip(1).any(|expr| matches!(expr.kind, ExprKind::Where(..))) {
            return exprs.into_iter().map(|expr| compile(self, expr)).collect();
        }
        self.scoped(|this| {
            let (mut bounds, mut codes) = (Vec::new(), Vec::new());
            for expr in exprs.into_iter().rev() {
                let body = this.open_where(expr, &mut bounds)?;
                codes.push(compile(this, body)?);
            }
            let first = codes.pop().map(|first| with_bounds(bounds, first));
            Ok(first.into_iter().chain(codes.into_iter().rev()).collect())
        })
    }

    /// Brings the names of a `where` into scope, and returns what it qualifies.
    pub fn open_where(&mut self, expr: Expr<'a>, bounds: &mut Vec<Bound>) -> Result<Expr<'a>> {
        let ExprKind::Where(body, bindings) = expr.kind else { return Ok(expr) };
        for Binding { names, value } in bindings.into_iter().rev() {
            let span = value.span;
            let value = self.values(value)?;
            bounds.push(Bound(
                value,
                names.iter().map(|name| self.bind(name.text)).collect(),
                span,
            ));
        }
        Ok(*body)
    }

    fn compile(&mut self, expr: Expr<'a>, several: bool) -> Result<Code> {
        let span = expr.span;
        Ok(match expr.kind {
            ExprKind::Integer(digits) => Code::Constant(Value::Int(integer_literal(digits))),
            ExprKind::Real(literal) => {
                let real = Real::parse(literal, default_precision())
                    .map_err(|error| Error::from(error).at(span))?;
                Code::Constant(Value::real(real))
            }
            ExprKind::Unsupported(message) => self.refusal(message.into(), span),
            ExprKind::Unparsed(name, error) => match self.find_constructor(name) {
                Ok(_) => return Err((*error).into()),
                Err(refusal) => refusal,
            },
            ExprKind::Text(text) => Code::Constant(Value::string(text)),
            ExprKind::Boolean(truth) => Code::Constant(Value::Bool(truth)),
            ExprKind::Name(text) => Code::Variable(self.readable(Name { text, span })),
            ExprKind::Discard => return Err(Error::new("`_` has no value").at(span)),
            ExprKind::ThisFunction if self.in_function() => Code::new(|cx| Ok(Place::This.get(cx))),
            ExprKind::ThisFunction => {
                return Err(Error::new("`$$` has a meaning only inside a function").at(span));
            }
            ExprKind::Previous(number) => Code::new(move |cx| {
                let value = cx.previous.get(number.wrapping_sub(1)).cloned();
                value.ok_or_else(|| {
                    Error::new(format!("there is no previous value ${number}")).at(span)
                })
            }),
            ExprKind::Prefix(prefix, operand) => self.prefix(prefix, *operand, span)?,
            ExprKind::Chain(first, links) => self.chain(*first, links)?,
            ExprKind::Select(parts) => {
                let [condition, yes, no] = *parts;
                let (condition, yes, no) = (
                    self.condition(condition)?,
                    self.branch(yes, several)?,
                    self.branch(no, several)?,
                );
                Code::new(move |cx| if condition.holds(cx)? { yes.run(cx) } else { no.run(cx) })
            }
            ExprKind::Case(case) => {
                let case = self.case(*case, |this, value| this.branch(value, several))?;
                Code::new(move |cx| case.choose(cx)?.expect("the parser demands a default").run(cx))
            }
            ExprKind::Where(..) => self.scoped(|this| {
                let mut bounds = Vec::new();
                let body = this.open_where(expr, &mut bounds)?;
                Ok(with_bounds(bounds, this.branch(body, several)?))
            })?,
            ExprKind::Call(callee, arguments) => {
                self.call(*callee, *arguments, span, several, 0)?
            }
            ExprKind::Constructor(constructor) => self.constructor(*constructor, span, 0)?,
            ExprKind::Index(owner, indices) => {
                let mut code = self.expression(*owner)?;
                let spans: Vec<Span> = indices.iter().map(|index| index.span).collect();
                for (index, span) in self.list(indices)?.into_iter().zip(spans) {
                    code = index_code(code, index, span);
                }
                code
            }
            ExprKind::Attribute(owner, name) => {
                let (at, owner, name) =
                    (name.span, self.expression(*owner)?, self.expression(*name)?);
                Code::new(move |cx| {
                    let (owner, name) = (owner.run(cx)?, name.run(cx)?);
                    name.to()
                        .and_then(|name| cx.assigned_attribute(&owner, name))
                        .map_err(|error| error.at(at))
                })
            }
            ExprKind::Collection(collection) => self.collection(*collection, span)?,
            ExprKind::Quantified(quantifier, quantified) => {
                self.quantified(quantifier, *quantified, span)?
            }
            ExprKind::Cycles(cycles) => {
                let cycles =
                    cycles.into_iter().map(|cycle| self.list(cycle)).collect::<Result<Vec<_>>>()?;
                Code::new(move |cx| {
                    let cycles =
                        cycles.iter().map(|cycle| run_all(cycle, cx)).collect::<Result<_>>()?;
                    cycles_or_inner_product(cx, cycles).map_err(|error| error.at(span))
                })
            }
            ExprKind::Function(function) => self.function(*function, "")?,
            ExprKind::Record(format, fields) => {
                let (at, format) = (format.span, self.expression(*format)?);
                let field = |(name, value): (Name, _)| {
                    Ok((name.text.to_owned(), name.span, self.expression(value)?))
                };
                let fields = fields.into_iter().map(field).collect::<Result<Vec<_>>>()?;
                Code::new(move |cx| {
                    let mut record =
                        Record::new(format.run(cx)?.to().map_err(|error| error.at(at))?);
                    for (name, span, value) in &fields {
                        record.set(name, value.run(cx)?).map_err(|error| error.at(*span))?;
                    }
                    Ok(Value::Record(Rc::new(record)))
                })
            }
            ExprKind::RecordFormat(fields) => {
                let field = |(name, kind): (Name, Option<_>)| {
                    Ok((name.text.to_owned(), kind.map(|kind| self.expression(kind)).transpose()?))
                };
                let fields = fields.into_iter().map(field).collect::<Result<Vec<_>>>()?;
                Code::new(move |cx| {
                    let field = |(name, kind): &(String, Option<Code>)| {
                        Ok((name.clone(), kind.as_ref().map(|kind| kind.run(cx)).transpose()?))
                    };
                    Ok(Value::object(RecordFormat {
                        fields: fields.iter().map(field).collect::<Result<_>>()?,
                    }))
                })
            }
        })
    }

    pub fn case<Tree, Body>(
        &mut self,
        case: Case<'a, Tree>,
        mut body: impl FnMut(&mut Self, Tree) -> Result<Body>,
    ) -> Result<CaseCode<Body>> {
        let subject = self.expression(case.subject)?;
        let arms =
            case.arms.into_iter().map(|(labels, tree)| Ok((self.list(labels)?, body(self, tree)?)));
        let arms = arms.collect::<Result<_>>()?;
        Ok(CaseCode {
            subject,
            arms,
            default: case.default.map(|tree| body(self, tree)).transpose()?,
        })
    }

    fn prefix(&mut self, prefix: Prefix, operand: Expr<'a>, span: Span) -> Result<Code> {
        fn apply(
            operand: Code,
            span: Span,
            op: impl Fn(&Value) -> Result<Value> + 'static,
        ) -> Code {
            Code::new(move |cx| {
                let value = operand.run(cx)?;
                caught(|| op(&value)).map_err(|error| error.at(span))
            })
        }
        Ok(match prefix {
            Prefix::Negate => match self.expression(operand)? {
                Code::Constant(Value::Int(ref n)) => Code::Constant(Value::Int(-n)),
                operand => apply(operand, span, operators::negate),
            },
            Prefix::Not => {
                let operand = self.condition(operand)?;
                Code::new(move |cx| Ok(Value::Bool(!operand.holds(cx)?)))
            }
            Prefix::Count => {
                apply(self.expression(operand)?, span, |value| value.count().map(Value::Int))
            }
            Prefix::Reduce(op) => {
                apply(self.expression(operand)?, span, move |value| operators::reduce(op, value))
            }
            Prefix::Eval => self.eval(operand, span)?,
            Prefix::Reference => {
                return Err(Error::new("`~` belongs before an argument of a procedure").at(span));
            }
            Prefix::Assigned => match operand.kind {
                ExprKind::Name(text) => {
                    let place = self.readable(Name { text, span }).place;
                    if let Some(survey) = &mut self.globals.survey {
                        survey.assume(text);
                    }
                    Code::new(move |cx| Ok(Value::Bool(place.get(cx).is_defined())))
                }
                ExprKind::Attribute(owner, name) => {
                    let (owner, name) = (self.expression(*owner)?, self.expression(*name)?);
                    Code::new(move |cx| {
                        let (owner, name) = (owner.run(cx)?, name.run(cx)?);
                        let value = name.to().and_then(|name| cx.attribute(&owner, name));
                        Ok(Value::Bool(value.map_err(|error| error.at(span))?.is_defined()))
                    })
                }
                _ => return Err(Error::new("`assigned` takes a name or an attribute").at(span)),
            },
        })
    }

    fn chain(&mut self, first: Expr<'a>, links: Vec<Link<'a>>) -> Result<Code> {
        let (op, first) = (links[0].op, self.expression(first)?);
        let link = |link: Link<'a>| Ok((link.op, link.span, self.expression(link.operand)?));
        let mut links = links.into_iter().map(link).collect::<Result<Vec<_>>>()?;
        let has_words =
            links.len() <= LONG_WORD_CHAIN && (links.len() == 1 || !op.groups_to_the_right());
        let start = first.word().filter(|_| has_words);
        let word = start.clone().and_then(|start| {
            links.iter().try_fold(start, |left, link| left.combine(link.0, link.2.word()?))
        });
        let comparison = start
            .filter(|_| links.len() == 1)
            .and_then(|left| left.compare(op, links[0].2.word()?));
        let general = match op {
            Op::And | Op::Or | Op::Xor => Code::new(move |cx| {
                let mut left = first.run(cx)?;
                for (op, span, operand) in &links {
                    if !matches!(
                        (op, &left),
                        (Op::And, Value::Bool(false)) | (Op::Or, Value::Bool(true))
                    ) {
                        let right = operand.run(cx)?;
                        left = apply(cx, *op, left, right, *span)?;
                    }
                }
                Ok(left)
            }),
            _ if links.len() == 1 => {
                let (op, span, second) = links.remove(0);
                single_operation(op, first, second, span)
            }
            _ if op.groups_to_the_right() => Code::new(move |cx| {
                let mut values = vec![first.run(cx)?];
                for (_, _, operand) in &links {
                    values.push(operand.run(cx)?);
                }
                let last = values.pop().unwrap_or_default();
                values
                    .into_iter()
                    .zip(&links)
                    .try_rfold(last, |right, (left, link)| apply(cx, op, left, right, link.1))
            }),
            Op::Add | Op::Sub if links.len() > LONG_SUM => Code::new(move |cx| {
                let mut sum = BalancedSum::new(Op::Add, first.run(cx)?);
                for (op, span, operand) in &links {
                    let term = operand.run(cx)?;
                    let term = if *op == Op::Sub { operators::negate(&term) } else { Ok(term) };
                    term.and_then(|term| sum.push(term)).map_err(|error| error.at(*span))?;
                }
                sum.finish()
            }),
            _ => Code::new(move |cx| {
                let mut left = first.run(cx)?;
                for (op, span, operand) in &links {
                    let right = operand.run(cx)?;
                    left = apply(cx, *op, left, right, *span)?;
                }
                Ok(left)
            }),
        };
        Ok(general.with_word(word).with_comparison(comparison))
    }
}

impl ExprKind<'_> {
    pub(super) fn may_have_several_values(&self) -> bool {
        use ExprKind::*;
        matches!(
            self,
            Call(..)
                | Constructor(_)
                | Select(_)
                | Case(_)
                | Where(..)
                | Prefix(self::Prefix::Eval, _)
        )
    }
}

/// A longer chain of operators gets no form in words, which would recurse along it.
const LONG_WORD_CHAIN: usize = 8;

/// The common operators get a closure each, in which the choice of operation is compiled away.
fn single_operation(op: Op, first: Code, second: Code, span: Span) -> Code {
    macro_rules! specialized {
        ($($name:ident)+) => {
            match op {
                $(Op::$name => Code::new(move |cx| {
                    run_then!(&first, cx,
                        a => run_then!(&second, cx,
                            b => apply(cx, Op::$name, Value::small(a), Value::small(b), span),
                            right => apply_apart(cx, Op::$name, Value::small(a), right, span)),
                        left => {
                            let right = second.run_apart(cx)?;
                            apply_apart(cx, Op::$name, left, right, span)
                        })
                }),)+
                _ => Code::new(move |cx| {
                    let (left, right) = (first.run(cx)?, second.run(cx)?);
                    apply(cx, op, left, right, span)
                }),
            }
        };
    }
    specialized!(Add Sub Mul Mod Eq Lt Le Gt)
}

#[inline(always)]
fn apply(cx: &mut Interp, op: Op, left: Value, right: Value, span: Span) -> Result<Value> {
    if let Some(result) = small_binary(op, &left, &right) {
        left.discard();
        right.discard();
        return Ok(result);
    }
    apply_apart(cx, op, left, right, span)
}

fn apply_apart(cx: &mut Interp, op: Op, left: Value, right: Value, span: Span) -> Result<Value> {
    apply_in_general(cx, op, left, right).map_err(|error| error.at(span))
}

#[inline(never)]
pub fn apply_in_general(cx: &mut Interp, op: Op, mut left: Value, right: Value) -> Result<Value> {
    if let Some(result) = cx.user_operator(op, &left, &right) {
        return result;
    }
    caught(|| match op {
        Op::Image => cx.call(&right, [left]),
        Op::Preimage => maps::preimage(cx, &right, &left),
        Op::Cat | Op::Join => operators::update(op, &mut left, &right).map(|()| left),
        _ => operators::binary(op, &left, &right),
    })
}

fn index_code(owner: Code, index: Code, span: Span) -> Code {
    let word = Word::entry(&owner, &index);
    Code::new(move |cx| {
        let (owner, index) = (owner.run(cx)?, index.run(cx)?);
        if let (Value::Sequence(sequence), Some(position)) = (&owner, index.as_small())
            && let Some(entry) = sequence.get((position as usize).wrapping_sub(1))
        {
            index.discard();
            return Ok(entry);
        }
        owner.index(&index).map_err(|error| error.at(span))
    })
    .with_word(word)
}

pub fn with_bounds(bounds: Vec<Bound>, body: Code) -> Code {
    if bounds.is_empty() {
        return body;
    }
    Code::new(move |cx| {
        for Bound(value, slots, span) in &bounds {
            let values = super::assignment::several(value, slots.len(), cx)
                .map_err(|error| error.at(*span))?;
            for (&slot, value) in slots.iter().zip(values) {
                *Place::Local(slot).slot(cx) = value;
            }
        }
        body.run(cx)
    })
}

impl<Body> CaseCode<Body> {
    pub fn choose(&self, cx: &mut Interp) -> Result<Option<&Body>> {
        let subject = self.subject.run(cx)?;
        for (labels, body) in &self.arms {
            for label in labels {
                if subject.equals(&label.run(cx)?)? {
                    return Ok(Some(body));
                }
            }
        }
        Ok(self.default.as_ref())
    }
}

fn integer_literal(digits: &str) -> Integer {
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (rest, 16),
        Some(("0o", rest)) => (rest, 8),
        Some(("0b", rest)) => (rest, 2),
        _ => (digits, 10),
    };
    i64::from_str_radix(digits, radix).map_or_else(
        |_| {
            num_bigint::BigInt::parse_bytes(digits.as_bytes(), radix)
                .expect("the lexer passes only digits")
                .into()
        },
        Integer::from,
    )
}

fn cycles_or_inner_product(cx: &mut Interp, mut cycles: Vec<Vec<Value>>) -> Result<Value> {
    if let [pair] = &cycles[..]
        && pair.len() == 2
        && !matches!(pair[0], Value::Int(_))
    {
        let is_in_group = crate::interp::is_a(pair[0].type_name(), "GrpElt");
        let name = if is_in_group { "Commutator" } else { "InnerProduct" };
        return cx.call_builtin(name, cycles.remove(0));
    }
    let point = |value: &Value| match value.as_small() {
        Some(point) if point > 0 => Ok(point as usize),
        _ => bail!(
            "this is not a permutation: a cycle holds positive integers, not {}",
            value.brief()
        ),
    };
    let cycles = cycles.iter().map(|cycle| cycle.iter().map(point).collect());
    Ok(Value::Cycles(Rc::new(cycles.collect::<Result<_>>()?)))
}
