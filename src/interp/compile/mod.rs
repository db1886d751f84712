//! Turns the syntax tree into closures in which every name is a slot.

mod assignment;
mod calls;
mod commands;
mod expressions;
mod functions;
mod loops;
mod scope;
mod statements;
mod words;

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
    /// Tried in machine words first.
    Arithmetic(words::Word, Action<Value>),
    Comparison(words::Comparison, Action<Value>),
    Dynamic(Action<Value>),
}

/// A compiled expression that must give a boolean.
struct Condition(Code, Span);

/// How a statement ended. Loops are numbered by their depth within their function. It is one word,
/// and no enum, so that a `Result` of it is returned in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Flow(usize);

impl Flow {
    pub const NEXT: Flow = Flow(0);
    pub const RETURN: Flow = Flow(1);

    fn break_from(depth: u32) -> Flow {
        Flow(2 + 2 * depth as usize)
    }

    fn continue_with(depth: u32) -> Flow {
        Flow(3 + 2 * depth as usize)
    }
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
            Code::Arithmetic(word, run) => match word.get(cx) {
                Some(n) => Ok(Value::small(n)),
                None => run(cx),
            },
            Code::Comparison(comparison, run) => match comparison(cx) {
                Some(truth) => Ok(Value::Bool(truth)),
                None => run(cx),
            },
            Code::Dynamic(run) => run(cx),
        }
    }

    /// For after [`Self::small`] has failed.
    #[inline(always)]
    fn run_in_general(&self, cx: &mut Interp) -> Result<Value> {
        match self {
            Code::Arithmetic(_, run) | Code::Dynamic(run) => run(cx),
            _ => self.run_apart(cx),
        }
    }

    #[inline(never)]
    fn run_apart(&self, cx: &mut Interp) -> Result<Value> {
        self.run(cx)
    }
}

/// Runs code, and goes on in one way with a small integer and in another with any other value. The
/// integer is read in place, since moving the whole value just after it was written would stall.
macro_rules! run_then {
    ($code:expr, $cx:expr, $n:ident => $if_small:expr, $value:ident => $otherwise:expr) => {{
        if let Some($n) = $code.small($cx) {
            $if_small
        } else {
            let outcome = $code.run_in_general($cx);
            if let Ok(Value::Int($crate::arith::Integer::Small($n))) = outcome {
                std::mem::forget(outcome);
                $if_small
            } else {
                let $value = outcome?;
                $otherwise
            }
        }
    }};
}
use run_then;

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
        if let Code::Comparison(comparison, _) = &self.0
            && let Some(truth) = comparison(cx)
        {
            return Ok(truth);
        }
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
                Ok(Flow::NEXT) => {}
                Ok(flow) => return Ok(flow),
                Err(error) => return Err(error.at(*span)),
            }
        }
        Ok(Flow::NEXT)
    }
}

pub fn run_top_level(cx: &mut Interp, source: &Rc<Source>, statement: Statement) -> Result<()> {
    cx.control.check().map_err(|error| super::Error::from(error).at(statement.span))?;
    let mut compiler = Compiler::new(&mut cx.globals, source);
    let block = compiler.block(vec![statement])?;
    let (base, size) = (cx.stack.len(), compiler.frame().size as usize);
    if cx.globals.survey.is_some() {
        return cx.follow_survey();
    }
    if !cx.packages.is_reading() {
        cx.share_intrinsics();
    }
    cx.stack.resize(base + size, Value::Undefined);
    let outer = std::mem::replace(&mut cx.base, base);
    let result = block.run(cx);
    cx.base = outer;
    cx.stack.truncate(base);
    let written = cx.output.write_pending();
    result.and(written)
}
