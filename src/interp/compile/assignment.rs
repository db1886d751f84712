//! Compiles assignments, and the places that they change.

use std::mem::take;

use smallvec::SmallVec;

use super::expressions::apply_in_general;
use super::scope::{Place, Variable};
use super::words::{Word, push_small};
use super::{Action, Code, Compiler, Flow, run_then};
use crate::interp::access::Key;
use crate::interp::error::caught;
use crate::interp::operators::{small_binary, update};
use crate::interp::{Error, Interp, Result, Sequence, Value, ensure};
use crate::syntax::ast::{
    Collection, CollectionKind, Constructor, Contents, Expr, ExprKind, Link, Name,
};
use crate::syntax::{Op, Span};

/// A variable, or a part of one such as ``r`rows[2]``.
pub struct Target {
    variable: Variable,
    /// Each step is an index, or with `true` the name of an attribute.
    path: Vec<(Code, bool)>,
    span: Span,
}

enum Destination {
    Discard,
    Target(Target),
    /// `P<x,y>`, where `P` may be `_`.
    WithGenerators(Option<Place>, Vec<(String, Place)>, Span),
    /// `P<[x]>`
    WithGeneratorSequence(Option<Place>, String, Place, Span),
}

impl<'a> Compiler<'_, 'a> {
    pub fn target(&mut self, mut expr: Expr<'a>, keeps_old_value: bool) -> Result<Target> {
        let (span, mut path) = (expr.span, Vec::new());
        let name = loop {
            expr = match expr.kind {
                ExprKind::Name(text) => break Name { text, span: expr.span },
                ExprKind::Index(owner, indices) => {
                    path.extend(self.list(indices)?.into_iter().rev().map(|index| (index, false)));
                    *owner
                }
                ExprKind::Attribute(owner, name) => {
                    path.push((self.expression(*name)?, true));
                    *owner
                }
                _ => {
                    return Err(Error::new("expected a variable, an entry or an attribute here")
                        .at(expr.span));
                }
            };
        };
        path.reverse();
        let variable = if keeps_old_value || !path.is_empty() {
            self.changeable(name)
        } else {
            self.writable(name)
        };
        Ok(Target { variable: variable?, path, span })
    }

    fn destination(&mut self, expr: Expr<'a>) -> Result<Destination> {
        let span = expr.span;
        let constructor = match expr.kind {
            ExprKind::Discard => return Ok(Destination::Discard),
            ExprKind::Constructor(constructor) if constructor.right.is_none() => constructor,
            _ => return self.target(expr, false).map(Destination::Target),
        };
        let Constructor { name, left, .. } = *constructor;
        let owner = if name.text == "_" { None } else { Some(self.writable(name)?.place) };
        let mut generator = |expr: &Expr<'a>| match expr.kind {
            ExprKind::Name(text) => {
                Ok((text.to_owned(), self.writable(Name { text, span: expr.span })?.place))
            }
            _ => Err(Error::new("expected the name of a generator").at(expr.span)),
        };
        if let [Expr { kind: ExprKind::Collection(collection), .. }] = &left[..]
            && let Collection {
                kind: CollectionKind::Sequence,
                universe: None,
                contents: Contents::Listed(inside),
            } = &**collection
            && let [name] = &inside[..]
        {
            let (name, place) = generator(name)?;
            return Ok(Destination::WithGeneratorSequence(owner, name, place, span));
        }
        Ok(Destination::WithGenerators(
            owner,
            left.iter().map(generator).collect::<Result<_>>()?,
            span,
        ))
    }

    pub(super) fn assignment(
        &mut self,
        targets: Vec<Expr<'a>>,
        value: Expr<'a>,
    ) -> Result<Action<Flow>> {
        let span = value.span;
        let value = match (targets.len(), value.kind) {
            (1, kind) => self.expression(Expr { kind, span })?,
            (wanted, ExprKind::Call(callee, arguments)) => {
                self.call(*callee, *arguments, span, true, wanted)?
            }
            (wanted, ExprKind::Constructor(constructor)) => {
                self.constructor(*constructor, span, wanted)?
            }
            (_, kind) => self.values(Expr { kind, span })?,
        };
        let destinations = targets
            .into_iter()
            .map(|target| self.destination(target))
            .collect::<Result<Vec<_>>>()?;
        Ok(match <[Destination; 1]>::try_from(destinations) {
            Ok(
                [
                    Destination::Target(Target {
                        variable: Variable { place: place @ Place::Global(_), .. },
                        path,
                        ..
                    }),
                ],
            ) if path.is_empty() => Box::new(move |cx| {
                run_then!(&value, cx, n => place.slot(cx).set_small(n), value => place.assign(value, cx));
                Ok(Flow::NEXT)
            }),
            Ok([Destination::Target(Target { variable: Variable { place, .. }, path, .. })])
                if path.is_empty() =>
            {
                Box::new(move |cx| {
                    run_then!(&value, cx, n => place.slot(cx).set_small(n), value => place.slot(cx).overwrite(value));
                    Ok(Flow::NEXT)
                })
            }
            Ok([Destination::Target(target)]) => Box::new(move |cx| {
                run_then!(&value, cx, n => target.store_small(n, cx)?, value => target.store(value, cx)?);
                Ok(Flow::NEXT)
            }),
            Ok([destination]) => Box::new(move |cx| {
                destination.store(value.run(cx)?, cx)?;
                Ok(Flow::NEXT)
            }),
            Err(destinations) => Box::new(move |cx| {
                let values =
                    several(&value, destinations.len(), cx).map_err(|error| error.at(span))?;
                destinations
                    .iter()
                    .zip(values)
                    .try_for_each(|(destination, value)| destination.store(value, cx))?;
                Ok(Flow::NEXT)
            }),
        })
    }

    /// `target op:= operand`
    pub(super) fn update(&mut self, target: Expr<'a>, link: Link<'a>) -> Result<Action<Flow>> {
        let (op, span, operand) = (link.op, link.span, self.expression(link.operand)?);
        let target = self.target(target, true)?;
        let word = operand.word().filter(|_| target.path.is_empty());
        let word =
            word.and_then(|operand| Word::Variable(target.variable.place).combine(op, operand));
        Ok(Box::new(move |cx| {
            if let Some(n) = word.as_ref().and_then(|word| word.get(cx)) {
                target.variable.place.slot(cx).set_small(n);
                return Ok(Flow::NEXT);
            }
            let operand = operand.run(cx)?;
            let slot = target.variable.place.slot(cx);
            if target.path.is_empty()
                && let Some(result) = small_binary(op, slot, &operand)
            {
                slot.overwrite(result);
                operand.discard();
                return Ok(Flow::NEXT);
            }
            if !slot.is_defined() {
                return Err(target.variable.unassigned(cx));
            }
            target.change(cx, |cx, value| {
                match op {
                    _ if let Some(result) = cx.user_operator(op, value, &operand) => {
                        result.map(|new| *value = new)
                    }
                    Op::Image | Op::Preimage => {
                        apply_in_general(cx, op, value.clone(), operand.clone())
                            .map(|new| *value = new)
                    }
                    _ => update(op, value, &operand),
                }
                .map_err(|error| error.at(span))
            })?;
            Ok(Flow::NEXT)
        }))
    }
}

