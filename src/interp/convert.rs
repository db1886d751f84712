//! Conversions between values and the Rust types in which builtins are written.

use std::any::Any;
use std::rc::Rc;

use super::{
    Associative, Blame, Element, Error, Interp, Object, Parent, Record, Result, RingMatrix,
    RingVector, Sequence, Set, Value, bail,
};
use crate::arith::{Integer, Rational, Real};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, RingKind};

/// A type that a parameter of a builtin can have.
pub trait FromValue<'a>: Sized {
    /// Whether it stands for all the remaining arguments.
    const IS_REST: bool = false;

    /// Its name in signatures and in errors.
    fn describe() -> String;

    /// Decides between overloads, so it looks at the kind of the value and stays cheap.
    fn accepts(value: &Value) -> bool;

    /// Gets only values that it accepts. An error, say for a negative count, blames the argument.
    fn convert(value: &'a Value) -> Result<Self>;
}

/// A [`FromValue`], or a mutable reference for an argument with `~`.
pub trait Argument<'a>: Sized {
    const BY_REFERENCE: bool;
    const TAKES_REST: bool = false;

    fn expected() -> String;
    fn fits(value: &Value) -> bool;
    fn take(value: &'a mut Value) -> Result<Self>;

    /// A thousand overloads call this, and inlining it would compile it as often.
    #[inline(never)]
    fn next(arguments: &mut std::iter::Enumerate<std::slice::IterMut<'a, Value>>) -> Result<Self> {
        let (index, value) = arguments.next().expect("dispatch has counted the arguments");
        Self::take(value).blame(index)
    }
}

impl<'a, T: FromValue<'a>> Argument<'a> for T {
    const BY_REFERENCE: bool = false;
    const TAKES_REST: bool = T::IS_REST;

    fn expected() -> String {
        T::describe()
    }

    fn fits(value: &Value) -> bool {
        T::accepts(value)
    }

    fn take(value: &'a mut Value) -> Result<Self> {
        T::convert(value)
    }
}

macro_rules! by_reference {
    ($($type:ty, $name:literal, $pattern:pat => $result:expr;)+) => {$(
        #[allow(unused_variables, unreachable_patterns)]
        impl<'a> Argument<'a> for &'a mut $type {
            const BY_REFERENCE: bool = true;

            fn expected() -> String {
                $name.into()
            }

            fn fits(value: &Value) -> bool {
                matches!(value, $pattern)
            }

            fn take(value: &'a mut Value) -> Result<Self> {
                match value {
                    $pattern => Ok($result),
                    _ => bail!("expected {}", $name),
                }
            }
        }
    )+};
}

by_reference! {
    Value, "Any", value => value;
    Sequence, "Sequence", Value::Sequence(sequence) => Rc::make_mut(sequence);
    Set, "Set", Value::Set(set) => Rc::make_mut(set);
    Vec<Value>, "List", Value::List(entries) | Value::Tuple(entries) => Rc::make_mut(entries);
    Associative, "AssociativeArray", Value::Associative(array) => Rc::make_mut(array);
    RingMatrix, "Matrix", Value::Matrix(matrix) => Rc::make_mut(matrix);
}

/// All remaining arguments; in a constructor, what follows the bar.
pub struct Rest<'a>(pub &'a [Value]);

/// An element of a polynomial ring, a Laurent ring or a quotient of one.
#[derive(Clone, Copy)]
pub struct Polynomial<'a> {
    pub ring: &'a AnyRing,
    pub polys: &'a AnyPolyRing,
    pub poly: &'a AnyPoly,
}

/// A polynomial ring or a Laurent ring.
#[derive(Clone, Copy)]
pub struct PolynomialRing<'a> {
    pub ring: &'a AnyRing,
    pub polys: &'a AnyPolyRing,
}

#[cold]
pub(super) fn mismatch(expected: &str, value: &Value) -> Error {
    Error::new(format!("expected {expected}, found {}", value.described()))
}

/// Each entry is a type, its name, and the patterns that it accepts with their conversions.
macro_rules! from_value {
    ($($type:ty, $name:literal, $($pattern:pat $(if $guard:expr)? => $result:expr),+;)+) => {$(
        #[allow(unused_variables, unreachable_patterns)]
        impl<'a> FromValue<'a> for $type {
            fn describe() -> String {
                $name.into()
            }

            #[inline]
            fn accepts(value: &Value) -> bool {
                $(matches!(value, $pattern $(if $guard)?))||+
            }

            fn convert(value: &'a Value) -> Result<Self> {
                match value {
                    $($pattern $(if $guard)? => Ok($result),)+
                    _ => Err(mismatch($name, value)),
                }
            }
        }
    )+};
}

fn machine_integer<T: TryFrom<i128>>(n: &Integer) -> Result<T> {
    let wide = n.to_i64().map(i128::from).or(n.to_u64().map(i128::from));
    match wide.and_then(|n| T::try_from(n).ok()) {
        Some(n) => Ok(n),
        None if n.is_negative() && T::try_from(-1).is_err() => {
            bail!("expected a non-negative integer, found {}", Value::Int(n.clone()).brief())
        }
        None => bail!("{} is too large here", Value::Int(n.clone()).brief()),
    }
}

