//! Turns the syntax tree into closures in which every name is a slot.

mod assignment;
mod calls;
mod commands;
mod expressions;
mod functions;
mod loops;
mod scope;
mod statements;

use std::rc::Rc;

pub use functions::FunctionCode;
use scope::{Compiler, Variable};

use super::error::caught;
use super::{Interp, Result, Value, bail};
use crate::syntax::ast::Statement;
use crate::syntax::{Source, Span};

type Action<T> = Box<dyn Fn(&mut Interp) -> Result<T>>;

/// A compiled expression. The two commonest kinds need no indirect call.
pub enum Code {
    Constant(Value),
    Variable(Variable),
    Dynamic(Action<Value>),
}

/// A compiled expression that must give a boolean.
struct Condition(Code, Span);

/// How a statement ended. Loops are numbered by their depth within their function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Next,
    Break(u32),
    Continue(u32),
    Return,
}

pub struct Block(Box<[(Action<Flow>, Span)]>);

impl Code {
    fn new(run: impl Fn(&mut Interp) -> Result<Value> + 'static) -> Code {
        Code::Dynamic(Box::new(run))
    }

    #[inline(always)]
    pub fn run(&self, cx: &mut Interp) -> Result<Value> {
        match self {
            Code::Constant(value) => Ok(value.quick_clone()),
            Code::Variable(variable) => variable.read(cx),
            Code::Dynamic(run) => run(cx),
        }
    }
}

fn run_all(codes: &[Code], cx: &mut Interp) -> Result<Vec<Value>> {
    let mut values = Vec::with_capacity(codes.len());
    for code in codes {
        values.push(code.run(cx)?);
    }
    Ok(values)
}

impl Condition {
    #[inline(always)]
    fn holds(&self, cx: &mut Interp) -> Result<bool> {
        let value = self.0.run(cx)?;
        let Value::Bool(truth) = value else {
            return not_a_condition(&value).map_err(|error| error.at(self.1));
        };
        value.discard();
        Ok(truth)
    }
}

#[cold]
fn not_a_condition(value: &Value) -> Result<bool> {
    bail!("expected true or false, found {}", value.described())
}

impl Block {
    /// Never unwinds, so a caller can restore its state after it.
    #[inline]
    pub fn run(&self, cx: &mut Interp) -> Result<Flow> {
        for (statement, span) in &self.0 {
            match caught(|| statement(cx)) {
                Ok(Flow::Next) => {}
                Ok(flow) => return Ok(flow),
                Err(error) => return Err(error.at(*span)),
            }
        }
        Ok(Flow::Next)
    }
}

pub fn run_top_level(cx: &mut Interp, source: &Rc<Source>, statement: Statement) -> Result<()> {
    cx.control.check().map_err(|error| super::Error::from(error).at(statement.span))?;
    let mut compiler = Compiler::new(&mut cx.globals, source);
    let block = compiler.block(vec![statement])?;
    let (base, size) = (cx.stack.len(), compiler.frame().size as usize);
    cx.stack.resize(base + size, Value::Undefined);
    let outer = std::mem::replace(&mut cx.base, base);
    let result = block.run(cx);
    cx.base = outer;
    cx.stack.truncate(base);
    result.map(drop)
}
