//! Compiles calls and constructors.

use std::rc::Rc;

use super::assignment::Target;
use super::scope::Place;
use super::words::push_small;
use super::{Code, Compiler, run_all, run_then};
use crate::interp::call::References;
use crate::interp::error::caught;
use crate::interp::globals::lacking;
use crate::interp::survey::Inclusion;
use crate::interp::{Closure, Error, Interp, Map, Named, Result, Value, bail};
use crate::syntax::Span;
use crate::syntax::ast::{Arguments, Constructor, Expr, ExprKind, Name, Prefix};

struct Call {
    callee: Code,
    /// An argument passed by reference has a placeholder here.
    arguments: Vec<Code>,
    references: Vec<(usize, Target)>,
    named: Vec<(Rc<str>, Code)>,
    span: Span,
    argument_spans: Vec<Span>,
    /// How many values a multiple assignment takes from it; otherwise 0.
    wanted: usize,
}

impl<'a> Compiler<'_, 'a> {
    pub fn call(
        &mut self,
        callee: Expr<'a>,
        arguments: Arguments<'a>,
        span: Span,
        allows_procedure: bool,
        wanted: usize,
    ) -> Result<Code> {
        let Arguments { mut positional, named } = arguments;
        if let (ExprKind::Name("Self"), Some((slot, is_read))) =
            (&callee.kind, &mut self.frame().growing)
        {
            *is_read = true;
            let (sequence, indices) = (Place::Local(*slot), self.list(positional)?);
            return Ok(Code::new(move |cx| {
                let indices = run_all(&indices, cx)?;
                cx.further.clear();
                indices
                    .iter()
                    .try_fold(sequence.get(cx), |owner, index| owner.index(index))
                    .map_err(|error| error.at(span))
            }));
        }
        if let (Some(survey), ExprKind::Name(name), [file]) =
            (&mut self.globals.survey, &callee.kind, &positional[..])
        {
            match *name {
                "Attach" => survey.include(Inclusion::Package, &self.source, file),
                "AttachSpec" => survey.include(Inclusion::Spec, &self.source, file),
                _ => {}
            }
        }
        let argument_spans = spans(&positional, &named);
        let mut references = Vec::new();
        for (index, argument) in positional.iter_mut().enumerate() {
            if matches!(argument.kind, ExprKind::Prefix(Prefix::Reference, _))
                && index < References::BITS as usize
                && let ExprKind::Prefix(_, target) =
                    std::mem::replace(&mut argument.kind, ExprKind::Boolean(false))
            {
                references.push((index, self.target(*target, true)?));
            }
        }
        let is_append = matches!(callee.kind, ExprKind::Name("Append"))
            && matches!(references[..], [(0, _)])
            && positional.len() == 2
            && named.is_empty();
        let (callee, arguments, named) =
            (self.expression(callee)?, self.list(positional)?, self.named(named)?);
        let call = Call { callee, arguments, references, named, span, argument_spans, wanted };
        let checked = move |result| match result {
            Ok(Value::Undefined) if !allows_procedure => {
                Err(Error::new("this call returns no value").at(span))
            }
            result => result,
        };
        if is_append && allows_procedure {
            return Ok(Code::new(move |cx| {
                if call.append_directly(cx) { Ok(Value::Undefined) } else { call.run(cx) }
            }));
        }
        Ok(Code::new(move |cx| {
            let Some(closure) = call.plain_closure(cx) else { return checked(call.run(cx)) };
            call.run_closure(&closure, cx)?;
            match cx.returned.as_small() {
                Some(n) => Ok(Value::small(n)),
                None => checked(Ok(std::mem::take(&mut cx.returned))),
            }
        }))
    }

    fn named(&mut self, named: Vec<(Name<'a>, Expr<'a>)>) -> Result<Vec<(Rc<str>, Code)>> {
        named
            .into_iter()
            .map(|(name, value)| Ok((name.text.into(), self.expression(value)?)))
            .collect()
    }

    /// The builtin of a constructor, or else code that says that there is none.
    pub fn find_constructor(&mut self, name: Name) -> Result<Value, Code> {
        let own = format!("{}<>", name.text);
        let slot = self.globals.intrinsic_slot(&own);
        let callee = self.globals.values[slot as usize].clone();
        if callee.is_defined() {
            return Ok(callee);
        }
        let message = lacking(&own).unwrap_or_else(|| {
            format!("there is no constructor `{}<...>`{}", name.text, self.globals.suggestion(&own))
        });
        Err(self.refusal(message, name.span))
    }

    /// `name<a, b | c, d>` calls the builtin `name<>` on `a`, `b` and the list of `c` and `d`.
    pub fn constructor(
        &mut self,
        constructor: Constructor<'a>,
        span: Span,
        wanted: usize,
    ) -> Result<Code> {
        let Constructor { name, left, right, has_rules, named } = constructor;
        // Without a bar, all the entries of `car<A, B>` are its list.
        let (left, right) = match right {
            None if name.text == "car" => (Vec::new(), left),
            _ => (left, right.unwrap_or_default()),
        };
        let argument_spans = [spans(&left, &[]), spans(&right, &named)].concat();
        let callee = match self.find_constructor(name) {
            Ok(callee) => callee,
            Err(refusal) => return Ok(refusal),
        };
        let (mut arguments, right, named) =
            (self.list(left)?, self.list(right)?, self.named(named)?);
        if has_rules {
            return Ok(Code::new(move |cx| {
                let (ends, rules) = (run_all(&arguments, cx)?, run_all(&right, cx)?);
                cx.further.clear();
                map_by_rules(ends, rules).map_err(|error| error.at(span))
            }));
        }
        arguments.push(Code::new(move |cx| run_all(&right, cx).map(Value::list)));
        let call = Call {
            callee: Code::Constant(callee),
            arguments,
            references: Vec::new(),
            named,
            span,
            argument_spans,
            wanted,
        };
        Ok(Code::new(move |cx| call.run(cx)))
    }
}