/// The first `count` values of code compiled by [`Compiler::values`].
pub fn several(
    code: &Code,
    count: usize,
    cx: &mut Interp,
) -> Result<impl Iterator<Item = Value> + use<>> {
    let first = code.run(cx)?;
    let further = take(&mut cx.further);
    let given = further.len() + usize::from(first.is_defined() || !further.is_empty());
    ensure!(
        given >= count,
        "expected {count} value{}, but this gives {given}",
        if count == 1 { "" } else { "s" }
    );
    Ok(std::iter::once(first).chain(further))
}

impl Destination {
    fn store(&self, value: Value, cx: &mut Interp) -> Result<()> {
        let owner = match self {
            Destination::Discard => None,
            Destination::Target(target) => return target.store(value, cx),
            Destination::WithGenerators(owner, generators, span) => {
                let names: Vec<String> = generators.iter().map(|(name, _)| name.clone()).collect();
                let values = value.name_generators(&names).map_err(|error| error.at(*span))?;
                generators
                    .iter()
                    .zip(values)
                    .for_each(|((_, place), value)| *place.slot(cx) = value);
                *owner
            }
            Destination::WithGeneratorSequence(owner, name, place, span) => {
                let names = |count| (1..=count).map(|i| format!("{name}[{i}]")).collect::<Vec<_>>();
                let values =
                    value.generator_count().and_then(|count| value.name_generators(&names(count)));
                *place.slot(cx) =
                    values.and_then(Sequence::new).map_err(|error| error.at(*span))?.into();
                *owner
            }
        };
        if let Some(place) = owner {
            place.assign(value, cx);
        }
        Ok(())
    }
}