fn has_polynomials(ring: &AnyRing) -> bool {
    matches!(ring.kind(), RingKind::Polynomial(..) | RingKind::Quotient(..))
}

fn polys(ring: &AnyRing) -> &AnyPolyRing {
    ring.polys().expect("the ring was checked to have polynomials")
}

from_value! {
    Value, "Any", value if value.is_defined() => value.quick_clone();
    &'a Value, "Any", value if value.is_defined() => value;
    bool, "Boolean", Value::Bool(truth) => *truth;
    Integer, "Integer", Value::Int(n) => n.clone();
    &'a Integer, "Integer", Value::Int(n) => n;
    i64, "Integer", Value::Int(n) => machine_integer(n)?;
    u32, "Integer", Value::Int(n) => machine_integer(n)?;
    u64, "Integer", Value::Int(n) => machine_integer(n)?;
    usize, "Integer", Value::Int(n) => machine_integer(n)?;
    Rational, "Rational", Value::Int(n) => n.clone().into(), Value::Rational(q) => (**q).clone();
    f64, "Real", Value::Real(x) => x.to_f64(), Value::Int(n) => n.to_f64(), Value::Rational(q) => q.to_f64();
    Real, "Real", Value::Real(x) => Real::clone(x), value @ (Value::Int(_) | Value::Rational(_)) => Real::of_rational(&value.to()?, super::default_precision())?;
    &'a str, "String", Value::String(text) => text.as_str();
    String, "String", Value::String(text) => text.to_string();
    AnyRing, "Ring", Value::Ring(ring) => ring.clone();
    &'a AnyRing, "Ring", Value::Ring(ring) => ring;
    &'a Sequence, "Sequence", Value::Sequence(sequence) => &**sequence;
    &'a Set, "Set", Value::Set(set) => &**set;
    &'a [Value], "List", Value::List(entries) | Value::Tuple(entries) => entries.as_slice();
    &'a Associative, "AssociativeArray", Value::Associative(array) => &**array;
    &'a Record, "Record", Value::Record(record) => &**record;
    Element, "RingElement", value @ (Value::Int(_) | Value::Rational(_) | Value::Element(_))
        => value.as_element().expect("these are the ring elements");
    Polynomial<'a>, "Polynomial", Value::Element(f) if has_polynomials(&f.ring)
        => Polynomial { ring: &f.ring, polys: polys(&f.ring), poly: f.value.poly() };
    PolynomialRing<'a>, "PolynomialRing", Value::Ring(ring) if matches!(ring.kind(), RingKind::Polynomial(..))
        => PolynomialRing { ring, polys: polys(ring) };
    Rc<RingMatrix>, "Matrix", Value::Matrix(matrix) => matrix.clone(),
        Value::Object(object) if matches!(object.underlying(), Some(Value::Matrix(_))) => object.underlying().unwrap_or_default().to()?;
    Rc<RingVector>, "Vector", Value::Vector(vector) => vector.clone(),
        Value::Object(object) if matches!(object.underlying(), Some(Value::Vector(_))) => object.underlying().unwrap_or_default().to()?;
    Parent, "Structure", value @ (Value::Ring(_) | Value::Object(_) | Value::Sequence(_) | Value::Set(_)) => Parent::of_structure(value)?;
}

impl<'a> FromValue<'a> for Rest<'a> {
    const IS_REST: bool = true;

    fn describe() -> String {
        "Any".into()
    }

    fn accepts(_: &Value) -> bool {
        true
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.to().map(Rest)
    }
}

impl<'a, T: Object> FromValue<'a> for &'a T {
    fn describe() -> String {
        T::label().into()
    }

    fn accepts(value: &Value) -> bool {
        value.downcast::<T>().is_some()
    }

    fn convert(value: &'a Value) -> Result<Self> {
        value.downcast().ok_or_else(|| mismatch(T::label(), value))
    }
}

/// The shared object itself, to keep or to return.
impl<T: Object> FromValue<'_> for Rc<T> {
    fn describe() -> String {
        T::label().into()
    }

    fn accepts(value: &Value) -> bool {
        value.downcast::<T>().is_some()
    }

    fn convert(value: &Value) -> Result<Self> {
        let object = if let Value::Object(object) = value {
            (object.clone() as Rc<dyn Any>).downcast().ok()
        } else {
            None
        };
        object.ok_or_else(|| mismatch(T::label(), value))
    }
}

/// This is not generic, so that it is compiled once for all types of entries.
fn visit_entries<'a>(
    value: &'a Value,
    visit: &mut dyn FnMut(&'a Value) -> Result<()>,
) -> Result<()> {
    let Value::Set(set) = value else {
        return value.to::<&Sequence>()?.items().iter().try_for_each(visit);
    };
    super::check_size(usize::try_from(set.size()).unwrap_or(usize::MAX))?;
    for (element, count) in set.ordered() {
        std::iter::repeat_n(element, count).try_for_each(&mut *visit)?;
    }
    Ok(())
}