fn spans(positional: &[Expr], named: &[(Name, Expr)]) -> Vec<Span> {
    positional
        .iter()
        .map(|expr| expr.span)
        .chain(named.iter().map(|(name, value)| name.span.to(value.span)))
        .collect()
}

fn map_by_rules(ends: Vec<Value>, rules: Vec<Value>) -> Result<Value> {
    match (<[Value; 2]>::try_from(ends), &rules[..]) {
        (Ok([domain, codomain]), [rule, inverse @ ..]) if inverse.len() < 2 => Ok(Value::object(
            Map::by_rule(domain, codomain, rule.clone(), inverse.first().cloned()),
        )),
        _ => bail!(
            "write a map as `map<A -> B | x :-> image>`, with at most one more rule for its inverse"
        ),
    }
}

#[inline]
fn unwind_stack(cx: &mut Interp, base: usize) {
    while cx.stack.len() > base {
        if cx.stack.last().is_some_and(|last| last.as_small().is_some()) {
            std::mem::forget(cx.stack.pop());
        } else {
            cx.stack.pop().unwrap_or_default().discard();
        }
    }
}

impl Call {
    /// Does `Append(~s, n)` for the builtin and a small integer without a call, and says so.
    #[inline(always)]
    fn append_directly(&self, cx: &mut Interp) -> bool {
        let is_builtin = matches!(&self.callee, Code::Variable(name) if name.is_plain_builtin(cx));
        let is_done = is_builtin
            && self.arguments[1]
                .small(cx)
                .is_some_and(|n| self.references[0].1.append_small(n, cx));
        if is_done {
            cx.further.clear();
        }
        is_done
    }

    /// The callee, if it is a user's function under a name and all arguments are plain.
    #[inline]
    fn plain_closure(&self, cx: &Interp) -> Option<Rc<Closure>> {
        let Code::Variable(variable) = &self.callee else { return None };
        (self.references.is_empty() && self.named.is_empty()).then_some(())?;
        match (variable.place, variable.place.peek(cx)) {
            (Place::This, _) => cx.running.clone(),
            (_, Value::Function(closure)) => Some(closure.clone()),
            _ => None,
        }
    }

    /// Leaves the first value in `returned`.
    #[inline]
    fn run_closure(&self, closure: &Rc<Closure>, cx: &mut Interp) -> Result<()> {
        let base = cx.stack.len();
        let result = self.push_arguments(cx).and_then(|()| {
            cx.run_closure(closure, base, 0, &Named::default())
                .map_err(|error| error.at_call(self.span, &self.argument_spans))
        });
        unwind_stack(cx, base);
        result
    }

    #[inline]
    fn push_arguments(&self, cx: &mut Interp) -> Result<()> {
        for argument in &self.arguments {
            run_then!(argument, cx, n => push_small(&mut cx.stack, n), value => cx.stack.push(value));
        }
        Ok(())
    }

    fn run(&self, cx: &mut Interp) -> Result<Value> {
        let base = cx.stack.len();
        let result = self.run_above(base, cx);
        unwind_stack(cx, base);
        result
    }

    #[inline(always)]
    fn run_above(&self, base: usize, cx: &mut Interp) -> Result<Value> {
        let callee = self.callee.run(cx)?;
        self.push_arguments(cx)?;
        let mut named = Named {
            entries: Vec::new(),
            offset: self.argument_spans.len() - self.named.len(),
            wanted: self.wanted,
        };
        for (name, value) in &self.named {
            named.entries.push((name.clone(), value.run(cx)?));
        }
        let result = match self.references.is_empty() {
            true => cx.invoke(&callee, base, 0, &named),
            false => self.lend(0, &callee, base, &named, cx),
        };
        result.map_err(|error| error.at_call(self.span, &self.argument_spans))
    }

    /// Moves the `~` arguments from the `next` on into the call, and back whatever happens. The
    /// callee is then their only owner, and changes them without a copy.
    fn lend(
        &self,
        next: usize,
        callee: &Value,
        base: usize,
        named: &Named,
        cx: &mut Interp,
    ) -> Result<Value> {
        let Some((index, target)) = self.references.get(next) else {
            let mask = self.references.iter().map(|(index, _)| 1 << index).sum();
            return cx.invoke(callee, base, mask, named);
        };
        let mut result = Value::Undefined;
        target.change(cx, |cx, value| {
            std::mem::swap(value, &mut cx.stack[base + index]);
            let outcome = caught(|| self.lend(next + 1, callee, base, named, cx));
            std::mem::swap(value, &mut cx.stack[base + index]);
            result = outcome?;
            Ok(())
        })?;
        Ok(result)
    }
}
