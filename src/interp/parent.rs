//! Parents, which are the universes of collections, and coercion into them.

use std::rc::Rc;

use itertools::Itertools;

use super::{
    Cause, CollectionKind, Items, Object, Result, RingMatrix, RingVector, Sequence, Set, Side,
    Value, arithmetic, bail, ensure, rings,
};
use crate::arith::{Integer, Precision};
use crate::poly::{AnyRing, RingKind};
use crate::syntax::Op;

/// The structure that a value belongs to.
#[derive(Clone)]
pub enum Parent {
    /// The universe of `[]`, which any other replaces.
    Unknown,
    Integers,
    Rationals,
    Reals(Precision),
    Booleans,
    Strings,
    /// Any ring but Z and Q.
    Ring(AnyRing),
    Matrices(AnyRing, usize, usize),
    Vectors(AnyRing, usize),
    /// Sequences or sets with the given universe.
    Collections(CollectionKind, Rc<Parent>),
    Tuples(Rc<[Parent]>),
    /// A group, a lattice or another structure outside the interpreter.
    Object(Rc<dyn Object>),
    /// All values of one type, or of `Rng` or `Program`, with no coercion among them.
    Any(&'static str),
}

/// How to look for a value among those of a universe.
pub(super) enum Lookup {
    Absent,
    /// Its image in the universe.
    Key(Value),
    /// It lies in a larger structure, so each entry must be compared with it there.
    Scan,
}

/// The name under which values share a collection without coercion.
fn family(value: &Value) -> &'static str {
    match value {
        Value::Ring(_) => "Rng",
        Value::Function(_) | Value::Intrinsic(_) => "Program",
        _ => value.type_name(),
    }
}

impl Parent {
    pub fn of_ring(ring: &AnyRing) -> Parent {
        match ring.kind() {
            RingKind::Integers => Parent::Integers,
            RingKind::Rationals => Parent::Rationals,
            _ => Parent::Ring(ring.clone()),
        }
    }

    pub fn as_ring(&self) -> Option<AnyRing> {
        match self {
            Parent::Integers => Some(AnyRing::integers()),
            Parent::Rationals => Some(AnyRing::rationals()),
            Parent::Ring(ring) => Some(ring.clone()),
            _ => None,
        }
    }

    /// The parent that a ring, a group or another structure is. A collection gives its universe.
    pub fn of_structure(structure: &Value) -> Result<Parent> {
        Ok(match structure {
            Value::Ring(ring) => Parent::of_ring(ring),
            Value::Sequence(sequence) => sequence.universe().clone(),
            Value::Set(set) => set.universe().clone(),
            Value::Object(object) => {
                object.as_parent().unwrap_or_else(|| Parent::Object(object.clone()))
            }
            _ => bail!(
                "expected a ring, a group or another structure, found {}",
                structure.described()
            ),
        })
    }

    pub fn of(value: &Value) -> Parent {
        let _level = value.descend();
        match value {
            Value::Bool(_) => Parent::Booleans,
            Value::Int(_) => Parent::Integers,
            Value::Rational(_) => Parent::Rationals,
            Value::Real(x) => Parent::Reals(x.precision()),
            Value::String(_) => Parent::Strings,
            Value::Element(element) => Parent::Ring(element.ring.clone()),
            Value::Matrix(m) => {
                Parent::Matrices(m.ring.clone(), m.entries.rows(), m.entries.columns())
            }
            Value::Vector(v) => Parent::Vectors(v.ring.clone(), v.entries.len()),
            Value::Sequence(sequence) => {
                Parent::Collections(CollectionKind::Sequence, Rc::new(sequence.universe().clone()))
            }
            Value::Set(set) => Parent::Collections(set.kind(), Rc::new(set.universe().clone())),
            Value::Tuple(entries) => Parent::Tuples(entries.iter().map(Parent::of).collect()),
            Value::Object(object) => object
                .parent()
                .and_then(|parent| Parent::of_structure(&parent).ok())
                .unwrap_or(Parent::Any(family(value))),
            _ => Parent::Any(family(value)),
        }
    }

    pub fn to_value(&self) -> Value {
        match (self, self.as_ring()) {
            (_, Some(ring)) => Value::Ring(ring),
            (Parent::Object(object), _) => Value::Object(object.clone()),
            _ => Value::object(self.clone()),
        }
    }

