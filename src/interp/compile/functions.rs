//! Compiles functions, intrinsics and `eval`.

use std::rc::Rc;

use itertools::Itertools;

use super::scope::{Frame, Place};
use super::{Block, Code, Compiler};
use crate::interp::call::References;
use crate::interp::types::TypePattern;
use crate::interp::{Closure, Error, Interp, Named, Result, Value};
use crate::syntax::ast::{Expr, Function, Name, Parameter, Signature, StatementKind};
use crate::syntax::{Script, Source, Span};

/// A compiled function. Its frame holds the parameters, then the named ones, then the rest.
pub struct FunctionCode {
    pub name: Option<String>,
    pub description: String,
    pub is_procedure: bool,
    pub parameters: Vec<(String, Option<TypePattern>)>,
    pub references: References,
    pub is_variadic: bool,
    pub options: Vec<(Rc<str>, Code)>,
    pub frame_size: usize,
    pub body: Block,
    pub source: Rc<Source>,
    /// See [`Function::span`].
    pub span: Option<Span>,
    pub captured_names: Vec<String>,
}

impl FunctionCode {
    pub fn keyword(&self) -> &'static str {
        if self.is_procedure { "procedure" } else { "function" }
    }

    pub fn title(&self) -> String {
        self.name
            .as_ref()
            .map_or_else(|| format!("this {}", self.keyword()), |name| format!("`{name}`"))
    }

    pub fn heading(&self) -> String {
        let show = |(index, (name, pattern)): (usize, &(String, Option<TypePattern>))| {
            let tilde = if self.references.checked_shr(index as u32).unwrap_or(0) & 1 == 1 {
                "~"
            } else {
                ""
            };
            format!(
                "{tilde}{name}{}",
                pattern.as_ref().map_or(String::new(), |pattern| format!("::{pattern}"))
            )
        };
        let parameters = self.parameters.iter().enumerate().map(show).join(", ");
        format!("{}({parameters})", self.name.as_deref().unwrap_or(self.keyword()))
    }

    /// Whether each parameter has a type that is a kind of the other's.
    pub fn is_as_special_as(&self, other: &FunctionCode) -> bool {
        self.parameters.iter().zip(&other.parameters).all(|((_, own), (_, other))| {
            match (own, other) {
                (Some(own), Some(other)) => own.is_kind_of(other),
                _ => other.is_none(),
            }
        })
    }

    /// Whether the arguments have the types that an intrinsic declares.
    pub fn accepts(&self, arguments: &[Value]) -> bool {
        let mut pairs = self.parameters.iter().zip(arguments);
        arguments.len() == self.parameters.len()
            && pairs.all(|((_, pattern), value)| pattern.as_ref().is_none_or(|p| p.matches(value)))
    }
}

impl<'a> Compiler<'_, 'a> {
    /// Code that makes the closure. An intrinsic has a description, and its name means all overloads.
    pub fn function(&mut self, function: Function<'a>, description: &str) -> Result<Code> {
        let Function {
            span,
            name,
            is_procedure,
            signature: Signature { parameters, is_variadic, named },
            body,
        } = function;
        let own_name = name.map(|name| name.text).filter(|_| description.is_empty());
        self.frames.push(Frame { own_name, is_procedure, ..Frame::default() });
        let mut references = 0;
        for (index, parameter) in parameters.iter().enumerate() {
            self.declare_local(parameter.name.text);
            if parameter.by_reference {
                let too_late = || {
                    Error::new("only the first 64 parameters can be references")
                        .at(parameter.name.span)
                };
                references |= References::checked_shl(1, index as u32).ok_or_else(too_late)?;
            }
        }
        let slots: Vec<u32> = named.iter().map(|_| self.new_slot()).collect();
        let mut options = Vec::new();
        for ((name, default), slot) in named.into_iter().zip(slots) {
            options.push((name.text.into(), self.expression(default)?));
            self.frame().locals.insert(name.text, slot);
        }
        let body = self.block(body)?;
        let frame = self.frames.pop().unwrap_or_default();
        let code = Rc::new(FunctionCode {
            name: name.map(|name| name.text.to_owned()),
            description: description.to_owned(),
            is_procedure,
            parameters: parameters
                .iter()
                .map(|p| (p.name.text.to_owned(), p.type_name.as_ref().map(TypePattern::new)))
                .collect(),
            references,
            is_variadic,
            options,
            frame_size: frame.size as usize,
            body,
            source: self.source.clone(),
            span,
            captured_names: frame.captures.keys().map(|name| name.to_string()).collect(),
        });
        let captures: Vec<Place> = frame.captures.into_values().collect();
        Ok(Code::new(move |cx| {
            let captured = captures.iter().map(|place| place.get(cx)).collect();
            Ok(Value::Function(Rc::new(Closure { code: code.clone(), captured })))
        }))
    }

    pub fn eval(&mut self, text: Expr<'a>, span: Span) -> Result<Code> {
        let text = self.expression(text)?;
        let visible = self.visible_names().into_iter();
        let (names, places): (Vec<String>, Vec<Place>) =
            visible.map(|text| (text.to_owned(), self.readable(Name { text, span }).place)).unzip();
        Ok(Code::new(move |cx| {
            let text = text.run(cx)?;
            let values = places.iter().map(|place| place.get(cx)).collect();
            text.to()
                .and_then(|text| evaluate(cx, text, &names, values))
                .map_err(|error| error.at(span))
        }))
    }
}

/// Runs `text` as the body of a function of the local variables that the `eval` can see.
fn evaluate(cx: &mut Interp, text: &str, names: &[String], values: Vec<Value>) -> Result<Value> {
    let source = Rc::new(Source::new("<eval>", &format!("{text}\n;")));
    let script = Script::new(&source.text);
    let compile = |cx: &mut Interp| {
        let mut body = script.statements().collect::<Result<Vec<_>, _>>()?;
        body.retain(|statement| !matches!(statement.kind, StatementKind::Empty));
        if let Some(last) = body.last_mut()
            && let StatementKind::Evaluate(results) = &mut last.kind
        {
            last.kind = StatementKind::Return(std::mem::take(results));
        }
        let parameter = |text| Parameter {
            name: Name { text, span: Span::default() },
            by_reference: false,
            type_name: None,
        };
        let parameters = names.iter().map(|name| parameter(name.as_str())).collect();
        let (name, signature) = (
            Some(Name { text: "eval", span: Span::default() }),
            Signature { parameters, ..Signature::default() },
        );
        Compiler::new(&mut cx.globals, &source)
            .function(Function { span: None, name, is_procedure: false, signature, body }, "")
    };
    let function = compile(cx).map_err(|error| error.within(&source))?.run(cx)?;
    let base = cx.stack.len();
    cx.stack.extend(values);
    let result = cx.invoke(&function, base, 0, &Named::default());
    cx.stack.truncate(base);
    result
}
