//! The operators, on values of every kind.

use std::rc::Rc;

use super::{
    CollectionKind, Error, Parent, Result, Sequence, Set, Side, Value, arithmetic, bail,
    check_size, ensure,
};
use crate::arith::Integer;
use crate::control::{ambient, poll};
use crate::syntax::Op;

/// The operation, if both operands and the result are small integers or booleans.
#[inline(always)]
pub fn small_binary(op: Op, left: &Value, right: &Value) -> Option<Value> {
    let (a, b) = (left.as_small()?, right.as_small()?);
    let small = |n: Option<i64>| n.map(|n| Value::Int(Integer::Small(n)));
    match op {
        Op::Add => small(a.checked_add(b)),
        Op::Sub => small(a.checked_sub(b)),
        Op::Mul => small(a.checked_mul(b)),
        Op::Quo if b > 0 => small(Some(a.div_euclid(b))),
        Op::Mod if b > 0 => small(Some(a.rem_euclid(b))),
        Op::Pow => small(a.checked_pow(b.try_into().ok()?)),
        Op::Eq => Some(Value::Bool(a == b)),
        Op::Ne => Some(Value::Bool(a != b)),
        Op::Lt => Some(Value::Bool(a < b)),
        Op::Le => Some(Value::Bool(a <= b)),
        Op::Gt => Some(Value::Bool(a > b)),
        Op::Ge => Some(Value::Bool(a >= b)),
        _ => None,
    }
}

/// `left op right`, for every operator but `@` and `@@`, which may run a program.
pub fn binary(op: Op, left: &Value, right: &Value) -> Result<Value> {
    let truth = match op {
        Op::Eq | Op::Ne => left.equals(right)? == (op == Op::Eq),
        Op::CmpEq | Op::CmpNe => left.try_equals(right)?.unwrap_or(false) == (op == Op::CmpEq),
        Op::Lt => left.compare(right)?.is_lt(),
        Op::Le => left.compare(right)?.is_le(),
        Op::Gt => left.compare(right)?.is_gt(),
        Op::Ge => left.compare(right)?.is_ge(),
        Op::In | Op::NotIn => right.contains(left)? == (op == Op::In),
        Op::Subset | Op::NotSubset => is_subset(left, right)? == (op == Op::Subset),
        Op::Coerce => return left.coerce(right),
        Op::Dot => return left.generator(right),
        Op::Repeat => bail!("`^^` gives a multiplicity, inside a multiset"),
        _ => return operate(op, left, right)?.ok_or_else(|| inapplicable(op, left, right)),
    };
    Ok(Value::Bool(truth))
}

fn inapplicable(op: Op, left: &Value, right: &Value) -> Error {
    let hint = match (op, left, right) {
        (Op::Add, Value::Sequence(_), Value::Sequence(_))
        | (Op::Add, Value::String(_), Value::String(_)) => "; `cat` joins them",
        (Op::Quo | Op::Mod, Value::Rational(_), _) | (Op::Quo | Op::Mod, _, Value::Rational(_)) => {
            "; `/` always gives a rational, and `div` an integer"
        }
        _ => "",
    };
    Error::new(format!(
        "`{}` does not apply to {} and {}{hint}",
        op.text(),
        left.described(),
        right.described()
    ))
}

