//! A second compilation of pure integer expressions, which computes in machine words.
//!
//! A `Value` is passed through memory, and copying one that was just written stalls the processor.
//! Words stay in registers. Where an operand or the result is no small integer they give `None`,
//! and as they have no effects, the general code can then start over.

use std::rc::Rc;

use super::Code;
use super::scope::Place;
use crate::interp::{Interp, Value};
use crate::syntax::Op;

type Computation<T> = Rc<dyn Fn(&Interp) -> Option<T>>;

#[derive(Clone)]
pub enum Word {
    Constant(i64),
    Variable(Place),
    Computed(Computation<i64>),
}

pub type Comparison = Computation<bool>;

impl Word {
    #[inline]
    pub fn get(&self, cx: &Interp) -> Option<i64> {
        match self {
            Word::Constant(n) => Some(*n),
            Word::Variable(place) => place.peek(cx).as_small(),
            Word::Computed(compute) => compute(cx),
        }
    }

    /// `self op other`, for the arithmetic operators.
    pub fn combine(self, op: Op, other: Word) -> Option<Word> {
        fn lift(a: Word, b: Word, op: impl Fn(i64, i64) -> Option<i64> + 'static) -> Word {
            Word::Computed(Rc::new(move |cx| op(a.get(cx)?, b.get(cx)?)))
        }
        Some(match op {
            Op::Add => lift(self, other, i64::checked_add),
            Op::Sub => lift(self, other, i64::checked_sub),
            Op::Mul => lift(self, other, i64::checked_mul),
            Op::Quo => lift(self, other, |a, b| (b > 0).then(|| a.div_euclid(b))),
            Op::Mod => lift(self, other, |a, b| (b > 0).then(|| a.rem_euclid(b))),
            Op::Pow => lift(self, other, |a, b| a.checked_pow(b.try_into().ok()?)),
            _ => return None,
        })
    }

    /// `self op other`, for the comparisons.
    pub fn compare(self, op: Op, other: Word) -> Option<Comparison> {
        fn lift(a: Word, b: Word, op: impl Fn(&i64, &i64) -> bool + 'static) -> Comparison {
            Rc::new(move |cx| Some(op(&a.get(cx)?, &b.get(cx)?)))
        }
        Some(match op {
            Op::Eq => lift(self, other, i64::eq),
            Op::Ne => lift(self, other, i64::ne),
            Op::Lt => lift(self, other, i64::lt),
            Op::Le => lift(self, other, i64::le),
            Op::Gt => lift(self, other, i64::gt),
            Op::Ge => lift(self, other, i64::ge),
            _ => return None,
        })
    }

    /// `owner[index]`, where `owner` is a variable that holds a sequence.
    pub fn entry(owner: &Code, index: &Code) -> Option<Word> {
        let (Word::Variable(place), index) = (owner.word()?, index.word()?) else { return None };
        Some(Word::Computed(Rc::new(move |cx| {
            let Value::Sequence(sequence) = place.peek(cx) else { return None };
            sequence.small_at((index.get(cx)? as usize).wrapping_sub(1))
        })))
    }
}

impl Code {
    pub fn word(&self) -> Option<Word> {
        match self {
            Code::Constant(value) => value.as_small().map(Word::Constant),
            Code::Variable(variable) => Some(Word::Variable(variable.place)),
            Code::Arithmetic(word, _) => Some(word.clone()),
            Code::Comparison(..) | Code::Dynamic(_) => None,
        }
    }

    /// The value, if it is a small integer that can be had without effects.
    #[inline]
    pub fn small(&self, cx: &Interp) -> Option<i64> {
        match self {
            Code::Constant(value) => value.as_small(),
            Code::Variable(variable) => variable.place.peek(cx).as_small(),
            Code::Arithmetic(word, _) => word.get(cx),
            Code::Comparison(..) | Code::Dynamic(_) => None,
        }
    }

    /// Adds the computation in words, if there is one.
    pub fn with_word(self, word: Option<Word>) -> Code {
        match (word, self) {
            (Some(word), Code::Dynamic(general)) => Code::Arithmetic(word, general),
            (_, code) => code,
        }
    }

    pub fn with_comparison(self, comparison: Option<Comparison>) -> Code {
        match (comparison, self) {
            (Some(comparison), Code::Dynamic(general)) => Code::Comparison(comparison, general),
            (_, code) => code,
        }
    }
}

/// `push` would build the value aside and copy it, because it may have to grow first.
#[inline]
pub fn push_small(values: &mut Vec<Value>, n: i64) {
    values.extend(std::iter::once(n).map(Value::small));
}
