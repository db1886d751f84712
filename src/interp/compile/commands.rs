//! Compiles the statements that print, check, load and declare.

use std::mem::take;

use super::scope::Place;
use super::statements::effect;
use super::{Action, Code, Compiler, Flow, run_all};
use crate::interp::print::joined;
use crate::interp::survey::Inclusion;
use crate::interp::{
    CaughtError, Cause, Error, Interp, Output, Result, Value, bail, cpu_seconds, ensure, format,
};
use crate::syntax::ast::{Expr, StatementKind as S};

/// How many printed values `$1`, `$2`, ... remember.
const PREVIOUS_VALUES: usize = 3;

impl<'a> Compiler<'_, 'a> {
    pub(super) fn command(&mut self, kind: S<'a>) -> Result<Action<Flow>> {
        Ok(match kind {
            S::Evaluate(exprs) => self.print(exprs, false, "Default".into())?,
            S::Print(exprs, level) => match level {
                Some(level)
                    if !["Default", "Minimal", "Maximal", "Magma"].contains(&level.text) =>
                {
                    return Err(Error::new(
                        "the print levels are Default, Minimal, Maximal and Magma",
                    )
                    .at(level.span));
                }
                _ => self.print(exprs, true, level.map_or("Default", |level| level.text).into())?,
            },
            S::Printf(exprs) => {
                let codes = self.list(exprs)?;
                effect(move |cx| {
                    let values = run_all(&codes, cx)?;
                    cx.output.write(&format(values[0].to()?, &values[1..])?)
                })
            }
            S::Fprintf(exprs) => {
                let codes = self.list(exprs)?;
                effect(move |cx| match &run_all(&codes, cx)?[..] {
                    [file, template, values @ ..] => {
                        Output::append_to(file, &format(template.to()?, values)?)
                    }
                    _ => bail!("`fprintf` takes a file, a format and its values"),
                })
            }
            S::Verbose { flag, level, body } => {
                let level = level.map(|level| self.expression(level)).transpose()?;
                let flag = flag.text.to_owned();
                let is_on = move |cx: &mut Interp| -> Result<bool> {
                    let level = level.as_ref().map_or(Ok(1), |level| level.run(cx)?.to::<i64>())?;
                    Ok(i64::from(cx.control.verbosity(&flag)) >= level)
                };
                match body.kind {
                    S::Time(timed) => {
                        let timed = self.block(vec![*timed])?;
                        Box::new(
                            move |cx| if is_on(cx)? { time(&timed, cx) } else { timed.run(cx) },
                        )
                    }
                    kind => {
                        let print = self.command(kind)?;
                        Box::new(move |cx| if is_on(cx)? { print(cx) } else { Ok(Flow::NEXT) })
                    }
                }
            }
            S::Time(timed) => {
                let timed = self.block(vec![*timed])?;
                Box::new(move |cx| time(&timed, cx))
            }
            S::Error(guard, message) => {
                let guard = guard
                    .map(|(condition, raises)| self.condition(condition).map(|code| (code, raises)))
                    .transpose()?;
                let message = self.list(message)?;
                effect(move |cx| match &guard {
                    Some((condition, raises)) if condition.holds(cx)? != *raises => Ok(()),
                    _ => Err(raised(run_all(&message, cx)?)),
                })
            }
            S::RequireRange(parts) => {
                let (name, parts) =
                    (parts[0].span.of(&self.source.text).to_owned(), self.list(parts)?);
                effect(move |cx| {
                    let parts = run_all(&parts, cx)?;
                    ensure!(
                        parts[0].compare(&parts[1])?.is_ge(),
                        "{name} must be at least {}, not {}",
                        parts[1],
                        parts[0]
                    );
                    if let Some(greatest) = parts.get(2) {
                        ensure!(
                            parts[0].compare(greatest)?.is_le(),
                            "{name} must be at most {greatest}, not {}",
                            parts[0]
                        );
                    }
                    Ok(())
                })
            }
            S::Assert(condition) => {
                let condition = self.condition(condition)?;
                effect(move |cx| match !cx.checks_assertions || condition.holds(cx)? {
                    true => Ok(()),
                    false => Err(Error::new("assertion failed").at(condition.1)),
                })
            }
            S::Read { target, prompt, is_integer } => {
                let prompt = prompt.map(|prompt| self.expression(prompt)).transpose()?;
                let place = self.writable(target)?.place;
                effect(move |cx| {
                    let prompt =
                        prompt.as_ref().map_or(Ok(String::new()), |prompt| prompt.run(cx)?.to())?;
                    let line = cx.output.ask(&prompt);
                    cx.control.check()?;
                    let line = line?;
                    *place.slot(cx) = match is_integer {
                        true => Value::Int(line.trim().parse().or_else(|_| {
                            bail!("`readi` expected an integer, and read \"{line}\"")
                        })?),
                        false => Value::string(line),
                    };
                    Ok(())
                })
            }
            S::Skipped(names) => {
                names.into_iter().for_each(|name| _ = self.writable(name));
                effect(|_| Ok(()))
            }
            S::DeclareType(name, elements, above) => {
                if let Some(survey) = &mut self.globals.survey {
                    survey.assume(name.text);
                }
                let (own, elements) =
                    (name.text.to_owned(), elements.map(|name| name.text.to_owned()));
                let above: Vec<String> = above.iter().map(|name| name.text.to_owned()).collect();
                let span = name.span;
                effect(move |cx| {
                    cx.declare_type(&own, elements.clone(), above.clone())
                        .map_err(|error| error.at(span))
                })
            }
            S::Load(file) => {
                if let Some(survey) = &mut self.globals.survey {
                    survey.include(Inclusion::Script, &self.source, &file);
                }
                let file = self.expression(file)?;
                effect(move |cx| {
                    let file = file.run(cx)?;
                    cx.load(file.to()?)
                })
            }
            S::Import(file, names) => {
                if let Some(survey) = &mut self.globals.survey {
                    survey.include(Inclusion::Import, &self.source, &file);
                }
                let file = self.expression(file)?;
                let names =
                    names.into_iter().map(|name| Ok((name.text.to_owned(), self.writable(name)?)));
                let names = names.collect::<Result<Vec<_>>>()?;
                effect(move |cx| {
                    let file = file.run(cx)?;
                    let package = cx.import(file.to()?)?;
                    for (name, variable) in &names {
                        let is_global = matches!(variable.place, Place::Global(_));
                        let value = cx.imported(&package, name, is_global);
                        let missing = || {
                            Error::new(format!("{file} does not define `{name}`")).at(variable.span)
                        };
                        *variable.place.slot(cx) = value.ok_or_else(missing)?;
                    }
                    Ok(())
                })
            }
            S::Quit(status) => {
                let status = status.map(|status| self.expression(status)).transpose()?;
                effect(move |cx| {
                    let status =
                        status.as_ref().map_or(Ok(0), |status| status.run(cx)?.to::<i64>())?;
                    let Ok(status) = u8::try_from(status) else {
                        bail!("an exit status lies between 0 and 255")
                    };
                    Err(Error::caused_by(Cause::Quit(status), String::new()))
                })
            }
            S::Clear => effect(|cx| {
                cx.globals.clear_variables();
                Ok(())
            }),
            S::DeclareAttributes(owner, names) => {
                let (owner, names) = (
                    owner.text.to_owned(),
                    names.iter().map(|name| name.text.to_owned()).collect::<Vec<_>>(),
                );
                effect(move |cx| {
                    names.iter().for_each(|name| cx.declare_attribute(&owner, name));
                    Ok(())
                })
            }
            // Any name serves as a verbose flag, so declaring one does nothing.
            _ => effect(|_| Ok(())),
        })
    }

    /// Prints every value of every expression. A lone call may be that of a procedure.
    fn print(
        &mut self,
        exprs: Vec<Expr<'a>>,
        is_explicit: bool,
        level: String,
    ) -> Result<Action<Flow>> {
        let is_lone = exprs.len() == 1;
        let codes: Vec<Code> =
            self.list_with(exprs, if is_lone { Self::values } else { Self::expression })?;
        let is_remembered = !self.in_function();
        let is_in_loop = !self.frame().loops.is_empty();
        Ok(effect(move |cx| {
            let mut values = Vec::new();
            for code in &codes {
                values.extend(Some(code.run(cx)?).filter(Value::is_defined));
            }
            if is_lone {
                if values.is_empty() && cx.further.is_empty() {
                    ensure!(!is_explicit, "this call returns no value");
                    return Ok(());
                }
                let further = take(&mut cx.further).into_iter();
                values.extend(further.filter(|value| cx.prints_further && value.is_defined()));
            }
            let texts = values.iter().map(|value| value.at_level(&level));
            let mut text = joined(&values, texts.collect::<Result<_>>()?);
            let is_listing = matches!(values[..], [Value::String(_)]);
            let is_entered = is_remembered && !is_explicit && cx.loading.is_empty();
            if level == "Magma"
                || !cx.show_in_notebook(&values, &text, is_entered && !is_in_loop)?
            {
                if is_entered && !is_listing {
                    text = cx.output.abbreviated(text);
                }
                cx.output.write(&(text + "\n"))?;
            }
            if is_remembered {
                cx.previous.splice(..0, values.into_iter().take(1));
                cx.previous.truncate(PREVIOUS_VALUES);
            }
            Ok(())
        }))
    }
}

fn time(timed: &super::Block, cx: &mut Interp) -> Result<Flow> {
    let start = cpu_seconds();
    let flow = timed.run(cx)?;
    cx.output.write(&format!("Time: {:.3}\n", cpu_seconds() - start))?;
    Ok(flow)
}

fn raised(values: Vec<Value>) -> Error {
    if let [value] = &values[..] {
        let object = value.downcast::<CaughtError>().map_or(value, |caught| &caught.object);
        return Error::caused_by(Cause::Raised(object.clone()), object.to_string());
    }
    let message = joined(&values, values.iter().map(Value::to_string).collect());
    Error::caused_by(Cause::Raised(Value::string(message.clone())), message)
}