/// A sequence, or a set in the order of printing. Its first entry decides whether it is accepted.
impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn describe() -> String {
        format!("[{}]", T::describe())
    }

    fn accepts(value: &Value) -> bool {
        matches!(value, Value::Sequence(_) | Value::Set(_))
            && value.first_entry().is_none_or(|entry| T::accepts(&entry))
    }

    fn convert(value: &'a Value) -> Result<Self> {
        let mut converted = Vec::new();
        visit_entries(value, &mut |entry| {
            converted.push(entry.to()?);
            Ok(())
        })?;
        Ok(converted)
    }
}

/// For a named parameter without a default.
impl<'a, T: FromValue<'a>> FromValue<'a> for Option<T> {
    fn describe() -> String {
        T::describe()
    }

    fn accepts(value: &Value) -> bool {
        T::accepts(value)
    }

    fn convert(value: &'a Value) -> Result<Self> {
        T::convert(value).map(Some)
    }
}

/// A type that a builtin can return.
pub trait IntoValue {
    fn into_value(self) -> Value;

    /// The universe of an empty `Vec` of these.
    fn universe() -> Parent {
        Parent::Unknown
    }
}

macro_rules! into_value {
    ($($($type:ty)|+ $(: $universe:ident)?, $name:ident => $result:expr;)+) => {$(
        into_value!(@each ($($type),+), ($($universe)?), $name, $result);
    )+};
    (@each ($($type:ty),+), $universe:tt, $name:ident, $result:expr) => {$(
        impl IntoValue for $type {
            fn into_value(self) -> Value {
                let $name = self;
                $result
            }

            into_value!(@universe $universe);
        }
    )+};
    (@universe ()) => {};
    (@universe ($universe:ident)) => {
        fn universe() -> Parent {
            Parent::$universe
        }
    };
}

into_value! {
    Value, value => value;
    bool: Booleans, truth => Value::Bool(truth);
    Integer | i32 | i64 | u32 | u64 | usize: Integers, n => Value::int(n);
    Rational: Rationals, q => Value::rational(q);
    Real, x => Value::real(x);
    String | &str: Strings, text => Value::string(text);
    AnyRing, ring => Value::Ring(ring);
    Element, element => Value::element(&element.ring, element.value);
    RingMatrix, matrix => Value::Matrix(Rc::new(matrix));
    RingVector, vector => Value::Vector(Rc::new(vector));
    Sequence | Set, collection => collection.into();
    Associative, array => Value::Associative(Rc::new(array));
}

/// A [`Parent`] goes through [`Parent::to_value`] instead.
impl<T: Object> IntoValue for T {
    fn into_value(self) -> Value {
        Value::object(self)
    }
}

impl<T: Object> IntoValue for Rc<T> {
    fn into_value(self) -> Value {
        Value::Object(self)
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self) -> Value {
        let mut sequence = Sequence::empty(T::universe());
        self.into_iter()
            .try_for_each(|entry| sequence.push(entry.into_value()))
            .unwrap_or_else(|error| error.abort());
        sequence.into()
    }

    fn universe() -> Parent {
        Parent::Collections(super::CollectionKind::Sequence, Rc::new(T::universe()))
    }
}

/// `None` is a value that is not given, such as the second one of a failed test.
impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self) -> Value {
        self.map_or(Value::Undefined, T::into_value)
    }
}

/// All that a builtin returns: nothing, one value, or several as a tuple.
pub trait Returned {
    /// Returns the first value, and leaves the others with the interpreter.
    fn deliver(self, cx: &mut Interp) -> Value;
}

impl Returned for () {
    fn deliver(self, cx: &mut Interp) -> Value {
        Value::Undefined.deliver(cx)
    }
}

impl<T: IntoValue> Returned for T {
    #[inline]
    fn deliver(self, cx: &mut Interp) -> Value {
        cx.further.clear();
        self.into_value()
    }
}

/// Any number of values.
pub struct Several(pub Vec<Value>);

impl Returned for Several {
    fn deliver(self, cx: &mut Interp) -> Value {
        let mut values = self.0.into_iter();
        let first = values.next().unwrap_or_default();
        (cx.further, cx.prints_further) = (values.collect(), true);
        first
    }
}

macro_rules! several {
    ($(($($part:ident $index:tt),+))+) => {$(
        impl<$($part: IntoValue),+> Returned for ($($part,)+) {
            fn deliver(self, cx: &mut Interp) -> Value {
                Several(vec![$(self.$index.into_value()),+]).deliver(cx)
            }
        }
    )+};
}

several!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

/// Values of which only the first is printed.
pub struct Quietly<T>(pub T);

impl<T: Returned> Returned for Quietly<T> {
    fn deliver(self, cx: &mut Interp) -> Value {
        let first = self.0.deliver(cx);
        cx.prints_further = false;
        first
    }
}