impl Target {
    fn keys(&self, cx: &mut Interp) -> Result<SmallVec<Key, 2>> {
        let mut keys = SmallVec::new();
        for (code, is_attribute) in &self.path {
            let key = code.run(cx)?;
            keys.push(if *is_attribute { Key::Attribute(key) } else { Key::Index(key) });
        }
        Ok(keys)
    }

    /// Lends the variable's value to `work`, and puts it back whatever happens.
    #[inline]
    fn with_root(
        &self,
        cx: &mut Interp,
        work: impl FnOnce(&mut Interp, &mut Value) -> Result<()>,
    ) -> Result<()> {
        let mut root = take(self.variable.place.slot(cx));
        if !root.is_defined() && !self.path.is_empty() {
            return Err(self.variable.unassigned(cx));
        }
        let result = caught(|| work(cx, &mut root));
        self.variable.place.slot(cx).overwrite(root);
        result
    }

    /// The variable's entries, if it is an unshared, listed sequence of integers.
    #[inline(always)]
    fn integers<'c>(&self, cx: &'c mut Interp) -> Option<&'c mut Vec<Value>> {
        let Value::Sequence(sequence) = self.variable.place.slot(cx) else { return None };
        std::rc::Rc::get_mut(sequence)?.listed_integers()
    }

    #[inline(always)]
    fn store_small(&self, n: i64, cx: &mut Interp) -> Result<()> {
        if let [(index, false)] = &self.path[..]
            && let Some(index) = index.small(cx)
            && let Some(entry) =
                self.integers(cx).and_then(|all| all.get_mut((index as usize).wrapping_sub(1)))
        {
            entry.set_small(n);
            return Ok(());
        }
        self.store(Value::small(n), cx)
    }

    /// Appends to a sequence of integers that has room, and says whether it did.
    #[inline(always)]
    pub fn append_small(&self, n: i64, cx: &mut Interp) -> bool {
        let entries =
            self.integers(cx).filter(|all| self.path.is_empty() && all.len() < all.capacity());
        entries.map(|all| push_small(all, n)).is_some()
    }

    /// An undefined value deletes the target.
    pub fn store(&self, value: Value, cx: &mut Interp) -> Result<()> {
        if let [(index, false)] = &self.path[..] {
            let index = index.run(cx)?;
            return self
                .with_root(cx, |_, root| root.set_index(&index, value))
                .map_err(|error| error.at(self.span));
        }
        let keys = self.keys(cx)?;
        let Some((last, before)) = keys.split_last() else {
            self.variable.place.assign(value, cx);
            return Ok(());
        };
        let mut value = Some(value);
        let mut set = |cx: &mut Interp, owner: &mut Value| {
            cx.set_part(owner, last, value.take().unwrap_or_default())
        };
        self.with_root(cx, |cx, root| cx.change_part(root, before, &mut set))
            .map_err(|error| error.at(self.span))
    }

    #[inline]
    pub fn change(
        &self,
        cx: &mut Interp,
        mut work: impl FnMut(&mut Interp, &mut Value) -> Result<()>,
    ) -> Result<()> {
        if self.path.is_empty() {
            return self.with_root(cx, work);
        }
        let keys = self.keys(cx)?;
        self.with_root(cx, |cx, root| cx.change_part(root, &keys, &mut work))
    }
}