    pub fn brief(&self) -> String {
        self.to_value().brief()
    }

    /// Whether collections of these print on one line.
    pub fn is_inline(&self) -> bool {
        match self {
            Parent::Tuples(parts) => parts.iter().all(Parent::is_sorted),
            _ => self.is_sorted(),
        }
    }

    /// Whether sets of these print in order.
    pub fn is_sorted(&self) -> bool {
        match self {
            Parent::Ring(ring) => {
                matches!(ring.kind(), RingKind::Prime(_) | RingKind::Residues(..))
            }
            _ => matches!(
                self,
                Parent::Integers
                    | Parent::Rationals
                    | Parent::Reals(_)
                    | Parent::Booleans
                    | Parent::Strings
            ),
        }
    }

    pub fn is(&self, other: &Parent) -> bool {
        use Parent::*;
        match (self, other) {
            (Unknown, Unknown) | (Integers, Integers) | (Rationals, Rationals) => true,
            (Booleans, Booleans) | (Strings, Strings) => true,
            (Reals(a), Reals(b)) => a == b,
            (Ring(a), Ring(b)) => a == b,
            (Matrices(a, r, c), Matrices(b, s, d)) => (a, r, c) == (b, s, d),
            (Vectors(a, m), Vectors(b, n)) => (a, m) == (b, n),
            (Collections(s, a), Collections(t, b)) => {
                let _level = self.descend();
                s == t && (Rc::ptr_eq(a, b) || a.is(b))
            }
            (Tuples(a), Tuples(b)) => {
                let _level = self.descend();
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.is(b))
            }
            (Object(a), Object(b)) => {
                let b = Value::Object(b.clone());
                a.is_same_structure(&b).unwrap_or_else(|| Value::Object(a.clone()) == b)
            }
            (Any(a), Any(b)) => a == b,
            _ => false,
        }
    }

    /// Whether `value` belongs here as it is, with no coercion.
    #[inline]
    pub fn holds(&self, value: &Value) -> bool {
        matches!((self, value), (Parent::Integers, Value::Int(_))) || self.holds_in_general(value)
    }

    fn holds_in_general(&self, value: &Value) -> bool {
        let _level = self.descend();
        match (self, value) {
            (Parent::Ring(ring), Value::Element(element)) => *ring == element.ring,
            (Parent::Collections(CollectionKind::Sequence, inner), Value::Sequence(sequence)) => {
                inner.is(sequence.universe())
            }
            (Parent::Collections(kind, inner), Value::Set(set)) => {
                *kind == set.kind() && inner.is(set.universe())
            }
            (Parent::Tuples(parents), Value::Tuple(entries)) => {
                parents.len() == entries.len()
                    && parents.iter().zip(entries.iter()).all(|(parent, entry)| parent.holds(entry))
            }
            (Parent::Any(name), _) => {
                *name == family(value) || *name == "Mtrx" && matches!(value, Value::Matrix(_))
            }
            _ => self.is(&Parent::of(value)),
        }
    }

    /// The parent into which the values of both coerce automatically.
    pub fn common(&self, other: &Parent) -> Result<Option<Parent>> {
        use Parent::*;
        if self.is(other) {
            return Ok(Some(self.clone()));
        }
        let _level = self.descend();
        Ok(match (self, other) {
            (Unknown, known) | (known, Unknown) => Some(known.clone()),
            (Reals(a), Integers | Rationals) | (Integers | Rationals, Reals(a)) => Some(Reals(*a)),
            (Reals(a), Reals(b)) => Some(Reals(*a.min(b))),
            (Matrices(a, r, c), Matrices(b, s, d)) if (r, c) == (s, d) => {
                a.common(b).map(|ring| Matrices(ring, *r, *c))
            }
            (Vectors(a, m), Vectors(b, n)) if m == n => a.common(b).map(|ring| Vectors(ring, *n)),
            // Matrices of different sizes may share a collection, as the blocks of a join do.
            (Matrices(..) | Any("Mtrx"), Matrices(..) | Any("Mtrx")) => Some(Any("Mtrx")),
            (Matrices(a, r, c), scalars) | (scalars, Matrices(a, r, c))
                if r == c && scalars.as_ring().is_some() =>
            {
                scalars.as_ring().and_then(|b| a.common(&b)).map(|ring| Matrices(ring, *r, *c))
            }
            (Collections(s, a), Collections(t, b)) if s == t => {
                a.common(b)?.map(|inner| Collections(*s, Rc::new(inner)))
            }
            (Tuples(a), Tuples(b)) if a.len() == b.len() => {
                let parts = a.iter().zip(b.iter()).map(|(a, b)| a.common(b));
                parts.collect::<Result<Option<_>>>()?.map(Tuples)
            }
            (Object(_), _) | (_, Object(_)) => {
                self.cover(other)?.map_or_else(|| other.cover(self), |parent| Ok(Some(parent)))?
            }
            _ => self
                .as_ring()
                .zip(other.as_ring())
                .and_then(|(a, b)| a.common(&b))
                .map(|ring| Parent::of_ring(&ring)),
        })
    }

    /// What an object makes of a second parent: its own answer, or else the plainer of the two.
    fn cover(&self, other: &Parent) -> Result<Option<Parent>> {
        let Parent::Object(object) = self else { return Ok(None) };
        if let Some(cover) = object.cover(&other.to_value()) {
            return Parent::of_structure(&cover).map(Some);
        }
        // Magma names the type of an element after that of its structure.
        let elements = super::Category::named(&format!("{}Elt", object.type_name()))
            .map(|category| category.0);
        Ok(match other {
            Parent::Object(second) if second.cover(&self.to_value()).is_some() => None,
            Parent::Object(second) if second.type_name() == object.type_name() => {
                elements.map(Parent::Any)
            }
            Parent::Any(name) if Some(*name) == elements => Some(other.clone()),
            Parent::Any("Cycles") => Some(self.clone()),
            Parent::Matrices(..) | Parent::Vectors(..) => Some(other.clone()),
            _ => None,
        })
    }

    pub fn common_or_error(&self, other: &Parent) -> Result<Parent> {
        if let (Some(a), Some(b)) = (self.as_ring(), other.as_ring()) {
            return Ok(Parent::of_ring(&arithmetic::common_ring(&a, &b)?));
        }
        match self.common(other)? {
            Some(common) => Ok(common),
            None => bail!(
                "elements of {} and of {} have no common universe; a list [* *] can hold both",
                self.brief(),
                other.brief()
            ),
        }
    }

    /// The universe that a collection needs to take `value`, if that is not this one, and the
    /// value within it.
    pub(super) fn widened_for(&self, value: &Value) -> Result<(Option<Parent>, Value)> {
        let common = self.common_or_error(&Parent::of(value))?;
        let value = common.coerce(value)?;
        Ok(((!common.is(self)).then_some(common), value))
    }

    pub(super) fn find(&self, value: &Value) -> Result<Lookup> {
        Ok(match (self, value) {
            _ if self.holds(value) => Lookup::Key(value.clone()),
            (Parent::Unknown, _) => Lookup::Absent,
            (Parent::Integers, Value::Rational(_)) | (Parent::Object(_), _) => {
                absent_on_fault(self.coerce(value))?.map_or(Lookup::Absent, Lookup::Key)
            }
            _ => match self.common(&Parent::of(value))? {
                Some(common) if common.is(self) => {
                    absent_on_fault(self.coerce(value))?.map_or(Lookup::Absent, Lookup::Key)
                }
                Some(_) => Lookup::Scan,
                None => bail!(
                    "cannot look for {} among elements of {}",
                    value.described(),
                    self.brief()
                ),
            },
        })
    }

    /// `value in self`
    pub fn has(&self, value: &Value) -> Result<bool> {
        Ok(match self.find(value)? {
            Lookup::Absent => false,
            Lookup::Key(_) => true,
            Lookup::Scan => absent_on_fault(self.coerce(value))?.is_some(),
        })
    }

    /// `self ! value`
    pub fn coerce(&self, value: &Value) -> Result<Value> {
        let _level = self.descend();
        if self.holds(value) {
            return Ok(value.clone());
        }
        if let (Parent::Integers, Value::Real(x)) = (self, value)
            && let Some(n) = x.to_rational().to_integer()
        {
            return Ok(Value::Int(n));
        }
        if let Some(ring) = self.as_ring() {
            return Ok(Value::element(&ring, value.coerced_into(&ring)?));
        }
        let image = match (self, value) {
            (Parent::Unknown, _) => Some(value.clone()),
            (Parent::Reals(precision), _) => {
                value.underlying().as_ref().unwrap_or(value).to_real(*precision)?.map(Value::real)
            }
            (Parent::Matrices(ring, rows, columns), _) => {
                Some(Value::matrix(ring, RingMatrix::coerce(ring, *rows, *columns, value)?))
            }
            (Parent::Vectors(ring, length), _) => {
                Some(Value::vector(ring, RingVector::coerce(ring, *length, value)?))
            }
            (Parent::Collections(CollectionKind::Sequence, inner), Value::Sequence(sequence)) => {
                let mut sequence = Sequence::clone(sequence);
                sequence.change_universe((**inner).clone())?;
                Some(sequence.into())
            }
            (Parent::Collections(kind, inner), Value::Set(set)) if *kind == set.kind() => {
                let mut set = Set::clone(set);
                set.change_universe((**inner).clone())?;
                Some(set.into())
            }
            (Parent::Tuples(parents), Value::Tuple(entries)) if parents.len() == entries.len() => {
                Some(Value::tuple(
                    parents
                        .iter()
                        .zip(entries.iter())
                        .map(|(p, x)| p.coerce(x))
                        .collect::<Result<_>>()?,
                ))
            }
            (Parent::Object(object), _) => object.coerce(&self.to_value(), value)?,
            (Parent::Any(name), _) => super::is_a(value.type_name(), name).then(|| value.clone()),
            _ => None,
        };
        image.map_or_else(|| bail!("cannot coerce {} into {}", value.described(), self.brief()), Ok)
    }

    /// The ring and the number of the entries of a space of matrices or vectors.
    fn entries(&self) -> Option<(&AnyRing, usize)> {
        match self {
            Parent::Matrices(ring, rows, columns) => Some((ring, rows * columns)),
            Parent::Vectors(ring, length) => Some((ring, *length)),
            _ => None,
        }
    }

    pub(super) fn to_code(&self) -> Option<String> {
        let _level = self.descend();
        Some(match self {
            Parent::Booleans => "Booleans()".into(),
            Parent::Strings => "Strings()".into(),
            Parent::Reals(precision) => format!("RealField({})", precision.digits()),
            Parent::Tuples(parents) if !parents.is_empty() => {
                let factors = parents.iter().map(Parent::to_code).collect::<Option<Vec<_>>>()?;
                format!("car<{}>", factors.join(", "))
            }
            Parent::Matrices(ring, rows, columns) => {
                format!("RMatrixSpace({}, {rows}, {columns})", super::ring_code(ring))
            }
            Parent::Vectors(ring, length) => {
                format!("RSpace({}, {length})", super::ring_code(ring))
            }
            Parent::Collections(CollectionKind::Sequence, inner) => {
                format!("PowerSequence({})", inner.to_code()?)
            }
            Parent::Collections(CollectionKind::Set, inner) => {
                format!("PowerSet({})", inner.to_code()?)
            }
            _ => super::ring_code(&self.as_ring()?),
        })
    }
}