fn object_operation(op: Op, left: &Value, right: &Value) -> Result<Option<Value>> {
    for (this, side, other) in [(left, Side::Left, right), (right, Side::Right, left)] {
        if let Value::Object(object) = this
            && let Some(result) = object.binary(op, side, other)?
        {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

fn operate(op: Op, left: &Value, right: &Value) -> Result<Option<Value>> {
    if let Some(result) = object_operation(op, left, right)? {
        return Ok(Some(result));
    }
    let mut joined = left.clone();
    if extend(op, &mut joined, right)? {
        return Ok(Some(joined));
    }
    Ok(Some(match (op, left, right) {
        (Op::And, Value::Bool(a), Value::Bool(b)) => Value::Bool(a & b),
        (Op::Or, Value::Bool(a), Value::Bool(b)) => Value::Bool(a | b),
        (Op::Xor, Value::Bool(a), Value::Bool(b)) => Value::Bool(a ^ b),
        (Op::Pow, Value::String(text), Value::Int(_)) => {
            let times: usize = right.to()?;
            ambient().reserve(text.len() as f64 * times as f64, "this string")?;
            Value::string(text.repeat(times))
        }
        // What acts on the entries acts on the collection.
        (Op::Pow, Value::Set(set), Value::Object(_) | Value::Matrix(_)) => {
            let images =
                left.iterate()?.map(|x| binary(op, &x, right)).collect::<Result<Vec<_>>>()?;
            Set::new(
                set.kind(),
                if images.is_empty() { set.universe().clone() } else { Parent::Unknown },
                images,
            )?
            .into()
        }
        (Op::Pow, Value::Sequence(_), Value::Object(_) | Value::Matrix(_)) => Value::sequence(
            left.iterate()?.map(|x| binary(op, &x, right)).collect::<Result<Vec<_>>>()?,
        )?,
        _ => {
            return match (left.underlying(), right.underlying()) {
                (None, None) => arithmetic::operate(op, left, right),
                (a, b) => operate(op, a.as_ref().unwrap_or(left), b.as_ref().unwrap_or(right)),
            };
        }
    }))
}

/// Does the operations that can change their left side in place, and says whether `op` was one.
fn extend(op: Op, left: &mut Value, right: &Value) -> Result<bool> {
    match (op, left, right) {
        (Op::Cat, Value::Sequence(a), Value::Sequence(b)) => Rc::make_mut(a).append(b)?,
        (Op::Cat | Op::Mul, Value::String(a), Value::String(b)) => {
            ambient().reserve(2.0 * (a.len() + b.len()) as f64, "this string")?;
            Rc::make_mut(a).push_str(b);
        }
        (Op::Cat, Value::List(a), Value::List(b)) => {
            check_size(a.len() + b.len())?;
            Rc::make_mut(a).extend_from_slice(b);
        }
        (Op::Join | Op::Meet | Op::Diff | Op::SymDiff, Value::Set(a), Value::Set(b)) => {
            Rc::make_mut(a).combine(op, b)?
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// `left op:= right`. After an error `left` is as it was.
pub fn update(op: Op, left: &mut Value, right: &Value) -> Result<()> {
    if !extend(op, left, right)? {
        *left = small_binary(op, left, right).map_or_else(|| binary(op, left, right), Ok)?;
    }
    Ok(())
}

pub fn negate(value: &Value) -> Result<Value> {
    let negative = match value {
        Value::Object(object) => match (object.negate()?, object.underlying()) {
            (None, Some(plain)) => Some(negate(&plain)?),
            (negative, _) => negative,
        },
        _ => arithmetic::negate(value),
    };
    negative.ok_or_else(|| Error::new(format!("cannot negate {}", value.described())))
}

fn is_subset(left: &Value, right: &Value) -> Result<bool> {
    if let Some(answer) = object_operation(Op::Subset, left, right)? {
        return answer.to();
    }
    match (left, right) {
        (Value::Set(a), Value::Set(b)) => a.is_subset(b),
        (Value::Set(_) | Value::Sequence(_), _) => left
            .iterate()?
            .map(|x| right.contains(&x))
            .find(|found| !matches!(found, Ok(true)))
            .unwrap_or(Ok(true)),
        _ => Err(inapplicable(Op::Subset, left, right)),
    }
}

impl Value {
    /// `value in self`
    pub fn contains(&self, value: &Value) -> Result<bool> {
        let found = match (self, value) {
            (Value::Sequence(sequence), _) => Some(sequence.position(value, 0)?.is_some()),
            (Value::Set(set), _) => Some(set.position(value)?.is_some()),
            (Value::List(entries), _) => Some(entries.contains(value)),
            (Value::String(text), Value::String(part)) => Some(text.contains(&**part)),
            (Value::Ring(ring), _) => Some(Parent::of_ring(ring).has(value)?),
            (Value::Object(object), _) => object.contains(value)?,
            _ => None,
        };
        found.ok_or_else(|| inapplicable(Op::In, value, self))
    }

    /// The plain value that an object can stand for.
    pub fn underlying(&self) -> Option<Value> {
        if let Value::Object(object) = self { object.underlying() } else { None }
    }

    pub fn generator_count(&self) -> Result<usize> {
        let count = match self {
            Value::Ring(ring) => {
                Some(if ring.base().is_some() { ring.generator_count() } else { 1 })
            }
            Value::Element(element) => Some(element.ring.generator_count()),
            Value::Object(object) => object.generator_count(),
            _ => None,
        };
        count.ok_or_else(|| Error::new(format!("{} has no generators", self.described())))
    }

    /// `self.index`
    pub fn generator(&self, index: &Value) -> Result<Value> {
        let (count, number) = (self.generator_count()?, index.to::<i64>()?);
        // In a group, `G.0` is the identity and `G.-i` the inverse of `G.i`.
        if matches!(self.type_name(), "GrpPerm" | "GrpMat")
            && (-(count as i64)..=0).contains(&number)
        {
            return match number {
                0 => self.coerce(&Value::int(1)),
                _ => binary(Op::Pow, &self.generator(&Value::int(-number))?, &Value::int(-1)),
            };
        }
        ensure!(
            (1..=count as i64).contains(&number),
            "there is no generator {number}: there are {count}"
        );
        let generator = match self {
            Value::Ring(ring) => Some(Value::element(ring, ring.generator(number as usize - 1))),
            Value::Object(object) => object.generator(self, number as usize - 1)?,
            _ => None,
        };
        generator.ok_or_else(|| Error::new(format!("{} has no generators", self.described())))
    }

    /// Names the first generators, of the parent if this is an element, and returns them.
    pub fn name_generators(&self, names: &[String]) -> Result<Vec<Value>> {
        let count = self.generator_count()?;
        ensure!(
            names.len() <= count,
            "{} names are too many for {count} generator{}",
            names.len(),
            if count == 1 { "" } else { "s" }
        );
        match self {
            Value::Element(element) => {
                return Value::Ring(element.ring.clone()).name_generators(names);
            }
            Value::Ring(ring) => ring.set_names(names.to_vec()),
            Value::Object(object) => object.set_names(names),
            _ => {}
        }
        (1..=names.len()).map(|index| self.generator(&Value::int(index))).collect()
    }
}

/// Combines many operands of an associative operation as a balanced tree, keeping their order.
pub struct BalancedSum {
    op: Op,
    /// Partial results, each of 2^height operands.
    partials: Vec<(u32, Value)>,
}

impl BalancedSum {
    pub fn new(op: Op, first: Value) -> Self {
        BalancedSum { op, partials: vec![(0, first)] }
    }

    pub fn push(&mut self, mut value: Value) -> Result<()> {
        if let Some((_, last)) = self.partials.last_mut()
            && let Some(small) = small_binary(self.op, last, &value)
        {
            last.overwrite(small);
            return Ok(());
        }
        let mut height = 0;
        while let Some((_, earlier)) = self.partials.pop_if(|(other, _)| *other == height) {
            poll();
            (height, value) = (height + 1, binary(self.op, &earlier, &value)?);
        }
        self.partials.push((height, value));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Value> {
        let last = self.partials.pop().unwrap_or_default().1;
        self.partials.iter().try_rfold(last, |later, (_, earlier)| binary(self.op, earlier, &later))
    }
}

/// `&op collection`
pub fn reduce(op: Op, collection: &Value) -> Result<Value> {
    let mut entries = collection.iterate()?;
    let Some(mut result) = entries.next() else { return neutral_element(op, collection) };
    let control = ambient();
    // Polynomials multiply fastest one factor at a time, and numbers as a tree.
    if op == Op::Add || op == Op::Mul && matches!(result, Value::Int(_) | Value::Rational(_)) {
        let mut sum = BalancedSum::new(op, result);
        entries.try_for_each(|entry| {
            control.check().map_err(Error::from).and_then(|()| sum.push(entry))
        })?;
        return sum.finish();
    }
    for entry in entries {
        control.check()?;
        update(op, &mut result, &entry)?;
    }
    Ok(result)
}

fn neutral_element(op: Op, collection: &Value) -> Result<Value> {
    let universe = match collection {
        Value::Sequence(sequence) => sequence.universe(),
        Value::Set(set) => set.universe(),
        _ => &Parent::Unknown,
    };
    Ok(match (op, universe) {
        (Op::And | Op::Or | Op::Xor, _) => Value::Bool(op == Op::And),
        (Op::Cat | Op::Mul, Parent::Strings) => Value::string(""),
        (Op::Cat, Parent::Collections(CollectionKind::Sequence, inner)) => {
            Sequence::empty((**inner).clone()).into()
        }
        (Op::Cat, _) => Sequence::empty(Parent::Unknown).into(),
        (Op::Join, Parent::Collections(kind, inner)) if *kind != CollectionKind::Sequence => {
            Set::empty(*kind, (**inner).clone()).into()
        }
        (Op::Join, _) => Set::empty(CollectionKind::Set, Parent::Unknown).into(),
        (Op::Add | Op::Mul, Parent::Unknown) => {
            bail!(
                "`&{}` of an empty collection needs its universe, as in `[Integers() | ...]`",
                op.text()
            )
        }
        (Op::Add | Op::Mul, _) => universe.coerce(&Value::int(i64::from(op == Op::Mul)))?,
        _ => bail!("`&{}` of an empty collection has no value", op.text()),
    })
}
