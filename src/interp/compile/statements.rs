//! Compiles control flow and definitions.

use std::rc::Rc;

use super::loops::run_loops;
use super::scope::Place;
use super::{Action, Block, Code, Compiler, Flow, run_all, run_then};
use crate::control::Stop;
use crate::interp::{CaughtError, Cause, Error, Interp, Intrinsic, Result, Value};
use crate::syntax::Span;
use crate::syntax::ast::{self, Expr, ExprKind, Statement, StatementKind as S};

/// A statement that always goes on to the next.
pub(super) fn effect(run: impl Fn(&mut Interp) -> Result<()> + 'static) -> Action<Flow> {
    Box::new(move |cx| run(cx).map(|()| Flow::NEXT))
}

impl<'a> Compiler<'_, 'a> {
    pub fn block(&mut self, statements: ast::Block<'a>) -> Result<Block> {
        let depth = self.frames.len();
        let compile =
            |Statement { kind, span }| match (self.statement(kind, span), &mut self.globals.survey)
            {
                (Err(error), Some(survey)) => {
                    self.frames.truncate(depth);
                    survey.find_error(&self.source, error.at(span));
                    Ok((effect(|_| Ok(())), span))
                }
                (action, _) => Ok((action?, span)),
            };
        statements.into_iter().map(compile).collect::<Result<_>>().map(Block)
    }

    pub(super) fn statement(&mut self, kind: S<'a>, span: Span) -> Result<Action<Flow>> {
        Ok(match kind {
            S::Assign(targets, value) => self.assignment(targets, value)?,
            S::Update(target, link) => self.update(target, link)?,
            S::Define(function) => {
                let name = function.name.expect("a definition has a name");
                let (function, place) = (self.function(*function, "")?, self.writable(name)?.place);
                effect(move |cx| function.run(cx).map(|function| *place.slot(cx) = function))
            }
            S::Intrinsic(function, description) => {
                let name = function.name.expect("an intrinsic has a name").text;
                if let Some(survey) = &mut self.globals.survey {
                    survey.assume(name);
                }
                let slot = self.globals.intrinsic_slot(name);
                let function = self.function(
                    *function,
                    if description.is_empty() { "No description." } else { description },
                )?;
                effect(move |cx| {
                    function.run(cx).map(|function| add_overload(cx, slot as usize, function))
                })
            }
            S::If(branches, otherwise) => {
                let branches = branches
                    .into_iter()
                    .map(|(condition, body)| Ok((self.condition(condition)?, self.block(body)?)));
                let branches = branches.collect::<Result<Vec<_>>>()?;
                let otherwise = self.block(otherwise)?;
                Box::new(move |cx| {
                    for (condition, body) in &branches {
                        if condition.holds(cx)? {
                            return body.run(cx);
                        }
                    }
                    otherwise.run(cx)
                })
            }
            S::Case(case) => {
                let case = self.case(*case, Self::block)?;
                Box::new(move |cx| case.choose(cx)?.map_or(Ok(Flow::NEXT), |body| body.run(cx)))
            }
            S::For(binders, body) => {
                let (loops, body) =
                    self.scoped(|this| Ok((this.loops(binders)?, this.block(body)?)))?;
                Box::new(move |cx| run_loops(&loops, cx, &mut |cx| body.run(cx)))
            }
            S::ForRandom(variable, domain, body) => {
                let (at, domain) = (domain.span, self.expression(domain)?);
                let (place, depth, body) = self.scoped(|this| {
                    Ok((
                        Place::Local(this.bind(variable.text)),
                        this.enter_loop(variable.text),
                        this.block(body)?,
                    ))
                })?;
                Box::new(move |cx| {
                    let domain = domain.run(cx)?;
                    loop {
                        cx.control.check()?;
                        *place.slot(cx) = cx
                            .call_builtin("Random", [domain.clone()])
                            .map_err(|error| error.at(at))?;
                        if let Some(flow) = body.run(cx)?.ends_loop(depth) {
                            return Ok(flow);
                        }
                    }
                })
            }
            S::While(condition, body) => {
                let condition = self.condition(condition)?;
                let (depth, body) =
                    self.scoped(|this| Ok((this.enter_loop(""), this.block(body)?)))?;
                Box::new(move |cx| {
                    while condition.holds(cx)? {
                        cx.control.check()?;
                        if let Some(flow) = body.run(cx)?.ends_loop(depth) {
                            return Ok(flow);
                        }
                    }
                    Ok(Flow::NEXT)
                })
            }
            S::Repeat(body, condition) => {
                let (depth, body) =
                    self.scoped(|this| Ok((this.enter_loop(""), this.block(body)?)))?;
                let condition = self.condition(condition)?;
                Box::new(move |cx| {
                    loop {
                        cx.control.check()?;
                        if let Some(flow) = body.run(cx)?.ends_loop(depth) {
                            return Ok(flow);
                        }
                        if condition.holds(cx)? {
                            return Ok(Flow::NEXT);
                        }
                    }
                })
            }
            S::Break(variable) => {
                let depth = self.enclosing_loop(variable, span)?;
                Box::new(move |_| Ok(Flow::break_from(depth)))
            }
            S::Continue(variable) => {
                let depth = self.enclosing_loop(variable, span)?;
                Box::new(move |_| Ok(Flow::continue_with(depth)))
            }
            S::Return(values) => self.return_statement(values).map_err(|error| error.at(span))?,
            S::Forward(names) => {
                for name in names {
                    let slot = self.globals.variable_slot(name.text);
                    self.globals.forwarded.insert(slot);
                }
                effect(|_| Ok(()))
            }
            S::Local(names) => {
                if self.in_function() {
                    names.iter().for_each(|name| _ = self.declare_local(name.text));
                }
                effect(|_| Ok(()))
            }
            S::Delete(targets) => {
                let targets = targets
                    .into_iter()
                    .map(|target| self.target(target, true))
                    .collect::<Result<Vec<_>>>()?;
                effect(move |cx| {
                    targets.iter().try_for_each(|target| target.store(Value::Undefined, cx))
                })
            }
            S::Try(body, variable, handler) => {
                let body = self.block(body)?;
                let place = variable
                    .map(|name| self.writable(name))
                    .transpose()?
                    .map(|variable| variable.place);
                let (handler, source) = (self.block(handler)?, self.source.clone());
                Box::new(move |cx| {
                    let height = cx.stack.len();
                    let error = match body.run(cx) {
                        Err(error) if is_catchable(&error) => error,
                        outcome => return outcome,
                    };
                    cx.stack.truncate(height);
                    if matches!(error.cause(), Cause::Stopped(_)) {
                        cx.control.reset();
                    }
                    if let Some(place) = place {
                        *place.slot(cx) = Value::object(CaughtError::new(&error.within(&source)));
                    }
                    handler.run(cx)
                })
            }
            command => self.command(command)?,
        })
    }

    fn return_statement(&mut self, mut values: Vec<Expr<'a>>) -> Result<Action<Flow>> {
        match (self.in_function(), self.frame().is_procedure, values.is_empty()) {
            (false, ..) => return Err(Error::new("`return` belongs inside a function")),
            (_, true, false) => {
                return Err(Error::new("a procedure returns no value; make it a function"));
            }
            (_, false, true) => return Err(Error::new("a function must return a value")),
            _ => {}
        }
        if values.len() == 1 && !matches!(values[0].kind, ExprKind::Discard) {
            let is_single = !values[0].kind.may_have_several_values();
            let value = self.branch(values.remove(0), !is_single)?;
            return Ok(Box::new(move |cx| {
                run_then!(&value, cx, n => cx.returned.set_small(n), value => cx.returned.overwrite(value));
                if is_single {
                    cx.further.clear();
                }
                Ok(Flow::RETURN)
            }));
        }
        let values = self.list_with(values, |this, value| match value.kind {
            ExprKind::Discard => Ok(Code::Constant(Value::Undefined)),
            _ => this.expression(value),
        })?;
        Ok(Box::new(move |cx| {
            let mut values = run_all(&values, cx)?;
            cx.returned = if values.is_empty() { Value::Undefined } else { values.remove(0) };
            (cx.further, cx.prints_further) = (values, true);
            Ok(Flow::RETURN)
        }))
    }
}

/// An interrupt, a timeout and `quit` are meant to end the program, so they pass through `try`.
fn is_catchable(error: &Error) -> bool {
    matches!(error.cause(), Cause::Fault | Cause::Raised(_) | Cause::Stopped(Stop::Memory))
}

fn add_overload(cx: &mut Interp, slot: usize, function: Value) {
    let Value::Function(function) = &function else { return };
    let (builtins, mut users) = match &cx.globals.values[slot] {
        Value::Intrinsic(old) => (old.builtins, old.users.clone()),
        _ => (&[][..], Vec::new()),
    };
    users.retain(|user| user.code.heading() != function.code.heading());
    users.push(function.clone());
    cx.note_intrinsic(slot);
    cx.globals.values[slot] = Value::Intrinsic(Rc::new(Intrinsic {
        name: cx.globals.names[slot].clone(),
        builtins,
        users,
    }));
}