/// A refusal becomes `None`; a stop still ends the work.
fn absent_on_fault(outcome: Result<Value>) -> Result<Option<Value>> {
    match outcome {
        Err(error) if matches!(error.cause(), Cause::Fault) => Ok(None),
        _ => outcome.map(Some),
    }
}

impl Value {
    /// `self ! value`
    pub fn coerce(&self, value: &Value) -> Result<Value> {
        let image = Parent::of_structure(self)?.coerce(value)?;
        if matches!(self.type_name(), "SeqEnum" | "SetEnum" | "SetIndx" | "SetMulti" | "SetCart") {
            ensure!(self.contains(&image)?, "{} is not in {}", value.brief(), self.brief());
        }
        Ok(image)
    }

    /// `self ! value`, or `None` if the value does not belong.
    pub fn try_coerce(&self, value: &Value) -> Result<Option<Value>> {
        Parent::of_structure(self)?;
        absent_on_fault(self.coerce(value))
    }
}

/// A parent that is neither a ring nor an object already, as a value.
impl Object for Parent {
    fn type_name(&self) -> &'static str {
        use crate::arith::Ring;
        match self {
            Parent::Reals(_) => "FldRe",
            Parent::Booleans => "Bool",
            Parent::Strings => "MonStg",
            Parent::Matrices(_, rows, columns) if rows == columns => "AlgMat",
            Parent::Matrices(..) => "ModMatRng",
            Parent::Vectors(ring, _) if ring.is_field() => "ModTupFld",
            Parent::Vectors(..) => "ModTupRng",
            Parent::Collections(CollectionKind::Sequence, _) => "PowSeqEnum",
            Parent::Collections(CollectionKind::IndexedSet, _) => "PowSetIndx",
            Parent::Collections(CollectionKind::Multiset, _) => "PowSetMulti",
            Parent::Collections(..) => "PowSetEnum",
            Parent::Tuples(_) => "SetCart",
            _ => "PowStr",
        }
    }

    fn as_parent(&self) -> Option<Parent> {
        Some(self.clone())
    }

    fn label() -> &'static str {
        "Structure"
    }

    fn show(&self) -> String {
        match self {
            Parent::Unknown => "no universe".into(),
            Parent::Reals(precision) => format!("Real field of precision {}", precision.digits()),
            Parent::Booleans => "Boolean Structure".into(),
            Parent::Strings => "String structure".into(),
            Parent::Matrices(ring, rows, columns) if rows == columns => {
                format!("Full Matrix Algebra of degree {rows} over {}", ring.brief())
            }
            Parent::Matrices(ring, rows, columns) => {
                format!("Full RMatrixSpace of {rows} by {columns} matrices over {}", ring.brief())
            }
            Parent::Vectors(ring, length) if self.type_name() == "ModTupFld" => {
                format!("Full Vector space of degree {length} over {}", ring.brief())
            }
            Parent::Vectors(ring, length) => {
                format!("Full RSpace of degree {length} over {}", ring.brief())
            }
            Parent::Collections(CollectionKind::Sequence, inner) => {
                format!("Set of sequences over {}", inner.brief())
            }
            Parent::Collections(_, inner) => format!("Set of subsets of {}", inner.brief()),
            Parent::Tuples(parents) => {
                format!("Cartesian Product<{}>", parents.iter().map(Parent::brief).join(", "))
            }
            Parent::Any(name) => format!("Power Structure of {name}"),
            Parent::Integers | Parent::Rationals | Parent::Ring(_) | Parent::Object(_) => {
                self.to_value().to_string()
            }
        }
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(self.to_code())
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast().map(|other| self.is(other)))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        self.has(value).map(Some)
    }

    fn count(&self) -> Result<Option<Integer>> {
        match self {
            Parent::Booleans => Ok(Some(2.into())),
            _ => self.entries().map(|(ring, n)| Ok(rings::size(ring)?.pow(n as u64))).transpose(),
        }
    }

    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        if let Parent::Booleans = self {
            return Ok(Some(Box::new([false, true].map(Value::Bool).into_iter())));
        }
        let (Some((ring, n)), Some(count)) = (self.entries(), self.count()?) else {
            return Ok(None);
        };
        let (space, ring, radix) = (self.clone(), ring.clone(), rings::size(ring)?);
        Ok(Some(Box::new((0..count.to_u64().unwrap_or(u64::MAX)).filter_map(move |index| {
            let rests =
                std::iter::successors(Some(Integer::from(index)), |rest| Some(rest / &radix));
            space
                .coerce(&Value::elements(
                    &ring,
                    rests.take(n).map(|rest| ring.nth_element(&(rest % &radix))),
                ))
                .ok()
        }))))
    }

    /// A full space with itself. A subspace on either side has its own operators.
    fn binary(&self, op: Op, _: Side, other: &Value) -> Result<Option<Value>> {
        let is_same_space =
            self.entries().is_some() && other.downcast().is_some_and(|other| self.is(other));
        Ok(match op {
            Op::Add | Op::Meet if is_same_space => Some(other.clone()),
            Op::Subset if is_same_space => Some(Value::Bool(true)),
            _ => None,
        })
    }

    fn generator_count(&self) -> Option<usize> {
        self.entries().map(|(_, n)| n)
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        let unit = |n| Value::sequence((0..n).map(|i| Value::int(i64::from(i == index))));
        self.entries().map(|(_, n)| self.coerce(&unit(n)?)).transpose()
    }
}
